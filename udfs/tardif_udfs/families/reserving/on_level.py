"""ONLEVEL_TABLE: premiums at today's rates."""

from typing import NamedTuple

import numpy as np

from tardif.errors import InputError
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.on_level import RateChange, rate_index
from tardif.triangles.periods import Period
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.on_level import (
    RATE_CHANGES,
    EarningOption,
    is_headed_underwriting,
    on_level_of,
    rate_changes_of,
)
from tardif_udfs.common.tables import TOTAL, columns, with_total
from tardif_udfs.core.declare import OPTIONS, SHOW, Argument, Call, Function, Rows, Table, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.dates import closing_date
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.reading.tables.by_period import ByPeriod, read_by_period


class _EarnedToOption(Options):
    earned_to = Option.label(
        "The month end to which the newest origin's premium runs, if it is not a whole period."
    )


class _OnLevel(NamedTuple):
    premium: ByPeriod
    changes: list[RateChange]
    factors: Floats


def _on_level(call: Call) -> _OnLevel:
    with call.reading("premium") as grid:
        premium = read_by_period(grid, call.options(DecimalOption).decimal, call.notes)
        if not premium.periods:
            raise InputError("it takes each origin, such as 2024, beside its premium.")
    changes = rate_changes_of(call)
    origins = [*premium.periods[:-1], _earned_part(call, premium)]
    factors = on_level_of(call, changes, origins, is_headed_underwriting(grid))
    return _OnLevel(premium, changes, factors)


def _earned_part(call: Call, premium: ByPeriod) -> Period:
    newest, written = premium.periods[-1], call.options(_EarnedToOption).earned_to
    if written is None:
        return newest
    with naming("options"), naming("earned_to"):
        date = closing_date(str(written))
        end = 12 * date.year + date.month
        if not newest.start < end <= newest.end:
            raise InputError(f"{date} is not within the newest origin, {premium.labels[-1]}.")
    return Period(newest.start, end - newest.start)


def _premiums(found: _OnLevel, call: Call) -> Rows:
    premium = with_total(found.premium.amounts)
    restated = with_total(found.premium.amounts * found.factors)
    factors = np.append(found.factors, ratio(restated, premium)[-1])
    return columns([*found.premium.labels, TOTAL], premium, factors, restated)


def _rates(found: _OnLevel, call: Call) -> Rows:
    dates = [rate.date.isoformat() for rate in found.changes]
    return columns(dates, [rate.change for rate in found.changes], rate_index(found.changes))


_PREMIUM = Argument("premium", "range", "Each origin, such as 2024 or 2024Q1, beside its premium.")
PAGE = "Premiums and expenses"
FUNCTIONS = (
    Function(
        "ONLEVEL_TABLE",
        "Premiums at today's rates, from the dates and the sizes of the rate changes.",
        (_PREMIUM, RATE_CHANGES, SHOW, OPTIONS),
        _on_level,
        (examples.PREMIUMS, examples.RATE_CHANGES),
        tables=(
            Table(
                "premiums",
                "By origin: the premium, its on-level factor, and their product.",
                ("origin", "premium", "on_level", "on_level_premium"),
                _premiums,
            ),
            Table(
                "rates",
                "The changes as they are read, with the rate index that each leads to.",
                ("date", "change", "index"),
                _rates,
            ),
        ),
        options=options_of(EarningOption, _EarnedToOption, DecimalOption),
        details=(
            "The factor is the rate index after every change given, over the mean index of the "
            "origin's premium. By default, annual policies are written evenly, which is the "
            "parallelogram method: a change made s years before a year's end reaches s^2 / 2 of "
            "that year's earned premium, and 1 - (1 - s)^2 / 2 of the next."
        ),
    ),
)
