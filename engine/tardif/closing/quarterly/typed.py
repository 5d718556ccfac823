"""The factors and the shares that the user types, each at its age."""

import math
from collections.abc import Iterator

import numpy as np

from tardif.closing.quarterly.decision import Decision
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules, narrowest, rank
from tardif.errors import InputError, listed
from tardif.notes import Note, Place, info, warning
from tardif.numerics.arrays import Floats, Ints
from tardif.reserving.plausible import check_own_factors, require_factor

#: No claims are so slow that a factor to ultimate is larger.
_LARGEST_TO_ULTIMATE = 10_000


def typed_factors(
    position: Position, rules: Rules, basis: str, ages: Ints, estimated: Floats, notes: list[Note]
) -> tuple[Floats, Floats]:
    """The factors by link, and the factors to ultimate by age. NaN where none is typed."""
    links, to_ultimate = np.full(len(ages) - 1, np.nan), np.full(len(ages), np.nan)
    by_age = _winners(rules, basis, "factor", "to_ultimate", "share")
    if not by_age:
        return links, to_ultimate
    earned = earned_shares(position, rules, ages)
    for j, age in enumerate(ages.tolist()):
        if row := by_age.get(age):
            _check(row, position.diagonals.months, is_last=j == len(links))
            if row.item == "factor":
                links[j] = row.number
            else:
                to_ultimate[j] = 1 / (row.number * earned[j]) if row.item == "share" else row.number

    implied = np.where(np.isnan(links), to_ultimate[:-1] / to_ultimate[1:], np.nan)
    triangle = position.triangle(basis)
    if triangle is not None:
        seen = len(triangle.ages) - 1
        notes += check_own_factors(triangle, links[:seen], estimated[:seen])
        notes += check_own_factors(triangle, implied[:seen], estimated[:seen])
    notes += _yearly_factors(position, by_age, ages, links, estimated)
    for j in np.flatnonzero(np.isnan(estimated) & (links <= 0.5)).tolist():
        require_factor(str(by_age[int(ages[j])]), links[j])
    typed_ages = tuple(sorted(by_age))
    message = f"Your figure replaces the estimate at age {listed(typed_ages)}."
    notes.append(info("own_factor", message, Place(ages=typed_ages)))
    return links, to_ultimate


def _yearly_factors(
    position: Position, by_age: dict[int, Decision], ages: Ints, links: Floats, estimated: Floats
) -> Iterator[Note]:
    """A factor that is much nearer to a whole year's links than to its own, shorter one."""
    months = position.diagonals.months
    for j in np.flatnonzero((links > 0) & (estimated > 0)).tolist():
        row, year = by_age[int(ages[j])], np.nanprod(estimated[j : j + 12 // months])
        if row.to_age is not None or year <= 0:
            continue
        if 2 * abs(math.log(links[j] / year)) < abs(math.log(links[j] / estimated[j])):
            message = (
                f"{row.name} is for {months} months, but is nearer to a whole year's {year:.4g} "
                f"than to its link's {estimated[j]:.4g}. Give its to_age, or set diagonals to year."
            )
            yield warning("factor_looks_yearly", message, Place(ages=(int(ages[j]),)))


def shares_between(rules: Rules, basis: str, ages: Ints) -> dict[int, float]:
    """The shares typed at ages that are not the pattern's own."""
    rows = _winners(rules, basis, "share")
    return {age: row.number for age, row in rows.items() if age not in ages}


def earned_shares(position: Position, rules: Rules, ages: Ints) -> Floats:
    """At each age, how much of an origin is earned: in proportion to the months, or as typed."""
    if position.underwriting:
        return np.ones(len(ages))
    earned = np.minimum(ages / position.span, 1.0)
    if position.is_part[-1] and rules.rows("earned"):
        typed = rules.numbers(position, "earned")[-1]
        if typed > 0:
            earned[ages == position.ages[-1]] = typed
    return earned


def _winners(rules: Rules, basis: str, *items: str) -> dict[int, Decision]:
    by_age: dict[int, list[Decision]] = {}
    for row in rules.rows(*items, basis=basis):
        by_age.setdefault(row.age or 0, []).append(row)
    found = {
        age: narrowest([(rank(row, by_age=False), row) for row in rows])
        for age, rows in by_age.items()
    }
    return {age: row for age, row in found.items() if row is not None}


def _check(row: Decision, months: int, is_last: bool) -> None:
    if row.number == 0:
        raise InputError(f"{row} is 0. Give a figure above zero, or remove the row.")
    if row.to_age not in (None, (row.age or 0) + months):
        raise InputError(
            f"{row} is not one link: here a link lasts {months} months. Type a factor for each, "
            "use to_ultimate, or set diagonals."
        )
    if row.item == "to_ultimate" and is_last:
        require_factor(str(row), row.number)
    elif row.item == "to_ultimate":
        require_factor(str(row), row.number, _LARGEST_TO_ULTIMATE)
