"""adr: an LP solver that needs no optimal value, and returns x and y or a ray."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ...checks.duality import has_crossed_bounds
from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ...problems.lp import LinearProgram
from ..base import OutOfTime, Request, Result, Solver, Status, own_code
from .engine import Engine
from .halting import Halting
from .presolve import Presolved, model_of
from .rays import Drift
from .recipe import Recipe
from .safeguard import Safeguard

Watch = Callable[[int, float], None]  # hears the steps so far and the error, after each epoch


class _Search:
    """`result` always holds the best point so far."""

    def __init__(self, lp: LinearProgram, recipe: Recipe, request: Request, watch: Watch | None) -> None:
        self.lp, self.recipe, self.request, self.watch = lp, recipe, request, watch
        self.model = model_of(lp)
        self.halting = Halting(lp, self.model, request)
        self.presolved = Presolved(self.model, recipe.presolve_passes)
        start = self.presolved.whole_x(np.zeros(len(self.presolved.columns)))
        self.result, self.least_error = Result(start, Status.TIME_LIMIT, y=np.zeros(lp.A.shape[0])), math.inf

    def run(self) -> Result:
        try:
            engine = Engine(self.presolved.task(), self.recipe, self.request)
        except OutOfTime:
            return self.result
        self.result.setup_seconds = self.request.elapsed()
        with suppress(OutOfTime):
            self._iterate(engine)
        self.result.iterations, self.result.details = engine.steps, engine.details()
        return self.result

    def _iterate(self, engine: Engine) -> None:
        drift, safeguard, result = Drift(self.lp, self.presolved, engine), Safeguard(engine), self.result
        while True:
            engine.run_epoch()
            error = self._look(engine, safeguard)
            if self.watch is not None:
                self.watch(engine.steps, error)
            if error <= self.request.solver_tol:
                result.status = Status.SOLVED
                return
            if (y := drift.farkas_ray()) is not None:
                result.status, result.x, result.y = Status.INFEASIBLE, None, y
                return
            if (ray := drift.improving_ray()) is not None:
                result.status, result.y, result.ray = Status.UNBOUNDED, None, ray
                return
            safeguard.note(error)

    def _look(self, engine: Engine, safeguard: Safeguard) -> float:
        """The error of the engine's point, on the LP as it was given."""
        x = self.presolved.whole_x(engine.x())
        y, slopes = self.presolved.whole_y(engine.y(), self.model.cost)
        was_screening = self.halting.is_screening
        error = self.halting.error(x, y, slopes, safeguard.waited)
        if was_screening and not self.halting.is_screening:  # the errors so far were by an easier measure
            self.least_error = safeguard.mark = math.inf
        self.request.observe(engine.steps, x)
        if error < self.least_error:
            self.least_error, self.result.x, self.result.y = error, x, self.lp.sign * y
        return error


@np.errstate(all="ignore")  # an overflow shows as an infinite error, and the safeguard steps back
def solve_lp(lp: LinearProgram, recipe: Recipe, request: Request, watch: Watch | None = None) -> Result:
    if has_crossed_bounds(lp):
        return Result(None, Status.INFEASIBLE, iterations=0)
    result = _Search(lp, recipe, request, watch).run()
    if result.status != Status.UNBOUNDED:
        return result
    # The ray shows nothing without a feasible point, and the iterates have gone too far out to give one.
    feasible = _Search(replace(lp, c=np.zeros(len(lp.c)), constant=0.0), recipe, request, watch).run()
    feasible.iterations = (feasible.iterations or 0) + (result.iterations or 0)
    feasible.setup_seconds = result.setup_seconds
    if feasible.status == Status.SOLVED:
        return replace(feasible, status=Status.UNBOUNDED, y=None, ray=result.ray)
    return feasible


@cache
def compile_engine() -> None:
    """Or load it from the cache. The small LP is made to take several epochs, of both kinds."""
    solve_lp(warm_up_lp(), Recipe(costly_factor=0.0, relaxation=0.5), Request(tol=1e-9))


class Adr(Solver):
    packages = ("numba", "numpy", "scipy", "pymetis")
    depends_on = own_code("splitting", "cholesky", "jit.py")
    deterministic = True
    traces = True
    recipe = Recipe()

    def build(self, problem: Problem) -> LinearProgram:
        compile_engine()
        return problem.lp

    def solve(self, model: LinearProgram, request: Request) -> Result:
        return solve_lp(model, self.recipe, request)
