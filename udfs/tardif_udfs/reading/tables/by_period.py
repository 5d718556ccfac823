"""Amounts that stand without a triangle: one for each period, or a total."""

from dataclasses import dataclass

import numpy as np

from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.dates import YEARS
from tardif.triangles.periods import Period, read_periods
from tardif_udfs.core.cells import Grid, position, shown
from tardif_udfs.parsing.headings import mentions
from tardif_udfs.parsing.kinds import is_text, whole
from tardif_udfs.parsing.periods import is_period, to_labels
from tardif_udfs.parsing.rate_words import BY_CLOSING, BY_ORIGIN
from tardif_udfs.parsing.units import unit_of
from tardif_udfs.reading.tables.series import Series, read_series


@dataclass(frozen=True, eq=False)
class ByPeriod:
    """Oldest first where the amounts have labels, and else as they stand."""

    amounts: Floats
    #: Both are empty for bare amounts.
    labels: list[Label]
    periods: list[Period]


def read_by_period(grid: Grid, decimal: str | None, notes: list[Note]) -> ByPeriod:
    series = _one_column(grid, decimal, notes)
    amounts = series.values[:, 0]
    if not series.labels:
        return ByPeriod(amounts, [], [])
    labels = to_labels(series.labels)
    periods = read_periods(labels)
    if not periods:
        raise InputError(
            f"its labels, {listed(labels)}, are not periods of one kind. Write them as 2024 or "
            "2024Q1."
        )
    if twice := [labels[k] for k, period in enumerate(periods) if period in periods[:k]]:
        raise InputError(f"{listed(twice)} appears twice. Keep one entry, or add them up.")
    order = sorted(range(len(periods)), key=periods.__getitem__)
    return ByPeriod(amounts[order], [labels[k] for k in order], sorted(periods))


def read_total(grid: Grid, decimal: str | None, notes: list[Note]) -> float:
    """One closing's balance: a number, or its amounts by origin, which are added up."""
    series = _one_column(grid, decimal, notes)
    count = len(series.values)
    if count > 1:
        headings = series.headings(grid, 0) if series.labels else []
        if not any(mentions(heading, BY_ORIGIN) for heading in headings):
            if dated := [heading for heading in headings if mentions(heading, BY_CLOSING)]:
                raise InputError(
                    f"it is headed {shown(dated[0])}, but it takes the latest closing alone. Give "
                    "one number, or the amounts by origin."
                )
            if series.labels and is_period(series.labels[0]):
                message = (
                    "its lines are taken as origins, and added up. If they are, head them origin. "
                    "If they are successive closings, give the latest alone."
                )
                notes.append(warning("lines_taken_as_origins", message))
        notes.append(info("added_up", f"Its {count} amounts are added up."))
    return float(series.values.sum())


def stated_scale(grid: Grid) -> float | None:
    """The thousands or the millions that a heading of the range states, if one does."""
    scales = (unit_of(cell).scale for _, _, cell in grid.filled() if is_text(cell))
    return next(filter(None, scales), None)


def _one_column(grid: Grid, decimal: str | None, notes: list[Note]) -> Series:
    """One amount in each line, with no blank and no total."""
    cells = [cell for _, _, cell in grid.filled()]
    if grid.shape[0] == 1 and len(cells) == 2 and whole(cells[0]) in YEARS:
        raise InputError(
            f"{shown(cells[0])} can be a year or an amount. Select the headings too, or the "
            "amount alone."
        )
    series = read_series(grid, decimal, notes)
    if series.values.shape[1] != 1:
        raise InputError(
            "it takes one column of amounts, beside their periods if you wish, and no triangle."
        )
    amounts = series.values[:, 0]
    if (blank := np.flatnonzero(np.isnan(amounts))).size:
        raise InputError(f"{position(*series.spots[blank[0]][-1])} has no amount. Enter it, or 0.")
    is_sum = np.count_nonzero(amounts[:-1]) > 1 and np.isclose(amounts[-1], amounts[:-1].sum())
    if is_sum and not series.labels:
        message = "its last amount is the sum of the others, and is counted. Leave out any total."
        notes.append(warning("row_may_be_total", message))
    return series
