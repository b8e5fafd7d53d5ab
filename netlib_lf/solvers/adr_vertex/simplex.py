"""HiGHS's crossover and simplex, on an LP in which every row is an equation: each other row gets a slack column.

Left to add slacks itself, the crossover reads past the end of its starting point, and it refuses a point whose slack
is not exactly 0 where the dual is not.
"""

from functools import partial
from typing import Any

import highspy
import numpy as np

from ...problems.highs_limits import DEFAULT_TOLERANCE, most_pivots
from ...problems.highs_session import highs_version, long_step
from ...problems.lp import Vector
from ...splitting.arrays import BETWEEN, LOWER, UPPER, ArrayLP, Point, Sides
from ...splitting.cholesky.entries import product, transposed, transposed_product
from ..base import OutOfTime, Request, Status
from .allowance import Allowance, OutOfWork, of_a_pivot, of_highs_crossover, of_starting_simplex

_CHOOSE, _DEVEX = 0, 1  # primal or dual by the basis; and no exact weights, which cost more than a few pivots
_UNSCALED, _EQUILIBRATED = 0, 2  # the latter is its default, but a waste where no pivot follows
_OPTIONS = {
    "solver": "simplex",
    "simplex_scale_strategy": _EQUILIBRATED,
    "simplex_strategy": _CHOOSE,
    "simplex_dual_edge_weight_strategy": _DEVEX,
}
_STATUSES = {
    "kOptimal": Status.SOLVED,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnknown": Status.INACCURATE,
}
_MAY_BE_OPTIMAL = Status.SOLVED, Status.INACCURATE
_BY_COLUMNS, _MINIMISE = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
_KINDS = highspy.HighsBasisStatus
_KIND_OF = {LOWER: _KINDS.kLower, BETWEEN: _KINDS.kBasic, UPPER: _KINDS.kUpper}


def _vector(values: list[float]) -> Vector:
    return np.fromiter(values, float, len(values))


class Simplex:
    """It takes over `highs`. Its long steps raise OutOfTime once the request has expired."""

    def __init__(self, highs: Any, model: ArrayLP, request: Request, allowance: Allowance) -> None:
        self.allowance = allowance
        allowance.spend(of_starting_simplex(len(model.row_lower)))
        self.highs, self.model, self.request, self.pivots = highs, model, request, 0
        self.status = Status.ERROR  # of the last step
        self.slack_rows = (model.row_lower != model.row_upper).nonzero()[0]
        self.lower = self._with_slacks(model.lower, model.row_lower)
        self.upper = self._with_slacks(model.upper, model.row_upper)
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        self.is_loaded = self._load() != highspy.HighsStatus.kError

    def _load(self) -> Any:
        model, (m, n), slacks = self.model, self.shape, len(self.slack_rows)
        matrix = transposed(model.by_rows, n)
        starts = np.concatenate([matrix.starts, len(matrix.values) + np.arange(1, slacks + 1)], dtype=np.int32)
        rows = np.concatenate([matrix.indices.view(np.int32), self.slack_rows], dtype=np.int32)
        values = np.concatenate([matrix.values, np.full(slacks, -1.0)])
        levels = np.where(model.row_lower == model.row_upper, model.row_lower, 0.0)
        return self.highs.passModel(
            *(n + slacks, m, len(values), _BY_COLUMNS, _MINIMISE, model.constant),
            *(self._with_slacks(model.cost, np.zeros(m)), self.lower, self.upper, levels, levels),
            *(starts, rows, values, np.zeros(n + slacks, np.int32)),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.model.row_lower), len(self.model.cost)

    def _with_slacks(self, of_columns: np.ndarray, of_rows: np.ndarray) -> np.ndarray:
        return np.concatenate([of_columns, of_rows[self.slack_rows]])

    def _seconds_left(self) -> float:
        if (left := self.request.time_limit - self.request.elapsed()) <= 0:
            raise OutOfTime
        return left

    def _status(self) -> Status:
        name = self.highs.getModelStatus().name
        if name == "kTimeLimit":
            raise OutOfTime
        self.status = _STATUSES.get(name, Status.ERROR)
        return self.status

    def _factorise_anew(self, scaling: int) -> None:
        """HiGHS would keep a factor in the old scaling. After a crossover, it would crash for want of any."""
        self.highs.setOptionValue("simplex_scale_strategy", scaling)
        self.highs.setBasis(self.highs.getBasis())

    def _cross_over(self, start: Point) -> bool:
        """Whether that ends at an optimal basis. The point is first made complementary, or simplex has all to do."""
        model, (m, n), sides = self.model, self.shape, self._with_slacks(*start.sides)
        if not self.is_loaded or m == 0 or len(model.by_rows.values) == 0:
            return False
        values = np.clip(self._with_slacks(start.x, product(model.by_rows, start.x)), self.lower, self.upper)
        values = np.where(sides == LOWER, self.lower, np.where(sides == UPPER, self.upper, values))
        duals = self._with_slacks(model.cost - transposed_product(model.by_rows, start.y, n), start.y)
        duals[(sides * duals >= 0) & (self.lower < self.upper)] = 0.0
        if not (np.isfinite(values).all() and np.isfinite(duals).all()):
            return False
        dimension = abs(int(np.count_nonzero(sides == BETWEEN)) - m)
        self.allowance.spend(of_highs_crossover(m, len(model.by_rows.values), dimension))
        self.request.log.begin("HiGHS's crossover")
        solution: Any = highspy.HighsSolution()  # it reads a memoryview several times faster than an array
        solution.col_value, solution.col_dual, solution.row_dual = values.data, duals.data, start.y.data
        solution.value_valid = solution.dual_valid = True
        self.highs.setOptionValue("time_limit", self._seconds_left())
        is_late = self.request.expired if highs_version() < (1, 16) else None  # it ignored its time limit then
        long_step(self.highs, partial(self.highs.crossover, solution), is_late)
        self._seconds_left()
        self.pivots += max(self.highs.getInfo().crossover_iteration_count, 0)
        if self._status() != Status.SOLVED:
            return False
        self._factorise_anew(_UNSCALED)
        return True

    def _start_at(self, basis: Sides) -> None:
        start, rows = highspy.HighsBasis(), basis.rows.copy()
        rows[self.slack_rows] = LOWER
        start.col_status = [_KIND_OF[side] for side in self._with_slacks(*basis).tolist()]
        start.row_status = [_KIND_OF[side] for side in rows.tolist()]
        start.alien = False  # or it is factorised twice
        self.highs.setBasis(start)

    def run(self, tolerance: float, pivots: int | None = None) -> Status:
        """From the last basis, if there is one."""
        if not self.is_loaded:
            return Status.ERROR
        highs = self.highs
        if highs.getOptionValue("simplex_scale_strategy")[1] == _UNSCALED:
            self._factorise_anew(_EQUILIBRATED)
        self.request.log.begin("HiGHS's simplex")
        price, wanted = of_a_pivot(self.shape[0]), pivots or most_pivots(*self.shape)
        highs.setOptionValue("simplex_iteration_limit", allowed := int(min(wanted, self.allowance.left / price)))
        highs.setOptionValue("primal_feasibility_tolerance", tolerance)
        highs.setOptionValue("dual_feasibility_tolerance", tolerance)
        highs.setOptionValue("time_limit", highs.getRunTime() + self._seconds_left())
        long_step(highs, highs.run)
        self.pivots += (taken := max(highs.getInfo().simplex_iteration_count, 0))
        if allowed < wanted and highs.getModelStatus().name == "kIterationLimit":
            raise OutOfWork
        self.allowance.spend(taken * price)
        return self._status()

    def _basic_variables(self) -> np.ndarray | None:
        """HiGHS counts its columns from 0, and its rows from −1 downwards."""
        if self.highs.getNumNz() == 0:  # it would crash
            return -1 - np.arange(self.shape[0])
        status, basic = self.highs.getBasicVariables()
        return basic if status == highspy.HighsStatus.kOk else None

    def vertex(self) -> Point | None:
        """That of the last basis, if that is optimal or HiGHS cannot tell."""
        (m, n), solution = self.shape, self.highs.getSolution()
        if n == m == 0:
            return Point(np.zeros(0), np.zeros(0), Sides(np.zeros(0, np.int8), np.zeros(0, np.int8)))
        if self.status not in _MAY_BE_OPTIMAL or not (solution.value_valid and self.highs.getBasis().valid):
            return None
        values, y = _vector(solution.col_value), _vector(solution.row_dual)
        if (basic := self._basic_variables()) is None:
            return None
        sides = np.where(self.upper - values < values - self.lower, np.int8(UPPER), np.int8(LOWER))
        sides[basic[basic >= 0]] = BETWEEN
        rows = np.where(y < 0, np.int8(UPPER), np.int8(LOWER))
        rows[self.slack_rows] = sides[n:]
        rows[-1 - basic[basic < 0]] = BETWEEN
        return Point(values[:n], np.where(rows == BETWEEN, 0.0, y), Sides(sides[:n], rows))

    def start(self, start: Point | Sides | None) -> None:
        """To an optimal basis if it can, by crossover from a point, or from a basis, or from nothing."""
        if isinstance(start, Sides):
            self._start_at(start)
        elif start is not None and self._cross_over(start):
            return
        self.run(DEFAULT_TOLERANCE)

    def x(self) -> Vector | None:
        solution = self.highs.getSolution()
        return _vector(solution.col_value)[: self.shape[1]] if solution.value_valid else None

    def farkas_ray(self) -> Vector | None:
        _, exists, ray = long_step(self.highs, self.highs.getDualRay)  # after presolve, it runs simplex for one
        return ray if exists else None

    def improving_ray(self) -> Vector | None:
        _, exists, ray = long_step(self.highs, self.highs.getPrimalRay)
        return ray[: self.shape[1]] if exists else None
