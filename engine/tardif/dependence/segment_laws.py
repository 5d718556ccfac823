"""The draws and cash flows of the segments that are not bootstrapped."""

import math

import numpy as np

from tardif.economics.rates import YieldCurve
from tardif.economics.valuation import Valuation
from tardif.numerics.arrays import Floats, ratio
from tardif.triangles.timing import payment_times
from tardif.uncertainty.ranges.forecast_law import ForecastLaw

#: A geometric run-off stops after this many years, or once it falls to this share of its first.
_MOST_YEARS = 150
_LEAST_SHARE = 1e-4


def present_values(law: ForecastLaw, central: Valuation, sims: int) -> Floats:
    """B + d (X - m), at evenly spaced levels of the outcome X.

    m is the median and B its present value. d is the mean discount factor of the median's cash
    flows, each weighted by its size. With flows of one sign that is X B / m: every outcome is paid
    at the median's pace.
    """
    sizes = np.abs(central.payments.sum(axis=0))
    discount = ratio(sizes @ central.discount, sizes.sum(), otherwise=1.0)
    outcomes = law.quantiles((np.arange(sims) + 0.5) / sims)
    return np.asarray(central.best_estimates.sum() + discount * (outcomes - law.median))


def lognormal_quantiles(mean: float, se: float, levels: Floats) -> Floats:
    """mean exp(s z - s^2 / 2), where s^2 = log(1 + (se / mean)^2) and z is the normal quantile."""
    from scipy.special import ndtri

    variance = math.log1p((se / mean) ** 2)
    return np.asarray(mean * np.exp(math.sqrt(variance) * ndtri(levels) - variance / 2))


def geometric_run_off(estimate: float, duration: float | None, curve: YieldCurve | None) -> Floats:
    """Payments in the middle of each year, whose present values have the mean term d.

    These fall each year by the factor (d - 1/2) / (d + 1/2).
    """
    if duration is None:
        return np.full(1, np.nan)
    yearly_fall = (duration - 0.5) / (duration + 0.5)
    weights = yearly_fall ** np.arange(_MOST_YEARS)
    weights = weights[weights > _LEAST_SHARE]
    discount = curve.discount(payment_times(len(weights), 12)) if curve else 1.0
    return np.asarray(estimate * weights / weights.sum() / discount)
