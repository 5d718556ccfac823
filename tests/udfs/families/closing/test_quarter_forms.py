"""One closing, whatever the form of its inputs; and the figures beside the reserve."""

import math

import pandas as pd
import pytest
from pytest import approx

import tardif
from quarters import (
    STEPS,
    as_rows,
    attempt,
    book,
    cells,
    error,
    refused,
    reserve,
    row,
    shown,
    total,
    warned,
)
from support import value
from tardif.reserving.methods import METHODS
from tardif_udfs import CellError
from tardif_udfs.common.closing import quarter_inputs

YEARS = book(first=2019)
YEARS = YEARS[YEARS["valuation"].str.endswith("12-31")]
MARCH = book(year_ends=True, until="2025-03-31")


def stack(measure):
    ages = 12 * (YEARS["valuation"].str[:4].astype(int) - YEARS["origin"] + 1)
    wide = YEARS.assign(age=ages).pivot(index=["segment", "origin"], columns="age", values=measure)
    return as_rows(wide.reset_index())


PREMIUM = as_rows(YEARS.groupby(["segment", "origin"], as_index=False)["premium"].max())
BESIDE = {"exposure": PREMIUM, "case_reserves": stack("case")}


@pytest.mark.parametrize("method", METHODS)
def test_the_short_cut_gives_the_general_closings_figures(method):
    options = f"method={method}" + "; loss_ratio=0.7" * (method in ("bf", "benktander"))
    quick = attempt(None, stack("paid"), options, **BESIDE).result
    for data, ranges in ((stack("paid"), BESIDE), (YEARS, {})):
        general = attempt(None, data, f"{options}; valuation=2025", **ranges).result
        assert (
            isinstance(general, CellError)
            if isinstance(quick, CellError)
            else general == approx(quick)
        )


@pytest.mark.parametrize(
    "line",
    [
        ["chain_ladder", "average=simple; last=3; tail=1.03", "2021:12"],
        ["chain_ladder", "tail_curve=exponential; tail_periods=8; tail_last=4", None],
        ["cape_cod", "loss_ratio=0.9; exclude_diagonal=2023", None],
        ["cape_cod", "trend=3%; decay=0.8", None],
        ["lr_mean", "loss_ratio=0.9", None],
    ],
)
@pytest.mark.parametrize("show", ["segments", "origins", "change", "expected", "boni", "backtest"])
def test_and_its_tables(line, show):
    methods = [
        ["segment", "method", "options", "exclude"],
        ["Motor", *line],
        ["Home", None, None, None],
    ]
    quick = shown(show, stack("paid"), None, segments=methods, **BESIDE)
    for data, ranges in ((stack("paid"), BESIDE), (YEARS, {})):
        general = shown(show, data, "valuation=2025", segments=methods, **ranges)
        keys = [key for key in ("segment", "origin") if key in quick]
        tables = [
            t.astype(dict.fromkeys(keys, str)).sort_values(keys).select_dtypes(float)
            for t in (general, quick)
        ]
        is_of_the_paid_pattern = show in ("expected", "boni") and line[0] != "chain_ladder"
        kept = [
            c
            for c in tables[1]
            if not (is_of_the_paid_pattern and c in ("expected", "difference", "ratio"))
        ]
        assert tables[0][kept].to_numpy() == approx(
            tables[1][kept].to_numpy(), nan_ok=True, abs=1e-8
        )


def test_a_long_table_of_payments_alone_closes_at_31_march():
    assert reserve(MARCH.drop(columns=["case", "premium"])) == approx(
        reserve(MARCH.drop(columns="premium"))
    )
    position = shown("position", MARCH.drop(columns=["case", "premium"]))
    assert position[["case", "ibnr", "premium"]].isna().all().all()


def test_the_error_is_macks_on_a_diagonal_and_keeps_its_share_between_two():
    quarters = book(segments=["Motor"], until="2025-06-30")
    paid = quarters[["origin", "valuation", "paid"]]
    assert error(quarters) == approx(value("MACK_SE", as_rows(paid), "origins=accident"))
    year_end = shown("segments", MARCH, "valuation=2024-12-31")["cv"][:2].tolist()
    assert shown("segments", MARCH)["cv"][:2].tolist() == approx(year_end)
    assert error(MARCH, "correlation=1") == approx(shown("segments", MARCH)["se"][:2].sum())
    found = shown("ranges", MARCH, "sims=200").iloc[0]
    assert 0.01 < found["level"] < 0.99


def test_only_the_segment_whose_judgement_changes_is_worked_out_again(monkeypatch):
    closed, real = [], quarter_inputs.close_segment
    monkeypatch.setattr(quarter_inputs, "close_segment", lambda *a: closed.append(a) or real(*a))
    data = book(11, ["A", "B", "C"], first=2021)
    rows = [row("last", 4, segment=name) for name in "ABC"]
    before = reserve(data, None, rows)
    assert len(closed) == 3
    assert reserve(data, None, [row("tail", 1.1, segment="B"), *rows]) > before
    assert len(closed) == 4


def test_the_fingerprint_follows_the_inputs_and_not_their_order():
    def fingerprint(data, rows):
        return dict(cells("record", data, None, rows))["fingerprint"]

    rows = [row("last", 4), row("margin", 5, segment="Home")]
    usual = fingerprint(MARCH, rows)
    assert fingerprint(MARCH.sample(frac=1, random_state=0), rows[::-1]) == usual
    assert fingerprint(MARCH, [rows[0], row("margin", 6, segment="Home")]) != usual
    assert fingerprint(MARCH.assign(case=MARCH["case"] * 1.001), rows) != usual


def test_the_provision_gross_ceded_and_net():
    data = MARCH.assign(recoveries=0.05 * MARCH["paid"], expenses=0.1 * MARCH["paid"])
    rows = [
        row("cession", 0.2),
        row("ulae_ratio", 0.04),
        row("reinsurer_default", 3, segment="Motor"),
        row("reinstatement", 4, segment="Home"),
    ]
    gross, ceded, net = (
        total("summary", data, f"view={view}", rows, curve=0.03)[1:-1]
        for view in ("gross", "ceded", "net")
    )
    claims = gross["reserve"]
    assert gross[["salvage", "alae"]].tolist() == approx([0.05 * claims, 0.1 * claims])
    assert gross["ulae"] == approx(0.04 * (gross["ibnr"] + gross["case"] / 2)) == net["ulae"]
    assert gross["provision"] == approx(1.05 * claims + gross["ulae"])
    assert ceded["provision"] == approx(0.2 * 1.05 * claims - 7)
    assert (gross - ceded).tolist() == approx(net.tolist())
    assert reserve(data, "figure=provision; view=net", rows) == approx(net["provision"])
    assert reserve(data, "figure=alae", [row("alae", "included")]) == 0


def test_ulae_from_the_expenses_of_some_years():
    paid = YEARS.groupby("valuation")["paid"].sum().diff()
    rows = [row("ulae_paid", 100 + year % 10, date=year) for year in (2023, 2024, 2025)]
    found = total("position", YEARS)
    base = found["ibnr"] + found["case"] / 2
    assert reserve(YEARS, "figure=ulae", rows) == approx(312 / paid[-3:].sum() * base)
    assert reserve(YEARS, "figure=ulae", [*rows, row("ulae_years", 1)]) == approx(
        105 / paid.iloc[-1] * base
    )


@pytest.mark.parametrize(("first", "net"), [("quota_share", 600), ("stop_loss", 0.75 * 600)])
def test_treaties_apply_in_their_order_after_salvage(first, net):
    data = YEARS[YEARS["segment"] == "Motor"]
    rows = [row("cession", 0.25), row("retention", 600), row("first_treaty", first)]
    assert reserve(data, "figure=ultimate; view=net; origin=2025", rows) == approx(net)
    salvaged = data.assign(recoveries=0.1 * data["paid"])
    kept = reserve(salvaged, "figure=ultimate; view=net; origin=2025", rows)
    assert kept - 0.75 * 0.1 * reserve(data, "figure=ultimate; origin=2025") == approx(net)


def test_cash_flows_add_up_and_a_tail_needs_dates():
    rows = [row("margin", 40, segment="Home"), row("tail", 1.05), row("tail_periods", 3)]
    for data in (MARCH, book()):
        flows = total("cash_flows", data, None, rows, curve=0.0)
        assert flows[["payments", "discounted"]].tolist() == approx([reserve(data, None, rows)] * 2)
        assert flows["manual"] == approx(40)
    assert "tail_periods" in refused(YEARS, "figure=discounted", rows[:2], curve=0.03)
    assert "no_discount" in warned(YEARS, None, rows[:2], curve=0.03)


def test_the_sensitivities_are_those_of_a_closing_run_again():
    def rows(tail=1.02, ratio=0.7):
        chosen = [row("weight", "chain_ladder=0.3; bf=0.3; cape_cod=0.4"), row("loss_ratio", ratio)]
        return [
            *chosen,
            row("tail", tail),
            row("tail_periods", 2),
            row("ultimate", 1100, segment="Motor", origin=2024),
        ]

    found, base = (
        total("sensitivities", YEARS, None, rows(), curve=0.03),
        reserve(YEARS, None, rows()),
    )
    assert found["tail_up"] == approx(reserve(YEARS, None, rows(tail=1.02 * 1.01)) - base)
    by_rate = [reserve(YEARS, "figure=discounted", rows(), curve=rate) for rate in (0.02, 0.03)]
    assert found["rates_down"] == approx(by_rate[0] - by_rate[1])
    of_bf = reserve(YEARS, None, rows(ratio=0.75)) - base
    assert found["ratio_up"] == approx(of_bf * 0.7 / 0.3) == -found["ratio_down"]


def test_the_closing_from_python():
    rows = [
        row("weight", "bf", basis="incurred"),
        row("loss_ratio", "70%"),
        row("cession", 0.2),
        row("tail", 1.01, age=84),
        row("tail_periods", 2),
    ]
    decisions = pd.DataFrame(rows)
    frame = MARCH.astype({"valuation": "datetime64[ns]"})
    last = tardif.quarterly_closing(frame, decisions, valuation="2024-12-31")
    expected = shown("movement", MARCH, "view=net", rows)[STEPS].to_numpy()
    for signed in (last, last.table("signed"), None):
        closing = tardif.quarterly_closing(frame, decisions, signed=signed, curve=0.03)
        assert closing.table("movement", view="net")[STEPS].to_numpy() == approx(expected, abs=1e-9)
    assert (
        closing.reserve()
        == approx(reserve(MARCH, None, rows))
        == closing.to_frame()["reserve"].sum()
    )
    assert closing.figure("ibnr", "home", "net", 2024) == approx(
        reserve(MARCH, "figure=ibnr; segment=Home; view=net; origin=2024", rows)
    )
    assert closing.se() == approx(error(MARCH, None, rows))
    assert "total" in repr(closing)
    with pytest.warns(tardif.TardifWarning, match="takes the chain ladder"):
        tardif.quarterly_closing(frame.drop(columns=["premium", "case"]))
    with pytest.raises(tardif.InputError, match="row 1 of judgement"):
        tardif.quarterly_closing(frame, pd.DataFrame([row("tail", "big")]))


def test_quarterly_ages_recover_the_cost_of_the_accidents_to_date():
    data = book(3, list("ABCDEF"), first=2015)
    for day in ("2025-03-31", "2025-06-30", "2025-09-30"):
        cost = sum(amount for (_, then), amount in data.attrs["ultimate"].items() if then == day)
        true = cost - data[data["valuation"] == day]["paid"].sum()
        assert reserve(data, f"valuation={day}; basis=incurred") == approx(true, rel=0.05)


def test_year_ends_alone_recover_it_where_claims_are_paid_on_a_weibull_curve():
    data = [["origin", "valuation", "paid"]]
    for origin in range(2010, 2026):
        for year, month, day in [*((y, 12, 31) for y in range(origin, 2025)), (2025, 8, 31)]:
            age = 12 * (year - origin) + month
            mean_age, cost = (age - 6, 1200) if age >= 12 else (age / 2, 100 * age)
            data.append(
                [origin, f"{year}-{month}-{day}", cost * (1 - math.exp(-((mean_age / 9) ** 0.9)))]
            )
    assert reserve(data, "figure=ultimate") == approx(15 * 1200 + 800, rel=1e-5)


def test_the_forecast_beside_the_booked_reserve():
    motor = YEARS[YEARS["segment"] == "Motor"]
    paid, incurred = (
        as_rows(motor.assign(amount=amount)[["origin", "valuation", "amount"]])
        for amount in (motor["paid"], motor["paid"] + motor["case"])
    )
    alone = ("tail=1.02", incurred, [[1400.0]] * 7)
    rows = [row("tail", 1.02), row("margin", 60)]
    found = shown("forecast", motor, None, rows).iloc[0]
    assert found["reserve"] == approx(reserve(motor, None, rows))
    assert found["forecast"] == approx(value("FORECAST_RESERVE", paid, *alone))
    assert found["level"] == approx(value("FORECAST_PERCENTILE", paid, found["reserve"], *alone))
    assert found["q995"] == approx(value("FORECAST_QUANTILE", paid, 0.995, *alone))


@pytest.mark.parametrize("year_ends", [True, False])
def test_the_forecast_at_31_march_is_of_the_accidents_to_date(year_ends):
    data = book(4, ["Motor"], first=2016, until="2025-03-31", year_ends=year_ends)
    found = shown("forecast", data, "basis=incurred").iloc[0]
    true = data.attrs["ultimate"]["Motor", "2025-03-31"] - reserve(data, "figure=paid")
    assert found["q5"] < true < found["q95"] < 1.5 * true
