"""The point methods against peers, known parameters and identities."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import tardif
from support import classic, simulated
from tardif import Experience, MethodSettings, NoSolutionError, Triangle, chain_ladder
from tardif.reserving.methods import METHODS

seeds = pytest.mark.parametrize("seed", range(4))
every_method = pytest.mark.parametrize("method", METHODS)
SHARES = np.array([0.4, 0.25, 0.15, 0.1, 0.06, 0.04])
SIZES = np.array([100.0, 130, 90, 160, 150, 200])
_OTHER_ASSUMPTIONS = ("separation", "lr_trend", "lr_curve", "pce", "clark", "munich")
_OTHER_ASSUMPTIONS += ("berquist", "frequency_severity_trend", "disposal", "case_outstanding")
LATER = np.add.outer(np.arange(6), np.arange(6))


def upper(square):
    return np.where(LATER < 6, square, np.nan)


def experience(seed, origins=8, ages=None, scale=1.0):
    paid = simulated(seed, origins, ages)
    rng = np.random.default_rng(seed)
    counts = np.round(simulated(seed + 50, origins, ages) / 20)
    return Experience(
        scale * paid,
        exposure=scale * rng.uniform(2500, 3500, origins),
        counts=counts,
        case_reserves=scale
        * paid
        * rng.uniform(0.5, 1, paid.shape)
        / (1 + np.arange(paid.shape[1])) ** 2,
        prior=scale * rng.uniform(2000, 3000, origins),
        closed_counts=counts * (1 - 0.5 ** (1 + np.arange(paid.shape[1]))),
    )


@every_method
@pytest.mark.parametrize("shape", [(8, 8), (10, 7)])
def test_each_method_scales_keeps_the_past_and_dates_its_reserve(method, shape):
    one, other = (
        METHODS[method](experience(1, *shape, scale), MethodSettings(severity_trend=0.03))
        for scale in (1, 1e6)
    )
    assert other.reserve == approx(1e6 * one.reserve, rel=1e-6, abs=1e-3)
    seen = one.triangle.observed
    assert (one.square[seen] == one.triangle.values[seen]).all()
    assert one.cash_flows.sum() + one.tail_amount == approx(one.total_reserve)


@pytest.mark.parametrize(
    "method",
    [m for m in METHODS if not m.startswith(_OTHER_ASSUMPTIONS)],
)
def test_on_a_regular_book_every_method_finds_the_true_reserve(method):
    square = np.outer(SIZES, np.cumsum(SHARES))
    data = Experience(
        upper(square), SIZES / 0.8, upper(np.outer(SIZES, np.arange(5.0, 11))), prior=SIZES
    )
    assert METHODS[method](data, MethodSettings()).square == approx(square)


@seeds
def test_the_london_chain_is_a_regression(seed):
    paid = simulated(seed)
    found = tardif.london_chain(paid).parameters
    for j in range(5):
        line = stats.linregress(paid[: 7 - j, j], paid[: 7 - j, j + 1])
        expected = line.slope, line.intercept, line.intercept / line.intercept_stderr
        assert [found[k][j] for k in ("factors", "intercepts", "t")] == approx(expected)


@pytest.mark.parametrize("pivot", [-30.0, 45.0, 4000.0])
def test_the_pivot_is_recovered(pivot):
    square = np.outer(SIZES + pivot, np.cumprod([1, 1.8, 1.3, 1.2, 1.1, 1.02])) - pivot
    found = tardif.london_pivot(upper(square))
    assert found.parameters["pivot"] == approx(pivot)
    assert found.square == approx(square)


@seeds
def test_no_other_pivot_fits_better(seed):
    paid = simulated(seed)

    def squares(a):
        x, y = paid[:, :-1] + a + 0 * paid[:, 1:], paid[:, 1:] + a
        return np.nansum((y - x * np.nansum(x * y, axis=0) / np.nansum(x * x, axis=0)) ** 2)

    found = tardif.london_pivot(paid).parameters
    assert squares(found["pivot"]) == approx(found["squares"])
    assert found["squares"] <= min(map(squares, np.linspace(-2e4, 2e4, 801))) * (1 + 1e-9)


@seeds
def test_de_vylder_beside_a_general_solver(seed):
    triangle = Triangle.from_cumulative(simulated(seed, 6))
    weights = np.random.default_rng(seed).uniform(0.5, 2, (6, 6))

    def errors(p):
        return (np.sqrt(weights) * (np.outer(p[:6], p[6:]) - triangle.increments))[LATER < 6]

    best = optimize.least_squares(errors, np.r_[[2000] * 6, SHARES], xtol=1e-14, ftol=1e-14).x
    expected = np.outer(best[:6], best[6:])[LATER >= 6].sum()
    assert tardif.de_vylder(triangle, weights).total_reserve == approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", ["arithmetic", "geometric"])
@pytest.mark.parametrize(
    ("index", "options"),
    [
        (50 + 3 * LATER + 0.5 * LATER**2, {}),
        (50 * 1.07**LATER, {"trend": "loglinear"}),
        (50 * 1.07**LATER, {"rate": 0.07}),
    ],
)
def test_the_separation_recovers_its_index(kind, index, options):
    square = np.cumsum(SIZES[:, None] * SHARES * index, axis=1)
    assert tardif.separation(upper(square), kind, exposure=SIZES, **options).square == approx(
        square
    )
    holed = upper(square)
    holed[1, 1] = np.nan
    found = tardif.separation(holed, kind, exposure=SIZES, **options)
    assert found.ultimate == approx(square[:, -1])


def test_the_geometric_separation_refuses_a_negative_increment():
    with pytest.raises(NoSolutionError, match="origin 1982 age 7"):
        tardif.separation(classic("raa"), "geometric")


def test_the_projected_case_estimate_recovers_its_rates():
    case = np.outer(SIZES, np.cumprod([1, 0.7, 0.6, 0.5, 0.4, 0.3]))
    paid = np.cumsum(np.column_stack([SIZES[::-1], 0.45 * case[:, :-1]]), axis=1)
    found = tardif.projected_case_estimate(upper(paid), upper(case))
    assert found.parameters["paid_share"] == approx([0.45] * 5)
    assert found.ultimate == approx(paid[:, -1] + case[:, -1])


def test_the_loss_ratio_curve_finds_its_limit():
    square = np.outer(SIZES, 0.9 - 0.7 * 0.6 ** np.arange(6))
    assert tardif.loss_ratio(upper(square), SIZES, "curve").ultimate == approx(0.9 * SIZES)


@seeds
def test_identities_between_the_methods(seed):
    data = experience(seed)
    paid, ladder = data.triangle, chain_ladder(data.triangle)
    assert tardif.bornhuetter_ferguson(paid, ladder.ultimate).square == approx(ladder.square)
    assert tardif.benktander(paid, data.prior, iterations=200).reserve == approx(ladder.reserve)
    assert tardif.cape_cod(paid, data.exposure, groups=range(1, 9)).reserve == approx(
        ladder.reserve
    )
    assert tardif.london_chain(paid, min_pairs=9).reserve == approx(ladder.reserve)
    assert tardif.average_cost(paid, 0 * paid + 7).reserve == approx(ladder.reserve)
    whole = tardif.loss_ratio(paid, data.exposure, "complementary")
    assert whole.total_reserve == approx(ladder.total_reserve)


def test_the_methods_on_exposure_beside_chainladder(peer):
    theirs, ours, premiums = peer.load_sample("raa"), classic("raa"), np.linspace(2e4, 4e4, 10)
    weight = theirs.latest_diagonal
    weight.values = premiums.reshape(weight.shape)
    pairs = (
        (peer.BornhuetterFerguson(), tardif.bornhuetter_ferguson(ours, premiums)),
        (peer.Benktander(n_iters=3), tardif.benktander(ours, premiums, iterations=3)),
        (peer.CapeCod(), tardif.cape_cod(ours, premiums)),
    )
    for model, found in pairs:
        assert found.ultimate == approx(
            model.fit(theirs, sample_weight=weight).ultimate_.values.ravel()
        )
    additive = peer.IncrementalAdditive().fit(theirs, sample_weight=weight).incremental_
    expected = additive.values[0, 0].sum(axis=1)
    assert tardif.loss_ratio(ours, premiums, "additive").ultimate == approx(expected)


@every_method
@pytest.mark.parametrize("holdout", [1, 3])
def test_no_held_out_cell_changes_an_estimate(method, holdout):
    data = experience(2, 10)
    hidden = np.add.outer(np.arange(10), np.arange(10)) > 9 - holdout
    noise = np.where(hidden, np.random.default_rng(0).uniform(1.2, 3, (10, 10)), 1)
    later = noise[:, 0]
    changed = Experience(
        data.triangle * noise,
        data.exposure * later,
        data.counts * noise,
        data.case_reserves * noise,
        data.prior * later,
        data.closed_counts * noise,
    )
    settings = MethodSettings(severity_trend=0.03)
    one, other = (tardif.backtest(d, holdout, [method], settings) for d in (data, changed))
    assert (one.tested[method] == other.tested[method]).all()
    assert (one.actual_total != other.actual_total).all()


def test_the_back_test_by_hand():
    paid = [
        [100, 150, 180, 189],
        [200, 320, 368, None],
        [300, 430, None, None],
        [400, None, None, None],
    ]
    test = tardif.backtest(Experience(paid), 1, ["cl_standard"])
    assert test.actual[:, 0] == approx([9, 48, 130])
    assert test.tested["cl_standard"][:, 0] == approx([0, 64, 170])
    assert test.gaps("cl_standard") == approx([47 / 187])
    assert test.origin_error("cl_standard") == approx((9 + 16 + 40) / 187)
    assert [test.accepted("cl_standard", limit) for limit in (0.25, 0.26)] == [False, True]


def test_each_rolling_cut_is_the_back_test_of_its_day():
    paid = simulated(3, 10)
    rolled = tardif.rolling_backtest(Experience(paid), 3, 2, ["london_chain"])
    for test, size in zip(rolled, (8, 9, 10), strict=True):
        then = np.where(np.add.outer(np.arange(10), np.arange(10)) < size, paid, np.nan)
        alone = tardif.backtest(Experience(then[:size, :size]), 2, ["london_chain"])
        assert test.gaps("london_chain") == approx(alone.gaps("london_chain"))
