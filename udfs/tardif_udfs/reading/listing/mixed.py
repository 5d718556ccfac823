"""Rows that do not add up with the others: those in another currency, and void payments."""

import copy
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tardif.errors import InputError, listed
from tardif.notes import Note, warning
from tardif_udfs.parsing import ledger_words
from tardif_udfs.parsing import vocabulary as terms
from tardif_udfs.parsing.headings import means
from tardif_udfs.reading.listing.columns import AMOUNTS, heading_words
from tardif_udfs.reading.listing.source import Source

_COUNTED = "is_payment AND NOT is_spare"
_ASIDE = "currency: to the option columns, as in columns=currency:"


class Currencies:
    """What a listing's columns of currencies show. `fields` are as the headings assign them."""

    def __init__(self, source: Source, fields: Mapping[str, list[int]]) -> None:
        self._source = source
        headings = source.headings
        own = [k for k, heading in enumerate(headings) if means(heading, ledger_words.CURRENCY)]
        first = [k for k, name in enumerate(headings) if means(name, ledger_words.FIRST_CURRENCY)]
        self.columns = fields.get("currency", own or first)
        is_converted = all(
            re.search(ledger_words.CONVERTED, heading_words(headings[k])) for k in fields["paid"]
        )
        self._refuses = not is_converted and bool(own or fields.get("currency"))
        #: The warnings, and those that hold only where the segments are taken together.
        self.notes: list[Note] = []
        self.across_segments: list[Note] = []
        #: In SQL: whether a row of a large file holds a currency that its sample did not.
        self.is_unseen = ""
        #: Set if a segment mixes currencies. It only stops a call that uses those rows.
        self.refusal = ""

    def among(self, rows: str, run: Callable[[str], Any]) -> "Currencies":
        """What the rows in use show. It refuses a segment that mixes currencies in them."""
        narrowed = copy.copy(self)
        narrowed.check(rows, whole=True, run=run)
        if narrowed.refusal:
            raise InputError(f"listing: {narrowed.refusal}")
        return narrowed

    def check(self, typed: str, whole: bool, run: Callable[[str], Any] | None = None) -> None:
        """`typed` holds rows once read: all of them, or a sample."""
        notes, across, unseen, refusal = [], [], [], ""
        for column in self.columns:
            heading = self._source.headings[column]
            found = (run or self._source.run)(
                f"""SELECT segment, c{column}::VARCHAR, upper(tidy(c{column}::VARCHAR)),
                    bool_or({_COUNTED} AND ({" OR ".join(f"{name} <> 0" for name in AMOUNTS)}))
                FROM {typed} WHERE c{column} IS NOT NULL GROUP BY 1, 2"""
            )
            by_segment: dict[str, set[str]] = {}
            for segment, _, name, counts in found:
                if counts and name and not re.fullmatch(terms.NO_VALUE, name.lower()):
                    currency = ledger_words.SAME_CURRENCY.get(name, name)
                    by_segment.setdefault(segment, set()).add(currency)
            every = sorted(set().union(*by_segment.values()))
            holds = f"'{heading}' holds several currencies: {listed(every)}."
            if len(every) < 2:
                if self._refuses and not whole:
                    seen = {cell for _, cell, _, counts in found if counts}
                    unseen.append(self._is_none_of(column, seen))
            elif not self._refuses:
                message = f"{holds} Check that every amount is converted, then add {_ASIDE}"
                notes.append(warning("several_currencies", message))
            elif any(len(own) > 1 for own in by_segment.values()):
                refusal = (
                    f"{holds} Convert the amounts to one. If they are converted already, add "
                    f"{_ASIDE}"
                )
            else:
                message = f"{holds} A total of the segments mixes them. Take one with segment=."
                across.append(warning("several_currencies", message))
        self.notes, self.across_segments, self.is_unseen = notes, across, " OR ".join(unseen)
        self.refusal = refusal

    def _is_none_of(self, column: int, cells: set[str]) -> str:
        tests = [f"c{column} IS NOT NULL"]
        for number, cell in enumerate(sorted(cells)):
            self._source.constants[f"currency{column}_{number}_"] = cell
            tests.append(f"c{column}::VARCHAR <> $currency{column}_{number}_")
        return " AND ".join(tests)


def void_payments(source: Source, fields: Mapping[str, list[int]], typed: str) -> list[Note]:
    """A warning if void rows add to the total. Those that reverse a payment are negative."""
    notes = []
    for column, is_void in _void_tests(source.headings, fields):
        ((amount, cells),) = source.run(
            f"""SELECT fsum(amount), list(tidy(c) ORDER BY c)
            FROM (SELECT c{column}::VARCHAR AS c, fsum(paid + fees) AS amount FROM {typed}
                WHERE {_COUNTED} GROUP BY 1)
            WHERE {is_void}"""
        )
        if cells and round(amount, 2) > 0:
            message = (
                f"under '{source.headings[column]}', rows marked {listed(cells)} are counted as "
                "paid. Delete those that were never paid, unless another row reverses them."
            )
            notes.append(warning("void_payments", message))
    return notes


def _void_tests(headings: Sequence[str], fields: Mapping[str, list[int]]) -> list[tuple[int, str]]:
    """Each column that may mark void payments, and the SQL test of its cell c."""
    says_void = f"regexp_matches(replace(folded(c), '_', ' '), '{ledger_words.VOID}')"
    marking = [ledger_words.PAYMENT_STATUS]
    if "payment" in fields:
        marking += [terms.MOVEMENT_TYPE, terms.ANY_TYPE]
    tests = []
    for column, heading in enumerate(headings):
        if "payment" not in fields and means(heading, terms.STATUS):
            continue  # it is the claim's
        if means(heading, ledger_words.VOID_FLAG):
            tests.append((column, f"folded(c) IN {terms.YES}"))
        elif any(means(heading, term) for term in marking):
            tests.append((column, says_void))
    return tests
