"""One timed run and the verdict on it. This happens inside a worker."""

import pickle
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from time import perf_counter
from typing import Any

import numpy as np

from ..checks.quality import Judge
from ..problems.forms import Problem
from ..solvers.base import Request, Result, Solver, Status
from .machine import peak_memory_mb, reset_peak_memory


def own_copy(problem: Problem) -> Problem:
    """What a solver gets, so that it cannot change the problem it is judged on, or reuse work cached there."""
    if problem.origin is None:
        A = problem.A.view()  # may be gigabytes
        A.flags.writeable = False
        return Problem(A, problem.b.copy())
    fresh = pickle.loads(pickle.dumps(problem))  # several times faster than deepcopy
    vars(fresh).pop("row_norms", None)
    return fresh


class _Curve:
    """Collects the quality of observed points, thinned to about 20 for each tenfold of iterations."""

    def __init__(self, judge: Judge, rule: str, tol: float) -> None:
        self.judge, self.rule, self.tol, self.due = judge, rule, tol, 0.0
        self.columns: dict[str, list[float]] = defaultdict(list)

    def __call__(self, iterations: int, seconds: float, x: Any) -> None:
        if iterations >= self.due:
            self.due = iterations * 1.11
            self.add(iterations, seconds, x)

    def add(self, iterations: int, seconds: float, x: Any) -> None:
        quality = self.judge.quality(x)
        point = {"seconds": seconds, "error": quality.error(self.rule), "satisfied": quality.satisfied}
        problem = self.judge.problem
        if problem.origin is None:
            point["within_tol"] = float(np.mean(problem.A @ x - problem.b <= self.tol))
        if (solution := problem.solution) is not None:
            point["distance"] = float(np.linalg.norm(x - solution))
        self.columns["iterations"].append(iterations)
        for name, value in point.items():
            self.columns[name].append(float(f"{value:.5g}"))


def verdict(claimed: Status, error: float | None, seconds: float, request: Request) -> Status:
    """The harness's status, from the solver's claim, the error recomputed from x, and our own clock."""
    if seconds > request.time_limit:
        return Status.TIME_LIMIT
    if error is not None and error <= request.tol:
        return Status.SOLVED
    if claimed == Status.SOLVED:
        return Status.ERROR if error is None else Status.INACCURATE
    return claimed


def measure(
    solver: Solver, judge: Judge, fields: dict[str, Any], traced: bool, announce: Callable[[str], None]
) -> dict[str, Any]:
    """Build, solve and check. `fields` are the Request's; `announce` tells the parent which limit applies."""
    reset_peak_memory()
    model = solver.build(own_copy(judge.problem))
    curve = _Curve(judge, fields["rule"], fields["tol"]) if traced else None
    limits = Request(**fields)  # the solver could alter its own
    announce("trace" if traced else "solve")
    request = Request(**fields, observer=curve)
    began = perf_counter()
    result = solver.solve(model, request)
    seconds = request.elapsed() if traced else perf_counter() - began
    peak = peak_memory_mb()
    announce("check")
    if not isinstance(result, Result):
        raise TypeError(f"solve must return a netlib_lf.Result, not {type(result).__name__}")
    quality = None if result.x is None else judge.quality(result.x)
    status = verdict(Status(result.status), quality.error(limits.rule) if quality else None, seconds, limits)
    setup = min(max(0.0, float(result.setup_seconds)), seconds)
    outcome = {
        "status": status,
        "seconds": seconds - setup,
        "setup_seconds": setup,
        "iterations": None if result.iterations is None else int(result.iterations),
        "peak_memory_mb": round(peak, 1),
        "message": result.message or ("the solver returned no x" if status == Status.ERROR else ""),
        "details": dict(result.details),
    }
    if curve is not None and quality is not None:
        curve.add(result.iterations or 0, seconds, result.x)
        outcome["curve"] = curve.columns
    return outcome | (asdict(quality) if quality else {})
