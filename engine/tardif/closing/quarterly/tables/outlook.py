"""The booked reserve beside the forecast, with the level of its range that the reserve reaches."""

import numpy as np

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.estimates import by_formula
from tardif.closing.quarterly.other_methods import experience_of, settings_of
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.tables.layout import Asked, Block, Row, layout, stacked
from tardif.errors import NoSolutionError
from tardif.notes import Label, info, warnings_among, within
from tardif.outcomes import sure
from tardif.uncertainty.ranges.forecast import Forecast, forecast

_LEVELS = {"q5": 0.05, "q75": 0.75, "q95": 0.95, "q995": 0.995}


def beside_the_forecast(quarter: Quarter, asked: Asked) -> list[Row]:
    def block(name: Label) -> Block:
        segment = sure(quarter.segments[name])
        position, reserves = segment.position, segment.gross.reserves.reserve
        found = _at_last_diagonal(segment)
        notes, centre, scale = warnings_among(found.notes), found.projection.total_reserve, 1.0
        if position.elapsed[-1] < 1 or not position.is_on_diagonal:
            today = _rolled_reserve(segment, found)
            if centre <= 0 or today <= 0:
                raise NoSolutionError("The last diagonal has no reserve to scale its range from.")
            scale = today / centre
            message = f"It is that of the last diagonal's whole origins, times {scale:.4g}."
            notes.append(info("range_scaled", message))
        booked, prior = float(reserves.sum()), float(reserves[position.is_prior].sum())
        level = found.total.percentile((booked - prior) / scale)
        quantiles = [prior + scale * found.total.quantile(own) for own in _LEVELS.values()]
        median = prior + scale * centre
        row = [booked, median, booked - median, level, *quantiles]
        return Block([row], notes=within("forecast", notes))

    return stacked(quarter, asked, 4 + len(_LEVELS), block)


def _at_last_diagonal(segment: ClosedSegment) -> Forecast:
    """With the segment's tail: that of incurred, where the case reserves are known."""
    position = segment.position
    paid, incurred = position.triangle("paid"), position.triangle("incurred")
    if paid is None:
        raise NoSolutionError("No origin has ended yet, so there is no triangle.")
    basis = "incurred" if position.has_case else "paid"
    tail = settings_of(segment.rules, segment.gross.estimates.development(basis), basis).tail
    premium = experience_of(position, segment.rules, paid).exposure
    return forecast(paid, incurred if position.has_case else None, premium, tail=tail)


def _rolled_reserve(segment: ClosedSegment, found: Forecast) -> float:
    """Its ultimates to date, as the prior of Bornhuetter-Ferguson between two diagonals.

    An origin that has begun since keeps its selected ultimate.
    """
    position, reserves = segment.position, segment.gross.reserves
    rows = position.rows_of(found.projection.triangle)
    ultimate = np.full(len(position.origins), np.nan)
    ultimate[rows] = found.projection.ultimate * position.elapsed[rows]
    if not position.is_on_diagonal:
        basis = "incurred" if position.has_case else "paid"
        shares = segment.gross.estimates.shares(basis)
        ultimate = by_formula("bf", position.latest[basis], shares, ultimate)
    ultimate = np.where(np.isnan(ultimate), reserves.selected, ultimate)
    return float((ultimate - reserves.paid)[~position.is_prior].sum())


LAYOUTS = {
    "forecast": layout(
        "The gross reserve booked, the median of FORECAST_RESERVE on the same data, the excess of "
        "the first, the level that it reaches, and the forecast's quantiles.",
        f"reserve forecast excess level {' '.join(_LEVELS)}",
        beside_the_forecast,
    ),
}
