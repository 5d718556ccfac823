"""Warnings for a forecast that rests on one premium, one link ratio, or what no age shows."""

from collections.abc import Iterator

import numpy as np

from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.forecast.development import Links, pattern_of
from tardif.reserving.forecast.evidence import Evidence
from tardif.reserving.unreserved import NOTHING_PAID

#: An exposure is doubted when it is so many times off its neighbours', and so is its loss ratio.
_FAR_OFF = 3.0
_NEIGHBOURS = 4
#: Loss ratios drift from this yearly rate, if a line explains this share of their variance.
_DRIFT, _STEADY = 0.03, 0.85
_LEAST_ORIGINS = 5
#: The shares of the reserve from which one link ratio, or what is left at the last age, drives it.
_ONE_RATIO, _LEFT = 0.15, 0.5
#: A link ratio jumps when it moves this many times as much as the others of its age.
_JUMP = 5.0


def on_exposure(links: Links, exposure: Floats, own: Floats) -> Iterator[Note]:
    """`own` holds the chain ladder's loss ratios."""
    triangle, rows = links.triangle, np.flatnonzero(own > 0)
    is_wild = np.zeros(len(own), bool)
    for row in rows if len(rows) > 2 else ():
        near = rows[np.argsort(np.abs(rows - row), kind="stable")[1 : _NEIGHBOURS + 1]]
        size, cost = (values[row] / np.median(values[near]) for values in (exposure, own))
        is_wild[row] = min(size, 1 / cost) > _FAR_OFF or min(1 / size, cost) > _FAR_OFF
    if is_wild.any():
        message = (
            f"the exposure of origin {triangle.origins_where(is_wild)} is far from its "
            "neighbours', and its claims are not. Check its unit and its period: see the table "
            "loss_ratios."
        )
        yield warning("outlying_loss_ratio", message, triangle.where(is_wild))


def on_drift(links: Links, own: Floats, trend: float) -> Iterator[Note]:
    """A line through the logarithms of the chain ladder's loss ratios, once they are trended."""
    dates = links.dates[own > 0]
    if len(dates) < _LEAST_ORIGINS:
        return
    logs = np.log(own[own > 0]) - dates * np.log1p(trend)
    slope = np.polyfit(dates, logs, 1)[0]
    if abs(slope) > _DRIFT and slope**2 * dates.var() > _STEADY * logs.var():
        rate = (1 + trend) * np.exp(slope) - 1
        message = (
            f"the loss ratios move steadily, by {rate:+.1%} a year, and the Cape Cods lag behind "
            "them. Check the exposure. If the drift is real, as with numbers of policies, give "
            f"FORECAST_RESERVE the option trend={rate:.1%}."
        )
        yield warning("loss_ratios_drift", message)


def on_jumps(incurred: Links, reserve: float) -> Iterator[Note]:
    """What the capped factors leave out, and what one old origin's jump still adds."""
    triangle = incurred.triangle
    factors, credible = incurred.factors(), incurred.credible_factors()
    to_come = triangle.future[:, 1:]
    if (is_capped := (incurred.capped_factors() != factors) & to_come.any(axis=0)).any():
        message = (
            f"The incurred factor from {triangle.links(is_capped)} rests on one ratio, so it is "
            "limited by the movement of the links before it."
        )
        yield info("factor_capped", message, triangle.at_ages(is_capped))

    changes = np.abs(incurred.ends - incurred.starts)
    is_largest = np.arange(len(changes))[:, None] == changes.argmax(axis=0)
    others = changes.sum(axis=0) - changes.max(axis=0)
    start, end = (incurred.recent_sum(x * ~is_largest) for x in (incurred.starts, incurred.ends))
    without = ratio(end, start, otherwise=1.0)
    moves = ratio(changes.max(axis=0), np.abs(incurred.starts * is_largest).sum(axis=0), np.inf)
    usual = ratio(others, np.abs(incurred.starts * ~is_largest).sum(axis=0), otherwise=np.inf)
    ultimates = ratio(triangle.latest, pattern_of(credible)[triangle.latest_age], otherwise=0.0)
    added = (1 - ratio(np.maximum(without, 1.0), credible, otherwise=1.0)) * (ultimates @ to_come)
    jumps = is_largest & (moves > _JUMP * usual) & (added > _ONE_RATIO * abs(reserve))
    if jumps.any():
        cells = np.column_stack([np.zeros(len(jumps), bool), jumps])
        message = (
            f"incurred jumps at {triangle.places(cells)}, which adds about "
            f"{added[jumps.any(axis=0)].sum():.6g} to the incurred chain ladder of the younger "
            "origins. If it is one large claim, take it out and reserve it apart."
        )
        yield warning("incurred_jump", message, triangle.where(cells))


def on_what_is_left(left: float, payments: float, age: object) -> Iterator[Note]:
    if left > _LEFT * abs(left + payments) and left > 0:
        message = (
            f"case reserves of {left:.6g} left at age {age} make most of the reserve, and no "
            "payment in the triangle tests them. See the table split."
        )
        yield warning("mostly_after_last_age", message)


def on_negative_origins(paid: Links, evidence: Evidence) -> Iterator[Note]:
    """`projected` says the same of an origin at zero."""
    triangle = paid.triangle
    is_young = (evidence.developed < 0.5) | (triangle.latest_age == 0)
    stuck = ~evidence.usable.any(axis=0) & (triangle.latest < 0) & is_young
    if stuck.any():
        message = (
            f"origin {triangle.origins_where(stuck)} stands below zero, so it gets no reserve for "
            "the claims to come. Give its incurred amounts or its exposure."
        )
        yield warning(NOTHING_PAID, message, triangle.where(stuck))
