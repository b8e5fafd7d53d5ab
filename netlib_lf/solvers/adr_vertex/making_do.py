"""How `auto` makes do with adr's point, where a vertex would take longer than the point did."""

from dataclasses import replace

from ...problems.lp import LinearProgram
from ...splitting.arrays import Point
from ...splitting.presolve.stages import Presolved
from ..base import Request, Result
from .allowance import A_SECOND_OR_SO, Allowance
from .best_vertex import BestVertex

MAY_BE_SLOW = 50_000  # nonzeros. With fewer, the vertex is always waited for.
_IN_TIME = 0.97  # of the time limit
_NO_TIME = "a vertex would take long, so this is adr's point, with no basis; the solver adr-vertex waits for one"


class MakingDo:
    def __init__(self, lp: LinearProgram, request: Request, best: BestVertex, allowance: Allowance) -> None:
        self.lp, self.request, self.stopping, self.allowance = lp, request, best.stopping, allowance
        self.point: Result | None = None  # that has passed, and will do if no vertex comes soon

    def passing(self, presolved: Presolved, point: Point) -> Result | None:
        x, y = presolved.whole_x(point.x), presolved.whole_y(point.y)
        return Result(x, y=self.lp.sign * y, objective=self.lp.objective(x)) if self.stopping.passes(x, y) else None

    def is_enough(self, presolved: Presolved, point: Point, work: float) -> bool:
        """After much work, adr goes on until its point passes, as the vertex may take too long."""
        return 4 * work < A_SECOND_OR_SO or self.passing(presolved, point) is not None

    def keep(self, point: Result | None, work: float) -> None:
        """The vertex gets as much work as the point took, and stops in time for the point to count."""
        self.allowance.left = max(work, A_SECOND_OR_SO)
        if point is not None:
            self.point, self.request.time_limit = replace(point, message=_NO_TIME), _IN_TIME * self.request.time_limit
