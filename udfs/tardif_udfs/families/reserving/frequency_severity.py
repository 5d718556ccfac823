"""FREQSEV_: the ultimate number of claims times their ultimate average cost."""

from dataclasses import replace

from tardif.errors import InputError
from tardif.reserving.factors import Selection
from tardif.reserving.frequency_severity import (
    Trended,
    frequency_severity,
    trended_frequency_severity,
)
from tardif.reserving.projection import Projection
from tardif_udfs.common import examples
from tardif_udfs.common.reserving import claim_counts as shared
from tardif_udfs.common.reserving.beside import Beside
from tardif_udfs.common.reserving.chain_ladder import (
    EXCLUDE,
    FACTORS,
    SelectionOptions,
    own_pattern,
)
from tardif_udfs.common.reserving.methods import FrequencyTrendOption, SeverityTrendOption
from tardif_udfs.common.reserving.point import grid_table, point_method
from tardif_udfs.common.triangles.triangles import triangle_of
from tardif_udfs.core.declare import Argument, Call
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.kinds import is_unfilled

_EXPOSURE = Argument(
    "exposure",
    "range",
    "Premiums or another exposure, one for each origin. With it, the young origins take their "
    "frequency and their severity from the older ones.",
    optional=True,
)
_ON_LEVEL = Argument(
    "on_level", "range", "Factors that bring each origin's premium to today's rates.", optional=True
)
_MEANS = ("volume", "simple", "medial", "median")


class _TrendedOptions(Options):
    severity_trend = SeverityTrendOption.severity_trend.needs("exposure")
    frequency_trend = FrequencyTrendOption.frequency_trend.needs("exposure")
    young = Option.integer(
        "How many of the newest origins take their figures from the older ones.", default=2, low=1
    ).needs("exposure")
    frequency = Option.number(
        "Your own number of claims for each unit of exposure, at the newest origin's level.", low=0
    ).needs("exposure")
    frequency_last = (
        Option.integer("The frequency rests on this many older origins.", default=5, low=1)
        .needs("exposure")
        .unless("frequency")
    )
    frequency_average = (
        Option.choice(_MEANS, "Of their frequencies. `volume` weights them by exposure.")
        .needs("exposure")
        .unless("frequency")
    )
    severity = Option.number("Your own average claim, at the newest origin's level.", low=0).needs(
        "exposure"
    )
    severity_last = (
        Option.integer("The severity rests on this many older origins.", default=5, low=1)
        .needs("exposure")
        .unless("severity")
    )
    severity_average = (
        Option.choice(_MEANS, "Of their severities. `volume` weights them by number of claims.")
        .needs("exposure")
        .unless("severity")
    )


def _trended(call: Call) -> Trended:
    options = call.options(_TrendedOptions)
    return Trended(
        shared.severity_trend_of(call),
        options.frequency_trend,
        options.young,
        Selection(options.frequency_average, options.frequency_last),
        Selection(options.severity_average, options.severity_last),
        options.frequency,
        options.severity,
    )


def _project(call: Call) -> Projection:
    read = triangle_of(call)
    selection, factors, tail = own_pattern(call, read)
    projection = frequency_severity(
        read.triangle,
        Beside(call, "counts").triangle(read),
        selection,
        case_reserves=shared.case_reserves_of(call, read),
        factors=factors,
        tail=tail,
        ultimate_counts=shared.own_figures(call, "ultimate_counts", read),
        count_selection=call.options(shared.CountsOptions).count_selection,
    )
    exposure = shared.amounts_of(call, "exposure", read)
    if exposure is None:
        for name in ("on_level", "legal"):
            with call.reading(name) as grid:
                if not is_unfilled(grid):
                    raise InputError("it goes with exposure. Give that too, or leave both blank.")
    else:
        projection = trended_frequency_severity(
            projection,
            exposure,
            _trended(call),
            on_level=shared.amounts_of(call, "on_level", read),
            legal=shared.legal_factors(call, read),
        )
    return projection.with_dated_tail(call.options(SelectionOptions).tail_periods)


PAGE = "Counts and case reserves"
FUNCTIONS = point_method(
    "FREQSEV",
    "frequency and severity",
    _project,
    (
        shared.PAID,
        shared.REPORTED_COUNTS,
        replace(shared.INCURRED, help="Payments plus case reserves, to take the severity on them."),
    ),
    (examples.PAID, examples.REPORTED_COUNTS, examples.INCURRED),
    formula="the ultimate number of claims times their ultimate average cost.",
    details=(
        "The reserve is ultimate less paid. The averages, exclusions, factors and tail are those "
        "of the severity. With `exposure` and `severity_trend`, the young origins take both "
        "figures from the older ones. Reproduces the examples of Friedland, chapter 11."
    ),
    tables=(
        shared.by_origin_table(
            "parameters",
            "By origin. With `exposure`, the last two are its own developed figures at the newest "
            "origin's level.",
            "ultimate_counts",
            "ultimate_severity",
            "trended_frequency",
            "trended_severity",
        ),
        grid_table("severities", "Amounts over counts.", lambda p: p.parameters["severities"]),
        shared.factors_table("Of the severity."),
    ),
    options=options_of(
        SelectionOptions,
        shared.CountsOptions,
        _TrendedOptions,
        shared.BothCountsDataOption,
        shared.CaseDataOption,
    ),
    ranges=(_EXPOSURE, _ON_LEVEL, shared.LEGAL, EXCLUDE, FACTORS, shared.ULTIMATE_COUNTS),
)
