"""A table of judgement, from its headings and its rows. Ranges and DataFrames both come here."""

from collections.abc import Iterable, Mapping, Sequence

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.wording import COLUMNS, NumberReader, decision_of
from tardif.errors import InputError
from tardif.triangles.dates import parse_date
from tardif.triangles.labels import words

_HEADINGS: Mapping[str, str] = {
    **{column.replace("_", " "): column for column in COLUMNS},
    **dict.fromkeys(("branche", "line", "lob", "line of business"), "segment"),
    **dict.fromkeys(("decision", "element", "poste", "hypothese"), "item"),
    **dict.fromkeys(("survenance", "origine", "exercice", "accident year"), "origin"),
    **dict.fromkeys(("from age", "age (months)", "age (mois)"), "age"),
    **dict.fromkeys(("reason", "pourquoi", "motif", "raison", "justification"), "why"),
    **dict.fromkeys(("author", "par", "auteur"), "by"),
    **dict.fromkeys(("jusqu'a l'age", "age fin", "age final"), "to_age"),
    **dict.fromkeys(("year", "annee"), "date"),
    "base": "basis",
    "valeur": "value",
    "vue": "view",
    "depuis": "since",
    "confirme": "confirmed",
}
#: A column with such a heading changes no figure.
_REMARKS = ("comment", "comments", "commentaire", "note", "notes", "remark", "remarque", "ref")


def column_named(heading: object) -> str | None:
    return _HEADINGS.get(words(heading).replace("’", "'"))


def are_its_headings(cells: Iterable[object]) -> bool:
    return "item" in map(column_named, cells)


def decisions_of(
    headings: Sequence[object],
    rows: Iterable[tuple[int, Sequence[object]]],
    name: str,
    read: NumberReader,
) -> list[Decision]:
    """Each row comes with its number, and has None for a blank. `name` is the table's."""
    columns = [column_named(heading) for heading in headings]
    if "item" not in columns:
        raise InputError(f"{name}: it needs the headings {', '.join(COLUMNS[:7])}. Include them.")
    for known in filter(None, columns):
        if columns.count(known) > 1:
            raise InputError(f"{name}: two columns stand for {known}. Keep one.")
    is_french = any(words(heading) in ("valeur", "branche", "motif") for heading in headings)
    decisions = []
    for number, cells in rows:
        row = {}
        for heading, column, cell in zip(headings, columns, cells, strict=True):
            if cell is not None and column is not None:
                row[column] = cell
            elif cell is not None and words(heading) not in _REMARKS:
                which = "with no heading" if heading is None else f"'{heading}'"
                raise InputError(
                    f"{name}: row {number} has something in a column {which}, which is not known. "
                    f"The columns are {', '.join(COLUMNS)} and comment."
                )
        if is_french and (day := parse_date(str(row.get("date", "")), day_first=True)):
            row["date"] = day.isoformat()
        if row:
            decisions.append(decision_of(row, f"row {number} of {name}", read))
    return decisions
