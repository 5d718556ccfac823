"""The chance that a claim pays nothing in a year of its development."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tardif.errors import NoSolutionError, require_choice
from tardif.numerics.arrays import Floats, frozen, ratio
from tardif.numerics.draws import SEED, generator

MAX_HORIZON = 80
#: The years that a curve fits, by default.
FIRST_FITTED = 2
LAST_FITTED = 13
#: Claims are taken to stop paying in the year in which the chance of no payment reaches this.
_SETTLED = 0.995
#: Up to this year, a rate's error is its own spread; later, a share of the chance of paying.
_OWN_SPREAD = 10
#: That share is the mean of those of this many years: the last that have a spread.
_YEARS_AVERAGED = 4
_REFITS = 100


def _lognormal(years: Floats, meanlog: float, sdlog: float) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr((np.log(years) - meanlog) / sdlog))


def _gamma(years: Floats, shape: float, scale: float) -> Floats:
    from scipy.special import gammainc

    return np.asarray(gammainc(shape, years / scale))


def _normal(years: Floats, mean: float, sd: float) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr((years - mean) / sd))


def _exponential(years: Floats, a: float, b: float) -> Floats:
    return 1 + b * np.exp(a * years)


class _Shape(NamedTuple):
    """A curve of two parameters, and where to search for them."""

    function: Callable[[Floats, float, float], Floats]
    start: tuple[float, float]
    lowest: tuple[float, float]
    highest: tuple[float, float]


_SHAPES = {
    "lognormal": _Shape(_lognormal, (1.5, 1.0), (-20, 0.01), (20, 20)),
    "gamma": _Shape(_gamma, (2.0, 3.0), (1e-3, 0.01), (100, 500)),
    "normal": _Shape(_normal, (6.0, 5.0), (-200, 0.01), (200, 200)),
    "exponential": _Shape(_exponential, (-0.15, -1.0), (-10, -50), (0, 0)),
}
CURVES = tuple(_SHAPES)


@dataclass(frozen=True, eq=False)
class ZeroCurve:
    name: str
    #: meanlog and sdlog; shape and scale; mean and sd; or a and b of 1 + b exp(a t).
    parameters: Floats
    #: The sum of the squared errors.
    squares: float
    #: From year 1, which keeps its observed rate, to `MAX_HORIZON`.
    rates: Floats

    @property
    def horizon(self) -> int:
        """The first year from year 2 at 99.5% or more, or else the last."""
        settled_years = np.flatnonzero(self.rates[1:] >= _SETTLED) + 2
        return int(settled_years[0]) if settled_years.size else len(self.rates)


def fit_zero_curve(
    rates: Floats, curve: str = "lognormal", first: int = FIRST_FITTED, last: int = LAST_FITTED
) -> ZeroCurve:
    """The curve with the least squared errors on the rates of the years `first` to `last`."""
    require_choice("zero_curve", curve, CURVES)
    observed = rates[first - 1 : last]
    if len(observed) < 3:
        raise NoSolutionError("The curve needs three years of development. Give your own rates.")
    parameters, squares = _best_fit(curve, first, tuple(observed))
    years = np.arange(2.0, MAX_HORIZON + 1)
    fitted = np.clip(_SHAPES[curve].function(years, *parameters), 0, 1)
    return ZeroCurve(curve, parameters.copy(), squares, np.append(rates[0], fitted))


@lru_cache(maxsize=_REFITS)
def _best_fit(curve: str, first: int, rates: tuple[float, ...]) -> tuple[Floats, float]:
    """The parameters and the sum of squares. With few claims, many drawn histories are alike."""
    from scipy.optimize import least_squares

    observed = np.array(rates)
    years = first + np.arange(float(len(observed)))
    shape = _SHAPES[curve]
    found = least_squares(
        lambda parameters: shape.function(years, *parameters) - observed,
        shape.start,
        bounds=(shape.lowest, shape.highest),
        xtol=1e-12,
        ftol=1e-14,
        gtol=1e-14,
    )
    return frozen(found.x), 2 * float(found.cost)


def refitted_curves(curve: ZeroCurve, claims: Floats, first: int, last: int) -> Floats:
    """The chances of paying, a row for each history of that size drawn from the curve.

    `claims` is the number observed in each year. The rows are scaled so that their mean is the
    curve's own.
    """
    return _refitted(curve.name, tuple(curve.rates), tuple(claims), first, last)


@lru_cache(maxsize=16)
def _refitted(
    name: str, rates: tuple[float, ...], claims: tuple[float, ...], first: int, last: int
) -> Floats:
    """The fits are slow, and a change to a treaty or to a rate of inflation asks for the same."""
    counts = np.array(claims, np.int64)
    zeros = generator(SEED).binomial(counts, rates[: len(counts)], (_REFITS, len(counts)))
    curves = [fit_zero_curve(drawn, name, first, last) for drawn in zeros / counts]
    paying = np.array([1 - curve.rates for curve in curves])
    return frozen(paying * ratio(1 - np.array(rates), paying.mean(axis=0), 0.0))


def rate_errors(
    by_origin: Floats, observed: Floats, fitted: Floats, last: int = LAST_FITTED
) -> Floats:
    """The standard deviation of each of `fitted`. `by_origin` has NaN where nothing is seen.

    A year's spread is the root mean square gap between the origins' rates and the fitted one. It
    needs two origins, and is not measured after the year `last`.
    """
    gaps = by_origin[:, : len(fitted)] - fitted[: by_origin.shape[1]]
    origins_seen = (~np.isnan(gaps)).sum(axis=0)
    measured = min(last, int((origins_seen > 1).sum()))
    spreads = np.sqrt(ratio(np.nansum(gaps**2, axis=0), origins_seen))[:measured]

    shares = ratio(spreads, 1 - observed[:measured])[-_YEARS_AVERAGED:]
    share = float(np.nanmean(shares)) if np.isfinite(shares).any() else 0.0
    errors = share * (1 - fitted)
    own = min(measured, _OWN_SPREAD)
    errors[:own] = spreads[:own]
    return errors
