"""The names of the events in the table `history`."""

import re

from tardif.errors import InputError
from tardif.text import fold
from tardif_udfs.parsing import ledger_words
from tardif_udfs.parsing import vocabulary as terms
from tardif_udfs.reading.listing.source import Source

#: A column with more names than this numbers the claims, or their occurrences.
_MOST_EVENTS = 200


def name_events(source: Source, heading: str) -> None:
    """Each event gets one spelling. A yes takes the name of its column."""
    sql = f"""SELECT event, tidy(event) FROM (SELECT DISTINCT event FROM history
        WHERE event IS NOT NULL LIMIT {_MOST_EVENTS + 1}) ORDER BY 1"""
    found = source.run(sql)
    if len(found) > _MOST_EVENTS:
        raise InputError(
            f"'{heading}' names over {_MOST_EVENTS} events. Keep the names of "
            "those to reserve apart, or set the column aside with columns=event:"
        )
    spellings: dict[str, str] = {}
    names = []
    for _, name in found:
        said = fold(name or "")
        if said in terms.NO or re.fullmatch(f"|{terms.NO_VALUE}|{ledger_words.NO_EVENT}", said):
            names.append("")
        elif said in terms.YES and not said.isdigit():
            names.append(heading)
        else:
            names.append(spellings.setdefault(said, name))
    if found:
        source.run(
            """UPDATE history SET event = nullif($names[list_position($cells, event)], '')
            WHERE event IS NOT NULL""",
            {"cells": [cell for cell, _ in found], "names": names},
        )
