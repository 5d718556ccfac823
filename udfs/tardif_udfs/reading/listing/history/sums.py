"""The movements of a listing's claims up to a valuation, by segment, event, origin and month."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tardif.closing.extract import last_day
from tardif.numerics.arrays import Floats, Ints
from tardif.triangles.building import Grain
from tardif_udfs.reading.listing.history.history import History

LARGE = "large"
MEASURES = ("paid", "case", "reported_count", "closed_count", "recoveries", "expenses")
#: What is counted beside them, in claims, for the notes.
TALLIES = ("closed_with_case", "negative_case", "missing_with_case")
_FLOWS = ("paid", "recoveries", "expenses")
#: In SQL: whether a row was there at the valuation, and is of a segment asked for.
KNOWN = "greatest(accident, report, day) <= $valuation"
CHOSEN = "list_contains($segments, segment)"
IN_USE = f"FROM history WHERE rule IS NULL AND {KNOWN} AND {CHOSEN}"


@dataclass(frozen=True, eq=False)
class Sums:
    """One entry for each segment, event, origin and month in which something moved."""

    segments: list[str]
    #: Blank for the claims that are not set apart.
    events: list[str]
    #: As `Grain.numbers` and `date_of` give them.
    origins: Ints
    dates: Ints
    #: By measure or tally, the change in that month.
    changes: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Cut:
    """A history as it stood at a valuation, for some of its segments."""

    history: History
    valuation: int
    segments: list[str]
    grain: Grain
    large: float | None

    @property
    def is_current(self) -> bool:
        """Whether the amounts and statuses that have no date are those of the valuation."""
        return self.history.today <= last_day(self.valuation)

    @property
    def origin(self) -> str:
        """In SQL, the number of a row's origin."""
        return f"(month_of(accident) - {self.grain.year_end % 12}) // {self.grain.months}"

    def run(self, sql: str, arrays: bool = False) -> Any:
        given = {"valuation": last_day(self.valuation), "segments": self.segments}
        return self.history.source.run(sql, given | {"large": self.large}, arrays)

    def sums(self) -> Sums:
        names = (*MEASURES, *TALLIES)
        totals = ", ".join(f'coalesce(fsum("{name}"), 0) AS "{name}"' for name in names)
        found = self.run(
            f"""WITH days AS ({self._days()}), steps AS MATERIALIZED ({self._steps()}),
                claims AS MATERIALIZED ({self._claims()})
            SELECT segment, event, origin, month_of(day) + 1 AS date, {totals}
            FROM ({self._movements()}) WHERE day IS NOT NULL GROUP BY ALL ORDER BY ALL""",
            arrays=True,
        )
        return Sums(
            found["segment"].tolist(),
            found["event"].tolist(),
            np.asarray(found["origin"], np.int64),
            np.asarray(found["date"], np.int64),
            {name: np.asarray(found[name], np.float64) for name in names},
        )

    def _days(self) -> str:
        """A row for each claim and day. `id` is the same on all the rows of a claim."""
        history = self.history
        day, closed = "day", "closed"
        if history.of_snapshots and "close" in history.fields:
            closed = "coalesce(close <= day, false)"
        if history.of_claims:
            undated = "$valuation" if self.is_current else "NULL"
            day = f"IF(close <= $valuation, close, {undated})"
        # In a plain ledger, a number that comes back under another origin is another claim.
        claim = "segment, claim" if history.has_totals else f"segment, claim, {self.origin}"
        own = "rowid"
        if "claim" in history.fields and not history.of_claims:
            own = f"IF(claim IS NULL, rowid, min(rowid) OVER (PARTITION BY {claim}))"
        adds_up = history.case == "movement" or history.of_snapshots
        return f"""SELECT id, day, any_value(segment) AS segment, arg_max(origin, place) AS origin,
                arg_max(event, place) AS event, min(report) AS report, max(close) AS close,
                {", ".join(f"fsum({name}) AS {name}" for name in _FLOWS)},
                {"coalesce(fsum(reserve), 0)" if adds_up else "arg_max(reserve, place)"} AS reserve,
                arg_max(closed, place)::INTEGER AS closed
            FROM (SELECT {own} AS id, rowid AS place, {day} AS day, segment, event, report,
                {self.origin} AS origin, IF(close <= $valuation, close, NULL) AS close,
                {closed} AS closed, reserve, {", ".join(_FLOWS)} {IN_USE})
            GROUP BY id, day"""

    def _steps(self) -> str:
        """The day's change in each measure, and the claim's paid and incurred at its end."""
        history = self.history

        def change(level: str) -> str:
            return f"{level} - coalesce(lag({level} IGNORE NULLS) OVER own, 0)"

        flows = {name: change(name) if history.of_snapshots else name for name in _FLOWS}
        paid = "paid" if history.of_snapshots or history.of_claims else "sum(paid) OVER own"
        if history.case == "balance":
            moved = f"coalesce({change('reserve')}, 0)"
            level = "coalesce(last_value(reserve IGNORE NULLS) OVER own, 0)"
        elif history.case == "movement":
            moved, level = "reserve", "sum(reserve) OVER own"
        else:
            moved, level = "0", ""
        incurred = f"{paid} + {level or 0}"
        if level and history.columns.is_incurred:
            moved, incurred = f"{moved} - ({flows['paid']})", level
        return f"""SELECT id, day, segment, origin, event, report, close, reserve, closed,
                {", ".join(f"{sql} AS {name}" for name, sql in flows.items())}, {moved} AS "case",
                {change("closed") if history.closure == "state" else 0} AS closed_count,
                {incurred} AS incurred
            FROM days WINDOW own AS (PARTITION BY id ORDER BY day ROWS UNBOUNDED PRECEDING)"""

    def _claims(self) -> str:
        """Each claim as it stood at the valuation. A named event comes before the large claims."""
        history = self.history
        when = "coalesce(day, $valuation)"
        latest = "0"
        if history.case == "latest" and self.is_current:
            latest = f"coalesce(arg_max(reserve, {when}), 0)"
            if history.columns.is_incurred:
                latest = f"coalesce(arg_max(reserve, {when}) - fsum(paid), 0)"
        event = f"{'arg_max_null' if history.of_snapshots else 'arg_max'}(event, {when})"
        if self.large is not None:
            highest = "max(incurred) FILTER (day IS NOT NULL)"
            highest = f"greatest({highest}, fsum(paid) FILTER (day IS NOT NULL) + {latest})"
            event += f", IF(round({highest}, 6) >= $large, '{LARGE}', NULL)"
        is_closed = "max(close) IS NOT NULL"
        if history.closure in ("state", "latest"):
            is_closed = f"arg_max(closed, {when}) = 1"
        return f"""SELECT id, any_value(segment) AS segment, arg_max(origin, {when}) AS origin,
                coalesce({event}, '') AS event, min(report) AS report, max(close) AS close,
                {latest} AS latest, round(fsum("case") + {latest}, 6) AS balance,
                {is_closed} AS is_closed, max(day) AS last_seen
            FROM steps GROUP BY id"""

    def _movements(self) -> str:
        history = self.history
        keys = "claims.segment, claims.event, claims.origin"
        closed_now = "is_closed::INTEGER" if history.closure == "latest" else "0"
        is_missing = "false"
        if history.extracts:
            is_missing = "month_of(last_seen) < month_of($valuation)"
        parts = [
            f"""SELECT {keys}, day, paid, "case", closed_count, recoveries, expenses
                FROM steps JOIN claims USING (id)""",
            f"SELECT {keys}, report AS day, 1 AS reported_count FROM claims",
            f"""SELECT {keys}, $valuation AS day, latest AS "case", {closed_now} AS closed_count,
                (is_closed AND balance <> 0)::INTEGER AS closed_with_case,
                (balance < 0)::INTEGER AS negative_case,
                ({is_missing} AND balance <> 0)::INTEGER AS missing_with_case FROM claims""",
        ]
        if history.closure == "date":
            parts.append(f"SELECT {keys}, close AS day, 1 AS closed_count FROM claims")
        return " UNION ALL BY NAME ".join(parts)
