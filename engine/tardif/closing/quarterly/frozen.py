"""The last closing's methods, frozen as numbers and applied to today's amounts.

Only the ages advance, and the premium that a part-year origin has earned since. With p the share
developed on the last closing's pattern, U its ultimate and N the ultimate newly earned, it expected

    (U - C) (p_now - p_then) / (1 - p_then) + p_now N.

So amounts that arrive as expected leave the frozen ultimate at U + N, tail or not.
"""

from typing import NamedTuple

import numpy as np

from tardif.closing.quarterly.estimates import BY_FORMULA, Way, by_formula, shares_for
from tardif.closing.quarterly.items import BASES
from tardif.closing.quarterly.other_methods import pattern_basis
from tardif.closing.quarterly.pattern import Pattern
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.signed import SignedSegment, SignedView
from tardif.closing.quarterly.wording import AT_CASE
from tardif.numerics.arrays import Floats, Ints, ratio, times


class Frozen(NamedTuple):
    """By origin of the last closing."""

    ultimate: Floats
    #: N.
    earned: Floats
    #: By basis. NaN where that closing had no pattern.
    expected: dict[str, Floats]


class _Since:
    """What has happened since the last closing, by its origins. `rows` are their places today."""

    def __init__(
        self, then: SignedSegment, view: SignedView, now: Position, rows: Ints, months: int
    ) -> None:
        self.then, self.view, self.now, self.rows = then, view, now, rows
        self.ages = now.ages[rows]
        age_then = now.date - months - then.starts
        was_part = (age_then < then.span) & (not now.underwriting)
        self.added_premium = np.where(
            was_part, now.amounts("premium")[rows] - view.reserves.premium, 0
        )
        by_premium = ratio(self.added_premium, view.reserves.premium)
        by_months = now.elapsed[rows] * then.span / age_then - 1
        #: By how much each origin has grown, as a share of what it was.
        self.growth = np.where(was_part, np.where(np.isnan(by_premium), by_months, by_premium), 0.0)

    def before(self, basis: str) -> Floats:
        return self.view.reserves.paid if basis == "paid" else self.view.reserves.incurred

    def today(self, basis: str) -> Floats:
        return self.now.amounts(basis)[self.rows]

    def pattern(self, basis: str) -> Pattern | None:
        pattern = self.view.patterns.get(basis)
        oldest = int(self.then.has_prior)
        if pattern is None or oldest == len(self.rows):
            return pattern
        growth = ratio(self.today(basis), self.before(basis))[oldest]
        return pattern.used_up(float(self.ages[oldest]), float(growth))

    def expected(self, basis: str, ultimate: Floats, earned: Floats) -> Floats:
        pattern = self.pattern(basis)
        if pattern is None:
            return np.full(len(self.rows), np.nan)
        then, now = pattern.for_timing(self.then.ages), pattern.for_timing(self.ages)
        progress = np.where(np.abs(1 - then) < 1e-12, 0.0, ratio(now - then, 1 - then))
        return times(ultimate - self.before(basis), progress) + times(earned, now)


def frozen(then: SignedSegment, view: SignedView, now: Position, rows: Ints, months: int) -> Frozen:
    """`months` have passed. Where a method cannot be applied today, its ultimate has not moved."""
    since = _Since(then, view, now, rows, months)
    earned = _newly_earned(since)
    ultimate = np.zeros(len(rows))
    for way, weight in view.weights.items():
        ultimate += times(weight, _of_method(way, since, earned))
    ultimate = np.where(np.isnan(ultimate), view.reserves.selected + earned, ultimate)
    expected = {basis: since.expected(basis, view.reserves.selected, earned) for basis in BASES}
    return Frozen(ultimate, earned, expected)


def _newly_earned(since: _Since) -> Floats:
    """The rise of the premium times the loss ratio expected then, or else the ultimate one."""
    view = since.view
    expected, weight, at_case = np.zeros((3, len(since.rows)))
    for way, own in view.weights.items():
        if way in view.expected:
            expected += np.nan_to_num(view.expected[way]) * own
            weight += ~np.isnan(view.expected[way]) * own
        at_case += own * (way.method == AT_CASE)
    in_proportion = since.growth * np.where(
        weight > 0, ratio(expected, weight), view.reserves.selected
    )
    by_ratio = since.added_premium * view.loss_ratio
    return np.asarray(np.where(np.isnan(by_ratio), in_proportion, by_ratio) * (1 - at_case))


def _of_method(way: Way, since: _Since, earned: Floats) -> Floats:
    view, unknown = since.view, np.full(len(since.rows), np.nan)
    if way.method == AT_CASE:
        return since.today("incurred" if since.now.has_case else "paid")
    basis = pattern_basis(*way)
    if way.method not in BY_FORMULA:
        last = view.ultimates.get(way, unknown)
        surprise = since.today(basis) - since.before(basis) - since.expected(basis, last, earned)
        return last + earned + surprise
    before = view.expected.get(way, unknown)
    expected = np.where(before == 0, earned, before * (1 + since.growth))
    pattern = since.pattern(basis)
    shares = unknown if pattern is None else shares_for(way.method, pattern, since.ages)
    return by_formula(way.method, since.today(basis), shares, expected)
