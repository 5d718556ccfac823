"""The over-dispersed Poisson bootstrap.

The source is England and Verrall, "Stochastic claims reserving in general insurance" (2002).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Bools, Floats, last_true, ratio, times
from tardif.reserving.factors import Factors
from tardif.reserving.projection import Projection
from tardif.triangles.triangle import Triangle
from tardif.uncertainty.bootstrap.model import (
    BootstrapSettings,
    Chunk,
    Event,
    Model,
    at_link_ends,
    centred,
    require_residuals,
)

_SIGN_CHANGE = Event("column_sum_changes_sign", "draws have a column sum that changes sign")
#: A warning is due where the errors would rise by more than this without the settled cells.
_LARGE_RISE = 0.25


@dataclass(frozen=True, eq=False)
class _Past:
    """The chain ladder cast back from the latest amounts. Each array is by origin and age.

    The cast starts afresh at a hole or at a ratio that is left out. So each run of retained links
    has a level of its own, and an excluded ratio leaves no trace in the residuals.
    """

    #: The cells that a retained link joins to the one before.
    joined: Bools
    cumulative: Floats
    #: The increments, fitted and observed. A run's first cell holds all that came before it.
    means: Floats
    observed: Floats

    @cached_property
    def spread(self) -> Floats:
        return np.sqrt(np.abs(self.means))

    @cached_property
    def moving(self) -> Bools:
        """The ages at which some retained link has a fitted increment."""
        return np.asarray((self.joined & (self.means != 0)).any(axis=0))

    @property
    def freedom(self) -> int:
        """The retained links that have a fitted increment, less the factors that they estimate."""
        return int((self.joined & (self.means != 0)).sum() - self.moving.sum())

    @property
    def residuals(self) -> Floats:
        gaps = self.observed - self.means
        gaps[np.abs(gaps) < 1e-12 * np.abs(self.cumulative)] = 0.0
        return ratio(gaps, self.spread)


def odp_model(projection: Projection, fit: Factors, settings: BootstrapSettings) -> Model:
    """Resample Pearson's residuals r = (X - m) / sqrt|m|, where m is the fitted increment.

    Each draw fits the chain ladder to the pseudo-increments m + r sqrt|m|. It then draws each
    future increment around its new mean, with a variance of phi times that mean. The dispersion
    phi is sum(r^2) over the degrees of freedom.
    """
    triangle = projection.triangle
    past = _cast_back(triangle, fit)
    require_residuals(past.freedom > 0)
    freedom = _freedom_with_settled(triangle, past) if settings.settled == "count" else past.freedom
    phi = float(np.nansum(past.residuals**2) / freedom)

    residuals = _scaled_residuals(past, settings.scaling)
    pool = centred(residuals[~np.isnan(residuals)]) * np.sqrt(past.freedom / freedom)
    if settings.scaling in ("freedom", "global"):
        pool *= ratio(np.sqrt(phi), pool.std(), otherwise=0.0)
    refit = _refitter(triangle, fit, past, pool)

    growing = [_as_index(triangle.latest_age < age) for age in range(len(triangle.ages) + 1)]

    def fill(chunk: Chunk) -> None:
        amounts, factors = refit(chunk)
        for age, factor in enumerate([*factors, chunk.tails(factors)], start=1):
            if (factor != 1).any():
                rows = growing[age]
                mean = amounts[rows] * (factor - 1)
                amounts[rows] += mean
                chunk.paid[age, rows] = chunk.noisy(settings.process, mean, phi, pool)

    notes = tuple(_notes(triangle, past, phi, freedom))
    estimation = pool.var() * np.square(_slopes(projection, fit, past) * past.spread).sum()
    process = (
        0.0 if settings.process == "none" else phi * np.abs(projection.future_increments).sum()
    )
    formula_se = float(np.sqrt(estimation + process))
    return Model(projection, ratio(residuals, np.sqrt(phi)), notes, fill, formula_se)


def _as_index(rows: Bools) -> Bools | slice:
    """A slice if they are the last rows, as they nearly always are: numpy then copies nothing."""
    first = len(rows) - int(rows.sum())
    return slice(first, None) if rows[first:].all() else rows


def _slopes(projection: Projection, fit: Factors, past: _Past) -> Floats:
    """The derivative of the reserve up to the last age in each past increment.

    They give the estimation error by the delta method, which is the formula of England and Verrall.
    """
    triangle = projection.triangle
    factors = np.nan_to_num(fit.values, nan=1.0)
    to_last_age = np.append(np.cumprod(factors[::-1])[::-1], 1.0)
    to_pass = np.where(triangle.future[:, 1:], projection.square[:, :-1], 0.0).sum(axis=0)
    weights = _refit_weights(fit, past) * past.moving[1:]
    shares = ratio(weights, (weights * past.cumulative[:, :-1]).sum(axis=0), otherwise=0.0)
    through_factor = shares * to_pass * to_last_age[1:]

    # First in each cumulative amount: as a latest one, as the end of a link, and as its start.
    slopes = np.zeros(triangle.shape)
    slopes[np.arange(len(slopes)), triangle.latest_age] = to_last_age[triangle.latest_age] - 1
    slopes[:, 1:] += through_factor
    slopes[:, :-1] -= through_factor * factors
    # An increment is in all the later amounts of its run.
    for age in reversed(range(len(factors))):
        slopes[:, age] += slopes[:, age + 1] * past.joined[:, age + 1]
    return slopes


def _cast_back(triangle: Triangle, fit: Factors) -> _Past:
    joined = at_link_ends((fit.weights > 0) & (fit.values > 0))
    cumulative = np.nan_to_num(triangle.values)
    for link in reversed(range(len(fit.values))):
        rows = joined[:, link + 1]
        cumulative[rows, link] = times(cumulative[rows, link + 1], ratio(1.0, fit.values[link]))

    def increments(amounts: Floats) -> Floats:
        return np.where(joined, np.diff(amounts, axis=1, prepend=0.0), amounts)

    means = increments(cumulative)
    means[np.abs(means) < 1e-13 * np.abs(cumulative)] = 0.0
    return _Past(joined, cumulative, means, increments(np.nan_to_num(triangle.values)))


def _freedom_with_settled(triangle: Triangle, past: _Past) -> int:
    """The degrees of freedom, if the links whose fitted increment is zero count too."""
    stays_at_zero = (triangle.values[:, :-1] == 0) & (triangle.values[:, 1:] == 0)
    links = past.joined[:, 1:] | stays_at_zero
    return int(links.sum() - links.any(axis=0).sum())


def _scaled_residuals(past: _Past, scaling: str) -> Floats:
    """By origin and age; NaN for those that are not resampled."""
    residuals = past.residuals
    if scaling == "hat":
        has_mean = past.means != 0
        unexplained = 1 - _leverages(past)
        unexplained[unexplained <= 1e-9] = 0.0
        residuals[has_mean] = ratio(residuals[has_mean], np.sqrt(unexplained))
    if scaling != "none":
        residuals[residuals == 0] = np.nan  # those that the fit forces to zero
    return residuals


def _leverages(past: _Past) -> Floats:
    """Of the cells with a mean, from its derivatives in the logs of the levels and the factors."""
    rows, ages = np.nonzero(past.means)
    means = past.means[rows, ages, None]
    run = np.cumsum(~past.joined).reshape(past.joined.shape)[rows, ages]
    by_level = means * (run[:, None] == np.unique(run))

    link_ends = np.flatnonzero(past.moving)
    by_own_factor = np.where(past.joined, past.cumulative, past.means)[rows, ages, None]
    by_factor = means * (link_ends < ages[:, None]) + by_own_factor * (link_ends == ages[:, None])
    basis, _ = np.linalg.qr(np.hstack([by_level, by_factor]) / np.sqrt(np.abs(means)))
    return np.asarray((basis**2).sum(axis=1))


def _refit_weights(fit: Factors, past: _Past) -> Floats:
    """By origin and link, w in the factor sum(w C[j+1]) / sum(w C[j]) of a pseudo-triangle."""
    weights = np.where(past.joined[:, 1:], fit.weights, 0.0)
    if fit.power == 0:
        # A simple average is refitted to the first order, since a pseudo-amount can be near zero.
        return ratio(weights, past.cumulative[:, :-1], otherwise=0.0)
    return weights


def _refitter(
    triangle: Triangle, fit: Factors, past: _Past, pool: Floats
) -> Callable[[Chunk], tuple[Floats, Floats]]:
    """What draws a chunk's pseudo-triangles, and gives their latest amounts and their factors."""
    starts = past.cumulative[:, :-1]
    weights = _refit_weights(fit, past)
    signs = np.sign((weights * starts).sum(axis=0))
    restarts = triangle.observed & ~past.joined
    reaches = (last_true(triangle.observed.T) + 1).tolist()
    fitted = np.nan_to_num(fit.values, nan=1.0)

    def refit(chunk: Chunk) -> tuple[Floats, Floats]:
        all_amounts = np.zeros((len(triangle.origins), chunk.count))
        factors = chunk.repeated(fitted)
        changes_sign = np.zeros(chunk.count, bool)
        for age, reach in enumerate(reaches):
            link = age - 1
            amounts = all_amounts[:reach]
            before = weights[:reach, link] @ amounts
            amounts[restarts[:reach, age]] = 0.0
            shocks = chunk.resample(pool, reach)
            shocks *= past.spread[:reach, age, None]
            amounts += shocks
            amounts += past.means[:reach, age, None]
            if age > 0 and signs[link] and past.moving[age]:
                after = weights[:reach, link] @ amounts
                factors[link] = ratio(after, before, otherwise=fit.values[link])
                changes_sign |= before * signs[link] <= 0
        chunk.events[_SIGN_CHANGE] += int(changes_sign.sum())
        return all_amounts, factors

    return refit


def _notes(triangle: Triangle, past: _Past, phi: float, freedom: int) -> Iterator[Note]:
    yield info("dispersion", f"The dispersion is {phi:.6g}, on {freedom} degrees of freedom.")
    rise = (freedom / past.freedom) ** 0.5 - 1
    if rise > 0:
        message = (
            "Cells whose fitted increment is zero count among them, as in R. With settled=skip, "
            f"as in GLM_SE, the errors are {rise:.0%} larger."
        )
        note = warning if rise > _LARGE_RISE else info
        yield note("settled_cells_count", message)
    unfitted = (past.means == 0) & (past.observed != 0)
    if unfitted.any():
        places = triangle.places(unfitted)
        message = f"The fitted increment is zero at {places}, so it has no residual."
        yield info("no_residual", message, triangle.where(unfitted))
