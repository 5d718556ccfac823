"""A plain stack of paid triangles, with the ranges beside it, as a closing's data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from tardif.closing.extract import Extract, SegmentAmounts
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.errors import TardifError
from tardif.notes import Label, Note, warnings_among
from tardif.numerics.arrays import Floats, Ints
from tardif.outcomes import attempt, sure
from tardif.reserving.exposure import alongside, by_origin, holds_triangle
from tardif.reserving.methods import Experience
from tardif.triangles.part_origin import ages_skipped
from tardif.triangles.periods import GRAINS, read_periods
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, as_triangle
from tardif_udfs.reading.triangle.read import ReadTriangle
from tardif_udfs.reading.triangle.stack import Stack

_LAST_NUMBERED_YEAR = 999


@dataclass(frozen=True, eq=False)
class ReadData:
    extract: Extract
    #: Of a plain stack: its triangles, and the decisions that its ages and `prior` stand for.
    stack: Stack | None = None
    decisions: list[Decision] = field(default_factory=list)


def from_stack(
    stack: Stack, beside: Callable[[ReadTriangle, list[Note]], Experience], underwriting: bool
) -> ReadData:
    decisions: list[Decision] = []

    def segment(name: Label) -> SegmentAmounts:
        notes = warnings_among(stack.notes.get(name, ()))
        data = beside(sure(stack.reads[name]), notes)
        decisions.extend(_priors(name, data))
        spacing = timing(as_triangle(data.triangle)).months
        grains = (grain for grain, months in GRAINS.items() if months == spacing)
        decisions.extend(Decision("diagonals", grain, name, is_default=True) for grain in grains)
        return _amounts(data, notes)

    segments: dict[Label, SegmentAmounts | TardifError] = {
        name: attempt(segment, name) for name in stack.reads
    }
    return ReadData(Extract(segments, underwriting), stack, decisions)


def with_todays_measures(last: ReadData, today: ReadData) -> ReadData:
    """The ranges beside the stack serve the last closing too, as they stood then."""
    by_key = {key_of(name): own for name, own in today.extract.segments.items()}
    segments = dict(last.extract.segments)
    for name, then in segments.items():
        now = by_key.get(key_of(name))
        if isinstance(then, SegmentAmounts) and isinstance(now, SegmentAmounts):
            segments[name] = replace(
                then, amounts=_as_they_stood(then, now, today.extract.underwriting)
            )
    return replace(last, extract=replace(last.extract, segments=segments))


def _as_they_stood(
    then: SegmentAmounts, now: SegmentAmounts, underwriting: bool
) -> dict[str, Floats]:
    _, rows, rows_now = np.intersect1d(then.starts, now.starts, return_indices=True)
    _, dates, dates_now = np.intersect1d(then.dates, now.dates, return_indices=True)
    amounts = dict(then.amounts)
    for measure in now.amounts.keys() - {"paid", "incurred"}:
        amounts[measure] = np.full(then.amounts["paid"].shape, np.nan)
        amounts[measure][np.ix_(rows, dates)] = now.amounts[measure][np.ix_(rows_now, dates_now)]
    if "case" in amounts:
        amounts["incurred"] = amounts["paid"] + amounts["case"]
    if "premium" in amounts:
        months = np.minimum([then.dates[-1], now.dates[-1]] - then.starts[rows, None], then.span)
        earned = 1 if underwriting else months[:, 0] / months[:, 1]
        amounts["premium"][rows, -1] = now.amounts["premium"][rows_now, -1] * earned
    return amounts


def ages_in_months(triangle: Triangle) -> Ints:
    clock = timing(triangle)
    return clock.ages.astype(np.int64) + ages_skipped(triangle) * clock.months


def _amounts(data: Experience, notes: list[Note]) -> SegmentAmounts:
    """Origins with no date are counted in years from year 1, or from the number that they bear."""
    paid = as_triangle(data.triangle)
    clock, dated, first = timing(paid), read_periods(paid.origins), paid.origins[0]
    span = dated[0].months if dated else clock.months * paid.step
    is_numbered = isinstance(first, int) and 0 <= first <= _LAST_NUMBERED_YEAR
    start = dated[0].start if dated else 12 + span * (int(first) - 1 if is_numbered else 0)
    starts = max(start, 0) + span * paid.positions
    cell_dates = starts[:, None] + ages_in_months(paid)
    dates = np.unique(cell_dates[paid.observed])

    def laid(values: Floats) -> Floats:
        cells = np.full((len(starts), len(dates)), np.nan)
        rows, ages = np.nonzero(paid.observed)
        cells[rows, np.searchsorted(dates, cell_dates[rows, ages])] = values[rows, ages]
        return cells

    amounts = {"paid": laid(paid.values)}
    if data.case_reserves is not None:
        amounts["case"] = laid(alongside(paid, data.case_reserves, "case_reserves").values)
        amounts["incurred"] = amounts["paid"] + amounts["case"]
    if data.counts is not None and holds_triangle(data.counts):
        amounts["reported_count"] = laid(alongside(paid, data.counts, "counts").values)
    if data.exposure is not None:
        amounts["premium"] = np.full((len(starts), len(dates)), np.nan)
        amounts["premium"][:, -1] = by_origin(paid, data.exposure, "exposure", notes)
    return SegmentAmounts(
        paid.origins, starts, span, dates, amounts, notes=tuple(notes), may_stop=True
    )


def _priors(name: Label, data: Experience) -> Iterator[Decision]:
    if data.prior is not None:
        paid = as_triangle(data.triangle)
        priors = by_origin(paid, data.prior, "prior", []).tolist()
        for origin, prior in zip(paid.origins, priors, strict=True):
            yield Decision("prior", prior, name, origin=origin, is_default=True)
