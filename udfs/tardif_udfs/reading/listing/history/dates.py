"""The valuation of a listing, and the earlier dates at which it gives figures."""

import datetime as dt

from tardif.closing.extract import date_of, last_day
from tardif.closing.to_date import valuation_dates
from tardif.errors import InputError, listed
from tardif.notes import Note, info, warning
from tardif.triangles.building import Grain
from tardif.triangles.dates import is_month_end
from tardif.triangles.periods import GRAINS
from tardif_udfs.core.declare import naming
from tardif_udfs.parsing.dates import closing_date
from tardif_udfs.reading.listing.history.history import History
from tardif_udfs.reading.listing.history.options import ExtractOptions

_SATURDAY = 5
#: A last date that comes so long after all the others may be a slip.
_LONG_GAP = dt.timedelta(days=366)


def valuation_of(history: History, options: ExtractOptions, notes: list[Note]) -> int:
    if not history.days:
        raise InputError("listing: no row is kept. LISTING_TABLE shows why.")
    if options.valuation is None:
        valuation = _last_reached(history, notes)
    else:
        with naming("options"), naming("valuation"):
            day = closing_date(options.valuation)
            if not is_month_end(day):
                raise InputError(f"it takes a month's last day, such as {last_day(date_of(day))}.")
        valuation = date_of(day)
    if why := _why_unknown(history, valuation):
        raise InputError(
            f"listing: {why}, so it gives no figures at {last_day(valuation)}. Change the option "
            "valuation."
        )
    if early := [day for day in history.extracts if not _ends_its_month(day)]:
        message = f"the snapshots of {listed(early)} are taken as those of their months' ends."
        notes.append(warning("snapshots_within_month", message))
    return valuation


def dates_of(
    history: History, options: ExtractOptions, start: int, valuation: int, notes: list[Note]
) -> list[int]:
    """Those that the options ask for after `start`, as far as the listing knows them."""
    step = min(GRAINS[options.spacing], GRAINS[options.grain])
    wanted = valuation_dates(start, valuation, step, options.year_end)
    reasons = {date: _why_unknown(history, date) for date in wanted}
    if unknown := [date for date in wanted if reasons[date]]:
        days = listed([last_day(date) for date in unknown])
        message = f"There are no rows at {days}, since {reasons[unknown[0]]}."
        notes.append(info("valuations_left_out", message))
    if date_of(history.today) <= valuation - max(step, 3):
        message = f"no row is dated after {history.today}. Check the valuation."
        notes.append(warning("empty_last_period", message))
    return [date for date in wanted if not reasons[date]]


def require_whole_origins(history: History, grain: Grain) -> None:
    if grain.months < 12 and grain.year_end % grain.months:
        raise InputError(
            "options: with this year_end the origins would be no calendar quarters or halves, so "
            "their labels could be misread. Use grain=year or grain=month."
        )
    coarse = history.coarse.get("accident")
    if coarse and (grain.months % coarse.months or grain.year_end % coarse.months):
        raise InputError(
            f"listing: '{history.heading('accident')}' holds calendar {coarse.name}s, which this "
            "grain or this year_end would cut through. Give whole dates, or remove that option."
        )


def _last_reached(history: History, notes: list[Note]) -> int:
    """A month that has only begun would pass for a whole one, so it is left out."""
    last = history.today
    if history.extracts:
        return date_of(history.extracts[-1])
    if not history.drawn and len(history.days) > 1 and last - history.days[-2] > _LONG_GAP:
        message = (
            f"the valuation rests on a row of {last}, long after the others. Mend that date, or "
            "give the option valuation."
        )
        notes.append(warning("lone_last_date", message))
    if _ends_its_month(last):
        return date_of(last)
    valuation = date_of(last) - 1
    message = (
        f"the listing stops on {last}, so the valuation is {last_day(valuation)}. If its last "
        f"month is whole, add valuation={last_day(valuation + 1)}."
    )
    notes.append(warning("last_month_left_out", message))
    return valuation


def _ends_its_month(day: dt.date) -> bool:
    """Whether no weekday of its month comes after it."""
    left = range(day.day + 1, last_day(date_of(day)).day + 1)
    return all(day.replace(day=later).weekday() >= _SATURDAY for later in left)


def _why_unknown(history: History, date: int) -> str:
    for field, coarse in history.coarse.items():
        if field != "accident" and date % coarse.months:
            return f"its {field} dates are {coarse.name}s"
    if history.extracts and date not in map(date_of, history.extracts):
        return f"its snapshots are those of {listed(history.extracts[::-1])}"
    return ""
