"""BF_, BENKTANDER_, CAPECOD_ and LR_: the methods that lean on a prior or an exposure."""

from tardif.notes import info
from tardif.numerics.arrays import ratio
from tardif.reserving.exposure import at_loss_ratio, by_origin
from tardif.reserving.loss_ratio import METHODS, loss_ratio
from tardif.reserving.pattern import benktander, cape_cod, on_prior
from tardif.reserving.projection import Projection
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.beside import (
    EXPOSURE,
    PRIOR,
    Beside,
    CountsDataOption,
)
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, FACTORS, PatternOptions, pattern_of
from tardif_udfs.common.reserving.methods import CapeCodOptions
from tardif_udfs.common.reserving.point import point_method
from tardif_udfs.common.tables import columns
from tardif_udfs.common.triangles.triangles import TRIANGLE, triangle_of
from tardif_udfs.core.declare import Call, Rows, Table, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.periods import require_label

_PATTERN = "The pattern is that of CL_RESERVE, with the same options, exclusions and factors."


class _ScaleOption(Options):
    loss_ratio = Option.number("It multiplies `prior`, which may then be premiums.", low=0)


class _IterationsOption(Options):
    iterations = Option.integer("1 is Bornhuetter-Ferguson.", default=2, low=1, high=1000)


class _GroupsOption(Options):
    groups = Option.labels("The origins that start a new group, with its own ratio.")


class _LossRatioOptions(Options):
    method = Option.choice(METHODS, "How the ratio is found.").unless("loss_ratio")
    loss_ratio = Option.number("Your own ratio.", low=0)


def _from_prior(call: Call, iterations: int = 1) -> Projection:
    read = triangle_of(call)
    scale = call.options(_ScaleOption).loss_ratio
    given = Beside(call, "prior", is_scaled=scale is not None).needed(read)
    prior = by_origin(read.triangle, given, "prior", call.notes)
    pattern = pattern_of(call, read)
    if scale is not None:
        prior = at_loss_ratio(pattern.triangle, scale, prior, call.notes, pattern)
        return on_prior(pattern.triangle, prior, pattern, iterations)
    return benktander(pattern.triangle, prior, pattern, iterations)


def _benktander(call: Call) -> Projection:
    return _from_prior(call, call.options(_IterationsOption).iterations)


def _cape_cod(call: Call) -> Projection:
    read = triangle_of(call)
    exposure = Beside(call, "exposure").needed(read)
    origins, written = read.triangle.origins, call.options(_GroupsOption).groups or ()
    with naming("options"):
        groups = [origins[require_label(origins, label, "origin")] for label in written]
    pattern = pattern_of(call, read)
    options = call.options(CapeCodOptions)
    return cape_cod(
        pattern.triangle, exposure, pattern, groups, trend=options.trend, decay=options.decay
    )


def _loss_ratio(call: Call) -> Projection:
    read, options = triangle_of(call), call.options(_LossRatioOptions)
    exposure = Beside(call, "exposure").needed(read)
    return loss_ratio(read.triangle, exposure, options.method, options.loss_ratio)


def _parameters(*names: str) -> Table[Projection]:
    def rows(p: Projection, call: Call) -> Rows:
        developed = p.parameters["developed"][p.triangle.latest_age]
        given = (p.parameters[name] for name in (*names, "expected"))
        message = (
            "Here `developed` is the pattern's share at each origin's age. In the table reserves "
            "it is latest over ultimate, which differs as far as the origin strays from its prior."
        )
        call.notes.append(info("developed_by_pattern", message))
        return columns(p.triangle.origins, *given, developed)

    help = (
        "By origin. The reserve is `expected` times what the pattern has not yet `developed`. "
        "That is the pattern's share, where the table `reserves` shows latest over ultimate."
    )
    return Table("parameters", help, ("origin", *names, "expected", "developed"), rows)


def _ratios(p: Projection, call: Call) -> Rows:
    size = p.parameters["exposure"]
    return columns(p.triangle.origins, size, ratio(p.latest, size), p.parameters["loss_ratio"])


PAGE = "Priors and exposure"
FUNCTIONS = (
    *point_method(
        "BF",
        "Bornhuetter-Ferguson",
        _from_prior,
        (TRIANGLE, PRIOR),
        (examples.PAID, examples.PREMIUMS),
        example_options="loss_ratio=0.8",
        formula="the prior ultimate times the share not yet developed.",
        details=_PATTERN,
        tables=(_parameters("prior"),),
        options=options_of(_ScaleOption, PatternOptions),
        ranges=(EXCLUDE, FACTORS),
    ),
    *point_method(
        "BENKTANDER",
        "Benktander's method",
        _benktander,
        (TRIANGLE, PRIOR),
        (examples.PAID, examples.PREMIUMS),
        example_options="loss_ratio=0.8",
        formula="Bornhuetter-Ferguson again, with its own ultimate as the prior.",
        details=_PATTERN,
        tables=(_parameters("prior"),),
        options=options_of(_IterationsOption, _ScaleOption, PatternOptions),
        ranges=(EXCLUDE, FACTORS),
    ),
    *point_method(
        "CAPECOD",
        "Cape Cod",
        _cape_cod,
        (TRIANGLE, EXPOSURE),
        (examples.PAID, examples.PREMIUMS),
        formula="Bornhuetter-Ferguson with the loss ratio of the exposure developed so far.",
        details=f"{_PATTERN} Put the exposure on one level of prices first.",
        tables=(_parameters("exposure", "loss_ratio"),),
        options=options_of(_GroupsOption, CapeCodOptions, CountsDataOption, PatternOptions),
        ranges=(EXCLUDE, FACTORS),
    ),
    *point_method(
        "LR",
        "a loss ratio",
        _loss_ratio,
        (TRIANGLE, EXPOSURE),
        (examples.PAID, examples.PREMIUMS),
        example_options="method=additive",
        formula="the ratio times the exposure, less the latest amount.",
        details=(
            "The ratio is that of the oldest origin (`simple`), the mean of the chain ladder's "
            "(`mean`), or its total ultimate over the total exposure (`complementary`). Or it "
            "comes from the ratios by age: their line at the last age (`trend`), the `last` one, "
            "or their limit (`curve`). `additive` gives each future cell its column's increments "
            "per unit of exposure. A reserve can be negative, and the oldest origin can have one."
        ),
        tables=(
            Table(
                "ratios",
                "By origin, to date and at ultimate.",
                ("origin", "exposure", "latest_ratio", "loss_ratio"),
                _ratios,
            ),
            Table(
                "sequence",
                "By age: cumulative amounts over exposure, and what the method fits to them.",
                ("age", "ratio", "fitted"),
                lambda p, call: columns(
                    p.triangle.ages, p.parameters["sequence"], p.parameters["fitted"]
                ),
            ),
        ),
        options=options_of(_LossRatioOptions, CountsDataOption),
    ),
)
