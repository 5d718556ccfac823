"""The chain ladder's options, exclusions and factors, which every method on its pattern takes."""

import numpy as np

from tardif.errors import InputError
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.chain_ladder import chain_ladder, chain_ladder_from_pattern
from tardif.reserving.factors import AVERAGES, TRIMS, ZEROS, Selection
from tardif.reserving.projection import Projection
from tardif.reserving.tail import Tail
from tardif_udfs.common.reserving.tail import TailOptions, tail_of
from tardif_udfs.core.declare import Argument, Call
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.periods import to_labels
from tardif_udfs.reading.triangle.factors import read_factors, read_link_factors
from tardif_udfs.reading.triangle.read import ReadTriangle
from tardif_udfs.reading.triangle.weights import read_link_weights

EXCLUDE = Argument(
    "exclude",
    "range",
    "Link ratios to leave out: a grid like the triangle with x where a link starts, or a list of "
    'origin and starting age, in two columns or as "2021:12; 2022:24".',
    optional=True,
)
FACTORS = Argument(
    "factors",
    "range",
    "Your own factors, one per link in a row or a column, then the tail if any. A blank keeps "
    "the estimate.",
    optional=True,
)


class AverageOptions(Options):
    average = Option.choice(
        AVERAGES,
        "Ratio of column sums, mean ratio, or mean weighted by calendar period or by its square. "
        "`medial` is the mean without the highest and the lowest of three ratios or more. It, "
        "`median` and `geometric` give a reserve, but no error.",
    )
    last = Option.integer("Use only the latest ratios of each column.", low=1)
    trim = Option.choice(TRIMS, "Leave out each column's highest ratio, its lowest, or both.")
    zeros = Option.choice(
        ZEROS, "Whether a link that starts at zero counts in the column sums."
    ).needs(average=["volume"])
    exclude_diagonal = Option.labels(
        "Leave out the link ratios that end in these calendar periods or on these dates."
    )

    def selection(self, weights: Floats | None = None) -> Selection:
        diagonals = [to_labels([text])[0] for text in self.exclude_diagonal or ()]
        return Selection(self.average, self.last, self.trim, self.zeros, weights, diagonals)


class SelectionOptions(AverageOptions, TailOptions):
    marks = Option.choice(
        ("exclude", "weights"),
        "What the grid in `exclude` holds. Weights multiply those of the average; a blank is 1.",
    ).needs("exclude")


class RatioOptions(AverageOptions):
    """The choice of ratios, for a method that has no tail factor."""

    marks = SelectionOptions.marks


class PatternOptions(SelectionOptions):
    factor_type = Option.choice(
        ("link", "to_ultimate", "developed"),
        (
            "What `factors` holds. Factors to ultimate, and shares developed, are one per age, or "
            "one per origin beside a single column of latest amounts."
        ),
    )


def selection_of(call: Call, read: ReadTriangle) -> Selection:
    options = call.options(SelectionOptions)
    weights = None
    with call.reading("exclude") as grid:
        if grid:
            weights = read_link_weights(grid, read, options.marks == "weights", call.notes)
    return options.selection(weights)


def own_pattern(call: Call, read: ReadTriangle) -> tuple[Selection, Floats, Tail]:
    """The user's choice of ratios, their factors by link with NaN for none, and their tail."""
    own = _own_factors(call, read, len(read.triangle.ages), are_links=True)
    tail = tail_of(call) if np.isnan(own[-1]) else float(own[-1])
    return selection_of(call, read), own[:-1], tail


def pattern_of(call: Call, read: ReadTriangle) -> Projection:
    """The chain ladder that the call's options, exclusions and factors describe."""
    options = call.options(PatternOptions)
    if options.factor_type == "link":
        selection, factors, tail = own_pattern(call, read)
        projection = chain_ladder(read.triangle, selection, factors=factors, tail=tail)
    elif options.tail_curve:
        raise InputError("options: tail_curve goes with link factors. Remove one of the two.")
    else:
        origins, ages = read.triangle.shape
        is_diagonal = ages == 1  # then there is one factor for each origin
        pattern = _own_factors(call, read, origins if is_diagonal else ages)
        if is_diagonal and read.newest_first:
            pattern = pattern[::-1]
        if options.factor_type == "developed":
            pattern = ratio(1.0, pattern)
        projection = chain_ladder_from_pattern(read.triangle, pattern)
    return projection.with_dated_tail(options.tail_periods)


def _own_factors(call: Call, read: ReadTriangle, count: int, are_links: bool = False) -> Floats:
    with call.reading("factors") as grid:
        if not grid:
            return np.full(count, np.nan)
        if are_links:
            own = read_link_factors(grid, read, call.notes)
        else:
            own = read_factors(grid, read, count, call.notes)
        if not np.isnan(own[-1]) and tail_of(call) != 1:
            raise InputError("it ends with a tail, and the options give another. Keep one.")
    return own
