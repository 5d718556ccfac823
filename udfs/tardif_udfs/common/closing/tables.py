"""The rows of CLOSING_TABLE. Each starts with its segment, and most end with a status."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import tardif
from tardif.closing.change import Change, Restated
from tardif.closing.history import History
from tardif.closing.portfolio import all_sure, total_error
from tardif.closing.segment import Segment, standing
from tardif.errors import TardifError
from tardif.notes import Label, Note, warnings_among, within
from tardif.numerics.arrays import ratio
from tardif.numerics.sample import Sample
from tardif.reserving.mack import MackResult
from tardif.uncertainty.ranges.moments import Moments
from tardif.uncertainty.ranges.reserve_range import reserve_range
from tardif_udfs.common.closing.fingerprint import fingerprint
from tardif_udfs.common.closing.run import Run, ViewOptions
from tardif_udfs.common.samples import DrawOptions
from tardif_udfs.common.tables import (
    RESERVE_COLUMNS,
    SEE_THE_NOTES,
    TOTAL,
    columns,
    items,
    reserve_rows,
    status_of,
    with_total,
)
from tardif_udfs.common.uncertainty.ranges import LEVELS, ShockOption, quantiles
from tardif_udfs.core.cache import CACHE, content_of
from tardif_udfs.core.declare import Call, Rows
from tardif_udfs.core.options import Option, Options
from tardif_udfs.core.unused import UNUSED_OPTION

_STEPS = 7


class HoldoutOption(Options):
    holdout = Option.integer(
        "The diagonals that a back-test holds out.", default=2, low=1, high=120, view=True
    )


class Lines(NamedTuple):
    """One segment's rows, without its name and its status, and the warnings that they add."""

    rows: Rows
    warnings: Sequence[Note] = ()


def segments(run: Run, call: Call) -> Rows:
    closing, names = run.closing, run.names(call)
    amounts = [closing.amounts(name) for name in names]
    ladders = [closing.ladder_reserve(name) for name in names]
    rows = [
        [name, closing.method(name), *reserve_cells(*own, ladder), _segment_status(run, name)]
        for name, own, ladder in zip(names, amounts, ladders, strict=True)
    ]
    latest, reserves, errors = zip(*amounts, strict=True)
    se = total_error(errors, call.options(ViewOptions).correlation)
    failed = sum(map(math.isnan, reserves))
    total = reserve_cells(sum(latest), sum(reserves), se, sum(ladders))
    return [*rows, [TOTAL, None, *total, _total_status(failed)]]


def reserve_cells(latest: float, reserve: float, se: float, ladder: float) -> list[float]:
    """The error is that of the chain ladder's reserve, `ladder`, so the cv is a share of that."""
    cv = se / abs(ladder) if ladder else math.nan
    return [latest, latest + reserve, reserve, se, cv]


def _segment_status(run: Run, name: Label) -> str:
    figures = run.closing.figures[name]
    if isinstance(figures, TardifError):
        return f"failed: {figures}"
    if isinstance(figures.se, TardifError):
        return f"no error: {figures.se}"
    return status_of(run.closing.warnings.get(name, ()))


def _total_status(failed: int) -> str:
    return f"failed: {failed} of the segments, so there is no total" if failed else "ok"


def _stacked(run: Run, found: Mapping[Label, Lines | TardifError], width: int) -> Rows:
    """Each segment's rows of `width` cells. The status is blank where there is nothing to say."""
    rows: list[list[object]] = []
    for name, own in found.items():
        if isinstance(own, TardifError):
            rows.append([name, *[None] * width, f"failed: {own}"])
        else:
            has_warning = own.warnings or name in run.closing.warnings
            status = SEE_THE_NOTES if has_warning else None
            rows += [[name, *row, status] for row in own.rows]
    return rows


def _for_each(
    run: Run, call: Call, lines: Callable[[Segment], Lines], key: Hashable, width: int
) -> Rows:
    found = run.each(call, lambda name, segment: lines(segment), key)
    for name, own in found.items():
        if isinstance(own, Lines):
            run.pass_on(call, name, own.warnings)
    return _stacked(run, found, width)


def origins(run: Run, call: Call) -> Rows:
    def lines(segment: Segment) -> Lines:
        se = np.full(len(segment.triangle.origins) + 1, np.nan)
        if isinstance(segment.error, MackResult):
            se = np.append(segment.error.se, segment.error.total_se)
        return Lines(reserve_rows(segment.projection, se))

    return _for_each(run, call, lines, "origins", len(RESERVE_COLUMNS) + 1)


def backtests(run: Run, call: Call) -> Rows:
    # An option that no segment's own method takes may serve its rivals.
    call.notes[:] = [note for note in call.notes if note.code != UNUSED_OPTION or note.sources]
    key = "backtest", call.options(HoldoutOption).holdout
    return _for_each(run, call, lambda segment: backtest_lines(segment, call), key, width=6)


def backtest_lines(segment: Segment, call: Call) -> Lines:
    test = segment.backtest(call.options(HoldoutOption).holdout)
    place = standing(test, segment.assumptions.method)
    # A warning on a rival that does not win bears on no figure here.
    shown = ((), (place.method,), (place.winner,))
    notes = [note for note in warnings_among(test.notes) if note.sources[:1] in shown]
    return Lines([place], within("back-test", notes))


def ranges(run: Run, call: Call) -> Rows:
    shock, draws = call.options(ShockOption).shock, call.options(DrawOptions)

    def lines(segment: Segment) -> Lines:
        return range_lines(segment, call, segment.projection.total_reserve)

    return _for_each(run, call, lines, ("ranges", shock, draws.sims, draws.seed), 2 + len(LEVELS))


def range_lines(segment: Segment, call: Call, reserve: float, scale: float = 1.0) -> Lines:
    """The reserve, the level that it reaches, and the quantiles times `scale`."""
    shock, draws = call.options(ShockOption).shock, call.options(DrawOptions)
    settings, tail_se = segment.assumptions.settings, segment.assumptions.variance.tail_se

    def draw() -> tuple[Sample | Moments, list[Note]]:
        found = reserve_range(
            segment.triangle,
            selection=settings.selection,
            tail=settings.tail,
            tail_se=tail_se,
            shock=shock,
            sims=draws.sims,
            seed=draws.seed,
        )
        return found.total, warnings_among(found.notes)

    # Through the cache, so that a change to one segment does not draw the others again.
    key = content_of(segment.triangle, settings.selection, settings.tail, tail_se, shock, draws)
    law, warnings = CACHE.get(ranges, key, draw)
    levels = [None if quantile is None else scale * quantile for quantile in quantiles(law)]
    return Lines([[reserve, law.percentile(reserve / scale), *levels]], warnings)


def change(run: Run, call: Call) -> Rows:
    def amounts(history: History) -> list[float]:
        return [step.sum() for step in history.change.steps().values()]

    return _with_total(run, call, amounts, _STEPS)


def expected(run: Run, call: Call) -> Rows:
    def amounts(history: History) -> list[float]:
        change = history.change
        return [change.expected.sum(), change.paid[~change.is_new].sum()]

    return [
        [name, due, paid, paid - due, ratio(paid, due), status]
        for name, due, paid, status in _with_total(run, call, amounts, width=2)
    ]


def _with_total(
    run: Run, call: Call, amounts: Callable[[History], Sequence[float]], width: int
) -> list[list[Any]]:
    """One row of `width` amounts a segment, then their total."""
    rows: list[list[Any]] = []
    failed = 0
    for name, history in run.histories(call).items():
        if isinstance(history, History):
            status = status_of([*run.closing.warnings.get(name, ()), *history.notes])
            rows.append([name, *amounts(history), status])
        else:
            rows.append([name, *[math.nan] * width, f"failed: {history}"])
            failed += 1
    total = np.sum([row[1:-1] for row in rows], axis=0)
    return [*rows, [TOTAL, *total, _total_status(failed)]]


def boni(run: Run, call: Call) -> Rows:
    return _from_histories(run, call, lambda history: boni_rows(history.change), width=7)


def boni_rows(change: Change) -> Rows:
    old = np.flatnonzero(~change.is_new)
    opening, gain = with_total(change.opening[old]), with_total(change.boni[old])
    return columns(
        [*(change.origins[i] for i in old), TOTAL],
        opening,
        with_total(change.expected[old]),
        with_total(change.paid[old]),
        with_total(change.closing[old]),
        gain,
        ratio(gain, np.abs(opening)),
    )


def restated(run: Run, call: Call) -> Rows:
    return _from_histories(run, call, lambda history: restated_rows(history.restated), width=5)


def restated_rows(origins: Sequence[Restated]) -> Rows:
    return [
        [item.origin, len(item.ages), item.ages[0], item.then, item.now]
        if item.ages
        else [item.origin, None, "gone", item.then, item.now]
        for item in origins
    ]


def _from_histories(run: Run, call: Call, rows: Callable[[History], Rows], width: int) -> Rows:
    found: dict[Label, Lines | TardifError] = {}
    for name, history in run.histories(call).items():
        if isinstance(history, History):
            found[name] = Lines(rows(history), warnings_among(history.notes))
        else:
            found[name] = history
    return _stacked(run, found, width)


def record(run: Run, call: Call) -> Rows:
    closing, last = run.closing, run.inputs.last
    read = [
        segment.triangle for segment in closing.segments.values() if isinstance(segment, Segment)
    ]
    dates = dict.fromkeys(str(triangle.periods([triangle.valuation])[0]) for triangle in read)
    given = {"triangles": last.triangles, "methods": last.rows, "reserves": last.reserves}
    return items(
        {
            "version": tardif.__version__,
            "fingerprint": fingerprint(run.inputs),
            "valuation": ", ".join(dates),
            "segments": len(closing.segments),
            "failed": sum(isinstance(found, TardifError) for found in closing.figures.values()),
            "last closing": ", ".join(what for what in given if given[what]) or "rebuilt",
            **settings_of_record(call),
        }
    )


def settings_of_record(call: Call) -> dict[str, object]:
    return {
        "correlation": call.options(ViewOptions).correlation,
        "holdout": call.options(HoldoutOption).holdout,
        "shock": call.options(ShockOption).shock,
        "sims": call.options(DrawOptions).sims,
        "seed": call.options(DrawOptions).seed,
    }


def triangles(run: Run, call: Call) -> Rows:
    found = all_sure({name: run.closing.segments[name] for name in run.names(call)})
    most_ages = max((segment.triangle.ages for segment in found.values()), key=len)
    rows: list[list[object]] = [["segment", "origin", *most_ages]]
    for name, segment in found.items():
        lines = zip(segment.triangle.origins, segment.triangle.values.tolist(), strict=True)
        rows += [[name, origin, *amounts] for origin, amounts in lines]
    return rows
