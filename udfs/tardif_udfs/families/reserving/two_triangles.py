"""AVGCOST_ and PCE_: the methods that take a second triangle."""

from tardif.reserving.average_cost import average_cost
from tardif.reserving.case_estimate import projected_case_estimate
from tardif.reserving.projection import Projection
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.beside import (
    CASE_RESERVES,
    COUNTS,
    Beside,
    CountsDataOption,
)
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, RatioOptions, selection_of
from tardif_udfs.common.reserving.methods import LastCaseOption
from tardif_udfs.common.reserving.point import grid_table, point_method
from tardif_udfs.common.tables import by_link
from tardif_udfs.common.triangles.triangles import TRIANGLE, triangle_of
from tardif_udfs.core.declare import Call, Table
from tardif_udfs.core.options import options_of


def _average_cost(call: Call) -> Projection:
    read = triangle_of(call)
    return average_cost(read.triangle, Beside(call, "counts").needed(read))


def _case_estimate(call: Call) -> Projection:
    read = triangle_of(call)
    return projected_case_estimate(
        read.triangle,
        Beside(call, "case_reserves").needed(read),
        selection_of(call, read),
        last_case=call.options(LastCaseOption).last_case,
    )


def _parameters(help: str, **names: str) -> Table[Projection]:
    return Table(
        "parameters",
        help,
        ("age", "to_age", *names),
        lambda p, call: by_link(p.triangle, *(p.parameters[name] for name in names.values())),
    )


PAGE = "Counts and case reserves"
FUNCTIONS = (
    *point_method(
        "AVGCOST",
        "average cost",
        _average_cost,
        (TRIANGLE, COUNTS),
        (examples.PAID, examples.PAID_COUNTS),
        formula="the number of claims times their average amount, each by chain ladder.",
        details="An origin with no claim yet has no reserve.",
        tables=(
            _parameters("By link.", count_factor="count_factors", cost_factor="cost_factors"),
            grid_table("counts", "The completed counts.", lambda p: p.parameters["counts"]),
            grid_table("costs", "The completed average amounts.", lambda p: p.parameters["costs"]),
        ),
        options=options_of(CountsDataOption),
    ),
    *point_method(
        "PCE",
        "the projected case estimate",
        _case_estimate,
        (TRIANGLE, CASE_RESERVES),
        (examples.PAID, examples.OUTSTANDING),
        formula="payments and case reserves both follow the last case reserve.",
        details=(
            "The reserve is ultimate less paid, so it includes today's case reserves. What is "
            "still outstanding at the last age is its tail. With another `average`, "
            "it is the case outstanding development of Friedland, chapter 12."
        ),
        tables=(
            _parameters(
                "By link, over the opening case reserve: payments, and payments plus the closing "
                "one.",
                paid_share="paid_share",
                revaluation="revaluation",
            ),
            grid_table(
                "case_reserves",
                "The completed case reserves.",
                lambda p: p.parameters["case_reserves"],
            ),
        ),
        options=options_of(RatioOptions, LastCaseOption),
        ranges=(EXCLUDE,),
    ),
)
