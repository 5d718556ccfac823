"""RATIO_: salvage or claim expenses, as a ratio to the claims paid."""

from dataclasses import replace

from tardif.reserving.projection import Projection
from tardif.reserving.ratio_development import STEPS, developed_ratios, ratio_to_paid
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.beside import Beside
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, RatioOptions, selection_of
from tardif_udfs.common.reserving.claim_counts import by_origin_table, own_figures
from tardif_udfs.common.reserving.point import grid_table, point_method
from tardif_udfs.common.tables import by_link
from tardif_udfs.common.triangles.triangles import TRIANGLE, triangle_of
from tardif_udfs.core.declare import Argument, Call, Rows, Table
from tardif_udfs.core.options import Option, Options, options_of

_DATA = (
    replace(TRIANGLE, help="The salvage received or the expenses paid, as positive amounts."),
    Argument("paid", "triangle", "The triangle of claims paid. `data` applies to it too."),
)
_ULTIMATE_CLAIMS = Argument(
    "ultimate_claims",
    "range",
    "Your selected ultimate claims, for each origin or beside the labels of some. The others take "
    "the plain chain ladder on `paid`.",
    optional=True,
)
_RATIOS = Argument(
    "ratios",
    "range",
    "Your own ultimate ratios, for each origin or beside the labels of some.",
    optional=True,
)


class _StepsOption(Options):
    steps = Option.choice(STEPS, "From age to age, the ratio is multiplied, or is added to.")


def _project(call: Call) -> Projection:
    read = triangle_of(call)
    developed = developed_ratios(
        read.triangle,
        Beside(call, "paid").triangle(read),
        selection_of(call, read),
        call.options(_StepsOption).steps,
    )
    claims = own_figures(call, "ultimate_claims", read)
    return ratio_to_paid(developed, claims, own_figures(call, "ratios", read))


def _steps(projection: Projection, call: Call) -> Rows:
    found = projection.parameters
    return by_link(projection.triangle, found["links"], found["to_ultimate"][:-1])


PAGE = "Recoveries"
FUNCTIONS = point_method(
    "RATIO",
    "a ratio to paid claims",
    _project,
    _DATA,
    (examples.RECOVERIES, examples.PAID),
    formula="the salvage or the expenses still to come, from their ratio to the claims.",
    details=(
        "The ratio is developed to the last age, with no tail, and multiplied by the ultimate "
        "claims. Reproduces the salvage example of Friedland, chapter 14."
    ),
    tables=(
        by_origin_table(
            "parameters",
            "By origin.",
            "latest_ratio",
            "developed_ratio",
            "selected_ratio",
            "ultimate_claims",
        ),
        grid_table("ratios", "The amounts over the claims paid.", lambda p: p.parameters["ratios"]),
        Table(
            "steps",
            "By link, the factor or the additive step of the ratio.",
            ("age", "to_age", "step", "to_ultimate"),
            _steps,
        ),
    ),
    options=options_of(_StepsOption, RatioOptions),
    ranges=(_ULTIMATE_CLAIMS, _RATIOS, EXCLUDE),
)
