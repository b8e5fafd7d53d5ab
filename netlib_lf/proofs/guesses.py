"""Bases from HiGHS's simplex. Nothing that it says is believed: a wrong guess only costs time."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..problems.highs_limits import lifted_limits, most_pivots
from ..problems.highs_model import load_into
from ..problems.highs_session import long_step, make_ready, new_highs
from ..problems.lp import LinearProgram, Vector
from .basis import Basis, Equations, Values, Vertex
from .deadline import seconds_left
from .equations import Whole

_EXTREME, _PASSES = 24, 10  # the bits by which an entry may differ from 1 before we scale
_HUGE = 1e9  # a magnified limit or cost beyond this is as good as infinite, and would only cost HiGHS digits


@dataclass(frozen=True)
class Guess:
    basis: Basis | None
    has_optimum: bool
    is_cut_short: bool = False


def _divided(numerators: Whole, denominator: int) -> Vector:
    return (numerators / denominator).astype(float)


def _equilibrating(A: sparse.coo_array) -> tuple[Vector, Vector]:
    """Powers of two for the rows and the columns. HiGHS scales too, but only so far, and drops tiny entries first."""
    is_entry, (m, n) = A.data != 0, A.shape
    logs, rows, columns = np.log2(np.abs(A.data[is_entry])), A.row[is_entry], A.col[is_entry]
    for_rows, for_columns = np.zeros(m), np.zeros(n)
    for _ in range(_PASSES if np.abs(logs).max(initial=0.0) > _EXTREME else 0):
        for_rows = -np.bincount(rows, logs + for_columns[columns], m) / np.maximum(np.bincount(rows, minlength=m), 1)
        for_columns = -np.bincount(columns, logs + for_rows[rows], n) / np.maximum(np.bincount(columns, minlength=n), 1)
    return np.exp2(np.rint(for_rows)), np.exp2(np.rint(for_columns))


class _Floats:
    """The LP in floating point, in units that suit HiGHS. A basis is the same in any units."""

    def __init__(self, lp: Equations) -> None:
        self.lp, A = lp, lp.A.compressed(_divided(lp.A.entries, lp.scale)).tocoo()
        for_rows, for_columns = _equilibrating(A)
        A.data *= for_rows[A.row] * for_columns[A.col]
        self.A, self.units = A.tocsr(), np.append(for_columns, 1 / for_rows)

    def amounts(self, values: Whole, denominator: int = 1) -> Vector:
        """Of each variable."""
        n, scale = self.lp.n, self.lp.scale
        return (
            np.append(_divided(values[:n], denominator * scale), _divided(values[n:], denominator * scale**2))
            / self.units
        )

    def costs(self, values: Whole, denominator: int = 1) -> Vector:
        n, scale = self.lp.n, self.lp.scale
        return np.append(_divided(values[:n], denominator * scale), _divided(values[n:], denominator)) * self.units


def _loaded(lp: LinearProgram, **options: Any) -> Any:
    options["time_limit"] = min(options.get("time_limit", math.inf), seconds_left())
    options.setdefault("simplex_iteration_limit", most_pivots(*lp.A.shape))
    make_ready(highs := new_highs({"solver": "simplex"} | lifted_limits(lp) | options))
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


@np.errstate(all="ignore")
def first_guess(lp: Equations, seconds: float = math.inf) -> Guess:
    """None is made for an LP whose exact numbers span more than doubles can."""
    try:
        return _guess_by_highs(lp, seconds)
    except (OverflowError, RuntimeError):  # the last is HiGHS's refusal of a model
        return Guess(None, has_optimum=False)


def _guess_by_highs(lp: Equations, seconds: float) -> Guess:
    n, floats = lp.n, _Floats(lp)
    lower = np.where(lp.has_lower, floats.amounts(lp.lower), -np.inf)
    upper = np.where(lp.has_upper, floats.amounts(lp.upper), np.inf)
    limits: dict[str, Any] = {"lower": lower[:n], "upper": upper[:n], "row_lower": lower[n:], "row_upper": upper[n:]}
    highs = _loaded(LinearProgram(A=floats.A, c=floats.costs(lp.costs)[:n], **limits), time_limit=seconds)
    long_step(highs, highs.run)
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return Guess(None, has_optimum=False, is_cut_short=True)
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
    n, m, floats, is_off = lp.n, lp.m, _Floats(lp), vertex.is_too_low | vertex.is_too_high
    lower = np.where(lp.has_lower, -floats.amounts(vertex.over_lower, vertex.point.denominator), -np.inf)
    upper = np.where(lp.has_upper, floats.amounts(vertex.under_upper, vertex.point.denominator), np.inf)
    violations = np.where(vertex.is_too_low, lower, upper)[is_off]
    lower, upper = _magnified(lower, violations), _magnified(upper, violations)
    is_up = upper < -lower
    lower, upper = np.where(lower < -_HUGE, -np.inf, lower), np.where(upper > _HUGE, np.inf, upper)
    costs = floats.costs(reduced.numerators, reduced.denominator)
    costs = np.clip(_magnified(costs, costs[vertex.improving(reduced)]), -_HUGE, _HUGE)
    A = sparse.hstack([floats.A, -sparse.eye_array(m)], format="csr")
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
    long_step(highs, highs.run)
    if (
        highs.getModelStatus() != highspy.HighsModelStatus.kOptimal
        or (found := _basic_variables(highs, n + m, m)) is None
    ):
        return None
    is_basic, values = found[: n + m], np.array(highs.getSolution().col_value)
    is_basic[n:] |= found[n + m :]  # HiGHS's own variable for a row stands in for ours
    return Basis(is_basic, upper - values < values - lower) if is_basic.sum() == m else None
