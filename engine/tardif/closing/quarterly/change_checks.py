"""The warnings on a segment's change since the last closing."""

from collections.abc import Mapping, Sequence

import numpy as np

from tardif.closing.diagonal import amount_text
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.signed import SignedSegment
from tardif.closing.quarterly.steps import Movement
from tardif.errors import TardifError
from tardif.notes import Label, Note, Place, info, warning

#: A gap below this share of the amounts is rounding.
_ROUNDING = 1e-9
#: Payments were due if this share of the reserve was expected.
_MATERIAL = 0.02


def restated_within_family(
    segments: Mapping[Label, ClosedSegment | TardifError],
    movements: Mapping[Label, Movement | TardifError],
) -> set[Label]:
    """A claim that turns large takes its past with it, and the family's past is unchanged."""
    families: dict[Label, list[Label]] = {}
    for name, own in segments.items():
        if isinstance(own, ClosedSegment) and own.position.data.part_of is not None:
            families.setdefault(own.position.data.part_of, []).append(name)
    found: set[Label] = set()
    for whole, parts in families.items():
        moves = [movements.get(name) for name in (whole, *parts)]
        restated = [move.gross.restated for move in moves if isinstance(move, Movement)]
        amounts = np.concatenate([np.zeros(1), *restated])
        if len(restated) == len(moves) and abs(amounts.sum()) <= 1e-6 * np.abs(amounts).sum():
            found |= {whole, *parts}
    return found


def on_the_past(
    now: ClosedSegment, then: Sequence[SignedSegment], moved: Movement, date: int, is_transfer: bool
) -> list[Note]:
    if not then:
        note = warning if now.position.data.part_of is None else info
        return [note("new_segment", "it was not in the last closing, so all of it is new.")]
    return [*_other_diagonals(now, then[0]), *_restated(now, moved, date, is_transfer)]


def _other_diagonals(now: ClosedSegment, then: SignedSegment) -> list[Note]:
    pattern, months = then.gross.patterns.get("paid"), now.position.diagonals.months
    has_typed = now.rules.rows("factor", "exclude", "last", "tail_periods")
    if pattern is None or len(pattern.ages) < 3 or not has_typed:
        return []
    if pattern.ages[1] - pattern.ages[0] == months:
        return []
    message = (
        f"a link now lasts {months} months, against {pattern.ages[1] - pattern.ages[0]:g} at the "
        "last closing, so decisions on links mean something else. Review them, or set diagonals."
    )
    return [warning("diagonals_changed", message)]


def _restated(now: ClosedSegment, moved: Movement, date: int, is_transfer: bool) -> list[Note]:
    count = len(now.position.origins)
    differs = np.zeros(len(moved.origins), bool)
    size = _ROUNDING * np.abs(now.gross.reserves.paid)
    differs[:count] = np.abs(moved.gross.restated[:count]) > size
    incurred_then = now.gross.reserves.incurred - moved.emergence["incurred"].actual[:count]
    differs[:count] |= np.abs(now.position.at("incurred", date) - incurred_then) > 1e3 * size + 1e-9
    if not differs.any():
        return []
    place = Place(origins=tuple(moved.origins[i] for i in np.flatnonzero(differs)))
    message = f"the amounts of origin {moved.names(differs)} at {day_text(date)} have changed"
    if is_transfer:
        return [info("claims_moved", f"{message}, as claims went in or out of those apart.", place)]
    paid = amount_text(-moved.gross.restated.sum())
    return [warning("past_restated", f"{message} since that closing: paid by {paid}.", place)]


def on_limits(now: ClosedSegment, moved: Movement) -> list[Note]:
    notes = []
    rises = np.nan_to_num([own.actual for own in moved.emergence.values()])
    due = np.nansum(moved.emergence["paid"].expected)
    is_due = due > _MATERIAL * np.abs(moved.gross.opening).sum() > 0
    if is_due and not rises.any() and now.position.data.part_of is None:
        message = "no amount has moved since the last closing. Check that the data is new."
        notes.append(warning("nothing_moved", message))
    for basis, emergence in moved.emergence.items():
        limit = now.rules.one("expected_limit", basis=basis)
        expected, actual = (
            own[~moved.is_new].sum() for own in (emergence.expected, emergence.actual)
        )
        if limit is not None and abs(actual - expected) > limit.number * abs(expected) + 1e-9:
            message = (
                f"the old origins' {basis} amounts rose by {amount_text(actual)}, against "
                f"{amount_text(expected)} expected, beyond your limit of {limit.number:.4g}."
            )
            notes.append(warning("beyond_expected", message))
    return notes
