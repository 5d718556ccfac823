"""Reserving from single claims: the open ones, the late ones and the peaks."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
