"""How far and how fast `shrink` gets, on every Netlib LP of up to 1,000 columns on which a planted fault shows."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import netlib_lf as nl
from netlib_lf.datasets.catalogue import catalogue, instance_set

from .common import table

SOLVER = Path(__file__).with_name("faulty_solver.py")
FAULTS = {"range": "ignores a range", "bound": "takes a wrong bound", "free": "crashes on a free column"}


def shrunk(name: str, solver: str) -> tuple[int, int, float]:
    """The rows and columns that are left, and the seconds that the command took."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "small.mps")
        options = ["--solver", solver, "--out", out]
        began = perf_counter()
        subprocess.run([sys.executable, "-m", "netlib_lf", "shrink", name, *options], check=True, capture_output=True)
        found = (*nl.read_mps(out).A.shape, perf_counter() - began)
    print(name, solver, found, file=sys.stderr)
    return found


def run() -> str:
    names = [name for name in instance_set("netlib") if catalogue()[name].columns <= 1000]
    rows = []
    for fault, words in FAULTS.items():
        solver = f"{SOLVER}:fault={fault}"
        runs = nl.compare(names, [solver], rule="strict", tol=1e-6, repeats=1)
        found = [shrunk(name, solver) for name in runs.instance[runs.status != "solved"]]
        heights, widths, times = zip(*found, strict=True)
        rows.append([words, len(found), max(heights), max(widths), f"{median(times):.0f} s", f"{max(times):.0f} s"])
    return table(["the solver", "LPs", "most rows left", "most columns left", "median time", "longest"], rows)
