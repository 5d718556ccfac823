"""COMPARE_: every method side by side, by segment, and the selected reserve."""

from dataclasses import dataclass, replace

import numpy as np

from tardif.errors import InputError, NoSolutionError, TardifError
from tardif.notes import Label, in_segment, info
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.comparison import BLENDS, Comparison, compare
from tardif.reserving.methods import DETERMINISTIC, FORECASTS, METHODS, ON_CLAIMS, require_plausible
from tardif.reserving.projection import Projection
from tardif.triangles.part_origin import PART_ORIGIN, part_origin_notes
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.chain_ladder import (
    EXCLUDE,
    FACTORS,
    SelectionOptions,
    own_pattern,
)
from tardif_udfs.common.reserving.methods import (
    MORE_DATA,
    TAKEN_BY,
    MethodListOptions,
    experience_reader,
    for_listed_methods,
    listed_settings,
    note_on_loss_ratio,
    reason,
    where_to_run,
)
from tardif_udfs.common.reserving.to_date import (
    scaling_later,
    wants_to_date,
)
from tardif_udfs.common.tables import (
    RESERVE_COLUMNS,
    TOTAL,
    OriginOption,
    columns,
    for_origin,
    status_of,
    with_total,
)
from tardif_udfs.common.triangles.triangles import TRIANGLE
from tardif_udfs.core.cells import Cell, position
from tardif_udfs.core.declare import OPTIONS, SHOW, Argument, Call, Function, Rows, Table
from tardif_udfs.core.names import match_name
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.kinds import is_gap, is_text
from tardif_udfs.parsing.numbers import read_numbers
from tardif_udfs.reading.triangle.by_origin import spots_by_origin
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import ReadTriangle, read_triangles

#: A released list of choices only grows at its end.
_LATER = (*ON_CLAIMS, *FORECASTS)
CHOICES = (*(name for name in METHODS if name not in _LATER), *BLENDS, *_LATER)
_CHOICES = Argument(
    "choices",
    "range",
    "Origins in one column, and in the next the method or the reserve to take for each. A blank "
    "keeps `select`. In a stack, the segment comes first.",
    optional=True,
)
_RANGES = (*MORE_DATA, _CHOICES, EXCLUDE, FACTORS)
_FORECAST_ALONE = info(
    "forecast_alone",
    "The forecast ignores exclude, last and any other choice of ratios, the factors, the tail and "
    "the trend. FORECAST_RESERVE takes the last two.",
)


class _SelectOption(Options):
    select = Option.choice(CHOICES, "The method to select, or a mean of `methods`.", view=True)


class _SpreadOption(Options):
    sd = Option.choice(("sample", "population"), "Divide by N - 1, or by N.", view=True)


_OPTIONS = for_listed_methods(
    options_of(_SelectOption, MethodListOptions, SelectionOptions, ReadingOptions)
)
#: One figure rests on the selected method alone, whatever the others that are listed.
_OPTIONS_OF_ONE = tuple(
    o.needs("choices", select=[*TAKEN_BY[o.key], *BLENDS]) if o.key in TAKEN_BY else o
    for o in _OPTIONS
)


@dataclass(frozen=True, eq=False)
class _Segment:
    name: Label
    comparison: Comparison
    choices: dict[Label, str | float]

    def selected(self, call: Call) -> Floats:
        """By origin. A method that is selected but not listed passes its warnings on here."""
        default, comparison = call.options(_SelectOption).select, self.comparison
        try:
            reserves = comparison.selected(default, self.choices)
        except NoSolutionError as error:
            where = f"{self.name}: " if self.name != "" else ""
            hint = next(filter(None, map(where_to_run, comparison.results.values())), "")
            mend = f". {hint}" if hint and "closed_counts" in str(error) else ""
            raise NoSolutionError(f"{where}{error}{mend}") from None
        used = [self.choices.get(origin, default) for origin in comparison.triangle.origins]
        if "forecast" in used and "forecast" not in comparison.listed:
            call.notes.append(_FORECAST_ALONE)
        for method in METHODS:
            if method in used and method not in comparison.listed:
                warnings = comparison.warnings_of(method)
                call.notes += [note.in_segment(self.name, method) for note in warnings]
        return reserves


def _compare(call: Call) -> list[_Segment]:
    call = scaling_later(call)
    experience = experience_reader(call)
    with call.reading("triangle") as grid:
        reads = read_triangles(grid, call.options(ReadingOptions), call.notes)
    for name in ("exclude", "factors"):
        if len(reads) > 1 and call.arguments[name]:
            raise InputError(f"{name}: it is for one triangle. Choose it with segment=.")
    methods = call.options(MethodListOptions).methods or ()
    segments = []
    for read in reads:
        selection, factors, tail = own_pattern(call, read)
        settings = listed_settings(call, selection, factors, tail)
        settings = replace(settings, to_date=wants_to_date(call))
        call.notes += in_segment(read.segment, part_origin_notes(read.triangle))
        data = experience(read)
        require_plausible(data, settings)
        comparison = compare(data, methods, settings)
        segments.append(_Segment(read.segment, comparison, _choices(call, read)))
        for method in comparison.listed:
            result = comparison.results[method]
            # The chain ladder's notes tell how the options were applied.
            notes = comparison.warnings_of(method)
            if method == "chain_ladder" and isinstance(result, Projection):
                notes = [note for note in result.notes if note.code != PART_ORIGIN]
            call.notes += [note.in_segment(read.segment, method) for note in notes]
        if tail != 1:
            *first, last = (
                name for name in TAKEN_BY["tail"] if name in DETERMINISTIC or name in methods
            )
            message = f"Only {', '.join(first)} and {last} take the tail."
            call.notes.append(info("tail_not_for_all", message))
        if "forecast" in methods:
            call.notes.append(_FORECAST_ALONE)
    call.notes += note_on_loss_ratio(call)
    return segments


def _choices(call: Call, read: ReadTriangle) -> dict[Label, str | float]:
    choices: dict[Label, str | float] = {}
    with call.reading("choices") as grid:
        if not grid:
            return choices
        if grid.shape[1] not in (2, 3) or not any(grid.flat):
            raise InputError("it takes two columns: the origin, and a method or a reserve.")
        spots = spots_by_origin(grid, read, call.notes, numeric=False) or {}
        for i, spot in spots.items():
            origin, cell = read.triangle.origins[i], grid.at(*spot)
            if is_text(cell) or is_gap(cell):
                choices[origin] = match_name(str(cell), CHOICES, f"for origin {origin}, the method")
            else:
                choices[origin] = _amount(call, cell, position(*spot))
    return choices


def _amount(call: Call, cell: Cell, place: str) -> float:
    return read_numbers([cell], lambda k: place, [], call.options(ReadingOptions).decimal)[0]


def _selected_reserve(segments: list[_Segment], call: Call) -> float:
    if len(segments) == 1:
        origins = segments[0].comparison.triangle.origins
        return for_origin(call, origins, with_total(segments[0].selected(call)))
    if call.options(OriginOption).origin is not None:
        raise InputError("options: origin= is for one triangle. Choose it with segment=.")
    return sum(float(segment.selected(call).sum()) for segment in segments)


def _methods(segments: list[_Segment], call: Call) -> Rows:
    is_stack = len(segments) > 1
    names = [segment.name for segment in segments] if is_stack else []
    rows: list[list[object]] = [["method", "reserve", "status", *names]]
    for method in segments[0].comparison.listed:
        totals = [segment.comparison.totals.get(method, np.nan) for segment in segments]
        by_segment = totals if is_stack else []
        rows.append([method, sum(totals), _status(segments, method), *by_segment])
    return rows


def _status(segments: list[_Segment], method: str) -> str:
    """Why the method fails, on the first segment where it does; or whether it has a warning."""
    results = {segment.name: segment.comparison.results[method] for segment in segments}
    failed = {name: error for name, error in results.items() if isinstance(error, TardifError)}
    for name, error in failed.items():
        return reason(error) if len(failed) == len(segments) else f"{name}: {reason(error)}"
    return status_of([n for segment in segments for n in segment.comparison.warnings_of(method)])


def _statistics(segments: list[_Segment], call: Call) -> Rows:
    sample = call.options(_SpreadOption).sd == "sample"
    return [[segment.name, *segment.comparison.spread(sample)] for segment in segments]


def _origins(segments: list[_Segment], call: Call) -> Rows:
    methods = segments[0].comparison.listed
    rows: list[list[object]] = [["segment", "origin", "latest", *methods]]
    for segment in segments:
        triangle = segment.comparison.triangle
        amounts = [triangle.latest]
        for method in methods:
            result = segment.comparison.results[method]
            unknown = np.full(len(triangle.origins), np.nan)
            amounts.append(result.reserve if isinstance(result, Projection) else unknown)
        lines = columns([*triangle.origins, TOTAL], *map(with_total, amounts))
        rows += [[segment.name, *line] for line in lines]
    return rows


def _selected(segments: list[_Segment], call: Call) -> Rows:
    default = call.options(_SelectOption).select
    rows = []
    for segment in segments:
        origins = segment.comparison.triangle.origins
        latest = with_total(segment.comparison.triangle.latest)
        reserve = with_total(segment.selected(call))
        ultimate = latest + reserve
        chosen = [segment.choices.get(origin, default) for origin in origins]
        methods = [choice if isinstance(choice, str) else "your amount" for choice in chosen]
        developed = ratio(latest, ultimate)
        lines = columns([*origins, TOTAL], latest, developed, ultimate, reserve, [*methods, None])
        rows += [[*line, segment.name] for line in lines]
    return rows


PAGE = "Comparison"
FUNCTIONS = (
    Function(
        "COMPARE_RESERVE",
        "The selected reserve: one method, a mean of methods, or a choice for each origin. A stack "
        "gives the sum of its segments.",
        (TRIANGLE, OPTIONS, *_RANGES),
        _compare,
        (examples.PAID, "methods=cl_standard|london_chain|de_vylder; select=mean"),
        value=_selected_reserve,
        options=(*options_of(OriginOption), *_OPTIONS_OF_ONE),
        details=(
            "`chain_ladder` follows the options, exclusions and factors given, and so do the "
            "patterns of `cape_cod`, `bf` and `benktander`. The `cl_` methods ignore them. A mean "
            "of listed `methods` is an error if one of them fails; with no list, it is the mean of "
            "all those that work. A segment that fails makes the total an error."
        ),
    ),
    Function(
        "COMPARE_TABLE",
        "Every reserving method side by side, by segment or by origin. A method that fails shows "
        "its reason in its own row.",
        (TRIANGLE, SHOW, OPTIONS, *_RANGES),
        _compare,
        (examples.PAID, None, "methods=cl_standard|london_pivot|cape_cod|pce", examples.PREMIUMS),
        tables=(
            Table(
                "methods",
                "By method. For a stack, each segment follows; the total needs them all.",
                ("method", "reserve", "status", "(segments)"),
                _methods,
            ),
            Table(
                "origins",
                "Each method's reserve by origin, blank where it fails.",
                ("segment", "origin", "latest", "(methods)"),
                _origins,
            ),
            Table(
                "selected",
                "The selected reserve by origin, with each segment's total.",
                (*RESERVE_COLUMNS, "method", "segment"),
                _selected,
            ),
            Table(
                "statistics",
                "Of the totals of the methods that work.",
                ("segment", "methods", "mean", "sd", "cv", "min", "max"),
                _statistics,
            ),
        ),
        options=(*options_of(_SpreadOption), *_OPTIONS),
    ),
)
