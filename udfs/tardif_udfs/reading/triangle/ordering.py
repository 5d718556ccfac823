"""Putting a range's rows in order, from the oldest origin to the newest."""

from itertools import pairwise

import numpy as np

from tardif.numerics.arrays import Floats, Ints, last_true
from tardif.triangles.diagonal import find_diagonal
from tardif.triangles.future import is_within_triangle
from tardif.triangles.periods import origin_ranks
from tardif_udfs.core.cells import Grid
from tardif_udfs.reading.triangle.layout import Layout


def origin_order(grid: Grid, layout: Layout, values: Floats) -> tuple[Ints, Ints]:
    """The rows from the oldest origin to the newest, and their distances from the oldest.

    The labels say it where they can. Otherwise the longer rows are the older ones.
    """
    if layout.origins and (ranks := origin_ranks(layout.origins)):
        return np.argsort(ranks, kind="stable"), np.sort(ranks)

    ends, newest_first = _row_ends(values)
    adjacent = np.arange(len(values))
    if layout.form == "long":
        return np.argsort(-ends, kind="stable"), adjacent
    order = adjacent[::-1] if newest_first else adjacent

    if layout.origins is None and layout.form == "wide":
        # A blank row between bare rows is a missing origin if the diagonal says so, else a spacer.
        sheet_rows = layout.index[order, 0] // grid.width
        apart = np.abs(sheet_rows - sheet_rows[0])
        if apart[-1] != adjacent[-1]:
            as_missing = find_diagonal(ends[order], apart, values.shape[1])
            as_spacer = find_diagonal(ends[order], adjacent, values.shape[1])
            if as_missing.votes > as_spacer.votes:
                return order, apart
    return order, adjacent


def _row_ends(values: Floats) -> tuple[Ints, bool]:
    """The column at which each row ends, and whether the rows lengthen downwards."""
    observed = ~np.isnan(values)
    ends = last_true(observed)
    if len(set(ends.tolist()) - {-1}) < 2:  # zeros may fill the future
        amounts = observed & (values != 0)
        ends = last_true(amounts)
        fits_downwards = is_within_triangle(amounts)
        fits_upwards = is_within_triangle(amounts[::-1])
        if fits_downwards != fits_upwards:
            return ends, fits_upwards
    filled = [end for end in ends.tolist() if end >= 0]
    steps = [(later > earlier) - (later < earlier) for earlier, later in pairwise(filled)]
    return ends, sum(steps) > 0
