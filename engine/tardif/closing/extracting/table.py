"""A user's table, whatever holds it: a range, a file or a DataFrame."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self, TypeVar

import numpy as np

from tardif.notes import Label, Note
from tardif.numerics.arrays import Bools, Floats, Ints

_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_Item = TypeVar("_Item", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Keys:
    """A column of labels. Each is held once, so that it is read once. None is a blank."""

    labels: Sequence[Label | None]
    #: For each row, the place of its label.
    codes: Ints

    @classmethod
    def of(cls, labels: Sequence[Label | None]) -> Self:
        """From the label of each row."""
        return cls(*coded(labels))

    @classmethod
    def merging(cls, labels: Sequence[Label | None], codes: Ints) -> Self:
        """From labels of which some may be equal."""
        distinct, places = coded(labels)
        return cls(distinct, places[codes])

    @classmethod
    def blank(cls, rows: int) -> Self:
        return cls([None], np.zeros(rows, np.int64))

    @property
    def filled(self) -> list[Label]:
        return [label for label in self.labels if label is not None]

    def at(self, row: int) -> Label | None:
        return self.labels[int(self.codes[row])]

    def where(self, test: Callable[[Label | None], object]) -> Bools:
        """The rows whose label passes the test."""
        return np.array([bool(test(label)) for label in self.labels], dtype=bool)[self.codes]

    def take(self, rows: Ints | Bools) -> "Keys":
        """These rows, without the labels that they do not use."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.labels)) > 0
        labels = [label for label, is_used in zip(self.labels, used, strict=True) if is_used]
        return Keys(labels, (np.cumsum(used) - 1)[codes])

    def renamed(self, labels: Sequence[Label | None]) -> "Keys":
        """With a new label for each old one. Those that become equal are merged."""
        return Keys.merging(labels, self.codes)

    def filled_down(self) -> "Keys":
        """Each blank takes the label above it, as under a merged cell."""
        own = np.where(self.where(is_blank), 0, np.arange(len(self.codes)))
        return self.take(np.maximum.accumulate(own))


class Numbers(NamedTuple):
    """A column of amounts. NaN is a blank, or a cell that cannot be read."""

    values: Floats
    #: By row, from 0: what such a cell holds, as a message quotes it.
    unreadable: dict[int, str]


class Table(Protocol):
    """The rows under a row of headings."""

    @property
    def headings(self) -> Sequence[Label | None]: ...

    @property
    def title(self) -> str:
        """The words above the headings."""

    @property
    def row_numbers(self) -> Ints:
        """As the user counts them, from 1."""

    def keys(self, column: int) -> Keys: ...

    def holds_numbers(self, column: int) -> bool:
        """Whether at least half of its filled cells are numbers."""

    def numbers(self, columns: Sequence[int], is_stack: bool, notes: list[Note]) -> list[Numbers]:
        """In a stack a dash or #N/A is a blank, as in a triangle. Elsewhere a dash is nil."""


def coded(items: Sequence[_Item]) -> tuple[list[_Item], Ints]:
    """The different items, in the order in which they come, and the place of each among those."""
    places = {item: place for place, item in enumerate(dict.fromkeys(items))}
    return list(places), np.fromiter(map(places.__getitem__, items), np.int64, len(items))


def is_blank(label: Label | None) -> bool:
    return label is None


def is_error(label: Label | None) -> bool:
    """Whether it is a spreadsheet's error, such as #REF!."""
    return isinstance(label, str) and _ERROR.fullmatch(label) is not None


def count_distinct(*columns: Keys) -> int:
    """How many different rows these columns hold."""
    return len(np.unique(combined(columns)))


def combined(columns: Sequence[Keys]) -> Ints:
    """One code for each different row of these columns."""
    codes = columns[0].codes
    for column in columns[1:]:
        codes = np.unique(codes * len(column.labels) + column.codes, return_inverse=True)[1]
    return codes
