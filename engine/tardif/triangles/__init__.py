"""Development triangles: their shape, periods and transformations."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
