"""Frequency-severity: an ultimate number of claims times their ultimate average cost.

See Friedland, "Estimating unpaid claims using basic techniques", chapter 11.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Note, info, warning, warns
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.reserving.chain_ladder import ON_ITS_RESERVES, project
from tardif.reserving.claim_counts import (
    beside,
    counts_at_ultimate,
    counts_beside,
    level_factors,
    to_newest_level,
)
from tardif.reserving.column_means import mean_ratio
from tardif.reserving.exposure import by_origin
from tardif.reserving.factors import Selection, estimate_factors
from tardif.reserving.projection import Projection
from tardif.reserving.spreading import at_ultimate
from tardif.reserving.tail import Tail
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: A frequency or a severity is doubted beyond this multiple of the data's own, either way.
_FAR = 3


@dataclass(frozen=True, eq=False)
class Trended:
    """How the young origins take their frequency and their severity from the older ones."""

    #: Yearly rates.
    severity_trend: float
    frequency_trend: float = 0.0
    #: How many of the newest origins are treated so.
    young: int = 2
    #: Which of the older origins count, and how they are averaged.
    frequency_selection: Selection = field(default_factory=lambda: Selection(last=5))
    severity_selection: Selection = field(default_factory=lambda: Selection(last=5))
    #: At the newest origin's level, in place of the averages.
    frequency: float | None = None
    severity: float | None = None


@warns
def frequency_severity(
    triangle: TriangleLike,
    counts: TriangleLike,
    selection: Selection | None = None,
    *,
    case_reserves: TriangleLike | None = None,
    factors: ArrayLike | None = None,
    tail: Tail = 1.0,
    ultimate_counts: ArrayLike | None = None,
    count_selection: Selection | None = None,
) -> Projection:
    """Ultimate = N S, each by its own chain ladder. The reserve is ultimate less paid.

    The severity S is paid over the count, or with `case_reserves` incurred over the count.
    `selection`, `factors` and `tail` are those of the severity. The parameters are
    `ultimate_counts` and `ultimate_severity` by origin, the grid `severities`, and the severity's
    `factors`, `estimated`, `ratios_used` and `to_ultimate`.
    """
    paid = as_triangle(triangle)
    notes: list[Note] = []
    reported = counts_beside(paid, counts, "counts", notes)
    amounts, basis = paid.values, "paid"
    if case_reserves is not None:
        amounts = amounts + beside(paid, case_reserves, "case_reserves", notes).values
        basis = "incurred"
    notes.append(info("severity_basis", f"The severity is the amount {basis} over the count."))
    numbers = counts_at_ultimate(reported, ultimate_counts, count_selection, notes)

    severities = ratio(amounts, reported.values)
    if case_reserves is None and 0.9 <= np.fmax.reduce(severities, axis=None) <= 1:
        message = (
            "the counts look like incurred amounts: the payments rise to them and never pass "
            "them. Check that they are numbers of claims."
        )
        notes.append(warning("counts_look_like_amounts", message))
    estimate = estimate_factors(paid.with_values(severities), selection or Selection())
    known = paid.with_values(np.where(reported.values == 0, 0.0, severities))
    try:
        costs = project(known, estimate, factors, tail)
    except NoSolutionError as error:
        raise NoSolutionError(f"In the severities: {error}") from None
    notes += [note for note in costs.notes if note.code not in ON_ITS_RESERVES]

    idle = reported.latest == 0
    latest = paid.with_values(amounts).latest
    if (unseen := idle & paid.future[:, -1]).any():
        message = f"origin {paid.origins_where(unseen)} has no claim yet, so no severity."
        notes.append(warning("no_claim", message, paid.where(unseen)))
    parameters = {
        **costs.parameters,
        "severities": severities,
        "ultimate_counts": numbers,
        "ultimate_severity": np.where(idle, np.nan, costs.ultimate),
    }
    ultimate = np.where(idle, latest, numbers * costs.ultimate)
    return at_ultimate(paid, ultimate, parameters, notes, costs.tail_shares)


@warns
def trended_frequency_severity(
    developed: Projection,
    exposure: ArrayLike | Triangle,
    trended: Trended,
    *,
    on_level: ArrayLike | None = None,
    legal: ArrayLike | None = None,
) -> Projection:
    """In a result of `frequency_severity`, a young origin takes N = F E o / t and S = V / u.

    E is the exposure and o its on-level factor. t and u carry a frequency and a severity to the
    newest origin's level; u includes the `legal` factor. F and V are the averages of N t / (E o)
    and of S u over the older origins. The parameters gain `exposure`, `trended_frequency` and
    `trended_severity` by origin, and the selected `frequency` and `severity`.
    """
    paid = developed.triangle
    if "ultimate_severity" not in developed.parameters:
        raise InputError("trended_frequency_severity takes the result of frequency_severity.")
    if not 1 <= trended.young < len(paid.origins):
        raise InputError(f"young must be from 1 to {len(paid.origins) - 1}, to leave an older one.")
    young = np.arange(len(paid.origins)) >= len(paid.origins) - trended.young
    notes = [note for note in developed.notes if not _is_superseded(note, paid, young)]
    given = by_origin(paid, exposure, "exposure", notes)
    size = given * level_factors(paid, on_level, "on_level", notes)
    if (bare := young & (size == 0)).any():
        message = f"origin {paid.origins_where(bare)} has no exposure, so it expects no claim."
        notes.append(warning("zero_prior", message, paid.where(bare)))
    frequency_level = to_newest_level(paid, trended.frequency_trend, "frequency_trend")
    severity_level = to_newest_level(paid, trended.severity_trend, "severity_trend")
    severity_level = severity_level * level_factors(paid, legal, "legal", notes)

    numbers = developed.parameters["ultimate_counts"]
    severities = developed.parameters["ultimate_severity"]
    frequencies, at_level = ratio(numbers * frequency_level, size), severities * severity_level
    frequency = _mean(frequencies, size, ~young, trended.frequency_selection)
    frequency = _selected("frequency", frequency, trended.frequency, notes)
    severity = _mean(at_level, numbers, ~young, trended.severity_selection)
    severity = _selected("severity", severity, trended.severity, notes)

    numbers = np.where(young, frequency * size / frequency_level, numbers)
    severities = np.where(young, severity / severity_level, severities)
    ultimate = np.where(young, numbers * severities, developed.ultimate)
    if (overtaken := young & (ultimate < paid.latest)).any():
        message = f"origin {paid.origins_where(overtaken)} has paid more than the trend expects."
        notes.append(warning("paid_above_trend", message, paid.where(overtaken)))
    message = (
        f"Origin {paid.origins_where(young)} takes a frequency of {frequency:.6g} and a severity "
        f"of {severity:.6g}, both at the newest origin's level."
    )
    notes.append(info("trended_origins", message, paid.where(young)))
    parameters = {
        **developed.parameters,
        "exposure": given,
        "ultimate_counts": numbers,
        "ultimate_severity": severities,
        "trended_frequency": frequencies,
        "trended_severity": at_level,
        "frequency": np.array(frequency),
        "severity": np.array(severity),
    }
    return at_ultimate(paid, ultimate, parameters, notes, developed.tail_shares)


def _is_superseded(note: Note, paid: Triangle, young: Bools) -> bool:
    """Whether the note is on a reserve that is about to be worked out again."""
    if note.code == "no_claim":
        return set(note.place.origins) <= set(paid.where(young).origins)
    return note.code in ("negative_reserve", "spread_on_paid")


def _mean(values: Floats, volumes: Floats, among: Bools, selection: Selection) -> float:
    return mean_ratio(values * volumes, volumes, among.astype(np.float64), selection)


def _selected(name: str, estimated: float, typed: float | None, notes: list[Note]) -> float:
    if typed is None:
        if np.isnan(estimated):
            raise NoSolutionError(f"No older origin has a {name}. Give your own, with {name}=.")
        return estimated
    if not 0 < typed < np.inf:
        raise InputError(f"{name} must be a number above zero.")
    if typed > _FAR * estimated or _FAR * typed < estimated:
        message = f"{name}={typed:g} is far from the older origins' {estimated:.4g}."
        notes.append(warning("own_level_far_off", f"{message} Check its unit."))
    return typed
