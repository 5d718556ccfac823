"""The keys of a table's rows: which columns hold them, and which rows are totals."""

import re
from typing import NamedTuple

import numpy as np

from tardif.closing.extracting.columns import Columns, named
from tardif.closing.extracting.table import Keys, Table, count_distinct
from tardif.closing.extracting.valuations import age_in, is_dated, period_labels, valuation_of
from tardif.closing.extracting.words import Role, months_in, role_of
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info
from tardif.text import fold
from tardif.triangles.labels import is_all_origins, is_total, names_underwriting, words

_ALL = re.compile(
    r"(?:grand |sub ?-?|sous[ -]?)?(?:totals?|totaux)(?: general| global)?|ensemble|sum|somme|all"
    r"|tou(?:te)?s|(?:total )?(?:all|tou(?:te)?s(?: les)?) (?:segments|lines|classes|branches)"
)
_NO_EVENT = re.compile(
    r"0|no?|non|false|faux|none|aucun|n/?a|null|[-–—]|attritional|attritionnels?|\((?:blank|vide)\)"
)
_YES = re.compile(r"1|y|yes|o|oui|true|vrai|x")


class When(NamedTuple):
    """The valuation or the age of each row."""

    keys: Keys
    are_ages: bool
    age_unit: int | None = None
    stated_date: int | None = None


def means_all(label: Label | None) -> bool:
    """Whether the label says "total" or "all", and nothing else."""
    return _ALL.fullmatch(words(label)) is not None


def sums_periods(label: Label | None) -> bool:
    """Whether a label among origins or valuations is that of their total."""
    return isinstance(label, str) and (is_total(label) or is_all_origins(label) or means_all(label))


def period_keys(table: Table, column: int) -> Keys:
    keys = table.keys(column)
    return keys.renamed(period_labels(keys.labels))


def origin_column(table: Table, columns: Columns, notes: list[Note]) -> int:
    """Of an accident year and an accident quarter, it is the quarter."""
    found = columns.of(Role.ORIGIN)
    if not found:
        raise InputError("no column is headed origin. Head the accident or underwriting periods.")
    if len(found) == 1:
        return found[0]
    keys = {column: table.keys(column) for column in found}
    finest = max(found, key=lambda column: len(keys[column].labels))
    of_one_kind = len({names_underwriting(table.headings[column]) for column in found}) == 1
    gives_the_others = count_distinct(*keys.values()) == len(keys[finest].labels)
    if not (of_one_kind and gives_the_others and all(map(_are_dates, keys.values()))):
        raise InputError(
            f"the columns {named(table, found)} can each be the origin. Keep one, with labels "
            "such as 2024 or 2024Q1."
        )
    notes.append(info("column_left_out", f"The origins are those of {named(table, [finest])}."))
    return finest


def _are_dates(keys: Keys) -> bool:
    labels = keys.filled[:12]
    return sum(map(is_dated, labels)) >= sum(age_in(label) is not None for label in labels)


def when_column(table: Table, columns: Columns, origins: Keys, notes: list[Note]) -> When:
    """Of several, it is the one that tells most rows apart, and dates rather than ages."""
    found = columns.of(Role.VALUATION, Role.AGE)
    if not found:
        raise InputError(
            "no column is headed valuation or age. Add one, with dates such as 2024-03-31."
        )
    keys = {column: period_keys(table, column) for column in found}
    dated = [column for column in found if keys[column].filled and _are_dates(keys[column])]
    chosen, stated = found[0], None
    if len(found) > 1:
        for column in set(columns.of(Role.VALUATION)) - set(dated):
            if keys[column].filled:
                raise InputError(
                    f"the valuation is spread over the columns {named(table, found)}. Keep one, "
                    "with dates such as 2024-03-31."
                )

        def merit(column: int) -> tuple[int, int]:
            are_years = all(isinstance(label, int) for label in keys[column].filled)
            in_months = months_in(table.headings[column]) == 1
            precision = (1 if are_years else 3) if column in dated else 2 * in_months
            return count_distinct(origins, keys[column]), precision

        chosen = max(found, key=merit)
        for column in dated:
            first, *later = keys[column].filled
            date = valuation_of(first)
            if column != chosen and not later and isinstance(first, str) and isinstance(date, int):
                stated = date
        message = f"The valuations are those of {named(table, [chosen])}."
        notes.append(info("column_left_out", message))
    if chosen in dated:
        return When(keys[chosen], False, stated_date=stated)
    unit = months_in(table.headings[chosen]) or months_in(listed(keys[chosen].filled, 2))
    return When(keys[chosen], True, unit, stated)


def repeats_heading(label: Label | None) -> bool:
    """Whether a label among the origins is their heading again, as where two files were joined."""
    return role_of(label) in (Role.ORIGIN, Role.YEAR)


def event_keys(table: Table, column: int) -> Keys:
    """A "no" is a blank. In a column of yes and no, the event takes the column's name."""
    keys = table.keys(column)
    texts = [fold(str(label)) for label in keys.labels]
    names = [None if _NO_EVENT.fullmatch(t) else x for x, t in zip(keys.labels, texts, strict=True)]
    if all(name is None or _YES.fullmatch(fold(str(name))) for name in names):
        names = [None if name is None else table.headings[column] for name in names]
    return keys.renamed(names)


def spelt_alike(keys: Keys, notes: list[Note]) -> Keys:
    """Names that differ only by case, accents or spaces are one, with the first one's spelling."""
    first: dict[str, Label] = {}
    names = [x if x is None else first.setdefault(fold(str(x)), x) for x in keys.labels]
    pairs = [f"'{x}' as '{name}'" for x, name in zip(keys.labels, names, strict=True) if x != name]
    if not pairs:
        return keys
    notes.append(info("spellings_merged", f"Read {listed(pairs)}."))
    return keys.renamed(names)


def rows_text(numbers: np.ndarray) -> str:
    """As in "row 4" or "rows 4, 9"."""
    distinct = np.unique(numbers).tolist()
    return f"row{'s' * (len(distinct) > 1)} {listed(distinct)}"
