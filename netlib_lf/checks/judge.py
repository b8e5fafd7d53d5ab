"""How good a point is. Everything here is computed from x alone, with plain NumPy."""

import numpy as np

from ..errors import InputError
from ..problems.forms import Problem
from ..problems.lp import LinearProgram, Vector
from .quality import Quality


def residual_scale(lp: LinearProgram) -> float:
    """1 + ‖b‖₂, where bᵢ is the larger finite bound of row i in magnitude."""
    bounds = np.abs([lp.row_lower, lp.row_upper])
    return 1.0 + float(np.linalg.norm(np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0)))


def accuracy(lp: LinearProgram, x: Vector, optimum: float, scale: float) -> tuple[float, float, float]:
    """The objective, primal residual and objective gap at x clipped to its bounds."""
    x = np.clip(x, lp.lower, lp.upper)
    rows, objective = lp.A @ x, lp.objective(x)
    residual = float(np.linalg.norm(rows - np.clip(rows, lp.row_lower, lp.row_upper))) / scale
    return objective, residual, abs(objective - optimum) / (1 + abs(optimum))


class Judge:
    """Measures points of one problem against one starting point."""

    def __init__(self, problem: Problem, x0: float | Vector, unit_rows: bool = False) -> None:
        self.problem = problem
        self.weights: float | Vector = 1.0
        if unit_rows:
            self.weights = 1 / np.where(problem.row_norms > 0, problem.row_norms, 1.0)
        start = np.broadcast_to(np.asarray(x0, dtype=float), problem.A.shape[1]).copy()
        self.start_violation = float(np.max((problem.A @ start - problem.b) * self.weights, initial=0.0))
        if problem.origin is None:
            self.scale = 1.0 + float(np.linalg.norm(problem.b[np.isfinite(problem.b)]))
        else:
            self.scale = residual_scale(problem.origin)

    def _in_full(self, x: Vector) -> Vector:
        columns, lp = self.problem.A.shape[1], self.problem.origin
        if x.shape == (columns,):
            return x
        if lp is not None and x.shape == lp.c.shape:
            return self.problem.standard.with_slacks(x)
        wanted = columns if lp is None else f"{len(lp.c)} (the LP) or {columns} (the feasibility form)"
        raise InputError(f"x has shape {x.shape}, but its length must be {wanted}")

    @np.errstate(all="ignore")  # a diverged point overflows, and then fails every rule
    def quality(self, x: Vector) -> Quality:
        """`x` has one entry for each column of the LP, or for each column of Ā."""
        x = self._in_full(np.asarray(x, dtype=float))
        if not np.isfinite(x).all():  # clipping or an empty column could hide it
            x = np.full(len(x), np.nan)
        residuals = self.problem.A @ x - self.problem.b
        violations = np.maximum(residuals, 0.0)
        norm = float(np.linalg.norm(violations))
        largest = np.max(violations * self.weights)
        objective, primal_residual, objective_gap = 0.0, norm / self.scale, 0.0
        if (lp := self.problem.origin) is not None:
            objective, primal_residual, objective_gap = accuracy(lp, x[: len(lp.c)], self.problem.optimum, self.scale)
        return Quality(
            max_violation=float(violations.max()),
            violation_ratio=float(largest / self.start_violation) if largest != 0 else 0.0,
            residual_norm=norm,
            satisfied=float(np.mean(residuals <= 0)),
            strictly_satisfied=float(np.mean(residuals < 0)),
            x_norm=float(np.linalg.norm(x)),
            objective=objective,
            primal_residual=primal_residual,
            objective_gap=objective_gap,
        )
