"""The size of a claim: its laws, and fitting them."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
