"""The newest origin's amount, against those of the origins before it at the same age.

One cell carries that origin's whole reserve, and enters no link ratio that could show it to be
mistyped. At one age, the origins of a part period all cover the same share of their period.
"""

from functools import lru_cache

import numpy as np

from tardif.closing.diagonal import amount_text
from tardif.closing.segment import Segment
from tardif.errors import TardifError
from tardif.notes import Label, Note, Place, warning
from tardif.numerics.arrays import Floats, ratio
from tardif.outcomes import attempt
from tardif.reserving.exposure import by_origin
from tardif.triangles.periods import read_periods
from tardif.triangles.triangle import Triangle

#: An amount is far out beyond this multiple of the largest before it, or this part of the least.
_FAR = 4
#: The origins compared. Monthly ones take a whole year, so that a season is no surprise.
_ORIGINS = 5
_MONTHLY_ORIGINS = 12
#: So many origins just before the newest must stand above zero, or there is no usual amount.
_STEADY = 3


def far_sides(values: Floats, like: Triangle) -> Floats:
    """By triangle: 1 if the newest origin is far too large, -1 if far too small, and else 0.

    `values` is by triangle, origin and age. Each triangle is observed where `like` is. An origin
    at zero has a warning of its own, and one past its first period is not new.
    """
    age = like.latest_age[-1]
    if age >= like.step or len(like.origins) <= _STEADY:
        return np.zeros(len(values))
    return _sides(values[:, _compared(like), age])


def new_origin_notes(segment: Segment, side: float) -> list[Note]:
    """The warning for an origin that is far out on `side`, unless its exposure accounts for it."""
    triangle = segment.triangle
    rows, column = _compared(triangle), triangle.latest_age[-1]
    amounts = triangle.values[rows, column]
    per_exposure = ratio(amounts, _exposure(segment)[rows])
    is_known = (per_exposure[-1 - _STEADY : -1] > 0).all() and not np.isnan(per_exposure[-1])
    if is_known and _sides(per_exposure[None])[0] != side:
        return []
    origin, age, earlier = triangle.origins[-1], triangle.ages[column], amounts[:-1]
    message = (
        f"origin {origin} stands at {amount_text(amounts[-1])} at age {age}, far "
        f"{'above' if side > 0 else 'below'} the {amount_text(earlier[earlier > 0].min())} to "
        f"{amount_text(np.nanmax(earlier))} of the origins just before it at that age. Check that "
        "cell and its unit."
    )
    return [warning("unexpected_origin", message, Place(origins=(origin,), ages=(age,)))]


def _compared(triangle: Triangle) -> slice:
    """The rows of the newest origin and of those that it is set against."""
    count = _MONTHLY_ORIGINS if _are_months(tuple(triangle.origins)) else _ORIGINS
    return slice(-1 - count, None)


@lru_cache(maxsize=8)  # most segments have the same origins
def _are_months(origins: tuple[Label, ...]) -> bool:
    dated = read_periods(origins)
    return bool(dated and dated[0].months == 1)


def _sides(amounts: Floats) -> Floats:
    """`amounts` is by triangle and origin, the newest last."""
    new, earlier = amounts[:, -1], amounts[:, :-1]
    can_tell = (earlier[:, -_STEADY:] > 0).all(axis=1) & (new != 0)
    largest = np.where(earlier > 0, earlier, 0.0).max(axis=1)
    least = np.where(earlier > 0, earlier, np.inf).min(axis=1)
    return np.select([~can_tell, new > _FAR * largest, new < least / _FAR], [0.0, 1.0, -1.0], 0.0)


def _exposure(segment: Segment) -> Floats:
    """By origin: the exposure, or else the prior ultimate. NaN where neither is given."""
    for given in (segment.data.exposure, segment.data.prior):
        if given is not None:
            found = attempt(by_origin, segment.triangle, given, "exposure", [])
            if not isinstance(found, TardifError):
                return found
    return np.full(len(segment.triangle.origins), np.nan)
