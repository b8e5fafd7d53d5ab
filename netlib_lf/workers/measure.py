"""One timed run and the verdict on it. This happens inside a worker."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from ..checks.meter import QualityMeter
from ..checks.shortfall import explained
from ..checks.status import Status
from ..checks.verdict import Claim, Verdict, verdict
from ..errors import joined
from ..problems.forms import Problem
from ..problems.lp import Vector
from ..results.answers import evidence_of
from ..results.machine import peak_memory_mb, reset_peak_memory
from ..results.settings import Terms
from ..solvers.base import Request, Solver
from ..solvers.command_files import Scratch
from ..solvers.identity import debugging_switches
from ..solvers.log import SolveLog
from ..solving.attempt import claim_of, explaining_what_is, for_solver, outcome_of, solution_of
from ..solving.outcome import Curve, Outcome, solver_warnings
from .cpu_time import SHORTEST_SPAN, CpuMeter
from .keeping import keep_answer, keeping
from .messages import Run, Step
from .shuffling import Shuffle
from .starvation import queued_seconds, starved_seconds

_NEARLY = 0.95  # of the limit: a solver that watches the clock itself may stop just short of it


@dataclass(frozen=True)
class Measured:
    outcome: Outcome
    x: Vector | None


class _Tracer:
    """Collects the quality of observed points, thinned to about 20 for each tenfold of iterations."""

    def __init__(self, meter: QualityMeter, terms: Terms, shuffle: Shuffle | None) -> None:
        self.meter, self.terms, self.shuffle, self.due = meter, terms, shuffle, 0.0
        self.curve: Curve = defaultdict(list)

    def __call__(self, iterations: int, seconds: float, x: Any) -> None:
        if iterations >= self.due:
            self.due = iterations * 1.11
            self.add(iterations, seconds, x if self.shuffle is None else self.shuffle.point(np.asarray(x)))

    def add(self, iterations: int, seconds: float, x: Any, y: Any = None) -> None:
        quality, problem = self.meter.quality(x, y), self.meter.problem
        point = {"seconds": seconds, "error": self.terms.rule.error(quality), "satisfied": quality.satisfied}
        if problem.origin is None:
            point["within_tol"] = float(np.mean(problem.A @ x - problem.b <= self.terms.tol))
        if problem.solution is not None:
            point["distance"] = float(np.linalg.norm(x - problem.solution))
        self.curve["iterations"].append(int(iterations))
        for name, value in point.items():
            self.curve[name].append(None if value is None else float(f"{value:.5g}"))


def _request(terms: Terms, tracer: _Tracer | None, log: SolveLog) -> Request:
    """The solver's own copy, with its clock started."""
    return Request(
        rule=terms.rule.name,
        tol=terms.tol,
        tightening=terms.tightening,
        time_limit=terms.time_limit,
        iteration_limit=terms.iteration_limit,
        seed=terms.seed,
        x0=terms.x0,
        unit_rows=terms.unit_rows,
        beta=terms.beta,
        observer=tracer,
        log=log,
    )


def timed_verdict(
    claim: Claim, meter: QualityMeter, terms: Terms, seconds: float, iterations: int | None
) -> tuple[Verdict, bool]:
    """And whether the solver claimed a time limit that it had not reached."""
    found = verdict(claim, meter, terms.rule, terms.tol, seconds > terms.time_limit, terms.duals_optional)
    if terms.is_over_the_steps(iterations) and seconds <= terms.time_limit:
        return Verdict(Status.ITERATION_LIMIT, found.quality), False
    found = explained(found, claim, meter.problem.origin, terms.rule, terms.tol)
    if found.status == Status.TIME_LIMIT and seconds < _NEARLY * terms.time_limit:
        cause = f"the solver claimed a time limit after {seconds:.3g} s of the {terms.time_limit:g} s that it had"
        return replace(found, status=Status.INACCURATE, cause=cause), True
    return found, False


def build_only(solver: Solver, problem: Problem) -> None:
    with closing(Scratch()) as scratch:
        solver.build(for_solver(problem, scratch))


def measure(
    solver: Solver,
    meter: QualityMeter,
    run: Run,
    announce: Callable[[Step], None],
    write: Callable[[str], None] | None = None,
) -> Measured:
    """Build, solve and check. `announce` tells the parent which limit applies, and `write` takes the solver's log."""
    kept = keeping(Path(run.keep_at), meter.problem.origin) if run.keep_at else nullcontext()
    with kept, closing(Scratch()) as scratch:
        return _measure(solver, meter, run, announce, scratch, write)


def _measure(
    solver: Solver,
    meter: QualityMeter,
    run: Run,
    announce: Callable[[Step], None],
    scratch: Scratch,
    write: Callable[[str], None] | None,
) -> Measured:
    terms = run.request
    reset_peak_memory()
    lp = meter.problem.origin
    shuffle = Shuffle(lp, terms.seed) if terms.shuffle and lp is not None else None
    problem = for_solver(meter.problem if shuffle is None else shuffle.problem(meter.problem.optimum), scratch)
    withheld = problem.withheld
    began = perf_counter()
    with explaining_what_is(withheld):
        model = solver.build(problem)
    build_seconds = perf_counter() - began
    del problem
    tracer = _Tracer(meter, terms, shuffle) if run.traced else None
    announce("trace" if run.traced else "solve")
    with explaining_what_is(withheld), SolveLog(write).beating() as log:
        if lp is not None:
            log.sizes("the LP", lp.A.shape, lp.A.nnz)
        queued, cpu = queued_seconds(), CpuMeter()
        request = _request(terms, tracer, log)
        began = perf_counter()
        result = solver.solve(model, request)
        seconds = request.elapsed() if run.traced else perf_counter() - began
    cpu_seconds = None if run.traced or seconds < SHORTEST_SPAN else round(cpu.seconds(), 6)
    queued, peak = queued_seconds() - queued, peak_memory_mb()
    announce("check")
    starved = None if cpu_seconds is None else round(starved_seconds(seconds, cpu_seconds, queued), 6)
    claim = claim_of(result, meter.problem)
    if shuffle is not None:
        claim = shuffle.claim(claim)
    if run.keep_at and lp is not None:
        keep_answer(Path(run.keep_at), claim, lp, terms)
    found, stopped_early = timed_verdict(claim, meter, terms, seconds, result.iterations)
    outcome = outcome_of(found, claim, result, lp, withheld)
    if tracer is not None and claim.x is not None:
        tracer.add(outcome.iterations or 0, seconds, claim.x, claim.duals)
    setup = min(max(0.0, float(result.setup_seconds)), seconds)
    for warning in (f"{name} is set, which slows this solver down" for name in debugging_switches(solver)):
        outcome.details["warnings"] = [*solver_warnings(outcome.details), warning]
        outcome = replace(outcome, message=joined(outcome.message, warning))
    outcome = replace(
        outcome,
        seconds=seconds - setup,
        setup_seconds=setup,
        build_seconds=round(build_seconds, 6),
        cpu_seconds=cpu_seconds,
        starved_seconds=starved,
        stopped_early=stopped_early,
        peak_memory_mb=round(peak, 1),
        curve=tracer.curve if tracer is not None and claim.x is not None else None,
        solution=solution_of(claim, outcome, meter.problem.lp) if run.keeps_solution else None,
        evidence=evidence_of(claim) if run.keeps_answer else None,
    )
    return Measured(outcome, claim.x)
