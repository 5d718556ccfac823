"""A closing's data as typed columns, with one row for each segment, origin and valuation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tardif.closing.extracting.table import Keys
from tardif.closing.extracting.words import Measure, base_of
from tardif.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Rows:
    """A stack has one of these rows for each of its cells. Totals are already left out."""

    #: The user's row that each comes from.
    numbers: Ints
    #: "" where the table has no segments.
    segments: Keys
    origins: Keys
    #: Valuation dates, or else ages. A blank is for a premium with no date.
    when: Keys
    #: A blank is for the segment's own amounts.
    events: Keys
    #: By name.
    measures: Mapping[str, Measure]
    #: By the name of each measure. NaN is a blank.
    amounts: Mapping[str, Floats]
    are_ages: bool = False
    #: The months in one unit of the ages, where a heading says it.
    age_unit: int | None = None
    #: The date of the whole table, where a column states it beside the ages.
    stated_date: int | None = None
    is_stack: bool = False
    underwriting: bool = False
    #: By row, from 0: why one of its cells cannot be read.
    faults: Mapping[int, str] = field(default_factory=dict)
    #: The columns of words that are not used, by name. One may explain why two rows are alike.
    others: Mapping[str, Keys] = field(default_factory=dict)

    @cached_property
    def has_claims(self) -> Bools:
        """The rows with an amount other than a premium."""
        found = np.zeros(len(self.numbers), dtype=bool)
        for name, values in self.amounts.items():
            if not is_premium(name):
                found |= ~np.isnan(values)
        return found

    @cached_property
    def has_nonzero_claims(self) -> Bools:
        found = np.zeros(len(self.numbers), dtype=bool)
        for name, values in self.amounts.items():
            if not is_premium(name):
                found |= np.abs(values) > 0
        return found

    @cached_property
    def has_nonzero_amount(self) -> Bools:
        found = self.has_nonzero_claims.copy()
        for name in filter(is_premium, self.amounts):
            found |= np.abs(self.amounts[name]) > 0
        return found


def is_premium(name: str) -> bool:
    return base_of(name) == "premium"
