"""The tables that go with a closing's triangles: each segment's method, and the reserves booked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tardif.closing.assumptions import Assumptions
from tardif.closing.quarterly.decision import key_of
from tardif.errors import TardifError
from tardif.notes import Label, Note
from tardif.outcomes import attempt
from tardif.reserving.methods import METHODS, WITH_GIVEN_RATIO, Experience
from tardif.triangles.labels import as_label
from tardif_udfs.common.reserving.beside import CountsDataOption
from tardif_udfs.common.reserving.chain_ladder import AverageOptions
from tardif_udfs.common.reserving.mack import VarianceOptions, variance_settings
from tardif_udfs.common.reserving.methods import TAKEN_BY, MethodOptions, method_settings
from tardif_udfs.common.reserving.tail import TailOptions, tail_of
from tardif_udfs.core.cells import Cell, to_grid
from tardif_udfs.core.declare import Call, naming
from tardif_udfs.core.names import match_name
from tardif_udfs.core.options import Option, Options, OptionValues, options_of
from tardif_udfs.core.unused import unused_options
from tardif_udfs.parsing import vocabulary as terms
from tardif_udfs.parsing.numbers import DecimalOption
from tardif_udfs.parsing.options import read_options
from tardif_udfs.reading.closing.cell_table import opened
from tardif_udfs.reading.tables.records import Field, read_records
from tardif_udfs.reading.triangle.options import ReadingOptions
from tardif_udfs.reading.triangle.read import ReadTriangle
from tardif_udfs.reading.triangle.stack import Stack, read_stack
from tardif_udfs.reading.triangle.weights import read_link_weights

SEGMENT_FIELDS = (
    Field("segment", terms.SEGMENT_NAME, required=True, is_number=False),
    Field("method", terms.METHOD, is_number=False),
    Field("options", terms.OPTIONS, is_number=False),
    Field("exclude", terms.EXCLUSIONS, is_number=False),
)
RESERVE_FIELDS = (
    Field("segment", terms.SEGMENT_NAME, is_number=False),
    Field("origin", terms.ORIGIN, required=True, is_number=False),
    Field("reserve", terms.BOOKED_RESERVE, required=True),
)


class DefaultMethodOption(Options):
    method = Option.choice(tuple(METHODS), "Of the segments that name none.")


#: The assumptions that a segment's row may set. Signed fingerprints rest on their order.
ASSUMPTION_OPTIONS = options_of(AverageOptions, TailOptions, MethodOptions, VarianceOptions)
#: A row may also say how its own triangle is read.
_OWN_READING: tuple[Option[object], ...] = (
    ReadingOptions.data,
    ReadingOptions.holes,
    ReadingOptions.future,
)
#: What a closing's model reads. The option `segment` only chooses what is shown.
MODEL_OPTIONS = (
    *options_of(DefaultMethodOption),
    # Whether these have an effect is judged segment by segment, in `Row.unused`.
    *(replace(option, conditions=()) for option in ASSUMPTION_OPTIONS),
    *_OWN_READING,
    *options_of(CountsDataOption),
    *(o for o in options_of(ReadingOptions) if o not in _OWN_READING and o.key != "segment"),
)
#: A method that would ignore a choice of link ratios or a tail is refused, so those are left out.
_OF_SOME_METHODS = (
    *options_of(DefaultMethodOption),
    *(
        o.needs(method=TAKEN_BY[o.key]) if o.key in MethodOptions.declared else o
        for o in ASSUMPTION_OPTIONS
    ),
)


@dataclass(frozen=True, eq=False)
class Row:
    """What the table of segments says of one, over the call's own options."""

    options: OptionValues
    exclude: Cell = None
    #: The options that the row itself sets.
    own: frozenset[str] = frozenset()
    #: Whether the loss ratio and the method were given together, in the row or in the call.
    imposes_ratio: bool = True

    @property
    def method(self) -> str:
        return self.options(DefaultMethodOption).method

    def unused(self, data: Experience) -> dict[str, Note]:
        """By key, a warning on each option that has no effect on a segment with this data."""
        if not self._sets_an_option:
            return {}
        given = {"exposure": data.exposure is not None, "prior": data.prior is not None}
        notes = unused_options(_OF_SOME_METHODS, self.options, given)
        if self.imposes_ratio and self.method in WITH_GIVEN_RATIO:
            notes.pop("loss_ratio", None)
        return notes

    def require_coherent(self) -> Assumptions:
        """A method that would ignore the tail or the choice of ratios is refused."""
        return self._without_exclusions

    def assumptions(self, read: ReadTriangle) -> Assumptions:
        if self.exclude is None:
            return self._without_exclusions
        with naming("exclude"):
            weights = read_link_weights(to_grid(self.exclude), read, False, [])
        return self._without_exclusions.with_weights(weights)

    @cached_property
    def _sets_an_option(self) -> bool:
        return any(self.options.of(o) != o.default for o in _OF_SOME_METHODS if o.conditions)

    @cached_property
    def _without_exclusions(self) -> Assumptions:
        call = Call({}, self.options)
        selection = self.options(AverageOptions).selection()
        settings = method_settings(call, selection, tail=tail_of(call))
        periods = self.options(TailOptions).tail_periods
        return Assumptions(
            self.method, settings, variance_settings(call), self.imposes_ratio, periods
        )


def read_rows(call: Call, argument: str) -> dict[Label, Row | TardifError]:
    with call.reading(argument) as grid:
        table = read_records(grid, SEGMENT_FIELDS, None, call.notes, may_be_empty=True)
        names = [as_label(cell) for cell in table.labels["segment"]]
        keys = [key_of(name) for name in names]
        table.refuse([keys.index(key) != k for k, key in enumerate(keys)], "repeats a segment.")
    # What a row leaves unsaid is what the call says.
    allowed = [replace(option, default=None) for option in (*ASSUMPTION_OPTIONS, *_OWN_READING)]
    default_method = call.options(DefaultMethodOption).method

    def row(k: int) -> Row:
        written = table.labels["method"][k] or default_method
        with naming(argument):
            own = read_options(to_grid(table.labels["options"][k]), allowed, [])
            method = match_name(str(written), METHODS, "the method")
        changes = {option.key: own.of(option) for option in allowed if own.of(option) is not None}
        return Row(
            call.options.replace(**changes, method=method),
            table.labels["exclude"][k],
            own=frozenset(changes),
            imposes_ratio="loss_ratio" in changes or method == default_method,
        )

    return {name: attempt(row, k) for k, name in enumerate(names)}


def stack_of(call: Call, argument: str, rows: Mapping[Label, Row | TardifError]) -> Stack:
    own_reading = {}
    for name, row in rows.items():
        if not isinstance(row, Row):
            continue
        if any(row.options.of(option) != call.options.of(option) for option in _OWN_READING):
            own_reading[name] = row.options(ReadingOptions)
    with call.reading(argument) as grid:
        return read_stack(opened(grid), call.options(ReadingOptions), call.notes, own_reading)


def read_booked(call: Call) -> dict[str, list[tuple[Cell, float]]]:
    """By the key of each segment: its origins, with their reserves."""
    decimal = call.options(DecimalOption).decimal
    with call.reading("last_reserves") as grid:
        table = read_records(grid, RESERVE_FIELDS, decimal, call.notes, may_be_empty=True)
    booked: dict[str, list[tuple[Cell, float]]] = {}
    for k, reserve in enumerate(table.numbers["reserve"].tolist()):
        segment, origin = table.labels["segment"][k], table.labels["origin"][k]
        booked.setdefault(key_of(segment), []).append((origin, reserve))
    return booked
