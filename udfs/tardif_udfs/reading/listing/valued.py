"""A listing at a valuation date, as the functions receive it."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif.triangles.dates import is_month_end
from tardif_udfs.core.cache import CACHE
from tardif_udfs.core.cells import shown
from tardif_udfs.core.declare import Argument, Call
from tardif_udfs.parsing.dates import closing_date
from tardif_udfs.reading.files.paths import named_file, stamp
from tardif_udfs.reading.listing.listing import HARMLESS, RULE_NAMES, Listing
from tardif_udfs.reading.listing.mixed import Currencies
from tardif_udfs.reading.listing.options import ListingReadingOptions, SegmentOption

LISTING = Argument(
    "listing",
    "listing",
    "Claims or payments, one a row under their headings; or the path of a CSV, xlsx or Parquet "
    "file.",
)
VALUATION = Argument("valuation", "number", "The date of the closing. A year is its 31 December.")

KEPT = "FROM lines WHERE rule IS NULL AND {chosen}"
#: A rejected row may hold anything.
FINITE_SUM = "coalesce(fsum(IF(isfinite(cost), cost, 0)), 0)"


@dataclass(frozen=True, eq=False)
class ValuedListing:
    listing: Listing
    date: dt.date
    #: The segment that the user asks for, if any.
    wanted: object

    def query(
        self, select: str, numbered: bool = False, arrays: bool = False, **given: object
    ) -> Any:
        """As `Listing.query`. In `select`, {chosen} is true on the segment asked for."""
        found = self._query(select, numbered, arrays, **given)
        _ = self.currencies  # a large file may only now have shown that it mixes them
        return found

    @property
    def currencies(self) -> Currencies:
        """A mix of them is refused only within the segment asked for, up to the valuation."""
        return self._in_use if self.listing.currencies.refusal else self.listing.currencies

    @cached_property
    def _in_use(self) -> Currencies:
        return self.listing.currencies.among(f"(SELECT * {KEPT})", self._query)

    def _query(
        self, select: str, numbered: bool = False, arrays: bool = False, **given: object
    ) -> Any:
        chosen = "true"
        if self.wanted is not None and "{chosen}" in select:
            chosen, given["segment"] = "segment = $segment", self.segment
        select = select.replace("{chosen}", chosen)
        return self.listing.query(select, self.date, given, numbered=numbered, arrays=arrays)

    @cached_property
    def segments(self) -> list[str]:
        rows = self._query("SELECT DISTINCT segment FROM lines WHERE rule IS NULL ORDER BY 1")
        return [name for (name,) in rows]

    @cached_property
    def segment(self) -> str:
        return self.listing.segment_named(self.wanted, self.segments)

    @cached_property
    def audit(self) -> list[tuple[int | None, int, float]]:
        """Rule, rows and amount."""
        found: list[tuple[int | None, int, float]] = self.query(
            f"SELECT rule, count(*), {FINITE_SUM} FROM lines WHERE {{chosen}} GROUP BY 1 ORDER BY 1"
        )
        return found

    @cached_property
    def repeated(self) -> int:
        """The rows whose claim and segment stand on an earlier one. Payments may repeat them."""
        if self.listing.of_payments or "claim" not in self.listing.fields:
            return 0
        sql = """SELECT count(*) - count(DISTINCT (claim, segment)) FROM lines
            WHERE rule IS NULL AND claim IS NOT NULL AND {chosen}"""
        return int(self.query(sql)[0][0])

    @cached_property
    def moved(self) -> int:
        """The claims whose rows that are kept are not all of one snapshot."""
        if "snapshot" not in self.listing.fields:
            return 0
        sql = """SELECT count(*) FROM (SELECT claim FROM lines WHERE rule IS NULL
            GROUP BY claim HAVING min(snapshot) < max(snapshot))"""
        return int(self.query(sql)[0][0])

    def remarks(self, audit: Iterable[tuple[int | None, int, float]] | None = None) -> list[Note]:
        """What was left out. It refuses a listing of which nothing is kept."""
        notes, any_kept = [], False
        for number, rows, amount in self.audit if audit is None else audit:
            if number is None:
                any_kept = True
                continue
            rule = RULE_NAMES[number]
            message = f"{rows:,} rows, for {amount:,.2f}, are left out: {rule}."
            if rule in HARMLESS:
                notes.append(info("rows_left_out", message))
            else:
                notes.append(warning("rows_rejected", message))
        if not any_kept:
            why = " ".join(note.message for note in notes) or "It has headings alone."
            raise InputError(f"listing: no row is kept at {self.date}. {why}")
        if self.moved:
            message = (
                f"{self.moved:,} claims count at two snapshots, since a segment of theirs is not "
                "in the later one. If they changed segment, they count twice."
            )
            notes.append(warning("claims_at_two_snapshots", message))
        if self.repeated:
            message = f"{self.repeated:,} rows repeat a claim, and each of them counts."
            notes.append(warning("claims_repeated", message))
        return notes

    def require_claims(self, notes: list[Note]) -> None:
        """One row a claim, with its status and its amounts at the valuation."""
        if self.listing.of_payments:
            raise InputError(
                "listing: it has payment dates, so its rows are payments. Give one row a claim"
                f"{self._without_payment_dates()}."
            )
        self.listing.require("close", "status", "closed", "open")
        ((later, undated),) = self.query(
            """SELECT count(*) FILTER (greatest(accident, report, close) > $valuation
                    AND NOT coalesce(snapshot > $valuation, false)),
                count(*) FILTER (rule IS NULL AND close IS NULL AND (status OR closed))
            FROM lines"""
        )
        if undated and "close" in self.listing.fields:
            message = f"{undated:,} claims are marked closed with no close date, and count as open."
            notes.append(warning("closed_without_date", message))
        if later:
            message = (
                f"{later:,} rows hold dates after {self.date}, so the amounts and the statuses "
                "may be of a later day too. Use the listing as it stood then."
            )
            notes.append(warning("listing_after_valuation", message))

    def _without_payment_dates(self) -> str:
        """The other mend, unless it would make a claim of each payment."""
        sql = "SELECT count(claim) - count(DISTINCT (claim, segment)) FROM lines WHERE rule IS NULL"
        if self.query(sql)[0][0] > 0:
            return ""
        return ". If it has that already, set those dates aside with columns=payment:"


def _require_whole_periods(listing: Listing, date: dt.date) -> None:
    for field, coarse in listing.coarse.items():
        if field != "accident" and (date.month % coarse.months or not is_month_end(date)):
            raise InputError(
                f"its {field} dates are {coarse.name}s, so it cannot be cut at {date}. Give whole "
                "dates."
            )


def valued_listing(call: Call) -> ValuedListing:
    with call.reading("valuation") as grid:
        first, *others = (cell for _, _, cell in grid.filled())
        if others:
            raise InputError(f"it takes one date, such as 2025-12-31, not {shown(first)}.")
        date = closing_date(first)
    options = call.options(ListingReadingOptions)
    with call.reading("listing") as grid:
        listing = CACHE.get(Listing, (grid, stamp(grid), options), lambda: Listing(grid, options))
        _require_whole_periods(listing, date)
        call.notes.extend(listing.notes)
        if named_file(grid) and len(grid.filled_rows()) > 1:
            message = "The first cell names a file, so the rows under it are not read."
            call.notes.append(info("file_in_place_of_rows", message))
    segment = call.options(SegmentOption).segment
    closing = ValuedListing(listing, date, segment)
    if segment is None:
        call.notes.extend(closing.currencies.across_segments)
    return closing
