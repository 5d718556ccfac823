"""What a user's triangle shows of itself: increments in disguise, holes, and rows that stop early.

A range and a DataFrame go through the same checks.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Bools

if TYPE_CHECKING:
    from tardif.triangles.triangle import Triangle

#: The mend for falls that are too few to be those of increments.
CHECK_THE_FALL = "Check that cell and the one before it"
#: A link ratio below this is a large fall.
_LARGE_FALL = 0.75


class Falls(NamedTuple):
    """How often an amount is below the one before it."""

    #: The pairs of neighbouring observed cells.
    pairs: int
    #: Those of them that start above zero.
    compared: int
    #: Those that fall by more than 5%, and by more than a quarter.
    small: int
    large: int
    #: The pairs in the later half of the ages, and those of them that fall by more than a tenth.
    late_pairs: int
    late: int
    #: Whether most amounts rise from the first age to the second.
    rise_at_first: bool

    @property
    def look_incremental(self) -> bool:
        """Increments fall often and far. An incurred triangle that eases down does neither."""
        most_pairs = 2 * self.small > self.pairs
        most_compared = self.small >= 3 and 2 * self.small > self.compared
        many_large = self.large >= 4 and 4 * self.large >= self.compared
        # Increments that rise at first fall only at the later ages, but nearly all do there.
        most_late = self.late >= 2 and 3 * self.late >= 2 * self.late_pairs
        humped = self.rise_at_first and most_late and (self.large >= 2 or self.late >= 4)
        return most_pairs or most_compared or many_large or humped

    @property
    def are_few(self) -> bool:
        """Whether at most a tenth of the amounts fall, as after a mistyped cell or a recovery."""
        return 10 * self.small <= self.compared

    @property
    def evidence(self) -> str:
        return f"{self.small} of {self.compared} amounts fall more than 5% below the one before"

    @property
    def doubt(self) -> str:
        return f"{self.large} of {self.compared} amounts fall by more than a quarter"


def count_falls(triangle: "Triangle") -> Falls:
    pairs = triangle.observed[:, :-1] & triangle.observed[:, 1:]
    compared = pairs & (triangle.values[:, :-1] > 0)
    ratios = triangle.link_ratios[compared]
    first_ratios = triangle.link_ratios[:, :1][compared[:, :1]]
    later = np.s_[:, max(pairs.shape[1] // 2, 1) :]
    return Falls(
        pairs=_count(pairs),
        compared=len(ratios),
        small=_count(ratios < 0.95),
        large=_count(ratios < _LARGE_FALL),
        late_pairs=_count(pairs[later]),
        late=_count(triangle.link_ratios[later][compared[later]] < 0.9),
        rise_at_first=2 * _count(first_ratios > 1) > len(first_ratios),
    )


def _count(cells: Bools) -> int:
    return int(np.count_nonzero(cells))


def large_falls(triangle: "Triangle") -> str:
    """How many amounts fall by more than a quarter, and where the first does. One must."""
    fall = (triangle.values[:, :-1] > 0) & (triangle.link_ratios < _LARGE_FALL)
    i, j = np.argwhere(fall)[0]
    cell = f"origin {triangle.origins[i]} age {triangle.ages[j + 1]}"
    return f"{count_falls(triangle).doubt}, {'first ' if fall.sum() > 1 else ''}at {cell}"


def looks_cumulative(increments: "Triangle") -> bool:
    """Whether cells that are said to be increments hardly ever fall."""
    ratios = increments.link_ratios[~np.isnan(increments.link_ratios)]
    return len(ratios) >= 6 and bool((ratios >= 0.95).mean() > 0.9)


def shape_notes(triangle: "Triangle") -> list[Note]:
    """What is unusual in where the triangle's observed cells lie."""
    notes = []
    if triangle.step > 1:
        message = f"There are {triangle.step} ages to each origin period."
        notes.append(info("finer_ages", message))
    holes = triangle.holes
    if holes.any():
        message = f"Unobserved: {triangle.places(holes)}. The links on either side are left out."
        notes.append(info("holes", message, triangle.where(holes)))
    overdue = triangle.future & (triangle.calendar <= triangle.valuation)
    behind = np.asarray(overdue.any(axis=1))
    if behind.any():
        message = (
            f"origin {triangle.origins_where(behind)} stops before the latest diagonal, so its "
            "reserve includes amounts that may already be paid."
        )
        notes.append(warning("origin_stops_early", message, triangle.where(behind)))
    if not triangle.future.any():
        message = "Every origin is observed up to the last age: there is no future cell."
        notes.append(info("no_future", message))
    return notes
