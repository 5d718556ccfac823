"""What a consolidation on the forecast says beside its figures."""

from collections.abc import Sequence

from tardif.dependence.segments import BookSegment, ConsolidationSettings
from tardif.errors import listed
from tardif.notes import Label, Note, info, warning
from tardif.triangles.timing import timing
from tardif.triangles.triangle import as_triangle


def forecast_notes(
    segments: Sequence[BookSegment],
    settings: ConsolidationSettings,
) -> list[Note]:
    message = (
        "The estimate and its cash flows add up each triangle's median, as FORECAST_RESERVE gives "
        "it. The total's own median and its mean are usually higher. A best estimate is the mean."
    )
    notes = [info("sum_of_medians", message)]
    if settings.horizon == "last_age":
        notes.append(info("to_last_age", "Each forecast stops at its triangle's last age."))
    elif any(segment.incurred is not None for segment in segments):
        message = (
            "The case reserves left at a triangle's last age are included. They are paid with any "
            f"tail, over tail_periods={settings.tail_periods}."
        )
        notes.append(info("case_reserves_left", message))
    if alone := [s.name for s in segments if s.triangle is not None and s.incurred is None]:
        message = f"With no incurred amounts, the forecast of {listed(alone)} is less close."
        notes.append(info("paid_alone", message))
    return [*notes, *_closing_notes(segments, settings.grain)]


def _closing_notes(segments: Sequence[BookSegment], grain: str | None) -> list[Note]:
    """A warning on the dated triangles whose latest diagonal is older than another's."""
    months: dict[Label, float] = {}
    for segment in segments:
        if segment.triangle is not None:
            triangle = as_triangle(segment.triangle)
            clock = timing(triangle, grain)
            if clock.start is not None:
                months[segment.name] = clock.start + clock.month_end(triangle.valuation)
    earlier = [name for name, month in months.items() if month < max(months.values())]
    if not earlier:
        return []
    message = (
        f"the triangle of {listed(earlier)} stops at an earlier closing than the others, so the "
        "total mixes dates. Add its latest diagonals."
    )
    return [warning("closings_differ", message)]
