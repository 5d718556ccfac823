"""Every worksheet function, by name.

Each module of `families/SUBJECT/` declares its `FUNCTIONS` and the `PAGE` of the reference on which
they stand. It is found here with no further registration, and imported on first use.
"""

import importlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from tardif.errors import InputError
from tardif_udfs import families
from tardif_udfs.core.cells import CellError, Result
from tardif_udfs.core.declare import Function
from tardif_udfs.core.dispatch import Dispatcher, Outcome
from tardif_udfs.core.names import match_name
from tardif_udfs.families.help import meta
from tardif_udfs.parsing.options import read_options
from tardif_udfs.reading.files.paths import stamp

_Value = TypeVar("_Value")

#: The order of the reference pages. A page that is not listed comes after these.
_PAGES = (
    "Triangles",
    "Chain ladder",
    "Tail curves",
    "London methods",
    "De Vylder and separation",
    "Priors and exposure",
    "Counts and case reserves",
    "Comparison",
    "Back-testing",
    "Mack",
    "One-year error",
    "Regressions",
    "Bootstrap",
    "Ranges",
    "Munich",
    "Growth curves",
    "Price indices",
    "Cash flows",
    "Recoveries",
    "Best estimate",
    "Listings",
    "Severity",
    "Claim by claim",
    "Peak claims",
    "Annuities",
    "Large claims",
    "Dependence",
    "Copulas",
    "Capital",
    "Several triangles",
    "Solvency II",
    "Regulatory reserve",
    "Closing",
    "Treaties",
    "Layer prices",
    "Experience rating",
    "Increased limits",
    "Riebesell pricing",
)

DISPATCHER = Dispatcher(read_options, stamp)


@cache
def _family_files() -> dict[str, Path]:
    """The file of each family, by the name of its module."""
    folder = Path(families.__file__).parent
    files = {}
    for file in sorted(folder.rglob("*.py")):
        module = ".".join((families.__name__, *file.relative_to(folder).with_suffix("").parts))
        if file.stem.isidentifier() and file.stem != "__init__" and module != meta.__name__:
            files[module] = file
    return files


def _likely_families(name: str) -> Iterator[str]:
    """The families whose text quotes "CLARK_SE", then those that quote its stem, "CLARK"."""
    stem = name.rpartition("_")[0]
    for quoted in (f'"{name}"', f'"{stem}"'):
        for module, file in _family_files().items():
            if quoted in file.read_text(encoding="utf-8"):
                yield module


@cache
def _help_functions() -> tuple[Function[Any], ...]:
    return meta.functions(FUNCTIONS, DISPATCHER)


@cache
def _by_page() -> dict[str, list[Function[Any]]]:
    pages: dict[str, list[Function[Any]]] = {title: [] for title in _PAGES}
    for module in map(importlib.import_module, _family_files()):
        pages.setdefault(module.PAGE, []).extend(module.FUNCTIONS)
    pages["Help"] = list(_help_functions())
    return pages


@cache
def _by_name() -> dict[str, Function[Any]]:
    return {function.name: function for page in _by_page().values() for function in page}


@cache
def _function(name: str) -> Function[Any]:
    """It loads the function's own family if it can tell which that is, and else all of them."""
    for function in _help_functions():
        if function.name == name:
            return function
    for module in map(importlib.import_module, _likely_families(name)):
        declared: Sequence[Function[Any]] = module.FUNCTIONS
        for function in declared:
            if function.name == name:
                return function
    return _by_name()[name]


class _OnFirstUse(Mapping[str, _Value]):
    """A mapping that asks one function for an entry, and another for all of them."""

    def __init__(self, one: Callable[[str], _Value], every: Callable[[], Mapping[str, _Value]]):
        self._one = one
        self._every = every

    def __getitem__(self, key: str) -> _Value:
        return self._one(key) if isinstance(key, str) else self._every()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._every())

    def __len__(self) -> int:
        return len(self._every())


FUNCTIONS: Mapping[str, Function[Any]] = _OnFirstUse(_function, _by_name)
#: The title of each reference page, with its functions.
FAMILIES: Mapping[str, Sequence[Function[Any]]] = _OnFirstUse(
    lambda title: _by_page()[title], _by_page
)


def call(name: str, *arguments: object) -> Result:
    """What the formula `=name(arguments)` gives: a value, a list of rows, or a CellError.

    An argument is a cell value or a list of rows, with None for a blank or an omitted argument.
    """
    return outcome(name, arguments).result


def outcome(name: str, arguments: Sequence[object]) -> Outcome:
    """The result of `call`, with its notes."""
    try:
        function = FUNCTIONS.get(name) or FUNCTIONS[match_name(name, FUNCTIONS, "The function")]
    except InputError as error:
        return Outcome(CellError("#NAME?", str(error)))
    return DISPATCHER.run(function, arguments)
