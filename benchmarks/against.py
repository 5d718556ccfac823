"""Today's code beside an earlier commit, on that commit's own tasks. Linux and macOS only.

python benchmarks/against.py COMMIT [WORD...]      only the tasks whose title holds a word
"""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
SOURCES = ("engine", "udfs", "templates", "addin")
#: The two sides take turns this many times, and the best run of each counts.
ROUNDS = 2

_TITLES = "import json, tasks; print(json.dumps(list(tasks.PAIRS)))"
_WORKBOOKS = """
import json, pathlib, time
from tardif_templates import TEMPLATES, recalculate
from tardif_udfs import FUNCTIONS
# The families and the templates are imported before the clock starts, on both sides.
list(FUNCTIONS), list(TEMPLATES.values())
seconds = {}
for name in TEMPLATES:
    data = pathlib.Path("templates", f"{name}.xlsx").read_bytes()
    start = time.process_time()
    recalculate(data)
    seconds[name] = time.process_time() - start
print(json.dumps(seconds))
"""


def output(root: Path, *arguments: str) -> str:
    """What Python prints, on the code of that checkout."""
    path = os.pathsep.join(str(root / folder) for folder in (*SOURCES, "benchmarks"))
    environment = {**os.environ, "PYTHONPATH": path}
    return subprocess.check_output(
        [sys.executable, *arguments], cwd=root, env=environment, text=True
    )


def best_ratios(earlier: Path, *arguments: str) -> dict[str, float]:
    """For each figure that the command prints: the earlier commit's best over today's best."""
    runs: dict[Path, list[dict[str, float]]] = {earlier: [], ROOT: []}
    for _ in range(ROUNDS):
        for root, own in runs.items():
            own.append(json.loads(output(root, *arguments)))
    return {
        key: min(run[key] for run in runs[earlier]) / min(run[key] for run in runs[ROOT])
        for key in runs[earlier][0]
    }


def compare(earlier: Path, words: list[str]) -> None:
    for root in (earlier, ROOT):
        for folder in SOURCES:
            compileall.compile_dir(root / folder, quiet=1)
    print("| Task | First call | Later calls | Peak memory |\n| --- | --- | --- | --- |")
    for title in json.loads(output(earlier, "-c", _TITLES)):
        if words and not any(word.lower() in title.lower() for word in words):
            continue
        if title.startswith("LISTING_TRIANGLE"):
            output(ROOT, "benchmarks/run.py", "--prepare", "LISTING_TRIANGLE")
        ratios = best_ratios(earlier, "benchmarks/run.py", "--side", title, "0")
        cells = " | ".join(f"{ratios[key]:.2f}" for key in ("first", "later", "peak"))
        print(f"| {title} | {cells} |", flush=True)
    if not words or "workbooks" in words:
        print("\n| Workbook | Recalculation |\n| --- | --- |")
        for name, ratio in best_ratios(earlier, "-c", _WORKBOOKS).items():
            print(f"| {name} | {ratio:.2f} |")


def main(commit: str, *words: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        compare(Path(folder), list(words))


if __name__ == "__main__":
    main(*sys.argv[1:])
