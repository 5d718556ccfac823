"""The inputs of a last closing that is not given as signed, and so is worked out again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tardif.closing.extract import last_day
from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.closing.quarterly.development import Development
from tardif.closing.quarterly.inputs import Inputs, LastGiven
from tardif.closing.quarterly.items import BASES, FALLBACK
from tardif.closing.quarterly.portfolio import Portfolio, valuation_dates
from tardif.closing.quarterly.renaming import new_names
from tardif.errors import InputError
from tardif.outcomes import attempt


def earlier_inputs(inputs: Inputs, today: Portfolio) -> Inputs:
    """What is not given is today's: the judgement, and the data at an earlier date."""
    last = inputs.last
    extract = last.extract or inputs.extract
    dates = valuation_dates(extract.segments)
    if last.extract is not None:
        date = dates[-1]
    elif last.signed is not None:
        date = last.signed.date
    elif len(earlier := [date for date in dates if date < today.date]) >= inputs.periods:
        date = earlier[-inputs.periods]
    else:
        raise InputError("The data has no earlier valuation. Give the last closing in signed.")
    if last.decisions is None:
        decisions = [*_still_true_then(today.decisions), *_links_seen_since(today)]
    else:
        decisions = under_todays_names(last.decisions, today, list(map(key_of, extract.segments)))
    return replace(
        inputs,
        extract=extract,
        decisions=decisions,
        valuation=date,
        ledger=(),
        curve=None,
        last=LastGiven(),
        periods=1,
        is_rebuilt=True,
    )


def under_todays_names(
    decisions: Sequence[Decision], today: Portfolio, keys: Sequence[str] = ()
) -> list[Decision]:
    """The last closing's judgement, for data in which only the segments of `keys` are as then."""
    names = {old: new for old, new in new_names(today.decisions).items() if old not in keys}
    return [replace(row, segment=names.get(key_of(row.segment), row.segment)) for row in decisions]


def dated_from(decisions: Sequence[Decision], date: int) -> list[Decision]:
    """A tail and a booked reserve mean something at one date, which these now state."""
    return [
        replace(row, since=row.since or last_day(date)) if row.item in ("tail", "reserve") else row
        for row in decisions
    ]


def _still_true_then(decisions: Sequence[Decision]) -> Iterator[Decision]:
    """A segment is closed from today, unless the row has a date. A new name holds for the past."""
    for row in decisions:
        if row.item == "rename":
            yield replace(row, since=None)
        elif row.item != "close" or row.since is not None:
            yield row


def _links_seen_since(today: Portfolio) -> Iterator[Decision]:
    """A tail that starts at today's last age needs the links up to it, which were not seen then."""
    for name, segment in today.segments.items():
        if not isinstance(segment, ClosedSegment):
            continue
        for basis in BASES:
            rows = segment.rules.rows("tail", "factor", "to_ultimate", "share", basis=basis)
            last_age = max((row.age or 0 for row in rows), default=0)
            development = attempt(segment.gross.estimates.development, basis) if last_age else None
            if isinstance(development, Development):
                for age, factor in zip(development.ages[:-1], development.selected, strict=True):
                    if age < last_age and factor > 0:
                        yield Decision(
                            FALLBACK, float(factor), name, basis, age=int(age), is_default=True
                        )
