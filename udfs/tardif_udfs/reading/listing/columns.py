"""Which column of a listing is which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tardif.errors import InputError, listed
from tardif.text import fold
from tardif.triangles.labels import words
from tardif_udfs.core.names import match_name
from tardif_udfs.parsing import vocabulary as terms
from tardif_udfs.parsing.headings import EXACT, Match, readings, spelling_of
from tardif_udfs.parsing.vocabulary import CLAIM_WORDS, SUM_WORDS, Term

DATES = {
    "accident": terms.ACCIDENT_DATE,
    "report": terms.REPORT_DATE,
    "close": terms.CLOSE_DATE,
    "payment": terms.PAYMENT_DATE,
    "snapshot": Term(),  # it counts only where claims repeat, which `running.py` looks for
}
AMOUNTS = {
    "paid": terms.LISTED_PAID,
    "fees": terms.FEES,
    "wreck_costs": terms.WRECK_COSTS,
    "recoveries_received": terms.RECOVERIES,
    "recoveries_waived": terms.RECOVERIES_WAIVED,
    "recoveries_expected": terms.RECOVERIES_EXPECTED,
    "case_reserve": terms.CASE_RESERVE,
}
FLAGS = {
    "closed": terms.CLOSED_FLAG,
    "open": terms.OPEN_FLAG,
    "status": terms.STATUS,
    "nil": terms.NIL_FLAG,
    "bodily": terms.BODILY_FLAG,
}
TEXTS = {"claim": terms.CLAIM_NUMBER, "segment": terms.SEGMENT}
FIELDS = (*TEXTS, *DATES, *FLAGS, *AMOUNTS, "type", "currency")
_REQUIRED = {"accident": "accident date", "paid": "amount paid"}
_DATE_WORDS = ("date", "dt")
#: The readings of a heading that leave none of its words out.
_WHOLE_READINGS = (0, 1)


class Mapped(NamedTuple):
    """One item of the option `columns`. An empty heading says that no column is that field."""

    field: str
    heading: str


def mapping(option: Sequence[str] | None, fields: Sequence[str] = FIELDS) -> list[Mapped]:
    mapped = []
    for item in option or ():
        field, colon, heading = item.partition(":")
        if not colon:
            raise InputError(f"columns takes field:heading, as in paid:Net amount, not '{item}'.")
        mapped.append(Mapped(match_name(field, fields, "in columns, the field"), heading.strip()))
    return mapped


def field_of(heading: str) -> str | None:
    """The field that a heading plainly names, if any."""
    guess = _guess(heading)
    return guess[1] if guess and _is_plain(guess[0]) else None


@dataclass(frozen=True)
class KnownHeadings:
    """The usual headings, and those that the user has named."""

    mapped: Sequence[Mapped]

    def stand_in(self, row: Sequence[str]) -> bool:
        named = {fold(item.heading) for item in self.mapped if item.heading}
        if sum(fold(cell) in named or field_of(cell) is not None for cell in row) > 1:
            return True
        guessed = {guess[1] for guess in map(_guess, row) if guess}
        guessed.update(found[1] for found in map(_period_field, row) if found)
        if any(fold(cell) in named for cell in row):
            guessed.update(item.field for item in self.mapped)
        return guessed >= _REQUIRED.keys()

    def amount_columns(self, row: Sequence[str]) -> list[int]:
        fields = assign(row, self.mapped)
        return [column for field in AMOUNTS for column in fields.get(field, ())]


def column_named(headings: Sequence[str], name: str) -> int:
    places = [k for k, heading in enumerate(headings) if fold(heading) == fold(name)]
    if len(places) != 1:
        raise InputError(
            f"{len(places) or 'no'} columns are headed '{name}'. Its headings: "
            f"{listed(headings, 20)}."
        )
    return places[0]


def assign(headings: Sequence[str], mapped: Sequence[Mapped]) -> dict[str, list[int]]:
    """Each field's columns. Several make one segment, or add up to one amount.

    A field that the user sets aside has none.
    """
    given: dict[str, list[int]] = {}
    for field, heading in mapped:
        columns = given.setdefault(field, [])
        if heading:
            columns.append(column_named(headings, heading))
        if len(columns) > 1 and field != "segment" and field not in AMOUNTS:
            raise InputError(f"columns gives {field} twice. Keep one.")

    fields = _recognised(headings, given) | given
    fields |= _by_period(headings, fields)
    for field, what in _REQUIRED.items():
        if not fields.get(field):
            raise InputError(
                f"no heading names the {what}. Name its column with columns={field}:HEADING. Its "
                f"headings: {listed(headings, 20)}."
            )
    if "paid" not in given:
        _refuse_vague_paid(headings, fields)
    return fields


def is_running(heading: str) -> bool:
    """Whether the heading is that of a total to date."""
    return re.search(terms.RUNNING, heading_words(heading)) is not None or is_year_to_date(heading)


def is_year_to_date(heading: str) -> bool:
    return re.search(terms.YEAR_TO_DATE, heading_words(heading)) is not None


def heading_words(heading: str) -> str:
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])|-", " ", heading))


def period_named(heading: str) -> int | None:
    """The months of the period that heads a column of dates, as in "Accident year"."""
    said = readings(heading)[0].split()
    if set(said) & {*_DATE_WORDS, "end", "fin"}:
        return None
    return next((terms.PERIOD_WORDS[word] for word in said if word in terms.PERIOD_WORDS), None)


def _period_field(heading: str) -> tuple[int, str] | None:
    """The months and the field of a heading such as "Année de règlement"."""
    said = [word for word in readings(heading)[0].split() if word not in CLAIM_WORDS]
    if said == ["ay"]:
        return 12, "accident"
    rest = [word for word in said if word not in terms.PERIOD_WORDS]
    months = period_named(heading)
    if not (months and rest):
        return None
    found = _first_of(DATES, rest) or _first_of({"payment": terms.CALENDAR}, rest)
    return (months, found[1]) if found else None


def _by_period(headings: Sequence[str], fields: Mapping[str, list[int]]) -> dict[str, list[int]]:
    """The years, or else the quarters or months, that stand for the dates which are lacking.

    Beside whole dates of accident they are spare columns, unless the rows can only be payments.
    """
    wanted = {"accident", "report", "close"} if "accident" not in fields else set()
    if not any(fields.get(field) for field in ("close", "case_reserve", *FLAGS)):
        wanted.add("payment")
    candidates: dict[str, dict[int, list[int]]] = {}
    for column in _spare(headings, fields):
        found = _period_field(headings[column])
        if found and found[1] in wanted - fields.keys():
            candidates.setdefault(found[1], {}).setdefault(found[0], []).append(column)
    best = {field: by_months[max(by_months)] for field, by_months in candidates.items()}
    _refuse_ties(headings, best)
    return best


def _spare(headings: Sequence[str], fields: Mapping[str, list[int]]) -> list[int]:
    taken = {column for columns in fields.values() for column in columns}
    return [column for column in range(len(headings)) if column not in taken]


def _says_paid(heading: str) -> bool:
    return any(spelling_of(word, terms.PAID_WORD) == 0 for word in readings(heading)[0].split())


def _is_bare_total(heading: str) -> bool:
    return not _says_paid(heading) and bool({"total", "cumul"} & {*readings(heading)[0].split()})


def _is_other_paid(heading: str) -> bool:
    """Whether it heads an amount paid in words that the listing does not take by itself."""
    said = set(readings(heading)[0].split()) - CLAIM_WORDS - SUM_WORDS - terms.RUNNING_WORDS
    rest = {word for word in said if not _says_paid(word)}
    is_date = "date" in rest and not is_running(heading)
    return rest != said and rest <= terms.PAID_QUALIFIERS and not is_date


def _refuse_vague_paid(headings: Sequence[str], fields: Mapping[str, list[int]]) -> None:
    """A "Total" or an "Amount" is the amount paid only where nothing suggests otherwise."""
    heading = headings[fields["paid"][0]]
    if _says_paid(heading):
        return
    for other in (headings[column] for column in _spare(headings, fields)):
        is_its_sum = is_running(other) and fields.get("payment") and not _is_bare_total(heading)
        if _is_other_paid(other) and not is_its_sum:
            offers = [other] if _is_bare_total(heading) else [other, heading]
            raise InputError(
                f"'{heading}' may not be the amount paid, since there is also '{other}'. "
                f"Choose with {_offered('paid', offers)}."
            )
    parts = [headings[k] for field in ("case_reserve", "fees") for k in fields.get(field, ())]
    if parts and _is_bare_total(heading):
        raise InputError(
            f"'{heading}' may include '{parts[0]}', so it is not taken as the amount paid. Add a "
            "column of the amounts paid; if that one holds nothing else, head it Paid."
        )


def _offered(field: str, headings: Sequence[str]) -> str:
    return " or ".join(f"columns={field}:{heading}" for heading in headings)


def _refuse_ties(headings: Sequence[str], best: Mapping[str, list[int]]) -> None:
    for field, columns in best.items():
        if len(columns) > 1:
            names = [headings[column] for column in columns]
            offers = [name for name in names if not _is_bare_total(name)] or names
            raise InputError(
                f"{listed(map(repr, names))} can each be the {field} column. Choose with "
                f"{_offered(field, offers)}."
            )


def _recognised(headings: Sequence[str], given: Mapping[str, list[int]]) -> dict[str, list[int]]:
    """The column of each field that the user has not named.

    Listings have many spare columns, so a loose match, such as "Reserve (prior year)", counts
    only for a field that is required.
    """
    taken = {column for columns in given.values() for column in columns}
    candidates: dict[str, dict[Match, list[int]]] = {}
    for column, heading in enumerate(headings):
        guess = None if column in taken else _guess(heading)
        if guess is None:
            continue
        found, field = guess
        if field not in given and (_is_plain(found) or field in _REQUIRED):
            candidates.setdefault(field, {}).setdefault(found, []).append(column)

    best = {field: by_match[min(by_match)] for field, by_match in candidates.items()}
    _refuse_ties(headings, best)
    return best


def _is_plain(found: Match) -> bool:
    return found.spelling == EXACT.spelling and found.reading in _WHOLE_READINGS


def _guess(heading: str) -> tuple[Match, str] | None:
    """The field that the heading matches best, and how well."""
    to_date = re.search(r"\bto\b|[a-z]To[A-Z]", f"{words(heading)} {heading}") is not None
    guesses = []
    for reading, text in enumerate(readings(heading)):
        if text and (found := _field(text.split(), to_date)):
            spelling, field = found
            guesses.append((Match(spelling, reading), field))
    return min(guesses, default=None)


def _field(said: list[str], to_date: bool) -> tuple[int, str] | None:
    """A field and the rank of its spelling. `to_date` tells "paid to date" from "paid date"."""
    own = [word for word in said if word not in CLAIM_WORDS]
    if not own:
        return None if said == ["sinistres"] else (0, "claim")
    rest = [word for word in own if word not in _DATE_WORDS]
    is_date = len(rest) < len(own) or spelling_of(" ".join(own), terms.BARE_DATE) is not None
    if is_date and not (to_date and own == ["paid", "date"]):
        return _first_of(DATES, rest)
    amount = [word for word in rest if word not in SUM_WORDS]
    found = _first_of(TEXTS | FLAGS, rest) or _first_of(AMOUNTS, amount)
    plain = [word for word in amount if word not in terms.RUNNING_WORDS]
    if not found and plain and _first_of({"paid": terms.PAID_WORD}, plain):
        return len(terms.LISTED_PAID.spellings) + 1, "paid"  # any other heading is preferred
    if found and "sinistres" in said:  # "Sinistres clos" and "Nombre de sinistres" are counts
        return (found[0] + 1, found[1]) if found[1] in AMOUNTS else None
    return found


def _first_of(fields: Mapping[str, Term], said: list[str]) -> tuple[int, str] | None:
    for field, term in fields.items():
        spelling = spelling_of(" ".join(said), term)
        if spelling is not None:
            return spelling, field
    return None
