"""One timed run and the verdict on it. This happens inside a worker."""

import pickle
from collections import defaultdict
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from ..checks.judge import Judge
from ..checks.quality import Quality
from ..checks.verdict import verdict
from ..problems.forms import Problem
from ..solvers.base import Request, Result, Solver, Status
from .machine import peak_memory_mb, reset_peak_memory
from .messages import Step
from .records import Curve, Outcome
from .study import Terms


def own_copy(problem: Problem) -> Problem:
    """What a solver gets, so that it cannot change the problem it is judged on, or reuse work cached there."""
    if problem.origin is None:
        A = problem.A.view()  # may be gigabytes
        A.flags.writeable = False
        return Problem(A, problem.b.copy())
    fresh = pickle.loads(pickle.dumps(problem))  # several times faster than deepcopy
    vars(fresh).pop("row_norms", None)
    return fresh


class _Tracer:
    """Collects the quality of observed points, thinned to about 20 for each tenfold of iterations."""

    def __init__(self, judge: Judge, terms: Terms) -> None:
        self.judge, self.terms, self.due = judge, terms, 0.0
        self.curve: Curve = defaultdict(list)

    def __call__(self, iterations: int, seconds: float, x: Any) -> None:
        if iterations >= self.due:
            self.due = iterations * 1.11
            self.add(iterations, seconds, x)

    def add(self, iterations: int, seconds: float, x: Any) -> None:
        quality, problem = self.judge.quality(x), self.judge.problem
        point = {"seconds": seconds, "error": self.terms.rule.error(quality), "satisfied": quality.satisfied}
        if problem.origin is None:
            point["within_tol"] = float(np.mean(problem.A @ x - problem.b <= self.terms.tol))
        if problem.solution is not None:
            point["distance"] = float(np.linalg.norm(x - problem.solution))
        self.curve["iterations"].append(int(iterations))
        for name, value in point.items():
            self.curve[name].append(None if value is None else float(f"{value:.5g}"))


def _request(terms: Terms, tracer: _Tracer | None) -> Request:
    """The solver's own copy, with its clock started."""
    return Request(
        rule=terms.rule.name,
        tol=terms.tol,
        tightening=terms.tightening,
        time_limit=terms.time_limit,
        seed=terms.seed,
        x0=terms.x0,
        unit_rows=terms.unit_rows,
        beta=terms.beta,
        observer=tracer,
    )


def measure(solver: Solver, judge: Judge, terms: Terms, traced: bool, announce: Callable[[Step], None]) -> Outcome:
    """Build, solve and check. `announce` tells the parent which limit applies."""
    reset_peak_memory()
    model = solver.build(own_copy(judge.problem))
    tracer = _Tracer(judge, terms) if traced else None
    announce("trace" if traced else "solve")
    request = _request(terms, tracer)
    began = perf_counter()
    result = solver.solve(model, request)
    seconds = request.elapsed() if traced else perf_counter() - began
    peak = peak_memory_mb()
    announce("check")
    if not isinstance(result, Result):
        raise TypeError(f"solve must return a netlib_lf.Result, not {type(result).__name__}")
    quality = None if result.x is None else judge.quality(result.x)
    status = verdict(Status(result.status), quality, terms.rule, terms.tol, late=seconds > terms.time_limit)
    message = str(result.message or "")
    if status == Status.ERROR and not message:
        message = "the solver returned no x"
    curve = None
    if tracer is not None and quality is not None:
        tracer.add(int(result.iterations or 0), seconds, result.x)
        curve = tracer.curve
    setup = min(max(0.0, float(result.setup_seconds)), seconds)
    return Outcome(
        **vars(quality or Quality()),
        status=status,
        seconds=seconds - setup,
        setup_seconds=setup,
        iterations=None if result.iterations is None else int(result.iterations),
        peak_memory_mb=round(peak, 1),
        message=message,
        details=dict(result.details),
        curve=curve,
    )
