"""A judgement typed in the wrong unit is refused with its mend, and a bold one is kept."""

import numpy as np
import pytest

import tardif
from support import B, labelled, refusal, table, value
from tardif_udfs import FUNCTIONS
from tardif_udfs.catalogue import outcome

PAID = labelled(B)
LATEST = 189 + 368 + 430 + 400
PREMIUMS = [[250.0], [500.0], [700.0], [1000.0]]
POLICIES = [[2.5], [5.0], [7.0], [10.0]]


def warnings_of(name, *arguments):
    return [note.code for note in outcome(name, arguments).notes if note.is_warning]


@pytest.mark.parametrize("name", ["BF_RESERVE", "BENKTANDER_RESERVE", "LR_RESERVE"])
def test_a_loss_ratio_is_judged_against_the_triangle(name):
    assert "80% or 0.8" in refusal(name, PAID, PREMIUMS, "loss_ratio=80")
    meant = value(name, PAID, PREMIUMS, "loss_ratio=80%")
    assert value(name, PAID, POLICIES, "loss_ratio=80") == pytest.approx(meant)
    assert not warnings_of(name, PAID, POLICIES, "loss_ratio=80")
    assert not warnings_of(name, PAID, PREMIUMS, "loss_ratio=1.2")
    assert warnings_of(name, PAID, PREMIUMS, "loss_ratio=0.8%") == ["loss_ratio_far_off"]


def test_a_mean_of_methods_does_not_go_on_without_the_refused_ones():
    assert "0.8" in refusal("COMPARE_RESERVE", PAID, "select=mean; loss_ratio=80", PREMIUMS)
    assert "1.05" in refusal("COMPARE_RESERVE", PAID, "select=mean; tail=5%")
    assert "0.8" in refusal("BACKTEST_TABLE", PAID, None, "holdout=1; loss_ratio=80", PREMIUMS)


WITH_A_TAIL = [f for f in FUNCTIONS.values() if any(o.key == "tail" for o in f.options)]


@pytest.mark.parametrize("typed", ["10%", "10", "110"])
@pytest.mark.parametrize("function", WITH_A_TAIL, ids=lambda function: function.name)
def test_every_tail_is_a_factor(function, typed):
    arguments = [*function.example, *[None] * 12][: len(function.arguments)]
    needed = "; severity_trend=3%" if function.name.startswith("BERQUIST_") else ""
    arguments[[a.name for a in function.arguments].index("options")] = f"tail={typed}{needed}"
    if function.name == "CLOSING_TABLE":  # a segment that fails gives its reason in its row
        arguments[3] = None
        assert "1.1" in str(table(function.name, *arguments)["status"][0])
    else:
        assert "1.1" in refusal(function.name, *arguments)


def test_bold_tails_pass():
    ultimate = value("CL_RESERVE", PAID) + LATEST
    assert value("CL_RESERVE", PAID, "tail=0.98") == pytest.approx(0.98 * ultimate - LATEST)
    young = [[100.0, 300.0], [120.0, None]]
    assert value("CL_RESERVE", young, "tail=5") == pytest.approx(5 * 660 - 420)
    assert not warnings_of("CL_RESERVE", young, "tail=5")
    assert warnings_of("CL_RESERVE", PAID, "tail=2") == ["tail_far_off"]


@pytest.mark.parametrize(
    ("options", "factors", "mend"),
    [
        (None, [150, 115, 105], "give 1.5"),
        (None, [None, None, 0.05], "give 1.05"),
        (None, [1.5, 1.15, 1.05, 102], "give 1.02"),
        ("factor_type=developed", [55, 80, 95, 100], "95%"),
        ("factor_type=to_ultimate", [180, 120, 105, 100], "1.05"),
    ],
)
def test_own_factors_as_percentages(options, factors, mend):
    assert mend in refusal("CL_RESERVE", PAID, options, None, [factors])


def test_a_factor_that_is_far_off_warns():
    assert warnings_of("CL_RESERVE", PAID, None, None, [[None, None, 5]]) == ["own_factor_far_off"]
    assert not warnings_of("CL_RESERVE", PAID, None, None, [[2, 1.3, 0.98]])


def test_a_rate_needs_its_sign():
    assert "5% or 0.05" in refusal("SEPARATION_RESERVE", PAID, "rate=5")
    assert value("SEPARATION_RESERVE", PAID, "rate=500%") > value("SEPARATION_RESERVE", PAID)
    assert "95% or 0.95" in refusal("MACK_TABLE", PAID, "intervals", "level=95")


def test_from_python():
    with pytest.raises(tardif.InputError, match=r"1\.05"):
        tardif.mack(np.array(B, float), tail=0.05)
