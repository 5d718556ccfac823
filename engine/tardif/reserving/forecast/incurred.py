"""Whether the incurred amounts can be what they are said to be: payments plus case reserves."""

from collections.abc import Iterator, Sequence

import numpy as np

from tardif.errors import InputError, listed
from tardif.notes import Label, Note, warning
from tardif.numerics.arrays import Bools, Floats
from tardif.reserving.exposure import alongside, own_notes
from tardif.reserving.forecast.development import Links
from tardif.triangles import matching
from tardif.triangles.tables import is_frame, wide_cells
from tardif.triangles.triangle import Triangle, TriangleLike

#: Incurred amounts are doubted when over this share of them lie clearly under the payments.
_MOST_BELOW = 0.25
_CLEARLY = 0.95
#: A gap matters from this share of all the case reserves.
_MATERIAL = 0.05
#: The old origins' case reserves are large from this share of their payments, and absurd from this.
_LARGE, _ABSURD = 0.15, 4.0
#: Payments have stopped when a year's are under this share of the case reserves.
_STOPPED = 0.1
#: So many origins make a rule, where one may be chance.
_SEVERAL = 3


def incurred_links(paid: Links, given: TriangleLike | None, notes: list[Note]) -> Links | None:
    """None if there is nothing to learn from them."""
    if given is None:
        return None
    triangle = paid.triangle
    if isinstance(given, Triangle):
        refuse_other_ages(triangle.ages, given.ages)
    elif is_frame(given):
        refuse_other_ages(triangle.ages, wide_cells(given).ages)
    values = matching.by_cell(triangle, given, "incurred", [])
    if values.shape == triangle.shape and np.nan_to_num(values).any():
        refuse_under_paid(triangle, values)  # first, since case reserves look incremental too
    incurred = alongside(triangle, given, "incurred")
    notes += own_notes(incurred, triangle)
    links = Links(incurred, paid.years)
    if useless := _why_useless(paid, links):
        notes.append(useless)
        return None
    notes += [*_below(triangle, incurred), *_far_above(paid, incurred), *_stale(triangle, incurred)]
    return links


def under_paid(paid: Triangle, incurred: Floats) -> Bools:
    """The cells where incurred is clearly below paid. None if they are few, as with recoveries."""
    below = (incurred < _CLEARLY * paid.values) & (paid.values > 0)
    return np.asarray(below & (below.sum() > _MOST_BELOW * np.isfinite(incurred).sum()))


def refuse_under_paid(paid: Triangle, incurred: Floats) -> None:
    """Many cells are below the payments, and so is the latest diagonal as a whole."""
    below = under_paid(paid, incurred)
    latest = incurred[np.arange(len(incurred)), paid.latest_age]
    if below.any() and latest.sum() < paid.latest.sum():
        raise InputError(
            f"incurred: it is below paid in {below.sum()} cells. For case reserves alone, add "
            "incurred_data=case_reserves (in Python, give paid + case_reserves). For increments, "
            "add incurred_data=incremental (Triangle.from_incremental). Otherwise check the order "
            "of the two triangles, their units and their signs."
        )


def refuse_other_ages(paid: Sequence[Label], incurred: Sequence[Label]) -> None:
    """Ranks, such as 1, 2, 3, agree with any ages, and so do months that are counted from 0."""

    def in_months(ages: Sequence[Label]) -> list[float]:
        numbers = [float(age) for age in ages if not isinstance(age, str)]
        if len(numbers) < max(len(ages), 2) or (step := numbers[1] - numbers[0]) <= 1:
            return []
        return [age + step * (numbers[0] == 0) for age in numbers]

    if any(own != other for own, other in zip(in_months(paid), in_months(incurred), strict=False)):
        raise InputError(
            f"incurred: its ages are {listed(incurred, 3)}, but those of paid are "
            f"{listed(paid, 3)}. Bring both to the same closing, or correct the headings."
        )


def _why_useless(paid: Links, incurred: Links) -> Note | None:
    both = paid.triangle.observed & incurred.triangle.observed
    amounts = incurred.triangle.values[both]
    if np.array_equal(amounts, paid.triangle.values[both]):
        message = "the incurred amounts equal the payments, so the forecast is on payments alone."
        return warning("no_case_reserves", message)
    if not amounts.any():
        message = "incurred is zero throughout, so the forecast is on payments alone. Fill it in."
        return warning("incurred_not_used", message)
    if 2 * incurred.seen.sum() < paid.seen.sum() or 2 * incurred.freedom.sum() < paid.freedom.sum():
        message = (
            "incurred has too few link ratios to show its development, so the forecast is on "
            "payments alone. Give its whole triangle."
        )
        return warning("incurred_not_used", message)
    return None


def _below(paid: Triangle, incurred: Triangle) -> Iterator[Note]:
    case_reserves = incurred.latest - paid.latest
    matters = -case_reserves > _MATERIAL * np.maximum(case_reserves, 0.0).sum()
    origins = matters & (incurred.latest < _CLEARLY * paid.latest)
    on_diagonal = np.arange(len(paid.ages)) == paid.latest_age[:, None]
    below = under_paid(paid, incurred.values) | (on_diagonal & origins[:, None])
    if below.any():
        message = (
            f"incurred is below paid at {paid.places(below)}. It should hold the payments plus "
            "the case reserves. Correct it, unless recoveries are expected."
        )
        yield warning("incurred_under_paid", message, paid.where(below))


def _far_above(paid: Links, incurred: Triangle) -> Iterator[Note]:
    """Each of the oldest origins holds large case reserves, and is hardly paying them."""
    triangle = paid.triangle
    year = max(round(1 / paid.years), 1)
    oldest = np.flatnonzero((triangle.latest > 0) & (triangle.latest_age >= year))[:_SEVERAL]
    if len(oldest) < _SEVERAL:
        return
    to_date = triangle.latest[oldest]
    case_reserves = incurred.latest[oldest] - to_date
    last_year = np.abs(to_date - triangle.values[oldest, triangle.latest_age[oldest] - year]).sum()
    least = (case_reserves / to_date).min()
    if least < _LARGE or not last_year < _STOPPED * case_reserves.sum():
        return
    named = np.isin(np.arange(len(triangle.origins)), oldest)
    message = (
        f"origin {triangle.origins_where(named)} paid {last_year:.6g} in the last year, yet holds "
        f"{case_reserves.sum():.6g} of case reserves. Check that incurred and paid have one unit "
        "and one scope, and that incurred amounts were not given as case reserves."
    )
    if least > _ABSURD and last_year < _STOPPED**2 * case_reserves.sum():
        raise InputError(f"incurred: {message}")
    yield warning("incurred_far_above_paid", message, triangle.where(named))


def _stale(paid: Triangle, incurred: Triangle) -> Iterator[Note]:
    """The latest diagonal has lost its case reserves, or repeats the one before."""
    rows = np.flatnonzero(paid.latest_age > 0)
    before = rows, paid.latest_age[rows] - 1
    paid_then, incurred_then = paid.values[before], incurred.values[before]
    paid_now, incurred_now = paid.latest[rows], incurred.latest[rows]
    is_current = paid.calendar[before] + 1 == paid.valuation
    was_open = is_current & (incurred_then > paid_then)
    has_paid = is_current & (paid_now != paid_then) & np.isfinite(incurred_then + paid_then)
    for origins, is_same, said in (
        (was_open, incurred_now == paid_now, "equals paid, though claims were open before"),
        (has_paid, incurred_now == incurred_then, "repeats the one before, though payments moved"),
    ):
        if origins.sum() >= _SEVERAL and is_same[origins].all():
            message = f"the latest diagonal of incurred {said}. Bring its case reserves up to date."
            yield warning("incurred_not_updated", message)
