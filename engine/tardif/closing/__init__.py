"""The closing of a portfolio, and its change from the one before."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
