"""DIAGNOSTIC_TABLE: the triangles that show a change in case reserving or in settlement."""

from dataclasses import dataclass, replace

from tardif.errors import InputError
from tardif.numerics.arrays import Floats
from tardif.reserving.claim_counts import require_closed_among_reported
from tardif.reserving.diagnostics import DIAGNOSTICS, diagnostics
from tardif.triangles.triangle import Triangle
from tardif_udfs.common import examples
from tardif_udfs.common.reserving import claim_counts as shared
from tardif_udfs.common.tables import by_age
from tardif_udfs.common.triangles.triangles import triangle_of
from tardif_udfs.core.declare import AGES, OPTIONS, SHOW, Argument, Call, Function, Rows, Table
from tardif_udfs.core.options import options_of
from tardif_udfs.reading.triangle.options import ReadingOptions

_HELP = {
    "paid_to_incurred": "Paid over incurred.",
    "average_case": "Case reserves over the claims open.",
    "closure_rate": "Claims closed over claims reported.",
    "average_paid": "Paid over the claims closed.",
    "incurred_to_premium": "Incurred over premium.",
}


@dataclass(frozen=True, eq=False)
class _Found:
    paid: Triangle
    ratios: dict[str, Floats]


def _diagnose(call: Call) -> _Found:
    read = triangle_of(call)
    reported = shared.optional_triangle(call, "counts", read)
    closed = shared.optional_triangle(call, "closed_counts", read)
    if reported is not None and closed is not None:
        require_closed_among_reported(reported, closed)
    ratios = diagnostics(
        read.triangle.values,
        shared.case_reserves_of(call, read),
        None if reported is None else reported.values,
        None if closed is None else closed.values,
        shared.amounts_of(call, "premium", read),
    )
    call.notes.extend(read.triangle.notes)
    return _Found(read.triangle, ratios)


def _table(name: str) -> Table[_Found]:
    needs = " and ".join(DIAGNOSTICS[name]).replace("case_reserves", "incurred")

    def rows(found: _Found, call: Call) -> Rows:
        if name not in found.ratios:
            raise InputError(f"show: {name} needs {needs}. Fill that in, or show another.")
        return by_age(found.paid, found.ratios[name])

    return Table(name, f"{_HELP[name]} It needs {needs}.", ("origin", AGES), rows)


PAGE = "Counts and case reserves"
FUNCTIONS = (
    Function(
        "DIAGNOSTIC_TABLE",
        "A triangle of ratios that shows a change in case reserving or in the speed of settlement.",
        (
            shared.PAID,
            replace(shared.REPORTED_COUNTS, optional=True),
            replace(shared.CLOSED_COUNTS, optional=True),
            shared.INCURRED,
            Argument("premium", "range", "The premium earned, one for each origin.", optional=True),
            SHOW,
            OPTIONS,
        ),
        _diagnose,
        (
            examples.PAID,
            examples.REPORTED_COUNTS,
            examples.CLOSED_COUNTS,
            examples.INCURRED,
            examples.PREMIUMS,
            "average_case",
        ),
        tables=tuple(map(_table, DIAGNOSTICS)),
        options=options_of(shared.BothCountsDataOption, shared.CaseDataOption, ReadingOptions),
        details=(
            "Read down each column. An average case reserve that outruns inflation suggests "
            "`BERQUIST_RESERVE` with `adjust=case`, and a closure rate that drifts, "
            "`adjust=settlement`. A zero denominator gives a blank."
        ),
    ),
)
