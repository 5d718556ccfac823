"""The general closing, in the tables that the short cut gives too."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

import tardif
from tardif.closing.assumptions import Assumptions
from tardif.closing.change import Change
from tardif.closing.portfolio import all_sure, total_error
from tardif.closing.quarterly.decision import day_text
from tardif.closing.quarterly.error import LadderError, ladder_error, variance_of
from tardif.closing.quarterly.fingerprint import fingerprint
from tardif.closing.quarterly.five_steps import FiveSteps, expected_as_booked
from tardif.closing.quarterly.other_methods import experience_of, settings_of
from tardif.closing.quarterly.quarter import Quarter
from tardif.closing.quarterly.restating import restated_origins
from tardif.closing.quarterly.tables.layout import (
    OK,
    Asked,
    Block,
    Row,
    as_they_are,
    names_asked,
    one_row,
    stacked,
)
from tardif.closing.quarterly.wording import EXPECTED
from tardif.closing.segment import Segment
from tardif.errors import InputError, NoSolutionError, TardifError
from tardif.notes import Label, Note, in_segment, info
from tardif.numerics.arrays import Floats, ratio
from tardif.outcomes import attempt, sure
from tardif.reserving.methods import METHODS, MethodSettings
from tardif_udfs.common.closing import tables
from tardif_udfs.common.closing.forms import segments_asked
from tardif_udfs.common.closing.run import ViewOptions
from tardif_udfs.common.tables import SEE_THE_NOTES, TOTAL, columns, items, with_total
from tardif_udfs.common.uncertainty.ranges import LEVELS
from tardif_udfs.core.declare import Call, Rows


def _asked(quarter: Quarter, call: Call) -> Asked:
    return Asked(segments_asked(quarter, call))


def _error(quarter: Quarter, call: Call, name: Label) -> LadderError:
    found = ladder_error(sure(quarter.segments[name]))
    call.add_new_notes(in_segment(name, found.notes))
    return found


def _plain_total(rows: list[Row]) -> Rows:
    """In these tables, the total's status only says whether there is a total."""
    *body, total = rows
    return [*body, [*total[:-1], OK if total[-1] == SEE_THE_NOTES else total[-1]]]


def se(quarter: Quarter, call: Call) -> float:
    names = names_asked(quarter, _asked(quarter, call))
    errors = all_sure({name: attempt(_error, quarter, call, name) for name in names})
    correlation = call.options(ViewOptions).correlation
    return total_error([error.total for error in errors.values()], correlation)


def segments(quarter: Quarter, call: Call) -> Rows:
    errors: dict[Label, LadderError | TardifError] = {}

    def block(name: Label) -> Block:
        gross = sure(quarter.segments[name]).gross
        error = errors[name] = attempt(_error, quarter, call, name)
        se, ladder = (
            (error.total, error.reserve) if isinstance(error, LadderError) else [math.nan] * 2
        )
        amounts = [gross.reserves.paid.sum(), gross.reserves.reserve.sum()]
        used = dict.fromkeys(way.method for way, weight in gross.weights.items() if weight.any())
        cells = tables.reserve_cells(amounts[0], amounts[1], se, ladder)
        return Block([[", ".join(used), *cells]], np.array([*amounts, ladder]))

    def total(sums: Floats) -> Row:
        each = [own.total if isinstance(own, LadderError) else math.nan for own in errors.values()]
        se = total_error(each, call.options(ViewOptions).correlation)
        return [None, *tables.reserve_cells(sums[0], sums[1], se, sums[2])]

    asked = _asked(quarter, call)
    rows = [list(row) for row in stacked(quarter, asked, 6, block, total)]
    for name, row in zip(names_asked(quarter, asked), rows, strict=False):
        error = errors.get(name)
        if isinstance(error, TardifError):
            row[-1] = f"no error: {error}"
        elif error is not None and any(note.is_warning for note in error.notes):
            row[-1] = SEE_THE_NOTES
    return _plain_total(list(rows))


def _by_segment(
    quarter: Quarter,
    call: Call,
    width: int,
    rows: Callable[[Label], Rows],
    with_change: bool = False,
) -> Rows:
    """With no total. The status is blank where there is nothing to say."""
    found = stacked(
        quarter, _asked(quarter, call), width, lambda name: Block(rows(name)), None, with_change
    )
    return [[*row[:-1], None if row[-1] == OK else row[-1]] for row in found]


def origins(quarter: Quarter, call: Call) -> Rows:
    def rows(name: Label) -> Rows:
        segment = sure(quarter.segments[name])
        own, error = segment.gross.reserves, attempt(_error, quarter, call, name)
        se = np.full(len(own.paid) + 1, np.nan)
        if isinstance(error, LadderError):
            se = np.append(error.by_origin, error.total)
        paid, ultimate = with_total(own.paid), with_total(own.ultimate)
        labels = [*segment.position.origins, TOTAL]
        return columns(labels, paid, ratio(paid, ultimate), ultimate, ultimate - paid, se)

    return _by_segment(quarter, call, 6, rows)


def _changes(quarter: Quarter, call: Call) -> Callable[[Label], Change]:
    five_steps = FiveSteps(quarter)

    def change_of(name: Label) -> Change:
        notes: list[Note] = []
        found = five_steps.of(name, notes)
        call.notes += in_segment(name, notes)
        return found

    return change_of


def change(quarter: Quarter, call: Call) -> Rows:
    change_of = _changes(quarter, call)

    def block(name: Label) -> Block:
        return one_row(step.sum() for step in change_of(name).steps().values())

    return _plain_total(
        stacked(quarter, _asked(quarter, call), 7, block, as_they_are, with_change=True)
    )


def expected(quarter: Quarter, call: Call) -> Rows:
    def cells(sums: Floats) -> Row:
        due, paid = sums.tolist()
        return [due, paid, paid - due, ratio(paid, due)]

    def block(name: Label) -> Block:
        moved = sure(quarter.comparisons[name]).movement
        paid = moved.emergence["paid"].actual[~moved.is_new]
        sums = np.array([expected_as_booked(moved).sum(), paid.sum()])
        return Block([cells(sums)], sums)

    return _plain_total(stacked(quarter, _asked(quarter, call), 4, block, cells, with_change=True))


def boni(quarter: Quarter, call: Call) -> Rows:
    change_of = _changes(quarter, call)
    return _by_segment(quarter, call, 7, lambda name: tables.boni_rows(change_of(name)), True)


def restated(quarter: Quarter, call: Call) -> Rows:
    def rows(name: Label) -> Rows:
        return tables.restated_rows(restated_origins(quarter, name))

    return _by_segment(quarter, call, 5, rows, with_change=True)


def _paid_segment(quarter: Quarter, name: Label) -> Segment:
    """The regular paid triangle, with the method that weighs most."""
    gross = sure(quarter.segments[name]).gross
    development = gross.estimates.development("paid")
    if development.triangle is None:
        raise NoSolutionError("No origin has ended yet, so there is no triangle.")
    rules = gross.estimates.rules
    settings = settings_of(rules, development, "paid")
    method = max(gross.weights, key=lambda way: gross.weights[way].sum()).method
    takes_ratio = method == EXPECTED
    method = "lr_simple" if takes_ratio else method if method in METHODS else "chain_ladder"
    ratios = np.unique(gross.estimates.typed_ratios("paid")[~gross.position.is_prior])
    if not METHODS[method].follows_pattern:
        settings = MethodSettings()
    if len(ratios) == 1 and ratios[0] >= 0:
        settings = replace(settings, loss_ratio=float(ratios[0]))
    data = experience_of(gross.position, rules, development.triangle)
    return Segment(data, Assumptions(method, settings, variance_of(rules, "paid"), takes_ratio))


def backtests(quarter: Quarter, call: Call) -> Rows:
    def rows(name: Label) -> Rows:
        lines = tables.backtest_lines(_paid_segment(quarter, name), call)
        call.notes += in_segment(name, lines.warnings)
        return lines.rows

    return _by_segment(quarter, call, 6, rows)


def ranges(quarter: Quarter, call: Call) -> Rows:
    def rows(name: Label) -> Rows:
        closed, segment = sure(quarter.segments[name]), _paid_segment(quarter, name)
        position, reserve = closed.position, float(closed.gross.reserves.reserve.sum())
        scale = 1.0
        if position.is_part[-1] or not position.is_on_diagonal:
            whole = sure(segment.error).projection.total_reserve
            today = ladder_error(closed, "paid").reserve
            if whole <= 0 or today <= 0:
                raise NoSolutionError("The last diagonal has no reserve to scale its range from.")
            scale = today / whole
            message = f"The range is that of the last diagonal's whole origins, times {scale:.4g}."
            call.notes.append(info("range_scaled", message).in_segment(name))
        lines = tables.range_lines(segment, call, reserve, scale)
        call.notes += in_segment(name, lines.warnings)
        return lines.rows

    return _by_segment(quarter, call, 2 + len(LEVELS), rows)


def record(quarter: Quarter, call: Call) -> Rows:
    last = quarter.inputs.last
    given = {
        "signed": last.signed,
        "triangles": last.extract,
        "methods": last.decisions,
        "reserves": last.reserves,
    }
    return items(
        {
            "version": tardif.__version__,
            "fingerprint": fingerprint(quarter),
            "valuation": day_text(quarter.date),
            "segments": len(quarter.segments),
            "failed": sum(isinstance(own, TardifError) for own in quarter.segments.values()),
            "last closing": ", ".join(what for what in given if given[what]) or "rebuilt",
            **tables.settings_of_record(call),
        }
    )


def triangles(quarter: Quarter, call: Call) -> Rows:
    """The paid triangles, on the diagonals that give link ratios."""
    names = names_asked(quarter, _asked(quarter, call))
    closed = all_sure({name: quarter.segments[name] for name in names})
    found = {name: paid for name, own in closed.items() if (paid := own.position.triangle("paid"))}
    if not found:
        raise InputError("No origin has ended yet, so there is no triangle.")
    ages = sorted({int(age) for paid in found.values() for age in paid.ages})
    rows: list[list[object]] = [["segment", "origin", *ages]]
    for name, paid in found.items():
        for origin, amounts in zip(paid.origins, paid.values.tolist(), strict=True):
            by_age = dict(zip(paid.ages, amounts, strict=True))
            rows.append([name, origin, *map(by_age.get, ages)])
    return rows
