"""The periods of one segment's origins, from their labels."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tardif.closing.extracting.valuations import day_in, financial_year, split_year
from tardif.errors import InputError, listed
from tardif.notes import Label
from tardif.numerics.arrays import Ints
from tardif.triangles.labels import is_prior, is_total, words
from tardif.triangles.periods import GRAINS, Period, are_single_days, read_periods
from tardif.triangles.prior import find_prior

#: 83 years of months.
MOST_PERIODS = 1_000
#: In a prior row's label, these words leave out the year that follows.
_BEFORE = re.compile(r"<(?!=)|before|avant|\bpre|prior to|anterieur\w* a|older than")


class Origins(NamedTuple):
    #: By label. A financial year starts in January here, until its last month is known.
    periods: dict[Label, Period]
    prior: Label | None
    are_financial: bool


@lru_cache(maxsize=64)
def read_origins(labels: tuple[Label, ...], of_table: tuple[Label, ...]) -> Origins:
    """`of_table` are the labels of all the segments. They settle what one or two dates cannot."""
    if len(labels) > MOST_PERIODS and not all(map(day_in, labels)):
        raise InputError(f"it has more than {MOST_PERIODS:,} origins. Check that column.")
    priors = [label for label in labels if is_prior(label)]
    if not priors and any(re.fullmatch(r"\d{4}\D+\d{4}", words(label)) for label in labels):
        place = find_prior(labels)
        priors = [] if place is None else [labels[place]]
    if len(priors) > 1:
        raise InputError(f"the origins {listed(priors)} all gather earlier years. Keep one.")
    if priors and is_total(priors[0]):
        raise InputError(
            f"'{priors[0]}' can be a total of other rows, or the years before them. Remove it, or "
            "name it Prior."
        )
    plain = [label for label in labels if label not in priors]
    if not plain:
        raise InputError(f"it has no origin but '{priors[0]}'. Give at least one origin's rows.")

    years = {label: year for label in plain if (year := financial_year(label))}
    others = [label for label in of_table if not is_prior(label)] if len(plain) < 3 else plain
    are_months = all(map(_is_month, others))
    are_financial = len(years) == len(plain) and (
        all(map(financial_year, others)) or not are_months
    )
    if are_financial:
        periods = {label: Period(12 * (year - 1), 12) for label, year in years.items()}
    else:
        periods = _periods(plain, others)
    if priors and not are_financial:
        _require_before(priors[0], min(periods.values()))
    return Origins(periods, priors[0] if priors else None, are_financial)


def states_length(label: Label) -> bool:
    """Whether it says how long its period is, as 2024 and 2024M03 do, but not 2024-03."""
    period = None if day_in(label) or split_year(label) else read_periods([label])
    return bool(period and (period[0].months > 1 or re.search(r"\d ?m ?\d", words(label))))


def _is_month(label: Label) -> bool:
    return re.fullmatch(r"\d{4}[/-](?:0\d|1[012])", str(label)) is not None


def _periods(labels: list[Label], others: list[Label]) -> dict[Label, Period]:
    days = [day for label in labels if (day := day_in(label))]
    periods = read_periods(labels)
    if len(days) == len(labels) and are_single_days(days) and not _follow(periods or []):
        raise InputError(
            f"the origins {listed(labels, 3)} are single days. Give periods such as 2024 or "
            "2024Q1, with one row for each origin and valuation."
        )
    if periods is None:
        raise InputError(_why_no_periods(labels))
    if all(map(states_length, labels)):
        return {label: (read_periods([label]) or periods)[0] for label in labels}

    known, own_span = labels, periods[0].months
    if len(others) > len(labels) and (of_table := read_periods(others)):
        known, periods = others, of_table
    span = periods[0].months
    if days and (len(set(periods)) == 1 or (len(labels) > 1 and span != own_span)):
        raise InputError(
            f"the origin {labels[0]} does not say how long it lasts. Write it as 2024, 2024Q1 or "
            "2024-01."
        )
    if span not in GRAINS.values() or (span > 1 and not _follow(periods)):
        raise InputError(
            f"the spacing of the origins {listed(known, 4)} leaves their length in doubt. Write "
            "them as 2024, 2024Q1 or 2024M01."
        )
    if not days and span > 1 and periods[0].start % 3 == 2:  # March or June closes its period
        periods = [Period(period.start - span + 1, span) for period in periods]
    found = dict(zip(known, periods, strict=True))
    return {label: found[label] for label in labels}


def _follow(periods: Sequence[Period]) -> bool:
    """Whether at least half of the periods start where the one before ends."""
    steps = [earlier.end == later.start for earlier, later in pairwise(sorted(set(periods)))]
    return bool(periods) and 2 * sum(steps) >= len(steps)


def _why_no_periods(labels: Sequence[Label]) -> str:
    by_length: dict[int, Label] = {}
    for label in labels:
        period = read_periods([label])
        if not period:
            return f"the origin '{label}' is not a period. Write it as 2024, 2024Q1 or 2024-01."
        by_length.setdefault(period[0].months, label)
    examples = list(by_length.values()) if len(by_length) > 1 else labels
    return (
        f"the origins {listed(examples, 4)} are not periods of one kind. Use one length and one "
        "spelling within a segment."
    )


def _require_before(prior: Label, first: Period) -> None:
    years = re.findall(r"(?<!\d)\d{4}(?![\dqt])", words(prior))
    if not years:
        return
    last_year = int(years[-1]) - bool(_BEFORE.search(words(prior)))
    if 12 * last_year >= first.start:
        raise InputError(
            f"'{prior}' includes origin {first.label}, which also has rows of its own. Keep each "
            "year in one place."
        )


def infer_year_end(labels: Sequence[Label], years: Ints, dates: Ints) -> int:
    """The last month of financial origins, from each amount's origin (its last year) and date.

    It is the month of the yearly valuations. With more frequent ones, an origin starts one step
    before its first valuation.
    """
    distinct = np.unique(dates)
    steps = set(np.diff(distinct).tolist())
    month = 0
    if len(distinct) > 1 and len(set((distinct[:-1] % 12).tolist())) == 1 and max(steps) >= 12:
        month = int(distinct[0] - 1) % 12 + 1
    elif len(steps) == 1:
        firsts = np.array([dates[years == year].min() - 12 * year for year in np.unique(years)])
        if 2 * (firsts == firsts.min()).sum() > len(firsts) > 1:
            month = int(firsts.min()) + 12 - min(steps)
    if not 1 <= month <= (11 if split_year(labels[0]) else 12):
        raise InputError(
            f"origin {labels[0]} is a financial year, and the valuations do not show its last "
            "month. Give year_end."
        )
    return month
