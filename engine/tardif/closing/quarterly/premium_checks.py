"""The warnings on premiums. A part-year origin's reserve is in proportion to its own."""

import numpy as np

from tardif.closing.diagonal import amount_text
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.reserves import Selected
from tardif.notes import Note, warning

#: A part-year premium is doubted outside these multiples of its share of the year before.
_LOW, _HIGH = 0.6, 1.5
#: The premium of an origin that has ended is doubted if it moves by more than this share.
_REVISED = 0.25


def premium_warnings(gross: Selected) -> list[Note]:
    return [*_of_part_year(gross), *_revised(gross)]


def _of_part_year(gross: Selected) -> list[Note]:
    position, premium = gross.position, gross.estimates.premium
    if not position.is_part[-1] or len(premium) < 2 or not premium[-2] > 0:
        return []
    months = int(position.ages[-1])
    share = premium[-1] / premium[-2]
    is_used = any(weight[-1] and way in gross.expected for way, weight in gross.weights.items())
    if position.underwriting:
        is_doubted = is_used and share < min((1 + months / position.span) / 2, 0.8)
        mend = "An underwriting year takes the premium expected for the whole of it."
    else:
        before = position.date_before
        earlier = np.nan if before is None else position.at("premium", before)[-1]
        is_low = share < _LOW * position.elapsed[-1] or 0 < premium[-1] <= earlier
        is_doubted = share > _HIGH * position.elapsed[-1] or (is_used and is_low)
        mend = "Give the premium earned since the origin began."
    if not is_doubted:
        return []
    message = (
        f"origin {position.origins[-1]} has a premium of {amount_text(premium[-1])} at {months} "
        f"months, against {amount_text(premium[-2])} for the whole period before. {mend}"
    )
    return [warning("premium_not_to_date", message, position.where(position.is_newest))]


def _revised(gross: Selected) -> list[Note]:
    position, date = gross.position, gross.position.date_before
    if date is None or not gross.expected:
        return []
    now, before = gross.estimates.premium, position.at("premium", date)
    years_earned = 2 if position.underwriting else 1
    has_ended = position.starts + years_earned * position.span <= date
    moved = has_ended & (np.abs(now - before) > _REVISED * np.abs(before))
    if not moved.any():
        return []
    message = (
        f"the premium of origin {position.names(moved)} has moved by over {_REVISED:.0%} since "
        f"{day_text(date)}, though its period had ended."
    )
    return [warning("premium_revised", message, position.where(moved))]
