"""A segment against its last closing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tardif.closing.assumptions import Assumptions
from tardif.closing.change import Change, Restated, analyse_change, elapsed, restatements
from tardif.closing.segment import Segment
from tardif.errors import InputError, TardifError, listed
from tardif.frames import Columns, Result
from tardif.notes import Label, Note, Place, info, warning, warnings_among, warns, within
from tardif.outcomes import attempt, sure
from tardif.reserving.factors import estimate_factors
from tardif.reserving.methods import Experience
from tardif.reserving.projection import Projection
from tardif.reserving.tail import TailCurve, rest_of_tail
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: A booked reserve further than this from its method's gets a note.
_MARGIN = 0.005


@dataclass(frozen=True, eq=False)
class LastClosing:
    """One segment's last closing."""

    triangle: TriangleLike
    #: By default today's. Their exclusions are laid out on today's triangle.
    assumptions: Assumptions | None = None
    #: By origin, as booked. By default, those that the assumptions give.
    reserves: Mapping[Label, float] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class History(Result):
    change: Change
    restated: Sequence[Restated]
    notes: tuple[Note, ...]

    def _columns(self) -> Columns:
        return {"origin": self.change.origins, **self.change.steps()}

    def _total(self) -> Mapping[str, object]:
        return {name: amounts.sum() for name, amounts in self.change.steps().items()}


@warns
def history(segment: Segment, last: LastClosing | None) -> History:
    """The analysis of change since `last`. With None, the whole segment is new."""
    now = segment.projection
    notes = warnings_among(now.notes)
    if last is None:
        notes.append(warning("new_segment", "it was not in the last closing, so all of it is new."))
        return History(analyse_change(now, now, None, {}, None), (), tuple(notes))

    then = as_triangle(last.triangle).in_own_order()
    assumptions = last.assumptions or segment.assumptions
    before = attempt(_as_it_was, segment, assumptions, then)
    booked = last.reserves
    if booked is None:
        booked = dict(zip(then.origins, sure(before).reserve.tolist(), strict=True))
    if missing := [origin for origin in then.origins if origin not in booked]:
        raise InputError(
            f"last_reserves: origin {listed(missing)} is missing. Enter it, if only as 0."
        )
    notes += _notes_on_last(before, sum(booked[origin] for origin in then.origins), notes)

    # Today's data on the last closing's assumptions tells experience from change of assumptions.
    unchanged = attempt(_with_tail_rolled, segment, assumptions, then)
    if isinstance(unchanged, TardifError):
        message = f"the experience holds the change of method too. {unchanged}"
        notes.append(warning("experience_not_apart", message))
        unchanged = now
    added = [note for note in warnings_among(unchanged.notes) if note not in notes]
    notes += within("on the last closing's assumptions", added)

    restated = restatements(then, segment.triangle)
    if restated:
        origins = tuple(item.origin for item in restated)
        message = f"the past of origin {listed(origins)} has changed."
        notes.append(warning("past_restated", message, Place(origins=origins)))
    known = before if isinstance(before, Projection) else None
    return History(analyse_change(now, unchanged, then, booked, known), restated, tuple(notes))


def _with_tail_rolled(segment: Segment, assumptions: Assumptions, then: Triangle) -> Projection:
    """The last closing's tail started at its last age, so the links seen since come out of it."""
    tail, triangle = assumptions.settings.tail, segment.triangle
    passed = len(triangle.ages) - len(then.ages)
    if isinstance(tail, TailCurve) or tail == 1 or passed <= 0:
        return assumptions.project(segment.data)
    links = estimate_factors(triangle, assumptions.settings.selection).values[-passed:]
    rest = rest_of_tail(tail, assumptions.tail_periods or 0, links)
    return replace(assumptions, settings=replace(assumptions.settings, tail=rest)).project(
        segment.data
    )


def _as_it_was(segment: Segment, assumptions: Assumptions, then: Triangle) -> Projection:
    data = segment.data.cut(elapsed(then, segment.triangle))
    same_origins = as_triangle(data.triangle).origins == then.origins
    data = replace(data, triangle=then) if same_origins else Experience(then)
    before = assumptions.moved(segment.triangle, then).project(data)
    if before.tail_shares.size or not before.tails.any():
        return before
    if assumptions.tail_periods:
        return before.with_dated_tail(assumptions.tail_periods)
    return _with_tail_used_up(before, assumptions, segment.triangle)


def _with_tail_used_up(before: Projection, assumptions: Assumptions, now: Triangle) -> Projection:
    """A tail with no dates is expected to pay the part that the new links have used up."""
    tail, seen = assumptions.settings.tail, len(before.triangle.ages) - 1
    if isinstance(tail, TailCurve) or tail == 1:
        return before
    links = estimate_factors(now, assumptions.settings.selection).values[seen:]
    reached = [tail / rest_of_tail(tail, 0, links[:k]) for k in range(len(links) + 1)]
    shares = np.diff([*reached, tail]) / (tail - 1)
    return replace(before, tail_shares=shares) if len(links) else before


def _notes_on_last(
    before: Projection | TardifError, booked: float, already: Sequence[Note]
) -> list[Note]:
    if isinstance(before, TardifError):
        message = f"the last closing gives no expected payments. {before}"
        return [warning("no_expected_payments", message)]
    added = [note for note in warnings_among(before.notes) if note not in already]
    notes = within("last closing", added)
    margin = booked - before.total_reserve
    if abs(margin) > _MARGIN * abs(before.total_reserve):
        message = f"It was booked {margin:+,.0f} from its method, which falls in the experience."
        notes.append(info("booked_margin", message))
    return notes
