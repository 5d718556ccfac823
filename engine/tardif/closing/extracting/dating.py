"""The dates of each segment, which the table as a whole helps to settle."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tardif.closing.extracting.keys import rows_text
from tardif.closing.extracting.origins import MOST_PERIODS
from tardif.closing.extracting.placing import Placed
from tardif.closing.extracting.rows import Rows
from tardif.closing.extracting.valuations import UNDATED, day_text
from tardif.errors import InputError
from tardif.notes import Note, Place, info, warning
from tardif.numerics.arrays import Ints


class TableDates(NamedTuple):
    #: Those at which any segment has an amount of claims.
    every: frozenset[int]
    #: The last with such an amount other than zero; 0 if there is none.
    last_nonzero: int


def table_dates(rows: Rows, segments: Iterable[Placed]) -> TableDates:
    every: set[int] = set()
    last = 0
    for placed in segments:
        every.update(np.unique(placed.dates[rows.has_claims[placed.rows]]).tolist())
        last = max(last, int(placed.dates[rows.has_nonzero_claims[placed.rows]].max(initial=0)))
    return TableDates(frozenset(every), last)


def with_dates(
    rows: Rows, placed: Placed, table: TableDates, paid_moves: bool
) -> tuple[Placed, Ints]:
    """The segment without its future rows, and its dates."""
    notes = list(placed.notes)
    has_begun = placed.dates > placed.starts[placed.ranks]
    placed = placed.only(has_begun | (placed.dates == UNDATED))
    placed = _without_future_zeros(rows, placed, table, paid_moves, notes)
    has_claims = rows.has_claims[placed.rows]
    dates = np.unique(placed.dates[has_claims])
    if rows.are_ages and placed.has_prior:
        dates = np.unique(placed.dates[has_claims & (placed.ranks > 0)])
    if not dates.size:
        raise InputError("it has no paid amount. Enter 0 if nothing is paid, or remove its rows.")
    if paid_moves:
        dates = _with_quiet_dates(dates, table, notes)
        notes += _history_cut(placed, dates, table)
    if len(dates) > MOST_PERIODS:
        raise InputError(f"it has more than {MOST_PERIODS:,} valuations. Check that column.")
    if rows.stated_date not in (None, dates[-1]):
        raise InputError(
            f"its amounts run to {day_text(int(dates[-1]))}, but a column dates the table "
            f"{day_text(rows.stated_date or 0)}. Give each row its own valuation date."
        )

    unfilled = (placed.dates > dates[-1]) & ~rows.has_nonzero_amount[placed.rows]
    if unfilled.any():
        where = rows_text(rows.numbers[placed.rows[unfilled]])
        message = f"Left out, with no amount after {day_text(int(dates[-1]))}: {where}."
        notes.append(info("row_left_out", message))

    begun = int((placed.starts < dates[-1]).sum())
    if begun < len(placed.origins):
        later = placed.origins[begun:]
        message = f"Origin {later[0]} begins after the last valuation, and is left out."
        notes.append(info("origin_left_out", message, Place(origins=later)))
        placed = placed.only(placed.ranks < begun)
        placed = replace(placed, origins=placed.origins[:begun], starts=placed.starts[:begun])
    if begun == placed.has_prior:
        raise InputError("it has no amount outside its prior row. Give at least one origin's.")
    return replace(placed, notes=tuple(notes)), dates


def _without_future_zeros(
    rows: Rows, placed: Placed, table: TableDates, paid_moves: bool, notes: list[Note]
) -> Placed:
    """SUMIFS leaves zeros after the last valuation. Among movements, a zero can also be real."""
    has_claims = rows.has_claims[placed.rows]
    last, final = table.last_nonzero, int(placed.dates[has_claims].max(initial=0))
    if not last or final <= last:
        return placed
    if paid_moves:
        newest = placed.ranks[has_claims].max()
        ends_together = (placed.ranks[has_claims & (placed.dates == final)] < newest).any()
        if rows.are_ages and not ends_together:
            last = max(last, int(placed.dates[has_claims & (placed.ranks == newest)].min()))
        else:
            last = final
        if last > table.last_nonzero:
            message = (
                f"every amount after {day_text(table.last_nonzero)} is zero, and is read as a "
                f"period with no movement, up to {day_text(last)}. Remove any future period."
            )
            notes.append(warning("zeros_may_be_future", message))
    if final > last:
        message = f"The zeros after {day_text(last)} are future cells, not amounts."
        notes.append(info("future_filled", message))
    return placed.only(placed.dates <= last)


def usual_step(dates: Ints) -> int:
    """The most frequent gap between valuations, in months, and at most a year."""
    gaps = np.minimum(np.diff(dates), 12)
    if len(gaps) == 2 and gaps[0] == 12:  # two year-ends and an interim date
        return 12
    return int(np.bincount(gaps).argmax()) if gaps.size else 12


def _with_quiet_dates(dates: Ints, table: TableDates, notes: list[Note]) -> Ints:
    """A segment has no row where nothing moved. Such a date is one of the table's, on its beat."""
    step, own = usual_step(dates), dates.tolist()
    quiet: list[int] = []
    for earlier, later in pairwise(own):
        beat = 12 if (later - earlier) % 12 == 0 else step
        quiet += range(earlier + beat, later, beat)
    after = [d for d in range(own[-1] + step, table.last_nonzero + 1, step) if d in table.every]
    if after:
        message = (
            f"it has no row after {day_text(own[-1])}, so nothing is taken to have moved since. "
            "Rows of zeros end this warning."
        )
        notes.append(warning("segment_at_rest", message))
    return np.array(sorted({*own, *after, *table.every.intersection(quiet)}), np.int64)


def _history_cut(placed: Placed, dates: Ints, table: TableDates) -> list[Note]:
    """Movements that start after an origin's first period may miss its first payments."""
    step = max(usual_step(dates), placed.span)
    starts = placed.starts[placed.has_prior :]
    is_cut = (min(table.every) - starts > step) | (dates[0] - starts > 12)
    if not is_cut.any():
        return []
    origins = placed.origins[placed.has_prior :][: int(is_cut.sum())]
    message = (
        f"its movements start at {day_text(int(dates[0]))}, long after origin {origins[0]} began. "
        "Unless the first ones include all that went before, the totals to date are too low."
    )
    return [warning("movements_start_late", message, Place(origins=origins))]
