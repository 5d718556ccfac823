"""From a closing's ranges to the engine's segments, and to their last closings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tardif.closing.change import elapsed
from tardif.closing.history import LastClosing
from tardif.closing.portfolio import Pile
from tardif.closing.quarterly.decision import key_of
from tardif.closing.segment import Segment, require_diagonal
from tardif.errors import InputError, TardifError
from tardif.notes import Label, Note, warning, warnings_among
from tardif.outcomes import attempt, sure
from tardif.reserving.methods import Experience
from tardif.triangles.reshape import cut
from tardif.triangles.triangle import Triangle
from tardif_udfs.common.closing.rows import Row, read_booked, read_rows, stack_of
from tardif_udfs.common.reserving.methods import MORE_DATA, experience_reader
from tardif_udfs.core.cells import Cell, PassedOnError
from tardif_udfs.core.declare import Call, naming
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.kinds import is_number, is_unfilled
from tardif_udfs.parsing.periods import require_label
from tardif_udfs.reading.triangle.read import ReadTriangle
from tardif_udfs.reading.triangle.stack import Stack


class PeriodsOption(Options):
    periods = Option.integer("With no last_triangles: the diagonals since.", default=1, low=1)


@dataclass(frozen=True, eq=False)
class LastInputs:
    """What is given of the last closing, by the key of each segment. Any of it may be empty."""

    triangles: Mapping[str, ReadTriangle | TardifError]
    #: What was doubted while those were read.
    warnings: Mapping[str, Sequence[Note]]
    rows: Mapping[str, Row | TardifError]
    reserves: Mapping[str, Sequence[tuple[Cell, float]]]
    #: The diagonals to cut, with no `triangles`.
    periods: int


@dataclass(frozen=True, eq=False)
class ClosingInputs:
    segments: Mapping[Label, Segment | TardifError]
    stack: Stack
    #: By the key of each segment. One that has no row takes `default_row`.
    rows: Mapping[str, Row | TardifError]
    default_row: Row
    last: LastInputs

    @property
    def pile(self) -> Pile | None:
        return None if self.stack.pile is None else Pile(list(self.stack.reads), self.stack.pile)

    def row(self, name: Label) -> Row:
        return sure(self.rows.get(key_of(name), self.default_row))

    def last_closing(self, name: Label) -> LastClosing | None:
        """None for a segment that was not in it."""
        key, read = key_of(name), sure(self.stack.reads[name])
        then = self._last_triangle(key, read.triangle)
        if then is None:
            return None
        assumptions = None
        if self.last.rows:
            assumptions = sure(self.last.rows.get(key, self.default_row)).assumptions(read)
        reserves = None
        if self.last.reserves:
            reserves = _by_origin(self.last.reserves.get(key, ()), then)
        return LastClosing(then, assumptions, reserves)

    def _last_triangle(self, key: str, today: Triangle) -> Triangle | None:
        last = self.last
        if key in last.triangles:
            with naming("last_triangles"):
                return sure(last.triangles[key]).triangle.with_notes(last.warnings.get(key, ()))
        if last.triangles and key in last.reserves:
            raise InputError("It is in last_reserves, but not in last_triangles. Mend either.")
        is_new = bool(last.triangles) or (bool(last.reserves) and key not in last.reserves)
        return None if is_new else cut(today, last.periods)


def read_closing(call: Call) -> ClosingInputs:
    """A segment that cannot be read holds its refusal, and stops no other."""
    rows, last_rows = read_rows(call, "segments"), read_rows(call, "last_segments")
    stack, booked = stack_of(call, "triangles", rows), read_booked(call)
    last_stack = Stack({})
    if not is_unfilled(call.arguments["last_triangles"]):
        last_stack = stack_of(call, "last_triangles", last_rows or rows)
    last = LastInputs(
        triangles=_by_key(last_stack.reads),
        warnings={key_of(name): warnings_among(own) for name, own in last_stack.notes.items()},
        rows=_by_key(last_rows),
        reserves=booked,
        periods=call.options(PeriodsOption).periods,
    )
    experience = experience_beside(call)
    row_of, default_row = _by_key(rows), Row(call.options)
    name_of = {key_of(name): name for name in stack.reads}
    if len(name_of) < len(stack.reads):
        raise InputError(
            "triangles: two segments differ only by case or accents. Spell them alike."
        )

    unused_by_segment: list[dict[str, Note]] = []

    def segment(name: Label, key: str) -> Segment:
        read, row = sure(stack.reads[name]), sure(row_of.get(key, default_row))
        if stack.pile is None:
            require_diagonal(read.triangle)
        before = last.triangles.get(key)
        if isinstance(before, ReadTriangle):
            elapsed(before.triangle, read.triangle)  # it refuses a closing that is no later
        warnings = warnings_among(stack.notes.get(name, ()))
        if rows and key not in row_of:
            message = f"it has no row in segments, so it takes {row.method}."
            warnings.append(warning("segment_without_row", message))
        data = experience(read, warnings)
        unused = row.unused(data)
        warnings += [note for option, note in unused.items() if option in row.own]
        unused_by_segment.append({k: note for k, note in unused.items() if k not in row.own})
        return Segment(data, row.assumptions(read), tuple(warnings))

    segments = {name: attempt(segment, name, key) for key, name in name_of.items()}
    for unused in unused_by_segment[:1]:  # an option of the call need only serve one segment
        call.notes += [n for k, n in unused.items() if all(k in u for u in unused_by_segment)]
    named_elsewhere: dict[str, Iterable[Label]] = {
        "segments": rows,
        "last_triangles": last_stack.reads,
        "last_reserves": booked,
    }
    for argument, names in named_elsewhere.items():
        for name in names:
            if key_of(name) not in name_of:
                name_of[key_of(name)] = name
                message = f"It is in {argument}, but has no triangle. Mend either."
                segments[name] = InputError(message)
    return ClosingInputs(segments, stack, row_of, default_row, last)


def headed_underwriting(stack: Stack) -> bool:
    """Where no option says which the origins are."""
    reads = [read for read in stack.reads.values() if isinstance(read, ReadTriangle)]
    return any(read.triangle.whole_origins for read in reads)


_Item = TypeVar("_Item")


def _by_key(by_name: Mapping[Label, _Item]) -> dict[str, _Item]:
    return {key_of(name): item for name, item in by_name.items()}


def experience_beside(call: Call) -> Callable[[ReadTriangle, list[Note]], Experience]:
    """It moves the warnings on a segment's other ranges from the call's notes to that list."""
    given = [a.name for a in MORE_DATA if not is_unfilled(call.arguments[a.name])]
    for argument in given:
        if not any(map(is_number, call.arguments[argument].flat)):
            raise InputError(f"{argument}: it holds no amounts. Select its cells, or leave it out.")
    if not given:
        return lambda read, warnings: Experience(read.triangle)
    read_all = experience_reader(call)

    def experience(read: ReadTriangle, warnings: list[Note]) -> Experience:
        start = len(call.notes)
        try:
            data = read_all(read)
        except PassedOnError as error:
            raise InputError(str(error)) from None
        own = call.notes[start:]
        call.notes[start:] = [note for note in own if not note.is_warning]
        warnings += warnings_among(own)
        return data

    return experience


def _by_origin(lines: Sequence[tuple[Cell, float]], then: Triangle) -> dict[Label, float]:
    booked: dict[Label, float] = {}
    with naming("last_reserves"):
        for written, reserve in lines:
            booked[then.origins[require_label(then.origins, written, "origin")]] = reserve
        if len(booked) < len(lines):
            raise InputError("an origin appears twice. Keep one row for each.")
    return booked
