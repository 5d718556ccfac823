"""Written by tools/fit_forecast.py, from the CAS loss reserve database, 1988-1997."""

from tardif.reserving.forecast.constants import Constants

FITTED = Constants(
    paid=-1.21,
    by_age=-1.09,
    steadiness=1.68,
    cape_cod=0.92,
    noise=0.82,
    disagreement=0.56,
    drift=1.01,
    systemic=0.11,
    systemic_on_paid=0.22,
    own=1.5,
    beyond=0.63,
)
#: The correlation of the Gaussian copula that joins the lines of one company.
BETWEEN_LINES = 0.13
