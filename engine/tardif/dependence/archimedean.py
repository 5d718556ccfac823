"""Archimedean copulas, C = psi(sum psi^-1(u)), worked in the log of the generator's argument."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tardif.dependence.copula import Copula
from tardif.numerics.arrays import Floats
from tardif.numerics.quadrature import panels

_TINY = 1e-300


def _log_gap(x: Floats) -> Floats:
    """ln(1 - exp(-x)), for x above zero."""
    near = np.log(np.maximum(-np.expm1(-x), _TINY))
    return np.where(x < 1, near, np.log1p(-np.exp(-np.maximum(x, 1))))


def _exp(x: Floats) -> Floats:
    return np.exp(np.minimum(x, 700))


def _log_exponential(rng: np.random.Generator, shape: int | tuple[int, int]) -> Floats:
    draws = rng.standard_exponential(shape)
    draws += _TINY
    return np.log(draws, out=draws)


def _log_gamma(rng: np.random.Generator, shape: float, count: int) -> Floats:
    """A small shape would give draws that round to zero."""
    return np.log(rng.standard_gamma(1 + shape, count)) - rng.standard_exponential(count) / shape


def _log_polynomial(
    log_x: Floats, order: int, step: Callable[[int, Floats], tuple[Floats, Floats | float]]
) -> Floats:
    """ln sum a[k] x^k, which is x at order 1. `step` weights a[k] and a[k-1] for the next."""
    if order == 1:
        return log_x
    k = np.arange(1.0, order + 1)
    a, scale = np.asarray(k == 1, np.float64), 0.0
    for d in range(1, order):
        same, lower = step(d, k)
        a = same * a + lower * np.append(0.0, a[:-1])
        a, scale = a / a.max(), scale + math.log(a.max())
    terms = np.log(np.maximum(a, _TINY))[:, None] + k[:, None] * log_x
    return np.asarray(np.logaddexp.reduce(terms) + scale)


@dataclass(frozen=True)
class Archimedean(Copula):
    theta: float
    size: int

    @abstractmethod
    def _psi(self, log_t: Floats) -> Floats: ...

    @abstractmethod
    def _log_inverse(self, u: Floats) -> Floats: ...

    @abstractmethod
    def _log_slope(self, log_t: Floats, order: int) -> Floats:
        """The log of the size of that derivative of psi."""

    @abstractmethod
    def _log_frailty(self, rng: np.random.Generator, count: int) -> Floats:
        """Draws of the variable whose Laplace transform is psi."""

    def cdf(self, u: Floats) -> Floats:
        return self._psi(np.logaddexp.reduce(self._log_inverse(u)))

    def log_density(self, u: Floats) -> Floats:
        logs = self._log_inverse(u)
        joint = self._log_slope(np.logaddexp.reduce(logs), len(u))
        return np.asarray(joint - self._log_slope(logs, 1).sum(axis=0))

    def conditional(self, u: Floats, v: Floats) -> Floats:
        own = self._log_inverse(u)
        both = np.logaddexp(own, self._log_inverse(v))
        return np.exp(np.minimum(self._log_slope(both, 1) - self._log_slope(own, 1), 0.0))

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Marshall and Olkin: psi(E / V), with one V a scenario."""
        log_t = _log_exponential(rng, (self.size, count))
        log_t -= self._log_frailty(rng, count)
        return self._psi(log_t)


class Clayton(Archimedean):
    def _psi(self, log_t: Floats) -> Floats:
        return np.exp(-np.logaddexp(0, log_t) / self.theta)

    def _log_inverse(self, u: Floats) -> Floats:
        x = -self.theta * np.log(u)
        return x + _log_gap(x)

    def _log_slope(self, log_t: Floats, order: int) -> Floats:
        a = 1 / self.theta
        return np.asarray(np.log(a + np.arange(order)).sum() - (a + order) * np.logaddexp(0, log_t))

    def _log_frailty(self, rng: np.random.Generator, count: int) -> Floats:
        return _log_gamma(rng, 1 / self.theta, count)

    @property
    def tau(self) -> float:
        return self.theta / (self.theta + 2)

    @property
    def tails(self) -> tuple[float, float]:
        return 2 ** (-1 / self.theta), 0.0


class Gumbel(Archimedean):
    def _psi(self, log_t: Floats) -> Floats:
        return np.exp(-_exp(log_t / self.theta))

    def _log_inverse(self, u: Floats) -> Floats:
        return self.theta * np.log(-np.log(u))

    def _log_slope(self, log_t: Floats, order: int) -> Floats:
        a = 1 / self.theta
        terms = _log_polynomial(a * log_t, order, lambda d, k: (np.maximum(d - a * k, 0), a))
        return math.log(a) + terms - order * log_t - _exp(a * log_t)

    def _log_frailty(self, rng: np.random.Generator, count: int) -> Floats:
        a, angle = 1 / self.theta, np.pi * (1 - rng.random(count))
        rest = np.log(np.sin((1 - a) * angle)) - _log_exponential(rng, count)
        return np.asarray(np.log(np.sin(a * angle)) + ((1 - a) * rest - np.log(np.sin(angle))) / a)

    @property
    def tau(self) -> float:
        return 1 - 1 / self.theta

    @property
    def tails(self) -> tuple[float, float]:
        return 0.0, 2 - 2 ** (1 / self.theta)


class Frank(Archimedean):
    """For a theta above zero."""

    def _log_rest(self, t: Floats) -> Floats:
        """ln(1 - (1 - exp(-theta)) exp(-t))."""
        z = -math.expm1(-self.theta) * np.exp(-t)
        logs = np.log1p(-np.minimum(z, 0.99))
        near = z > 0.99
        logs[near] = np.log(np.exp(-self.theta - t[near]) - np.expm1(-t[near]))
        return logs

    def _psi(self, log_t: Floats) -> Floats:
        return self._log_rest(_exp(log_t)) / -self.theta

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """For two risks, inverting the conditional law is several times quicker."""
        if self.size > 2 or self.theta < 1e-3:
            return super().draw(rng, count)
        levels = rng.random((2, count))
        u, w = levels
        rest = (1 - w) * np.exp(-self.theta * u)
        levels[1] = np.log((w + rest) / (w * math.exp(-self.theta) + rest)) / self.theta
        return levels

    def _log_inverse(self, u: Floats) -> Floats:
        whole = math.expm1(-self.theta)
        rest = np.exp(-self.theta * u) * np.expm1(-self.theta * (1 - u)) / whole
        far = -np.log(np.expm1(-self.theta * u) / whole)
        return np.log(np.where(rest < 0.5, -np.log1p(-np.minimum(rest, 0.5)), far))

    def _log_slope(self, log_t: Floats, order: int) -> Floats:
        t = _exp(log_t)
        odds = math.log(-math.expm1(-self.theta)) - t - self._log_rest(t)
        return _log_polynomial(odds, order, lambda d, k: (k, k - 1)) - math.log(self.theta)

    def _log_frailty(self, rng: np.random.Generator, count: int) -> Floats:
        if self.theta < 30:
            return np.log(rng.logseries(-math.expm1(-self.theta), count))
        rate = -_log_gap(self.theta * (1 - rng.random(count)))  # a mixture of geometric laws
        return np.log1p(np.floor(rng.standard_exponential(count) / rate))

    @property
    def tau(self) -> float:
        if self.theta < 1e-3:
            return self.theta / 9
        edges = np.linspace(0, min(self.theta, 48), 17)
        t, weights = panels(edges[:-1], edges[1:])
        debye = float((weights * t / np.expm1(t)).sum()) / self.theta
        return 1 - 4 * (1 - debye) / self.theta


class Joe(Archimedean):
    @staticmethod
    def _log_rest(log_t: Floats) -> Floats:
        return np.where(log_t < -40, log_t, _log_gap(_exp(log_t)))

    def _psi(self, log_t: Floats) -> Floats:
        return -np.expm1(self._log_rest(log_t) / self.theta)

    def _log_inverse(self, u: Floats) -> Floats:
        x = -self.theta * np.log1p(-u)
        return np.where(x > 40, -x, np.log(-_log_gap(np.minimum(x, 40))))

    def _log_slope(self, log_t: Floats, order: int) -> Floats:
        a, rest = 1 / self.theta, self._log_rest(log_t)
        terms = _log_polynomial(-_exp(log_t) - rest, order, lambda d, k: (k, k - 1 - a))
        return math.log(a) + a * rest + terms

    def _log_frailty(self, rng: np.random.Generator, count: int) -> Floats:
        """Sibuya's law is geometric, with a beta chance."""
        a = 1 / self.theta
        odds = _log_gamma(rng, a, count) - _log_gamma(rng, 1 - a, count)
        wait = _log_exponential(rng, count)
        steps = np.floor(np.exp(wait) / np.logaddexp(0, np.maximum(odds, -40)))
        return np.where(odds < -40, wait - odds, np.log1p(steps))

    @property
    def tau(self) -> float:
        k, theta = np.arange(1, 10_001), self.theta
        beyond = 2 / (theta * k[-1]) ** 2
        return float(1 - 4 * (1 / (k * (theta * k + 2) * (theta * k - theta + 2))).sum() - beyond)

    @property
    def tails(self) -> tuple[float, float]:
        return 0.0, 2 - 2 ** (1 / self.theta)


@dataclass(frozen=True)
class NegativeClayton(Copula):
    """For two risks and a theta between -1 and 0, which has no frailty."""

    theta: float
    size: int = 2

    def _base(self, u: Floats) -> Floats:
        return np.asarray(np.maximum((u**-self.theta).sum(axis=0) - 1, 0.0))

    def cdf(self, u: Floats) -> Floats:
        return self._base(u) ** (-1 / self.theta)

    def log_density(self, u: Floats) -> Floats:
        base, theta = self._base(u), self.theta
        logs = (1 + theta) * np.log(u).sum(axis=0) + (2 + 1 / theta) * np.log(base + _TINY)
        return np.where(base > 0, math.log1p(theta) - logs, -np.inf)

    def conditional(self, u: Floats, v: Floats) -> Floats:
        share = np.minimum(self._base(np.array([u, v])) * u**self.theta, 1.0)
        return np.asarray(share ** (-1 - 1 / self.theta))

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        (u, w), a = rng.random((2, count)), -self.theta
        return np.array([u, (1 + u**a * (w ** (a / (1 - a)) - 1)) ** (1 / a)])

    @property
    def tau(self) -> float:
        return self.theta / (self.theta + 2)
