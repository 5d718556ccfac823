"""Mack's error of a segment: that of its chain ladder, whatever its methods."""

from typing import NamedTuple

import numpy as np

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.estimates import Way
from tardif.closing.quarterly.other_methods import settings_of
from tardif.closing.quarterly.rules import Rules
from tardif.errors import NoSolutionError
from tardif.notes import Note, info, warnings_among
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.mack import fit_mack
from tardif.reserving.mack_variance import VarianceSettings
from tardif.reserving.to_date import accidents_to_date
from tardif.reserving.unreserved import NOTHING_PAID


class LadderError(NamedTuple):
    #: By origin. NaN for a prior row, and between two diagonals.
    by_origin: Floats
    total: float
    #: The chain ladder's reserve, of which it is the error.
    reserve: float
    notes: list[Note]


def variance_of(rules: Rules, basis: str) -> VarianceSettings:
    rows = (rules.one(item, basis=basis) for item in ("last_sigma", "tail_se", "tail_sigma"))
    last_sigma, tail_se, tail_sigma = (None if row is None else row.number for row in rows)
    return VarianceSettings(rules.word("sigma", "mack", basis), last_sigma, tail_se, tail_sigma)


def ladder_error(segment: ClosedSegment, basis: str = "") -> LadderError:
    """On the segment's basis by default. Between diagonals, it keeps its ratio to the reserve."""
    position, estimates = segment.position, segment.gross.estimates
    basis = basis or segment.rules.word("basis", "paid")
    development = estimates.development(basis)
    triangle, paid = development.triangle, position.triangle("paid")
    if triangle is None or paid is None:
        raise NoSolutionError("No origin has ended yet, so there is no triangle.")
    settings = settings_of(segment.rules, development, basis)
    fit = fit_mack(triangle, settings.selection, settings.tail, variance_of(segment.rules, basis))
    last_diagonal = int(position.diagonals.dates[-1])
    fit = fit if position.underwriting else accidents_to_date(fit)
    notes = [note for note in warnings_among(fit.notes) if note.code != NOTHING_PAID]
    reserve = float(fit.projection.ultimate.sum() - paid.latest.sum())
    by_origin = np.full(len(position.origins), np.nan)
    if last_diagonal == position.date:
        by_origin[position.rows_of(triangle)] = fit.se
        return LadderError(by_origin, fit.total_se, reserve, notes)

    ladder = estimates.of(Way(basis, "chain_ladder")).ultimate
    ladder = np.where(position.is_part | np.isnan(ladder), segment.gross.reserves.selected, ladder)
    today = float((ladder - position.latest["paid"])[~position.is_prior].sum())
    if reserve <= 0 < fit.total_se:
        raise NoSolutionError("The last diagonal has no reserve to set its error against.")
    share = float(ratio(fit.total_se, reserve, otherwise=0.0))
    message = (
        f"Mack's error was {share:.1%} of the chain ladder's reserve at {day_text(last_diagonal)}. "
        "It is taken as the same share today."
    )
    return LadderError(
        by_origin, share * abs(today), today, [*notes, info("error_rolled", message)]
    )
