"""The options that turn a listing into a closing's data."""

from tardif_udfs.core.options import Option, Options
from tardif_udfs.reading.listing.cells import GridOptions
from tardif_udfs.reading.listing.options import ListingReadingOptions


class HistoryOptions(ListingReadingOptions):
    """How the listing is read, whatever the valuation."""

    origins = Option.choice(
        ("accident", "underwriting"), "Which date of the listing gives a claim its origin."
    )
    case = Option.optional_choice(
        ("balance", "movement", "latest", "none"),
        "In a ledger, a row's case reserve is the balance after it, its change, or today's.",
    )
    time_zero = Option.label("Where times are numbers, the first day that they count from.")
    time_unit = Option.optional_choice(("year", "quarter", "month"), "What such times count.")


class ExtractOptions(Options):
    valuation = Option.label("A month's last day. By default, the last that the listing reaches.")
    grain = Option.choice(("year", "half", "quarter", "month"), "The length of an origin.")
    spacing = Option.choice(
        ("quarter", "year", "half", "month"),
        "Between the valuations before the last. It is never longer than an origin.",
    )
    year_end = GridOptions.year_end
    first = Option.label("The first origin, such as 2015. Earlier ones form the row prior.")
    large = Option.number("A claim whose incurred has reached it is set apart.", low=0)
    by = Option.optional_choice(
        ("close",), "With no payment dates, take each claim as paid on the day that it closed."
    )
    segment = Option.labels("Those to take, in place of the whole listing.")
