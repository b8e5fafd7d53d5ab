"""adr: an LP solver that needs no optimal value, and returns x and y or a ray."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...checks.duality import has_crossed_bounds
from ...errors import warn_of
from ...memory import available_bytes
from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ...problems.lp import LinearProgram, Vector
from ...splitting.arrays import ArrayLP, array_lp
from ...splitting.caller import Monitor
from ...splitting.cholesky.shares import compile_shares
from ...splitting.epochs import Ending
from ...splitting.presolve.stages import compile_stages
from ...splitting.rays import hopeless_rows
from ...splitting.search import search
from ...splitting.settings import SplittingSettings
from ..base import Request, Result, Solver, Status
from ..log import PointFigures
from .options import CODE, PACKAGES, settings_of
from .sharpening import SharpRays
from .stopping import StoppingTest

_ALWAYS_FITS = 4_000  # rows and columns: even a dense factor of so many takes only 64 MB
_BYTES_PER_ENTRY = 16  # so that the factor takes half of the memory at most
_MOST_FILL = 4e9  # its entries are numbered in 32 bits
_NO_FACTOR = "no factor of this LP fits in the memory, so adr uses conjugate gradients, which may never finish"


def fitted_to_the_machine(settings: SplittingSettings, lp: LinearProgram, request: Request) -> SplittingSettings:
    if not settings.threads and request.threads > 1:
        settings = replace(settings, threads=request.threads)
    if sum(lp.A.shape) <= _ALWAYS_FITS:
        return settings
    return replace(settings, most_fill=min(available_bytes() / _BYTES_PER_ENTRY, _MOST_FILL))


def model_of(lp: LinearProgram) -> ArrayLP:
    """As a minimisation."""
    return array_lp(lp.A, lp.sign * lp.c, lp.sign * lp.constant, lp.row_lower, lp.row_upper, lp.lower, lp.upper)


class RequestMonitor(Monitor):
    def __init__(self, request: Request, lp: LinearProgram, stopping: StoppingTest) -> None:
        self.request, self.lp, self.stopping, self.setup_seconds = request, lp, stopping, 0.0
        request.log.begin("presolve")

    def is_out_of_time(self) -> bool:
        return self.request.expired()

    def after_presolve(self, model: ArrayLP) -> None:
        self.request.log.sizes("after presolve", (len(model.row_lower), len(model.cost)), len(model.by_rows.values))
        self.request.log.begin("ordering")

    def after_setup(self, has_factor: bool) -> None:
        self.setup_seconds = self.request.elapsed()
        warn_of("" if has_factor else _NO_FACTOR)
        self.request.log.begin("adr")

    def after_epoch(self, steps: int, x: Callable[[], Vector], y: Callable[[], Vector]) -> None:
        if self.request.observer is not None:
            self.request.observe(steps, x())
        self.request.log.offer(lambda: self.figures_of(x(), y()))

    def figures_of(self, x: Vector, y: Vector) -> PointFigures:
        self.stopping.screen.look_at(x, y)
        return PointFigures(self.lp.objective(x), *self.stopping.screen.residuals())


def _searched(lp: LinearProgram, settings: SplittingSettings, request: Request) -> Result:
    stopping = StoppingTest(lp, model := model_of(lp), request)
    settings = fitted_to_the_machine(settings, lp, request)
    found = search(model, settings, stopping, SharpRays(lp), monitor := RequestMonitor(request, lp, stopping))
    stop = found.stop
    result = Result(found.x, iterations=stop.steps, setup_seconds=monitor.setup_seconds, details=found.details)
    if stop.ending is Ending.FARKAS_RAY:
        return replace(result, status=Status.INFEASIBLE, x=None, y=stop.ray)
    if stop.ending is Ending.IMPROVING_RAY:
        return replace(result, status=Status.UNBOUNDED, ray=stop.ray)
    result = replace(result, y=lp.sign * found.y, objective=lp.objective(found.x))
    if stop.ending is Ending.STALLED:
        return replace(
            result, status=Status.STALLED, message=f"adr made no more progress, after {stop.epochs:,} epochs"
        )
    return replace(result, status=Status.SOLVED if stop.ending is Ending.OPTIMAL else Status.TIME_LIMIT)


def solve_lp(lp: LinearProgram, settings: SplittingSettings, request: Request) -> Result:
    if has_crossed_bounds(lp):
        return Result(None, Status.INFEASIBLE, iterations=0)
    result = _searched(lp, settings, request)
    if result.status != Status.UNBOUNDED:
        return result
    # The ray shows nothing without a feasible point, and the iterates have gone too far out to give one.
    feasible = _searched(replace(lp, c=np.zeros(len(lp.c)), constant=0.0), settings, request)
    feasible.iterations = (feasible.iterations or 0) + (result.iterations or 0)
    feasible.setup_seconds = result.setup_seconds
    if feasible.status == Status.SOLVED:
        return replace(feasible, status=Status.UNBOUNDED, y=None, ray=result.ray, objective=None)
    return feasible if feasible.x is None else replace(feasible, objective=lp.objective(feasible.x))


@cache
def compile_engine() -> None:
    """Or load it from the cache. The small LP is made to take several epochs, of both kinds."""
    lp = warm_up_lp()
    solve_lp(lp, SplittingSettings(costly_factor=0.0, relaxation=0.5), Request(tol=1e-9))
    solve_lp(lp, SplittingSettings(pivots=True), Request(tol=1e-2))
    compile_stages(model_of(lp))  # it is too small for these to be used
    hopeless_rows(model_of(lp))
    compile_shares()


class Adr(Solver):
    """Its options are those of SplittingSettings. It stops by the harness's checks, so they are part of its code."""

    packages = PACKAGES
    depends_on = CODE
    deterministic = True
    traces = True

    def __init__(self, **options: Any) -> None:
        self.settings = settings_of(options)

    def build(self, problem: Problem) -> LinearProgram:
        compile_engine()
        return problem.lp

    def solve(self, model: LinearProgram, request: Request) -> Result:
        return solve_lp(model, self.settings, request)
