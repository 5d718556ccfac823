"""Refusing the formulas that formualizer would get wrong without saying so.

It does not apply a function of one value to each cell of a range, as in SUM(--ISNUMBER(A1:A9)),
and it gives #NAME? for what it does not know, which IFERROR would turn into a plausible number.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import formualizer as fz

from tardif.errors import InputError
from tardif_templates.xlsx.areas import Area, parse_area
from tardif_templates.xlsx.workbook import Workbook
from tardif_udfs.catalogue import FUNCTIONS, is_function

Node = Mapping[str, Any]

#: They take ranges and give one value.
_REDUCING = frozenset(
    """AND AVEDEV AVERAGE AVERAGEA AVERAGEIF AVERAGEIFS COLUMNS CONCAT CORREL COUNT COUNTA
    COUNTBLANK COUNTIF COUNTIFS COVAR COVARIANCE.P COVARIANCE.S DEVSQ FORECAST FORECAST.LINEAR
    GEOMEAN HARMEAN HLOOKUP INDEX INTERCEPT IRR KURT LARGE LOOKUP MATCH MAX MAXA MAXIFS
    MEDIAN MIN MINA MINIFS MODE NPV OFFSET OR PEARSON PERCENTILE PERCENTILE.EXC PERCENTILE.INC
    PRODUCT QUARTILE QUARTILE.EXC QUARTILE.INC RANK RANK.AVG RANK.EQ ROWS RSQ SKEW SLOPE SMALL
    STDEV STDEV.P STDEV.S STDEVP SUBTOTAL SUM SUMIF SUMIFS SUMPRODUCT SUMSQ SUMX2MY2 SUMX2PY2
    SUMXMY2 TEXTJOIN VAR VAR.P VAR.S VARP VLOOKUP XIRR XLOOKUP XMATCH XNPV""".split()
)
#: They take ranges and give a table.
_SPREADING = frozenset(
    """CHOOSECOLS CHOOSEROWS DROP FILTER HSTACK IF IFERROR LINEST SORT TAKE
    TRANSPOSE TREND UNIQUE VSTACK""".split()
)
#: The arguments of those functions that are nonetheless single values.
_SINGLE = {
    **dict.fromkeys(("COUNTIF", "SUMIF", "AVERAGEIF", "LARGE", "SMALL"), slice(1, 2)),
    **{f + e: slice(1, 2) for f in ("PERCENTILE", "QUARTILE") for e in ("", ".INC", ".EXC")},
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), slice(2, None, 2)),
    **dict.fromkeys(("MATCH", "XMATCH", "LOOKUP", "XLOOKUP", "NPV", "XNPV"), slice(1)),
    **dict.fromkeys(("RANK", "RANK.EQ", "RANK.AVG", "FORECAST", "FORECAST.LINEAR"), slice(1)),
    **dict.fromkeys(("VLOOKUP", "HLOOKUP"), slice(0, None, 2)),
    **dict.fromkeys(("INDEX", "OFFSET"), slice(1, None)),
    "COUNTIFS": slice(1, None, 2),
}
#: What a part of a formula stands for: one value, a Tardif function's table, or a range.
_VALUE, _TABLE, _RANGE = range(3)
_CONDITIONAL = re.compile(r"(?:SUM|AVERAGE)IFS?", re.IGNORECASE)
MEND = "Rewrite that formula, or recalculate the workbook in a spreadsheet program."


def screen(book: Workbook, sheet: str, formula: str, is_array: bool) -> None:
    try:
        tree = fz.parse(f"={formula}").to_dict()
    except (fz.ParserError, fz.TokenizerError):
        raise InputError(f"its formula cannot be read. {MEND}") from None
    if _extent(book, sheet, tree) == _RANGE and not is_array:
        raise InputError(f"it takes one cell of a range by implicit intersection. {MEND}")


def conditional_sums(book: Workbook, sheet: str, formula: str) -> Iterator[Area]:
    """The ranges that SUMIF and its kin add up: formualizer skips their errors, Excel does not."""
    pending = [fz.parse(f"={formula}").to_dict()] if _CONDITIONAL.search(formula) else []
    while pending:
        node = pending.pop()
        pending += _children(node)
        if (name := node.get("name", "").upper()) and _CONDITIONAL.fullmatch(name) and node["args"]:
            last = not name.endswith("S") and len(node["args"]) > 2
            reference = node["args"][2 if last else 0].get("reference", "")
            if area := parse_area(book.definition(reference, sheet) or reference, sheet):
                yield area


def _extent(book: Workbook, sheet: str, node: Node) -> int:
    if node["node_type"] == "Array" or node.get("operator") == ":":
        return _RANGE
    if node["node_type"] == "Reference":
        return _RANGE if _is_range(book, sheet, node["reference"]) else _VALUE
    if node["node_type"] == "Literal":
        return _VALUE
    extents = [_extent(book, sheet, child) for child in _children(node)]
    widest = max(extents, default=_VALUE)
    if node["node_type"] != "Function":
        return widest
    name = re.sub(r"^(_XL[A-Z]+\.)+", "", node["name"].upper())
    if is_function(name):
        ours = FUNCTIONS[name]
        return _TABLE if ours.tables or (widest and not ours.gives_one_value) else _VALUE
    if not _is_known(name):
        raise InputError(f"the function {name} is not known here. Check its spelling. {MEND}")
    takes_ranges = name in _REDUCING or name in _SPREADING
    if any(extents[_SINGLE.get(name, slice(0))] if takes_ranges else extents):
        raise InputError(
            f"{name} is applied to each cell of a range, which is not supported. {MEND}"
        )
    if name == "ANCHORARRAY" or (name == "OFFSET" and len(extents) > 3):
        return _RANGE
    whole_line = name == "INDEX" and any(
        index["node_type"] == "Omitted" or index.get("value") == 0 for index in node["args"][1:]
    )
    return widest if name in _SPREADING or name == "OFFSET" or whole_line else _VALUE


def _children(node: Node) -> Iterator[Node]:
    yield from node.get("args", ())
    yield from (node[key] for key in ("left", "right", "operand") if key in node)


def _is_range(book: Workbook, sheet: str, reference: str) -> bool:
    if area := parse_area(reference):
        if ":" in area.sheet and "[" not in area.sheet:
            raise InputError(f"{reference} spans several sheets, which is not supported. {MEND}")
        return not area.is_cell
    owner, _, name = reference.rpartition("!")
    definition = book.definition(name, owner.strip("'") or sheet)
    if "[" in name:
        raise InputError(f"{reference} is no part of a table of this workbook. {MEND}")
    if definition is None:
        return "[" in owner
    if area := parse_area(definition):
        return not area.is_cell
    if re.search(r"[({,:]", re.sub(r"'[^']*'|\"[^\"]*\"", "", definition)):
        raise InputError(f"the name {name} stands for a formula, which is not supported. {MEND}")
    return False


@cache
def _is_known(name: str) -> bool:
    """An unknown function gives #NAME?; a known one objects to its arguments in another way."""
    probe = fz.Workbook()
    probe.add_sheet("S")
    probe.set_formula("S", 1, 1, f"={name}(1)")
    try:
        result = probe.evaluate_cell("S", 1, 1)
    except fz.ExcelEvaluationError as error:
        return "#NAME" not in str(error)
    return not (isinstance(result, dict) and result.get("kind") in ("Name", "NImpl"))
