"""The amounts of a triangle's cells: their numbers, their holes, and where the future starts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tardif.errors import InputError, listed
from tardif.notes import Label, Note, Place, info
from tardif.numerics.arrays import Bools, Floats, Ints
from tardif.triangles.future import past_cells
from tardif.triangles.worked_out import side_column
from tardif_udfs.core.cells import Cell, CellError, Grid, PassedOnError
from tardif_udfs.parsing.kinds import is_gap
from tardif_udfs.parsing.numbers import read_numbers
from tardif_udfs.reading.triangle.layout import Layout, cell_at, position_of


@dataclass(frozen=True, eq=False)
class LabelledCells:
    """A range's cells by origin and age. It names them in messages."""

    grid: Grid
    #: As `Layout.index`.
    index: Ints
    origins: Sequence[Label]
    ages: Sequence[Label]

    def place(self, i: int, j: int) -> str:
        name = f"origin {self.origins[i]} age {self.ages[j]}"
        if self.index[i, j] < 0:  # a long table has no row for it
            return name
        return f"{name} ({position_of(self.grid, self.index[i, j])})"

    def places(self, mask: Bools) -> str:
        return listed(self.place(i, j) for i, j in np.argwhere(mask))

    def past_amounts(
        self,
        values: Floats,
        ranks: Ints,
        incremental: bool,
        future: str | None,
        holes: str | None,
        notes: list[Note],
    ) -> Floats:
        """`values`, with NaN in the future cells. `future` and `holes` are those options."""
        if future != "blank" and (column := side_column(values, ranks)) is not None:
            raise InputError(
                f"the column of {self.place(0, column)} stands apart from the triangle, as "
                "ultimates or totals do, so it is not an age. Leave it out of the range, with any "
                "column after it."
            )
        past = past_cells(values, ranks, incremental, future, notes)
        stray = ~past & (np.abs(values) > 0)
        if future is None and stray.any():
            raise InputError(
                f"{self.places(stray)} lies past the diagonal on which the other origins end. "
                + _mend_for_strays(values, past)
            )
        values = np.where(past, values, np.nan)
        empty = past & np.isnan(values)
        if not empty.any():
            return values

        dashes = self._dashes(empty)
        if holes == "zero":
            message = f"Read as zero: the empty cell at {self.places(empty)}."
            notes.append(info("holes_as_zero", message, self._where(empty)))
            return np.where(empty, 0.0, values)
        if holes is None and dashes.any():
            raise InputError(
                f"the dash at {self.places(dashes)} is before the latest diagonal, where it can "
                "mean zero or unknown. Add holes=zero or holes=skip."
            )
        in_started_rows = empty & ~np.isnan(values).all(axis=1, keepdims=True)
        if incremental and in_started_rows.any():
            raise InputError(
                f"the increment at {self.places(in_started_rows)} is blank, so the totals after it "
                "are unknown. Enter it, or add holes=zero if nothing moved."
            )
        return values

    def _dashes(self, empty: Bools) -> Bools:
        """Which of these past cells hold a dash. An error in one of them is passed on."""
        dashes = np.zeros_like(empty)
        for i, j in np.argwhere(empty):
            cell = cell_at(self.grid, self.index[i, j])
            if isinstance(cell, CellError):
                raise PassedOnError(cell, self.place(i, j))
            dashes[i, j] = cell is not None
        return dashes

    def _where(self, mask: Bools) -> Place:
        rows, columns = (places.tolist() for places in np.nonzero(mask))
        origins = tuple(self.origins[i] for i in rows)
        return Place(origins=origins, ages=tuple(self.ages[j] for j in columns))


def _mend_for_strays(values: Floats, past: Bools) -> str:
    """With future=blank, zeros in the future and an ultimate after a gap would count as amounts."""
    observed = ~np.isnan(values)
    after_a_gap = ~past[:, 1:] & observed[:, 1:] & ~observed[:, :-1]
    if after_a_gap.any() or (~past & observed).sum() > 1:
        return "Clear the future cells, and leave out any total, ultimate or projection."
    return "Clear it if it is a projection, or add future=blank if it was observed."


def read_amounts_of(grid: Grid, layout: Layout, decimal: str | None, notes: list[Note]) -> Floats:
    """The number of each cell of the layout, and NaN where there is none."""
    height, width = layout.index.shape
    flat = grid.flat
    cells = [flat[place] if place >= 0 else None for place in layout.index.ravel().tolist()]
    numbers: Sequence[Cell] = cells
    if not set(map(type, cells)) <= {float, type(None)}:
        origins = layout.origins or range(1, height + 1)
        table = LabelledCells(grid, layout.index, origins, layout.ages or range(1, width + 1))
        cells = [None if is_gap(cell) else cell for cell in cells]
        numbers = read_numbers(cells, lambda k: table.place(*divmod(k, width)), notes, decimal)
    values = np.fromiter(numbers, np.float64).reshape(height, width)
    if np.isnan(values).all():
        raise InputError("it holds no amounts. Select the triangle's cells.")
    return values
