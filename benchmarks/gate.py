"""How often the paired gate is right, on a scratch clone of HEAD with a slowdown put into one solver."""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from time import perf_counter
from xml.etree import ElementTree

from .common import table

RUNS = 20
HEADERS = "gate", "outcome", "measured ratios", "time a run"
POOLED_SKM = "all 10 cases / skm", "total time"
SOLVER = "netlib_lf/solvers/row_action/solver.py"
# SKM keeps its iterates, and then keeps the processor busy for a share of the time that they took.
SLOWER_SKM = """

class Skm(SkmMethod, RowAction):
    def solve(self, model, request):
        result = super().solve(model, request)
        result.setup_seconds *= {factor}
        end = request.elapsed() * {factor}
        while request.elapsed() < end:
            pass
        return result
"""


def slow_down(clone: Path, factor: float) -> None:
    """Make SKM take `factor` times as long as in the commit."""
    subprocess.run(["git", "checkout", "--quiet", SOLVER], cwd=clone, check=True)
    if factor != 1:
        with (clone / SOLVER).open("a") as file:
            file.write(SLOWER_SKM.format(factor=factor))


def timed_ratios(junit: Path) -> list[tuple[str, str, float]]:
    """The case, metric and ratio of each timed comparison in a JUnit file. A failed measurement may leave no file."""
    if not junit.exists():
        return []
    ratios = []
    for case in ElementTree.parse(junit).iter("testcase"):
        message = case[0].get("message") or case[0].text or ""
        if found := re.search(r"old ([\d.]+), interval \d", message):
            ratios.append((case.get("classname", ""), case.get("name", ""), float(found[1])))
    return ratios


def regress(clone: Path, *arguments: str, busy: bool = False) -> tuple[int, float, list[tuple[str, str, float]]]:
    """The exit status, the seconds taken, and each timed comparison's case, metric and ratio."""
    (clone / "out.xml").unlink(missing_ok=True)
    with ExitStack() as stack:
        if busy:
            load = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(load.kill)
        command = [sys.executable, "-m", "netlib_lf", "regress", "--junit", "out.xml", *arguments]
        began = perf_counter()
        done = subprocess.run(command, cwd=clone, capture_output=True, text=True)
        taken = perf_counter() - began
    if done.returncode not in (0, 1, 3) or "Traceback" in done.stderr:
        raise SystemExit(done.stderr)
    load_note = "busy" if busy else ""
    print(*arguments, load_note, "exit", done.returncode, f"{taken:.0f} s", file=sys.stderr)
    return done.returncode, taken, timed_ratios(clone / "out.xml")


def series(clone: Path, label: str, factor: float, *arguments: str) -> list[str]:
    """RUNS runs, every second one with the other core busy."""
    slow_down(clone, factor)
    runs = [regress(clone, *arguments, busy=bool(k % 2)) for k in range(RUNS)]
    codes = Counter(code for code, _, _ in runs)
    times = [taken for _, taken, _ in runs]
    found = [each for _, _, ratios in runs for each in ratios]
    if factor == 1:
        what, ratios = "every comparison", [ratio for _, _, ratio in found]
    else:
        what, ratios = "SKM, pooled", [r for case, metric, r in found if (case, metric) == POOLED_SKM]
    outcome = f"{codes[1]} of {RUNS} failed the build, {codes[3]} could not judge"
    seen = f"{what}: {min(ratios):.2f} to {max(ratios):.2f}"
    row = [label, outcome, seen, f"{median(times):.0f} s, at most {max(times):.0f} s"]
    print(*row, sep=" | ", file=sys.stderr)
    return row


@contextmanager
def scratch_clone(*arguments: str) -> Iterator[Path]:
    """After a first run with these arguments, which compiles the kernels."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], folder], check=True)
        regress(Path(folder), *arguments)
        yield Path(folder)


def run() -> str:
    paired, fine = ("--against", "HEAD"), ("--threshold", "0.05")
    with scratch_clone(*paired) as clone:
        rows = [
            series(clone, "Paired at 5%, unchanged code", 1, *paired, *fine),
            series(clone, "Paired at 5%, SKM 8% slower", 1.08, *paired, *fine),
            series(clone, "Paired at 10%, unchanged code", 1, *paired),
        ]
    return table(HEADERS, rows)
