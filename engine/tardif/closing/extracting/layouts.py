"""From a table to its typed rows. The table is long, or is a stack with its ages across."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tardif.closing.extract import COUNTS
from tardif.closing.extracting import keys as key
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
from tardif.closing.extracting.rows import Rows, is_premium
from tardif.closing.extracting.spare_rows import rows_kept
from tardif.closing.extracting.table import Keys, Numbers, Table, is_blank
from tardif.closing.extracting.valuations import age_in, period_labels
from tardif.closing.extracting.words import (
    Kind,
    Measure,
    Role,
    measure_of,
    months_in,
    not_understood,
)
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Bools, Floats, Ints
from tardif.triangles.labels import names_underwriting, words
from tardif.triangles.titles import Says, kind_in

_NOT_PAID = re.compile(r"incurred|reported|outstanding|\bcharges?\b")


class _Cells(NamedTuple):
    """The amounts, with one place for each row of `Rows`."""

    #: The table's row, from 0.
    rows: Ints
    when: key.When
    amounts: list[tuple[Measure, Floats]]


def rows_of(table: Table, notes: list[Note]) -> Rows:
    columns = find_columns(table)
    origin = key.origin_column(table, columns, notes)
    origins = key.period_keys(table, origin)
    when = None if columns.is_stack else key.when_column(table, columns, origins, notes)
    sources = _amount_columns(table, columns)
    others = leave_out(table, columns, notes)
    numbers = dict(zip(sources, table.numbers(sources, columns.is_stack, notes), strict=True))
    parts = segment_keys(table, columns, ~origins.where(is_blank), notes)
    event = one_column(table, columns, Role.EVENT)
    events = Keys.blank(len(origins.codes)) if event is None else key.event_keys(table, event)

    periods = [origins] if when is None else [origins, when.keys]
    kept = rows_kept(table, parts, periods, events, numbers, notes)
    segments = _segments(table, parts, kept)
    faults = _faults(table, numbers)
    measures = _measure_of_each_row(table, columns, kept, faults, notes)
    if when is None:
        cells = _stacked(table, columns, numbers, measures, segments, kept)
    else:
        cells = _long(columns, numbers, measures, when, kept)

    underwriting = names_underwriting(f"{table.title} {table.headings[origin]}")
    amounts = _one_of_each(cells.amounts, underwriting, notes)
    money = [pair for pair in amounts if pair[0].name not in COUNTS]
    has_money = np.any([~np.isnan(values) for _, values in money], axis=0)
    require_one_money(table, columns, cells.rows[has_money], [m.heading for m, _ in money])
    rows = cells.rows
    faulty = np.flatnonzero(np.isin(rows, list(faults))) if faults else ()
    return Rows(
        numbers=table.row_numbers[rows],
        segments=key.spelt_alike(segments.take(rows), notes),
        origins=origins.take(rows),
        when=cells.when.keys,
        events=key.spelt_alike(events.take(rows), notes),
        measures={measure.name: measure for measure, _ in amounts},
        amounts={measure.name: values for measure, values in amounts},
        are_ages=cells.when.are_ages,
        age_unit=cells.when.age_unit,
        stated_date=cells.when.stated_date,
        is_stack=columns.is_stack,
        underwriting=underwriting,
        faults={int(k): faults[int(rows[k])] for k in faulty},
        others={name: keys.take(rows) for name, keys in others.items()},
    )


def _amount_columns(table: Table, columns: Columns) -> list[int]:
    """A column of amounts that has no use beside the others becomes an unknown one."""
    plain = columns.of(Role.AMOUNT)
    if columns.is_stack:
        for column, measure in list(columns.measures.items()):
            if not is_premium(measure.name):
                raise InputError(
                    f"the column '{measure.heading}' stands beside the ages. Give it rows of its "
                    "own, named in a column headed measure, or remove it."
                )
            columns.measures[column] = measure._replace(kind=Kind.TO_DATE)
        columns.unknown += columns.roles.pop(Role.AMOUNT, [])
        return [*columns.across, *columns.measures]
    has_claims = not all(is_premium(measure.name) for measure in columns.measures.values())
    if has_claims and not columns.of(Role.MEASURE):
        columns.unknown += columns.roles.pop(Role.AMOUNT, [])
        return list(columns.measures)
    if columns.of(Role.MEASURE) and (columns.measures or not plain):
        raise InputError(
            f"with the column {named(table, columns.of(Role.MEASURE))}, the amounts stand in one "
            "column headed amount, or under ages or dates. Head them so, or remove that column."
        )
    one_column(table, columns, Role.AMOUNT)
    return [*plain, *columns.measures]


def _segments(table: Table, parts: Sequence[Keys], kept: Bools) -> Keys:
    if not parts:
        return Keys([""], np.zeros(len(kept), np.int64))
    segments = joined(parts)
    unnamed = segments.where(is_blank) & kept
    if unnamed.any():
        where = key.rows_text(table.row_numbers[unnamed])
        raise InputError(f"there is no segment in {where}. Fill it in on each row.")
    return segments


def _faults(table: Table, numbers: dict[int, Numbers]) -> dict[int, str]:
    faults: dict[int, str] = {}
    for column, read in numbers.items():
        name = named(table, [column])
        for row, held in read.unreadable.items():
            place = f"row {table.row_numbers[row]}, column {name}"
            faults.setdefault(row, f"{place} holds {held}, which is not a number. Mend that cell.")
    return faults


def _measure_of_each_row(
    table: Table, columns: Columns, kept: Bools, faults: dict[int, str], notes: list[Note]
) -> list[tuple[Measure, Bools]]:
    """For the amounts under ages, or in a column headed "amount"."""
    column = one_column(table, columns, Role.MEASURE)
    plain = columns.of(Role.AMOUNT)
    heading = str(table.headings[plain[0]]) if plain else ""
    moves = kind_in(heading) is Says.INCREMENTS
    if column is None:
        if not (plain or columns.is_stack):
            return []
        notes.append(_taken_as_paid(table))
        return [(Measure("paid", Kind.MOVEMENT if moves else Kind.UNSAID, heading or "paid"), kept)]
    if moves:
        raise InputError(
            f"'{heading}' does not say which measures are movements. Head it amount, and add "
            "data=incremental."
        )
    keys = table.keys(column).filled_down() if columns.is_stack else table.keys(column)
    found: dict[Measure, Bools] = {}
    for code, label in enumerate(keys.labels):
        rows = kept & (keys.codes == code)
        if not rows.any():
            continue
        if measure := measure_of(label):
            measure = next((m for m in found if _are_alike(m, measure)), measure)
            found[measure] = found.get(measure, False) | rows
        elif len(keys.labels) > 100:
            raise InputError(not_understood(label, "the measure"))
        else:
            for row in np.flatnonzero(rows).tolist():
                faults[row] = _no_measure(label, int(table.row_numbers[row]))
    if not any(measure.name == "paid" for measure in found) and faults:
        raise InputError(next(iter(faults.values())))
    return list(found.items())


def _taken_as_paid(table: Table) -> Note:
    said = words(" ".join([table.title, *map(str, table.headings)]))
    if not _NOT_PAID.search(said):
        return info("taken_as_paid", "No measure is named, so the amounts are the paid.")
    message = (
        "no measure is named, so the amounts are read as the paid, but the words above them speak "
        "of others. Name them in a column headed measure."
    )
    return warning("taken_as_paid", message)


def _are_alike(one: Measure, other: Measure) -> bool:
    return one._replace(heading="") == other._replace(heading="")


def _no_measure(label: Label | None, row: int) -> str:
    if label is None:
        return f"row {row} has no measure. Fill it in on each row."
    return not_understood(label, f"in row {row}, the measure")


def _long(
    columns: Columns,
    numbers: dict[int, Numbers],
    measures: list[tuple[Measure, Bools]],
    when: key.When,
    kept: Bools,
) -> _Cells:
    rows = np.flatnonzero(kept)
    amounts = [(measure, numbers[c].values[rows]) for c, measure in columns.measures.items()]
    for measure, own in measures:
        values = numbers[columns.of(Role.AMOUNT)[0]].values
        amounts.append((measure, np.where(own, values, np.nan)[rows]))
    return _Cells(rows, when._replace(keys=when.keys.take(rows)), amounts)


def _stacked(
    table: Table,
    columns: Columns,
    numbers: dict[int, Numbers],
    measures: list[tuple[Measure, Bools]],
    segments: Keys,
    kept: Bools,
) -> _Cells:
    """Each row also gets a cell with no date, for a premium that stands in a single column."""
    headings = period_labels([table.headings[column] for column in columns.across])
    are_ages = [age_in(heading) is not None for heading in headings]
    if any(are_ages) and not all(are_ages):
        raise InputError(
            f"the headings {listed(headings)} mix ages and dates. Use one or the other."
        )
    undated = np.full(len(kept), np.nan)
    block = np.column_stack([undated, *(numbers[column].values for column in columns.across)])
    for measure, own in measures:
        for code in np.unique(segments.codes[own]) if is_premium(measure.name) else ():
            rows = np.flatnonzero(own & (segments.codes == code))
            used = np.flatnonzero((np.abs(block[rows]) > 0).any(axis=0))
            if len(used) == 1:
                premiums = block[rows, used[0]]
                block[rows] = np.nan
                block[rows, 0] = premiums

    is_used = ~np.isnan(block)
    is_used[:, 0] = True
    rows, places = np.nonzero(is_used & kept[:, None])
    values = block[rows, places]
    amounts = [(measure, np.where(own[rows], values, np.nan)) for measure, own in measures]
    for column, measure in columns.measures.items():
        amounts.append((measure, np.where(places == 0, numbers[column].values[rows], np.nan)))
    when = Keys.of([None, *headings]).take(places)
    return _Cells(rows, key.When(when, all(are_ages), months_in(headings[-1])), amounts)


def _one_of_each(
    amounts: list[tuple[Measure, Floats]], underwriting: bool, notes: list[Note]
) -> list[tuple[Measure, Floats]]:
    """A total to date serves before its movements, and the premium that suits the origins too."""
    by_name: dict[str, list[tuple[Measure, Floats]]] = {}
    for pair in amounts:
        by_name.setdefault(pair[0].name, []).append(pair)
    if "paid" not in by_name:
        raise InputError(
            "it has no paid amounts, and a reserve is the ultimate less those. Head them paid, "
            "even if they are net."
        )

    def rank(pair: tuple[Measure, Floats]) -> tuple[bool, bool]:
        return pair[0].is_written != underwriting, pair[0].moves

    chosen = []
    for name, pairs in by_name.items():
        (measure, values), *spare = sorted(pairs, key=rank)
        for other, own in spare:
            is_covered = not (np.isnan(values).all() and not np.isnan(own).all())
            if rank((other, own)) == rank((measure, values)) or not is_covered:
                raise InputError(
                    f"'{measure.heading}' and '{other.heading}' can each be the {name}. Keep one."
                )
            message = f"'{other.heading}' is not used, since '{measure.heading}' is given."
            notes.append(info("column_left_out", message))
            if other.moves and not measure.moves:
                measure = measure._replace(kind=Kind.TO_DATE)
        chosen.append((measure, values))
    renamed = [f"'{m.heading}' as {m.name}" for m, _ in chosen if m.heading.lower() != m.name]
    if renamed:
        notes.append(info("headings_read", f"Read {listed(renamed, 20)}."))
    return chosen
