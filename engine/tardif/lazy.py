"""A package's names and modules are imported on first use, so that one method loads only itself."""

import ast
import importlib
import importlib.util
import pkgutil
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path


def on_first_use(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The `__getattr__` and the `__dir__` of a package, which Python calls as PEP 562 says."""
    module = sys.modules[package]

    def attribute(name: str) -> object:
        if name in _homes(package):
            home = importlib.import_module(_homes(package)[name])
            setattr(module, name, getattr(home, name))
            return getattr(home, name)
        if name.isidentifier() and importlib.util.find_spec(f"{package}.{name}"):
            return importlib.import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def names() -> list[str]:
        modules = [found.name for found in pkgutil.iter_modules(module.__path__)]
        return sorted({*vars(module), *_homes(package), *modules})

    return attribute, names


@cache
def _homes(package: str) -> dict[str, str]:
    """The module of each name that the package imports under `if TYPE_CHECKING`."""
    source = ast.parse(Path(str(sys.modules[package].__file__)).read_bytes())
    homes = {}
    for block in source.body:
        if isinstance(block, ast.If):
            for line in block.body:
                if isinstance(line, ast.ImportFrom) and line.module:
                    homes.update({imported.name: line.module for imported in line.names})
    return homes
