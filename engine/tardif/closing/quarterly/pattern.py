"""The share of the ultimate that is developed at any age.

Shares are read at the mean age of the accidents, x. For an origin of s months at age a, that is
a - s/2 once the origin has ended, and a/2 before. Between two known shares 0 < p0 < p1 < 1 the
curve is Weibull's:

    p = 1 - (1 - p0)^((x / x0)^b),   b = ln[ln(1 - p1) / ln(1 - p0)] / ln(x1 / x0).

Elsewhere it is a straight line. Below the first age the first curve goes on down.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Pattern:
    #: In months, rising, through the tail if it has dates.
    ages: Floats
    #: Of the part of the origin that is earned at that age. NaN is unknown.
    shares: Floats
    #: The months in an origin.
    span: int
    linear: bool = False
    #: An underwriting origin is reserved whole, and has no share below the first age.
    underwriting: bool = False
    #: Whether a share above 1 counts as 1 beside an ultimate expected beforehand.
    capped: bool = False
    #: By age, shares that replace the interpolation there.
    typed: Mapping[int, float] = field(default_factory=dict)

    @property
    def is_dated(self) -> bool:
        """Whether it reaches the ultimate. A tail with no dates stops short of it."""
        return bool(abs(self.shares[-1] - 1) < 1e-12)

    def at(self, ages: ArrayLike) -> Floats:
        """The shares at these ages. After the last age, that age's."""
        months = np.asarray(ages, np.float64)
        shares = self._at_mean_age(self._mean_age(months))
        if self.underwriting:
            shares[months < min(self.ages[0], self.span)] = np.nan
        for age, share in self.typed.items():
            shares[months == age] = share
        return shares

    def for_timing(self, ages: ArrayLike) -> Floats:
        """As `at`. Where a young origin has no share, it rises evenly to the first one."""
        months = np.asarray(ages, np.float64)
        shares = self.at(months)
        is_young = np.isnan(shares) & (months < self.ages[0])
        return np.where(is_young, self.shares[0] * months / self.ages[0], shares)

    def later(self, ages: ArrayLike, months: Floats) -> Floats:
        """By origin and by number of months on: the share of the accidents that it has today."""
        now = np.asarray(ages, np.float64)[:, None]
        if self.underwriting:
            return self.for_timing(now + months)
        return self._at_mean_age(self._mean_age(now) + months)

    def used_up(self, age: float, growth: float) -> Self:
        """For a tail with no dates: the oldest origin's growth, up to `age`, comes out of it."""
        if self.is_dated or age <= self.ages[-1] or not growth > 0:
            return self
        last = float(self.shares[-1])
        share = min(last * growth, 1.0) if last < 1 else max(last * growth, 1.0)
        return replace(self, ages=np.append(self.ages, age), shares=np.append(self.shares, share))

    def _mean_age(self, ages: Floats) -> Floats:
        return np.where(ages >= self.span, ages - self.span / 2, ages / 2)

    def _at_mean_age(self, x: Floats) -> Floats:
        known = self._mean_age(self.ages)
        before = np.clip(np.searchsorted(known, x, side="right") - 1, 0, len(known) - 1)
        after = np.minimum(before + 1, len(known) - 1)
        x0, x1, p0, p1 = known[before], known[after], self.shares[before], self.shares[after]
        is_on_age = (x == x0) | (x > known[-1])
        if is_on_age.all():
            return p0

        is_below = x < known[0]
        is_proper = (p0 > 0) & (p0 < 1)
        has_curve = is_proper & (p0 < p1) & (p1 < 1)
        with np.errstate(all="ignore"):  # each form is only kept where it is defined
            shape = np.log(np.log1p(-p1) / np.log1p(-p0)) / np.log(x1 / x0)
            curve = 1 - (1 - p0) ** ((x / x0) ** np.where(has_curve, shape, 1.0))
            line = np.where(is_below, p0 * x / x0, p0 + (p1 - p0) * (x - x0) / (x1 - x0))
        follows_curve = (has_curve | is_below) & (not self.linear)
        shares = np.where(follows_curve, curve, line)
        shares[is_below & ~is_proper] = np.nan
        shares[is_below & (p0 == 0)] = 0.0
        return np.where(is_on_age, p0, shares)
