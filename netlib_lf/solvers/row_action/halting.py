"""The halting rules, tested exactly after every step at little cost.

Rows that showed the rule unmet last time (witnesses) are looked at first, and the test ends as soon as the
rows seen so far rule out halting. Only when they no longer do is every row visited.
"""

from typing import Any, NamedTuple

import numpy as np

from ...problems.forms import Problem
from ...problems.quality import residual_scale
from ..base import Request
from .compiled import inline
from .sampling import System
from .storage import Csr, at, dot, stored

NEVER, LARGEST, NORM, ACCURACY = range(4)


class Target(NamedTuple):
    """For the accuracy rule: the LP as written, with the objective as one more row."""

    rows: Csr
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class Rule(NamedTuple):
    kind: int
    threshold: float  # on the largest violation, or on the sum of their squares
    unit_rows: bool
    witnesses: np.ndarray  # all rows that count, the likeliest witnesses first
    target: Target


_NO_TARGET = Target(Csr(np.empty(0, np.uint64), np.empty(0, np.uint32), np.empty(0)), *[np.empty(0)] * 4)


def new_rule(problem: Problem, system: System, rows: np.ndarray, start: np.ndarray, request: Request) -> Rule:
    """`rows` are the sampled rows, and `start` is Ax₀ − b on them."""
    tol, lp, witnesses = request.tol, problem.origin, rows.astype(np.uint32)
    if tol == 0:
        return Rule(NEVER, 0.0, False, witnesses, _NO_TARGET)
    if request.rule == "paper":
        largest = np.max(start * system.scale[rows] if request.unit_rows else start, initial=0.0)
        return Rule(LARGEST, tol * float(largest), request.unit_rows, witnesses, _NO_TARGET)
    if request.rule == "residual" or lp is None:
        scale = (
            1.0
            if request.rule == "residual"
            else 1 + float(np.linalg.norm(problem.b[np.isfinite(problem.b)]))
        )
        return Rule(NORM, (tol * scale) ** 2, False, witnesses, _NO_TARGET)
    A, priced = lp.A, np.flatnonzero(lp.c)
    indices = np.concatenate([A.indices, priced]).astype(np.uint32)
    with_cost = Csr(
        np.append(stored(A).indptr, np.uint64(len(indices))), indices, np.append(A.data, lp.c[priced])
    )
    value, slack = problem.optimum - lp.constant, tol * (1 + abs(problem.optimum))
    row_lower, row_upper = np.append(lp.row_lower, value - slack), np.append(lp.row_upper, value + slack)
    target = Target(with_cost, row_lower, row_upper, lp.lower.astype(float), lp.upper.astype(float))
    return Rule(
        ACCURACY, (tol * residual_scale(lp)) ** 2, False, np.arange(A.shape[0], dtype=np.uint32), target
    )


@inline
def _clipped_violation(target: Target, i: int, x: Any) -> float:
    total = 0.0
    for p in range(target.rows.indptr[i], target.rows.indptr[i + 1]):
        j = target.rows.indices[p]
        total += target.rows.data[p] * min(max(at(x, j), target.lower[j]), target.upper[j])
    return max(total - target.row_upper[i], target.row_lower[i] - total)


@inline
def is_met(rule: Rule, system: System, x: Any, Ax: Any, kept: bool, k: int) -> bool:
    """Whether x meets the rule. The step count k only decides the order in which rows are looked at."""
    if rule.kind == NEVER:
        return False
    witnesses, total, front, largest = rule.witnesses, 0.0, 0, 0.0
    # Where a few rows do not decide, the objective may: it is one row, if a long one. Every 64th step it
    # comes last, so that a cheaper witness can be found.
    objective_at = min(8, len(witnesses)) if k % 64 else len(witnesses)
    for p in range(len(witnesses) + 1):
        if (
            rule.kind == ACCURACY
            and p == objective_at
            and _clipped_violation(rule.target, len(witnesses), x) > 0
        ):
            return False
        if p == len(witnesses):
            break
        i = witnesses[p]
        if rule.kind == ACCURACY:
            violation = _clipped_violation(rule.target, i, x)
        else:
            violation = (at(Ax, i) if kept else dot(system.A, i, x)) - system.b[i]
            if rule.unit_rows:
                violation *= system.scale[i]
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
