"""The Solvency II standard formula, for non-life and for health that is not like life."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
