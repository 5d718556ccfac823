"""A reserve that does not cover the case reserves, so that its IBNR is negative."""

from collections.abc import Sequence

import numpy as np

from tardif.closing.diagonal import amount_text
from tardif.errors import listed
from tardif.notes import Label, Note, Place, warning
from tardif.numerics.arrays import Floats


def below_case_notes(
    origins: Sequence[Label], reserve: Floats, case: Floats, rounding: Floats
) -> list[Note]:
    """All are by origin. A gap within `rounding` is none."""
    is_below = (reserve < case - rounding) & (case > 0)
    if not is_below.any():
        return []
    named = tuple(origins[i] for i in np.flatnonzero(is_below).tolist())
    message = (
        f"the reserve of origin {listed(named)} is {amount_text((case - reserve)[is_below].sum())} "
        "below the case reserves, so its IBNR is negative."
    )
    if reserve.sum() < case.sum() and len(named) < len(origins):
        message += f" So is the segment's, by {amount_text(case.sum() - reserve.sum())}."
    return [warning("below_case", message, Place(origins=named))]
