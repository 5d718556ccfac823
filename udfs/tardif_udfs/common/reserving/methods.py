"""The arguments and options of the functions that run many methods at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from tardif.errors import TardifError
from tardif.notes import Note, info
from tardif.numerics.arrays import Floats
from tardif.reserving.factors import Selection
from tardif.reserving.methods import (
    DETERMINISTIC,
    METHODS,
    Experience,
    MethodSettings,
    MissingDataError,
)
from tardif.reserving.tail import Tail
from tardif_udfs.common.reserving.beside import (
    CASE_RESERVES,
    COUNTS,
    EXPOSURE,
    PRIOR,
    Beside,
    CountsDataOption,
)
from tardif_udfs.core.declare import Call
from tardif_udfs.core.options import Option, Options
from tardif_udfs.reading.triangle.read import ReadTriangle

MORE_DATA = tuple(replace(a, optional=True) for a in (EXPOSURE, COUNTS, CASE_RESERVES, PRIOR))


class _PriorOption(Options):
    loss_ratio = (
        Option.number("Times `exposure`, it stands in for a blank `prior`.", low=0)
        .needs("exposure")
        .unless("prior")
    )


class MinPairsOption(Options):
    min_pairs = Option.integer(
        "With fewer pairs, the London chain takes no intercept.", default=2, low=2
    )


class DegreeOption(Options):
    degree = Option.integer("Of the separation's polynomial trend.", default=2, low=0, high=6)


class TrendOption(Options):
    trend = Option.number(
        "The yearly growth of claims for the same exposure, as 3%.", default=0.0, low=-0.5, high=0.9
    )


class CapeCodOptions(TrendOption):
    decay = Option.number(
        "In the Cape Cod ratio of an origin, the weight of another that is one year away. 1 gives "
        "one ratio for all, and 0 the chain ladder.",
        default=1.0,
        low=0,
        high=1,
    )


class MethodOptions(_PriorOption, MinPairsOption, DegreeOption, CapeCodOptions):
    """The settings of the methods that have some."""


class SeverityTrendOption(Options):
    severity_trend = Option.number(
        "The yearly growth of the average claim, as 5%.", low=-0.4, high=0.9
    )


class FrequencyTrendOption(Options):
    frequency_trend = Option.number(
        "The yearly growth of the number of claims for the same exposure.",
        default=0.0,
        low=-0.4,
        high=0.9,
    )


class LastCaseOption(Options):
    last_case = Option.number(
        "The ratio at which the case reserves left at the last age are paid.",
        default=1.0,
        low=0,
        high=5,
    )


class _ListOption(Options):
    methods = Option.several_choices(tuple(METHODS), "The methods to run, in order.")


class MethodListOptions(
    _ListOption,
    MethodOptions,
    CountsDataOption,
    SeverityTrendOption,
    FrequencyTrendOption,
    LastCaseOption,
):
    """Which methods to run, and how."""


_ON_THE_PATTERN = [name for name, method in METHODS.items() if method.follows_pattern]
_WITH_A_TAIL = [name for name in _ON_THE_PATTERN if METHODS[name].takes_factors]
#: By option, the methods that take it.
TAKEN_BY: Mapping[str, Sequence[str]] = {
    "loss_ratio": ("bf", "benktander"),
    "min_pairs": ("london_chain",),
    "degree": ("separation", "separation_geometric"),
    "trend": ("cape_cod",),
    "decay": ("cape_cod",),
    **dict.fromkeys(("average", "last", "trim", "zeros", "exclude_diagonal"), _ON_THE_PATTERN),
    **dict.fromkeys(("tail", "tail_curve"), _WITH_A_TAIL),
    "severity_trend": ("berquist_case", "berquist_both", "frequency_severity_trend", "disposal"),
    "frequency_trend": ("frequency_severity_trend",),
    "last_case": ("case_outstanding",),
}


def for_listed_methods(options: Sequence[Option[object]]) -> tuple[Option[object], ...]:
    """The same options. Those of some methods need one of them to be listed or selected."""

    def conditioned(option: Option[object]) -> Option[object]:
        takers = TAKEN_BY[option.key]
        by_default = [None] if DETERMINISTIC.keys() & takers else []
        return option.needs("choices", methods=[*by_default, *takers], select=takers)

    return tuple(conditioned(o) if o.key in TAKEN_BY else o for o in options)


def note_on_loss_ratio(call: Call) -> list[Note]:
    """For a table in which the methods that take the ratio stand beside those that find one."""
    if call.options(MethodOptions).loss_ratio is None:
        return []
    message = "Only bf and benktander take loss_ratio. cape_cod and the lr_ methods find their own."
    return [info("loss_ratio_not_for_all", message)]


def method_settings(
    call: Call, selection: Selection, factors: Floats | None = None, tail: Tail = 1.0
) -> MethodSettings:
    options = call.options(MethodOptions)
    return MethodSettings(
        selection,
        factors,
        tail,
        options.loss_ratio,
        options.min_pairs,
        options.degree,
        trend=options.trend,
        decay=options.decay,
    )


def listed_settings(
    call: Call, selection: Selection, factors: Floats | None = None, tail: Tail = 1.0
) -> MethodSettings:
    """`method_settings`, for a function that takes `MethodListOptions`."""
    options = call.options(MethodListOptions)
    return replace(
        method_settings(call, selection, factors, tail),
        severity_trend=options.severity_trend,
        frequency_trend=options.frequency_trend,
        last_case=options.last_case,
    )


def experience_reader(call: Call) -> Callable[[ReadTriangle], Experience]:
    """From a segment's triangle to all its data."""
    beside = {argument.name: Beside(call, argument.name) for argument in MORE_DATA}

    def experience(read: ReadTriangle) -> Experience:
        exposure, counts, case_reserves, prior = (b.given(read) for b in beside.values())
        return Experience(read.triangle, exposure, counts, case_reserves, prior)

    return experience


def reason(error: TardifError) -> str:
    if not isinstance(error, MissingDataError):
        return f"failed: {error}"
    return f"{error}. {hint}" if (hint := where_to_run(error)) else str(error)


def where_to_run(result: object) -> str:
    """For a method that lacks what the comparison and the back-test have no argument for."""
    if isinstance(result, MissingDataError) and "closed_counts" in result.lacking:
        return "This function takes no closed counts: use BERQUIST_RESERVE or DISPOSAL_RESERVE."
    return ""
