"""From amounts as they were given to totals to date and balances."""

import numpy as np

from tardif.closing.extracting.rows import Rows, is_premium
from tardif.closing.extracting.squares import Axes, Squares
from tardif.closing.extracting.words import Kind, Measure
from tardif.errors import InputError, listed
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Bools, Floats

#: The measures that the option `data` does not concern.
BALANCES = ("case", "incurred", "premium")


def moving_measures(rows: Rows, data: str | None, notes: list[Note]) -> frozenset[str]:
    """The names of those that are movements. A heading says more than the option `data`."""
    measures = rows.measures.values()
    moving = {measure.name for measure in measures if measure.moves}
    if data == "incremental":
        unsaid = [measure for measure in measures if measure.kind is Kind.UNSAID]
        moving |= {measure.name for measure in unsaid if measure.base not in BALANCES}
        for measure in unsaid:
            if measure.base == "incurred" and _case_of(measure) not in rows.measures:
                raise InputError(
                    f"with data=incremental, '{measure.heading}' can be the total to date or its "
                    f"movement. Head it '{measure.name} to date' or '{measure.name} movement'."
                )
    paid = rows.measures["paid"]
    if data is not None and (data == "incremental") != ("paid" in moving):
        raise InputError(
            f"data={data} contradicts the heading '{paid.heading}'. Remove the option, and head "
            "each column of movements as such."
        )
    if moving:
        names = listed([name for name in rows.measures if name in moving], 20)
        message = f"Added up as movements, where a missing one is zero: {names}."
        notes.append(info("movements_added", message))
    return frozenset(moving)


def _case_of(incurred: Measure) -> str:
    return incurred.name.replace("incurred", "case")


def totals_of(
    squares: Squares, rows: Rows, axes: Axes, moving: frozenset[str], notes: list[Note]
) -> dict[str, Floats]:
    totals = {}
    has_row = np.zeros(axes.shape, dtype=bool)
    for name, square in squares.given.items():
        if not is_premium(name):
            has_row |= ~np.isnan(square)
    for name, square in squares.given.items():
        measure = rows.measures[name]
        if name in moving:
            _require_years(measure, axes)
            totals[name] = added_up(square, axes)
            if is_premium(name):  # an origin with no premium at all has none that is known
                totals[name][np.isnan(square).all(axis=1)] = np.nan
        elif is_premium(name):
            totals[name] = _premium(square, measure, axes, "paid" in moving, notes)
        elif "paid" in moving and measure.base == "case":
            totals[name] = _with_certain_zeros(square, has_row, axes)
        else:
            totals[name] = square.copy()
    if "paid" in moving:
        notes += _blank_movements(squares, rows, axes, has_row)
        totals.setdefault("paid", np.where(axes.begun, 0.0, np.nan))
    if "ceded_paid" in moving and totals.keys() & {"ceded_case", "ceded_incurred"}:
        totals.setdefault("ceded_paid", np.where(axes.begun, 0.0, np.nan))
    for name, by_origin in squares.undated.items():
        _place_undated(totals.setdefault(name, np.full(axes.shape, np.nan)), by_origin, name, axes)
    return totals


def added_up(movements: Floats, axes: Axes) -> Floats:
    movements = np.nan_to_num(movements)
    totals = np.cumsum(movements, axis=1)
    # Movements that cancel leave a rounding residue, which would pass for a tiny amount.
    totals[np.abs(totals) < 1e-14 * np.cumsum(np.abs(movements), axis=1)] = 0.0
    return np.where(axes.begun, totals, np.nan)


def _require_years(measure: Measure, axes: Axes) -> None:
    if measure.kind is Kind.IN_YEAR and (np.diff(axes.dates[:-1]) % 12).any():
        raise InputError(
            f"'{measure.heading}' starts again each year, and a year has several valuations. Give "
            "totals to date, or the movement since the valuation before."
        )


def _blank_movements(squares: Squares, rows: Rows, axes: Axes, has_row: Bools) -> list[Note]:
    """In a long table a period with no payment has no row. In a stack it has its cell."""
    paid = squares.given.get("paid", np.full(axes.shape, np.nan))
    blank = np.isnan(paid) & axes.begun
    if rows.are_ages:  # the oldest origins may run past the last age
        blank &= axes.ages <= axes.ages[axes.has_prior :][has_row[axes.has_prior :]].max(initial=0)
    if not rows.is_stack or not blank.any():
        return []
    message = f"the payments of {axes.cells(blank)} are blank, and are taken as zero."
    return [warning("blank_movement", f"{message} Enter 0 to confirm it.", axes.place(blank))]


def _with_certain_zeros(case: Floats, has_row: Bools, axes: Axes) -> Floats:
    """Beside movements, a case reserve with no row is nil before any claim, and stays nil."""
    columns = np.arange(case.shape[1])
    last_row = np.maximum.accumulate(np.where(has_row, columns, -1), axis=1)
    last_known = np.take_along_axis(case, np.maximum(last_row, 0), axis=1)
    first_known = case[np.arange(len(case)), has_row.argmax(axis=1)]
    starts_known = ~np.isnan(first_known) | ~has_row.any(axis=1)
    is_nil = np.where(last_row < 0, starts_known[:, None], last_known == 0)
    return np.where(~has_row & is_nil & axes.begun, 0.0, case)


def _premium(
    given: Floats, measure: Measure, axes: Axes, beside_movements: bool, notes: list[Note]
) -> Floats:
    """A premium is a balance. Where it looks like movements, it is refused."""
    is_nonzero = np.abs(given) > 0
    counts = is_nonzero.sum(axis=1)
    spare_zeros = (given == 0) & (counts > 0)[:, None]
    if counts.max() == 1 and spare_zeros.any():
        message = f"Each origin's {measure.name} is given once: the zeros beside it are blanks."
        notes.append(info("premium_given_once", message))
        return np.where(spare_zeros, np.nan, given)
    sizes = np.abs(given)
    falls = sizes < np.fmax.accumulate(sizes, axis=1) / 2
    several = ((~np.isnan(given)).sum(axis=1) > 1) & (counts > 0)
    looks_moving = 2 * falls.any(axis=1).sum() > several.sum()
    if beside_movements and not looks_moving:
        within = is_nonzero & (axes.ages <= axes.span)
        last_within = np.where(within, sizes, 0).max(axis=1)
        first_within = sizes[np.arange(len(sizes)), within.argmax(axis=1)]
        is_flat = (within.sum(axis=1) > 1) & (last_within < 1.5 * first_within)
        ends_there = not (is_nonzero & ~within).any()
        looks_moving = ends_there and 2 * is_flat.sum() > several.sum()
    if looks_moving and measure.kind is Kind.UNSAID:
        raise InputError(
            f"'{measure.heading}' looks like the premium of each period, but is read as the total "
            f"to date. Head it '{measure.heading} movement' or '{measure.heading} to date'."
        )
    if falls.any():
        message = f"the {measure.name} falls by more than half for {axes.cells(falls)}. Check it."
        notes.append(warning("premium_falls", message, axes.place(falls)))
    return given.copy()


def _place_undated(premiums: Floats, undated: Floats, name: str, axes: Axes) -> None:
    last = premiums[:, -1]
    differs = np.abs(last - undated) > 1e-9 * np.abs(undated)
    if differs.any():
        i = int(np.argmax(differs))
        raise InputError(
            f"{axes.cell(i, -1)} has the {name} {last[i]:,.10g}, and a row with no valuation "
            f"gives {undated[i]:,.10g}. Keep one."
        )
    premiums[:, -1] = np.where(np.isnan(undated), last, undated)
