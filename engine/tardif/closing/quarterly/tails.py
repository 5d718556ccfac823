"""The tail of a closing, which runs off as the triangle grows.

A tail T that starts at age s is a statement about the ultimate. Once the triangle reaches a later
age, only the rest of it applies. With dates, the rest is 1 / p at that age on the tail's own
pattern. With none, it is T over the links since s, and stops at 1.
"""

import math
from typing import NamedTuple

import numpy as np

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules
from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats, Ints
from tardif.reserving.plausible import check_tail, require_factor
from tardif.reserving.tail import TailCurve, fit_tail, rest_of_tail

_NO_DATES = np.empty(0)


class TailInUse(NamedTuple):
    #: From the last age to ultimate. NaN where the data shows nothing after the first year.
    factor: float
    #: Its share in each period after the last age. Empty if it has no dates.
    shares: Floats
    notes: list[Note]


def last_age_of_tail(position: Position, rules: Rules, basis: str) -> int | None:
    """The age at which a typed tail starts, if the judgement says."""
    row = rules.one("tail", "tail_curve", basis=basis)
    return starting_age(row, position) if row and row.item == "tail" else None


def starting_age(row: Decision, position: Position) -> int | None:
    """Its own age; or else the last age of the triangle at the closing that it dates from."""
    diagonals = position.diagonals
    if row.age is None:
        dates = diagonals.dates[diagonals.dates <= (row.closing or 0)]
        oldest = position.ages[~position.is_prior].max()
        return int(min(dates[-1] - position.data.starts[0], oldest)) if dates.size else None
    if row.age < diagonals.first_age or (row.age - diagonals.first_age) % diagonals.months:
        raise InputError(f"{row} starts at no age of the triangle. Ages are months.")
    return row.age


def tail_in_use(
    position: Position, rules: Rules, basis: str, ages: Ints, factors: Floats, typed: float
) -> TailInUse:
    """`typed` is the factor to ultimate that is typed at the last age, or NaN."""
    row = rules.one("tail", "tail_curve", basis=basis)
    periods = int(rules.number("tail_periods", 0, basis))
    if not math.isnan(typed):
        if row is not None and not row.is_default:
            raise InputError(
                f"{row} and the figure typed at age {ages[-1]} each give a tail. Keep one."
            )
        return _dated(typed, periods, position, ages, [])
    if row is None:
        is_seen = len(ages) > 1 and (ages[-1] > position.span or position.span < 12)
        return TailInUse(1.0 if is_seen else math.nan, _NO_DATES, [])
    if row.item == "tail_curve":
        curve = TailCurve(
            str(row.value),
            periods or TailCurve.periods,
            int(rules.number("tail_first", 1, basis)),
            int(rules.number("tail_last", 0, basis)) or None,
            rules.number("bondy", TailCurve.bondy, basis),
        )
        fit = fit_tail(factors, curve)
        return TailInUse(fit.factor, fit.shares, list(fit.notes))

    months = position.diagonals.months
    start = starting_age(row, position) or int(ages[-1])
    if row.to_age is not None:
        periods = max(math.ceil((row.to_age - start) / months), 1)
    if row.number == 0:
        raise InputError(f"{row} is 0. The tail is a factor: for none, give 1.")
    require_factor(str(row), row.number)
    triangle = position.triangle(basis)
    notes = check_tail(triangle, factors, row.number) if triangle else []
    passed = (int(ages[-1]) - start) // months
    if passed <= 0:
        notes.append(info("tail_factor", f"The tail factor is {row.number:g}, from age {start}."))
        return _dated(row.number, periods, position, ages, notes)
    rest = rest_of_tail(row.number, periods, factors[-passed:])
    message = f"The tail of {row.number:g} from age {start} is {rest:.6g} from age {ages[-1]}."
    notes.append(info("tail_rolled", message))
    return _dated(rest, max(periods - passed, 0), position, ages, notes)


def _dated(
    factor: float, periods: int, position: Position, ages: Ints, notes: list[Note]
) -> TailInUse:
    if factor == 1:
        return TailInUse(1.0, _NO_DATES, notes)
    if periods:
        return TailInUse(factor, np.full(periods, 1 / periods), notes)
    if position.ages[~position.is_prior].max() > ages[-1]:
        message = (
            "the tail has no dates, so what the oldest origin has grown since its last age is "
            "taken out of it. Give tail_periods."
        )
        notes.append(warning("tail_without_dates", message))
    return TailInUse(factor, _NO_DATES, notes)
