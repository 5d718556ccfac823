"""The development triangle."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, listed, require_choice
from tardif.frames import Columns, Result
from tardif.notes import Label, Note, Place, warning
from tardif.numerics.arrays import Bools, Floats, Ints, frozen, last_true, ratio
from tardif.triangles.checks import (
    CHECK_THE_FALL,
    count_falls,
    large_falls,
    looks_cumulative,
    shape_notes,
)
from tardif.triangles.diagonal import find_diagonal
from tardif.triangles.labels import names_underwriting
from tardif.triangles.periods import Period, positions, read_periods
from tardif.triangles.tables import (
    Cells,
    exact_cells,
    is_frame,
    long_cells,
    wide_cells,
    with_origins_as_index,
)
from tardif.triangles.tidying import REORDERED, refuse_empty_origins, tidied
from tardif.triangles.titles import Says, kind_in
from tardif.triangles.worked_out import check_projections, refuse_projections

DATA_KINDS = ("cumulative", "incremental")


@dataclass(frozen=True, eq=False, repr=False)
class Triangle(Result):
    """Cumulative amounts by origin (rows, oldest first) and age. NaN is unobserved, 0 a value.

    Build one with `from_cumulative`, `from_incremental` or `from_long`.
    """

    values: Floats
    origins: tuple[Label, ...]
    ages: tuple[Label, ...]
    #: Each origin's distance from the oldest, in origin periods; it skips a missing origin.
    positions: Ints
    #: Ages per origin period: 1 in a square triangle, 4 for annual origins with quarterly ages.
    step: int
    #: What was seen while a table was read. Every result on this triangle passes them on.
    notes: tuple[Note, ...] = ()
    #: Whether an origin is meant to be reserved whole before its period ends: see `part_origin`.
    whole_origins: bool = False

    @classmethod
    def from_cumulative(
        cls,
        values: ArrayLike,
        origins: Sequence[Label] | None = None,
        ages: Sequence[Label] | None = None,
        *,
        future: str | None = None,
    ) -> Self:
        """From a 2-D array, or from a DataFrame, whose index and columns give the labels.

        Origins are put oldest first, totals and a prior row are left out, calendar columns are
        shifted to ages, and zeros after the latest diagonal are future cells. With
        `future="blank"` every number is an observed amount. With `future="repeated"` the future
        cells repeat the latest amount.
        """
        cells, ranks = tidied(wide_cells(values, origins, ages), False, future)
        return cls._of(cells, ranks)._headed(_index_name(values))._described(future)

    @classmethod
    def from_incremental(
        cls,
        values: ArrayLike,
        origins: Sequence[Label] | None = None,
        ages: Sequence[Label] | None = None,
        *,
        future: str | None = None,
    ) -> Self:
        """From the amounts of each period. A hole is refused: it hides every later total."""
        cells, ranks = tidied(wide_cells(values, origins, ages), True, future)
        triangle = cls._of(cells, ranks)._headed(_index_name(values))
        return triangle._added_up()._described(future)

    @classmethod
    def from_long(
        cls,
        frame: Any,
        origin: Hashable = "origin",
        age: Hashable = "age",
        amount: Hashable = "amount",
        *,
        data: str | None = None,
        future: str | None = None,
    ) -> Self:
        """From a DataFrame with one row for each cell, and the names of three of its columns.

        The column `age` holds whole numbers or valuation periods. `data` is "cumulative" or
        "incremental". Without it the amounts are cumulative, unless they plainly look
        incremental, which is refused. An increment that has no row is zero.
        """
        if data is not None:
            require_choice("data", data, DATA_KINDS)
        incremental = data == "incremental"
        given = long_cells(frame, origin, age, amount)
        cells, ranks = tidied(given, incremental, future, absent_is_zero=incremental)
        triangle = cls._of(cells, ranks).in_own_order()
        if incremental:
            triangle = triangle._added_up()
        elif data is None:
            mend = 'Pass data="incremental" if they are increments, or else data="cumulative".'
            triangle = triangle._checked_for_increments(mend)._checked_for_name(amount, mend)
        return triangle._headed(origin)._described(future)

    @classmethod
    def _of(cls, cells: Cells, ranks: Ints) -> Self:
        ends = last_true(~np.isnan(cells.values))
        step = find_diagonal(ends, ranks, len(cells.ages)).step
        origins, ages = tuple(cells.origins), tuple(cells.ages)
        return cls(frozen(cells.values), origins, ages, ranks, step, tuple(cells.notes))

    def _described(self, future: str | None) -> Self:
        projections = [] if future == "blank" else check_projections(self)
        return self.with_notes([*shape_notes(self), *projections])

    def _headed(self, heading: object) -> Self:
        return replace(self, whole_origins=True) if names_underwriting(heading) else self

    def _added_up(self) -> Self:
        notes = []
        if looks_cumulative(self):
            message = "The amounts look cumulative, but they are added up as increments."
            notes.append(warning("looks_cumulative", message))
        return self.cumulated().with_notes(notes)

    def _checked_for_increments(self, mend: str, refuse: bool = True) -> Self:
        falls = count_falls(self)
        if falls.look_incremental and refuse:
            raise InputError(f"The triangle looks incremental: {falls.evidence}. {mend}")
        if falls.look_incremental or falls.large:
            seen = falls.evidence if falls.look_incremental else large_falls(self)
            if falls.are_few and not falls.look_incremental:
                mend = f"{CHECK_THE_FALL}."
            return self.with_notes([warning("may_be_incremental", f"{seen}. {mend}")])
        return self

    def _checked_for_name(self, name: object, mend: str) -> Self:
        """`name` is that of the amounts, which may say that they are increments."""
        says = kind_in(str(name))
        if says is Says.NOTHING:
            return self
        doubt = f"The name {name!r} speaks of increments. {mend}"
        if says is Says.INCREMENTS or count_falls(self).small:
            raise InputError(doubt)
        return self.with_notes([warning("may_be_incremental", doubt)])

    def cumulated(self) -> Self:
        """This triangle, its cells taken as increments and added up along each origin."""
        if self.holes.any():
            raise InputError(
                f"The increment at {self.places(self.holes)} is missing, so the totals after it "
                "are unknown. Enter 0 if nothing moved."
            )
        totals = np.cumsum(self.values, axis=1)
        # Increments that cancel leave a rounding residue, which would pass for a tiny amount.
        totals[np.abs(totals) < 1e-14 * np.cumsum(np.abs(self.values), axis=1)] = 0.0
        return self.with_values(totals)

    def with_values(self, values: ArrayLike) -> Self:
        return replace(self, values=frozen(values))

    def with_notes(self, notes: Sequence[Note]) -> Self:
        """The same triangle, with these notes after its own."""
        return replace(self, notes=(*self.notes, *notes)) if notes else self

    def in_own_order(self) -> Self:
        """The same triangle, for data that has already been put in the order of its origins."""
        return replace(self, notes=tuple(note for note in self.notes if note.code != REORDERED))

    def _columns(self) -> Columns:
        return {"origin": self.origins, **dict(zip(self.ages, self.values.T, strict=True))}

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins), len(self.ages)

    @cached_property
    def observed(self) -> Bools:
        return ~np.isnan(self.values)

    @cached_property
    def latest_age(self) -> Ints:
        """The column of each origin's latest amount."""
        return last_true(self.observed)

    @cached_property
    def latest(self) -> Floats:
        return frozen(self.values[np.arange(len(self.origins)), self.latest_age])

    @cached_property
    def future(self) -> Bools:
        """The cells after each origin's latest amount."""
        return np.arange(len(self.ages)) > self.latest_age[:, None]

    @property
    def holes(self) -> Bools:
        return ~self.observed & ~self.future

    @cached_property
    def calendar(self) -> Ints:
        """Each cell's calendar period, from 0."""
        return self.step * self.positions[:, None] + np.arange(len(self.ages))

    @cached_property
    def valuation(self) -> int:
        """The calendar period of the latest diagonal."""
        return int(self.calendar[self.observed].max())

    @property
    def increments(self) -> Floats:
        return np.diff(self.values, axis=1, prepend=0.0)

    @cached_property
    def link_ratios(self) -> Floats:
        """C[i, j+1] / C[i, j]; NaN where either is unobserved or the link starts at zero."""
        return frozen(ratio(self.values[:, 1:], self.values[:, :-1]))

    def periods(self, calendar: Iterable[int]) -> list[Label]:
        """The names of calendar periods: 2014Q1 where the origins are dated, else their numbers."""
        dated = read_periods(self.origins)
        if not dated or dated[0].months % self.step:
            return [f"period {k + 1}" for k in calendar]
        months = dated[0].months // self.step
        return [Period(dated[0].start + k * months, months).label for k in calendar]

    def link(self, column: int) -> str:
        return f"age {self.ages[column]} to {self.ages[column + 1]}"

    def links(self, mask: Bools) -> str:
        """Name the links of a mask by link, for a message."""
        return listed(self.link(column) for column in np.flatnonzero(mask).tolist())

    def at_ages(self, mask: Bools) -> Place:
        """A note's place: the ages of a mask by age, or those at which its links start."""
        return Place(ages=tuple(self.ages[j] for j in np.flatnonzero(mask)))

    def places(self, mask: Bools) -> str:
        """Name the cells of `mask`, for a message."""
        return listed(f"origin {self.origins[i]} age {self.ages[j]}" for i, j in np.argwhere(mask))

    def where(self, mask: Bools) -> Place:
        """A note's place: the origins of a mask by row, or the cells of a mask by row and age."""
        rows, *columns = np.nonzero(mask)
        origins = tuple(self.origins[i] for i in rows)
        ages = tuple(self.ages[j] for j in columns[0]) if columns else ()
        return Place(origins=origins, ages=ages)

    def origins_where(self, mask: Bools) -> str:
        return listed(self.origins[i] for i in np.flatnonzero(mask))


TriangleLike = Triangle | ArrayLike


def _index_name(values: Any) -> object:
    """The heading of a DataFrame's origins."""
    return with_origins_as_index(values).index.name if is_frame(values) else None


def exact_triangle(
    values: ArrayLike, origins: Sequence[Label] | None = None, ages: Sequence[Label] | None = None
) -> Triangle:
    """The triangle of exactly these cumulative cells, for amounts that Tardif has worked out.

    Nothing is inferred: NaN is unobserved, and every number is an amount.
    """
    cells = exact_cells(values, origins, ages)
    refuse_empty_origins(cells.origins, ~np.isnan(cells.values))
    ranks = np.array(positions(cells.origins) or range(len(cells.origins)), dtype=np.int64)
    if (ranks[1:] <= ranks[:-1]).any():
        raise InputError("The origins must run from the oldest to the newest. Sort them.")
    return Triangle._of(cells, ranks)


def as_triangle(data: TriangleLike) -> Triangle:
    """`data` itself, or the cumulative triangle that an array or a DataFrame holds.

    Amounts that plainly look incremental or projected are refused in a DataFrame, as they are in
    a range. In a bare array they get a warning.
    """
    if isinstance(data, Triangle):
        return data
    mend = "Use Triangle.from_incremental if they are increments, or else Triangle.from_cumulative."
    triangle = Triangle.from_cumulative(data)
    if is_frame(data):
        refuse_projections(triangle.notes)
    return triangle._checked_for_increments(mend, refuse=is_frame(data))
