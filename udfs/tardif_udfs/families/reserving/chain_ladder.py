"""CL_: the chain ladder."""

import numpy as np

from tardif.numerics.arrays import Floats
from tardif.reserving.projection import Projection
from tardif.reserving.tail import TailCurve, TailFit, fit_tail
from tardif_udfs.common import examples
from tardif_udfs.common.reserving.chain_ladder import EXCLUDE, FACTORS, PatternOptions, pattern_of
from tardif_udfs.common.reserving.point import PROJECTION_TABLES, reserve_of
from tardif_udfs.common.reserving.tail import curve_tables, tail_of
from tardif_udfs.common.reserving.to_date import (
    as_asked,
    scaling_later,
)
from tardif_udfs.common.tables import OriginOption, by_age, factor_rows
from tardif_udfs.common.triangles.triangles import TRIANGLE, triangle_of
from tardif_udfs.core.declare import AGES, OPTIONS, SHOW, Call, Function, Rows, Table
from tardif_udfs.core.options import options_of
from tardif_udfs.reading.triangle.options import ReadingOptions

_OPTIONS = options_of(PatternOptions, ReadingOptions)


def _project(call: Call) -> Projection:
    call = scaling_later(call)
    projection = pattern_of(call, triangle_of(call))
    call.notes.extend(projection.notes)
    return as_asked(projection, call)


def _factors(projection: Projection, call: Call) -> Rows:
    return factor_rows(projection, projection.parameters["ratios_used"])


def _ratios(projection: Projection, call: Call) -> Rows:
    used = projection.parameters["weights"] > 0
    return by_age(projection.triangle, np.where(used, projection.triangle.link_ratios, np.nan))


def _tail_fit(projection: Projection, call: Call) -> tuple[Floats, TailFit | None]:
    factors, curve = projection.parameters["factors"], tail_of(call)
    return factors, fit_tail(factors, curve) if isinstance(curve, TailCurve) else None


PAGE = "Chain ladder"
FUNCTIONS = (
    Function(
        "CL_RESERVE",
        "The chain-ladder reserve: ultimate less latest, in total or for one origin.",
        (TRIANGLE, OPTIONS, EXCLUDE, FACTORS),
        _project,
        (examples.PAID, "last=3; tail=1.02"),
        value=reserve_of,
        options=(*options_of(OriginOption), *_OPTIONS),
        details=(
            "In each column, exclusions apply first, then `last`, then `trim`. Negative reserves "
            "are not floored. On incurred amounts the result is ultimate less incurred. "
            "Reproduces 18,680,856 on the triangle of Taylor and Ashe (1983)."
        ),
    ),
    Function(
        "CL_TABLE",
        "The chain ladder as a table: reserves by origin, factors, completed square or cash flows.",
        (TRIANGLE, SHOW, OPTIONS, EXCLUDE, FACTORS),
        _project,
        (examples.PAID,),
        tables=(
            *PROJECTION_TABLES,
            Table(
                "factors",
                "By link, then the tail. `developed` is the pattern's share at that age. "
                "`estimated` is the factor before yours replaces it.",
                ("age", "to_age", "factor", "to_ultimate", "developed", "estimated", "ratios"),
                _factors,
            ),
            Table("ratios", "The link ratios that are retained.", ("origin", AGES), _ratios),
            *curve_tables(_tail_fit, "tail_"),
        ),
        options=_OPTIONS,
    ),
)
