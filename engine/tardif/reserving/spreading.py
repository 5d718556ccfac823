"""Dating the payments of a method that finds an ultimate without projecting them."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tardif.notes import Note, info
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.factors import Selection, estimate_factors
from tardif.reserving.projection import Projection, projected, with_increments
from tardif.triangles.triangle import Triangle

_SPREAD = info("spread_on_paid", "The reserve is spread over the triangle's own payment pattern.")


def at_ultimate(
    paid: Triangle,
    ultimate: Floats,
    parameters: Mapping[str, ArrayLike],
    notes: Sequence[Note],
    tail_shares: ArrayLike = (),
) -> Projection:
    """Age j takes (p[j] - p[j-1]) / (1 - p now) of the reserve, which is ultimate less paid.

    p is the share paid. If p is already 1, the whole reserve falls at the next age.
    """
    shares = _shares_paid(paid, ultimate)
    still_to_pay = 1 - shares[paid.latest_age]
    portions = ratio(np.diff(shares, prepend=0.0), still_to_pay[:, None])
    at_next_age = np.arange(len(paid.ages)) == paid.latest_age[:, None] + 1
    portions = np.where(still_to_pay[:, None] < 1e-9, at_next_age, portions)
    square = with_increments(paid, (ultimate - paid.latest)[:, None] * portions)
    return projected(paid, square, parameters, [*notes, _SPREAD], ultimate, tail_shares)


def _shares_paid(paid: Triangle, ultimate: Floats) -> Floats:
    """By the volume-weighted chain ladder, kept from falling and from passing 1.

    Its tail is what the origins that have reached the last age still have to pay.
    """
    factors = estimate_factors(paid, Selection()).values
    factors = np.where(factors > 0, factors, 1.0)
    oldest = paid.observed[:, -1]
    at_last_age = float(ratio(paid.latest[oldest].sum(), ultimate[oldest].sum()))
    if not 0 < at_last_age < 1:
        at_last_age = 1.0
    to_last_age = np.cumprod(np.append(factors, 1.0)[::-1])[::-1]
    return np.maximum.accumulate(np.minimum(at_last_age / to_last_age, 1.0))
