"""The forecast on a book whose true reserve is known, with one old claim or one mistake in it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tardif
from support import notes, refusal, table, value
from tardif.notes import quietly, warnings_among
from tardif.reserving.forecast.evidence import BLENDED

YEARS, AGES = range(2016, 2026), range(12, 121, 12)
IS_KNOWN = np.add.outer(range(10), range(10)) < 10
DIAGONAL = np.fliplr(np.eye(10, dtype=bool))


def book(noise=0.05, growth=0.03, paying=2.5, reporting=1.0):
    """The squares of paid and incurred, the premiums, and the true reserve."""
    rng, ages = np.random.default_rng(0), np.arange(1, 11)
    settled, reported = 1 - np.exp(-((ages / paying) ** 1.2)), 1 - np.exp(-ages / reporting)
    premium = 10_000 * (1 + growth) ** np.arange(10)
    expected = 0.7 * premium * rng.lognormal(0, noise, 10)
    payments = np.outer(expected, np.diff(settled, prepend=0))
    paid = (payments * rng.lognormal(0, 2 * noise, (10, 10))).cumsum(axis=1)
    unpaid = (paid[:, -1] + expected * (1 - settled[-1]))[:, None] - paid
    case = unpaid * (reported - settled) / (1 - settled) * rng.lognormal(0, noise, (10, 10))
    return paid, paid + case, premium, unpaid[DIAGONAL].sum()


PAID, INCURRED, PREMIUM, TRUE = book()


def frame(square, ages=AGES):
    return pd.DataFrame(np.where(IS_KNOWN, square, np.nan), YEARS, ages)


def sheet(square, ages=AGES):
    rows = np.where(IS_KNOWN, square, None).tolist()
    return [["origin", *ages], *([year, *row] for year, row in zip(YEARS, rows, strict=True))]


def column(amounts):
    return [[float(amount)] for amount in amounts]


def run(paid=PAID, incurred=INCURRED, premium=PREMIUM, **settings):
    """The reserve, and the codes of its warnings."""
    known = (x if x is None else np.where(IS_KNOWN, x, np.nan) for x in (paid, incurred))
    with quietly():
        found = tardif.forecast(*known, premium, **settings)
    return found.projection.total_reserve, {note.code for note in warnings_among(found.notes)}


def with_claim(origin, age, amount=1500):
    incurred = INCURRED.copy()
    incurred[origin, age:] += amount
    return incurred


def test_the_sound_book_gets_its_reserve_and_no_warning():
    assert run() == (approx(TRUE, rel=0.02), set())


@pytest.mark.parametrize(("origin", "age"), [(0, 0), (0, 5), (0, 9), (1, 5), (2, 5), (4, 3)])
def test_one_old_claim_is_counted_about_once(origin, age):
    assert run(incurred=with_claim(origin, age))[0] == approx(TRUE + 1500, rel=0.06)


@pytest.mark.parametrize("origin", [0, 1])
def test_a_jump_among_two_ratios_counts_little_or_is_named(origin):
    reserve, warned = run(incurred=with_claim(origin, 8))
    assert reserve == approx(TRUE + 1500, rel=0.1)
    assert "incurred_jump" in warned


def test_a_claim_of_a_tiny_first_year_stays_in_that_year():
    size = np.append(0.01, np.ones(9))
    paid, incurred = PAID * size[:, None], INCURRED * size[:, None]
    before = run(paid, incurred, PREMIUM * size)[0]
    incurred[0, 3:] += 60
    assert run(paid, incurred, PREMIUM * size)[0] - before == approx(60, abs=30)


def test_the_split_reconciles_the_two_horizons():
    beside = sheet(with_claim(0, 5)), column(PREMIUM)
    split = table("FORECAST_TABLE", sheet(PAID), "split", None, *beside)
    whole = table("FORECAST_TABLE", sheet(PAID), "methods", None, *beside)
    stopped = table("FORECAST_TABLE", sheet(PAID), "methods", "horizon=last_age", *beside)
    assert split["to_last_age"] == approx(stopped["reserve"], abs=1e-6)
    for name in BLENDED:
        assert np.add(stopped[name], split[f"{name}_after"]) == approx(whole[name])
    assert "mostly_after_last_age" in run(incurred=with_claim(0, 0, 30_000))[1]


@pytest.mark.parametrize(
    ("incurred", "code"),
    [
        (1.3 * INCURRED, "incurred_far_above_paid"),
        (INCURRED + PAID, "incurred_far_above_paid"),
        (INCURRED * (np.arange(10) != 3)[:, None], "incurred_under_paid"),
        (INCURRED * (np.arange(10) != 9)[:, None], "incurred_under_paid"),
        (np.where(DIAGONAL, PAID, INCURRED), "incurred_not_updated"),
        (np.where(DIAGONAL, INCURRED[:, [0, *range(9)]], INCURRED), "incurred_not_updated"),
    ],
)
def test_doubtful_incurred_amounts_are_named(incurred, code):
    assert code in run(incurred=incurred)[1]


@pytest.mark.parametrize(
    ("paid", "incurred", "said"),
    [
        (PAID / 1000, INCURRED, "one unit"),
        (PAID, 10 * INCURRED, "one unit"),
        (PAID, INCURRED / 1000, "their units"),
        (INCURRED, PAID, "the order"),
        (PAID, INCURRED - PAID, "cells. For case reserves alone, add incurred_data=case_reserves"),
    ],
)
def test_absurd_incurred_amounts_are_refused(paid, incurred, said):
    assert said in refusal("FORECAST_RESERVE", sheet(paid), None, sheet(incurred))
    with pytest.raises(tardif.InputError, match=said):
        tardif.forecast(frame(paid), frame(incurred))


def test_the_ages_of_incurred_may_be_ranks_but_not_other_months():
    right = value("FORECAST_RESERVE", sheet(PAID), None, sheet(INCURRED))
    assert value("FORECAST_RESERVE", sheet(PAID), None, sheet(INCURRED, range(1, 11))) == right
    for ages in (range(9, 118, 12), range(3, 31, 3)):
        assert "its ages" in refusal("FORECAST_RESERVE", sheet(PAID), None, sheet(INCURRED, ages))
        with pytest.raises(tardif.InputError, match="its ages"):
            tardif.forecast(frame(PAID), frame(INCURRED, ages))


def test_incurred_at_zero_is_called_so():
    assert "zero throughout" in str(notes("FORECAST_RESERVE", sheet(PAID), None, sheet(0 * PAID)))


@pytest.mark.parametrize(("origin", "factor"), [(9, 10), (9, 0.25), (9, 0.001), (5, 1000)])
def test_one_wild_premium_is_named(origin, factor):
    premium = np.where(np.arange(10) == origin, factor, 1) * PREMIUM
    for incurred in (INCURRED, None):
        assert "outlying_loss_ratio" in run(PAID, incurred, premium)[1]


def test_a_trend_mends_numbers_of_policies_under_inflation():
    paid, policies = book(noise=0, growth=0.1, paying=4)[0], np.full(10, 1000.0)
    true = (paid[:, -1] - paid[DIAGONAL]).sum()
    lagging, warned = run(paid, None, policies)
    assert lagging < 0.95 * true
    assert warned == {"loss_ratios_drift"}
    assert run(paid, None, policies, trend=0.1) == (approx(true), set())
    beside = None, column(policies)
    assert "trend=10.0%" in str(notes("FORECAST_RESERVE", sheet(paid), None, *beside))
    ratios = table("FORECAST_TABLE", sheet(paid), "loss_ratios", "trend=10%", *beside)
    assert ratios["paid_chain_ladder"] == approx(paid[:, -1] / 1000)
    assert ratios["paid_cape_cod"] == approx(paid[:, -1] / 1000)


@pytest.mark.parametrize("show", ["cash_flows", "reserves", "draws"])
def test_a_table_of_all_the_origins_refuses_one(show):
    assert "quantiles" in refusal("FORECAST_TABLE", sheet(PAID), show, "origin=2024")


def test_a_newest_origin_below_zero_is_named_as_one_at_zero():
    paid = PAID.copy()
    paid[9] = -5
    assert "nothing_paid" in run(paid, None, None)[1]


def test_years_with_no_business_do_not_make_a_triangle_thin():
    is_written = np.arange(10) < 7
    paid, incurred = PAID * is_written[:, None], INCURRED * is_written[:, None]
    assert "thin_triangle" not in run(paid, incurred, PREMIUM * is_written)[1]
    assert "thin_triangle" in run(paid, incurred)[1]
    said = str(notes("FORECAST_RESERVE", [[100, 150, 160], [110, 170, None], [120, None, None]]))
    assert "no range" in said
    assert "in ten" not in said


@pytest.mark.parametrize("options", ["methods=chain_ladder|forecast", "select=forecast"])
def test_the_comparison_says_what_the_forecast_ignores(options):
    assert "forecast ignores" in str(notes("COMPARE_RESERVE", sheet(PAID), f"{options}; last=3"))


def test_a_closing_says_when_its_reserve_outlasts_the_paid_pattern():
    def is_warned(paid, incurred, options, judgement=None):
        data = [["segment", "origin", "valuation", "paid", "case"]]
        for i, j in np.argwhere(IS_KNOWN).tolist():
            amounts = float(paid[i, j]), float(incurred[i, j] - paid[i, j])
            data.append(["A", 2016 + i, f"{2016 + i + j}-12-31", *amounts])
        said = notes("CLOSING_TABLE", data, "cash_flows", options, judgement, *[None] * 8, 0.03)
        return "paid too early" in str(said)

    slow = book(paying=8, reporting=3)[:2]
    assert is_warned(*slow, "method=forecast")
    assert is_warned(*slow, "basis=incurred")
    assert not is_warned(*slow, "basis=paid")
    assert not is_warned(PAID, INCURRED, "method=forecast")
    tail = [["basis", "item", "value"], ["paid", "tail", 1.35], ["paid", "tail_periods", 8]]
    assert not is_warned(*slow, "basis=incurred", tail)
