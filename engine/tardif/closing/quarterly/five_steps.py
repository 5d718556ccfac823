"""The analysis of change in five steps, whose experience is that of the last closing's methods.

Those methods are fitted again on today's data, where the seven steps freeze them as numbers.
"""

from dataclasses import replace

import numpy as np

from tardif.closing.change import Change
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.inputs import LastGiven
from tardif.closing.quarterly.portfolio import close_portfolio
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.rebuilding import dated_from, under_todays_names
from tardif.closing.quarterly.steps import Movement
from tardif.notes import Label, Note, info
from tardif.numerics.arrays import Floats, ratio
from tardif.outcomes import sure


class FiveSteps:
    def __init__(self, quarter: Quarter) -> None:
        self.quarter = quarter
        given, today = quarter.inputs.last, quarter.portfolio
        self._unchanged = None
        if given.decisions is not None or given.signed is None:
            rows = today.decisions if given.decisions is None else given.decisions
            rows = [row for row in rows if (row.closing or 0) <= quarter.last.date]
            renames = [row for row in today.decisions if row.item == "rename"]
            decisions = [*under_todays_names(dated_from(rows, quarter.last.date), today), *renames]
            inputs = replace(quarter.inputs, decisions=decisions, last=LastGiven())
            self._unchanged = close_portfolio(inputs).segments

    def of(self, name: Label, notes: list[Note]) -> Change:
        moved = sure(self.quarter.comparisons[name]).movement
        steps, is_new = moved.gross, moved.is_new
        judged = steps.assumptions + steps.method + steps.manual
        unchanged = None if self._unchanged is None else self._unchanged.get(name)
        if isinstance(unchanged, ClosedSegment):
            reserve = unchanged.gross.reserves.reserve
            judged = steps.closing - np.append(reserve, np.zeros(len(is_new) - len(reserve)))
        elif name in self.quarter.segments:
            message = "The last closing's methods are not fitted again: their numbers are frozen."
            notes.append(info("methods_frozen", message))
        moves = steps.closing - judged - steps.opening - steps.payments
        new_origins = np.where(is_new, moves, steps.new_origins)
        return Change(
            origins=moved.origins,
            is_new=is_new,
            opening=steps.opening,
            paid=-steps.payments,
            experience=moves - new_origins,
            new_origins=new_origins,
            assumptions=judged,
            closing=steps.closing,
            expected=expected_as_booked(moved),
        )


def expected_as_booked(moved: Movement) -> Floats:
    """The payments expected of each old origin, scaled from its selected reserve to that booked."""
    scale = ratio(moved.gross.opening, moved.selected_opening, otherwise=1.0)
    return np.where(moved.is_new, 0.0, moved.emergence["paid"].expected * scale)
