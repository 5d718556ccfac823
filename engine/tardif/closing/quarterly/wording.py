"""From a row of judgement as it is written to its `Decision`."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches

from tardif.closing.extract import last_day
from tardif.closing.quarterly.decision import Decision, Value, Weights
from tardif.closing.quarterly.items import BASES, ITEMS, SIDE_BASES, SYNONYMS, VIEWS, Item
from tardif.errors import InputError, listed
from tardif.notes import Label
from tardif.reserving.methods import METHODS
from tardif.text import fold, squeezed
from tardif.triangles.dates import is_month_end, parse_date
from tardif.triangles.labels import as_label
from tardif.triangles.periods import read_periods

COLUMNS = (
    *("segment", "basis", "item", "origin", "age", "value", "why"),
    *("view", "to_age", "date", "by", "since", "confirmed"),
)
#: The ultimate is the loss ratio times the premium; or it is the amount incurred.
EXPECTED, AT_CASE = "expected_loss_ratio", "case"
CLAIM_METHODS = (*METHODS, EXPECTED, AT_CASE)
#: Of recoveries and expenses: their ratio to paid claims, or their own triangle.
SIDE_METHODS = ("ratio_additive", "ratio_factors", "chain_ladder")

_OTHER_WORDS = {
    **SYNONYMS,
    **dict.fromkeys(("elr", "lr"), EXPECTED),
    "cl": "chain_ladder",
    "bornhuetter_ferguson": "bf",
    **dict.fromkeys(("paye", "payes", "reglements", "paiements"), "paid"),
    **dict.fromkeys(("charge", "charges"), "incurred"),
    **dict.fromkeys(("salvage", "recours"), "recoveries"),
    **dict.fromkeys(("frais", "alae"), "expenses"),
    **dict.fromkeys(("cede", "cedes"), "ceded"),
    "brut": "gross",
    **dict.fromkeys(("true", "oui", "vrai", "y", "o", "x", "1"), "yes"),
    **dict.fromkeys(("false", "non", "faux", "n", "0"), "no"),
}
#: A comma separates too, but only ahead of a method: it is also the French decimal mark.
_NEXT_METHOD = re.compile(r"[;|\n]|,(?=\s*[^\W\d])")

#: It gives the number that a text spells, if any.
NumberReader = Callable[[str], float | None]


def plain_number(text: str) -> float | None:
    """As Python writes a number, or with a % sign."""
    try:
        number = float(text.strip().removesuffix("%"))
    except ValueError:
        return None
    return number / 100 if "%" in text else number


def decision_of(row: Mapping[str, object], source: str, read: NumberReader) -> Decision:
    """`row` is by column, with None for a blank. A refusal starts with `source`."""
    try:
        return _decision(row, source, read)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _decision(row: Mapping[str, object], source: str, read: NumberReader) -> Decision:
    if row.get("item") is None:
        raise InputError("it has no item. Name what it decides, or empty the row.")
    name = _item_meant(row)
    item, cells = ITEMS[name], dict(row)
    if item.takes("date") and cells.get("date") is None and name != "comment":
        moved = "value" if item.kind == "none" and cells.get("value") is not None else "origin"
        cells["date"] = cells.pop(moved, None)
    if name == "comment" and cells.get("why") is None:
        cells["why"] = cells.get("value")
    _check_keys(name, item, cells)

    basis = _word_or_none(cells.get("basis"), (*BASES, *SIDE_BASES), "the basis")
    if name == "ratio" and basis not in SIDE_BASES:
        raise InputError("ratio goes with the basis recoveries or expenses. Use loss_ratio.")
    age, to_age = (_months(cells.get(key), key, read) for key in ("age", "to_age"))
    if age is not None and to_age is not None and to_age < age:
        raise InputError(f"to_age {to_age} is below age {age}. Swap them.")
    answer = _word_or_none(cells.get("confirmed"), ("yes", "no"), "confirmed")
    return Decision(
        name,
        _value(name, item, cells.get("value"), basis, read),
        segment=_label(cells.get("segment")),
        basis=basis,
        view=_word_or_none(cells.get("view"), VIEWS, "the view"),
        origin=_label(cells.get("origin")),
        age=age,
        to_age=to_age,
        date=_day_or_period(cells.get("date")),
        why=str(_label(cells.get("why")) or ""),
        by=str(_label(cells.get("by")) or ""),
        since=None if cells.get("since") is None else closing_day(cells["since"]),
        confirmed=answer != "no",
        source=source,
    )


def _item_meant(row: Mapping[str, object]) -> str:
    """An exclusion with a date is that of a diagonal, and a tail may name its curve."""
    name = word_among(row["item"], ITEMS, "the item")
    if name == "exclude" and row.get("date") is not None:
        return "exclude_diagonal"
    if name == "tail" and isinstance(row.get("value"), str):
        return "tail_curve" if _word(row["value"], ITEMS["tail_curve"].choices) else name
    return name


def _check_keys(name: str, item: Item, cells: Mapping[str, object]) -> None:
    for column in ("basis", "view", "origin", "age", "to_age", "date"):
        key = "range" if column == "to_age" else column
        is_given = cells.get(column) is not None
        says_the_default = column == "view" and fold(str(cells.get(column))) in ("gross", "brut")
        if is_given and not item.takes(key) and not says_the_default:
            raise InputError(f"{name} takes no {column}. Empty that cell.")
        if not is_given and key in item.needs.split():
            raise InputError(f"{name} needs its {column}. Enter it.")


def _value(name: str, item: Item, cell: object, basis: str | None, read: NumberReader) -> Value:
    if item.kind == "none":
        says_yes = cell is None or name == "comment" or _word(cell, ("yes",)) == "yes"
        if not says_yes:
            raise InputError(f"{name} takes no value. Empty that cell, or remove the row.")
        return None
    if cell is None:
        raise InputError(f"{name} needs a value. {item.help}")
    if item.kind == "text":
        return str(as_label(cell))
    if item.kind == "flag":
        return word_among(cell, ("yes", "no"), f"for {name}, the value") == "yes"
    if item.kind == "weights":
        return _weights(str(cell), SIDE_METHODS if basis in SIDE_BASES else CLAIM_METHODS, read)
    if item.kind == "choice" or (item.choices and _number(cell, read) is None):
        return word_among(cell, item.choices, f"for {name}, the value")
    if item.is_money and isinstance(cell, str):
        _require_plain_amount(name, cell, read)
    number = _number(cell, read)
    if number is None or (item.kind == "whole" and not number.is_integer()):
        kind = "a whole number" if item.kind == "whole" else "a number"
        raise InputError(f"{name} takes {kind}, not '{cell}'.")
    if not item.low <= number <= item.high:
        upper = f" to {item.high:g}" if item.high < math.inf else ""
        may_be_percent = item.kind == "number" and item.low <= number / 100 <= item.high
        mend = f" For {number:g}%, write {number / 100:g}." if may_be_percent else ""
        raise InputError(f"{name} takes a number from {item.low:g}{upper}, not {number:g}.{mend}")
    return number


def _require_plain_amount(name: str, text: str, read: NumberReader) -> None:
    if "%" in text:
        raise InputError(f"{name} takes an amount, not a share such as '{text}'.")
    if read("1,000") == read("1.000") and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", text.strip()):
        raise InputError(f"'{text}' can be read two ways. Enter a number, or give decimal=.")


def _weights(text: str, methods: tuple[str, ...], read: NumberReader) -> Weights:
    """A method with no weight takes 1."""
    weights: dict[str, float] = {}
    for part in filter(str.strip, _NEXT_METHOD.split(text)):
        written, equals, share = part.partition("=")
        method = word_among(written.strip(), methods, "the method")
        weight = _number(share.strip(), read) if equals else 1.0
        if weight is None or weight < 0:
            raise InputError(f"the weight of {method} is a number from 0, not '{share.strip()}'.")
        if method in weights:
            raise InputError(f"{method} has two weights. Keep one.")
        weights[method] = weight
    return tuple(weights.items())


def _number(cell: object, read: NumberReader) -> float | None:
    if isinstance(cell, bool):
        return None
    number = float(cell) if isinstance(cell, (int, float)) else read(str(cell))
    return number if number is not None and math.isfinite(number) else None


def _months(cell: object, key: str, read: NumberReader) -> int | None:
    if cell is None:
        return None
    number = _number(cell, read)
    if number is None or number < 0 or not number.is_integer():
        raise InputError(f"{key} is a whole number of months, such as 24, not '{cell}'.")
    return int(number)


def _label(cell: object) -> Label | None:
    return None if cell is None else as_label(cell)


def _day_or_period(cell: object) -> dt.date | Label | None:
    if cell is None:
        return None
    label = as_label(cell)
    days = {parse_date(str(label), day_first) for day_first in (True, False)} - {None}
    if len(days) > 1:
        raise InputError(f"the date '{label}' can be read two ways. Write it as 2025-12-31.")
    if not days and not read_periods([label]):
        raise InputError(f"'{label}' is no date. Write 2025-12-31, 2025Q4 or 2025.")
    return days.pop() if days else label


def closing_day(cell: object) -> dt.date:
    """A day, or the last day of a period such as 2025Q1."""
    found = _day_or_period(cell)
    if isinstance(found, dt.date):
        return found
    periods = read_periods([found]) if found is not None else None
    if not periods:
        raise InputError("a date is missing. Write it as 2025-12-31.")
    return last_day(periods[0].end)


def month_end(cell: object) -> dt.date:
    """A closing's date."""
    day = closing_day(cell.isoformat()[:10] if isinstance(cell, dt.date) else cell)
    if not is_month_end(day):
        raise InputError(f"valuation is the last day of a month, which {day} is not.")
    return day


def _word_or_none(cell: object, valid: Iterable[str], what: str) -> str | None:
    return None if cell is None else word_among(cell, valid, what)


def word_among(cell: object, valid: Iterable[str], what: str) -> str:
    """The valid word that a cell spells, whatever its case, accents, spaces and hyphens."""
    words = list(valid)
    found = _word(cell, words)
    if found is None:
        nearest = get_close_matches(fold(str(cell))[:40], words, n=1, cutoff=0)[0]
        few = f" Valid: {listed(words, 10)}." if len(words) <= 10 else ""
        raise InputError(f"{what} '{as_label(cell)}' is not known. The nearest is {nearest}.{few}")
    return found


def _word(cell: object, valid: Iterable[str]) -> str | None:
    words = list(valid)
    if cell in words:
        return str(cell)
    by_spelling = {squeezed(other): w for other, w in _OTHER_WORDS.items() if w in words}
    by_spelling |= {squeezed(word): word for word in words}
    return by_spelling.get(squeezed(str(cell if isinstance(cell, bool) else as_label(cell))))
