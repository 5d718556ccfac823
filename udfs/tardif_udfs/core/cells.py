"""Cell values, and the rectangle of them that every argument becomes."""

import datetime as dt
import hashlib
import marshal
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import Any, cast

import numpy as np

from tardif.errors import InputError
from tardif_udfs.core.limits import MAX_CELLS

#: Each error with the number that VBA's CVErr takes.
ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#SPILL!": 2045,
    "#CALC!": 2050,
}
_ERROR_TEXTS = {code: code for code in ERROR_NUMBERS} | {
    "#NUL!": "#NULL!",
    "#VALEUR!": "#VALUE!",
    "#NOM?": "#NAME?",
    "#NOMBRE!": "#NUM!",
}
#: What Python needs for a cell, beside its number or its text.
_CELL_BYTES = 24


@dataclass(frozen=True)
class CellError:
    """A spreadsheet error such as #VALUE!, with the message that TARDIF_EXPLAIN shows."""

    code: str
    message: str = ""


class PassedOnError(Exception):
    """An input cell holds an error, which becomes the result."""

    def __init__(self, error: CellError, place: str) -> None:
        super().__init__(f"{place} holds the error {error.code}. Mend that cell first.")
        self.code = error.code


Cell = float | str | bool | CellError | None
#: A blank in a result is "", since spreadsheets show a returned empty cell as 0.
Value = float | int | str | bool
Result = Value | list[list[Value]] | CellError


@dataclass(frozen=True, repr=False)
class Grid:
    """An argument's cells, without the trailing blank rows and columns."""

    rows: tuple[tuple[Cell, ...], ...]
    #: As it was given, blanks included.
    shape: tuple[int, int]

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def flat(self) -> list[Cell]:
        """Row after row."""
        return list(chain.from_iterable(self.rows))

    @cached_property
    def kinds(self) -> set[type]:
        return set(map(type, chain.from_iterable(self.rows)))

    @cached_property
    def _written(self) -> tuple[str, int]:
        """The digest of the cells as bytes, and the number of those bytes.

        Version 2 of marshal writes equal values alike, whichever objects hold them.
        """
        plain = self.kinds <= {float, str, bool, type(None)}
        data = marshal.dumps(cast("Any", self.rows), 2) if plain else ascii(self.rows).encode()
        return hashlib.blake2b(data, digest_size=20).hexdigest(), len(data)

    @property
    def nbytes(self) -> int:
        """Roughly, so that the cache need not weigh each cell of a range that a result keeps."""
        return self._written[1] + _CELL_BYTES * len(self.rows) * self.width

    def __repr__(self) -> str:
        """It stands for the cells in the keys of the cache."""
        return f"Grid({self.shape}, {self._written[0]})"

    def __bool__(self) -> bool:
        return bool(self.rows)

    def at(self, row: int, column: int) -> Cell:
        if row < 0 or column < 0:
            return None
        try:
            return self.rows[row][column]
        except IndexError:
            return None

    def filled(self) -> Iterator[tuple[int, int, Cell]]:
        for r, row in enumerate(self.rows):
            yield from ((r, c, cell) for c, cell in enumerate(row) if cell is not None)

    def filled_rows(self) -> list[int]:
        return [r for r, row in enumerate(self.rows) if row.count(None) < len(row)]

    def filled_columns(self, rows: Sequence[int]) -> list[int]:
        if len(rows) == 1:
            return [c for c, cell in enumerate(self.rows[rows[0]]) if cell is not None]
        blank: Sequence[int] = range(self.width)
        for r in rows:
            row = self.rows[r]
            blank = [c for c in blank if row[c] is None]
            if not blank:
                break
        return sorted(set(range(self.width)).difference(blank))


def position(row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1} of the range"


def pass_on_errors(grid: Grid, except_na: bool = False) -> None:
    """Raise the range's first error. `except_na` leaves #N/A among other cells to the reader."""
    if CellError not in grid.kinds:
        return
    filled = list(grid.filled())
    errors = [(r, c, cell) for r, c, cell in filled if isinstance(cell, CellError)]
    for r, c, error in errors:
        if not (except_na and error.code == "#N/A" and len(errors) < len(filled)):
            raise PassedOnError(error, position(r, c) if len(filled) > 1 else "the cell")


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    if cell is None:
        return "a blank"
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.15g}" if isinstance(cell, float) else f"'{cell[:40]}'"


def to_grid(argument: object) -> Grid:
    """From a value, a row, a list of rows or an array. Short rows are padded with blanks."""
    if isinstance(argument, Grid):
        return argument
    if isinstance(argument, np.ndarray):
        argument = argument.tolist()
    if not isinstance(argument, list | tuple):
        argument = [argument]
    nested = any(isinstance(row, list | tuple | np.ndarray) for row in argument)
    given: list[Sequence[object]] = [argument]
    if nested:
        given = [row if type(row) is list else _as_row(row) for row in argument]
    shape = len(given), max(map(len, given))
    while given and _is_blank(given[-1]):
        given.pop()
    if len(given) * shape[1] > MAX_CELLS:
        if len(given) * (used := max(map(_used_width, given))) > MAX_CELLS:
            raise InputError(
                f"the range holds more than {MAX_CELLS:,} cells. Select only the data."
            )
        given = [row[:used] for row in given]
    # The garbage collector soon stops visiting a tuple of plain values, unlike a list.
    rows = [  # x - x is 0 only for a finite number
        tuple([x if x is None or (type(x) is float and x - x == 0) else to_cell(x) for x in row])
        for row in given
    ]
    while rows and rows[-1].count(None) == len(rows[-1]):
        rows.pop()
    width = 0
    for row in rows:
        if len(row) > width:
            width = max(width, _used_width(row))
    padding = (None,) * width
    rows = [row if len(row) == width else (row + padding)[:width] for row in rows]
    return Grid(tuple(rows), shape)


def to_cell(value: object) -> Cell:
    """Numbers become floats, dates ISO text, and "" and NaN blanks. "#N/A" as text is the error."""
    if isinstance(value, str):
        text = value.strip().strip("\ufeff\u200b").strip()
        return CellError(_ERROR_TEXTS[text]) if text in _ERROR_TEXTS else text or None
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if value is None or isinstance(value, (bool, CellError)):
        return value
    if isinstance(value, (float, int, Real, Decimal)):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if math.isfinite(number):
            return number
        return None if math.isnan(number) else CellError("#NUM!")
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    raise InputError(f"a {type(value).__name__} is not a cell value. Pass rows of values.")


def _as_row(row: object) -> Sequence[object]:
    if isinstance(row, np.ndarray):
        row = row.tolist()
    return row if isinstance(row, (list, tuple)) else [row]


def _is_blank(row: Sequence[object]) -> bool:
    not_none = len(row) - row.count(None)
    return not_none == 0 or not_none == row.count("")


def _used_width(row: Sequence[object]) -> int:
    end = len(row)
    while end and row[end - 1] is None:
        end -= 1
    return end
