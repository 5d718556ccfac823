"""A closing's data: amounts by segment, origin and valuation date, as a warehouse gives them.

A date is a month's end, counted in months from January of year 0, as `Period.end` is. So the age
of an origin at a date is that date less the origin's start.
"""

import calendar
import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from tardif.errors import TardifError
from tardif.notes import Label, Note
from tardif.numerics.arrays import Floats, Ints

_AMOUNTS = ("paid", "case", "incurred", "premium", "recoveries", "expenses")
COUNTS = ("reported_count", "closed_count")
MEASURES = (*_AMOUNTS, *COUNTS, *(f"ceded_{name}" for name in _AMOUNTS))


@dataclass(frozen=True, eq=False)
class PriorRow:
    """The row that gathers all the years before the first origin."""

    label: Label
    #: By measure, one amount for each of its segment's dates.
    amounts: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class SegmentAmounts:
    """One segment. Every amount is a total to date or a balance. NaN is unobserved, 0 a value."""

    #: Oldest first, without the prior row.
    origins: tuple[Label, ...]
    #: The month in which each origin starts, as `Period.start`.
    starts: Ints
    #: The months in an origin: 12, 6, 3 or 1.
    span: int
    #: Rising. They need not be evenly spaced: year-ends and then 31 March are usual.
    dates: Ints
    #: By measure, then by origin and date. `paid` is always there. If `case` or `incurred` is
    #: there, both are, and so for the ceded amounts. A cell before its origin starts is NaN.
    amounts: Mapping[str, Floats]
    prior: PriorRow | None = None
    #: For large claims or a named event: the segment that they were taken out of.
    part_of: Label | None = None
    #: What was seen while it was read, without the segment's name.
    notes: tuple[Note, ...] = ()
    #: Whether the old origins are meant to stop at the last age, as in a trapezoid.
    may_stop: bool = False


@dataclass(frozen=True, eq=False)
class Extract:
    #: In the order given. A segment whose rows cannot be read holds its refusal.
    segments: Mapping[Label, SegmentAmounts | TardifError]
    #: Whether the heading of the origins says that they are underwriting periods.
    underwriting: bool = False
    #: What was seen in the table as a whole.
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class LedgerTotal:
    """An amount of the general ledger, which the data must match."""

    measure: str
    amount: float
    #: None stands for all segments, or all origins.
    segment: Label | None = None
    origin: Label | None = None
    #: None stands for the closing's date.
    date: int | None = None
    #: The row of the user's table, from 1.
    row: int = 0


def part_name(segment: Label, event: Label) -> str:
    """The name of the segment that holds an event, or the large claims, of another."""
    return f"{segment} / {event}" if segment != "" else str(event)


def last_day(date: int) -> dt.date:
    year, month = divmod(date - 1, 12)
    return dt.date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def date_of(day: dt.date) -> int:
    """The end of that day's month."""
    return 12 * day.year + day.month
