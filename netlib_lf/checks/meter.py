"""How good a point is. Everything here is computed from the answer alone, with plain NumPy."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..problems.forms import Problem, feasibility_shape
from ..problems.lp import Vector
from .accuracy import AccuracyBound, accuracy_bound
from .duality import certificate_quality, residual_scale, with_objective_unit
from .quality import Quality
from .rule import ACCURACY_TESTS, Rule, StepTest


class QualityMeter:
    """Measures points of one problem against one starting point."""

    def __init__(self, problem: Problem, x0: float | Vector, unit_rows: bool = False) -> None:
        self.problem, self.x0, self.unit_rows = problem, x0, unit_rows
        self._bounds: dict[Rule, AccuracyBound] = {}

    @cached_property
    def weights(self) -> float | Vector:
        """Of Ā's rows, in the violation ratio."""
        if not self.unit_rows:
            return 1.0
        return 1 / np.where(self.problem.row_norms > 0, self.problem.row_norms, 1.0)

    @cached_property
    def start_violation(self) -> float:
        problem = self.problem
        start = np.broadcast_to(np.asarray(self.x0, dtype=float), problem.A.shape[1]).copy()
        return float(np.max((problem.A @ start - problem.b) * self.weights, initial=0.0))

    @cached_property
    def scale(self) -> float:
        """1 + ‖b‖₂."""
        if self.problem.origin is not None:
            return residual_scale(self.problem.origin)
        return 1.0 + float(np.linalg.norm(self.problem.b[np.isfinite(self.problem.b)]))

    @cached_property
    def system_row_scales(self) -> Vector:
        """ρᵢ + |bᵢ| of a plain system, with no copy of a dense A."""
        A = self.problem.A
        largest = abs(A).max(axis=1).toarray().ravel() if sparse.issparse(A) else np.maximum(A.max(1), -A.min(1))
        return np.where(largest > 0, np.minimum(largest, 1.0), 1.0) + np.abs(self.problem.b)

    def _checked(self, x: Vector) -> Vector:
        x, lp = np.asarray(x, dtype=float), self.problem.origin
        columns = self.problem.A.shape[1] if lp is None else feasibility_shape(lp)[1]
        if x.shape != (columns,) and (lp is None or x.shape != lp.c.shape):
            wanted = columns if lp is None else f"{len(lp.c)} (the LP) or {columns} (the feasibility form)"
            raise InputError(f"x has shape {x.shape}, but its length must be {wanted}")
        if not np.isfinite(x).all():  # clipping or an empty column could hide it
            return np.full(len(x), np.nan)
        return x

    @np.errstate(all="ignore")  # a diverged point overflows, and then fails every rule
    def _on_the_form(self, x: Vector) -> Quality:
        """The figures that the optimum is needed for."""
        lp, optimum = self.problem.origin, self.problem.optimum
        assert optimum is not None
        if len(x) < self.problem.A.shape[1]:
            x = self.problem.standard.with_slacks(x)
        residuals = self.problem.A @ x - self.problem.b
        violations = np.maximum(residuals, 0.0)
        norm = float(np.linalg.norm(violations))
        largest = np.max(violations * self.weights)
        objective = 0.0 if lp is None else lp.objective(np.clip(x[: len(lp.c)], lp.lower, lp.upper))
        return Quality(
            max_violation=float(violations.max()),
            violation_ratio=float(largest / self.start_violation) if largest != 0 else 0.0,
            residual_norm=norm,
            satisfied=float(np.mean(residuals <= 0)),
            strictly_satisfied=float(np.mean(residuals < 0)),
            x_norm=float(np.linalg.norm(x)),
            objective=objective,
            primal_residual=norm / self.scale if lp is None else None,
            objective_gap=abs(objective - optimum) / (1 + abs(optimum)),
        )

    @np.errstate(all="ignore")
    def quality(self, x: Vector, y: Vector | None = None) -> Quality:
        """`x` has one entry for each column of the LP, or for each column of Ā. `y` has one for each row of the LP."""
        x, problem = self._checked(x), self.problem
        if problem.origin is None:
            violations = np.maximum(problem.A @ x - problem.b, 0.0)
            worst_row = float(np.max(violations / self.system_row_scales))
            return replace(self._on_the_form(x), worst_row=worst_row, reference_gap=0.0)
        own = x[: len(problem.origin.c)]
        on_the_lp = certificate_quality(problem.origin, own, y)
        if problem.optimum is None:
            return replace(on_the_lp, x_norm=float(np.linalg.norm(own)))
        on_the_form = with_objective_unit(self._on_the_form(x), problem.origin, own)
        return replace(
            on_the_form,
            reference_gap=on_the_form.gap_to(problem.optimum),
            primal_residual=on_the_lp.primal_residual,
            worst_row=on_the_lp.worst_row,
            dual_objective=on_the_lp.dual_objective,
            dual_residual=on_the_lp.dual_residual,
            worst_column=on_the_lp.worst_column,
            duality_gap=on_the_lp.duality_gap,
            strict_gap=on_the_lp.strict_gap,
        )

    def error(self, rule: Rule, x: Vector) -> float:
        """For a solver that asks as it goes: this skips the figures that the rule ignores. It may be a little high."""
        lp, optimum = self.problem.origin, self.problem.optimum
        if rule.step_test in ACCURACY_TESTS and lp is not None and optimum is not None:
            if rule not in self._bounds:
                self._bounds[rule] = accuracy_bound(lp, optimum, rule)
            return self._bounds[rule].error(self._checked(x)[: len(lp.c)])
        if rule.step_test in (None, StepTest.ROWS_AND_GAP):
            return rule.error(self.quality(x))
        return rule.error(self._on_the_form(self._checked(x)))
