"""What the forecast learns from other books. `fitted.py` holds the values."""

from typing import NamedTuple


class Constants(NamedTuple):
    #: The odds of the paid methods against the incurred ones are
    #: exp(paid + by_age (developed - 1/2)) (incurred noise / paid noise)^steadiness.
    paid: float
    by_age: float
    steadiness: float
    #: The log odds of the Cape Cod against the chain ladder, on either triangle.
    cape_cod: float
    #: What multiplies each source of the width.
    noise: float
    disagreement: float
    drift: float
    #: The share of the reserve that no triangle shows: with incurred amounts, and without.
    systemic: float
    systemic_on_paid: float
    #: What its last open claims add to an origin's systemic error, but not to the total's.
    own: float
    #: The relative error of what falls after the last age.
    beyond: float
