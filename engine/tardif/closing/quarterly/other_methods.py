"""The methods that need a whole triangle, run on a closing's last regular diagonal."""

from dataclasses import replace

import numpy as np

from tardif.closing.quarterly import levels
from tardif.closing.quarterly.development import Development
from tardif.closing.quarterly.items import SETTINGS
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules
from tardif.errors import InputError
from tardif.notes import Note, warning
from tardif.numerics.arrays import Floats
from tardif.outcomes import sure
from tardif.reserving.methods import METHODS, ON_CLAIMS, Experience, MethodSettings, run_methods
from tardif.triangles.triangle import Triangle

#: These take the payments and the case reserves apart, whatever the basis.
_ON_BOTH = ("pce", "munich_paid", "munich_incurred", "forecast", *ON_CLAIMS)
_SHAPES_THE_PATTERN = (
    *("average", "last", "trim", "exclude", "exclude_diagonal"),
    *("factor", "to_ultimate", "share", "tail", "tail_curve"),
)


def pattern_basis(basis: str, method: str) -> str:
    """The basis whose choice of link ratios a method follows."""
    if method == "berquist_settlement":
        return "paid"
    return "incurred" if method in METHODS and METHODS[method].on_incurred else basis


def project_triangle(
    position: Position, rules: Rules, method: str, development: Development, basis: str
) -> tuple[Floats, list[Note]]:
    """By origin of the position: the ultimate of the part earned, or NaN if it has no cell."""
    triangle = position.triangle("paid" if method in _ON_BOTH else basis)
    if triangle is None:
        raise InputError("it needs a triangle, and no origin has ended yet")
    settings = settings_of(rules, development, basis)
    if not METHODS[method].takes_factors:
        settings = replace(settings, factors=None, tail=1.0)
    typed_ratio = rules.one("loss_ratio", basis=basis) if method.endswith("_counts") else None
    if typed_ratio is not None:  # it is a cost for each claim
        settings = replace(settings, loss_ratio=typed_ratio.number, ratio_given_to=method)
    data = experience_of(position, rules, triangle)
    projection = sure(run_methods(data, [method], settings)[method])
    rows = position.rows_of(triangle)
    ultimate = np.full(len(position.origins), np.nan)
    ultimate[rows] = projection.ultimate * position.elapsed[rows]
    return ultimate, [*projection.notes, *_ignored(rules, method, basis)]


def experience_of(position: Position, rules: Rules, triangle: Triangle) -> Experience:
    """The data beside a triangle. The premium of a part-year origin is that of a whole one."""
    rows = position.rows_of(triangle)
    premium = (position.amounts("premium") / position.elapsed)[rows]
    return Experience(
        triangle,
        exposure=None if np.isnan(premium).any() else premium,
        counts=position.triangle("reported_count"),
        case_reserves=position.triangle("case"),
        closed_counts=position.triangle("closed_count"),
        on_level=levels.on_level(position, rules)[rows],
        legal=np.nan_to_num(rules.numbers(position, "law")[rows], nan=1.0),
    )


def settings_of(rules: Rules, development: Development, basis: str) -> MethodSettings:
    """The typed factors, and the tail from the triangle's last age."""
    links = len(development.triangle.ages) - 1 if development.triangle else 0
    typed = np.where(development.is_typed, development.selected, np.nan)[:links]
    tail = float(np.nan_to_num(development.to_ultimate[links], nan=1.0))
    settings = MethodSettings(
        development.selection,
        None if np.isnan(typed).all() else typed,
        tail,
        on_incurred=basis == "incurred",
    )
    for name, item in SETTINGS.items():
        if row := rules.one(name, basis=basis):
            value = int(row.number) if item.kind == "whole" else row.number
            settings = replace(settings, **{name: value})  # type: ignore[arg-type]
    return settings


def _ignored(rules: Rules, method: str, basis: str) -> list[Note]:
    def is_followed(item: str, has_age: bool) -> bool:
        if not METHODS[method].follows_pattern:
            return False
        if item in ("average", "last", "trim"):
            return not has_age
        return item.startswith("exclude") or METHODS[method].takes_factors

    ignored = [
        row.name
        for row in rules.rows(*_SHAPES_THE_PATTERN, basis=basis)
        if not is_followed(row.item, row.age is not None or row.to_age is not None)
    ]
    if not ignored:
        return []
    return [warning("judgement_ignored", f"it takes no account of {'; '.join(ignored[:4])}.")]
