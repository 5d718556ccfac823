"""One row of judgement, keyed by labels so that it means the same at every closing."""

import datetime as dt
from dataclasses import dataclass, field

from tardif.closing.extract import date_of, last_day
from tardif.closing.quarterly.items import FALLBACK, ITEMS, Item
from tardif.notes import Label
from tardif.text import fold
from tardif.triangles.labels import as_label

#: Each method with its weight.
Weights = tuple[tuple[str, float], ...]
Value = float | str | bool | Weights | None


@dataclass(frozen=True)
class Decision:
    """A key that is None stands for all."""

    item: str
    value: Value = None
    segment: Label | None = None
    basis: str | None = None
    view: str | None = None
    origin: Label | None = None
    #: In months from the origin's start.
    age: int | None = None
    to_age: int | None = None
    #: A day, or a period such as 2005 or 2005Q3.
    date: dt.date | Label | None = None
    why: str = ""
    by: str = ""
    #: The closing that it dates from.
    since: dt.date | None = None
    confirmed: bool = True
    #: It stands for an option. Any row of the table beats it, and it need match nothing.
    is_default: bool = False
    #: Where the user wrote it, as "row 4 of segments". Moving a row changes no result.
    source: str = field(default="", compare=False, repr=False)

    @property
    def kind(self) -> Item:
        return ITEMS["factor" if self.item == FALLBACK else self.item]

    @property
    def number(self) -> float:
        if not isinstance(self.value, (int, float)):
            raise TypeError(f"{self.item} holds no number.")
        return float(self.value)

    @property
    def closing(self) -> int | None:
        """`since`, as the end of a month."""
        return None if self.since is None else date_of(self.since)

    @property
    def key(self) -> tuple[object, ...]:
        """Two rows with one key decide the same thing."""
        labels = (key_of(self.segment), key_of(self.origin), key_of(self.date))
        accepted = self.value if self.item == "accept" else None
        return (self.item, *labels, self.basis, self.view, self.age, self.to_age, accepted)

    @property
    def value_shown(self) -> object:
        """The value as the user would type it."""
        if isinstance(self.value, tuple):
            return "; ".join(f"{method}={weight:.12g}" for method, weight in self.value)
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        return self.value

    @property
    def name(self) -> str:
        """For a note, as in "factor (paid, age 24)"."""
        keys = [self.view, self.basis]
        keys += [f"origin {self.origin}"] if self.origin is not None else []
        keys += [f"age {self.age}"] if self.age is not None else []
        keys += [f"to age {self.to_age}"] if self.to_age is not None else []
        keys += [str(self.date)] if self.date is not None else []
        said = ", ".join(key for key in keys if key)
        return f"{self.item} ({said})" if said else self.item

    def __str__(self) -> str:
        """For a refusal, as in "factor (paid, age 24), in row 4 of segments,"."""
        return f"{self.name}, in {self.source}," if self.source else self.name


def key_of(name: object) -> str:
    """What two spellings of one name have in common."""
    return "" if name is None else fold(str(as_label(name)))


def day_text(date: int) -> str:
    """A month's end, as 2025-03-31."""
    return last_day(date).isoformat()
