"""The methods on counts and case reserves: a peer, books with a known answer, and refusals."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import tardif
from tardif import Experience, InputError, MethodSettings, NoSolutionError, Selection, Triangle
from tardif.reserving.factors import AVERAGES
from tardif.reserving.methods import METHODS, ON_CLAIMS, run_methods

seeds = pytest.mark.parametrize("seed", range(3))
FUTURE = np.add.outer(np.arange(6), np.arange(6)) >= 6
TREND = 0.04
LEVELS = (1 + TREND) ** np.arange(6)[:, None]


def upper(square):
    return np.where(FUTURE, np.nan, square)


def book(seed):
    """Claims that cost more each year and are paid as they close, all by the last age."""
    numbers = np.random.default_rng(seed).uniform(100, 300, (6, 1))
    reported = numbers * [0.8, 0.95, 1, 1, 1, 1]
    closed = numbers * [0.3, 0.6, 0.8, 0.9, 0.96, 1]
    paid = np.cumsum(np.diff(closed, prepend=0) * [2, 3, 5, 9, 9, 9], axis=1) * LEVELS
    case = (reported - closed) * [4, 6, 7, 8, 9, 0] * LEVELS
    data = Experience(
        upper(paid),
        exposure=10 * numbers[:, 0],
        counts=upper(reported),
        case_reserves=upper(case),
        closed_counts=upper(closed),
    )
    return data, paid


def codes(result):
    return {note.code for note in result.notes}


@seeds
@pytest.mark.parametrize("method", ON_CLAIMS)
@pytest.mark.parametrize("on_incurred", [False, True])
def test_on_a_regular_book_each_finds_the_true_payments(method, on_incurred, seed):
    data, paid = book(seed)
    settings = MethodSettings(severity_trend=TREND, on_incurred=on_incurred)
    found = run_methods(data, [method], settings)[method]
    assert found.square == approx(paid)
    assert found.reserve == approx(paid[:, -1] - np.fliplr(paid).diagonal())
    assert not any(note.is_warning for note in found.notes)


@pytest.mark.parametrize("average", AVERAGES)
@pytest.mark.parametrize("method", ["berquist_both", "frequency_severity", "disposal"])
def test_every_average_agrees_on_a_regular_book(method, average):
    data, paid = book(0)
    selection = Selection(average, last=4, exclude_diagonal=[4])
    found = METHODS[method](data, MethodSettings(selection, severity_trend=TREND))
    assert found.ultimate == approx(paid[:, -1])


@pytest.mark.parametrize("average", AVERAGES)
def test_the_case_reserves_are_carried_by_their_own_chain_ladder(average):
    data, _ = book(0)
    case = upper(np.random.default_rng(1).uniform(50, 100, (6, 6)))
    case = Triangle.from_cumulative(case)
    selection = Selection(average, last=4, trim="high", exclude_diagonal=[4])
    found = tardif.projected_case_estimate(data.triangle, case, selection)
    assert found.parameters["case_reserves"] == approx(tardif.chain_ladder(case, selection).square)


@seeds
def test_the_case_adjustment_undoes_a_strengthening(seed):
    data, paid = book(seed)
    latest = np.add.outer(np.arange(6), np.arange(6)) == 5
    stronger = replace(data, case_reserves=data.case_reserves * np.where(latest, 1.5, 1))
    found = METHODS["berquist_case"](stronger, MethodSettings(severity_trend=TREND))
    assert found.ultimate == approx(paid[:, -1])
    plain = tardif.chain_ladder(Triangle.from_cumulative(data.triangle + stronger.case_reserves))
    assert plain.ultimate.sum() > 1.05 * paid[:, -1].sum()


def test_the_settlement_adjustment_undoes_a_speeding_up():
    numbers = np.array([[100.0], [130], [90], [160], [150], [200]])
    speed = np.array([[0.3], [0.35], [0.4], [0.5], [0.6], [0.7]])
    share_closed = np.where(np.arange(6) == 5, 1, 1 - (1 - speed) ** np.arange(1, 7))
    paid, closed = numbers * np.exp(3 * share_closed), numbers * share_closed
    restated = tardif.restate_settlement(upper(paid), upper(numbers + 0 * paid), upper(closed))
    assert tardif.berquist_sherman(restated).ultimate == approx(numbers[:, 0] * np.exp(3))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("line", ["MedMal", "Auto"])
def test_berquist_sherman_beside_chainladder(peer, line):
    sample = peer.load_sample("berqsherm").loc[line]
    names = "Paid", "Incurred", "Reported", "Closed"
    theirs = peer.BerquistSherman(*names, trend=0.15).fit(sample).adjusted_triangle_
    paid, incurred, reported, closed = (sample[name].values[0, 0] for name in names)
    settled = tardif.restate_settlement(paid, reported, closed)
    strengthened = tardif.restate_case(paid, incurred - paid, reported - closed, 0.15)
    assert settled.triangle.values == approx(theirs["Paid"].values[0, 0], nan_ok=True)
    assert settled.closed_counts == approx(theirs["Closed"].values[0, 0], nan_ok=True)
    assert strengthened.triangle.values == approx(theirs["Incurred"].values[0, 0], nan_ok=True)


def test_quarterly_origins_take_a_quarter_of_the_trend():
    data, _ = book(0)
    quarters = ["2023Q3", "2023Q4", "2024Q1", "2024Q2", "2024Q3", "2024Q4"]
    paid = Triangle.from_cumulative(data.triangle, quarters)
    still_open = data.counts - data.closed_counts
    restated = tardif.restate_case(paid, data.case_reserves, still_open, (1 + TREND) ** 4 - 1)
    assert restated.triangle.values == approx(data.triangle + data.case_reserves, nan_ok=True)


@pytest.mark.parametrize(
    ("paid", "closed", "message"),
    [
        ([0, 20, 30], [4, 8, 9], "paid at origin 1 age 1 is not above zero"),
        ([10, 20, 30], [6, 6, 9], "origin 1 age 1, origin 1 age 2 are equal"),
    ],
)
def test_a_curve_that_cannot_be_drawn_names_its_cell(paid, closed, message):
    def triangle(oldest, *others):
        return [oldest, [*others[:2], None], [others[2], None, None]]

    reported = triangle([10] * 3, 10, 10, 10)
    with pytest.raises(NoSolutionError, match=message):
        tardif.restate_settlement(triangle(paid, 10, 20, 10), reported, triangle(closed, 4, 8, 5))


def test_an_age_at_which_nothing_moves_is_no_new_point():
    paid = [[10, 10, 40], [10, 20, None], [10, None, None]]
    closed = [[4, 4, 8], [4, 6, None], [2, None, None]]
    restated = tardif.restate_settlement(paid, 0 * np.array(paid, float) + 10, closed)
    assert restated.triangle.values[0] == approx([5, 20, 40])


def test_typed_factors_are_those_of_the_amounts():
    data, _ = book(0)
    settings = MethodSettings(factors=[2.5, np.nan, 1.3, np.nan, np.nan], tail=1.05)
    expected = METHODS["chain_ladder"](data, settings).ultimate
    assert METHODS["frequency_severity"](data, settings).ultimate == approx(expected)
    assert "factors_not_taken" in codes(METHODS["case_outstanding"](data, settings))


def test_on_level_and_legal_factors_undo_what_they_describe():
    data, paid = book(1)
    law, rates = np.array([0.7, 0.7, 0.7, 1, 1, 1]), np.array([1.3, 1.2, 1.2, 1.1, 1.05, 1])
    changed = replace(
        data,
        triangle=data.triangle / law[:, None],
        exposure=data.exposure / rates,
        on_level=rates,
        legal=law,
    )
    for method in ("frequency_severity_trend", "disposal"):
        found = METHODS[method](changed, MethodSettings(severity_trend=TREND))
        assert found.ultimate == approx(paid[:, -1] / law)


def test_claims_that_are_open_at_the_last_age_close_after_it():
    data, paid = book(2)
    shorter = (values[:, :5] for values in (data.triangle, data.counts, data.closed_counts))
    found = tardif.disposal(*shorter, TREND, pool_from=4)
    assert found.ultimate == approx(paid[:, -1])
    assert found.tails == approx(paid[:, -1] - paid[:, -2])


def test_payments_without_closures_get_a_warning():
    data, _ = book(0)
    closed = np.where(np.arange(6) >= 3, data.counts, data.closed_counts)
    with pytest.warns(tardif.TardifWarning, match="no claim is expected to close"):
        tardif.disposal(data.triangle, data.counts, closed, TREND)


def test_each_says_all_that_it_lacks():
    data, _ = book(0)
    bare = run_methods(Experience(data.triangle), ON_CLAIMS, MethodSettings())
    assert str(bare["berquist_both"]) == "needs case_reserves and counts and closed_counts"
    untrended = run_methods(data, ON_CLAIMS, MethodSettings())
    assert str(untrended["disposal"]) == "needs severity_trend"


@pytest.mark.parametrize("steps", ["factors", "additive"])
def test_a_ratio_that_develops_regularly_is_recovered(steps):
    _, paid = book(0)
    starts, by_age = np.linspace(0.05, 0.1, 6), np.array([1, 1.5, 1.8, 2, 2.1, 2.15])
    ratios = np.outer(starts, by_age) if steps == "factors" else np.add.outer(starts, by_age / 10)
    developed = tardif.developed_ratios(upper(ratios * paid), upper(paid), steps=steps)
    assert developed.ultimate == approx(ratios[:, -1])
    assert tardif.ratio_to_paid(developed).ultimate == approx((ratios * paid)[:, -1])


def test_an_origin_with_no_claim_paid_needs_its_ratio():
    paid = [[100, 200], [0, None]]
    developed = tardif.developed_ratios([[10, 30], [0, None]], paid)
    with pytest.raises(NoSolutionError, match="Origin 2 has no ratio"):
        tardif.ratio_to_paid(developed, [200, 300])
    assert tardif.ratio_to_paid(developed, [200, 300], [np.nan, 0.2]).reserve == approx([0, 60])


def test_the_diagnostics_take_any_shape_and_leave_out_what_they_cannot_give():
    found = tardif.diagnostics([10, 0], case_reserves=[30, 0], premium=[80, 0])
    assert list(found) == ["paid_to_incurred", "incurred_to_premium"]
    assert np.array(list(found.values())) == approx(
        np.array([[0.25, np.nan], [0.5, np.nan]]), nan_ok=True
    )
    square = tardif.diagnostics(np.ones((2, 2)), np.ones((2, 2)), premium=[2, 4])
    assert square["incurred_to_premium"].tolist() == [[1, 1], [0.5, 0.5]]
    with pytest.raises(InputError, match="closed_counts: it must have the shape"):
        tardif.diagnostics([1, 2], closed_counts=[1, 2, 3])
