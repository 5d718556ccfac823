"""A Parquet file that is small enough to be held as cells."""

import glob
from pathlib import Path

from tardif.errors import InputError
from tardif_udfs.core.cells import Grid, to_grid
from tardif_udfs.core.limits import MAX_CELLS

_FILE = "read_parquet($path, hive_partitioning=false)"
_NUMBERS = ("INT", "FLOAT", "DOUBLE", "DECIMAL")


def read_parquet(path: Path) -> Grid:
    """Its column names, and then its rows. No path or name enters the SQL."""
    import duckdb

    settings = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    parameters = {"path": glob.escape(str(path.resolve()))}
    try:
        with duckdb.connect(config={**settings, "temp_directory": ""}) as database:
            found = database.execute(f"SELECT * FROM {_FILE} LIMIT 0", parameters).description
            headings, kinds = [c[0] for c in found], [str(c[1]) for c in found]
            if any("TIME ZONE" in kind for kind in kinds):
                database.execute("SET TimeZone = 'UTC'")  # the same day on every machine
            names = ", ".join(f"c{k}" for k in range(len(headings)))
            cells = ", ".join(_as_cell(f"c{k}", kind) for k, kind in enumerate(kinds))
            most = MAX_CELLS // len(headings)
            query = f"SELECT {cells} FROM {_FILE} AS file({names}) LIMIT {most}"
            rows = database.execute(query, parameters).fetchall()
    except duckdb.Error as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path.name} cannot be read ({cause}). Save it again.") from None
    if len(rows) == most:
        raise InputError(f"{path} holds more than the limit of {MAX_CELLS:,} cells.")
    return to_grid([headings, *rows])


def _as_cell(column: str, kind: str) -> str:
    if kind.startswith("TIMESTAMP") and not kind.endswith("]"):
        return f"CAST(CAST({column} AS DATE) AS VARCHAR)"
    plain = kind.partition("(")[0]
    is_number = plain.removesuffix("EGER").endswith(_NUMBERS) and not kind.endswith("]")
    return f"CAST({column} AS {'DOUBLE' if is_number else 'VARCHAR'})"
