"""Finding the latest diagonal from where each origin's row ends."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tardif.numerics.arrays import Bools, Ints
from tardif.triangles.periods import Period

#: Ages per origin period that make sense: 4 is annual origins with quarterly ages.
STEPS = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Diagonal:
    """Cell (i, j) is in calendar period `step * position[i] + j`; `latest` is the last known."""

    step: int
    latest: int
    #: How many of the rows that were asked end exactly on it.
    votes: int

    def known(self, positions: Ints, width: int) -> Bools:
        return np.asarray(self.step * positions[:, None] + np.arange(width) <= self.latest)


def find_diagonal(ends: Ints, positions: Ints, width: int, at_least: bool = False) -> Diagonal:
    """The diagonal on which most rows end. Ties go to the finer step, then the later diagonal.

    `ends` holds each row's last column, or -1 for a row with no say. A row that reaches the last
    column agrees with any later diagonal. With `at_least`, rows may run further than their end
    (an increment of zero leaves no trace), so the diagonal is the first that contains them all.
    """
    asked = ends >= 0
    places = positions.tolist()
    ends, positions = ends[asked], positions[asked]
    if not len(ends):
        return Diagonal(1, max(*places, width - 1), 0)
    span = max(places) - min(places)
    best = Diagonal(1, 0, -1)
    for step in STEPS:
        if at_least and step > 1 and step * span >= width:
            break
        starts = step * positions
        latest = sorted(set((starts + ends).tolist()), reverse=True)[: 1 if at_least else None]
        votes = (np.minimum(np.array(latest)[:, None] - starts, width - 1) == ends).sum(axis=1)
        winner = votes.argmax()
        if votes[winner] > best.votes:
            best = Diagonal(step, int(latest[winner]), int(votes[winner]))
        if best.votes == len(ends):
            break
    return best


def are_valuations_down(amounts: Bools, down: Sequence[Period], across: Sequence[Period]) -> bool:
    """Whether a table dated both ways has amounts only where the row is the later period."""
    starts, ends = [period.start for period in across], [period.end for period in down]
    row_is_later = np.array(ends)[:, None] > np.array(starts)
    column_is_later = np.array([p.start for p in down])[:, None] < np.array([p.end for p in across])
    return bool((amounts & ~column_is_later).any() and not (amounts & ~row_is_later).any())
