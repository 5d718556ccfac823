"""The regulatory claims reserve: D/D, tardifs and complementary reserve."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
