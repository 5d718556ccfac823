"""The arguments and options that the methods on claim counts share."""

from dataclasses import replace

import numpy as np

from tardif.errors import InputError
from tardif.notes import warning
from tardif.numerics.arrays import Floats
from tardif.reserving.factors import Selection
from tardif.reserving.projection import Projection
from tardif.triangles.triangle import DATA_KINDS, Triangle
from tardif_udfs.common.reserving.beside import Beside, IncurredDataOption
from tardif_udfs.common.reserving.methods import SeverityTrendOption
from tardif_udfs.common.tables import columns, factor_rows
from tardif_udfs.common.triangles.triangles import TRIANGLE
from tardif_udfs.core.declare import Argument, Call, Rows, Table
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.reading.triangle.by_origin import read_amounts
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.overrides import read_some_origins
from tardif_udfs.reading.triangle.read import ReadTriangle

PAID = replace(TRIANGLE, help="The payments, by origin and age.")
REPORTED_COUNTS = Argument("counts", "triangle", "The triangle of the number of claims reported.")
CLOSED_COUNTS = Argument(
    "closed_counts", "triangle", "The triangle of the number of claims closed."
)
INCURRED = Argument("incurred", "triangle", "The triangle of payments plus case reserves.", True)
ULTIMATE_COUNTS = Argument(
    "ultimate_counts",
    "range",
    "Your own ultimate number of claims, for each origin or beside the labels of some. The others "
    "keep the chain ladder on `counts`.",
    optional=True,
)
LEGAL = Argument(
    "legal",
    "range",
    "Factors that bring an origin's claims to today's law, for each origin or beside the labels "
    "of some. The others take 1.",
    optional=True,
)


class CountsOptions(Options):
    count_last = Option.integer(
        "The chain ladder on `counts` uses only the latest ratios of each column.", low=1
    )

    @property
    def count_selection(self) -> Selection:
        return Selection(last=self.count_last)


class BothCountsDataOption(Options):
    counts_data = Option.optional_choice(DATA_KINDS, "As `data`, for the triangles of counts.")


class OpenCountsDataOption(Options):
    counts_data = Option.optional_choice(
        (*DATA_KINDS, "open"),
        "As `data`, for the triangles of counts; or `counts` holds the claims still open.",
    )


class CaseDataOption(Options):
    incurred_data = IncurredDataOption.incurred_data.needs("incurred")


def optional_triangle(call: Call, name: str, read: ReadTriangle) -> Triangle | None:
    """None if the argument is blank. A stack must hold the triangle's segment."""
    with call.reading(name) as grid:
        if is_unfilled(grid):
            return None
    return Beside(call, name).triangle(read)


def case_reserves_of(call: Call, read: ReadTriangle) -> Floats | None:
    """From the argument `incurred`, if it is given."""
    given = optional_triangle(call, "incurred", read)
    if given is None:
        return None
    if call.options(CaseDataOption).incurred_data == "case_reserves":
        return given.values
    if given.latest.sum() < read.triangle.latest.sum():
        message = (
            "paid exceeds incurred. Incurred is paid plus case reserves; if it holds the case "
            "reserves alone, add incurred_data=case_reserves."
        )
        call.notes.append(warning("paid_above_incurred", message).within("incurred"))
    return given.values - read.triangle.values


def amounts_of(call: Call, name: str, read: ReadTriangle) -> Floats | None:
    """One for each origin. None if the argument is blank."""
    with call.reading(name) as grid:
        if is_unfilled(grid):
            return None
        amounts = read_amounts(grid, read, call.options(ReadingOptions).decimal, call.notes)
        if amounts is None:
            raise InputError(f"it holds no data for the segment {read.segment}. Fill it in.")
        return amounts


def own_figures(call: Call, name: str, read: ReadTriangle) -> Floats | None:
    """The user's figures for some origins, with NaN for the others."""
    with call.reading(name) as grid:
        if is_unfilled(grid):
            return None
        return read_some_origins(grid, read, call.options(ReadingOptions).decimal, call.notes)


def legal_factors(call: Call, read: ReadTriangle) -> Floats | None:
    given = own_figures(call, "legal", read)
    return None if given is None else np.where(np.isnan(given), 1.0, given)


def severity_trend_of(call: Call) -> float:
    trend = call.options(SeverityTrendOption).severity_trend
    if trend is None:
        raise InputError(
            "options: give the yearly growth of the average claim, as in severity_trend=5%."
        )
    return trend


def warn_if_given(call: Call, name: str, reason: str) -> None:
    """For a range that this call has no use for."""
    with call.reading(name) as grid:
        if not is_unfilled(grid):
            call.notes.append(warning("range_not_used", f"it has no effect: {reason}."))


def by_origin_table(name: str, help: str, *parameters: str) -> Table[Projection]:
    """A parameter that the projection lacks is left blank."""

    def rows(projection: Projection, call: Call) -> Rows:
        origins = projection.triangle.origins
        blank = np.full(len(origins), np.nan)
        return columns(origins, *(projection.parameters.get(key, blank) for key in parameters))

    return Table(name, help, ("origin", *parameters), rows)


def factors_table(help: str) -> Table[Projection]:
    def rows(projection: Projection, call: Call) -> Rows:
        return factor_rows(projection)

    names = ("age", "to_age", "factor", "to_ultimate", "developed", "estimated")
    return Table("factors", help, names, rows)
