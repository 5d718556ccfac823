"""The forecast with its range: the total's law, and draws by origin that add up to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.frames import Columns, Result
from tardif.notes import Note, warning, warns
from tardif.numerics.arrays import Floats, frozen, ratio
from tardif.numerics.draws import SEED, SIMS, generator, require_room
from tardif.numerics.sample import Sample
from tardif.reserving.forecast.centre import HORIZONS, Centre, centre_of
from tardif.reserving.projection import Projection
from tardif.reserving.tail import Tail
from tardif.triangles.triangle import Triangle, TriangleLike
from tardif.uncertainty.ranges.forecast_law import ForecastLaw, amounts_at

#: A range needs this many link ratios beyond those that the factors use up: four origins.
_LEAST_FREEDOM = 3
#: It is doubted under five origins, or with over this share of the payments at zero or below.
_ENOUGH_FREEDOM = 6
_MOST_EMPTY = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """The centre is the median of the total. The draws are made when first asked for."""

    centre: Centre
    notes: tuple[Note, ...]
    sims: int = SIMS
    seed: int = SEED

    @property
    def projection(self) -> Projection:
        return self.centre.projection

    @cached_property
    def scales(self) -> Floats:
        """By origin, then in total."""
        if self.centre.freedom < _LEAST_FREEDOM:
            raise NoSolutionError(
                "Too few link ratios show the spread of this book: a range needs about four "
                "origins with amounts. FORECAST_RESERVE still gives the centre."
            )
        return frozen(self.centre.width.scale)

    @property
    def total(self) -> ForecastLaw:
        """It is exact, and needs no draw."""
        return ForecastLaw(self.projection.total_reserve, float(self.scales[-1]))

    @cached_property
    def draws(self) -> Floats:
        """A row of reserves by origin for each draw. The totals are at even levels, shuffled."""
        require_room(self.sims, 4 * len(self.scales))
        return self.draws_at(generator(self.seed, 1).permutation(_even_levels(self.sims)))

    @cached_property
    def laws(self) -> tuple[Sample | ForecastLaw, ...]:
        """By origin, then in total."""
        return (*map(Sample, self.draws.T), self.total)

    def draws_at(self, levels: ArrayLike, stream: int = 0) -> Floats:
        """A row of reserves by origin for each level, which adds up to the total's quantile there.

        Each origin is drawn from its own law, with the one correlation that gives the total its
        scale. The rows are ranked as the levels, and what still separates a row from its total is
        shared in proportion to each origin's covariance with the total. Give each segment of a
        consolidation its own `stream`.
        """
        chances = np.asarray(levels, np.float64)
        if chances.ndim != 1 or not ((chances > 0) & (chances < 1)).all():
            raise InputError("levels: give a list of probabilities strictly between 0 and 1.")
        scales, correlation = self.scales[:-1], self.correlation
        rng = generator(self.seed, 0, stream + 1)
        count = max(len(chances), self.sims)
        common, own = rng.standard_normal(count), rng.standard_normal((len(scales), count))
        normals = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own
        ordered = amounts_at(self.projection.reserve[:, None], scales[:, None], _even_levels(count))
        drawn = np.empty_like(ordered)
        np.put_along_axis(drawn, normals.argsort(axis=1), ordered, axis=1)

        rows = drawn.T[drawn.sum(axis=0).argsort()[(chances * count).astype(int)]]
        covariances = scales * ((1 - correlation) * scales + correlation * scales.sum())
        shares = ratio(covariances, covariances.sum(), otherwise=0.0)
        return frozen(rows + np.outer(self.total.quantiles(chances) - rows.sum(axis=1), shares))

    @property
    def correlation(self) -> float:
        """Between any two origins: the one with which their scales give the total's."""
        scales, total = self.scales[:-1], self.scales[-1]
        apart, together = np.square(scales).sum(), scales.sum() ** 2
        return float(np.clip(ratio(total**2 - apart, together - apart, otherwise=0.0), 0, 1))

    def with_dated_tail(self, periods: int | None) -> Self:
        """What has no date falls in equal parts at the `periods` ages after the last."""
        dated = self.projection.with_dated_tail(periods)
        notes = (*self.notes, *(note for note in dated.notes if note not in self.notes))
        return replace(self, centre=replace(self.centre, projection=dated), notes=notes)

    def _columns(self) -> Columns:
        return self.projection._columns()

    def _total(self) -> dict[str, object]:
        return dict(self.projection._total())


@warns
def forecast(
    paid: TriangleLike,
    incurred: TriangleLike | None = None,
    exposure: ArrayLike | Triangle | None = None,
    *,
    horizon: str = HORIZONS[0],
    tail: Tail = 1.0,
    grain: str | None = None,
    sims: int = SIMS,
    seed: int = SEED,
    trend: float = 0.0,
) -> Forecast:
    """The future payments, by a blend of methods whose weights and range fit real outcomes.

    `incurred` is paid plus case reserves, with no IBNR. `exposure` is by origin, such as the earned
    premium, and `trend` the yearly growth of claims for the same exposure.
    `horizon="last_age"` stops at the triangle's last age. The package
    `reserving.forecast` gives the formulas of the centre and of the width, and `forecast_law` that
    of the law.
    """
    centre = centre_of(
        paid, incurred, exposure, horizon=horizon, tail=tail, grain=grain, trend=trend
    )
    return Forecast(centre, (*centre.projection.notes, *_doubts(centre)), sims, seed)


def _even_levels(count: int) -> Floats:
    return (np.arange(count, dtype=np.float64) + 0.5) / count


def _doubts(centre: Centre) -> Iterator[Note]:
    scale, reserve = centre.width.scale[-1], centre.projection.total_reserve
    if scale > abs(reserve):
        message = (
            f"the forecast's error, about {scale:.6g}, exceeds its reserve of {reserve:.6g}: the "
            "book is thin or erratic, or its methods disagree. See the tables methods and width."
        )
        yield warning("uncertain_forecast", message)
    triangle = centre.projection.triangle
    exposure = centre.projection.parameters.get("exposure", 1.0)
    is_written = (np.asarray(exposure) > 0) | np.nan_to_num(triangle.values).any(axis=1)
    cells = triangle.values[triangle.observed & is_written[:, None]]
    is_sparse = (cells <= 0).mean() > _MOST_EMPTY
    if is_sparse or centre.freedom < _ENOUGH_FREEDOM:
        cause = "many payments are zero or negative" if is_sparse else "it has few link ratios"
        record = "On such books the 90% range has held about eight outcomes in ten."
        if centre.freedom < _LEAST_FREEDOM:
            record = "It gives no range, and its centre was not tested on real outcomes."
        message = f"the triangle is thin: {cause}. {record}"
        yield warning("thin_triangle", message)
