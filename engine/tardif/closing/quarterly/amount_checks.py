"""The latest amounts against those before: wrong ones still give a plausible reserve."""

import numpy as np

from tardif.closing.diagonal import amount_text, diagonal_doubts
from tardif.closing.new_origin import far_sides, new_origin_notes
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.reserves import Selected
from tardif.closing.segment import Segment
from tardif.errors import TardifError
from tardif.notes import Note, warning
from tardif.numerics.arrays import Floats, ratio
from tardif.outcomes import attempt
from tardif.reserving.methods import Experience

#: Payments are doubted beyond this multiple of those expected, or under this part of them, if the
#: gap is at least this share of what was paid before. So is a new origin's cost.
_FAR, _MATERIAL = 4, 0.005
#: The old origins' case reserves are doubted if they grow by this share. So are all of them if only
#: this share is left, and the rest was not paid.
_CASE_RISE, _CASE_LEFT = 0.5, 0.25
#: A move of the case reserves under this share of the newest whole origin's cost is no matter.
_SMALL_CASE = 0.1


def amount_warnings(gross: Selected) -> list[Note]:
    position, before = gross.position, gross.position.date_before
    if before is None:
        return []
    notes = _on_the_diagonal(position) if position.is_on_diagonal else []
    if not notes and not (
        position.is_on_diagonal and before == position.date - position.diagonals.months
    ):
        notes = _payments_since(gross, before)
    if not any(note.code == "unexpected_origin" for note in notes):
        notes += _cost_of_newest(gross)
    return [*notes, *_case_since(gross, before), *_ceded_since(position, before)]


def _on_the_diagonal(position: Position) -> list[Note]:
    triangle = position.triangle("paid")
    if triangle is None or len(triangle.ages) < 2:
        return []
    notes = list(diagonal_doubts(triangle.values[None], triangle).values())
    side = float(far_sides(triangle.values[None], triangle)[0])
    if side > 0 or (side and not notes):
        premium = position.amounts("premium")[position.rows_of(triangle)]
        data = Experience(triangle, None if np.isnan(premium).any() else premium)
        notes += new_origin_notes(Segment(data), side)
    return notes


def _payments_since(gross: Selected, date: int) -> list[Note]:
    """A quiet quarter in which the case reserves move is no fault."""
    position = gross.position
    development = attempt(gross.estimates.development, "paid")
    if isinstance(development, TardifError):
        return []
    before, ages_then = position.at("paid", date), np.maximum(date - position.starts, 1)
    growth = ratio(development.pattern.at(position.ages), development.pattern.at(ages_then))
    counts = (position.starts + position.span <= date) & ~np.isnan(before * growth)
    counts &= ~position.is_prior
    expected = float((before * (growth - 1))[counts].sum())
    actual = float((gross.reserves.paid - before)[counts].sum())
    case_moves = np.nan_to_num(position.amounts("case") - position.at("case", date))[counts].any()
    least = -abs(expected) if case_moves else expected / _FAR
    is_small = abs(actual - expected) <= _MATERIAL * abs(before[counts].sum())
    if is_small or least <= actual <= expected * _FAR:
        return []
    message = (
        f"the old origins have paid {amount_text(actual)} since {day_text(date)}, far from the "
        f"{amount_text(expected)} of the pattern. Check the amounts' date and their unit."
    )
    return [warning("unexpected_diagonal", message)]


def _cost_of_newest(gross: Selected) -> list[Note]:
    """What it has incurred, against the ultimates before it: for its premium, or for its months."""
    position, reserves = gross.position, gross.reserves
    known = reserves.incurred if position.has_case else reserves.paid
    size = position.elapsed if np.isnan(gross.estimates.premium[-1]) else gross.estimates.premium
    earlier = ratio(np.maximum(reserves.selected, known), size)[~position.is_prior][-6:-1]
    if (earlier > 0).sum() < 3 or known[-1] <= _FAR * np.nanmax(earlier) * size[-1]:
        return []
    what = "months" if size is position.elapsed else f"premium of {amount_text(size[-1])}"
    message = (
        f"origin {position.origins[-1]} has already cost {amount_text(known[-1])}. For its {what}, "
        "that is far above the ultimates before it. Check its amounts and their unit."
    )
    return [warning("unexpected_origin", message, position.where(position.is_newest))]


def _case_since(gross: Selected, date: int) -> list[Note]:
    position, now = gross.position, gross.reserves.case
    before = position.at("case", date)
    is_whole = (position.starts + position.span <= date) & ~np.isnan(before + now)
    if not (before[is_whole] > 0).any():
        return []
    paid_since = np.nan_to_num(gross.reserves.paid - position.at("paid", date))
    small = _SMALL_CASE * _year_of_claims(gross.reserves.selected[is_whole], position.span)
    was, stands = float(before[is_whole].sum()), float(now[is_whole].sum())
    has_risen = stands - was > max(_CASE_RISE * was, small)
    is_nearly_nil = np.nansum(now) < _CASE_LEFT * np.nansum(before)
    has_gone = is_nearly_nil and was - stands - paid_since[is_whole].sum() > small
    if not (has_risen or has_gone):
        return []
    message = (
        f"the old origins' case reserves go from {amount_text(was)} at {day_text(date)} to "
        f"{amount_text(stands)}. Check that column and its unit."
    )
    return [warning("unexpected_case", message)]


def _year_of_claims(ultimates: Floats, span: int) -> float:
    return float(np.abs(ultimates[-(12 // span) :]).sum())


def _ceded_since(position: Position, date: int) -> list[Note]:
    for measure in ("ceded_paid", "ceded_incurred"):
        before = float(np.nansum(position.at(measure, date)))
        now = float(position.amounts(measure).sum())
        if now < before / 2:
            message = (
                f"{measure} falls from {amount_text(before)} at {day_text(date)} to "
                f"{amount_text(now)}. Check that the reinsurance is posted."
            )
            return [warning("unexpected_ceded", message)]
    return []
