"""Where a segment stands at a closing's date, and the triangles behind it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tardif.closing.extract import PriorRow, SegmentAmounts
from tardif.closing.quarterly.decision import day_text, key_of
from tardif.closing.quarterly.diagonals import Diagonals, regular_diagonals
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, Place, info, warning
from tardif.numerics.arrays import Bools, Floats, Ints, frozen, last_true
from tardif.triangles.labels import is_prior
from tardif.triangles.periods import read_periods
from tardif.triangles.triangle import Triangle

_YEARS = re.compile(r"(\d{4}) ?(?:[-–]|\.\.|to|a) ?(\d{4})")
#: A triangle is taken to stop at its last age where so many origins end there.
_TRAPEZOID = 3
#: Once the data has had these, it may not leave them blank.
_KEPT_UP = ("ceded_paid", "ceded_case", "recoveries", "expenses")


@dataclass(frozen=True, eq=False)
class Position:
    """Each vector is by origin. A prior row comes first."""

    #: All the segment's data, with any that is later than `date`.
    data: SegmentAmounts
    date: int
    origins: tuple[Label, ...]
    starts: Ints
    #: In months. Where a triangle stops at its last age, the older origins stay at that age.
    ages: Ints
    #: By measure. The premium is that earned to date.
    latest: Mapping[str, Floats]
    diagonals: Diagonals
    underwriting: bool
    notes: tuple[Note, ...]
    _triangles: dict[str, Triangle | None] = field(default_factory=dict, init=False)

    @property
    def span(self) -> int:
        return self.data.span

    @property
    def has_case(self) -> bool:
        return "case" in self.latest

    @cached_property
    def is_prior(self) -> Bools:
        return np.asarray(self.starts < self.data.starts[0])

    @cached_property
    def is_part(self) -> Bools:
        """The origin whose period has not ended."""
        return np.asarray(self.date - self.starts < self.span)

    @property
    def is_on_diagonal(self) -> bool:
        """Whether its date gives link ratios. If not, its shares are interpolated."""
        return self.date in self.diagonals.dates

    @property
    def is_newest(self) -> Bools:
        return np.asarray(self.starts == self.starts[-1])

    @cached_property
    def date_before(self) -> int | None:
        """The data's last valuation before this one."""
        has_amounts = ~np.isnan(self.data.amounts["paid"]).all(axis=0)
        earlier = self.data.dates[has_amounts & (self.data.dates < self.date)]
        return int(earlier[-1]) if earlier.size else None

    @cached_property
    def elapsed(self) -> Floats:
        """The share of each origin that its reserve covers."""
        if self.underwriting:
            return np.ones(len(self.origins))
        return np.asarray(np.minimum((self.date - self.starts) / self.span, 1.0))

    def amounts(self, measure: str) -> Floats:
        """NaN where the data does not give the measure."""
        return self.latest.get(measure, np.full(len(self.origins), np.nan))

    def at(self, measure: str, date: int) -> Floats:
        """The amounts of another date: 0 for an origin that had not started, NaN if unknown."""
        found = amounts_at(self.data, measure, date)[: len(self.origins)]
        return np.where(self.starts >= date, 0.0, found)

    def triangle(self, measure: str) -> Triangle | None:
        """On the regular diagonals, by age in months. None if it would have no cell."""
        if measure not in self._triangles:
            self._triangles[measure] = self.diagonals.triangle(self.data, measure)
        return self._triangles[measure]

    def rows_of(self, triangle: Triangle) -> Ints:
        """The place of each of a triangle's origins among these."""
        place = {origin: i for i, origin in enumerate(self.origins)}
        return np.array([place[origin] for origin in triangle.origins])

    def covered_by(self, label: Label) -> Bools:
        """The origins that a user's label names."""
        return origins_named(label, self.data)[: len(self.origins)]

    def names(self, mask: Bools) -> str:
        return listed(self.origins[i] for i in np.flatnonzero(mask))

    def where(self, mask: Bools) -> Place:
        return Place(origins=tuple(self.origins[i] for i in np.flatnonzero(mask)))


def all_origins(data: SegmentAmounts) -> tuple[tuple[Label, ...], Ints]:
    """The labels and the starts. A prior row stands one period before the first origin."""
    if data.prior is None:
        return data.origins, data.starts
    return (data.prior.label, *data.origins), np.append(data.starts[0] - data.span, data.starts)


def origins_named(label: Label, data: SegmentAmounts) -> Bools:
    """One origin, however it is spelt; or all those of a year, or of years such as 1998-2002."""
    origins, starts = all_origins(data)
    named = np.array([str(origin) == str(label) for origin in origins])
    if not named.any():
        named = np.array([key_of(origin) == key_of(label) for origin in origins])
    if named.any():
        return named
    is_prior_row = starts < data.starts[0]
    if years := _YEARS.fullmatch(key_of(label)):
        first, end = 12 * int(years[1]), 12 * int(years[2]) + 12
    elif periods := read_periods([label]):
        first, end = periods[0].start, periods[0].end
    else:
        return np.asarray(is_prior_row & is_prior(label))
    return np.asarray((starts >= first) & (starts + data.span <= end) & ~is_prior_row)


def by_date(data: SegmentAmounts, measure: str) -> Floats:
    """By origin and date, with the prior row first. All NaN if the measure is not given."""
    unknown = np.full((len(data.origins), len(data.dates)), np.nan)
    values = data.amounts.get(measure, unknown)
    if data.prior is None:
        return values
    return np.vstack([data.prior.amounts.get(measure, unknown[0]), values])


def amounts_at(data: SegmentAmounts, measure: str, date: int) -> Floats:
    values, columns = by_date(data, measure), np.flatnonzero(data.dates == date)
    return values[:, columns[0]] if columns.size else np.full(len(values), np.nan)


def position_at(
    data: SegmentAmounts, date: int, underwriting: bool, months: int | None = None
) -> Position:
    """`months` apart are the diagonals that give link ratios; by default, the data says."""
    origins, starts = all_origins(data)
    count = int((starts < date).sum())
    origins, starts = origins[:count], starts[:count]
    if date not in data.dates or not count:
        raise InputError(
            f"It has no amounts at {day_text(date)}. Its last date is {day_text(data.dates[-1])}. "
            "Add its rows, or close it with a decision."
        )
    notes: list[Note] = []
    columns = _latest_columns(data, date, starts, notes)
    latest = {}
    for measure in data.amounts:
        cells = by_date(data, measure)[:count]
        values = cells[np.arange(count), columns]
        if measure.endswith("premium"):
            values = _earned(cells, values, data, date, starts, underwriting, notes)
        had_amounts = np.nan_to_num(cells[:, data.dates < date]).any()
        if measure == "paid" or not np.isnan(values).all() or (had_amounts and measure in _KEPT_UP):
            latest[measure] = frozen(values)
    for measure in ("paid", "case", "ceded_paid", "ceded_case"):
        lacking = np.isnan(latest.get(measure, np.zeros(count)))
        if lacking.any():
            raise InputError(
                f"Origin {listed(np.array(origins, object)[lacking])} has no {measure} amount at "
                f"{day_text(date)}. Enter it, if only as 0."
            )
    if "case" in data.amounts and "case" not in latest:
        message = f"there are no case reserves at {day_text(date)}, so the IBNR is unknown."
        notes.append(warning("no_case_reserves", message))
    ages = data.dates[columns] - starts
    diagonals = regular_diagonals(data, date, months)
    return Position(data, date, origins, starts, ages, latest, diagonals, underwriting, (*notes,))


def _latest_columns(data: SegmentAmounts, date: int, starts: Ints, notes: list[Note]) -> Ints:
    """By origin, the column of `date`; or that of the last age, where the triangle stops there."""
    now = int(np.searchsorted(data.dates, date))
    columns = np.full(len(starts), now)
    last_seen = last_true(~np.isnan(by_date(data, "paid")[: len(starts), : now + 1]))
    is_origin = (starts >= data.starts[0]) & (last_seen >= 0)
    ages = np.where(is_origin, data.dates[last_seen] - starts, -1)
    at_last_age = is_origin & (ages == ages.max())
    stopped = at_last_age & (last_seen < now)
    if not stopped.any() or (at_last_age.sum() < _TRAPEZOID and not data.may_stop):
        return columns
    origins = tuple(all_origins(data)[0][i] for i in np.flatnonzero(stopped))
    message = (
        f"the data stops at {ages.max()} months, so origin {listed(origins)} is taken as it "
        "stood at that age."
    )
    note = info if data.may_stop else warning
    notes.append(note("stops_at_last_age", message, Place(origins=origins)))
    return np.where(stopped, last_seen, columns)


def _earned(
    cells: Floats,
    today: Floats,
    data: SegmentAmounts,
    date: int,
    starts: Ints,
    underwriting: bool,
    notes: list[Note],
) -> Floats:
    """A premium that is not given at `date` is that of the nearest date at which it was whole.

    For a part-year origin, only a later one will do, in proportion to the months.
    """
    premium = today.copy()
    for i in np.flatnonzero(np.isnan(today)):
        elapsed = np.minimum((data.dates - starts[i]) / data.span, 1.0)
        serves = (elapsed == 1) | (data.dates > date) | underwriting
        known = np.flatnonzero(~np.isnan(cells[i]) & serves)
        if not known.size:
            continue
        nearest = known[np.argmin(np.abs(data.dates[known] - date))]
        share = 1.0 if underwriting else min((date - starts[i]) / data.span, 1.0) / elapsed[nearest]
        premium[i] = cells[i, nearest] * share
        if share != 1:
            origin = all_origins(data)[0][i]
            message = (
                f"origin {origin} has no premium at {day_text(date)}, so it takes {share:.0%} of "
                f"that at {day_text(data.dates[nearest])}. Give the premium earned to date."
            )
            notes.append(warning("premium_pro_rata", message, Place(origins=(origin,))))
    return premium


def in_view(data: SegmentAmounts, view: str) -> SegmentAmounts:
    """The ceded or the net amounts, under the names of the gross ones."""

    def seen(amounts: Mapping[str, Floats]) -> dict[str, Floats]:
        ceded = {name: amounts[f"ceded_{name}"] for name in amounts if f"ceded_{name}" in amounts}
        return ceded if view == "ceded" else {name: amounts[name] - ceded[name] for name in ceded}

    if "ceded_paid" not in data.amounts:
        raise InputError(f"The {view} amounts are not in the data. Add a column ceded_paid.")
    prior = PriorRow(data.prior.label, seen(data.prior.amounts)) if data.prior else None
    return replace(data, amounts=seen(data.amounts), prior=prior, notes=())
