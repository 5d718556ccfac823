"""Salvage and allocated expenses still to come, from their own triangle or as a ratio to claims."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tardif.closing.quarterly.estimates import Way
from tardif.closing.quarterly.reserves import Selected
from tardif.closing.quarterly.weights import narrowest_weights
from tardif.errors import InputError, NoSolutionError
from tardif.notes import Note, info, warning, warnings_among, within
from tardif.numerics.arrays import Floats, ratio, times
from tardif.reserving.ratio_development import developed_ratios

#: A fall smaller than this share of the ultimate claims is no surprise.
_SMALL = 0.001


@dataclass(frozen=True, eq=False)
class SideReserve:
    """By origin. Both are positive for salvage too."""

    to_date: Floats
    ultimate: Floats
    notes: Sequence[Note] = ()

    @property
    def to_come(self) -> Floats:
        return self.ultimate - self.to_date


def side_reserve(gross: Selected, measure: str) -> SideReserve:
    """`measure` is recoveries or expenses. By default their ratio develops by additive steps.

    A typed ratio replaces every method. The ratio is applied to the booked ultimate of claims.
    """
    position, rules = gross.position, gross.estimates.rules
    nothing = np.zeros(len(position.origins))
    if measure not in position.latest:
        return SideReserve(nothing, nothing)
    to_date = np.nan_to_num(position.latest[measure])
    if not position.latest[measure].any() and not rules.rows("ratio", basis=measure):
        return SideReserve(nothing, nothing)
    if measure == "expenses" and rules.word("alae", "separate") == "included":
        note = info("alae_included", "The claims hold the expenses, so those get no reserve.")
        return SideReserve(to_date, to_date, [note])
    if position.data.part_of is not None and not rules.rows("weight", "ratio", basis=measure):
        note = info("apart_no_side_reserve", f"No more {measure} are expected on these claims.")
        return SideReserve(to_date, to_date, [note])
    if (lacking := np.isnan(position.latest[measure]) & ~position.is_prior).any():
        raise InputError(f"origin {position.names(lacking)} has no amount. Enter it, if only as 0.")

    notes: list[Note] = []
    ultimate = rules.numbers(position, "ratio", measure) * gross.reserves.ultimate
    by_method: dict[str, Floats] = {}
    candidates = rules.candidates(position, "weight", basis=measure)
    for i in np.flatnonzero(np.isnan(ultimate) & ~position.is_prior).tolist():
        weights = narrowest_weights(candidates[i], measure, position.origins[i])
        ultimate[i] = 0.0
        for (_, method), weight in (weights or {Way(measure, "ratio_additive"): 1.0}).items():
            if method not in by_method:
                by_method[method] = _ultimates(gross, measure, method, notes)
            ultimate[i] += weight * by_method[method][i]
    ultimate = np.where(position.is_prior & np.isnan(ultimate), to_date, ultimate)
    if (unknown := np.isnan(ultimate)).any():
        raise NoSolutionError(f"origin {position.names(unknown)} has no estimate. Type its ratio.")
    falls = ultimate - to_date < -_SMALL * np.abs(gross.reserves.ultimate)
    if falls.any():
        message = f"what is still to come on origin {position.names(falls)} is negative."
        notes.append(warning("negative_side_reserve", message, position.where(falls)))
    if measure == "expenses" and not rules.rows("alae"):
        message = "They are taken as apart from the claims. If those hold them, say alae=included."
        notes.append(info("alae_separate", message))
    return SideReserve(to_date, ultimate, within(measure, notes))


def _ultimates(gross: Selected, measure: str, method: str, notes: list[Note]) -> Floats:
    position, estimates = gross.position, gross.estimates
    development = estimates.development(measure)
    if method == "chain_ladder":
        notes += warnings_among(development.notes)
        return times(position.latest[measure], ratio(1.0, estimates.shares(measure)))
    own, paid = development.triangle, position.triangle("paid")
    ratios = np.full(len(position.origins), np.nan)
    if own is None or paid is None:
        return ratios
    steps = method.removeprefix("ratio_")
    developed = developed_ratios(own, paid, development.selection, steps)
    notes += warnings_among(developed.notes)
    ratios[position.rows_of(own)] = developed.ultimate
    # An origin that has no payment on a diagonal yet takes the ratio of the one before.
    for i in range(1, len(ratios)):
        if np.isnan(ratios[i]):
            ratios[i] = ratios[i - 1]
    return times(gross.reserves.ultimate, ratios)
