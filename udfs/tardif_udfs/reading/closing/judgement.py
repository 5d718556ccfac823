"""A table of judgement or of assumptions, and the last closing's signed values."""

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.judgement import are_its_headings, column_named, decisions_of
from tardif.closing.quarterly.signed import Signed
from tardif.closing.quarterly.signed_table import Line, line_of, read_signed
from tardif.closing.quarterly.wording import NumberReader
from tardif.errors import InputError
from tardif.triangles.labels import words
from tardif_udfs.core.cells import Cell, Grid, pass_on_errors
from tardif_udfs.core.declare import naming
from tardif_udfs.parsing.dates import date_of_number
from tardif_udfs.parsing.headings import means
from tardif_udfs.parsing.kinds import is_unfilled, whole
from tardif_udfs.parsing.numbers import DECIMAL_MARKS, parse_number, parse_ungrouped
from tardif_udfs.parsing.vocabulary import EXCLUSIONS, METHOD, OPTIONS
from tardif_udfs.reading.closing.cell_table import opened
from tardif_udfs.reading.tables.records import HEADING_ROWS

#: A number in these may be a spreadsheet's date.
_MAY_BE_DATES = ("date", "since", "origin")
_OF_A_ROW_A_SEGMENT = (("method", METHOD), ("options", OPTIONS), ("exclude", EXCLUSIONS))


def is_judgement(cells: Grid) -> bool:
    """A table of one row a segment may have a remark headed "decision"."""
    top = _heading_row(cells)
    return top is not None and not any(
        means(cell, term, name) for cell in cells.rows[top] for name, term in _OF_A_ROW_A_SEGMENT
    )


def read_judgement(cells: Grid, name: str, decimal: str | None) -> list[Decision]:
    if is_unfilled(cells):
        return []
    top = _heading_row(cells) or 0
    headings = cells.rows[top]
    columns = [column_named(heading) for heading in headings]
    item = columns.index("item") if "item" in columns else 0

    def dated(row: tuple[Cell, ...]) -> list[Cell]:
        is_diagonal = "diagonal" in words(row[item])
        return [
            as_date(cell)
            if column in _MAY_BE_DATES or (is_diagonal and column == "value")
            else cell
            for column, cell in zip(columns, row, strict=True)
        ]

    rows = ((k + 1, dated(row)) for k, row in enumerate(cells.rows) if k > top)
    return decisions_of(headings, rows, name, number_reader(decimal))


def read_signed_values(cells: Grid, decimal: str | None) -> Signed | None:
    with naming("signed"):
        grid = opened(cells)
        if is_unfilled(grid):
            return None
        pass_on_errors(grid)
        for top in grid.filled_rows()[:HEADING_ROWS]:
            headings = [words(cell) for cell in grid.rows[top]]
            if set(Line._fields) <= set(headings):
                places = [headings.index(column) for column in Line._fields]
                rows = ([row[k] for k in places] for row in grid.rows[top + 1 :])
                read = number_reader(decimal)
                lines = [line_of(row, read) for row in rows if row.count(None) < len(row)]
                return read_signed(lines) if lines else None
        raise InputError("it takes the last closing's table show=signed, with its headings.")


def as_date(cell: Cell) -> Cell:
    """A serial number becomes its date, as text. Any other cell stays as it is."""
    number = whole(cell) if isinstance(cell, float) else None
    day = None if number is None else date_of_number(number)
    return cell if day is None else day.isoformat()


def number_reader(decimal: str | None) -> NumberReader:
    """With no `decimal`, a lone comma or point is the decimal mark."""

    def read(text: str) -> float | None:
        if decimal:
            return parse_number(text, decimal)
        readings = {parse_number(text, mark) for mark in DECIMAL_MARKS} - {None}
        return readings.pop() if len(readings) == 1 else parse_ungrouped(text)

    return read


def _heading_row(cells: Grid) -> int | None:
    top = cells.filled_rows()[:HEADING_ROWS]
    return next((row for row in top if are_its_headings(cells.rows[row])), None)
