"""A closing's data and its ledger, from pandas DataFrames."""

import datetime as dt
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from tardif.closing.extract import Extract, LedgerTotal
from tardif.closing.extract_rows import extract_from_table
from tardif.closing.extracting.ledger import ledger_from_table
from tardif.closing.extracting.table import Keys, Numbers
from tardif.closing.extracting.words import Role, role_of
from tardif.errors import InputError
from tardif.notes import Label, Note
from tardif.triangles.dates import YEARS
from tardif.triangles.labels import as_label
from tardif.triangles.tables import is_frame

#: A number as Python writes it. `read_csv` has `decimal` and `thousands` for the other forms.
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_ANY_NUMBER = re.compile(rf"{_NUMBER.pattern}|[-+(€$£\s]*\d[\d\s.,']*[)€$£\s]*")


def extract_from_frame(
    frame: Any, data: str | None = None, *, year_end: int | None = None
) -> Extract:
    """From a long table, or a stack with its ages or dates across. Keys may be in the index.

    `data` is "cumulative" or "incremental", for payments and counts. `year_end` is the last month
    of origins such as 2021/22. Messages count the rows from 1.
    """
    return extract_from_table(_FrameTable(frame), data, year_end)


def ledger_from_frame(frame: Any, notes: list[Note] | None = None) -> list[LedgerTotal]:
    """From a column for each measure, or the columns measure and amount. It adds to `notes`."""
    return ledger_from_table(_FrameTable(frame), [] if notes is None else notes)


class _FrameTable:
    title = ""

    def __init__(self, frame: Any) -> None:
        if not is_frame(frame):
            raise InputError(f"A DataFrame is needed, not a {type(frame).__name__}.")
        if frame.columns.nlevels > 1:
            raise InputError(
                "The columns have several levels. Move the ages or dates to the rows with "
                ".stack(), so that each column is one measure."
            )
        index = frame.index
        levels = [index.get_level_values(k) for k in range(index.nlevels)]
        levels = [level for level in levels if _is_key(level, frame)]
        self._columns = [*levels, *(frame.iloc[:, j] for j in range(frame.shape[1]))]
        self.headings = [_label(column.name) for column in self._columns]
        self.row_numbers = np.arange(1, len(frame) + 1)

    def keys(self, column: int) -> Keys:
        try:
            codes, items = self._columns[column].factorize()
        except TypeError:
            codes, items = self._columns[column].astype(str).factorize()
        labels = [*map(_label, items), None]  # a missing value has the code -1
        keys = Keys.merging(labels, np.asarray(codes, np.int64))
        return keys.take(np.arange(len(codes)))

    def holds_numbers(self, column: int) -> bool:
        labels = self.keys(column).filled
        numbers = [label for label in labels if _ANY_NUMBER.fullmatch(str(label))]
        return 2 * len(numbers) >= len(labels) > 0

    def numbers(self, columns: Sequence[int], is_stack: bool, notes: list[Note]) -> list[Numbers]:
        return [_numbers(self._columns[column]) for column in columns]


def _is_key(level: Any, frame: Any) -> bool:
    """An index with no name only counts the rows, unless it holds something else than counts."""
    if level.name is not None:
        return level.name not in frame.columns
    if level.dtype.kind not in "iu":
        return True
    has_origins = any(role_of(name) in (Role.ORIGIN, Role.YEAR) for name in frame.columns)
    return not has_origins and all(year in YEARS for year in level)


def _label(item: Any) -> Label | None:
    if isinstance(item, str):
        return item.strip() or None
    if item is None or str(item) in ("nan", "NaT", "<NA>"):
        return None
    if isinstance(item, bool | np.bool_):
        return str(item).upper()
    if isinstance(item, dt.date):
        return item.isoformat()[:10]
    if hasattr(item, "end_time"):
        return _period_label(item)
    return as_label(float(item) if isinstance(item, Decimal) else item)


def _period_label(period: Any) -> Label:
    """By the calendar, whatever month its frequency ends in."""
    first, last = period.start_time, period.end_time
    months = 12 * (last.year - first.year) + last.month - first.month + 1
    if first.day != 1 or not last.is_month_end:
        return str(last.date())
    if months == 12 and first.month == 1:
        return int(first.year)
    if months == 3 and first.month % 3 == 1:
        return f"{first.year}Q{first.quarter}"
    return f"{first.year}M{first.month:02d}" if months == 1 else str(last.date())


def _numbers(column: Any) -> Numbers:
    if column.dtype.kind in "iuf":
        values = np.array(column.to_numpy(dtype=np.float64, na_value=np.nan))
        unreadable = {}
    else:
        values, unreadable = np.full(len(column), np.nan), dict[int, str]()
        for row, item in enumerate(column.tolist()):
            is_number = isinstance(item, Real | Decimal) and not isinstance(item, bool)
            if is_number or (isinstance(item, str) and _NUMBER.fullmatch(item.strip())):
                values[row] = float(item)
            elif _label(item) is not None:
                unreadable[row] = f"'{str(item)[:40]}'"
    for row in np.flatnonzero(np.isinf(values)).tolist():
        values[row], unreadable[row] = np.nan, "an infinity"
    return Numbers(values, unreadable)
