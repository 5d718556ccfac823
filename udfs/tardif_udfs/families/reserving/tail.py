"""TAIL_: curves beyond the last age."""

from tardif.numerics.arrays import Floats
from tardif.reserving.plausible import require_factor
from tardif.reserving.tail import CURVES, TAIL_CURVES, TailFit, fit_tail
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.tail import TailCurveOption, TailFitOptions, curve_tables
from tardif_udfs.core.declare import OPTIONS, SHOW, Argument, Call, Function
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.reading.tables.series import read_list


class _CurveOption(Options):
    tail_curve = Option.choice(TAIL_CURVES, TailCurveOption.tail_curve.help)


def _fit(call: Call) -> tuple[Floats, TailFit]:
    with call.reading("factors") as grid:
        factors = read_list(grid, call.options(DecimalOption).decimal, call.notes)
    curve = call.options(TailFitOptions).curve(call.options(_CurveOption).tail_curve)
    known = [factor for factor in factors.tolist() if factor > 0]
    if known:  # a first link may well be large, but not the smallest
        require_factor("factors", max(min(known), 1.0))
    fit = fit_tail(factors, curve)
    call.notes.extend(fit.notes)
    return factors, fit


_FACTORS = Argument(
    "factors", "range", "The link factors in a row or a column, from the first, with no tail."
)
_OPTIONS = options_of(_CurveOption, TailFitOptions, DecimalOption)
PAGE = "Tail curves"
FUNCTIONS = (
    Function(
        "TAIL_FACTOR",
        "The tail factor from a curve fitted to link factors.",
        (_FACTORS, OPTIONS),
        _fit,
        (examples.FACTORS,),
        value=lambda found, call: found[1].factor,
        options=_OPTIONS,
        details=(
            "For the link of rank t, f - 1 is "
            + ", ".join(f"{form} (`{name}`)" for name, form in CURVES.items())
            + ". The fit is by least squares on ln(f - 1), without the factors of 1.00001 or "
            "less. `bondy` fits nothing: the tail is the last factor to the power B / (1 - B). "
            "With `tail_curve=`, CL_TABLE, MACK_TABLE and BOOT_TABLE do the same on a "
            "triangle and date the tail's payments."
        ),
    ),
    Function(
        "TAIL_FIT",
        "A tail curve as a table: its parameters, or its factors.",
        (_FACTORS, SHOW, OPTIONS),
        _fit,
        (examples.FACTORS, None, "tail_curve=inverse_power; tail_periods=10"),
        tables=curve_tables(lambda found, call: found),
        options=_OPTIONS,
    ),
)
