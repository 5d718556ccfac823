"""The data against the general ledger."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tardif.closing.extract import LedgerTotal, SegmentAmounts
from tardif.closing.quarterly.decision import day_text, key_of
from tardif.closing.quarterly.portfolio import Portfolio
from tardif.closing.quarterly.position import all_origins, amounts_at, by_date, origins_named
from tardif.closing.quarterly.renaming import new_names
from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label
from tardif.outcomes import attempt, sure

_FLOWS = ("paid", "premium", "recoveries", "expenses")

Data = Mapping[Label, SegmentAmounts | TardifError]


class Reconciled(NamedTuple):
    total: LedgerTotal
    date: int
    #: The segments that it covers.
    names: Sequence[Label]
    #: The data's own total, or why there is none.
    found: float | TardifError

    def fault(self, tolerance: float) -> str | None:
        total = self.total
        scope = "" if total.origin is None else f" of origin {total.origin}"
        scope += " in all" if total.segment is None else ""
        if isinstance(self.found, TardifError):
            return f"The ledger's {total.measure}{scope} cannot be checked: {self.found}"
        gap = self.found - total.amount
        if abs(gap) <= tolerance + 1e-12 * abs(total.amount):
            return None
        return (
            f"The data's {total.measure}{scope} is {self.found:,.2f} at {day_text(self.date)}, and "
            f"the ledger's {total.amount:,.2f}: a gap of {gap:,.2f}. Mend either."
        )


def reconcile(
    ledger: Sequence[LedgerTotal], read: Data, portfolio: Portfolio, since: Mapping[int, int | None]
) -> list[Reconciled]:
    """`since` gives, for a date, that from which the ledger counts its flows; None for the start.

    A segment goes by its name today, or by that in the data as `read`. Its total holds its large
    claims and its events, unless it only agrees without those that have a total of their own.
    Totals of later dates are left out.
    """
    today, before = _families(portfolio.data), _families(read)
    renames = new_names(portfolio.decisions)
    listed_apart = {(key_of(total.segment), total.measure) for total in ledger}
    found = []
    for total in ledger:
        date, key = total.date or portfolio.date, key_of(total.segment)
        if date > portfolio.date:
            continue
        names = list(portfolio.data) if total.segment is None else today.get(key, [])
        data, summed = portfolio.data, names
        if not names and key in before:
            data, summed, names = read, before[key], today.get(key_of(renames.get(key)), [])
        start = since[date] if total.measure.removeprefix("ceded_") in _FLOWS else None
        amount = attempt(_data_total, total, data, summed, date, start)
        rest = [
            n for n in summed if key_of(n) == key or (key_of(n), total.measure) not in listed_apart
        ]
        if total.segment is not None and rest != summed and isinstance(amount, float):
            without = _data_total(total, data, rest, date, start)
            amount = min(amount, without, key=lambda own: abs(own - total.amount))
        found.append(Reconciled(total, date, names, amount))
    return found


def _families(data: Data) -> dict[str, list[Label]]:
    families: dict[str, list[Label]] = {}
    for name, own in data.items():
        families.setdefault(key_of(name), []).append(name)
        if isinstance(own, SegmentAmounts) and own.part_of is not None:
            families.setdefault(key_of(own.part_of), []).append(name)
    return families


def _data_total(
    total: LedgerTotal, data: Data, names: Sequence[Label], date: int, start: int | None
) -> float:
    if not names:
        raise InputError(f"there is no segment {total.segment}. The data has {listed(data)}.")
    segments = [sure(data[name]) for name in names]
    having = [own for own in segments if total.measure in own.amounts]
    if not having:
        raise InputError(f"the data has no {total.measure}. Add it, or remove that total.")
    if total.origin is not None and not any(origins_named(total.origin, s).any() for s in having):
        raise InputError(f"there is no origin {total.origin}.")
    before = 0.0 if start is None else sum(_at(own, total, start) for own in having)
    return sum(_at(own, total, date) for own in having) - before


def _at(data: SegmentAmounts, total: LedgerTotal, date: int) -> float:
    """An origin with no row at that date stands at its last amount. One with none yet is 0."""
    starts = all_origins(data)[1]
    if date < data.dates[0] and date <= starts[0]:
        return 0.0
    if date not in data.dates and date < data.dates[-1]:
        raise InputError(f"the data has no amounts at {day_text(date)}.")
    amounts, cells = amounts_at(data, total.measure, date), by_date(data, total.measure)
    for i in np.flatnonzero(np.isnan(amounts) & (starts < date)):
        has_ended = total.measure.endswith("premium") and starts[i] + data.span <= date
        known = cells[i, ~np.isnan(cells[i]) & ((data.dates < date) | has_ended)]
        amounts = amounts.copy()
        amounts[i] = known[-1] if known.size else np.nan
    counts = starts < date
    if total.origin is not None:
        counts &= origins_named(total.origin, data)
    return float(np.nansum(amounts[counts]))
