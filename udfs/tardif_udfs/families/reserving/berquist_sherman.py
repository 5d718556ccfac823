"""BERQUIST_: the chain ladder on a triangle restated at today's practice."""

from dataclasses import replace

from tardif.errors import InputError
from tardif.reserving.berquist_sherman import (
    Restated,
    berquist_sherman,
    restate_both,
    restate_case,
    restate_settlement,
)
from tardif.reserving.claim_counts import open_counts
from tardif.reserving.projection import Projection
from tardif.triangles.triangle import Triangle, TriangleLike
from tardif_udfs.common import examples
from tardif_udfs.common.reserving import claim_counts as shared
from tardif_udfs.common.reserving.beside import Beside
from tardif_udfs.common.reserving.chain_ladder import (
    EXCLUDE,
    FACTORS,
    SelectionOptions,
    own_pattern,
)
from tardif_udfs.common.reserving.methods import SeverityTrendOption
from tardif_udfs.common.reserving.point import grid_table, point_method
from tardif_udfs.common.triangles.triangles import triangle_of
from tardif_udfs.core.declare import Call
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.reading.triangle.read import ReadTriangle


class _AdjustOptions(Options):
    adjust = Option.choice(
        ("case", "settlement", "both"),
        "Restate incurred at today's case reserving, paid at today's speed of settlement, or "
        "incurred for both.",
    )
    severity_trend = SeverityTrendOption.severity_trend.unless(adjust=["settlement"])
    count_last = shared.CountsOptions.count_last.needs(adjust=["settlement", "both"])


def _closed_counts(call: Call, read: ReadTriangle) -> Triangle:
    closed = shared.optional_triangle(call, "closed_counts", read)
    if closed is None:
        raise InputError(
            "closed_counts: give the triangle of the claims closed. For adjust=case, `counts` may "
            "hold the open claims instead, with counts_data=open."
        )
    return closed


def _case_reserves(call: Call, read: ReadTriangle) -> TriangleLike:
    case = shared.case_reserves_of(call, read)
    if case is None:
        raise InputError(
            "incurred: give the triangle of payments plus case reserves, or use adjust=settlement, "
            "which needs none."
        )
    return case


def _restate_case(call: Call, read: ReadTriangle, counts: Triangle) -> Restated:
    shared.warn_if_given(call, "ultimate_counts", "it goes with adjust=settlement or both")
    if call.options(shared.OpenCountsDataOption).counts_data == "open":
        shared.warn_if_given(call, "closed_counts", "`counts` holds the open claims")
        still_open = counts.values
    else:
        still_open = open_counts(read.triangle, counts, _closed_counts(call, read), [])
    case = _case_reserves(call, read)
    return restate_case(read.triangle, case, still_open, shared.severity_trend_of(call))


def _restate(call: Call, read: ReadTriangle) -> Restated:
    adjust = call.options(_AdjustOptions).adjust
    counts = Beside(call, "counts").triangle(read)
    if adjust == "case":
        return _restate_case(call, read, counts)
    if call.options(shared.OpenCountsDataOption).counts_data == "open":
        raise InputError(f"options: adjust={adjust} takes the claims reported, not those open.")
    closed = _closed_counts(call, read)
    ultimate = shared.own_figures(call, "ultimate_counts", read)
    selection = call.options(shared.CountsOptions).count_selection
    if adjust == "settlement":
        shared.warn_if_given(call, "incurred", "it goes with adjust=case or both")
        return restate_settlement(
            read.triangle, counts, closed, ultimate_counts=ultimate, count_selection=selection
        )
    return restate_both(
        read.triangle,
        _case_reserves(call, read),
        counts,
        closed,
        shared.severity_trend_of(call),
        ultimate_counts=ultimate,
        count_selection=selection,
    )


def _project(call: Call) -> Projection:
    read = triangle_of(call)
    restated = _restate(call, read)
    selection, factors, tail = own_pattern(call, read)
    projection = berquist_sherman(restated, selection, factors=factors, tail=tail)
    return projection.with_dated_tail(call.options(SelectionOptions).tail_periods)


PAGE = "Counts and case reserves"
FUNCTIONS = point_method(
    "BERQUIST",
    "Berquist-Sherman",
    _project,
    (
        shared.PAID,
        shared.REPORTED_COUNTS,
        replace(shared.CLOSED_COUNTS, optional=True),
        shared.INCURRED,
    ),
    (examples.PAID, examples.REPORTED_COUNTS, examples.CLOSED_COUNTS, examples.INCURRED),
    formula="the chain ladder, once the past is restated at today's case reserving or settlement.",
    details=(
        "The reserve is ultimate less paid. Exclusions, factors and the tail are those of the "
        "restated triangle, which is incurred unless `adjust=settlement`. Reproduces the medical "
        "malpractice example of Friedland, chapter 13."
    ),
    tables=(
        grid_table(
            "restated", "The restated incurred or paid.", lambda p: p.parameters["restated"]
        ),
        shared.factors_table("Of the restated triangle."),
        grid_table(
            "average_case",
            "The restated average case reserves.",
            lambda p: p.parameters["average_case"],
        ),
        grid_table(
            "closed_counts", "The restated closed counts.", lambda p: p.parameters["closed_counts"]
        ),
    ),
    options=options_of(
        _AdjustOptions, SelectionOptions, shared.OpenCountsDataOption, shared.CaseDataOption
    ),
    ranges=(EXCLUDE, FACTORS, shared.ULTIMATE_COUNTS),
    example_options="adjust=both; severity_trend=3%",
)
