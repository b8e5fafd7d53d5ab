"""The accuracy rule's error in one product with A, for the solvers that test it after every step."""

from dataclasses import dataclass

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .constraints import constraints_of
from .duality import residual_scale
from .quality import gap_scale
from .rule import Rule, StepTest
from .sides import least_unit


@dataclass(frozen=True)
class AccuracyBound:
    """An upper bound on the error. Its scales hold for any x, and it allows nothing for rounding."""

    lp: LinearProgram
    optimum: float
    below: Vector  # the scale of each row's shortfall
    above: Vector  # and of its excess
    objective_scale: float
    order: float  # of the norm over the rows

    def error(self, x: Vector) -> float:
        lp = self.lp
        x = np.clip(x, lp.lower, lp.upper)
        rows = lp.A @ x
        excess = rows - np.clip(rows, lp.row_lower, lp.row_upper)
        relative = excess / np.where(excess > 0, self.above, self.below)
        gap = abs(lp.objective(x) - self.optimum) / self.objective_scale
        return float(np.maximum(np.linalg.norm(np.append(relative, 0.0), self.order), gap))


def accuracy_bound(lp: LinearProgram, optimum: float, rule: Rule) -> AccuracyBound:
    if rule.step_test is StepTest.RESIDUAL_AND_GAP:
        scales = np.full(len(lp.row_lower), residual_scale(lp))
        return AccuracyBound(lp, optimum, scales, scales, 1 + abs(optimum), 2)
    on_x, on_y = constraints_of(lp, lp.c)
    unit = least_unit(on_x)
    below, above = on_x.sizes * unit + np.abs(np.where(np.isfinite(on_x.data), on_x.data, 0.0))
    return AccuracyBound(lp, optimum, below, above, gap_scale(unit * least_unit(on_y), optimum, lp.constant), np.inf)
