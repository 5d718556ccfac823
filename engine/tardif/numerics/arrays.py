"""Array types and the few numpy idioms that the methods share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, so that a result can be cached and shared."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = np.nan) -> Floats:
    """`top / bottom`, and `otherwise` where `bottom` is zero."""
    a, b = np.asarray(top, dtype=np.float64), np.asarray(bottom, dtype=np.float64)
    divides = b != 0
    if np.count_nonzero(divides) == b.size:  # the usual case, and much the quicker
        return np.asarray(np.divide(a, b, order="C"))
    out = np.full(np.broadcast(a, b).shape, otherwise, np.float64)
    np.divide(a, b, out=out, where=divides)
    return out


def times(amounts: ArrayLike, factors: ArrayLike) -> Floats:
    """`amounts * factors`, where a zero amount stays zero even if its factor is unknown (NaN)."""
    a = np.asarray(amounts, dtype=np.float64)
    return np.where(a == 0, 0.0, a * np.asarray(factors, dtype=np.float64))


def last_true(mask: Bools) -> Ints:
    """The column of each row's last true cell, or -1."""
    columns = np.where(mask, np.arange(mask.shape[1]), -1)
    return np.asarray(columns.max(axis=1, initial=-1), dtype=np.int64)


def fit_line(x: ArrayLike, y: ArrayLike) -> tuple[float, float]:
    """Intercept and slope by least squares, on two or more distinct `x`."""
    slope, intercept = np.polyfit(np.asarray(x, np.float64), np.asarray(y, np.float64), 1)
    return float(intercept), float(slope)
