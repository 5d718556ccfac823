"""Berquist-Sherman: the past is restated at today's case reserving, today's settlement, or both.

See Berquist and Sherman, "Loss reserve adequacy testing: a comprehensive, systematic approach"
(1977). The newest cell of each age, and so the latest diagonal, never changes.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import NoSolutionError
from tardif.frames import Columns, Result
from tardif.notes import Note, info, warning, warns
from tardif.numerics.arrays import Bools, Floats, frozen, last_true, ratio
from tardif.reserving.chain_ladder import ON_ITS_RESERVES, project
from tardif.reserving.claim_counts import (
    beside,
    counts_at_ultimate,
    counts_beside,
    require_closed_among_reported,
    to_newest_level,
)
from tardif.reserving.factors import Selection, estimate_factors
from tardif.reserving.projection import Projection
from tardif.reserving.spreading import at_ultimate
from tardif.reserving.tail import Tail
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: A curve that is carried on to this multiple of its last point, either way, gets a warning.
_FAR = 3


@dataclass(frozen=True, eq=False, repr=False)
class Restated(Result):
    """A triangle as it would have been under today's practice."""

    #: The payments as they were made.
    paid: Triangle
    #: "paid" or "incurred": what `actual` and `triangle` hold.
    basis: str
    #: Before the restatement, and after it.
    actual: Triangle
    triangle: Triangle
    #: Restated, by origin and age. NaN throughout if that adjustment was not made.
    closed_counts: Floats
    average_case: Floats
    notes: tuple[Note, ...]

    def _columns(self) -> Columns:
        return self.triangle._columns()


@warns
def restate_case(
    triangle: TriangleLike, case_reserves: TriangleLike, open_counts: TriangleLike, trend: float
) -> Restated:
    """Incurred = paid + average case reserve * open count.

    At each age, the average is that of the newest origin, deflated by 1 + `trend` for each year
    back. `triangle` holds the payments.
    """
    paid = as_triangle(triangle)
    notes: list[Note] = []
    case = beside(paid, case_reserves, "case_reserves", notes).values
    still_open = counts_beside(paid, open_counts, "open_counts", notes).values
    average = _average_case(paid, case, still_open, trend, notes)
    restated = paid.values + np.where(np.isnan(average), case, average * still_open)
    actual = paid.with_values(paid.values + case)
    return _restated(paid, "incurred", actual, restated, notes, average_case=average)


@warns
def restate_settlement(
    triangle: TriangleLike,
    counts: TriangleLike,
    closed_counts: TriangleLike,
    *,
    ultimate_counts: ArrayLike | None = None,
    count_selection: Selection | None = None,
) -> Restated:
    """Closed = the newest origin's disposal rate at that age * the origin's ultimate count.

    Paid is then read on the origin's own points (closed, paid), with ln(paid) linear between the
    two that bracket it. Outside them, the nearest pair is carried on. The ultimate counts are the
    chain ladder's on `counts`, the claims reported, unless they are given.
    """
    paid = as_triangle(triangle)
    notes: list[Note] = []
    reported = counts_beside(paid, counts, "counts", notes)
    closed = counts_beside(paid, closed_counts, "closed_counts", notes)
    require_closed_among_reported(reported, closed)
    ultimate = counts_at_ultimate(reported, ultimate_counts, count_selection, notes)[:, None]
    rates = _of_the_newest(ratio(closed.values, ultimate))
    stays = _newest_cells(paid) | np.isnan(rates + closed.values + paid.values)
    target = np.where(stays, closed.values, rates * ultimate)
    restated = _paid_at(paid, closed.values, target, notes)
    return _restated(paid, "paid", paid, restated, notes, closed_counts=target)


@warns
def restate_both(
    triangle: TriangleLike,
    case_reserves: TriangleLike,
    counts: TriangleLike,
    closed_counts: TriangleLike,
    trend: float,
    *,
    ultimate_counts: ArrayLike | None = None,
    count_selection: Selection | None = None,
) -> Restated:
    """Incurred = restated paid + restated average case reserve * (reported - restated closed)."""
    paid = as_triangle(triangle)
    settled = restate_settlement(
        paid,
        counts,
        closed_counts,
        ultimate_counts=ultimate_counts,
        count_selection=count_selection,
    )
    notes = list(settled.notes)
    case = beside(paid, case_reserves, "case_reserves", notes).values
    reported = beside(paid, counts, "counts", []).values
    closed = beside(paid, closed_counts, "closed_counts", []).values
    average = _average_case(paid, case, reported - closed, trend, notes)
    still_open = reported - settled.closed_counts
    if (overshot := still_open < -1e-9 * reported).any():
        message = f"Restated closures pass the claims reported at {paid.places(overshot)}."
        notes.append(info("none_left_open", f"{message} None is left open.", paid.where(overshot)))
    outstanding = np.where(np.isnan(average), case, average * np.maximum(still_open, 0.0))
    actual = paid.with_values(paid.values + case)
    restated = settled.triangle.values + outstanding
    return _restated(paid, "incurred", actual, restated, notes, settled.closed_counts, average)


@warns
def berquist_sherman(
    restated: Restated,
    selection: Selection | None = None,
    *,
    factors: ArrayLike | None = None,
    tail: Tail = 1.0,
) -> Projection:
    """The chain ladder with the factors of a restated triangle. The reserve is ultimate less paid.

    The parameters are the chain ladder's, and the grids `restated`, `closed_counts` and
    `average_case`.
    """
    estimate = estimate_factors(restated.triangle, selection or Selection())
    ladder = project(restated.actual, estimate, factors, tail)
    parameters = {
        **ladder.parameters,
        "restated": restated.triangle.values,
        "closed_counts": restated.closed_counts,
        "average_case": restated.average_case,
    }
    if restated.basis == "paid":
        return replace(ladder, parameters=parameters).with_notes(restated.notes)
    notes = [*restated.notes, *(n for n in ladder.notes if n.code not in ON_ITS_RESERVES)]
    return at_ultimate(restated.paid, ladder.ultimate, parameters, notes, ladder.tail_shares)


def _restated(
    paid: Triangle,
    basis: str,
    actual: Triangle,
    values: Floats,
    notes: list[Note],
    closed_counts: Floats | None = None,
    average_case: Floats | None = None,
) -> Restated:
    values = np.where(_newest_cells(paid), actual.values, values)
    if (lost := actual.observed & np.isnan(values)).any():
        message = f"With no count at {paid.places(lost)}, that amount is left out."
        notes.append(info("not_restated", message, paid.where(lost)))
    blank = np.full(paid.shape, np.nan)
    return Restated(
        paid,
        basis,
        actual,
        paid.with_values(values),
        frozen(blank if closed_counts is None else closed_counts),
        frozen(blank if average_case is None else average_case),
        tuple(dict.fromkeys([*paid.notes, *notes])),
    )


def _newest_cells(triangle: Triangle) -> Bools:
    """At each age, the cell of the newest origin that has reached it."""
    newest = last_true(~triangle.future.T)
    return np.asarray(np.arange(len(triangle.origins))[:, None] == newest)


def _of_the_newest(values: Floats) -> Floats:
    """By age, the value of the newest origin that has one."""
    return values[last_true(~np.isnan(values.T)), np.arange(values.shape[1])]


def _average_case(
    paid: Triangle, case: Floats, still_open: Floats, trend: float, notes: list[Note]
) -> Floats:
    """By origin and age. NaN at an age at which no claim has ever been open."""
    to_newest = to_newest_level(paid, trend, "trend")[:, None]
    averages = ratio(case, still_open)
    at_todays_level = _of_the_newest(averages * to_newest)
    borrowed = (_newest_cells(paid) & np.isnan(averages)).any(axis=0) & ~np.isnan(at_todays_level)
    if borrowed.any():
        message = (
            "Where the latest diagonal has no open claim, the average case reserve is that of the "
            "newest origin that had one."
        )
        notes.append(info("no_open_claim", message, paid.at_ages(borrowed)))
    if (unmatched := (still_open == 0) & (np.nan_to_num(case) != 0)).any():
        message = f"there is a case reserve but no open claim at {paid.places(unmatched)}."
        notes.append(warning("case_without_claim", message, paid.where(unmatched)))
    return np.where(paid.future, np.nan, at_todays_level / to_newest)


def _paid_at(paid: Triangle, closed: Floats, target: Floats, notes: list[Note]) -> Floats:
    """What each origin had paid when its closed count stood at `target`."""
    known = ~np.isnan(closed + paid.values)
    restated = np.where(known | _newest_cells(paid), paid.values, np.nan)
    moved = known & ~np.isclose(target, closed, rtol=1e-12, atol=0.0)
    far = np.zeros(paid.shape, dtype=bool)
    for i, j in np.argwhere(moved).tolist():
        pair = _pair_for(_distinct_points(closed[i], paid.values[i]), closed[i], target[i, j], j)
        _require_curve(paid, closed[i], i, pair)
        (x0, x1), (y0, y1) = closed[i, pair], paid.values[i, pair]
        growth = (target[i, j] - x0) / (x1 - x0) * math.log(y1 / y0)
        restated[i, j] = y0 * math.exp(min(growth, 100.0))
        far[i, j] = not min(y0, y1) / _FAR <= restated[i, j] <= max(y0, y1) * _FAR
    if far.any():
        message = (
            f"the payments restated at {paid.places(far)} lie far outside what that origin has "
            "shown. Look at the restated triangle, and exclude those links if need be."
        )
        notes.append(warning("restated_far_off", message, paid.where(far)))
    return restated


def _distinct_points(closed: Floats, paid: Floats) -> list[int]:
    """The ages of an origin's points. An age at which nothing moves repeats one, and is skipped."""
    ages = np.flatnonzero(~np.isnan(closed + paid))
    repeats = (np.diff(closed[ages]) == 0) & (np.diff(paid[ages]) == 0)
    return [int(age) for age in ages[~np.append(False, repeats)]]


def _pair_for(ages: list[int], closed: Floats, target: float, column: int) -> list[int]:
    """Two neighbouring ages. If reopened claims make several pairs bracket it, the nearest."""
    pairs = [ages[k : k + 2] for k in range(len(ages) - 1)]
    around = [
        [a, b]
        for a, b in pairs
        if closed[a] != closed[b] and (closed[a] - target) * (closed[b] - target) <= 0
    ]
    if around:
        return min(around, key=lambda pair: abs(sum(pair) / 2 - column))
    return ages[:2] if target < closed[ages[0]] else ages[-2:]


def _require_curve(paid: Triangle, closed: Floats, row: int, pair: list[int]) -> None:
    cells = np.zeros(paid.shape, dtype=bool)
    cells[row, pair] = True
    if len(pair) < 2:
        fault = f"{paid.places(cells)} is its origin's only point of closed count and paid"
    elif (unpaid := cells & (paid.values <= 0)).any():
        fault = f"the amount paid at {paid.places(unpaid)} is not above zero"
    elif closed[pair[0]] == closed[pair[1]]:
        fault = f"the closed counts at {paid.places(cells)} are equal"
    else:
        return
    raise NoSolutionError(
        f"The payments cannot be restated: {fault}. Leave that origin out, or use another method."
    )
