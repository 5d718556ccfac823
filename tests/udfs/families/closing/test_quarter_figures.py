"""The closing against the reference figures, most of them Friedland's examples."""

import numpy as np
import pandas as pd
import pytest

from quarters import (
    STEPS,
    assert_gives,
    cells,
    friedland,
    judgement,
    reserve,
    row,
    shown,
    total,
    warned,
)
from support import PEER_DATA

AUTO = friedland("us_industry_auto")
AGES = range(12, 121, 12)
INCURRED = [1.292, 1.110, 1.051, 1.023, 1.011, 1.006, 1.003, 1.001, 1.000, 1.000]
PAID = [2.390, 1.404, 1.184, 1.085, 1.040, 1.020, 1.011, 1.006, 1.004, 1.002]
TYPED = [
    row("to_ultimate", factor, basis=basis, age=age)
    for basis, factors in (("paid", PAID), ("incurred", INCURRED))
    for age, factor in zip(AGES, factors, strict=True)
]
RATIOS = [row("loss_ratio", 0.75, origin="1998-2002"), row("loss_ratio", 0.65, origin="2003-2007")]
SELECTION = [
    *TYPED,
    *RATIOS,
    row("weight", "chain_ladder=0.5", basis="paid"),
    row("weight", "chain_ladder=0.5", basis="incurred"),
    row("weight", "bf=1", basis="incurred", to_age=24),
    row("tail_periods", 1, basis="paid"),
]


def ultimate(method, basis, rows):
    return reserve(AUTO, "figure=ultimate", [*rows, row("weight", method, basis=basis)])


def test_the_chain_ladders_on_typed_patterns():
    assert_gives("Q01", ultimate("chain_ladder", "incurred", TYPED))
    assert_gives("Q02", ultimate("chain_ladder", "paid", TYPED))


def test_a_negative_ibnr_is_shown_and_flagged():
    oldest = shown("position", AUTO, None, TYPED).iloc[0]
    assert_gives("Q03", oldest["ibnr"])
    assert oldest["status"] == "see the notes"
    assert 1998 in warned(AUTO, None, TYPED)["below_case"].place.origins


@pytest.mark.parametrize("method", ["expected_loss_ratio", "lr_simple"])
def test_the_expected_loss_ratio(method):
    found = total("position", AUTO, None, [*RATIOS, row("weight", method)])
    assert_gives("Q04", found["case"], found["ibnr"], found["reserve"])


def test_bornhuetter_ferguson_and_cape_cod():
    assert_gives(
        "Q05", *(ultimate("bf", basis, [*TYPED, *RATIOS]) for basis in ("incurred", "paid"))
    )
    assert_gives("Q06", ultimate("cape_cod", "incurred", TYPED))


def test_the_selection_and_its_discount():
    found = total("position", AUTO, None, SELECTION)
    assert_gives("Q07", found["reserve"], found["ibnr"])
    assert_gives("Q08", reserve(AUTO, "figure=discounted", SELECTION, curve=0.03))
    assert_gives("Q08", total("cash_flows", AUTO, None, SELECTION, curve=0.03)["discounted"])


def paid_factors(*rows):
    found = shown("factors", AUTO, None, rows)
    return found[found["basis"] == "paid"]["selected"].tolist()


def test_the_averages_and_bondys_tail():
    def first(average, *more):
        return paid_factors(row("average", average), *more)[0]

    five = row("last", 5)
    assert_gives(
        "Q09", first("simple", five), first("medial", five), first("volume", row("last", 3))
    )
    without_2005 = row("exclude_diagonal", date="2005-12-31")
    assert_gives("Q10", first("median"), first("geometric"), first("volume", without_2005))
    bondy = row("tail_curve", "bondy")
    assert_gives("Q11", paid_factors(bondy)[-1], paid_factors(bondy, row("bondy", 0.75))[-1])


def test_case_outstanding_development():
    rows = [row("average", "simple"), row("last", 3), row("last_case", 1.1)]
    assert_gives("Q13", reserve(AUTO, None, [*rows, row("weight", "case_outstanding")]))


@pytest.mark.parametrize("given", ["signed", "data", "judgement"])
def test_the_analysis_of_change(given):
    tail = [row("tail", 1.004, basis="paid", age=108), row("tail_periods", 2, basis="paid")]
    then = [*tail, row("margin", 500_000)]
    now = [*tail, row("average", "simple"), row("last", 3), row("margin", 300_000)]
    now += [row("weight", "chain_ladder=0.5", basis=basis) for basis in ("paid", "incurred")]
    last = {"last_segments": judgement(*then)}
    if given == "data":
        last["last_triangles"] = AUTO[AUTO["valuation"] < "2007"]
    if given == "signed":
        last = {"signed": cells("signed", AUTO, "valuation=2006-12-31", then)}
    assert_gives("Q14", *total("movement", AUTO, None, now, **last)[[*STEPS, "closing"]])


STEADY = pd.DataFrame(
    [
        [origin, f"{origin + k}-12-31", paid]
        for origin in range(2022, 2026)
        for k, paid in enumerate([500, 800, 1000, 1050][: 2026 - origin])
    ],
    columns=["origin", "valuation", "paid"],
)


@pytest.mark.parametrize("start", [{"age": 36}, {"since": "2024-12-31"}])
def test_a_tail_runs_off(start):
    rows = [row("tail", 1.1, **start), row("tail_periods", 2)]
    found = total("movement", STEADY, None, rows)
    steps = found[["opening", "payments", "experience", "new_origins", "closing"]]
    kept = reserve(STEADY, None, [row("tail", 1.1)]) - found["closing"]
    invented = kept * 3 / 4  # on the three old origins of four
    assert_gives("Q15", shown("factors", STEADY, None, rows)["selected"].iloc[-1], *steps, invented)
    assert found["assumptions"] == pytest.approx(0, abs=1e-9)


SHARES = [row("share", share, age=12 * k) for k, share in enumerate([0.4, 0.7, 0.9, 1], 1)]
INTERIM = [
    ["origin", "valuation", "paid", "premium"],
    [2025, "2025-12-31", 400, 1200],
    [2025, "2026-03-31", 520, 1200],
    [2026, "2026-03-31", 30, 300],
    [2025, "2026-06-30", 600, 1200],
    [2026, "2026-06-30", 150, 600],
]
PLAN = [*SHARES, row("loss_ratio", 0.8, origin=2026)]


def shares_at(rows, *ages):
    """Each origin has paid 1, so its chain ladder's ultimate is one over its share."""
    found = []
    for age in ages:
        dates = [*range(12, age, 12), age]
        data = [["origin", "valuation", "paid", "case"]]
        for date in dates:
            day = pd.Timestamp("2019-12-31") + pd.offsets.MonthEnd(date)
            data.append([2020, str(day.date()), 1, 0])
        found.append(1 / reserve(data, "figure=ultimate", [*rows, row("diagonals", "year")]))
    return found


def test_the_shares_between_year_ends():
    assert_gives("Q16", *shares_at(SHARES, 3, 6, 9, 15, 18, 21, 27, 39))
    typed = [one for one in TYPED if one["basis"] == "paid"]
    assert_gives("Q20", *shares_at(typed, 3, 6, 9, 15, 18, 21))


def test_a_first_quarter():
    march = "valuation=2026-03-31"
    old, new = (line for _, line in shown("position", INTERIM, march, PLAN).iloc[:2].iterrows())
    expected = shown("actual_expected", INTERIM, march, PLAN)["expected_paid"][0]
    experience = shown("movement_origins", INTERIM, march, PLAN)["experience"][0]
    assert_gives("Q17", expected, old["ultimate"], old["reserve"], experience)
    assert_gives("Q18", new["reserve"], new["ultimate"])


@pytest.mark.parametrize("is_signed", [True, False])
def test_a_second_quarter(is_signed):
    last = {"signed": cells("signed", INTERIM, "valuation=2026-03-31", PLAN)} if is_signed else {}
    expected = shown("actual_expected", INTERIM, None, PLAN, **last)["expected_paid"][1]
    steps = shown("movement_origins", INTERIM, None, PLAN, **last).iloc[1]
    assert_gives("Q19", expected, *steps[[*STEPS[:4], "closing"]])


def test_the_incurred_expected_over_a_year():
    data = [["origin", "valuation", "paid", "incurred"]]
    data += [[2007, "2007-12-31", 1000, 2463], [2007, "2008-12-31", 2000, 2700]]
    factors = ((12, 1.136), (24, 1.001))
    rows = [row("to_ultimate", factor, basis="incurred", age=age) for age, factor in factors]
    assert round(reserve(data, "basis=incurred; valuation=2007; figure=ultimate", rows)) == 2798
    assert_gives("Q21", total("actual_expected", data, "basis=incurred", rows)["expected_incurred"])


def test_quarterly_ages():
    data = pd.read_csv(PEER_DATA / "quarterly.csv")
    ends = pd.PeriodIndex(data.pop("development"), freq="Q").end_time
    data["valuation"] = ends.strftime("%Y-%m-%d")
    options = "basis=incurred; figure=ultimate; origin=2006"
    assert_gives("Q22", reserve(data, f"{options}; origins=underwriting"), reserve(data, options))


XYZ = friedland(
    "xyz_auto_bi", reported_count="Reported Claim Counts", closed_count="Closed Claim Counts"
)
RATES = [0.02, 0.02, 0.02, 0.02, 0.05, 0.075, 0.15, 0.10, -0.20, -0.20]
LEVELS = [
    *(row("rate_change", rate, date=f"{year}-01-01") for year, rate in enumerate(RATES, 1999)),
    row("earning", "at_once"),
    row("trend", 0.03425),
    row("law", 0.67, origin="1998-2005"),
    row("law", 0.75, origin=2006),
]
XYZ_FACTORS = [2.551, 1.512, 1.196, 1.085, 1.064, 1.013, 1.003, 1, 1, 1, 1]
CAPE_COD = [
    row("weight", "cape_cod", basis="incurred"),
    *(row("to_ultimate", f, basis="incurred", age=12 * k) for k, f in enumerate(XYZ_FACTORS, 1)),
]


def test_cape_cod_with_rate_changes_trend_and_decay():
    def found(*more):
        rows, levels = [*CAPE_COD, *more], judgement(*LEVELS)
        ratios = shown("loss_ratios", XYZ, None, rows, assumptions=levels).set_index("origin")
        return ratios, reserve(XYZ, "figure=ibnr", rows, assumptions=levels)

    ratios, ibnr = found()
    assert_gives("Q23", *ratios["on_level"][[1998, 2003, 2006]])
    assert_gives("Q25", ratios["expected"][2008], ibnr)
    ratios, ibnr = found(row("decay", 0.75))
    assert_gives("Q26", ratios["expected"][2008], ibnr)


def test_the_parallelogram():
    data = STEADY.assign(premium=1500)
    found = shown("loss_ratios", data, None, [row("rate_change", 0.1, date="2024-07-01")])
    assert_gives("Q24", *found["on_level"][2:])


def test_the_diagnostics():
    found = shown("diagnostics", XYZ, "basis=incurred").set_index(["origin", "age"]).loc[2007, 24]
    assert_gives("Q27", *found[["paid_to_incurred", "average_case", "closure_rate"]])


def test_berquist_sherman():
    counts = {"reported_count": "Reported Claim Counts", "closed_count": "Closed Claim Counts"}
    data = friedland("berq_sher_auto", **counts)
    found = reserve(data, "figure=ultimate", [row("weight", "berquist_settlement")])
    assert_gives("Q32", found, first=2)
    rows = [row("weight", "berquist_both"), row("severity_trend", 0.05)]
    assert_gives("Q33", reserve(XYZ[XYZ["origin"] > 2000], "figure=ultimate", rows), first=1)


def test_salvage_by_ratio():
    data = friedland("auto_salsub", recoveries="Received Salvage and Subrogation")
    rows = [
        row("last", 5),
        *(row("weight", "chain_ladder=0.5", basis=b) for b in ("paid", "incurred")),
    ]
    own = {"basis": "recoveries"}
    rows += [
        row("weight", "ratio_factors", **own),
        row("average", "medial", **own),
        row("last", 5, **own),
    ]
    received = data["recoveries"].iloc[-1]
    developed = shown("expenses", data, None, rows).iloc[-2]
    typed = shown("expenses", data, None, [*rows, row("ratio", 0.345, origin=2008, **own)]).iloc[-2]
    ratio = (developed["salvage"] + received) / developed["ultimate"]
    assert_gives("Q34", ratio, (typed["salvage"] + received) / 1000)


def test_alae_by_ratio():
    data, own = friedland("autoprop", expenses="Paid ALAE"), {"basis": "expenses"}

    def alae(method):
        rows = [row("weight", method, **own), row("average", "simple", **own)]
        return reserve(data, "basis=incurred; figure=alae", rows)

    assert_gives("Q35", alae("ratio_factors"), alae("ratio_additive"))


def test_ulae():
    data = [["origin", "valuation", "paid", "case"], [2025, "2025-12-31", 3000, 1200]]
    rows = [row("weight", "case"), row("ibnr", 800), row("ulae_paid", 300, date=2025)]
    kittel = [row("ulae_method", "kittel"), row("claims_incurred", 5000, date=2025)]
    found = [
        reserve(data, "figure=ulae", [*rows, *more])
        for more in ([], [row("unreported", 0.75)], kittel)
    ]
    assert_gives("Q37", *found, first=0)


def reinsured(name):
    data = friedland(name, incurred="Gross Reported Claims", net_incurred="Net Reported Claims")
    return data.assign(paid=0.0, net_paid=0.0)


def test_a_quota_share():
    shares = zip(range(2005, 2009), (0.3, 0.3, 0.15, 0.1), strict=True)
    rows = [row("cession", share, origin=origin) for origin, share in shares]
    found = total("reinsurance", reinsured("qs"), "basis=incurred", rows)
    assert_gives("Q38", *found[["gross_ibnr", "ceded_ibnr", "net_ibnr"]])


def test_an_excess_of_loss():
    def ibnr(view, *rows):
        return reserve(reinsured("xol"), f"basis=incurred; figure=ibnr; view={view}", rows)

    projected = ibnr("ceded", row("weight", "chain_ladder", view="net"))
    assert_gives("Q39", ibnr("gross"), projected, ibnr("ceded", row("ceded_ratio", "incurred")))


def test_a_stop_loss():
    origins = (2005, 2006, 2007)
    data = STEADY.assign(
        origin=STEADY["origin"] - 17, valuation=STEADY["valuation"].str[:4].astype(int) - 17
    )
    data = data[data["valuation"] < 2008]
    rows = [
        row(item, amount, origin=origin)
        for item, amounts in (
            ("ultimate", (4261831, 2168077, 1137216)),
            ("retention", (4e6, 1.5e6, 1.5e6)),
        )
        for origin, amount in zip(origins, amounts, strict=True)
    ]
    assert_gives("Q40", *np.array(shown("reinsurance", data, None, rows)["net_ultimate"][:3]))
