"""The companies that have several lines, and how the outcomes of their lines move together."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

import numpy as np
from scipy.special import ndtri

from forecast_books import GIVEN, Book, Square
from tardif.numerics.arrays import Floats
from tardif.reserving.forecast.centre import centre_of
from tardif.reserving.forecast.constants import Constants
from tardif.uncertainty.ranges.forecast import Forecast
from tardif.uncertainty.ranges.forecast_law import ForecastLaw

#: The lines of one company.
Group = list[Book]
#: No level counts as nearer to 0 or 1, so that no single book decides a correlation.
_RAREST = 0.001


def groups_of(squares: Sequence[Square], first: int = 0, ages: int = 10) -> list[Group]:
    """Those with two lines or more whose known payments are all positive. No outcome is read."""
    by_company = defaultdict(list)
    for book in (Book(square, first, ages) for square in squares):
        if np.nanmin(book.paid.values) > 0:
            by_company[book.square.group].append(book)
    return [books for books in by_company.values() if len(books) > 1]


def laws_of(
    group: Group, constants: Constants, given: str = "all three", horizon: str = "last_age"
) -> list[ForecastLaw]:
    has_incurred, has_premium = GIVEN[given]
    laws = []
    for book in group:
        incurred = book.incurred if has_incurred else None
        premium = np.maximum(book.premium, 0.0) if has_premium else None
        centre = centre_of(book.paid, incurred, premium, horizon=horizon, constants=constants)
        laws.append(Forecast(centre, ()).total)
    return laws


def outcomes_of(group: Group, horizon: str = "last_age") -> Floats:
    """By line."""
    by_origin = [book.outcome if horizon == "last_age" else book.later_outcome for book in group]
    return np.asarray(np.sum(by_origin, axis=1))


def normal_scores(laws: Sequence[ForecastLaw], outcomes: Floats) -> Floats:
    """By line, the normal quantile at the level that its outcome reached."""
    levels = [law.percentile(outcome) for law, outcome in zip(laws, outcomes, strict=True)]
    return np.asarray(ndtri(np.clip(levels, _RAREST, 1 - _RAREST)))


def correlation_of(scores: Sequence[Floats]) -> float:
    """sum(x y) / sum(x^2), over the ordered pairs of one company's lines.

    The scores are not centred, since an error that all the books share is in each total too.
    """
    first, second = np.array([pair for own in scores for pair in permutations(own, 2)]).T
    return float(first @ second / (first @ first))
