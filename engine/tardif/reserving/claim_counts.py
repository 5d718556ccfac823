"""What the methods on claim counts share: the counts, their ultimates, and a trend by origin."""

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats
from tardif.reserving.chain_ladder import chain_ladder
from tardif.reserving.exposure import alongside, by_origin, own_notes
from tardif.reserving.factors import Selection
from tardif.reserving.on_level import trend_factors
from tardif.triangles import matching
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike

#: A typed ultimate count is doubted beyond this multiple of the chain ladder's, either way.
_FAR = 3


def beside(paid: Triangle, given: TriangleLike, name: str, notes: list[Note]) -> Triangle:
    """A second triangle on the cells of the first. Its own notes join `notes`."""
    second = alongside(paid, given, name)
    notes += own_notes(second, paid)
    return paid.with_values(second.values)


def counts_beside(paid: Triangle, given: TriangleLike, name: str, notes: list[Note]) -> Triangle:
    """As `beside`, for numbers of claims."""
    counts = beside(paid, given, name, notes)
    if (negative := counts.values < 0).any():
        raise InputError(f"{name}: the count at {paid.places(negative)} is negative. Correct it.")
    return counts


def require_closed_among_reported(reported: Triangle, closed: Triangle) -> None:
    if (too_many := closed.values > reported.values * (1 + 1e-9)).any():
        raise InputError(
            f"More claims are closed than reported at {closed.places(too_many)}. Check that "
            "counts holds the claims reported and closed_counts those closed, both to date."
        )


def open_counts(
    paid: Triangle, counts: TriangleLike, closed_counts: TriangleLike, notes: list[Note]
) -> Floats:
    """By origin and age, the claims reported less those closed."""
    reported = counts_beside(paid, counts, "counts", notes)
    closed = counts_beside(paid, closed_counts, "closed_counts", notes)
    require_closed_among_reported(reported, closed)
    return np.maximum(reported.values - closed.values, 0.0)


def typed_by_origin(
    triangle: Triangle, given: ArrayLike | None, name: str, notes: list[Note]
) -> Floats:
    """The user's figure for each origin, and NaN where the estimate is kept."""
    if given is None:
        return np.full(len(triangle.origins), np.nan)
    values = matching.by_origin(triangle, given, name, notes)
    if values.shape != (len(triangle.origins),):
        raise InputError(f"{name}: give one entry for each of the {len(triangle.origins)} origins.")
    if (wrong := (values < 0) | np.isinf(values)).any():
        raise InputError(f"{name}: origin {triangle.origins_where(wrong)} needs zero or more.")
    if (typed := ~np.isnan(values)).any():
        message = f"Yours replaces the estimate for origin {triangle.origins_where(typed)}."
        notes.append(info("own_figure", message, triangle.where(typed)).within(name))
    return values


def counts_at_ultimate(
    counts: Triangle, given: ArrayLike | None, selection: Selection | None, notes: list[Note]
) -> Floats:
    """By the chain ladder on the reported counts, except where `given` has a number."""
    typed = typed_by_origin(counts, given, "ultimate_counts", notes)
    try:
        estimated = chain_ladder(counts, selection).ultimate
    except NoSolutionError as error:
        if np.isnan(typed).any():
            raise NoSolutionError(f"counts: {error} Or give ultimate_counts.") from None
        return typed
    far = (estimated > 0) & ((typed > _FAR * estimated) | (_FAR * typed < estimated))
    if far.any():
        message = (
            f"your ultimate count of origin {counts.origins_where(far)} is far from the chain "
            "ladder's. Check that it is the whole number of claims, reported and to come."
        )
        notes.append(warning("ultimate_count_far_off", message, counts.where(far)))
    return np.where(np.isnan(typed), estimated, typed)


def level_factors(paid: Triangle, given: ArrayLike | None, name: str, notes: list[Note]) -> Floats:
    """On-level or legal factors by origin; 1 where none are given."""
    if given is None:
        return np.ones(len(paid.origins))
    factors = by_origin(paid, given, name, notes, positive=True)
    if (wrong := (factors > 20) | (factors < 0.05)).any():
        raise InputError(
            f"{name}: origin {paid.origins_where(wrong)} needs a factor, such as 0.95 for 5% less."
        )
    return factors


def to_newest_level(triangle: Triangle, rate: float, name: str) -> Floats:
    """By origin, (1 + rate) to the power of the years from it to the newest."""
    if not -0.5 < rate < 1:
        raise InputError(f"{name} is a yearly rate, and {rate:g} is none. Write 5% as 0.05.")
    return trend_factors(triangle.positions * triangle.step * timing(triangle).months, rate)
