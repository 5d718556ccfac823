"""Warnings that a decision accepts, with a reason and for one closing only."""

from collections.abc import Sequence

from tardif.closing.quarterly.decision import Decision, key_of
from tardif.notes import Note

#: It heads the message of a warning that is accepted, which is then information.
ACCEPTED = "accepted"
#: These say that a figure is missing, which no reason mends.
_NEVER = ("no_reserve", "no_ulae", "no_discount", "no_side_reserve")


def with_accepted(notes: Sequence[Note], decisions: Sequence[Decision], date: int) -> list[Note]:
    """A warning on several origins needs a row with no origin, or a row for each."""
    rows = [row for row in decisions if row.item == "accept" and row.closing == date]
    return [_judged(note, rows) for note in notes] if rows else list(notes)


def _judged(note: Note, rows: Sequence[Decision]) -> Note:
    own = [row for row in rows if key_of(row.value) == note.code]
    if not own or not note.is_warning or note.code in _NEVER:
        return note
    named = {key_of(row.origin) for row in own}
    covers_each = note.place.origins and all(key_of(o) in named for o in note.place.origins)
    if "" not in named and not covers_each:
        return note
    reasons = "; ".join(dict.fromkeys(row.why for row in own))
    message = f"{note.message} Reason: {reasons}"
    return Note("info", note.code, message, note.place, (*note.sources, ACCEPTED))
