"""What `optimize` adds to a tool's building of its matrices and the solve, on one model of 100,000 rows."""

import logging
from collections.abc import Callable
from statistics import median
from typing import Any

import cvxpy as cp
import pulp
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

import netlib_lf as nl
from netlib_lf.modelling.tools import translated
from netlib_lf.report.text import duration

from .common import seconds, table
from .energy_model import energy_model
from .tool_models import in_cvxpy, in_pulp, in_pyomo

BUSES, HOURS, ROUNDS = 60, 168, 3


def _pulp_matrices(model: Any) -> None:
    solver = pulp.HiGHS(msg=False)
    if hasattr(solver, "createAndConfigureSolver"):  # before PuLP 4
        solver.createAndConfigureSolver(model)
    solver.buildSolverModel(model)


def row(tool: str, make: Callable[[], Any], build_matrices: Callable[[Any], object]) -> list[str]:
    """The solver's time is that within the very call, so that its noise is not taken for what the call adds."""
    builds, solves, rests = [], [], []
    for _ in range(ROUNDS):
        model, results = make(), list[nl.Result]()
        builds.append(seconds(lambda: build_matrices(model)))  # noqa: B023
        model = make()
        whole = seconds(lambda: results.append(nl.optimize(model)))  # noqa: B023
        assert results[0].status == "solved"
        solves.append(results[0].seconds + results[0].setup_seconds)
        rests.append(whole - solves[-1])
    build, solve, rest = median(builds), median(solves), median(rests)
    return [tool, duration(build), duration(solve), duration(solve + rest), f"{(rest - build) / (build + solve):+.0%}"]


def run() -> str:
    logging.getLogger("linopy").setLevel(logging.ERROR)
    small, lp = translated(energy_model(2, 24)), translated(energy_model(BUSES, HOURS))
    for warm_up in (in_pulp(small), in_pyomo(small), energy_model(2, 24), in_cvxpy(small)):
        nl.optimize(warm_up)
    rows = [
        row("PuLP", lambda: in_pulp(lp), _pulp_matrices),
        row("Pyomo", lambda: in_pyomo(lp), LinearStandardFormCompiler().write),
        row("linopy", lambda: energy_model(BUSES, HOURS), lambda model: model.matrices.c),
        row("CVXPY", lambda: in_cvxpy(lp), lambda problem: problem.get_problem_data(cp.HIGHS)),
    ]
    return table(["tool", "its own matrices", "`adr-vertex`", "all of `nl.optimize`", "added to the first two"], rows)
