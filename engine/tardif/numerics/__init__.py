"""Arrays, quadrature, ranks and random draws, with no actuarial meaning of their own."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
