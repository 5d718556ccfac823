"""LISTING_EXTRACT: the long table of a closing, from a listing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from tardif.closing.extract import COUNTS, last_day
from tardif.closing.to_date import totals_to_date
from tardif.errors import InputError, listed
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.building import Grain
from tardif.triangles.periods import GRAINS
from tardif_udfs.common import examples
from tardif_udfs.core.cache import CACHE
from tardif_udfs.core.declare import OPTIONS, Argument, Call, Function, Rows, Table
from tardif_udfs.core.limits import MAX_PERIODS, MAX_RESULT_CELLS
from tardif_udfs.core.options import options_of
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.reading.files.paths import named_file, stamp
from tardif_udfs.reading.listing.history.checks import Reach, check_rows, measures_of, tallied
from tardif_udfs.reading.listing.history.dates import dates_of, require_whole_origins, valuation_of
from tardif_udfs.reading.listing.history.history import History
from tardif_udfs.reading.listing.history.options import ExtractOptions, HistoryOptions
from tardif_udfs.reading.listing.history.premiums import (
    PRIOR_ROW,
    Premiums,
    origin_number,
    read_premiums,
)
from tardif_udfs.reading.listing.history.sums import Cut, Sums
from tardif_udfs.reading.listing.valued import LISTING

KEYS = ("segment", "origin", "valuation", "event")
MEASURES = ("paid", "case", "premium", "reported_count", "closed_count", "recoveries", "expenses")
PREMIUM = Argument(
    "premium",
    "range",
    "Earned premiums, under the headings segment, origin, premium and, if they are given by "
    "date, valuation.",
    optional=True,
)


@dataclass(frozen=True, eq=False)
class _Layout:
    grain: Grain
    #: Each segment and event.
    parts: list[tuple[str, str]]
    #: The origins' numbers. The one before them stands for the prior row.
    origins: range
    dates: list[int]
    #: The segments that have a prior row.
    with_prior: set[str]


def _history(call: Call) -> History:
    options = call.options(HistoryOptions)
    with call.reading("listing") as grid:
        history = CACHE.get(History, (grid, stamp(grid), options), lambda: History(grid, options))
        # The currencies are judged later, on the rows in use.
        call.notes += [note for note in history.notes if note not in history.currencies.notes]
        call.notes += history.remarks
        if named_file(grid) and len(grid.filled_rows()) > 1:
            message = "The first cell names a file, so the rows under it are not read."
            call.notes.append(info("file_in_place_of_rows", message))
    if options.origins == "underwriting":
        message = "The origins are underwriting periods. Give the closing origins=underwriting too."
        call.notes.append(info("underwriting_origins", message))
    return history


def _premiums(call: Call, cut: Cut, names: list[str]) -> Premiums:
    """Those of the segments asked for."""
    options = call.options(HistoryOptions)
    is_underwriting = options.origins == "underwriting"
    empty = Premiums(cut.grain, cut.valuation, is_underwriting, {})
    is_chosen = bool(call.options(ExtractOptions).segment)
    with call.reading("premium") as grid:
        if is_unfilled(grid):
            return empty
        known = cut.segments if is_chosen and len(cut.segments) == 1 else names
        given = read_premiums(grid, empty, known, options.decimal, call.notes).given
        if is_chosen and any(segment not in cut.segments for segment, _ in given):
            given = {key: amounts for key, amounts in given.items() if key[0] in cut.segments}
            call.notes.append(info("premiums_left_out", "The other segments are left out."))
        has_prior = any(origin == PRIOR_ROW for _, origin in given)
        if has_prior and call.options(ExtractOptions).first is None:
            raise InputError("it has a prior row. Say where that ends with the option first.")
        if others := sorted({segment for segment, _ in given} - set(names)):
            message = f"the listing has no claim in {listed(others)}. Check the spelling."
            call.notes.append(warning("premium_without_claims", message))
    return Premiums(cut.grain, cut.valuation, is_underwriting, given)


def _layout(call: Call, cut: Cut, sums: Sums, premiums: Premiums) -> _Layout:
    options, grain = call.options(ExtractOptions), cut.grain
    held = {*zip(sums.segments, sums.origins.tolist(), strict=True), *premiums.given}
    last = int(grain.numbers(np.array(cut.valuation - 1)))
    first = min(origin for _, origin in held if origin != PRIOR_ROW)
    if options.first is not None:
        asked = origin_number(options.first, grain)
        if asked is None or asked > last:
            raise InputError(
                f"options: first takes a period up to the valuation, not {options.first}."
            )
        first = asked
    if last - first >= MAX_PERIODS:
        raise InputError(
            f"listing: it starts in {grain.period(first).label}, which makes over {MAX_PERIODS:,} "
            "origins. Mend that date, or add first=."
        )
    dates = dates_of(cut.history, options, grain.period(first).start, cut.valuation, call.notes)
    parts = {*zip(sums.segments, sums.events, strict=True), *((name, "") for name, _ in held)}
    origins = range(first, last + 1)
    starts = [grain.period(origin).start for origin in origins]
    height = len(parts) * int((len(dates) - np.searchsorted(dates, starts, "right")).sum())
    if height * len(KEYS + MEASURES) > MAX_RESULT_CELLS:
        raise InputError(
            f"options: the table would have {height:,} rows. Use first=, segment=, or a longer "
            "grain or spacing."
        )
    with_prior = {segment for segment, origin in held if origin < first}
    return _Layout(grain, sorted(parts), origins, dates, with_prior)


def _totals(
    sums: Sums, reach: Mapping[str, Reach], layout: _Layout, notes: list[Note]
) -> dict[str, Floats]:
    """By measure, then by part, origin and date. The prior row is the first origin."""
    numbers = {part: number for number, part in enumerate(layout.parts)}
    parts = np.array([numbers[part] for part in zip(sums.segments, sums.events, strict=True)])
    depth = len(layout.origins) + 1
    rows = parts * depth + np.maximum(sums.origins - layout.origins.start + 1, 0)
    dates = np.array(layout.dates)
    totals = {}
    for measure, known in reach.items():
        changes = sums.changes[measure]
        if measure == "recoveries" and changes.sum() < 0:
            changes = -changes
            message = "The recoveries are negative in the listing, and positive here."
            notes.append(info("recoveries_sign", message))
        found = totals_to_date(rows, sums.dates, changes, len(numbers) * depth, dates)
        if known == "valuation":
            found[:, :-1] = np.nan
        totals[measure] = found.reshape(len(numbers), depth, len(dates))
    return totals


def _rows(layout: _Layout, totals: Mapping[str, Floats], premiums: Premiums) -> Iterator[Rows]:
    """One block for each segment, event and origin."""
    days = [last_day(date).isoformat() for date in layout.dates]
    first = layout.origins.start
    for part, (segment, event) in enumerate(layout.parts):
        for place, origin in enumerate(range(first - 1, layout.origins.stop)):
            is_prior = origin < first
            if is_prior and segment not in layout.with_prior:
                continue
            period = layout.grain.period(origin)
            cells = {name: values[part, place].tolist() for name, values in totals.items()}
            for name in cells.keys() & COUNTS:
                cells[name] = [None if math.isnan(x) else round(x) for x in cells[name]]
            if premiums.given and not event:
                premium_at = premiums.before if is_prior else premiums.at
                own = max(origin, first)
                cells["premium"] = [premium_at(segment, own, date) for date in layout.dates]
            label = "prior" if is_prior else period.label
            yield [
                [segment or "all", label, days[k], event]
                + [cells[name][k] if name in cells else None for name in MEASURES]
                for k, date in enumerate(layout.dates)
                if date > period.start
            ]


def _lacking_premiums(layout: _Layout, premiums: Premiums) -> list[Note]:
    lacking = [
        f"{segment} {layout.grain.period(origin).label}".strip()
        for segment, event in layout.parts
        for origin in layout.origins
        if not event and math.isnan(premiums.at(segment, origin, layout.dates[-1]))
    ]
    if not (premiums.given and lacking):
        return []
    return [info("premium_blank", f"There is no premium at the valuation for {listed(lacking)}.")]


def _extract(call: Call) -> Rows:
    options = call.options(ExtractOptions)
    history = _history(call)
    grain = Grain(GRAINS[options.grain], options.year_end)
    require_whole_origins(history, grain)
    valuation = valuation_of(history, options, call.notes)
    call.notes.append(info("valuation", f"The valuation is {last_day(valuation)}."))

    names = history.segments("rule IS NULL")
    chosen = [history.segment_named(wanted, names) for wanted in options.segment or ()]
    cut = Cut(history, valuation, chosen or history.segments("true"), grain, options.large)
    check_rows(cut, call.notes)
    reach = measures_of(cut, options.by == "close", call.notes)
    sums = cut.sums()
    call.notes += tallied(sums)

    premiums = _premiums(call, cut, names)
    layout = _layout(call, cut, sums, premiums)
    call.notes += _lacking_premiums(layout, premiums)
    totals = _totals(sums, reach, layout, call.notes)
    return [row for block in _rows(layout, totals, premiums) for row in block]


PAGE = "Listings"
FUNCTIONS = (
    Function(
        "LISTING_EXTRACT",
        "The data of a closing from a listing: paid, case reserves and counts by segment, origin "
        "and valuation date, with large claims and events apart.",
        (LISTING, OPTIONS, PREMIUM),
        _extract,
        (examples.TRANSACTIONS,),
        tables=(
            Table(
                "extract",
                "Totals to date and balances. A measure that the listing cannot give is blank.",
                (*KEYS, *MEASURES),
                lambda rows, call: rows,
            ),
        ),
        options=options_of(ExtractOptions, HistoryOptions),
        details=(
            "Paid is gross of recoveries, and leaves out the fees, which are the expenses. The "
            "rows of an event or of the large claims are not in the others, so all rows add up to "
            "the listing. Nothing that is dated after the valuation is used."
        ),
        slow=True,
    ),
)
