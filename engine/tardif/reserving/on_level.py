"""Bringing premiums to today's rates, and claims to today's costs."""

import datetime as dt
import math
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, require_choice
from tardif.numerics.arrays import Floats

#: How a rate change reaches an origin's premium. See `on_level_factors`.
EARNINGS = ("annual", "at_once", "underwriting")
_POLICY_MONTHS = 12


@dataclass(frozen=True)
class RateChange:
    #: When it takes effect, from January of year 0 as `Period.start`; fractional within a month.
    month: float
    #: 0.05 for a rise of 5%.
    change: float

    def __post_init__(self) -> None:
        if not math.isfinite(self.month):
            raise InputError("A rate change needs its date.")
        if not -1 < self.change < math.inf:
            raise InputError(f"A rate change is above -100%, such as 0.05, not {self.change:g}.")

    @classmethod
    def on(cls, date: dt.date, change: float) -> Self:
        """The change that applies from the start of that day."""
        days = monthrange(date.year, date.month)[1]
        return cls(12 * date.year + date.month - 1 + (date.day - 1) / days, change)

    @property
    def date(self) -> dt.date:
        year, month = divmod(math.floor(self.month), 12)
        days = monthrange(year, month + 1)[1]
        return dt.date(year, month + 1, 1) + dt.timedelta(round(self.month % 1 * days))


def rate_index(changes: Sequence[RateChange]) -> Floats:
    """The level of the rates after each change, in the order given, from 1 before the first."""
    return np.cumprod([1 + rate.change for rate in changes], dtype=np.float64)


def on_level_factors(
    starts: ArrayLike, ends: ArrayLike, changes: Sequence[RateChange], earning: str = "annual"
) -> Floats:
    """By origin, the rate index after every change, over the mean index of the origin's premium.

    Origin i runs from month `starts[i]` to month `ends[i]`, so twelve apart for a whole year.

    - `annual`: annual policies are written evenly, and the premium is earned over the origin.
      This is the parallelogram method. A change made s years before a year's end reaches s^2 / 2
      of that year, and 1 - (1 - s)^2 / 2 of the next.
    - `at_once`: a change reaches all the premium earned after it.
    - `underwriting`: the premium is written evenly over the origin, and a change reaches all that
      is written after it. The arithmetic is that of `at_once`.
    """
    require_choice("earning", earning, EARNINGS)
    start, end = np.asarray(starts, np.float64), np.asarray(ends, np.float64)
    if start.ndim != 1 or start.shape != end.shape or not (end > start).all():
        raise InputError("Give each origin one start, and one end that comes after it.")
    index = 1.0
    mean_index = np.ones(len(start))
    for rate in sorted(changes, key=lambda rate: rate.month):
        by_end = _months_at_new_rate(end - rate.month, earning)
        by_start = _months_at_new_rate(start - rate.month, earning)
        share_reached = (by_end - by_start) / (end - start)
        mean_index += index * rate.change * share_reached
        index *= 1 + rate.change
    return index / mean_index


def _months_at_new_rate(months_since: Floats, earning: str) -> Floats:
    """The months' worth of premium that a change has reached, some months after its date."""
    elapsed = np.maximum(months_since, 0.0)
    if earning != "annual":
        return elapsed
    renewing = np.minimum(elapsed, _POLICY_MONTHS)
    return np.asarray(renewing**2 / (2 * _POLICY_MONTHS) + elapsed - renewing)


def trend_factors(starts: ArrayLike, trend: float, typed: ArrayLike | None = None) -> Floats:
    """By origin, t = (1 + trend)^(years from its start to the newest origin's), times `typed`.

    `starts` are in months. `typed` holds a factor by origin for a change of law; NaN counts as 1.
    """
    start = np.asarray(starts, np.float64)
    if not -1 < trend < math.inf:
        raise InputError(f"trend is a yearly rate above -100%, such as 0.03, not {trend:g}.")
    factors = np.asarray((1 + trend) ** ((start.max() - start) / 12))
    if typed is None:
        return factors
    own = np.asarray(typed, np.float64)
    if own.shape != start.shape or (own <= 0).any() or np.isinf(own).any():
        raise InputError(f"Give one legal factor above zero for each of the {len(start)} origins.")
    return np.asarray(factors * np.where(np.isnan(own), 1.0, own))
