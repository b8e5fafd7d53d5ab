"""Does `compare FILE.py@A..B` name two planted steps of 15% among 64 commits, over a creep, and no others?"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from os import environ
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from .bisection import EXAMPLES, SOLVER, git
from .common import table

COMMITS, TRIALS, STEP, CREEP = 64, 10, 1.15, 1.003


class Found(NamedTuple):
    are_both_named: bool
    invented: int
    measured: int
    seconds: float


def trial(folder: Path, core: int, steps: list[int]) -> Found:
    folder.mkdir()
    git(folder, "init")
    shutil.copy(EXAMPLES / "workshop.mps", folder)
    for number in range(COMMITS):
        work = round(400_000 * CREEP**number * STEP ** sum(number >= step for step in steps))
        (folder / "mine.py").write_text(SOLVER.format(work=work, number=number))
        git(folder, "add", ".")
        git(folder, "commit", "-m", f"number {number}")
    command = ["taskset", "-c", str(core), sys.executable, "-m", "netlib_lf", "compare", "workshop.mps", "--solvers"]
    began, variables = perf_counter(), environ | {"NETLIB_LF_CACHE": str(folder.with_name("cache"))}
    subprocess.run(
        [*command, f"mine.py@HEAD~{COMMITS - 1}.."], cwd=folder, env=variables, check=True, capture_output=True
    )
    page = (folder / "results/report.md").read_text()
    named = {int(number) for number in re.findall(r"\| number (\d+) +\| \d+% (?:slower|faster)", page)}
    measured = int(re.findall(rf"(\d+) of the {COMMITS} commits", page)[0])
    print(steps, sorted(named), measured, page.partition("\n")[0], file=sys.stderr)
    return Found(named >= set(steps), len(named - set(steps)), measured, perf_counter() - began)


def run() -> str:
    """Two at a time, each on a core of its own, so that the other core is busy."""
    rng = random.Random(0)
    planted = [sorted(rng.sample(range(1, COMMITS), 2)) for _ in range(TRIALS)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        halves = pool.map(
            lambda core: [trial(Path(folder, str(k)), core, planted[k]) for k in range(core, TRIALS, 2)], (0, 1)
        )
        found = [each for half in halves for each in half]
    measured = [each.measured for each in found]
    row = [TRIALS, sum(each.are_both_named for each in found), sum(each.invented for each in found)]
    row += [f"{min(measured)} to {max(measured)} of {COMMITS}", f"{median(each.seconds for each in found):.0f} s"]
    return table(["trials", "both steps named", "steps invented", "commits measured", "median time"], [row])
