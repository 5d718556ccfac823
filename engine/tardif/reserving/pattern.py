"""Methods that apply a payment pattern to an expected ultimate: BF, Benktander and Cape Cod."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Label, Note, info, warning, warns
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.chain_ladder import ON_ITS_RESERVES, chain_ladder
from tardif.reserving.exposure import by_origin, holds_triangle
from tardif.reserving.on_level import trend_factors
from tardif.reserving.plausible import check_prior
from tardif.reserving.projection import Projection, projected, with_increments
from tardif.triangles.periods import read_periods
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle


def developed_by_age(triangle: Triangle, pattern: Projection | None) -> Floats:
    """p[j] = 1 / (factor to ultimate), from a chain-ladder projection or the plain one."""
    to_ultimate = (pattern or chain_ladder(triangle)).parameters["to_ultimate"]
    if to_ultimate.shape != (len(triangle.ages),):
        raise InputError(f"The pattern must have the triangle's {len(triangle.ages)} ages.")
    developed = ratio(1.0, to_ultimate)
    if (lacking := np.isnan(developed[triangle.latest_age])).any():
        j = int(np.flatnonzero(np.isnan(developed))[-1])
        raise NoSolutionError(
            f"The pattern has no factor above zero from {triangle.link(j)}, which origin "
            f"{triangle.origins_where(lacking)} needs. Supply that factor."
        )
    return developed


@warns
def bornhuetter_ferguson(
    triangle: TriangleLike, prior: ArrayLike | Triangle, pattern: Projection | None = None
) -> Projection:
    """Reserve = (1 - p) prior, with p the share developed.

    See Bornhuetter and Ferguson, "The actuary and IBNR" (1972).

    `pattern` is a chain-ladder projection. The parameters are `prior` and `expected` by origin,
    and `developed` by age.
    """
    return benktander(triangle, prior, pattern, iterations=1)


@warns
def benktander(
    triangle: TriangleLike,
    prior: ArrayLike | Triangle,
    pattern: Projection | None = None,
    iterations: int = 2,
) -> Projection:
    """Bornhuetter-Ferguson again on its own ultimate: reserve = (1 - p) (latest + (1 - p) prior).

    Many `iterations` give the chain ladder. See Mack, "Credible claims reserves: the Benktander
    method" (2000).
    """
    triangle = as_triangle(triangle)
    pattern = pattern or chain_ladder(triangle)
    result = on_prior(triangle, prior, pattern, iterations)
    ultimates = triangle.latest * pattern.parameters["to_ultimate"][triangle.latest_age]
    return result.with_notes(check_prior(result.parameters["prior"], ultimates))


def on_prior(
    triangle: Triangle, prior: ArrayLike | Triangle, pattern: Projection, iterations: int
) -> Projection:
    """`benktander`, for a prior whose size is judged elsewhere."""
    notes: list[Note] = []
    if iterations < 1:
        raise InputError("iterations must be 1 or more.")
    first = expected = by_origin(triangle, prior, "prior", notes)
    developed = developed_by_age(triangle, pattern)
    for _ in range(iterations - 1):
        expected = triangle.latest + (1 - developed[triangle.latest_age]) * expected
    return _applied(triangle, pattern, expected, {"prior": first}, notes)


@warns
def cape_cod(
    triangle: TriangleLike,
    exposure: ArrayLike | Triangle,
    pattern: Projection | None = None,
    groups: Sequence[Label] = (),
    *,
    trend: float = 0.0,
    decay: float = 1.0,
    on_level: ArrayLike | None = None,
    legal: ArrayLike | None = None,
) -> Projection:
    """Bornhuetter-Ferguson with the prior L E, where L = sum(latest) / sum(p E).

    Each origin in `groups` starts a new group, which has its own L.

    With the yearly `trend` of claims and their `legal` factors, which make t, and the premiums'
    `on_level` factors o, the ratio is found at today's level by `cape_cod_ratios`. It goes back to
    its origin as L o / t.

    The parameters by origin are `exposure`, `on_level`, `trend_factor`, `expected`, and the
    expected `loss_ratio` and the `ultimate_ratio`, each also at today's level, as in
    `loss_ratio_today`. `developed` is by age.
    """
    triangle = as_triangle(triangle)
    notes: list[Note] = []
    size = by_origin(triangle, exposure, "exposure", notes)
    if unknown := [origin for origin in groups if origin not in triangle.origins]:
        raise InputError(f"groups: there is no origin {unknown[0]}.")
    pattern = pattern or chain_ladder(triangle)
    developed = developed_by_age(triangle, pattern)[triangle.latest_age]

    years = _years_from_oldest(triangle, notes if trend or decay != 1 else [])
    to_rates = _factors_by_origin(triangle, on_level, "on_level", notes)
    to_costs = trend_factors(12 * years, trend, _factors_by_origin(triangle, legal, "legal", notes))
    group = np.cumsum([origin in groups for origin in triangle.origins])
    today = np.empty(len(size))
    for number in np.unique(group):
        own = group == number
        amounts = triangle.latest[own], size[own], developed[own]
        today[own] = cape_cod_ratios(*amounts, years[own], to_rates[own], to_costs[own], decay)
    if (bare := np.isnan(today)).any():
        raise NoSolutionError(
            f"Origin {triangle.origins_where(bare)} is in a group with no exposure. Give it one."
        )
    loss_ratio = today * to_rates / to_costs

    shown = ", then ".join(dict.fromkeys(f"{value:.6g}" for value in today))
    is_restated = (to_rates != 1).any() or (to_costs != 1).any()
    level = ", at today's level" if is_restated else ""
    notes.append(info("loss_ratio", f"The Cape Cod loss ratio is {shown}{level}."))
    ultimate_ratio = ratio(triangle.latest, size) + (1 - developed) * loss_ratio
    parameters = {
        "exposure": size,
        "loss_ratio": loss_ratio,
        "on_level": to_rates,
        "trend_factor": to_costs,
        "loss_ratio_today": today,
        "ultimate_ratio": ultimate_ratio,
        "ultimate_ratio_today": ultimate_ratio * to_costs / to_rates,
    }
    return _applied(triangle, pattern, loss_ratio * size, parameters, notes)


def cape_cod_ratios(
    latest: ArrayLike,
    premium: ArrayLike,
    developed: ArrayLike,
    positions: ArrayLike,
    on_level: ArrayLike | None = None,
    trend: ArrayLike | None = None,
    decay: float = 1.0,
) -> Floats:
    """Each origin's loss ratio at today's level; NaN where no premium bears on it.

        L[i] = sum_k d^|i - k| C[k] t[k] / sum_k d^|i - k| E[k] o[k] p[k]

    All but the `decay` d are by origin: C is `latest`, E `premium`, p `developed`, o `on_level`
    and t `trend`. The distance |i - k| is that of the `positions`, in years. A decay of 1 gives
    one ratio for all, and 0 the chain ladder. Origin i expects L[i] o[i] / t[i] of its premium.
    """
    if not 0 <= decay <= 1:
        raise InputError(f"decay is a yearly weight from 0 to 1, not {decay:g}.")
    years = np.asarray(positions, np.float64)

    def vector(given: ArrayLike | None, name: str) -> Floats:
        values = np.ones(len(years)) if given is None else np.asarray(given, np.float64)
        if values.shape != years.shape or not np.isfinite(values).all():
            raise InputError(f"{name}: give one number for each of the {len(years)} origins.")
        return values

    claims = vector(latest, "latest") * vector(trend, "trend")
    at_todays_rates = vector(premium, "premium") * vector(on_level, "on_level")
    used_up = at_todays_rates * vector(developed, "developed")
    weights = decay ** np.abs(years[:, None] - years)
    return ratio((weights * claims).sum(axis=1), (weights * used_up).sum(axis=1))


def _years_from_oldest(triangle: Triangle, notes: list[Note]) -> Floats:
    dated = read_periods(triangle.origins)
    months = dated[0].months if dated else timing(triangle, None, notes).months * triangle.step
    return np.asarray(triangle.positions * months / 12)


def _factors_by_origin(
    triangle: Triangle, given: ArrayLike | None, name: str, notes: list[Note]
) -> Floats:
    if given is None:
        return np.ones(len(triangle.origins))
    if holds_triangle(given):
        raise InputError(f"{name}: give one factor for each origin, in a single column.")
    return by_origin(triangle, given, name, notes, positive=True)


def _applied(
    triangle: Triangle,
    pattern: Projection,
    expected: Floats,
    parameters: Mapping[str, Floats],
    own_notes: list[Note],
) -> Projection:
    """Each future cell is the expected ultimate times the pattern's step."""
    notes = [note for note in pattern.notes if note.code not in ON_ITS_RESERVES] + own_notes
    developed = developed_by_age(triangle, pattern)
    expects_nothing = (expected == 0) & (developed[triangle.latest_age] != 1)
    if expects_nothing.any():
        message = f"origin {triangle.origins_where(expects_nothing)} expects 0, so has no reserve."
        notes.append(warning("zero_prior", message, triangle.where(expects_nothing)))
    steps = np.diff(developed, prepend=0.0)
    square = with_increments(triangle, np.outer(expected, steps))
    ultimate = square[:, -1] + (1 - developed[-1]) * expected
    parameters = {**parameters, "expected": expected, "developed": developed}
    return projected(triangle, square, parameters, notes, ultimate, pattern.tail_shares)
