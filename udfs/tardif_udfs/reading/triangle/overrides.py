"""A range of the user's own figures for some origins, or for some ages. A blank keeps ours."""

import numpy as np

from tardif.errors import InputError
from tardif.notes import Note
from tardif.numerics.arrays import Floats
from tardif_udfs.core.cells import CellError, Grid, PassedOnError, position
from tardif_udfs.parsing.kinds import is_gap
from tardif_udfs.parsing.numbers import read_numbers
from tardif_udfs.reading.triangle.by_origin import Spot, read_amounts, spots_by_origin
from tardif_udfs.reading.triangle.factors import read_factors
from tardif_udfs.reading.triangle.read import ReadTriangle


def read_some_origins(
    grid: Grid, read: ReadTriangle, decimal: str | None, notes: list[Note]
) -> Floats | None:
    """One for each origin, NaN where it has none. None if a stack lacks the triangle's segment."""
    count = len(read.triangle.origins)
    whole_notes: list[Note] = []
    try:
        whole = read_amounts(grid, read, decimal, whole_notes)
    except InputError:
        if grid.shape[1] not in (2, 3) and grid.shape not in ((count, 1), (1, count)):
            raise
    else:
        notes += whole_notes
        return whole
    spots = _spots(grid, read, notes)
    if spots is None:
        return None
    cells = [grid.at(*spots[i]) if i in spots else None for i in range(count)]
    for i, cell in enumerate(cells):
        if isinstance(cell, CellError):
            raise PassedOnError(cell, position(*spots[i]))
    cells = [None if is_gap(cell) else cell for cell in cells]
    numbers = np.array(read_numbers(cells, lambda i: position(*spots[i]), notes, decimal))
    if np.isnan(numbers).all() and not any(map(is_gap, grid.flat)):
        raise InputError("it takes origins in one column, and your figures in the next.")
    return numbers


def _spots(grid: Grid, read: ReadTriangle, notes: list[Note]) -> dict[int, Spot] | None:
    """By position in a bare line as long as the origins, and else by label."""
    count = len(read.triangle.origins)
    places = range(count)[::-1] if read.newest_first else range(count)
    if grid.shape == (count, 1):
        return {i: (k, 0) for i, k in enumerate(places)}
    if grid.shape == (1, count) and count > 3:
        return {i: (0, k) for i, k in enumerate(places)}
    return spots_by_origin(grid, read, notes, numeric=False)


def read_some_ages(grid: Grid, read: ReadTriangle, notes: list[Note]) -> Floats:
    """One for each age, NaN where it has none."""
    ages = read.triangle.ages
    try:
        return read_factors(grid, read, len(ages), notes)
    except InputError:
        raise InputError(
            f"it takes a number for each of the {len(ages)} ages from {ages[0]} to {ages[-1]}, in "
            "a row or a column. To give only some, put their ages beside them."
        ) from None
