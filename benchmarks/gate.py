"""How often the timing gate is right, on a scratch clone of HEAD with real slowdowns put into a kernel."""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from time import perf_counter
from xml.etree import ElementTree

from .common import table

RUNS = 20
KERNELS = "netlib_lf/solvers/row_action/kernels.py"
ANCHOR = "        i, distance = most_violated(system, run.sampler, x, Ax, kept, threads)\n"
# SKM repeats its choice of a row on a spare sampler, so it does more real work and keeps its iterates.
EXTRA_WORK = """\
        for _ in range((k + 1) * {percent} // 100 - k * {percent} // 100):
            spare.values[0] = most_violated(system, spare, x, Ax, kept, threads)[1]
"""
SPARE = "\n\n_steps, _spares = skm_steps, {}\n\n\ndef skm_steps(run, *rest):\n"
SPARE += "    key = len(run.sampler.order), len(run.sampler.values), int(run.sampler.order.max())\n"
SPARE += "    if key not in _spares:\n        _spares[key] = Sampler(*(part.copy() for part in run.sampler))\n"
SPARE += "    return _steps(_spares[key], run, *rest)\n"


def slow_down(clone: Path, percent: int) -> None:
    """Repeat the row choice in `percent` of SKM's steps. It is most of a step, but not all of it."""
    subprocess.run(["git", "checkout", "--quiet", KERNELS], cwd=clone, check=True)
    source = (clone / KERNELS).read_text()
    assert source.count(ANCHOR) == 1, "the kernel has changed: update ANCHOR"
    source = source.replace(ANCHOR, ANCHOR + EXTRA_WORK.format(percent=percent))
    (clone / KERNELS).write_text(source.replace("def skm_steps(\n", "def skm_steps(\n    spare,\n") + SPARE)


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


def series(clone: Path, label: str, percent: int, *arguments: str) -> list[str]:
    """RUNS runs, every second one with the other core busy."""
    if percent:
        slow_down(clone, percent)
    tiny = [sys.executable, "-m", "netlib_lf", "solve", "afiro", "--solver", "skm:max_iter=1"]
    subprocess.run(tiny, cwd=clone, capture_output=True)  # compiles
    runs = [regress(clone, *arguments, busy=bool(k % 2)) for k in range(RUNS)]
    codes = Counter(code for code, _, _ in runs)
    times = [taken for _, taken, _ in runs]
    ratios = [found for _, _, each in runs for found in each]
    if percent:  # where the kernel is nearly all of the time
        metric = "solve time" if "--against" in arguments else "total time"
        seen = f"SKM on blend: {median(r for case, m, r in ratios if (case, m) == ('blend / skm', metric)):.2f}"
    else:
        seen = f"all: {min(r for *_, r in ratios):.2f} to {max(r for *_, r in ratios):.2f}"
    outcome = f"{codes[1]} of {RUNS} failed the build, {codes[3]} too noisy"
    subprocess.run(["git", "checkout", "--quiet", KERNELS], cwd=clone, check=True)
    return [label, outcome, seen, f"{median(times):.0f} s, at most {max(times):.0f} s"]


def run() -> str:
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder)
        subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], clone], check=True)
        regress(clone, "--against", "HEAD")  # compiles both sides
        rows = [
            series(clone, "Paired, unchanged code", 0, "--against", "HEAD"),
            series(clone, "Paired, SKM's kernel a quarter slower", 30, "--against", "HEAD"),
            series(clone, "Baseline, unchanged code", 0),
            series(clone, "Baseline, SKM's kernel three times slower", 300),
        ]
    return table(["gate", "outcome", "measured ratios", "time a run"], rows)
