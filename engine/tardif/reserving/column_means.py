"""The average, age by age, of a ratio that is no link ratio, such as a disposal rate."""

import numpy as np

from tardif.errors import InputError, NoSolutionError
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.reserving.factors import Selection
from tardif.triangles.triangle import Triangle

_CALENDAR_POWERS = {"calendar": 1, "calendar2": 2}


def column_means(
    triangle: Triangle, top: Floats, bottom: Floats, weights: Floats, selection: Selection
) -> Floats:
    """One average of top / bottom for each column, and NaN where there is none.

    The columns are the triangle's ages or its links. In each, the cells of weight 0 are left out,
    then come the latest ratios, the trimming and the average. `volume` is the ratio of the sums.
    """
    if selection.average in _CALENDAR_POWERS:
        calendar_period = triangle.calendar[:, : top.shape[1]] + 1.0
        weights = weights * calendar_period ** _CALENDAR_POWERS[selection.average]
    by_column = zip(top.T, bottom.T, weights.T, strict=True)
    return np.array([mean_ratio(*column, selection) for column in by_column])


def mean_ratio(top: Floats, bottom: Floats, weights: Floats, selection: Selection) -> float:
    """The average of one column of ratios, oldest first. A weight of 0 leaves a ratio out."""
    used = ~np.isnan(top + bottom) & (weights > 0)
    if selection.average != "volume" or selection.zeros == "skip":
        used &= bottom != 0
    if selection.last is not None:
        used &= np.cumsum(used[::-1])[::-1] <= selection.last
    ratios = np.where(bottom == 0, np.copysign(np.inf, top), ratio(top, bottom))
    used = _trimmed(ratios, used, selection.trim)
    if selection.average == "medial":
        used = _trimmed(ratios, used, "both")
    if not used.any():
        return np.nan
    if selection.average == "volume":
        return float(ratio(weights[used] @ top[used], weights[used] @ bottom[used]))
    if selection.average == "median":
        if (weights[used] != 1).any():
            raise InputError("average=median takes no weights. Give exclusions in place of yours.")
        return float(np.median(ratios[used]))
    if selection.average == "geometric":
        if (ratios[used] <= 0).any():
            raise NoSolutionError(
                "average=geometric needs ratios above zero, and one of them is not. Use another."
            )
        return float(np.exp(np.average(np.log(ratios[used]), weights=weights[used])))
    return float(np.average(ratios[used], weights=weights[used]))


def _trimmed(ratios: Floats, used: Bools, trim: str) -> Bools:
    """`used` without one ratio at each end asked for, if another would remain."""
    ends = {"none": [], "high": [-1], "low": [0], "both": [0, -1]}[trim]
    rows = np.flatnonzero(used)
    kept = used.copy()
    if len(rows) > len(ends):
        kept[rows[np.argsort(ratios[rows], kind="stable")][ends]] = False
    return kept
