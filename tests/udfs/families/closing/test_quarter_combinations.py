"""Decisions that meet: booked figures over a roll, treaties, and the released forms beside them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from quarters import STEPS, as_rows, book, cells, error, refused, reserve, row, shown, total, warned


def steady(last=2025, segment="A"):
    """Each year costs 1,000, so the reserve is 600 + 300 + 100, and half of it is case reserves."""
    lines = []
    for origin in range(2020, last + 1):
        for year in range(origin, last + 1):
            paid = [400, 700, 900, 1000][min(year - origin, 3)]
            lines.append([segment, origin, f"{year}-12-31", paid, (1000 - paid) / 2, 1250])
    return pd.DataFrame(lines, None, ["segment", "origin", "valuation", "paid", "case", "premium"])


STEADY = steady()
CEDED = STEADY.assign(ceded_paid=0.3 * STEADY["paid"], ceded_case=0.3 * STEADY["case"])
LATEST = STEADY["valuation"] == "2025-12-31"


@pytest.mark.parametrize("item", ["ultimate", "reserve"])
@pytest.mark.parametrize("origins", ["accident", "underwriting"])
def test_a_booked_amount_does_not_swallow_later_business(item, origins):
    rows = [row(item, 5200, since="2024-12-31")]
    assert "business that has come since" in refused(STEADY, f"origins={origins}", rows)


def test_nor_the_rest_of_its_year():
    rows = [row("ultimate", 750, origin=2025, since="2025-09-30")]
    assert "business that has come since" in refused(STEADY, None, rows)


def test_a_booked_reserve_rolls_without_its_margin():
    data = book(1, ["A"], until="2025-06-30", year_ends=True)
    rows = [row("reserve", 200, origin=o, view="gross") for o in (2023, 2025)] + [row("margin", 9)]
    march = "valuation=2025-03-31"
    header, *rolled = cells("next_judgement", data, march, rows)
    confirmed = [header, *([*line[:-1], "yes"] for line in rolled)]
    assert [line[2] for line in rolled] == ["ultimate", "booked_loss_ratio", "margin"]
    assert reserve(data, march, segments=confirmed) == approx(reserve(data, march, rows))


def test_a_factor_typed_at_the_last_age_rolls_as_a_tail():
    rolled = cells("next_judgement", STEADY, "valuation=2024", [row("to_ultimate", 1.04, age=60)])
    assert reserve(STEADY, "origin=2020", segments=rolled) == approx(40)


def test_a_closed_origin_takes_no_part_of_a_spread_amount():
    closed = row("close", origin=2025)
    assert reserve(STEADY, None, [closed, row("reserve", 2000)]) == approx(2000)
    assert reserve(STEADY, None, [closed, row("margin", 1000)]) == approx(1400)


def test_amounts_that_stop_at_the_closing_are_not_taken_as_none():
    for column in ("ceded_paid", "ceded_case"):
        assert f"no {column} amount" in refused(
            CEDED.assign(**{column: CEDED[column].mask(LATEST)})
        )
    salvaged = STEADY.assign(recoveries=(0.1 * STEADY["paid"]).mask(LATEST))
    assert "has no amount" in refused(salvaged, "figure=salvage")
    assert "no case reserves" in refused(STEADY.drop(columns="case"), None, [row("weight", "case")])


def ceded(data, *rows):
    return reserve(data, "view=ceded", rows)


def test_a_stop_loss_leaves_what_another_treaty_has_ceded():
    assert ceded(CEDED, row("retention", 1e6)) == approx(300)


def test_a_projection_and_a_share_are_ranked():
    projection = row("weight", "chain_ladder", view="net")
    assert "Keep one" in refused(CEDED, None, [projection, row("cession", 0.35)])
    assert ceded(CEDED, projection | {"segment": "A"}, row("cession", 0.35)) == approx(300)
    assert ceded(CEDED, projection, row("cession", 0.35, origin=2025)) == approx(315)


def test_no_origin_silently_cedes_nothing():
    assert "treaty_lapsed" in warned(STEADY, None, [row("cession", 0.3, origin="2020-2024")])
    data = CEDED.copy()
    data.loc[data["origin"] == 2025, ["paid", "case", "ceded_paid", "ceded_case"]] = 0
    rows = [row("weight", "bf"), row("loss_ratio", 0.8)]
    assert ceded(data, *rows) == approx(0.3 * reserve(data, None, rows))
    storm = STEADY[STEADY["origin"] > 2023].assign(event="Storm", premium=np.nan)
    own = row("cession", 0.5, segment="A / Storm", origin=2025)
    found = ceded(pd.concat([STEADY, storm]), row("cession", 0.3, segment="A"), own)
    assert found == approx(300 + 0.3 * 150 + 0.5 * 300)


def test_salvage_is_ceded_as_the_data_has_ceded_it():
    data = CEDED.assign(recoveries=0.1 * CEDED["paid"], ceded_recoveries=0.01 * CEDED["paid"])
    assert reserve(data, "view=ceded; figure=salvage") == approx(10)


def test_what_a_stop_loss_takes_of_new_accidents_is_no_experience():
    data = book(1, ["A"], until="2025-06-30", year_ends=True)
    rows = [row("weight", "elr"), row("loss_ratio", 0.8), row("retention", 300, origin=2025)]
    steps = total("movement", data, "view=ceded", rows)
    assert steps[["experience", "new_origins"]].tolist() == approx([0, 0.8 * 700 - 300])


@pytest.mark.parametrize(
    "idle",
    [
        row("loss_ratio", 0.8),
        row("tail", 1.05, basis="incurred"),
        row("tail", 1.05, basis="recoveries"),
        row("bondy", 0.7, segment="A"),
    ],
)
def test_a_decision_that_changes_nothing_says_so(idle):
    data = STEADY.assign(recoveries=0.1 * STEADY["paid"])
    assert not warned(data)
    assert "idle_decision" in warned(data, None, [idle])
    assert reserve(data, "figure=provision", [idle]) == reserve(data, "figure=provision")


def test_a_segments_own_expenses_beat_a_general_ratio():
    rows = [row("ulae_ratio", 0.05), row("ulae_paid", 200, segment="A", date=2025)]
    assert reserve(STEADY, "figure=ulae", rows) == approx(0.2 * 750)


def test_the_year_to_date_keeps_a_segment_that_has_left():
    data = book(2, ["A", "B"], until="2025-09-30", year_ends=True)
    data = data[(data["segment"] == "A") | (data["valuation"] < "2025")]
    rows = [row("close", segment="B", since="2025-03-31")]
    opening, signed = reserve(data, "valuation=2024", rows), None
    for day in ("2024-12-31", "2025-03-31", "2025-06-30"):
        signed = cells("signed", data, f"valuation={day}", rows, signed=signed)
    for last in (signed, None):
        year = total("year_to_date", data, None, rows, signed=last)
        assert (year["opening"], year[STEPS].sum()) == approx((opening, reserve(data, None, rows)))


def test_signed_shares_that_are_rounded_are_refused():
    signed = cells("signed", book(), "valuation=2024")
    rounded = [[*s[:-1], round(s[-1], 3)] if s[2] == "share" else s for s in signed]
    assert "edited or rounded" in refused(book(), signed=rounded)


def test_an_undated_reserve_makes_the_rebuilt_closing_doubtful():
    assert "undated_booking" in warned(STEADY, None, [row("reserve", 1200)], "movement")


BOOK = book(first=2019)
YEARS = BOOK[BOOK["valuation"].str.endswith("12-31")]
PREMIUMS = as_rows(YEARS.groupby(["segment", "origin"], as_index=False)["premium"].max())
GENERAL = "year_end=12"


def stack(until="2026"):
    data = YEARS[YEARS["valuation"] < until]
    ages = 12 * (data["valuation"].str[:4].astype(int) - data["origin"] + 1)
    wide = data.assign(age=ages).pivot(index=["segment", "origin"], columns="age", values="paid")
    return as_rows(wide.reset_index())


def methods(*lines):
    return [["segment", "method", "options", "decision"], *([*line, "Agreed"] for line in lines)]


def test_a_rows_options_of_the_error_hold_in_the_general_closing():
    rows = methods(["Motor", None, "tail=1.05; tail_se=0.04"], ["Home", None, "sigma=loglinear"])
    assert error(stack(), GENERAL, segments=rows) == approx(error(stack(), None, segments=rows))
    assert error(stack(), None, segments=rows) > 1.5 * error(stack())


@pytest.mark.parametrize("show", ["change", "expected"])
def test_the_ranges_beside_a_stack_serve_its_last_closing(show):
    booked = [["segment", "origin", "reserve"]]
    booked += [
        [name, o, 150.0 * (o - 2019)] for name in ("Motor", "Home") for o in range(2019, 2025)
    ]
    given = {"last_triangles": stack("2025"), "last_reserves": booked, "exposure": PREMIUMS}
    quick, general = (
        total(show, stack(), f"method=bf; loss_ratio=0.7; {more}", **given)
        for more in ("", GENERAL)
    )
    assert general[1:-1].tolist() == approx(quick[1:-1].tolist(), abs=1e-9)


@pytest.mark.parametrize("line", [["Home", "chain_lader", None], ["Home", "cl_mean", "tail=1.05"]])
def test_a_faulty_row_stops_its_own_segment_alone(line):
    rows = methods(["Motor", None, None], line, ["Fire", None, None])
    statuses = [line[-1][:6] for line in cells("segments", stack(), GENERAL, segments=rows)[1:]]
    assert sorted(statuses) == ["failed", "failed", "failed", "ok"]


def test_a_long_table_of_payments_and_premiums_reads_as_it_did():
    data = YEARS.drop(columns="case")
    record = cells("record", data)
    assert record == cells("record", data.drop(columns="premium"))
    with_exposure = reserve(data, "method=cape_cod", exposure=PREMIUMS)
    assert with_exposure == approx(reserve(data, "method=cape_cod"))
    assert shown("position", data)["loss_ratio"].notna().all()
