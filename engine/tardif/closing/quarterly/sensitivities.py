"""How a segment's gross reserve moves with its tail and with its loss ratios."""

import numpy as np

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.estimates import BY_FORMULA, Estimates, Way, by_formula
from tardif.closing.quarterly.manual import manual_amounts
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.numerics.arrays import Floats, times


def reserve_change(segment: ClosedSegment, tail: float = 0.0, loss_ratio: float = 0.0) -> float:
    """With every tail times 1 + `tail`, and `loss_ratio` added to every ratio that a method takes.

    A booked figure stays as it is typed.
    """
    gross = segment.gross
    selected = np.zeros(len(segment.position.origins))
    for way, weight in gross.weights.items():
        selected += times(weight, _shocked(gross.estimates, way, tail, loss_ratio))
    ultimate = selected + manual_amounts(segment.position, segment.rules, selected, [])
    return float((ultimate - gross.reserves.ultimate).sum())


def _shocked(estimates: Estimates, way: Way, tail: float, loss_ratio: float) -> Floats:
    estimate = estimates.of(way)
    if way.method == AT_CASE:
        return estimate.ultimate
    if way.method not in BY_FORMULA:
        return estimate.ultimate * (1 + tail)
    expected = estimate.expected * (1 + tail if way.method == "cape_cod" else 1)
    expected = expected + loss_ratio * np.nan_to_num(estimates.premium)
    if way.method == EXPECTED:
        return expected
    shares = estimates.shares(*way) / (1 + tail)
    ultimate = by_formula(way.method, estimates.position.latest[way.basis], shares, expected)
    return np.where(np.isnan(shares), expected, ultimate)
