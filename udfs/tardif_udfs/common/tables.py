"""The table shapes that the families share."""

from collections.abc import Mapping, Sequence

import numpy as np

from tardif.notes import Label, Note, warnings_among
from tardif.numerics.arrays import Floats, ratio
from tardif.reserving.projection import Projection
from tardif.triangles.triangle import Triangle
from tardif_udfs.core.declare import Call, Rows, naming
from tardif_udfs.core.options import Option, Options
from tardif_udfs.parsing.periods import require_label


class OriginOption(Options):
    origin = Option.label("The figure of one origin, in place of the total.", view=True)


TOTAL = "total"
#: The status of a figure that has a warning.
SEE_THE_NOTES = "see the notes"
RESERVE_COLUMNS = ("origin", "latest", "developed", "ultimate", "reserve")
#: The help of a table of those columns.
RESERVES_HELP = "By origin. `developed` is latest over ultimate."


def status_of(notes: Sequence[Note]) -> str:
    return SEE_THE_NOTES if warnings_among(notes) else "ok"


def columns(*series: Sequence[object] | Floats) -> list[list[object]]:
    """Rows from columns of one length."""
    return [list(row) for row in zip(*series, strict=True)]


def with_total(values: Floats) -> Floats:
    return np.append(values, values.sum())


def by_age(triangle: Triangle, values: Floats) -> Rows:
    """`values` under the triangle's ages, beside its origins. A link stands at its first age."""
    header = ["origin", *triangle.ages[: values.shape[1]]]
    return [header, *([o, *row] for o, row in zip(triangle.origins, values.tolist(), strict=True))]


def reserve_rows(projection: Projection, *more: Floats) -> Rows:
    """`RESERVE_COLUMNS` by origin and in total, then the columns `more`."""
    latest, ultimate = with_total(projection.latest), with_total(projection.ultimate)
    origins = [*projection.triangle.origins, TOTAL]
    reserve = with_total(projection.reserve)
    return columns(origins, latest, ratio(latest, ultimate), ultimate, reserve, *more)


def for_origin(call: Call, origins: Sequence[Label], values: Floats) -> float:
    """The figure that `origin=` asks for. `values` ends with the total, which is the default."""
    wanted = call.options(OriginOption).origin
    with naming("options"):
        place = -1 if wanted is None else require_label([*origins, TOTAL], wanted, "origin")
    return float(values[place])


def by_link(triangle: Triangle, *series: Floats) -> Rows:
    return columns(triangle.ages[:-1], triangle.ages[1:], *series)


def items(values: Mapping[str, object], *names: str) -> Rows:
    """Rows of a name and its value; by default, all of them."""
    return [[name, values[name]] for name in names or values]


def matrix_rows(corner: str, names: Sequence[object], values: Floats) -> Rows:
    return [[corner, *names], *([n, *row] for n, row in zip(names, values.tolist(), strict=True))]


def factor_rows(projection: Projection, *more: Floats) -> Rows:
    """A chain ladder's factors by age, the tail last, then the columns `more`."""
    ages, found = projection.triangle.ages, projection.parameters
    return columns(
        ages,
        [*ages[1:], "ultimate"],
        np.append(found["factors"], found["tail"]),
        found["to_ultimate"],
        ratio(1.0, found["to_ultimate"]),
        *([*values, None] for values in (found["estimated"], *more)),
    )
