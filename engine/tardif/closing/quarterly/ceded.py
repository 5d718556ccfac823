"""From gross to net. Net is gross less ceded, in every column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tardif.closing.quarterly.items import MANUAL_ITEMS
from tardif.closing.quarterly.manual import manual_amounts
from tardif.closing.quarterly.position import Position, in_view, position_at
from tardif.closing.quarterly.reserves import Reserves, Selected, select
from tardif.closing.quarterly.rules import Rules
from tardif.closing.quarterly.side_reserves import SideReserve
from tardif.closing.quarterly.treaties import Treaties, treaties_of
from tardif.errors import InputError, TardifError
from tardif.notes import Note, info, warning, within
from tardif.numerics.arrays import Floats, ratio
from tardif.outcomes import attempt


@dataclass(frozen=True, eq=False)
class Ceded:
    reserves: Reserves
    treaties: Treaties
    #: The view that is projected on its own triangles, if any.
    projected: Selected | None = None
    notes: Sequence[Note] = ()

    def share_of(self, gross: Selected, measure: str) -> Floats:
        """The reinsurers' part of recoveries or expenses: as in the data, or else as of claims."""
        overall = ratio(self.reserves.ultimate, gross.reserves.ultimate, otherwise=0.0)
        of_claims = np.where(np.isnan(self.treaties.share), overall, self.treaties.share)
        ceded, whole = gross.position.amounts(f"ceded_{measure}"), gross.position.amounts(measure)
        seen = np.where(whole == 0, ratio(ceded.sum(), whole.sum()), ratio(ceded, whole))
        return np.where(np.isnan(seen), of_claims, seen)


def known_amounts(reserves: Reserves, like: Reserves) -> Floats:
    """Incurred, if the ceded amounts `like` have it; or else paid."""
    return reserves.paid if np.isnan(like.incurred).any() else reserves.incurred


def as_ceded(projected: Floats, gross: Floats, view: str) -> Floats:
    return projected if view == "ceded" else gross - projected


def cede(gross: Selected, salvage: SideReserve | TardifError) -> Ceded:
    position, rules, whole = gross.position, gross.estimates.rules, gross.reserves
    notes: list[Note] = []
    projected = _projected(position, rules)
    own_rules = projected.estimates.rules if projected else None
    treaties = treaties_of(position, rules, own_rules, salvage, notes)
    found = np.zeros(len(position.origins))
    if projected is not None:
        view = projected.estimates.rules.view
        found = as_ceded(projected.reserves.selected, whole.selected, view)
        notes += within(view, projected.notes)

    to_date = _to_date(position, whole, treaties, notes)
    known = known_amounts(whole, to_date), known_amounts(to_date, to_date)
    selected = treaties.ceded(whole.selected, *known, found)
    booked = treaties.ceded(whole.ultimate, *known, found) if whole.manual.any() else selected
    ceded = replace(to_date, selected=selected, manual=booked - selected)
    ceded = _with_own_figures(position, rules, whole, ceded, notes)
    return Ceded(ceded, treaties, projected, [*notes, *_doubts(position, whole, ceded)])


def _projected(position: Position, rules: Rules) -> Selected | None:
    views = {row.view for row in rules.decisions if row.item == "weight"} - {None, "gross"}
    if not views:
        return None
    if len(views) > 1:
        raise InputError("Weights are given for the ceded and for the net view. Keep one.")
    view = str(views.pop())
    data = in_view(position.data, view)
    seen = position_at(data, position.date, position.underwriting, position.diagonals.months)
    others = [row for row in rules.decisions if row.item not in MANUAL_ITEMS]
    result = attempt(select, seen, Rules(others, view))
    if isinstance(result, TardifError):
        raise type(result)(f"{view}: {result}")
    return result


def _to_date(
    position: Position, gross: Reserves, treaties: Treaties, notes: list[Note]
) -> Reserves:
    """The ceded amounts of the data. With none, the treaties are applied to the gross ones."""
    nothing = np.zeros(len(position.origins))
    premium = position.amounts("ceded_premium")
    if "ceded_paid" in position.latest:
        incurred = position.amounts("ceded_incurred")
        return Reserves(position.latest["ceded_paid"], incurred, premium, nothing, nothing)
    has_stop_loss = np.isfinite(treaties.retention)
    if treaties.share.any() or has_stop_loss.any():
        message = "The data has no ceded amounts, so the treaties are applied to those to date."
        notes.append(info("ceded_from_treaties", message))
    if np.isnan(premium).all():
        premium = np.where(has_stop_loss, np.nan, treaties.share * gross.premium)
    paid = treaties.ceded(gross.paid, nothing, nothing, nothing)
    incurred = treaties.ceded(gross.incurred, nothing, nothing, nothing)
    return Reserves(paid, incurred, premium, nothing, nothing)


def _with_own_figures(
    position: Position, rules: Rules, gross: Reserves, ceded: Reserves, notes: list[Note]
) -> Reserves:
    """With the figures that are booked for the ceded or for the net view."""
    for view, sign in (("ceded", 1), ("net", -1)):
        own_rules = Rules(rules.decisions, view) if rules.has_view(view) else None
        if own_rules is None or not own_rules.rows(*MANUAL_ITEMS):
            continue
        seen = ceded if view == "ceded" else gross - ceded
        amounts = {"paid": seen.paid, "incurred": seen.incurred, "premium": seen.premium}
        has_data = "ceded_paid" in position.latest
        data = in_view(position.data, view) if has_data else replace(position.data, amounts={})
        at_view = replace(position, data=data, latest=amounts)
        added = manual_amounts(at_view, own_rules, seen.ultimate, notes)
        ceded = replace(ceded, manual=ceded.manual + sign * added)
    return ceded


def _doubts(position: Position, gross: Reserves, ceded: Reserves) -> list[Note]:
    small = 1e-9 * np.abs(gross.ultimate)
    is_sound = gross.reserve >= 0
    is_short = (ceded.ibnr < -small) & (gross.ibnr >= 0) & (ceded.reserve >= 0)
    found = {
        "ceded_below_case": ("is above the gross one less the ceded case reserves", is_short),
        "net_above_gross": ("is above the gross one", ceded.reserve < -small),
        "ceded_above_gross": ("is negative", ceded.reserve > gross.reserve + small),
    }
    notes = []
    for code, (said, origins) in found.items():
        if (origins & is_sound).any():
            message = f"the net reserve of origin {position.names(origins & is_sound)} {said}."
            notes.append(warning(code, message, position.where(origins & is_sound)))
    return notes
