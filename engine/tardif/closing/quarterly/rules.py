"""The decisions that bear on one segment, and which of them wins."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.items import SIDE_BASES
from tardif.closing.quarterly.position import Position
from tardif.errors import InputError
from tardif.numerics.arrays import Bools, Floats

#: The higher, the narrower.
Rank = tuple[float, ...]


class Rules:
    """A named view beats a blank one. Then origin beats age, which beats segment, then basis."""

    def __init__(self, decisions: Iterable[Decision], view: str = "gross") -> None:
        self.decisions = tuple(decisions)
        self.view = view
        self._by_item: dict[str, list[Decision]] = {}
        for decision in self.decisions:
            blank_view = "gross" if decision.kind.is_amount else view
            if (decision.view or blank_view) == view:
                self._by_item.setdefault(decision.item, []).append(decision)

    def has_view(self, view: str) -> bool:
        return any(row.view == view for row in self.decisions)

    def rows(self, *items: str, basis: str | None = None) -> list[Decision]:
        """With no `basis`, those of paid and of incurred. A blank basis stands for these two."""
        rows = [row for item in items for row in self._by_item.get(item, ())]
        if basis is None:
            return [row for row in rows if row.basis not in SIDE_BASES]
        blank_serves = basis not in SIDE_BASES
        return [row for row in rows if row.basis == basis or (row.basis is None and blank_serves)]

    def one(self, *items: str, basis: str | None = None) -> Decision | None:
        """The narrowest row, whatever its age."""
        rows = self.rows(*items, basis=basis)
        return narrowest([(rank(row, by_age=False), row) for row in rows])

    def number(self, item: str, default: float, basis: str | None = None) -> float:
        row = self.one(item, basis=basis)
        return default if row is None else row.number

    def word(self, item: str, default: str, basis: str | None = None) -> str:
        row = self.one(item, basis=basis)
        return default if row is None else str(row.value_shown)

    def by_link(self, item: str, ages: Sequence[int], basis: str) -> list[Decision | None]:
        """The winning row for the link that starts at each age."""
        rows = self.rows(item, basis=basis)
        if not rows:
            return [None] * len(ages)
        return [narrowest([(rank(r), r) for r in rows if has_link(r, age)]) for age in ages]

    def candidates(
        self, position: Position, *items: str, basis: str | None = None
    ) -> list[list[tuple[Rank, Decision]]]:
        """By origin, the rows that cover it."""
        found: list[list[tuple[Rank, Decision]]] = [[] for _ in position.origins]
        for row in self.rows(*items, basis=basis):
            ranked = rank(row, origins=_width(row, position)), row
            for i in np.flatnonzero(covered(row, position)).tolist():
                found[i].append(ranked)
        return found

    def by_origin(
        self, position: Position, *items: str, basis: str | None = None
    ) -> list[Decision | None]:
        if not self.rows(*items, basis=basis):
            return [None] * len(position.origins)
        return [narrowest(rows) for rows in self.candidates(position, *items, basis=basis)]

    def numbers(self, position: Position, item: str, basis: str | None = None) -> Floats:
        """By origin, with NaN where no row says."""
        if not self.rows(item, basis=basis):
            return np.full(len(position.origins), math.nan)
        rows = self.by_origin(position, item, basis=basis)
        return np.array([math.nan if row is None else row.number for row in rows])


def rank(row: Decision, origins: int = 1, by_age: bool = True) -> Rank:
    """`origins` is how many its label covers. The basis comes last."""
    age_rank = -math.inf
    if by_age and row.to_age is not None:
        age_rank = (row.age or 0) - row.to_age
    elif by_age and row.age is not None:
        age_rank = 0
    origin_rank = -math.inf if row.origin is None else -origins
    is_other_view = row.view not in (None, "gross")
    named = (row.segment is not None, row.view is not None, row.basis is not None)
    return (not row.is_default, is_other_view, origin_rank, age_rank, *named)


def scope_of(place: Rank) -> Rank:
    """What a rank owes to the row's origin, ages and segment."""
    return place[2:5]


def narrowest(ranked: Sequence[tuple[Rank, Decision]]) -> Decision | None:
    if len(ranked) < 2:
        return ranked[0][1] if ranked else None
    best = max(place for place, _ in ranked)
    winner, *others = (row for place, row in ranked if place == best)
    if others:
        raise InputError(f"{winner} and {others[0]} decide the same thing. Keep one.")
    return winner


def has_link(row: Decision, age: int) -> bool:
    """Whether a row's ages hold the link that starts at `age`."""
    if row.to_age is None:
        return row.age in (None, age)
    return (row.age or 0) <= age <= row.to_age


def covered(row: Decision, position: Position) -> Bools:
    """The origins that a row's label and ages hold.

    An age alone holds the origin that is in the period up to it: 24 holds one of 15 months.
    """
    ages = position.date - position.starts
    held = np.ones(len(ages), bool) if row.origin is None else position.covered_by(row.origin)
    if row.to_age is not None:
        return held & (ages >= (row.age or 0)) & (ages <= row.to_age)
    if row.age is not None:
        return held & (ages > row.age - position.span) & (ages <= row.age)
    return held


def _width(row: Decision, position: Position) -> int:
    return 1 if row.origin is None else int(position.covered_by(row.origin).sum())
