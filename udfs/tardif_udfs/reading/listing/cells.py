"""A listing added up by segment, origin and period, which is all that its triangles need."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats, Ints
from tardif.triangles.building import Grain
from tardif.triangles.dates import is_month_end
from tardif.triangles.periods import GRAINS, read_periods
from tardif.triangles.triangle import Triangle
from tardif_udfs.core.limits import MAX_PERIODS
from tardif_udfs.core.options import Option, Options
from tardif_udfs.reading.listing.listing import RULE_NAMES
from tardif_udfs.reading.listing.valued import FINITE_SUM, ValuedListing


class GridOptions(Options):
    grain = Option.choice(
        ("year", "half", "quarter", "month"), "The length of an origin, and of a lag."
    )
    year_end = Option.integer(
        "The month in which the financial year ends.", default=12, low=1, high=12
    )
    first = Option.label("The first origin, such as 2015. Earlier rows are left out.")


class ThresholdOptions(Options):
    threshold = Option.number("A payment above it is a peak.", low=0)
    quantile = Option.number(
        "Or that quantile of the payments above zero.", default=0.99, low=0, high=1
    ).unless("threshold")
    quantile_of = Option.choice(
        ("all", "segment"), "One threshold for the listing, or one a segment."
    ).unless("threshold")


class SplitOptions(Options):
    per = Option.choice(("line", "claim"), "What is counted, and set against the threshold.")
    mode = Option.choice(("whole", "excess"), "What moves to the peaks: all of it, or its excess.")


_WHOLE_LINES = SplitOptions()
#: The rule of a claim that has no date of the kind asked for.
UNDATED = len(RULE_NAMES)


@dataclass(frozen=True, eq=False)
class Cells:
    grain: Grain
    #: The numbers of the first origin, and of the closing's period.
    first: int
    last: int
    #: One entry a group of rows. `rules` is -1 where they are kept.
    segments: np.ndarray
    rules: Ints
    origins: Ints
    periods: Ints
    #: By name: rows, amount, count, and with a threshold peak_amount and peak_count.
    sums: Mapping[str, Floats]
    #: The months from the start of the last origin to the valuation.
    first_age: int

    @property
    def names(self) -> list[str]:
        return sorted({*self.segments[self.rules < 0].tolist()})

    def of(self, segment: str | None) -> np.ndarray:
        return np.asarray(self.segments == segment if segment else np.ones(len(self.rules), bool))

    def values(self, value: str, part: str) -> Floats:
        if part == "all":
            return self.sums[value]
        peak = self.sums[f"peak_{value}"]
        return peak if part == "peak" else self.sums[value] - peak

    def triangle(self, segment: str | None, value: str = "amount", part: str = "all") -> Triangle:
        own = self.of(segment) & (self.rules < 0)
        given = self.origins[own], self.periods[own], self.values(value, part)[own]
        return self.grain.triangle(*given, self.first, self.last, self.first_age)

    def audit(self, segment: str | None) -> list[tuple[int | None, int, float]]:
        """Each rule, or None for the rows that are kept, with its rows and their amount."""
        rules = np.where(self.rules == UNDATED, -1, self.rules)
        in_segment = self.of(segment)
        audit = []
        for rule in np.unique(rules[in_segment]).tolist():
            own = in_segment & (rules == rule)
            rows, amount = int(self.sums["rows"][own].sum()), self.sums["amount"][own].sum()
            audit.append((None if rule < 0 else rule, rows, amount))
        return audit


def thresholds(
    closing: ValuedListing, options: ThresholdOptions, split: SplitOptions = _WHOLE_LINES
) -> dict[str, float]:
    """By segment, or under "" for all. With per=claim, the quantile is of the claims' totals."""
    if options.threshold is not None:
        return {"": options.threshold}
    rows = "FROM lines WHERE rule IS NULL"
    if split.per == "claim":
        rows = f"SELECT segment, sum(cost) AS cost {rows} GROUP BY segment, claim"
    key = "segment" if options.quantile_of == "segment" else "''"
    sql = f"SELECT {key}, quantile_cont(cost, $level) FROM ({rows}) WHERE cost > 0 GROUP BY 1"
    if options.quantile_of == "all":  # the other segments count, and so do their currencies
        closing = replace(closing, wanted=None)
    found: dict[str, float] = dict(closing.query(sql, level=options.quantile))
    if not found:
        raise InputError("listing: no amount is above zero, so there is no threshold.")
    return found


def _split(closing: ValuedListing, split: SplitOptions, limits: Mapping[str, float]) -> str:
    """`lines`, with each row's `counts` (0 or 1), and given limits, `is_peak` and `peak`."""
    per_claim, excess = split.per == "claim", split.mode == "excess"
    claim, unit = "PARTITION BY rule, segment, claim", "cost"
    in_order = f"{claim} ORDER BY payment, place ROWS UNBOUNDED PRECEDING"
    counts = f"(row_number() OVER ({in_order}) = 1)::INTEGER" if per_claim else "1"
    if not limits:
        return f"(SELECT *, {counts} AS counts FROM lines)"
    u = "$limits[1]" if "" in limits else "coalesce($limits[list_position($names, segment)], 'inf')"
    if per_claim:
        unit = f"sum(cost) OVER ({claim})"
    elif "claim" in closing.listing.fields and closing.listing.of_payments and not excess:
        unit = f"IF(cost < 0 AND claim IS NOT NULL, max(cost) OVER ({claim}), cost)"
    peak = f"IF({unit} > {u}, cost, 0)"
    if excess:
        reached = f"sum(cost) OVER ({in_order})" if per_claim else "cost"
        peak = f"greatest({reached}, {u}) - greatest({reached} - cost, {u})"
    return f"(SELECT *, {counts} AS counts, {unit} > {u} AS is_peak, {peak} AS peak FROM lines)"


def add_up(
    closing: ValuedListing,
    options: GridOptions,
    by: str,
    limits: Mapping[str, float],
    notes: list[Note],
    split: SplitOptions = _WHOLE_LINES,
    any_day: bool = False,
) -> Cells:
    """In one pass. `by` is the date that gives a row its lag.

    With `any_day`, the valuation need not end an origin: each lag then ends as the last one does.
    """
    grain, date = Grain(GRAINS[options.grain], options.year_end), closing.date
    month = 12 * date.year + date.month - 1
    last = int(grain.numbers(np.array(month)))
    first_age = month + 1 - grain.period(last).start
    if not is_month_end(date) or first_age < grain.months:
        if not any_day:
            raise InputError(
                f"valuation: {date} ends no {options.grain}, so the last diagonal would be short. "
                f"Give a month's last day, with year_end={date.month} or a finer grain."
            )
        notes.append(_part_period(date, grain.period(last).label, first_age))
    closing.listing.require(by)
    _require_fine_dates(closing, grain, by)
    lag_month = f"month_of({by})"
    if not is_month_end(date):
        lag_month += f" + (day({by}) > {date.day})::INTEGER"
    if per_claim := split.per == "claim":
        closing.listing.require("claim")
        if closing.query("SELECT count(*) FROM lines WHERE rule IS NULL AND claim IS NULL")[0][0]:
            raise InputError("listing: per=claim needs a claim's number on every row.")
    sums = {"rows": "count(*)", "amount": FINITE_SUM, "count": "count(*)"}
    if per_claim:
        sums["count"] = "sum(counts)"
    if limits:
        peaks = "is_peak" if per_claim else "is_peak AND cost > 0"  # a refund is no further peak
        sums |= {"peak_amount": "fsum(peak)", "peak_count": f"sum(counts) FILTER ({peaks})"}
    dated = f"coalesce(rule, IF({by} <= $valuation, -1, {UNDATED}))"
    totals = ", ".join(f"coalesce({sql}, 0)::DOUBLE AS {name}" for name, sql in sums.items())
    found = closing.query(
        f"""SELECT segment, {dated} AS fate, coalesce(month_of(accident), 0) AS origin,
            coalesce({lag_month}, 0) AS period, {totals}
        FROM {_split(closing, split, limits)} GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4""",
        numbered=per_claim,
        arrays=True,
        names=list(limits),
        limits=list(limits.values()),
    )
    rules = np.asarray(found["fate"], np.int64)
    origins = grain.numbers(np.asarray(found["origin"], np.int64))
    periods = grain.numbers_at(np.asarray(found["period"], np.int64), first_age)
    kept = rules < 0
    earliest = int(origins[kept | (rules == UNDATED)].min(initial=last))
    first = _first_origin(grain, options.first, earliest, last)
    if kept.any() and periods[kept].max() < last:
        message = f"no row is dated in {grain.period(last).label}. Check the valuation."
        notes.append(warning("empty_last_period", message))
    segments = np.asarray(found["segment"], object)
    added = {name: np.asarray(found[name], np.float64) for name in sums}
    return Cells(grain, first, last, segments, rules, origins, periods, added, first_age)


def _part_period(date: dt.date, origin: object, first_age: int) -> Note:
    message = (
        f"the origin {origin} is not over at {date}. Each lag ends at that point of its period, "
        f"so the first age is {first_age} months"
    )
    if is_month_end(date):
        return info("lags_end_at_valuation", f"{message[0].upper()}{message[1:]}.")
    return warning("valuation_within_month", f"{message}, of which the last is not whole.")


def _require_fine_dates(closing: ValuedListing, grain: Grain, by: str) -> None:
    for field, coarse in closing.listing.coarse.items():
        is_cut = grain.months % coarse.months or grain.year_end % coarse.months
        if field in ("accident", by) and is_cut:
            raise InputError(
                f"listing: its {field} dates are calendar {coarse.name}s, which this grain or this "
                "year_end would cut through. Give whole dates, or remove that option."
            )


def _first_origin(grain: Grain, asked: object, earliest: int, last: int) -> int:
    first = earliest
    if asked is not None:
        periods = read_periods([str(asked)])
        if periods:
            is_year = periods[0].months == 12  # then it is the financial year
            start = periods[0].start + (grain.year_end % 12 if is_year else 0)
            first = int(grain.numbers(np.array(start)))
        if not periods or first > last:
            raise InputError(f"options: first takes a period up to the valuation, not {asked}.")
    if last - first >= MAX_PERIODS:
        raise InputError(
            f"listing: it starts in {grain.period(first).label}, which makes over {MAX_PERIODS:,} "
            "origins. Mend that date, or add first=."
        )
    return first
