"""A cell as a date: a spreadsheet's serial number, 20251231, or text.

The grammar of both is `tardif.triangles.dates`, since a DataFrame's labels need it too.
"""

import datetime as dt

from tardif.errors import InputError
from tardif.triangles.dates import YEARS, parse_date
from tardif.triangles.dates import date_of_number as date_of_number
from tardif_udfs.core.cells import Cell, shown
from tardif_udfs.parsing.kinds import whole

DATE_ORDERS = ("dmy", "mdy")
#: As in 21-03-15. It is never assumed.
YEAR_FIRST = "ymd"
#: What a serial number lacks in a workbook that counts from 1904.
DAYS_TO_1904 = 1462

_BIRTH_YEARS = range(1880, YEARS.stop)
_BIRTH_SERIALS = range(1, 80_000)


def closing_date(cell: Cell) -> dt.date:
    """A year alone stands for its 31 December. A text that can be read two ways is refused."""
    number = whole(cell)
    if number is None:
        readings = {parse_date(str(cell), day_first) for day_first in (True, False)}
    else:
        readings = {dt.date(number, 12, 31) if number in YEARS else date_of_number(number)}
    dates = [date for date in readings if date and date.year in YEARS]
    if not dates:
        raise InputError(f"it takes one date, such as 2025-12-31, not {shown(cell)}.")
    if len(dates) > 1:
        raise InputError(f"{shown(cell)} can be read two ways. Write it as 2025-12-31.")
    return dates[0]


def birth_date(cell: Cell) -> dt.date | None:
    """A year alone stands for its 1 January. A text is read day first where it can be."""
    number = whole(cell)
    if number is None:
        return parse_date(str(cell)) or parse_date(str(cell), day_first=False)
    if number in _BIRTH_YEARS:
        return dt.date(number, 1, 1)
    return date_of_number(number, _BIRTH_SERIALS)
