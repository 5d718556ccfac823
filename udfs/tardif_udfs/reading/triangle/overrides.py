"""A range of the user's own figures for some origins, or for some ages. A blank keeps ours."""

from collections.abc import Sequence

import numpy as np

from tardif.errors import InputError
from tardif.notes import Label, Note
from tardif.numerics.arrays import Floats
from tardif_udfs.core.cells import Cell, Grid, position
from tardif_udfs.parsing.kinds import is_gap, is_number, is_text
from tardif_udfs.parsing.numbers import read_numbers
from tardif_udfs.parsing.periods import find_label, require_label
from tardif_udfs.reading.triangle.by_origin import Spot, read_amounts, spots_by_origin
from tardif_udfs.reading.triangle.read import ReadTriangle


def read_some_origins(
    grid: Grid, read: ReadTriangle, decimal: str | None, notes: list[Note]
) -> Floats | None:
    """One for each origin, NaN where it has none. None if a stack lacks the triangle's segment."""
    origins = read.triangle.origins
    whole_notes: list[Note] = []
    try:
        whole = read_amounts(grid, read, decimal, whole_notes)
    except InputError:
        if len(_places_in_line(grid)) >= len(origins) and not any(map(is_gap, _line(grid))):
            raise
    else:
        notes += whole_notes
        return whole
    if _is_stack(grid, origins):
        spots = spots_by_origin(grid, read, notes, numeric=False)
    else:
        spots = _spots(grid, origins, "origin", read.newest_first)
    return None if spots is None else _numbers(grid, spots, len(origins), decimal, notes)


def read_some_ages(
    grid: Grid, read: ReadTriangle, decimal: str | None, notes: list[Note]
) -> Floats:
    """One for each age, NaN where it has none."""
    ages = read.triangle.ages
    return _numbers(grid, _spots(grid, ages, "age"), len(ages), decimal, notes)


def _numbers(
    grid: Grid, spots: dict[int, Spot], count: int, decimal: str | None, notes: list[Note]
) -> Floats:
    cells = [grid.at(*spots[k]) if k in spots else None for k in range(count)]
    cells = [None if is_gap(cell) else cell for cell in cells]
    return np.array(read_numbers(cells, lambda k: position(*spots[k]), notes, decimal))


def _is_stack(grid: Grid, origins: Sequence[Label]) -> bool:
    """Segment, origin, figure."""
    last = grid.rows[-1]
    return len(last) == 3 and is_text(last[0]) and _is_among(origins, grid, (len(grid.rows) - 1, 1))


def _is_among(labels: Sequence[Label], grid: Grid, spot: Spot) -> bool:
    return grid.at(*spot) is not None and find_label(labels, grid.at(*spot)) is not None


def _places_in_line(grid: Grid) -> list[Spot]:
    """Of a single row or column, its cells after any heading. A long blank end is cut short."""
    height, width = grid.shape
    if min(height, width) > 1:
        return []
    length = min(max(height, width), len(grid.flat) + 1000)
    places = [(k, 0) if width == 1 else (0, k) for k in range(length)]
    has_heading = is_text(grid.at(0, 0)) and not is_number(grid.at(0, 0))
    return places[1:] if has_heading else places


def _line(grid: Grid) -> list[Cell]:
    return [grid.at(*spot) for spot in _places_in_line(grid)]


def _spots(
    grid: Grid, labels: Sequence[Label], what: str, newest_first: bool = False
) -> dict[int, Spot]:
    """By position in a bare line, which has a cell for each label; else beside the labels."""
    line = _places_in_line(grid)
    is_one_pair = grid.shape in ((1, 2), (2, 1)) and _is_among(labels, grid, (0, 0))
    if len(line) == len(labels) and not is_one_pair:
        return dict(enumerate(line[::-1] if newest_first else line))
    pairs = _pairs(grid, labels) if is_one_pair or not line else []
    if not pairs:
        raise InputError(
            f"it takes one cell for each of the {len(labels)} {what}s, in a row or a column. To "
            f"give only some, put their {what}s beside them, in two rows or two columns."
        )
    spots: dict[int, Spot] = {}
    for label, figure in pairs:
        if not is_gap(grid.at(*figure)):
            place = require_label(labels, grid.at(*label), what)
            if spots.setdefault(place, figure) != figure:
                raise InputError(f"{what} {labels[place]} appears twice. Keep one entry.")
    return spots


def _pairs(grid: Grid, labels: Sequence[Label]) -> list[tuple[Spot, Spot]]:
    """Each label and its figure, down or across, without the headings. Empty if it is neither."""
    rows = grid.filled_rows()
    columns = grid.filled_columns(rows)
    ways = []
    if len(columns) == 2 or (len(columns) == 1 and columns[0] + 1 < grid.shape[1]):
        second = max(columns[-1], columns[0] + 1)
        ways.append([((row, columns[0]), (row, second)) for row in rows])
    if len(rows) == 2 or (len(rows) == 1 and rows[0] + 1 < grid.shape[0]):
        second = max(rows[-1], rows[0] + 1)
        ways.append([((rows[0], column), (second, column)) for column in columns])

    def known(way: list[tuple[Spot, Spot]]) -> int:
        return sum(_is_among(labels, grid, label) for label, _ in way)

    pairs = max(ways, key=known, default=[])
    for k, (label, figure) in enumerate(pairs):
        if _is_among(labels, grid, label) or is_number(grid.at(*figure)):
            return pairs[k:]
        if is_number(grid.at(*label)):
            break
    return []
