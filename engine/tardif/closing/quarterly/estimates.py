"""Each method's ultimate by origin, on paid or on incurred, at a closing's date.

With C the latest amount, p its share developed and A the ultimate expected beforehand:

    chain ladder           C / p
    expected loss ratio    A = L E
    Bornhuetter-Ferguson   C + (1 - p) A
    Benktander             C + (1 - p) (C + (1 - p) A)
    Cape Cod               C + (1 - p) L E, with L found from the data

See Friedland, "Estimating unpaid claims using basic techniques", chapters 7 to 10.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tardif.closing.quarterly import levels
from tardif.closing.quarterly.development import Development, develop
from tardif.closing.quarterly.other_methods import pattern_basis, project_triangle
from tardif.closing.quarterly.pattern import Pattern
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.errors import InputError, TardifError
from tardif.notes import Note, info
from tardif.numerics.arrays import Floats, Ints, frozen, ratio, times
from tardif.outcomes import attempt, sure
from tardif.reserving.pattern import cape_cod_ratios
from tardif.reserving.plausible import HIGHEST_LOSS_RATIO, check_loss_ratio, check_prior

#: The methods that apply a pattern to an ultimate expected beforehand.
ON_EXPECTED = ("bf", "benktander", "cape_cod")
#: Those that `by_formula` gives.
BY_FORMULA = ("chain_ladder", EXPECTED, AT_CASE, *ON_EXPECTED)


class Way(NamedTuple):
    """A method on a basis."""

    basis: str
    method: str

    def __str__(self) -> str:
        return (
            self.method if self.method in (EXPECTED, AT_CASE) else f"{self.method} on {self.basis}"
        )


@dataclass(frozen=True, eq=False)
class Estimate:
    #: By origin. NaN where the method gives none.
    ultimate: Floats
    #: The ultimate that it expects beforehand. NaN where it takes none.
    expected: Floats
    notes: Sequence[Note] = ()


def shares_for(method: str, pattern: Pattern, ages: Ints) -> Floats:
    shares = pattern.at(ages)
    return np.minimum(shares, 1.0) if pattern.capped and method in ON_EXPECTED else shares


def by_formula(method: str, latest: Floats, share: Floats, expected: Floats) -> Floats:
    if method == "chain_ladder":
        return times(latest, ratio(1.0, share))
    if method == EXPECTED:
        return expected
    if method == AT_CASE:
        return latest
    ultimate = latest + (1 - share) * expected
    return latest + (1 - share) * ultimate if method == "benktander" else ultimate


class Estimates:
    """The patterns and the methods of one segment. Each is worked out when it is first asked."""

    def __init__(self, position: Position, rules: Rules) -> None:
        self.position, self.rules = position, rules
        self._developments: dict[str, Development | TardifError] = {}
        self._estimates: dict[Way, Estimate | TardifError] = {}
        self._ratios: dict[str, Floats] = {}

    def development(self, basis: str) -> Development:
        if basis not in self._developments:
            self._developments[basis] = attempt(self._develop, basis)
        return sure(self._developments[basis])

    def of(self, way: Way) -> Estimate:
        if way not in self._estimates:
            self._estimates[way] = attempt(self._estimate, way)
        return sure(self._estimates[way])

    def shares(self, basis: str, method: str = "chain_ladder") -> Floats:
        return shares_for(method, self.development(basis).pattern, self.position.ages)

    @cached_property
    def premium(self) -> Floats:
        return np.where(self.position.is_prior, np.nan, self.position.amounts("premium"))

    @cached_property
    def on_level(self) -> Floats:
        return levels.on_level(self.position, self.rules)

    def typed_ratios(self, basis: str) -> Floats:
        """By origin. One chosen at today's level goes back to its origin as L o / t."""
        if basis not in self._ratios:
            self._ratios[basis] = frozen(self._typed_ratios(basis))
        return self._ratios[basis]

    def _typed_ratios(self, basis: str) -> Floats:
        position, ratios = self.position, np.full(len(self.position.origins), np.nan)
        rows = self.rules.by_origin(position, "loss_ratio", "current_loss_ratio", basis=basis)
        back = np.ones(len(rows))
        if self.rules.rows("current_loss_ratio", basis=basis):
            back = self.on_level / levels.trend(position, self.rules, basis)
        for i, row in enumerate(rows):
            if row is not None:
                ratios[i] = row.number * (back[i] if row.item == "current_loss_ratio" else 1.0)
        return ratios

    def typed_expected(self, basis: str) -> Floats:
        """A typed prior, or else the loss ratio times the premium."""
        prior = self.rules.numbers(self.position, "prior") * self.position.elapsed
        return np.where(np.isnan(prior), self.typed_ratios(basis) * self.premium, prior)

    def why_none(self, way: Way, i: int) -> str:
        """Why a method gives origin `i` no ultimate, with the mend."""
        if way.method == AT_CASE:
            return "the data has no case reserves. Add them"
        if way.method in (EXPECTED, *ON_EXPECTED) and np.isnan(self.of(way).expected[i]):
            if np.isnan(self.premium[i]):
                return "it has no premium earned to date. Add it to the data"
            if way.method != "cape_cod":
                return "it has no loss ratio. Add a row loss_ratio"
        development = self.development(pattern_basis(way.basis, way.method))
        mend = development.why_no_share(int(self.position.ages[i]))
        return f"{mend}, or use {EXPECTED}"

    def _develop(self, basis: str) -> Development:
        if basis not in self.position.latest:
            what = "case reserves or incurred amounts" if basis == "incurred" else basis
            raise InputError(f"the data has no {what} at this date. Add them")
        return develop(self.position, self.rules, basis)

    def _estimate(self, way: Way) -> Estimate:
        position, (basis, method) = self.position, way
        unknown = np.full(len(position.origins), np.nan)
        if method == AT_CASE:
            is_apart = position.is_prior | (position.data.part_of is not None)
            paid = np.where(is_apart, position.latest["paid"], np.nan)
            return Estimate(position.latest.get("incurred", paid), unknown)
        if method == EXPECTED:
            expected = self.typed_expected(basis)
            return Estimate(expected, expected, self._doubts_on_expected(basis))
        if method not in BY_FORMULA:
            return self._from_triangle(way)
        shares, latest = self.shares(basis, method), position.latest[basis]
        expected, notes = unknown, list[Note]()
        if method == "cape_cod":
            expected, notes = self._cape_cod(basis, shares)
        elif method != "chain_ladder":
            expected, notes = self.typed_expected(basis), self._doubts_on_expected(basis)
        ultimate = by_formula(method, latest, shares, expected)
        if position.underwriting:  # with no share yet, the origin keeps its full-year figure
            ultimate = np.where(position.is_part & np.isnan(shares), expected, ultimate)
        return Estimate(ultimate, expected, notes)

    def _cape_cod(self, basis: str, shares: Floats) -> tuple[Floats, list[Note]]:
        position = self.position
        trend = levels.trend(position, self.rules, basis)
        counts = ~np.isnan(self.premium + shares)
        today = cape_cod_ratios(
            np.where(counts, position.latest[basis], 0.0),
            np.where(counts, self.premium, 0.0),
            np.where(counts, shares, 0.0),
            position.starts / 12,
            self.on_level,
            trend,
            self.rules.number("decay", 1.0, basis),
        )
        note = info("loss_ratio", f"Cape Cod's loss ratio is {today[-1]:.6g}, at today's level.")
        return today * self.on_level / trend * self.premium, [note]

    def _doubts_on_expected(self, basis: str) -> list[Note]:
        """A loss ratio in the wrong unit is refused, and one that is far off gets a warning."""
        position = self.position
        ladder = attempt(self.of, Way(basis, "chain_ladder"))
        seen, has_pattern = position.latest["paid"], False
        if isinstance(ladder, Estimate):
            has_pattern = not np.isnan(ladder.ultimate).all()
            seen = np.where(np.isnan(ladder.ultimate), seen, ladder.ultimate)
        prior = np.nan_to_num(self.rules.numbers(position, "prior")) * position.elapsed
        notes = check_prior(prior, seen) if prior.any() and has_pattern else []
        ratios, premium = self.typed_ratios(basis), np.nan_to_num(self.premium)
        for typed in np.unique(ratios[~np.isnan(ratios)]).tolist():
            exposed = np.where((ratios == typed) & (prior == 0), premium, 0.0)
            # One origin may have had no loss yet, so a usual ratio is judged on them all.
            if exposed.any() and (has_pattern or typed > HIGHEST_LOSS_RATIO):
                notes += check_loss_ratio(typed, premium, seen)
        return notes

    def _from_triangle(self, way: Way) -> Estimate:
        """Between two diagonals, its last ultimate is the prior of Bornhuetter-Ferguson."""
        position = self.position
        basis = pattern_basis(*way)
        development = self.development(basis)
        last, notes = project_triangle(position, self.rules, way.method, development, basis)
        if position.is_on_diagonal:
            return Estimate(last, np.full(len(last), np.nan), notes)
        ultimate = by_formula("bf", position.latest[basis], self.shares(basis), last)
        message = "Its ultimates at the last diagonal are the prior of Bornhuetter-Ferguson."
        return Estimate(ultimate, np.full(len(last), np.nan), [*notes, info("rolled", message)])
