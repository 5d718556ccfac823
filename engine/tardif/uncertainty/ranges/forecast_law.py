"""The law of a forecast's outcome: skewed as a logarithm when large, and free to cross zero.

    X = k sinh(asinh(m / k) + s L / sqrt(m^2 + k^2)),  k = 2 s

m is the median, s the scale, and L a logistic variable of variance 1. It is the logistic form of
Johnson's unbounded law. Near its median X moves by s L, so s is close to its standard deviation.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tardif.numerics.arrays import Floats, ratio
from tardif.numerics.sample import require_level

#: k over s. It bounds the skewness, so that the far quantiles of a thin book stay in proportion.
_BEND = 2.0
#: The logistic law of this parameter has a variance of 1.
_UNIT = math.sqrt(3) / math.pi


def amounts_at(median: ArrayLike, scale: ArrayLike, levels: ArrayLike) -> Floats:
    """The quantiles. The three arguments broadcast."""
    bend, middle, spread = _shape(median, scale)
    chances = np.asarray(levels, np.float64)
    amounts = bend * np.sinh(middle + spread * np.log(chances / (1 - chances)))
    return np.where(bend > 0, amounts, median)


def log_odds(median: ArrayLike, scale: ArrayLike, amounts: ArrayLike) -> Floats:
    """Of the chance that the outcome stays within `amounts`, for a scale above zero."""
    bend, middle, spread = _shape(median, scale)
    return ratio(np.arcsinh(ratio(amounts, bend)) - middle, spread)


def log_density(median: ArrayLike, scale: ArrayLike, amounts: ArrayLike) -> Floats:
    bend, _, spread = _shape(median, scale)
    distance = np.abs(log_odds(median, scale, amounts))
    logistic = -distance - 2 * np.log1p(np.exp(-distance))
    return np.asarray(logistic - np.log(spread * np.hypot(amounts, bend)))


def _shape(median: ArrayLike, scale: ArrayLike) -> tuple[Floats, Floats, Floats]:
    bend = _BEND * np.asarray(scale, np.float64)
    middle = np.arcsinh(ratio(median, bend, otherwise=0.0))
    return bend, middle, _UNIT * ratio(scale, np.hypot(median, bend), otherwise=0.0)


@dataclass(frozen=True)
class ForecastLaw:
    """The law of one amount. A scale of zero makes it certain."""

    median: float
    scale: float

    @property
    def mean(self) -> float:
        """m E[cosh(b L)], with b the logistic parameter."""
        return float(self.median / np.sinc(_shape(self.median, self.scale)[2]))

    @property
    def sd(self) -> float:
        """From sinh(x)^2 = (cosh(2 x) - 1) / 2."""
        bend, _, spread = _shape(self.median, self.scale)
        square = (self.median**2 + bend**2 / 2) / np.sinc(2 * spread) - bend**2 / 2
        return math.sqrt(max(float(square) - self.mean**2, 0.0))

    def quantile(self, level: float) -> float:
        return float(self.quantiles(require_level(level)))

    def quantiles(self, levels: ArrayLike) -> Floats:
        """At levels strictly between 0 and 1, such as a copula's."""
        return amounts_at(self.median, self.scale, levels)

    def percentile(self, amount: float) -> float:
        if self.scale == 0:
            return float(1 + np.sign(amount - self.median)) / 2
        return (1 + math.tanh(float(log_odds(self.median, self.scale, amount)) / 2)) / 2
