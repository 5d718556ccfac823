"""What a book's own data says: each method's reserve, and how steady the triangles have been.

No fitted constant is used here.
"""

from typing import NamedTuple

import numpy as np

from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.reserving.forecast.development import DECAY, Links, pattern_of
from tardif.reserving.on_level import trend_factors
from tardif.triangles.triangle import Triangle

BLENDED = ("paid_chain_ladder", "paid_cape_cod", "incurred_chain_ladder", "incurred_cape_cod")
#: The drift is the gap between the chain ladders with these two decays.
_LONG_MEMORY, _SHORT_MEMORY = 1.0, 0.5
#: No origin's volume is taken below this share of the mean.
_LEAST_VOLUME = 0.05
#: So many origins show the share of case reserves that stays to the end.
_OLDEST = 3


class Evidence(NamedTuple):
    """Each array may have a first axis of books, which is how the constants are fitted."""

    #: By method of `BLENDED` and origin: the payments to come up to the last age, the case
    #: reserves left at that age, and whether the method has what it needs.
    payments: Floats
    left: Floats
    usable: Bools
    #: By origin and then in total. Without incurred amounts, the two are the same.
    paid_noise: Floats
    incurred_noise: Floats
    #: By origin: how far the chain ladder moves when it follows the last diagonals alone.
    drift: Floats
    #: By origin, the share of the payments to the last age that is made.
    developed: Floats
    #: On paid and on incurred, by origin: what the Cape Cod expects at the last age, or 0.
    expected: Floats


class _Basis(NamedTuple):
    """The chain ladder and then the Cape Cod on one triangle, by origin."""

    developed: Floats
    at_last_age: Floats
    usable: Bools
    #: The best guide to each origin's size.
    volumes: Floats
    expected: Floats


def evidence_of(
    paid: Links, incurred: Links | None, exposure: Floats | None, trend: float = 0.0
) -> Evidence:
    """The incurred methods count only the part of their reserve that is paid by the last age."""
    latest = paid.triangle.latest
    on_paid = _basis(paid, paid.factors(), exposure, trend)
    paid_payments = on_paid.at_last_age - latest
    if incurred is None:
        nothing = np.zeros_like(paid_payments)
        noise = paid.noise(on_paid.volumes)
        return Evidence(
            payments=np.vstack([paid_payments, nothing]),
            left=np.vstack([nothing, nothing]),
            usable=np.vstack([on_paid.usable, np.zeros_like(on_paid.usable)]),
            paid_noise=noise,
            incurred_noise=noise,
            drift=_drift(paid, paid.factors(_LONG_MEMORY), paid.factors(_SHORT_MEMORY)),
            developed=on_paid.developed,
            expected=np.array([on_paid.expected, nothing[0]]),
        )

    on_incurred = _basis(incurred, incurred.credible_factors(), exposure, trend)
    chain_ladder, cape_cod = on_incurred.at_last_age
    ultimates = np.where(on_incurred.usable[1], cape_cod, chain_ladder)
    settled = _settled_by_last_age(paid, ultimates)
    unpaid = on_incurred.at_last_age - latest
    left_by_paid = _left_by_paid(
        paid.triangle, incurred.triangle, ultimates, settled, paid_payments
    )
    memories = incurred.credible_factors(_LONG_MEMORY), incurred.credible_factors(_SHORT_MEMORY)
    paid_noise, incurred_noise = (links.noise(on_incurred.volumes) for links in (paid, incurred))
    if 2 * paid.freedom.sum() < incurred.freedom.sum():  # few ratios would pass for steady ones
        paid_noise = np.maximum(paid_noise, incurred_noise)
    return Evidence(
        payments=np.vstack([paid_payments, unpaid * settled]),
        left=np.vstack([left_by_paid, unpaid * (1 - settled)]),
        usable=np.vstack([on_paid.usable, on_incurred.usable]),
        paid_noise=paid_noise,
        incurred_noise=incurred_noise,
        drift=_drift(incurred, *memories) * settled,
        developed=on_paid.developed,
        expected=np.array([on_paid.expected, on_incurred.expected]),
    )


def _basis(links: Links, factors: Floats, exposure: Floats | None, trend: float) -> _Basis:
    """Gluck's (1997) Cape Cod: an origin's loss ratio is that of the origins near it."""
    triangle = links.triangle
    latest, developed = triangle.latest, pattern_of(factors)[triangle.latest_age]
    chain_ladder = np.where(developed > 0, ratio(latest, developed), latest)
    expected = np.zeros_like(latest)
    if exposure is not None:
        near = DECAY ** np.abs(np.subtract.outer(links.dates, links.dates)) * (exposure > 0)
        to_today = trend_factors(12 * links.dates, trend)
        today = ratio(near @ (latest * to_today), near @ (exposure * developed), otherwise=0.0)
        expected = exposure * today / to_today
    cape_cod = latest + expected * (1 - developed)

    sizes = np.abs(chain_ladder)
    volumes = np.where(expected > 0, expected, (sizes + sizes.mean()) / 2)
    return _Basis(
        developed,
        at_last_age=np.array([chain_ladder, cape_cod]),
        usable=np.array([(developed > 0) & (latest > 0), expected > 0]),
        volumes=np.maximum(volumes, _LEAST_VOLUME * volumes.mean() or 1.0),
        expected=expected,
    )


def _settled_by_last_age(paid: Links, ultimates: Floats) -> Floats:
    """By origin, the share of what is unpaid today that will be paid by the last age.

    A link's rate is its payments over what was unpaid at its start, pooled with its neighbours.
    """
    payments = paid.ends - paid.starts
    unpaid = np.maximum(np.abs(ultimates[:, None] - paid.starts), np.abs(payments))
    made, due = (paid.pooled(paid.recent_sum(amounts)) for amounts in (payments, unpaid))
    rates = np.clip(ratio(made, due, otherwise=1.0), 0.0, 1.0)
    return np.asarray(1 - np.where(paid.triangle.future[:, 1:], 1 - rates, 1.0).prod(axis=1))


def _left_by_paid(
    paid: Triangle, incurred: Triangle, ultimates: Floats, settled: Floats, payments: Floats
) -> Floats:
    """By paid method and origin, the case reserves that its `payments` leave at the last age.

    An origin keeps what they do not use up of its own case reserves, and at least the lowest share
    that the oldest origins hold: an old claim then counts in its own origin alone. That is never
    more than incurred leaves, and never lifts the origin above its incurred ultimate.
    """
    case_reserves, unpaid = incurred.latest - paid.latest, ultimates - paid.latest
    oldest = np.flatnonzero(ultimates > 0)[:_OLDEST]
    share = min(case_reserves[oldest] / ultimates[oldest], default=0.0)
    left = np.maximum(case_reserves - payments, share * ultimates)
    most = np.minimum(unpaid * (1 - settled), unpaid - payments)
    return np.where(paid.observed[:, -1], case_reserves, np.maximum(np.minimum(left, most), 0.0))


def _drift(links: Links, long_memory: Floats, short_memory: Floats) -> Floats:
    triangle = links.triangle
    long, short = (
        ratio(triangle.latest, pattern_of(factors)[triangle.latest_age], otherwise=0.0)
        for factors in (long_memory, short_memory)
    )
    return np.asarray(np.abs(long - short))
