"""The error of the claims development result (Merz and Wüthrich), and its run-off."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tardif.errors import InputError, NoSolutionError
from tardif.frames import Columns, Result
from tardif.notes import Note, info, warns
from tardif.numerics.arrays import Floats, frozen, ratio, times
from tardif.reserving.factors import Selection
from tardif.reserving.mack import MackResult, estimation_variances, fit_mack, process_variances
from tardif.reserving.mack_variance import VarianceSettings
from tardif.reserving.prediction import variation
from tardif.reserving.projection import future_periods
from tardif.reserving.tail import Tail
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle


@dataclass(frozen=True, eq=False, repr=False)
class RunOff(Result):
    """Each array has a row for each future year, and a column for each origin then the total.

    Its table is by origin: `se` is the one-year error, and `share` is that over Mack's.
    """

    mack: MackResult
    #: Of that year's development result. Their squares add up to Mack's.
    cdr_se: Floats
    #: At the start of the year: the error still to come, and the expected reserve.
    remaining_se: Floats
    reserves: Floats
    notes: tuple[Note, ...]

    @property
    def one_year_se(self) -> float:
        return float(self.cdr_se[0, -1])

    @property
    def first_year(self) -> dict[str, Floats]:
        """The columns se, cv, mack_se and share, each by origin and then in total."""
        projection = self.mack.projection
        reserve = np.append(projection.reserve, projection.total_reserve)
        se = self.cdr_se[0]
        mack_se = self.mack.errors()
        return {
            "se": se,
            "cv": variation(se, reserve),
            "mack_se": mack_se,
            "share": ratio(se, mack_se),
        }

    def _columns(self) -> Columns:
        errors = {name: values[:-1] for name, values in self.first_year.items()}
        return {**self.mack.projection._columns(), **errors}

    def _total(self) -> Mapping[str, object]:
        errors = {name: values[-1] for name, values in self.first_year.items()}
        return {**self.mack.projection._total(), **errors}


@warns
def one_year(
    triangle: TriangleLike,
    selection: Selection | None = None,
    *,
    periods: int | None = None,
    sigma: str = "mack",
    last_sigma: float | None = None,
    tail: Tail = 1.0,
    tail_se: float | None = None,
    tail_sigma: float | None = None,
) -> RunOff:
    """A year's variance is the fall of Mack's over that year, on the amounts now expected.

    Each new link ratio adds |C|^a / sigma^2 to the precision of its factor. A year is `periods`
    diagonals; by default, as many as the labels put in twelve months. The other arguments are as
    in `mack`.

    On a plain triangle this is the linear formula of Merz and Wüthrich, "Modelling the claims
    development result for solvency purposes" (2008). It extends that formula to any shape.
    """
    settings = VarianceSettings(sigma, last_sigma, tail_se, tail_sigma)
    return fit_run_off(triangle, selection, tail, settings, periods=periods)


def fit_run_off(
    triangle: TriangleLike,
    selection: Selection | None,
    tail: Tail,
    settings: VarianceSettings,
    *,
    periods: int | None = None,
) -> RunOff:
    """`one_year`, for a caller that holds its choices in one record."""
    triangle = as_triangle(triangle)
    selection = selection or Selection()
    notes: list[Note] = []
    periods = year_of(triangle, selection, periods, notes)
    fit = fit_mack(triangle, selection, tail, settings)

    # By origin and link, the future period in which the link is passed, or -1 if it has been.
    passed_in = future_periods(triangle, 1)[:, 1:]
    amounts = np.where(passed_in >= 0, fit.projection.square, 0.0)
    has_no_tail = fit.factors[-1] == 1 and fit.sigma[-1] == 0 and fit.factor_se[-1] == 0
    if has_no_tail:
        passed_in[:, -1] = -1
    else:
        message = "The tail counts as one more link, known in the period after the last age."
        notes.append(info("tail_as_link", message))

    variances = []
    reserves = []
    for now in range(0, max(passed_in.max(), 0) + 1, periods):
        ahead = np.where(passed_in >= now, amounts, 0.0)
        behind = np.where(passed_in < now, amounts, 0.0)
        variances.append(_remaining_variances(fit, ahead, behind))
        reserve = times(ahead, fit.factors - 1).sum(axis=1)
        reserves.append(np.append(reserve, reserve.sum()))
    falls = np.maximum(-np.diff(variances, axis=0, append=0.0), 0.0)
    return RunOff(
        mack=fit,
        cdr_se=frozen(np.sqrt(falls)),
        remaining_se=frozen(np.sqrt(variances)),
        reserves=frozen(reserves),
        notes=(*fit.notes, *notes),
    )


def _remaining_variances(fit: MackResult, ahead: Floats, behind: Floats) -> Floats:
    """Mack's variances at a future closing, by origin and then in total.

    `ahead` holds the amounts at the start of the links that will still be to pass then, and
    `behind` those of the links that will have been passed meanwhile.
    """
    power = 1 if fit.selection.average == "volume" else 0
    sigma2 = fit.sigma**2
    factor_variance = fit.factor_se**2
    new_volume = np.where(behind != 0, np.abs(behind) ** power, 0.0).sum(axis=0)
    share_left = ratio(sigma2, sigma2 + factor_variance * new_volume, otherwise=0.0)
    variance_left = factor_variance * np.where(new_volume > 0, share_left, 1.0)

    process = process_variances(ahead, fit.factors, sigma2, power)
    estimation = estimation_variances(ahead, fit.factors, variance_left)
    return np.append(process, process.sum()) + estimation


def year_of(
    triangle: Triangle, selection: Selection, periods: int | None, notes: list[Note]
) -> int:
    """The diagonals in a year, for a selection that next year's ratios will simply join."""
    if selection.last or selection.trim != "none" or selection.average.startswith("calendar"):
        raise NoSolutionError(
            "The one-year error keeps today's ratios and adds the new ones, which last=, trim= "
            "and the calendar averages would not do. Leave those out, and exclude ratios instead."
        )
    if periods is not None:
        if periods < 1:
            raise InputError("periods must be 1 or more.")
        return periods

    clock = timing(triangle)
    periods = max(12 // clock.months, 1)
    message = "A year is 1 diagonal." if periods == 1 else f"A year is {periods} diagonals."
    if not clock.known:
        message += " The labels show no grain; periods= sets another length."
    notes.append(info("length_of_year", message))
    return periods
