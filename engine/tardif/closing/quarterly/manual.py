"""From the selected ultimates to those booked: figures typed in their place, and margins."""

import numpy as np

from tardif.closing.quarterly.decision import Decision, day_text
from tardif.closing.quarterly.items import BOOKED_ITEMS
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.rules import Rules, narrowest, rank
from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Bools, Floats

#: A booked ultimate beyond this multiple of the selected one may be in another unit.
_FAR = 10
#: An amount under 1 is doubted if the ultimate is this many times larger.
_A_SHARE = 5000


def manual_amounts(position: Position, rules: Rules, selected: Floats, notes: list[Note]) -> Floats:
    """By origin, the booked ultimate less the selected one.

    The narrower rows come first. A row for several origins is spread over them in proportion to
    their selected reserves, and spares those that have a figure of their own. Margins come on top.
    An origin that is closed is booked at what it has paid.
    """
    is_closed = closed_origins(position, rules)
    manual = np.where(is_closed, position.latest["paid"] - selected, 0.0)
    weights = np.maximum(selected - position.latest["paid"], 0.0)
    is_fixed = is_closed.copy()
    for row, origins in _narrowest_first(position, rules, *BOOKED_ITEMS):
        if not (origins & ~is_fixed).any():
            raise InputError(f"{row} has no origin left: each has a figure of its own. Remove it.")
        booked = booked_ultimate(row, origins, position)
        before = (selected + manual)[origins].sum()
        manual += _spread(booked - before, weights, origins & ~is_fixed)
        is_fixed |= origins
        notes += _notes(row, booked - before, before, origins, position)
    for row, origins in _narrowest_first(position, rules, "margin"):
        if not (origins & ~is_closed).any():
            raise InputError(f"{row} is for what is closed. Remove either row.")
        manual += _spread(row.number, weights, origins & ~is_closed)
        notes += _notes(row, row.number, selected[origins].sum(), origins, position)
    return manual


def closed_origins(position: Position, rules: Rules) -> Bools:
    rows = rules.candidates(position, "close")
    return np.array([bool(own) and rules.view == "gross" for own in rows])


def _narrowest_first(position: Position, rules: Rules, *items: str) -> list[tuple[Decision, Bools]]:
    by_scope: dict[tuple[bool, ...], list[Decision]] = {}
    for row in rules.rows(*items):
        everything = np.ones(len(position.origins), bool)
        origins = everything if row.origin is None else position.covered_by(row.origin)
        if origins.any():
            by_scope.setdefault(tuple(origins.tolist()), []).append(row)
    found = []
    for scope in sorted(by_scope, key=sum):
        if winner := narrowest([(rank(row), row) for row in by_scope[scope]]):
            found.append((winner, np.array(scope)))
    return found


def booked_ultimate(row: Decision, origins: Bools, position: Position) -> float:
    """Of these origins together, without any margin."""
    if row.item in ("reserve", "ultimate"):
        _require_same_accidents(row, origins, position)
        return row.number + (_paid_by_then(row, origins, position) if row.item == "reserve" else 0)
    measure = "incurred" if row.item == "ibnr" else "premium"
    amount = float(position.amounts(measure)[origins].sum())
    if np.isnan(amount):
        lacking = "case reserves. Type a reserve" if row.item == "ibnr" else "premium. Add it"
        raise InputError(f"{row} cannot apply, since the data has no {lacking}.")
    return amount + row.number if row.item == "ibnr" else amount * row.number


def _paid_by_then(row: Decision, origins: Bools, position: Position) -> float:
    """A reserve stands for the ultimate that it meant at its date, so that payments reduce it."""
    date = row.closing or position.date
    paid = position.latest["paid"] if date == position.date else position.at("paid", date)
    if np.isnan(paid[origins]).any():
        raise InputError(
            f"{row} dates from {day_text(date)}, and the data has no payments at that date. Type "
            "the ultimate in its place."
        )
    return float(paid[origins].sum())


def _require_same_accidents(row: Decision, origins: Bools, position: Position) -> None:
    """An amount of an earlier closing says nothing of the accidents that have happened since."""
    date = row.closing or position.date
    whole_from = position.starts + (1 if position.underwriting else position.span)
    if date < position.date and (origins & (whole_from > date)).any():
        raise InputError(
            f"{row} dates from {row.since}, and covers business that has come since. Type it again "
            "with today's date, or use booked_loss_ratio or margin."
        )


def _spread(amount: float, weights: Floats, origins: Bools) -> Floats:
    """With no reserve among them, it falls on the newest."""
    shares = np.where(origins, weights, 0.0)
    if not shares.any():
        shares[np.flatnonzero(origins)[-1]] = 1.0
    return np.asarray(amount * shares / shares.sum())


def _notes(
    row: Decision, amount: float, before: float, origins: Bools, position: Position
) -> list[Note]:
    spread = ", spread in proportion to the reserves" if origins.sum() > 1 else ""
    message = f"The decision {row.name} adds {amount:+,.6g}{spread}."
    notes = [info("manual_amount", message, position.where(origins))]
    if abs(amount) > _FAR * max(abs(before), float(np.abs(position.latest["paid"]).max())):
        message = f"{row.name} is far above all the segment's amounts. Check its unit."
        notes.append(warning("manual_far_off", message, position.where(origins)))
    elif row.item != "booked_loss_ratio" and 0 < abs(row.number) < min(1, abs(before) / _A_SHARE):
        message = f"{row.name} is {row.number:g}, which looks like a share. It takes an amount."
        notes.append(warning("manual_far_off", message, position.where(origins)))
    return notes
