"""Totals at each valuation date, from dated movements. Dates are as in `extract.py`."""

import numpy as np

from tardif.numerics.arrays import Floats, Ints

#: The significant digits that a long sum of floats keeps.
_DIGITS = 14


def valuation_dates(start: int, valuation: int, step: int, year_end: int) -> list[int]:
    """After `start`, every `step` months in time with the financial year; then the valuation."""
    earlier = [date for date in range(start + 1, valuation) if (date - year_end) % step == 0]
    return [*earlier, valuation]


def totals_to_date(rows: Ints, moved: Ints, amounts: Floats, height: int, dates: Ints) -> Floats:
    """T[i, j] = the sum of the amounts of row i that moved up to dates[j].

    No movement may be later than the last date. Rounding noise is taken off, so that a balance
    which has run off is exactly 0.
    """
    width = len(dates)
    cells = rows * width + np.searchsorted(dates, moved)
    steps = np.bincount(cells, amounts, height * width).reshape(height, width)
    totals = np.cumsum(steps, axis=1, dtype=np.float64)
    sizes = np.bincount(rows, np.abs(amounts), height)
    for row in np.flatnonzero(sizes):
        totals[row] = np.round(totals[row], _DIGITS - int(np.ceil(np.log10(sizes[row]))))
    return totals
