"""How the methods on counts and case reserves run from a segment's data, in `methods.METHODS`."""

import numpy as np
from numpy.typing import ArrayLike

from tardif.notes import Note, info
from tardif.reserving.berquist_sherman import (
    Restated,
    berquist_sherman,
    restate_both,
    restate_case,
    restate_settlement,
)
from tardif.reserving.case_estimate import projected_case_estimate
from tardif.reserving.chain_ladder import chain_ladder
from tardif.reserving.claim_counts import beside, counts_beside, open_counts
from tardif.reserving.disposal import disposal
from tardif.reserving.experience import Experience, MethodSettings
from tardif.reserving.factors import Selection, estimate_factors
from tardif.reserving.frequency_severity import (
    Trended,
    frequency_severity,
    trended_frequency_severity,
)
from tardif.reserving.projection import Projection
from tardif.reserving.tail import Tail, TailCurve
from tardif.triangles.triangle import as_triangle


def run_berquist_case(data: Experience, settings: MethodSettings) -> Projection:
    paid = as_triangle(data.triangle)
    case, counts, closed_counts = data.all_needed("case_reserves", "counts", "closed_counts")
    notes: list[Note] = []
    still_open = open_counts(paid, counts, closed_counts, notes)
    restated = restate_case(paid, case, still_open, settings.needed_trend())
    return _on_restated(restated, settings).with_notes(notes)


def run_berquist_settlement(data: Experience, settings: MethodSettings) -> Projection:
    counts, closed = data.all_needed("counts", "closed_counts")
    return _on_restated(restate_settlement(data.triangle, counts, closed), settings)


def run_berquist_both(data: Experience, settings: MethodSettings) -> Projection:
    case, counts, closed = data.all_needed("case_reserves", "counts", "closed_counts")
    restated = restate_both(data.triangle, case, counts, closed, settings.needed_trend())
    return _on_restated(restated, settings)


def _on_restated(restated: Restated, settings: MethodSettings) -> Projection:
    return berquist_sherman(
        restated, settings.selection, factors=settings.factors, tail=settings.tail
    )


def run_frequency_severity(data: Experience, settings: MethodSettings) -> Projection:
    """The user's factors and tail are those of the amounts, and so of count times severity."""
    paid, counts = as_triangle(data.triangle), data.needed("counts")
    case = data.needed("case_reserves") if settings.on_incurred else None
    factors: ArrayLike | None = None
    if settings.factors is not None:
        of_counts = estimate_factors(counts_beside(paid, counts, "counts", []), Selection()).values
        factors = np.asarray(settings.factors) / np.where(of_counts > 0, of_counts, 1.0)
    tail: Tail = settings.tail
    if isinstance(tail, TailCurve):
        outstanding = 0.0 if case is None else beside(paid, case, "case_reserves", []).values
        amounts = paid.with_values(paid.values + outstanding)
        ladder = chain_ladder(amounts, settings.selection, factors=settings.factors, tail=tail)
        tail = float(ladder.parameters["tail"])
    return frequency_severity(
        paid, counts, settings.selection, case_reserves=case, factors=factors, tail=tail
    )


def run_frequency_severity_trend(data: Experience, settings: MethodSettings) -> Projection:
    _, exposure = data.all_needed("counts", "exposure")
    trended = Trended(settings.needed_trend(), settings.frequency_trend, settings.young)
    developed = run_frequency_severity(data, settings)
    return trended_frequency_severity(
        developed, exposure, trended, on_level=data.on_level, legal=data.legal
    )


def run_disposal(data: Experience, settings: MethodSettings) -> Projection:
    counts, closed = data.all_needed("counts", "closed_counts")
    trend = settings.needed_trend()
    result = disposal(data.triangle, counts, closed, trend, settings.selection, legal=data.legal)
    return result.with_notes(_no_factors(settings))


def run_case_outstanding(data: Experience, settings: MethodSettings) -> Projection:
    case = data.needed("case_reserves")
    result = projected_case_estimate(
        data.triangle, case, settings.selection, last_case=settings.last_case
    )
    return result.with_notes(_no_factors(settings))


def _no_factors(settings: MethodSettings) -> list[Note]:
    has_factors = settings.factors is not None and not np.isnan(settings.factors).all()
    if not has_factors and settings.tail == 1:
        return []
    message = "This method has its own tail, and takes neither your factors nor your tail."
    return [info("factors_not_taken", message)]
