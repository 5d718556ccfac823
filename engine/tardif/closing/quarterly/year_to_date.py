"""The analysis of change since the start of the financial year, and the values that carry it on."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tardif.closing.portfolio import all_sure
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.items import VIEWS
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.signed import Signed
from tardif.errors import NoSolutionError, TardifError
from tardif.notes import Label
from tardif.numerics.arrays import Floats
from tardif.outcomes import attempt, sure


def year_to_date(quarter: Quarter, name: Label, view: str) -> Floats:
    """The seven steps: the opening of the year's first closing, and the sums of the others."""
    comparison = sure(quarter.comparisons[name])
    steps = np.asarray(comparison.movement.steps(view).seven.sum(axis=1))
    start, last = quarter.year_start(quarter.date), quarter.last.date
    if last == start or not comparison.then:
        return steps
    before = [then.year_to_date.get(view) for then in comparison.then]
    if last > start and quarter.inputs.last.signed is None:
        is_known = name in quarter.previous.segments
        before = [year_to_date(quarter.previous, name, view) if is_known else None]
    if last < start or any(own is None for own in before):
        raise NoSolutionError(f"The closings since {day_text(start)} are not all given.")
    earlier = np.sum([own for own in before if own is not None], axis=0)
    # An opening that was booked otherwise than it is worked out again differs by a manual amount.
    steps[-1] += steps[0] - earlier.sum()
    return np.append(earlier[0], earlier[1:] + steps[1:])


def gone_earlier(quarter: Quarter) -> Mapping[Label, Mapping[str, Floats]]:
    """By view, the steps of the segments that had left by the last closing, within the year."""
    if quarter.last.date <= quarter.year_start(quarter.date):
        return {}
    return quarter.last.gone if quarter.inputs.last.signed else _gone(quarter.previous)


def _gone(quarter: Quarter) -> dict[Label, Mapping[str, Floats]]:
    def known() -> dict[Label, Mapping[str, Floats]]:
        names = [name for name in quarter.comparisons if name not in quarter.segments]
        return {**gone_earlier(quarter), **{name: _by_view(quarter, name) for name in names}}

    found = attempt(known)  # a first closing has no last one
    return {} if isinstance(found, TardifError) else found


def _by_view(quarter: Quarter, name: Label) -> dict[str, Floats]:
    found = {view: attempt(year_to_date, quarter, name, view) for view in VIEWS}
    return {view: own for view, own in found.items() if not isinstance(own, TardifError)}


def signed_values(quarter: Quarter) -> Signed:
    """Today's values, for the next closing. They are refused while a check fails."""
    segments = {
        name: replace(quarter.values(name), year_to_date=_by_view(quarter, name))
        for name in all_sure(quarter.segments)
    }
    return Signed(quarter.date, segments, _gone(quarter))
