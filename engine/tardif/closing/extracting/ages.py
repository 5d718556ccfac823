"""From ages to valuation dates. Ages are months since the origin began, or else count periods."""

import math
from functools import cached_property

import numpy as np

from tardif.closing.extracting.rows import Rows
from tardif.closing.extracting.table import is_blank
from tardif.closing.extracting.valuations import UNDATED, age_in
from tardif.errors import InputError
from tardif.notes import Note, info
from tardif.numerics.arrays import Bools, Ints

_UNREADABLE = -1


class Ages:
    """Those of a whole table, whose labels are read once."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    @cached_property
    def _is_undated(self) -> Bools:
        return self.rows.when.where(is_blank)

    @cached_property
    def _ages(self) -> Ints:
        """By label. A blank has the age of a label that cannot be read."""
        ages = map(age_in, self.rows.when.labels)
        return np.array([_UNREADABLE if age is None else age for age in ages], np.int64)

    def dates(self, own: Ints, starts: Ints, span: int, notes: list[Note]) -> Ints:
        """For one segment's rows, and the start of each one's origin, 0 for a prior row."""
        rows = self.rows
        ages, is_undated = self._ages[rows.when.codes[own]], self._is_undated[own]
        if ((ages == _UNREADABLE) & ~is_undated).any():
            row = own[np.argmax((ages == _UNREADABLE) & ~is_undated)]
            raise InputError(
                f"row {rows.numbers[row]} has '{rows.when.at(row)}' for its age. Use months "
                "throughout, or valuation dates throughout."
            )
        telling = rows.has_nonzero_claims[own] & ~is_undated & (starts > 0)
        distinct = np.unique(ages[~is_undated])
        steps = np.diff(distinct)
        count_periods = 2 * (steps == 1).sum() > len(steps) or distinct.tolist() in ([0], [1])
        if count_periods or (rows.age_unit in (3, 12) and math.gcd(*distinct.tolist()) < 3):
            ages = ages + (0 in self._ages)
            given = rows.has_claims[own] & ~is_undated & (starts > 0)
            unit = (
                rows.age_unit
                or _unit_of_lags(starts[given], ages[given], span)
                or _unit_of_lags(starts[telling], ages[telling], span)  # the zeros may be future
            )
            if unit is None:
                raise InputError(
                    "its ages do not show whether they count years, quarters or months. Give them "
                    "in months, as in 12, 24, 36, or give valuation dates."
                )
            if unit > 1:
                first = 0 if 0 in self._ages else 1
                message = f"The ages count periods of {unit} months: age {first} is {unit} months."
                notes.append(info("ages_read", message))
            ages = ages * unit
        elif (telling & (ages == 0)).any():
            raise InputError(
                "it has amounts at age 0. Count the months from the origin's start, as in 12, 24, "
                "36, or give valuation dates."
            )
        dates = starts + ages
        of_prior = (starts == 0) & ~is_undated
        if of_prior.any() and telling.any():
            with_claims = of_prior & rows.has_nonzero_claims[own]
            last_age = ages[with_claims if with_claims.any() else of_prior].max()
            dates[of_prior] += dates[telling].max() - last_age
            message = "The prior row has no age: its last amounts are taken at the last date."
            notes.append(info("prior_by_age", message))
        return np.where(is_undated | (of_prior & ~telling.any()), UNDATED, dates)


def _unit_of_lags(starts: Ints, lags: Ints, span: int) -> int | None:
    """The months in a lag, counted from 1: those that put most origins on one last diagonal."""
    origins, ranks = np.unique(starts, return_inverse=True)
    if len(origins) < 2:
        return span
    last_lags = np.zeros(len(origins), np.int64)
    np.maximum.at(last_lags, ranks, lags)
    votes = {}
    for unit in (12, 6, 3, 1):
        ends = origins + unit * last_lags
        if unit <= span:
            votes[unit] = int((ends == ends.max()).sum())
    best = max(votes, key=votes.__getitem__)
    if votes[best] < 2 and (origins + span * last_lags).max() > origins[-1] + span and span > 1:
        return None
    return best
