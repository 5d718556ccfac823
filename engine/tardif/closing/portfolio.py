"""The closing of a portfolio: each segment's reserve and error, or the reason why it has none."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from tardif.closing.diagonal import diagonal_doubts
from tardif.closing.new_origin import far_sides, new_origin_notes
from tardif.closing.segment import Segment, require_diagonal
from tardif.closing.shortfall import below_case_notes
from tardif.errors import InputError, TardifError, listed
from tardif.frames import Columns, Result
from tardif.notes import Label, Note, in_segment, warning, warnings_among, warns
from tardif.numerics.arrays import Bools, Floats
from tardif.outcomes import attempt, sure
from tardif.reserving.exposure import alongside
from tardif.reserving.mack import MackResult
from tardif.reserving.mack_batch import ladder_squares, mack_totals
from tardif.reserving.methods import Experience
from tardif.reserving.unreserved import NOTHING_PAID, unreserved, unreserved_note
from tardif.triangles.part_origin import part_origin_notes
from tardif.triangles.timing import timing
from tardif.triangles.triangle import Triangle, TriangleLike


class Figures(NamedTuple):
    latest: float
    reserve: float
    #: Mack's error, or why there is none.
    se: float | TardifError


class Pile(NamedTuple):
    """The amounts of segments that are all observed on the same cells, for a short cut."""

    names: Sequence[Label]
    #: By segment, origin and age.
    values: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Closing(Result):
    """By segment, in the order given. One that fails holds its refusal, and stops no other."""

    segments: Mapping[Label, Segment | TardifError]
    figures: Mapping[Label, Figures | TardifError]
    #: Those of each segment that has any, without its name.
    warnings: Mapping[Label, Sequence[Note]]
    notes: tuple[Note, ...]

    def segment(self, name: Label) -> Segment:
        """One that has a reserve."""
        sure(self.figures[name])
        return sure(self.segments[name])

    def reserve(self, names: Sequence[Label] | None = None) -> float:
        """The total of these segments, or of all. It is refused if one of them has failed."""
        return sum(figures.reserve for figures in self._figures(names).values())

    def se(self, correlation: float = 0.0, names: Sequence[Label] | None = None) -> float:
        """Mack's error of that total, with one correlation between every two segments."""
        errors = {name: figures.se for name, figures in self._figures(names).items()}
        return total_error(list(all_sure(errors).values()), correlation)

    def amounts(self, name: Label) -> tuple[float, float, float]:
        """A segment's latest amount, reserve and error, with NaN for what it lacks."""
        figures = self.figures[name]
        if isinstance(figures, TardifError):
            return math.nan, math.nan, math.nan
        se = math.nan if isinstance(figures.se, TardifError) else figures.se
        return figures.latest, figures.reserve, se

    def ladder_reserve(self, name: Label) -> float:
        """The chain ladder's reserve, which a segment's error is that of. NaN if it has none."""
        _, reserve, se = self.amounts(name)
        if math.isnan(se):
            return math.nan
        segment = self.segment(name)
        if segment.assumptions.is_default:
            return reserve
        return sure(segment.error).projection.total_reserve

    def method(self, name: Label) -> str | None:
        segment = self.segments[name]
        return segment.assumptions.method if isinstance(segment, Segment) else None

    def _figures(self, names: Sequence[Label] | None) -> dict[Label, Figures]:
        return all_sure({name: self.figures[name] for name in names or self.figures})

    def _columns(self) -> Columns:
        latest, reserve, se = np.array([self.amounts(name) for name in self.figures]).T
        return {
            "segment": list(self.figures),
            "method": [self.method(name) for name in self.figures],
            "latest": latest,
            "ultimate": latest + reserve,
            "reserve": reserve,
            "se": se,
        }

    def _total(self) -> Mapping[str, object]:
        latest, reserve, _ = np.sum([self.amounts(name) for name in self.figures], axis=0)
        return {"latest": latest, "ultimate": latest + reserve, "reserve": reserve}


def total_error(errors: Sequence[float], correlation: float) -> float:
    """se^2 = (1 - rho) sum(se[k]^2) + rho (sum se[k])^2."""
    if not 0 <= correlation <= 1:
        raise InputError(f"The correlation is between 0 and 1, not {correlation:g}.")
    independent = sum(se**2 for se in errors)
    return math.sqrt((1 - correlation) * independent + correlation * sum(errors) ** 2)


_Result = TypeVar("_Result")


def all_sure(outcomes: Mapping[Label, _Result | TardifError]) -> dict[Label, _Result]:
    """Each segment's result; or else the first refusal is raised, with its segment's name."""
    failed = {name: found for name, found in outcomes.items() if isinstance(found, TardifError)}
    for name, error in failed.items():
        where = f"Segment {name}: " if name != "" else ""
        more = f" {len(failed) - 1} more fail." if len(failed) > 1 else ""
        raise type(error)(f"{where}{error}{more}")
    return {name: sure(found) for name, found in outcomes.items()}


@warns
def close(segments: Mapping[Label, Segment | Experience | TriangleLike]) -> Closing:
    """Reserve each segment by its own assumptions. Bare data takes the plain chain ladder."""
    if not segments:
        raise InputError("A closing needs one segment or more.")
    return close_segments({name: attempt(_as_segment, given) for name, given in segments.items()})


def _as_segment(given: Segment | Experience | TriangleLike) -> Segment:
    if not isinstance(given, Segment):
        given = Segment(given if isinstance(given, Experience) else Experience(given))
    require_diagonal(given.triangle)
    return replace(given, data=replace(given.data, triangle=given.triangle))


def close_segments(
    segments: Mapping[Label, Segment | TardifError], pile: Pile | None = None
) -> Closing:
    """`close`, for segments that are already checked, or refused."""
    triangles = (segment.triangle for segment in segments.values() if isinstance(segment, Segment))
    like = next(triangles, None)
    has_default = any(
        isinstance(s, Segment) and s.assumptions.is_default for s in segments.values()
    )
    quick = _quick_figures(pile, like) if pile and like and has_default else {}
    at_zero = _unreserved_origins(pile, like) if pile and like and quick else {}
    # The triangles of a pile have the same origins and ages.
    part_origin = part_origin_notes(like) if pile and like else []
    unexpected = _unexpected_diagonals(segments, pile, like)
    far_out = _far_origins(segments, pile, like)
    figures: dict[Label, Figures | TardifError] = {}
    warnings: dict[Label, list[Note]] = {}
    notes: list[Note] = []
    for name, segment in segments.items():
        own = list(segment.warnings) if isinstance(segment, Segment) else []
        if isinstance(segment, TardifError):
            figures[name] = segment
        elif name in quick and segment.assumptions.is_default:
            figures[name] = quick[name]
            own += part_origin
            if name in at_zero:
                own.append(unreserved_note(segment.triangle, at_zero[name]))
        elif quick and segment.assumptions.is_default:
            figures[name] = attempt(_untidy_figures, segment, own)
        else:
            figures[name] = attempt(_figures_of, segment, own)
        if isinstance(figures[name], TardifError):
            notes.append(warning("no_reserve", f"no reserve. {figures[name]}").in_segment(name))
        elif isinstance(segment, Segment):
            own += _newest_notes(segment, unexpected.get(name), far_out.get(name, 0.0))
            own += _against_case_reserves(segment)
        if own:
            warnings[name] = own
            notes += in_segment(name, own)
    if pile is None:
        notes += _other_dates(segments)
    return Closing(segments, figures, warnings, tuple(notes))


def _figures_of(segment: Segment, warnings: list[Note]) -> Figures:
    """The warnings of its method and of its error are added to `warnings`."""
    error = segment.error
    if isinstance(error, MackResult) and segment.assumptions.method == "chain_ladder":
        has_own_factors = segment.assumptions.settings.factors is not None
        projection = segment.projection if has_own_factors else error.projection
    else:
        projection = segment.projection
    error_notes = error.notes if isinstance(error, MackResult) else ()
    # Only the segment's own method can say that an origin gets no reserve.
    error_notes = tuple(note for note in error_notes if note.code != NOTHING_PAID)
    warnings += dict.fromkeys(warnings_among([*projection.notes, *error_notes]))
    se = error.total_se if isinstance(error, MackResult) else error
    return Figures(float(projection.latest.sum()), projection.total_reserve, se)


def _untidy_figures(segment: Segment, warnings: list[Note]) -> Figures | TardifError:
    """For one that the short cut has left out. Often it has no reserve, and then needs no error."""
    projection = attempt(lambda: segment.projection)
    return projection if isinstance(projection, TardifError) else _figures_of(segment, warnings)


def _quick_figures(pile: Pile, like: Triangle) -> dict[Label, Figures]:
    """Mack's default figures for the whole pile at once, where that short cut gives them."""
    totals = attempt(mack_totals, pile.values, like)
    if not isinstance(totals, tuple):
        return {}
    latest = pile.values[:, np.arange(len(like.origins)), like.latest_age].sum(axis=1)
    rows = np.column_stack([latest, *totals]).tolist()
    named = zip(pile.names, rows, strict=True)
    return {name: Figures(*row) for name, row in named if not math.isnan(sum(row))}


def _unreserved_origins(pile: Pile, like: Triangle) -> dict[Label, Bools]:
    """For the short cut: the origins that the plain chain ladder would warn of, by segment."""
    latest = pile.values[:, np.arange(len(like.origins)), like.latest_age]
    with_zero = np.flatnonzero(~latest.all(axis=1))
    squares = ladder_squares(pile.values[with_zero], like)
    left_out = unreserved(like, squares, squares[..., -1])
    return {pile.names[with_zero[k]]: left_out[k] for k in np.flatnonzero(left_out.any(axis=1))}


def _unexpected_diagonals(
    segments: Mapping[Label, Segment | TardifError], pile: Pile | None, like: Triangle | None
) -> dict[Label, Note]:
    if pile and like:
        return {pile.names[k]: note for k, note in diagonal_doubts(pile.values, like).items()}
    return {
        name: note
        for name, segment in segments.items()
        if isinstance(segment, Segment)
        for note in diagonal_doubts(segment.triangle.values[None], segment.triangle).values()
    }


def _far_origins(
    segments: Mapping[Label, Segment | TardifError], pile: Pile | None, like: Triangle | None
) -> dict[Label, float]:
    """By segment, the side on which its newest origin is far out, or 0."""
    if pile and like:
        return dict(zip(pile.names, far_sides(pile.values, like).tolist(), strict=True))
    return {
        name: float(far_sides(segment.triangle.values[None], segment.triangle)[0])
        for name, segment in segments.items()
        if isinstance(segment, Segment)
    }


def _newest_notes(segment: Segment, diagonal: Note | None, side: float) -> list[Note]:
    """The warning on a diagonal already names a new origin that starts low."""
    if diagonal is None:
        return new_origin_notes(segment, side) if side else []
    return [diagonal, *new_origin_notes(segment, side)] if side > 0 else [diagonal]


def _against_case_reserves(segment: Segment) -> list[Note]:
    if segment.data.case_reserves is None:
        return []
    case = attempt(alongside, segment.triangle, segment.data.case_reserves, "case_reserves")
    if isinstance(case, TardifError):
        return [warning("case_not_compared", f"the reserve is not set against the case. {case}")]
    projection = segment.projection
    rounding = 1e-9 * np.abs(projection.ultimate)
    return below_case_notes(segment.triangle.origins, projection.reserve, case.latest, rounding)


def _other_dates(segments: Mapping[Label, Segment | TardifError]) -> list[Note]:
    ends: dict[Label, float] = {}
    for name, segment in segments.items():
        if isinstance(segment, Segment):
            clock = timing(segment.triangle)
            if clock.start is not None:
                ends[name] = clock.start + clock.month_end(segment.triangle.valuation)
    newest = max(ends.values(), default=0)
    behind = [name for name, end in ends.items() if end < newest]
    if not behind:
        return []
    return [warning("other_dates", f"{listed(behind)} ends at an earlier date than the others.")]
