"""The rate changes that put premiums on today's level, and how they are earned."""

from collections.abc import Sequence

from tardif.notes import Label, info
from tardif.numerics.arrays import Floats
from tardif.reserving.on_level import EARNINGS, RateChange, on_level_factors
from tardif.triangles.labels import names_underwriting
from tardif.triangles.periods import Period
from tardif_udfs.core.cells import Grid
from tardif_udfs.core.declare import Argument, Call
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.kinds import is_text
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.reading.tables.rate_changes import read_rate_changes

RATE_CHANGES = Argument(
    "rate_changes",
    "range",
    "The date of each change of the premium rates, beside the change, such as 5%. A year stands "
    "for its 1 January.",
)
_EARNED = {
    "annual": "annual policies written evenly over the year",
    "at_once": "changes that are earned at once",
    "underwriting": "premium written evenly over each underwriting period",
}


class EarningOption(Options):
    earning = Option.optional_choice(
        EARNINGS,
        "How a rate change reaches the premium: as annual policies renew, at once, or as an "
        "underwriting year is written. It is `annual`, unless the origins are underwriting years.",
    ).needs("rate_changes")


def rate_changes_of(call: Call, segment: Label = "") -> list[RateChange]:
    with call.reading("rate_changes") as grid:
        return read_rate_changes(grid, call.options(DecimalOption).decimal, call.notes, segment)


def is_headed_underwriting(grid: Grid) -> bool:
    return names_underwriting(" ".join(str(c) for _, _, c in grid.filled() if is_text(c)))


def on_level_of(
    call: Call, changes: Sequence[RateChange], origins: Sequence[Period], is_underwriting: bool
) -> Floats:
    """The factors of the origins, oldest first, under the call's option `earning`."""
    earning = call.options(EarningOption).earning or (
        "underwriting" if is_underwriting else "annual"
    )
    message = f"The on-level factors assume {_EARNED[earning]}; earning= sets another rule."
    call.notes.append(info("earning", message))
    if later := sum(rate.month >= origins[-1].end for rate in changes):
        message = f"Today's rates include {later} change(s) made after the newest origin."
        call.notes.append(info("later_rate_changes", message))
    starts, ends = [origin.start for origin in origins], [origin.end for origin in origins]
    return on_level_factors(starts, ends, changes, earning)
