"""Finding the link ratios that end in a calendar period, or on a date."""

import re

import numpy as np

from tardif.errors import InputError
from tardif.notes import Label
from tardif.numerics.arrays import Bools, Floats
from tardif.text import fold
from tardif.triangles.dates import parse_date
from tardif.triangles.periods import Period, read_periods
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle

#: A financial year such as 2005/06, which may also be June 2005.
_YEAR_AND_NUMBER = re.compile(r"(\d{4}) ?[/-] ?(\d{2}|\d{4})")


def links_ending_in(triangle: Triangle, period: Label) -> Bools:
    """By origin and link: the observed links whose later amount is valued within `period`.

    A year covers every diagonal of that year, and a date stands for its month. Where the origins
    are not dated, a period takes the label of the origin that starts in it.
    """
    origins = read_periods(triangle.origins)
    if origins:
        wanted = _period(period, triangle, origins[0])
        valued = _valuation_months(triangle, origins[0])
        inside = (valued > wanted.start) & (valued <= wanted.end)
    else:
        is_named = [fold(str(origin)) == fold(str(period)) for origin in triangle.origins]
        inside = np.isin(triangle.calendar // triangle.step, triangle.positions[is_named])
    return np.asarray((inside & triangle.observed)[:, 1:] & triangle.observed[:, :-1])


def require_links_ending_in(triangle: Triangle, period: Label) -> Bools:
    """The same, for a period that must hold a link."""
    links = links_ending_in(triangle, period)
    if not links.any():
        raise InputError(
            f"exclude_diagonal: no link ratio ends in {period}. {_how_to_name(triangle)}"
        )
    return links


def _valuation_months(triangle: Triangle, first_origin: Period) -> Floats:
    """When each cell is valued, in months from January of year 0."""
    clock = timing(triangle)
    first_end = first_origin.start + clock.month_end(0)
    match triangle.ages[:2]:
        case (int(first), int(second)) if second - first == 1 and first > 1:  # years 2, 3, 4
            first_end += (first - 1) * clock.months
    return np.asarray(first_end + clock.months * triangle.calendar, dtype=np.float64)


def _period(label: Label, triangle: Triangle, first_origin: Period) -> Period:
    text = fold(str(label))
    two_parts = _YEAR_AND_NUMBER.fullmatch(text)
    year, number = map(int, two_parts.groups()) if two_parts else (0, 0)
    spans_two_years = bool(two_parts) and number % 100 == (year + 1) % 100
    names_no_month = _has_financial_labels(triangle, first_origin)
    if spans_two_years and (names_no_month or first_origin.start % first_origin.months):
        return Period(12 * year + first_origin.start % 12, 12)
    if names_no_month:
        raise InputError(
            f"exclude_diagonal: the origins do not say when their years end, so {label} is "
            f"ambiguous. {_how_to_name(triangle)}"
        )
    if two_parts and 1 <= number <= 12:
        return Period(12 * year + number - 1, 1)
    if date := parse_date(text) or parse_date(text, day_first=False):
        return Period(12 * date.year + date.month - 1, 1)
    if not spans_two_years and (named := read_periods([label])):
        return named[0]
    raise InputError(
        f"exclude_diagonal: {label} is neither a period nor a date. {_how_to_name(triangle)}"
    )


def _has_financial_labels(triangle: Triangle, first_origin: Period) -> bool:
    """Whether the origins are such as 2005/06."""
    found = _YEAR_AND_NUMBER.search(str(triangle.origins[0]))
    if not found or first_origin.months != 12 or first_origin.start % 12:
        return False
    return found.end() == len(found.string) and int(found[2]) % 100 == (int(found[1]) + 1) % 100


def _how_to_name(triangle: Triangle) -> str:
    origins = read_periods(triangle.origins)
    if not origins or _has_financial_labels(triangle, origins[0]):
        return f"Name a diagonal by the origin that starts in it, such as {triangle.origins[-1]}."
    latest = int(_valuation_months(triangle, origins[0])[triangle.observed].max())
    return (
        "Give a year, a quarter or the date of a diagonal. The latest stands at the end of "
        f"{Period(latest - 1, 1).label}."
    )
