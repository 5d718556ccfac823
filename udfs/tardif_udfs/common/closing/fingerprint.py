"""What identifies a closing's inputs. Users file it with their figures, so it must never change."""

import numpy as np

from tardif.closing.digest import digest
from tardif.closing.quarterly.decision import key_of
from tardif.closing.segment import Segment
from tardif.reserving.methods import WITH_GIVEN_RATIO
from tardif.triangles.triangle import Triangle
from tardif_udfs.common.closing.inputs import ClosingInputs
from tardif_udfs.common.closing.rows import ASSUMPTION_OPTIONS, Row
from tardif_udfs.common.reserving.methods import MethodOptions
from tardif_udfs.core.options import as_text
from tardif_udfs.reading.triangle.read import ReadTriangle


def fingerprint(inputs: ClosingInputs) -> str:
    """Of the inputs as they are read, to 12 digits: their layout and their order play no part."""
    lines = []
    for name, segment in inputs.segments.items():
        parts: list[object] = [segment]
        if isinstance(segment, Segment):
            data = segment.data
            parts = [data.triangle, data.exposure, data.counts, data.case_reserves, data.prior]
            parts.append(inputs.row(name))
        lines.append(f"{key_of(name)} {[_text(part) for part in parts]}")
    for given in (inputs.last.triangles, inputs.last.rows):
        lines += [f"last {key} {_text(item)}" for key, item in given.items()]
    for key, booked in inputs.last.reserves.items():
        lines += [f"booked {key} {key_of(origin)} {_text(reserve)}" for origin, reserve in booked]
    return digest(lines)


def _text(item: object) -> str:
    if isinstance(item, ReadTriangle):
        item = item.triangle
    if isinstance(item, Triangle):
        return f"{item.origins} {_text(item.values)}"
    if isinstance(item, Row):
        changed = [
            f"{option.key}={as_text(item.options.of(option))}"
            for option in ASSUMPTION_OPTIONS
            if item.options.of(option) != option.default
        ]
        has_ratio = item.options.of(MethodOptions.loss_ratio) is not None
        if has_ratio and item.imposes_ratio and item.method in WITH_GIVEN_RATIO:
            changed.append("ratio imposed")
        return f"{item.method} {changed} {item.exclude}"
    if isinstance(item, (np.ndarray, float)):
        return " ".join(f"{number + 0.0:.12g}" for number in np.ravel(item).tolist())
    return str(item)
