"""Drives a method that yields its iterates. After every step it computes all of Ax, as a MATLAB program would."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from ...checks.meter import QualityMeter
from ...checks.rule import StepTest
from ...checks.rules import rule_named
from ...errors import InputError
from ...problems.forms import Problem
from ...problems.lp import Vector
from ..base import OutOfTime, Request, Result, Status
from .driver import blow_up_distance, sample_size, settled_at_once
from .kernels import draw_samples
from .sampling import new_sampler
from .survey import Survey, survey

Iterates = Callable[[Any, Vector, Vector, Iterator[np.ndarray]], Iterable[Vector]]
SetUp = Callable[[Problem, Survey, int, Request], dict[str, Any]]

_MOST_AT_ONCE = 2**16  # row numbers in a batch of samples


class _Samples:
    """The very samples that the compiled loops draw under that seed."""

    def __init__(self, rows: int, beta: int, seed: int) -> None:
        self.sampler, self.beta, self.drawn = new_sampler(np.arange(rows), beta, seed), beta, 0

    def __iter__(self) -> Iterator[np.ndarray]:
        while True:
            batch = np.empty((max(1, min(self.drawn, _MOST_AT_ONCE // self.beta)), self.beta), np.intp)
            draw_samples(self.sampler, batch)
            for sample in batch:
                self.drawn += 1
                yield sample


@cache
def _compile(is_sparse: bool) -> None:
    survey(Problem(sparse.eye_array(2, format="csr") if is_sparse else np.eye(2), np.zeros(2)), np.ones(2))
    next(iter(_Samples(2, 1, 0)))


def compile_for(A: Any) -> None:
    _compile(sparse.issparse(A))


class _UnitSystem:
    """The rows that can be sampled, at unit length. They are read-only, since the rule is tested on them."""

    def __init__(self, problem: Problem, found: Survey) -> None:
        scale = found.system.scale[found.rows]
        self.A, self.b, self.lengths = problem.A[found.rows], problem.b[found.rows] * scale, 1 / scale
        if sparse.issparse(self.A):
            self.A.data *= np.repeat(scale, np.diff(self.A.indptr))
            self.A.data.flags.writeable = False
        else:
            self.A *= scale[:, None]
            self.A.flags.writeable = False
        self.b.flags.writeable = False


class _Halting:
    def __init__(self, problem: Problem, system: _UnitSystem, found: Survey, request: Request) -> None:
        self.problem, self.system, self.request, self.rule = problem, system, request, rule_named(request.rule)
        self.meter, self.blow_up = QualityMeter(problem, request.x0, request.unit_rows), blow_up_distance(found)
        self.rows = found.rows
        self.start = found.largest_distance if request.unit_rows else found.largest_violation

    def _seems_met(self, distances: Vector) -> bool:
        test, tol = self.rule.step_test, self.request.tol
        if test is StepTest.LARGEST_VIOLATION:
            return (distances if self.request.unit_rows else distances * self.system.lengths).max() <= tol * self.start
        if test is not StepTest.VIOLATION_NORM and self.problem.origin is not None:
            return True  # the meter's own test is as quick
        if test is StepTest.ROWS_AND_GAP:
            return bool((distances * self.system.lengths <= tol * self.meter.system_row_scales[self.rows]).all())
        norm = np.linalg.norm(np.maximum(distances, 0.0) * self.system.lengths)
        return test is None or bool(norm <= tol * (1.0 if test is StepTest.VIOLATION_NORM else self.meter.scale))

    def status(self, x: Vector) -> Status | None:
        """None while the run should go on."""
        distances = self.system.A @ x - self.system.b
        if not distances.max() <= self.blow_up:
            return Status.DIVERGED
        if self._seems_met(distances) and self.meter.error(self.rule, x) <= self.request.tol:
            return Status.SOLVED
        return Status.TIME_LIMIT if self.request.expired() else None


def _checked(iterates: Any, columns: int) -> Iterator[Vector]:
    if not isinstance(iterates, Iterable) or isinstance(iterates, np.ndarray):
        raise InputError("iterates must yield each x in turn, not return one")
    for x in iterates:
        if not isinstance(x, np.ndarray) or x.shape != (columns,):
            what = f"an array of shape {x.shape}" if isinstance(x, np.ndarray) else type(x).__name__
            raise InputError(f"iterates must yield arrays of shape ({columns},), like the x it is given, not {what}")
        yield x


def _follow(points: Iterable[Vector], halting: _Halting, request: Request, result: Result) -> None:
    """`points` begin with x₀."""
    observe_at = 0 if request.observer else math.inf
    for k, x in enumerate(points):
        result.x, result.iterations = x, k
        if (status := halting.status(x)) is not None:
            result.status = status
            return
        if k == request.iteration_limit:
            result.status = Status.ITERATION_LIMIT
            return
        if k >= observe_at:
            request.observe(k, x)
            observe_at = int(k * 1.12) + 1
    result.status, result.message = Status.ITERATION_LIMIT, "the method stopped yielding before the rule was met"


@np.errstate(all="ignore")  # an overflow shows as divergence
def drive(iterates: Iterates, set_up: SetUp, beta: int | None, problem: Problem, request: Request) -> Result:
    x0 = np.empty(problem.A.shape[1])
    x0[:] = request.x0
    found = survey(problem, x0)
    if (result := settled_at_once(found, x0)) is not None:
        return result
    result, beta = Result(x0, Status.TIME_LIMIT, iterations=0), sample_size(found, beta or request.beta)
    system, samples = _UnitSystem(problem, found), _Samples(len(found.rows), beta, request.seed)
    try:
        result.details = {"beta": beta, "path": "numpy"} | set_up(problem, found, beta, request)
    except OutOfTime:
        return result
    finally:
        result.setup_seconds = request.elapsed()
    points = _checked(iterates(system.A, system.b, x0.copy(), iter(samples)), len(x0))
    _follow(chain([x0], points), _Halting(problem, system, found, request), request, result)
    if result.iterations and (each := round(samples.drawn / result.iterations, 1)) != 1:
        result.details["samples_per_step"] = each
    return result
