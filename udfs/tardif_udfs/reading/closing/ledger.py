"""The general ledger's totals, from a range or a file."""

from tardif.closing.extract import LedgerTotal
from tardif.closing.extracting.columns import find_columns
from tardif.closing.extracting.ledger import ledger_from_table
from tardif.closing.extracting.words import Role
from tardif.errors import InputError
from tardif.notes import Note
from tardif_udfs.core.cells import Grid, pass_on_errors
from tardif_udfs.core.declare import naming
from tardif_udfs.parsing.kinds import is_number
from tardif_udfs.reading.closing.cell_table import CellTable, find_table, opened


def read_ledger(
    cells: Grid, name: str = "ledger", decimal: str | None = None, notes: list[Note] | None = None
) -> list[LedgerTotal]:
    """A blank range, or one with only its headings, gives no totals. It adds to `notes`."""
    with naming(name):
        grid = opened(cells)
        if not grid:
            return []
        pass_on_errors(grid)
        table = find_table(grid, _are_headings, decimal)
        if table is None:
            raise InputError(
                "no row holds headings such as segment, paid and case, or measure and amount. "
                "Include them."
            )
        return ledger_from_table(table, [] if notes is None else notes)


def _are_headings(table: CellTable) -> bool:
    """A title may be a single word such as "Ledger", and a row of amounts may start with "paid"."""
    filled = [heading for heading in table.headings if heading is not None]
    columns = find_columns(table)
    if len(filled) == 1:
        return any(map(table.holds_numbers, columns.measures))
    if not columns.roles and any(is_number(str(heading)) for heading in filled):
        return False
    return bool(columns.measures or columns.of(Role.MEASURE, Role.AMOUNT, Role.SEGMENT))
