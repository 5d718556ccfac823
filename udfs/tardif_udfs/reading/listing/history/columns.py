"""The columns that only a claim's history needs, and times that stand for dates."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tardif.errors import InputError
from tardif.notes import Label
from tardif.triangles.dates import YEARS, is_month_end
from tardif.triangles.periods import GRAINS
from tardif_udfs.parsing import ledger_words
from tardif_udfs.parsing.dates import closing_date
from tardif_udfs.parsing.headings import best_columns, means
from tardif_udfs.parsing.kinds import whole
from tardif_udfs.parsing.vocabulary import Term
from tardif_udfs.reading.listing.columns import DATES, Mapped, assign, column_named, field_of
from tardif_udfs.reading.listing.history.options import HistoryOptions
from tardif_udfs.reading.listing.source import NUMBER, Source

FURTHER_FIELDS = ("event", "incurred", "underwriting")
#: A larger time is no count of years, quarters or months.
_LONGEST_TIME = 1_500


class Columns(NamedTuple):
    fields: dict[str, list[int]]
    #: Whether the field `case_reserve` holds the incurred, and whether it is headed as a change.
    is_incurred: bool
    is_change: bool
    #: With underwriting origins and no report date, the accident stands in for it.
    has_reports: bool


def history_columns(
    headings: Sequence[str], mapped: Sequence[Mapped], options: HistoryOptions
) -> Columns:
    """With underwriting origins, the field `accident` is the column of underwriting dates."""
    usual = [item for item in mapped if item.field not in FURTHER_FIELDS]
    usual += _times(headings, usual, options)
    has_reports = True
    if options.origins == "underwriting":
        usual, has_reports = _by_underwriting(headings, mapped, usual)
    fields = assign(headings, usual)
    taken = {k for columns in fields.values() for k in columns}
    spare = ["" if k in taken else heading for k, heading in enumerate(headings)]

    if events := _column(headings, spare, mapped, "event", ledger_words.NAMED_EVENT):
        fields["event"] = events
    incurred = []
    is_named = any(item.field == "incurred" and item.heading for item in mapped)
    if options.case == "none":
        fields["case_reserve"] = []
    elif is_named or "case_reserve" not in fields:
        of_payments = bool(fields.get("payment"))
        changes = []
        if of_payments and not is_named:
            changes = _column(headings, spare, (), "case_reserve", ledger_words.CASE_CHANGE)
        if not changes:
            incurred = _column(headings, spare, mapped, "incurred", ledger_words.INCURRED)
        if of_payments and not (changes or incurred):
            incurred = _column(headings, spare, mapped, "incurred", ledger_words.INCURRED_CHANGE)
        fields["case_reserve"] = changes or incurred
    is_change = any(
        means(headings[k], term)
        for k in fields["case_reserve"]
        for term in (ledger_words.CASE_CHANGE, ledger_words.INCURRED_CHANGE)
    )
    return Columns(fields, bool(incurred), is_change, has_reports and bool(fields.get("report")))


def _column(
    headings: Sequence[str], spare: Sequence[str], mapped: Sequence[Mapped], field: str, term: Term
) -> list[int]:
    """The one that the user names or sets aside, or else the spare one that is so headed."""
    named = [item.heading for item in mapped if item.field == field]
    if len(named) > 1:
        raise InputError(f"columns gives {field} twice. Keep one.")
    if named:
        return [column_named(headings, named[0])] if named[0] else []
    found = best_columns(spare, {field: term}).get(field, [])
    if len(found) > 1:
        offers = " or ".join(f"columns={field}:{headings[k]}" for k in found)
        raise InputError(f"several columns can be the {field} column. Choose with {offers}.")
    return found


def _by_underwriting(
    headings: Sequence[str], mapped: Sequence[Mapped], usual: list[Mapped]
) -> tuple[list[Mapped], bool]:
    """The mapping, and whether its report dates are real ones."""
    found = _column(headings, headings, mapped, "underwriting", ledger_words.UNDERWRITING)
    if not found:
        raise InputError(
            "no heading names the underwriting date or year. Name its column with "
            "columns=underwriting:HEADING."
        )
    accidents = [item.heading for item in usual if item.field == "accident"]
    accidents += [heading for heading in headings if field_of(heading) == "accident"]
    usual = [item for item in usual if item.field != "accident"]
    usual.append(Mapped("accident", headings[found[0]]))
    if accidents and not assign(headings, usual).get("report"):
        return [*usual, Mapped("report", accidents[0])], False
    return usual, True


def _times(
    headings: Sequence[str], usual: Sequence[Mapped], options: HistoryOptions
) -> list[Mapped]:
    named = {item.field for item in usual}
    found = best_columns(headings, ledger_words.TIMES)
    is_dated = "accident" in named or any(field_of(heading) == "accident" for heading in headings)
    given = (options.time_zero is not None, options.time_unit is not None)
    if not all(given) and (any(given) or ("accident" in found and not is_dated)):
        raise InputError(
            "times that are numbers need their start and their unit, as in time_zero=2010-01-01; "
            "time_unit=quarter. If they are dates, name them with columns=accident:HEADING."
        )
    if not any(given):
        return []
    return [
        Mapped(field, headings[k]) for field in found if field not in named for k in found[field]
    ]


def date_the_times(
    source: Source, fields: Mapping[str, list[int]], options: HistoryOptions
) -> None:
    """Each time becomes its day. A whole number of units ends a period: 4 quarters is a year."""
    if options.time_zero is None or options.time_unit is None:
        return
    start = _first_day(options.time_zero)
    days = []
    for k in (k for field in DATES for k in fields.get(field, ())):
        time = f"try_cast(replace(ltrim(c{k}::VARCHAR, '{NUMBER}'), ',', '.') AS DOUBLE)"
        months = f"({time} * {GRAINS[options.time_unit]})"
        passed = f"greatest(ceil({months}) - 1, 0)::INTEGER"
        first = f"(DATE '{start}' + to_months({passed}))::DATE"
        into = f"greatest(ceil(({months} - {passed}) * day(last_day({first}))) - 1, 0)::INTEGER"
        days.append(
            f"""CASE WHEN {time} BETWEEN 0 AND {_LONGEST_TIME} THEN ({first} + {into})::VARCHAR
                ELSE c{k}::VARCHAR END AS c{k}"""
        )
        source.types[k] = "VARCHAR"
    source.relation = f"(SELECT * REPLACE ({', '.join(days)}) FROM {source.relation})"


def _first_day(label: Label) -> dt.date:
    """A year starts on 1 January, and a month's last day stands for its end."""
    year = whole(label)
    if year is not None and year in YEARS:
        return dt.date(year, 1, 1)
    try:
        day = closing_date(label)
    except InputError as error:
        raise InputError(f"time_zero: {error}") from None
    if is_month_end(day):
        return day + dt.timedelta(days=1)
    if day.day != 1:
        raise InputError(f"time_zero takes a month's first day, not {day}.")
    return day
