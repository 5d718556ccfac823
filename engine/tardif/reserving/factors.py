"""Development factors: which link ratios count, and how they are averaged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError, listed, require_choice
from tardif.notes import Label, Note, info
from tardif.numerics.arrays import Bools, Floats, frozen, ratio
from tardif.triangles.calendar_periods import links_ending_in, require_links_ending_in
from tardif.triangles.labels import as_label
from tardif.triangles.matching import by_cell
from tardif.triangles.triangle import Triangle

AVERAGES = ("volume", "simple", "calendar", "calendar2", "medial", "median", "geometric")
#: No model of the error here describes these: their weights would depend on the ratios themselves.
WITHOUT_ERROR = ("medial", "median", "geometric")
TRIMS = ("none", "high", "low", "both")
ZEROS = ("count", "skip")

_CALENDAR_POWERS = {"calendar": 1, "calendar2": 2}
_AVERAGE_WORDS = {
    "volume": "volume-weighted: the ratio of the column sums",
    "simple": "simple means of the link ratios",
    "calendar": "means of the link ratios weighted by calendar period",
    "calendar2": "means of the link ratios weighted by the square of the calendar period",
    "medial": "means of the link ratios without the highest and the lowest, from three ratios on",
    "median": "medians of the link ratios",
    "geometric": "geometric means of the link ratios",
}
_AVERAGE_NOTES = {
    average: info("average", f"Factors are {words}.") for average, words in _AVERAGE_WORDS.items()
}


@dataclass(frozen=True, eq=False)
class Selection:
    """The choice of link ratios. In each column: the exclusions, then `last`, then `trim`."""

    average: str = "volume"
    #: Keep only this many of the latest ratios.
    last: int | None = None
    #: Leave out the highest ratio, the lowest or both; never the last one left.
    trim: str = "none"
    #: Whether a link that starts at zero counts in the column sums.
    zeros: str = "count"
    #: One per link (origins by ages less one). 0 excludes it; others multiply the average's own.
    weights: ArrayLike | None = None
    #: Calendar periods or dates. The links that end in them are left out; their amounts still
    #: start the next links.
    exclude_diagonal: Sequence[Label] = ()

    def __post_init__(self) -> None:
        given = self.exclude_diagonal
        periods = given if isinstance(given, tuple) else np.ravel(np.array(given, dtype=object))
        object.__setattr__(self, "exclude_diagonal", tuple(map(as_label, periods)))
        require_choice("average", self.average, AVERAGES)
        require_choice("trim", self.trim, TRIMS)
        require_choice("zeros", self.zeros, ZEROS)
        if self.last is not None and self.last < 1:
            raise InputError("last must be 1 or more.")

    def require_weighted_mean(self) -> None:
        """For the methods that measure the error of f = sum(w C^a F) / sum(w C^a)."""
        if self.average in WITHOUT_ERROR:
            raise NoSolutionError(
                f"average={self.average} gives a reserve but no error or distribution: those "
                "rest on a mean of the link ratios with fixed weights. Use average=volume or "
                "simple for them."
            )

    def before(self, now: Triangle, earlier: Triangle) -> Self:
        """For an earlier state of the triangle `now`: without the diagonals that came since."""
        for period in self.exclude_diagonal:
            require_links_ending_in(now, period)
        kept = [p for p in self.exclude_diagonal if links_ending_in(earlier, p).any()]
        return replace(self, exclude_diagonal=kept)


@dataclass(frozen=True, eq=False)
class Factors:
    """f[j] = sum(w C^a F) / sum(w C^a) over a column's links, with a = `power`.

    That does not hold of the median and the geometric mean. Their weights tell the links used.
    """

    #: NaN where the data gives none; `gaps` says why.
    values: Floats
    #: w, by link: 0 where the link is left out.
    weights: Floats
    #: a: 1 for the volume-weighted average, 0 for the others.
    power: int
    #: The columns whose every link runs from zero to zero. Their factor is 1.
    empty: Bools
    gaps: dict[int, str]
    notes: tuple[Note, ...]


def estimate_factors(triangle: Triangle, selection: Selection) -> Factors:
    """One factor per link, from the link ratios F[i, j] = C[i, j+1] / C[i, j].

    The volume-weighted average is sum(w C[i, j+1]) / sum(w C[i, j]). The others are
    sum(w F) / sum(w), where w is also multiplied by the calendar period, or by its square.
    The medial average first drops the highest and the lowest of three ratios or more. The
    geometric one is exp(sum(w ln F) / sum(w)), and needs ratios above zero.
    """
    start, end = triangle.values[:, :-1], triangle.values[:, 1:]
    paired = ~np.isnan(start + end)
    informative = paired & ((start != 0) | (end != 0))
    by_volume = selection.average == "volume"
    notes = [_AVERAGE_NOTES[selection.average]]
    weights = _user_weights(triangle, selection.weights, notes)
    candidates = informative
    if selection.exclude_diagonal:
        candidates = informative & ~_on_diagonals(triangle, selection.exclude_diagonal, notes)
    used = _links_used(triangle, selection, candidates, weights, notes)

    if selection.average in _CALENDAR_POWERS:
        calendar_period = triangle.calendar[:, :-1] + 1.0
        weights = weights * calendar_period ** _CALENDAR_POWERS[selection.average]
    weights = np.where(used, weights, 0.0)
    above, below = (end, start) if by_volume else (triangle.link_ratios, 1.0)
    numerator = np.where(used, weights * above, 0.0).sum(axis=0)
    parts = np.where(used, weights * below, 0.0)
    denominator = parts.sum(axis=0)
    # Amounts that cancel leave a rounding residue, which would make a huge factor.
    denominator[np.abs(denominator) < 1e-14 * np.abs(parts).sum(axis=0)] = 0.0
    values = ratio(numerator, denominator)
    if selection.average == "median":
        values = _medians(triangle, weights)
    elif selection.average == "geometric":
        values = _geometric_means(triangle, weights)

    # With no movement anywhere, "nothing develops" would be an assumption and not an observation.
    empty = paired.any(axis=0) & ~informative.any(axis=0) & informative.any()
    if empty.any():
        values[empty] = 1.0
        message = f"Only zeros are observed from {triangle.links(empty)}: the factor is taken as 1."
        notes.append(info("only_zeros", message, triangle.at_ages(empty)))
    values[values < 0] = np.nan
    gaps = {
        j: _why_no_factor(paired[:, j], informative[:, j], used[:, j], denominator[j], numerator[j])
        for j in np.flatnonzero(np.isnan(values)).tolist()
    }
    if selection.average == "geometric":
        gaps |= _ratios_with_no_log(triangle, used)
    return Factors(frozen(values), frozen(weights), int(by_volume), empty, gaps, tuple(notes))


def link_weights(triangle: Triangle, selection: Selection, notes: list[Note]) -> Floats:
    """By origin and link, the user's weight: 0 for an excluded link or diagonal."""
    weights = _user_weights(triangle, selection.weights, notes)
    if not selection.exclude_diagonal:
        return weights
    return np.where(_on_diagonals(triangle, selection.exclude_diagonal, notes), 0.0, weights)


def _on_diagonals(triangle: Triangle, periods: Sequence[Label], notes: list[Note]) -> Bools:
    links = np.logical_or.reduce([require_links_ending_in(triangle, p) for p in periods])
    message = (
        f"Excluded: the link ratios that end in {listed(periods)}, from {triangle.places(links)}."
    )
    notes.append(info("diagonal_excluded", message, triangle.where(links)))
    return np.asarray(links)


def _medians(triangle: Triangle, weights: Floats) -> Floats:
    if not np.isin(weights, (0, 1)).all():
        raise InputError("average=median takes no weights. Give exclusions in place of yours.")
    medians = np.full(weights.shape[1], np.nan)
    for j in np.flatnonzero(weights.any(axis=0)):
        medians[j] = np.median(triangle.link_ratios[weights[:, j] > 0, j])
    return medians


def _geometric_means(triangle: Triangle, weights: Floats) -> Floats:
    """NaN for a column that keeps a ratio of zero or less."""
    ratios = np.where(weights > 0, triangle.link_ratios, 1.0)
    logs = np.log(np.where(ratios > 0, ratios, np.nan))
    return np.exp(ratio((weights * logs).sum(axis=0), weights.sum(axis=0)))


def _ratios_with_no_log(triangle: Triangle, used: Bools) -> dict[int, str]:
    wrong = used & (triangle.link_ratios <= 0)
    return {
        j: f"the link ratio of origin {triangle.origins_where(wrong[:, j])} is not above zero, "
        "so there is no geometric mean"
        for j in np.flatnonzero(wrong.any(axis=0)).tolist()
    }


def _links_used(
    triangle: Triangle, selection: Selection, informative: Bools, weights: Floats, notes: list[Note]
) -> Bools:
    """The links that are left after the exclusions, the zeros, `last` and `trim`, in that order."""
    used = informative & (weights > 0)
    excluded = informative & ~used
    if excluded.any():
        message = f"Excluded: the link ratio from {triangle.places(excluded)}."
        notes.append(info("links_excluded", message, triangle.where(excluded)))
    if ((weights != 1) & used).any():
        notes.append(info("own_weights", "Your weights multiply those of the average."))

    from_zero = used & (triangle.values[:, :-1] == 0)
    if from_zero.any():
        if selection.average == "volume" and selection.zeros == "count":
            fate = "counts in the column sums (zeros=skip leaves it out)"
        else:
            fate = "is left out"
            used &= ~from_zero
        message = f"The link from {triangle.places(from_zero)} starts at zero and {fate}."
        notes.append(info("link_from_zero", message, triangle.where(from_zero)))

    if selection.last is not None:
        rank_from_newest = np.cumsum(used[::-1], axis=0)[::-1]
        used &= rank_from_newest <= selection.last
        message = f"Each factor uses the latest {selection.last} ratios that are not excluded."
        notes.append(info("latest_ratios", message))
    if selection.trim != "none":
        trimmed = _extremes(triangle, used, selection.trim)
        used &= ~trimmed
        if trimmed.any():
            message = f"Trimmed as extremes: the link ratio from {triangle.places(trimmed)}."
            notes.append(info("links_trimmed", message, triangle.where(trimmed)))
    if selection.average == "medial":
        used &= ~_extremes(triangle, used, "both")
    return used


def _why_no_factor(paired: Bools, informative: Bools, used: Bools, start: float, end: float) -> str:
    if not paired.any():
        return "no origin is observed at both ages"
    if not informative.any():
        return "every earlier origin is zero, so no development has been observed"
    if not used.any():
        return "all its link ratios are excluded or start at zero"
    if start == 0:
        return f"the amounts go from a total of 0 to {end:g}"
    return "the amounts change sign, which would make the factor negative"


def _user_weights(triangle: Triangle, given: ArrayLike | None, notes: list[Note]) -> Floats:
    shape = len(triangle.origins), len(triangle.ages) - 1
    if given is None:
        return np.ones(shape)
    weights = by_cell(triangle, given, "weights", notes)
    if weights.shape != shape:
        raise InputError(f"The weights need {shape[0]} rows and {shape[1]} columns, one per link.")
    bad = (weights < 0) | np.isinf(weights)
    if bad.any():
        raise InputError(f"The weight at {triangle.places(bad)} must be zero or a positive number.")
    return np.where(np.isnan(weights), 1.0, weights)


def _extremes(triangle: Triangle, used: Bools, trim: str) -> Bools:
    """One ratio at each end asked for, in the columns where another would remain."""
    ends = {"high": [-1], "low": [0], "both": [0, -1]}[trim]
    unbounded = np.copysign(np.inf, triangle.values[:, 1:])
    ratios = np.where(np.isnan(triangle.link_ratios), unbounded, triangle.link_ratios)
    extremes = np.zeros_like(used)
    for j in range(used.shape[1]):
        rows = np.flatnonzero(used[:, j])
        if len(rows) > len(ends):
            lowest_first = rows[np.argsort(ratios[rows, j], kind="stable")]
            extremes[lowest_first[ends], j] = True
    return extremes
