"""Keeping Python's garbage collector from slowing a recalculation."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

#: The new objects after which the collector runs. Python's own number is 700 or 2,000.
_OBJECTS = 100_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """A workbook holds an object for each cell, which the collector would search many times."""
    usual = gc.get_threshold()
    if 0 < usual[0] < _OBJECTS:  # 0 switches the collector off
        gc.set_threshold(_OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
