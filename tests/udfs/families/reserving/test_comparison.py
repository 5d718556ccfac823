"""Comparing and back-testing, and the ranges that go with a triangle."""

import numpy as np
import pytest
from pytest import approx

from support import HEALTH, cells, notes, refusal, schedule_p, table, value
from tardif.reserving.methods import DETERMINISTIC, METHODS
from tardif_udfs.common.examples import OUTSTANDING, PAID, PAID_COUNTS, PREMIUMS
from tardif_udfs.reading.files.csv_file import read_csv

DOUBLE = [PAID[0], *([row[0], *(x and 2 * x for x in row[1:])] for row in PAID[1:])]


def stacked(**tables):
    heading = ["segment", *next(iter(tables.values()))[0]]
    return [heading, *([name, *row] for name, rows in tables.items() for row in rows[1:])]


def assert_reserve_or_reason(found):
    for reserve, status in zip(found["reserve"], found["status"], strict=True):
        assert isinstance(reserve, float) != status.startswith(("failed: ", "needs "))


@pytest.mark.parametrize("name", ["reass", "asia"])
def test_an_awkward_book_gets_a_result_or_a_reason_from_every_method(name):
    paid = read_csv(HEALTH / f"{name}.csv")
    counts = [
        paid[0],
        *([row[0], *(x if x is None else float(x > 0) for x in row[1:])] for row in paid[1:]),
    ]
    premiums = [[row[0], 3e6] for row in paid[1:]]
    options, more = (
        "data=incremental; counts_data=incremental; loss_ratio=0.7",
        (premiums, counts, counts),
    )
    found = table("COMPARE_TABLE", paid, None, options, *more)
    assert found["method"] == list(DETERMINISTIC)
    assert_reserve_or_reason(found)
    assert "above zero" in found["status"][found["method"].index("separation_geometric")]
    assert found["reserve"].count("") <= 2
    with_data = [name for name in METHODS if not name.startswith(("berquist", "disposal"))]
    options += f"; severity_trend=3%; methods={'|'.join(with_data)}"
    tested = table("BACKTEST_TABLE", paid, None, options, *more)
    assert all(
        v in ("within", "outside") or v.startswith("failed: ") for v in tested["verdict"][1:]
    )


def test_real_triangles_get_a_result_or_a_reason():
    for square in list(schedule_p().values())[::13]:
        found = table(
            "COMPARE_TABLE", cells(square), None, "data=cumulative; loss_ratio=1", [[1e4]] * 10
        )
        assert_reserve_or_reason(found)


def test_each_row_is_its_own_function():
    found = table("COMPARE_TABLE", PAID, None, "loss_ratio=0.8", PREMIUMS, PAID_COUNTS, OUTSTANDING)
    own = {
        "cl_last3": ("CL", "average=simple; last=3"),
        "london_chain": ("LONDON_CHAIN",),
        "london_pivot": ("LONDON_PIVOT",),
        "de_vylder": ("DEVYLDER",),
        "separation_geometric": ("SEPARATION", "kind=geometric"),
        "lr_mean": ("LR", PREMIUMS, "method=mean"),
        "lr_mean_counts": ("LR", PAID_COUNTS, "method=mean"),
        "cape_cod": ("CAPECOD", PREMIUMS),
        "bf": ("BF", PREMIUMS, "loss_ratio=0.8"),
        "benktander": ("BENKTANDER", PREMIUMS, "loss_ratio=0.8"),
        "average_cost": ("AVGCOST", PAID_COUNTS),
        "pce": ("PCE", OUTSTANDING),
    }
    for method, (prefix, *rest) in own.items():
        assert found["reserve"][found["method"].index(method)] == value(
            f"{prefix}_RESERVE", PAID, *rest
        )


def test_a_stack_adds_its_segments_and_matches_their_data_by_name():
    doubled = [PREMIUMS[0], *([origin, 2 * amount] for origin, amount in PREMIUMS[1:])]
    stack, options = stacked(Motor=PAID, Home=DOUBLE), "methods=bf|cl_standard; loss_ratio=0.8"
    alone = value("BF_RESERVE", PAID, PREMIUMS, "loss_ratio=0.8")
    found = table("COMPARE_TABLE", stack, None, options, stacked(Home=doubled, Motor=PREMIUMS))
    assert [found[key][0] for key in ("reserve", "Motor", "Home")] == approx(
        [3 * alone, alone, 2 * alone]
    )
    partly = table("COMPARE_TABLE", stack, None, options, stacked(Motor=PREMIUMS))
    assert (partly["reserve"][0], partly["status"][0][:11]) == ("", "Home: needs")
    lacking = refusal(
        "COMPARE_RESERVE", stack, f"{options}; select=bf", stacked(Motor=PREMIUMS), code="#NUM!"
    )
    assert lacking.startswith("Home: ")


def test_a_choice_for_each_origin():
    choices = [["origin", "choice"], [2024, "Cape Cod"], [2022, 12.5], [2023, None]]
    found = table(
        "COMPARE_TABLE",
        PAID,
        "selected",
        "select=london_chain",
        PREMIUMS,
        None,
        None,
        None,
        choices,
    )
    expected = table("LONDON_CHAIN_TABLE", PAID)["reserve"][:5]
    expected[2], expected[4] = 12.5, value("CAPECOD_RESERVE", PAID, PREMIUMS, "origin=2024")
    assert found["reserve"] == approx([*expected, sum(expected)])
    for wrong, word in (([[2019, "bf"]], "2019"), ([[2024, "capcod"]], "cape_cod")):
        assert word in refusal("COMPARE_RESERVE", PAID, *[None] * 5, wrong)


def test_a_mean_never_goes_quietly_without_a_listed_method():
    options = "methods=cl_standard|cl_last|de_vylder; select=mean"
    totals = table("COMPARE_TABLE", PAID, None, options)["reserve"]
    assert value("COMPARE_RESERVE", PAID, options) == approx(np.mean(totals))
    assert value("COMPARE_RESERVE", PAID, f"{options}_without_extremes") == approx(
        np.median(totals)
    )
    assert "bf" in refusal("COMPARE_RESERVE", PAID, "methods=cl_last|bf; select=mean", code="#NUM!")


@pytest.mark.parametrize(
    "premiums",
    [
        PREMIUMS[:0:-1],
        [[row[1]] for row in PREMIUMS],
        [list(line) for line in zip(*PREMIUMS, strict=True)],
        [[row[1] for row in PREMIUMS[1:]]],
        [["Primes acquises", None], *PREMIUMS, [2025, 1300], ["Total", 4880], [None, None]],
        [
            [str(origin), f"{amount:,.2f} €".replace(",", " ").replace(".", ",")]
            for origin, amount in PREMIUMS[1:]
        ],
    ],
)
def test_premiums_in_any_layout(premiums):
    assert value("CAPECOD_RESERVE", PAID, premiums) == value("CAPECOD_RESERVE", PAID, PREMIUMS)


@pytest.mark.parametrize(
    ("name", "beside", "words"),
    [
        ("CAPECOD", PREMIUMS[:-1], "exposure: origin 2024 has no amount"),
        ("CAPECOD", [*PREMIUMS, [2021, 5]], "origin 2021 appears twice"),
        ("CAPECOD", [[1], [2], [3], [4]], "4 entries for 5 origins"),
        ("BF", [*PREMIUMS[:-1], [2024, -1]], "prior: origin 2024"),
        ("AVGCOST", PAID_COUNTS[:-1], "origin 2024 is missing"),
        ("PCE", [*OUTSTANDING[:-1], [2024, 430, 99]], "origin 2024 age 24 lies past"),
    ],
)
def test_data_that_does_not_match_is_refused(name, beside, words):
    assert words in refusal(f"{name}_RESERVE", PAID, beside)


def test_a_second_triangle_may_be_increments_or_newest_first():
    expected, increments = (
        value("AVGCOST_RESERVE", PAID, PAID_COUNTS),
        value("TRI_INCREMENTAL", PAID_COUNTS),
    )
    assert value("AVGCOST_RESERVE", PAID, [PAID_COUNTS[0], *PAID_COUNTS[:0:-1]]) == expected
    assert value("AVGCOST_RESERVE", PAID, increments, "counts_data=incremental") == expected
    assert "counts_data" in refusal("AVGCOST_RESERVE", PAID, increments)


def test_the_tables_of_a_back_test_agree():
    paid, options = read_csv(HEALTH / "direct.csv"), "data=incremental; horizon=2"
    summary, detail = (
        table("BACKTEST_TABLE", paid, show, options) for show in ("summary", "detail")
    )
    gaps, ranking = (
        table("BACKTEST_TABLE", paid, f"rolling_{show}", options) for show in ("gaps", "ranking")
    )
    assert sorted(summary["mean_gap"][1:]) == [
        g for _, g in sorted(zip(summary["rank"][1:], summary["mean_gap"][1:], strict=True))
    ]
    assert detail["origin"][-2] == "2013Q4"
    for k, method in enumerate(summary["method"][1:], 1):
        assert sum(detail[method][:-1]) == approx(summary["2014Q2 estimate"][k])
        assert gaps[method][-1] == summary["2014Q2 gap"][k]
        worst = max(abs(summary[f"2014Q{q} gap"][k]) for q in (1, 2))
        assert summary["verdict"][k] == ("within" if worst < 0.1 else "outside")
    assert ranking["cuts"] == [6] * 9
    assert "2014Q1, 2014Q2 began later" in notes("BACKTEST_TABLE", paid, None, options)
    assert "Use 1 to 2" in refusal("BACKTEST_TABLE", PAID, None, "holdout=3")
