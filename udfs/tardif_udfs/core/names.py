"""Matching a name that the user typed: a function, a table, a column, an option or its value."""

import difflib
from collections.abc import Iterable

from tardif.errors import InputError
from tardif.text import squeezed
from tardif_udfs.core.cells import shown

_MOST_NAMES_LISTED = 27


def match_name(written: str, valid: Iterable[str], what: str) -> str:
    """The valid name that `written` spells, whatever its case, accents, spaces and hyphens.

    `what` opens the error's message, as in "the table".
    """
    valid = list(valid)
    if written in valid:
        return written
    names = {squeezed(name): name for name in valid}
    wanted = squeezed(written)
    if wanted in names:
        return names[wanted]
    nearest = difflib.get_close_matches(wanted[:40], names, n=1, cutoff=0)[0]
    message = f"{what} {shown(written)} is not known. The nearest is {names[nearest]}."
    if len(names) <= _MOST_NAMES_LISTED:
        message += f" Valid: {', '.join(names.values())}."
    raise InputError(message)
