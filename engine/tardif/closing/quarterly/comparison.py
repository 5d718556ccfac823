"""Today's segments against the last closing's: what must still be there, and what has changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tardif.closing.diagonal import amount_text
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import day_text, key_of
from tardif.closing.quarterly.matching import BySegment
from tardif.closing.quarterly.movement import GONE, movement, places_today
from tardif.closing.quarterly.portfolio import Portfolio
from tardif.closing.quarterly.renaming import name_today, new_names
from tardif.closing.quarterly.signed import Signed, SignedSegment
from tardif.closing.quarterly.steps import Movement
from tardif.errors import InputError, NoSolutionError, TardifError, listed
from tardif.notes import Label, Note, Place, info, warning
from tardif.numerics.arrays import Bools
from tardif.outcomes import attempt, sure

#: A reserve or a gap below this share of the amounts is rounding.
_ROUNDING = 1e-9
#: Payments were due if this share of the reserve was expected.
_MATERIAL = 0.02


@dataclass(frozen=True, eq=False)
class Comparison:
    """One segment."""

    #: What it was at the last closing: nothing if it is new, several if they have merged.
    then: Sequence[SignedSegment]
    movement: Movement
    notes: Sequence[Note]


Sources = dict[Label, list[SignedSegment | TardifError]]


def sources_of(portfolio: Portfolio, last: Signed) -> Sources:
    """By today's name, the segments of the last closing. Those that are gone come last."""
    names = new_names(portfolio.decisions)
    spelt = {key_of(name): name for name in portfolio.segments}
    sources: Sources = {name: [] for name in portfolio.segments}
    for name, then in last.segments.items():
        today = name_today(name, None if isinstance(then, TardifError) else then.part_of, names)
        sources.setdefault(spelt.get(key_of(today), today), []).append(then)
    return sources


def vanished(portfolio: Portfolio, sources: Sources) -> dict[Label, str]:
    """By segment, what had a reserve and is gone, with no decision that closes it."""
    rows, found = BySegment(portfolio.decisions), {}
    for name, last in sources.items():
        closed = [row.origin for row in rows.of(name) if row.item == "close"]
        now = portfolio.segments.get(name)
        if None in closed or isinstance(now, TardifError):
            continue
        for then in last:
            if isinstance(then, TardifError):
                if now is None:
                    found[name] = _GONE
                continue
            reserves = then.gross.reserves
            has_reserve = np.abs(reserves.reserve) > _ROUNDING * np.abs(reserves.paid)
            if now is None and has_reserve.any():
                found[name] = _GONE
            elif now is not None and then.span == now.position.span:
                gone = has_reserve & (places_today(then, now.position) == GONE)
                origins = [then.origins[i] for i in np.flatnonzero(gone)]
                if lost := [o for o in origins if key_of(o) not in map(key_of, closed)]:
                    found[name] = (
                        f"Origin {listed(lost)} had a reserve at the last closing, and is gone. "
                        "Restore its rows, or close it with a decision."
                    )
    return found


_GONE = (
    "It was in the last closing, and is gone. Restore its rows, or add a decision rename or close."
)


def compare(
    segments: Mapping[Label, ClosedSegment | TardifError], sources: Sources, date: int
) -> dict[Label, Comparison | TardifError]:
    """`date` is that of the last closing."""

    def moved(name: Label) -> Movement:
        now = sure(segments[name]) if name in segments else None
        then = [_sure_then(own) for own in sources.get(name, ())]
        found = movement(now, then, date)
        _require_no_residual(found)
        return found

    names = [
        name for name in {**segments, **sources} if name in segments or _was_read(sources[name])
    ]
    movements = {name: attempt(moved, name) for name in names}
    within_family = _restated_within_family(segments, movements)
    found: dict[Label, Comparison | TardifError] = {}
    for name, own in movements.items():
        now = segments.get(name)
        if isinstance(own, TardifError):
            found[name] = own
            continue
        then = [_sure_then(one) for one in sources.get(name, ())]
        notes = []
        if isinstance(now, ClosedSegment):
            notes = [
                *_on_the_past(now, then, own, date, name in within_family),
                *_on_limits(now, own),
            ]
        found[name] = Comparison(then, own, notes)
    return found


def _was_read(last: Sequence[SignedSegment | TardifError]) -> bool:
    return not all(isinstance(then, TardifError) for then in last)


def _sure_then(then: SignedSegment | TardifError) -> SignedSegment:
    if isinstance(then, TardifError):
        raise type(then)(f"At the last closing: {then}")
    return then


def _require_no_residual(found: Movement) -> None:
    for steps in (found.gross, found.ceded):
        size = np.abs(steps.seven).sum(axis=0)
        is_off = ~(np.abs(steps.seven.sum(axis=0) - steps.closing) <= _ROUNDING * (size + 1))
        if is_off.any():
            raise NoSolutionError(
                f"The steps of origin {_names(found, is_off)} do not add up to its reserve. Check "
                "that the last closing has the same measures."
            )


def _restated_within_family(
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


def _on_the_past(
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
    message = f"the amounts of origin {_names(moved, differs)} at {day_text(date)} have changed"
    if is_transfer:
        return [info("claims_moved", f"{message}, as claims went in or out of those apart.", place)]
    paid = amount_text(-moved.gross.restated.sum())
    return [warning("past_restated", f"{message} since that closing: paid by {paid}.", place)]


def _on_limits(now: ClosedSegment, moved: Movement) -> list[Note]:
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


def _names(moved: Movement, mask: Bools) -> str:
    return listed(moved.origins[i] for i in np.flatnonzero(mask))


def require_later(date: int, last: int) -> None:
    if date <= last:
        raise InputError(
            f"The closing is at {day_text(date)}, which is not after the last one, at "
            f"{day_text(last)}. Give the new data, or the closing before."
        )
