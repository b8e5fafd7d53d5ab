"""An LP as a model of each modelling tool, for benchmarks and tests. The tools are slow to load, so they load late."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from netlib_lf import LinearProgram


def _finite(limit: float) -> float | None:
    return float(limit) if np.isfinite(limit) else None


def _terms(lp: LinearProgram, i: int) -> list[tuple[int, float]]:
    span = slice(lp.A.indptr[i], lp.A.indptr[i + 1])
    return list(zip(lp.A.indices[span].tolist(), lp.A.data[span].tolist(), strict=True))


def _one_sided(lp: LinearProgram) -> Iterator[tuple[int, str, float]]:
    """Each row's relation and side. A range is two rows."""
    for i, (lower, upper) in enumerate(zip(lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True)):
        sides = [("=", upper)] if lower == upper else [(">=", lower), ("<=", upper)]
        yield from ((i, relation, side) for relation, side in sides if np.isfinite(side))


def _related(expression: Any, relation: str, side: Any) -> Any:
    return expression == side if relation == "=" else expression >= side if relation == ">=" else expression <= side


def pulp_variable(model: Any, name: str, *arguments: Any) -> Any:
    import pulp

    return (model.add_variable if hasattr(model, "add_variable") else pulp.LpVariable)(name, *arguments)


def in_pulp(lp: LinearProgram) -> Any:
    import pulp

    model = pulp.LpProblem("plan", pulp.LpMaximize if lp.sense == "max" else pulp.LpMinimize)
    x = [pulp_variable(model, f"x_{j}", _finite(lp.lower[j]), _finite(lp.upper[j])) for j in range(len(lp.c))]
    model += pulp.lpSum(cost * x[j] for j, cost in enumerate(lp.c.tolist()) if cost) + lp.constant
    for k, (i, relation, side) in enumerate(_one_sided(lp)):
        model += _related(pulp.lpSum(factor * x[j] for j, factor in _terms(lp, i)), relation, side), f"row_{k}"
    return model


def in_pyomo(lp: LinearProgram) -> Any:
    import pyomo.environ as pyo

    model, (m, n) = pyo.ConcreteModel(), lp.A.shape
    model.x = pyo.Var(range(n), bounds=lambda _, j: (_finite(lp.lower[j]), _finite(lp.upper[j])))
    cost = sum(factor * model.x[j] for j, factor in enumerate(lp.c.tolist()) if factor) + lp.constant
    model.cost = pyo.Objective(expr=cost, sense=pyo.maximize if lp.sense == "max" else pyo.minimize)

    def row(_: Any, i: int) -> Any:
        return _finite(lp.row_lower[i]), sum(a * model.x[j] for j, a in _terms(lp, i)), _finite(lp.row_upper[i])

    model.row = pyo.Constraint(range(m), rule=row)
    model.dual, model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def in_linopy(lp: LinearProgram) -> Any:
    """For a small LP. linopy takes no constant in an objective."""
    import linopy
    import pandas as pd

    model, columns = linopy.Model(), pd.RangeIndex(len(lp.c), name="column")
    x = model.add_variables(pd.Series(lp.lower, columns), pd.Series(lp.upper, columns), name="x")
    for k, (i, relation, side) in enumerate(_one_sided(lp)):
        model.add_constraints((x * pd.Series(lp.A[[i]].toarray()[0], columns)).sum(), relation, side, name=f"row_{k}")
    model.add_objective((x * pd.Series(lp.c, columns)).sum(), sense=lp.sense)
    return model


def in_cvxpy(lp: LinearProgram) -> Any:
    import cvxpy as cp

    x, rows, constraints = cp.Variable(len(lp.c), name="x", bounds=[lp.lower, lp.upper]), list(_one_sided(lp)), []
    for relation in (">=", "=", "<="):
        if chosen := [(i, side) for i, its_relation, side in rows if its_relation == relation]:
            indices, sides = map(np.array, zip(*chosen, strict=True))
            constraints.append(_related(lp.A[indices] @ x, relation, sides))
    return cp.Problem((cp.Maximize if lp.sense == "max" else cp.Minimize)(lp.c @ x + lp.constant), constraints)
