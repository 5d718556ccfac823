"""A book of segments: the distribution of their reserves together, and each one's part of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.dependence.capital import capital_of
from tardif.dependence.consolidation import Consolidation, consolidate, extreme_correlation
from tardif.dependence.correlation import as_matrix, repair_change
from tardif.dependence.forecast_notes import forecast_notes
from tardif.dependence.residuals import residual_correlations
from tardif.dependence.segments import (
    FORECAST,
    BookSegment,
    ConsolidationSettings,
    SegmentBootstrap,
    SegmentReserve,
    Simulate,
    draw_segments,
)
from tardif.economics.rates import YieldCurve, doubts_on_rates
from tardif.errors import InputError, listed, require_choice
from tardif.frames import Columns, Result
from tardif.notes import Label, Note, info, warning, warns, within
from tardif.numerics.arrays import Floats
from tardif.numerics.sample import Sample
from tardif.reserving.forecast.fitted import BETWEEN_LINES

CASES = ("retained", "independent", "extreme")
#: A repair that moves no correlation by more than this goes unsaid.
_NEGLIGIBLE_REPAIR = 1e-6


class ReserveFigures(NamedTuple):
    """A distribution's figures at one level."""

    #: The models' own figure. On the forecast it adds up the segments' medians.
    estimate: float
    mean: float
    se: float
    quantile: float
    #: What the quantile adds to the mean, as a share of it.
    loading: float
    tvar: float

    @classmethod
    def of(cls, estimate: float, sample: Sample, level: float) -> Self:
        quantile = sample.quantile(level)
        sample.require_stable()
        loading = sample.loading(level)
        return cls(estimate, sample.mean, sample.sd, quantile, loading, sample.tvar(level))


class Part(NamedTuple):
    """A segment or a line: its figures on its own, then its part of the total's TVaR."""

    label: Label
    figures: ReserveFigures
    contribution: float


@dataclass(frozen=True, eq=False, repr=False)
class Book(Result):
    """Consolidated segments. Its table is by segment, in the retained case."""

    segments: tuple[SegmentReserve, ...]
    #: As it was given or estimated, before any repair.
    correlation: Floats
    #: By the names in `CASES`. In the extreme one all move together, except the recoveries.
    cases: Mapping[str, Consolidation]
    notes: tuple[Note, ...] = ()

    @property
    def names(self) -> list[Label]:
        return [segment.name for segment in self.segments]

    @property
    def estimates(self) -> Floats:
        """By segment. Recoveries are negative."""
        return np.array([segment.sign * segment.estimate for segment in self.segments])

    @property
    def total(self) -> Sample:
        """The sum of the segments in the retained case."""
        return self.cases["retained"].total

    @property
    def cash_flows(self) -> Floats:
        """The payments behind the estimate, by year."""
        if lacking := [s.name for s in self.segments if np.isnan(s.flows).any()]:
            raise InputError(f"segments: {listed(lacking)} has no triangle, so give its duration.")
        flows = np.zeros(max(len(segment.flows) for segment in self.segments))
        for segment in self.segments:
            flows[: len(segment.flows)] += segment.sign * segment.flows
        return flows

    @property
    def line_notes(self) -> list[Note]:
        """What must be said beside `by_line`."""
        lacking = [segment.name for segment in self.segments if not segment.line]
        if not lacking:
            return []
        return [warning("segment_without_line", f"segments gives no line to {listed(lacking)}.")]

    def figures(self, level: float = 0.995, case: str = "retained") -> ReserveFigures:
        """Those of the total."""
        require_choice("case", case, CASES)
        return ReserveFigures.of(float(self.estimates.sum()), self.cases[case].total, level)

    def by_segment(self, level: float = 0.995, case: str = "retained") -> list[Part]:
        return self._parts(self.names, level, case)

    def by_line(self, level: float = 0.995, case: str = "retained") -> list[Part]:
        """The segments that have no Solvency II line are together under "unassigned"."""
        return self._parts([segment.line or "unassigned" for segment in self.segments], level, case)

    def _parts(self, labels: Sequence[Label], level: float, case: str) -> list[Part]:
        """The segments added up by label."""
        require_choice("case", case, CASES)
        scenarios = self.cases[case].scenarios
        contributions = capital_of(scenarios, level).shares
        parts = []
        for label in dict.fromkeys(labels):
            members = np.array([own == label for own in labels])
            sample = Sample(scenarios[members].sum(axis=0))
            figures = ReserveFigures.of(float(self.estimates[members].sum()), sample, level)
            parts.append(Part(label, figures, float(contributions[members].sum())))
        return parts

    def _columns(self) -> Columns:
        samples = [Sample(row) for row in self.cases["retained"].scenarios]
        return {
            "segment": self.names,
            "estimate": self.estimates,
            "mean": [sample.mean for sample in samples],
            "se": [sample.sd for sample in samples],
        }

    def _total(self) -> Mapping[str, object]:
        total = self.total
        return {"estimate": self.estimates.sum(), "mean": total.mean, "se": total.sd}


@warns
def consolidate_segments(
    segments: Sequence[BookSegment],
    correlation: ArrayLike | None = None,
    curve: YieldCurve | None = None,
    settings: ConsolidationSettings | None = None,
    *,
    simulate: Simulate = SegmentBootstrap.run,
) -> Book:
    """The distribution to ultimate of the reserves of several segments, net of recoveries.

    Each triangle is bootstrapped, and discounted on `curve`. The copula method then reorders the
    draws as `consolidate` does. `correlation` is one number, or a matrix in the segments' order,
    or a DataFrame labelled with their names. By default each correlation is sin(pi tau / 2), where
    tau is Kendall's of two triangles' residuals. The synchronous method resamples the same cells
    of every triangle, and leaves the other segments independent.

    With the model "forecast", each triangle is of payments and takes the law of `forecast`. The
    default correlation is then the one fitted between the lines of real companies.

    The source of both methods is Kirschner, Kerley and Isaacs, "Two approaches to calculating
    correlated reserve indications across multiple lines of business".
    """
    settings = settings or ConsolidationSettings()
    names = [segment.name for segment in segments]
    if not names or len(set(names)) < len(names):
        raise InputError("segments: give one or more, each with a name of its own.")
    is_synchronous = settings.method == "synchronous"
    if is_synchronous and correlation is not None:
        raise InputError("correlation: method=synchronous takes none. Remove one of them.")
    matrix = None if correlation is None else _given_correlation(correlation, names)

    reserves = draw_segments(segments, curve, settings, simulate)
    notes = [note for reserve in reserves for note in reserve.notes]
    notes += _discount_notes(curve)
    if settings.model == FORECAST:
        notes += forecast_notes(segments, settings)
    if matrix is None and settings.model == FORECAST:
        matrix = _fitted_correlation(reserves)
        message = f"Each correlation is {BETWEEN_LINES}, as between the lines of American insurers."
        notes.append(info("fitted_correlation", message))
    elif matrix is None:
        matrix = _estimated_correlation(reserves, settings.ages)
        message = "Each correlation is sin(pi tau / 2) of the residuals, or 0 with none."
        notes.append(info("estimated_correlation", message))
    if not is_synchronous:
        notes += _repair_notes(matrix)
    return Book(tuple(reserves), matrix, _cases(reserves, matrix, settings), tuple(notes))


def _given_correlation(given: ArrayLike, names: list[Label]) -> Floats:
    """In the order of `names`. A DataFrame whose labels only count from 0 is taken as it stands."""
    rows = list(getattr(given, "index", ())) if hasattr(given, "columns") else []
    columns = list(getattr(given, "columns", ()))
    if rows == columns == list(range(len(rows))):
        return as_matrix(given, len(names))
    if not set(rows) == set(columns) == set(names):
        raise InputError(f"correlation: label its rows and its columns {listed(names)}.")
    order = np.ix_([rows.index(name) for name in names], [columns.index(name) for name in names])
    return as_matrix(np.asarray(given)[order], len(names))


def _estimated_correlation(reserves: Sequence[SegmentReserve], ages: int | None) -> Floats:
    grids = [reserve.residuals for reserve in reserves if reserve.residuals is not None]
    if len({len(grid) for grid in grids}) > 1:
        raise InputError("correlation: the triangles' origins differ, so give it yourself.")
    taus = np.nan_to_num(residual_correlations(grids, ages, "kendall"))
    has_residuals = [reserve.residuals is not None for reserve in reserves]
    matrix = np.eye(len(reserves))
    matrix[np.ix_(has_residuals, has_residuals)] = np.sin(np.pi * taus / 2)
    return matrix


def _fitted_correlation(reserves: Sequence[SegmentReserve]) -> Floats:
    if recoveries := [reserve.name for reserve in reserves if reserve.sign < 0]:
        raise InputError(
            "correlation: that of model=forecast is between lines of business, and does not hold "
            f"for the recoveries {listed(recoveries)}. Give it yourself."
        )
    return as_matrix(BETWEEN_LINES, len(reserves))


def _cases(
    reserves: Sequence[SegmentReserve], matrix: Floats, settings: ConsolidationSettings
) -> dict[str, Consolidation]:
    draws = np.array([reserve.draws for reserve in reserves])
    signs = np.array([reserve.sign for reserve in reserves], np.float64)
    independent = consolidate(draws, np.eye(len(signs)), signs, settings.seed)
    extreme = consolidate(draws, extreme_correlation(signs), signs, settings.seed)
    if settings.method == "synchronous":
        is_drawn_together = np.array([reserve.residuals is not None for reserve in reserves])
        as_drawn = np.arange(draws.shape[1])
        orders = np.where(is_drawn_together[:, None], as_drawn, independent.orders)
        retained = Consolidation(draws, signs, orders)
    else:
        retained = consolidate(draws, matrix, signs, settings.seed)
    return {"retained": retained, "independent": independent, "extreme": extreme}


def _discount_notes(curve: YieldCurve | None) -> list[Note]:
    if curve is None:
        return [info("not_discounted", "The triangles are not discounted.")]
    doubts = within("curve", doubts_on_rates(curve.rates))
    return [*doubts, info("discounted", "The triangles are discounted.")]


def _repair_notes(matrix: Floats) -> list[Note]:
    change = np.abs(repair_change(matrix)).max()
    if change <= _NEGLIGIBLE_REPAIR:
        return []
    message = f"the matrix is not valid. Its repair moves it by up to {change:.3g}."
    return [warning("matrix_repaired", message)]
