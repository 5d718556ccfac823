"""What the simulations share: their options, and the figures and tables of their draws."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from tardif.errors import InputError
from tardif.notes import Note, info
from tardif.numerics.arrays import Floats
from tardif.numerics.draws import MAX_SIMS, MIN_SIMS, SEED, SIMS
from tardif.numerics.sample import Sample
from tardif_udfs.common.tables import columns
from tardif_udfs.core.declare import Argument, Call, Rows, Table
from tardif_udfs.core.limits import MAX_RESULT_CELLS
from tardif_udfs.core.options import Option, Options
from tardif_udfs.reading.tables.series import read_number

R = TypeVar("R")

LEVEL_ARGUMENT = Argument("level", "number", "A probability, such as 99.5%.", view=True)


class DrawOptions(Options):
    sims = Option.integer("The number of draws.", default=SIMS, low=MIN_SIMS, high=MAX_SIMS)
    seed = Option.integer(
        "The same seed gives the same draws.", default=SEED, low=0, high=2**32 - 1
    )


class SampleOptions(Options):
    levels = Option.numbers("Those of the table of quantiles.", low=0, high=1, view=True)
    bins = Option.integer("The bars of the histogram.", default=30, low=1, high=1000, view=True)


USUAL_LEVELS = (0.005, 0.025, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995)


def level_of(call: Call) -> float:
    with call.reading("level") as grid:
        return read_number(grid, call.notes)


def stable(sample: Sample) -> Sample:
    sample.require_stable()
    return sample


def _noise_note(noise: float) -> Note:
    return info("simulation_error", f"Its simulation error is {noise:.3g}.")


def mean_of(sample: Sample, call: Call) -> float:
    call.notes.append(_noise_note(sample.mean_error))
    return sample.mean


def se_of(sample: Sample, call: Call) -> float:
    sample.require_stable()
    call.notes.append(_noise_note(sample.sd_error))
    return sample.sd


def quantile_of(sample: Sample, call: Call) -> float:
    level = level_of(call)
    quantile = sample.quantile(level)
    call.notes.append(_noise_note(sample.quantile_error(level)))
    return quantile


def tvar_of(sample: Sample, call: Call) -> float:
    sample.require_stable()
    level = level_of(call)
    tvar = sample.tvar(level)
    call.notes.append(_noise_note(sample.tvar_error(level)))
    return tvar


def draw_rows(names: Sequence[object], *draws: Floats) -> Rows:
    """The draws numbered from 1, with a column under each name."""
    if len(draws[0]) * (len(draws) + 1) > MAX_RESULT_CELLS:
        raise InputError(f"options: the draws fill over {MAX_RESULT_CELLS:,} cells. Lower sims.")
    by_draw = np.array(draws).T.tolist()
    return [["draw", *names], *([number, *row] for number, row in enumerate(by_draw, 1))]


def _quantile_row(sample: Sample, level: float) -> list[float | None]:
    """What rests on the mean is blank for an unstable sample."""
    row: list[float | None] = [level, sample.quantile(level), sample.quantile_error(level)]
    if not sample.is_stable:
        return [*row, None, None, None]
    return [*row, sample.tvar(level), sample.tvar_error(level), sample.loading(level)]


def sample_tables(found: Callable[[R, Call], Sample]) -> tuple[Table[R], ...]:
    """The tables summary, quantiles and histogram, of the sample that `found` picks."""

    def summary(result: R, call: Call) -> Rows:
        sample = stable(found(result, call))
        return [
            ["mean", sample.mean, sample.mean_error],
            ["se", sample.sd, sample.sd_error],
            ["cv", sample.cv, None],
            ["skewness", sample.skewness, None],
            ["min", sample.ordered[0], None],
            ["max", sample.ordered[-1], None],
            ["draws", len(sample.draws), None],
        ]

    def quantiles(result: R, call: Call) -> Rows:
        sample = found(result, call)
        levels = call.options(SampleOptions).levels or filter(sample.reaches, USUAL_LEVELS)
        return [_quantile_row(sample, level) for level in levels]

    def histogram(result: R, call: Call) -> Rows:
        edges, counts = found(result, call).histogram(call.options(SampleOptions).bins)
        return columns(edges[:-1], edges[1:], counts.tolist(), counts / counts.sum())

    return (
        Table(
            "summary",
            "The moments of the draws. A noise is the standard error that is due to simulating.",
            ("item", "value", "noise"),
            summary,
        ),
        Table(
            "quantiles",
            "At `levels`. The loading is what the quantile adds to the mean, as a share of it.",
            ("level", "quantile", "quantile_noise", "tvar", "tvar_noise", "loading"),
            quantiles,
        ),
        Table(
            "histogram",
            "The first and the last bar stretch to hold the extreme draws.",
            ("lower", "upper", "count", "share"),
            histogram,
        ),
    )
