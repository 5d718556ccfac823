"""What each column of a table is for, by its heading and, where that says too little, its cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tardif.closing.extracting.table import Keys, Table, combined, count_distinct, is_error
from tardif.closing.extracting.valuations import age_in, is_dated
from tardif.closing.extracting.words import (
    Measure,
    Role,
    is_bare_reported,
    measure_of,
    money_in,
    not_understood,
    role_of,
)
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info
from tardif.numerics.arrays import Bools, Ints
from tardif.text import fold
from tardif.triangles.labels import is_prior, is_total, names_origin, stands_beside, words


@dataclass
class Columns:
    """Places in the table, from 0."""

    roles: dict[Role, list[int]] = field(default_factory=dict)
    measures: dict[int, Measure] = field(default_factory=dict)
    #: Those headed by an age or a date, as in a stack.
    across: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)

    def of(self, *roles: Role) -> list[int]:
        return [column for role in roles for column in self.roles.get(role, ())]

    def give(self, column: int, role: Role) -> None:
        """Take a column from wherever it was."""
        for columns in (self.unknown, *self.roles.values()):
            if column in columns:
                columns.remove(column)
        self.roles.setdefault(role, []).append(column)

    @property
    def is_stack(self) -> bool:
        return bool(self.across) and not self.of(Role.VALUATION, Role.AGE)


def find_columns(table: Table) -> Columns:
    """It refuses nothing, so that it can also tell whether a table is a closing's data."""
    columns = Columns()
    counts_from_n = any(words(h).replace(" ", "") == "n+1" for h in table.headings)
    for column, heading in enumerate(table.headings):
        if counts_from_n and words(heading) == "n":
            columns.across.append(column)
        elif role := role_of(heading):
            columns.give(column, role)
        elif measure := measure_of(heading):
            columns.measures[column] = measure
        elif heading is not None and (age_in(heading) is not None or is_dated(heading)):
            columns.across.append(column)
        else:
            columns.unknown.append(column)
    for column in columns.of(Role.YEAR):
        columns.give(column, Role.VALUATION if columns.of(Role.ORIGIN) else Role.ORIGIN)
    if columns.is_stack:
        _name_stack_keys(table, columns)
    for column in columns.of(Role.TYPE):
        if not columns.of(Role.MEASURE) and not columns.measures and _names_measures(table, column):
            columns.give(column, Role.MEASURE)
        else:
            columns.roles[Role.TYPE].remove(column)
            columns.unknown.append(column)
    return columns


def _names_measures(table: Table, column: int) -> bool:
    labels = table.keys(column).filled[:20]
    named = [label for label in labels if measure_of(label) or is_bare_reported(label)]
    return 2 * len(named) >= len(labels) > 0


def _name_stack_keys(table: Table, columns: Columns) -> None:
    """The keys of a stack need no heading: the origin stands before the ages, the segment first."""
    before = [c for c in sorted(columns.unknown + columns.of(Role.TYPE)) if c < columns.across[0]]
    if before and not columns.of(Role.ORIGIN) and not is_prior(table.headings[before[-1]]):
        labels = table.keys(before[-1]).filled[:20]
        if names_origin(table.headings[before[-1]]) or 2 * sum(map(is_dated, labels)) > len(labels):
            columns.give(before.pop(), Role.ORIGIN)
    before = [c for c in before if table.keys(c).filled and not table.holds_numbers(c)]
    has_segment = bool(columns.of(Role.SEGMENT, Role.ENTITY))
    if before and not columns.of(Role.MEASURE) and _names_measures(table, before[-1]):
        last = before[-1]
        if has_segment or len(before) > 1 or last in columns.of(Role.TYPE):
            columns.give(before.pop(), Role.MEASURE)
    if len(before) == 1 and not has_segment:
        columns.give(before[0], Role.SEGMENT)


def one_column(table: Table, columns: Columns, role: Role) -> int | None:
    found = columns.of(role)
    if len(found) > 1:
        raise InputError(
            f"the columns {named(table, found)} can each be the {role.name.lower()}. Keep one."
        )
    return found[0] if found else None


def named(table: Table, columns: Iterable[int]) -> str:
    """As a message names them."""
    headings = table.headings
    return listed(f"number {c + 1}" if headings[c] is None else f"'{headings[c]}'" for c in columns)


def leave_out(table: Table, columns: Columns, notes: list[Note]) -> dict[str, Keys]:
    """Numbers under an unknown heading are refused. Columns of words are returned, by name."""
    of_words, spare = {}, columns.of(Role.ASIDE)
    for column in [*columns.unknown, *([] if columns.is_stack else columns.across)]:
        heading, keys = table.headings[column], table.keys(column)
        if not keys.filled:
            continue
        is_beside_ages = columns.is_stack and (is_total(heading) or stands_beside(heading))
        if not table.holds_numbers(column):
            of_words[named(table, [column])] = keys
        elif heading is None and not _counts_rows(keys):
            raise InputError(f"column {column + 1} has numbers and no heading. Head or remove it.")
        elif heading is not None and not is_beside_ages:
            raise InputError(not_understood(heading))
        spare.append(column)
    if spare:
        notes.append(info("column_left_out", f"The column {named(table, spare)} is not used."))
    return of_words


def _counts_rows(keys: Keys) -> bool:
    numbers = [label for label in keys.labels if isinstance(label, int)]
    return len(numbers) == len(keys.codes) and max(numbers) - min(numbers) < len(numbers)


def require_one_money(table: Table, columns: Columns, rows: Ints, names: list[str]) -> None:
    """`rows` are those that hold money, and `names` the headings of its measures."""
    stated = [money_in(name) for name in names]
    scales = {scale for scale, _ in stated if scale}
    if len(scales) > 1:
        headings = listed(f"'{name}'" for name in names if money_in(name)[0])
        raise InputError(f"the amounts {headings} are in different units. Put them in one unit.")
    currencies = sorted({currency for _, currency in stated if currency})
    _require_one(currencies, "the headings name", "currency")
    for role, what in ((Role.CURRENCY, "currency"), (Role.UNIT, "unit")):
        for column in columns.of(role):
            labels = table.keys(column).take(rows).filled
            meanings = {_money_meant(x): x for x in labels if x != table.headings[column]}
            _require_one(list(meanings.values()), f"{named(table, [column])} holds", what)


def _money_meant(label: Label) -> object:
    money = money_in(label)
    return money if money[1] else fold(str(label))


def _require_one(found: Sequence[Label], where: str, what: str) -> None:
    if len(found) > 1:
        raise InputError(
            f"{where} {listed(found)}, which cannot be added up. Convert the amounts to one "
            f"{what}, or make a closing for each."
        )


def segment_keys(table: Table, columns: Columns, rows: Bools, notes: list[Note]) -> list[Keys]:
    """The columns that name the segments. One that splits none of these `rows` is left out."""
    found = columns.of(Role.SEGMENT, Role.ENTITY)
    keys = {column: table.keys(column) for column in found}
    found = [column for column in found if keys[column].filled]
    for column in found:
        errors = np.flatnonzero(keys[column].where(is_error))
        if errors.size:
            raise InputError(
                f"row {table.row_numbers[errors[0]]} has the error {keys[column].at(errors[0])} "
                "for its segment. Mend that cell first."
            )
        if columns.is_stack:
            keys[column] = keys[column].filled_down()
    found.sort(key=lambda column: len(found) > 1 and table.holds_numbers(column))  # names first
    used = found[:1]
    for column in found[1:]:
        so_far = [keys[c].take(rows) for c in used]
        if count_distinct(*so_far, keys[column].take(rows)) > count_distinct(*so_far):
            used.append(column)
    if spare := [column for column in found if column not in used]:
        notes.append(info("column_left_out", f"The column {named(table, spare)} is not used."))
    if len(used) > 1:
        message = f"Each segment is named by {named(table, sorted(used))}, joined by ' - '."
        notes.append(info("segments_joined", message))
    return [keys[column] for column in sorted(used)]


def joined(parts: Sequence[Keys]) -> Keys:
    """One name for each row, as in "France - Motor"."""
    if len(parts) == 1:
        return parts[0]
    _, firsts, codes = np.unique(combined(parts), return_index=True, return_inverse=True)
    names = [[str(part.at(row)) for part in parts if part.at(row) is not None] for row in firsts]
    return Keys([" - ".join(name) or None for name in names], codes)
