"""What the models of the bootstrap share: their settings, their form, and the process noise."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tardif.errors import InputError, NoSolutionError, require_choice
from tardif.notes import Note
from tardif.numerics.arrays import Floats, ratio
from tardif.numerics.draws import generator
from tardif.reserving.mack_variance import VarianceSettings
from tardif.reserving.projection import Projection

MODELS = ("odp", "mack", "gamma")
PROCESSES = ("gamma", "normal", "lognormal", "poisson", "residual", "none")
SCALINGS = ("freedom", "global", "hat", "none")
SETTLED = ("count", "skip")
#: Published versions that are biased, with the model that each belongs to.
VARIANTS = {"standard": "", "raw_residuals": "gamma", "pseudo_weights": "mack"}
_SHARED_STREAM = 2**31 + 2
#: A scale is at least this share of its mean, so that numpy's Poisson law can take their ratio.
_LEAST_SCALE = 1e-18

_Cell = TypeVar("_Cell", bound=np.generic)


@dataclass(frozen=True)
class BootstrapSettings:
    """The model of a bootstrap, and its conventions."""

    model: str = "odp"
    #: The law of a future amount around its mean.
    process: str = "gamma"
    #: How the residuals make up for the parameters fitted.
    scaling: str = "freedom"
    #: Whether the cells whose fitted increment is zero count in the odp's degrees of freedom.
    settled: str = "count"
    variant: str = "standard"
    #: These four are as in `mack`.
    sigma: str = "mack"
    last_sigma: float | None = None
    tail_se: float | None = None
    tail_sigma: float | None = None

    def __post_init__(self) -> None:
        require_choice("model", self.model, MODELS)
        require_choice("process", self.process, PROCESSES)
        require_choice("scaling", self.scaling, SCALINGS)
        require_choice("settled", self.settled, SETTLED)
        require_choice("variant", self.variant, tuple(VARIANTS))
        owner = VARIANTS[self.variant]
        if owner and owner != self.model:
            raise InputError(f"variant={self.variant} goes with model={owner}.")

    @property
    def variances(self) -> VarianceSettings:
        return VarianceSettings(self.sigma, self.last_sigma, self.tail_se, self.tail_sigma)


class Event(NamedTuple):
    """An awkward case that a draw can meet. Its note is its count, followed by `text`."""

    code: str
    text: str


@dataclass(frozen=True, eq=False)
class Chunk:
    """Some draws in the making. Every array has them on its last axis."""

    rng: np.random.Generator
    #: To fill: the future increments by age, then the tail, and by origin.
    paid: Floats
    #: From the draws' link factors to their tail factors.
    tails: Callable[[Floats], Floats]
    #: How often each awkward case has arisen, in this chunk and the earlier ones.
    events: Counter[Event]
    seed: int
    #: The number of the chunk's first draw, from 0.
    first: int

    @property
    def count(self) -> int:
        return int(self.paid.shape[-1])

    def repeated(self, values: Floats) -> Floats:
        """A copy of `values` for each draw."""
        return np.repeat(values[:, None], self.count, axis=1)

    def resample(self, pool: Floats, rows: int) -> Floats:
        return pool.take(self.rng.integers(len(pool), size=(rows, self.count)))

    def in_step(self, pool: Floats, stage: int) -> Floats:
        """By origin, from places of the pool that depend only on the seed, the draw and `stage`."""
        rng = generator(self.seed, _SHARED_STREAM, 1 + self.first, 1 + stage)
        return pool.take(rng.integers(len(pool), size=self.paid.shape[1:]))

    def noisy(self, law: str, mean: Floats, scale: ArrayLike, pool: Floats) -> Floats:
        """Around `mean`, with the variance `scale` |mean|. A negative mean mirrors the law."""
        if law == "none" or not np.count_nonzero(scale):
            return mean
        size = np.abs(mean)
        unit = np.asarray(scale)
        if unit.ndim or unit < _LEAST_SCALE * size.max(initial=0.0):
            unit = np.maximum(unit, _LEAST_SCALE * size + 1e-300)
        if law == "gamma":
            size /= unit
            amounts = self.rng.standard_gamma(size)
            amounts *= unit
            return np.copysign(amounts, mean, out=amounts)
        if law == "poisson":
            return np.asarray(np.copysign(self.rng.poisson(size / unit) * unit, mean))
        if law == "residual":
            shocks = self.resample(pool / pool.std(), len(mean))
            return np.asarray(mean + np.sqrt(unit * size) * shocks)
        shocks = self.rng.standard_normal(mean.shape)
        if law == "normal":
            return np.asarray(mean + np.sqrt(unit * size) * shocks)
        log_variance = np.log1p(unit / np.maximum(size, 1e-100 * unit + 1e-300))
        return np.asarray(mean * np.exp(np.sqrt(log_variance) * shocks - log_variance / 2))


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted model, ready to be drawn from."""

    projection: Projection
    #: As in `Simulation`.
    residuals: Floats
    notes: tuple[Note, ...]
    #: Draws a chunk's future payments, into `chunk.paid`.
    fill: Callable[[Chunk], None]
    #: The total error up to the last age, by the model's own formula. NaN where it has none.
    formula_se: float = math.nan


def at_link_ends(by_link: NDArray[_Cell], first: float = 0) -> NDArray[_Cell]:
    """By origin and age: each link's value in the cell where it ends, and `first` at age 0."""
    return np.pad(by_link, ((0, 0), (1, 0)), constant_values=first)


def require_residuals(has_some: bool) -> None:
    if not has_some:
        raise NoSolutionError(
            "No link has two ratios, so there is no residual to resample. Keep more ratios, or "
            "give more origins."
        )


def centred(residuals: Floats) -> Floats:
    """With a mean of zero and the same mean square. An exact fit has none, and gives a zero."""
    if not len(residuals):
        return np.zeros(1)
    stretch = ratio(np.sqrt(np.mean(residuals**2)), residuals.std(), 0.0)
    return np.asarray((residuals - residuals.mean()) * stretch)
