"""Solvers that say how long they took, and a clock that believes them. The gate then has no noise to contend with."""

from netlib_lf.gate.clock import Clock
from netlib_lf.gate.decide import Metric
from netlib_lf.gate.study import gated_study
from netlib_lf.results.settings import Settings

SOLVER = """\
import numpy as np
import netlib_lf as nl
{imports}

def of_seed(values, seed):
    return values[seed] if isinstance(values, list) else values

class Scripted(nl.Solver):
    tightens = False

    def solve(self, problem, request):
        x = np.array([3, 3.5, 3.25]) * (0 if request.seed in {failing} else 1)
        details = {{"solve_ms": of_seed({ms}, request.seed), "setup_ms": {setup_ms}}}
        iterations = of_seed({iterations}, request.seed)
        return nl.Result(x, iterations=iterations, setup_seconds={setup_ms} * 1e-9, details=details)
"""


def script(path, ms=10, setup_ms=0, iterations=7, failing=(), imports=""):
    """A solver for TINY. `ms` and `iterations` are one value, or a list with one for each seed."""
    path.write_text(SOLVER.format(ms=ms, setup_ms=setup_ms, iterations=iterations, failing=failing, imports=imports))


class ScriptedClock(Clock):
    """On a machine that is `slowness` times as slow at everything."""

    def __init__(self, slowness=1.0):
        self.slowness = slowness

    def of_run(self, run):
        solve, setup = (self.slowness * run.details[name] / 1000 for name in ("solve_ms", "setup_ms"))
        return {Metric.TOTAL_TIME: solve + setup, Metric.SOLVE_TIME: solve}

    def of_calibration(self, calibration):
        return self.slowness * 0.002


def study_of(*solvers, repeats=5):
    return gated_study(["models"], solvers, Settings(repeats=repeats), None, None, {"": -22.5})


def silently(*_):
    pass


def findings(gate_result):
    """Verdict and ratio, by solver and metric. Iteration counts that are unchanged are left out."""
    return {
        (found.case.rpartition(" / ")[2], str(found.metric)): (
            str(found.verdict),
            found.ratio and round(found.ratio, 3),
        )
        for found in gate_result.findings
        if (found.metric, found.verdict) != ("iterations", "unchanged")
    }
