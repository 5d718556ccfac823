"""The judgement from one closing to the next, and what has changed in it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tardif.closing.extract import last_day
from tardif.closing.portfolio import all_sure
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.closing.quarterly.development import Development
from tardif.closing.quarterly.items import MANUAL_ITEMS
from tardif.closing.quarterly.manual import booked_ultimate
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.tails import starting_age
from tardif.notes import Label
from tardif.outcomes import attempt
from tardif.triangles.periods import Period

#: What a new origin takes from the one before, to confirm.
_PROPOSED = ("loss_ratio", "current_loss_ratio", "cession", "ceded_ratio", "retention", "limit")


def next_judgement(quarter: Quarter) -> list[Decision]:
    """Every row is kept, and dated if it was not. It is refused while a check fails.

    An accepted warning lapses, and so does a share earned. A manual amount awaits confirmation, and
    a booked reserve becomes the ultimate that it means.
    """
    segments = {key_of(name): own for name, own in all_sure(quarter.segments).items()}
    in_data = {key_of(name) for name in quarter.inputs.extract.segments}
    rows = [row for row in quarter.inputs.decisions if not row.is_default]
    keys = {row.key for row in rows}
    kept = []
    for row in rows:
        is_spent = row.item in ("rename", "close") and key_of(row.segment) not in in_data
        if row.item in ("accept", "earned") or is_spent:
            continue
        row = replace(row, since=row.since or last_day(quarter.date))
        own = (
            list(segments.values()) if row.segment is None else [segments.get(key_of(row.segment))]
        )
        reached = [segment for segment in own if segment is not None]
        if not reached or (row.closing or 0) > quarter.date:
            kept.append(row)
            continue
        kept.append(_rolled(row, reached))
        proposed = _for_new_origin(row, reached[0], quarter)
        kept += [proposed] if proposed and proposed.key not in keys else []
    return kept


def _rolled(row: Decision, segments: Sequence[ClosedSegment]) -> Decision:
    if row.item == "tail" and row.age is None:
        ages = {starting_age(row, segment.position) for segment in segments}
        return replace(row, age=ages.pop()) if len(ages) == 1 else row
    if row.item == "factor":
        months = {segment.position.diagonals.months for segment in segments}
        return replace(row, to_age=(row.age or 0) + months.pop()) if len(months) == 1 else row
    if row.item in ("to_ultimate", "share") and all(_is_tail(row, own) for own in segments):
        factor = row.number if row.item == "to_ultimate" else 1 / row.number
        return row if factor == 1 else replace(row, item="tail", value=factor)
    if row.item not in MANUAL_ITEMS:
        return row
    position = segments[0].position
    is_gross = row.view in (None, "gross")
    if row.item in ("reserve", "ultimate") and row.origin is not None and is_gross:
        origins = position.covered_by(row.origin)
        ultimate = booked_ultimate(row, origins, position) if origins.any() else math.nan
        premium = position.amounts("premium")[origins].sum()
        still_earning = (origins & position.is_part).any() and not position.underwriting
        if still_earning and premium > 0:
            row = replace(row, item="booked_loss_ratio", value=float(ultimate / premium))
        elif origins.any() and not still_earning:
            row = replace(row, item="ultimate", value=ultimate)
    return replace(row, confirmed=False)


def _is_tail(row: Decision, segment: ClosedSegment) -> bool:
    """Whether it is typed at the last age, which the triangle has reached."""
    found = attempt(segment.gross.estimates.development, row.basis or "paid")
    if not isinstance(found, Development) or np.isnan(found.estimated).any():
        return False
    return found.ages[-1] == row.age and (row.age or 0) >= segment.position.span


def _for_new_origin(row: Decision, segment: ClosedSegment, quarter: Quarter) -> Decision | None:
    """Where the newest origin has just ended, and a row names it."""
    position = segment.position
    has_ended = position.starts[-1] + position.span == quarter.date
    if row.item not in _PROPOSED or row.origin is None or not has_ended:
        return None
    named = np.flatnonzero(position.covered_by(row.origin))
    if len(position.origins) - 1 not in named:
        return None
    is_by_year = position.span < 12 and len(named) > 1
    if is_by_year and quarter.date % 12:
        return None
    origin: Label = Period(quarter.date, 12 if is_by_year else position.span).label
    why = f"Proposed from origin {position.origins[-1]}"
    return replace(row, origin=origin, why=why, by="", since=None, confirmed=False)


class Changed(NamedTuple):
    #: "added", "changed" or "removed".
    what: str
    then: Decision | None
    now: Decision | None


def audit_trail(now: Sequence[Decision], then: Sequence[Decision]) -> Iterator[Changed]:
    """A row whose date, author or confirmation alone differs is not changed."""
    before = {row.key: row for row in then if not row.is_default}
    for row in now:
        if row.is_default:
            continue
        old = before.pop(row.key, None)
        if old is None:
            yield Changed("added", None, row)
        elif (old.value, old.why) != (row.value, row.why):
            yield Changed("changed", old, row)
    yield from (Changed("removed", old, None) for old in before.values())
