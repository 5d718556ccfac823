"""A segment's reserves in one view: gross, ceded or net."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tardif.closing.quarterly.estimates import Estimates, Way
from tardif.closing.quarterly.manual import manual_amounts
from tardif.closing.quarterly.other_methods import pattern_basis
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules
from tardif.closing.quarterly.weights import WeightsByWay, weights_of
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.errors import NoSolutionError, TardifError
from tardif.notes import Note, within
from tardif.numerics.arrays import Floats, ratio, times
from tardif.outcomes import attempt


@dataclass(frozen=True, eq=False)
class Reserves:
    """By origin. Reserve = ultimate - paid = case + IBNR. What the data lacks is NaN."""

    paid: Floats
    incurred: Floats
    premium: Floats
    #: The ultimate that the methods give, and what is booked on top of it.
    selected: Floats
    manual: Floats

    @property
    def ultimate(self) -> Floats:
        return self.selected + self.manual

    @property
    def reserve(self) -> Floats:
        return self.ultimate - self.paid

    @property
    def case(self) -> Floats:
        return self.incurred - self.paid

    @property
    def ibnr(self) -> Floats:
        return self.ultimate - self.incurred

    def __sub__(self, other: "Reserves") -> "Reserves":
        return Reserves(
            self.paid - other.paid,
            self.incurred - other.incurred,
            self.premium - other.premium,
            self.selected - other.selected,
            self.manual - other.manual,
        )


@dataclass(frozen=True, eq=False)
class Selected:
    """The methods' side of a view: their weights, and the reserves that they lead to."""

    estimates: Estimates
    weights: WeightsByWay
    reserves: Reserves
    notes: Sequence[Note]

    @property
    def position(self) -> Position:
        return self.estimates.position

    @property
    def expected(self) -> Mapping[Way, Floats]:
        """By method that takes one, the ultimate that it expects beforehand."""
        found = {way: self.estimates.of(way).expected for way in self.weights}
        return {way: expected for way, expected in found.items() if not np.isnan(expected).all()}

    @property
    def loss_ratio(self) -> Floats:
        """The ratio expected: that of its methods, or else the one typed. NaN for neither."""
        amount, weight = np.zeros((2, len(self.position.origins)))
        for way, expected in self.expected.items():
            amount += np.nan_to_num(expected) * self.weights[way]
            weight += ~np.isnan(expected) * self.weights[way]
        of_methods = ratio(amount, weight * self.estimates.premium)
        typed = self.estimates.typed_ratios(self.estimates.rules.word("basis", "paid"))
        return np.where(np.isnan(of_methods), typed, of_methods)


def select(position: Position, rules: Rules) -> Selected:
    """Selected = the sum of each method's ultimate times its weight. Booked = selected + manual."""
    estimates = Estimates(position, rules)
    notes: list[Note] = []
    weights = weights_of(estimates, notes)
    selected = np.zeros(len(position.origins))
    for way, weight in weights.items():
        estimate = attempt(estimates.of, way)
        if isinstance(estimate, TardifError):
            raise type(estimate)(f"{way}: {str(estimate).rstrip('.')}.")
        failed = (weight > 0) & ~np.isfinite(estimate.ultimate)
        if failed.any():
            why = estimates.why_none(way, int(np.argmax(failed)))
            raise NoSolutionError(f"{way} gives origin {position.names(failed)} nothing: {why}.")
        selected += times(weight, estimate.ultimate)
        notes += within(way, estimate.notes)
    on_patterns = (way for way in weights if way.method not in (AT_CASE, EXPECTED))
    for basis in dict.fromkeys(pattern_basis(*way) for way in on_patterns):
        notes += within(basis, estimates.development(basis).notes)
    manual = manual_amounts(position, rules, selected, notes)
    amounts = (position.amounts(measure) for measure in ("paid", "incurred", "premium"))
    paid, incurred, premium = amounts
    return Selected(estimates, weights, Reserves(paid, incurred, premium, selected, manual), notes)
