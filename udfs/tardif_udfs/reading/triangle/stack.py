"""A stack of triangles in which a segment that cannot be read does not stop the others."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, groupby

import numpy as np

from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label, Note
from tardif.numerics.arrays import Floats
from tardif.triangles.labels import is_total
from tardif.triangles.titles import Says, kind_in
from tardif.triangles.worked_out import check_projections, refuse_projections
from tardif_udfs.core.cells import Grid, PassedOnError
from tardif_udfs.parsing.periods import find_label
from tardif_udfs.reading.triangle.layout import Layout
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import (
    ReadTriangle,
    read_layout,
    read_layouts,
    refuse_increments,
)
from tardif_udfs.reading.triangle.title import check_month

#: Below this, reading each segment in turn is quick enough.
_MANY_ROWS = 100


@dataclass(frozen=True, eq=False)
class Stack:
    reads: dict[Label, ReadTriangle | TardifError]
    #: By segment.
    notes: dict[Label, list[Note]] = field(default_factory=dict)
    #: The amounts of all the segments, where they share their origins and their observed cells.
    pile: Floats | None = None


def read_stack(
    grid: Grid, options: ReadingOptions, notes: list[Note], own: Mapping[Label, ReadingOptions]
) -> Stack:
    """`own` holds the options of some segments. An origin with no amount is refused."""
    if not own and (tidy := _read_tidy_stack(grid, options)):
        return tidy
    layouts = read_layouts(grid, options, notes)
    stack = Stack({})
    for segment, layout in layouts.items():
        place = find_label(list(own), segment)
        chosen = options if place is None else list(own.values())[place]
        try:
            read = _read_whole(grid, layout, chosen, stack.notes.setdefault(segment, []))
            stack.reads[segment] = replace(read, segment=segment, alone=len(layouts) == 1)
        except (TardifError, PassedOnError) as error:
            stack.reads[segment] = InputError(str(error))
    return stack


def _read_whole(
    grid: Grid, layout: Layout, options: ReadingOptions, notes: list[Note]
) -> ReadTriangle:
    read = read_layout(grid, layout, options, notes, options.declared_data)
    refuse_projections(notes)
    empty = [origin for origin in layout.origins or () if origin not in read.triangle.origins]
    if empty:
        raise InputError(
            f"origin {listed(empty)} has no amount. Fill in the new diagonal, enter 0, or remove "
            "its row."
        )
    return read


def _read_tidy_stack(grid: Grid, options: ReadingOptions) -> Stack | None:
    """The short cut for a large stack: the first segment says where the others' amounts stand."""
    piled = None if options.data == "incremental" else _piled(grid)
    if piled is None:
        return None
    names, pile = piled
    first = _read_first(grid, options, names[0], pile)
    if first is None:
        return None
    pile = pile[..., : len(first.triangle.ages)]
    pile.flags.writeable = False

    before, after = pile[..., :-1], pile[..., 1:]
    falls = ((after < 0.95 * before) & (before > 0)).sum(axis=(1, 2))
    may_be_projected = options.future != "blank" and first.triangle.latest_age[-1] > 0
    stack = Stack({}, {}, pile)
    for k, name in enumerate(names):
        triangle = replace(first.triangle, values=pile[k])
        try:
            if falls[k] and options.data is None:
                refuse_increments(triangle, "data", stack.notes.setdefault(name, []))
            if may_be_projected:
                refuse_projections(check_projections(triangle))
            alone = len(names) == 1
            stack.reads[name] = replace(first, triangle=triangle, segment=name, alone=alone)
        except InputError as error:
            stack.reads[name] = error.with_traceback(None)
    return stack


def _piled(grid: Grid) -> tuple[list[str], Floats] | None:
    """The segments and their cells, if each is a block of plain numbers with the same origins."""
    body = grid.rows[1:]
    if len(body) < _MANY_ROWS or grid.width < 4:
        return None
    cells = list(chain.from_iterable(body))
    segments, origins, *columns = (cells[c :: grid.width] for c in range(grid.width))
    blocks = [(name, len(list(rows))) for name, rows in groupby(segments)]
    height = blocks[0][1]
    names = [name for name, rows in blocks if isinstance(name, str) and rows == height]
    if len(set(names)) < len(blocks) or is_total(" ".join(names)):
        return None
    if origins != origins[:height] * len(names):
        return None
    if not set(map(type, chain.from_iterable(columns))) <= {float, type(None)}:
        return None
    by_column = np.fromiter(chain.from_iterable(columns), np.float64).reshape(len(columns), -1)
    return names, by_column.T.reshape(len(names), height, -1)


def _read_first(
    grid: Grid, options: ReadingOptions, name: str, pile: Floats
) -> ReadTriangle | None:
    """The first segment, if it is a regular triangle as it stands, and all have its blanks."""
    rows = grid.rows[: pile.shape[1] + 1]
    head = Grid(rows, (len(rows), grid.width))
    try:
        ((segment, layout),) = read_layouts(head, options, []).items()
        first = _read_whole(head, layout, options.replace(data="cumulative"), [])
    except ValueError:
        return None
    triangle = first.triangle
    width = len(triangle.ages)
    blank = np.isnan(pile)
    if layout.form != "wide" or segment != name or first.newest_first:
        return None
    if kind_in(layout.title) is not Says.NOTHING or check_month(triangle, layout.title):
        return None
    is_regular = np.array_equal(triangle.observed, triangle.calendar <= triangle.valuation)
    is_as_given = np.array_equal(triangle.values, pile[0, :, :width], equal_nan=True)
    all_alike = (blank == blank[0]).all() and blank[..., width:].all()
    return first if is_regular and triangle.future.any() and is_as_given and all_alike else None
