"""From typed rows to an `Extract`. A fault in one segment's rows stops no other segment."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from tardif.closing.extract import Extract, PriorRow, SegmentAmounts, part_name
from tardif.closing.extracting.dating import TableDates, table_dates, with_dates
from tardif.closing.extracting.keys import means_all, nearly_alike
from tardif.closing.extracting.layouts import rows_of
from tardif.closing.extracting.meaning import (
    Totals,
    check_increments,
    complete,
    may_be_credit,
    set_signs,
)
from tardif.closing.extracting.placing import Placed, Placer
from tardif.closing.extracting.rows import Rows, is_premium
from tardif.closing.extracting.squares import Axes, Squares, squares_of
from tardif.closing.extracting.table import Table, is_error
from tardif.closing.extracting.totals import moving_measures, totals_of
from tardif.closing.extracting.valuations import day_text
from tardif.errors import InputError, TardifError, listed, require_choice
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Floats, Ints, frozen
from tardif.outcomes import attempt, sure
from tardif.text import fold
from tardif.triangles.labels import TOTAL_LOSS, words
from tardif.triangles.titles import Says, kind_in, valuation_in
from tardif.triangles.triangle import DATA_KINDS

_SUBTOTAL = re.compile(r"^(?:sub|sous)?[ -]?total\b|\btotal$")


def extract_from_table(
    table: Table, data: str | None = None, year_end: int | None = None
) -> Extract:
    notes: list[Note] = []
    rows = rows_of(table, notes)
    is_unsaid = data is None and not any(measure.moves for measure in rows.measures.values())
    if is_unsaid and kind_in(table.title) is Says.INCREMENTS:
        raise InputError(
            "its title speaks of increments. Add data=incremental, or else data=cumulative."
        )
    extract = extract_from_rows(rows, data, year_end, notes)
    return replace(extract, notes=(*extract.notes, *_against_title(extract, rows, table.title)))


def _against_title(extract: Extract, rows: Rows, title: str) -> list[Note]:
    """Lags and years do not show a closing within the year, but a title may."""
    stated = valuation_in(title)
    if stated is None or not (rows.are_ages or all(type(x) is int for x in rows.when.filled)):
        return []
    ends = [int(s.dates[-1]) for s in extract.segments.values() if isinstance(s, SegmentAmounts)]
    if not ends or max(ends) == stated:
        return []
    message = (
        f"the title gives the date {day_text(stated)}, but the amounts are read as running to "
        f"{day_text(max(ends))}. Give the ages in months, or the valuations as dates."
    )
    return [warning("title_date_differs", message)]


def extract_from_rows(
    rows: Rows, data: str | None = None, year_end: int | None = None, seen: list[Note] | None = None
) -> Extract:
    """`data` says what payments and counts are. `seen` are the notes on the table so far."""
    if data is not None:
        require_choice("data", data, DATA_KINDS)
    if year_end is not None and year_end not in range(1, 13):
        raise InputError(f"year_end={year_end} is not a month. Use 1 to 12.")
    notes = list(seen or ())
    reader = _Reader(rows, data, moving_measures(rows, data, notes))
    placer = Placer(rows, year_end)
    groups = dict(_groups(rows.segments.codes, np.arange(len(rows.numbers))))
    placed = {code: attempt(reader.place, placer, own) for code, own in groups.items()}
    dates = table_dates(rows, [one for one in placed.values() if isinstance(one, Placed)])

    segments: dict[Label, SegmentAmounts | TardifError] = {}
    taken: set[str] = set()
    for code, own in groups.items():
        for name, outcome in reader.family(own, placed[code], dates):
            if fold(str(name)) in taken:
                raise InputError(f"'{name}' names both a segment and an event. Rename one.")
            taken.add(fold(str(name)))
            segments[name] = outcome
    notes += reader.table_notes()
    return Extract(segments, rows.underwriting, tuple(notes))


def _groups(codes: Ints, rows: Ints) -> Iterator[tuple[int, Ints]]:
    """Each code with its rows, in the order in which the codes first appear."""
    order = np.argsort(codes, kind="stable")
    blocks = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    for block in sorted(blocks, key=lambda block: int(block[0])):
        yield int(codes[block[0]]), rows[block]


@dataclass
class _Reader:
    rows: Rows
    data: str | None
    moving: frozenset[str]
    #: By measure and by whether their sign was changed: the segments that hold amounts of it.
    signs: dict[tuple[str, bool], list[Label]] = field(default_factory=dict)

    def place(self, placer: Placer, own: Ints) -> Placed:
        name = self.rows.segments.at(own[0])
        is_subtotal = _SUBTOTAL.search(words(name)) and not re.search(TOTAL_LOSS, words(name))
        if is_subtotal and not means_all(name) and len(self.rows.segments.labels) > 1:
            raise InputError(
                "its name is that of a total, which would count twice. Remove its rows, or rename "
                "it if it is a segment."
            )
        return placer.place(own)

    def family(
        self, own: Ints, placed: Placed | TardifError, table: TableDates
    ) -> Iterator[tuple[Label, SegmentAmounts | TardifError]]:
        """A segment, and then each of its events."""
        rows = self.rows
        name = rows.segments.at(own[0])
        assert name is not None
        events = {
            event: part
            for code, part in _groups(rows.events.codes[own], own)
            if (event := rows.events.labels[code]) is not None
        }
        dated = attempt(lambda: with_dates(rows, sure(placed), table, "paid" in self.moving))
        yield name, attempt(self._one, name, None, own, dated)
        for event, part in events.items():
            yield part_name(name, event), attempt(self._one, name, event, part, dated)

    def _one(
        self, name: Label, event: Label | None, own: Ints, dated: tuple[Placed, Ints] | TardifError
    ) -> SegmentAmounts:
        rows = self.rows
        if is_error(event):
            row = rows.numbers[own[0]]
            raise InputError(f"row {row} has the error {event} for its event. Mend that cell.")
        code = rows.events.labels.index(event) if event in rows.events.labels else -1
        for row in own[rows.events.codes[own] == code].tolist() if rows.faults else ():
            if row in rows.faults:
                raise InputError(rows.faults[row])
        family, dates = sure(dated)
        axes = Axes(family.origins, family.starts, family.span, dates, family.has_prior)
        notes = list(family.notes) if event is None else []
        codes = rows.events.codes[family.rows]
        squares = squares_of(rows, family.only(codes == code), axes, self.moving, notes)
        if event is not None:
            squares = Squares({k: v for k, v in squares.given.items() if not is_premium(k)}, {})
        elif (codes != code).any():
            self._take_from_events(squares, family.only(codes != code), axes, notes)

        check_increments(squares.given, rows, axes, self.moving, self.data, notes)
        totals = totals_of(squares, rows, axes, self.moving, notes)
        if "paid" not in totals:
            raise InputError("it has no paid amount. Enter 0 if nothing is paid.")
        if event is not None:
            _start_at_zero(totals, squares, axes)
        changed = set_signs(totals, notes)
        for measure in filter(may_be_credit, totals):
            if (totals[measure] > 0).any():
                self.signs.setdefault((measure, measure in changed), []).append(name)
        totals = complete(totals, rows, axes, "paid" in self.moving, notes)
        has_prior = axes.has_prior and (
            event is None or bool((family.ranks[codes == code] == 0).any())
        )
        return _segment(totals, axes, has_prior, None if event is None else name, notes)

    def _take_from_events(
        self, squares: Squares, events: Placed, axes: Axes, notes: list[Note]
    ) -> None:
        """A premium on an event's row is the segment's. A segment may hold nothing but events."""
        rows = self.rows
        if all(map(is_premium, squares.given)):
            notes.append(info("only_events", "All its claims are in events, so it holds none."))
            for name, values in rows.amounts.items():
                if not is_premium(name) and not np.isnan(values[events.rows]).all():
                    squares.given[name] = np.where(axes.begun, 0.0, np.nan)
        if not any(map(is_premium, rows.amounts)):
            return
        for _, part in _groups(rows.events.codes[events.rows], np.arange(len(events.rows))):
            chosen = np.zeros(len(events.rows), dtype=bool)
            chosen[part] = True
            found = attempt(squares_of, rows, events.only(chosen), axes, self.moving, [])
            if isinstance(found, Squares):  # or else the event holds its own refusal
                for into, premiums in (
                    (squares.given, found.given),
                    (squares.undated, found.undated),
                ):
                    for name in filter(is_premium, premiums):
                        _merge_premium(into, name, premiums[name], axes)

    def table_notes(self) -> list[Note]:
        notes = nearly_alike(self.rows.segments)
        premium = self.rows.measures.get("premium")
        if premium is not None and premium.is_written and not self.rows.underwriting:
            message = (
                f"'{premium.heading}' is a written premium, but accident origins go with the "
                "earned premium. Give that one, or head the origins as underwriting years."
            )
            notes.append(warning("written_premium", message))
        for (measure, is_changed), names in self.signs.items():
            if is_changed and (measure, False) in self.signs:
                message = (
                    f"the {measure} amounts are negative in {listed(names)} and positive "
                    "elsewhere. All are read as positive: check their signs."
                )
                notes.append(warning("signs_differ", message))
        return notes


def _merge_premium(into: Totals, name: str, of_event: Floats, axes: Axes) -> None:
    is_given = np.abs(of_event) > 0
    if not is_given.any():
        return
    own = into.get(name, np.full(of_event.shape, np.nan))
    differs = is_given & ~np.isnan(own) & (own != of_event)
    if differs.any():
        raise InputError(
            f"origin {axes.origins[np.argwhere(differs)[0][0]]} has one {name} on its own row and "
            "another on an event's. Give the whole premium on the row with no event."
        )
    into[name] = np.where(is_given, of_event, own)


def _start_at_zero(totals: Totals, squares: Squares, axes: Axes) -> None:
    """An event has cost an origin nothing until its first row."""
    has_row = np.zeros(axes.shape, dtype=bool)
    for square in squares.given.values():
        has_row |= ~np.isnan(square)
    before = ~np.logical_or.accumulate(has_row, axis=1) & axes.begun
    for amounts in totals.values():
        amounts[before] = 0.0


def _segment(
    totals: Totals, axes: Axes, has_prior: bool, part_of: Label | None, notes: list[Note]
) -> SegmentAmounts:
    first = int(axes.has_prior)
    prior = None
    if has_prior:
        prior = PriorRow(axes.origins[0], {name: frozen(a[0]) for name, a in totals.items()})
    return SegmentAmounts(
        origins=axes.origins[first:],
        starts=axes.starts[first:],
        span=axes.span,
        dates=axes.dates,
        amounts={name: frozen(amounts[first:]) for name, amounts in totals.items()},
        prior=prior,
        part_of=part_of,
        notes=tuple(notes),
    )
