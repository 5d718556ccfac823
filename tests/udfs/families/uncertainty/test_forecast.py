"""The forecast: against real outcomes, the methods that it blends, and its own identities."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import fit_forecast
import forecast_books
import tardif
from support import cells, classic, labelled, needs_public, notes, refusal, simulated, table, value
from tardif.notes import quietly
from tardif.reserving.forecast.centre import centre_of
from tardif.reserving.forecast.development import DECAY, Links
from tardif.reserving.forecast.evidence import BLENDED
from tardif.reserving.forecast.fitted import BETWEEN_LINES, FITTED
from tardif.uncertainty.ranges.forecast_law import ForecastLaw, log_density
from tardif_udfs.common.examples import INCURRED, OUTSTANDING, PAID, PREMIUMS

BESIDE = INCURRED, PREMIUMS
MUNICH = classic("mcl", "paid").to_numpy(float), classic("mcl", "incurred").to_numpy(float)


def codes(result):
    return {note.code for note in result.notes}


def quiet_forecast(*data, **settings):
    with quietly():
        return tardif.forecast(*data, **settings)


@needs_public
def test_the_constants_beat_others_and_hold_on_real_outcomes():
    squares = forecast_books.read_squares()
    books = forecast_books.positive_books(squares)
    stack = forecast_books.stacked(books[::3])
    loss = fit_forecast.total_loss(stack, FITTED).mean()
    for name, factor in (("noise", 0.5), ("noise", 2), ("systemic_on_paid", 0), ("paid", -2)):
        other = FITTED._replace(**{name: factor * getattr(FITTED, name)})
        assert fit_forecast.total_loss(stack, other).mean() > loss
    source = fit_forecast.source_of(FITTED, BETWEEN_LINES)
    assert fit_forecast.TARGET.read_text(encoding="utf-8") == source

    laws = [quiet_forecast(b.paid, b.incurred, b.premium, horizon="last_age").total for b in books]
    outcomes = np.array([book.outcome.sum() for book in books])
    levels = np.array([law.percentile(paid) for law, paid in zip(laws, outcomes, strict=True)])
    assert len(books) == 335
    assert 0.87 < np.mean((levels > 0.05) & (levels < 0.95)) < 0.93
    assert np.median(np.abs([law.median for law in laws] / outcomes - 1)) < 0.17


def test_the_paid_methods_are_the_chain_ladder_and_the_cape_cod_on_recent_weights():
    paid = classic("genins").to_numpy(float)
    exposure = np.linspace(6e6, 9e6, 10)
    weights = DECAY ** (8.0 - np.add.outer(np.arange(10), np.arange(9)))
    ends = np.nan_to_num(paid[:, 1:]) * weights
    factors = ends.sum(axis=0) / np.where(ends > 0, paid[:, :-1] * weights, 0).sum(axis=0)
    pattern = tardif.chain_ladder(paid, factors=factors)
    found = centre_of(paid, exposure=exposure).reserves
    assert found[0] == approx(pattern.reserve)
    assert found[1] == approx(tardif.cape_cod(paid, exposure, pattern, decay=DECAY).reserve)
    assert np.isnan(found[2:]).all()


def test_the_noise_is_close_to_the_error_of_mack():
    fit = tardif.mack(classic("genins"))
    noise = Links(fit.projection.triangle, 1.0).noise(fit.projection.ultimate)
    assert noise[-1] == approx(2_447_095, rel=0.1)  # Mack (1993), table 3


def test_incurred_development_is_kept_whole_where_it_is_steady_and_shrunk_where_it_is_not():
    steady = np.where(np.isnan(simulated(0)), np.nan, np.outer(range(5, 13), np.arange(1.0, 9)))
    links = Links(tardif.Triangle.from_cumulative(steady), 1.0)
    assert links.credible_factors() == approx(links.factors())
    links = Links(tardif.Triangle.from_cumulative(MUNICH[1]), 1.0)
    kept = (links.credible_factors() - 1) / (links.factors() - 1)
    assert ((kept > 0) & (kept < 1)).all()


@pytest.mark.parametrize(("median", "scale"), [(100, 15), (-40, 30), (0, 5)])
def test_the_law_is_a_logistic_one_behind_a_sinh(median, scale):
    law, bend = ForecastLaw(median, scale), 2 * scale
    spread = scale / np.hypot(median, bend) / stats.logistic.std()
    behind = stats.logistic(np.arcsinh(median / bend), spread)

    def moment(power):
        return behind.expect(lambda x: (bend * np.sinh(x)) ** power, lb=-30, ub=30, points=[0, 2])

    assert law.quantile(0.995) == approx(bend * np.sinh(behind.ppf(0.995)))
    assert law.percentile(law.quantile(0.2)) == approx(0.2)
    assert (law.mean, law.sd**2 + law.mean**2) == approx((moment(1), moment(2)), abs=1e-6)
    slope = (law.percentile(7.001) - law.percentile(6.999)) / 0.002
    assert np.exp(log_density(median, scale, 7.0)) == approx(slope, rel=1e-4)


def test_the_tables_explain_the_figure():
    methods = table("FORECAST_TABLE", PAID, "methods", "tail=1.02", *BESIDE)
    reserves = np.array([methods[name][:-1] for name in BLENDED])
    weights = np.array([methods[f"{name}_weight"][:-1] for name in BLENDED])
    assert weights.sum(axis=0) == approx(1)
    assert (weights * reserves).sum(axis=0) == approx(methods["reserve"][:-1])
    reserve = value("FORECAST_RESERVE", PAID, "tail=1.02", *BESIDE)
    assert methods["reserve"][-1] == approx(reserve)
    assert value("FORECAST_QUANTILE", PAID, 0.5, "tail=1.02", *BESIDE) == approx(reserve)
    assert value("FORECAST_PERCENTILE", PAID, reserve, "tail=1.02", *BESIDE) == approx(0.5)
    width = table("FORECAST_TABLE", PAID, "width", "tail=1.02", *BESIDE)
    sources = [width[name] for name in ("noise", "disagreement", "drift", "systemic", "beyond")]
    assert np.linalg.norm(sources, axis=0) == approx(width["scale"])


def test_the_ultimate_adds_the_case_reserves_left_and_the_tail():
    stopped, whole = (tardif.forecast(*MUNICH, horizon=h) for h in ("last_age", "ultimate"))
    assert stopped.projection.reserve[0] == 0
    assert (stopped.draws[:, 0] == 0).all()
    assert whole.projection.reserve[0] == approx(2174 - 2131)
    assert whole.projection.cash_flows == approx(stopped.projection.cash_flows)
    assert whole.total.scale > stopped.total.scale
    longer = tardif.forecast(*MUNICH, tail=1.05).with_dated_tail(3).projection
    assert longer.ultimate == approx(1.05 * whole.projection.ultimate)
    assert longer.cash_flows.sum() == approx(longer.total_reserve)
    assert "last_age" in refusal("FORECAST_RESERVE", PAID, "horizon=last_age; tail=1.1")


def test_the_draws_add_up_to_the_totals_quantiles_and_follow_the_seed():
    found = tardif.forecast(*MUNICH, sims=2000)
    levels = np.random.default_rng(0).uniform(size=500)
    assert found.draws_at(levels).sum(axis=1) == approx(found.total.quantiles(levels))
    assert not np.allclose(found.draws_at(levels), found.draws_at(levels, stream=1))
    assert np.quantile(found.draws.sum(axis=1), 0.9) == approx(found.total.quantile(0.9), rel=1e-3)
    assert found.draws.std(axis=0) == approx(found.scales[:-1], rel=0.25)
    assert (tardif.forecast(*MUNICH, sims=2000).draws == found.draws).all()
    assert (tardif.forecast(*MUNICH, sims=2000, seed=2).draws != found.draws).any()
    with pytest.raises(tardif.InputError, match="strictly between"):
        found.draws_at([0.5, 1.0])


@pytest.mark.parametrize("seed", range(12))
def test_any_book_gives_the_same_figures_in_any_unit(seed):
    """With zeros, negative amounts, a hole, and an origin that has no exposure."""
    rng = np.random.default_rng(seed)
    paid = simulated(seed, 9, 6 + seed % 4)
    paid[:, 0] *= rng.choice([0, -0.1, 1], 9, p=[0.2, 0.1, 0.7])
    paid[1, 2] = np.nan
    incurred = paid + rng.uniform(0, 900, paid.shape) if seed % 2 else None
    exposure = rng.uniform(2e3, 4e3, 9) * (np.arange(9) != 6) if seed % 3 else None
    one, other = (
        quiet_forecast(
            *(x if x is None else unit * x for x in (paid, incurred, exposure)), sims=200
        )
        for unit in (1, 1e-6)
    )
    assert np.isfinite(one.draws).all()
    assert 1e6 * other.draws == approx(one.draws, rel=1e-6, abs=1e-6)
    projection = one.projection
    assert projection.cash_flows.sum() + projection.tail_amount == approx(projection.total_reserve)


@pytest.mark.parametrize("seed", range(3))
def test_quarters_and_years_of_one_book_give_like_figures(seed):
    rng = np.random.default_rng(seed)
    paid = np.cumsum(rng.gamma(6, 100 * 0.88 ** np.arange(32), (8, 32)), axis=1)
    incurred = paid + (paid[:, -1:] - paid) * rng.uniform(0.6, 0.9, paid.shape)
    is_known = np.add.outer(4 * np.arange(8), np.arange(32)) < 32

    def law(columns, ages):
        known = (np.where(is_known, x, np.nan)[:, columns] for x in (paid, incurred))
        triangles = (tardif.Triangle.from_cumulative(x, range(2010, 2018), ages) for x in known)
        return tardif.forecast(*triangles).total

    quarters, years = law(np.s_[:], range(3, 97, 3)), law(np.s_[3::4], range(12, 97, 12))
    assert quarters.median == approx(years.median, rel=0.05)
    assert 0.6 < quarters.scale / years.scale < 1.7


def test_an_origin_with_nothing_paid_rests_on_the_other_data():
    paid = [*PAID[:-1], [2024, 0, None, None, None, None]]
    methods = table("FORECAST_TABLE", paid, "methods", None, *BESIDE)
    assert methods["paid_chain_ladder_weight"][-2] == 0
    assert methods["reserve"][-2] > 500
    assert "nothing_paid" in codes(quiet_forecast(np.array([r[1:] for r in paid[1:]], float)))


def test_incurred_that_cannot_serve_is_named():
    paid, incurred = MUNICH
    diagonal = np.where(np.fliplr(np.eye(7)), incurred, np.nan)
    for given, code in ((paid, "no_case_reserves"), (diagonal, "incurred_not_used")):
        found = quiet_forecast(paid, given)
        assert code in codes(found)
        assert found.total == tardif.forecast(paid).total
    with pytest.raises(tardif.InputError, match=r"paid \+ case_reserves"):
        tardif.forecast(paid, incurred - paid)
    as_cases = "incurred_data=case_reserves", cells(incurred - paid)
    assert value("FORECAST_RESERVE", cells(paid), *as_cases) == approx(
        tardif.forecast(*MUNICH).total.median
    )


def test_incurred_that_falls_is_taken_as_cumulative_only_above_the_payments():
    paid, incurred = MUNICH
    falling = cells(paid * (1 + 20 * 0.5 ** np.arange(7)))
    assert "incurred_data" in refusal("FORECAST_RESERVE", cells(paid), None, falling)
    said = value("FORECAST_RESERVE", cells(paid), "incurred_data=cumulative", falling)
    assert value("FORECAST_RESERVE", cells(paid), "data=cumulative", falling) == said
    cases = cells(incurred - paid)
    assert "incurred_data" in refusal("FORECAST_RESERVE", cells(paid), "data=cumulative", cases)


def test_a_short_or_empty_triangle_gets_a_centre_or_a_cause():
    short = labelled([[100, 150, 160], [110, 170, None], [120, None, None]])
    assert value("FORECAST_RESERVE", short) > 0
    assert "four origins" in refusal("FORECAST_QUANTILE", short, 0.9, code="#NUM!")
    assert "thin_triangle" in codes(quiet_forecast(simulated(0, 4)))
    late = [[0, 50, 60], [0, 70, None], [5, None, None]]
    assert "no factor" in refusal("FORECAST_RESERVE", late, "data=cumulative", code="#NUM!")
    assert value("FORECAST_RESERVE", late, "data=cumulative", None, [[90], [90], [90]]) > 0


def test_a_part_year_is_cut_in_the_centre_and_refused_in_the_range():
    paid = [["origin", 6, 18, 30, 42, 54], *PAID[1:]]
    whole = table("FORECAST_TABLE", paid, None, "origins=underwriting")["ultimate"]
    to_date = table("FORECAST_TABLE", paid, None, "origins=accident")["ultimate"]
    assert to_date[:-1] == approx([*whole[:-2], whole[-2] / 2])
    assert "origins" in refusal("FORECAST_QUANTILE", paid, 0.9, "origins=accident")
    assert "whole period" in str(notes("FORECAST_QUANTILE", paid, 0.9))


def test_it_is_a_method_of_the_comparison_the_back_test_and_the_closing():
    own = value("FORECAST_RESERVE", PAID, "incurred_data=case_reserves", OUTSTANDING, PREMIUMS)
    beside = PREMIUMS, None, OUTSTANDING
    assert value("COMPARE_RESERVE", PAID, "select=forecast", *beside) == approx(own)
    assert "forecast" not in table("COMPARE_TABLE", PAID)["method"]
    tested = table("BACKTEST_TABLE", PAID, None, "methods=forecast; holdout=1", *beside)
    assert tested["verdict"][tested["method"].index("forecast")] in ("within", "outside")
    closed = value("CLOSING_RESERVE", PAID, "method=forecast")
    assert closed == approx(value("FORECAST_RESERVE", PAID))
