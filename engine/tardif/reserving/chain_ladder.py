"""The chain ladder.

With C[i, j] the cumulative amount of origin i at age j, each link has one factor

    f[j] = sum_i C[i, j+1] / sum_i C[i, j],

over the origins that are observed at both ages. An origin's ultimate is its latest amount times
the factors still to come, times the tail. See Mack, "Distribution-free calculation of the
standard error of chain ladder reserve estimates" (1993).
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Note, info, warns
from tardif.numerics.arrays import Floats
from tardif.reserving.factors import Factors, Selection, estimate_factors
from tardif.reserving.plausible import (
    LOOK_CUMULATIVE,
    check_order,
    check_own_factors,
    check_pattern,
    check_tail,
)
from tardif.reserving.projection import Projection, projected
from tardif.reserving.tail import Tail, TailCurve, fit_tail
from tardif.triangles.matching import by_origin as by_label
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle, exact_triangle

#: The codes of the notes that speak of the chain ladder's own reserves, and not of its pattern.
ON_ITS_RESERVES = ("origin_at_zero", "negative_reserve")


@warns
def chain_ladder(
    triangle: TriangleLike,
    selection: Selection | None = None,
    *,
    factors: ArrayLike | None = None,
    tail: Tail = 1.0,
) -> Projection:
    """C[i, j+1] = f[j] C[i, j] from each origin's latest amount, then the tail factor.

    `selection` says which link ratios count, and how they are averaged. `factors` holds one value
    per link and replaces the estimate wherever it is not NaN. The parameters are `factors`,
    `estimated` and `ratios_used` by link, `to_ultimate` by age, `weights` by origin and link,
    and `tail`.
    """
    triangle = as_triangle(triangle)
    estimate = estimate_factors(triangle, selection or Selection())
    return project(triangle, estimate, factors, tail)


@warns
def chain_ladder_from_pattern(triangle: TriangleLike, to_ultimate: ArrayLike) -> Projection:
    """The chain ladder on given factors to ultimate F, one per age: f[j] = F[j] / F[j+1].

    A triangle of a single column is a latest diagonal: it takes one factor per origin.
    """
    triangle = as_triangle(triangle)
    if len(triangle.ages) == 1:
        on_diagonal = np.fliplr(np.eye(len(triangle.origins), dtype=bool))
        cells = np.where(on_diagonal, triangle.values, np.nan)
        pattern = by_label(triangle, to_ultimate, "to_ultimate", [])[::-1]
        triangle = exact_triangle(cells, triangle.origins).with_notes(triangle.notes)
    else:
        pattern = np.asarray(to_ultimate, dtype=np.float64)
    if pattern.shape != (len(triangle.ages),) or not (pattern > 0).all():
        raise InputError(f"Give {len(triangle.ages)} positive factors to ultimate, none blank.")
    check_pattern(pattern)
    estimate = estimate_factors(triangle, Selection())
    check_order(pattern, estimate.values)
    result = project(triangle, estimate, pattern[:-1] / pattern[1:], float(pattern[-1]))
    return replace(result, notes=tuple(n for n in result.notes if n.code != LOOK_CUMULATIVE))


def project(triangle: Triangle, fit: Factors, given: ArrayLike | None, tail: Tail) -> Projection:
    """The chain ladder on factors that are already estimated, and on any that the user gives."""
    factors, factor_notes = _selected(triangle, fit.values, given)
    is_typed = not isinstance(tail, TailCurve)
    tail, tail_shares, tail_notes = tail_factor(factors, tail)
    if is_typed:
        factor_notes += check_tail(triangle, factors, tail)
    if len(triangle.ages) == 1 and tail == 1:
        raise InputError(
            "The triangle has a single age, so it shows no development. Give the whole triangle, "
            "a tail, or factors to ultimate."
        )
    square = _completed(triangle, factors, fit.gaps)
    ultimate = square[:, -1] * tail
    from_last_age = np.append(factors, tail)[::-1]
    parameters: dict[str, ArrayLike] = {
        "factors": factors,
        "estimated": fit.values,
        "ratios_used": (fit.weights > 0).sum(axis=0),
        "to_ultimate": np.cumprod(from_last_age)[::-1],
        "weights": fit.weights,
        "tail": tail,
    }
    notes = [*fit.notes, *factor_notes, *tail_notes, *_notes_on_amounts(triangle)]
    return projected(triangle, square, parameters, notes, ultimate, tail_shares)


def tail_factor(factors: Floats, tail: Tail) -> tuple[float, Floats, tuple[Note, ...]]:
    """The factor, its shares by further age where it has dates, and the notes."""
    if isinstance(tail, TailCurve):
        curve = fit_tail(factors, tail)
        return curve.factor, curve.shares, curve.notes
    if not (math.isfinite(tail) and tail > 0):
        raise InputError(f"The tail is a positive factor such as 1.05, not {tail:g}.")
    note = _NO_TAIL if tail == 1 else info("tail_factor", f"The tail factor is {tail:g}.")
    return tail, np.empty(0), (note,)


_NO_TAIL = info("no_tail", "There is no tail.")


def _completed(triangle: Triangle, factors: Floats, gaps: Mapping[int, str]) -> Floats:
    """The square. An origin at zero needs no factor; `gaps` says why a link has none."""
    missing = [j for j, factor in enumerate(factors.tolist()) if math.isnan(factor)]
    # Each row holds ones, the latest amount, then the factors that it has still to pass.
    steps = np.ones(triangle.shape)
    np.copyto(steps[:, 1:], factors, where=triangle.future[:, 1:] & ~np.isnan(factors))
    steps[np.arange(len(steps)), triangle.latest_age] = triangle.latest
    grown = steps.cumprod(axis=1) + 0.0  # adding zero turns -0.0 into 0.0
    for j in missing:
        stuck = triangle.future[:, j + 1] & (grown[:, j] != 0)
        if stuck.any():
            raise NoSolutionError(
                f"There is no factor from {triangle.link(j)}, which origin "
                f"{triangle.origins_where(stuck)} needs: {gaps[j]}. Supply that factor, "
                "change the selection of link ratios, or use another method."
            )
    return np.where(triangle.future, grown, triangle.values)


def _notes_on_amounts(triangle: Triangle) -> list[Note]:
    notes = []
    at_zero = (triangle.latest == 0) & triangle.future[:, -1]
    if at_zero.any():
        message = (
            f"Origin {triangle.origins_where(at_zero)} stands at zero, so the chain ladder gives "
            "it no reserve. If claims are still expected, use a method based on exposure."
        )
        notes.append(info("origin_at_zero", message, triangle.where(at_zero)))
    negative = triangle.values < 0
    if negative.any():
        message = f"The cumulative amount is negative at {triangle.places(negative)}."
        notes.append(info("negative_amount", message, triangle.where(negative)))
    return notes


def _selected(
    triangle: Triangle, estimated: Floats, given: ArrayLike | None
) -> tuple[Floats, list[Note]]:
    if given is None:
        return estimated, []
    own = np.asarray(given, dtype=np.float64)
    if own.shape != estimated.shape:
        raise InputError(f"Give {len(estimated)} factors, one per link, not {own.size}.")
    wrong = np.flatnonzero((own <= 0) | np.isinf(own))
    if wrong.size:
        raise InputError(
            f"The factor from {triangle.link(int(wrong[0]))} is {own[wrong[0]]:g}. "
            "Give a positive factor, or leave it blank to use the estimate."
        )
    replaced = ~np.isnan(own)
    if not replaced.any():
        return estimated, []
    notes = check_own_factors(triangle, own, estimated)
    message = f"Your factor replaces the estimate from {triangle.links(replaced)}."
    notes.append(info("own_factor", message, triangle.at_ages(replaced)))
    return np.where(replaced, own, estimated), notes
