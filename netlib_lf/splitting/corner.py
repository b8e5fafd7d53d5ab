"""From the middle of a large optimal face to one of its corners, which saves the crossover a step for each dimension.

What has settled on a bound is fixed. All else gets a random cost towards its nearer bound, and the engine solves that
LP. The idea is that of arXiv:2102.09420.
"""

import numpy as np

from .arrays import BETWEEN, LOWER, UPPER, ArrayLP, Point, Sides, Vector
from .caller import Monitor
from .cholesky.entries import product, transposed_product
from .epochs import Ending, Stop
from .presolve.stages import Presolved
from .settings import SplittingSettings
from .settling import SHARP, Wish, settle

_COST_RANGE = 1e3  # on either side of the median
_ARRIVED = 1e-7  # of its first distance from the bound


class _Quiet(Monitor):
    """The face's points and rays say nothing of the LP."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor

    def is_out_of_time(self) -> bool:
        return self.monitor.is_out_of_time()

    def farkas_ray(self, y: Vector) -> None:
        return None

    def improving_ray(self, direction: Vector) -> None:
        return None


class _Face:
    """Vectors hold the columns' entries, and then the rows'."""

    def __init__(self, model: ArrayLP, point: Point) -> None:
        self.model, self.point, self.sides = model, point, np.append(*point.sides)
        self.lower, self.upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
        held = [point.sides.columns == LOWER, point.sides.columns == UPPER]
        self.start = self._with_rows(
            np.select(held, [model.lower, model.upper], point.x.clip(model.lower, model.upper))
        )
        self.distance = np.minimum(self.start - self.lower, self.upper - self.start)
        self.is_loose = (self.sides == BETWEEN) & (self.distance > 0)
        self.is_pulled = self.is_loose & np.isfinite(self.distance)

    def _with_rows(self, x: Vector) -> Vector:
        return np.append(x, product(self.model.by_rows, x))

    def as_an_lp(self) -> ArrayLP:
        """A row is fixed at its present sum and not at its limit, so that this is feasible however noisy the sides."""
        n, matrix, distance = len(self.model.cost), self.model.by_rows, self.distance[self.is_pulled]
        pulls, towards = np.zeros(len(self.start)), np.where(self.start - self.lower == self.distance, 1.0, -1.0)
        if len(distance):
            sizes = np.clip(np.median(distance) / distance, 1 / _COST_RANGE, _COST_RANGE)
            pulls[self.is_pulled] = (
                towards[self.is_pulled] * sizes * np.random.default_rng(0).uniform(0.5, 1.5, len(sizes))
            )
        cost = pulls[:n] + transposed_product(matrix, pulls[n:], n)
        lower, upper = np.where(self.is_loose, [self.lower, self.upper], self.start)
        return ArrayLP(matrix, cost, -float(cost @ self.start[:n]), lower[n:], upper[n:], lower[:n], upper[:n])

    def point_at(self, x: Vector) -> Point:
        values, near = self._with_rows(x), np.where(self.is_pulled, _ARRIVED * self.distance, -np.inf)
        sides = np.select([values - self.lower < near, self.upper - values < near], [LOWER, UPPER], self.sides)
        return Point(x, self.point.y, Sides(*np.split(sides.astype(np.int8), [len(x)])))


def walk_to_a_corner(
    model: ArrayLP, point: Point, settings: SplittingSettings, monitor: Monitor, most_work: float = np.inf
) -> tuple[Point, Stop]:
    """With the same y. If the walk fails, it is the same point."""
    face, quiet = _Face(model, point), _Quiet(monitor)
    presolved = Presolved(face.as_an_lp(), settings)
    corner, stop, *_ = settle(presolved, quiet, quiet, Wish(SHARP, most_work))
    return face.point_at(presolved.whole_x(corner.x)) if stop.ending is Ending.OPTIMAL else point, stop
