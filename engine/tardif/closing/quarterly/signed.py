"""A closing's values, frozen as numbers: all that the next closing needs to explain its change."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import key_of
from tardif.closing.quarterly.development import Development
from tardif.closing.quarterly.estimates import BY_FORMULA, Way
from tardif.closing.quarterly.items import BASES
from tardif.closing.quarterly.pattern import Pattern
from tardif.closing.quarterly.reserves import Reserves, Selected
from tardif.closing.quarterly.treaties import Treaties
from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label
from tardif.numerics.arrays import Floats, Ints
from tardif.outcomes import attempt
from tardif.triangles.periods import read_periods


@dataclass(frozen=True, eq=False)
class SignedView:
    """The methods of one view. Each vector is by origin."""

    view: str
    reserves: Reserves
    loss_ratio: Floats
    weights: Mapping[Way, Floats]
    #: For a method of `BY_FORMULA` that takes one, the ultimate expected beforehand.
    expected: Mapping[Way, Floats]
    #: For any other method, its ultimate.
    ultimates: Mapping[Way, Floats]
    #: By basis, with its tail.
    patterns: Mapping[str, Pattern]


@dataclass(frozen=True, eq=False)
class SignedSegment:
    origins: tuple[Label, ...]
    starts: Ints
    #: The ages at which the patterns were read.
    ages: Ints
    span: int
    has_prior: bool
    gross: SignedView
    ceded: Reserves
    treaties: Treaties
    projected: SignedView | None = None
    part_of: Label | None = None
    #: By view, the seven steps since the start of the financial year.
    year_to_date: Mapping[str, Floats] = field(default_factory=dict)

    def reserves(self, view: str) -> Reserves:
        if view == "gross":
            return self.gross.reserves
        return self.ceded if view == "ceded" else self.gross.reserves - self.ceded

    def with_booked(self, booked: list[tuple[Label, float]]) -> "SignedSegment":
        """With these gross reserves. What they add to the selected ones is a manual amount."""
        by_origin = {_spelling(origin): reserve for origin, reserve in booked}
        own = [_spelling(origin) for origin in self.origins]
        if len(by_origin) < len(booked):
            raise InputError("last_reserves: an origin appears twice. Keep one row for each.")
        if unknown := [origin for origin, _ in booked if _spelling(origin) not in own]:
            raise InputError(f"last_reserves: there is no origin {listed(unknown)}. Mend it.")
        if missing := [o for o in self.origins if _spelling(o) not in by_origin]:
            raise InputError(
                f"last_reserves: origin {listed(missing)} is missing. Enter it, if only as 0."
            )
        reserves = self.gross.reserves
        manual = reserves.paid + np.array([by_origin[o] for o in own]) - reserves.selected
        added = np.nan_to_num(self.treaties.share) * (manual - reserves.manual)
        return replace(
            self,
            gross=replace(self.gross, reserves=replace(reserves, manual=manual)),
            ceded=replace(self.ceded, manual=self.ceded.manual + added),
        )


@dataclass(frozen=True, eq=False)
class Signed:
    date: int
    #: A segment of a closing that is worked out again may hold its refusal.
    segments: Mapping[Label, SignedSegment | TardifError]
    #: The year to date of the segments that have left since the financial year began.
    gone: Mapping[Label, Mapping[str, Floats]] = field(default_factory=dict)


def sign(segment: ClosedSegment, like: ClosedSegment) -> SignedSegment:
    """With the patterns of `like`."""
    position, projected = segment.position, segment.ceded.projected
    return SignedSegment(
        position.origins,
        position.starts,
        position.ages,
        position.span,
        bool(position.is_prior[0]),
        _view(segment.gross, like.gross),
        segment.ceded.reserves,
        segment.ceded.treaties,
        None if projected is None else _view(projected, projected),
        position.data.part_of,
    )


def _view(selected: Selected, like: Selected) -> SignedView:
    estimates = selected.estimates
    developments = {basis: attempt(like.estimates.development, basis) for basis in BASES}
    return SignedView(
        estimates.rules.view,
        selected.reserves,
        selected.loss_ratio,
        selected.weights,
        selected.expected,
        {
            way: estimates.of(way).ultimate
            for way in selected.weights
            if way.method not in BY_FORMULA
        },
        {basis: own.pattern for basis, own in developments.items() if isinstance(own, Development)},
    )


def _spelling(origin: Label) -> object:
    periods = read_periods([origin])
    return periods[0] if periods else key_of(origin)
