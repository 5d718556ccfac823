"""Dependence between risks, and the capital for their sum."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
