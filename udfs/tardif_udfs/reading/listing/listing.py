"""A listing with its cells read, and each row kept or rejected by a rule."""

import datetime as dt
from collections.abc import Container, Mapping, Sequence
from typing import Any

from tardif.errors import InputError, listed
from tardif.notes import Note, info
from tardif.text import fold
from tardif_udfs.core.cells import Grid
from tardif_udfs.core.limits import HELD_LISTING_BYTES
from tardif_udfs.parsing import sql
from tardif_udfs.reading.listing.coarse import coarse_dates
from tardif_udfs.reading.listing.columns import (
    AMOUNTS,
    DATES,
    KnownHeadings,
    Mapped,
    assign,
    mapping,
)
from tardif_udfs.reading.listing.forms import date_order, decimal_mark
from tardif_udfs.reading.listing.mixed import Currencies, void_payments
from tardif_udfs.reading.listing.movements import Movements, find_movements
from tardif_udfs.reading.listing.options import ListingReadingOptions
from tardif_udfs.reading.listing.running import Totals
from tardif_udfs.reading.listing.source import CUT, UNREADABLE, Source, UnreadableError
from tardif_udfs.reading.listing.typed import Typed

#: In order. A row falls under the first that holds.
RULES = {
    "blank_or_total": "is_spare",
    "unreadable": "unread IS NOT NULL",
    "dates_out_of_order": "report_end < accident OR close_end < accident OR close_end < report "
    "OR payment_end < accident",
    "negative_amount": "payment IS NULL "
    "AND least(paid, fees, recoveries_received, recoveries_waived) < 0",
    "nil_with_amounts": "payment IS NULL AND nil AND (paid <> 0 OR recoveries_received <> 0 "
    "OR recoveries_waived <> 0 OR recoveries_expected <> 0)",
    "after_valuation": "greatest(accident, report, payment, snapshot) > $valuation",
}
#: For ledgers and snapshots. They are tried first, and a table shows them only where they hold.
FURTHER_RULES = {
    "not_a_payment": "NOT is_payment AND NOT is_spare",
    "earlier_snapshot": "snapshot < latest_snapshot AND NOT is_spare",
}
#: A rule's number is its place here.
RULE_NAMES = (*RULES, *FURTHER_RULES)
#: The rules that say nothing against the data.
HARMLESS = ("blank_or_total", "after_valuation", *FURTHER_RULES)
#: Whether a claim is closed, from the first of these fields that the listing has.
_IS_CLOSED = {
    "close": "coalesce(close <= $valuation, false)",
    "status": "status",
    "closed": "coalesce(closed, false)",
    "open": "NOT coalesce(open, false)",
}
#: The rows of a large file from which its forms are first guessed.
_SAMPLE = 5_000
_EXPECTED = {"status": "open or closed", "claim": "a claim's number", "type": "one plain type"}
#: Leaving the row out is no mend, since its amount would be lost.
_MEND = "Mend it, or delete the row if it is no claim's."
_MENDS = {
    "close": "Mend it, or clear it if the claim is open.",
    "type": "List the types that count in the option payments.",
}
#: What a database takes before it holds any row.
_EMPTY_BYTES = 2**23


class Listing:
    """One row a payment if it has payment dates, and else one row a claim."""

    def __init__(self, grid: Grid, options: ListingReadingOptions) -> None:
        source = Source(grid, KnownHeadings(self._mapped(options)), HELD_LISTING_BYTES)
        self.source = source
        fields = self._assign(self._mapped(options))
        self._order = options.dates
        self._decimal = options.decimal
        self._rejects = options.unreadable == "reject"
        #: Whether every row has had its say on the order of dates and on the decimal mark.
        self._settled = False
        source.run(sql.MACROS + ("" if source.has_underscores else sql.WITHOUT_UNDERSCORES))
        if source.is_large:
            self._raw, self._sample = source.relation, "first_rows"
            source.run(f"CREATE TABLE first_rows AS FROM {self._raw} LIMIT {_SAMPLE}")
        else:
            self._raw = self._sample = "raw"
            source.run(f"CREATE TABLE raw AS SELECT * FROM {source.relation}")
            source.discard_copies()

        self._movements = self._find_movements(fields, options.payments)
        totals = Totals(source, fields, self._raw, self._sample, options.running)
        self._running: list[int] = []
        snapshot = None
        if fields.get("payment"):
            self._running = totals.running_columns()
            if not self._running:
                totals.refuse_stacked_extracts()
        else:
            snapshot = totals.snapshot_column()
        self.fields = _in_use(fields, type=self._movements.column, snapshot=snapshot, currency=None)
        #: By field, the dates that are given as years, quarters or months.
        self.coarse = coarse_dates(source, self.fields, self._raw, self._sample)

        self._settle(whole=self._rejects or bool(self._running) or not source.is_large)
        if not source.is_large:
            source.run(f"CREATE TABLE typed AS {self._reading.query(self._raw, numbered=True)}")
            if not self._rejects:
                self._refuse_unreadable()
        sample = f"({self._reading.query(self._sample, False)})" if source.is_large else "typed"
        self.currencies = Currencies(source, fields)
        self.currencies.check(sample, whole=not source.is_large)
        self._doubts = totals.check_year_to_date(
            self._typed(numbered=False), self._running, dated=snapshot is not None
        )
        if self._running:
            self._refuse_two_totals_a_day()
        elif self.of_payments:
            self._doubts += totals.suspicion(sample, by_period="accident" in self.coarse)
        self._doubts += void_payments(source, self.fields, sample)
        #: For the cache.
        self.nbytes = _EMPTY_BYTES + (0 if source.is_large else 2 * source.size)

    @property
    def of_payments(self) -> bool:
        return "payment" in self.fields

    @property
    def notes(self) -> list[Note]:
        headings = self.source.headings
        found = []
        for field, columns in self.fields.items():
            found.append(f"{field} from '{' + '.join(headings[k] for k in columns)}'")
        kind = "payment" if self.of_payments else "claim"
        notes = [
            info("listing_read", f"{self.source.name} has one row a {kind}: {', '.join(found)}."),
            info("blank_is_zero", "A blank amount is zero."),
        ]
        used = {k for columns in self.fields.values() for k in columns}
        spare = [heading for k, heading in enumerate(headings) if heading and k not in used]
        if spare:
            message = f"Not used: {listed(spare, 12)}. The option columns= can name them."
            notes.append(info("spare_columns", message))
        if any("TIME ZONE" in self.source.types[k] for k in self._columns(DATES)):
            notes.append(info("time_zone", "A time that has a zone is dated by its day in UTC."))
        for field, coarse in self.coarse.items():
            notes.append(info("dates_as_periods", f"Each {field} date is a {coarse.name}."))
        if self._running:
            names = listed(headings[k] for k in self._running)
            message = f"A payment is the rise of its claim's running total, under {names}."
            notes.append(info("running_totals", message))
        if "snapshot" in self.fields:
            message = "Each claim is taken at its latest snapshot up to the valuation."
            notes.append(info("latest_snapshot", message))
        notes += [*self._movements.notes, *self._doubts, *self.currencies.notes]
        if self._order:
            notes.append(info("date_order", f"Dates are read as {self._order}."))
        return notes

    def require(self, *fields: str) -> None:
        """Refuse a listing that has none of these fields."""
        if not any(field in self.fields for field in fields):
            raise InputError(
                f"listing: this needs a column for {' or '.join(fields)}. Add it, or name it with "
                f"columns={fields[0]}:HEADING."
            )

    def query(
        self,
        select: str,
        valuation: dt.date,
        parameters: Mapping[str, object] | None = None,
        *,
        numbered: bool = False,
        arrays: bool = False,
    ) -> Any:
        """`select` reads `lines`: the fields, `cost`, `is_closed`, and `rule`, NULL if it is kept.

        Only with `numbered` is there a `place`, since numbering a large file is slow.
        """
        given = {"valuation": valuation, **(parameters or {})}
        while True:
            try:
                lines = self._lines(numbered)
                return self.source.run(f"WITH lines AS ({lines}) {select}", given, arrays)
            except UnreadableError:
                if self.currencies.is_unseen:
                    self._settle(whole=True)
                    self.currencies.check(self._typed(numbered=False), whole=True)
                    continue
                if self._settled:
                    self._refuse_unreadable()
                    raise
                self._settle(whole=True)  # the sample may not have shown the form of this cell

    def segment_named(self, wanted: object, names: list[str]) -> str:
        if "segment" not in self.fields and "bodily" not in self.fields:
            raise InputError("listing: it has no segment column. Remove segment=, or name one.")
        if str(wanted) in names:
            return str(wanted)
        for name in names:
            if fold(name) == fold(str(wanted)):
                return name
        raise InputError(
            f"options: there is no segment {wanted}. Use: {listed(sorted(names), 12)}."
        )

    def _mapped(self, options: ListingReadingOptions) -> list[Mapped]:
        return mapping(options.columns)

    def _assign(self, mapped: list[Mapped]) -> dict[str, list[int]]:
        return assign(self.source.headings, mapped)

    def _find_movements(
        self, fields: Mapping[str, list[int]], named: Sequence[str] | None
    ) -> Movements:
        return find_movements(self.source, fields, self._sample, named)

    def _lines(self, numbered: bool) -> str:
        cases = []
        if self.currencies.is_unseen:
            cases.append(f"WHEN {self.currencies.is_unseen} THEN error('{UNREADABLE}')")
        for rule, test in (FURTHER_RULES | RULES).items():
            stops = rule == "unreadable" and not self._rejects
            outcome = f"error('{UNREADABLE}')" if stops else RULE_NAMES.index(rule)
            cases.append(f"WHEN {test} THEN {outcome}")
        closed = [test for field, test in _IS_CLOSED.items() if field in self.fields]
        rows = f"SELECT *, NULL::DATE AS latest_snapshot FROM {self._typed(numbered)}"
        if "snapshot" in self.fields:
            rows = f"""SELECT *, max(snapshot) FILTER (snapshot <= $valuation)
                    OVER (PARTITION BY claim, segment) AS latest_snapshot
                FROM {self._typed(numbered=True)} ORDER BY place"""
        return f"""SELECT *, paid + fees + wreck_costs AS cost,
                {closed[0] if closed else "NULL::BOOLEAN"} AS is_closed,
                (CASE {" ".join(cases)} END)::TINYINT AS rule
            FROM ({rows})"""

    @property
    def _reading(self) -> Typed:
        forms = self._order, self._decimal
        return Typed(self.source, self.fields, *forms, self.coarse, self._movements, self._running)

    def _typed(self, numbered: bool) -> str:
        return f"({self._reading.query(self._raw, numbered)})" if self.source.is_large else "typed"

    def _columns(self, kinds: Container[str]) -> list[int]:
        return [k for field, columns in self.fields.items() if field in kinds for k in columns]

    def _settle(self, whole: bool) -> None:
        """Find the order of the dates and the decimal mark, in every row or in a sample."""
        self._settled = whole
        rows = self._raw if whole else self._sample
        if self._order is None:
            self._order = date_order(self.source, self._texts(rows, DATES), whole)
        if self._decimal is None:
            self._decimal = decimal_mark(self.source, self._texts(rows, AMOUNTS), whole)

    def _texts(self, rows: str, kinds: Mapping[str, object]) -> str:
        own = [f"c{k}" for k in self._columns(kinds) if self.source.types[k] == "VARCHAR"]
        return f"(SELECT unnest([{', '.join(own)}]::VARCHAR[]) AS c FROM {rows})"

    def _refuse_two_totals_a_day(self) -> None:
        """Nothing says which of them is the later."""
        totals = ", ".join(f"c{k}" for k in self._running)
        found = self.source.run(
            f"""SELECT claim, payment FROM {self._typed(numbered=False)} WHERE unread IS NULL
            GROUP BY claim, segment, payment HAVING count(DISTINCT ({totals})) > 1
            ORDER BY ALL LIMIT 1"""
        )
        if found:
            raise InputError(
                f"claim {found[0][0]} has two running totals on {found[0][1]}. Keep the later "
                "one, or name with columns= what tells them apart as a segment."
            )

    def _refuse_unreadable(self) -> None:
        cells = ", ".join(f"tidy(c{k}::VARCHAR)" for k in range(len(self.source.headings)))
        found = self.source.run(
            f"""SELECT place, unread, [{cells}][unread + 1], count(*) OVER ()
            FROM {self._typed(numbered=True)}
            WHERE unread IS NOT NULL AND NOT is_spare AND is_payment IS NOT false
            ORDER BY place LIMIT 1"""
        )
        if not found:
            return
        place, k, cell, count = found[0]
        (place,) = self.source.file_rows([place])
        if cell and cell.endswith(CUT):
            raise InputError(
                f"listing: row {place} of {self.source.name}, its last, is cut short under "
                f"'{self.source.headings[k]}'. Export the file again, or complete that row."
            )
        field = next(field for field, columns in self.fields.items() if k in columns)
        holds = f"holds '{cell[:40]}'" if cell else "is blank"
        others = f"; {count:,} rows have such a fault" if count > 1 else ""
        raise InputError(
            f"listing: row {place} of {self.source.name}, under '{self.source.headings[k]}', "
            f"{holds} in place of {self._expected(field)}{others}. {_MENDS.get(field, _MEND)}"
        )

    def _expected(self, field: str) -> str:
        if coarse := self.coarse.get(field):
            return f"a {coarse.name}, with its year" if coarse.months < 12 else "a year"
        if field in DATES:
            return "a whole date"
        return "a number" if field in AMOUNTS else _EXPECTED.get(field, "yes or no")


def _in_use(fields: Mapping[str, list[int]], **found: int | None) -> dict[str, list[int]]:
    """The fields that have a column. Those in `found` have that one, or none."""
    every = {**fields, **{field: [] if k is None else [k] for field, k in found.items()}}
    return {field: columns for field, columns in every.items() if columns}
