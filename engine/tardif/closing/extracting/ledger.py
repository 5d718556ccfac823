"""The general ledger's totals, from a table with a column for each measure or a row for each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tardif.closing.extract import COUNTS, LedgerTotal, part_name
from tardif.closing.extracting.columns import (
    Columns,
    find_columns,
    joined,
    leave_out,
    named,
    one_column,
    require_one_money,
    segment_keys,
)
from tardif.closing.extracting.keys import event_keys, means_all, period_keys, sums_periods
from tardif.closing.extracting.meaning import is_negative, may_be_credit
from tardif.closing.extracting.table import Keys, Table, is_error
from tardif.closing.extracting.valuations import valuation_of
from tardif.closing.extracting.words import Measure, Role, base_of, measure_of, not_understood
from tardif.errors import InputError
from tardif.notes import Label, Note, info
from tardif.text import fold


def ledger_from_table(table: Table, notes: list[Note]) -> list[LedgerTotal]:
    """A blank key, or one named total, stands for all. A blank amount is not compared."""
    columns = find_columns(table)
    sources = _amount_columns(table, columns)
    leave_out(table, columns, notes)
    numbers = table.numbers(sources, False, notes)
    segments = _segments(table, columns, notes)
    origins = _periods(table, one_column(table, columns, Role.ORIGIN))
    valuations = _periods(table, one_column(table, columns, Role.VALUATION))
    of_measures = one_column(table, columns, Role.MEASURE)
    names = None if of_measures is None else table.keys(of_measures)

    totals, money_rows, headings = [], [], []
    for k, row in enumerate(table.row_numbers.tolist()):
        for column, (values, unreadable) in zip(sources, numbers, strict=True):
            if k in unreadable:
                raise InputError(
                    f"row {row}, column {named(table, [column])} holds {unreadable[k]}, which is "
                    "not a number. Mend that cell."
                )
            if np.isnan(values[k]):
                continue
            measure = _measure(table.headings[column] if names is None else names.at(k), row)
            segment, origin, valuation = segments.at(k), origins.at(k), valuations.at(k)
            if is_error(origin):
                raise InputError(f"row {row} has the error {origin} for its origin. Mend it.")
            origin = None if sums_periods(origin) else origin
            date = None if valuation is None else valuation_of(valuation)
            if isinstance(date, str):
                raise InputError(f"in row {row}, {date}")
            totals.append(LedgerTotal(measure.name, float(values[k]), segment, origin, date, row))
            if measure.name not in COUNTS:
                money_rows.append(k)
                headings.append(measure.heading)
    require_one_money(table, columns, np.array(money_rows, np.int64), list(dict.fromkeys(headings)))
    return _with_ceded(_by_key(_with_signs(totals, notes)))


def _amount_columns(table: Table, columns: Columns) -> list[int]:
    """A column of measures needs no heading, beside a single column of amounts."""
    if columns.across or columns.of(Role.AGE):
        raise InputError(
            f"it cannot use the column {named(table, columns.across + columns.of(Role.AGE))}. Give "
            "a column for each measure, and any date in a column headed valuation."
        )
    if columns.measures and not columns.of(Role.MEASURE):
        columns.unknown += columns.roles.pop(Role.AMOUNT, [])
        return list(columns.measures)
    for column in [] if columns.of(Role.MEASURE) else columns.unknown + columns.of(Role.ASIDE):
        if any(map(measure_of, table.keys(column).filled)) and not columns.of(Role.MEASURE):
            columns.give(column, Role.MEASURE)
    amount = one_column(table, columns, Role.AMOUNT)
    if amount is None or columns.measures or not columns.of(Role.MEASURE):
        leave_out(table, columns, [])
        raise InputError(
            "it needs a column for each measure, such as paid and case, or else the columns "
            "measure and amount."
        )
    return [amount]


def _segments(table: Table, columns: Columns, notes: list[Note]) -> Keys:
    parts = [
        keys.renamed([None if means_all(label) else label for label in keys.labels])
        for keys in segment_keys(table, columns, table.row_numbers > 0, notes)
    ]
    segments = joined(parts) if parts else Keys.blank(len(table.row_numbers))
    column = one_column(table, columns, Role.EVENT)
    if column is None:
        return segments
    events = event_keys(table, column)
    names = []
    for k in range(len(events.codes)):
        segment, event = segments.at(k), events.at(k)
        is_whole = event is None or means_all(event)
        names.append(segment if is_whole else part_name(segment or "", event or ""))
    return Keys.of(names)


def _periods(table: Table, column: int | None) -> Keys:
    return Keys.blank(len(table.row_numbers)) if column is None else period_keys(table, column)


def _measure(name: Label | None, row: int) -> Measure:
    if name is None:
        raise InputError(f"row {row} has no measure. Fill it in.")
    measure = measure_of(name)
    if measure is None:
        raise InputError(not_understood(name, f"in row {row}, the measure"))
    if measure.moves:
        raise InputError(
            f"'{name}' is a movement, and the ledger is compared with totals to date and "
            "balances. Give those."
        )
    return measure


def _with_signs(totals: list[LedgerTotal], notes: list[Note]) -> list[LedgerTotal]:
    """Recoveries and ceded amounts become positive, as in the data."""
    changed = []
    for name in filter(may_be_credit, dict.fromkeys(total.measure for total in totals)):
        if is_negative(np.array([total.amount for total in totals if total.measure == name])):
            changed.append(name)
            notes.append(info("sign_changed", f"The negative {name} amounts are read as positive."))
    return [replace(t, amount=0.0 - t.amount) if t.measure in changed else t for t in totals]


class _Key(NamedTuple):
    measure: str
    segment: str
    origin: str
    date: int | None


def _by_key(totals: list[LedgerTotal]) -> dict[_Key, LedgerTotal]:
    found: dict[_Key, LedgerTotal] = {}
    for total in totals:
        key = _Key(total.measure, fold(str(total.segment)), fold(str(total.origin)), total.date)
        if key in found:
            rows = found[key].row, total.row
            where = f"row {total.row}" if rows[0] == rows[1] else f"rows {rows[0]} and {rows[1]}"
            raise InputError(
                f"the same {total.measure} is given twice, in {where}. Keep one, add them up, or "
                "tell them apart in a column headed segment, origin or valuation."
            )
        found[key] = total
    return found


def _with_ceded(totals: dict[_Key, LedgerTotal]) -> list[LedgerTotal]:
    """A net amount is compared as the gross less the net."""
    found = []
    for key, total in totals.items():
        name = total.measure
        if name.startswith("net_"):
            gross = totals.get(key._replace(measure=base_of(name)))
            if gross is None:
                raise InputError(f"row {total.row} has {name} but no gross amount. Add it.")
            ceded = gross.amount - total.amount
            total = replace(total, measure=f"ceded_{gross.measure}", amount=ceded)
        found.append(total)
    return found
