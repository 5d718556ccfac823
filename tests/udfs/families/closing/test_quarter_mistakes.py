"""The ordinary mistakes of a closing, which give a plausible reserve; and a line that is new."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from quarters import book, cells, refused, reserve, row, shown, total, warned

JUNE = book(2, ["Motor"], first=2016, until="2025-06-30", year_ends=True)
JUNE = JUNE.assign(ceded_paid=0.3 * JUNE["paid"], ceded_case=0.3 * JUNE["case"])
IS_LATEST = JUNE["valuation"] == "2025-06-30"
ON_INCURRED = "basis=incurred"
PLAN = [row("weight", "bf", to_age=24), row("loss_ratio", 0.7)]


def with_latest(origin=None, **factors):
    cell = IS_LATEST & ((JUNE["origin"] == origin) | (origin is None))
    changed = {key: np.where(cell, JUNE[key] * by, JUNE[key]) for key, by in factors.items()}
    return JUNE.assign(**changed)


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (with_latest(case=0), "unexpected_case"),
        (with_latest(case=0.001), "unexpected_case"),
        (with_latest(2024, case=10), "unexpected_case"),
        (with_latest(2025, case=20), "unexpected_origin"),
        (with_latest(paid=0.5), "unexpected_diagonal"),
        (with_latest(2025, premium=0.5), "premium_not_to_date"),
        (with_latest(2025, premium=0), "premium_not_to_date"),
        (with_latest(2023, premium=10), "premium_revised"),
        (with_latest(ceded_paid=0, ceded_case=0), "unexpected_ceded"),
    ],
)
def test_a_wrong_latest_amount_is_doubted(data, code):
    assert code not in warned(JUNE, ON_INCURRED, PLAN)
    assert code in warned(data, ON_INCURRED, PLAN)


def test_the_last_closings_amounts_under_a_new_date_are_doubted():
    march = JUNE[JUNE["valuation"] == "2025-03-31"]
    copied = pd.concat([JUNE[~IS_LATEST], march.assign(valuation="2025-06-30")])
    assert "unexpected_diagonal" in warned(copied, ON_INCURRED)
    signed = cells("signed", JUNE, "valuation=2025-03-31")
    assert "nothing_moved" in warned(copied[copied["valuation"] != "2025-03-31"], signed=signed)


def test_an_underwriting_year_on_its_earned_premium_is_doubted():
    assert "whole of it" in warned(JUNE, "origins=underwriting", PLAN)["premium_not_to_date"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([row("margin", "5%")], "takes an amount"),
        ([row("margin", "1,500")], "two ways"),
        ([row("retention", 0.8)], "looks like a loss ratio"),
        ([row("rate_change", 1.05, date=2024)], "from -0.9 to 0.99"),
    ],
)
def test_a_decision_in_another_unit_is_refused(rows, said):
    assert said in refused(JUNE, None, rows)


def test_or_doubted():
    assert "manual_far_off" in warned(JUNE, None, [row("margin", 0.05)])
    assert "cession_unlike_data" in warned(JUNE, None, [row("cession", 0.7)])
    assert "cession_unlike_data" not in warned(JUNE, None, [row("cession", 0.3)])
    assert "high_rate" in warned(JUNE, curve=[[1, 0.9], [2, 0.8]])
    assert "idle_acceptance" in warned(JUNE, None, [row("accept", "below_cas", since="2025Q2")])
    assert reserve(JUNE, "decimal=point", [row("margin", "1,500")]) == approx(reserve(JUNE) + 1500)


def test_a_factor_keeps_the_length_of_its_link():
    quarters = book(2, ["Motor"], first=2020)
    opens_at_a_year_end = quarters[quarters["valuation"] >= "2020-12-31"]
    yearly = shown("factors", opens_at_a_year_end)
    assert yearly["age"][:2].tolist() == [12, 24]
    typed = [row("factor", yearly["selected"][0], age=12, basis="paid")]
    assert "factor_looks_yearly" in warned(quarters, None, typed)
    rolled = cells("next_judgement", opens_at_a_year_end, None, typed)
    assert "is not one link" in refused(quarters, segments=rolled)


def test_a_new_line_needs_a_pattern_and_may_type_a_yearly_one():
    data = book(1, ["Cyber"], first=2025).assign(recoveries=0.0)
    plan = [row("weight", "bf"), row("loss_ratio", 0.7)]
    shares = [row("share", share, age=12 * k) for k, share in enumerate([0.4, 0.7, 0.9, 1], 1)]
    for day in ("2025-03-31", "2025-06-30", "2025-12-31"):
        assert "no development after the first year" in refused(data, f"valuation={day}", plan)
    assert reserve(data, None, [*plan, *shares]) == approx(0.7 * 1400 * 0.6)
    june = reserve(data, "valuation=2025-06-30; figure=provision", [*plan, *shares])
    assert june == approx(0.7 * 700 * (1 - 0.257258), abs=1e-3)
    assert not warned(data.drop(columns="case"), None, [row("weight", "elr"), plan[1]])
    young = book(1, ["Cyber"], first=2024, until="2025-06-30")
    assert "pattern_ends_early" in warned(young)


def test_an_event_is_timed_as_its_segment_and_may_have_a_ledger_total_of_its_own():
    motor = JUNE.drop(columns=["ceded_paid", "ceded_case"])
    days = ["2025-03-31", "2025-06-30"]
    storm = {"segment": "Motor", "origin": 2025, "valuation": days, "paid": [5, 60], "case": 180}
    data = pd.concat([motor, pd.DataFrame(storm).assign(event="Storm")])
    found = shown("discounted", data, curve=0.03).query("origin == 2025")
    own, event = found["discount"] / found["reserve"]
    assert event == approx(own)
    assert total("actual_expected", data)["expected_paid"] > 0
    case = motor[IS_LATEST]["case"].sum()
    for whole in (case, case + 180):
        ledger = [["segment", "case"], ["Motor", whole], ["Motor / Storm", 180]]
        assert reserve(data, ledger=ledger) == approx(reserve(data))


def test_the_ledger_may_keep_a_segments_old_name():
    case = JUNE[IS_LATEST]["case"].sum()
    rows = [row("rename", "Auto", segment="Motor")]
    assert reserve(JUNE, None, rows, ledger=[["segment", "case"], ["Motor", case]]) > 0
    assert "Segment Auto" in refused(JUNE, None, rows, ledger=[["segment", "case"], ["Motor", 1]])


def slow(*starts):
    """Nothing is paid in the first year, and 1,000 in all by the third."""
    lines = [["origin", "valuation", "paid", "premium"]]
    for k, start in enumerate(starts):
        amounts = [0, start, 1000, 1000, 1000, 1000][: len(starts) - k]
        lines += [[2020 + k, 2020 + k + j, paid, 1250] for j, paid in enumerate(amounts)]
    return lines


def test_an_age_at_which_nothing_is_ever_paid_has_a_share_of_zero():
    data = slow(*[20] * 6)
    assert reserve(data, "data=cumulative; method=cape_cod") == approx(980 + 1000)
    assert "nothing_paid" in warned(data, "data=cumulative; valuation=2025")


def test_a_large_factor_on_one_early_payment_is_doubted():
    options = "data=cumulative; valuation=2025"
    assert "thin_chain_ladder" not in warned(slow(*[20] * 6), options)
    assert warned(slow(20, 20, 20, 20, 60, 0), options)["thin_chain_ladder"].place.origins == (
        2024,
    )


def test_large_claims_that_are_projected_get_the_chain_ladders_warnings():
    motor = JUNE.drop(columns=["ceded_paid", "ceded_case"])
    large = motor.assign(event="large", premium=np.nan)
    large.loc[large["origin"] == 2025, ["paid", "case"]] = 0
    rows = [row("weight", "chain_ladder", segment="Motor / large")]
    assert {"nothing_paid", "part_year_chain_ladder"} <= warned(
        pd.concat([motor, large]), None, rows
    ).keys()
