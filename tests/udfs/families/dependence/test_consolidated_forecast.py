"""CONSOL_ with model=forecast: against closed forms, the FORECAST_ functions and real outcomes."""

import numpy as np
import pytest
from pytest import approx

import forecast_books
import forecast_groups
import tardif
from support import needs_public, notes, refusal, table, value
from tardif.notes import quietly
from tardif.reserving.forecast.fitted import BETWEEN_LINES, FITTED
from tardif_udfs.common.examples import INCURRED, PAID, PREMIUMS, STACK

NAMES = ("motor", "home")
HOME = [PAID[0], *(row[1:] for row in STACK if row[0] == "home")]
HOME_INCURRED = [
    HOME[0],
    *([row[0], *(x and x + 60 / age for age, x in enumerate(row[1:], 1))] for row in HOME[1:]),
]
HOME_PREMIUMS = [[2020 + k, 170 + 30 * k] for k in range(5)]
MOTOR_PREMIUMS = [row for row in PREMIUMS if not isinstance(row[0], str)]
ALONE = ((PAID, INCURRED, MOTOR_PREMIUMS), (HOME, HOME_INCURRED, HOME_PREMIUMS))
INCURRED_STACK = [
    STACK[0],
    *(["home", *row] for row in HOME_INCURRED[1:]),
    *(["motor", *row] for row in INCURRED[1:]),
]
EXPOSURES = [["motor", *row] for row in MOTOR_PREMIUMS] + [["home", *r] for r in HOME_PREMIUMS]


def given(options="", correlation=None, segments=None, curve=None, **others):
    """The arguments from `options` on."""
    beside = {"draws": None, "incurred": INCURRED_STACK, "exposure": EXPOSURES} | others
    return f"model=forecast; {options}", correlation, segments, curve, *beside.values()


def shown(show, *arguments, **keywords):
    return table("CONSOL_TABLE", STACK, show, *given(*arguments, **keywords))


def alone(column, options=None):
    """Each segment's total in a column of FORECAST_TABLE's ranges."""
    tables = [table("FORECAST_TABLE", paid, "ranges", options, *more) for paid, *more in ALONE]
    return np.array([own[column][-1] for own in tables])


@pytest.mark.parametrize("horizon", ["horizon=ultimate", "horizon=last_age"])
def test_each_segment_is_its_own_forecast(horizon):
    found = shown("segments", horizon)
    for column, own, tolerance in (("estimate", "reserve", 1e-12), ("mean", "mean", 1e-4)):
        expected = alone(own, horizon)
        assert found[column] == approx([*expected, expected.sum()], rel=tolerance)
    assert found["se"][:2] == approx(alone("se", horizon), rel=3e-3)
    assert found["estimate"][-1] < found["mean"][-1]
    assert sum(found["contribution"][:2]) == approx(found["tvar"][-1])
    assert sum(shown("cash_flows", horizon)["amount"]) == approx(found["estimate"][-1])


def test_quantiles_add_in_the_extreme_case_and_variances_in_the_independent_one():
    each = [value("FORECAST_QUANTILE", paid, 0.95, None, *more) for paid, *more in ALONE]
    for arguments in (given("case=extreme"), given(correlation=1)):
        assert value("CONSOL_QUANTILE", STACK, 0.95, *arguments) == approx(sum(each), rel=1e-3)
    for arguments in (given("case=independent"), given(correlation=0)):
        assert value("CONSOL_SE", STACK, *arguments) == approx(np.hypot(*alone("se")), rel=0.01)


def test_the_default_correlation_is_the_fitted_one():
    assert shown("matrix")["home"] == approx([BETWEEN_LINES, 1])
    assert shown("achieved")["home"][0] == approx(BETWEEN_LINES, abs=0.03)
    assert shown("matrix", correlation=[["home", "motor", 0.5]])["home"] == approx([0.5, 1])


def test_a_curve_discounts_every_outcome_as_it_does_the_cash_flows():
    flows = np.array(shown("cash_flows", "tail_periods=3")["amount"])
    present = flows @ 1.04 ** -(np.arange(len(flows)) + 0.5)
    plain, discounted = (shown("segments", "tail_periods=3", curve=rate) for rate in (None, 0.04))
    assert discounted["estimate"][-1] == approx(present)
    share = discounted["estimate"][0] / plain["estimate"][0]
    assert discounted["quantile"][0] == approx(share * plain["quantile"][0])


def test_a_tail_a_cession_and_recoveries():
    rows = [["segment", "tail", "ceded"], ["motor", 1.05, 0.25]]
    found = shown("segments", "basis=net; subtract=home", 0.5, rows)
    motor, home = alone("reserve", "tail=1.05")[0], alone("reserve")[1]
    assert found["estimate"] == approx([0.75 * motor, -home, 0.75 * motor - home])


def test_case_reserves_may_stand_for_incurred():
    paid = {tuple(row[:2]): row[2:] for row in STACK[1:]}
    cases = [
        [*row[:2], *(x and x - y for x, y in zip(row[2:], paid[tuple(row[:2])], strict=True))]
        for row in INCURRED_STACK[1:]
    ]
    arguments = given("incurred_data=case_reserves", incurred=[STACK[0], *cases])
    assert value("CONSOL_SE", STACK, *arguments) == approx(value("CONSOL_SE", STACK, *given()))


def test_a_misspelt_segment_is_a_warning():
    misspelt = [["house" if row[0] == "home" else row[0], *row[1:]] for row in EXPOSURES]
    said = notes("CONSOL_SE", STACK, *given(exposure=misspelt))
    assert "exposure has no segment home" in said
    assert "house has no triangle" in said
    refusal("CONSOL_SE", STACK, *given("strict=yes", exposure=misspelt), code="#NUM!")


def test_triangles_of_different_closings_are_a_warning():
    earlier = [[row[0], row[1] - 1, *row[2:]] if row[0] == "home" else row for row in STACK]
    assert "home stops at an earlier closing" in notes("CONSOL_SE", earlier, "model=forecast")
    assert "earlier closing" not in notes("CONSOL_SE", STACK, "model=forecast")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (given("method=synchronous"), "does not take method=synchronous"),
        (given("ages=2"), "does not take ages"),
        (given("last=3"), "does not take a choice of link ratios"),
        (given("sigma=loglinear"), "does not take sigma"),
        (given("subtract=home"), "does not hold for the recoveries home"),
        (given("horizon=last_age", None, [["segment", "tail"], ["home", 1.1]]), "Segment home"),
        (given(incurred=INCURRED), "needs their segments"),
        (("horizon=last_age",), "horizon goes with model=forecast"),
        ((None, *given()[1:]), "go with model=forecast"),
    ],
)
def test_what_does_not_go_with_the_forecast_is_refused(arguments, words):
    assert words in refusal("CONSOL_SE", STACK, *arguments)


@needs_public
def test_the_range_holds_the_totals_of_real_companies():
    groups = forecast_groups.groups_of(forecast_books.read_squares())
    settings = tardif.ConsolidationSettings(model="forecast", horizon="last_age")
    levels, scores = [], []
    with quietly():
        for group in groups:
            segments = [
                tardif.BookSegment(
                    b.square.line, b.paid, incurred=b.incurred, exposure=np.maximum(b.premium, 0)
                )
                for b in group
            ]
            total = tardif.consolidate_segments(segments, settings=settings).total
            outcomes = forecast_groups.outcomes_of(group)
            levels.append(total.percentile(outcomes.sum()))
            laws = forecast_groups.laws_of(group, FITTED)
            scores.append(forecast_groups.normal_scores(laws, outcomes))
    assert len(groups) == 89
    assert 0.85 <= np.mean(np.abs(np.array(levels) - 0.5) < 0.45) <= 0.95
    assert forecast_groups.correlation_of(scores) == approx(BETWEEN_LINES, abs=0.02)
