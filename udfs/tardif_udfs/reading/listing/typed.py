"""The query that reads each cell cK of a listing as vK, and names the fields."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

from tardif.triangles.labels import TOTAL
from tardif_udfs.parsing import sql
from tardif_udfs.parsing.vocabulary import NO_DATE, NO_VALUE, TOTAL_LOSS
from tardif_udfs.reading.listing.coarse import Coarse
from tardif_udfs.reading.listing.columns import AMOUNTS, DATES, FLAGS, TEXTS
from tardif_udfs.reading.listing.movements import Movements
from tardif_udfs.reading.listing.source import CUT, Source

#: The fields that no row may leave blank.
_NEEDED = ("accident", "report", "payment", "snapshot", "status")
#: Only rows with no accident date are searched, so "totale" and "total_2024" can count too.
_TOTAL_ROW = rf"{TOTAL.pattern}|\btotal"


@dataclass(frozen=True)
class Typed:
    source: Source
    fields: Mapping[str, list[int]]
    #: The order of day and month, and the decimal mark, as far as they are known.
    order: str | None
    decimal: str | None
    coarse: Mapping[str, Coarse]
    movements: Movements
    #: The columns of running totals.
    running: Sequence[int]

    def query(self, rows: str, numbered: bool) -> str:
        """Beside the fields: `place`, `is_payment`, `is_spare`, and the first column `unread`."""
        read = self._columns(DATES | AMOUNTS | FLAGS)
        values = ", ".join(f"{self._value(field, k)} AS v{k}" for field, k in read)
        place = f"row_number() OVER () + {self.source.first_row - 1}" if numbered else "NULL"
        cells = f"""SELECT *, {place} AS place, {values}, {self._names()},
            {self.movements.is_payment} AS is_payment FROM {rows}"""
        if self.running:
            cells = self._differences(cells)
        undated = f"{self._joined('accident', 'v{}')} IS NULL"
        return f"""SELECT *, {self._fields()}, CASE {self._faults()} END AS unread,
            CASE WHEN {undated} THEN {self._is_spare()} ELSE false END AS is_spare FROM ({cells})"""

    def _columns(self, kinds: Container[str]) -> list[tuple[str, int]]:
        """The field and the place of each column that is one of `kinds`."""
        own = [field for field in self.fields if field in kinds]
        return [(field, k) for field in own for k in self.fields[field]]

    def _joined(self, field: str, form: str, joint: str = "") -> str:
        """`form` for each of the field's columns; "" if it has none."""
        return joint.join(form.format(k) for k in self.fields.get(field, ()))

    def _value(self, field: str, k: int) -> str:
        if field in AMOUNTS:
            return sql.amount(f"c{k}", self.source.types[k], self.decimal)
        if field in FLAGS:
            return sql.flag(f"c{k}", field)
        coarse = self.coarse.get(field)
        if coarse and coarse.first_days:
            self.source.constants[f"{field}_cells"] = list(coarse.first_days)
            self.source.constants[f"{field}_days"] = list(coarse.first_days.values())
            return f"${field}_days[list_position(${field}_cells, tidy(c{k}::VARCHAR))]"
        cell = f"from_1904(c{k})" if self.source.from_1904 else f"c{k}"
        date = sql.date(cell, self.source.types[k], self.order)
        return f"date_trunc('{coarse.name}', {date})::DATE" if coarse else date

    def _names(self) -> str:
        segment = self._joined("segment", "group_of(c{}::VARCHAR)", " || ' / ' || ") or "''"
        if bodily := self._joined("bodily", "v{}"):
            segment = f"trim({segment} || IF({bodily}, ' bodily', ''))"
        claim = self._joined("claim", "tidy(c{}::VARCHAR)") or "NULL::VARCHAR"
        return f"{segment} AS segment, {claim} AS claim"

    def _differences(self, cells: str) -> str:
        steps = [
            f"v{k} - coalesce(lag(v{k} IGNORE NULLS) OVER own, 0) AS v{k}" for k in self.running
        ]
        in_order = f"ORDER BY v{self.fields['payment'][0]}, place"
        return f"""SELECT * REPLACE ({", ".join(steps)}) FROM ({cells})
            WINDOW own AS (PARTITION BY claim, segment {in_order})
            ORDER BY place"""

    def _fields(self) -> str:
        """A date has a `_end` too, which is later where it stands for a period."""
        fields = []
        for field in DATES:
            date = self._joined(field, "unless_marked(v{})" if field == "close" else "v{}")
            end = date = date or "NULL::DATE"
            if coarse := self.coarse.get(field):
                end = f"({date} + INTERVAL {coarse.months} MONTH)::DATE - 1"
            fields += [f"{date} AS {field}", f"{end} AS {field}_end"]
        for field in AMOUNTS:
            total = self._joined(field, "coalesce(v{}, 0)", " + ") or "0"
            fields.append(f"{total}::DOUBLE AS {field}")
        fields += [f"{self._joined(field, 'v{}') or 'NULL::BOOLEAN'} AS {field}" for field in FLAGS]
        return ", ".join(fields)

    def _faults(self) -> str:
        faults = [
            f"WHEN {_is_faulty(field, k)} THEN {k}"
            for kinds in (DATES, AMOUNTS, FLAGS)
            for field, k in self._columns(kinds)
            if field != "status" or "close" not in self.fields  # a date of closing overrules it
        ]
        if self.source.is_cut:
            texts = self._columns((*TEXTS, "type"))
            faults += [f"WHEN suffix(c{k}, '{CUT}') THEN {k}" for _, k in texts]
        if self.movements.column is not None:
            faults.append(f"WHEN is_payment IS NULL THEN {self.movements.column}")
        if self.running or "snapshot" in self.fields:
            faults.append(f"WHEN claim IS NULL THEN {self.fields['claim'][0]}")
        return " ".join(faults)

    def _is_spare(self) -> str:
        """The test that a row with no accident date is blank or a total.

        A row with a claim's number or another date is a claim, whatever its comment says.
        """
        every_cell = ", ".join(f"c{k}" for k in range(len(self.source.types)))
        keys = ", ".join(f"c{k}" for _, k in self._columns(("claim", "accident")))
        of_a_claim = [f"v{k} IS NOT NULL" for _, k in self._columns(DATES)]
        for _, k in self._columns(("claim",)):  # the cell itself, since tidying each one is slow
            of_a_claim.append(f"coalesce(regexp_matches(c{k}::VARCHAR, '[0-9]'), false)")
        cells = f"""IF({" OR ".join(of_a_claim)},
            concat_ws(' ', '.', {keys}), concat_ws(' ', {every_cell}))"""
        said = f"regexp_replace(folded({cells}), '{TOTAL_LOSS}', '.', 'g')"
        return f"coalesce(regexp_matches({said}, '{_TOTAL_ROW}'), true)"


def _is_faulty(field: str, k: int) -> str:
    """The SQL test that cell cK should have been read, and was not."""
    is_read = f"isfinite(v{k})" if field in AMOUNTS else f"v{k} IS NOT NULL"
    if field in _NEEDED:
        return f"NOT coalesce({is_read}, false)"
    marks = f"{NO_VALUE}|{NO_DATE}" if field == "close" else NO_VALUE
    is_due = f"NOT coalesce(regexp_full_match(folded(c{k}::VARCHAR), '{marks}'), true)"
    return f"CASE WHEN {is_read} OR c{k} IS NULL THEN false ELSE {is_due} END"
