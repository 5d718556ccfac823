"""What the measures of one segment say of each other: signs, incurred, ceded, and increments."""

import numpy as np

from tardif.closing.extract import COUNTS, MEASURES
from tardif.closing.extracting.rows import Rows
from tardif.closing.extracting.squares import Axes
from tardif.closing.extracting.totals import BALANCES, added_up
from tardif.closing.extracting.valuations import day_text
from tardif.closing.extracting.words import Kind, base_of
from tardif.errors import InputError
from tardif.notes import Note, info, warning
from tardif.numerics.arrays import Bools, Floats
from tardif.triangles.checks import CHECK_THE_FALL, count_falls, looks_cumulative
from tardif.triangles.triangle import Triangle

Totals = dict[str, Floats]


def may_be_credit(name: str) -> bool:
    """Whether accounts often show this measure with a minus sign."""
    return name.startswith("ceded_") or base_of(name) == "recoveries"


def is_negative(amounts: Floats) -> bool:
    """Whether the amounts are negative, but for trifles."""
    return bool(amounts[amounts > 0].sum() < -0.02 * amounts[amounts < 0].sum())


def set_signs(totals: Totals, notes: list[Note]) -> list[str]:
    """Recoveries and ceded amounts become positive. It returns those whose sign it changed."""
    changed = [name for name, amounts in totals.items() if is_negative(amounts)]
    for name in changed:
        if not may_be_credit(name):
            raise InputError(f"its {name} amounts are negative. Give them as positive amounts.")
        totals[name] = 0.0 - totals[name]
        notes.append(info("sign_changed", f"The negative {name} amounts are read as positive."))
    return changed


def complete(totals: Totals, rows: Rows, axes: Axes, paid_moves: bool, notes: list[Note]) -> Totals:
    """With incurred = paid + case and ceded = gross - net, wherever one gives the other."""
    for prefix in ("", "ceded_", "net_"):
        _complete_incurred(totals, prefix, rows, axes, paid_moves)
    for name in [name for name in totals if name.startswith("net_")]:
        _complete_ceded(totals, base_of(name), axes)
    if "net_paid" in totals:
        _complete_incurred(totals, "ceded_", rows, axes, paid_moves=False)
    known = ~np.isnan(totals["paid"])
    from_first = np.logical_or.accumulate(known, axis=1)
    to_last = np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
    if (holes := from_first & to_last & ~known).any():
        message = f"Unobserved: the paid amount of {axes.cells(holes)}."
        notes.append(info("holes", message, axes.place(holes)))
    if "case" in totals:
        _check_case(totals, rows, axes, paid_moves, notes)
    return {name: totals[name] for name in MEASURES if name in totals}


def _complete_incurred(
    totals: Totals, prefix: str, rows: Rows, axes: Axes, paid_moves: bool
) -> None:
    names = [prefix + base for base in ("paid", "case", "incurred")]
    paid, case, incurred = (totals.get(name) for name in names)
    if case is None and incurred is None:
        return
    if paid is None:
        raise InputError(
            f"it has {names[1] if incurred is None else names[2]} amounts but no {names[0]}. "
            "Enter 0 if nothing is paid."
        )
    measure = rows.measures.get(names[2])
    in_doubt = paid_moves and measure is not None and measure.kind is Kind.UNSAID
    if case is not None and incurred is not None:
        differs = _differ(incurred, paid, case)
        if differs.any() and in_doubt and not _differ(added_up(incurred, axes), paid, case).any():
            incurred = added_up(incurred, axes)  # the case reserves show that it is a movement
        elif differs.any():
            i, j = np.argwhere(differs)[0]
            hint = " Head any column of movements as such." if paid_moves else ""
            raise InputError(
                f"for {axes.cells(differs)}, {names[2]} is {incurred[i, j]:,.10g} but {names[0]} "
                f"plus {names[1]} is {paid[i, j] + case[i, j]:,.10g}. Correct it, or keep only "
                f"one of {names[1]} and {names[2]}.{hint}"
            )
        paid = np.where(np.isnan(paid), incurred - case, paid)
    if incurred is not None:
        implied = incurred - paid
        implied[np.abs(implied) < 1e-13 * np.abs(paid)] = 0.0
        case = implied if case is None else np.where(np.isnan(case), implied, case)
    assert case is not None
    summed = paid + case
    if incurred is not None:
        summed = np.where(np.isnan(summed), incurred, summed)
    totals.update(zip(names, (paid, case, summed), strict=True))


def _differ(total: Floats, first: Floats, second: Floats) -> Bools:
    """Where a total is not the sum, by more than the rounding of three amounts can explain."""
    gap = np.abs(total - first - second)
    noise = 1e-9 * (np.abs(first) + np.abs(second))
    if not (gap > noise).any():
        return np.zeros(gap.shape, dtype=bool)
    known = np.concatenate([amounts[~np.isnan(amounts)] for amounts in (total, first, second)])
    units = (1.0, 0.1, 0.01, 0.001)
    unit = next((u for u in units if (np.abs(known / u - np.round(known / u)) < 1e-3).all()), 0.0)
    return np.asarray(gap > unit + noise)


def _complete_ceded(totals: Totals, base: str, axes: Axes) -> None:
    gross, net, ceded = totals.get(base), totals[f"net_{base}"], totals.get(f"ceded_{base}")
    if gross is None:
        raise InputError(
            f"it has net_{base} but no gross {base}. Add the gross amounts, or head the net ones "
            f"{base} to use them as they are."
        )
    implied = gross - net
    if base != "case" and is_negative(implied) and _differ(gross, net, 0.0 * net).any():
        raise InputError(f"its net_{base} is above its gross {base}. Check the two headings.")
    if ceded is None:
        recoveries = totals.get("recoveries")
        if base == "paid" and recoveries is not None and (np.abs(implied) > 0).any():
            compared = ~np.isnan(implied - recoveries)
            if (compared & (implied != 0)).any() and not _differ(gross, net, recoveries).any():
                raise InputError(
                    "its net paid is the paid less the recoveries, so it is not net of "
                    "reinsurance. Remove it."
                )
        totals[f"ceded_{base}"] = implied
        return
    differs = _differ(gross, net, ceded)
    if differs.any():
        i, j = np.argwhere(differs)[0]
        raise InputError(
            f"for {axes.cells(differs)}, net_{base} is {net[i, j]:,.10g} but gross less ceded is "
            f"{gross[i, j] - ceded[i, j]:,.10g}. Correct it, or keep only one of net and ceded."
        )
    totals[f"ceded_{base}"] = np.where(np.isnan(ceded), implied, ceded)


def _check_case(
    totals: Totals, rows: Rows, axes: Axes, paid_moves: bool, notes: list[Note]
) -> None:
    case = totals["case"]
    source = rows.measures.get("case") or rows.measures["incurred"]
    negative = case < -1e-9 * np.abs(totals["paid"])
    if negative.sum() > 1 and 4 * negative.sum() > (np.abs(case) > 0).sum():
        seen = f"the case reserves are negative for {axes.cells(negative)}."
        mend = f"If '{source.heading}' holds movements, head it '{source.heading} movement'"
        if paid_moves and source.kind is Kind.UNSAID:
            raise InputError(f"{seen} {mend}; if not, '{source.heading} balance'.")
        if source.kind is Kind.UNSAID:
            notes.append(warning("case_often_negative", f"{seen} {mend}.", axes.place(negative)))
    blank = np.isnan(case) & ~np.isnan(totals["paid"])
    if blank.any():
        message = f"the case reserve of {axes.cells(blank)} is not given, and is not taken as zero."
        if blank[:, -1].any():
            notes.append(warning("case_blank", f"{message} Enter 0 if it is.", axes.place(blank)))
        else:
            notes.append(info("case_blank", f"T{message[1:]}", axes.place(blank)))


def check_increments(
    given: Totals,
    rows: Rows,
    axes: Axes,
    moving: frozenset[str],
    data: str | None,
    notes: list[Note],
) -> None:
    """The checks of a triangle, on each origin's amounts in the order of their dates."""
    for name, square in given.items():
        if base_of(name) in BALANCES:
            continue
        amounts = square[axes.has_prior :]
        amounts = -amounts if is_negative(amounts) else amounts
        if name == "paid" and name in moving and looks_cumulative(_by_age(amounts)):
            message = "The paid amounts look cumulative, but they are added up as increments."
            notes.append(warning("looks_cumulative", message))
        if name in moving:
            continue
        falls = np.zeros(axes.shape, dtype=bool)
        highest = np.fmax.accumulate(amounts, axis=1)
        falls[axes.has_prior :] = (amounts < 0.95 * highest) & (highest > 0)
        if not falls.any():
            continue
        last = amounts[:, -1]
        if name == "paid" and falls[:, -1].sum() > 1 and not (np.abs(last) > 0).any():
            raise InputError(
                f"every paid amount falls to zero at {day_text(int(axes.dates[-1]))}. Fill in that "
                "valuation, or add data=incremental if the amounts are movements."
            )
        if data != "cumulative" and rows.measures[name].kind is Kind.UNSAID:
            _check_falls(name, amounts, axes, notes)


def _check_falls(name: str, amounts: Floats, axes: Axes, notes: list[Note]) -> None:
    falls = count_falls(_by_age(amounts))
    if falls.look_incremental:
        what = name if name in COUNTS else f"{name} amounts"
        message = f"its {what} look incremental: {falls.evidence}."
        if name == "paid":
            raise InputError(f"{message} Add data=incremental, or data=cumulative if they do fall.")
        mend = f"If they are, head them '{name} movement'; data=cumulative ends this warning."
        notes.append(warning("may_be_incremental", f"{message} {mend}"))
    elif falls.large and name == "paid":
        columns = np.where(np.isnan(amounts), 0, np.arange(amounts.shape[1]))
        before = np.take_along_axis(amounts, np.maximum.accumulate(columns, axis=1), axis=1)[:, :-1]
        large = np.zeros(axes.shape, dtype=bool)
        large[axes.has_prior :, 1:] = (before > 0) & (amounts[:, 1:] < 0.75 * before)
        mend = CHECK_THE_FALL if falls.are_few else "If they are increments, add data=incremental"
        message = (
            f"the paid amount falls by more than a quarter for {axes.cells(large)}. {mend}; "
            "data=cumulative ends this warning."
        )
        notes.append(warning("may_be_incremental", message, axes.place(large)))


def _by_age(amounts: Floats) -> Triangle:
    """Each origin's amounts, moved to the left."""
    order = np.argsort(np.isnan(amounts), axis=1, kind="stable")
    values = np.take_along_axis(amounts, order, axis=1)
    height, width = values.shape
    return Triangle(values, tuple(range(height)), tuple(range(width)), np.arange(height), 1)
