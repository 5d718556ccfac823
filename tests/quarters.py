"""Long tables, tables of judgement and calls, for the tests of the quarterly closing."""

import numpy as np
import pandas as pd

from support import PEER_DATA, STUDIES, records
from tardif.closing.extract import last_day
from tardif.closing.quarterly.wording import COLUMNS
from tardif_udfs import CellError, call
from tardif_udfs.catalogue import FUNCTIONS, outcome
from tardif_udfs.core.dispatch import INTERNAL_FAULT

RANGES = [argument.name for argument in FUNCTIONS["CLOSING_RESERVE"].arguments[2:]]
STEPS = ["opening", "payments", "experience", "new_origins", "assumptions", "method", "manual"]
QUARTER_ENDS = ["2024-12-31", "2025-03-31", "2025-06-30", "2025-09-30", "2025-12-31"]


def as_rows(frame):
    plain = frame.astype(object).where(frame.notna(), None)
    return [list(frame.columns), *plain.to_numpy().tolist()]


def friedland(name, **columns):
    """A long table. By default its measures are paid, incurred and premium."""
    data = pd.read_csv(PEER_DATA / f"friedland_{name}.csv")
    usual = {"paid": "Paid Claims", "incurred": "Reported Claims", "premium": "Earned Premium"}
    named = {key: column for key, column in (usual | columns).items() if column in data}
    frame = pd.DataFrame({key: data[column].astype(float) for key, column in named.items()})
    frame.insert(0, "valuation", [f"{year}-12-31" for year in data["Calendar Year"]])
    frame.insert(0, "origin", data["Accident Year"])
    return frame


def row(item, value=None, **keys):
    return {"item": item, "value": value, "why": "A reason", **keys}


def judgement(*rows):
    return [list(COLUMNS), *([one.get(column) for column in COLUMNS] for one in rows)]


def _arguments(data, options, rows, ranges):
    data = as_rows(data) if isinstance(data, pd.DataFrame) else data
    ranges = {name: as_rows(r) if isinstance(r, pd.DataFrame) else r for name, r in ranges.items()}
    given = {"segments": judgement(*rows) if rows else None, **ranges}
    assert given.keys() <= set(RANGES)
    return data, options, *map(given.get, RANGES)


def attempt(show, data, options=None, rows=(), **ranges):
    """CLOSING_TABLE's result and its notes; or CLOSING_RESERVE's, with no `show`."""
    data, *rest = _arguments(data, options, rows, ranges)
    found = outcome("CLOSING_TABLE", [data, show, *rest]) if show else None
    found = found or outcome("CLOSING_RESERVE", [data, *rest])
    assert INTERNAL_FAULT not in getattr(found.result, "message", ""), found.result.message
    return found


def cells(show, data, options=None, rows=(), **ranges):
    result = attempt(show, data, options, rows, **ranges).result
    assert not isinstance(result, CellError), result.message
    return result


def reserve(data, options=None, rows=(), **ranges):
    return cells(None, data, options, rows, **ranges)


def shown(show, data, options=None, rows=(), **ranges):
    """A table as a DataFrame, with NaN for a blank. No segment may have failed."""
    header, *body = cells(show, data, options, rows, **ranges)
    frame = pd.DataFrame([[np.nan if x == "" else x for x in line] for line in body], None, header)
    if "status" in frame:
        assert not frame["status"].astype(str).str.startswith("failed").any(), frame["status"][0]
    return frame


def total(show, data, options=None, rows=(), **ranges):
    last = shown(show, data, options, rows, **ranges).iloc[-1]
    assert last["segment"] == "total"
    return last


def refused(data, options=None, rows=(), **ranges):
    result = attempt(None, data, options, rows, **ranges).result
    assert isinstance(result, CellError), result
    return result.message


def warned(data, options=None, rows=(), show=None, **ranges):
    """The warnings, by code."""
    found = attempt(show, data, options, rows, **ranges)
    assert not isinstance(found.result, CellError), found.result.message
    return {note.code: note for note in found.notes if note.is_warning}


def error(data, options=None, rows=(), **ranges):
    return call("CLOSING_SE", *_arguments(data, options, rows, ranges))


def assert_gives(key, *found, first=None):
    """That row of the reference figures, to its last digit; or some of it, from `first` on."""
    (line,) = (r for r in records(STUDIES / "closing" / "figures.csv") if r["id"] == key)
    wanted = line["recomputed"].split("|")
    wanted = wanted if first is None else wanted[first : first + len(found)]
    for figure, written in zip(found, wanted, strict=True):
        assert round(figure, len(written.partition(".")[2])) == float(written)


def book(seed=0, segments=("Motor", "Home"), first=2018, until="2025-12-31", year_ends=False):
    """Simulated claims, each quarter's accidents paid and reserved on their own random path.

    With `year_ends`, the quarters are only kept in the last year. The frame's attribute "ultimate"
    holds, by segment and date, the cost of the accidents up to then.
    """
    rng = np.random.default_rng(seed)
    end = 12 * int(until[:4]) + int(until[5:7])
    dates = np.arange(12 * first + 3, 12 * 2026 + 1, 3)
    lines, ultimates = [], {}
    for k, segment in enumerate(segments):
        cost = rng.gamma(200, 1.25 * (1 + k % 3), len(dates))
        lags = np.arange(len(dates)) - np.arange(len(dates))[:, None]
        steps = rng.gamma(30, 0.72 ** np.arange(len(dates)), (len(dates), len(dates)))
        steps[:, 20:] = 0
        shares = np.cumsum(steps, axis=1) / steps.sum(axis=1, keepdims=True)
        reached = np.where(lags >= 0, np.take_along_axis(shares, np.maximum(lags, 0), 1), 0)
        paid = cost[:, None] * reached
        case = (cost[:, None] - paid) * np.where(lags >= 0, 0.7 - 0.3 * 0.5 ** np.abs(lags), 0)
        for j, date in enumerate(dates[dates <= end].tolist()):
            day = last_day(date).isoformat()
            ultimates[segment, day] = cost[: j + 1].sum()
            if year_ends and date % 12 and date < 12 * 2025:
                continue
            for year in range(first, (date - 1) // 12 + 1):
                own = slice(4 * (year - first), min(4 * (year - first) + 4, j + 1))
                premium = 350.0 * (1 + k % 3) * (own.stop - own.start)
                lines.append([segment, year, day, paid[own, j].sum(), case[own, j].sum(), premium])
    frame = pd.DataFrame(
        lines, columns=["segment", "origin", "valuation", "paid", "case", "premium"]
    )
    frame.attrs["ultimate"] = ultimates
    return frame
