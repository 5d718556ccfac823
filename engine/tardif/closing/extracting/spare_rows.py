"""The rows of a table that hold no data: totals, remarks, and the headings once more."""

from collections.abc import Mapping, Sequence

import numpy as np

from tardif.closing.extracting.columns import named
from tardif.closing.extracting.keys import means_all, repeats_heading, rows_text, sums_periods
from tardif.closing.extracting.table import Keys, Numbers, Table, combined, is_blank
from tardif.closing.extracting.valuations import is_dated
from tardif.errors import InputError
from tardif.notes import Note, Place, info
from tardif.numerics.arrays import Bools, Ints
from tardif.triangles.labels import is_total


def rows_kept(
    table: Table,
    segments: Sequence[Keys],
    periods: Sequence[Keys],
    events: Keys,
    numbers: Mapping[int, Numbers],
    notes: list[Note],
) -> Bools:
    """`periods` are the origins and any valuations. `numbers` are by column."""
    origins = periods[0]
    has_amount = np.zeros(len(origins.codes), dtype=bool)
    is_faulty = has_amount.copy()
    for values, unreadable in numbers.values():
        has_amount |= ~np.isnan(values)
        is_faulty[list(unreadable)] = True
    remarks = origins.where(repeats_heading)
    _require_same_headings(table, remarks, list(numbers))
    if not has_amount.all():
        is_keyed = origins.where(is_dated) | (is_faulty & ~origins.where(is_blank))
        remarks |= ~has_amount & ~is_keyed
    totals = _totals(table, segments, periods, events, ~remarks)

    if totals.any():
        rows = table.row_numbers[totals]
        message = f"The totals are left out: {rows_text(rows)}."
        notes.append(info("total_left_out", message, Place(rows=tuple(rows.tolist()))))
    if remarks.any():
        rows = table.row_numbers[remarks]
        message = f"Left out, with no origin and no amount: {rows_text(rows)}."
        notes.append(info("row_left_out", message, Place(rows=tuple(rows.tolist()))))
    kept = ~(totals | remarks)
    if not (kept & (has_amount | is_faulty)).any():
        raise InputError("it holds headings but no amounts. Select the whole table.")
    return kept


def _require_same_headings(table: Table, repeats: Bools, columns: Sequence[int]) -> None:
    for row in np.flatnonzero(repeats).tolist():
        for column in columns:
            if table.keys(column).at(row) not in (None, table.headings[column]):
                raise InputError(
                    f"row {table.row_numbers[row]} holds headings again, and another one under "
                    f"{named(table, [column])}. Put all the rows under one row of headings."
                )


def _totals(
    table: Table, segments: Sequence[Keys], periods: Sequence[Keys], events: Keys, rows: Bools
) -> Bools:
    """Among `rows`. A row is a total only beside the rows that it adds up."""
    totals = np.zeros(len(rows), dtype=bool)
    for k, keys in enumerate(segments):
        totals |= keys.where(is_total) & periods[0].where(is_blank)
        says_all = keys.where(means_all)
        if says_all.any():
            others = [*segments[:k], *segments[k + 1 :]]
            totals |= says_all & _beside(rows & ~says_all, others)
    grand = np.array([keys.where(means_all) for keys in segments]).all(axis=0)
    if len(segments) > 1 and (rows & ~grand).any():
        totals |= grand

    of_periods = np.array([keys.where(sums_periods) for keys in periods]).any(axis=0)
    if of_periods.any():
        is_unnamed = np.array([keys.where(is_blank) for keys in segments]).any(axis=0)
        totals |= of_periods & (is_unnamed | _beside(rows & ~of_periods, segments))
    of_events = events.where(means_all) & rows & ~totals
    if of_events.any():
        alone = of_events & ~_beside(rows & events.where(is_blank), segments)
        if alone.any():
            raise InputError(
                f"row {table.row_numbers[np.argmax(alone)]} is a total of events, and its segment "
                "has no row with a blank event. Give those rows, without the events' amounts."
            )
    return (totals | of_events) & rows


def _beside(details: Bools, columns: Sequence[Keys]) -> Bools:
    """The rows that share their labels in these columns with one of the `details`."""
    codes: Ints = combined(columns) if columns else np.zeros(len(details), np.int64)
    return np.isin(codes, codes[details])
