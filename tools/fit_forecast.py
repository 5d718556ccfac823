"""Fit the forecast's constants, and rewrite engine/tardif/reserving/forecast/fitted.py.

TARDIF_PUBLIC_DATA=FOLDER python tools/fit_forecast.py

They maximise the likelihood of what was later paid, on the 10x10 books and on two 7x7 parts of
them, each seen with and without its incurred amounts and its premiums. The correlation between
lines is then measured on the 10x10 books, each forecast by constants that never saw its company.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from forecast_books import FOLDS, Square, Stack, folds_of, positive_books, read_squares, stacked
from forecast_groups import correlation_of, groups_of, laws_of, normal_scores, outcomes_of
from tardif.numerics.arrays import Floats
from tardif.reserving.forecast.blend import weights_of, width_of
from tardif.reserving.forecast.constants import Constants
from tardif.uncertainty.ranges.forecast_law import amounts_at, log_density

TARGET = Path(__file__).parents[1] / "engine/tardif/reserving/forecast/fitted.py"
#: The first origin and the number of ages of each part of a square.
CUTS = ((0, 10), (0, 7), (3, 7))
_START = Constants(-1.0, 0.0, 1.0, 1.0, 0.7, 0.6, 1.0, 0.1, 0.2, 1.0, 0.5)
_OF_THE_TOTAL = Constants._fields[:-2]
_SIGNED = Constants._fields[:4]

Loss = Callable[[Stack, Constants], Floats]


def stacks_of(squares: Sequence[Square]) -> list[Stack]:
    return [stacked(positive_books(squares, *cut)) for cut in CUTS]


def _centre_and_scale(stack: Stack, constants: Constants, left: bool) -> tuple[Floats, Floats]:
    evidence = stack.evidence
    weights = weights_of(evidence, constants)
    beyond = (weights * evidence.left).sum(axis=1) * left
    centre = (weights * evidence.payments).sum(axis=1) + beyond
    return centre, width_of(evidence, weights, beyond, constants).scale


def total_loss(stack: Stack, constants: Constants) -> Floats:
    """By book, minus the log likelihood of the total's logarithm."""
    centre, scale = _centre_and_scale(stack, constants, left=False)
    outcome = stack.outcomes.sum(axis=1)
    return np.asarray(-log_density(centre.sum(axis=1), scale[:, -1], outcome) - np.log(outcome))


def _own_for_coverage(stacks: Sequence[Stack], constants: Constants) -> Constants:
    """The least `own` with which the origins' 90% ranges hold 90% of their outcomes.

    A likelihood would not do, since many an old origin's outcome is exactly zero.
    """

    def holds(own: int) -> bool:
        inside = []
        for stack in stacks:
            centre, scale = _centre_and_scale(stack, constants._replace(own=own / 10), left=False)
            low, high = (amounts_at(centre, scale[:, :-1], level) for level in (0.05, 0.95))
            inside.append(((low <= stack.outcomes) & (stack.outcomes <= high))[:, 1:].ravel())
        return bool(np.concatenate(inside).mean() >= 0.9)

    return constants._replace(own=bisect_left(range(100), True, key=holds) / 10)


def _later_loss(stack: Stack, constants: Constants) -> Floats:
    """Of the 7x7 books that have incurred amounts, against their incurred at ten years."""
    is_short = stack.outcomes.shape[1] < 10
    stack = stack.where(stack.evidence.usable[:, 2:].any(axis=(1, 2)) & is_short)
    centre, scale = _centre_and_scale(stack, constants, left=True)
    return -log_density(centre.sum(axis=1), scale[:, -1], stack.later_outcomes.sum(axis=1))


def _best(stacks: Sequence[Stack], loss: Loss, start: Constants, names: Sequence[str]) -> Constants:
    def tried(values: Floats) -> Constants:
        return start._replace(**dict(zip(names, values.tolist(), strict=True)))

    def mean_loss(values: Floats) -> float:
        losses = np.concatenate([loss(stack, tried(values)) for stack in stacks])
        return float(losses.sum() / max(len(losses), 1))

    values = [getattr(start, name) for name in names]
    found = minimize(mean_loss, values, options={"gtol": 1e-4}).x
    return tried(np.where(np.isin(names, _SIGNED), found, np.abs(found)).round(2))


def fit_total(stacks: Sequence[Stack], start: Constants = _START, without: str = "") -> Constants:
    """The constants that bear on the total. The one named `without` is held at zero."""
    start = start._replace(**{without: 0.0}) if without else start
    return _best(stacks, total_loss, start, [name for name in _OF_THE_TOTAL if name != without])


def fit(stacks: Sequence[Stack]) -> Constants:
    """First what bears on the total, then `own`, then `beyond`."""
    constants = _own_for_coverage(stacks, fit_total(stacks))
    return _best(stacks, _later_loss, constants, ["beyond"])


def fit_between_lines(squares: Sequence[Square], stacks: Sequence[Stack]) -> float:
    """The correlation of the normal scores of one company's lines."""
    folds, groups, scores = folds_of(squares), groups_of(squares), []
    for fold in range(FOLDS):
        left_out = [company for company, own in folds.items() if own == fold]
        constants = fit([stack.where(~np.isin(stack.groups, left_out)) for stack in stacks])
        for group in (group for group in groups if group[0].square.group in left_out):
            scores.append(normal_scores(laws_of(group, constants), outcomes_of(group)))
    return round(correlation_of(scores), 2)


def source_of(constants: Constants, between_lines: float) -> str:
    lines = "".join(f"    {name}={value},\n" for name, value in constants._asdict().items())
    return (
        '"""Written by tools/fit_forecast.py, from the CAS loss reserve database, 1988-1997."""\n\n'
        "from tardif.reserving.forecast.constants import Constants\n\n"
        f"FITTED = Constants(\n{lines})\n"
        "#: The correlation of the Gaussian copula that joins the lines of one company.\n"
        f"BETWEEN_LINES = {between_lines}\n"
    )


if __name__ == "__main__":
    SQUARES = read_squares()
    STACKS = stacks_of(SQUARES)
    TARGET.write_text(source_of(fit(STACKS), fit_between_lines(SQUARES, STACKS)), encoding="utf-8")
    print(TARGET.read_text(encoding="utf-8"))
