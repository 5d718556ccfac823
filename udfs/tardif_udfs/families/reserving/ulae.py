"""ULAE_: the reserve for the expenses of handling claims."""

from typing import NamedTuple

from tardif.errors import InputError, listed
from tardif.notes import Label, info, warning
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.ulae import (
    CLASSICAL_WEIGHTS,
    FORMS,
    METHODS,
    UlaeReserve,
    UlaeSettings,
    ulae,
)
from tardif_udfs.common import examples
from tardif_udfs.common.tables import TOTAL, columns, items, with_total
from tardif_udfs.core.declare import OPTIONS, SHOW, Argument, Call, Function, Rows, Table, naming
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.parsing.periods import require_label
from tardif_udfs.reading.tables.by_period import ByPeriod, read_by_period, read_total, stated_scale


class _UlaeOptions(Options):
    method = Option.choice(
        METHODS,
        "The expenses are set against the claims paid, the mean of paid and incurred, or a "
        "weighted mean of the claims reported, paid and closed.",
    )
    ratio = Option.number("Your own ratio of expenses to claims.", low=0, high=1).unless(
        form=["development"]
    )
    years = Option.labels("The calendar years that give the ratio. By default, all of them.")
    unreported = Option.number(
        "The amount of `ibnr` that is for claims not yet reported. By default, all of it.", low=0
    )
    unreported_share = Option.number("The same, as a share of `ibnr`.", low=0, high=1)
    opening = (
        Option.number("Case reserves plus IBNR at the start of the first year.", low=0)
        .needs(method=["kittel"])
        .unless("incurred", "ratio")
    )
    weights = Option.numbers(
        "The shares of the work that go to opening, paying and closing a claim; 0.5|0.5|0 by "
        "default.",
        low=0,
        high=1,
    ).needs(method=["generalised"])
    closed_cost = (
        Option.number("The ultimate cost of the claims closed to date.", low=0)
        .needs(method=["generalised"])
        .needs("weights")
    )
    form = Option.choice(FORMS, "The reserve is W (U - B), W U - M, or M (U / B - 1).").needs(
        method=["generalised"]
    )


class _Found(NamedTuple):
    result: UlaeReserve
    years: list[Label]
    #: By argument, its amounts of those years.
    yearly: dict[str, Floats]


def _ulae(call: Call) -> _Found:
    options, decimal = call.options(_UlaeOptions), call.options(DecimalOption).decimal
    years, yearly = _yearly_amounts(call)
    with call.reading("case_reserve") as grid:
        case_reserve = read_total(grid, decimal, call.notes)
    with call.reading("ibnr") as grid:
        ibnr = read_total(grid, decimal, call.notes)
    _require_one_scale(call)
    if "incurred" in yearly and options.method != "kittel":
        call.notes.append(warning("incurred_not_used", "incurred only serves method=kittel."))
    settings = UlaeSettings(
        method=options.method,
        ratio=options.ratio,
        unreported=_unreported(options, ibnr),
        opening=options.opening,
        weights=options.weights or CLASSICAL_WEIGHTS,
        closed_cost=options.closed_cost,
        form=options.form,
    )
    expenses, paid, incurred = yearly["expenses"], yearly["paid"], yearly.get("incurred")
    result = ulae(expenses, paid, case_reserve, ibnr, settings, incurred)
    call.notes.extend(result.notes)
    return _Found(result, years, yearly)


def _yearly_amounts(call: Call) -> tuple[list[Label], dict[str, Floats]]:
    """The calendar years that count, and each range's amounts for them."""
    options = call.options(_UlaeOptions)
    given: dict[str, ByPeriod] = {}
    for name in ("expenses", "paid", "incurred"):
        with call.reading(name) as grid:
            if grid:
                given[name] = read_by_period(grid, call.options(DecimalOption).decimal, call.notes)
    if options.years:
        needs_every_year = options.method == "kittel" and "incurred" not in given
        if needs_every_year or options.method == "generalised":
            raise InputError(
                "options: years goes with the classical method, or with kittel and `incurred`. "
                "The others set the amounts of every year against today's reserves."
            )
        given = {name: _of_years(call, name, read, options.years) for name, read in given.items()}

    labelled = {name: read for name, read in given.items() if read.periods}
    if not labelled:
        years: list[Label] = list(range(1, len(given["expenses"].amounts) + 1))
        return years, {name: read.amounts for name, read in given.items()}
    first_name, first = next(iter(labelled.items()))
    for name, read in labelled.items():
        if read.periods != first.periods:
            raise InputError(
                f"{name}: it has the years {listed(read.labels, 12)}, and {first_name} has "
                f"{listed(first.labels, 12)}. Give the same, or choose among them with years."
            )
    if len(labelled) < len(given):
        message = "The amounts that have no years are matched by position, oldest first."
        call.notes.append(info("matched_by_position", message))
    return first.labels, {name: read.amounts for name, read in given.items()}


def _of_years(call: Call, name: str, read: ByPeriod, years: tuple[str, ...]) -> ByPeriod:
    with naming(name):
        if not read.labels:
            raise InputError("the option years needs each amount beside its year. Add them.")
        places = sorted({require_label(read.labels, year, "year") for year in years})
    labels = [read.labels[k] for k in places]
    if left_out := [label for label in read.labels if label not in labels]:
        call.notes.append(info("years_left_out", f"Left out: {listed(left_out)}.").within(name))
    return ByPeriod(read.amounts[places], labels, [read.periods[k] for k in places])


def _unreported(options: _UlaeOptions, ibnr: float) -> float | None:
    amount, share = options.unreported, options.unreported_share
    if amount is not None and share is not None:
        raise InputError("options: unreported and unreported_share say the same. Keep one.")
    if amount is not None and 0 < amount <= 1 and ibnr > 10:
        raise InputError(
            f"options: unreported is an amount, and {amount:g} looks like a share. Write "
            f"unreported_share={amount:g}, or the share of ibnr that this amount is."
        )
    return amount if share is None else share * ibnr


def _require_one_scale(call: Call) -> None:
    scales = {name: scale for name, grid in call.arguments.items() if (scale := stated_scale(grid))}
    if len(set(scales.values())) > 1:
        raise InputError(f"{listed(scales)} are headed in different units. Convert them to one.")


def _years(found: _Found, call: Call) -> Rows:
    expenses, paid = with_total(found.yearly["expenses"]), with_total(found.yearly["paid"])
    years = [*found.years, TOTAL]
    given = found.yearly.get("incurred")
    incurred = [None] * len(years) if given is None else with_total(given)
    return columns(years, expenses, paid, incurred, ratio(expenses, paid))


_DATA = (
    Argument(
        "expenses",
        "range",
        "The unallocated claims expenses paid in each calendar year, beside the years if you wish; "
        "or their total.",
    ),
    Argument("paid", "range", "The gross claims paid in each of those years; or their total."),
    Argument("case_reserve", "range", "Today's case reserves: one number, or one for each origin."),
    Argument("ibnr", "range", "Today's IBNR, beyond the case reserves, in the same way."),
)
_INCURRED = Argument(
    "incurred",
    "range",
    "For method=kittel: the claims incurred in each year, which are those paid plus the change in "
    "case reserves and IBNR.",
    optional=True,
)
_EXAMPLE = (examples.HANDLING_EXPENSES, examples.PAID_BY_YEAR, 600, 400)
_OPTIONS = options_of(_UlaeOptions, DecimalOption)
PAGE = "Premiums and expenses"
FUNCTIONS = (
    Function(
        "ULAE_RESERVE",
        "The reserve for unallocated claims handling expenses (frais de gestion des sinistres).",
        (*_DATA, OPTIONS, _INCURRED),
        _ulae,
        _EXAMPLE,
        value=lambda found, call: found.result.reserve,
        options=_OPTIONS,
        details=(
            "With M the expenses paid, `classical` takes W = M / claims paid, and `kittel` takes M "
            "over the mean of paid and incurred claims. Their reserve is W (Y + (case + IBNR - Y) "
            "/ 2), where Y is the unreported part of the IBNR. `generalised` needs the amounts of "
            "every year since the first origin. Its ultimate U is paid plus case plus IBNR, its "
            "base B is the weighted mean of U - Y, paid and `closed_cost`, and W = M / B. Its "
            "three forms agree unless you give `ratio`. All these formulas rest on secondary "
            "sources, not on the original papers. That Kittel's incurred claims include the change "
            "in IBNR is confirmed by no source. Reproduces the ratio of 18.2% in the slides of "
            "Conger and Nolibos on estimating ULAE liabilities (2005)."
        ),
    ),
    Function(
        "ULAE_TABLE",
        "The reserve for claims handling expenses as a table: its steps, or the ratios by year.",
        (*_DATA, SHOW, OPTIONS, _INCURRED),
        _ulae,
        _EXAMPLE,
        tables=(
            Table(
                "summary",
                "From the expenses and the claims that are their `base`, to the reserve.",
                ("item", "value"),
                lambda found, call: items(found.result.figures),
            ),
            Table(
                "years",
                "By calendar year, with the expenses over the claims paid.",
                ("year", "expenses", "paid", "incurred", "paid_to_paid"),
                _years,
            ),
        ),
        options=_OPTIONS,
    ),
)
