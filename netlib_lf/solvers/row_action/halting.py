"""The halting rules, tested exactly after every step at little cost.

Rows that showed the rule unmet last time (witnesses) are looked at first, and the test ends as soon as the
rows seen so far rule out halting. Only when they no longer do is every row visited.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...checks.accuracy import accuracy_bound
from ...checks.meter import QualityMeter
from ...checks.rule import Rule, StepTest
from ...checks.rules import rule_named
from ...problems.forms import Problem
from ...problems.lp import LinearProgram
from ..base import Request
from .compiled import inline
from .sampling import System
from .storage import Csr, add_row, at, dot, stored
from .survey import Survey

NEVER, LARGEST, NORM, ACCURACY = range(4)
_FEW = 4
_UNWEIGHTED = np.empty(0)


class Target(NamedTuple):
    """For the accuracy rule: the LP as written, with the objective as one more row."""

    rows: Csr
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


_NO_TARGET = Target(Csr(np.empty(0, np.uint64), np.empty(0, np.uint32), np.empty(0)), *[np.empty(0)] * 4)


class Halting(NamedTuple):
    kind: int
    threshold: float  # on the largest violation, or on the sum of their squares
    weights: np.ndarray  # of the rows' violations, or empty
    witnesses: np.ndarray  # all rows that count, the likeliest witnesses first
    target: Target = _NO_TARGET
    blend: np.ndarray = np.empty((0, 0))  # for the norm on a dense system: see _norm_is_met


def _norm_halting(problem: Problem, largest_norm: float, witnesses: np.ndarray) -> Halting:
    blend = np.zeros((0, 0) if sparse.issparse(problem.A) else (2, problem.A.shape[1]))
    return Halting(NORM, largest_norm**2, _UNWEIGHTED, witnesses, blend=blend)


def _accuracy_halting(lp: LinearProgram, optimum: float, rule: Rule, tol: float) -> Halting:
    """Where each row has its own scale, its limits are moved out by the tolerance, and then none may be violated."""
    bound, A, priced = accuracy_bound(lp, optimum, rule), lp.A, np.flatnonzero(lp.c)
    indices = np.concatenate([A.indices, priced]).astype(np.uint32)
    with_cost = Csr(np.append(stored(A).indptr, np.uint64(len(indices))), indices, np.append(A.data, lp.c[priced]))
    value, slack = optimum - lp.constant, tol * bound.objective_scale
    if bound.order == 2:
        least, most, threshold = lp.row_lower, lp.row_upper, (tol * bound.above.max(initial=1.0)) ** 2
    else:
        least, most, threshold = lp.row_lower - tol * bound.below, lp.row_upper + tol * bound.above, 0.0
    row_lower, row_upper = np.append(least, value - slack), np.append(most, value + slack)
    target = Target(with_cost, row_lower, row_upper, lp.lower.astype(float), lp.upper.astype(float))
    return Halting(ACCURACY, float(threshold), _UNWEIGHTED, np.arange(A.shape[0], dtype=np.uint32), target)


def new_halting(problem: Problem, found: Survey, request: Request) -> Halting:
    tol, lp, witnesses, rule = request.tol, problem.origin, found.rows.copy(), rule_named(request.rule)
    test = rule.step_test
    if tol == 0 or test is None:
        return Halting(NEVER, 0.0, _UNWEIGHTED, witnesses)
    if test is StepTest.LARGEST_VIOLATION and request.unit_rows:
        return Halting(LARGEST, tol * found.largest_distance, found.system.scale, witnesses)
    if test is StepTest.LARGEST_VIOLATION:
        return Halting(LARGEST, tol * found.largest_violation, _UNWEIGHTED, witnesses)
    if test is StepTest.VIOLATION_NORM:
        return _norm_halting(problem, tol, witnesses)
    if lp is not None:
        assert problem.optimum is not None
        return _accuracy_halting(lp, problem.optimum, rule, tol)
    meter = QualityMeter(problem, request.x0)  # a plain system has no objective, so only its rows count
    if test is StepTest.RESIDUAL_AND_GAP:
        return _norm_halting(problem, tol * meter.scale, witnesses)
    return Halting(LARGEST, tol, 1 / meter.system_row_scales, witnesses)


@inline
def _clipped_violation(target: Target, i: int, x: Any) -> float:
    total = 0.0
    for p in range(target.rows.indptr[i], target.rows.indptr[i + 1]):
        j = target.rows.indices[p]
        total += target.rows.data[p] * min(max(at(x, j), target.lower[j]), target.upper[j])
    return max(total - target.row_upper[i], target.row_lower[i] - total)


@inline
def _norm_is_met(rule: Halting, system: System, x: Any) -> bool:
    """Near the end, only hundreds of rows together exceed the threshold. They are blended into one witness.

    For any y ≥ 0 of unit length, ‖(Ax − b)⁺‖ ≥ (Aᵀy)ᵀx − yᵀb. `blend` holds Aᵀy above yᵀb, for y along the
    violations at the last full pass.
    """
    blend, total, offset = rule.blend, 0.0, 0.0
    if dot(blend, 0, x) - blend[1, 0] > 1.001 * np.sqrt(rule.threshold):  # with room for rounding
        return False
    blend[:] = 0.0
    for i in rule.witnesses:
        violation = dot(system.A, i, x) - system.b[i]
        if not violation <= 0:
            add_row(system.A, i, violation, blend[0])
            total, offset = total + violation * violation, offset + violation * system.b[i]
    if total <= rule.threshold:
        blend[:] = 0.0
        return True
    for j in range(blend.shape[1]):
        blend[0, j] /= np.sqrt(total)
    blend[1, 0] = offset / np.sqrt(total)
    return False


@inline
def is_met(rule: Halting, system: System, x: Any, Ax: Any, kept: bool, k: int) -> bool:
    """Whether x meets the rule. The step count k only decides the order in which rows are looked at."""
    if rule.kind == NEVER:
        return False
    witnesses, total, front, largest = rule.witnesses, 0.0, 0, 0.0
    # Where a few rows do not decide, one long row may: the objective, or the blend. Now and then the
    # ordinary rows go first, so that a cheaper witness can be found.
    objective_at = min(_FEW, len(witnesses)) if k % 64 else len(witnesses)
    tries_blend = len(rule.blend) > 0 and not kept and k % 1024 != 1
    for p in range(len(witnesses) + 1):
        if rule.kind == ACCURACY and p == objective_at and _clipped_violation(rule.target, len(witnesses), x) > 0:
            return False
        if p == len(witnesses):
            break
        if p == _FEW and tries_blend:
            return _norm_is_met(rule, system, x)
        i = witnesses[p]
        if rule.kind == ACCURACY:
            violation = _clipped_violation(rule.target, i, x)
        else:
            violation = (at(Ax, i) if kept else dot(system.A, i, x)) - system.b[i]
            if len(rule.weights):
                violation *= rule.weights[i]
        if violation <= (rule.threshold if rule.kind == LARGEST else 0.0):
            continue
        witnesses[p], witnesses[front] = witnesses[front], i
        if violation > largest:
            largest = violation
            witnesses[front], witnesses[0] = witnesses[0], i
        front += 1
        total += violation * violation
        if rule.kind == LARGEST or not total <= rule.threshold:
            return False
    return True
