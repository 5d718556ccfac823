"""Today's segments against the last closing's, under today's names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tardif.closing.quarterly.change_checks import on_limits, on_the_past, restated_within_family
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import key_of
from tardif.closing.quarterly.movement import movement
from tardif.closing.quarterly.portfolio import Portfolio
from tardif.closing.quarterly.renaming import name_today, new_names
from tardif.closing.quarterly.signed import Signed, SignedSegment
from tardif.closing.quarterly.steps import Movement
from tardif.errors import NoSolutionError, TardifError
from tardif.notes import Label, Note
from tardif.outcomes import attempt, sure

#: A residual below this share of the amounts is rounding.
_ROUNDING = 1e-9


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
    within_family = restated_within_family(segments, movements)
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
                *on_the_past(now, then, own, date, name in within_family),
                *on_limits(now, own),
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
                f"The steps of origin {found.names(is_off)} do not add up to its reserve. Check "
                "that the last closing has the same measures."
            )
