"""LISTING_EXTRACT against pandas, which takes each claim as it stood at each date."""

import datetime as dt
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from support import PUBLIC, needs_public, refusal, value
from tardif.closing.extract import last_day, part_name
from tardif_udfs.catalogue import outcome
from tardif_udfs.common import examples
from tardif_udfs.core.cache import CACHE
from tardif_udfs.core.cells import to_grid
from tardif_udfs.reading.closing.extract import read_extract
from tardif_udfs.reading.listing import listing as listing_module

NAME = "LISTING_EXTRACT"
KEYS = ["segment", "event", "origin", "valuation"]
MEASURES = ["paid", "case", "reported_count", "closed_count", "recoveries", "expenses"]
CLAIM = ["claim", "segment", "event", "accident_date", "report_date"]
COUNTS = ["reported_count", "closed_count"]
FLOWS = ["paid", "recoveries", "expenses"]
END = pd.Timestamp("2023-12-31")


def extract(listing, options=None, premium=None):
    header, *rows = value(NAME, listing, options, premium)
    found = pd.DataFrame(rows, columns=header).set_index(KEYS)
    return found.map(lambda cell: np.nan if cell == "" else cell).astype(float)


def codes(listing, options=None, premium=None, warnings=True):
    found = outcome(NAME, (listing, options, premium))
    assert isinstance(found.result, list), found.result
    return {note.code for note in found.notes if note.is_warning == warnings}


def grid(frame):
    cells = frame.copy()
    for name in cells.select_dtypes("datetime"):
        cells[name] = cells[name].dt.strftime("%Y-%m-%d")
    return [list(cells), *cells.astype(object).where(cells.notna(), None).to_numpy().tolist()]


def lines(text):
    return [line.strip().split(";") for line in text.strip().splitlines()]


@cache
def states(seed):
    """Each claim after each of its transactions, up to END. 2020 has no loss."""
    rng, rows = np.random.default_rng(seed), []
    for claim in range(60):
        accident = dt.datetime(rng.choice([2018, 2019, 2021, 2022, 2023]), 1, 1)
        accident += dt.timedelta(int(rng.integers(365)))
        days = np.cumsum(rng.integers(1, 250, rng.integers(2, 7))).tolist()
        days = [accident + dt.timedelta(day) for day in days]
        own = [claim, ["Home", "Motor"][claim % 2], "Storm" if claim % 7 == 0 else None]
        totals = np.zeros(3)
        for day in days:
            closed = day == days[-1]
            case = 0.0 if closed else round(rng.gamma(2, 400), 2)
            rows.append([*own, accident, days[0], day, *totals, case, closed, days[-1]])
            totals = totals + rng.gamma(2, [150, 10, 20]).round(2)
    frame = pd.DataFrame(rows, columns=[*CLAIM, "day", *FLOWS, "case", "closed", "close_date"])
    frame["close_date"] = frame["close_date"].where(frame["close_date"] <= END)
    return frame[frame["day"] <= END]


def expected(frame, valuation, large=np.inf, first=0, months=(3, 6, 9, 12)):
    past = frame[frame["day"] <= valuation].copy()
    highest = (past["paid"] + past["case"]).groupby(past["claim"]).transform("max")
    past["event"] = past["event"].where(
        past["event"].notna(), np.where(highest >= large, "large", "")
    )
    past["origin"] = [year if year >= first else "prior" for year in past["accident_date"].dt.year]
    years = range(first or past["origin"].min(), pd.Timestamp(valuation).year + 1)
    ends = pd.date_range(f"{years[0]}-01-01", valuation, freq="ME")
    parts = sorted({*zip(past["segment"], past["event"], strict=True)})
    parts = sorted({*parts, *((segment, "") for segment, _ in parts)})
    with_prior = set(past["segment"][past["origin"] == "prior"])
    cells = {}
    for end in (end for end in ends if end.month in months or end == ends[-1]):
        then = past[past["day"] <= end].drop_duplicates("claim", keep="last")
        then = then.assign(reported_count=1, closed_count=then["closed"].astype(int))
        sums = then.groupby(KEYS[:3], sort=False)[MEASURES].sum()
        sums = dict(zip(sums.index, sums.to_numpy(), strict=True))
        for segment, event in parts:
            for origin in ["prior"] * (segment in with_prior) + [y for y in years if y <= end.year]:
                key = segment, event, origin
                cells[*key, f"{end:%Y-%m-%d}"] = sums.get(key, np.zeros(len(MEASURES)))
    return cells


def assert_same(found, cells, measures=MEASURES):
    assert len(found) == len(cells)
    wanted = pd.DataFrame([cells[key] for key in found.index], columns=MEASURES)
    np.testing.assert_allclose(found[measures], wanted[measures], rtol=1e-12, atol=1e-6)
    assert found.drop(columns=measures).isna().all(axis=None)


def changes(frame):
    amounts = [*FLOWS, "case"]
    steps = frame[amounts] - frame.groupby("claim")[amounts].shift(fill_value=0)
    return frame.assign(**steps.round(2)).rename(columns={"day": "transaction_date"})


def with_movements(frame):
    ledger = changes(frame).drop(columns="closed").rename(columns={"case": "Reserve movement"})
    return ledger.sample(frac=1, random_state=1), ""


def with_balances(frame):
    ledger = changes(frame).assign(case=frame["case"]).drop(columns="closed")
    return ledger.rename(columns={"case": "case_reserve"}), "case=balance"


def with_types(frame):
    ledger = changes(frame).rename(
        columns={"paid": "Règlement", "case": "Provision", "recoveries": "Recours"}
    )
    kept = [*CLAIM, "transaction_date", "close_date", "expenses"]
    ledger = ledger.melt(kept, ["Règlement", "Provision", "Recours"], "Type mouvement", "Montant")
    ledger["expenses"] *= ledger["Type mouvement"] == "Règlement"
    ledger["Montant"] *= np.where(ledger["Type mouvement"] == "Recours", -1, 1)
    return ledger, "case=movement"


def with_running_totals(frame):
    ledger = frame.assign(status=np.where(frame["closed"], "closed", "open"))
    ledger = ledger.drop(columns=["closed", "close_date"])
    ledger = ledger.rename(columns={"day": "transaction_date", "case": "case_reserve"})
    return ledger, "running=paid|fees|recoveries_received"


def snapshots(frame, frequency="ME"):
    each = [
        frame[frame["day"] <= end].drop_duplicates("claim", keep="last").assign(day=end)
        for end in pd.date_range("2018-01-01", END, freq=frequency)
    ]
    names = {"day": "valuation_date", "paid": "paid_to_date", "case": "case_reserve"}
    return pd.concat(each).drop(columns="closed").rename(columns=names)


def with_snapshots(frame):
    return snapshots(frame, "QE"), ""


LEDGERS = [with_movements, with_balances, with_types, with_running_totals]


@pytest.mark.parametrize(("seed", "form"), list(enumerate(LEDGERS)))
def test_each_form_of_ledger_gives_each_cell(seed, form):
    frame, options = form(states(seed))
    listing = grid(frame)
    assert_same(extract(listing, f"{options}; valuation=2023"), expected(states(seed), END))
    options += "; valuation=2022-05-31; large=1500; first=2019"
    found = extract(listing, options)
    assert_same(found, expected(states(seed), "2022-05-31", 1500, 2019))
    assert {"", "large", "Storm"} == set(found.index.get_level_values("event"))
    assert not codes(listing, options)

    then = frame[frame["transaction_date"] <= "2022-05-31"].copy()
    if "close_date" in then:
        then["close_date"] = then["close_date"].where(then["close_date"] <= "2022-05-31")
    pd.testing.assert_frame_equal(extract(grid(then), options), found)


def test_snapshots_give_their_own_dates_alone():
    frame = snapshots(states(5), "YE")
    seen = frame.rename(columns={"valuation_date": "day", "paid_to_date": "paid"})
    seen = seen.assign(case=seen["case_reserve"], closed=seen["close_date"] <= seen["day"])
    listing = grid(frame)
    assert_same(extract(listing, "large=1500"), expected(seen, END, 1500, months=[12]))
    assert_same(extract(listing, "valuation=2021"), expected(seen, "2021-12-31", months=[12]))
    assert "valuations_left_out" in codes(listing, warnings=False)
    assert "columns=payment:valuation_date" in refusal(NAME, listing, "running=none")
    assert "no figures at 2022-06-30" in refusal(NAME, listing, "valuation=2022-06-30")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "large.csv"])
def test_a_file_gives_the_same(suffix, tmp_path, monkeypatch):
    frame, options = with_balances(states(1))
    path = tmp_path / f"claims.{suffix}"
    if suffix == "xlsx":
        frame.to_excel(path, index=False, engine="xlsxwriter")
    elif suffix == "parquet":
        import duckdb

        duckdb.from_df(frame.astype({"segment": object, "event": object})).to_parquet(str(path))
    else:
        frame.to_csv(path, index=False, sep=";", decimal=",", date_format="%d/%m/%Y")
    if suffix == "large.csv":
        CACHE.clear()
        monkeypatch.setattr(listing_module, "HELD_LISTING_BYTES", 0)
        monkeypatch.setattr(listing_module, "_SAMPLE", 1)
    found = extract(str(path), f"{options}; valuation=2023; large=1500")
    assert_same(found, expected(states(1), END, 1500))


def assert_is_triangle(found, triangle, start_of):
    """The cells of LISTING_TRIANGLE, whose ages are months from each origin's start."""
    totals = found.groupby(["origin", "valuation"]).sum()
    (_, *ages), *rows = triangle
    for origin, *cells in rows:
        for age, cell in zip(ages, cells, strict=True):
            end = start_of(origin) + pd.offsets.MonthEnd(age)
            if cell != "":
                assert totals[origin, f"{end:%Y-%m-%d}"] == approx(cell)


@pytest.mark.parametrize(
    ("form", "grain", "valuation", "start_of"),
    [
        (with_types, "grain=year", "2023-09-30", lambda year: pd.Timestamp(year, 1, 1)),
        (
            with_running_totals,
            "grain=quarter",
            "2022-12-31",
            lambda label: pd.Period(label).start_time,
        ),
        (
            with_snapshots,
            "year_end=6",
            "2023-06-30",
            lambda label: pd.Timestamp(int(label[:4]), 7, 1),
        ),
    ],
)
def test_it_agrees_with_the_triangles(form, grain, valuation, start_of):
    frame, options = form(states(7))
    listing, reading = grid(frame), options if "running" in options else ""
    found = extract(listing, f"{options}; {grain}; valuation={valuation}; large=1500")
    if form is with_snapshots:
        reading = "columns=payment:valuation_date|close:; running=paid|fees|recoveries_received"
    amounts = value("LISTING_TRIANGLE", listing, valuation, None, f"{grain}; {reading}")
    assert_is_triangle(found["paid"] + found["expenses"], amounts, start_of)
    counting = f"{grain}; {reading}; value=count; by=report; per=claim"
    counts = value("LISTING_TRIANGLE", listing, valuation, None, counting)
    assert_is_triangle(found["reported_count"], counts, start_of)


def test_a_listing_of_claims_only_gives_todays_amounts():
    found = extract(examples.CLAIMS, "valuation=2024")
    today = found.xs("2024-12-31", level="valuation")
    regulatory = value("REG_LISTING", examples.CLAIMS, 2024)[1:]
    assert today[["case", "paid", "reported_count"]].to_numpy().tolist() == [
        row[1:] for row in regulatory
    ]
    past = found.drop("2024-12-31", level="valuation")
    assert past[["paid", "case"]].isna().all(axis=None)
    assert past.loc["all", "", 2022, "2023-03-31"][COUNTS].tolist() == [4, 1]
    assert "cannot say what was paid" in refusal(NAME, examples.CLAIMS, "valuation=2023")

    earlier = extract(examples.CLAIMS, "valuation=2023; by=close; large=2000")
    assert earlier["case"].isna().all()
    # Claim 4 reaches 2,200 only with today's amounts.
    assert earlier.loc["all", "large", 2022, "2023-12-31"][["paid", *COUNTS]].tolist() == [
        2400,
        1,
        1,
    ]
    now = extract(examples.CLAIMS, "valuation=2024; large=2000")
    assert now.loc["all", "large", 2022, "2024-12-31"][["paid", "case"]].tolist() == [3700, 900]
    closed = value("LISTING_TRIANGLE", examples.CLAIMS, 2023, None, "by=close")
    assert_is_triangle(earlier["paid"], closed, lambda year: pd.Timestamp(year, 1, 1))


SMALL = lines("""
    Claim;Line;Loss date;Paid date;Paid;Reserve;Status;Currency;Underwriting year
    1;Motor;2022-03-01;2022-04-10;10;70;open;EUR;2021
    1;Motor;2022-03-01;2023-02-10;20;70;open;EUR;2021
    2;Motor;2023-01-05;2023-06-30;5;0;closed;EUR;2022
    3;Home;2022-07-01;2022-08-01;8;0;closed;EUR;2022
""")


def test_a_reserve_that_is_repeated_on_each_payment_is_todays():
    found = extract(SMALL, "spacing=year").loc["Motor", ""]
    assert list(found.index) == [(2022, "2022-12-31"), (2022, "2023-06-30"), (2023, "2023-06-30")]
    assert found["paid"].tolist() == [10, 30, 5]
    np.testing.assert_equal(found["case"].tolist(), [np.nan, 70, 0])
    np.testing.assert_equal(found["closed_count"].tolist(), [np.nan, 0, 1])
    assert extract(SMALL, "valuation=2022")[["case", "closed_count"]].isna().all(axis=None)


def test_a_reserve_that_reads_two_ways_is_refused():
    listing = grid(with_balances(states(1))[0])
    assert "case=balance" in refusal(NAME, listing)
    assert extract(listing, "case=none")["case"].isna().all()
    assert "claims_closed_with_case" in codes(listing, "case=movement")


def test_two_balances_on_a_day_follow_the_rows_if_those_are_in_order():
    header, *rows = lines("""
        Claim;Loss date;Transaction date;Paid;Reserve
        1;2022-03-01;2022-04-10;0;70
        1;2022-03-01;2022-06-30;50;70
        1;2022-03-01;2022-06-30;0;20
    """)
    found = extract([header, *rows], "case=balance; large=100")
    assert found.loc["all", "", 2022, "2022-06-30"]["case"] == 20
    assert "two balances on 2022-06-30" in refusal(NAME, [header, *rows[::-1]], "case=balance")


def test_a_listing_that_says_when_it_was_drawn():
    header, *rows = examples.CLAIMS
    listing = [[*header, "Date d'inventaire"], *([*row, "2025-03-31"] for row in rows)]
    assert extract(listing).loc["all", "", 2022, "2025-03-31"]["case"] == 900
    assert "runs to 2025-03-31" in refusal(NAME, listing, "valuation=2024")


def test_a_row_that_is_no_payment_still_moves_the_incurred():
    listing = lines("""
        Claim;Loss date;Transaction date;Transaction type;Amount;Incurred change
        1;2022-03-01;2022-03-10;Reserve;70;70
        1;2022-03-01;2022-04-10;Payment;50;0
        1;2022-03-01;2022-09-30;Review;-15;-15
    """)
    found = extract(listing, "payments=Payment")
    assert found[["paid", "case"]].to_numpy().tolist() == [[0, 70], [50, 20], [50, 5]]


def test_underwriting_origins():
    found = extract(SMALL, "origins=underwriting").xs("2023-06-30", level="valuation")
    assert found.loc["Motor", ""]["paid"].to_dict() == {2021: 30, 2022: 5, 2023: 0}
    assert found["reported_count"].isna().all()
    assert "cut through" in refusal(NAME, SMALL, "origins=underwriting; grain=quarter")
    assert "columns=underwriting:" in refusal(NAME, examples.PAYMENTS, "origins=underwriting")


@pytest.mark.parametrize(
    ("last", "valuation", "is_doubted"),
    [("2023-09-29", "2023-09-30", False), ("2023-09-28", "2023-08-31", True)],
)
def test_the_default_valuation_is_the_last_whole_month(last, valuation, is_doubted):
    listing = [*SMALL, ["4", "Home", "2023-01-01", last, "1", "0", "open", "EUR", "2022"]]
    assert extract(listing).index.get_level_values("valuation").max() == valuation
    assert ("last_month_left_out" in codes(listing)) == is_doubted
    assert "such as 2023-09-30" in refusal(NAME, listing, f"valuation={last}")


def test_dates_given_as_years_give_year_ends():
    listing = lines("Accident year;Payment year;Paid\n2021;2021;5\n2021;2022;3\n2022;2022;4")
    assert extract(listing).loc["all", ""]["paid"].to_dict() == {
        (2021, "2021-12-31"): 5,
        (2021, "2022-12-31"): 8,
        (2022, "2022-12-31"): 4,
    }
    assert "needs a claim's number" in refusal(NAME, listing, "large=5")


def test_currencies_are_judged_on_the_rows_in_use():
    listing = [*SMALL, ["4", "Home", "2023-01-01", "2023-05-02", "1", "0", "open", "CHF", "2022"]]
    assert "several currencies: CHF, EUR" in refusal(NAME, listing)
    for options in ("segment=motor", "valuation=2022"):
        assert "several_currencies" not in codes(listing, options)
    assert "several currencies" in refusal(NAME, [*SMALL[:-1], listing[-1]], "segment=Home|Motor")


def test_events_have_one_spelling_and_take_their_whole_claim():
    listing = lines("""
        Sinistre;Date de survenance;Date de règlement;Montant;Événement
        1;2022-03-01;2022-04-10;1;
        1;2022-03-01;2022-05-10;2;Grêle
        2;2022-03-01;2022-06-30;400;grele
        3;2022-03-01;2022-06-30;8;Aucun
    """)
    found = extract(listing, "large=100").xs("2022-06-30", level="valuation")["paid"]
    assert found.to_dict() == {("all", "", 2022): 8, ("all", "Grêle", 2022): 403}
    assert extract(listing, "columns=event:")["paid"].tolist() == [0, 411]


PREMIUM = lines("""
    Segment;Origin;Earned premium
    motor;2021;90
    motor;2022;100
    motor;2023;55
    Marine;2023;7
""")


def test_premiums_stay_on_the_ordinary_rows_and_bring_loss_free_origins():
    found = extract(SMALL, "large=50", PREMIUM)
    motor = found.loc["Motor", ""]["premium"]
    np.testing.assert_equal(motor[2022].tolist(), [np.nan] * 3 + [100] * 3)
    np.testing.assert_equal(motor[2023].tolist(), [np.nan, 55])
    assert found.loc["Motor", "", 2021]["paid"].eq(0).all()
    assert found.loc["Motor", "large"]["premium"].isna().all()
    assert found.loc["Marine", "", 2023, "2023-06-30"][["paid", "premium"]].tolist() == [0, 7]
    assert codes(SMALL, None, PREMIUM) == {"premium_without_claims"}
    gathered = extract(SMALL, "first=2023", PREMIUM)["premium"].to_dict()
    assert gathered["Motor", "", "prior", "2023-03-31"] == 190
    assert "repeats an origin" in refusal(NAME, SMALL, None, [*PREMIUM, PREMIUM[1]])
    assert "this grain" in refusal(NAME, SMALL, "grain=quarter", PREMIUM)


@pytest.mark.parametrize(
    ("options", "premium", "year_end", "first_month"),
    [
        ("large=50; first=2022", PREMIUM, None, "2022-01"),
        ("grain=quarter; large=50", None, None, "2022-01"),
        ("grain=month; case=none", None, None, "2022-03"),
        ("year_end=6; spacing=year", None, 6, "2021-07"),
    ],
)
def test_the_closing_reads_it_unchanged(options, premium, year_end, first_month):
    cells = to_grid(value(NAME, SMALL, options, premium))
    segments = read_extract(cells, "triangles", year_end=year_end).segments
    assert f"{last_day(segments['Motor'].starts[0] + 1):%Y-%m}" == first_month
    found = extract(SMALL, options, premium)
    for (segment, event, origin, day), row in found.iterrows():
        read = segments[part_name(segment, event) if event else segment]
        date = [last_day(own).isoformat() for own in read.dates].index(day)
        for measure, amount in row.items():
            if measure not in read.amounts:
                assert np.isnan(amount)
            elif origin == "prior":
                np.testing.assert_equal(read.prior.amounts[measure][date], amount)
            else:
                place = read.origins.index(origin)
                np.testing.assert_equal(read.amounts[measure][place, date], amount)
    assert "no calendar quarters" in refusal(NAME, SMALL, "grain=quarter; year_end=2")


def test_no_later_premium_leaks_in():
    assert (
        extract(SMALL, "valuation=2022-09-30", PREMIUM)
        .loc["Motor", "", 2022]["premium"]
        .isna()
        .all()
    )
    assert "premium_of_whole_origin" in codes(SMALL, "valuation=2022-09-30", PREMIUM)
    dated = lines("""
        Origin;Valuation;Premium
        2022;2022-06-30;48
        2022;2022-12-31;100
        2022;2023-12-31;104
    """)
    found = extract(SMALL, "segment=Motor", dated).loc["Motor", "", 2022]["premium"]
    np.testing.assert_equal(found.tolist(), [np.nan, 48, np.nan, 100, 100, 100])


@needs_public
def test_each_cell_of_prism():
    path = PUBLIC / "prism_claims.csv"
    data = pd.read_csv(path, parse_dates=["accident_date", "report_date", "close_date"])
    data = data.assign(segment=data["line"], event=None, case=0, recoveries=0, expenses=0)
    reported = data.assign(day=data["report_date"], paid=0, closed=False)
    frame = pd.concat(
        [reported, data.assign(day=data["close_date"], closed=True)], ignore_index=True
    )
    assert_same(extract(str(path)), expected(frame, "2017-12-31"), ["paid", *COUNTS])
    found = extract(str(path), "valuation=2015-05-31; large=100000; first=2010; spacing=year")
    assert_same(found, expected(frame, "2015-05-31", 1e5, 2010, [12]), ["paid", *COUNTS])


@needs_public
def test_each_cell_of_splice():
    path = PUBLIC / "splice_transactions.csv"
    data = pd.read_csv(path)

    def quarter_end(times):
        return pd.date_range("2009-12-31", periods=400, freq="QE")[np.ceil(times).astype(int)]

    frame = data.assign(
        accident_date=quarter_end(data["accident_time"]),
        day=quarter_end(data["time"]),
        case=data["incurred"] - data["paid"],
    ).assign(segment="all", event=None, closed=False, recoveries=0, expenses=0)
    options = "time_zero=2010-01-01; time_unit=quarter; running=paid; valuation=2019; large=1000000"
    found = extract(str(path), options)
    assert_same(found, expected(frame, "2019-12-31", 1e6), ["paid", "case", "reported_count"])
    assert not codes(str(path), options)
    assert "time_zero=" in refusal(NAME, str(path))


def test_a_whole_number_of_units_ends_a_period():
    listing = lines("claim;accident_time;time;paid\n1;0;1;5\n1;0;1,001;2\n2;4;4;1\n3;4,01;5;9")
    found = extract(listing, "time_zero=2010; time_unit=quarter").loc["all", ""]["paid"]
    assert found[2010].tolist() == [5, 7, 7, 8, 8]
    assert found[2011].tolist() == [9]
