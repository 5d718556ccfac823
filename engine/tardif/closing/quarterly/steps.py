"""The analysis of change of one segment in one view: seven steps that add up to its reserve."""

from dataclasses import dataclass, fields

import numpy as np

from tardif.errors import listed
from tardif.notes import Label
from tardif.numerics.arrays import Bools, Floats

STEPS = ("opening", "payments", "experience", "new_origins", "assumptions", "method", "manual")


@dataclass(frozen=True, eq=False)
class Steps:
    """By origin. With U0 the last selected ultimate and N the ultimate earned since:

    - UA is today's ultimate on the last closing's numbers, frozen;
    - UB is that on today's parameters, with the weights of then;
    - UC is today's selection.
    """

    #: The reserve booked then.
    opening: Floats
    #: Less the rise of the amounts paid, from those reported then.
    payments: Floats
    #: UA - U0 - N, on the old origins.
    experience: Floats
    #: UC of the new origins, and N.
    new_origins: Floats
    #: UB - UA.
    assumptions: Floats
    #: UC - UB.
    method: Floats
    #: Today's manual amount, less that of then.
    manual: Floats
    #: The reserve booked today.
    closing: Floats
    #: Of the payments, the part that restates what was paid by the last closing.
    restated: Floats

    @property
    def seven(self) -> Floats:
        """By step and origin."""
        return np.array([getattr(self, step) for step in STEPS])

    @property
    def development(self) -> Floats:
        """The move of the booked ultimate that new accidents do not explain. Above 0 is adverse."""
        return self.experience + self.assumptions + self.method + self.manual

    def __sub__(self, other: "Steps") -> "Steps":
        return Steps(*(getattr(self, f.name) - getattr(other, f.name) for f in fields(self)))


@dataclass(frozen=True, eq=False)
class Emergence:
    """By origin, on one basis: what the last closing expected since, and what came.

    Both are NaN for a new origin.
    """

    expected: Floats
    actual: Floats


@dataclass(frozen=True, eq=False)
class Movement:
    """Its origins are today's, then any that are gone."""

    origins: tuple[Label, ...]
    starts: Floats
    is_new: Bools
    gross: Steps
    ceded: Steps
    #: By basis, gross.
    emergence: dict[str, Emergence]
    #: The gross reserve of the last closing, without its manual amounts.
    selected_opening: Floats

    def names(self, mask: Bools) -> str:
        return listed(self.origins[i] for i in np.flatnonzero(mask))

    def steps(self, view: str) -> Steps:
        if view == "gross":
            return self.gross
        return self.ceded if view == "ceded" else self.gross - self.ceded
