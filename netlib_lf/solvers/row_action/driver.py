"""Runs a kernel in slices of about 10 ms. Between slices come the time limit, Ctrl-C, traces and refreshes."""

from typing import Any

import numba
import numpy as np
from scipy import sparse

from ...checks.meter import QualityMeter
from ...checks.rules import rule_named
from ...errors import InputError
from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import OutOfTime, Request, Result, Status
from . import kept_residuals, spectrum
from .halting import new_halting
from .kernels import DIVERGED, MET, Loop, add_normal_product, product
from .methods import AskmMethod, Method, default_beta
from .sampling import new_sampler
from .survey import Survey, survey

_SLICE = 0.01  # seconds
_BLOW_UP = 1e12  # times the size of the starting point and of its violations
_PARALLEL_FROM = 2e4  # nanoseconds a step; below, handing out the work costs more than it saves
_compiled: set[tuple[type, bool, bool, bool]] = set()


def compile_for(method: Method, A: Any) -> None:
    """Compile or load every kernel that `method` could use on A, so that no clock sees it."""
    key = type(method), sparse.issparse(A), method.threads > 1, spectrum.interleaves(A)
    if key in _compiled:
        return
    tiny = sparse.eye_array(2, format="csr") if sparse.issparse(A) else np.eye(2)
    problem, request, copy = Problem(tiny, np.zeros(2)), Request(), type(method)()
    found = survey(problem, np.ones(2))
    run = _new_run(problem, found, 1, request)
    copy.start(tiny, run, np.ones(2), request)
    copy.advance(run, run.system.A, 1, None)
    product(run.system.A, np.ones(2))
    kept_residuals.gram_matrix(tiny, run.system, kept_residuals.plan(found, 1, 0), 1, request)
    if isinstance(method, AskmMethod):
        if sparse.issparse(A):
            spectrum.of_folded(run.system, 2, is_exact=False)
        spectrum.estimate(tiny, run.system, run.sampler.order, 1, request)
        if spectrum.interleaves(A):
            add_normal_product(run.system, run.sampler.order, *np.zeros((2, 2), order="F"))
    if method.threads > 1:
        numba.get_num_threads()  # starts Numba's threads, which a kernel loaded from the cache does not do
        copy.advance(run, run.system.A, 1, 2)
    _compiled.add(key)


def sample_size(found: Survey, beta: int | None) -> int:
    beta = beta or default_beta(len(found.rows))
    if beta > len(found.rows):
        raise InputError(f"beta is {beta}, but only {len(found.rows)} rows can be sampled")
    return beta


def blow_up_distance(found: Survey) -> float:
    return _BLOW_UP * max(1.0, found.largest_entry, found.largest_distance)


def settled_at_once(found: Survey, x0: Vector) -> Result | None:
    """The answer to a system that leaves no step to take."""
    if found.hopeless >= 0:
        return Result(x0, Status.INFEASIBLE, iterations=0, message=f"no x can satisfy row {found.hopeless}")
    return Result(x0, Status.SOLVED, iterations=0) if len(found.rows) == 0 else None


def _new_run(problem: Problem, found: Survey, beta: int | None, request: Request) -> Loop:
    sampler = new_sampler(found.rows, sample_size(found, beta), request.seed)
    return Loop(found.system, sampler, new_halting(problem, found, request), blow_up_distance(found))


def drive(method: Method, problem: Problem, request: Request) -> Result:
    """Run `method` until the request's rule is met. `solved` here is the kernel's claim, yet to be checked."""
    A = problem.A
    x0 = np.empty(A.shape[1])
    x0[:] = request.x0
    found = survey(problem, x0)
    if (result := settled_at_once(found, x0)) is None:
        run = _new_run(problem, found, method.beta or request.beta, request)
        details = {"beta": len(run.sampler.values), "threads": method.threads, "path": "dots"}
        result = Result(x0, Status.TIME_LIMIT, iterations=0, details=details)
        try:
            result.details |= method.start(A, run, x0, request)
        except OutOfTime:
            result.setup_seconds = request.elapsed()
        else:
            plan = kept_residuals.plan(found, len(run.sampler.values), method.memory_mb)
            _iterate(method, problem, run, plan, request, result)
    result.seconds = request.elapsed() - result.setup_seconds
    return result


def _iterate(
    method: Method, problem: Problem, run: Loop, plan: kept_residuals.Plan, request: Request, result: Result
) -> None:
    A, rule = problem.A, rule_named(request.rule)
    meter = QualityMeter(problem, request.x0, request.unit_rows) if rule.step_test is None else None
    threads = None
    if method.threads > 1 and plan.step_cost > _PARALLEL_FROM:
        threads = min(method.threads, numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
        numba.set_num_threads(threads)
    result.setup_seconds = request.elapsed()
    gram, kept, fresh_at = run.system.A, False, -1  # until AAᵀ is built, any matrix of its type will do
    k, refresh_at, size = 0, plan.keep_from, max(1, int(_SLICE * 1e9 / (plan.step_cost + 100)))
    observe_at = 0 if request.observer else kept_residuals.NEVER
    last = min(method.max_iter, request.iteration_limit or method.max_iter)
    while True:
        began, wanted = request.elapsed(), min(size, min(refresh_at, observe_at, last) - k)
        steps, outcome = method.advance(run, gram, wanted, threads)
        k += steps
        if steps == size:
            size = max(1, int(size * min(4.0, _SLICE / max(request.elapsed() - began, 1e-6))))
        if outcome == MET and kept and fresh_at != k:  # test again, free of drift
            method.refresh(run)
            fresh_at = k
            continue
        if outcome in (MET, DIVERGED) or k == last:
            result.status = {MET: Status.SOLVED, DIVERGED: Status.DIVERGED}.get(outcome, Status.ITERATION_LIMIT)
            break
        if meter is not None and meter.error(rule, method.point()) <= request.tol:
            result.status = Status.SOLVED
            break
        if request.expired():
            break
        if k == observe_at:
            request.observe(k, method.point())
            observe_at = int(k * 1.12) + 1
        if k == refresh_at:
            if not kept:
                began = request.elapsed()
                try:
                    gram = kept_residuals.gram_matrix(A, run.system, plan, method.threads, request)
                except OutOfTime:
                    break
                finally:
                    result.setup_seconds += request.elapsed() - began
                kept, result.details["path"] = True, "kept"
            method.refresh(run)
            refresh_at += plan.refresh_every
    result.x, result.iterations = method.point(), k
