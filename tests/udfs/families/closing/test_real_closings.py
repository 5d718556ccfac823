"""Closings of public data, against figures that pandas and numpy give alone."""

import runpy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from support import PEER_DATA, PUBLIC, ROOT, needs_public, table


@pytest.fixture
def trial(monkeypatch):
    monkeypatch.setenv("TARDIF_PUBLIC_DATA", str(PUBLIC))
    return SimpleNamespace(**runpy.run_path(str(ROOT / "benchmarks" / "five_closings.py")))


def ladder_ultimates(square):
    """The volume-weighted chain ladder. Only the upper triangle is read."""
    last = len(square) - 1
    factors = [square[: last - j, j + 1].sum() / square[: last - j, j].sum() for j in range(last)]
    return np.fliplr(square).diagonal() * np.cumprod([1, *reversed(factors)])


@needs_public
@pytest.mark.parametrize(
    ("book", "choices", "outcome", "error"),
    [
        ("AUTO", {}, 24.3e6, -0.01),
        ("SPLICE", {"spacing": "year"}, 476.1e6, 0.32),
        ("SPLICE", {"basis": "incurred", "large": "case"}, 476.1e6, -0.02),
    ],
)
def test_five_closings_in_a_row(trial, book, choices, outcome, error):
    book = getattr(trial, book)
    run = list(trial.closings(trial.Way(book, **choices), trial.five_dates(book)))
    gaps = trial.gaps(book, run)
    assert gaps.keys() == {"paid", "payments", "opening", "closing", "steps", "year to date"}
    assert max(gaps.values()) < 1e-5
    assert trial.paid_afterwards(book, run[-1].date) == approx(outcome, abs=0.05e6)
    assert trial.errors(book, run)[-1] == approx(error, abs=0.005)

    if "large" not in choices:
        rows = trial.payments(book)
        origin, year = rows["accident"].dt.year, rows["paid"].dt.year
        count = run[-1].date.year - origin.min() + 1
        increments = rows.pivot_table("amount", origin, year - origin, "sum", fill_value=0)
        square = increments.to_numpy()[:count, :count].cumsum(axis=1)
        reserve = ladder_ultimates(square).sum() - trial.paid_by(book, run[-1].date)
        assert run[-1].reserve == approx(reserve, rel=1e-10)


def test_every_real_book_below_its_case_reserves_is_warned_of():
    data = pd.read_csv(PEER_DATA / "clrd.csv").sort_values(["AccidentYear", "DevelopmentLag"])
    data["segment"] = data["LOB"] + " " + data["GRCODE"].astype(str)
    data["incurred"] = data["IncurLoss"] - data["BulkLoss"]
    data = data[data.groupby("segment")["CumPaidLoss"].transform("min") > 0]
    columns = ["segment", "AccidentYear", "DevelopmentYear", "CumPaidLoss", "incurred"]
    cells = [["segment", "origin", "valuation", "paid", "incurred"], *data[columns].values.tolist()]
    checks = pd.DataFrame(table("CLOSING_TABLE", cells, "checks"))
    warned = {code: set(names) for code, names in checks.groupby("code")["segment"]}

    short, with_case = set(), set()
    for name, rows in data.groupby("segment"):
        square = np.zeros((10, 10))
        square[rows["AccidentYear"] - 1988, rows["DevelopmentLag"] - 1] = rows["CumPaidLoss"]
        latest = rows[rows["DevelopmentYear"] == 1997]
        if ladder_ultimates(square).sum() < latest["incurred"].sum() - 1e-6:
            short.add(name)
        if (latest["incurred"] > latest["CumPaidLoss"]).any():
            with_case.add(name)
    assert (data["segment"].nunique(), len(short), len(short & with_case)) == (354, 75, 73)
    assert short & with_case <= warned["below_case"]
    assert short - with_case <= warned["reserve_below_zero"]
    assert len(warned["below_case"]) == 325
