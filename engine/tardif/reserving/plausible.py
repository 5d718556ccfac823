"""Judgements that are typed in the wrong unit: 5% for a tail of 1.05, or 80 for a ratio of 80%.

Each is set against what the triangle itself shows. One that only makes sense in another unit is
refused, and one that is merely far off gets a warning.
"""

import math

import numpy as np

from tardif.errors import InputError
from tardif.notes import Note, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle

#: A factor up to this takes away half of the claims or more: it is a rate of growth.
_A_RATE = 0.5
#: A factor from this is a percentage without its sign.
_A_PERCENTAGE = 50
#: No loss ratio on premiums is expected to be higher.
HIGHEST_LOSS_RATIO = 3
#: At this multiple of the triangle's own figure, a hundredth of a value is as near as the value.
_FAR = 10
#: The code of the warning that link factors look like factors to ultimate.
LOOK_CUMULATIVE = "factors_look_cumulative"


def check_tail(triangle: Triangle, factors: Floats, tail: float) -> list[Note]:
    """A large tail is judged by how long the last link's pace would take to bring it."""
    if tail <= _A_RATE:
        raise InputError(
            f"A tail of {tail:g} would take away {1 - tail:.0%} of the claims. The tail is a "
            f"factor: for {100 * tail:g}% more, give {1 + tail:g}."
        )
    if tail < 2:
        return []
    known = factors[factors > 0]
    if not known.size:
        years = math.inf if tail >= _A_PERCENTAGE else 0.0
    elif known[-1] > 1:
        years = math.log(tail) / math.log(known[-1]) * timing(triangle).months / 12
    else:
        years = math.inf
    if years <= 5 and tail < _A_PERCENTAGE:
        return []
    message = (
        f"A tail of {tail:g} multiplies the claims by {tail:g} after the last age, far beyond "
        f"what the last link shows. The tail is a factor: {_as_factor(tail)}."
    )
    if tail >= 3 and years > 10:
        raise InputError(message)
    return [warning("tail_far_off", message)]


def check_own_factors(triangle: Triangle, own: Floats, estimated: Floats) -> list[Note]:
    """`own` has NaN where the estimate is kept. A link with no estimate is not judged."""
    rates = (own <= _A_RATE) & (estimated > 0.9)
    percentages = (own >= _A_PERCENTAGE) & (own > _FAR * estimated) & (estimated > 0)
    for link in np.flatnonzero(rates | percentages).tolist():
        raise InputError(
            f"Your factor from {triangle.link(link)} is {own[link]:g}, where the triangle gives "
            f"{estimated[link]:.4g}. A factor multiplies the amount: {_as_factor(own[link])}. "
            "Shares developed go with factor_type=developed."
        )
    too_high = (own >= 2.5 * estimated) & (estimated > 0)
    too_low = (own < 1) & (estimated > 1.5 * own)
    far = too_high | too_low
    notes = _notes_on_cumulative(own, estimated)
    if not far.any():
        return notes
    message = (
        f"your factor from {triangle.links(far)} is far from the triangle's own. Check that it is "
        "a link factor, such as 1.05 for 5% more."
    )
    return [*notes, warning("own_factor_far_off", message, triangle.at_ages(far))]


def misfits(own: Floats, estimated: Floats) -> tuple[float, float]:
    """How far `own` is from the estimated links: as link factors, then as factors to ultimate.

    Each is a sum of |log(link / estimate)|. Factors to ultimate F give the links F[j] / F[j+1].
    """
    these, following, estimates = own[:-1], own[1:], estimated[: len(own[1:])]
    known = (these > 0) & (following > 0) & (estimates > 0)
    as_links = np.log(these[known] / estimates[known])
    as_cumulative = as_links - np.log(following[known])
    return float(np.abs(as_links).sum()), float(np.abs(as_cumulative).sum())


def _notes_on_cumulative(own: Floats, estimated: Floats) -> list[Note]:
    as_links, as_cumulative = misfits(own, estimated)
    if as_links <= max(0.05, 5 * as_cumulative):
        return []
    message = (
        "your factors are read as link factors, but they are much nearer to the triangle's "
        "factors to ultimate. If that is what they are, divide each by the next, or add "
        "factor_type=to_ultimate where the function takes it (in Python, use "
        "chain_ladder_from_pattern)."
    )
    return [warning(LOOK_CUMULATIVE, message)]


def require_factor(name: str, factor: float, highest: float = _A_PERCENTAGE) -> None:
    """For a factor that has no estimate to be set against. NaN passes."""
    if 0 < factor <= _A_RATE or factor >= highest:
        raise InputError(f"{name} takes a factor, and {factor:g} is none: {_as_factor(factor)}.")


def check_pattern(to_ultimate: Floats) -> None:
    """At the oldest age, a factor to ultimate is neither a small fraction nor a percentage."""
    last = float(to_ultimate[-1])
    if last <= _A_RATE or last >= _A_PERCENTAGE:
        raise InputError(
            f"The pattern ends with a factor to ultimate of {last:.4g}, which is a share "
            f"developed of {1 / last:.4g}. Write a factor as 1.05 and a share as 0.95 or 95%, "
            "not as 105 or 95."
        )


def check_order(to_ultimate: Floats, estimated: Floats) -> None:
    """Factors to ultimate that rise from about 1 are in reverse, unless the amounts do fall."""
    first, last = float(to_ultimate[0]), float(to_ultimate[-1])
    if first < 0.95 or last < 1.1 * first:
        return
    amounts_grow = np.nanprod(estimated) > math.sqrt(last / first)
    is_no_tail = last >= 3 and (np.diff(to_ultimate) >= 0).all()
    if amounts_grow or is_no_tail:
        raise InputError(
            f"The pattern gives the newest origin a factor to ultimate of {first:.4g}, and the "
            f"oldest {last:.4g}. Reverse its order: it runs from the first age to the last or, "
            "beside a single column of latest amounts, in the order of the origins."
        )


def check_prior(prior: Floats, ultimates: Floats) -> list[Note]:
    """`ultimates` are those that the triangle gives by itself, by origin."""
    expected, own = float(prior.sum()), float(ultimates[prior > 0].sum())
    if own <= 0 or own / _FAR <= expected <= own * _FAR:
        return []
    message = (
        f"the prior expects {expected:,.0f} of claims, where the triangle points to {own:,.0f}. "
        "Give each origin's expected ultimate as an amount, in the triangle's unit."
    )
    return [warning("prior_far_off", message)]


def check_loss_ratio(loss_ratio: float, exposure: Floats, ultimates: Floats) -> list[Note]:
    """`ultimates` are those that the triangle gives by itself, by origin.

    The ratio alone says nothing, since on a number of policies it is a cost for each.
    """
    exposed = exposure > 0
    expected = loss_ratio * float(exposure.sum())
    own = float(ultimates[exposed].sum())
    is_high = loss_ratio > HIGHEST_LOSS_RATIO
    may_be_percentage = is_high and loss_ratio <= 100 * HIGHEST_LOSS_RATIO
    if own / _FAR <= expected <= own * _FAR or not exposed.any():
        return []
    if expected > own and not is_high and own <= 0:  # nothing is paid yet
        return []
    message = (
        f"loss_ratio={loss_ratio:g} expects {expected:,.0f} of claims, where the triangle points "
        f"to {own:,.0f}."
    )
    if may_be_percentage and own / _FAR < expected / 100 < own * _FAR:
        raise InputError(
            f"{message} For {loss_ratio:g}%, write {loss_ratio:g}% or {loss_ratio / 100:g}. If it "
            "is a cost for each unit, multiply the exposure by it and give loss_ratio=1."
        )
    advice = "Write 80% as 0.8, and give the exposure in the triangle's unit."
    return [warning("loss_ratio_far_off", f"{message} {advice}")]


def _as_factor(typed: float) -> str:
    """The factor that was probably meant."""
    if typed >= _A_PERCENTAGE:
        return f"for {typed:g}%, give {typed / 100:g}"
    percent = 100 * typed if typed < 1 else typed
    return f"for {percent:g}% more, give {1 + percent / 100:g}"
