"""Five quarterly closings in a row on two claims listings, beside what was paid afterwards.

TARDIF_PUBLIC_DATA=FOLDER python benchmarks/five_closings.py

The closings go through the worksheet functions. The outcomes come from pandas alone.
"""

import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tardif_udfs import CellError, call

Cells = list[list[Any]]

TABLES = ("position", "movement", "year_to_date", "checks", "signed", "next_judgement")
STEPS = ["payments", "experience", "new_origins", "assumptions", "method", "manual"]
#: The ranges of CLOSING_TABLE between the judgement and `signed`.
_UNUSED_RANGES = [None] * 10


class Book(NamedTuple):
    file: str
    segment: str
    options: str
    #: The five closings run from the end of this year to the end of the next.
    year: int
    #: The years of the longer comparison between quarterly valuations and interpolation.
    years: range
    large: int
    bases: tuple[str, ...]


PRISM = "prism_claims.csv"
AUTO = Book(PRISM, "Auto", "by=close; segment=Auto", 2012, range(2011, 2014), 15_000, ("paid",))
HOME = Book(PRISM, "Home", "by=close; segment=Home", 2012, range(0), 200_000, ("paid",))
SPLICE = Book(
    "splice_transactions.csv",
    "all",
    "time_zero=2010-01-01; time_unit=quarter; running=paid",
    2018,
    range(2015, 2020),
    1_000_000,
    ("paid", "incurred"),
)


class Way(NamedTuple):
    book: Book
    basis: str = "paid"
    #: `quarter`, or `year` for the year-ends and the latest position.
    spacing: str = "quarter"
    #: `cape_cod` takes the same premium for every month. Neither listing has a premium.
    method: str = "chain_ladder"
    #: The method of the large claims, if they are taken out: `case` or `chain_ladder`.
    large: str | None = None


@dataclass(frozen=True)
class Closing:
    date: pd.Timestamp
    #: Tables by name, with large claims in rows of their own.
    tables: dict[str, pd.DataFrame]

    def total(self, show: str) -> "pd.Series[Any]":
        return self.tables[show].iloc[-1]

    @property
    def reserve(self) -> float:
        return float(self.total("position")["reserve"])


class RefusedError(Exception):
    """A formula gave an error."""


def path_of(book: Book) -> Path:
    return Path(os.environ["TARDIF_PUBLIC_DATA"]) / book.file


@cache
def payments(book: Book) -> pd.DataFrame:
    """Each payment's amount, and the quarters of its accident and of itself."""
    rows = pd.read_csv(path_of(book))
    if book.file == PRISM:
        rows = rows[rows["line"] == book.segment]
        amount = rows["paid"]
        accident, paid = (
            pd.to_datetime(rows[key]).dt.to_period("Q") for key in ("accident_date", "close_date")
        )
    else:
        amount = rows["paid"] - rows.groupby("claim")["paid"].shift(fill_value=0)
        first = pd.Period("2010Q1")
        accident, paid = (
            rows[key].map(lambda time: first + math.floor(time))
            for key in ("accident_time", "time")
        )
    return pd.DataFrame({"amount": amount, "accident": accident, "paid": paid})


def paid_by(book: Book, date: pd.Timestamp) -> float:
    rows = payments(book)
    return float(rows["amount"][rows["paid"] <= date.to_period("Q")].sum())


def paid_afterwards(book: Book, date: pd.Timestamp) -> float:
    """On the accidents up to that date."""
    rows, quarter = payments(book), date.to_period("Q")
    later = rows[(rows["accident"] <= quarter) & (rows["paid"] > quarter)]
    return float(later["amount"].sum())


def formula(name: str, *arguments: object) -> Any:
    result = call(name, *arguments)
    if isinstance(result, CellError):
        raise RefusedError(result.message)
    return result


def extract(way: Way, date: pd.Timestamp) -> Any:
    """The listing as it stood at that date."""
    book, premiums = way.book, None
    options = f"{book.options}; valuation={date:%Y-%m-%d}; spacing={way.spacing}"
    if way.large:
        options += f"; large={book.large}"
    if way.method == "cape_cod":
        years = range(payments(book)["accident"].min().year, date.year + 1)
        earned = [[year, 1e6 * (date.month if year == date.year else 12)] for year in years]
        premiums = [["origin", "premium"], *earned]
    return formula("LISTING_EXTRACT", str(path_of(book)), options, premiums)


def closings(way: Way, dates: Sequence[pd.Timestamp]) -> Iterator[Closing]:
    """Each hands its signed values and its judgement on to the next."""
    signed = None
    judgement: Cells = [["segment", "item", "value"], [None, "basis", way.basis]]
    if way.method != "chain_ladder":
        judgement.append([None, "weight", way.method])
    if way.large == "chain_ladder":
        judgement.append([f"{way.book.segment} / large", "basis", way.basis])
        judgement.append([f"{way.book.segment} / large", "weight", way.large])
    for date in dates:
        data = extract(way, date)
        tables = {
            show: formula("CLOSING_TABLE", data, show, None, judgement, *_UNUSED_RANGES, signed)
            for show in TABLES
        }
        signed, judgement = tables["signed"], tables["next_judgement"]
        yield Closing(date, {show: pd.DataFrame(t[1:], columns=t[0]) for show, t in tables.items()})


def five_dates(book: Book) -> list[pd.Timestamp]:
    return list(pd.date_range(f"{book.year}-12-31", periods=5, freq="QE"))


def gaps(book: Book, run: Sequence[Closing]) -> dict[str, float]:
    """The largest gap in each identity. The run starts at a year-end and stays in the next year."""
    found: dict[str, list[float]] = {}

    def compare(identity: str, left: Any, right: Any) -> None:
        found.setdefault(identity, []).append(abs(left - right))

    for closing in run:
        compare("paid", closing.total("position")["paid"], paid_by(book, closing.date))
    so_far = pd.Series(0.0, STEPS)
    for last, closing in pairwise(run):
        steps, year = closing.total("movement"), closing.total("year_to_date")
        so_far += steps[STEPS].astype(float)
        paid = paid_by(book, closing.date) - paid_by(book, last.date)
        compare("payments", steps["payments"], -paid)
        compare("opening", steps["opening"], last.reserve)
        compare("closing", steps["closing"], closing.reserve)
        compare("steps", steps["opening"] + steps[STEPS].sum(), steps["closing"])
        compare("year to date", year["opening"], run[0].reserve)
        for step in STEPS:
            compare("year to date", year[step], so_far[step])
    return {identity: max(own) for identity, own in found.items()}


def ways(book: Book) -> list[Way]:
    choices: list[tuple[str, str | None]] = [("chain_ladder", None), ("cape_cod", None)]
    choices += [("chain_ladder", "case"), ("chain_ladder", "chain_ladder")]
    return [
        Way(book, basis, spacing, method, large)
        for basis in book.bases
        for method, large in choices
        for spacing in ("quarter", "year")
    ]


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def title(way: Way) -> str:
    method = "Cape Cod" if way.method == "cape_cod" else "chain ladder"
    large = {None: "", "case": ", large at case", "chain_ladder": ", large projected"}[way.large]
    return f"{way.basis.capitalize()}, {method}{large}"


def until_refused(way: Way, dates: Sequence[pd.Timestamp]) -> tuple[list[Closing], str]:
    """A closing that is refused cannot be signed, so it ends the run."""
    run = []
    try:
        for closing in closings(way, dates):
            run.append(closing)
    except RefusedError as error:
        return run, f" Then refused: {error}"
    return run, ""


def errors(book: Book, run: Iterable[Closing]) -> list[float]:
    return [closing.reserve / paid_afterwards(book, closing.date) - 1 for closing in run]


def print_five(book: Book) -> None:
    dates = five_dates(book)
    runs = {way: until_refused(way, dates) for way in ways(book)}
    print(f"\n{book.file}, {book.segment}: the reserve over what was paid afterwards, less 1\n")
    print(row("Method", "Valuations", *(f"{date:%b %Y}" for date in dates)))
    print(row(*["---"] * (2 + len(dates))))
    outcomes = [f"{paid_afterwards(book, date) / 1e6:.1f}" for date in dates]
    print(row("Paid afterwards, in millions", "", *outcomes))
    for way, (run, _) in runs.items():
        shown = [f"{error:+.0%}" for error in errors(book, run)]
        print(row(title(way), way.spacing, *shown, *["-"] * (len(dates) - len(run))))
    largest = pd.DataFrame([gaps(book, run) for run, _ in runs.values()]).max()
    print("\nThe largest gaps:", ", ".join(f"{name} {gap:.1g}" for name, gap in largest.items()))
    print("\nThe warnings of show=checks:\n")
    for way, (run, refusal) in runs.items():
        codes = Counter(code for own in run for code in own.tables["checks"]["code"] if code)
        counts = ", ".join(f"{count} {code}" for code, count in sorted(codes.items()))
        print(f"- {title(way)}, {way.spacing}: {counts or 'none'}.{refusal}")


def interim_errors(way: Way) -> "pd.Series[float]":
    """In absolute value. Each March, June and September is closed on its own, unless refused."""
    years = way.book.years
    quarters = pd.date_range(f"{years[0]}-03-31", f"{years[-1]}-12-31", freq="QE")
    dates = [date for date in quarters if date.month != 12]
    run = [closing for date in dates for closing in until_refused(way, [date])[0]]
    return pd.Series(errors(way.book, run), [closing.date for closing in run]).abs()


def print_interpolation(books: Sequence[Book]) -> None:
    print("\nThe mean absolute error at interim dates\n")
    print(row("Book", "Method", "Quarterly", "Interpolated", "Quarterly is nearer"))
    print(row(*["---"] * 5))
    for way in (way for book in books for way in ways(book)):
        if way.spacing == "quarter" and not way.large:
            real, interpolated = interim_errors(way), interim_errors(way._replace(spacing="year"))
            real, interpolated = real.align(interpolated, join="inner")
            nearer = f"{(real < interpolated).sum()} of {len(real)}"
            means = f"{real.mean():.1%}", f"{interpolated.mean():.1%}"
            print(row(way.book.segment, title(way), *means, nearer))


def main() -> None:
    for book in (AUTO, HOME, SPLICE):
        print_five(book)
    print_interpolation((AUTO, SPLICE))


if __name__ == "__main__":
    main()
