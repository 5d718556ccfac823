"""The grammar of dates, in English and French: 2025-12-31, 31/12/25, 1er janv. 2026, Dec 31, 2025.

The patterns are also handed to DuckDB, which reads the dates of listings. They must therefore
stay within RE2's syntax, and they apply to text in lower case with no accents.
"""

import calendar
import datetime as dt
import re
from collections.abc import Sequence

from tardif.text import fold

YEARS = range(1900, 2201)
#: A year of two digits is in this century below it, and in the last one from it on.
CENTURY_PIVOT = 70
#: How each month's name starts.
MONTH_NAMES = "jan feb|fev mar apr|avr may|mai jun|juin jul|juil aug|aou sep oct nov dec".split()
#: The day whose serial number is 0.
EPOCH = dt.date(1899, 12, 30)
#: From 1950 to 2099. Any other number is more likely an amount.
SERIALS = range(18_264, 73_051)
#: The numbers that may spell year, month and day.
COMPACT_DATES = range(YEARS.start * 10_000, YEARS.stop * 10_000)

_TIME = r"(?:[ t]\d\d?[:h].*)?"
_YEAR = r"(\d{4}|\d{2})"
#: Year, month, day.
ISO_DATE = rf"(\d{{4}})[./-](\d\d?)[./-](\d\d?){_TIME}"
#: Day and month in either order, then the year.
NUMERIC_DATE = rf"(\d\d?)[./-](\d\d?)[./-]{_YEAR}{_TIME}"
#: Day, the month's name, year.
WORDED_DATE = rf"(\d\d?)(?:er|st|nd|rd|th)?[ ./-]*([a-z]{{3,9}})[ .,/-]*{_YEAR}{_TIME}"
#: The month's name, day, year.
AMERICAN_DATE = rf"([a-z]{{3,9}})[ .]+(\d\d?)(?:st|nd|rd|th)?,? {_YEAR}{_TIME}"


def parse_date(text: str, day_first: bool = True) -> dt.date | None:
    """The date that `text` spells, if any. `day_first` says what 01/02/2008 means."""
    text = fold(text)
    if found := re.fullmatch(ISO_DATE, text):
        year, month, day = int(found[1]), int(found[2]), int(found[3])
    elif found := re.fullmatch(NUMERIC_DATE, text):
        first, second = int(found[1]), int(found[2])
        day, month = (first, second) if day_first else (second, first)
        year = full_year(found[3])
    elif found := re.fullmatch(WORDED_DATE, text):
        year, month, day = full_year(found[3]), month_number(found[2]), int(found[1])
    elif found := re.fullmatch(AMERICAN_DATE, text):
        year, month, day = full_year(found[3]), month_number(found[1]), int(found[2])
    else:
        return None
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None


def date_of_number(number: int, serials: range = SERIALS) -> dt.date | None:
    if number in serials:
        return EPOCH + dt.timedelta(days=number)
    if number in COMPACT_DATES:
        return parse_date(f"{number // 10_000}-{number // 100 % 100}-{number % 100}")
    return None


def read_dates(texts: Sequence[str]) -> list[dt.date] | None:
    """Dates one to a month; day first or month first, whichever keeps the months apart."""
    for day_first in (True, False):
        dates = []
        for text in texts:
            date = parse_date(text, day_first)
            if date is None:
                break
            dates.append(date)
        months = {(date.year, date.month) for date in dates}
        if len(dates) == len(texts) and len(months) == len(set(dates)):
            return dates
    return None


def full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (2000 if year < CENTURY_PIVOT else 1900)


def month_number(name: str) -> int:
    """From 1 for January; 0 for a word that names no month."""
    for number, start in enumerate(MONTH_NAMES, 1):
        if re.match(start, name):
            return number
    return 0


def is_month_end(date: dt.date) -> bool:
    return date.day == calendar.monthrange(date.year, date.month)[1]
