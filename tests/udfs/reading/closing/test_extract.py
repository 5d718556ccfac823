"""A closing's data is read alike from cells and from a DataFrame, or is refused with its place."""

import datetime as dt
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tardif.closing.extract import SegmentAmounts, last_day
from tardif.closing.extract_frame import extract_from_frame
from tardif.closing.extracting.words import Kind, measure_of
from tardif.errors import InputError
from tardif_udfs.core.cells import to_grid
from tardif_udfs.reading.closing.extract import is_extract, is_long_table, read_extract
from tardif_udfs.reading.triangle.options import ReadingOptions

NAN = np.nan
HEAD = ["segment", "origin", "valuation", "paid", "case", "premium"]
MOTOR = [
    ["Motor", 2022, "2022-12-31", 400, 450, 1100],
    ["Motor", 2022, "2023-12-31", 700, 200, 1100],
    ["Motor", 2022, "2024-03-31", 750, 160, 1100],
    ["Motor", 2023, "2023-12-31", 420, 460, 1200],
    ["Motor", 2023, "2024-03-31", 520, 360, 1200],
    ["Motor", 2024, "2024-03-31", 30, 150, 310],
]
HOME = [["Home", *row[1:]] for row in MOTOR]
PAID = [[400, 700, 750], [NAN, 420, 520], [NAN, NAN, 30]]
CASE = [[450, 200, 160], [NAN, 460, 360], [NAN, NAN, 150]]
DAYS = ["2022-12-31", "2023-12-31", "2024-03-31"]
MOVEMENTS = [400, 300, 50, 420, 100, 30]


def from_cells(rows, **options):
    return read_extract(to_grid(rows), "triangles", **options)


def from_frame(rows, **options):
    return extract_from_frame(pd.DataFrame(rows[1:], columns=rows[0]), **options)


@pytest.fixture(params=[from_cells, from_frame])
def read(request):
    return request.param


def table(head=HEAD, rows=MOTOR, **columns):
    """The rows, with some columns replaced, added, or taken out by None."""
    found = dict(zip(head, zip(*rows, strict=True), strict=True))
    found.update(columns)
    found = {name: values for name, values in found.items() if values is not None}
    return [list(found), *map(list, zip(*found.values(), strict=True))]


def only(extract):
    (segment,) = extract.segments.values()
    assert isinstance(segment, SegmentAmounts), segment
    return segment


def days(segment):
    return [last_day(date).isoformat() for date in segment.dates]


def codes(holder, level=None):
    return [note.code for note in holder.notes if level in (None, note.level)]


def refusal(extract, name="Motor"):
    assert isinstance(extract.segments[name], InputError)
    return str(extract.segments[name])


def assert_motor(segment):
    assert segment.origins == (2022, 2023, 2024)
    assert days(segment) == DAYS
    assert_array_equal(segment.amounts["paid"], PAID)
    assert_array_equal(segment.amounts["case"], CASE)
    assert_array_equal(segment.amounts["incurred"], np.add(PAID, CASE))
    assert not codes(segment, "warning")


def test_long_table(read):
    extract = read(table())
    motor = only(extract)
    assert_motor(motor)
    assert (motor.span, motor.starts.tolist()) == (12, [12 * 2022, 12 * 2023, 12 * 2024])
    assert motor.amounts["premium"][:, -1].tolist() == [1100, 1200, 310]
    assert (extract.notes, motor.notes, extract.underwriting) == ((), (), False)


def test_french_export_with_title_totals_and_text():
    head = ["Branche", "Année de survenance", "Date d'arrêté", "Règlements cumulés (€)", "D/D"]
    rows = [
        [s, str(o), "/".join(v.split("-")[::-1]), f"{paid},00 €", f"{case},0", "vu"]
        for s, o, v, paid, case, _ in reversed(MOTOR)
    ]
    total = ["Total", None, None, "2 820,00", "1 780,00"]
    extract = from_cells([["Sinistres"], [], [*head, "Commentaire"], *rows, total, ["Source : X"]])
    assert_motor(only(extract))
    assert {"total_left_out", "row_left_out", "column_left_out"} <= set(codes(extract))


@pytest.mark.parametrize(
    ("heading", "name", "kind"),
    [
        ("Payé", "paid", Kind.UNSAID),
        ("CumPaidLoss", "paid", Kind.TO_DATE),
        ("paid to date", "paid", Kind.TO_DATE),
        ("Paid in quarter", "paid", Kind.MOVEMENT),
        ("Règlements non cumulés", "paid", Kind.MOVEMENT),
        ("Règlements de l'exercice", "paid", Kind.IN_YEAR),
        ("Paid YTD", "paid", Kind.IN_YEAR),
        ("Paid at year end", "paid", Kind.TO_DATE),
        ("Provision dossier", "case", Kind.UNSAID),
        ("Variation des provisions D/D", "case", Kind.MOVEMENT),
        ("O/S (k€)", "case", Kind.UNSAID),
        ("CHARGE", "incurred", Kind.UNSAID),
        ("Primes acquises", "premium", Kind.UNSAID),
        ("Recours encaissés", "recoveries", Kind.UNSAID),
        ("Salvage & subrogation", "recoveries", Kind.UNSAID),
        ("Frais", "expenses", Kind.UNSAID),
        ("Payé cédé", "ceded_paid", Kind.UNSAID),
        ("Charge nette de réassurance", "net_incurred", Kind.UNSAID),
        ("Nb de sinistres déclarés", "reported_count", Kind.UNSAID),
        ("closed_count", "closed_count", Kind.UNSAID),
        ("Nombre de sinistres clôturés", "closed_count", Kind.UNSAID),
    ],
)
def test_headings(heading, name, kind):
    assert measure_of(heading)[:2] == (name, kind)


@pytest.mark.parametrize(
    "heading",
    [
        "reported",
        "paid (excl. large)",
        "Paid loss & ALAE",
        "PSAP",
        "opening case",
        "Recours à encaisser",
        "reinsurance recoveries",
        "unearned premium",
        "Règlements nets de recours",
        "total reserve",
    ],
)
def test_a_doubtful_heading_is_refused(read, heading):
    with pytest.raises(InputError, match=r"not understood|an amount or a number of claims"):
        read(table(**{heading: [5] * 6}))


@pytest.mark.parametrize(
    "spelt",
    [
        [44926, 45291, 45382],
        [20221231, 20231231, 20240331],
        [202212, 202312, 202403],
        ["2022Q4", "T4 2023", "2024-03"],
        ["12/31/2022", "12/31/2023", "3/31/2024"],
        ["2022-12-01", "2023-12-01", "2024-03-01"],
        [2022, 2023, "mars 2024"],
        [dt.datetime(2022, 12, 31), dt.datetime(2023, 12, 31), dt.datetime(2024, 3, 31, 23, 59)],
    ],
)
def test_spellings_of_valuations(read, spelt):
    assert_motor(only(read(table(valuation=[spelt[DAYS.index(row[2])] for row in MOTOR]))))


def test_ages_in_months(read):
    assert_motor(only(read(table(valuation=None, age=[12, 24, 27, 12, 15, 3]))))


@pytest.mark.parametrize(("first", "months"), [(0, 12), (1, 12), (1, 3)])
def test_lags_take_the_unit_that_makes_a_diagonal(read, first, months):
    rows = [
        [year, first + lag, 100 + lag]
        for year in (2021, 2022, 2023)
        for lag in range((2024 - year) * 12 // months)
    ]
    segment = only(read([["origin", "dev", "paid"], *rows]))
    assert segment.dates.tolist() == list(range(12 * 2021 + months, 12 * 2024 + 1, months))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({2: "2023-12-15"}, "2023-12-15 is not a month's end"),
        ({2: "soon"}, "'soon' is not a date"),
        ({2: "2021-12-31"}, "values origin 2022 at 2021-12-31, before it began"),
        ({2: "2022-12-31"}, "origin 2022 at 2022-12-31 has its paid twice"),
        ({2: None}, "has no valuation"),
        ({1: None}, "has no origin"),
        ({1: "2022Q1"}, "not periods of one kind"),
        ({1: "old"}, "'old' is not a period"),
        ({3: "#REF!"}, "#REF!"),
        ({3: "tbc"}, "column 'paid' holds 'tbc'"),
        ({3: True}, "not a number"),
    ],
)
def test_a_fault_stops_only_its_segment(read, change, said):
    rows = [list(row) for row in MOTOR]
    for column, value in change.items():
        rows[1][column] = value
    extract = read([HEAD, *rows, *HOME])
    assert said in refusal(extract)
    assert_motor(extract.segments["Home"])


def test_the_first_of_january_is_refused(read):
    valuations = ["2023-01-01", "2024-01-01", "2024-04-01", "2024-01-01", *["2024-04-01"] * 2]
    assert "the day before" in refusal(read(table(valuation=valuations)))


def test_incurred_and_case(read):
    incurred = [row[3] + row[4] for row in MOTOR]
    assert_motor(only(read(table(case=None, incurred=incurred))))
    assert_motor(only(read(table(incurred=[incurred[0] + 1, *incurred[1:]]))))
    wrong = refusal(read(table(incurred=[*incurred[:5], 190])))
    assert "origin 2024 at 2024-03-31, incurred is 190 but paid plus case is 180" in wrong


def test_a_blank_case_reserve_is_not_zero(read):
    motor = only(read(table(case=[450, 200, None, 460, 360, 150])))
    assert np.isnan([motor.amounts["case"][0, -1], motor.amounts["incurred"][0, -1]]).all()
    assert codes(motor, "warning") == ["case_blank"]


def test_movements(read):
    assert_motor(only(read(table(paid=MOVEMENTS), data="incremental")))
    moved = {"paid in period": MOVEMENTS, "case movement": [450, -250, -40, 460, -100, 150]}
    assert_motor(only(read(table(paid=None, case=None, **moved))))
    assert "looks incremental" in refusal(read(table(paid=MOVEMENTS))).replace("look ", "looks ")


def test_a_missing_movement_is_zero_and_a_missing_total_is_unknown(read):
    rows = table(paid=MOVEMENTS)
    del rows[2]
    motor = only(read(rows, data="incremental"))
    assert motor.amounts["paid"][0].tolist() == [400, 400, 450]
    assert_array_equal(motor.amounts["case"][0], [450, NAN, 160])
    assert_array_equal(only(read([HEAD, *MOTOR[:3], *MOTOR[4:]])).amounts["paid"][1, :2], [NAN] * 2)


def test_incurred_beside_increments(read):
    totals, moved = [row[3] + row[4] for row in MOTOR], [850, 50, 10, 880, 0, 180]
    with pytest.raises(InputError, match="total to date or its movement"):
        read(table(paid=MOVEMENTS, case=None, incurred=moved), data="incremental")
    for columns in (
        {"case": None, "incurred movement": moved},
        {"case": None, "incurred to date": totals},
        {"incurred": moved},
        {"incurred": totals},
    ):
        assert_motor(only(read(table(paid=MOVEMENTS, **columns), data="incremental")))


def test_balances_that_look_like_movements_are_refused(read):
    case = table(paid=MOVEMENTS, case=[450, -250, -40, 460, -100, 150])
    assert "'case movement'" in refusal(read(case, data="incremental"))
    premium = table(paid=MOVEMENTS, premium=[1100, 10, 0, 1200, -5, 310])
    assert "'premium movement'" in refusal(read(premium, data="incremental"))


def test_a_quiet_quarter_takes_its_date_from_the_table_but_a_yearly_segment_does_not(read):
    rows = [["A", 2023, f"2023Q{q}", 10] for q in (1, 2, 3, 4)]
    rows += [["B", 2023, f"2023Q{q}", 10] for q in (1, 2, 4)] + [["C", 2023, "2023Q4", 10]]
    segments = read([HEAD[:4], *rows], data="incremental").segments
    assert segments["B"].amounts["paid"].tolist() == [[10, 20, 20, 30]]
    assert segments["C"].amounts["paid"].tolist() == [[10]]


def test_movements_that_start_late_are_doubted(read):
    rows = table(paid=MOVEMENTS, origin=[2015] * 3 + [2023, 2023, 2024])
    assert "movements_start_late" in codes(only(read(rows, data="incremental")), "warning")


def test_year_to_date_needs_one_valuation_a_year(read):
    assert_motor(only(read(table(paid=None, **{"paid ytd": MOVEMENTS}))))
    rows = [["Motor", 2023, f"2023Q{q}", 10 * q] for q in (1, 2, 3)]
    assert "starts again each year" in refusal(read([[*HEAD[:3], "paid ytd"], *rows]))


def test_premiums_on_some_rows(read):
    undated = [["Motor", 2023, None, None, None, 1200], ["Motor", 2024, None, None, None, 310]]
    motor = only(read(table(premium=[None] * 6) + undated))
    assert_array_equal(motor.amounts["premium"], [[NAN] * 3, [NAN, NAN, 1200], [NAN, NAN, 310]])
    once = only(read(table(premium=[1100, 0, 0, 1200, 0, 310])))
    assert_array_equal(once.amounts["premium"][0], [1100, NAN, NAN])
    assert "Keep one" in refusal(read([*table(), ["Motor", 2023, None, None, None, 999]]))


def test_written_premium_and_underwriting_years(read):
    rows = table(premium=None, **{"Primes émises": [9] * 6})
    assert codes(read(rows), "warning") == ["written_premium"]
    rows[0][1] = "Exercice de souscription"
    assert read(rows).underwriting
    assert not codes(read(rows), "warning")


def test_signs(read):
    motor = only(read(table(recours=[0, -5, -8, 0, -1, 0], ceded_paid=[-r[3] / 2 for r in MOTOR])))
    assert motor.amounts["recoveries"][0].tolist() == [0, 5, 8]
    assert_array_equal(motor.amounts["ceded_paid"], np.divide(PAID, 2))
    assert "negative" in refusal(read(table(paid=[-row[3] for row in MOTOR])))


def test_net_gives_ceded(read):
    net = {
        "net_paid": [0.75 * r[3] for r in MOTOR],
        "net_incurred": [0.75 * (r[3] + r[4]) for r in MOTOR],
    }
    motor = only(read(table(**net)))
    assert_allclose(motor.amounts["ceded_case"], np.multiply(CASE, 0.25))
    assert "gross less ceded" in refusal(read(table(**net, ceded_paid=[1] * 6)))
    of_recoveries = table(recoveries=[5] * 6, net_paid=[row[3] - 5 for row in MOTOR])
    assert "not net of reinsurance" in refusal(read(of_recoveries))


def test_several_keys(read):
    both = read(table(rows=MOTOR * 2, entity=["FR"] * 6 + ["BE"] * 6))
    assert list(both.segments) == ["Motor - FR", "Motor - BE"]
    assert list(read(table(entity=["FR"] * 6)).segments) == ["Motor"]
    assert list(read(table(segment=None)).segments) == [""]
    split = read(table(rows=MOTOR * 2, channel=["web"] * 6 + ["broker"] * 6))
    assert "They differ by the column 'channel'" in refusal(split)


def test_totals_are_not_segments(read):
    others = [[name, *row[1:]] for name in ("Total", "Perte totale", "Total auto") for row in MOTOR]
    extract = read([HEAD, *MOTOR, ["Motor", "Total", "2024-03-31", 1300, 670, 2610], *others])
    assert list(extract.segments) == ["Motor", "Perte totale", "Total auto"]
    assert_motor(extract.segments["Motor"])
    assert_motor(extract.segments["Perte totale"])
    assert "count twice" in refusal(extract, "Total auto")


@pytest.mark.parametrize(
    "columns",
    [
        {"devise": ["EUR"] * 5 + ["USD"]},
        {"unit": ["EUR"] * 5 + ["kEUR"]},
        {"recoveries (k€)": [1] * 6, "expenses (€)": [1] * 6},
        {"recoveries USD": [1] * 6, "expenses EUR": [1] * 6},
    ],
)
def test_mixed_money_is_refused(read, columns):
    with pytest.raises(InputError, match=r"one currency|one unit"):
        read(table(**columns))
    assert_motor(only(read(table(currency=["EUR", "eur", "€"] * 2))))


@pytest.mark.parametrize("label", ["Prior", "Antérieurs", "<2022", "2021 & prior", "2010-2021"])
def test_prior_row(read, label):
    prior = [["Motor", label, day, 9000 + k, 70 - k, None] for k, day in enumerate(DAYS)]
    motor = only(read([HEAD, *MOTOR, *prior]))
    assert_motor(motor)
    assert motor.prior.label == label
    assert motor.prior.amounts["case"].tolist() == [70, 69, 68]


def test_a_prior_row_cannot_overlap(read):
    assert "includes origin 2022" in refusal(read([*table(), ["Motor", "<2023", DAYS[2], 1, 1, 1]]))


def test_grains_differ_between_segments(read):
    rows = [["Q", f"T{q} 2023", "2023-12-31", q] for q in (1, 2, 3, 4)]
    rows += [["M", f"2023-{m}", "2023-12-31", m] for m in (10, 11, 12)]
    rows += [["Y", f"{year}-01-01", "2023-12-31", 1] for year in (2021, 2022, 2023)]
    rows += [["E", f"2023-{m:02d}", "2023-12-31", 1] for m in (6, 9, 12)]
    segments = read([HEAD[:4], *rows]).segments.values()
    newest = [(segment.span, segment.starts[-1] - 12 * 2023) for segment in segments]
    assert newest == [(3, 9), (1, 11), (12, 0), (3, 9)]


@pytest.mark.parametrize("step", [12, 3])
def test_financial_years(read, step):
    rows = [
        [f"{year}/{year - 1999}", last_day(date), date]
        for year in (2020, 2021, 2022)
        for date in range(12 * year + 6 + step, 12 * 2023 + 7, step)
    ]
    assert only(read([HEAD[1:4], *rows])).starts[0] == 12 * 2020 + 6
    by_age = [["origin", "age", "paid"], ["2020/21", 12, 1], ["2020/21", 24, 2], ["2021/22", 12, 1]]
    assert "Give year_end" in refusal(read(by_age), "")
    assert days(only(read(by_age, year_end=3))) == ["2021-03-31", "2022-03-31"]


def test_events(read):
    rows = [[*row, None] for row in MOTOR + HOME]
    rows += [["Motor", 2023, "2024-03-31", 80, 900, 1200, "Hail"]]
    segments = read([[*HEAD, "Événement"], *rows]).segments
    assert list(segments) == ["Motor", "Motor / Hail", "Home"]
    assert_motor(segments["Motor"])
    hail = segments["Motor / Hail"]
    assert (hail.part_of, days(hail), "premium" in hail.amounts) == ("Motor", DAYS, False)
    assert_array_equal(hail.amounts["incurred"], [[0, 0, 0], [NAN, 0, 980], [NAN, NAN, 0]])
    flags = table(rows=MOTOR * 2, large=["no"] * 6 + ["yes"] * 6)
    assert list(read(flags).segments) == ["Motor", "Motor / large"]


def stack(headings, blocks):
    rows = [
        ["Motor", measure, 2022 + i, *(None if x != x else x for x in row)]
        for measure, block in blocks.items()
        for i, row in enumerate(block)
    ]
    return [["segment", "measure", "origin", *headings], *rows]


def test_stack_by_date(read):
    premium = [[1100, NAN, NAN], [1200, NAN, NAN], [310, NAN, NAN]]
    motor = only(read(stack(DAYS, {"Payé": PAID, "D/D": CASE, "Primes": premium})))
    assert_motor(motor)
    assert motor.amounts["premium"][:, -1].tolist() == [1100, 1200, 310]


@pytest.mark.parametrize("future", [NAN, 0])
@pytest.mark.parametrize("data", [None, "incremental"])
def test_stack_by_age(read, future, data):
    paid = [[40, 30, 20], [42, 31, future], [45, future, future]]
    if data is None:
        paid = [[40, 70, 90], [42, 73, future], [45, future, future]]
    motor = only(read(stack([12, 24, 36], {"paid": paid}), data=data))
    assert days(motor) == ["2022-12-31", "2023-12-31", "2024-12-31"]
    assert_array_equal(motor.amounts["paid"], [[40, 70, 90], [NAN, 42, 73], [NAN, NAN, 45]])


def test_a_blank_origin_of_a_stack_stays_unknown(read):
    motor = only(read(stack(DAYS, {"paid": [*PAID[:2], [NAN] * 3]})))
    assert motor.origins == (2022, 2023, 2024)
    assert np.isnan(motor.amounts["paid"][2]).all()


def test_a_row_for_each_measure(read):
    rows = [[*row[:3], name, row[k]] for row in MOTOR for k, name in ((3, "paid"), (4, "case"))]
    assert_motor(only(read([[*HEAD[:3], "measure", "amount"], *rows])))


def test_which_tables_are_extracts():
    plain = [[None, None, 12, 24], ["Motor", 2022, 1, 2], ["Motor", 2023, 1, None]]
    numbered = [["segment", "origin", 12, 24], ["Motor", 1, 1, 2], ["Motor", 2, 1, None]]
    generic = table(paid=None, case=None, amount=[row[3] for row in MOTOR])
    for rows, is_one, is_long in [
        (table(), True, True),
        (stack(DAYS, {"paid": PAID}), True, False),
        (table(case=None, premium=None), False, True),
        (generic, False, True),
        (plain, False, False),
        (numbered, False, False),
        ([[100, 150], [110, None]], False, False),
        ([["missing.csv"]], False, False),
        ([["missing.parquet"]], True, False),
        ([[None]], False, False),
    ]:
        assert (is_extract(to_grid(rows)), is_long_table(to_grid(rows), ReadingOptions())) == (
            is_one,
            is_long,
        )
    assert not is_extract(to_grid(table()), amount="paid")
    assert_array_equal(only(from_cells(plain)).amounts["paid"], [[1, 2], [NAN, 1]])
    assert_array_equal(only(from_cells(generic)).amounts["paid"], PAID)


def test_the_types_of_pandas():
    frame = pd.DataFrame(MOTOR, columns=HEAD).astype(
        {"segment": "category", "paid": "Int64", "case": "Float64", "valuation": "datetime64[ns]"}
    )
    frame["origin"] = pd.PeriodIndex(frame["origin"].astype(str), freq="Y")
    assert_motor(only(extract_from_frame(frame)))
    frame["valuation"] = frame["valuation"].dt.to_period("Q")
    frame.loc[0, "premium"] = pd.NA
    assert_motor(only(extract_from_frame(frame.set_index(HEAD[:3]))))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_files_are_read_once(tmp_path, monkeypatch, suffix):
    import duckdb

    from tardif_udfs.reading.closing import cell_table

    frame = pd.DataFrame(MOTOR, columns=HEAD).astype({"valuation": "datetime64[ns]", "paid": float})
    path = tmp_path / f"data.{suffix}"
    if suffix == "csv":
        frame.to_csv(path, sep=";", decimal=",", index=False, date_format="%d/%m/%Y")
    elif suffix == "xlsx":
        frame.to_excel(path, index=False, engine="xlsxwriter")
    else:
        duckdb.from_df(frame).write_parquet(str(path))
    reads, real = [], cell_table._read
    monkeypatch.setattr(cell_table, "_read", lambda cells: reads.append(1) or real(cells))
    cells = to_grid(str(path))
    assert is_extract(cells)
    assert is_long_table(cells, ReadingOptions())
    assert_motor(only(read_extract(cells, "triangles")))
    assert len(reads) == 1


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_sparse_movements_add_up_as_pandas_adds_them(read, seed):
    draw = random.Random(seed)
    rows = [
        [name, f"{2020 + i // 4}Q{i % 4 + 1}", last_day(12 * 2020 + 3 * j + 3), draw.random()]
        for name in "ABC"
        for i in range(8)
        for j in range(i, 8)
        if j in (i, 7) or draw.random() < 0.7
    ]
    draw.shuffle(rows)
    segments = read([HEAD[:4], *rows], data="incremental").segments
    for name, own in pd.DataFrame(rows, columns=HEAD[:4]).groupby("segment"):
        totals = own.pivot_table("paid", "origin", "valuation").fillna(0).cumsum(axis=1)
        assert_allclose(np.nan_to_num(segments[name].amounts["paid"]), totals)


def test_what_a_plain_triangle_reads_stays_its_own():
    incurred = table(paid=None, case=None, incurred=[row[3] for row in MOTOR])
    numbered = table(case=None, valuation=None, origin=[1, 1, 1, 2, 2, 3], age=[1, 2, 3, 1, 2, 1])
    named = [["triangle", "origin", 12, 24], ["Paid", 2022, 1, 2], ["Paid", 2023, 1, None]]
    assert not any(is_extract(to_grid(rows)) for rows in (incurred, numbered, named))
    assert is_extract(to_grid(table(case=None)))


def test_a_row_named_all_is_a_total_only_beside_its_parts(read):
    rows = table(rows=MOTOR * 2 + HOME, product=["Car"] * 6 + ["All"] * 12)
    assert list(read(rows).segments) == ["Motor - Car", "Home - All"]
    lone_total = read([*table(), ["Home", "Total", DAYS[2], 1, 1, 1]])
    assert "'Total' is not a period" in refusal(lone_total, "Home")
    with pytest.raises(InputError, match="total of events"):
        read(table(rows=MOTOR * 2, event=["Total"] * 6 + ["Large"] * 6))
    subtotal = read([*table(), ["Motor", "Total prior years", DAYS[2], 1270, 520, None]])
    assert "can be a total of other rows" in refusal(subtotal)


def test_headings_may_come_again_if_they_are_the_same(read):
    assert_motor(read([HEAD, *MOTOR, HEAD, *HOME]).segments["Home"])
    with pytest.raises(InputError, match="headings again"):
        read([HEAD, *MOTOR, [*HEAD[:3], "case", "paid", "premium"], *HOME])


def test_several_columns_of_time(read):
    years = [int(row[2][:4]) for row in MOTOR]
    assert_motor(only(read(table(valuation=years, age=[12, 24, 27, 12, 15, 3]))))
    for columns in (
        {"valuation": years, "month": [12, 12, 3, 12, 3, 3]},
        {"date": [row[2].replace("12-31", "11-30") for row in MOTOR]},
    ):
        with pytest.raises(InputError, match="can each be the valuation"):
            read(table(**columns))
    lags = table(valuation=[DAYS[2]] * 6, lag=[1, 2, 3, 1, 2, 1])
    assert "dates the table 2024-03-31" in refusal(read(lags))


def test_a_title_can_contradict_the_table():
    lags = table(valuation=None, lag=[1, 2, 3, 1, 2, 1])
    assert codes(from_cells([["As at 31/03/2024"], *lags]), "warning") == ["title_date_differs"]
    with pytest.raises(InputError, match="triangles: its title speaks of increments"):
        from_cells([["Incremental amounts"], *table()])


def test_amounts_under_large_are_no_events(read):
    with pytest.raises(InputError, match="'large' holds numbers"):
        read(table(large=[0, 50, 60, 0, 0, 0]))


def test_numbers_that_can_be_read_two_ways():
    rows = table(
        paid=["1,400", "1,700", "1,750", "1,420", "1,520", "1,030"], case=None, premium=None
    )
    with pytest.raises(InputError, match=r"row 2, column 4 holds '1,400'.*decimal="):
        from_cells(rows)
    assert only(from_cells(rows, decimal="point")).amounts["paid"][0, 0] == 1400
    with pytest.raises(InputError, match="EUR, USD"):
        from_cells(table(paid=["$400", "700 €", 750, 420, 520, 30]))


def test_names_that_are_nearly_alike(read):
    assert_motor(only(read(table(segment=["Motor"] * 5 + ["MOTOR"]))))
    slip = read(table(segment=["Motor"] * 5 + ["Motor."]))
    assert codes(slip, "warning") == ["segments_nearly_alike"]


@pytest.mark.parametrize("name", ["quarterly", "usauto", "mcl"])
def test_the_samples_of_chainladder_are_read_as_it_reads_them(name):
    import chainladder

    path = Path(chainladder.__file__).parent / "utils" / "data" / f"{name}.csv"
    theirs = chainladder.load_sample(name).dev_to_val()
    for ours in (only(from_cells(str(path))), only(extract_from_frame(pd.read_csv(path)))):
        assert days(ours)[-1] == theirs.valuation_date.date().isoformat()
        for measure in ("paid", "incurred"):
            assert_array_equal(ours.amounts[measure], theirs[measure].values[0, 0])


@pytest.mark.parametrize(
    "ages",
    [
        [12, 24, 36],
        [0, 1, 2],
        ["N", "N+1", "N+2"],
        ["Dev 1", "Dev 2", "Dev 3"],
        ["12m", "24m", "36m"],
    ],
)
def test_a_plain_stack_holds_the_paid(ages):
    rows = [["Motor", 2021, 40, 70, 90, 90], [None, 2022, 42, 73, "-", 73], [None, 2023, 45]]
    stacked = [[None, "AY", *ages, "Latest"], *rows, [None, "Total", 127, 143, 90]]
    motor = only(from_cells(stacked))
    assert days(motor)[-1] == "2023-12-31"
    assert_array_equal(motor.amounts["paid"], [[40, 70, 90], [NAN, 42, 73], [NAN, NAN, 45]])
    assert codes(from_cells([["Incurred claims"], *stacked]), "warning") == ["taken_as_paid"]
