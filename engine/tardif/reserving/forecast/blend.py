"""The methods' weights, and the sources of the width. Both work on a stack of books too."""

from typing import NamedTuple

import numpy as np

from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.forecast.constants import Constants
from tardif.reserving.forecast.evidence import Evidence

#: Neither triangle counts as more than this many times steadier than the other.
_MOST_STEADIER = 10.0


class Width(NamedTuple):
    """The sources of the error, by origin and then in total. Their squares add up."""

    #: The scatter of past development around the pattern.
    noise: Floats
    #: The spread of the methods around their blend.
    disagreement: Floats
    #: The gap between recent development and that of all the years.
    drift: Floats
    #: What no triangle shows: a share of the reserve, and more for an origin with little left.
    systemic: Floats
    #: A share of what falls after the last age.
    beyond: Floats

    @property
    def scale(self) -> Floats:
        return np.asarray(np.sqrt(np.square(self).sum(axis=0)))


def weights_of(evidence: Evidence, constants: Constants) -> Floats:
    """By method and origin. An origin that suits no method takes the paid chain ladder."""
    paid_noise, incurred_noise = evidence.paid_noise[..., -1:], evidence.incurred_noise[..., -1:]
    # So that two triangles with no noise but rounding count alike.
    rounding = 1e-9 * np.abs(evidence.payments).sum(axis=(-2, -1))[..., None]
    steadier = ratio(incurred_noise + rounding, paid_noise + rounding, otherwise=1.0)
    steadier = np.clip(steadier, 1 / _MOST_STEADIER, _MOST_STEADIER)
    age = np.clip(evidence.developed, 0.0, 1.0) - 0.5
    paid_odds = np.exp(constants.paid + constants.by_age * age) * steadier**constants.steadiness

    def within(first: int) -> Floats:
        odds = evidence.usable[..., first : first + 2, :] * np.exp([[0.0], [constants.cape_cod]])
        return ratio(odds, odds.sum(axis=-2, keepdims=True), otherwise=0.0)

    on_paid = within(0) * paid_odds[..., None, :]
    odds = np.concatenate([on_paid, within(2)], axis=-2)
    odds[..., 0, :] += ~evidence.usable.any(axis=-2)
    return np.asarray(odds / odds.sum(axis=-2, keepdims=True))


def width_of(evidence: Evidence, weights: Floats, beyond: Floats, constants: Constants) -> Width:
    """`beyond` is the part of each origin's reserve that falls after the last age."""
    payments = (weights * evidence.payments).sum(axis=-2)
    # A method that cannot speak of an origin agrees with the blend there.
    gaps = _with_total(np.where(weights > 0, evidence.payments - payments[..., None, :], 0.0))
    sizes = np.abs(payments)[..., None, :]
    overall = ratio((weights * sizes).sum(axis=-1), sizes.sum(axis=-1), otherwise=0.25)
    weights = np.concatenate([weights, overall[..., None]], axis=-1)

    on_paid = weights[..., :2, :].sum(axis=-2)
    noise = on_paid * evidence.paid_noise + (1 - on_paid) * evidence.incurred_noise
    has_incurred = np.expand_dims(evidence.usable[..., 2:, :].any(axis=(-2, -1)), -1)
    systemic = np.where(has_incurred, constants.systemic, constants.systemic_on_paid)
    own = constants.own * _lumpiness(payments, (weights[..., :-1] * evidence.left).sum(axis=-2))
    return Width(
        noise=constants.noise * noise,
        disagreement=constants.disagreement * np.sqrt((weights * gaps**2).sum(axis=-2)),
        drift=constants.drift * _with_total(evidence.drift),
        systemic=systemic * np.hypot(_with_total(np.abs(payments)), own),
        beyond=constants.beyond * _with_total(np.abs(beyond)),
    )


def _lumpiness(payments: Floats, left: Floats) -> Floats:
    """It grows as the root of what is unpaid, as a count of claims would. The total has none."""
    unpaid = np.where(payments != 0, np.abs(payments) + np.abs(left), 0.0)
    mean = unpaid.mean(axis=-1, keepdims=True)
    return np.concatenate([np.sqrt(unpaid * mean), np.zeros_like(mean)], axis=-1)


def _with_total(values: Floats) -> Floats:
    return np.concatenate([values, values.sum(axis=-1, keepdims=True)], axis=-1)
