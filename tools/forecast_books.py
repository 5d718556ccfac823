"""The books on which the forecast is fitted and judged, from the CAS loss reserve database."""

import csv
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.reserving.forecast.development import Links, pattern_of
from tardif.reserving.forecast.evidence import Evidence, evidence_of
from tardif.triangles.triangle import Triangle, exact_triangle

#: By name: whether the incurred amounts and the premiums are given.
GIVEN = {
    "all three": (True, True),
    "paid and incurred": (True, False),
    "paid and premium": (False, True),
    "paid alone": (False, False),
}
FOLDS = 5


class Square(NamedTuple):
    """One line of one company, with its outcome. Incurred is without the company's own IBNR."""

    line: str
    group: int
    paid: Floats
    incurred: Floats
    premium: Floats


def public_rows(name: str) -> list[dict[str, str]]:
    folder = os.environ.get("TARDIF_PUBLIC_DATA")
    if not folder:
        raise SystemExit(f"Set TARDIF_PUBLIC_DATA to the folder that holds {name}.csv.")
    with (Path(folder) / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_squares() -> list[Square]:
    rows = public_rows("cas_schedule_p_1988_1997")
    first, cells = min(int(row["origin"]) for row in rows), dict[tuple[str, int], Floats]()
    for row in rows:
        book = cells.setdefault((row["line"], int(row["group"])), np.zeros((3, 10, 10)))
        incurred = float(row["incurred"]) - float(row["bulk"])
        amounts = float(row["paid"]), incurred, float(row["premium_net"])
        book[:, int(row["origin"]) - first, int(row["lag"]) - 1] = amounts
    return [Square(*key, book[0], book[1], book[2, :, 0]) for key, book in sorted(cells.items())]


def folds_of(squares: Sequence[Square]) -> dict[int, int]:
    """By company, the fold with which all its lines are left out of a fit."""
    companies = sorted({square.group for square in squares})
    return {group: rank % FOLDS for rank, group in enumerate(companies)}


@dataclass(frozen=True, eq=False)
class Book:
    """The part of a square from the origin `first`, as it stood with `ages` ages and origins."""

    square: Square
    first: int = 0
    ages: int = 10

    def _cut(self, values: Floats) -> Floats:
        return values[self.first : self.first + self.ages, : self.ages]

    def _known(self, values: Floats) -> Triangle:
        ages = np.arange(self.ages)
        is_known = np.add.outer(ages, ages) < self.ages
        return exact_triangle(np.where(is_known, self._cut(values), np.nan))

    @cached_property
    def paid(self) -> Triangle:
        return self._known(self.square.paid)

    @cached_property
    def incurred(self) -> Triangle:
        return self._known(self.square.incurred)

    @property
    def premium(self) -> Floats:
        return self.square.premium[self.first : self.first + self.ages]

    @property
    def outcome(self) -> Floats:
        """By origin, what was paid afterwards up to the last age."""
        return self._cut(self.square.paid)[:, -1] - self.paid.latest

    @property
    def later_outcome(self) -> Floats:
        """The same up to ten years, with the case reserves left then."""
        return self.square.incurred[self.first : self.first + self.ages, -1] - self.paid.latest

    @property
    def next_year(self) -> float:
        increments = np.diff(self._cut(self.square.paid), axis=1, prepend=0.0)
        return float(np.fliplr(increments).trace(-1))

    @cached_property
    def chain_ladder(self) -> float:
        """The paid chain ladder's reserve, which is the unit of the scores."""
        developed = pattern_of(Links(self.paid, 1.0).factors(decay=1.0))[self.paid.latest_age]
        return float((ratio(self.paid.latest, developed, otherwise=0.0) - self.paid.latest).sum())

    @property
    def is_positive(self) -> bool:
        cells = self._cut(self.square.paid), self._cut(self.square.incurred), self.premium
        return all((amounts > 0).all() for amounts in cells)

    @property
    def can_be_scored(self) -> bool:
        return self.chain_ladder > 0 and self.outcome.sum() > 0

    def evidence(self, given: str) -> Evidence:
        has_incurred, has_premium = GIVEN[given]
        incurred = Links(self.incurred, 1.0) if has_incurred else None
        return evidence_of(Links(self.paid, 1.0), incurred, self.premium if has_premium else None)


def positive_books(squares: Sequence[Square], first: int = 0, ages: int = 10) -> list[Book]:
    books = (Book(square, first, ages) for square in squares)
    return [book for book in books if book.is_positive and book.can_be_scored]


class Stack(NamedTuple):
    """Books of one shape. The first axis of each array runs over them."""

    evidence: Evidence
    outcomes: Floats
    later_outcomes: Floats
    lines: NDArray[np.str_]
    groups: Floats

    def where(self, kept: Bools) -> "Stack":
        evidence = Evidence._make(values[kept] for values in self.evidence)
        outcomes, later = self.outcomes[kept], self.later_outcomes[kept]
        return Stack(evidence, outcomes, later, self.lines[kept], self.groups[kept])


def stacked(books: Sequence[Book]) -> Stack:
    """Each book comes once for each choice of `GIVEN`."""
    evidence = [book.evidence(given) for book in books for given in GIVEN]
    repeated = [book for book in books for _ in GIVEN]
    return Stack(
        Evidence._make(map(np.array, zip(*evidence, strict=True))),
        np.array([book.outcome for book in repeated]),
        np.array([book.later_outcome for book in repeated]),
        np.array([book.square.line for book in repeated]),
        np.array([book.square.group for book in repeated]),
    )
