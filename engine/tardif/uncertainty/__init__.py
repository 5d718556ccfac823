"""The distribution of a reserve: bootstraps, ranges and the one-year error."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
