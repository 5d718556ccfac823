"""The warnings on one segment's gross figures."""

import numpy as np

from tardif.closing.diagonal import amount_text, diagonal_doubts
from tardif.closing.new_origin import far_sides, new_origin_notes
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.estimates import Estimate, Way
from tardif.closing.quarterly.items import MANUAL_ITEMS
from tardif.closing.quarterly.position import Position
from tardif.closing.quarterly.reserves import Selected
from tardif.closing.quarterly.wording import AT_CASE, EXPECTED
from tardif.closing.segment import Segment
from tardif.closing.shortfall import below_case_notes
from tardif.errors import TardifError
from tardif.notes import Note, warning
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.outcomes import attempt
from tardif.reserving.methods import Experience
from tardif.reserving.unreserved import NOTHING_PAID

#: A part-year premium above this multiple of its months' share of the year before is doubted.
_HIGH_PREMIUM = 1.5
#: Between two diagonals, payments are doubted beyond this multiple of those expected, or under
#: this part of them, if the gap is at least this share of what was paid before.
_FAR, _MATERIAL = 4, 0.005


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
        notes += [*_newest_origin(gross), *_newest_amounts(gross), *_nothing_yet(gross)]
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
    earlier = position.data.dates[position.data.dates < position.date]
    before = position.at("paid", int(earlier[-1])) if earlier.size else gross.reserves.paid
    still_moves = position.is_prior & (np.nan_to_num(gross.reserves.paid - before) != 0)
    said = "still moves, has no case reserves and gets no reserve. Type its reserve."
    return _on(position, still_moves, "prior_still_moves", said)


def _newest_origin(gross: Selected) -> list[Note]:
    position, premium = gross.position, gross.estimates.premium
    if position.is_part[-1]:
        if len(premium) < 2 or position.underwriting:
            return []
        usual = premium[-2] * position.elapsed[-1]
        said = (
            f"has a premium of {amount_text(premium[-1])} for {position.ages[-1]} months, against "
            f"{amount_text(premium[-2])} for the whole period before. Give that earned to date."
        )
        is_high = position.is_part & (premium[-1] > _HIGH_PREMIUM * usual > 0)
        return _on(position, is_high, "premium_not_to_date", said)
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


def _newest_amounts(gross: Selected) -> list[Note]:
    """Amounts of another date, or in another unit, still give a plausible reserve."""
    position = gross.position
    triangle = position.triangle("paid")
    if triangle is None or len(triangle.ages) < 2:
        return []
    if position.date != position.diagonals.dates[-1]:
        return _since_the_diagonal(gross)
    notes = list(diagonal_doubts(triangle.values[None], triangle).values())
    side = float(far_sides(triangle.values[None], triangle)[0])
    if side > 0 or (side and not notes):
        premium = position.amounts("premium")[position.rows_of(triangle)]
        data = Experience(triangle, None if np.isnan(premium).any() else premium)
        notes += new_origin_notes(Segment(data), side)
    return notes


def _since_the_diagonal(gross: Selected) -> list[Note]:
    position, date = gross.position, int(gross.position.diagonals.dates[-1])
    development = attempt(gross.estimates.development, "paid")
    if isinstance(development, TardifError):
        return []
    before = position.at("paid", date)
    ages_then = np.maximum(date - position.starts, 1)
    growth = ratio(development.pattern.at(position.ages), development.pattern.at(ages_then))
    counts = (position.starts < date) & ~position.is_prior & ~np.isnan(before * growth)
    expected = float((before * (growth - 1))[counts].sum())
    actual = float((gross.reserves.paid - before)[counts].sum())
    is_near = expected / _FAR <= actual <= expected * _FAR
    if is_near or abs(actual - expected) <= _MATERIAL * abs(before[counts].sum()):
        return []
    message = (
        f"the old origins have paid {amount_text(actual)} since {day_text(date)}, far from the "
        f"{amount_text(expected)} of the pattern. Check that the amounts are totals to date."
    )
    return [warning("unexpected_diagonal", message)]


def _unused_ratios(gross: Selected) -> list[Note]:
    """A typed loss ratio could be thought to steer Cape Cod."""
    position = gross.position
    finds_own, takes_typed = np.zeros((2, len(position.origins)), bool)
    for way, weight in gross.weights.items():
        if way.method == "cape_cod":
            finds_own |= (weight > 0) & ~np.isnan(gross.estimates.typed_ratios(way.basis))
        elif way.method in ("bf", "benktander", EXPECTED):
            takes_typed |= weight > 0
    said = "has a loss_ratio, which cape_cod does not take: it finds its own. Weigh it on bf."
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
