"""Every segment at one date, with the checks that need no other closing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from tardif.closing.extract import SegmentAmounts
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision, day_text, key_of
from tardif.closing.quarterly.idle import idle_decisions
from tardif.closing.quarterly.inputs import Inputs
from tardif.closing.quarterly.matching import (
    ON_THE_PAST,
    BySegment,
    faults,
    mismatch,
    unknown_segment,
)
from tardif.closing.quarterly.renaming import new_names, renamed
from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label, Note, info, warning
from tardif.outcomes import attempt, sure


@dataclass(frozen=True, eq=False)
class Portfolio:
    date: int
    #: Under today's names, with any rows later than `date`.
    data: Mapping[Label, SegmentAmounts | TardifError]
    #: Those in force at `date`.
    decisions: Sequence[Decision]
    segments: Mapping[Label, ClosedSegment | TardifError]
    notes: Sequence[Note]


@dataclass(eq=False)
class Findings:
    """The checks that have failed, and the notes, by segment. None stands for all."""

    failures: dict[Label | None, list[str]] = field(default_factory=dict)
    notes: dict[Label | None, list[Note]] = field(default_factory=dict)

    def fail(self, name: Label | None, message: str) -> None:
        self.failures.setdefault(name, []).append(message)

    def note(self, name: Label | None, *notes: Note) -> None:
        self.notes.setdefault(name, []).extend(notes)


def valuation_dates(data: Mapping[Label, SegmentAmounts | TardifError]) -> list[int]:
    """The dates at which something is paid to date, rising."""
    read = [own for own in data.values() if isinstance(own, SegmentAmounts)]
    if not read:
        name, error = next(iter(data.items()))
        raise InputError(f"Segment {name}: {error}" if name != "" else str(error))
    dates = [own.dates[~np.isnan(own.amounts["paid"]).all(axis=0)] for own in read]
    return [int(date) for date in np.unique(np.concatenate(dates))]


def close_portfolio(inputs: Inputs) -> Portfolio:
    dates = valuation_dates(inputs.extract.segments)
    date = inputs.valuation or dates[-1]
    if date not in dates:
        latest_first = listed(map(day_text, reversed(dates)), 4)
        raise InputError(f"The data has no amounts at {day_text(date)}. It has {latest_first}.")
    notes = [*inputs.extract.notes, info("valuation", f"The closing is at {day_text(date)}.")]
    decisions = [row for row in inputs.decisions if (row.closing or date) <= date]
    if later := [row.name for row in inputs.decisions if (row.closing or date) > date]:
        note = info if date < dates[-1] else warning
        message = f"these decisions date from a later closing and are left out: {listed(later)}."
        notes.append(note("later_decisions", message))

    data = renamed(inputs.extract, new_names(decisions)).segments
    if len({key_of(name) for name in data}) < len(data):
        raise InputError("Two segments differ only by case or accents. Spell them alike.")
    rows = BySegment(decisions)

    def close(name: Label) -> ClosedSegment:
        own = sure(data[name])
        return inputs.closer(own, rows.of(name, own.part_of), date, inputs.underwriting)

    names = [name for name, own in data.items() if _takes_part(own, rows.own(name), date)]
    return Portfolio(date, data, decisions, {name: attempt(close, name) for name in names}, notes)


def _takes_part(data: SegmentAmounts | TardifError, own: Sequence[Decision], date: int) -> bool:
    """Not one that starts later, nor an event that has not happened, nor one closed and gone."""
    if isinstance(data, TardifError):
        return True
    if data.part_of is not None and not own:
        so_far = [cells[:, data.dates <= date] for cells in data.amounts.values()]
        in_prior = (
            [row[data.dates <= date] for row in data.prior.amounts.values()] if data.prior else []
        )
        return any(np.nan_to_num(cells).any() for cells in (*so_far, *in_prior))
    is_closed = any(row.item == "close" and row.origin is None for row in own)
    return bool(data.dates[0] <= date and not (is_closed and data.dates[-1] < date))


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
