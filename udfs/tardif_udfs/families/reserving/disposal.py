"""DISPOSAL_: the claims still to close, each at the cost of the age when it does."""

from tardif.notes import Label
from tardif.numerics.arrays import Floats
from tardif.reserving.disposal import disposal
from tardif.reserving.projection import Projection
from tardif_udfs.common import examples
from tardif_udfs.common.reserving import claim_counts as shared
from tardif_udfs.common.reserving.beside import Beside
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, RatioOptions, selection_of
from tardif_udfs.common.reserving.methods import SeverityTrendOption
from tardif_udfs.common.reserving.point import grid_table, point_method
from tardif_udfs.common.tables import columns
from tardif_udfs.common.triangles.triangles import triangle_of
from tardif_udfs.core.declare import Argument, Call, Rows, Table, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.parsing.periods import require_label
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.overrides import read_some_ages
from tardif_udfs.reading.triangle.read import ReadTriangle

_RATES = Argument(
    "rates",
    "range",
    "Your own disposal rates: the share of the ultimate count that is closed, one for each age or "
    "beside the labels of some.",
    optional=True,
)


class _PoolOption(Options):
    pool_from = Option.label(
        "From this age on, the claims share one severity. By default, the last three ages do."
    )


def _pool_from(call: Call, read: ReadTriangle) -> Label | None:
    written, ages = call.options(_PoolOption).pool_from, read.triangle.ages
    with naming("options"):
        return None if written is None else ages[require_label(ages, written, "age")]


def _own_rates(call: Call, read: ReadTriangle) -> Floats | None:
    with call.reading("rates") as grid:
        if is_unfilled(grid):
            return None
        return read_some_ages(grid, read, call.options(ReadingOptions).decimal, call.notes)


def _project(call: Call) -> Projection:
    read = triangle_of(call)
    return disposal(
        read.triangle,
        Beside(call, "counts").triangle(read),
        Beside(call, "closed_counts").triangle(read),
        shared.severity_trend_of(call),
        selection_of(call, read),
        pool_from=_pool_from(call, read),
        rates=_own_rates(call, read),
        ultimate_counts=shared.own_figures(call, "ultimate_counts", read),
        count_selection=call.options(shared.CountsOptions).count_selection,
        legal=shared.legal_factors(call, read),
    )


def _by_age(projection: Projection, call: Call) -> Rows:
    found = projection.parameters
    return columns(projection.triangle.ages, found["disposal_rates"], found["severities"])


PAGE = "Counts and case reserves"
FUNCTIONS = point_method(
    "DISPOSAL",
    "disposal rates",
    _project,
    (shared.PAID, shared.REPORTED_COUNTS, shared.CLOSED_COUNTS),
    (examples.PAID, examples.REPORTED_COUNTS, examples.CLOSED_COUNTS),
    formula="the claims still to close, each at the cost of the age when it does.",
    details=(
        "It needs `severity_trend`. The averages apply to the disposal rates and to the "
        "severities. Claims that are open at the last age close after it, with no date. "
        "Reproduces the general liability example of Friedland, chapter 11."
    ),
    tables=(
        Table(
            "parameters",
            "By age. The severity is at the newest origin's level.",
            ("age", "disposal_rate", "severity"),
            _by_age,
        ),
        shared.by_origin_table(
            "counts",
            "By origin, all its claims and those that close after the last age.",
            "ultimate_counts",
            "closed_later",
        ),
        grid_table(
            "closed_counts",
            "Closed claims, observed then projected.",
            lambda p: p.parameters["closed_counts"],
        ),
    ),
    options=options_of(
        SeverityTrendOption,
        _PoolOption,
        RatioOptions,
        shared.CountsOptions,
        shared.BothCountsDataOption,
    ),
    ranges=(EXCLUDE, _RATES, shared.ULTIMATE_COUNTS, shared.LEGAL),
    example_options="severity_trend=3%",
)
