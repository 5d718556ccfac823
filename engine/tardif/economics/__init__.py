"""From constant money to a discounted best estimate."""

from tardif.lazy import on_first_use

__getattr__, __dir__ = on_first_use(__name__)
