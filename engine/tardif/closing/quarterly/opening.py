"""The checks on a closing's opening: all that was signed must still be there, as it was signed."""

import numpy as np

from tardif.closing.quarterly.closed_segment import ClosedSegment
from tardif.closing.quarterly.comparison import Sources, sources_of
from tardif.closing.quarterly.decision import day_text, key_of
from tardif.closing.quarterly.inputs import Inputs
from tardif.closing.quarterly.matching import BySegment
from tardif.closing.quarterly.movement import GONE, places_today
from tardif.closing.quarterly.portfolio import Findings, Portfolio
from tardif.closing.quarterly.signed import Signed
from tardif.errors import InputError, TardifError, listed
from tardif.notes import Label
from tardif.outcomes import sure

#: A reserve below this share of the payments is rounding.
_ROUNDING = 1e-9
_GONE = (
    "It was in the last closing, and is gone. Restore its rows, or add a decision rename or close."
)


def check_opening(
    inputs: Inputs, today: Portfolio, last: Signed, again: Portfolio | None, found: Findings
) -> None:
    """`again` is the last closing worked out from its data, where that is given beside `signed`."""
    if today.date <= last.date:
        raise InputError(
            f"The closing is at {day_text(today.date)}, which is not after the last one, at "
            f"{day_text(last.date)}. Give the new data, or the closing before."
        )
    if again is not None and again.date != last.date:
        raise InputError("last_triangles and signed are of different dates. Keep one.")
    for name, message in _vanished(today, sources_of(today, last)).items():
        found.fail(name, message)
    if unknown := inputs.last.reserves.keys() - set(map(key_of, last.segments)):
        message = f"last_reserves names {min(unknown)}, which was not in the last closing. Mend it."
        found.fail(None, message)
    if inputs.last.signed is None:
        return
    for name, then in last.segments.items():
        signed, other = sure(then).gross.reserves.reserve.sum(), _as_given(inputs, again, name)
        if other is not None and abs(other - signed) > inputs.tolerance:
            message = (
                f"The last closing of {name} was signed at {signed:,.2f}, and is given at "
                f"{other:,.2f}. Give the signed values alone, or mend the others."
            )
            found.fail(name if name in today.segments else None, message)


def _as_given(inputs: Inputs, again: Portfolio | None, name: Label) -> float | None:
    """A segment's last reserve, as the inputs other than `signed` have it."""
    if key_of(name) in inputs.last.reserves:
        return sum(reserve for _, reserve in inputs.last.reserves[key_of(name)])
    segment = again.segments.get(name) if again and inputs.last.decisions is not None else None
    return (
        float(segment.gross.reserves.reserve.sum()) if isinstance(segment, ClosedSegment) else None
    )


def _vanished(portfolio: Portfolio, sources: Sources) -> dict[Label, str]:
    """By segment, what had a reserve and is gone, with no decision that closes it."""
    rows, found = BySegment(portfolio.decisions), {}
    for name, last in sources.items():
        closed = [row.origin for row in rows.of(name) if row.item == "close"]
        now = portfolio.segments.get(name)
        if None in closed or isinstance(now, TardifError):
            continue
        for then in last:
            if isinstance(then, TardifError):
                if now is None:
                    found[name] = _GONE
                continue
            reserves = then.gross.reserves
            has_reserve = np.abs(reserves.reserve) > _ROUNDING * np.abs(reserves.paid)
            if now is None and has_reserve.any():
                found[name] = _GONE
            elif now is not None and then.span == now.position.span:
                gone = has_reserve & (places_today(then, now.position) == GONE)
                origins = [then.origins[i] for i in np.flatnonzero(gone)]
                if lost := [o for o in origins if key_of(o) not in map(key_of, closed)]:
                    found[name] = (
                        f"Origin {listed(lost)} had a reserve at the last closing, and is gone. "
                        "Restore its rows, or close it with a decision."
                    )
    return found
