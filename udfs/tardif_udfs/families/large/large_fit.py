"""LARGE_FIT and LARGE_LATE: the calibration of large claims on their own history."""

import numpy as np

from tardif.claims.severity.costs import Costs
from tardif.claims.severity.fit import fit_laws
from tardif.errors import InputError, NoSolutionError
from tardif.large.calibration import FittedFlow, LargeCalibration
from tardif.large.late import LateCounts, late_large_claims
from tardif.large.payments import LAWS
from tardif.large.zero_rates import CURVES
from tardif.notes import Label
from tardif.numerics.arrays import Floats
from tardif_udfs.common import examples
from tardif_udfs.common.claims import fits
from tardif_udfs.common.large.calibration import (
    PAYMENTS,
    PRICES,
    ZERO_RATES,
    CalibrationOptions,
    calibration_of,
    claims_of,
)
from tardif_udfs.common.reserving.chain_ladder import FACTORS, AverageOptions
from tardif_udfs.common.tables import TOTAL, columns, with_total
from tardif_udfs.common.triangles.triangles import triangle_of
from tardif_udfs.core.declare import OPTIONS, SHOW, Argument, Call, Function, Rows, Table
from tardif_udfs.core.options import Option, Options, options_of
from tardif_udfs.parsing.kinds import is_unfilled
from tardif_udfs.reading.triangle.by_origin import read_amounts
from tardif_udfs.reading.triangle.factors import read_link_factors
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import ReadTriangle

_FAN_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)


class _FlowOption(Options):
    flow = Option.choice(("gross", "recoveries"), "Which to show.", view=True)


class _RoundingOption(Options):
    round_up = Option.flag("Round each ultimate up, which adds claims.", default=False)


def _calibrate(call: Call) -> LargeCalibration:
    return calibration_of(call, claims_of(call).history, curve_error=False)


def _chosen(calibration: LargeCalibration, call: Call) -> FittedFlow:
    if call.options(_FlowOption).flow == "gross":
        return calibration.gross
    if calibration.recoveries is None:
        raise NoSolutionError("There are too few recoveries to fit.")
    return calibration.recoveries


def _by_year(years: int, *series: Floats) -> Rows:
    """That many years of development, beside series that are cut or padded with blanks."""
    padded = [np.append(values, np.full(years, np.nan))[:years] for values in series]
    return columns(range(1, years + 1), *padded)


def _zero_rate_rows(calibration: LargeCalibration, call: Call) -> Rows:
    flow = _chosen(calibration, call)
    observed, model = flow.observed, flow.model
    return _by_year(
        max(len(observed.claims), model.horizon),
        observed.claims,
        observed.zeros.sum(axis=0),
        observed.zero_rates,
        model.zero_rates,
        model.zero_errors,
    )


def _curve_rows(calibration: LargeCalibration, call: Call) -> Rows:
    curves = map(_chosen(calibration, call).observed.zero_curve, CURVES)
    return [[curve.name, *curve.parameters, curve.squares, curve.horizon] for curve in curves]


def _fitted_laws(calibration: LargeCalibration, call: Call) -> fits.Fitted:
    observed = _chosen(calibration, call).observed
    costs = observed.costs
    by_year: dict[Label, Costs] = dict(observed.costs_by_year.items())
    return fits.Fitted(costs, fit_laws(costs, LAWS), groups=by_year, law=observed.settings.law)


def _amounts(calibration: LargeCalibration, call: Call) -> Floats:
    return _chosen(calibration, call).observed.costs.amounts


def _mean_rows(calibration: LargeCalibration, call: Call) -> Rows:
    flow = _chosen(calibration, call)
    observed, model = flow.observed, flow.model
    means, _ = model.moments
    return _by_year(
        model.horizon, observed.nominal_means, observed.restated_means, means, *model.outstanding
    )


def _fan_rows(calibration: LargeCalibration, call: Call) -> Rows:
    flow = _chosen(calibration, call)
    observed, model = flow.observed, flow.model
    means, _ = model.moments
    return _by_year(
        model.horizon, observed.restated_means.cumsum(), means.cumsum(), *model.fan(_FAN_LEVELS)
    )


def _policies(call: Call, read: ReadTriangle) -> Floats | None:
    with call.reading("policies") as grid:
        if is_unfilled(grid):
            return None
        policies = read_amounts(grid, read, call.options(ReadingOptions).decimal, call.notes)
        if policies is None or not (policies > 0).all():
            raise InputError("each origin needs its number, above zero.")
        return policies


def _own_factors(call: Call, read: ReadTriangle) -> tuple[Floats | None, float]:
    """The user's factors by link, and their tail."""
    with call.reading("factors") as grid:
        if not grid:
            return None, 1.0
        given = read_link_factors(grid, read, call.notes)
    return given[:-1], float(np.nan_to_num(given[-1], nan=1.0))


def _late(call: Call) -> LateCounts:
    read = triangle_of(call, "counts")
    policies = _policies(call, read)
    factors, tail = _own_factors(call, read)
    selection = call.options(AverageOptions).selection()
    round_up = call.options(_RoundingOption).round_up
    counts = late_large_claims(
        read.triangle, policies, selection, factors=factors, tail=tail, round_up=round_up
    )
    call.notes.extend(counts.notes)
    return counts


def _late_rows(counts: LateCounts, call: Call) -> Rows:
    figures = counts.known, counts.ultimate, counts.late
    return columns([*counts.origins, TOTAL], *map(with_total, figures))


PAGE = "Large claims"
FUNCTIONS = (
    Function(
        "LARGE_FIT",
        "The model of a large claim's payments: its chance of a year with none, the law of the "
        "others, and both against the history.",
        (PAYMENTS, SHOW, OPTIONS, PRICES, ZERO_RATES),
        _calibrate,
        (examples.LARGE_PAYMENTS,),
        tables=(
            Table(
                "zero_rates",
                "By year of development, closed claims included. `se` is the error that is drawn.",
                ("development", "claims", "zeros", "observed", "fitted", "se"),
                _zero_rate_rows,
            ),
            Table(
                "curves",
                "The four, with the year in which each reaches 99.5%.",
                ("curve", "p1", "p2", "sse", "horizon"),
                _curve_rows,
            ),
            *fits.fit_tables(_fitted_laws),
            Table(
                "means",
                "A claim's mean payment: as paid, restated, and modelled. Then what is left from "
                "the start of that year, in the money of the valuation.",
                ("development", "nominal", "restated", "fitted", "outstanding", "sd"),
                _mean_rows,
            ),
            Table(
                "fan",
                "One claim's cumulative payments: the history's mean, against the model's range.",
                ("development", "observed", "mean", "q5", "q25", "q50", "q75", "q95"),
                _fan_rows,
            ),
            *fits.threshold_tables(_amounts)[:1],
        ),
        options=options_of(_FlowOption, fits.PlotOption, fits.PointsOption, CalibrationOptions),
        slow=True,
    ),
    Function(
        "LARGE_LATE",
        "The claims that have still to become large, by the chain ladder of their number per "
        "policy.",
        (
            Argument("counts", "triangle", "The claims above the threshold. They may fall."),
            OPTIONS,
            Argument(
                "policies", "range", "By origin. They only weight the factors.", optional=True
            ),
            FACTORS,
        ),
        _late,
        (examples.COUNTS,),
        tables=(
            Table(
                "late",
                "As LARGE_TABLE takes it.",
                ("origin", "known", "ultimate", "late"),
                _late_rows,
            ),
        ),
        options=options_of(_RoundingOption, AverageOptions, ReadingOptions),
    ),
)
