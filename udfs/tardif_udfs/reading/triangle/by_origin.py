"""A range with one entry for each origin of a triangle: premiums, priors, chosen methods."""

import numpy as np

from tardif.errors import InputError, listed
from tardif.notes import Label, Note, info, warning
from tardif.numerics.arrays import Floats
from tardif.triangles.labels import as_label, is_prior, is_total, names_origin
from tardif.triangles.periods import positions
from tardif_udfs.core.cells import Cell, CellError, Grid, PassedOnError, position, shown
from tardif_udfs.parsing.headings import means
from tardif_udfs.parsing.judgement_words import CHARGED_PREMIUM, LOSS_RATIO
from tardif_udfs.parsing.kinds import as_amount, is_number, is_text, whole
from tardif_udfs.parsing.numbers import read_numbers
from tardif_udfs.parsing.periods import (
    find_label,
    is_period,
    is_run_of_periods,
    require_label,
    to_labels,
)
from tardif_udfs.reading.tables.series import labels_first, refuse_labels_alone
from tardif_udfs.reading.triangle.read import ReadTriangle, own_segment

#: A row and a column of the range.
Spot = tuple[int, int]
#: Where one entry's cells stand: its segment and its origin, if it has them, then its value.
Entry = list[Spot]


def is_list(grid: Grid) -> bool:
    """Whether the range holds one entry an origin, and not a triangle."""
    found = entries(grid)
    if not found:
        return False
    return len(found[0]) < 3 or (len(found[0]) == 3 and _has_segment(grid, found[0]))


def read_amounts(
    grid: Grid, read: ReadTriangle, decimal: str | None, notes: list[Note]
) -> Floats | None:
    """One for each origin. None if the range is a stack that lacks the triangle's segment."""
    if not is_list(grid):
        raise InputError("it takes one amount for each origin, beside their labels if you wish.")
    spots = spots_by_origin(grid, read, notes, numeric=True)
    if spots is None:
        return None
    triangle = read.triangle
    cells = [grid.at(*spots[i]) if i in spots else None for i in range(len(triangle.origins))]
    for i, cell in enumerate(cells):
        if isinstance(cell, CellError):
            raise PassedOnError(cell, position(*spots[i]))
    if len(entries(grid)[0]) == 1:
        refuse_labels_alone(cells)
    amounts = [as_amount(cell) for cell in cells]
    numbers = np.array(read_numbers(amounts, lambda i: position(*spots[i]), notes, decimal))
    blank = np.isnan(numbers)
    if blank.any():
        raise InputError(f"origin {triangle.origins_where(blank)} has no amount. Enter it.")
    return numbers


def read_prior(
    grid: Grid, read: ReadTriangle, decimal: str | None, notes: list[Note]
) -> Floats | None:
    """As `read_amounts`, for expected ultimates: their heading may show them to be none."""
    prior = read_amounts(grid, read, decimal, notes)
    if prior is None:
        return None
    heading = _heading_of_amounts(grid)
    # Loss ratios are the right prior for a triangle of loss ratios.
    if means(heading, LOSS_RATIO) and 3 * prior.sum() < read.triangle.latest.sum():
        raise InputError(
            f"it is headed {shown(heading)}, but it takes expected ultimates, as amounts. "
            "Multiply each ratio by its origin's premium."
        )
    if means(heading, CHARGED_PREMIUM) and "%" not in str(heading):
        message = (
            f"it is headed {shown(heading)} and is read as the expected ultimates, which is a loss "
            "ratio of 100%. Multiply the premiums by your ratio, or give loss_ratio: in a function "
            "that takes `exposure`, the premiums then go there."
        )
        notes.append(warning("premiums_as_prior", message))
    return prior


def _heading_of_amounts(grid: Grid) -> Cell:
    """The nearest text above the first amount, or on its left if they run across."""
    spots = [entry[-1] for entry in entries(grid)]
    row, column = spots[0]
    if len(spots) > 1 and spots[1][0] == row:
        before = [grid.at(row, k) for k in range(column)]
    else:
        before = [grid.at(k, column) for k in range(row)]
    return next(filter(is_text, reversed(before)), None)


def spots_by_origin(
    grid: Grid, read: ReadTriangle, notes: list[Note], numeric: bool
) -> dict[int, Spot] | None:
    """Where each origin's entry stands: by label where both have labels, and else by position."""
    by_segment = _by_segment(grid, entries(grid, numeric))
    segment = own_segment(list(by_segment), read)
    if segment is None:
        return None
    own = by_segment[segment]
    origins = read.triangle.origins
    labels = [grid.at(*entry[0]) for entry in own if len(entry) == 2]
    if labels and (read.layout.origins or not numeric):
        return _by_label(grid, own, origins, notes, strict=not numeric)

    own = read.without_prior(own)
    if len(own) != len(origins):
        raise InputError(
            f"it has {len(own)} entries for {len(origins)} origins. Give one for each, or put "
            "the origins beside them and beside the triangle."
        )
    notes.append(info("matched_by_position", "Matched to the triangle's origins by position."))
    ranks = positions(to_labels(labels)) if labels else None
    if ranks:
        own = [own[k] for k in np.argsort(ranks)]
    elif read.newest_first:
        own = own[::-1]
    return {i: entry[-1] for i, entry in enumerate(own)}


def segments_in(grid: Grid) -> list[Label]:
    """Those of a list of amounts."""
    return list(_by_segment(grid, entries(grid)))


def _by_segment(grid: Grid, found: list[Entry]) -> dict[Label, list[Entry]]:
    """The entries without their segment's cell. Where they have none, the segment is ""."""
    if not found or len(found[0]) != 3:
        return {"": found}
    stack: dict[Label, list[Entry]] = {}
    segment: Label = ""
    for spot, *entry in found:
        cell = grid.at(*spot)
        if cell is not None:  # a blank continues the segment above
            segment = as_label(cell)
        stack.setdefault(segment, []).append(entry)
    return stack


def _by_label(
    grid: Grid, own: list[Entry], origins: tuple[Label, ...], notes: list[Note], strict: bool
) -> dict[int, Spot]:
    """With `strict`, an entry for an origin that the triangle lacks is refused."""
    spots: dict[int, Spot] = {}
    spare = []
    for label_spot, spot in own:
        label = grid.at(*label_spot)
        is_filled = grid.at(*spot) is not None
        if strict and not is_filled:
            continue
        must_match = strict and not is_prior(label)
        i = require_label(origins, label, "origin") if must_match else find_label(origins, label)
        if i is None:
            spare += [shown(label)] if is_filled else []
        elif i in spots:
            raise InputError(f"origin {origins[i]} appears twice. Keep one entry, or add them up.")
        else:
            spots[i] = spot
    if spare:
        message = f"The triangle has no origin {listed(spare)}, so that entry is left out."
        notes.append(info("entry_left_out", message))
    return spots


def entries(grid: Grid, numeric: bool = True) -> list[Entry]:
    """Each entry's cells, whether they run down or across, without the heading and the total."""
    rows = grid.filled_rows()
    if numeric:
        rows = _from_first_amount(grid, rows)
        columns = labels_first(grid, rows, grid.filled_columns(rows))
    else:
        columns = list(range(min(grid.shape[1], 3)))
    across = numeric and len(columns) > 1 and (len(rows) == 1 or _has_origins_on_top(grid, rows))
    if across:
        found = [[(row, column) for row in rows] for column in columns]
    else:
        found = [[(row, column) for column in columns] for row in rows]
    if found and all(_is_heading(grid.at(*spot), numeric) for spot in found[0]):
        found = found[1:]
    return [entry for entry in found if not any(is_total(grid.at(*spot)) for spot in entry)]


def _from_first_amount(grid: Grid, rows: list[int]) -> list[int]:
    """The rows without the title and the headings."""
    for k, row in enumerate(rows):
        cells = [cell for cell in grid.rows[row] if cell is not None]
        if any(map(is_number, cells)) or (len(cells) > 2 and is_run_of_periods(cells[1:])):
            return rows[k:]
    return []


def _has_origins_on_top(grid: Grid, rows: list[int]) -> bool:
    top = [cell for cell in grid.rows[rows[0]] if cell is not None and not is_total(cell)]
    dated = [cell for cell in top[1:] if not is_prior(cell)]
    return len(rows) == 2 and len(top) > 2 and is_run_of_periods(dated)


def _is_heading(cell: Cell, numeric: bool) -> bool:
    if numeric:
        return cell is None or (is_text(cell) and not is_period(cell))
    return is_text(cell) and not any(map(str.isdigit, str(cell))) and not is_prior(cell)


def _has_segment(grid: Grid, entry: Entry) -> bool:
    """Segment, origin, amount; and not a labelled triangle of two ages."""
    name, origin = grid.at(*entry[0]), grid.at(*entry[1])
    is_name = is_text(name) and not (is_period(name) or names_origin(name) or is_prior(name))
    return is_name and (is_period(origin) or is_prior(origin) or whole(origin) in (0, 1))
