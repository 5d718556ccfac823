"""The signed values as a table, which users keep from one closing to the next.

Every later release must read it, so a row's meaning never changes. A blank is a value left out.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from tardif.closing.extract import last_day
from tardif.closing.quarterly.estimates import Way
from tardif.closing.quarterly.items import VIEWS
from tardif.closing.quarterly.pattern import Pattern
from tardif.closing.quarterly.reserves import Reserves
from tardif.closing.quarterly.signed import Signed, SignedSegment, SignedView
from tardif.closing.quarterly.steps import STEPS
from tardif.closing.quarterly.treaties import Treaties
from tardif.closing.quarterly.wording import NumberReader
from tardif.errors import InputError
from tardif.notes import Label
from tardif.numerics.arrays import Floats, Ints
from tardif.outcomes import sure
from tardif.triangles.labels import as_label

FORMAT = 1
_RESERVES = tuple(field.name for field in fields(Reserves))
_TREATIES = tuple(field.name for field in fields(Treaties))
_FLAGS = ("linear", "underwriting", "capped")
_RATIOS = ("share", "typed_share", "weight", "loss_ratio", "treaty_share")
_TAKE_IT_AGAIN = "Paste the whole table of show=signed again, as values."


class Line(NamedTuple):
    """A row. An origin's age is its months since it started, by which it is matched."""

    segment: Label | None
    view: str | None
    item: str
    basis: str | None
    method: Label | None
    origin: Label | None
    age: float | None
    value: float


def signed_lines(signed: Signed) -> list[Line]:
    date, lines = signed.date, list[Line]()
    for name, own in signed.segments.items():
        of_segment = list(_of_segment(name, sure(own), date))
        lines += [
            *of_segment,
            Line(name, None, "check", None, None, None, None, _check(of_segment)),
        ]
        lines += _of_the_year(name, sure(own).year_to_date)
    for name, steps in signed.gone.items():
        lines += _of_the_year(name, steps)
    day = float(last_day(date).strftime("%Y%m%d"))
    head = {"format": FORMAT, "valuation": day, "rows": len(lines)}
    return [*(Line(None, None, k, None, None, None, None, v) for k, v in head.items()), *lines]


def _of_segment(name: Label, own: SignedSegment, date: int) -> Iterator[Line]:
    def single(view: str | None, item: str, value: float, label: Label | None = None) -> Line:
        return Line(name, view, item, None, label, None, None, value)

    def by_origin(
        view: str, item: str, values: Floats | Ints, usual: float = math.nan, way: Way | None = None
    ) -> Iterator[Line]:
        basis, method = way or (None, None)
        for origin, start, value in zip(own.origins, own.starts, values.tolist(), strict=True):
            if math.isfinite(value) and value != usual:
                yield Line(name, view, item, basis, method, origin, int(date - start), value)

    yield single(None, "origin_months", own.span)
    yield single(None, "has_prior", int(own.has_prior))
    if own.part_of is not None:
        yield single(None, "part_of", 1, own.part_of)
    yield single("gross", "total_reserve", float(own.gross.reserves.reserve.sum()))
    yield from by_origin(
        "gross", "pattern_age", np.where(own.ages == date - own.starts, 0, own.ages), 0
    )
    for view in filter(None, (own.gross, own.projected)):
        prefix = "" if view is own.gross else "projected_"
        for item in _RESERVES:
            usual = 0 if item == "manual" else math.nan
            yield from by_origin(view.view, prefix + item, getattr(view.reserves, item), usual)
        yield from by_origin(view.view, "loss_ratio", view.loss_ratio)
        for way, weights in view.weights.items():
            yield from by_origin(view.view, "weight", weights, 0, way)
            for item, held in (("expected", view.expected), ("ultimate", view.ultimates)):
                if way in held:
                    values = np.where(weights > 0, held[way], np.nan)
                    yield from by_origin(view.view, item, values, way=way)
        for basis, pattern in view.patterns.items():
            for item, age, value in _of_pattern(pattern):
                yield Line(name, view.view, item, basis, None, None, age, value)
    if (
        own.ceded.ultimate.any()
        or own.ceded.paid.any()
        or np.isfinite(own.treaties.retention).any()
    ):
        for item in _RESERVES:
            yield from by_origin("ceded", item, getattr(own.ceded, item))
        for item in _TREATIES:
            yield from by_origin("ceded", f"treaty_{item}", getattr(own.treaties, item))


def _of_the_year(name: Label, by_view: Mapping[str, Floats]) -> Iterator[Line]:
    for view, steps in by_view.items():
        for step, amount in zip(STEPS, steps.tolist(), strict=True):
            yield Line(name, view, f"year_{step}", None, None, None, None, amount)


def _check(lines: Iterable[Line]) -> float:
    """The sum of the shares, weights and ratios, which a total of money would hide."""
    return sum(line.value for line in lines if line.item in _RATIOS)


def _of_pattern(pattern: Pattern) -> Iterator[tuple[str, float | None, float]]:
    for age, share in zip(pattern.ages.tolist(), pattern.shares.tolist(), strict=True):
        yield ("no_share", age, 0) if math.isnan(share) else ("share", age, share)
    yield from (("typed_share", age, share) for age, share in pattern.typed.items())
    yield from ((flag, None, 1) for flag in _FLAGS if getattr(pattern, flag))


def line_of(cells: Sequence[object], read: NumberReader) -> Line:
    """From a row's cells, with None for a blank."""
    segment, view, item, basis, method, origin, *texts = (
        None if cell is None else as_label(cell) for cell in cells
    )
    age, value = (
        read(text) if isinstance(text, str) else cell
        for text, cell in zip(texts, cells[6:], strict=True)
    )
    if not isinstance(value, (int, float)) or not isinstance(age, (int, float, type(None))):
        raise InputError(f"a row of {item} has no number. {_TAKE_IT_AGAIN}")
    words = [None if word is None else str(word) for word in (view, basis)]
    return Line(segment, words[0], str(item), words[1], method, origin, age, value)


def read_signed(lines: Sequence[Line]) -> Signed:
    head = {line.item: line.value for line in lines if line.item in ("format", "valuation", "rows")}
    if len(head) < 3:
        raise InputError(f"its first three rows are missing. {_TAKE_IT_AGAIN}")
    if head["format"] > FORMAT:
        raise InputError("it was made by a later release of Tardif. Upgrade.")
    body = [line for line in lines if line.item not in head]
    if len(body) != head["rows"] or len(lines) != len(body) + len(head):
        raise InputError(f"it has {len(lines)} rows, not {head['rows'] + 3:g}. {_TAKE_IT_AGAIN}")
    year, month = divmod(int(head["valuation"]) // 100, 100)
    date = 12 * year + month
    by_segment: dict[Label, list[Line]] = {}
    for line in body:
        by_segment.setdefault("" if line.segment is None else line.segment, []).append(line)
    segments, gone = {}, {}
    for name, own in by_segment.items():
        try:
            if all(line.item.startswith("year_") for line in own):
                gone[name] = _year_to_date(own)
            else:
                segments[name] = _Reader(own, date).segment()
        except (KeyError, IndexError):
            raise InputError(f"the rows of segment {name} are altered. {_TAKE_IT_AGAIN}") from None
    return Signed(date, segments, gone)


def _year_to_date(lines: Sequence[Line]) -> dict[str, Floats]:
    amounts = {(line.view, line.item): line.value for line in lines}
    return {
        view: np.array([amounts[view, f"year_{step}"] for step in STEPS])
        for view in VIEWS
        if (view, "year_opening") in amounts
    }


class _Reader:
    """One segment's lines."""

    def __init__(self, lines: Sequence[Line], date: int) -> None:
        self.all, self.date = lines, date
        self.lines: dict[tuple[str | None, str], list[Line]] = {}
        for line in lines:
            self.lines.setdefault((line.view, line.item), []).append(line)
        self.origins = sorted(self.lines["gross", "paid"], key=lambda line: -(line.age or 0))
        self.place = {line.age: i for i, line in enumerate(self.origins)}
        self.span = int(self.lines[None, "origin_months"][0].value)

    def segment(self) -> SignedSegment:
        ages = np.array([line.age or 0 for line in self.origins], np.int64)
        gross = self._view("gross", "")
        total = self.lines["gross", "total_reserve"][0]
        found = float(gross.reserves.reserve.sum())
        if not abs(found - total.value) <= 1e-9 * np.abs(gross.reserves.paid).sum() + 1e-9:
            raise InputError(
                f"the reserves of segment {total.segment} add up to {found:,.2f}, but "
                f"{total.value:,.2f} was signed. {_TAKE_IT_AGAIN}"
            )
        if not abs(_check(self.all) - self.lines[None, "check"][0].value) <= 1e-9:
            raise InputError(
                f"the shares of segment {total.segment} are edited or rounded. {_TAKE_IT_AGAIN}"
            )
        projected = [view for view in VIEWS if (view, "projected_paid") in self.lines]
        read_at = self._vector("gross", "pattern_age", 0)
        part_of = [line.method or "" for line in self.lines.get((None, "part_of"), ())]
        return SignedSegment(
            tuple("" if line.origin is None else line.origin for line in self.origins),
            self.date - ages,
            np.where(read_at > 0, read_at, ages).astype(np.int64),
            self.span,
            bool(self.lines[None, "has_prior"][0].value),
            gross,
            *self._ceded(gross.reserves),
            projected=self._view(projected[0], "projected_") if projected else None,
            part_of=part_of[0] if part_of else None,
            year_to_date=_year_to_date(self.all),
        )

    def _vector(self, view: str, item: str, usual: float, way: Way | None = None) -> Floats:
        values = np.full(len(self.origins), usual, np.float64)
        for line in self.lines.get((view, item), ()):
            if way is None or (line.basis, line.method) == way:
                values[self.place[line.age]] = line.value
        return values

    def _reserves(self, view: str, prefix: str = "") -> Reserves:
        usual = dict.fromkeys(_RESERVES, math.nan) | {"manual": 0.0}
        return Reserves(*(self._vector(view, prefix + item, usual[item]) for item in _RESERVES))

    def _by_way(self, view: str, item: str, usual: float) -> dict[Way, Floats]:
        ways = [Way(str(line.basis), str(line.method)) for line in self.lines.get((view, item), ())]
        return {way: self._vector(view, item, usual, way) for way in dict.fromkeys(ways)}

    def _view(self, view: str, prefix: str) -> SignedView:
        bases = dict.fromkeys(str(line.basis) for line in self.lines.get((view, "share"), ()))
        return SignedView(
            view,
            self._reserves(view, prefix),
            self._vector(view, "loss_ratio", math.nan),
            self._by_way(view, "weight", 0.0),
            self._by_way(view, "expected", math.nan),
            self._by_way(view, "ultimate", math.nan),
            {basis: self._pattern(view, basis) for basis in bases},
        )

    def _pattern(self, view: str, basis: str) -> Pattern:
        def by_age(item: str) -> dict[int, float]:
            lines = self.lines.get((view, item), ())
            return {int(line.age or 0): line.value for line in lines if line.basis == basis}

        shares = dict.fromkeys(by_age("no_share"), math.nan) | by_age("share")
        ages, values = np.array(sorted(shares.items()), np.float64).T
        linear, underwriting, capped = (bool(by_age(flag)) for flag in _FLAGS)
        return Pattern(ages, values, self.span, linear, underwriting, capped, by_age("typed_share"))

    def _ceded(self, gross: Reserves) -> tuple[Reserves, Treaties]:
        is_ceded = ("ceded", "paid") in self.lines
        usual = dict.fromkeys(_TREATIES, 0.0) | {"retention": math.inf, "limit": math.inf}
        usual["share"] = math.nan if is_ceded else 0.0
        terms = (self._vector("ceded", f"treaty_{item}", usual[item]) for item in _TREATIES)
        nothing = Reserves(*(0 * getattr(gross, item) for item in _RESERVES))
        return self._reserves("ceded") if is_ceded else nothing, Treaties(*terms)
