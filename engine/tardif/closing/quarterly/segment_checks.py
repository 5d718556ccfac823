"""The warnings on one segment's gross figures."""

import numpy as np

from tardif.closing.quarterly.amount_checks import amount_warnings
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.estimates import Estimate, Way
from tardif.closing.quarterly.items import BASES, MANUAL_ITEMS
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.premium_checks import premium_warnings
from tardif.closing.quarterly.reserves import Selected
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.closing.shortfall import below_case_notes
from tardif.errors import TardifError
from tardif.notes import Note, warning
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.outcomes import attempt
from tardif.reserving.unreserved import NOTHING_PAID

#: Claims are still open where they grew by this share in a year, and this share is case reserves.
_OPEN = 0.1
#: An origin is barely developed under this share.
_THIN = 0.1


def segment_warnings(gross: Selected) -> list[Note]:
    position, reserves = gross.position, gross.reserves
    small = 1e-9 * np.abs(reserves.ultimate)
    notes = below_case_notes(position.origins, reserves.reserve, reserves.case, small)
    for code, what, amounts in (
        ("reserve_below_zero", "reserve", reserves.reserve),
        ("negative_case", "case reserve", reserves.case),
    ):
        notes += _on(position, amounts < -small, code, f"has a negative {what}.")
    notes += _left_at_case(gross)
    if position.data.part_of is None:
        notes += [*_newest_origin(gross), *amount_warnings(gross), *premium_warnings(gross)]
    notes += [*_nothing_yet(gross), *_resting_on_little(gross), *_still_developing(gross)]
    return [*notes, *_unused_ratios(gross), *_bases_apart(gross)]


def _on(position: Position, origins: Bools, code: str, said: str) -> list[Note]:
    if not origins.any():
        return []
    return [warning(code, f"origin {position.names(origins)} {said}", position.where(origins))]


def _left_at_case(gross: Selected) -> list[Note]:
    """What is carried at its case reserves has no IBNR, unless one is typed."""
    position, rules = gross.position, gross.estimates.rules
    if position.data.part_of is not None and not rules.rows("weight", *MANUAL_ITEMS):
        message = (
            "these claims are out of the triangles and stand at their case reserves, so nothing "
            "is held for their growth or for those to come. Type their ibnr, if only as 0."
        )
        return [warning("apart_without_ibnr", message)]
    if position.has_case or not position.is_prior[0] or gross.reserves.manual[0]:
        return []
    before = position.at("paid", position.date_before or position.date)
    still_moves = position.is_prior & (np.nan_to_num(gross.reserves.paid - before) != 0)
    said = "still moves, has no case reserves and gets no reserve. Type its reserve."
    return _on(position, still_moves, "prior_still_moves", said)


def _newest_origin(gross: Selected) -> list[Note]:
    position = gross.position
    end = int(position.starts[-1]) + position.span
    if not end < position.date <= end + position.span:
        return []
    message = (
        f"it has no origin after {day_text(end)}, so the accidents since get no reserve. If it "
        "still has business, add that origin, with 0 paid and its premium."
    )
    return [warning("no_new_origin", message)]


def _nothing_yet(gross: Selected) -> list[Note]:
    """The chain ladder gives nothing to a young origin that stands at zero."""
    position = gross.position
    young = np.zeros(len(position.origins), bool)
    for way, weight in gross.weights.items():
        if way.method == "chain_ladder" and not position.latest[way.basis].all():
            to_come = ~(gross.estimates.shares(way.basis) >= 0.5) | (position.ages <= position.span)
            young |= (weight > 0) & (position.latest[way.basis] == 0) & to_come
    young &= (gross.reserves.manual == 0) & (gross.estimates.premium != 0)
    said = "stands at zero, so the chain ladder gives it no reserve. Weigh it on bf."
    return _on(position, young & gross.reserves.paid.any(), NOTHING_PAID, said)


def _resting_on_little(gross: Selected) -> list[Note]:
    """A large factor on one early payment gives an ultimate unlike any before it."""
    position = gross.position
    far_out = np.zeros(len(position.origins), bool)
    for way, weight in gross.weights.items():
        if way.method != "chain_ladder":
            continue
        is_thin = gross.estimates.shares(way.basis) < _THIN
        if is_thin.any() and (~is_thin).sum() >= 3:
            premium = gross.estimates.premium
            size = position.elapsed if np.isnan(premium).all() else premium
            cost = ratio(gross.estimates.of(way).ultimate, size)
            usual = np.fmax.reduce(cost[~is_thin & ~position.is_prior], initial=0.0)
            far_out |= is_thin & (weight > 0.5) & (cost > 2 * usual) & (usual > 0)
    said = "is barely developed, and its chain ladder is over twice any other's. Weigh it on bf."
    return _on(position, far_out & (gross.reserves.manual == 0), "thin_chain_ladder", said)


def _still_developing(gross: Selected) -> list[Note]:
    """With no tail, the last age is taken as the ultimate."""
    position = gross.position
    used = (way.basis for way in gross.weights if way.method not in (AT_CASE, EXPECTED))
    for basis in dict.fromkeys(used):
        development = attempt(gross.estimates.development, basis)
        if isinstance(development, TardifError) or development.has_typed_end:
            continue
        last_year = development.selected[-max(12 // position.diagonals.months, 1) :]
        oldest = int(np.argmin(position.is_prior))
        is_open = gross.reserves.case[oldest] > _OPEN * gross.reserves.incurred[oldest] > 0
        is_young = development.ages[-1] < 2 * position.span
        if np.prod(last_year) > 1 + _OPEN and (is_open or is_young):
            message = (
                f"the {basis} pattern ends at {development.ages[-1]} months, where the claims are "
                "still growing. Give it a tail, or type its factors to ultimate."
            )
            return [warning("pattern_ends_early", message)]
    return []


def _unused_ratios(gross: Selected) -> list[Note]:
    """A typed loss ratio could be thought to steer Cape Cod."""
    position = gross.position
    finds_own, takes_typed = np.zeros((2, len(position.origins)), bool)
    has_ratio = ~np.isnan([gross.estimates.typed_ratios(basis) for basis in BASES]).all(axis=0)
    for way, weight in gross.weights.items():
        if way.method == "cape_cod":
            finds_own |= (weight > 0) & has_ratio
        elif way.method in ("bf", "benktander", EXPECTED):
            takes_typed |= weight > 0
    said = "takes Cape Cod's loss ratio, and not yours. Weigh it on bf, on that ratio's basis."
    return _on(position, finds_own & ~takes_typed, "loss_ratio_not_used", said)


def _bases_apart(gross: Selected) -> list[Note]:
    """The chain ladders on paid and on incurred, against the user's limit."""
    position, limit = gross.position, gross.estimates.rules.one("basis_limit")
    if limit is None or not position.has_case or set(gross.weights) == {Way("paid", AT_CASE)}:
        return []
    paid, incurred = (_ladder(gross, basis) for basis in ("paid", "incurred"))
    apart = (np.abs(paid - incurred) > limit.number * np.abs(incurred)) & ~position.is_prior
    if not apart.any():
        return []
    message = (
        f"the chain ladders on paid and on incurred differ by more than {limit.number:.4g} of the "
        f"ultimate on origin {position.names(apart)}."
    )
    return [warning("bases_apart", message, position.where(apart))]


def _ladder(gross: Selected, basis: str) -> Floats:
    estimate = attempt(gross.estimates.of, Way(basis, "chain_ladder"))
    if isinstance(estimate, Estimate):
        return estimate.ultimate
    return np.full(len(gross.position.origins), np.nan)
