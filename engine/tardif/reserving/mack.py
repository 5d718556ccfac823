"""Mack's prediction error of the chain ladder."""

import math
from dataclasses import dataclass

import numpy as np

from tardif.errors import InputError, NoSolutionError, require_choice
from tardif.notes import Note, warning, warnings_among, warns
from tardif.numerics.arrays import Floats, frozen, times
from tardif.reserving.chain_ladder import project
from tardif.reserving.factors import Factors, Selection, estimate_factors
from tardif.reserving.mack_variance import (
    SIGMA_RULES,
    TailVariances,
    Variances,
    VarianceSettings,
    estimate_variances,
    tail_variances,
)
from tardif.reserving.prediction import Prediction
from tardif.reserving.projection import Projection
from tardif.reserving.tail import Tail
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: A tail's error that is read from the links is refused at this many times what they support.
_ABSURD_TAIL_ERROR = 10


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MackResult(Prediction):
    """The chain ladder with Mack's errors, and the variance parameters behind them."""

    selection: Selection
    #: By link, then one more for the tail. NaN where unknown and not needed.
    sigma: Floats
    factor_se: Floats
    #: Standardised, by origin and link; NaN where a ratio does not estimate a sigma.
    residuals: Floats
    cross_term: bool = False

    @property
    def factors(self) -> Floats:
        """By link, then the tail."""
        parameters = self.projection.parameters
        return np.append(parameters["factors"], parameters["tail"])

    @property
    def fitted(self) -> Floats:
        """By origin and link, the amount expected at its end, given the amount at its start."""
        return self.projection.triangle.values[:, :-1] * self.factors[:-1]

    @property
    def variance_notes(self) -> tuple[Note, ...]:
        """The notes that Mack's model adds to those of the chain ladder."""
        return self.notes[len(self.projection.notes) :]


@warns
def mack(
    triangle: TriangleLike,
    selection: Selection | None = None,
    *,
    sigma: str = "mack",
    last_sigma: float | None = None,
    tail: Tail = 1.0,
    tail_se: float | None = None,
    tail_sigma: float | None = None,
    cross_term: bool = False,
) -> MackResult:
    """The chain-ladder reserve and its standard error, by origin and in total.

    An amount C grows over a link to a mean of f C, with a variance of sigma^2 |C|^(2-a). The power
    a is 1 for volume-weighted factors, and 0 for the other averages. An origin's two variances
    start at zero, and grow over each link that it has still to pass, the tail being the last:

        process    <- f^2 process    + sigma^2 |C|^(2-a)
        estimation <- f^2 estimation + Var(f) C^2

    The origins share their factors. So, for the total, C in the second line is the sum over the
    origins that pass the link. `cross_term` adds Var(f) estimation to that line, as do Murphy, and
    Buchwalder, Bühlmann, Merz and Wüthrich.

    A link with a single ratio takes `last_sigma`, or else a sigma extrapolated by the rule `sigma`.
    The tail takes `tail_sigma` and `tail_se`, or else values read from the trend of the links.

    The model is that of Mack, "Distribution-free calculation of the standard error of chain ladder
    reserve estimates" (1993). The recursion is that of Mack, "The standard error of chain ladder
    reserve estimates: recursive calculation and inclusion of a tail factor" (1999).
    """
    triangle = as_triangle(triangle)
    selection = selection or Selection()
    selection.require_weighted_mean()
    require_choice("sigma", sigma, SIGMA_RULES)
    _require_deviations(last_sigma=last_sigma, tail_se=tail_se, tail_sigma=tail_sigma)

    fit = estimate_factors(triangle, selection)
    projection = project(triangle, fit, None, tail)
    tail_factor = float(projection.parameters["tail"])
    of_links = estimate_variances(triangle, fit, sigma, last_sigma)
    of_tail = _checked_tail(projection, fit, of_links, tail_sigma, tail_se)

    # From here on, the tail is one more link.
    factors = np.append(fit.values, tail_factor)
    sigma2 = np.append(of_links.sigma2, of_tail.sigma2)
    factor_variance = np.append(of_links.factor_variance, of_tail.factor_variance)
    still_to_pass = np.arange(len(factors)) >= triangle.latest_age[:, None]
    amounts = np.where(still_to_pass, projection.square, 0.0)
    _require_sigmas(triangle, amounts, sigma2, sigma)

    process = process_variances(amounts, factors, sigma2, fit.power)
    estimation = estimation_variances(amounts, factors, factor_variance, cross_term)
    if np.isnan(process).any() or np.isnan(estimation).any():
        raise NoSolutionError(
            "A factor of zero brings the amounts to nothing ahead of a link that has no factor "
            "or no sigma, so their error cannot be carried to ultimate. Check the amounts that "
            "fall to zero, or exclude their ratios."
        )
    return MackResult(
        projection=projection,
        selection=selection,
        sigma=frozen(np.sqrt(sigma2)),
        factor_se=frozen(np.sqrt(factor_variance)),
        process_se=frozen(np.sqrt(process)),
        estimation_se=frozen(np.sqrt(estimation[:-1])),
        total_estimation_se=math.sqrt(estimation[-1]),
        residuals=frozen(of_links.residuals),
        cross_term=cross_term,
        notes=(*projection.notes, *of_links.notes, *of_tail.notes),
    )


def fit_mack(
    triangle: TriangleLike,
    selection: Selection | None,
    tail: Tail,
    settings: VarianceSettings,
    *,
    cross_term: bool = False,
) -> MackResult:
    """`mack`, for a caller that holds its choices in one record."""
    return mack(
        triangle,
        selection,
        sigma=settings.sigma,
        last_sigma=settings.last_sigma,
        tail=tail,
        tail_se=settings.tail_se,
        tail_sigma=settings.tail_sigma,
        cross_term=cross_term,
    )


def tail_error(
    projection: Projection,
    fit: Factors,
    notes: list[Note],
    rule: str = SIGMA_RULES[0],
    last_sigma: float | None = None,
) -> float:
    """The standard error that Mack's model gives a tail factor. Any doubt on it joins `notes`."""
    of_links = estimate_variances(projection.triangle, fit, rule, last_sigma)
    of_tail = _checked_tail(projection, fit, of_links, sigma=0.0, se=None)
    notes += warnings_among(of_tail.notes)
    return math.sqrt(of_tail.factor_variance)


def _checked_tail(
    projection: Projection, fit: Factors, links: Variances, sigma: float | None, se: float | None
) -> TailVariances:
    """The tail's variances. Those that are read from a trend must be of a credible size.

    A flat or erratic trend puts the tail far outside the links, where its variances can take any
    value. So the error that they add is set against the tail's reserve plus the links' error.
    """
    tail = float(projection.parameters["tail"])
    found = tail_variances(fit.values, links, tail, sigma, se)
    if tail == 1:
        return found

    last = projection.square[:, -1]
    process = found.sigma2 * (np.abs(last) ** (2 - fit.power)).sum() if sigma is None else 0.0
    estimation = found.factor_variance * last.sum() ** 2 if se is None else 0.0
    added = math.sqrt(process + estimation)
    own_reserve = float(np.abs(projection.tails).sum())
    of_links = tail * error_of_links(projection, fit, links.sigma2, links.factor_variance)
    if added <= own_reserve + of_links:
        return found

    message = (
        f"the trend of the links gives the tail an error of {added:.6g}, far above its reserve of "
        f"{own_reserve:.6g} and the error of {of_links:.6g} before it."
    )
    mend = "Give tail_se and tail_sigma." if sigma is None else "Give tail_se."
    if added > _ABSURD_TAIL_ERROR * (own_reserve + of_links):
        raise NoSolutionError(f"The tail's uncertainty cannot be read: {message} {mend}")
    doubt = warning("tail_error_implausible", f"{message} {mend}")
    return found._replace(notes=(*found.notes, doubt))


def error_of_links(
    projection: Projection, fit: Factors, sigma2: Floats, factor_variance: Floats
) -> float:
    """The total error up to the last age. A link that has no factor or no sigma adds nothing."""
    amounts = np.where(projection.triangle.future[:, 1:], projection.square[:, :-1], 0.0)
    factors = np.nan_to_num(fit.values, nan=1.0)
    process = process_variances(amounts, factors, np.nan_to_num(sigma2), fit.power)
    estimation = estimation_variances(amounts, factors, np.nan_to_num(factor_variance))
    return math.sqrt(process.sum() + estimation[-1])


def process_variances(amounts: Floats, factors: Floats, sigma2: Floats, power: int) -> Floats:
    """By origin. `amounts` holds C at the start of each link still to pass, and 0 elsewhere."""
    added = times(np.abs(amounts) ** (2 - power), sigma2)
    return carried(added, factors**2)


def estimation_variances(
    amounts: Floats, factors: Floats, factor_variance: Floats, cross_term: bool = False
) -> Floats:
    """By origin, then in total. `amounts` is as for `process_variances`."""
    with_total = np.vstack([amounts, amounts.sum(axis=0)])
    added = times(with_total**2, factor_variance)
    growth = factors**2 + factor_variance if cross_term else factors**2
    return carried(added, growth)


def carried(added: Floats, growth: Floats) -> Floats:
    """For each row, the end of the recursion v <- growth v + added, which runs over the links.

    It is the sum of what each link adds, times the growth over all the later links.
    """
    growth_from = np.cumprod(growth[::-1])[::-1]
    growth_after = np.append(growth_from[1:], 1.0)
    return np.asarray(times(added, growth_after).sum(axis=1))


def _require_deviations(**given: float | None) -> None:
    for name, deviation in given.items():
        if deviation is not None and not 0 <= deviation < math.inf:
            raise InputError(f"{name} must be zero or a positive number.")


def _require_sigmas(triangle: Triangle, amounts: Floats, sigma2: Floats, rule: str) -> None:
    """Every link that some amount has still to pass needs a sigma."""
    lacking = np.isnan(sigma2) & amounts.any(axis=0)
    if lacking.any():
        link = int(np.argmax(lacking))
        origins = triangle.origins_where(amounts[:, link] != 0)
        raise NoSolutionError(
            f"Sigma cannot be estimated from {triangle.link(link)}, which origin {origins} needs: "
            f"the link has a single ratio, and sigma={rule} has too few other sigmas to "
            "extrapolate from. Give last_sigma, or keep more ratios."
        )
