"""The ratios that show a change in case reserving or in the speed of settlement."""

import numpy as np
from numpy.typing import ArrayLike

from tardif.errors import InputError
from tardif.numerics.arrays import Floats, ratio

#: By diagnostic, the arguments of `diagnostics` that it needs beside the payments.
DIAGNOSTICS = {
    "paid_to_incurred": ("case_reserves",),
    "average_case": ("case_reserves", "counts", "closed_counts"),
    "closure_rate": ("counts", "closed_counts"),
    "average_paid": ("closed_counts",),
    "incurred_to_premium": ("case_reserves", "premium"),
}


def diagnostics(
    paid: ArrayLike,
    case_reserves: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    closed_counts: ArrayLike | None = None,
    premium: ArrayLike | None = None,
) -> dict[str, Floats]:
    """Those of `DIAGNOSTICS` that the data allows, cell by cell. A zero denominator gives NaN.

    They are paid / incurred, case reserves / open count, closed / reported count, paid / closed
    count and incurred / premium. The arrays have one shape, with the origins on the first axis.
    `counts` are the claims reported. `premium` may also be one amount for each origin.
    """
    payments = np.asarray(paid, dtype=np.float64)
    if premium is not None and payments.ndim > 1 and np.shape(premium) == payments.shape[:1]:
        premium = np.broadcast_to(np.asarray(premium, np.float64), payments.shape[::-1]).T
    given = {
        "case_reserves": case_reserves,
        "counts": counts,
        "closed_counts": closed_counts,
        "premium": premium,
    }
    for name, values in given.items():
        if values is not None and np.shape(values) != payments.shape:
            raise InputError(f"{name}: it must have the shape of paid, {payments.shape}.")
    case, reported, closed, earned = (
        np.asarray(np.nan if values is None else values, np.float64) for values in given.values()
    )
    incurred = payments + case
    found = {
        "paid_to_incurred": ratio(payments, incurred),
        "average_case": ratio(case, reported - closed),
        "closure_rate": ratio(closed, reported),
        "average_paid": ratio(payments, closed),
        "incurred_to_premium": ratio(incurred, earned),
    }
    return {
        name: found[name]
        for name, needs in DIAGNOSTICS.items()
        if all(given[need] is not None for need in needs)
    }
