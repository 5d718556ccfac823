"""How one segment is reserved."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tardif.errors import InputError, TardifError, require_choice
from tardif.numerics.arrays import Floats
from tardif.reserving.factors import Selection
from tardif.reserving.mack import MackResult, fit_mack
from tardif.reserving.mack_variance import VarianceSettings
from tardif.reserving.methods import (
    METHODS,
    WITH_GIVEN_RATIO,
    Experience,
    MethodSettings,
    run_methods,
)
from tardif.reserving.projection import Projection
from tardif.triangles.matching import by_cell
from tardif.triangles.triangle import Triangle

_PLAIN_SELECTION = Selection()
_PLAIN_VARIANCE = VarianceSettings()


@dataclass(frozen=True, eq=False)
class Assumptions:
    #: A name from `tardif.reserving.methods.METHODS`.
    method: str = "chain_ladder"
    settings: MethodSettings = field(default_factory=MethodSettings)
    #: For Mack's error, which every segment gets whatever its method.
    variance: VarianceSettings = _PLAIN_VARIANCE
    #: False where the loss ratio is a default for the portfolio's priors. Cape Cod and the lr_
    #: methods then find their own.
    imposes_ratio: bool = True
    #: How many periods a tail factor lasts. It says how much is left of it at the next closing.
    tail_periods: int | None = None

    def __post_init__(self) -> None:
        require_choice("method", self.method, tuple(METHODS))
        if not METHODS[self.method].follows_pattern and not self.has_plain_pattern:
            others = [name for name, method in METHODS.items() if method.follows_pattern]
            raise InputError(
                f"{self.method} would ignore the tail and the choice of link ratios. Remove them, "
                f"or use {', '.join(others)}."
            )

    @cached_property
    def is_default(self) -> bool:
        """Whether it is the chain ladder on Mack's default conventions."""
        is_plain = self.has_plain_pattern and self.variance == _PLAIN_VARIANCE
        return self.method == "chain_ladder" and is_plain

    @property
    def has_plain_pattern(self) -> bool:
        """Whether every link ratio counts by its volume, with no factor given and no tail."""
        settings = self.settings
        if settings.selection.weights is not None or settings.factors is not None:
            return False
        return settings.tail == 1 and vars(settings.selection) == vars(_PLAIN_SELECTION)

    @property
    def applied(self) -> MethodSettings:
        """The settings, with any loss ratio given to a method that would else find its own."""
        is_given = self.imposes_ratio and self.settings.loss_ratio is not None
        if is_given and self.method in WITH_GIVEN_RATIO:
            return replace(self.settings, ratio_given_to=self.method)
        return self.settings

    def project(self, data: Experience) -> Projection:
        result = run_methods(data, [self.method], self.applied)[self.method]
        if isinstance(result, TardifError):
            raise type(result)(f"{self.method}: {result}")
        return result

    def mack(self, triangle: Triangle) -> MackResult:
        return fit_mack(triangle, self.settings.selection, self.settings.tail, self.variance)

    def with_weights(self, weights: Floats) -> "Assumptions":
        """The same, with one weight for each link ratio. 0 excludes it."""
        selection = replace(self.settings.selection, weights=weights)
        return replace(self, settings=replace(self.settings, selection=selection))

    def moved(self, source: Triangle, target: Triangle) -> "Assumptions":
        """With the exclusions made on `source`, on another closing of the same triangle."""
        dated = self
        if self.settings.selection.exclude_diagonal:
            dated = replace(self, settings=self.settings.before(source, target))
        if self.settings.selection.weights is None:
            return dated
        given = by_cell(source, self.settings.selection.weights, "weights", [])
        weights = np.ones(target.link_ratios.shape)
        links = min(len(target.ages), len(source.ages)) - 1
        for i, origin in enumerate(target.origins):
            if origin in source.origins:
                weights[i, :links] = given[source.origins.index(origin), :links]
        return dated.with_weights(weights)
