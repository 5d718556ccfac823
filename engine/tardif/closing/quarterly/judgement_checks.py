"""The checks on a whole judgement: each row is in order, matches something and has an effect."""

from collections.abc import Iterator, Mapping, Sequence

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.closing.quarterly.idle import idle_decisions
from tardif.closing.quarterly.matching import (
    ON_THE_PAST,
    faults,
    mismatch,
    unknown_segment,
)
from tardif.closing.quarterly.portfolio import Findings, Portfolio
from tardif.closing.quarterly.renaming import new_names
from tardif.errors import TardifError, listed
from tardif.notes import Label, Note, warning


def check_judgement(
    portfolio: Portfolio, past: Mapping[Label, Sequence[Label]], found: Findings
) -> None:
    """`past` holds the last closing's origins by segment. A row for no segment fails them all."""
    name_of = {key_of(name): name for name in portfolio.data}
    renames = new_names(portfolio.decisions)
    whole = [own for own in portfolio.data.values() if getattr(own, "part_of", None) is None]
    for row, message in faults(portfolio.decisions, len(whole)):
        found.fail(None if row.segment is None else name_of.get(key_of(row.segment)), message)
    for row in portfolio.decisions:
        key = key_of(row.segment)
        if row.item == "exclude" and not row.why and not row.is_default:
            message = f"{row.name} has no reason. Write one under why."
            found.note(name_of.get(key), warning("no_reason", message))
        is_done = row.item in ON_THE_PAST and (row.closing or portfolio.date) < portfolio.date
        if row.is_default or is_done or (row.item in ON_THE_PAST and _is_in(row, past)):
            continue
        if row.segment is not None and key not in name_of:
            found.fail(None, unknown_segment(row, list(portfolio.data), renames))
        elif row.segment is not None:
            if why := _why_unmatched(row, portfolio, name_of[key]):
                found.fail(name_of[key], f"{row} matches nothing: {why}.")
        elif all(_why_unmatched(row, portfolio, name) for name in portfolio.data):
            why = _why_unmatched(row, portfolio, next(iter(portfolio.data)))
            found.fail(None, f"{row} matches nothing: {why}.")
    _check_stop_losses(portfolio, found)
    _check_idle(portfolio, found)


def _is_in(row: Decision, past: Mapping[Label, Sequence[Label]]) -> bool:
    return any(
        row.origin is None or key_of(row.origin) in map(key_of, origins)
        for name, origins in past.items()
        if row.segment is None or key_of(row.segment) == key_of(name)
    )


def _why_unmatched(row: Decision, portfolio: Portfolio, name: Label) -> str | None:
    data, segment = portfolio.data[name], portfolio.segments.get(name)
    if isinstance(data, TardifError):
        return None
    if row.segment is None and data.part_of is not None:
        return "it does not reach the claims that are apart"
    position = segment.position if isinstance(segment, ClosedSegment) else None
    shapes_a_projection = row.view not in (None, "gross") and not row.kind.is_amount
    if shapes_a_projection and row.item != "comment" and isinstance(segment, ClosedSegment):
        projected = segment.ceded.projected
        if projected is None or projected.estimates.rules.view != row.view:
            return f"the {row.view} amounts are not projected. Add a weight with that view"
    return mismatch(row, data, position)


def _check_stop_losses(portfolio: Portfolio, found: Findings) -> None:
    for segment in portfolio.segments.values():
        name = segment.position.data.part_of if isinstance(segment, ClosedSegment) else None
        whole = None if name is None else portfolio.segments.get(name)
        if isinstance(whole, ClosedSegment) and whole.rules.rows("retention"):
            message = "its stop loss does not count the large claims and events that are apart."
            found.note(name, warning("stop_loss_without_parts", message))


def _check_idle(portfolio: Portfolio, found: Findings) -> None:
    """A row for all the segments need only serve one."""
    idle = {
        name: idle_decisions(segment)
        for name, segment in portfolio.segments.items()
        if isinstance(segment, ClosedSegment) and segment.position.data.part_of is None
    }
    general: dict[Decision, str] = {}
    for name, rows in idle.items():
        general |= {row: why for row, why in rows.items() if row.segment is None}
        found.note(name, *_idle_notes({r: why for r, why in rows.items() if r.segment is not None}))
    everywhere = {
        row: why for row, why in general.items() if all(row in own for own in idle.values())
    }
    found.note(None, *_idle_notes(everywhere))


def _idle_notes(rows: Mapping[Decision, str]) -> Iterator[Note]:
    for why in dict.fromkeys(rows.values()):
        names = listed((row.name for row in rows if rows[row] == why), 3)
        yield warning("idle_decision", f"{names} has no effect: {why}.")
