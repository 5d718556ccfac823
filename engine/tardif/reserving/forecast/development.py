"""How one triangle develops: a pattern that favours recent diagonals, and the noise around it.

All distances are in years, so that quarters and years of the same book give like figures.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.triangles.triangle import Triangle

#: The weight of a diagonal, or of an origin, that is one year away.
DECAY = 0.75
#: The weight of an age that is one year away, where ages are pooled.
NEIGHBOUR = 0.5
#: A factor that rests on one ratio moves at most this many times as much as the links before it,
#: over this many years.
_MOST_ALONE, _YEARS_BEFORE = 2.0, 2.0


@dataclass(frozen=True, eq=False)
class Links:
    """A triangle's pairs of successive amounts, by origin and link. A missing pair is 0 and 0."""

    triangle: Triangle
    #: From one age to the next.
    years: float

    @property
    def dates(self) -> Floats:
        """By origin, in years from the oldest."""
        return np.asarray(self.triangle.positions * self.triangle.step * self.years)

    @cached_property
    def seen(self) -> Bools:
        return self.triangle.observed[:, :-1] & self.triangle.observed[:, 1:]

    @cached_property
    def starts(self) -> Floats:
        return np.where(self.seen, self.triangle.values[:, :-1], 0.0)

    @cached_property
    def ends(self) -> Floats:
        return np.where(self.seen, self.triangle.values[:, 1:], 0.0)

    @cached_property
    def freedom(self) -> Floats:
        """By link, the origins that have an amount, less one."""
        has_amount = (self.starts != 0) | (self.ends != 0)
        return np.asarray(np.maximum(has_amount.sum(axis=0) - 1.0, 0.0))

    @cached_property
    def nearness(self) -> Floats:
        """NEIGHBOUR^t, for the t years between each link and each other."""
        links = np.arange(self.seen.shape[1])
        return np.asarray(NEIGHBOUR ** (self.years * np.abs(np.subtract.outer(links, links))))

    def recent_sum(self, amounts: Floats, decay: float = DECAY) -> Floats:
        """By link, with the weight decay^t on a pair that ended t years ago."""
        ago = self.years * np.maximum(self.triangle.valuation - self.triangle.calendar[:, 1:], 0)
        return np.asarray((amounts * self.seen * decay**ago).sum(axis=0))

    def pooled(self, by_link: Floats) -> Floats:
        """Each link's figure, plus those of its neighbours by their nearness."""
        return np.asarray(by_link @ self.nearness)

    @property
    def unreadable(self) -> Bools:
        """The links that have no pair, or whose sums cannot give a positive factor."""
        start, end = self.recent_sum(self.starts), self.recent_sum(self.ends)
        return np.asarray((start < 0) | ((end <= 0) & (start != end)) | ~self.seen.any(axis=0))

    def factors(self, decay: float = DECAY) -> Floats:
        """A ratio of weighted sums. It is infinite from a sum of zero, and 1 if unreadable."""
        start, end = self.recent_sum(self.starts, decay), self.recent_sum(self.ends, decay)
        return np.where((start >= 0) & (end > 0), ratio(end, start, otherwise=np.inf), 1.0)

    def capped_factors(self, decay: float = DECAY) -> Floats:
        """A single ratio shows no variance, so the last links that have several set its limit.

        A link's movement is the sum of its changes, up or down, over the sum of its amounts.
        """
        factors, several = self.factors(decay), np.flatnonzero(self.freedom > 0)
        if not several.size:
            return factors
        changes, sizes = np.abs(self.ends - self.starts), np.abs(self.starts)
        movements = ratio(changes.sum(axis=0), sizes.sum(axis=0), otherwise=np.inf)
        before = several[(several[-1] - several) * self.years < _YEARS_BEFORE]
        most = _MOST_ALONE * movements[before].max()
        is_alone = (np.arange(len(factors)) > several[-1]) & np.isfinite(factors)
        return np.where(is_alone, np.clip(factors, 1 - most, 1 + most), factors)

    def credible_factors(self, decay: float = DECAY) -> Floats:
        """1 + Z (f - 1), with Z = g^2 / (g^2 + v): a movement counts as far as it stands out.

        g is f - 1 pooled over the neighbouring ages, so that a run of small rises counts too, and
        v is Mack's variance of that sum.
        """
        factors = self.factors(decay)
        growth = np.where(np.isfinite(factors), self.capped_factors(decay) - 1, 0.0)
        sizes = np.abs(self.starts)
        squares = ratio(self._residuals(factors) ** 2, sizes, otherwise=0.0).sum(axis=0)
        sigma2 = ratio(self.pooled(squares), self.pooled(self.freedom), otherwise=0.0)
        variance = ratio(sigma2, sizes.sum(axis=0), otherwise=0.0)
        signal, noise = self.pooled(growth) ** 2, variance @ self.nearness**2
        credibility = ratio(signal, signal + noise, otherwise=1.0)
        return np.where(np.isfinite(factors), 1 + credibility * growth, factors)

    def noise(self, volumes: Floats) -> Floats:
        """The standard error of the amount at the last age, by origin and then in total.

        It is Mack's (1993), with a variance in proportion to each origin's volume instead of its
        amount to date, which may be zero or negative. A link with one pair takes the variance of
        the link before it, halved for each year.
        """
        factors = self.factors()
        squares = (self._residuals(factors) ** 2 / volumes[:, None]).sum(axis=0)
        sigma2 = ratio(squares, self.freedom, otherwise=0.0)
        for link in np.flatnonzero(self.freedom[1:] == 0) + 1:
            sigma2[link] = max(squares[link], sigma2[link - 1] * NEIGHBOUR**self.years)
        carried = ratio(sigma2, pattern_of(factors)[1:] ** 2, otherwise=0.0)

        to_come = volumes[:, None] * self.triangle.future[:, 1:]
        to_come = np.vstack([to_come, to_come.sum(axis=0)])
        estimation = ratio(to_come**2, volumes @ self.seen, otherwise=0.0)
        return np.asarray(np.sqrt((to_come + estimation) @ carried))

    def _residuals(self, factors: Floats) -> Floats:
        return self.ends - np.where(np.isfinite(factors), factors, 1.0) * self.starts


def pattern_of(factors: Floats) -> Floats:
    """By age, the share of the last age's amount that is reached."""
    return np.cumprod(np.append(1 / factors, 1.0)[::-1])[::-1]
