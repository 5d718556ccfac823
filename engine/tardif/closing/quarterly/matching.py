"""Which rows of a judgement reach a segment, and why a row is faulty or matches nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from tardif.closing.extract import SegmentAmounts
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.closing.quarterly.development import falls_in
from tardif.closing.quarterly.position import Position, all_origins, by_date, origins_named
from tardif.closing.quarterly.rules import covered, has_link
from tardif.errors import listed
from tardif.notes import Label

#: A row of these may name what only the last closing had.
ON_THE_PAST = ("rename", "close")
#: Claims taken out of the triangles share these with their segment, and its basis.
_SHARED_WITH_PARTS = ("cession", "ceded_ratio", "alae")
_ON_LINKS = ("average", "last", "trim", "zeros", "exclude")


class BySegment:
    """The rows of a table, at hand for each segment."""

    def __init__(self, decisions: Sequence[Decision]) -> None:
        self._rows: dict[str | None, list[Decision]] = {}
        for row in decisions:
            self._rows.setdefault(None if row.segment is None else key_of(row.segment), []).append(
                row
            )

    def own(self, name: Label) -> list[Decision]:
        return self._rows.get(key_of(name), [])

    def of(self, name: Label, part_of: Label | None = None) -> list[Decision]:
        general, own = self._rows.get(None, []), self.own(name)
        if part_of is None:
            return [*general, *own]
        has_basis = any(row.item == "basis" for row in own)
        whole = [*general, *self.own(part_of)]
        shared = [replace(row, is_default=True) for row in whole if row.item in _SHARED_WITH_PARTS]
        return [*(row for row in whole if row.item == "basis" and not has_basis), *shared, *own]


def faults(decisions: Sequence[Decision], segments: int) -> Iterator[tuple[Decision, str]]:
    """Each row that is not in order, with why."""
    seen: dict[tuple[object, ...], Decision] = {}
    for row in decisions:
        if row.is_default or row.item == "comment":
            continue
        first = seen.setdefault(row.key, row)
        if first is not row:
            yield row, f"{row} repeats {first.source or 'another row'}. Keep one."
        if not row.confirmed:
            yield row, f"{row} awaits confirmation. Review it, and write yes under confirmed."
        if (row.kind.is_override or row.item == "accept") and not row.why:
            yield row, f"{row} has no reason. Write one under why."
        is_of_one = row.kind.is_amount or row.item in ON_THE_PAST
        if is_of_one and row.segment is None and (segments > 1 or row.item == "rename"):
            yield row, f"{row} names no segment. Name the one that it is for."
        if row.item == "accept" and row.since is None:
            yield row, f"{row} holds for one closing. Write its date under since."


def unknown_segment(row: Decision, names: Sequence[Label], renames: Mapping[str, Label]) -> str:
    if key_of(row.segment) in renames:
        return f"{row} names {row.segment}, which is now {renames[key_of(row.segment)]}. Mend it."
    return (
        f"{row} matches nothing: there is no segment {row.segment}. The data has {listed(names)}."
    )


def mismatch(row: Decision, data: SegmentAmounts, position: Position | None) -> str | None:
    """Why a row matches nothing in a segment, or None if it does.

    It is judged on all the data, so a row for a later closing is no fault. Ages are only judged
    with a `position`.
    """
    if row.basis is not None and row.basis not in data.amounts:
        return f"the data has no {row.basis} amounts"
    origins, starts = all_origins(data)
    named = np.ones(len(origins), bool) if row.origin is None else origins_named(row.origin, data)
    if not named.any():
        return f"there is no origin {row.origin}. They run from {origins[0]} to {origins[-1]}"
    is_prior = starts < data.starts[0]
    if row.item in ("weight", "loss_ratio", "prior") and not (named & ~is_prior).any():
        return "the prior row takes no method. Type its ibnr"
    has_ages = row.age is not None or row.to_age is not None
    if position is None:
        return None
    if row.item == "exclude_diagonal" or (row.item in _ON_LINKS and (has_ages or row.origin)):
        return _no_link(row, data, position, named & ~is_prior)
    if has_ages and row.item in ("weight", "loss_ratio", "current_loss_ratio"):
        is_for_part_years = (row.to_age or data.span) < data.span
        is_later = position.date < data.dates[-1] and (row.age or 0) <= data.dates[-1] - starts[0]
        if not (covered(row, position).any() or is_for_part_years or is_later):
            return f"no origin has that age. Ages are months, here up to {position.ages.max()}"
    if row.item == "earned" and not (covered(row, position) & position.is_part).any():
        return None if position.date < data.dates[-1] else "that origin is no part year"
    return None


def _no_link(
    row: Decision, data: SegmentAmounts, position: Position, origins: np.ndarray
) -> str | None:
    months, first = position.diagonals.months, position.diagonals.first_age
    starts = all_origins(data)[1]
    ages = data.dates - starts[:, None]
    is_seen = ~np.isnan(by_date(data, "paid")) & origins[:, None]
    ends_link = is_seen & (ages > first) & ((ages - first) % months == 0)
    if row.item == "exclude_diagonal":
        return (
            None if (ends_link & falls_in(row, data.dates)).any() else "no link ends at that date"
        )
    if any(has_link(row, age - months) for age in np.unique(ages[ends_link]).tolist()):
        return None
    return f"no link starts there. Ages are months: {first}, {first + months} and so on"
