"""What a method is given when it runs by name: a segment's data, and the settings."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError
from tardif.reserving.exposure import alongside, by_origin, holds_triangle
from tardif.reserving.factors import Selection
from tardif.reserving.tail import Tail
from tardif.triangles.reshape import cut
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle


@dataclass(frozen=True, eq=False)
class Experience:
    """One segment's data. Only `triangle` is needed by every method."""

    triangle: TriangleLike
    #: By origin; or a triangle, which is developed to ultimate.
    exposure: ArrayLike | Triangle | None = None
    counts: TriangleLike | None = None
    case_reserves: TriangleLike | None = None
    #: The ultimates expected beforehand, by origin.
    prior: ArrayLike | Triangle | None = None
    #: The claims closed to date. Beside them, `counts` holds the claims reported.
    closed_counts: TriangleLike | None = None
    #: By origin, the factors that bring the exposure to today's rates and claims to today's law.
    on_level: ArrayLike | None = None
    legal: ArrayLike | None = None

    def cut(self, periods: int) -> "Experience":
        """All of it as it stood `periods` diagonals earlier."""
        whole = as_triangle(self.triangle)
        earlier = cut(whole, periods).in_own_order()
        rows = [whole.origins.index(origin) for origin in earlier.origins]

        def as_it_stood(given: TriangleLike | None, name: str) -> TriangleLike | None:
            if given is None:
                return None
            if not holds_triangle(given):
                return by_origin(whole, given, name, [])[rows]
            values = alongside(whole, given, name).values[rows, : len(earlier.ages)]
            return earlier.with_values(np.where(earlier.future, np.nan, values))

        return Experience(
            earlier,
            as_it_stood(self.exposure, "exposure"),
            as_it_stood(self.counts, "counts"),
            as_it_stood(self.case_reserves, "case_reserves"),
            as_it_stood(self.prior, "prior"),
            as_it_stood(self.closed_counts, "closed_counts"),
            None
            if self.on_level is None
            else by_origin(whole, self.on_level, "on_level", [])[rows],
            None if self.legal is None else by_origin(whole, self.legal, "legal", [])[rows],
        )

    def needed(self, name: str) -> TriangleLike:
        """The field of that name. A method that calls this is skipped where it is not given."""
        given: TriangleLike | None = getattr(self, name)
        if given is None:
            raise MissingDataError(f"needs {name}")
        return given

    def all_needed(self, *names: str) -> list[TriangleLike]:
        """As `needed`, and the refusal names all that is lacking."""
        if lacking := [name for name in names if getattr(self, name) is None]:
            error = MissingDataError(f"needs {' and '.join(lacking)}")
            error.lacking = tuple(lacking)
            raise error
        return [self.needed(name) for name in names]


@dataclass(frozen=True, eq=False)
class MethodSettings:
    #: These three make `chain_ladder`, whose pattern cape_cod, bf and benktander follow.
    selection: Selection = field(default_factory=Selection)
    factors: ArrayLike | None = None
    tail: Tail = 1.0
    #: Times the exposure, it is the prior where none is given.
    loss_ratio: float | None = None
    min_pairs: int = 2
    #: Of the separation's trend.
    degree: int = 2
    #: Keep the accidents to date of an origin that is not yet a whole period.
    to_date: bool = False
    #: One of `WITH_GIVEN_RATIO`, in which `loss_ratio` replaces the ratio that it would find.
    ratio_given_to: str | None = None
    #: Of cape_cod: the yearly trend of claims against exposure, and the weight of an origin that
    #: is one year away.
    trend: float = 0.0
    decay: float = 1.0
    #: The yearly trends of the average claim, and of the claims for each unit of exposure.
    severity_trend: float | None = None
    frequency_trend: float = 0.0
    #: How many of the newest origins frequency_severity_trend takes from the older ones.
    young: int = 2
    #: The ratio at which case_outstanding pays the case reserves of the last age.
    last_case: float = 1.0
    #: Whether the two frequency_severity methods add the case reserves to the payments.
    on_incurred: bool = False

    def needed_trend(self) -> float:
        """A method that calls this is skipped where it is not given."""
        if self.severity_trend is None:
            raise MissingDataError("needs severity_trend")
        return self.severity_trend

    def before(self, now: Triangle, earlier: Triangle) -> "MethodSettings":
        """For an earlier state of the triangle `now`: an excluded diagonal stays at its date."""
        return replace(self, selection=self.selection.before(now, earlier))


class MissingDataError(InputError):
    """The method needs data that was not given."""

    #: The fields of `Experience` that are lacking, where `all_needed` has found them.
    lacking: tuple[str, ...] = ()
