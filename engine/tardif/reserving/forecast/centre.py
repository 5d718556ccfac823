"""The forecast's reserve by origin and by future period, with the figures that it blends."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError, NoSolutionError, require_choice
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Floats, frozen, ratio
from tardif.reserving.chain_ladder import tail_factor
from tardif.reserving.exposure import by_origin
from tardif.reserving.forecast import doubts
from tardif.reserving.forecast.blend import Width, weights_of, width_of
from tardif.reserving.forecast.constants import Constants
from tardif.reserving.forecast.development import Links, pattern_of
from tardif.reserving.forecast.evidence import Evidence, evidence_of
from tardif.reserving.forecast.fitted import FITTED
from tardif.reserving.forecast.incurred import incurred_links
from tardif.reserving.plausible import check_tail
from tardif.reserving.projection import Projection, projected, require_development, with_increments
from tardif.reserving.tail import Tail, TailCurve
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike, as_triangle

HORIZONS = ("ultimate", "last_age")


@dataclass(frozen=True, eq=False)
class Centre:
    """The blend, and all that explains it."""

    projection: Projection
    #: By method of `evidence.BLENDED` and origin. A reserve is NaN where its method cannot run.
    reserves: Floats
    weights: Floats
    #: Likewise: the part of each reserve that falls after the last age, and the loss ratios.
    after_last_age: Floats
    loss_ratios: Floats
    width: Width
    #: Of the triangle that leads, the number of link ratios beyond the one that a factor needs.
    freedom: int


def centre_of(
    paid: TriangleLike,
    incurred: TriangleLike | None = None,
    exposure: ArrayLike | Triangle | None = None,
    *,
    horizon: str = HORIZONS[0],
    tail: Tail = 1.0,
    grain: str | None = None,
    trend: float = 0.0,
    constants: Constants = FITTED,
) -> Centre:
    """A weighted mean of the chain ladder and the Cape Cod, on paid and on incurred.

    It uses those that the data allows. To ultimate, each adds the case reserves left at the last
    age, and is then multiplied by the tail. The payments follow the paid pattern.
    """
    require_choice("horizon", horizon, HORIZONS)
    if horizon == "last_age" and tail != 1:
        raise InputError("horizon=last_age stops before any tail. Remove one of the two.")
    triangle = as_triangle(paid)
    require_development(triangle)
    notes: list[Note] = []
    years = timing(triangle, grain, notes).months / 12
    on_paid = Links(triangle, years)
    _require_pairs(on_paid)
    on_incurred = incurred_links(on_paid, incurred, notes)
    exposures = None if exposure is None else by_origin(triangle, exposure, "exposure", notes)
    leading = on_incurred or on_paid
    if not triangle.latest.any() and not leading.triangle.latest.any():
        raise NoSolutionError("Every origin stands at zero, so there is nothing to forecast from.")

    evidence = evidence_of(on_paid, on_incurred, exposures, trend)
    _require_a_method(triangle, evidence)
    weights = weights_of(evidence, constants)
    reserves, tail_shares = evidence.payments, np.empty(0)
    if horizon == "ultimate":
        factor, tail_shares = _tail(leading, tail, notes)
        reserves = (triangle.latest + evidence.payments + evidence.left) * factor - triangle.latest
    payments = (weights * evidence.payments).sum(axis=0)
    reserve = (weights * reserves).sum(axis=0)
    beyond = np.where(np.abs(reserve - payments) > 1e-12 * triangle.latest, reserve - payments, 0)

    square = with_increments(triangle, payments[:, None] * _payment_shares(on_paid))
    parameters = {"weights": weights} | ({} if exposures is None else {"exposure": exposures})
    notes += _notes(on_paid, on_incurred, evidence, horizon)
    loss_ratios = _loss_ratios(triangle, evidence, exposures)
    if exposures is not None:
        own = loss_ratios[2 if on_incurred else 0]
        notes += [
            *doubts.on_exposure(leading, exposures, own),
            *doubts.on_drift(leading, own, trend),
        ]
    if on_incurred:
        notes += doubts.on_jumps(on_incurred, reserve.sum())
    if horizon == "ultimate":
        left = (weights * evidence.left).sum()
        notes += doubts.on_what_is_left(left, payments.sum(), triangle.ages[-1])
    return Centre(
        projected(triangle, square, parameters, notes, square[:, -1] + beyond, tail_shares),
        reserves=frozen(np.where(weights > 0, reserves, np.nan)),
        weights=frozen(weights),
        after_last_age=frozen(np.where(weights > 0, reserves - evidence.payments, np.nan)),
        loss_ratios=frozen(loss_ratios),
        width=Width(*map(frozen, width_of(evidence, weights, beyond, constants))),
        freedom=int(leading.freedom.sum()),
    )


def _require_pairs(paid: Links) -> None:
    lacking = np.asarray(~paid.seen.any(axis=0) & paid.triangle.future[:, 1:].any(axis=0))
    if lacking.any():
        raise NoSolutionError(
            f"No origin has payments at both ends of {paid.triangle.links(lacking)}, so nothing "
            "shows their development. Fill the holes."
        )


def _loss_ratios(paid: Triangle, evidence: Evidence, exposure: Floats | None) -> Floats:
    """At the last age: each chain ladder's own, and the one that each Cape Cod expects."""
    on_paid, on_incurred = evidence.payments[0], evidence.payments[2] + evidence.left[2]
    paid_expected, incurred_expected = evidence.expected
    amounts = [paid.latest + on_paid, paid_expected, paid.latest + on_incurred, incurred_expected]
    ratios = ratio(np.array(amounts), 0.0 if exposure is None else exposure)
    return np.where(evidence.usable, ratios, np.nan)


def _require_a_method(triangle: Triangle, evidence: Evidence) -> None:
    stuck = ~evidence.usable.any(axis=0) & (evidence.developed == 0) & (triangle.latest != 0)
    if stuck.any():
        raise NoSolutionError(
            f"Origin {triangle.origins_where(stuck)} has payments at an age when the older origins "
            "had none, so no factor can develop it. Give the incurred amounts or the exposure."
        )


def _tail(links: Links, tail: Tail, notes: list[Note]) -> tuple[float, Floats]:
    """A curve is fitted to the volume-weighted factors, of incurred where it is given."""
    factors = links.factors(decay=1.0)
    factors = np.where(np.isfinite(factors), factors, np.nan)
    factor, shares, tail_notes = tail_factor(factors, tail)
    notes += tail_notes
    if not isinstance(tail, TailCurve):
        notes += check_tail(links.triangle, factors, factor)
    return factor, shares


def _payment_shares(paid: Links) -> Floats:
    """By origin and age: the paid pattern's rises, or equal parts where it has none to come."""
    future = paid.triangle.future
    rises = future * np.maximum(np.diff(pattern_of(paid.factors()), prepend=0.0), 0.0)
    shares = np.where(rises.sum(axis=1, keepdims=True) > 1e-12, rises, future)
    return ratio(shares, shares.sum(axis=1, keepdims=True), otherwise=0.0)


def _notes(paid: Links, incurred: Links | None, evidence: Evidence, horizon: str) -> Iterator[Note]:
    triangle = paid.triangle
    if horizon == "last_age":
        yield info("to_last_age", f"The forecast stops at age {triangle.ages[-1]}.")
    elif incurred is not None:
        message = (
            f"The reserve includes the case reserves left at age {triangle.ages[-1]}. Any tail "
            "applies to the incurred amount at that age."
        )
        yield info("case_reserves_left", message)
    if incurred is None:
        message = "With no incurred amounts, the forecast is less close and its range wider."
        yield info("paid_alone", message)
    yield from doubts.on_negative_origins(paid, evidence)
    for name, links in (("paid", paid), ("incurred", incurred)):
        if links and (lost := links.unreadable & triangle.future[:, 1:].any(axis=0)).any():
            message = f"the {name} amounts give no factor from {triangle.links(lost)}: it is 1."
            yield warning("factor_taken_as_one", message, triangle.at_ages(lost))
