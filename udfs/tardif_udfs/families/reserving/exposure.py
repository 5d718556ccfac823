"""BF_, BENKTANDER_, CAPECOD_ and LR_: the methods that lean on a prior or an exposure."""

from dataclasses import replace

from tardif.errors import InputError
from tardif.notes import info
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.exposure import at_loss_ratio, by_origin
from tardif.reserving.loss_ratio import METHODS, loss_ratio
from tardif.reserving.pattern import benktander, cape_cod, on_prior
from tardif.reserving.projection import Projection
from tardif.triangles.periods import read_periods
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.beside import (
    EXPOSURE,
    PRIOR,
    Beside,
    CountsDataOption,
)
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, FACTORS, PatternOptions, pattern_of
from tardif_udfs.common.reserving.methods import CapeCodOptions
from tardif_udfs.common.reserving.on_level import (
    RATE_CHANGES,
    EarningOption,
    is_headed_underwriting,
    on_level_of,
    rate_changes_of,
)
from tardif_udfs.common.reserving.point import point_method
from tardif_udfs.common.tables import columns
from tardif_udfs.common.triangles.triangles import TRIANGLE, triangle_of
from tardif_udfs.core.declare import Argument, Call, Rows, Table, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.parsing.periods import require_label
from tardif_udfs.reading.triangle.by_origin import read_amounts
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import ReadTriangle

_PATTERN = "The pattern is that of CL_RESERVE, with the same options, exclusions and factors."
_LEVEL_RANGES = (
    replace(RATE_CHANGES, optional=True),
    Argument(
        "on_level",
        "range",
        "In place of `rate_changes`: for each origin, the factor that brings its premium to "
        "today's rates.",
        optional=True,
    ),
    Argument(
        "legal",
        "range",
        "For each origin, the factor that brings its claims under today's law, besides the trend.",
        optional=True,
    ),
)
#: The newest origin is close to today's level: its factor is within this multiple of 1.
_NEAR_TODAY = 2.0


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
        pattern.triangle,
        exposure,
        pattern,
        groups,
        trend=options.trend,
        decay=options.decay,
        on_level=_on_level(call, read),
        legal=_level_factors(call, read, "legal"),
    )


def _on_level(call: Call, read: ReadTriangle) -> Floats | None:
    typed = _level_factors(call, read, "on_level")
    changes = rate_changes_of(call, read.segment)
    if not changes:
        return typed
    if typed is not None:
        raise InputError("on_level: rate_changes already gives these factors. Keep one of the two.")
    origins = read_periods(read.triangle.origins)
    if not origins:
        raise InputError("rate_changes: they need dated origins. Label the triangle's, as 2024.")
    stated = call.options(ReadingOptions).origins
    is_headed = stated is None and is_headed_underwriting(call.arguments["triangle"])
    return on_level_of(call, changes, origins, stated == "underwriting" or is_headed)


def _level_factors(call: Call, read: ReadTriangle, name: str) -> Floats | None:
    with call.reading(name) as grid:
        if is_unfilled(grid):
            return None
        factors = read_amounts(grid, read, call.options(ReadingOptions).decimal, call.notes)
        if factors is None:
            raise InputError(f"it holds no factor for the segment {read.segment}. Fill it in.")
        if not 1 / _NEAR_TODAY <= factors[-1] <= _NEAR_TODAY:
            raise InputError(
                f"the newest origin has {factors[-1]:g}, where a factor to today's level is near "
                "1. Give factors such as 1.05, not changes, percentages or amounts."
            )
    return factors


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


def _levels(p: Projection, call: Call) -> Rows:
    size, to_rates, to_costs = (p.parameters[n] for n in ("exposure", "on_level", "trend_factor"))
    return columns(
        p.triangle.origins,
        size,
        to_rates,
        to_costs,
        p.parameters["loss_ratio_today"],
        p.parameters["loss_ratio"],
        p.parameters["ultimate_ratio_today"],
        p.parameters["ultimate_ratio"],
    )


_LEVELS = Table(
    "levels",
    "By origin: the factors to today's level, then the expected and the ultimate loss ratios, each "
    "at today's level and at the origin's own. `trend_factor` includes the legal factor.",
    (
        "origin",
        "exposure",
        "on_level",
        "trend_factor",
        "loss_ratio_today",
        "loss_ratio",
        "ultimate_ratio_today",
        "ultimate_ratio",
    ),
    _levels,
)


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
        details=(
            f"{_PATTERN} The ratio is found at today's level: the latest amounts are multiplied "
            "by `trend` and `legal`, and the exposure by its on-level factors. It is then taken "
            "back to each origin's own level. Without these, put the exposure on one level of "
            "prices first. With `decay`, each origin has its own ratio, in which the nearer "
            "origins weigh more."
        ),
        tables=(_parameters("exposure", "loss_ratio"), _LEVELS),
        options=options_of(
            _GroupsOption, CapeCodOptions, EarningOption, CountsDataOption, PatternOptions
        ),
        ranges=(EXCLUDE, FACTORS, *_LEVEL_RANGES),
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
