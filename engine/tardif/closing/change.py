"""From the last closing to this one: what was paid, and why the reserve moved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tardif.errors import InputError
from tardif.notes import Label
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.reserving.projection import Projection
from tardif.triangles.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Change:
    """By origin: opening - paid + experience + new_origins + assumptions = closing."""

    origins: tuple[Label, ...]
    is_new: Bools
    opening: Floats
    #: The rise of the amount paid to date, so it holds any restatement of the past.
    paid: Floats
    #: The move of the old origins' ultimates, on the last closing's assumptions.
    experience: Floats
    #: The ultimates of the new ones, on those assumptions too.
    new_origins: Floats
    assumptions: Floats
    closing: Floats
    #: What the last closing expected to be paid. NaN where it is unknown.
    expected: Floats

    @property
    def boni(self) -> Floats:
        """Of the old origins, less the accidents that they have gained. Below 0 is a mali."""
        gain = self.opening + self.new_origins - self.paid - self.closing
        return np.where(self.is_new, 0.0, gain)

    def steps(self) -> dict[str, Floats]:
        """The five amounts that add up to the closing reserve, then that reserve and the boni."""
        return {
            "opening": self.opening,
            "payments": -self.paid,
            "experience": self.experience,
            "new_origins": self.new_origins,
            "assumptions": self.assumptions,
            "closing": self.closing,
            "boni": self.boni,
        }


@dataclass(frozen=True)
class Restated:
    origin: Label
    #: Those whose amounts differ; none if the origin is gone.
    ages: tuple[Label, ...]
    #: The amount paid up to the last closing, as seen then and now.
    then: float
    now: float


def elapsed(last: Triangle, now: Triangle) -> int:
    """The diagonals between two closings of a triangle."""
    common = [origin for origin in now.origins if origin in last.origins]
    steps_differ = last.step != now.step and min(len(last.origins), len(now.origins)) > 1
    if not common or steps_differ:
        raise InputError("The last closing has other origins or ages. Label both alike.")

    def age_of_oldest(triangle: Triangle) -> int:
        return triangle.valuation - int(triangle.calendar[triangle.origins.index(common[0]), 0])

    diagonals = age_of_oldest(now) - age_of_oldest(last)
    if diagonals <= 0:
        raise InputError("It goes no further than the last closing. Fill in the new diagonal.")
    return diagonals


def restatements(last: Triangle, now: Triangle) -> list[Restated]:
    """The origins whose amounts up to the last closing are no longer the same."""
    shared_ages = min(len(last.ages), len(now.ages))
    found = []
    for i, origin in enumerate(last.origins):
        today = np.full(len(last.ages), np.nan)
        is_kept = origin in now.origins
        if is_kept:
            today[:shared_ages] = now.values[now.origins.index(origin), :shared_ages]
        same = np.isclose(today, last.values[i], rtol=1e-9, atol=0, equal_nan=True)
        moved = np.flatnonzero(~same & ~last.future[i])
        if moved.size:
            ages = tuple(last.ages[j] for j in moved) if is_kept else ()
            found.append(Restated(origin, ages, last.latest[i], today[last.latest_age[i]]))
    return found


def analyse_change(
    now: Projection,
    unchanged: Projection,
    last: Triangle | None,
    booked: Mapping[Label, float],
    before: Projection | None,
) -> Change:
    """`unchanged` is this closing on the last one's assumptions, and `before` that closing.

    The payments expected are those of `before`, scaled by origin to the reserve `booked`.
    """
    triangle = now.triangle
    old = last.origins if last else ()
    gone = [origin for origin in old if origin not in triangle.origins]
    origins = (*gone, *triangle.origins)

    def spread(labels: Sequence[Label], values: Floats | Sequence[float]) -> Floats:
        """One amount for each of `origins`, and 0 for those that `labels` lacks."""
        given = dict(zip(labels, values, strict=True))
        return np.array([given.get(origin, 0.0) for origin in origins])

    is_new = np.array([origin not in old for origin in origins])
    opening = spread(old, [booked[origin] for origin in old])
    paid = spread(triangle.origins, triangle.latest) - spread(old, last.latest if last else ())
    paid[: len(gone)] = 0.0
    closing = spread(triangle.origins, now.reserve)
    on_old_assumptions = spread(triangle.origins, unchanged.reserve)
    move_of_ultimate = on_old_assumptions + paid - opening

    expected = np.where(is_new, 0.0, np.nan)
    if last and before:
        due = spread(old, before.flows[:, : elapsed(last, triangle)].sum(axis=1))
        expected = due * ratio(opening, spread(old, before.reserve), otherwise=1.0)
    return Change(
        origins=origins,
        is_new=is_new,
        opening=opening,
        paid=paid,
        experience=np.where(is_new, 0.0, move_of_ultimate),
        new_origins=np.where(is_new, move_of_ultimate, 0.0),
        assumptions=closing - on_old_assumptions,
        closing=closing,
        expected=expected,
    )
