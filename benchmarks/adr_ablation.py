"""What each part of adr is worth, on the LPs that its settings were chosen on."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from statistics import fmean, geometric_mean

import netlib_lf as nl
from netlib_lf.bench.instances import all_readable, resolve
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules.strict import RULE as STRICT
from netlib_lf.checks.verdict import verdict
from netlib_lf.datasets.catalogue import tuning_half
from netlib_lf.formats.reading import read_quietly
from netlib_lf.problems.forms import Problem, WithoutOptimum
from netlib_lf.results.stats import SHIFT
from netlib_lf.solvers.adr.solver import Adr
from netlib_lf.solving.attempt import claim_of

from .common import table

VARIANTS = {
    "as shipped": {},
    "no presolve": {"presolve_bounds": False, "presolve_substitution": False, "presolve_parallel_rows": False},
    "no substitution or merging of rows": {"presolve_substitution": False, "presolve_parallel_rows": False},
    "no scaling": {"scaling_passes": 0},
    "no over-relaxation": {"relaxation": 1.0},
    "a hard clip": {"barrier_share": 0.0},
    "no centring": {"centring_epochs": 0},
    "no search for a cheaper system": {"searches": False},
    "no thinning": {"thins_above": math.inf},
    "no restarts": {"restart_epochs": 10**9},
}
LARGER = ["baxter_mat", "dano3mip-large", "nsct1", "routing", "ots-1951", "spineopt-1", "tulipa-2-168h"]
LIMIT, _TOL = 1.0, 1e-6


def _ablation(problems: Iterable[Problem], limit: float) -> dict[str, str]:
    """For each change of the settings: how many are answered, the shifted mean time, and the mean of the steps."""
    runs: dict[str, list[tuple[float, int]]] = {name: [] for name in VARIANTS}
    for problem in problems:
        for name, changes in VARIANTS.items():
            solver = Adr()
            solver.settings = replace(solver.settings, **changes)
            model = solver.build(problem)
            request = nl.Request(rule=STRICT.name, tol=_TOL, time_limit=limit)
            result = solver.solve(model, request)
            taken = min(request.elapsed(), limit)
            found = verdict(claim_of(result, problem), QualityMeter(problem, 0.0), STRICT, _TOL)
            is_right = found.certified or found.status == nl.Status.SOLVED
            runs[name].append((taken if is_right else limit, result.iterations or 1))
    return {name: _summary(each, limit) for name, each in runs.items()}


def _summary(runs: list[tuple[float, int]], limit: float) -> str:
    mean = math.exp(fmean(math.log(seconds + SHIFT) for seconds, _ in runs)) - SHIFT
    solved, steps = sum(seconds < limit for seconds, _ in runs), geometric_mean(steps for _, steps in runs)
    return f"{solved} of {len(runs)}; {mean * 1e3:.1f} ms; {steps:,.0f} steps"


def run() -> str:
    sets = {
        "Netlib, tuning half": (tuning_half(), LIMIT),
        "netlib-infeasible": (["netlib-infeasible"], LIMIT),
        "seven larger LPs": (LARGER, 6 * LIMIT),
    }
    columns = []
    for names, limit in sets.values():
        problems = (WithoutOptimum(read_quietly(Path(instance.path))) for instance in all_readable(resolve(names)))
        columns.append(_ablation(problems, limit))
    return table(["variant", *sets], [[name, *(column[name] for column in columns)] for name in VARIANTS])
