"""A range, or the file that it names, as the engine's `Table`."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from operator import itemgetter

import numpy as np

from tardif.closing.extracting.table import Keys, Numbers, coded
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info
from tardif.numerics.arrays import Ints
from tardif.triangles.labels import as_label
from tardif_udfs.core.cells import Cell, CellError, Grid, shown
from tardif_udfs.parsing.kinds import as_amount, is_dash, is_number
from tardif_udfs.parsing.numbers import DECIMAL_MARKS, parse_number, read_numbers
from tardif_udfs.reading.files.parquet_file import read_parquet
from tardif_udfs.reading.files.paths import cells_of, named_file, require_file, stamp

#: The headings stand within these rows, blank ones aside.
_TOP_ROWS = 12
#: So many rows tell what a column holds.
_SAMPLE_ROWS = 200
#: A number that can be read one way only, as a CSV file has by the thousand.
_PLAIN = re.compile(r"-?\d{1,15}([.,])(?:\d\d?|\d{4,20})")
_MARKS = {".": "point", ",": "comma"}
_MONEY = {"€": "EUR", "$": "USD", "£": "GBP"}


def opened(cells: Grid) -> Grid:
    """The cells of the file that the range names, or else its own. A file is read once."""
    if not named_file(cells):
        return cells
    version = stamp(cells)
    return _read(cells) if version is None else _read_once(cells, version)


@lru_cache(maxsize=2)  # this closing's data, and the last one's
def _read_once(cells: Grid, version: object) -> Grid:
    return _read(cells)


def names_parquet(cells: Grid) -> bool:
    found = named_file(cells)
    return found is not None and found[0].suffix.lower() == ".parquet"


def _read(cells: Grid) -> Grid:
    found = named_file(cells)
    if not found or not names_parquet(cells) or len(cells.filled_rows()) > 2:
        return cells_of(cells)
    require_file(found[0])
    return read_parquet(found[0])


def find_table(
    grid: Grid, are_headings: Callable[["CellTable"], bool], decimal: str | None = None
) -> "CellTable | None":
    """Under the first row that passes the test, which sees only the first rows below it."""
    filled = (k for k, row in enumerate(grid.rows) if row.count(None) < len(row))
    for top in islice(filled, _TOP_ROWS):
        if are_headings(CellTable(grid, top, rows=_SAMPLE_ROWS)):
            return CellTable(grid, top, decimal)
    return None


class CellTable:
    def __init__(
        self, grid: Grid, top: int, decimal: str | None = None, rows: int | None = None
    ) -> None:
        """`top` is the row of the headings, from 0. `rows` limits the rows under it."""
        self._grid, self._top, self._decimal = grid, top, decimal
        self._body = grid.rows[top + 1 : None if rows is None else top + 1 + rows]
        self._keys: dict[int, Keys] = {}
        self.headings = [_label(cell) for cell in grid.rows[top]]

    def sample(self) -> "CellTable":
        return CellTable(self._grid, self._top, rows=_SAMPLE_ROWS)

    @property
    def title(self) -> str:
        above = self._grid.rows[: self._top]
        return " ".join(cell for row in above for cell in row if isinstance(cell, str))

    @cached_property
    def _filled(self) -> list[int]:
        blank = (None,) * self._grid.width
        if blank not in self._body:
            return list(range(len(self._body)))
        return [k for k, row in enumerate(self._body) if row != blank]

    @cached_property
    def row_numbers(self) -> Ints:
        return np.array(self._filled, np.int64) + self._top + 2

    @cached_property
    def _columns(self) -> list[list[Cell]]:
        body: Sequence[tuple[Cell, ...]] = self._body
        if len(self._filled) < len(body):
            body = [body[k] for k in self._filled]
        return [list(map(itemgetter(column), body)) for column in range(self._grid.width)]

    def keys(self, column: int) -> Keys:
        if column not in self._keys:
            cells, codes = coded(self._columns[column])
            self._keys[column] = Keys.merging([_label(cell) for cell in cells], codes)
        return self._keys[column]

    def holds_numbers(self, column: int) -> bool:
        filled = (cell for cell in self._columns[column] if cell is not None and not is_dash(cell))
        cells = list(islice(filled, _SAMPLE_ROWS))
        numbers = [cell for cell in cells if is_number(cell) or isinstance(cell, CellError)]
        return 2 * len(numbers) >= len(cells) > 0

    def numbers(self, columns: Sequence[int], is_stack: bool, notes: list[Note]) -> list[Numbers]:
        """All the columns together settle what 1,234 means."""
        plain = {float, type(None)}
        mixed = [c for c in columns if not set(map(type, self._columns[c])) <= plain]
        meanings = self._read_texts(mixed, is_stack, notes) if mixed else {}
        found = []
        for column in columns:
            cells, unreadable = list(self._columns[column]), {}
            for row, cell in enumerate(cells) if column in mixed else ():
                if cell is None or type(cell) is float:
                    continue
                cells[row] = meanings.get(cell)
                if cell not in meanings:
                    is_error = isinstance(cell, CellError)
                    unreadable[row] = f"the error {shown(cell)}" if is_error else shown(cell)
            found.append(Numbers(np.array(cells, np.float64), unreadable))
        return found

    def _read_texts(
        self, columns: Sequence[int], is_stack: bool, notes: list[Note]
    ) -> dict[Cell, float]:
        """The number in each different text that holds one, and NaN for a mark of no amount."""
        cells = dict.fromkeys(cell for column in columns for cell in self._columns[column])
        marks = (self._decimal,) if self._decimal else DECIMAL_MARKS
        meanings: dict[Cell, float] = {}
        examples: dict[str, str] = {}
        others: list[str] = []
        for cell in cells:
            if isinstance(cell, CellError) and is_stack and cell.code == "#N/A":
                meanings[cell] = math.nan
            elif not isinstance(cell, str):
                continue
            elif (found := _PLAIN.fullmatch(cell)) and _MARKS[found[1]] in marks:
                meanings[cell], examples[found[1]] = float(cell.replace(",", ".")), cell
            elif is_dash(cell):
                meanings[cell] = math.nan if is_stack or as_amount(cell) is None else 0.0
            elif "%" not in cell and any(parse_number(cell, mark) is not None for mark in marks):
                others.append(cell)
        _require_one_currency(others)

        texts = [*others, *examples.values()]
        clear = [cell for cell in cells if type(cell) is float] if others else []

        def place(k: int) -> str:
            column = next(c for c in columns if texts[k] in self._columns[c])
            row = self.row_numbers[self._columns[column].index(texts[k])]
            return f"row {row}, column {column + 1}"

        numbers = read_numbers([*texts, *clear], place, [], self._decimal)
        meanings.update(zip(others, numbers, strict=False))
        if texts:
            message = f"Numbers were read from text, such as '{texts[0]}' as {numbers[0]:.15g}."
            notes.append(info("numbers_from_text", message))
        return meanings


def _require_one_currency(texts: Sequence[str]) -> None:
    signs = set(re.findall(r"k€|[€$£¥]|[a-z]{3}(?=[^a-z]|os?\b|$)", " ".join(texts).lower()))
    currencies = sorted({_MONEY.get(sign, sign.upper()) for sign in signs})
    if len(currencies) > 1:
        raise InputError(
            f"its amounts are in {listed(currencies)}, which cannot be added up. Convert them to "
            "one currency and one unit."
        )


def _label(cell: Cell) -> Label | None:
    if isinstance(cell, CellError | bool):
        return shown(cell)
    return None if cell is None else as_label(cell)
