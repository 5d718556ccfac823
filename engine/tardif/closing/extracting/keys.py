"""The keys of a table's rows: which columns hold them, and which rows are totals."""

import re
from typing import NamedTuple

import numpy as np

from tardif.closing.extracting.columns import Columns, named
from tardif.closing.extracting.table import Keys, Table, combined, count_distinct
from tardif.closing.extracting.valuations import age_in, is_dated, period_labels, valuation_of
from tardif.closing.extracting.words import Role, months_in, role_of
from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Ints
from tardif.text import fold
from tardif.triangles.labels import is_all_origins, is_prior, is_total, names_underwriting, words

_ALL = re.compile(
    r"(?:grand |sub ?-?|sous[ -]?)?(?:totals?|totaux)(?: general| global)?|ensemble|sum|somme|all"
    r"|tou(?:te)?s|(?:total )?(?:all|tou(?:te)?s(?: les)?) (?:segments|lines|classes|branches)"
)
_NO_EVENT = re.compile(
    r"0|no?|non|false|faux|none|aucun|n/?a|null|[-–—]|attritional|attritionnels?|\((?:blank|vide)\)"
)
_YES = re.compile(r"1|y|yes|o|oui|true|vrai|x")
_NUMBERS_EVENTS = re.compile(r"even|\bid\b|code")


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
    return not is_prior(label) and (is_total(label) or is_all_origins(label) or means_all(label))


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
        merits = {
            c: (count_distinct(origins, keys[c]), _precision(keys[c], c in dated)) for c in found
        }
        chosen = max(found, key=merits.__getitem__)
        rivals = [c for c in dated if merits[c] == merits[chosen]]
        is_split = any(keys[c].filled and c not in dated for c in columns.of(Role.VALUATION))
        if is_split or any(_dates_differ(keys[chosen], keys[c]) for c in rivals):
            raise InputError(
                f"the columns {named(table, found)} can each be the valuation, or a part of it. "
                "Keep one, with dates such as 2024-03-31."
            )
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


def _precision(keys: Keys, are_dates: bool) -> int:
    """Dates say more than ages in months, which say more than years, which say more than lags."""
    if are_dates:
        return 1 if all(isinstance(label, int) for label in keys.filled) else 3
    ages = {age_in(label) for label in keys.filled}
    return 0 if {1, 2} <= ages or 0 in ages else 2


def _dates_differ(one: Keys, other: Keys) -> bool:
    rows = np.unique(combined([one, other]), return_index=True)[1].tolist()
    pairs = [(one.at(row), other.at(row)) for row in rows]
    return any(a and b and a != b and valuation_of(a) != valuation_of(b) for a, b in pairs)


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
    elif table.holds_numbers(column) and not _NUMBERS_EVENTS.search(words(table.headings[column])):
        raise InputError(
            f"the column {named(table, [column])} holds numbers. Give large claims and events rows "
            "of their own, with a name in that column, or head it event id."
        )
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


def nearly_alike(segments: Keys) -> list[Note]:
    """Names that differ only by punctuation stay apart, but one may be a slip."""
    first: dict[str, Label] = {}
    for name in segments.filled:
        other = first.setdefault(re.sub(r"[\s._'’-]|[,;:]$", "", fold(str(name))), name)
        if other != name and not re.search(r"\d", str(name)):
            message = f"'{other}' and '{name}' are read as two segments. Spell one segment alike."
            return [warning("segments_nearly_alike", message)]
    return []


def rows_text(numbers: Ints) -> str:
    """As in "row 4" or "rows 4, 9"."""
    distinct = np.unique(numbers).tolist()
    return f"row{'s' * (len(distinct) > 1)} {listed(distinct)}"
