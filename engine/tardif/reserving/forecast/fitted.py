"""Written by tools/fit_forecast.py, from the CAS loss reserve database, 1988-1997."""

from tardif.reserving.forecast.constants import Constants

FITTED = Constants(
    paid=-1.0,
    by_age=-1.08,
    steadiness=1.31,
    cape_cod=0.99,
    noise=0.84,
    disagreement=0.58,
    drift=0.98,
    systemic=0.1,
    systemic_on_paid=0.22,
    own=0.07,
    beyond=0.66,
)
