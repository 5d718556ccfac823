"""Large bodily-injury claims, one by one."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
