"""Ranges of the reserve that are tested on real outcomes."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
