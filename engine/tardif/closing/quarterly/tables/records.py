"""The tables to file with a closing, and those that start the next one."""

from collections.abc import Iterator

from tardif.closing.quarterly.accepting import ACCEPTED
from tardif.closing.quarterly.decision import Decision, day_text
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.rebuilding import under_todays_names
from tardif.closing.quarterly.rolling import audit_trail, next_judgement
from tardif.closing.quarterly.signed_table import Line, signed_lines
from tardif.closing.quarterly.tables.layout import OK, Asked, Layout, Row, names_asked
from tardif.closing.quarterly.wording import COLUMNS
from tardif.closing.quarterly.year_to_date import signed_values
from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label, Note


def checks(quarter: Quarter, asked: Asked) -> list[Row]:
    failures = quarter.findings.failures
    rows: list[Row] = [[None, None, "failed", None, text] for text in failures.get(None, ())]
    rows += _noted(None, quarter.general_notes)
    for name in names_asked(quarter, asked):
        own = quarter.portfolio.segments.get(name)
        failed = [*failures.get(name, ()), *([str(own)] if isinstance(own, TardifError) else [])]
        rows += [[name, None, "failed", None, text] for text in failed]
        rows += _noted(name, quarter.notes_of(name))
    return rows or [[None, None, OK, None, "No check fails, and there is no warning."]]


def _noted(name: Label | None, notes: list[Note]) -> Iterator[Row]:
    for note in notes:
        if note.is_warning or ACCEPTED in note.sources:
            origins = listed(dict.fromkeys(note.place.origins), 25) or None
            text = ": ".join([*(s for s in note.sources if s != ACCEPTED), note.message])
            yield [name, origins, "warning" if note.is_warning else ACCEPTED, note.code, text]


def ledger(quarter: Quarter, asked: Asked) -> list[Row]:
    if not quarter.ledger:
        return [[*[None] * 7, "failed: there are no ledger totals up to the closing's date"]]
    rows: list[Row] = []
    for line in quarter.ledger:
        total, fault = line.total, line.fault(quarter.inputs.tolerance)
        if asked.segments is None or total.segment is None or set(line.names) & {*asked.segments}:
            found = float("nan") if isinstance(line.found, TardifError) else line.found
            keys = ["total" if total.segment is None else total.segment, total.origin]
            amounts = [found, total.amount, found - total.amount]
            status = f"failed: {fault}" if fault else OK
            rows.append([*keys, day_text(line.date), total.measure, *amounts, status])
    return rows


def signed(quarter: Quarter, asked: Asked) -> list[Row]:
    _require_whole(asked)
    return list(signed_lines(signed_values(quarter)))


def judgement(quarter: Quarter, asked: Asked) -> list[Row]:
    _require_whole(asked)
    return [_as_row(row) for row in next_judgement(quarter)]


def _require_whole(asked: Asked) -> None:
    if asked.segments is not None:
        raise InputError("The next closing needs every segment. Remove the option segment.")


def _as_row(row: Decision) -> Row:
    cells = vars(row) | {"value": row.value_shown, "confirmed": "yes" if row.confirmed else "no"}
    cells |= {key: None if cells[key] is None else str(cells[key]) for key in ("date", "since")}
    return [cells[column] for column in COLUMNS]


def audit(quarter: Quarter, asked: Asked) -> list[Row]:
    last = quarter.inputs.last.decisions
    if last is None:
        return [
            [None, None, "failed: give last_segments, the last closing's judgement", *[None] * 4]
        ]
    rows: list[Row] = []
    before = under_todays_names(last, quarter.portfolio)
    for what, then, now in audit_trail(quarter.portfolio.decisions, before):
        row = now or then
        if row and (asked.segments is None or row.segment in (None, *asked.segments)):
            values = [None if own is None else own.value_shown for own in (then, now)]
            rows.append([row.segment, row.name, what, *values, row.why, row.by])
    return rows


LAYOUTS = {
    "checks": Layout(
        "Each check that fails, and each warning, with the code by which a decision accepts it.",
        ("segment", "origin", "level", "code", "message"),
        checks,
    ),
    "ledger": Layout(
        "Each total of the ledger against the data's.",
        ("segment", "origin", "valuation", "measure", "data", "ledger", "gap", "status"),
        ledger,
    ),
    "signed": Layout(
        "The values to keep. Pasted as values, they are the next closing's `signed`.",
        Line._fields,
        signed,
    ),
    "next_judgement": Layout(
        "The judgement for the next closing, with the rows that await confirmation.",
        COLUMNS,
        judgement,
    ),
    "audit": Layout(
        "The decisions added, changed or removed since `last_segments`.",
        ("segment", "decision", "change", "then", "now", "why", "by"),
        audit,
    ),
}
