"""A stack of triangles, one for each segment, and the options that apply to all of them."""

from collections.abc import Sequence

from tardif.notes import Label
from tardif.reserving.factors import Selection
from tardif.triangles.triangle import Triangle
from tardif_udfs.common.reserving.chain_ladder import AverageOptions
from tardif_udfs.common.reserving.mack import VarianceOptions
from tardif_udfs.core.declare import Argument, Call, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.periods import require_label
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import ReadTriangle, read_triangles

TRIANGLES = Argument("triangles", "triangle", "Several, stacked: segment, origin, then the ages.")
#: Every segment is read, so none is chosen.
STACK_READING = tuple(
    option for option in options_of(ReadingOptions) if option != ReadingOptions.segment
)


class SubtractOption(Options):
    subtract = Option.labels("The segments of recoveries, which are taken off.")


class AgesOption(Options):
    ages = Option.integer("Compare only that many of the first links.", low=1)


class StackMackOptions(Options):
    """Those of Mack's options that hold for volume-weighted factors with no tail."""

    sigma = VarianceOptions.sigma
    last_sigma = VarianceOptions.last_sigma
    last = AverageOptions.last
    trim = AverageOptions.trim
    zeros = AverageOptions.zeros

    @property
    def selection(self) -> Selection:
        return Selection("volume", self.last, self.trim, self.zeros)


def stack_of(call: Call) -> dict[Label, Triangle]:
    return {name: read.triangle for name, read in reads_of(call).items()}


def reads_of(call: Call) -> dict[Label, ReadTriangle]:
    options = call.options.replace(segment=None)(ReadingOptions)
    with call.reading("triangles") as grid:
        reads = read_triangles(grid, options, call.notes)
    return {read.segment or "all": read for read in reads}


def signs_of(names: Sequence[Label], call: Call) -> list[float]:
    """-1 for the segments that `subtract` names, and 1 for the others."""
    subtracted = call.options(SubtractOption).subtract or ()
    with naming("options"):
        places = [require_label(names, name, "segment") for name in subtracted]
    return [-1.0 if place in places else 1.0 for place in range(len(names))]
