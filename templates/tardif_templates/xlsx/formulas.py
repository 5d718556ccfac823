"""The text of formulas: their tokens, and the cells that their references stand for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import formualizer as fz
from xlsxwriter.utility import xl_col_to_name

from tardif_templates.xlsx.areas import COLUMNS, ROWS, Area, Place, parse_area, parse_place
from tardif_templates.xlsx.tables import table_area
from tardif_templates.xlsx.workbook import Workbook
from tardif_templates.xlsx.worksheet import Worksheet

_RELATIVE = re.compile(r"(?<![$A-Za-z])[A-Za-z]+|(?<![$\d])\d+")
_PREFIX = re.compile(r"^(_XL[A-Z]+\.)+")


class Token(NamedTuple):
    text: str
    #: Such as "Operand", "Func", "Sep" or "OpInfix".
    kind: str
    #: Such as "Range", "Text", "Open" or "Close".
    part: str

    @property
    def function(self) -> str:
        """The name of the function that it opens, without the prefix that files give new ones."""
        return _PREFIX.sub("", self.text.upper())[:-1] if self.kind == "Func" else ""


def tokens_of(formula: str) -> list[Token]:
    """A formula that cannot be read is one token, of the kind "Unread"."""
    try:
        found = fz.tokenize(f"={formula}")
    except fz.TokenizerError:
        return [Token(formula, "Unread", "")]
    return [
        Token(token.value, str(token.token_type), str(token.subtype)) for token in found if token
    ]


def unshare(sheet: Worksheet) -> None:
    """Excel saves a formula that was filled down only once. Give each of its cells its own text."""
    shared = list(sheet.formulas(shared_only=True))
    firsts = {
        formula.element.get("si"): (formula.place, tokens_of(formula.element.text))
        for formula in shared
        if formula.element.text
    }
    for formula in shared:
        if first := firsts.get(formula.element.get("si")):
            (top, left), tokens = first
            down, across = formula.place[0] - top, formula.place[1] - left
            formula.element.text = "".join(_shifted(token, down, across) for token in tokens)
            for attribute in ("t", "si", "ref"):
                formula.element.attrib.pop(attribute, "")


def _shifted(token: Token, down: int, across: int) -> str:
    sheet, mark, cells = token.text.rpartition("!")
    if token.part != "Range" or parse_area(cells) is None:
        return token.text

    def moved(found: re.Match[str]) -> str:
        if found[0].isdigit():
            return str(int(found[0]) + down)
        return str(xl_col_to_name(parse_place(f"{found[0]}1")[1] + across))

    return sheet + mark + _RELATIVE.sub(moved, cells)


def definition_of(book: Workbook, sheet: str, reference: str) -> str | None:
    """What a name stands for, whether or not a sheet comes before it."""
    owner, _, name = reference.rpartition("!")
    return book.definition(name, owner.strip("'").replace("''", "'") or sheet)


def areas_read(
    book: Workbook, sheet: str, place: Place, formula: str, through: tuple[str, ...] = ()
) -> Iterator[Area]:
    """The cells that a formula may read, by address, by name or through a table."""
    tokens = tokens_of(formula)
    # These reach cells that their text does not name.
    roams = any(token.function == "OFFSET" or token.text == ":" for token in tokens)
    if any(token.function == "INDIRECT" or token.kind == "Unread" for token in tokens):
        yield from (Area.at(name, 0, 0, ROWS, COLUMNS) for name in book.sheets)
    for text in (token.text for token in tokens if token.part == "Range"):
        if area := parse_area(text, sheet) or table_area(book, sheet, place, text):
            for name in _sheets_of(book, area.sheet):
                own = Area(name, area.top, area.left, area.bottom, area.right)
                yield Area.at(name, 0, 0, ROWS, COLUMNS) if roams else own
        elif text not in through and (definition := definition_of(book, sheet, text)):
            for own in areas_read(book, sheet, place, definition, (*through, text)):
                yield Area.at(own.sheet, 0, 0, ROWS, COLUMNS) if roams else own


def _sheets_of(book: Workbook, written: str) -> list[str]:
    """One sheet as the workbook spells it, or all those of First:Last."""
    names = list(book.sheets)
    ends = [k for k, name in enumerate(names) if name.lower() in written.lower().split(":")]
    return names[ends[0] : ends[-1] + 1] if ends else []
