"""The point methods by name, so that comparing and back-testing are written once for all."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tardif.errors import NoSolutionError, TardifError, require_choice
from tardif.notes import Note, quietly, warning, warnings_among
from tardif.reserving import on_counts
from tardif.reserving.average_cost import average_cost
from tardif.reserving.case_estimate import projected_case_estimate
from tardif.reserving.chain_ladder import chain_ladder
from tardif.reserving.clark import clark
from tardif.reserving.de_vylder import de_vylder
from tardif.reserving.experience import Experience as Experience
from tardif.reserving.experience import MethodSettings as MethodSettings
from tardif.reserving.experience import MissingDataError as MissingDataError
from tardif.reserving.exposure import alongside, at_loss_ratio, by_origin
from tardif.reserving.factors import Selection
from tardif.reserving.forecast.centre import centre_of
from tardif.reserving.glm import FAMILIES, glm
from tardif.reserving.lognormal import lognormal
from tardif.reserving.london import london_chain, london_pivot
from tardif.reserving.loss_ratio import loss_ratio
from tardif.reserving.munich import munich
from tardif.reserving.pattern import benktander, cape_cod, on_prior
from tardif.reserving.prediction import Prediction
from tardif.reserving.projection import Projection
from tardif.reserving.separation import separation
from tardif.reserving.tail import TailCurve
from tardif.reserving.to_date import accidents_to_date
from tardif.triangles.calendar_periods import require_links_ending_in
from tardif.triangles.triangle import as_triangle


@dataclass(frozen=True)
class Method:
    """How to run one method on a segment's data."""

    run: Callable[[Experience, MethodSettings], Projection]
    #: Whether it follows the user's choice of link ratios, factors and tail.
    follows_pattern: bool = False
    #: One that follows the pattern may take the choice of link ratios alone.
    takes_factors: bool = True
    #: Whether that pattern is always the one of paid plus case reserves.
    on_incurred: bool = False

    def __call__(self, data: Experience, settings: MethodSettings) -> Projection:
        return self.run(data, settings)


def on_triangle(method: Callable[..., Projection], *more: object) -> Method:
    """For a method that takes the triangle, then these arguments."""
    return Method(lambda data, settings: method(data.triangle, *more))


def with_data(method: Callable[..., Projection], field: str, *more: object) -> Method:
    """For a method that takes the triangle, this field of `Experience`, then these arguments."""
    return Method(lambda data, settings: method(data.triangle, data.needed(field), *more))


def _chain_ladder(data: Experience, settings: MethodSettings) -> Projection:
    return chain_ladder(
        data.triangle, settings.selection, factors=settings.factors, tail=settings.tail
    )


def _london_chain(data: Experience, settings: MethodSettings) -> Projection:
    return london_chain(data.triangle, settings.min_pairs)


def _separation(kind: str, data: Experience, settings: MethodSettings) -> Projection:
    return separation(data.triangle, kind, degree=settings.degree)


def _cape_cod(data: Experience, settings: MethodSettings) -> Projection:
    exposure, pattern = data.needed("exposure"), _chain_ladder(data, settings)
    return cape_cod(data.triangle, exposure, pattern, trend=settings.trend, decay=settings.decay)


def _from_prior(iterations: int, data: Experience, settings: MethodSettings) -> Projection:
    triangle, prior = as_triangle(data.triangle), data.prior
    if prior is None:
        if settings.loss_ratio is None or data.exposure is None:
            raise MissingDataError("needs prior, or exposure and loss_ratio")
        notes: list[Note] = []
        exposure = by_origin(triangle, data.exposure, "exposure", notes)
        pattern = _chain_ladder(data, settings)
        prior = at_loss_ratio(triangle, settings.loss_ratio, exposure, notes, pattern)
        triangle = triangle.in_own_order().with_notes(warnings_among(notes))
        return on_prior(triangle, prior, pattern, iterations)
    return benktander(triangle, prior, _chain_ladder(data, settings), iterations)


def _point_estimate(method: Callable[..., Prediction]) -> Callable[..., Projection]:
    """Of a method that also gives an error: its projection, with all the warnings of its fit."""

    def run(*arguments: object) -> Projection:
        fit = method(*arguments)
        return fit.projection.with_notes(warnings_among(fit.notes))

    return run


def _munich(on_incurred: bool, data: Experience, settings: MethodSettings) -> Projection:
    paid = as_triangle(data.triangle)
    outstanding = alongside(paid, data.needed("case_reserves"), "case_reserves")
    fit = munich(paid, paid.with_values(paid.values + outstanding.values))
    projection = fit.on_incurred if on_incurred else fit.projection
    return projection.with_notes(warnings_among(fit.projection.notes))


def _forecast(data: Experience, settings: MethodSettings) -> Projection:
    paid, incurred = as_triangle(data.triangle), None
    if data.case_reserves is not None:
        outstanding = alongside(paid, data.case_reserves, "case_reserves")
        incurred = paid.with_values(paid.values + outstanding.values)
    return centre_of(paid, incurred, data.exposure).projection


#: What a comparison runs by default. Users' means rest on this list, so it may not grow.
DETERMINISTIC: Mapping[str, Method] = {
    "chain_ladder": Method(_chain_ladder, follows_pattern=True),
    "cl_standard": on_triangle(chain_ladder),
    "cl_mean": on_triangle(chain_ladder, Selection("simple")),
    "cl_calendar": on_triangle(chain_ladder, Selection("calendar")),
    "cl_calendar2": on_triangle(chain_ladder, Selection("calendar2")),
    "cl_last": on_triangle(chain_ladder, Selection("simple", last=1)),
    "cl_last3": on_triangle(chain_ladder, Selection("simple", last=3)),
    "london_chain": Method(_london_chain),
    "london_pivot": on_triangle(london_pivot),
    "de_vylder": on_triangle(de_vylder),
    "separation": Method(partial(_separation, "arithmetic")),
    "separation_geometric": Method(partial(_separation, "geometric")),
    "lr_simple": with_data(loss_ratio, "exposure", "simple"),
    "lr_mean": with_data(loss_ratio, "exposure", "mean"),
    "lr_complementary": with_data(loss_ratio, "exposure", "complementary"),
    "lr_trend": with_data(loss_ratio, "exposure", "trend"),
    "lr_last": with_data(loss_ratio, "exposure", "last"),
    "lr_curve": with_data(loss_ratio, "exposure", "curve"),
    "additive": with_data(loss_ratio, "exposure", "additive"),
    "cape_cod": Method(_cape_cod, follows_pattern=True),
    "bf": Method(partial(_from_prior, 1), follows_pattern=True),
    "benktander": Method(partial(_from_prior, 2), follows_pattern=True),
    "lr_simple_counts": with_data(loss_ratio, "counts", "simple"),
    "lr_mean_counts": with_data(loss_ratio, "counts", "mean"),
    "lr_complementary_counts": with_data(loss_ratio, "counts", "complementary"),
    "average_cost": with_data(average_cost, "counts"),
    "pce": with_data(projected_case_estimate, "case_reserves"),
}
#: The methods that look at the claims themselves: their counts, closures and case reserves.
ON_CLAIMS: Mapping[str, Method] = {
    "berquist_case": Method(on_counts.run_berquist_case, follows_pattern=True, on_incurred=True),
    "berquist_settlement": Method(on_counts.run_berquist_settlement, follows_pattern=True),
    "berquist_both": Method(on_counts.run_berquist_both, follows_pattern=True, on_incurred=True),
    "frequency_severity": Method(on_counts.run_frequency_severity, follows_pattern=True),
    "frequency_severity_trend": Method(
        on_counts.run_frequency_severity_trend, follows_pattern=True
    ),
    "disposal": Method(on_counts.run_disposal, follows_pattern=True, takes_factors=False),
    "case_outstanding": Method(
        on_counts.run_case_outstanding, follows_pattern=True, takes_factors=False
    ),
}
#: The methods that blend others. They take whatever data is given.
FORECASTS: Mapping[str, Method] = {"forecast": Method(_forecast)}
#: Every method. One line here puts a new one in the comparison, the back-test and the closing.
METHODS: Mapping[str, Method] = {
    **DETERMINISTIC,
    **{f"glm_{family}": on_triangle(_point_estimate(glm), family) for family in FAMILIES},
    "lognormal": on_triangle(_point_estimate(lognormal)),
    "clark_ldf": on_triangle(_point_estimate(clark)),
    "clark_cape_cod": with_data(_point_estimate(clark), "exposure"),
    "munich_paid": Method(partial(_munich, False)),
    "munich_incurred": Method(partial(_munich, True)),
    **ON_CLAIMS,
    **FORECASTS,
}


def _at_given_ratio(field: str, data: Experience, settings: MethodSettings) -> Projection:
    return loss_ratio(data.triangle, data.needed(field), given=settings.loss_ratio)


def _cape_cod_at_given_ratio(data: Experience, settings: MethodSettings) -> Projection:
    """It is Bornhuetter-Ferguson on the exposure."""
    result = _from_prior(1, replace(data, exposure=data.needed("exposure"), prior=None), settings)
    if settings.trend == 0 and settings.decay == 1:
        return result
    message = "trend and decay have no effect: loss_ratio replaces the ratio that they would find."
    return result.with_notes([warning("trend_not_used", message)])


#: What the methods that find one loss ratio become, once it is given to them.
WITH_GIVEN_RATIO: Mapping[str, Method] = {
    **{
        name: Method(partial(_at_given_ratio, "counts" if "counts" in name else "exposure"))
        for name in METHODS
        if name.startswith("lr_")
    },
    "cape_cod": Method(_cape_cod_at_given_ratio, follows_pattern=True),
}


def require_plausible(data: Experience, settings: MethodSettings) -> None:
    """Refuse a judgement in the wrong unit at once, lest a mean go on without its methods."""
    triangle = as_triangle(data.triangle)
    for period in settings.selection.exclude_diagonal:
        require_links_ending_in(triangle, period)
    has_own_factors = settings.factors is not None and not np.isnan(settings.factors).all()
    has_own_tail = not isinstance(settings.tail, TailCurve) and settings.tail != 1
    with suppress(NoSolutionError), quietly():
        pattern = _chain_ladder(data, settings) if has_own_factors or has_own_tail else None
        if settings.loss_ratio is not None and data.exposure is not None and data.prior is None:
            exposure = by_origin(triangle, data.exposure, "exposure", [])
            at_loss_ratio(triangle, settings.loss_ratio, exposure, [], pattern)


def run_methods(
    data: Experience, names: Iterable[str], settings: MethodSettings
) -> dict[str, Projection | TardifError]:
    """Each method's projection, or its refusal: one that fails leaves the others alone."""
    data = replace(data, triangle=as_triangle(data.triangle))
    results: dict[str, Projection | TardifError] = {}
    for name in names:
        require_choice("method", name, tuple(METHODS))
        try:
            with np.errstate(over="raise"), quietly():
                methods = WITH_GIVEN_RATIO if name == settings.ratio_given_to else METHODS
                whole = methods[name](data, settings)
                results[name] = accidents_to_date(whole) if settings.to_date else whole
        except TardifError as error:
            results[name] = error.with_traceback(None)
        except FloatingPointError:
            results[name] = TardifError("The projection grows without bound.")
    return results
