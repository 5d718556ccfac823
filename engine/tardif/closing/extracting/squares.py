"""One segment's amounts, laid out by origin and date as they were given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tardif.closing.extracting.keys import rows_text
from tardif.closing.extracting.placing import Placed
from tardif.closing.extracting.rows import Rows, is_premium
from tardif.closing.extracting.valuations import UNDATED, day_text
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, Place, info, warning
from tardif.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Axes:
    """The origins and the dates that a segment shares with its events. A prior row is first."""

    origins: tuple[Label, ...]
    starts: Ints
    span: int
    dates: Ints
    has_prior: bool

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins), len(self.dates)

    @cached_property
    def ages(self) -> Ints:
        return self.dates - self.starts[:, None]

    @cached_property
    def begun(self) -> Bools:
        return self.ages > 0

    def cell(self, i: int, j: int) -> str:
        return f"origin {self.origins[i]} at {day_text(int(self.dates[j]))}"

    def cells(self, mask: Bools) -> str:
        """The first of these cells, and how many others there are."""
        i, j = np.argwhere(mask)[0]
        others = int(mask.sum()) - 1
        return self.cell(i, j) + (f" and {others} more" if others else "")

    def place(self, mask: Bools) -> Place:
        rows = np.flatnonzero(mask.any(axis=1)).tolist()
        return Place(origins=tuple(self.origins[i] for i in rows))


@dataclass(eq=False)
class Squares:
    """By measure. A measure with no amount is not there."""

    given: dict[str, Floats]
    #: The premiums with no date, by origin.
    undated: dict[str, Floats]


def squares_of(
    rows: Rows, placed: Placed, axes: Axes, moving: frozenset[str], notes: list[Note]
) -> Squares:
    """`moving` names the measures that are movements."""
    squares = Squares({}, {})
    columns = np.searchsorted(axes.dates, placed.dates)
    is_undated = placed.dates == UNDATED
    on_a_date = axes.dates[np.minimum(columns, len(axes.dates) - 1)] == placed.dates
    cells = placed.ranks * len(axes.dates) + columns
    may_repeat = not on_a_date.all() or np.bincount(cells).max(initial=0) > 1
    for name, amounts in rows.amounts.items():
        values = amounts[placed.rows]
        is_given = ~np.isnan(values)
        if (is_given & is_undated).any():
            squares.undated[name] = _undated(rows, placed.only(is_given & is_undated), name)
            is_given &= ~is_undated
        if not is_given.any():
            continue
        if may_repeat:
            _refuse_repeats(rows, placed.only(is_given), name)
        square = np.full(axes.shape, np.nan)
        np.put(square, cells[is_given & on_a_date], values[is_given & on_a_date])
        between = is_given & ~on_a_date
        if name in moving:  # it counts at the next date
            for k in np.flatnonzero(between & (columns < len(axes.dates))):
                square.flat[cells[k]] = np.nan_to_num(square.flat[cells[k]]) + values[k]
                between[k] = False
        if (between & (values != 0)).any():
            notes.append(_left_out(rows, placed.only(between & (values != 0)), axes, name))
        squares.given[name] = square
    return squares


def _left_out(rows: Rows, placed: Placed, axes: Axes, name: str) -> Note:
    numbers = rows.numbers[placed.rows]
    message = (
        f"the {name} of {rows_text(numbers)} is left out where the segment has no claims amount "
        f"at that date, as at {day_text(int(placed.dates.max()))}."
    )
    place = Place(rows=tuple(np.unique(numbers).tolist()))
    if is_premium(name) and placed.dates.max() > axes.dates[-1] and not rows.are_ages:
        return warning("amount_off_date", f"{message} Are the claims up to date?", place)
    return info("amount_off_date", message[0].upper() + message[1:], place)


def _undated(rows: Rows, placed: Placed, name: str) -> Floats:
    """A stack may repeat an origin's premium beside each of its measures."""
    values = rows.amounts[name][placed.rows]
    by_origin = np.full(len(placed.origins), np.nan)
    by_origin[placed.ranks] = values
    if not rows.is_stack or (by_origin[placed.ranks] != values).any():
        _refuse_repeats(rows, placed, name)
    return by_origin


def _refuse_repeats(rows: Rows, placed: Placed, name: str) -> None:
    keys = placed.dates * len(placed.origins) + placed.ranks
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    if not repeats.size:
        return
    k = repeats[np.argmin(order[repeats + 1])]
    first, second = placed.rows[order[k]], placed.rows[order[k + 1]]
    date = int(placed.dates[order[k]])
    where = f"origin {placed.origins[placed.ranks[order[k]]]}"
    where += "" if date == UNDATED else f" at {day_text(date)}"
    differing = [name for name, own in rows.others.items() if own.at(first) != own.at(second)]
    mend = "Keep one, or add them up."
    if differing:
        mend = (
            f"They differ by the column {listed(differing)}. Add them up, or head that column "
            "segment or sub-segment to reserve them apart."
        )
    numbers = rows_text(rows.numbers[[first, second]])
    raise InputError(f"{where} has its {name} twice, in {numbers}. {mend}")
