"""The disposal rate method: the claims still to close, each at the cost of the age when it does.

See Friedland, "Estimating unpaid claims using basic techniques", chapter 11.
"""

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Label, Note, info, warning, warns
from tardif.numerics.arrays import Floats, ratio, times
from tardif.reserving.claim_counts import (
    counts_at_ultimate,
    counts_beside,
    level_factors,
    require_closed_among_reported,
    to_newest_level,
)
from tardif.reserving.column_means import column_means
from tardif.reserving.factors import Selection, link_weights
from tardif.reserving.projection import Projection, projected, require_development, with_increments
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: By default, this many of the last ages share one severity.
_POOLED_AGES = 3
#: A share of the payments that matters, if no closure accounts for it.
_MATERIAL = 0.01


@warns
def disposal(
    triangle: TriangleLike,
    counts: TriangleLike,
    closed_counts: TriangleLike,
    trend: float,
    selection: Selection | None = None,
    *,
    pool_from: Label | None = None,
    rates: ArrayLike | None = None,
    ultimate_counts: ArrayLike | None = None,
    count_selection: Selection | None = None,
    legal: ArrayLike | None = None,
) -> Projection:
    """An origin now at age c closes (N - closed) (D[j] - D[j-1]) / (1 - D[c]) claims at age j.

    N is the ultimate of `counts`, the claims reported. D[j] is the average of closed / N, or the
    number in `rates`, and is 1 after the last age. A claim costs the average of that age's
    payments over its closures, with the yearly `trend` and any `legal` factor between origins.
    From the age `pool_from` on, by default over the last three, that cost is one ratio of sums.

    `selection` says how both averages are taken; an excluded link leaves out the cell at its end.
    The parameters are `disposal_rates` and `severities` by age, at the newest origin's level;
    `ultimate_counts` and `closed_later` by origin; and the square `closed_counts`.
    """
    paid = as_triangle(triangle)
    require_development(paid)
    selection = selection or Selection()
    notes: list[Note] = []
    reported = counts_beside(paid, counts, "counts", notes)
    closed = counts_beside(paid, closed_counts, "closed_counts", notes)
    require_closed_among_reported(reported, closed)
    numbers = counts_at_ultimate(reported, ultimate_counts, count_selection, notes)
    weights = np.insert(link_weights(paid, selection, notes), 0, 1.0, axis=1)
    disposed = _disposal_rates(closed, numbers, weights, selection, rates, notes)
    to_newest = to_newest_level(paid, trend, "trend") * level_factors(paid, legal, "legal", notes)
    payments = paid.increments * to_newest[:, None]
    severities = _severities(closed, payments, weights, selection, pool_from, notes)

    closures = _closures(closed, numbers, disposed, notes)
    payments = times(closures, np.append(severities, severities[-1]) / to_newest[:, None])
    if (unpriced := np.isnan(payments[:, :-1]).any(axis=0)).any():
        age = paid.ages[int(np.flatnonzero(unpriced)[0])]
        raise NoSolutionError(
            f"No claim has closed at age {age}, so it has no severity. Set pool_from={age}."
        )
    notes += _notes_on_payments(paid, disposed)
    square = with_increments(paid, payments[:, :-1])
    parameters = {
        "disposal_rates": disposed,
        "severities": severities,
        "ultimate_counts": numbers,
        "closed_later": closures[:, -1],
        "closed_counts": with_increments(closed, closures[:, :-1]),
    }
    return projected(paid, square, parameters, notes, square[:, -1] + payments[:, -1])


def _disposal_rates(
    closed: Triangle,
    numbers: Floats,
    weights: Floats,
    selection: Selection,
    given: ArrayLike | None,
    notes: list[Note],
) -> Floats:
    """By age. An average is kept from falling, and from passing 1 or a later typed rate."""
    ultimate = np.broadcast_to(numbers[:, None], closed.shape)
    estimated = column_means(closed, closed.values, ultimate, weights, selection)
    typed = np.full(len(closed.ages), np.nan) if given is None else np.asarray(given, np.float64)
    if typed.shape != estimated.shape:
        raise InputError(f"rates: give {len(estimated)} disposal rates, one for each age.")
    own = typed[~np.isnan(typed)]
    if (own < 0).any() or (own > 1).any() or (np.diff(own) < 0).any():
        raise InputError(
            "rates: a disposal rate is the share of the claims closed to date. It lies between 0 "
            "and 1, and never falls."
        )
    if own.size:
        message = f"Yours replaces the estimate at {own.size} of the {typed.size} ages."
        notes.append(info("own_figure", message, closed.at_ages(~np.isnan(typed))).within("rates"))
    chosen = np.where(np.isnan(typed), estimated, typed)
    if (unknown := np.isnan(chosen)).any():
        age = closed.ages[int(np.flatnonzero(unknown)[0])]
        raise NoSolutionError(f"No origin has a disposal rate at age {age}. Give it in rates.")
    ceiling = np.minimum.accumulate(np.nan_to_num(typed, nan=1.0)[::-1])[::-1]
    rising = np.maximum.accumulate(np.minimum(chosen, ceiling))
    if (moved := np.abs(rising - chosen) > 1e-9).any():
        message = "Some average disposal rates are moved, so that they neither fall nor pass 1."
        notes.append(info("disposal_rates_levelled", message, closed.at_ages(moved)))
    return rising


def _severities(
    closed: Triangle,
    payments: Floats,
    weights: Floats,
    selection: Selection,
    pool_from: Label | None,
    notes: list[Note],
) -> Floats:
    """By age, the payments for each claim closed, at the newest origin's level."""
    paired = ~np.isnan(payments + closed.increments)
    payments = np.where(paired, payments, np.nan)
    closures = np.where(paired, closed.increments, np.nan)
    closed_from = np.cumsum(np.nansum(weights * closures, axis=0)[::-1])[::-1]
    if pool_from is None:
        latest_start = max(len(closed.ages) - _POOLED_AGES, 1)
        start = int(np.flatnonzero(closed_from[: latest_start + 1] > 0).max(initial=0))
    elif pool_from in closed.ages:
        start = closed.ages.index(pool_from)
    else:
        raise InputError(
            f"pool_from={pool_from} is no age of the triangle, which runs from {closed.ages[0]} to "
            f"{closed.ages[-1]}."
        )
    if closed_from[start] <= 0:
        raise NoSolutionError(
            f"No claim has closed from age {closed.ages[start]} on, so the late claims have no "
            "severity. Set pool_from to an earlier age, or use another method."
        )
    closures = np.where((closures == 0) & (payments == 0), np.nan, closures)
    severities = column_means(closed, payments, closures, weights, selection)
    severities[start:] = np.nansum((weights * payments)[:, start:]) / closed_from[start]
    message = (
        f"From age {closed.ages[start]} on, a claim costs {severities[-1]:.6g} at the newest "
        f"origin's level. That rests on {closed_from[start]:g} closures."
    )
    notes.append(info("pooled_severity", message))
    if (negative := (severities < 0) & closed.future.any(axis=0)).any():
        message = "the severity of some ages is negative. Set pool_from to an earlier age."
        notes.append(warning("negative_severity", message, closed.at_ages(negative)))
    return severities


def _closures(closed: Triangle, numbers: Floats, disposed: Floats, notes: list[Note]) -> Floats:
    """The claims that close in each future cell and, in one more column, after the last age."""
    to_close = numbers - closed.latest
    if (overtaken := to_close < -1e-9 * numbers).any():
        message = (
            f"origin {closed.origins_where(overtaken)} has closed more claims than its ultimate "
            "count, so it gets no reserve. Give its ultimate count."
        )
        notes.append(warning("closed_above_ultimate", message, closed.where(overtaken)))
    steps = np.diff(disposed, prepend=0.0, append=1.0)
    ages_ahead = np.arange(len(steps)) - closed.latest_age[:, None]
    still_open = 1 - disposed[closed.latest_age, None]
    # Where the rates say that all is closed, what is still open closes at the next age.
    shares = np.where(still_open < 1e-9, ages_ahead == 1, ratio(steps, still_open))
    return np.where(ages_ahead > 0, np.maximum(to_close, 0.0)[:, None] * shares, 0.0)


def _notes_on_payments(paid: Triangle, disposed: Floats) -> list[Note]:
    """The method pays nothing at an age at which it closes nothing."""
    idle = (np.diff(disposed, prepend=0.0) < 1e-9) & paid.future.any(axis=0)
    seen = ~np.isnan(paid.increments)
    usual = np.abs(ratio(np.nansum(paid.increments, axis=0), seen.sum(axis=0), otherwise=0.0))
    if usual[idle].sum() <= _MATERIAL * usual.sum():
        return []
    message = (
        "payments go on at ages when no claim is expected to close, and this method leaves them "
        "out. It suits claims that are paid when they close."
    )
    return [warning("paid_without_closure", message, paid.at_ages(idle))]
