"""The ranges of the methods on counts and case reserves, as users lay them out or mistake them."""

import pytest
from pytest import approx

from support import notes, refusal, table, value
from tardif_udfs.common.examples import (
    CLOSED_COUNTS,
    INCURRED,
    OUTSTANDING,
    PAID,
    PREMIUMS,
    RECOVERIES,
    REPORTED_COUNTS,
)

TREND = "severity_trend=3%"
COUNTED = PAID, REPORTED_COUNTS, CLOSED_COUNTS
BLANKS = [None] * 4


def newest_first(rows):
    return [rows[0], *rows[:0:-1]]


def stacked(rows):
    body = [[name, *row] for name in ("Motor", "Home") for row in rows[1:]]
    return [["segment", *rows[0]], *body]


def test_the_ranges_may_each_have_their_own_layout():
    options = f"adjust=both; {TREND}"
    expected = value("BERQUIST_RESERVE", *COUNTED, INCURRED, options)
    bare = [row[1:] for row in CLOSED_COUNTS[1:]]
    with_zeros = [[cell or 0 for cell in row] for row in OUTSTANDING]
    data = PAID, newest_first(REPORTED_COUNTS), bare, with_zeros
    assert value("BERQUIST_RESERVE", *data, f"{options}; incurred_data=case_reserves") == expected
    stacks = map(stacked, (*COUNTED, INCURRED))
    assert value("BERQUIST_RESERVE", *stacks, f"{options}; segment=Home") == expected


@pytest.mark.parametrize(
    "ratios",
    [
        [[2024, 0.25]],
        [["Taux retenus", None], ["Année", "Taux"], ["2024", "25 %"], [None, None]],
        [[2023, ""], [2024, 0.25]],
        [[2020, 2021, 2022, 2023, 2024], [*BLANKS, 0.25]],
        [[*BLANKS, 0.25]],
        [["ratio"], *[[None]] * 4, [0.25]],
        [["Motor", 2024, 0.9], ["Home", 2024, 0.25]],
    ],
)
def test_a_figure_for_one_origin(ratios):
    data = stacked(RECOVERIES), stacked(PAID)
    found = table("RATIO_TABLE", *data, "parameters", "segment=Home", None, ratios)
    assert found["selected_ratio"] == [*found["developed_ratio"][:-1], 0.25]


def test_a_bare_column_follows_the_order_of_the_triangle():
    ratios = [[0.25], *[[None]] * 4]
    found = table("RATIO_TABLE", newest_first(RECOVERIES), PAID, "parameters", None, None, ratios)
    assert found["selected_ratio"][-1] == 0.25


@pytest.mark.parametrize(
    ("ratios", "message"),
    [
        ([[2023, 0.2], [2042, 0.25]], "there is no origin 2042"),
        ([[2024, 25]], "Write 35% as 0.35"),
        ([[2024, 0.2], [2024, 0.25]], "appears twice"),
        ([[0.2, 0.2, 0.25]], "one cell for each of the 5 origins"),
    ],
)
def test_a_figure_that_cannot_be_placed_is_refused(ratios, message):
    assert message in refusal("RATIO_RESERVE", RECOVERIES, PAID, None, None, ratios)


@pytest.mark.parametrize(
    "rates", [[[24, 0.8]], [["age", 24], ["rate", "80%"]], [[None, 0.8, *BLANKS[1:]]]]
)
def test_a_rate_for_one_age(rates):
    plain = table("DISPOSAL_TABLE", *COUNTED, "parameters", TREND)["disposal_rate"]
    found = table("DISPOSAL_TABLE", *COUNTED, "parameters", TREND, None, rates)["disposal_rate"]
    assert found == [plain[0], 0.8, *plain[2:]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("BERQUIST_RESERVE", *COUNTED, INCURRED), "severity_trend=5%"),
        (("BERQUIST_RESERVE", *COUNTED, None, TREND), "or use adjust=settlement"),
        (("DISPOSAL_RESERVE", PAID, CLOSED_COUNTS, REPORTED_COUNTS, TREND), "closed than reported"),
        (("DISPOSAL_RESERVE", *COUNTED, TREND, None, [[0.6, 0.2, 0.1, 0.05, 0]]), "never falls"),
        (("DISPOSAL_RESERVE", *COUNTED, TREND, None, [[0.8, 0.9, 0.95, 1]]), "each of the 5 ages"),
        (("FREQSEV_RESERVE", PAID, REPORTED_COUNTS, None, f"{TREND}; young=5", PREMIUMS), "1 to 4"),
        (("DIAGNOSTIC_TABLE", *COUNTED), "paid_to_incurred needs incurred"),
    ],
)
def test_a_mistake_is_refused_with_its_mend(arguments, message):
    assert message in refusal(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("BERQUIST_RESERVE", INCURRED, *COUNTED[1:], PAID, TREND), "paid exceeds incurred"),
        (("BERQUIST_RESERVE", *COUNTED, INCURRED, "adjust=settlement"), "it has no effect"),
        (("FREQSEV_RESERVE", PAID, INCURRED), "the counts look like incurred"),
        (("FREQSEV_RESERVE", *COUNTED[:2], None, f"{TREND}; severity=8000", PREMIUMS), "severity"),
        (("RATIO_RESERVE", PAID, RECOVERIES), "the amounts exceed the claims"),
    ],
)
def test_a_likely_mistake_gets_a_warning(arguments, message):
    assert f"Warning: {message}" in notes(*arguments)


def test_the_comparison_runs_those_that_it_can_and_says_where_the_others_are():
    methods = "frequency_severity_trend|case_outstanding|disposal"
    options = f"methods={methods}; {TREND}; last=2; last_case=1.2"
    found = table("COMPARE_TABLE", PAID, None, options, PREMIUMS, REPORTED_COUNTS, OUTSTANDING)
    assert found["reserve"][:2] == approx(
        [
            value("FREQSEV_RESERVE", PAID, REPORTED_COUNTS, None, f"{TREND}; last=2", PREMIUMS),
            value("PCE_RESERVE", PAID, OUTSTANDING, "last=2; last_case=1.2"),
        ]
    )
    tested = table("BACKTEST_TABLE", PAID, None, "methods=chain_ladder|disposal; holdout=1")
    alone = refusal("COMPARE_RESERVE", PAID, "select=disposal", code="#NUM!")
    for text in (found["status"][2], tested["verdict"][2], alone):
        assert "closed_counts. This function takes no closed counts: use" in text
