"""adr until the optimal face shows, our crossover or HiGHS's on the presolved LP, and simplex for what is left.

1. adr runs on the presolved LP until it has settled which bounds hold (splitting/settling.py). On a large optimal
   face, a second run may walk to a corner of it (splitting/corner.py).
2. A crossover moves from that point to a basis, and HiGHS's simplex goes on if that is not optimal. A large sparse LP
   gets our own crossover, which hands over to HiGHS's once its work shows that it would be slower. If HiGHS's then
   gives no vertex that passes, ours goes on to the end.
3. Postsolve carries x, y and the basis back, and they are tested on the whole LP. A vertex that is not sharp gets a
   few more pivots, at HiGHS's least tolerance.
4. If the vertex fails, simplex goes on from that basis on the whole LP.
5. If that fails too, adr runs alone with its restarts, and a crossover is tried from its answer. A vertex is rejected
   if its objective is worse than adr's by more than 100 times the tolerance.

A ray of adr is put to simplex, and stands if that does not soon confirm it. A claim that simplex makes by itself
needs a ray that passes adr's tests.

Creating the HiGHS object is untimed, as it is for the rivals, and loading the presolved LP into it is timed. HiGHS
looks at the clock at each pivot, but not while it factorises or presolves.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from ...checks.duality import has_crossed_bounds
from ...crossover.phases import compile_crossover, cross_over
from ...problems.forms import Problem
from ...problems.generated import warm_up_lp
from ...problems.highs_limits import DEFAULT_TOLERANCE, SMALLEST_TOLERANCE, lifted_limits
from ...problems.highs_session import make_ready, new_highs
from ...problems.lp import LinearProgram, Vector, part_of
from ...splitting.arrays import ArrayLP, Point, Sides
from ...splitting.corner import walk_to_a_corner
from ...splitting.epochs import Ending
from ...splitting.presolve.stages import Presolved
from ...splitting.settings import SplittingSettings
from ...splitting.settling import Wish, settle
from ..adr.options import CODE, PACKAGES, VERTEX_CODE, settings_of
from ..adr.sharpening import SharpRays
from ..adr.solver import RequestMonitor, compile_engine, fitted_to_the_machine, model_of, solve_lp
from ..base import OutOfTime, Request, Result, Solver, Status
from .allowance import OF_OUR_CROSSOVER, Allowance, OutOfWork
from .best_vertex import BestVertex, partitioned
from .making_do import MAY_BE_SLOW, MakingDo
from .simplex import Simplex

Postsolve = Callable[[Point], Point]

# The time of HiGHS's crossover grows with the square of the rows, but it is better at dense work than ours.
_MANY_ROWS, _SPARSE = 500, 0.01  # the latter is the entries, as a share of that square
_FEW_PIVOTS = 50
_PIVOTS_TO_CONFIRM = 3_000  # a ray that is exact to rounding stands without, so more would only keep the user waiting
_NO_VERTEX = "no vertex met the rule, so this is adr's own point"
_UNCONFIRMED = "adr's ray is exact to rounding, but simplex did not confirm it"


@dataclass(frozen=True)
class VertexInput:
    lp: LinearProgram
    model: ArrayLP
    highs: Any  # with no LP in it yet


def prepared(lp: LinearProgram) -> VertexInput:
    make_ready(highs := new_highs(lifted_limits(lp)))
    return VertexInput(lp, model_of(lp), highs)


class _Run:
    """Each step is for the LPs on which the one before has failed."""

    def __init__(self, given: VertexInput, settings: SplittingSettings, request: Request, insists: bool) -> None:
        self.given, self.lp, self.model = given, given.lp, given.model
        self.settings, self.request = fitted_to_the_machine(settings, given.lp, request), request
        self.rays, self.best = SharpRays(self.lp), BestVertex(self.lp, self.model, request)
        self.monitor, self.simplexes = RequestMonitor(request, self.lp, self.best.stopping), list[Simplex]()
        self.steps, self.epochs, self.pivots = 0, 0, 0
        self.insists, self.allowance = insists or self.lp.A.nnz < MAY_BE_SLOW, Allowance()
        self.making_do = MakingDo(self.lp, request, self.best, self.allowance)

    def _simplex(self, model: ArrayLP) -> Simplex:
        self.simplexes.append(Simplex(self.given.highs, model, self.request, self.allowance))
        return self.simplexes[-1]

    def _seek_vertex(
        self,
        simplex: Simplex,
        start: Point | Sides | None,
        postsolve: Postsolve,
        mend: Callable[[Point | None], bool] | None = None,
    ) -> Point | None:
        """Returns the last optimal vertex, of the whole LP. One that passes is worth only a few more pivots."""
        simplex.start(start)
        vertex = None
        if (first := simplex.vertex()) is not None and self.best.is_sharp(vertex := postsolve(first)):
            return vertex
        if mend is not None and not self.best.is_found and mend(first):
            return vertex
        simplex.run(SMALLEST_TOLERANCE, _FEW_PIVOTS if self.best.is_found else None)
        if (second := simplex.vertex()) is not None:
            self.best.is_sharp(vertex := postsolve(second))
        return vertex

    def _pause(self, work: float) -> None:
        self.allowance.spend(OF_OUR_CROSSOVER * work)
        if self.request.expired():
            raise OutOfTime

    def _cross_over(self, presolved: Presolved, point: Point, insists: bool = False) -> tuple[Sides | None, bool]:
        """By our own crossover: its basis if it finds one, and whether that is the answer."""
        self.request.log.begin("crossover")
        if (basic := cross_over(presolved.model, point, self._pause, insists)) is None:
            return None, False
        self.pivots, is_optimal = self.pivots + basic.pivots, basic.infeasibility <= DEFAULT_TOLERANCE
        return basic.point.sides, is_optimal and self.best.is_sharp(presolved.whole_vertex(basic.point))

    def _from_presolved(self, presolved: Presolved, point: Point) -> Sides | None:
        """Returns the last basis, of the whole LP, unless a vertex is found."""

        def by_ours(vertex: Point | None) -> bool:
            """HiGHS leaves multipliers wrong by up to 1e-7, which is much beside a large or missing bound."""
            return self._cross_over(presolved, point if vertex is None else point._replace(x=vertex.x), insists=True)[1]

        rows, basis = len(point.y), None
        if rows >= _MANY_ROWS and len(presolved.model.by_rows.values) <= _SPARSE * rows**2:
            basis, is_done = self._cross_over(presolved, point)
            if is_done:
                return None
        simplex, mend = self._simplex(presolved.model), by_ours if rows >= _MANY_ROWS and basis is None else None
        if (vertex := self._seek_vertex(simplex, basis or point, presolved.whole_vertex, mend)) is None:
            if simplex.status == Status.UNBOUNDED:
                self.best.expect_no_optimum()
            return None
        self.best.expect(vertex.x)
        return vertex.sides

    def _on_the_whole(self, start: Point | Sides | None) -> Simplex:
        simplex = self._simplex(self.model)
        self._seek_vertex(simplex, start, lambda vertex: vertex)
        return simplex

    def _claim_of(self, simplex: Simplex) -> Result | None:
        """That the LP is infeasible or unbounded, if there is a ray for it that passes adr's tests."""
        if simplex.status == Status.INFEASIBLE and (y := simplex.farkas_ray()) is not None:
            y = self.rays.farkas_ray(y)
            return None if y is None else Result(None, Status.INFEASIBLE, y=y)
        if simplex.status == Status.UNBOUNDED and (ray := simplex.improving_ray()) is not None:
            ray, x = self.rays.improving_ray(ray), simplex.x()
            if ray is not None and x is not None and self.best.is_feasible(x):
                return Result(x, Status.UNBOUNDED, ray=ray)
        return None

    def _confirms_infeasible(self, ray: Vector) -> bool:
        """Simplex needs only the ray's own rows, and no cost."""
        rows, columns = ray.nonzero()[0], np.arange(len(self.lp.c))
        conflict = replace(self.lp, c=np.zeros(len(columns)), row_names=(), column_names=())
        with suppress(OutOfTime):
            simplex = self._simplex(model_of(part_of(conflict, rows, columns)))
            return simplex.run(SMALLEST_TOLERANCE, _PIVOTS_TO_CONFIRM) == Status.INFEASIBLE
        return False

    def _by_adr_alone(self, said_by_simplex: Status) -> Result:
        """With its restarts, it answers some LPs that are beyond HiGHS's tolerances."""
        alone = solve_lp(self.lp, self.settings, self.request)
        self.steps, self.epochs = self.steps + (alone.iterations or 0), self.epochs + alone.details.get("epochs", 0)
        if alone.status == Status.SOLVED:
            self.best.expect(alone.x)
            if not self.insists:
                self.making_do.keep(alone, 0.0)
            with suppress(OutOfTime):
                self._on_the_whole(partitioned(self.model, alone.x, self.lp.sign * alone.y))
            return (
                self.best.result() if self.best.is_found else self.making_do.point or replace(alone, message=_NO_VERTEX)
            )
        if alone.status in (Status.TIME_LIMIT, Status.STALLED, said_by_simplex):
            return alone
        is_confirmed = alone.status == Status.INFEASIBLE and self._confirms_infeasible(alone.y)
        return alone if is_confirmed else replace(alone, message=_UNCONFIRMED)

    def _confirmed(self, presolved: Presolved, ending: Ending, ray: Vector) -> Result:
        """No vertex is sought: one that meets the tolerance says less than a ray that is exact to rounding."""
        if ending is Ending.FARKAS_RAY:
            return Result(
                None, Status.INFEASIBLE, y=ray, message="" if self._confirms_infeasible(ray) else _UNCONFIRMED
            )
        simplex = self._simplex(presolved.model)
        if simplex.run(DEFAULT_TOLERANCE, _PIVOTS_TO_CONFIRM) == Status.UNBOUNDED and (x := simplex.x()) is not None:
            x = presolved.whole_x(x)
            if self.best.is_feasible(x):
                return Result(x, Status.UNBOUNDED, ray=ray)
        return self._by_adr_alone(simplex.status)

    def _answer(self) -> Result:
        presolved = Presolved(self.model, self.settings)
        wish = Wish() if self.insists else Wish(accepts=partial(self.making_do.is_enough, presolved))
        point, stop, is_worth_a_walk, is_near = settle(presolved, self.rays, self.monitor, wish)
        self.steps, self.epochs = stop.steps or 0, stop.epochs
        self.best.fall_back_on(presolved, point)
        if stop.ending is Ending.OUT_OF_TIME:
            raise OutOfTime
        if stop.ray is not None:
            return self._confirmed(presolved, stop.ending, stop.ray)
        self.request.log.offer(lambda: self.monitor.figures_of(*self.best.interior()), is_last=True)
        if not self.insists:
            self.making_do.keep(self.making_do.passing(presolved, point), stop.work)
            if self.making_do.point is None and not is_near:  # from there a crossover would leave it all to simplex
                raise OutOfWork
        if is_worth_a_walk:
            self.request.log.begin("walk to a corner")
            point, walk = walk_to_a_corner(presolved.model, point, self.settings, self.monitor, self.allowance.left)
            self.steps, self.epochs = self.steps + (walk.steps or 0), self.epochs + walk.epochs
            self.allowance.spend(walk.work)
        basis = self._from_presolved(presolved, point)
        if self.best.is_found:
            return self.best.result()
        simplex = self._on_the_whole(basis)
        if self.best.is_found:
            return self.best.result()
        if self.making_do.point is not None:
            return replace(self.making_do.point, message=_NO_VERTEX)
        return self._claim_of(simplex) or self._by_adr_alone(simplex.status)

    def _in_the_end(self) -> Result:
        """Where the allowance is used up and no point has passed, adr runs on. If that stalls, the vertex it is."""
        try:
            return self._answer()
        except OutOfWork:
            if self.making_do.point is not None or self.best.is_found:
                raise
        self.allowance.left = np.inf
        if (alone := self._by_adr_alone(Status.ERROR)).status != Status.STALLED:
            return alone
        self.insists = True
        return self._answer()

    def result(self) -> Result:
        try:
            result = self._in_the_end()
        except OutOfTime:
            result = self.best.result() if self.best.is_found or self.making_do.point is None else self.making_do.point
        pivots = self.pivots + sum(simplex.pivots for simplex in self.simplexes)
        details = {"epochs": self.epochs, "steps": self.steps, "pivots": pivots, "threads": self.settings.threads or 1}
        return replace(
            result, iterations=self.steps + pivots, setup_seconds=self.monitor.setup_seconds, details=details
        )


def solve_to_vertex(given: VertexInput, settings: SplittingSettings, request: Request, insists: bool = True) -> Result:
    """Unless it `insists`, a point that has passed will do where the vertex would take longer than the point did."""
    if has_crossed_bounds(given.lp):
        return Result(None, Status.INFEASIBLE, iterations=0)
    with np.errstate(all="ignore"):  # what overflows fails the check
        return _Run(given, settings, request, insists).result()


def compile_for_vertices(rows: int) -> None:
    _warm_up()
    if rows >= _MANY_ROWS:
        compile_crossover()


@cache
def _warm_up() -> None:
    """A first solve also pages in HiGHS's code."""
    compile_engine()
    solve_to_vertex(prepared(warm_up_lp()), SplittingSettings(), Request())


class AdrVertex(Solver):
    """Its options are adr's."""

    packages = (*PACKAGES, "highspy")
    depends_on = (*CODE, *VERTEX_CODE)
    deterministic = True
    stops_late = True

    def __init__(self, **options: Any) -> None:
        self.settings = settings_of(options)

    def build(self, problem: Problem) -> VertexInput:
        compile_for_vertices(len(problem.lp.row_lower))
        return prepared(problem.lp)

    def solve(self, model: VertexInput, request: Request) -> Result:
        return solve_to_vertex(model, self.settings, request)
