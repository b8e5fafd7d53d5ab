"""askm-tuned against the best hand-set SKM or ASKM on the random systems."""

from functools import partial
from typing import Any

import netlib_lf as nl
from netlib_lf.problems.forms import Problem
from netlib_lf.problems.generated import random_system
from netlib_lf.solvers import registry

from .common import side_by_side, table

SYSTEMS = ("gaussian", 2000, 400), ("gaussian", 8000, 400), ("gaussian", 5000, 1000), ("correlated", 20_000, 1000)
METHODS = "skm:delta=1", "skm:delta=1.3", "skm:delta=1.6", "skm:delta=1.8", "askm", "askm:lam=min"


def total_time(name: str, problem: Any, limit: float = 30.0) -> float:
    solver = registry.load(registry.parse(name))
    model = solver.build(Problem(problem.A, problem.b))
    request = nl.Request(rule="residual", tol=1e-5, time_limit=limit)
    return request.elapsed() if solver.solve(model, request).status == "solved" else float("inf")


def run() -> str:
    rows = []
    for kind, m, n in SYSTEMS:
        problem = random_system(kind, m, n)
        limit = 2 * total_time("askm-tuned", problem)  # a setting that needs longer is not the best
        names = [f"{method}:beta={beta}" for method in METHODS for beta in (1, 3, 10, 30, 100, 1000)]
        finalists = sorted(names, key=lambda name: total_time(name, problem, limit))[:3]
        ours, *times = side_by_side(*(partial(total_time, name, problem) for name in ["askm-tuned", *finalists]))
        best, name = min(zip(times, finalists, strict=True))
        found = [f"{ours * 1e3:.0f} ms", f"{best * 1e3:.0f} ms, `{name}`", f"{ours / best:.2f}"]
        rows.append([f"{kind} {m:,} × {n:,}", *found])
    return table(["system", "askm-tuned", "best of 36 settings", "ratio"], rows)
