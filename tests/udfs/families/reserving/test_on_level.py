"""On-level premiums, and Cape Cod with a trend and a decay."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from support import PEER_DATA, STUDIES, notes, records, refusal, simulated, table, value
from tardif import RateChange, Triangle, cape_cod, cape_cod_ratios, on_level_factors
from tardif_udfs.common.examples import PAID, PREMIUMS

FIGURES = {row["id"]: row["recomputed"] for row in records(STUDIES / "closing" / "figures.csv")}
XYZ_CHANGES = [
    [1999 + k, change]
    for k, change in enumerate([0.02, 0.02, 0.02, 0.02, 0.05, 0.075, 0.15, 0.1, -0.2, -0.2])
]


def friedland(name):
    """The incurred triangle in the long form, and the premiums."""
    data = pd.read_csv(PEER_DATA / f"friedland_{name}.csv")
    incurred = data[["Accident Year", "Calendar Year", "Reported Claims"]].dropna()
    premiums = data.groupby("Accident Year")["Earned Premium"].last().reset_index()
    heading = ["origin", "calendar year", "incurred"]
    return [heading, *incurred.to_numpy().tolist()], premiums.to_numpy().tolist()


def assert_is_figure(key, found):
    for number, expected in zip(found, FIGURES[key].split("|"), strict=True):
        assert f"{number:.{len(expected.partition('.')[2])}f}" == expected


def test_the_plain_cape_cod_of_friedland():
    pattern = [[1.292, 1.110, 1.051, 1.023, 1.011, 1.006, 1.003, 1.001, 1.0, 1.0]]
    data = friedland("us_industry_auto")
    found = table("CAPECOD_TABLE", *data, None, "factor_type=to_ultimate", None, pattern)
    assert_is_figure("Q06", found["ultimate"][-1:])


def test_the_reference_on_level_factors():
    _, premiums = friedland("xyz_auto_bi")
    factors = table("ONLEVEL_TABLE", premiums, XYZ_CHANGES, None, "earning=at_once")["on_level"]
    assert_is_figure("Q23", [factors[year - 1998] for year in (1998, 2003, 2006)])
    factors = table("ONLEVEL_TABLE", [[2024, 1], [2025, 1]], [["2024-07-01", 0.1]])["on_level"]
    assert_is_figure("Q24", factors[:2])


@pytest.mark.parametrize(("key", "decay"), [("Q25", 1), ("Q26", 0.75)])
def test_the_trended_cape_cod_of_friedland(key, decay):
    data = friedland("xyz_auto_bi")
    pattern = [[2.551, 1.512, 1.196, 1.085, 1.064, 1.013, 1.003, 1, 1, 1, 1]]
    legal = [[0.67]] * 8 + [[0.75], [1], [1]]
    options = f"factor_type=to_ultimate; trend=3.425%; decay={decay}"
    ranges = (f"{options}; earning=at_once", None, pattern, XYZ_CHANGES, None, legal)
    levels = table("CAPECOD_TABLE", *data, "levels", *ranges)
    reserve = value("CAPECOD_RESERVE", *data, *ranges)
    assert_is_figure(key, [levels["loss_ratio_today"][-1], reserve])

    typed = [levels["on_level"]]
    assert value("CAPECOD_RESERVE", *data, options, None, pattern, None, typed, legal) == reserve
    ultimates = table("CAPECOD_TABLE", *data, None, *ranges)["ultimate"][:-1]
    assert np.multiply(levels["ultimate_ratio"], levels["exposure"]) == pytest.approx(ultimates)
    restated = np.multiply(ultimates, levels["trend_factor"]) / levels["on_level"]
    assert restated / levels["exposure"] == pytest.approx(levels["ultimate_ratio_today"])


def test_trend_and_decay_agree_with_the_chainladder_package(peer):
    sample = peer.load_sample("ukmotor")
    premiums = np.linspace(14_000, 26_000, 7)
    weight = sample.latest_diagonal.copy()
    weight.values = premiums.reshape(weight.shape)
    theirs = peer.CapeCod(trend=0.05, decay=0.8).fit(sample, sample_weight=weight)
    ours = cape_cod(sample.values[0, 0], premiums, trend=0.05, decay=0.8)
    # The package counts its years in days.
    assert ours.ultimate == pytest.approx(theirs.ultimate_.values.ravel(), rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_parallelogram_is_the_mean_over_single_policies(seed):
    rng = np.random.default_rng(seed)
    changes = [RateChange(rng.uniform(-12, 40), rng.uniform(-0.2, 0.3)) for _ in range(5)]
    starts, ends = np.array([0, 12, 24, 27]), np.array([12, 24, 27, 34])
    written = np.arange(-12, 40, 0.001) + 0.0005
    index = np.prod([1 + rate.change * (written > rate.month) for rate in changes], axis=0)
    in_force = np.minimum(written + 12, ends[:, None]) - np.maximum(written, starts[:, None])
    is_written = (written > starts[:, None]) & (written < ends[:, None])
    for earning, weights in (("annual", in_force.clip(0)), ("underwriting", is_written)):
        expected = index[-1] * weights.sum(axis=1) / (weights @ index)
        assert on_level_factors(starts, ends, changes, earning) == pytest.approx(expected, rel=1e-4)


def test_a_trend_that_is_in_the_data_gives_one_ratio_whatever_the_decay():
    years, developed = np.array([0, 1, 3, 4]), np.array([1, 0.9, 0.6, 0.3])
    premium, trend = np.array([100, 130, 90, 150]), 1.04 ** (4 - years)
    latest = 0.7 * premium * developed / trend
    for decay in (0, 0.6, 1):
        found = cape_cod_ratios(latest, premium, developed, years, trend=trend, decay=decay)
        assert found == pytest.approx(0.7)


def test_quarterly_origins_count_trend_and_decay_in_years():
    square, premiums = simulated(5), np.linspace(3000, 4000, 8)
    quarterly = Triangle.from_cumulative(square, [f"{2022 + k // 4}Q{k % 4 + 1}" for k in range(8)])
    found = cape_cod(quarterly, premiums, trend=1.02**4 - 1, decay=0.9**4)
    assert found.reserve == pytest.approx(cape_cod(square, premiums, trend=0.02, decay=0.9).reserve)


def test_the_comparison_takes_trend_and_decay():
    options = "trend=3%; decay=0.75"
    expected = value("CAPECOD_RESERVE", PAID, PREMIUMS, options)
    assert expected != pytest.approx(value("CAPECOD_RESERVE", PAID, PREMIUMS))
    assert value("COMPARE_RESERVE", PAID, f"select=cape_cod; {options}", PREMIUMS) == expected


@pytest.mark.parametrize(
    "changes",
    [
        [["Date d'effet", "Hausse tarifaire (%)", "Motif"], ["01/07/2023", 10, "Inflation"]],
        [["Rate change", "Effective date"], ["+10 %", "1er juillet 2023"]],
        [["T3 2023", "10,0%"]],
        [[45108.5, 0.1]],
    ],
)
def test_a_rate_change_in_its_usual_forms(changes):
    found = value("ONLEVEL_TABLE", PREMIUMS, changes, "rates", "strict=yes")
    assert found[1:] == [["2023-07-01", 0.1, 1.1]]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ([[2022, 5]], "not as 5 or 1.05"),
        ([[2022, 1.05]], "not as 5 or 1.05"),
        ([[2022, -5]], "100% or more"),
        ([["07/01/2023", 0.1]], "two ways"),
        ([["2011/12", 0.1]], "no clear date"),
        ([[2022, 0.1], ["2022-01-01", 0.1]], "repeats a date"),
        ([["segment", "date", "change"], ["A", 2022, 0.1], ["B", 2023, 0.1]], "segments A, B"),
    ],
)
def test_a_doubtful_rate_change_is_refused(changes, said):
    assert said in refusal("ONLEVEL_TABLE", PREMIUMS, changes)


def test_a_segment_takes_its_own_rate_changes():
    stack = [["segment", *PAID[0]], *([name, *row] for name in "AB" for row in PAID[1:])]
    premiums = [["segment", *PREMIUMS[0]], *([name, *row] for name in "AB" for row in PREMIUMS[1:])]
    changes = [["segment", "date", "change"], ["A", 2022, 0.1], ["B", 2023, 0.2]]
    found = value("CAPECOD_RESERVE", stack, premiums, "segment=B", None, None, changes)
    assert found == value("CAPECOD_RESERVE", PAID, PREMIUMS, None, None, None, [[2023, 0.2]])


def test_a_part_year_and_an_underwriting_year():
    premiums, change = [["origin", "premium"], [2024, 100]], [[2024, 0.1]]
    part = table("ONLEVEL_TABLE", premiums, change, None, "earned_to=2024-06-30")
    assert part["on_level"][0] == pytest.approx(1.1 / 1.025)
    premiums[0][0] = "Exercice de souscription"
    assert table("ONLEVEL_TABLE", premiums, change)["on_level"][0] == pytest.approx(1)
    assert "written evenly over each underwriting" in notes("ONLEVEL_TABLE", premiums, change)


def test_changes_are_not_taken_for_factors():
    changes = [[0.02], [0.1], [0.1], [0.05], [0.03]]
    assert "near 1" in refusal("CAPECOD_RESERVE", PAID, PREMIUMS, None, None, None, None, changes)
    both = ([[2022, 0.1]], [[1.0]] * 5)
    assert "Keep one" in refusal("CAPECOD_RESERVE", PAID, PREMIUMS, None, None, None, *both)


def test_a_rate_change_keeps_its_date():
    days = [dt.date(2024, 1, 1) + dt.timedelta(k) for k in range(366)]
    assert [RateChange.on(day, 0.1).date for day in days] == days
