"""What fails a closing, what only warns, and which decision wins."""

import pandas as pd
import pytest
from pytest import approx

from quarters import attempt, book, cells, refused, reserve, row, shown, total, warned

BOOK = book(year_ends=True, until="2025-03-31")
MOTOR = {"segment": "Motor"}


def test_sound_data_gives_no_warning():
    for data in (BOOK, book(), book(until="2025-09-30")):
        assert not warned(
            data,
            "basis=incurred",
            [row("tail", 1.001, basis="incurred"), row("tail_periods", 2)],
            "movement",
        )
    assert shown("checks", book(first=2021), "basis=incurred")["level"].tolist() == ["ok"]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([row("tail", 1.02, segment="Moter")], "there is no segment Moter"),
        ([row("loss_ratio", 0.7, origin=2031)], "there is no origin 2031"),
        ([row("factor", 1.2, age=13)], "matches no link"),
        ([row("factor", 1.2, age=240)], "no factor from age"),
        ([row("exclude", origin=2024, age=12)], "no link starts there"),
        ([row("exclude", origin=2020, age=1)], "no link starts there"),
        ([row("last", 3, age=600)], "no link starts there"),
        ([row("exclude_diagonal", date="2018-12-31")], "no link ends at that date"),
        ([row("weight", "bf", age=400, to_age=500)], "no origin has that age"),
        ([row("last", 3, basis="recoveries")], "no recoveries"),
        ([row("last", 3, view="net")], "not projected"),
        ([row("last", 3), row("last", 4)], "repeats row 2 of segments"),
        ([row("tail", 1.02), row("tail_curve", "bondy")], "decide the same thing"),
        ([row("factor", 1.2, age=12, why=None)], "has no reason"),
        ([row("ultimate", 900, origin=2020, why=None, **MOTOR)], "has no reason"),
        ([row("last", 3, confirmed="no")], "awaits confirmation"),
        ([row("margin", 10)], "names no segment"),
        ([row("weight", "chain_ladder=0.5; bf=0.4")], "add up to 0.9"),
        ([row("weight", "chain_ladder=1.5; bf=-0.5")], "a number from 0"),
        ([row("weight", "chain_ladder", basis=b) for b in ("paid", "incurred")], "add up to 2"),
        ([row("weight", "bf")], "no loss ratio"),
        ([row("weight", "disposal")], "needs"),
        ([row("weight", "chainlader")], "The nearest is chain_ladder"),
        ([row("tial", 1.02)], "The nearest is tail"),
        ([row("tail", 0.02)], "for 2% more, give 1.02"),
        ([row("factor", 115, age=24)], "for 115%, give 1.15"),
        ([row("loss_ratio", 72)], "For 72%, write 72% or 0.72"),
        ([row("cession", 30)], "For 30%, write 0.3"),
        ([row("tail", 1.02, origin=2020)], "tail takes no origin"),
        ([row("factor", 1.02)], "factor needs its age"),
        ([row("limit", 100, **MOTOR)], "no retention"),
    ],
)
def test_a_judgement_that_is_not_in_order_is_refused(rows, said):
    assert said in refused(BOOK, None, rows)


def test_a_failure_blanks_its_segment_and_the_total_and_blocks_the_roll():
    rows = [row("loss_ratio", 0.7, origin=2031, **MOTOR)]
    header, *body = cells("position", BOOK, None, rows)
    found = pd.DataFrame(body, columns=header)
    assert found["status"][0].startswith("failed: loss_ratio (origin 2031), in row 2 of segments")
    assert (found["reserve"][0], found["reserve"].iloc[-1]) == ("", "")
    assert reserve(BOOK, "segment=Home", rows) == approx(reserve(BOOK, "segment=Home"))
    assert shown("checks", BOOK, None, rows).iloc[0][["segment", "level"]].tolist() == [
        "Motor",
        "failed",
    ]
    for show in ("signed", "next_judgement"):
        assert "Segment Motor" in attempt(show, BOOK, None, rows).result.message


def test_a_missing_amount_or_date_fails():
    latest = (BOOK["segment"] == "Motor") & (BOOK["valuation"] == "2025-03-31")
    for origin in (2018, 2021):
        assert f"Origin {origin} has no paid amount" in refused(
            BOOK[~(latest & (BOOK["origin"] == origin))]
        )
    assert "Segment Motor: It has no amounts at 2025-03-31" in refused(BOOK[~latest])
    assert "no amounts at 2021-12-31" in refused(BOOK[BOOK["valuation"] != "2021-12-31"])
    assert "no amounts at 2025-02-28" in refused(BOOK, "valuation=2025-02-28")
    assert "last day of a month" in refused(BOOK, "valuation=2025-03-15")
    assert "no_new_origin" in warned(BOOK[BOOK["origin"] < 2025])


def test_a_part_year_origin():
    def ways(data, *rows):
        found = shown("methods", data, "segment=Motor", rows)
        return found[(found["origin"] == 2025) & (found["weight"] > 0)]["method"].tolist()

    bare = BOOK.drop(columns="premium")
    assert ways(BOOK, row("loss_ratio", 0.7)) == ["bf"]
    assert ways(BOOK) == ["cape_cod"]
    assert "part_year_cape_cod" in [note.code for note in attempt(None, BOOK).notes]
    assert ways(bare) == ways(BOOK, row("weight", "chain_ladder")) == ["chain_ladder"]
    assert "part_year_chain_ladder" in warned(bare)
    assert "no premium earned" in refused(
        bare, None, [row("weight", "bf", origin=2025), row("loss_ratio", 0.7)]
    )
    whole_year = BOOK.assign(premium=BOOK.groupby("segment")["premium"].transform("max"))
    assert warned(whole_year)["premium_not_to_date"].place.origins == (2025,)
    plan = [row("loss_ratio", 0.7)]
    found = reserve(
        whole_year, "origins=underwriting; segment=Motor; origin=2025; figure=ultimate", plan
    )
    assert found == approx(0.7 * 1400)


def test_interim_amounts_that_are_not_totals_to_date_are_doubted():
    data = BOOK.copy()
    data.loc[data["valuation"] == "2025-03-31", "paid"] *= 1000
    assert "unexpected_diagonal" in warned(data)


def test_the_ledger():
    latest = BOOK[BOOK["valuation"] == "2025-03-31"]
    ledger = latest.groupby("segment", as_index=False)[["paid", "case", "premium"]].sum().round()
    assert reserve(BOOK, ledger=ledger) == approx(reserve(BOOK))
    for measure in ("paid", "case", "premium"):
        off = ledger.assign(**{measure: ledger[measure] + [0, 3]})
        assert f"Segment Motor: The data's {measure}" in refused(BOOK, ledger=off)
        assert reserve(BOOK, "tolerance=4", ledger=off) == approx(reserve(BOOK))
    before = BOOK[BOOK["valuation"] == "2024-12-31"]["paid"].sum()
    in_year = [["paid"], [latest["paid"].sum() - before]]
    assert shown("ledger", BOOK, "ledger_period=year", ledger=in_year)["gap"][0] == approx(
        0, abs=1e-9
    )
    assert "in all" in refused(BOOK, ledger=in_year)
    assert "no segment Fire" in refused(BOOK, ledger=[["segment", "paid"], ["Fire", 1]])


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([row("ibnr", -5, origin=2022, **MOTOR)], "below_case"),
        ([row("reserve", -5, origin=2022, **MOTOR)], "reserve_below_zero"),
        ([row("margin", 50, view="net", **MOTOR)], "net_above_gross"),
        ([row("expected_limit", 0.0001)], "beyond_expected"),
        ([row("basis_limit", 0.0001)], "bases_apart"),
        ([row("exclude", origin=2020, age=12, why=None)], "no_reason"),
        ([row("margin", 1e7, **MOTOR)], "manual_far_off"),
        ([row("weight", "cape_cod"), row("loss_ratio", 0.9)], "loss_ratio_not_used"),
        ([row("weight", "de_vylder"), row("last", 3)], "judgement_ignored"),
        ([row("tail", 1.05)], "tail_without_dates"),
    ],
)
def test_a_warning_gives_the_figure_and_is_accepted_for_one_closing(rows, code):
    assert code not in warned(BOOK, "basis=incurred")
    assert code in warned(BOOK, "basis=incurred", rows)
    assert total("position", BOOK, "basis=incurred", rows)["status"] == "see the notes"
    assert code in warned(BOOK, "basis=incurred", [*rows, row("accept", code, since="2024-12-31")])
    accepted = [*rows, row("accept", code, since="2025-03-31")]
    assert code not in warned(BOOK, "basis=incurred", accepted)
    found = shown("checks", BOOK, "basis=incurred", accepted)
    assert set(found[found["code"] == code]["level"]) == {"accepted"}


def test_a_plain_stack_warns_of_a_reserve_below_its_case_reserves():
    def stack(*body):
        return [
            ["segment", "origin", 12, 24],
            *(["A", 2024 + k, *line] for k, line in enumerate(body)),
        ]

    paid = stack([100, 150], [110, None])
    assert "below_case" not in warned(paid, case_reserves=stack([40, 0], [55, None]))
    assert warned(paid, case_reserves=stack([40, 0], [56, None]))["below_case"].place.origins == (
        2025,
    )


def test_the_narrower_row_wins():
    rows = [
        row("loss_ratio", 0.5),
        row("loss_ratio", 0.6, **MOTOR),
        row("loss_ratio", 0.7, age=24, to_age=60),
        row("loss_ratio", 0.75, age=36),
        row("loss_ratio", 0.8, origin="2019-2021"),
        row("loss_ratio", 0.9, origin=2021),
        row("weight", "expected_loss_ratio"),
    ]
    found = shown("position", BOOK, None, rows)["loss_ratio"].tolist()
    assert found[:8] == approx([0.6, 0.8, 0.8, 0.9, 0.7, 0.75, 0.6, 0.6])
    assert found[8:16:7] == approx([0.5, 0.5])
    assert reserve(BOOK, "loss_ratio=0.99; method=bf", rows) == approx(reserve(BOOK, None, rows))


def test_an_average_for_one_age_and_a_typed_factor():
    def selected(*rows):
        return shown("factors", BOOK, "segment=Motor", rows)["selected"][:3].tolist()

    volume, latest = selected(), selected(row("last", 1))
    assert selected(row("last", 1, age=24)) == [volume[0], latest[1], volume[2]]
    assert selected(row("last", 1), row("factor", 1.3, age=24)) == [latest[0], 1.3, latest[2]]
    paid = BOOK[BOOK["segment"] == "Motor"].set_index(["origin", "valuation"])["paid"]
    without_2023 = selected(row("last", 1), row("exclude", origin=2023, age=12))[0]
    assert without_2023 == approx(paid[2022, "2023-12-31"] / paid[2022, "2022-12-31"])


def test_a_prior_row_and_an_event_stand_at_their_case_reserves_and_typed_ibnr():
    motor = BOOK[BOOK["segment"] == "Motor"]
    days = motor["valuation"].unique()
    prior = pd.DataFrame(
        {"segment": "Motor", "origin": "prior", "valuation": days, "paid": 900, "case": 70}
    )
    storm = pd.DataFrame(
        {
            "segment": "Motor",
            "origin": 2024,
            "valuation": days[-2:],
            "paid": [10, 60],
            "case": [200, 180],
        }
    )
    data = pd.concat([prior, motor, storm.assign(event="Storm")])
    assert reserve(data) == approx(reserve(motor) + 70 + 180) == reserve(data, "segment=Motor")
    assert "apart_without_ibnr" in warned(data)
    rows = [row("ibnr", 5, origin="prior", **MOTOR), row("ibnr", 20, segment="Motor / Storm")]
    assert reserve(data, None, rows) == approx(reserve(motor) + 75 + 200)
    assert "apart_without_ibnr" not in warned(data, None, rows)
    ceded = reserve(data, "view=ceded", [*rows, row("cession", 0.4, **MOTOR)])
    assert ceded == approx(0.4 * reserve(data, None, rows))
    paid = motor[motor["valuation"] == days[-1]]["paid"].sum() + 960
    assert reserve(data, ledger=[["segment", "paid"], ["Motor", paid]]) == approx(reserve(data))


def test_french_headings_words_and_numbers():
    table = [
        ["Branche", "Base", "Décision", "Survenance", "Âge", "Valeur", "Motif", "Depuis"],
        ["motor", "Charge", "Poids", None, None, "chain_ladder=0,5, bf=50 %", None, None],
        ["MOTOR", None, "S/P", None, None, "72,5 %", "Plan", 45657.0],
        [None] * 8,
        ["Motor", "Charge", "Facteur", None, "24", "1,015", "Cadence", "31/12/2024"],
    ]
    rows = [
        row("weight", "chain_ladder=0.5; bf=0.5", basis="incurred", **MOTOR),
        row("loss_ratio", 0.725, **MOTOR),
        row("factor", 1.015, basis="incurred", age=24, **MOTOR),
    ]
    assert reserve(BOOK, segments=table) == approx(reserve(BOOK, None, rows))
    table[0][6] = "Devise"
    assert "column 'Devise'" in refused(BOOK, segments=table)


def test_an_exclusion_with_a_date_and_a_tail_that_names_a_curve():
    spelt_out = [row("exclude_diagonal", date=2023), row("tail_curve", "bondy")]
    short = [row("exclude", date="2023-12-31"), row("tail", "Bondy")]
    assert reserve(BOOK, None, short) == reserve(BOOK, None, spelt_out) != reserve(BOOK)


def test_a_stack_of_measures_with_year_ends_and_the_latest_position():
    ends = pd.PeriodIndex(BOOK["valuation"], freq="M")
    long = BOOK.assign(age=12 * (ends.year - BOOK["origin"]) + ends.month).melt(
        ["segment", "origin", "age"], ["paid", "case", "premium"], "measure"
    )
    wide = long.pivot(index=["segment", "measure", "origin"], columns="age", values="value")
    assert reserve(wide.reset_index(), "basis=incurred") == approx(reserve(BOOK, "basis=incurred"))
