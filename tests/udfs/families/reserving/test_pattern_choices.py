"""The medial, median and geometric averages, excluded diagonals and Bondy's tail."""

import statistics

import numpy as np
import pandas as pd
import pytest

from support import PEER_DATA, cells, figures, labelled, refusal, simulated, table, value
from tardif import (
    Experience,
    InputError,
    MethodSettings,
    Selection,
    TailCurve,
    Triangle,
    chain_ladder,
    fit_tail,
    rolling_backtest,
)
from tardif.reserving.tail import refitted_tails
from tardif_udfs.common.examples import PAID, PREMIUMS

AUTO = pd.read_csv(PEER_DATA / "friedland_us_industry_auto.csv")
AUTO_PAID = [["origin", "calendar year", "paid"], *AUTO.iloc[:, :3].to_numpy().tolist()]
NEW_AVERAGES = ("medial", "median", "geometric")
#: By figure: the row of the table `factors`, and the options of each of its values.
CASES = {
    "Q09": (0, ["average=simple; last=5", "average=medial; last=5", "last=3"]),
    "Q10": (0, ["average=median", "average=geometric", "exclude_diagonal=2005"]),
    "Q11": (-1, ["tail=bondy", "tail_curve=bondy; bondy=0.75"]),
}


@figures("closing", lambda row: row["id"] in CASES)
def test_the_reference_factors(row):
    place, options = CASES[row["id"]]
    for text, expected in zip(options, row["recomputed"].split("|"), strict=True):
        found = table("CL_TABLE", AUTO_PAID, "factors", text)["factor"][place]
        assert f"{found:.{len(expected) - 2}f}" == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_averages_are_those_of_the_standard_library(seed):
    square = simulated(seed)
    rules = {
        "medial": lambda x: statistics.fmean(sorted(x)[1:-1] if len(x) > 2 else x),
        "median": statistics.median,
        "geometric": statistics.geometric_mean,
    }
    ratios = [column[~np.isnan(column)][-6:] for column in (square[:, 1:] / square[:, :-1]).T]
    for average, rule in rules.items():
        found = chain_ladder(square, Selection(average, last=6)).parameters["factors"]
        assert found == pytest.approx([rule(x.tolist()) for x in ratios], rel=1e-12)


def test_a_geometric_mean_needs_positive_ratios_unless_the_factor_is_typed():
    falls = labelled([[100, 150, 160], [100, 0, None], [100, None, None]])
    options = "average=geometric; data=cumulative; future=blank"
    assert "origin 2021 is not above zero" in refusal("CL_RESERVE", falls, options, code="#NUM!")
    assert value("CL_RESERVE", falls, options, None, [[1.5, None]]) == pytest.approx(60)


def test_a_median_takes_no_weights():
    with pytest.raises(InputError, match="no weights"):
        chain_ladder(simulated(0), Selection("median", weights=np.full((8, 7), 2.0)))


@pytest.mark.parametrize("average", NEW_AVERAGES)
def test_no_error_is_given_for_another_average_than_the_one_asked(average):
    options = f"average={average}"
    for name in ("MACK_SE", "CDR_SE", "BOOT_SE"):
        assert options in refusal(name, PAID, options, code="#NUM!")
    assert options in refusal("RESERVE_QUANTILE", PAID, 0.9, options, code="#NUM!")


@pytest.mark.parametrize(
    "options", [*(f"average={a}" for a in NEW_AVERAGES), "exclude_diagonal=2023", "tail=bondy"]
)
def test_every_user_of_a_pattern_follows_the_choice(options):
    expected = value("CL_RESERVE", PAID, options)
    assert expected != pytest.approx(value("CL_RESERVE", PAID))
    stack = [["segment", *PAID[0]], *(["A", *row] for row in PAID[1:])]
    assert value("CLOSING_RESERVE", stack, options) == pytest.approx(expected)
    assert value("COMPARE_RESERVE", PAID, f"select=chain_ladder; {options}") == expected
    assert value("CAPECOD_RESERVE", PAID, PREMIUMS, f"decay=0; {options}") == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("origins", "ages", "spellings"),
    [
        (range(2020, 2025), PAID[0][1:], "2023 31/12/2023 12/31/2023 45291 2023Q4 2023-12"),
        (range(2020, 2025), [3, 15, 27, 39, 51], "2023 2023Q1 2023-03-31"),
        (range(2020, 2025), [24, 36, 48, 60, 72], "2024"),
        (range(2020, 2025), [2, 3, 4, 5, 6], "2024"),
        ([f"{y}-07-01" for y in range(2020, 2025)], PAID[0][1:], "2023/24 2024-06-30"),
        ([f"{y}/{y - 1999}" for y in range(2020, 2025)], PAID[0][1:], "2023/24"),
        (["2004Q3", "2004Q4", "2005Q1", "2005Q2", "2005Q3"], [1, 2, 3, 4, 5], "2005Q2 2005-06"),
        (range(1, 6), PAID[0][1:], "4"),
    ],
)
def test_a_diagonal_is_the_links_that_end_on_it(origins, ages, spellings):
    body = [[origin, *row[1:]] for origin, row in zip(origins, PAID[1:], strict=True)]
    by_hand = "2020:36; 2021:24; 2022:12"
    for name in ("CL_RESERVE", "MACK_SE"):
        for text in spellings.split():
            found = value(name, [["origin", *ages], *body], f"exclude_diagonal={text}")
            assert found == pytest.approx(value(name, PAID, None, by_hand))


def test_a_year_covers_its_four_quarterly_diagonals():
    quarters = [f"{2022 + k // 4}Q{k % 4 + 1}" for k in range(10)]
    triangle = Triangle.from_cumulative(simulated(1, 10), quarters)
    weights = chain_ladder(triangle, Selection(exclude_diagonal=2023)).parameters["weights"]
    left_out = (weights == 0) & triangle.observed[:, 1:]
    assert set(triangle.calendar[:, 1:][left_out]) == {4, 5, 6, 7}


@pytest.mark.parametrize("text", ["2020", "2025", "2023-06-30", "soon", "2022-2023", "2023|1999"])
def test_a_diagonal_that_holds_no_link_is_refused(text):
    for name, before in (("CL_RESERVE", ()), ("COMPARE_RESERVE", ()), ("BACKTEST_TABLE", (None,))):
        assert "exclude_diagonal" in refusal(name, PAID, *before, f"exclude_diagonal={text}")


def test_a_back_test_keeps_a_diagonal_at_its_date():
    def estimate(options):
        common = "holdout=1; methods=chain_ladder"
        return table("BACKTEST_TABLE", AUTO_PAID, None, f"{common}; {options}")["2007 estimate"][1]

    until_2006 = [AUTO_PAID[0], *(row for row in AUTO_PAID[1:] if row[1] <= 2006)]
    flows = table("CL_TABLE", until_2006, "cash_flows", "exclude_diagonal=2005")["amount"]
    assert estimate("exclude_diagonal=2005|2007") == pytest.approx(flows[0])
    assert estimate("exclude_diagonal=2007") == estimate("") != pytest.approx(flows[0])


def test_the_earlier_cuts_of_a_rolling_test_ignore_a_later_diagonal():
    data = Experience(Triangle.from_cumulative(simulated(2), range(2015, 2023)))
    settings = MethodSettings(Selection(exclude_diagonal=[2022]))
    found, plain = (rolling_backtest(data, 3, 1, ["chain_ladder"], s) for s in (settings, None))
    assert [t.total("chain_ladder") for t in found] == [t.total("chain_ladder") for t in plain]


@pytest.mark.parametrize("last", [1.08, 1.0, 0.97])
@pytest.mark.parametrize(("b", "periods"), [(0.5, 100), (0.75, 3), (0.9, 1)])
def test_bondys_periods_date_the_tail_and_do_not_change_it(last, b, periods):
    fit = fit_tail([1.9, last], TailCurve("bondy", periods, bondy=b))
    assert fit.factor == pytest.approx(last ** (b / (1 - b)), rel=1e-12)
    assert fit.further[:-1] == pytest.approx(last ** (b ** np.arange(1, periods)))
    assert fit.shares.sum() == pytest.approx(1)
    assert (fit.shares >= 0).all()
    assert refitted_tails(fit, np.array([[1.5], [last]])) == pytest.approx(fit.factor)


def test_bondys_tail_follows_a_typed_factor_and_has_dates():
    own = [[None, None, None, 1.04]]
    assert table("CL_TABLE", PAID, "factors", "tail=bondy", None, own)["factor"][-1] == (
        pytest.approx(1.04)
    )
    flows = table("CL_TABLE", cells(simulated(3)), "cash_flows", "tail=bondy")["amount"]
    assert flows[-2] == 0
    assert sum(flows[:-2]) == pytest.approx(flows[-1])
    assert "between 0 and 1" in refusal("CL_RESERVE", PAID, "tail=bondy; bondy=1")
