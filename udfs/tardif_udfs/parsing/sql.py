"""The grammars of dates, numbers and flags, as SQL for one cell of a listing.

Each expression gives NULL where it cannot read the cell. DuckDB's own casts come first, since
they are much quicker, and the patterns only see what those leave.
"""

from tardif.triangles import dates
from tardif.triangles.dates import COMPACT_DATES, EPOCH, SERIALS
from tardif_udfs.parsing import numbers
from tardif_udfs.parsing.dates import DAYS_TO_1904, YEAR_FIRST
from tardif_udfs.parsing.vocabulary import IS_CLOSED, IS_OPEN, NO, YES

_MONTH_CASES = " ".join(
    f"WHEN regexp_matches(m, '^({start})') THEN '{number}'"
    for number, start in enumerate(dates.MONTH_NAMES, 1)
)

#: chr(1) marks a real number among texts; chr(160) and chr(8239) are the French spaces.
MACROS = rf"""
CREATE MACRO tidy(c) AS nullif(trim(c, ' ' || chr(1) || chr(9) || chr(160) || chr(8239)), '');
CREATE MACRO group_of(c) AS CASE -- trimming every row of a large file is slow
    WHEN c >= '!' AND c < '~' AND NOT (suffix(c, ' ') OR suffix(c, chr(160))) THEN c
    ELSE coalesce(tidy(c), '(blank)') END;
CREATE MACRO folded(c) AS lower(strip_accents(tidy(c)));
CREATE MACRO likely(d) AS CASE
    WHEN d BETWEEN DATE '{dates.YEARS[0]}-01-01' AND DATE '{dates.YEARS[-1]}-12-31' THEN d END;
CREATE MACRO unless_marked(d) AS CASE -- systems write these days for no date
    WHEN d > DATE '1901-01-01' AND d < DATE '2099-01-01' AND d <> DATE '1970-01-01' THEN d END;
CREATE MACRO month_of(d) AS 12 * year(d) + month(d) - 1;
CREATE MACRO dated(y, m, d) AS try_cast(
    CASE WHEN length(y) = 4 THEN '' WHEN y < '{dates.CENTURY_PIVOT}' THEN '20' ELSE '19' END
    || y || '-' || m || '-' || d AS DATE);
CREATE MACRO named_month(m) AS CASE {_MONTH_CASES} END;
CREATE MACRO plain_number(c) AS CASE -- a cast alone takes 1_50 for 150
    WHEN NOT contains(c, '_') THEN try_cast(c AS DOUBLE)
    WHEN regexp_full_match(c, '-?[1-9]\d*(_\d\d\d)+([.]\d*)?') THEN try_cast(c AS DOUBLE) END;
CREATE MACRO counted(n) AS CASE
    WHEN n >= {SERIALS.start} AND n < {SERIALS.stop} THEN DATE '{EPOCH}' + floor(n)::INTEGER
    WHEN n >= {COMPACT_DATES.start} AND n < {COMPACT_DATES.stop}
        THEN try_strptime(n::BIGINT::VARCHAR, '%Y%m%d')::DATE END;
CREATE MACRO from_1904(c) AS CASE
    WHEN starts_with(c, chr(1)) AND try_cast(c[2:] AS DOUBLE) BETWEEN 10000 AND {SERIALS.stop}
    THEN (try_cast(c[2:] AS DOUBLE) + {DAYS_TO_1904})::VARCHAR ELSE c END;
CREATE MACRO without_currency(c) AS trim(regexp_replace(
    lower(tidy(c)), '(?:{numbers.CURRENCIES}|[\s\p{{Zs}}])+', ' ', 'g'));
"""
#: After `MACROS`, for a file with no underscore, which is then quicker to read.
WITHOUT_UNDERSCORES = "CREATE OR REPLACE MACRO plain_number(c) AS try_cast(c AS DOUBLE);"


def numeric_date(column: str, order: str) -> str:
    """Only the dates such as 01/02/2020, read in this order."""
    return _once(f"folded({column})", _numeric(order))


def date(column: str, kind: str, order: str | None) -> str:
    """`kind` is the column's type. With no `order`, a date such as 01/02/2020 stays unread."""
    if kind.startswith(("DATE", "TIMESTAMP")):
        return f"likely({column}::DATE)"
    if kind != "VARCHAR":
        return f"counted(try_cast({column} AS DOUBLE))"

    iso_year, iso_month, iso_day = _parts(dates.ISO_DATE)
    day, month, year = _parts(dates.WORDED_DATE)
    us_month, us_day, us_year = _parts(dates.AMERICAN_DATE)
    quick = [f"likely(try_cast({column} AS DATE))"]
    slow = [
        "counted(plain_number(replace(t, ',', '.')))",
        f"dated({iso_year}, {iso_month}, {iso_day})",
        f"dated({year}, named_month({month}), {day})",
        f"dated({us_year}, named_month({us_month}), {us_day})",
    ]
    if order == YEAR_FIRST:
        slow.insert(0, _numeric(order))
    elif order:
        form = "%d/%m/%Y" if order == "dmy" else "%m/%d/%Y"
        quick.insert(0, f"likely(try_strptime({column}, '{form}')::DATE)")
        slow.insert(0, _numeric(order))
    by_pattern = _once(f"folded({column})", f"likely(coalesce({', '.join(slow)}))")
    return f"coalesce({', '.join(quick)}, CASE WHEN {column} IS NOT NULL THEN {by_pattern} END)"


def amount(column: str, kind: str, decimal: str | None) -> str:
    """With no `decimal`, a text that holds a point or a comma stays unread."""
    if kind != "VARCHAR":
        return f"try_cast({column} AS DOUBLE)"
    quick = f"plain_number({column})"
    if decimal != "point":
        text = f"replace({column}, ',', '.')" if decimal else column
        quick = f"CASE WHEN NOT contains({column}, '.') THEN plain_number({text}) END"
    by_pattern = _once(f"without_currency({column})", _number(decimal))
    return f"""coalesce({quick}, CASE
        WHEN starts_with({column}, chr(1)) THEN try_cast({column}[2:] AS DOUBLE)
        WHEN {column} IS NOT NULL THEN {by_pattern} END)"""


def flag(column: str, field: str) -> str:
    """A status is true where it is closed. The field `closed` may hold a status too."""
    yes: tuple[str, ...] = ()
    no: tuple[str, ...] = ()
    if field in ("status", "closed"):
        yes, no = IS_CLOSED, IS_OPEN
    if field != "status":
        yes, no = yes + YES, no + NO
    word = f"regexp_replace(folded({column}::VARCHAR), '[.]0+$', '')"
    return f"CASE WHEN {word} IN {yes} THEN true WHEN {word} IN {no} THEN false END"


def _number(decimal: str | None) -> str:
    """The steps of `numbers.parse_number`, on the text t."""
    name = decimal or "point"
    mark, separators = numbers.MARKS[name]
    is_number = f"regexp_full_match(t, {_quoted(numbers.NUMBER[name])})"
    if decimal is None:
        is_number += " AND NOT regexp_matches(t, '[.,]')"
    digits = f"trim(t, {_quoted(numbers.SIGNS)})"
    plain = f"translate({digits}, {_quoted(mark + separators)}, '.')"
    sign = f"IF(regexp_matches(t, {_quoted(numbers.NEGATIVE)}), -1, 1)"
    return f"""CASE
        WHEN {is_number} THEN {sign} * try_cast({plain} AS DOUBLE) / IF(suffix(t, '%'), 100, 1)
        WHEN regexp_full_match(t, {_quoted(numbers.NIL)}) THEN 0 END"""


def _numeric(order: str) -> str:
    first, second, year = _parts(dates.NUMERIC_DATE)
    if order == YEAR_FIRST:
        short = f"length({first}) = 2 AND length({year}) = 2"
        return f"IF({short}, dated({first}, {second}, {year}), NULL)"
    day, month = (first, second) if order == "dmy" else (second, first)
    return f"dated({year}, {month}, {day})"


def _parts(pattern: str) -> list[str]:
    """The three groups of a date's pattern, in the text t."""
    return [f"nullif(regexp_extract(t, {_quoted(f'^{pattern}$')}, {k}), '')" for k in (1, 2, 3)]


def _once(value: str, expression: str) -> str:
    """`expression` of t, with `value` worked out once."""
    return f"list_transform([{value}], lambda t: {expression})[1]"


def _quoted(constant: str) -> str:
    return "'" + constant.replace("'", "''") + "'"
