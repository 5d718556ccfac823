"""The forecast's centre: a blend of methods on payments, incurred amounts and exposure."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
