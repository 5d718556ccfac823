"""A listing read once into the table `history`, which holds whatever any valuation needs."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence

from tardif.errors import InputError, listed
from tardif.notes import Note, info, warning
from tardif.text import fold
from tardif_udfs.core.cells import Grid
from tardif_udfs.parsing import ledger_words
from tardif_udfs.parsing import vocabulary as terms
from tardif_udfs.parsing.headings import means
from tardif_udfs.parsing.sql import date as date_in_sql
from tardif_udfs.reading.listing.columns import FIELDS, Mapped, mapping
from tardif_udfs.reading.listing.history.columns import (
    FURTHER_FIELDS,
    date_the_times,
    history_columns,
)
from tardif_udfs.reading.listing.history.events import name_events
from tardif_udfs.reading.listing.history.options import HistoryOptions
from tardif_udfs.reading.listing.listing import RULE_NAMES, RULES, Listing
from tardif_udfs.reading.listing.movements import Movements
from tardif_udfs.reading.listing.options import ListingReadingOptions

_UNREADABLE = RULE_NAMES.index("unreadable")
_ROW_BYTES = 120
#: Whether a row says that its claim is closed, from the first of these fields that is there.
_FLAGS = {
    "status": "status",
    "closed": "coalesce(closed, false)",
    "open": "NOT coalesce(open, false)",
}
_SOUND = "FROM history WHERE rule IS NULL"


class History(Listing):
    """Its rows are claims, a ledger's movements, or snapshots. The last two are dated by `day`."""

    def __init__(self, grid: Grid, options: HistoryOptions) -> None:
        self._options = options
        super().__init__(grid, options)
        self.of_snapshots = "snapshot" in self.fields
        self.of_claims = not (self.of_payments or self.of_snapshots)
        #: Whether each row gives its claim's totals to date.
        self.has_totals = self.of_snapshots or bool(self._running)
        self.remarks: list[Note] = []
        self._store()
        self.has_recoveries = "recoveries_received" in self.fields
        self._reserve_types: list[str] = []
        self._use_other_types()
        if "event" in self.fields:
            name_events(self.source, self.heading("event"))
        #: How `reserve` and `closed` are to be read, or None if the listing has none.
        self.case = self._case_form()
        self.closure = self._closure_form()
        self._require_order()
        #: The days on which something happened, rising.
        self.days = self._days("greatest(accident, report, close, day)")
        #: The day on which the listing says that it was drawn, if it does.
        self.drawn = self._drawn()
        #: The days of the extracts, if the amounts are only known on those.
        self.extracts = self._extracts()

    @property
    def today(self) -> dt.date:
        """The day of the amounts that have no date, or the earliest that it can be."""
        return self.drawn or self.days[-1]

    def has_rows(self, test: str) -> bool:
        return bool(self.source.run(f"SELECT 1 {_SOUND} AND {test} LIMIT 1"))

    def segments(self, test: str) -> list[str]:
        """Those of the rows that pass the test."""
        sql = f"SELECT DISTINCT segment FROM history WHERE {test} ORDER BY 1"
        return [name for (name,) in self.source.run(sql)]

    def heading(self, field: str) -> str:
        return " + ".join(self.source.headings[k] for k in self.fields[field])

    def _mapped(self, options: ListingReadingOptions) -> list[Mapped]:
        self._named = mapping(options.columns, (*FIELDS, *FURTHER_FIELDS))
        return [item for item in self._named if item.field not in FURTHER_FIELDS]

    def _assign(self, mapped: list[Mapped]) -> dict[str, list[int]]:
        self.columns = history_columns(self.source.headings, self._named, self._options)
        date_the_times(self.source, self.columns.fields, self._options)
        return self.columns.fields

    def _find_movements(
        self, fields: Mapping[str, list[int]], named: Sequence[str] | None
    ) -> Movements:
        """Beside an incurred, the amount of a row of reserves is still no payment."""
        if self.columns.is_incurred:
            fields = {**fields, "case_reserve": []}
        return super()._find_movements(fields, named)

    def _refuse_two_totals_a_day(self) -> None:
        """Here the later row is the later total, which `_require_order` checks."""

    def _store(self) -> None:
        faults = f"SELECT count(*) FILTER (rule = {_UNREADABLE}), count(*) FROM history"
        self.source.run(f"CREATE TABLE history AS {self._rows()}")
        ((unread, rows),) = self.source.run(faults)
        if unread and not self._settled:
            self._settle(whole=True)
            self.source.run(f"CREATE OR REPLACE TABLE history AS {self._rows()}")
            ((unread, rows),) = self.source.run(faults)
        if unread and not self._rejects:
            self._refuse_unreadable()
        self.nbytes += _ROW_BYTES * rows

    def _rows(self) -> str:
        """In the listing's order. A row that is no payment keeps its amount in `other`."""
        rules = [
            f"WHEN {test} THEN {RULE_NAMES.index(rule)}"
            for rule, test in RULES.items()
            if rule != "after_valuation"
        ]
        blanks = [f"v{k} IS NULL" for k in self.fields.get("case_reserve", ())]
        flags = [test for field, test in _FLAGS.items() if field in self.fields]
        cells = {
            field: f"c{self.fields[field][0]}::VARCHAR" if field in self.fields else "NULL::VARCHAR"
            for field in ("event", "type")
        }
        currencies = "".join(f", c{k}" for k in self.currencies.columns)
        return f"""SELECT segment, claim, {cells["event"]} AS event, accident,
                report_end AS report, close_end AS close,
                coalesce(payment_end, snapshot_end) AS day,
                IF(is_payment, paid + wreck_costs, 0) AS paid, IF(is_payment, fees, 0) AS expenses,
                recoveries_received AS recoveries,
                IF({" AND ".join(blanks) or "true"}, NULL, case_reserve) AS reserve,
                {flags[0] if flags else "NULL::BOOLEAN"} AS closed,
                IF(is_payment, NULL, coalesce({cells["type"]}, '')) AS kind,
                IF(is_payment, 0, paid) AS other,
                (CASE {" ".join(rules)} END)::TINYINT AS rule{currencies}
            FROM {self._typed(numbered=bool(self._running))}"""

    def _use_other_types(self) -> None:
        """A ledger's rows of reserves and of recoveries, where those have no column."""
        run = self.source.run
        reserves, recoveries, unused = [], [], []
        has_column = self.of_payments and ("case_reserve" in self.fields or self.has_recoveries)
        takes_amounts = self.of_payments and not self.has_totals
        takes_reserves = "case_reserve" not in self.fields and self._options.case != "none"
        for (kind,) in run("SELECT DISTINCT kind FROM history WHERE kind IS NOT NULL ORDER BY 1"):
            said = fold(kind).replace("_", " ")
            is_reserve = re.search(terms.RESERVE_TYPES, said)
            is_recovery = re.search(terms.RECOVERY_TYPES, said)
            is_case = is_reserve and not (
                is_recovery or re.search(ledger_words.NO_CASE_TYPES, said)
            )
            if is_case and takes_amounts and takes_reserves:
                reserves.append(kind)
            elif is_recovery and not is_reserve and takes_amounts and not self.has_recoveries:
                recoveries.append(kind)
            elif not has_column or re.search(terms.OTHER_TYPES, said):
                unused.append(kind)
        not_a_payment = RULE_NAMES.index("not_a_payment")
        for kinds, change, measure in (
            (reserves, "reserve = other", "case reserves"),
            (recoveries, "recoveries = other", "recoveries"),
            (unused, f"rule = {not_a_payment}, paid = other", ""),
        ):
            if kinds:
                run(f"UPDATE history SET {change} WHERE list_contains($of, kind)", {"of": kinds})
            if kinds and measure:
                message = f"The rows of {listed(kinds, 12)} give the {measure}."
                self.remarks.append(info("types_as_measures", message))
        self._reserve_types = reserves
        self.has_recoveries |= bool(recoveries)

    def _varies(self, value: str) -> bool:
        """Whether some claim's rows differ in it."""
        sql = (
            f"SELECT 1 {_SOUND} GROUP BY claim, segment HAVING min({value}) < max({value}) LIMIT 1"
        )
        return bool(self.source.run(sql))

    def _case_form(self) -> str | None:
        """balance, movement, or latest if only today's is known."""
        said = self._options.case
        if not ("case_reserve" in self.fields or self._reserve_types):
            if said not in (None, "none"):
                raise InputError(
                    f"case={said} needs case reserves. Name their column with "
                    "columns=case_reserve:HEADING or columns=incurred:HEADING."
                )
            return None
        if not self.of_payments:
            form = "balance" if self.of_snapshots else "latest"
            if said not in (None, form):
                raise InputError(f"it has no payment dates, so it cannot take case={said}.")
            return form
        form = said or self._ledger_form()
        if form != "movement" and self.has_rows("claim IS NULL"):
            raise InputError(f"case={form} needs a claim's number on every row.")
        if form != "movement" and len(self._reserve_types) > 1:
            message = (
                f"each row of {listed(self._reserve_types)} replaces its claim's whole reserve. "
                "If they are parts of it, give their changes, with case=movement."
            )
            self.remarks.append(warning("several_reserve_types", message))
        if form == "balance" and not self._reserve_types and self.has_rows("reserve IS NULL"):
            if self.has_rows("reserve = 0") or self.columns.is_incurred:
                message = f"A blank under '{self.heading('case_reserve')}' leaves it unchanged."
                self.remarks.append(info("blank_balance", message))
            else:
                self.source.run("UPDATE history SET reserve = 0 WHERE reserve IS NULL")
        return form

    def _ledger_form(self) -> str:
        if self.columns.is_change:
            return "movement"
        if "claim" in self.fields and not self._reserve_types:
            if not self._varies("coalesce(reserve, 0)"):
                return "latest"
            if self.has_totals:
                return "balance"
        if any(note.code == "amounts_only_rise" for note in self._doubts):
            raise InputError(
                f"the amounts under '{self.heading('paid')}' only rise, as running totals do. Add "
                "running=paid if they are such, or else running=none."
            )
        what = listed(self._reserve_types) or self.heading("case_reserve")
        raise InputError(
            f"'{what}' can be read in several ways. Add case=balance if a row gives what stands "
            "after it, case=movement if it gives the change, case=latest if it gives today's, or "
            "case=none to leave it out."
        )

    def _closure_form(self) -> str | None:
        """date; state, if each row gives the status on its day; or latest."""
        has_flag = any(field in self.fields for field in _FLAGS)
        if self.of_snapshots and (has_flag or "close" in self.fields):
            return "state"
        if "close" in self.fields:
            return "date"
        if not has_flag:
            return None
        return "state" if self.of_payments and self._varies("closed") else "latest"

    def _require_order(self) -> None:
        """Of two balances on one day, the later row stands, if the rows are oldest first."""
        tests = ["paid <> 0 OR expenses <> 0 OR recoveries <> 0"] if self._running else []
        if self.case == "balance":
            tests.append("reserve <> lag(reserve IGNORE NULLS) OVER of_the_day")
        if self.closure == "state":
            tests.append("closed <> lag(closed) OVER of_the_day")
        if not (self.of_payments and tests):
            return
        found = self.source.run(
            f"""WITH unsorted AS (SELECT claim, segment {_SOUND}
                QUALIFY day < lag(day) OVER (PARTITION BY claim, segment ORDER BY rowid))
            SELECT claim, day FROM history SEMI JOIN unsorted USING (claim, segment)
            WHERE rule IS NULL
            WINDOW of_the_day AS (PARTITION BY claim, segment, day ORDER BY rowid)
            QUALIFY row_number() OVER of_the_day > 1 AND ({" OR ".join(tests)})
            ORDER BY ALL LIMIT 1"""
        )
        if found:
            raise InputError(
                f"claim {found[0][0]} has two balances on {found[0][1]}, and nothing says which "
                "is the later. Sort the rows from the oldest to the newest."
            )

    def _days(self, date: str) -> list[dt.date]:
        return [day for (day,) in self.source.run(f"SELECT DISTINCT {date} {_SOUND} ORDER BY 1")]

    def _drawn(self) -> dt.date | None:
        """From a spare column, such as Valuation date, that holds the same day on every row."""
        used = {k for columns in self.fields.values() for k in columns}
        for k, heading in enumerate(self.source.headings):
            if k in used or not means(heading, terms.SNAPSHOT):
                continue
            day = date_in_sql(f"c{k}", self.source.types[k], self._order)
            found = self.source.run(
                f"""SELECT {day} FROM (SELECT DISTINCT c{k} FROM {self._sample}
                WHERE c{k} IS NOT NULL LIMIT 2)"""
            )
            if len(found) > 1 and self.of_claims and self._options.running:
                raise InputError(f"its rows are by period. Add columns=payment:{heading}.")
            drawn: dt.date | None = found[0][0] if len(found) == 1 else None
            if drawn and self.days and drawn >= self.days[-1]:
                message = f"'{heading}' dates the listing at {drawn}."
                self.remarks.append(info("listing_drawn", message))
                return drawn
        return None

    def _extracts(self) -> list[dt.date]:
        """Snapshots on several days of a month are taken at each change, and miss no date."""
        is_extract = self.of_payments and means(self.heading("payment"), terms.SNAPSHOT)
        days = self._days("day") if self.of_snapshots or is_extract else []
        if len({(day.year, day.month) for day in days}) < len(days):
            message = "A claim stands as at its latest row, so each change must have a row."
            self.remarks.append(warning("snapshots_on_any_day", message))
            return []
        return days
