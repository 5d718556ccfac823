"""Rate changes: a date and a change in each row."""

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np

from tardif.errors import InputError, listed
from tardif.notes import Label, Note, Place, info, warning
from tardif.reserving.on_level import RateChange
from tardif.triangles.dates import SERIALS, date_of_number, parse_date
from tardif.triangles.labels import as_label
from tardif.triangles.periods import read_periods
from tardif_udfs.core.cells import Cell, Grid, shown
from tardif_udfs.parsing.kinds import whole
from tardif_udfs.parsing.periods import find_label, require_label, to_labels
from tardif_udfs.parsing.rate_words import COMMENT, EFFECTIVE_DATE, RATE_CHANGE
from tardif_udfs.parsing.vocabulary import SEGMENT
from tardif_udfs.reading.tables.records import Field, Records, read_records

_FIELDS = (
    Field("date", EFFECTIVE_DATE, required=True, is_number=False),
    Field("change", RATE_CHANGE, required=True, unit="rate"),
    Field("segment", SEGMENT, is_number=False),
    Field("comment", COMMENT, is_number=False),
)
#: A larger change gets a warning: 0.95 may be a factor, and 0.5 half a per cent.
_LARGE_CHANGE = 0.5
#: A financial year, or else a month.
_TWO_YEARS = re.compile(r"\d{4} ?[/-] ?\d+")


def read_rate_changes(
    grid: Grid, decimal: str | None, notes: list[Note], segment: Label = ""
) -> list[RateChange]:
    """Oldest first. A year, a quarter or a month stands for its first day.

    A table that names segments gives the rows of `segment`, and those that name none.
    """
    table = read_records(grid, _FIELDS, decimal, notes, may_be_empty=True)
    table = _of_segment(table, segment, notes)
    dates = effective_dates(table.labels["date"], notes)
    table.refuse([date is None for date in dates], "has no clear date. Write it as 2024-07-01.")
    table.refuse(
        [date in dates[:k] for k, date in enumerate(dates)],
        "repeats a date. Keep one change for each date.",
    )
    _check_sizes(grid, table, notes)
    changes = zip(dates, table.numbers["change"].tolist(), strict=True)
    found = [RateChange.on(date, change) for date, change in changes if date]
    return sorted(found, key=lambda rate: rate.month)


def _of_segment(table: Records, segment: Label, notes: list[Note]) -> Records:
    cells = table.labels["segment"]
    names = list(dict.fromkeys(as_label(cell) for cell in cells if cell is not None))
    if segment == "" and len(names) > 1:
        raise InputError(f"it holds the segments {listed(names)}. Select the rows of one.")
    if segment == "" or not names:
        return table
    require_label(names, segment, "segment")
    own = [k for k, c in enumerate(cells) if c is None or find_label([as_label(c)], segment) == 0]
    if len(own) < len(cells):
        notes.append(info("other_segments", f"Only the changes of {segment} are used."))
    return table.only(own)


def effective_dates(cells: Sequence[Cell], notes: list[Note]) -> list[dt.date | None]:
    """The day from which each cell applies; None for a cell that names none."""
    day_first, month_first = ([_date(c, first) for c in cells] for first in (True, False))
    if day_first == month_first:
        return day_first
    if day_first.count(None) != month_first.count(None):
        return min(day_first, month_first, key=lambda dates: dates.count(None))
    doubtful = [k for k, date in enumerate(day_first) if date != month_first[k]]
    example = shown(cells[doubtful[0]])
    if not all((date := day_first[k]) and date.day == 1 for k in doubtful):
        raise InputError(f"{example} can be read two ways. Write the dates as 2024-07-01.")
    notes.append(info("day_first", f"{example} is read as {day_first[doubtful[0]]}, day first."))
    return day_first


def _date(cell: Cell, day_first: bool) -> dt.date | None:
    number = whole(cell)
    if isinstance(cell, float) and int(cell) in SERIALS:  # it may carry a time of day
        number = int(cell)
    if date := parse_date(str(cell), day_first) if number is None else date_of_number(number):
        return date
    if parse_date(str(cell), not day_first):
        return None
    periods = read_periods(to_labels([cell]))
    if not periods or (periods[0].months == 12 and _TWO_YEARS.search(str(cell))):
        return None
    return dt.date(periods[0].year, periods[0].start % 12 + 1, 1)


def _check_sizes(grid: Grid, table: Records, notes: list[Note]) -> None:
    changes = table.numbers["change"]
    has_sign = np.array([any(map(_is_percentage, grid.rows[row])) for row in table.rows], bool)
    table.refuse(changes <= -1, "takes off 100% or more. Write a fall of 5% as -5% or -0.05.")
    table.refuse(
        (changes >= 1) & ~has_sign,
        "would raise the rates by 100% or more. Write a rise of 5% as 5% or 0.05, not as 5 or "
        "1.05. If you do mean it, write it as text with its % sign.",
    )
    for k in np.flatnonzero((np.abs(changes) >= _LARGE_CHANGE) & ~has_sign).tolist():
        row = table.rows[k] + 1
        message = (
            f"row {row} is read as a change of {changes[k]:+.0%}. If you mean it, write it as text "
            "with its % sign."
        )
        notes.append(warning("rate_change_large", message, Place(rows=(row,))))


def _is_percentage(cell: Cell) -> bool:
    return isinstance(cell, str) and re.fullmatch(r"[^a-zA-Z]*%\)?", cell) is not None
