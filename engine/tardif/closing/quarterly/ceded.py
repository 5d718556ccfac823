"""From gross to net. Net is gross less ceded, in every column.

Each origin's ceded IBNR comes from a quota share, from a ratio, or from a projection of the net or
the ceded triangles. A stop loss then takes min(limit, max(0, U - retention)) of what is kept, net
of salvage; or it comes first, and the others share the rest. No per-claim excess is ever applied
to a triangle's totals.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tardif.closing.quarterly.items import MANUAL_ITEMS
from tardif.closing.quarterly.manual import manual_amounts
from tardif.closing.quarterly.position import Position, in_view, position_at
from tardif.closing.quarterly.reserves import Reserves, Selected, select
from tardif.closing.quarterly.rules import Rules
from tardif.closing.quarterly.side_reserves import SideReserve
from tardif.errors import InputError, TardifError
from tardif.notes import Note, info, warning, within
from tardif.numerics.arrays import Bools, Floats, ratio
from tardif.outcomes import attempt

#: A quota share this far from the share that the data has ceded is doubted.
_OTHER_CESSION = 0.1


@dataclass(frozen=True, eq=False)
class Treaties:
    """By origin. A flag is 1 or 0."""

    #: Of the gross IBNR. NaN where a projection gives the ceded amount.
    share: Floats
    #: Whether the ceded amounts to date are taken as they stand, or are that share too.
    on_data: Floats
    #: Infinite where there is no stop loss, or no limit to it.
    retention: Floats
    limit: Floats
    stop_loss_first: Floats
    #: The ultimate salvage, which comes off before a stop loss.
    salvage: Floats

    def ceded(self, ultimate: Floats, known: Floats, ceded_known: Floats, found: Floats) -> Floats:
        """`known` is incurred, or else paid. `found` is the ceded ultimate of a projection."""

        def shared(amount: Floats) -> Floats:
            by_data = ceded_known + self.share * (amount - known)
            by_share = np.where(self.on_data == 1, by_data, self.share * amount)
            return np.where(np.isnan(self.share), found, by_share)

        first = self._stop_loss(ultimate - self.salvage)
        kept_salvage = (1 - np.nan_to_num(self.share)) * self.salvage
        last = self._stop_loss(ultimate - shared(ultimate) - kept_salvage)
        is_first = self.stop_loss_first == 1
        return np.where(is_first, first + shared(ultimate - first), shared(ultimate) + last)

    def _stop_loss(self, amount: Floats) -> Floats:
        return np.asarray(np.minimum(np.maximum(amount - self.retention, 0.0), self.limit))


@dataclass(frozen=True, eq=False)
class Ceded:
    reserves: Reserves
    treaties: Treaties
    #: The view that is projected on its own triangles, if any.
    projected: Selected | None = None
    notes: Sequence[Note] = ()

    def share_of(self, gross: Reserves) -> Floats:
        """The part of salvage and expenses that goes to reinsurers."""
        overall = ratio(self.reserves.ultimate, gross.ultimate, otherwise=0.0)
        return np.where(np.isnan(self.treaties.share), overall, self.treaties.share)


def known_amounts(reserves: Reserves, like: Reserves) -> Floats:
    """Incurred, if the ceded amounts `like` have it; or else paid."""
    return reserves.paid if np.isnan(like.incurred).any() else reserves.incurred


def as_ceded(projected: Floats, gross: Floats, view: str) -> Floats:
    return projected if view == "ceded" else gross - projected


def cede(gross: Selected, salvage: SideReserve | TardifError) -> Ceded:
    position, rules, whole = gross.position, gross.estimates.rules, gross.reserves
    notes: list[Note] = []
    projected = _projected(position, rules)
    treaties = _treaties(position, rules, projected is not None, salvage, notes)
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


def _treaties(
    position: Position,
    rules: Rules,
    is_projected: bool,
    salvage: SideReserve | TardifError,
    notes: list[Note],
) -> Treaties:
    count, has_data = len(position.origins), "ceded_paid" in position.latest
    retention = np.nan_to_num(rules.numbers(position, "retention"), nan=math.inf)
    limit = rules.numbers(position, "limit")
    has_stop_loss = np.isfinite(retention)
    if (alone := ~np.isnan(limit) & ~has_stop_loss).any():
        raise InputError(f"Origin {position.names(alone)} has a limit and no retention. Add it.")
    paid = position.latest["paid"]
    if (is_share := (retention > 0) & (retention <= 3) & (paid > 100 * retention)).any():
        raise InputError(
            f"The retention of origin {position.names(is_share)} looks like a loss ratio. Give it, "
            "and the limit, as amounts."
        )
    if has_stop_loss.any() and isinstance(salvage, TardifError):
        raise type(salvage)(f"The stop loss comes after salvage. recoveries: {salvage}")

    share, on_data = np.zeros(count), np.zeros(count)
    by_default = np.zeros(count, bool)
    for i, row in enumerate(rules.by_origin(position, "cession", "ceded_ratio")):
        if row is not None:
            is_typed = not isinstance(row.value, str)
            share[i] = row.number if is_typed else _measured(position, str(row.value))[i]
            on_data[i] = has_data and not (row.item == "cession" and has_stop_loss[i])
        elif is_projected:
            share[i] = math.nan
        elif has_data and not has_stop_loss[i]:
            measure = "incurred" if "ceded_incurred" in position.latest else "paid"
            share[i], on_data[i], by_default[i] = _measured(position, measure)[i], 1, True
    notes += _unlike_the_data(position, rules.numbers(position, "cession"), has_stop_loss)
    if by_default.any():
        message = (
            f"Origin {position.names(by_default)} has no treaty, so it cedes its IBNR as it has "
            "ceded its claims to date. That understates a young excess layer."
        )
        notes.append(info("ceded_by_default", message, position.where(by_default)))
    order = rules.by_origin(position, "first_treaty")
    is_first = np.array([row is not None and row.value == "stop_loss" for row in order]) * 1.0
    recovered = np.zeros(count) if isinstance(salvage, TardifError) else salvage.ultimate
    limit = np.nan_to_num(limit, nan=math.inf)
    return Treaties(share, on_data, retention, limit, is_first, recovered * has_stop_loss)


def _unlike_the_data(position: Position, cession: Floats, has_stop_loss: Bools) -> list[Note]:
    measure = "incurred" if "ceded_incurred" in position.latest else "paid"
    seen = ratio(position.amounts(f"ceded_{measure}"), position.amounts(measure))
    differs = (np.abs(cession - seen) > _OTHER_CESSION) & ~has_stop_loss
    if not differs.any():
        return []
    first = int(np.argmax(differs))
    message = (
        f"origin {position.names(differs)} has a cession unlike its data: {cession[first]:.0%} "
        f"against {seen[first]:.0%} of the {measure} amount."
    )
    return [warning("cession_unlike_data", message, position.where(differs))]


def _measured(position: Position, measure: str) -> Floats:
    ceded, gross = position.amounts(f"ceded_{measure}"), position.amounts(measure)
    if np.isnan(ceded + gross)[~position.is_prior].any():
        raise InputError(f"ceded_ratio={measure} needs {measure} and ceded_{measure}. Add them.")
    return ratio(np.nan_to_num(ceded), np.nan_to_num(gross), otherwise=0.0)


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
    found = {
        "net_above_gross": ("is above the gross one", ceded.reserve < -small),
        "ceded_above_gross": ("is negative", ceded.reserve > gross.reserve + small),
    }
    notes = []
    for code, (said, origins) in found.items():
        if (origins & is_sound).any():
            message = f"the net reserve of origin {position.names(origins & is_sound)} {said}."
            notes.append(warning(code, message, position.where(origins & is_sound)))
    return notes
