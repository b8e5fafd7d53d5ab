"""What each part of askm-tuned is worth, on the half of Netlib that its settings were chosen on."""

import math
from dataclasses import replace
from statistics import fmean

import netlib_lf as nl
from netlib_lf.bench.stats import SHIFT
from netlib_lf.checks.judge import Judge
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.solvers.splitting.solver import AskmTuned

from .common import netlib_problems, table

LIMIT, TOL = 1.0, 1e-6
VARIANTS = {
    "as shipped": {},
    "no reweighing": {"reweighing": 1.0},
    "no scaling": {"scaling_passes": 0},
    "no over-relaxation": {"relaxation": 1.0},
    "no room for the objective": {"objective_room": 0.0},
}


def shifted_mean(times: list[float]) -> float:
    return math.exp(fmean(math.log(t + SHIFT) for t in times)) - SHIFT


def run() -> str:
    times: dict[str, list[float]] = {name: [] for name in VARIANTS}
    for problem in netlib_problems(list(catalogue())[::2]).values():
        for name, changes in VARIANTS.items():
            solver = AskmTuned()
            solver.recipe = replace(solver.recipe, **changes)
            request = nl.Request(tol=TOL, time_limit=LIMIT)
            x = solver.solve(problem, request).x
            taken = request.elapsed()
            solved = rule_named("accuracy").error(Judge(problem, 0.0).quality(x)) <= TOL
            times[name].append(min(taken, LIMIT) if solved else LIMIT)
    rows = [
        [name, f"{sum(t < LIMIT for t in taken)} of {len(taken)}", f"{shifted_mean(taken) * 1e3:.0f} ms"]
        for name, taken in times.items()
    ]
    return table(["variant", f"solved to {TOL:g} in {LIMIT:g} s", "shifted geometric mean"], rows)
