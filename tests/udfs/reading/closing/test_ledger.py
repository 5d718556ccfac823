"""The ledger's totals, from cells and from a DataFrame."""

import pandas as pd
import pytest

from tardif.closing.extract_frame import ledger_from_frame
from tardif.errors import InputError
from tardif_udfs.core.cells import to_grid
from tardif_udfs.reading.closing.ledger import read_ledger


@pytest.fixture(params=["cells", "frame"])
def read(request):
    def totals(rows):
        if request.param == "cells":
            found = read_ledger(to_grid(rows))
        else:
            found = ledger_from_frame(pd.DataFrame(rows[1:], columns=rows[0]))
        return [(t.measure, t.amount, t.segment, t.origin, t.date) for t in found]

    return totals


def test_a_column_for_each_measure(read):
    rows = [
        ["Branche", "Survenance", "Arrêté", "Payé", "Recours"],
        ["Auto", 2023, "31/03/2024", 520, -8],
        ["Total", None, None, 1300, None],
    ]
    assert read(rows) == [
        ("paid", 520, "Auto", 2023, 12 * 2024 + 3),
        ("recoveries", 8, "Auto", 2023, 12 * 2024 + 3),
        ("paid", 1300, None, None, None),
    ]


def test_a_row_for_each_measure(read):
    rows = [["measure", "amount"], ["paid", 100], ["net paid", 70], ["case", 0]]
    assert [total[:2] for total in read(rows)] == [("paid", 100), ("ceded_paid", 30), ("case", 0)]


def test_titles_rows_and_empty_ranges():
    (total,) = read_ledger(to_grid([["Ledger"], [], ["paid"], ["1 300,5"]]))
    assert (total.amount, total.row) == (1300.5, 4)
    assert read_ledger(to_grid([["segment", "paid"]])) == read_ledger(to_grid(None)) == []


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["segment", "paid"], ["A", 1], ["a", 2]], "given twice"),
        ([["segment", "paid in quarter"], ["A", 1]], "is a movement"),
        ([["segment", "paid", "other"], ["A", 1, 2]], "'other' is not understood"),
        ([["measure", "amount"], ["reported", 1]], "amount or a number of claims"),
        ([["segment", "paid"], ["A", "tbc"]], "not a number"),
        ([["valuation", "paid"], ["2024-03-15", 1]], "not a month's end"),
        ([["segment", "net paid"], ["A", 1]], "no gross"),
        ([["segment", "paid", "ccy"], ["A", 1, "EUR"], ["B", 1, "USD"]], "one currency"),
    ],
)
def test_refusals(read, rows, said):
    with pytest.raises(InputError, match=said):
        read(rows)
