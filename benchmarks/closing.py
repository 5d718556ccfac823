"""The speed of a quarterly closing: beside chainladder-python, after one change, and at scale.

python benchmarks/closing.py

Each segment has 40 quarterly origins and 40 quarterly ages. Its ultimate blends the chain ladder
and Bornhuetter-Ferguson, on paid and on incurred. Times are the least CPU time of several runs, in
which the sides take turns.
"""

import gc
import itertools
import time
import tracemalloc
import warnings
from collections.abc import Callable, Sequence
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import tardif
from tardif.closing.quarterly.closed_segment import close_segment
from tardif_udfs import CellError, call
from tardif_udfs.common.closing import quarter_inputs
from tardif_udfs.core.cache import CACHE

Task = Callable[[], Any]
Cells = list[list[Any]]

SEGMENTS, QUARTERS, ROUNDS = 30, 40, 9
LOSS_RATIO = 0.7
#: By basis, those of the chain ladder and of Bornhuetter-Ferguson.
WEIGHTS = {"paid": (0.1, 0.2), "incurred": (0.3, 0.4)}


def long_table(segments: int) -> pd.DataFrame:
    """Random gamma increments. A claim is incurred well before it is paid."""
    rng = np.random.default_rng(0)
    quarters = pd.period_range("2016Q1", periods=QUARTERS, freq="Q")
    origin, valuation = np.triu_indices(QUARTERS)
    frames = []
    for number in range(segments):
        premium = rng.uniform(9e5, 11e5, QUARTERS).round(2)
        columns = {
            "segment": f"Line {number + 1:03}",
            "origin": quarters.start_time[origin],
            "valuation": quarters.end_time.normalize()[valuation],
        }
        ultimate = LOSS_RATIO * premium[:, None] * rng.gamma(100, 0.01, (QUARTERS, 1))
        for basis, decay in (("paid", 0.85), ("incurred", 0.6)):
            increments = rng.gamma(30, decay ** np.arange(QUARTERS), (QUARTERS, QUARTERS))
            shares = increments.cumsum(axis=1) / increments.sum(axis=1, keepdims=True)
            columns[basis] = (ultimate * shares)[origin, valuation - origin].round(2)
        frames.append(pd.DataFrame({**columns, "premium": premium[origin]}))
    return pd.concat(frames, ignore_index=True)


def judgement(frame: pd.DataFrame) -> Cells:
    """Three rows a segment. The last is a loss ratio."""
    rows: Cells = [["segment", "basis", "item", "value"]]
    for name in frame["segment"].unique():
        for basis, (ladder, bf) in WEIGHTS.items():
            rows.append([name, basis, "weight", f"chain_ladder={ladder}; bf={bf}"])
        rows.append([name, None, "loss_ratio", LOSS_RATIO])
    return rows


def cells(frame: pd.DataFrame) -> Cells:
    """As a host sends them, with dates as the sheet's numbers."""
    epoch = pd.Timestamp("1899-12-30")
    serials = {key: (frame[key] - epoch).dt.days.astype(float) for key in ("origin", "valuation")}
    return [list(frame.columns), *frame.assign(**serials).to_numpy().tolist()]


def formula(name: str, *arguments: object) -> Any:
    result = call(name, *arguments)
    if isinstance(result, CellError):
        raise RuntimeError(result.message)
    return result


def forget() -> None:
    CACHE.clear()
    quarter_inputs.SEGMENTS.clear()


def from_cells(frame: pd.DataFrame) -> Task:
    data, decisions = cells(frame), judgement(frame)
    return lambda: formula("CLOSING_RESERVE", data, None, decisions)


def movement(frame: pd.DataFrame) -> Task:
    data, decisions = cells(frame), judgement(frame)
    return lambda: formula("CLOSING_TABLE", data, "movement", None, decisions)


def from_frame(frame: pd.DataFrame) -> Task:
    headings, *rows = judgement(frame)
    decisions = pd.DataFrame(rows, columns=headings)
    return lambda: tardif.quarterly_closing(frame, decisions).reserve()


def peer_reserves(frame: pd.DataFrame) -> Any:
    """By segment and origin. One fit of each method covers all the segments and both bases."""
    import chainladder

    columns = [*WEIGHTS, "premium"]
    whole = chainladder.Triangle(
        frame, "origin", "valuation", columns=columns, index="segment", cumulative=True
    )
    latest = whole.latest_diagonal
    developed = chainladder.Development().fit_transform(whole[list(WEIGHTS)])
    ladder = chainladder.Chainladder().fit(developed)
    bf = chainladder.BornhuetterFerguson(LOSS_RATIO).fit(developed, sample_weight=latest["premium"])
    ultimates = np.concatenate([ladder.ultimate_.values, bf.ultimate_.values], axis=3)
    weights = np.array(list(WEIGHTS.values()))
    return np.einsum("sbom,bm->so", ultimates, weights) - latest.values[:, 0, :, 0]


def least_times(tasks: Sequence[Task], before: Task = forget, rounds: int = ROUNDS) -> list[float]:
    """In seconds. `before` is run ahead of each, off the clock."""
    least = [np.inf] * len(tasks)
    for _, (k, task) in itertools.product(range(rounds), enumerate(tasks)):
        before()
        gc.collect()
        start = time.process_time()
        task()
        least[k] = min(least[k], time.process_time() - start)
    return least


def peak_memory(task: Task) -> int:
    """The most bytes that it holds at once, beyond its inputs and the loaded libraries."""
    forget()
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def beside_the_peer(frame: pd.DataFrame) -> None:
    theirs = peer_reserves(frame)
    headings, *rows = formula("CLOSING_TABLE", cells(frame), "position", None, judgement(frame))
    position = pd.DataFrame(rows, columns=headings).query("origin != 'total' and origin != ''")
    np.testing.assert_allclose(position["reserve"].astype(float), theirs.ravel(), 1e-9, 1e-6)
    ours = {"quarterly_closing": from_frame(frame), "CLOSING_RESERVE": from_cells(frame)}
    for task in ours.values():
        np.testing.assert_allclose(task(), theirs.sum(), 1e-10)
    at_once, *own = least_times([lambda: peer_reserves(frame), *ours.values()])
    parts = [rows for _, rows in frame.groupby("segment")]
    (in_turn,) = least_times([lambda: [peer_reserves(part) for part in parts]], rounds=2)
    print(f"chainladder-python: {1000 * at_once:.0f} ms at once, {1000 * in_turn:.0f} ms in turn\n")
    print("| Task | Tardif | Ratio, all segments at once | Ratio, one at a time |")
    print("| --- | --- | --- | --- |")
    for name, seconds in zip(ours, own, strict=True):
        ratios = f"{at_once / seconds:.1f} | {in_turn / seconds:.0f}"
        print(f"| {name} | {1000 * seconds:.0f} ms | {ratios} |")


def segments_closed(first: Task, again: Task) -> tuple[int, int]:
    """How many times each task works a segment out."""
    forget()
    with mock.patch.object(quarter_inputs, "close_segment", wraps=close_segment) as counted:
        first()
        at_first = counted.call_count
        again()
    return at_first, counted.call_count - at_first


def after_one_change(frame: pd.DataFrame) -> None:
    data, decisions = cells(frame), judgement(frame)
    changed = [*decisions[:-1], [*decisions[-1][:-1], LOSS_RATIO + 0.05]]

    def row(title: str, name: str, *show: str) -> str:
        def first() -> None:
            formula(name, data, *show, None, decisions)

        def again() -> None:
            formula(name, data, *show, None, changed)

        def afresh() -> None:
            forget()
            first()

        (cold,), (warm,) = least_times([first]), least_times([again], afresh)
        counts = " | ".join(map(str, segments_closed(first, again)))
        return f"| {title} | {1000 * cold:.0f} ms | {1000 * warm:.0f} ms | {counts} |"

    print("| Task | Empty cache | One row changed | Segments closed at first | And then |")
    print("| --- | --- | --- | --- | --- |")
    print(row("CLOSING_RESERVE", "CLOSING_RESERVE"))
    for show in ("position", "movement"):
        print(row(f"show={show}", "CLOSING_TABLE", show))


def ten_times(frame: pd.DataFrame, larger: pd.DataFrame) -> None:
    print("| Ten times the segments | Time | Memory | Memory at the usual size |")
    print("| --- | --- | --- | --- |")
    ways = {
        "quarterly_closing": from_frame,
        "CLOSING_RESERVE": from_cells,
        "show=movement": movement,
    }
    for name, task_of in ways.items():
        tasks = task_of(frame), task_of(larger)
        usual, longer = least_times(tasks, rounds=5)
        held, more = map(peak_memory, tasks)
        print(f"| {name} | {longer / usual:.1f} | {more / held:.1f} | {held / 2**20:.0f} MB |")


def main() -> None:
    warnings.simplefilter("ignore")
    frame = long_table(SEGMENTS)
    beside_the_peer(frame)
    print()
    after_one_change(frame)
    print()
    ten_times(frame, long_table(10 * SEGMENTS))


if __name__ == "__main__":
    main()
