"""Keeping Python's garbage collector from slowing the work on many cells."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

#: The new objects after which the collector runs. Python's own number is 700 or 2,000.
_OBJECTS = 100_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Large ranges and workbooks make many objects, which it would search again and again."""
    usual = gc.get_threshold()
    is_frequent = 0 < usual[0] < _OBJECTS  # 0 switches the collector off
    if is_frequent:
        gc.set_threshold(_OBJECTS)
    try:
        yield
    finally:
        if is_frequent:
            gc.set_threshold(*usual)
