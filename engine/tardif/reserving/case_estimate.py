"""The projected case estimate: payments and case reserves both follow the last case reserve."""

import numpy as np

from tardif.errors import InputError, NoSolutionError
from tardif.notes import Note, info, warning, warns
from tardif.numerics.arrays import Floats
from tardif.reserving.column_means import column_means
from tardif.reserving.exposure import alongside, own_notes
from tardif.reserving.factors import Selection, link_weights
from tardif.reserving.projection import Projection, projected, require_development, with_increments
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

#: A ratio from this is a percentage without its sign.
_A_PERCENTAGE = 10


@warns
def projected_case_estimate(
    triangle: TriangleLike,
    case_reserves: TriangleLike,
    selection: Selection | None = None,
    *,
    last_case: float = 1.0,
) -> Projection:
    """X[j+1] = h[j] Q[j] and Q[j+1] = k[j] Q[j] - X[j+1], with Q outstanding at each period's end.

    h = sum X[j+1] / sum Q[j] and k = sum(X[j+1] + Q[j+1]) / sum Q[j]. `selection` may choose
    other averages of X[j+1] / Q[j] and of Q[j+1] / Q[j], which is case outstanding development.
    What is still outstanding at the last age is paid at the ratio `last_case`, and has no date.
    The parameters are `paid_share` (h) and `revaluation` (k) by link, and the square
    `case_reserves`.
    """
    if not 0 <= last_case < _A_PERCENTAGE:
        raise InputError(f"last_case is a ratio such as 1.1, and {last_case:g} is none.")
    triangle = as_triangle(triangle)
    require_development(triangle)
    outstanding = alongside(triangle, case_reserves, "case_reserves")
    case, paid = outstanding.values.copy(), triangle.increments
    paired = ~np.isnan(case[:, :-1] + case[:, 1:] + paid[:, 1:])
    blind = np.flatnonzero(~paired.any(axis=0))
    if blind.size:
        link = triangle.link(int(blind[0]))
        raise NoSolutionError(
            f"No origin has payments and case reserves from {link}. Fill the holes."
        )
    notes = list(own_notes(outstanding, triangle))
    opening = np.where(paired, case[:, :-1], np.nan)
    paid_share, carried = _ratios(
        triangle, opening, case[:, 1:], paid[:, 1:], selection or Selection(), notes
    )
    empty = np.isnan(paid_share)
    paid_share[empty], carried[empty] = 0.0, 1.0
    for j in range(len(paid_share)):
        rows = triangle.future[:, j + 1]
        paid[rows, j + 1] = paid_share[j] * case[rows, j]
        case[rows, j + 1] = carried[j] * case[rows, j]

    if empty.any():
        links = triangle.links(empty)
        message = f"nothing was outstanding from {links}, so reserves pass unchanged."
        notes.append(warning("nothing_outstanding", message, triangle.at_ages(empty)))
    left = last_case * case[:, -1]
    message = f"{left.sum():.10g} of the reserve is still outstanding at the last age."
    notes.append(info("outstanding_at_last_age", message))
    square = with_increments(triangle, paid)
    revaluation = paid_share + carried
    parameters = {"paid_share": paid_share, "revaluation": revaluation, "case_reserves": case}
    return projected(triangle, square, parameters, notes, square[:, -1] + left)


def _ratios(
    triangle: Triangle,
    opening: Floats,
    closing: Floats,
    spent: Floats,
    selection: Selection,
    notes: list[Note],
) -> tuple[Floats, Floats]:
    """By link, payments and closing reserves over opening ones. NaN if nothing was outstanding."""
    moves = (opening != 0) | (closing != 0) | (spent != 0)
    # Both averages rest on the same links, even where one of them has zero over zero.
    opening = np.where(moves, opening, np.nan)
    weights = link_weights(triangle, selection, notes)
    paid_share = column_means(triangle, spent, opening, weights, selection)
    carried = column_means(triangle, closing, opening, weights, selection)
    unknown = np.isnan(paid_share + carried)
    if (excluded := unknown & (np.nansum(opening, axis=0) != 0)).any():
        raise NoSolutionError(
            f"No ratio is left from {triangle.links(excluded)}: they are excluded, or start at "
            "zero. Change the selection."
        )
    return np.where(unknown, np.nan, paid_share), carried
