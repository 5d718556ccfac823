"""The options of a tail, and the tables of its curve."""

from collections.abc import Callable
from itertools import zip_longest
from typing import TypeVar

from tardif.errors import InputError
from tardif.numerics.arrays import Floats
from tardif.reserving.tail import BONDY, MAX_PERIODS, TAIL_CURVES, Tail, TailCurve, TailFit
from tardif_udfs.common.tables import items
from tardif_udfs.core.declare import Call, Rows, Table
from tardif_udfs.core.options import Option, Options

R = TypeVar("R")


class TailCurveOption(Options):
    tail_curve = Option.optional_choice(
        TAIL_CURVES, "A curve through the factors, carried on. `bondy` carries on the last one."
    )


class TailFitOptions(Options):
    tail_periods = Option.integer(
        "How many periods the tail lasts: 100 for a curve, where the workbooks start at 10. It "
        "also gives a tail factor its dates.",
        low=1,
        high=MAX_PERIODS,
    ).needs("tail", "tail_curve", "factors")
    tail_first = (
        Option.integer("The first link that the curve fits, from 1.", default=1, low=1)
        .needs("tail_curve")
        .unless(tail_curve=[BONDY])
    )
    tail_last = (
        Option.integer("The last link that the curve fits.", low=1)
        .needs("tail_curve")
        .unless(tail_curve=[BONDY])
    )
    bondy = Option.number(
        "B in Bondy's tail, the last factor to the power B / (1 - B). 0.5 repeats it once.",
        default=TailCurve.bondy,
        low=0,
        high=1,
    ).needs(tail_curve=[BONDY])

    def curve(self, name: str) -> TailCurve:
        periods = self.tail_periods or TailCurve.periods
        return TailCurve(name, periods, self.tail_first, self.tail_last, self.bondy)


class TailFactorOption(Options):
    tail = Option.number(
        "The factor from the last age to ultimate.", default=1.0, low=0
    ).or_choice_of("tail_curve")


class TailOptions(TailFactorOption, TailCurveOption, TailFitOptions):
    """A tail, as a factor or as a curve."""


def tail_of(call: Call) -> Tail:
    options = call.options(TailOptions)
    if not options.tail_curve:
        return options.tail
    if options.tail != 1:
        raise InputError("options: tail and tail_curve each give a tail. Keep one.")
    return options.curve(options.tail_curve)


def curve_tables(
    found: Callable[[R, Call], tuple[Floats, TailFit | None]], prefix: str = ""
) -> tuple[Table[R], ...]:
    def parameters(result: R, call: Call) -> Rows:
        _, fit = found(result, call)
        return [["curve", "none"]] if fit is None else items(fit.figures)

    def factors(result: R, call: Call) -> Rows:
        given, fit = found(result, call)
        fitted, used = (fit.fitted.tolist(), fit.used.tolist()) if fit else ([], [])
        links = range(1, max(len(given), len(fitted)) + 1)
        return list(zip_longest(links, given, fitted, ["yes" if x else "no" for x in used]))

    return (
        Table(f"{prefix}parameters", "The tail and its curve.", ("item", "value"), parameters),
        Table(
            f"{prefix}factors",
            "By link, then for each period of the tail.",
            ("link", "factor", "fitted_factor", "used"),
            factors,
        ),
    )
