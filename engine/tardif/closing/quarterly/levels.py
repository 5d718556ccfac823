"""The factors that bring each origin's premium to today's rates, and its claims to today's cost."""

import datetime as dt

import numpy as np

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules, narrowest, rank
from tardif.errors import InputError
from tardif.numerics.arrays import Floats
from tardif.reserving.on_level import RateChange, on_level_factors, trend_factors
from tardif.triangles.periods import read_periods


def on_level(position: Position, rules: Rules) -> Floats:
    """From the rate changes up to the closing's date. A typed factor replaces its origin's."""
    factors = np.ones(len(position.origins))
    by_month: dict[float, list[Decision]] = {}
    for row in rules.rows("rate_change"):
        by_month.setdefault(_month(row), []).append(row)
    winners = {m: narrowest([(rank(row), row) for row in rows]) for m, rows in by_month.items()}
    changes = [RateChange(m, row.number) for m, row in winners.items() if row and m < position.date]
    if changes:
        earning = rules.word("earning", "underwriting" if position.underwriting else "annual")
        ends = position.starts + position.span * position.elapsed
        factors = on_level_factors(position.starts, ends, changes, earning)
    typed = rules.numbers(position, "on_level")
    return np.where(np.isnan(typed), factors, typed)


def trend(position: Position, rules: Rules, basis: str) -> Floats:
    """To the newest origin, with any change of law."""
    rate = rules.number("trend", 0.0, basis)
    return trend_factors(position.starts, rate, rules.numbers(position, "law"))


def _month(row: Decision) -> float:
    """A period stands for its first day."""
    if isinstance(row.date, dt.date):
        return RateChange.on(row.date, 0.0).month
    periods = read_periods([row.date]) if row.date is not None else None
    if not periods:
        raise InputError(f"{row} needs its date. Enter it.")
    return float(periods[0].start)
