"""The origin and the date of each row of one segment, its events included."""

import calendar
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from tardif.closing.extracting.ages import Ages
from tardif.closing.extracting.origins import Origins, infer_year_end, read_origins, states_length
from tardif.closing.extracting.rows import Rows
from tardif.closing.extracting.valuations import (
    UNDATED,
    day_in,
    day_text,
    financial_year,
    first_days,
    split_year,
    valuation_of,
)
from tardif.errors import InputError
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Bools, Ints
from tardif.triangles.periods import Period, read_periods, valuation_ends

#: The date of a label that cannot be read.
_UNREADABLE = -1


@dataclass(frozen=True, eq=False)
class Placed:
    """A prior row is the first origin here. It starts in month 0."""

    #: Places in `Rows`.
    rows: Ints
    #: For each of those rows: its origin, from 0 for the oldest, and its date.
    ranks: Ints
    dates: Ints
    origins: tuple[Label, ...]
    starts: Ints
    span: int
    has_prior: bool
    notes: tuple[Note, ...]

    def only(self, kept: Bools) -> "Placed":
        return replace(self, rows=self.rows[kept], ranks=self.ranks[kept], dates=self.dates[kept])


class Placer:
    """It reads each label of the table once, whatever the number of segments."""

    def __init__(self, rows: Rows, year_end: int | None) -> None:
        self.rows, self.year_end = rows, year_end
        self._valuations: dict[bool, tuple[Ints, list[int | str]]] = {}
        self._ages = Ages(rows)
        self._origins = tuple(rows.origins.filled)

    def place(self, own: Ints) -> Placed:
        """`own` are the rows of one segment."""
        rows, notes = self.rows, list[Note]()
        codes = rows.origins.codes[own]
        used = np.flatnonzero(np.bincount(codes)).tolist()
        labels = [rows.origins.labels[code] for code in used]
        if None in labels:
            row = rows.numbers[own[codes == used[labels.index(None)]][0]]
            raise InputError(f"row {row} has no origin. Fill it in, or remove the row.")
        read = read_origins(tuple(x for x in labels if x is not None), self._origins)
        start_of = np.zeros(len(rows.origins.labels), np.int64)
        start_of[used] = [read.periods[x].start if x in read.periods else 0 for x in labels]
        span = next(iter(read.periods.values())).months

        dates = None if rows.are_ages else self._dates(own, start_of[codes], read, notes)
        if read.are_financial:
            month = self._last_month(own, start_of[codes], dates, read, notes)
            start_of[start_of > 0] += month
        if dates is None:
            dates = self._ages.dates(own, start_of[codes], span, notes)

        starts, firsts = np.unique(start_of[used], return_index=True)
        origins = tuple(x for k in firsts.tolist() if (x := labels[k]) is not None)
        ranks = np.searchsorted(starts, start_of[codes])
        placed = Placed(own, ranks, dates, origins, starts, span, read.prior is not None, ())
        self._require_dates(placed)
        notes += self._calendar_doubt(placed, read)
        if span > 1 and not read.are_financial and not states_length(origins[-1]):
            message = f"Origin {origins[-1]} is the {span} months to {day_text(starts[-1] + span)}."
            notes.append(info("origins_read", message))
        return replace(placed, notes=tuple(notes))

    def _dates(self, own: Ints, starts: Ints, read: Origins, notes: list[Note]) -> Ints:
        when = self.rows.when
        if self._first_days:
            return self._dates_by_first_day(own, starts, read, notes)
        if self._are_months and not read.are_financial:
            ends = _periods_opened(tuple(when.filled), min(read.periods.values()))
            if ends:
                return self._dates_of_periods(own, ends, notes)
        if read.are_financial not in self._valuations:
            readings = [
                UNDATED if x is None else valuation_of(x, self.year_end, read.are_financial)
                for x in when.labels
            ]
            known = [x if isinstance(x, int) else _UNREADABLE for x in readings]
            self._valuations[read.are_financial] = np.array(known, np.int64), readings
        date_of_code, readings = self._valuations[read.are_financial]
        dates = date_of_code[when.codes[own]]
        if (dates == _UNREADABLE).any():
            row = own[np.argmax(dates == _UNREADABLE)]
            raise InputError(f"in row {self.rows.numbers[row]}, {readings[when.codes[row]]}")
        return dates

    @cached_property
    def _are_months(self) -> bool:
        labels = self.rows.when.filled
        return not any(day_in(label) or states_length(label) for label in labels)

    @cached_property
    def _first_days(self) -> dict[Label, int]:
        return first_days(self.rows.when.filled)

    def _dates_by_first_day(
        self, own: Ints, starts: Ints, read: Origins, notes: list[Note]
    ) -> Ints:
        """A sheet keeps "Mar-24" as 1 March. But 1 January can also be the eve's closing."""
        ends = self._first_days
        dates = self._dates_of_periods(own, ends, [])
        if any(end % 3 for end in ends.values()):
            on_first_day = (dates == starts + 1) & self.rows.has_nonzero_claims[own]
            read_ends = valuation_ends(list(ends), [min(read.periods.values())])
            if read.are_financial or not on_first_day.any() or not read_ends or len(ends) < 2:
                raise InputError(
                    f"the valuation {next(iter(ends))} is not a month's end, and can stand for "
                    "the day before or for a period. Give the last day of the month."
                )
            ends = dict(zip(ends, read_ends, strict=True))
        return self._dates_of_periods(own, ends, notes)

    def _dates_of_periods(self, own: Ints, ends: dict[Label, int], notes: list[Note]) -> Ints:
        when = self.rows.when
        last = max(ends, key=ends.__getitem__)
        message = f"The valuations name periods: {last} stands for {day_text(ends[last])}."
        notes.append(info("valuations_read", message))
        date_of_code = np.array([UNDATED if x is None else ends[x] for x in when.labels], np.int64)
        return date_of_code[when.codes[own]]

    def _last_month(
        self, own: Ints, starts: Ints, dates: Ints | None, read: Origins, notes: list[Note]
    ) -> int:
        labels = list(read.periods)
        if self.year_end is not None and not (self.year_end == 12 and split_year(labels[0])):
            month = self.year_end
        else:
            dates = np.zeros_like(own) if dates is None else dates
            telling = self.rows.has_nonzero_claims[own] & (starts > 0) & (dates != UNDATED)
            month = infer_year_end(labels, starts[telling] // 12 + 1, dates[telling])
        message = (
            f"Origin {labels[0]} is the year to {calendar.month_name[month]} "
            f"{financial_year(labels[0])}. If it is not, give year_end."
        )
        notes.append(info("financial_origins", message))
        return month

    def _require_dates(self, placed: Placed) -> None:
        rows, own = self.rows, placed.rows
        undated = (placed.dates == UNDATED) & rows.has_claims[own]
        if undated.any():
            raise InputError(
                f"row {rows.numbers[own[np.argmax(undated)]]} has no valuation. Fill it in: only "
                "a premium can do without."
            )
        early = (placed.dates != UNDATED) & (placed.dates <= placed.starts[placed.ranks])
        early &= rows.has_nonzero_amount[own]
        if early.any():
            k = int(np.argmax(early))
            raise InputError(
                f"row {rows.numbers[own[k]]} values origin {placed.origins[placed.ranks[k]]} at "
                f"{day_text(int(placed.dates[k]))}, before it began. Correct the one or the other."
            )

    def _calendar_doubt(self, placed: Placed, read: Origins) -> list[Note]:
        """Where the financial year is not the calendar's, origin 2023 may be either."""
        month, newest = self.year_end or 12, placed.origins[-1]
        if month == 12 or read.are_financial or not isinstance(newest, int) or placed.span < 12:
            return []
        with_claims = self.rows.has_nonzero_claims[placed.rows]
        dates = placed.dates[with_claims]
        ages = dates - placed.starts[placed.ranks[with_claims]]
        if not self.rows.are_ages and ((ages <= month).any() and (dates % 12 != month).any()):
            return []
        message = (
            f"origin {newest} is read as January to December, although year_end is {month}. If "
            f"the origins are financial years, write them as {newest - 1}/{newest % 100:02d}."
        )
        return [warning("origins_may_be_financial", message)]


@lru_cache(maxsize=16)
def _periods_opened(months: tuple[Label, ...], oldest: Period) -> dict[Label, int]:
    """January, April, July and October name the quarters that they open. Other months, nothing."""
    periods, ends = read_periods(months), valuation_ends(months, [oldest])
    if not periods or not ends or periods[0].months not in (3, 6, 12):
        return {}
    are_opened = ends[0] == periods[0].end and not all(map(split_year, months))
    return dict(zip(months, ends, strict=True)) if are_opened else {}
