"""Bases from HiGHS's simplex. Nothing that it says is believed: a wrong guess only costs time."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..problems.highs_limits import lifted_limits
from ..problems.highs_model import load_into, quiet_highs
from ..problems.lp import LinearProgram, Vector
from .basis import Basis, Equations, Values, Vertex
from .equations import Whole

_HUGE = 1e9  # a magnified limit or cost beyond this is as good as infinite, and would only cost HiGHS digits


@dataclass(frozen=True)
class Guess:
    basis: Basis | None
    has_optimum: bool


def _divided(numerators: Whole, denominator: int) -> Vector:
    return (numerators / denominator).astype(float)


def _in_units(lp: Equations, values: Whole, denominator: int = 1) -> Vector:
    """Of each variable, in the LP's own units."""
    unit = denominator * lp.scale
    return np.append(_divided(values[: lp.n], unit), _divided(values[lp.n :], unit * lp.scale))


def _matrix(lp: Equations) -> sparse.csr_array:
    return lp.A.compressed(_divided(lp.A.entries, lp.scale)).tocsr()


def _loaded(lp: LinearProgram, **options: Any) -> Any:
    highs = quiet_highs()
    for name, value in ({"threads": 1, "solver": "simplex"} | lifted_limits(lp) | options).items():
        highs.setOptionValue(name, value)
    load_into(highs, lp)
    return highs


def _basic_variables(highs: Any, n: int, m: int) -> np.ndarray | None:
    """HiGHS counts its columns from 0, and its rows from −1 downwards."""
    if not highs.getInfo().basis_validity or not highs.getNumNz():
        return None
    status, basic = highs.getBasicVariables()
    is_basic = np.zeros(n + m, dtype=bool)
    if status == highspy.HighsStatus.kOk:
        is_basic[np.where(basic < 0, n - 1 - basic, basic)] = True
    return is_basic if is_basic.sum() == m else None


def first_guess(lp: Equations) -> Guess:
    n, lower = lp.n, np.where(lp.has_lower, _in_units(lp, lp.lower), -np.inf)
    upper = np.where(lp.has_upper, _in_units(lp, lp.upper), np.inf)
    limits: dict[str, Any] = {"lower": lower[:n], "upper": upper[:n], "row_lower": lower[n:], "row_upper": upper[n:]}
    highs = _loaded(LinearProgram(A=_matrix(lp), c=_divided(lp.costs[:n], lp.scale), **limits))
    highs.run()
    has_optimum = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if (is_basic := _basic_variables(highs, n, lp.m)) is None:
        return Guess(None, has_optimum)
    solution = highs.getSolution()
    values = np.append(solution.col_value, solution.row_value)
    return Guess(Basis(is_basic, upper - values < values - lower), has_optimum)


def _magnified(values: Vector, violations: Vector) -> Vector:
    """So that the largest violation becomes 1."""
    worst = np.abs(violations).max(initial=0.0)
    return values / worst if worst > 0 else values


def refined_guess(lp: Equations, vertex: Vertex, reduced: Values) -> Basis | None:
    """From the LP as seen from this vertex, with its errors magnified (Gleixner, Steffy and Wolter, 2016).

    The reduced costs become the costs. Rows have those too, so their sums become columns.
    """
    n, m, is_off = lp.n, lp.m, vertex.is_too_low | vertex.is_too_high
    lower = np.where(lp.has_lower, -_in_units(lp, vertex.over_lower, vertex.point.denominator), -np.inf)
    upper = np.where(lp.has_upper, _in_units(lp, vertex.under_upper, vertex.point.denominator), np.inf)
    violations = np.where(vertex.is_too_low, lower, upper)[is_off]
    lower, upper = _magnified(lower, violations), _magnified(upper, violations)
    is_up = upper < -lower
    lower, upper = np.where(lower < -_HUGE, -np.inf, lower), np.where(upper > _HUGE, np.inf, upper)
    costs = _divided(reduced.numerators, reduced.denominator) / np.repeat([float(lp.scale), 1.0], [n, m])
    costs = np.clip(_magnified(costs, costs[vertex.improving(reduced)]), -_HUGE, _HUGE)
    A = sparse.hstack([_matrix(lp), -sparse.eye_array(m)], format="csr")
    shifted = LinearProgram(A=A, c=costs, lower=lower, upper=upper, row_lower=np.zeros(m), row_upper=np.zeros(m))
    highs, start, kinds = (
        _loaded(shifted, simplex_iteration_limit=2 * (n + m)),
        highspy.HighsBasis(),
        highspy.HighsBasisStatus,
    )
    start.col_status = [
        kinds.kBasic if basic else kinds.kUpper if up else kinds.kLower
        for basic, up in zip(vertex.basis.is_basic, is_up, strict=True)
    ]
    start.row_status = [kinds.kLower] * m
    highs.setBasis(start)
    highs.run()
    if (
        highs.getModelStatus() != highspy.HighsModelStatus.kOptimal
        or (found := _basic_variables(highs, n + m, m)) is None
    ):
        return None
    is_basic, values = found[: n + m], np.array(highs.getSolution().col_value)
    is_basic[n:] |= found[n + m :]  # HiGHS's own variable for a row stands in for ours
    return Basis(is_basic, upper - values < values - lower) if is_basic.sum() == m else None
