"""A bounded cache of calculations, keyed on the content of their arguments."""

import hashlib
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass
from types import MappingProxyType
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from tardif_udfs.core.limits import CACHE_BYTES, CACHE_ENTRIES

T = TypeVar("T")
#: The bytes of a value, by its type.
_SMALL = {type(value): sys.getsizeof(value) for value in (1.0, 1, True, None)}
_EMPTY_TEXT = sys.getsizeof("")


class Cache:
    """Keeps the entries used last, within a number and a total size."""

    def __init__(self, entries: int, size: int) -> None:
        self.entries, self.size = entries, size
        self._kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._held = 0
        self._lock = threading.Lock()
        self._turns: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()

    def get(self, owner: Hashable, content: object, compute: Callable[[], T]) -> T:
        """`compute()`, or what it gave for the same `owner` and an equal `repr(content)`."""
        key = owner, hashlib.blake2b(repr(content).encode("utf-8", "surrogatepass")).digest()
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:  # a second thread waits for the first one's result
            return self._kept_or(key, compute)

    def _kept_or(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                kept: T = self._kept[key][0]
                return kept
        value = compute()
        weight = _weight(value)
        with self._lock:
            if weight <= self.size and key not in self._kept:
                self._kept[key] = value, weight
                self._held += weight
            while len(self._kept) > self.entries or self._held > self.size:
                self._held -= self._kept.popitem(last=False)[1][1]
        return value

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
            self._held = 0


CACHE = Cache(CACHE_ENTRIES, CACHE_BYTES)


def content_of(*parts: object) -> list[object]:
    """`parts` for a key: the `repr` of an array or of a result rounds its numbers and cuts them."""
    return [*map(_in_full, parts)]


def _in_full(part: object) -> object:
    if isinstance(part, np.ndarray):
        return part.shape, part.tobytes()
    if is_dataclass(part):
        return type(part), [_in_full(getattr(part, field.name)) for field in fields(part)]
    if isinstance(part, Mapping):
        return {key: _in_full(item) for key, item in part.items()}
    if isinstance(part, (list, tuple)):
        return [_in_full(item) for item in part]
    return part


def _weight(value: object) -> int:
    """Roughly the bytes that `value` keeps alive. A shared array or record counts once."""
    total = 0
    seen = set()
    waiting: list[Any] = [value]
    for item in waiting:  # the list grows as we go
        kind = type(item)
        if kind in _SMALL:
            total += _SMALL[kind]
        elif kind is str:
            total += _EMPTY_TEXT + len(item)
        elif id(item) not in seen:
            seen.add(id(item))
            if kind is np.ndarray:
                total += item.nbytes
            elif isinstance(item, (list, tuple)):
                waiting += item
            elif isinstance(item, (dict, MappingProxyType)):
                waiting += item.values()
            elif isinstance(size := getattr(item, "nbytes", None), int):
                total += size
            else:
                waiting += getattr(item, "__dict__", {}).values()
    return total
