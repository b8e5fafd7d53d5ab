"""Chooses by sizes and counts, never by the clock. Numba is imported only once adr is needed."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...problems.forms import Problem
from ...problems.highs_limits import most_pivots
from ...problems.lp import LinearProgram
from ..adr.options import CODE, PACKAGES, VERTEX_CODE, settings_of
from ..base import Request, Result, Solver, Status, own_code
from ..outside.highs import Highs, HighsSimplex, warm_up
from .simplex import by_simplex, loaded

_SMALL = 3_000_000  # rows times nonzeros, which simplex's time follows, while adr's follows the nonzeros
_WARM_PIVOTS = 1_000  # they cost about half of a solve by adr-vertex, on the energy models that we tuned on
_FINAL = Status.SOLVED, Status.INFEASIBLE, Status.UNBOUNDED, Status.TIME_LIMIT
_WITH_PRESOLVE = 0.1  # the tightening of a second attempt


def is_small(lp: LinearProgram) -> bool:
    return lp.A.shape[0] * lp.A.nnz <= _SMALL


@dataclass(frozen=True)
class _Input:
    problem: Problem
    highs: Any = None  # with the LP in it, if that is small


def _choosing(result: Result, choice: str, earlier_pivots: int = 0) -> Result:
    details = {"chose": choice} | result.details
    return replace(result, iterations=(result.iterations or 0) + earlier_pivots, details=details)


class Auto(Solver):
    """Its options are adr's."""

    packages = (*PACKAGES, "highspy")
    depends_on = (*CODE, *VERTEX_CODE, *Highs.depends_on, *own_code("auto", "outside/highs.py"))
    deterministic = True
    stops_late = True
    only_reads = True

    def __init__(self, **options: Any) -> None:
        self.settings = settings_of(options)

    def build(self, problem: Problem) -> _Input:
        if is_small(problem.lp):
            warm_up("simplex", 1)
            return _Input(problem, loaded(problem.lp))
        if not problem.has_start:
            _compile_for(problem.lp)
        return _Input(problem)

    def _by_simplex(self, model: _Input, request: Request) -> tuple[Result, str] | None:
        """None if the LP is not for simplex, or if earlier attempts show that it is beyond its tolerances."""
        lp = model.problem.lp
        pivots = most_pivots(*lp.A.shape) if is_small(lp) else _WARM_PIVOTS
        if is_small(lp) and math.isclose(request.tightening, _WITH_PRESOLVE):
            request.log.begin("HiGHS's simplex, with presolve")
            careful = HighsSimplex(simplex_iteration_limit=pivots)
            return careful.solve(careful.build(model.problem), request), "highs-simplex"
        if request.tightening < 1 or not (is_small(lp) or request.start is not None):
            return None
        if (highs := model.highs or loaded(lp)) is None:
            return None
        origin = "" if request.start is None else " from the start"
        request.log.begin(f"HiGHS's simplex{origin}")
        return by_simplex(highs, lp, request, pivots, request.start), f"highs-simplex{origin}"

    def solve(self, model: _Input, request: Request) -> Result:
        lp, pivots = model.problem.lp, 0
        if (tried := self._by_simplex(model, request)) is not None:
            if tried[0].status in _FINAL:
                return _choosing(*tried)
            pivots = tried[0].iterations or 0
        with request.clock_stopped():
            _compile_for(lp)
        from ..adr_vertex.solver import prepared, solve_to_vertex

        result = solve_to_vertex(prepared(lp), self.settings, request, insists=False)
        return _choosing(result, "adr" if result.status == Status.SOLVED and not result.basis else "adr-vertex", pivots)


def _compile_for(lp: LinearProgram) -> None:
    from ..adr_vertex.solver import compile_for_vertices

    compile_for_vertices(len(lp.row_lower))
