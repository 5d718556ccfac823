"""The origins whose payments up to the last closing are no longer those reported then."""

import math

import numpy as np

from tardif.closing.change import Restated
from tardif.closing.extract import SegmentAmounts
from tardif.closing.quarterly.position import Position, all_origins, by_date
from tardif.closing.quarterly.quarter import Quarter
from tardif.notes import Label
from tardif.outcomes import sure


def restated_origins(quarter: Quarter, name: Label) -> list[Restated]:
    """The signed values show the latest amounts. The last closing's data shows every cell."""
    comparison = sure(quarter.comparisons[name])
    moved, last = comparison.movement, quarter.inputs.last.extract
    position = sure(quarter.segments[name]).position if name in quarter.segments else None
    last_data = None if last is None else last.segments.get(name)
    found = []
    for i in np.flatnonzero(~moved.is_new).tolist():
        start = int(moved.starts[i])
        if position is None or i >= len(position.origins):
            paid = (
                then.gross.reserves.paid[then.starts == start].sum() for then in comparison.then
            )
            found.append(Restated(moved.origins[i], (), float(sum(paid)), math.nan))
            continue
        then = float(position.latest["paid"][i] + moved.gross.payments[i])
        now = then - float(moved.gross.restated[i])
        ages = set() if math.isclose(then, now, rel_tol=1e-9) else {quarter.last.date - start}
        if isinstance(last_data, SegmentAmounts):
            ages |= changed_ages(last_data, position, i)
        if ages:
            found.append(Restated(moved.origins[i], tuple(sorted(ages)), then, now))
    return found


def changed_ages(last: SegmentAmounts, position: Position, i: int) -> set[int]:
    """The ages at which origin `i` has a payment in both tables, and not the same."""
    start = int(position.starts[i])
    rows = np.flatnonzero(all_origins(last)[1] == start)
    if not rows.size:
        return set()
    dates, before, today = np.intersect1d(last.dates, position.data.dates, return_indices=True)
    then, now = by_date(last, "paid")[rows[0], before], by_date(position.data, "paid")[i, today]
    return set((dates[np.abs(now - then) > 1e-9 * np.abs(then)] - start).tolist())
