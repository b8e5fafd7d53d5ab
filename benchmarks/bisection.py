"""Does `regress --bisect` find a planted slowdown of 25% among 32 commits?"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from os import environ
from pathlib import Path
from statistics import median
from time import perf_counter

from .common import table

EXAMPLES = Path(__file__).parents[1] / "data/examples"
COMMITS, TRIALS = 32, 10
SOLVER = """\
import numpy as np

import netlib_lf as nl


class Mine(nl.Solver):
    deterministic = True

    def solve(self, problem, request):
        sum(range({work}))
        return nl.Result(np.array([40.0, 10.0, 20.0]))
# commit {number}
"""


def git(folder: Path, *arguments: str) -> None:
    identity = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"]
    subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True)


def trial(folder: Path, culprit: int) -> tuple[int | None, bool, float]:
    """The commit that was named, whether it was confirmed, and the seconds that it took."""
    folder.mkdir()
    git(folder, "init")
    shutil.copy(EXAMPLES / "workshop.mps", folder)
    for number in range(COMMITS + 1):
        (folder / "mine.py").write_text(SOLVER.format(work=500_000 if number >= culprit else 400_000, number=number))
        git(folder, "add", ".")
        git(folder, "commit", "-m", f"number {number}")
    command = [sys.executable, "-m", "netlib_lf", "regress", "workshop.mps", "--solvers", "mine.py", "--bisect"]
    began, variables = perf_counter(), environ | {"NETLIB_LF_CACHE": str(folder.with_name("cache"))}
    done = subprocess.run(
        [*command, "--against", f"HEAD~{COMMITS}"], cwd=folder, env=variables, capture_output=True, text=True
    )
    text = " ".join(done.stdout.split())
    named = re.search(r"first commit with the regression is \w+ \(number (\d+)\)", text)
    return int(named[1]) if named else None, "That is confirmed" in text, perf_counter() - began


def run() -> str:
    culprits = random.Random(0).sample(range(1, COMMITS + 1), TRIALS)
    with tempfile.TemporaryDirectory() as folder:
        found = [trial(Path(folder, str(culprit)), culprit) for culprit in culprits]
    print(list(zip(culprits, found, strict=True)), file=sys.stderr)
    right = [
        is_confirmed for culprit, (named, is_confirmed, _) in zip(culprits, found, strict=True) if named == culprit
    ]
    wrong = sum(named is not None for named, _, _ in found) - len(right)
    row = [TRIALS, len(right), sum(right), wrong, f"{median(seconds for _, _, seconds in found):.0f} s"]
    return table(["trials", "right commit", "of those, confirmed", "wrong commit", "median time"], [row])
