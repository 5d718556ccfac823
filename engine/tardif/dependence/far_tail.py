"""The far tail of each risk, from its law, since scenarios rarely reach it.

A risk X is min(X, d) + max(X - d, 0), where d is the most that it costs in a scenario outside the
total's tail. The second part then lies wholly in that tail, and its mean is known exactly. Only the
first part, which is bounded, is left to the scenarios. This is the method of control variates.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tardif.dependence.margins import Margin, mean_excess_over
from tardif.numerics.arrays import Bools, Floats


class FarTail(NamedTuple):
    #: What the scenarios miss of each risk's part of the TVaR. It may be negative.
    missed: Floats
    #: The simulation error that is left in the TVaR once that is added.
    error: float


def far_tail(
    margins: Sequence[Margin], losses: Floats, totals: Floats, var: float, level: float
) -> FarTail:
    """`losses` has a row for each of the `margins`, and `totals` is their sum."""
    is_in_tail = totals > var
    in_tail = np.flatnonzero(is_in_tail)
    caps = _most_outside(losses, is_in_tail)
    beyond_caps = np.maximum(losses[:, in_tail] - caps[:, None], 0.0)
    exact = np.array(list(map(mean_excess_over, margins, caps)))
    count = len(totals)
    missed = (exact - beyond_caps.sum(axis=1) / count) / (1 - level)

    bounded = totals[in_tail] - var - beyond_caps.sum(axis=0)
    squared_deviations = max(float(bounded @ bounded) - float(bounded.sum()) ** 2 / count, 0.0)
    return FarTail(missed, math.sqrt(squared_deviations) / ((1 - level) * count))


def _most_outside(losses: Floats, is_in_tail: Bools) -> Floats:
    """Each risk's largest loss in the other scenarios, and at least zero.

    The scenarios are taken in runs that lie all in the tail or all outside, which copies none.
    """
    starts = np.append(0, 1 + np.flatnonzero(is_in_tail[1:] != is_in_tail[:-1]))
    by_run = np.maximum.reduceat(losses, starts, axis=1)
    return np.asarray(by_run[:, ~is_in_tail[starts]].max(axis=1, initial=0.0))
