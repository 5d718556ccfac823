"""The segments of a consolidation, gathered from its triangles, its draws and its range."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from tardif.dependence.segments import BookSegment
from tardif.errors import InputError, listed
from tardif.notes import Label, in_segment, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.triangle import Triangle
from tardif_udfs.common.dependence.stacks import reads_of, signs_of
from tardif_udfs.common.reserving.beside import Beside, incurred_of
from tardif_udfs.core.declare import Call, naming
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.parsing.periods import find_label, require_label
from tardif_udfs.reading.tables.segments import (
    GivenDraws,
    SegmentRow,
    read_draws,
    read_segment_rows,
)
from tardif_udfs.reading.triangle.read import ReadTriangle

_Data = TypeVar("_Data")


class SegmentSources(NamedTuple):
    """What the arguments triangles, segments, draws, incurred and exposure hold."""

    stack: dict[Label, Triangle]
    rows: dict[Label, SegmentRow]
    draws: GivenDraws
    incurred: dict[Label, Triangle]
    exposure: dict[Label, Floats | Triangle]


def sources_of(call: Call) -> SegmentSources:
    decimal = call.options(DecimalOption).decimal
    reads = reads_of(call)
    stack = {name: read.triangle for name, read in reads.items()}
    with call.reading("segments") as grid:
        rows = read_segment_rows(grid, decimal, call.notes)
    with call.reading("draws") as grid:
        draws = read_draws(grid, decimal, call.notes)
    incurred = _beside(Beside(call, "incurred"), reads, incurred_of)
    exposure = _beside(Beside(call, "exposure"), reads, Beside.given)
    return SegmentSources(stack, rows, draws, incurred, exposure)


def _beside(
    beside: Beside,
    reads: Mapping[Label, ReadTriangle],
    data_of: Callable[[Beside, ReadTriangle], _Data | None],
) -> dict[Label, _Data]:
    """By segment, what a second stack holds. A segment that only one stack has is a warning."""
    named, notes = beside.segments(), beside.call.notes
    if not named:
        return {}
    found = {}
    for name, read in reads.items():
        start = len(notes)
        with naming(f"Segment {name}"):
            data = data_of(beside, read)
        notes[start:] = in_segment(name, notes[start:])
        if data is not None:
            found[name] = data
    if lacking := [name for name in reads if name not in found]:
        message = f"{beside.name} has no segment {listed(lacking)}, which is forecast without it."
        notes.append(warning("segment_without_data", message))
    is_stacked = any(read.segment != "" for read in reads.values())
    spare = [name for name in named if name != "" and find_label(list(reads), name) is None]
    if is_stacked and spare:
        message = f"{beside.name}: {listed(spare)} has no triangle, so it is not in the total."
        notes.append(warning("data_without_segment", message))
    return found


def segments_of(sources: SegmentSources, call: Call) -> list[BookSegment]:
    """Those with a triangle, then those with draws, then those with two moments."""
    stack, rows, draws, incurred, exposure = sources
    names = _all_names([*stack, *draws.gross], rows)
    with naming("draws"):
        net_draws = {
            names[require_label(names, name, "segment")]: net for name, net in draws.net.items()
        }
    segments = []
    for name, sign in zip(names, signs_of(names, call), strict=True):
        place = find_label(list(rows), name)
        row = SegmentRow() if place is None else list(rows.values())[place]
        segment = BookSegment(
            name,
            triangle=stack.get(name),
            draws=draws.gross.get(name),
            mean=row.mean,
            se=row.se,
            sign=min(sign, row.sign),  # either can mark it as recoveries
            line=row.line,
            tail=row.tail,
            ceded=row.ceded,
            net_draws=net_draws.get(name),
            duration=row.duration,
            incurred=incurred.get(name),
            exposure=exposure.get(name),
        )
        segments.append(segment)
    return segments


def _all_names(with_data: Sequence[Label], rows: Mapping[Label, SegmentRow]) -> list[Label]:
    """The segments that have a triangle or draws, and then those that a row gives a mean."""
    names = list(with_data)
    if twice := [name for k, name in enumerate(names) if find_label(names, name) != k]:
        raise InputError(f"draws: {listed(twice)} has a triangle too. Keep one.")
    with naming("segments"):
        for name, row in rows.items():
            if row.mean is None:
                require_label(names, name, "triangle or draws for the segment")
            elif find_label(names, name) is not None:
                raise InputError(f"{name} has a triangle or draws, so it takes no mean. Clear it.")
            else:
                names.append(name)
    return names
