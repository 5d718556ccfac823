"""Development beyond the last age: a curve through the factors, carried further."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError, listed, require_choice
from tardif.frames import Columns, Result, items
from tardif.notes import Note, info, warning, warns
from tardif.numerics.arrays import Bools, Floats, frozen

#: f(t) - 1, for the link of rank t = 1, 2, ...
CURVES = {
    "exponential": "a exp(-b t)",
    "inverse_power": "a t^-b",
    "shifted_power": "a (c + t)^-b",
    "hoerl": "a (1 + t)^b exp(-c t)",
}
#: Bondy's tail is not fitted: it carries the last factor on.
BONDY = "bondy"
TAIL_CURVES = (*CURVES, BONDY)
MAX_PERIODS = 1_200
#: The log of a factor that is all but 1 would steer the whole fit.
_LEAST = 1.00001
#: A curve's tail gets a warning above the first of these factors, and is refused above the second.
_LARGE_TAIL = 2.0
_ABSURD_TAIL = 1e6
#: After two links that show no growth, a tail above this gets a warning.
_LARGE_AFTER_REST = 1.05
#: Its exponential is near the largest number that a float holds.
_LARGEST_LOG = 700.0


@dataclass(frozen=True)
class TailCurve:
    curve: str = "exponential"
    #: How many links it adds.
    periods: int = 100
    #: The ranks of the first and the last link that are fitted.
    first: int = 1
    last: int | None = None
    #: B, for the curve "bondy": each further link is the one before to the power B.
    bondy: float = 0.5

    def __post_init__(self) -> None:
        require_choice("curve", self.curve, TAIL_CURVES)
        if not 0 < self.bondy < 1:
            raise InputError(f"bondy lies strictly between 0 and 1, so is not {self.bondy:g}.")
        if not 1 <= self.periods <= MAX_PERIODS:
            raise InputError(f"A tail curve runs for 1 to {MAX_PERIODS} periods.")
        if not 1 <= self.first <= (self.first if self.last is None else self.last):
            raise InputError("The links of a tail curve count from 1, the first before the last.")


#: A factor from the last age to ultimate, or the curve that gives one.
Tail = float | TailCurve


@dataclass(frozen=True, eq=False, repr=False)
class TailFit(Result):
    curve: TailCurve
    #: As in `CURVES`; c is NaN where the curve has none. For Bondy's, the last factor and B.
    a: float
    b: float
    c: float
    r_squared: float
    #: By link of the triangle.
    used: Bools
    #: By link of the triangle, then for each further period.
    fitted: Floats
    notes: tuple[Note, ...]

    @property
    def further(self) -> Floats:
        return self.fitted[len(self.used) :]

    @property
    def factor(self) -> float:
        return float(self.further.prod())

    @property
    def shares(self) -> Floats:
        """Of the tail, by further period."""
        steps = np.cumprod(np.append(1.0, self.further[:-1])) * (self.further - 1)
        return np.asarray(steps / steps.sum() if steps.any() else np.eye(len(steps))[0])

    @property
    def figures(self) -> dict[str, object]:
        return {
            "curve": self.curve.curve,
            "tail": self.factor,
            "a": self.a,
            "b": self.b,
            "c": self.c,
            "r_squared": self.r_squared,
            "periods": self.curve.periods,
        }

    def _columns(self) -> Columns:
        return items(**self.figures)


@warns
def fit_tail(factors: ArrayLike, curve: TailCurve | None = None) -> TailFit:
    """Least squares on ln(f - 1). A factor of 1.00001 or less is left out, and keeps its rank.

    The tail is the product of the curve's factors after the last link. The inverse power curve
    is that of Sherman, "Extrapolating, smoothing, and interpolating development factors" (1984).

    Bondy's tail is f^(B / (1 - B)), with f the last factor. Its k-th link is f^(B^k), and the last
    of its `periods` takes all that is left, so they date the tail and do not change it.
    """
    given = np.asarray(factors, dtype=np.float64)
    curve = curve or TailCurve()
    if given.ndim != 1 or np.isinf(given).any():
        raise InputError("Give one factor for each link, in order.")
    if curve.curve == BONDY:
        return _bondy(given, curve)
    links = len(given)
    asked = _asked(curve, links)
    used = asked & (given > _LEAST)
    needed = 2 if curve.curve in ("exponential", "inverse_power") else 3
    if used.sum() < needed:
        raise NoSolutionError(
            f"The {curve.curve} curve needs {needed} factors above 1, and has {used.sum()}. Fit "
            "more links, or give a tail factor."
        )

    logs = np.log(given[used] - 1)
    shift = _best_shift(used, logs) if curve.curve == "shifted_power" else 0.0
    design = _terms(curve.curve, links + curve.periods, shift)
    coefficients = np.linalg.lstsq(design[:links][used], logs, rcond=None)[0]
    line = design @ coefficients
    if not _decays(line[links - 1 :]):
        raise NoSolutionError(
            f"The {curve.curve} curve does not fall towards 1 after the last link. Fit other "
            "links or another curve, or give a tail factor."
        )
    if _log_product(line[links:]) > math.log(_ABSURD_TAIL):
        raise NoSolutionError(
            f"The {curve.curve} curve falls so slowly that its tail multiplies the ultimate by "
            f"over {_ABSURD_TAIL:,.0f}. Fit other links or another curve, or give a tail factor."
        )
    fitted = 1 + np.exp(line)
    tail = float(fitted[links:].prod())
    a, b = float(np.exp(coefficients[0])), float(coefficients[1])
    c = float({"shifted_power": shift, "hoerl": coefficients[-1]}.get(curve.curve, np.nan))
    r_squared = float(1 - (logs - line[:links][used]).var() / logs.var())

    message = (
        f"The tail is {tail:.6g}: the curve 1 + {CURVES[curve.curve]}, fitted "
        f"on {used.sum()} links and carried {curve.periods} periods further."
    )
    if curve.periods < TailCurve.periods:
        longer = _terms(curve.curve, links + TailCurve.periods, shift)[links:] @ coefficients
        usual = math.exp(min(_log_product(longer), _LARGEST_LOG))
        message += f" Over {TailCurve.periods}, the functions' default, it would be {usual:.6g}."
    notes = [info("tail_curve", message), *_doubts(given, tail)]
    skipped = np.flatnonzero(asked & ~used)
    if skipped.size:
        message = f"The tail's fit leaves out link {listed(skipped + 1)}: it is not above 1."
        notes.append(info("tail_links_skipped", message))
    if curve.curve.endswith("power") and b <= 1:
        message = "b is 1 or less, so the tail has no limit as its periods grow."
        notes.append(warning("tail_diverges", message))
    return TailFit(curve, a, b, c, r_squared, used, frozen(fitted), tuple(notes))


def _bondy(factors: Floats, curve: TailCurve) -> TailFit:
    last = float(factors[-1]) if factors.size else math.nan
    if not last > 0:
        raise NoSolutionError(
            "Bondy's tail carries on the factor of the last link, and there is none above zero. "
            "Supply that factor, or give a tail factor."
        )
    whole_power = curve.bondy / (1 - curve.bondy)
    if abs(math.log(last)) * whole_power > math.log(_ABSURD_TAIL):
        raise NoSolutionError(
            f"Bondy's tail would be {last:.6g} to the power {whole_power:.6g}. Lower bondy, or "
            "give a tail factor."
        )
    powers = curve.bondy ** np.arange(1.0, curve.periods + 1)
    powers[-1] /= 1 - curve.bondy
    used = np.arange(len(factors)) == len(factors) - 1
    fitted = np.append(np.where(used, last, np.nan), last**powers)
    tail = last**whole_power
    message = (
        f"The tail is {tail:.6g}: Bondy's, the last factor {last:.6g} to the power B / (1 - B), "
        f"with B = {curve.bondy:g}."
    )
    notes = (info("tail_curve", message), *_doubts(factors, tail))
    return TailFit(curve, last, curve.bondy, math.nan, math.nan, used, frozen(fitted), notes)


def rest_of_tail(tail: float, periods: int, links_since: Floats) -> float:
    """What is left of a tail factor, once the triangle has grown by these links.

    A tail paid in equal parts over `periods` keeps the parts to come. With 0 it has no dates: it is
    divided by the links, and stops at 1.
    """
    if periods:
        return tail / (1 + (tail - 1) * min(len(links_since) / periods, 1))
    rest = tail
    for link in links_since.tolist():
        if rest != 1 and link > 0:
            rest = max(rest / link, 1.0) if tail > 1 else min(rest / link, 1.0)
    return rest


def refitted_tails(fit: TailFit, factors: Floats) -> Floats:
    """The tail of each column of `factors` (links by draws), or NaN. The shift stays as fitted."""
    if fit.curve.curve == BONDY:
        return np.asarray(np.where(factors[-1] > 0, factors[-1], np.nan) ** (fit.b / (1 - fit.b)))
    links = len(fit.used)
    terms = _terms(fit.curve.curve, len(fit.fitted), fit.c)
    used = fit.used[:, None] & (factors > _LEAST)
    y, x = np.log(np.where(used, factors - 1, 1.0)), terms[:links]
    enough = used.sum(axis=0) >= x.shape[1]
    normal = np.tensordot(used.T * 1.0, x[:, :, None] * x[:, None, :], 1)
    normal[~enough] = np.eye(x.shape[1])
    line = terms[links - 1 :] @ np.linalg.solve(normal, (y.T @ x)[:, :, None])[:, :, 0].T
    sound = enough & _decays(line)
    growth = np.log1p(np.exp(np.where(sound, line[1:], -np.inf))).sum(axis=0)
    return np.where(sound, np.exp(growth), np.nan)


def _log_product(line: Floats) -> float:
    """The log of the product of the factors whose ln(f - 1) are `line`. It cannot overflow."""
    return float(np.logaddexp(0.0, line).sum())


def _doubts(factors: Floats, tail: float) -> Iterator[Note]:
    """A warning where the curve's tail is out of keeping with the factors that were observed."""
    growth_seen = factors[factors > 1].prod()
    if tail > _LARGE_TAIL:
        reason = "puts most of the ultimate after the last age"
    elif tail > growth_seen:
        reason = f"exceeds the growth over all the links, {growth_seen:.6g}"
    elif tail > _LARGE_AFTER_REST and (factors[-2:] <= _LEAST).all():
        reason = "follows two links that show no growth"
    else:
        return
    message = f"the curve's tail of {tail:.6g} {reason}. Check the fit, or give a tail factor."
    yield warning("tail_implausible", message)


def _asked(curve: TailCurve, links: int) -> Bools:
    rank = np.arange(1, links + 1)
    return (rank >= curve.first) & (rank <= (curve.last or links))


def _decays(line: Floats) -> Bools:
    return np.asarray((np.diff(line, axis=0) < -1e-12).all(axis=0))


def _terms(curve: str, count: int, shift: float) -> Floats:
    t = np.arange(1.0, count + 1)
    if curve == "exponential":
        others = [-t]
    elif curve == "hoerl":
        others = [np.log1p(t), -t]
    else:
        others = [-np.log(t + (shift if curve == "shifted_power" else 0.0))]
    return np.column_stack([np.ones(count), *others])


def _best_shift(used: Bools, y: Floats) -> float:
    """c from -0.99 to 99, on a grid that closes in. At the far end the curve is exponential."""
    t, low, high = np.flatnonzero(used) + 1.0, np.log(0.01), np.log(100.0)
    for _ in range(8):
        grid = np.linspace(low, high, 41)
        x = np.log(t + np.expm1(grid)[:, None])
        x -= x.mean(axis=1, keepdims=True)
        best = int(np.argmax((x @ y) ** 2 / (x * x).sum(axis=1)))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 40)]
    return float(np.expm1(grid[best]))
