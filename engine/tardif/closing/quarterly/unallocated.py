"""The reserve for unallocated expenses (ULAE). It rests on gross claims, and is not ceded."""

import datetime as dt
from collections.abc import Mapping, Sequence

import numpy as np

from tardif.closing.extract import date_of
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision, day_text, key_of
from tardif.closing.quarterly.rules import Rules
from tardif.errors import InputError, TardifError
from tardif.notes import Label
from tardif.numerics.arrays import Floats
from tardif.outcomes import sure
from tardif.reserving.ulae import ulae_ratio, ulae_reserve
from tardif.triangles.periods import read_periods

Segments = Mapping[Label, ClosedSegment | TardifError]

#: No insurer spends more than this on handling for each unit of claims.
_HIGHEST_RATIO = 1


class Unallocated:
    """Expenses with no segment give one ratio for all. A segment's own give its own."""

    def __init__(self, segments: Segments, year_end: int) -> None:
        self._segments, self._year_end = segments, year_end
        self._ratios: dict[tuple[object, ...], float] = {}

    def reserve(self, name: Label) -> Floats:
        """By origin."""
        segment = sure(self._segments[name])
        reserves, part_of = segment.gross.reserves, segment.position.data.part_of
        rules = segment.rules if part_of is None else sure(self._segments[part_of]).rules
        if typed := rules.one("ulae_reserve"):
            sizes = np.abs(reserves.reserve) + (not reserves.reserve.any())
            return np.asarray(typed.number * sizes / sizes.sum() * (part_of is None))
        if not rules.rows("ulae_ratio", "ulae_paid"):
            return np.zeros(len(reserves.paid))
        if not segment.position.has_case:
            raise InputError("It needs the case reserves. Add them, or type ulae_reserve.")
        share = np.nan_to_num(rules.numbers(segment.position, "unreported"), nan=1.0)
        typed_ratio = rules.one("ulae_ratio")
        if typed_ratio and (typed_ratio.segment is not None or not _has_own_expenses(rules)):
            expenses_ratio = typed_ratio.number
        else:
            expenses_ratio = self._ratio(rules, name if part_of is None else part_of)
        return ulae_reserve(expenses_ratio, reserves.case, reserves.ibnr, share * reserves.ibnr)

    def _ratio(self, rules: Rules, name: Label) -> float:
        is_own = _has_own_expenses(rules)
        method, years = rules.word("ulae_method", "classical"), rules.number("ulae_years", 0)
        of_years = rules.rows("claims_paid", "claims_incurred")
        if not is_own and (stray := [row for row in of_years if row.segment is not None]):
            raise InputError(f"{stray[0]} names a segment, and ulae_paid does not. Key them alike.")
        key = (key_of(name) if is_own else None, method, years)
        if key not in self._ratios:
            self._ratios[key] = self._measured(rules, name if is_own else None, method, int(years))
        return self._ratios[key]

    def _measured(self, rules: Rules, name: Label | None, method: str, years: int) -> float:
        covered = [sure(own) for other, own in self._segments.items() if _is_of(name, other, own)]
        date = covered[0].position.date

        def by_year(item: str) -> dict[int, float]:
            rows = [row for row in rules.rows(item) if (row.segment is None) == (name is None)]
            found = {self._end_of_year(row): row.number for row in rows}
            if len(found) < len(rows):
                raise InputError(f"{item} is given twice for one year. Add the amounts up.")
            return found

        expenses, typed_paid = by_year("ulae_paid"), by_year("claims_paid")
        ends = sorted(end for end in expenses if end - 12 < date)[-years:]
        if not ends:
            raise InputError("Every year of ulae_paid is after the closing. Mend their dates.")
        paid = [typed_paid[e] if e in typed_paid else _paid_in(covered, e, date) for e in ends]
        incurred = None
        if method == "kittel":
            typed = by_year("claims_incurred")
            if lacking := [end for end in ends if end not in typed]:
                raise InputError(f"kittel needs claims_incurred to {day_text(lacking[0])}. Add it.")
            incurred = [typed[end] for end in ends]
        found = ulae_ratio([expenses[end] for end in ends], paid, incurred)
        if found > _HIGHEST_RATIO:
            raise InputError(f"ulae_paid is {found:.3g} times the claims. Check its unit.")
        return found

    def _end_of_year(self, row: Decision) -> int:
        """A year is named by its end. A day stands for the financial year that holds it."""
        if isinstance(row.date, dt.date):
            date = date_of(row.date)
            return date + (self._year_end - date) % 12
        periods = read_periods([row.date]) if row.date is not None else None
        if not periods or periods[0].months != 12:
            raise InputError(f"{row} is for a year. Name one, such as 2025.")
        is_fiscal = not isinstance(row.date, int) and self._year_end != 12
        return 12 * (periods[0].year + is_fiscal) + self._year_end


def _has_own_expenses(rules: Rules) -> bool:
    return any(row.segment is not None for row in rules.rows("ulae_paid"))


def _is_of(name: Label | None, other: Label, own: ClosedSegment | TardifError) -> bool:
    part_of = None if isinstance(own, TardifError) else own.position.data.part_of
    return name is None or name in (other, part_of)


def _paid_in(segments: Sequence[ClosedSegment], end: int, date: int) -> float:
    """The year in progress counts up to the closing."""
    moves = (
        s.position.at("paid", min(end, date)) - s.position.at("paid", end - 12) for s in segments
    )
    paid = float(sum(move.sum() for move in moves))
    if np.isnan(paid):
        raise InputError(
            f"The data does not show the claims paid in the year to {day_text(end)}. Add a row "
            "claims_paid, or leave that year out."
        )
    return paid
