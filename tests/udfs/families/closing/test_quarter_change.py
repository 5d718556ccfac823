"""Closings in a row: the change adds up, and data that arrive as expected show no experience."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from quarters import (
    QUARTER_ENDS,
    STEPS,
    as_rows,
    book,
    cells,
    judgement,
    refused,
    reserve,
    row,
    shown,
    total,
    warned,
)
from support import DATA
from tardif.closing.quarterly.wording import COLUMNS
from tardif_udfs.reading.files.csv_file import read_csv

VIEWS = ("gross", "ceded", "net")


def reinsured(data):
    share = np.where(data["segment"] == "Motor", 0.25, 0.1 + 0.02 * (data["origin"] % 3))
    ceded = {f"ceded_{name}": data[name] * share for name in ("paid", "case", "premium")}
    return data.assign(**ceded, recoveries=0.05 * data["paid"], expenses=0.1 * data["paid"])


def random_judgement(rng):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    share = round(rng.uniform(0.2, 0.8), 2)
    return [
        row("average", pick("volume", "simple", "medial")),
        row("tail", 1 + rng.uniform(0, 0.05), age=84),
        row("tail_periods", int(rng.integers(1, 9))),
        row("loss_ratio", rng.uniform(0.6, 0.8)),
        row("weight", f"{pick('chain_ladder', 'bf', 'cape_cod')}={share}", basis="paid"),
        row("weight", f"{pick('benktander', 'lr_mean', 'pce')}={1 - share}", basis="incurred"),
        row("margin", rng.uniform(0, 50), segment="Motor"),
        row("ibnr", rng.uniform(0, 50), segment="Home", origin=2021),
        row("cession", 0.25, segment="Motor"),
        row("retention", rng.uniform(600, 900), segment="Motor"),
        pick(row("weight", "chain_ladder", segment="Home", view="net"), row("comment")),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_five_closings_in_a_row_add_up_in_every_view(seed):
    rng = np.random.default_rng(seed)
    data = as_rows(reinsured(book(seed, year_ends=seed % 2)))
    signed, before, so_far = None, {}, dict.fromkeys(VIEWS, 0)
    for day in QUARTER_ENDS:
        rows = random_judgement(rng)
        for view in VIEWS:
            options = f"valuation={day}; view={view}"
            booked = reserve(data, options, rows, signed=signed)
            if signed:
                steps = total("movement", data, options, rows, signed=signed)
                assert steps["opening"] == approx(before[view])
                assert steps[STEPS].sum() == approx(booked) == steps["closing"]
                so_far[view] = so_far[view] + steps[STEPS[1:]].to_numpy()
                year = total("year_to_date", data, options, rows, signed=signed)
                assert year[STEPS[1:]].tolist() == approx(so_far[view].tolist(), abs=1e-9)
                assert year[STEPS].sum() == approx(booked)
            before[view] = booked
        assert before["gross"] - before["ceded"] == approx(before["net"])
        signed = cells("signed", data, f"valuation={day}", rows, signed=signed)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("view", VIEWS)
def test_the_signed_values_give_the_change_that_the_last_closing_itself_gives(seed, view):
    rng = np.random.default_rng(seed)
    data = as_rows(reinsured(book(seed, until="2025-06-30", year_ends=seed % 2)))
    then, now = random_judgement(rng), random_judgement(rng)
    signed = cells("signed", data, "valuation=2025-03-31", then)
    by_values = shown("movement_origins", data, f"view={view}", now, signed=signed)
    again = shown("movement_origins", data, f"view={view}", now, last_segments=judgement(*then))
    assert by_values[STEPS].to_numpy() == approx(again[STEPS].to_numpy(), abs=1e-9)


def as_expected(data, rows, then, now):
    """The data, with the old origins' amounts at `now` as the closing at `then` expected them."""
    data = data[data["valuation"] <= now].copy()
    data = data[(data["valuation"] <= then) | (data["valuation"] == now)]
    signed = cells("signed", data, f"valuation={then}", rows)
    for _ in range(2):  # what a tail with no dates expects follows the oldest origin
        found = shown("actual_expected", data, None, rows, signed=signed).iloc[:-1]
        for line in found.itertuples():
            cell = (data["origin"] == line.origin) & (data["valuation"] == now)
            data.loc[cell, "paid"] -= line.excess_paid
            data.loc[cell, "case"] -= line.excess_incurred - line.excess_paid
    return data, signed


TAILS = {
    "none": [],
    "dated": [row("tail", 1.08, age=84), row("tail_periods", 3)],
    "undated": [row("tail", 1.08, age=84)],
    "curve": [row("tail_curve", "exponential")],
}


@pytest.mark.parametrize("tail", TAILS)
@pytest.mark.parametrize("basis", ["paid", "incurred"])
@pytest.mark.parametrize("method", ["chain_ladder", "bf", "cape_cod", "elr", "london_chain"])
@pytest.mark.parametrize(("then", "now"), [QUARTER_ENDS[::4], QUARTER_ENDS[:2], QUARTER_ENDS[1:3]])
def test_data_that_arrive_as_expected_show_no_experience(tail, basis, method, then, now):
    rows = [*TAILS[tail], row("weight", method, basis=basis), row("loss_ratio", 0.7)]
    data, signed = as_expected(book(1, ["Motor"], year_ends=True), rows, then, now)
    steps = shown("movement_origins", data, None, rows, signed=signed)
    assert steps["experience"].tolist() == approx([0] * len(steps), abs=1e-7)
    assert abs(steps["payments"].iloc[-1]) > 50


def steady(ages, last=2025):
    """Each quarter's accidents cost 100. Half is paid at once, and half a year later."""
    lines = []
    for origin in range(2020, last + 1):
        line = []
        for age in ages:
            quarters = age // 3
            paid = 50 * min(quarters, 4) + 50 * min(max(quarters - 4, 0), 4)
            line.append(paid if 12 * origin + age <= 12 * last + 3 else None)
        lines.append(["Motor", origin, *line])
    return [["segment", "origin", *ages], *lines]


@pytest.mark.parametrize("ages", [range(3, 64, 3), range(3, 64, 12)])
def test_a_plain_stack_at_31_march_reserves_no_future_accident(ages):
    stack = steady(list(ages))
    assert reserve(stack) == approx(200) == reserve(stack, "origins=accident")
    assert reserve(stack, "origins=underwriting") == approx(500)
    assert "part_year_chain_ladder" in warned(stack)
    assert total("segments", stack)["reserve"] == approx(200)
    assert total("change", stack)[["opening", "experience", "closing"]].tolist() == approx(
        [200, 0, 200]
    )


def test_the_quarter_before_a_year_end_held_no_future_accident_either():
    stack = steady(list(range(3, 64, 3)))
    for line in stack[1:]:
        line[max(k for k, cell in enumerate(line) if cell is not None)] = None
    steps = total("change", [line[:-1] for line in stack[:-1]])
    assert steps[["opening", "experience", "closing", "boni"]].tolist() == approx([200, 0, 200, 0])


ROLLED = [
    ["segment", "origin", 12, 24, 36, 48],
    *(["A", 2022 + k, *[500, 800, 1000, 1050][: 4 - k], *[None] * k] for k in range(4)),
]


@pytest.mark.parametrize("dates", ["", "; tail_periods=2"])
def test_a_plain_stack_with_a_tail_shows_no_experience(dates):
    def methods(tail):
        return [["segment", "options"], ["A", f"tail={tail}{dates}"]]

    steps = total("change", ROLLED, segments=methods(1.1 / 1.05), last_segments=methods(1.1))
    assert steps[[*STEPS[:5], "closing"]].tolist() == approx(
        [1000, -1050, 0, 1100, 0, 1050], abs=1e-9
    )
    kept = total("change", ROLLED, segments=methods(1.1))
    assert kept[["experience", "assumptions"]].tolist() == approx([0, 220], abs=1e-9)
    assert total("expected", ROLLED, segments=methods(1.1))["difference"] == approx(0, abs=1e-9)


def test_each_kind_of_change_falls_in_its_own_step():
    data = book(2, ["Motor"], year_ends=True, until="2025-03-31")
    then = [row("loss_ratio", 0.7), row("weight", "bf")]
    signed = cells("signed", data, "valuation=2024-12-31", then)
    base = total("movement", data, None, then, signed=signed)[STEPS]
    assert base[["assumptions", "method", "manual"]].tolist() == approx([0, 0, 0], abs=1e-9)
    for step, change in [
        ("assumptions", row("loss_ratio", 0.9, origin=2024)),
        ("method", row("weight", "chain_ladder", origin=2024, basis="incurred")),
        ("manual", row("ultimate", 1500, origin=2023)),
        ("new_origins", row("loss_ratio", 0.9, origin=2025)),
    ]:
        moved = total("movement", data, None, [*then, change], signed=signed)[STEPS] - base
        assert [name for name in STEPS if abs(moved[name]) > 1e-9] == [step]


def test_a_restated_past_is_shown_as_a_part_of_the_payments():
    data = book(3, ["Motor"], until="2025-03-31")
    signed = cells("signed", data, "valuation=2024-12-31")
    data.loc[(data["origin"] == 2022) & (data["valuation"] >= "2024-12-31"), "paid"] += 40
    assert warned(data, signed=signed)["past_restated"].place.origins == (2022,)
    assert total("movement", data, "pick=segment|restated", signed=signed)["restated"] == approx(
        -40
    )
    found = shown("restated", data, signed=signed).iloc[0]
    assert (found["origin"], found["age"], found["now"] - found["then"]) == (2022, 36, approx(40))


def test_a_renamed_a_merged_and_a_closed_segment():
    data = book(4, ["A", "B", "C"], until="2025-03-31")
    signed = cells("signed", data, "valuation=2024-12-31")
    plain = shown("movement", data, signed=signed).set_index("segment")[STEPS]

    renamed = data.replace({"segment": {"A": "Z"}})
    assert "Segment A: It was in the last closing, and is gone" in refused(renamed, signed=signed)
    found = shown("movement", renamed, None, [row("rename", "Z", segment="A")], signed=signed)
    assert found[STEPS].to_numpy() == approx(plain.to_numpy())

    merge = [row("merge", "AB", segment=name) for name in "AB"]
    summed = data.replace({"segment": {"A": "AB", "B": "AB"}})
    summed = summed.groupby(["segment", "origin", "valuation"], as_index=False).sum()
    for given in (data, summed):
        found = shown("movement", given, None, merge, signed=signed).set_index("segment")
        both = plain.loc["A"] + plain.loc["B"]
        assert found.loc["AB", STEPS[:2]].tolist() == approx(both[STEPS[:2]].tolist())
        assert found.loc["AB", "closing"] == approx(reserve(summed, "segment=AB"))

    without_c = data[data["segment"] != "C"]
    found = shown("movement", without_c, None, [row("close", segment="C")], signed=signed)
    released = found.set_index("segment").loc["C"]
    assert released[["opening", "closing"]].tolist() == approx([plain.loc["C", "opening"], 0])
    assert released[STEPS].sum() == approx(0, abs=1e-9)


def test_an_origin_that_vanishes_fails_unless_it_is_closed_or_joins_the_prior_row():
    data = book(5, ["Motor"], first=2021, until="2025-03-31")
    signed = cells("signed", data, "valuation=2024-12-31; basis=incurred")
    without = data[data["origin"] > 2021]
    assert "Origin 2021 had a reserve" in refused(without, signed=signed)
    opening = reserve(data, "valuation=2024-12-31; basis=incurred")
    folded = data.astype({"origin": object}).replace({"origin": {2021: "prior"}})
    for given, rows in ((without, [row("close", origin=2021)]), (folded, [])):
        steps = total("movement", given, None, rows, signed=signed)
        assert (steps["opening"], steps[STEPS].sum()) == approx((opening, steps["closing"]))


def test_signed_values_that_are_altered_or_not_earlier_are_refused():
    data = book(6, until="2025-03-31")
    signed = cells("signed", data, "valuation=2024-12-31")
    assert "Paste the whole table" in refused(data, signed=signed[:-1])
    edited = [[*line[:-1], line[-1] + 5] if line[2] == "selected" else line for line in signed]
    assert "was signed" in refused(data, signed=edited)
    assert "not after the last one" in refused(data, "valuation=2024-12-31", signed=signed)
    booked = [["segment", "origin", "reserve"], ["Motor", 2024, 1.0]]
    assert "was signed at" in refused(data, signed=signed, last_reserves=booked)


def test_the_next_judgement_keeps_its_meaning():
    data = book(7, ["Motor"], year_ends=True)
    rows = [
        row("tail", 1.05),
        row("tail_periods", 4),
        row("exclude", origin=2020, age=12),
        row("loss_ratio", 0.7, origin=2024),
        row("reserve", 300, origin=2022),
        row("accept", "below_case", since="2024-12-31"),
    ]
    header, *rolled = cells("next_judgement", data, "valuation=2024-12-31", rows)
    found = pd.DataFrame(rolled, columns=header)
    assert header == list(COLUMNS)
    assert found["item"].tolist() == [
        "tail",
        "tail_periods",
        "exclude",
        "loss_ratio",
        "loss_ratio",
        "ultimate",
    ]
    assert (found["age"][0], found["origin"][4]) == (84, 2025)
    assert found["confirmed"].tolist() == ["yes"] * 4 + ["no"] * 2

    march = "valuation=2025-03-31"
    assert "awaits confirmation" in refused(data, march, segments=[header, *rolled])
    confirmed = as_rows(found.assign(confirmed="yes"))
    paid = data[data["origin"] == 2022].set_index("valuation")["paid"]
    left = 300 - (paid["2025-03-31"] - paid["2024-12-31"])
    assert reserve(data, f"{march}; origin=2022", segments=confirmed) == approx(left)
    dated = [row("reserve", 300, origin=2022, since="2024-12-31")]
    assert reserve(data, f"{march}; origin=2022", dated) == approx(left)


def test_the_audit_trail():
    then = [row("last", 5), row("tail", 1.02), row("average", "simple")]
    now = [row("last", 5), row("tail", 1.03, by="AB"), row("margin", 10, segment="Home")]
    found = shown("audit", book(), None, now, last_segments=judgement(*then))
    assert found["decision"].tolist() == ["tail", "margin", "average"]
    assert found["change"].tolist() == ["changed", "added", "removed"]
    assert found.iloc[0][["then", "now", "by"]].tolist() == [1.02, 1.03, "AB"]


@pytest.mark.parametrize("year_end", ["6", "06-30", "30/06", "June", "2025-06-30"])
def test_the_year_to_date_starts_at_the_financial_years_end(year_end):
    data = book(8, ["Motor"])
    found = total("year_to_date", data, f"year_end={year_end}")
    assert found["opening"] == approx(reserve(data, "valuation=2025-06-30"))
    assert total("year_to_date", data)["opening"] == approx(reserve(data, "valuation=2024"))
    assert found[STEPS].sum() == approx(reserve(data))


def test_a_stored_signed_table_still_opens_the_next_closing():
    folder = DATA / "stored" / "closing-signed-1"
    data, given = str(folder / "data.csv"), {"signed": str(folder / "signed.csv")}
    given["segments"] = read_csv(folder / "judgement.csv")
    for view, *steps in read_csv(folder / "figures.csv")[1:]:
        found = total("year_to_date", data, f"view={view}", **given)[1:-1]
        assert found.tolist() == approx(list(map(float, steps)), abs=1e-5)
    assert dict(cells("record", data, **given))["fingerprint"] == "a7b6-d3e6-8036-fac5"
