"""Labels as valuation dates, and as ages."""

import datetime as dt
import re
from collections.abc import Sequence

from tardif.closing.extract import date_of, last_day
from tardif.notes import Label
from tardif.triangles.dates import YEARS, date_of_number, is_month_end, parse_date, read_dates
from tardif.triangles.labels import words
from tardif.triangles.periods import read_periods

#: The date of a row that has none.
UNDATED = 0

_AGE = re.compile(
    r"(?:age|dev|development|developpement|lag|dy|recul|delai|month|mois|year|annee|[xmd]|n ?\+)?"
    r"[ .]*(\d{1,4})(?:[.,]0+)? ?(?:m|mths?|months?|mois|years?|ans?)?"
)
_TWO_YEARS = re.compile(r"(?:[a-z]+[ .:_-]*)?(\d{4}) ?[/-] ?(\d{2}|\d{4})")
_FINANCIAL_YEAR = re.compile(r"fy[ .:-]*(\d{4}|\d\d)")
_YEAR_AND_MONTH = re.compile(r"(\d{4})[/-](\d\d)")


def day_text(date: int) -> str:
    return last_day(date).isoformat()


def period_labels(labels: Sequence[Label | None]) -> list[Label | None]:
    """Whole numbers as ints, 20241 as 2024Q1, and 45382 or 20240331 as 2024-03-31."""
    plain = [_whole(label) for label in labels]
    numbers = [label for label in plain if isinstance(label, int)]
    are_quarters = all(number // 10 in YEARS and 1 <= number % 10 <= 4 for number in numbers)

    def spelt(label: Label | None) -> Label | None:
        if label is None or isinstance(label, str):
            return label
        if are_quarters and isinstance(label, int):
            return f"{label // 10}Q{label % 10}"
        day = date_of_number(int(label)) if abs(label) < 1e9 else None
        return day.isoformat() if day else label

    return [spelt(label) for label in plain]


def _whole(label: Label | None) -> Label | None:
    found = re.fullmatch(r"(\d[\d ]{0,9}|\d,\d{3})(?:[.,]00?)?", words(label))
    return int(re.sub("[ ,]", "", found[1])) if found else label


def age_in(label: Label | None) -> int | None:
    """12 for 12, "12m" or "Dev 12", and 0 for "N". A year is no age."""
    text = words(str(label))
    found = _AGE.fullmatch("0" if text == "n" else text)
    return int(found[1]) if found and int(found[1]) < YEARS.start else None


def is_dated(label: Label | None) -> bool:
    """Whether it is a day or a period."""
    (label,) = period_labels([label])
    return label is not None and bool(read_periods([label]) or financial_year(label))


def day_in(label: Label) -> dt.date | None:
    return parse_date(str(label)) or parse_date(str(label), day_first=False)


def split_year(label: Label) -> int | None:
    """2022 for 2021/22: the year in which it ends."""
    found = _TWO_YEARS.fullmatch(words(label))
    follows = found and int(found[2]) % 100 == (int(found[1]) + 1) % 100
    return int(found[1]) + 1 if found and follows and int(found[1]) in YEARS else None


def financial_year(label: Label) -> int | None:
    """2022 for 2021/22, FY2022 or FY22: the year in which it ends."""
    found = _FINANCIAL_YEAR.fullmatch(words(label))
    if not found:
        return split_year(label)
    year = int(found[1]) + (2000 if len(found[1]) == 2 else 0)
    return year if year in YEARS else None


def first_days(labels: Sequence[Label]) -> dict[Label, int]:
    """The end of each label's month, if all are first days of months; or else nothing."""
    days = read_dates([str(label) for label in labels]) or []
    if any(day.day != 1 for day in days):
        days = [day for label in labels if (day := parse_date(str(label), day_first=False))]
    if len(days) < len(labels) or any(day.day != 1 for day in days):
        return {}
    return {label: date_of(day) for label, day in zip(labels, days, strict=True)}


def valuation_of(label: Label, year_end: int | None = None, financial: bool = False) -> int | str:
    """The date that a label stands for; or else what is wrong with it.

    A period stands for its last day. Beside `financial` origins, a year is a financial year.
    """
    if day := day_in(label):
        if is_month_end(day) and day.year in YEARS:
            return date_of(day)
        return f"the valuation {label} is not a month's end. Give the last day of the month."
    month = _YEAR_AND_MONTH.fullmatch(str(label))
    if month and 1 <= int(month[2]) <= 12 and not (financial and split_year(label)):
        label = f"{month[1]}M{month[2]}"
    year = label if financial and isinstance(label, int) and label in YEARS else None
    if year := year or financial_year(label):
        if year_end is None or (year_end == 12 and split_year(label)):
            return (
                f"the valuation {label} is a financial year, whose last month is not known. Give "
                "year_end, or write its last day."
            )
        return 12 * year + year_end
    if periods := read_periods([label]):
        return periods[0].end
    return f"the valuation '{label}' is not a date. Write it as 2024-03-31 or 2024Q1."
