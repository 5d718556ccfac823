"""A newest origin that is not yet a whole period, as an accident year is on 31 March.

The older origins went on to gather the accidents of the rest of their period. So a projection
carries the newest one to a whole period too, with accidents that have not yet happened.
"""

from dataclasses import replace

import numpy as np

from tardif.notes import Note, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.periods import read_periods
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

PART_ORIGIN = "part_origin"


def elapsed_shares(triangle: Triangle) -> Floats:
    """By origin, the share of its period that has passed at the latest diagonal."""
    if not shows_elapsed_time(triangle):
        return np.ones(len(triangle.origins))
    clock, dated = timing(triangle), read_periods(triangle.origins)
    length = dated[0].months if dated else clock.months * triangle.step
    now = clock.month_end(triangle.valuation) + ages_skipped(triangle) * clock.months
    shares = (now - length * triangle.positions) / length
    return np.where(shares > 0, np.minimum(shares, 1.0), 1.0)


def ages_skipped(triangle: Triangle) -> int:
    """How many ages come before the first, where they count quarters as 4, 5, 6."""
    first = triangle.ages[0]
    counts_periods = _gap(triangle) == 1 and shows_elapsed_time(triangle)
    return max(first - 1, 0) if counts_periods and isinstance(first, int) else 0


def shows_elapsed_time(triangle: Triangle) -> bool:
    """Ages that merely count the origins' periods, as 1, 2, 3, do not say when the first ends."""
    return triangle.step > 1 or _gap(triangle) in (3, 6, 12)


def part_origin_notes(triangle: Triangle) -> list[Note]:
    """The warning that every projection owes, unless the whole origins are wanted."""
    if triangle.whole_origins or (triangle.step == 1 and triangle.ages[0] == 12):
        return []
    shares = elapsed_shares(triangle)
    if shares[-1] == 1:
        return []
    message = (
        f"origin {triangle.origins[-1]} is not yet a whole period: {shares[-1]:.0%} of it has "
        "passed, and its reserve includes accidents that have not yet happened. That is right for "
        "underwriting years, and origins=underwriting ends this warning. In the point methods and "
        "Mack's, origins=accident gives the reserve of the accidents to date. In Python, these "
        "are whole_origins(triangle) and accidents_to_date(result)."
    )
    return [warning(PART_ORIGIN, message, triangle.where(shares < 1))]


def whole_origins(triangle: TriangleLike) -> Triangle:
    """The same triangle, whose newest origin is projected to a whole period with no warning.

    It stands for the option origins=underwriting. For origins=accident, hand the projection on
    to `accidents_to_date`.
    """
    return replace(as_triangle(triangle), whole_origins=True)


def _gap(triangle: Triangle) -> int | None:
    match triangle.ages[:2]:
        case (int(first), int(second)):
            return second - first
    return None
