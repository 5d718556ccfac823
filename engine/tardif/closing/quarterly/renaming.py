"""Segments that a decision renames or merges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tardif.closing.extract import Extract, PriorRow, SegmentAmounts, part_name
from tardif.closing.quarterly.decision import Decision, key_of
from tardif.errors import InputError, TardifError
from tardif.notes import Label
from tardif.numerics.arrays import Floats, Ints
from tardif.outcomes import attempt, sure
from tardif.triangles.labels import as_label


def new_names(decisions: Sequence[Decision]) -> dict[str, Label]:
    """By the key of each old name."""
    rows = [row for row in decisions if row.item == "rename" and row.segment is not None]
    return {key_of(row.segment): as_label(row.value) for row in rows}


def name_today(name: Label, part_of: Label | None, names: Mapping[str, Label]) -> Label:
    """An event follows its segment."""
    if key_of(name) in names or part_of is None or key_of(part_of) not in names:
        return names.get(key_of(name), name)
    return part_name(names[key_of(part_of)], str(name).removeprefix(part_name(part_of, "")))


def renamed(extract: Extract, names: Mapping[str, Label]) -> Extract:
    """Data that still has an old name takes the new one, and adds to any that has it."""
    if not names:
        return extract
    groups: dict[str, list[SegmentAmounts | TardifError]] = {}
    spelt: dict[str, Label] = {}
    for name, data in extract.segments.items():
        part_of = None if isinstance(data, TardifError) else data.part_of
        today = name_today(name, part_of, names)
        if isinstance(data, SegmentAmounts) and part_of is not None:
            data = replace(data, part_of=names.get(key_of(part_of), part_of))
        spelt.setdefault(key_of(today), today)
        groups.setdefault(key_of(today), []).append(data)
    segments = {spelt[key]: attempt(_merged, group) for key, group in groups.items()}
    return replace(extract, segments=segments)


def _merged(group: Sequence[SegmentAmounts | TardifError]) -> SegmentAmounts:
    parts = [sure(data) for data in group]
    first = parts[0]
    if len(parts) == 1:
        return first
    if any(part.span != first.span for part in parts):
        raise InputError("The segments to merge have origins of different lengths. Group them.")
    labels = {int(s): o for part in parts for o, s in zip(part.origins, part.starts, strict=True)}
    starts = np.array(sorted(labels))
    dates = np.unique(np.concatenate([part.dates for part in parts]))
    with_prior = [part for part in parts if part.prior]
    if any(part.starts[0] != starts[0] for part in with_prior):
        raise InputError("The segments to merge gather different years as prior. Align them.")

    owners = [part for part in parts if part.part_of is None] or parts
    amounts, prior = {}, {}
    for measure in dict.fromkeys(measure for part in parts for measure in part.amounts):
        having = [part for part in parts if measure in part.amounts]
        is_needed_in = owners if measure == "premium" else parts
        may_be_none = measure.startswith("ceded") or measure in ("recoveries", "expenses")
        if not may_be_none and any(measure not in part.amounts for part in is_needed_in):
            raise InputError(f"Only some of the segments to merge have {measure}. Give it for all.")
        total = sum(_on_grid(part, part.amounts[measure], starts, dates) for part in having)
        amounts[measure] = np.where(starts[:, None] < dates, total, np.nan)
        rows = [_prior_on_grid(part, measure, dates) for part in with_prior]
        prior[measure] = np.sum(rows, axis=0)
    label = next((part.prior.label for part in parts if part.prior), None)
    return replace(
        owners[0],
        origins=tuple(labels[start] for start in starts.tolist()),
        starts=starts,
        dates=dates,
        amounts=amounts,
        prior=None if label is None else PriorRow(label, prior),
        notes=tuple(note for part in parts for note in part.notes),
    )


def _on_grid(part: SegmentAmounts, values: Floats, starts: Ints, dates: Ints) -> Floats:
    """0 for an origin that the segment does not have, and unknown at a date that it lacks."""
    rows, columns = np.searchsorted(starts, part.starts), np.searchsorted(dates, part.dates)
    cells = np.zeros((len(starts), len(dates)))
    cells[rows] = np.nan
    cells[np.ix_(rows, columns)] = values
    return cells


def _prior_on_grid(part: SegmentAmounts, measure: str, dates: Ints) -> Floats:
    cells = np.full(len(dates), np.nan)
    if part.prior and measure in part.prior.amounts:
        cells[np.searchsorted(dates, part.dates)] = part.prior.amounts[measure]
    return cells
