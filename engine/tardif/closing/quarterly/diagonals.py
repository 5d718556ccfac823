"""Which valuations give link ratios. A step shorter than the others is never a link."""

from typing import NamedTuple

import numpy as np

from tardif.closing.extract import SegmentAmounts
from tardif.closing.quarterly.decision import day_text
from tardif.errors import InputError, listed
from tardif.numerics.arrays import Ints, frozen
from tardif.triangles.periods import GRAINS
from tardif.triangles.triangle import Triangle


class Diagonals(NamedTuple):
    """Evenly spaced dates, up to a closing's. There may be none yet."""

    dates: Ints
    #: From one to the next.
    months: int
    #: The youngest age at which an origin stands on one of them.
    first_age: int

    def triangle(self, data: SegmentAmounts, measure: str) -> Triangle | None:
        if measure not in data.amounts or not self.dates.size:
            return None
        cells = data.amounts[measure][:, np.searchsorted(data.dates, self.dates)]
        ages = self.dates - data.starts[:, None]
        is_seen = ~np.isnan(cells) & (ages > 0)
        kept = np.flatnonzero(is_seen.any(axis=1))
        if not kept.size:
            return None
        places = (ages[is_seen] - self.first_age) // self.months
        values = np.full((len(cells), places.max() + 1), np.nan)
        values[np.nonzero(is_seen)[0], places] = cells[is_seen]
        return Triangle(
            frozen(values[kept]),
            origins=tuple(data.origins[i] for i in kept.tolist()),
            ages=tuple((self.first_age + self.months * np.arange(values.shape[1])).tolist()),
            positions=(data.starts[kept] - data.starts[kept[0]]) // data.span,
            step=data.span // self.months,
            whole_origins=True,
        )


def regular_diagonals(data: SegmentAmounts, date: int, months: int | None = None) -> Diagonals:
    """The closest spacing that the whole history keeps, or else that of the origins.

    The diagonals fall where origins end. Failing that they fall as `date` does, as in a triangle
    that is cut each 31 March.
    """
    has_amounts = ~np.isnan(data.amounts["paid"]).all(axis=0)
    dates = data.dates[has_amounts & (data.dates <= date)]
    first_start = int(data.starts[0])
    if months is not None and data.span % months:
        raise InputError("diagonals: they cannot be further apart than the origins. Remove it.")
    spacings = [months] if months else [m for m in GRAINS.values() if data.span % m == 0]
    found = []
    for spacing in spacings:
        # A history that opens at a year-end stays yearly, however many quarters then follow.
        stays_yearly = (dates[0] - first_start) % data.span == 0 or len(dates) == 1
        if spacing < data.span and not months and stays_yearly:
            continue
        for anchor in (first_start, date):
            wanted = np.arange(dates[0] + (anchor - dates[0]) % spacing, date + 1, spacing)
            first_age = (anchor - first_start - 1) % spacing + 1
            found.append(Diagonals(wanted, spacing, first_age))
    given = set(dates.tolist())
    complete = [one for one in found if given.issuperset(one.dates.tolist())]
    if complete:
        return complete[0]
    missing = np.setdiff1d(found[-2].dates, dates)
    raise InputError(
        f"It has no amounts at {listed(map(day_text, missing.tolist()))}. Link ratios need a "
        f"valuation every {found[-2].months} months: add those rows, or group the origins."
    )
