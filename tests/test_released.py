"""What is released stays, and what is generated is current. `python tools/refresh.py` writes it."""

import ast
import re

import reference
import surface
from support import ROOT

STORED = surface.SNAPSHOT.read_text(encoding="utf-8").splitlines()


def test_nothing_released_is_lost_and_all_that_is_new_is_recorded():
    current = surface.lines()
    assert surface.broken(STORED, current) == []
    assert current == STORED


def test_a_line_may_only_grow_by_what_is_optional():
    stored = ["F arguments a! b", "F table t x y", "F option k number default=1"]
    assert surface.broken(stored, [f"{line} more" for line in stored]) == ["F table t x y"]
    changed = ["F arguments a! b c!", "F table t y x", "F option k number default=10"]
    assert surface.broken(stored, changed) == stored


def only_lists_names(statement):
    """An import, `__all__`, the version, a docstring, or the line that defers the imports."""
    if isinstance(statement, ast.If):
        inside = [*statement.body, *statement.orelse]
        return ast.unparse(statement.test) == "TYPE_CHECKING" and all(map(only_lists_names, inside))
    if isinstance(statement, ast.Assign):
        defers = ast.unparse(statement) == "__getattr__, __dir__ = on_first_use(__name__)"
        return defers or statement.targets[0].id in ("__all__", "__version__")
    return isinstance(statement, (ast.Expr, ast.ImportFrom))


def test_a_package_only_lists_names():
    for folder in ("engine", "udfs", "templates", "addin"):
        for path in (ROOT / folder).rglob("__init__.py"):
            assert all(map(only_lists_names, ast.parse(path.read_text("utf-8")).body)), path


def test_the_reference_pages_are_current():
    folder = ROOT / "docs" / "reference"
    assert {p.name: p.read_text(encoding="utf-8") for p in folder.iterdir()} == reference.pages()


def test_the_links_of_the_manual_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else [""]
            slugs = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            assert anchor in slugs, (page.name, file, anchor)
