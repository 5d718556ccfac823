"""The ranges that go beside a triangle: an exposure, a prior, counts or case reserves."""

from dataclasses import replace
from functools import cached_property

from tardif.errors import InputError
from tardif.notes import Label
from tardif.numerics.arrays import Floats
from tardif.reserving.forecast.incurred import refuse_other_ages, refuse_under_paid, under_paid
from tardif.triangles.triangle import DATA_KINDS, Triangle, as_triangle
from tardif_udfs.common.economics.recoveries import RecoveriesDataOption
from tardif_udfs.core.declare import Argument, Call
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.reading.triangle.by_origin import is_list, read_amounts, read_prior, segments_in
from tardif_udfs.reading.triangle.layout import Layout
from tardif_udfs.reading.triangle.options import BALANCES, ReadingOptions, declared_by
from tardif_udfs.reading.triangle.read import ReadTriangle, own_segment, read_layouts
from tardif_udfs.reading.triangle.second_triangle import read_second

EXPOSURE = Argument(
    "exposure",
    "triangle",
    "Premiums or another exposure, one for each origin; or a triangle of claim counts, which is "
    "developed to ultimate.",
)
PRIOR = Argument("prior", "range", "The ultimate expected beforehand, one for each origin.")
COUNTS = Argument("counts", "triangle", "The triangle of the number of claims paid.")
CASE_RESERVES = Argument(
    "case_reserves", "triangle", "The triangle of case reserves outstanding at each period's end."
)


class CountsDataOption(Options):
    counts_data = Option.optional_choice(DATA_KINDS, "As `data`, for a triangle of counts.").needs(
        "exposure", "counts"
    )


class IncurredDataOption(Options):
    incurred_data = Option.optional_choice(
        (*DATA_KINDS, "case_reserves"),
        "As `data`, for `incurred`; or it holds the case reserves, and the payments are added.",
    )


#: By second triangle: the option that says whether it holds increments. The others are balances.
_DECLARED_BY = {
    "exposure": CountsDataOption.counts_data,
    "counts": CountsDataOption.counts_data,
    "closed_counts": CountsDataOption.counts_data,
    "paid": ReadingOptions.data,
    "incurred": IncurredDataOption.incurred_data,
    "recoveries": RecoveriesDataOption.recoveries_data,
}


class Beside:
    """An argument that goes with the triangle. It is laid out once, whatever the segments."""

    def __init__(self, call: Call, name: str, is_scaled: bool = False) -> None:
        """`is_scaled` says that a loss ratio multiplies the prior, which may then be premiums."""
        self.call, self.name, self.is_scaled = call, name, is_scaled

    @cached_property
    def _layouts(self) -> dict[Label, Layout]:
        return read_layouts(
            self.call.arguments[self.name],
            self.call.options(ReadingOptions),
            self.call.notes,
            is_second=True,
        )

    def given(self, read: ReadTriangle) -> Floats | Triangle | None:
        """None if it is blank, or lacks the segment."""
        call = self.call
        with call.reading(self.name) as grid:
            if is_unfilled(grid):
                return None
            if self.name == "prior" and not self.is_scaled:
                return read_prior(grid, read, call.options(ReadingOptions).decimal, call.notes)
            if self.name == "prior" or (self.name == "exposure" and is_list(grid)):
                return read_amounts(grid, read, call.options(ReadingOptions).decimal, call.notes)
            option = _DECLARED_BY.get(self.name)
            declared = declared_by(option, call.options) if option else BALANCES
            options = call.options(ReadingOptions)
            return read_second(grid, self._layouts, read, options, declared, call.notes)

    def segments(self) -> list[Label]:
        """Those that it names. A range with no segment column has one, with no name."""
        with self.call.reading(self.name) as grid:
            if is_unfilled(grid):
                return []
            is_by_origin = self.name in ("prior", "exposure") and is_list(grid)
            return segments_in(grid) if is_by_origin else list(self._layouts)

    def ages(self, read: ReadTriangle) -> list[Label] | None:
        """Its own headings, which `given` replaces with the triangle's."""
        segment = own_segment(list(self._layouts), read)
        return None if segment is None else self._layouts[segment].ages

    def triangle(self, read: ReadTriangle) -> Triangle:
        """For an argument that takes nothing else."""
        return as_triangle(self.needed(read))

    def needed(self, read: ReadTriangle) -> Floats | Triangle:
        if (given := self.given(read)) is None:
            which = f" for the segment {read.segment}" if read.segment != "" else ""
            raise InputError(f"{self.name}: it holds no data{which}. Fill it in.")
        return given


def incurred_of(beside: Beside, read: ReadTriangle) -> Triangle | None:
    """With data=cumulative, amounts that fall but stay above the payments are cumulative too."""
    call = beside.call
    kind, paid = call.options(IncurredDataOption).incurred_data, read.triangle
    try:
        given = beside.given(read)
    except InputError:
        if kind or read.incremental:
            raise
        declared = replace(call, options=call.options.replace(incurred_data="cumulative"))
        given = Beside(declared, "incurred").triangle(read)
        refuse_under_paid(paid, given.values)
        is_said = call.options(ReadingOptions).data == "cumulative"
        if not is_said or under_paid(paid, given.values).any():
            raise
    if given is None:
        return None
    refuse_other_ages(read.layout.ages or (), beside.ages(read) or ())
    incurred = as_triangle(given)
    if kind == "case_reserves":
        return incurred.with_values(incurred.values + paid.values)
    return incurred
