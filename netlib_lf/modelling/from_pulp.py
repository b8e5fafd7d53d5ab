"""PuLP's LpProblem, which PuLP 4 keeps in Rust and earlier releases in Python.

A slack is never negative, as from PuLP's interface to HiGHS.
"""

from typing import Any

import numpy as np
import pulp
from scipy import sparse

from ..checks.status import Status
from ..errors import InputError
from ..problems.lp import LinearProgram
from ..problems.names import Names
from .translation import CheckedOptimum, Translation, limits_from, not_an_lp

_IS_IN_RUST = hasattr(pulp, "LpSolveStatus")  # its model has no status: its own solve returns that


def _constraints_by_name(model: Any) -> list[tuple[str, Any]]:
    if _IS_IN_RUST:
        return [(constraint.name, constraint) for constraint in model.constraints()]
    # PuLP 3.3 warns of the public mapping, but only its keys name the constraints that the user left unnamed.
    return list((model._constraints if hasattr(model, "_constraints") else model.constraints).items())


def _variables_in_use(model: Any) -> list[Any]:
    """PuLP 4 still lists those that were removed."""
    return list(model.exported_variables() if _IS_IN_RUST else model.variables())


def _has_sos(model: Any) -> bool:
    return bool(model.has_sos() if _IS_IN_RUST else model.sos1 or model.sos2)


def _refuse_unless_one(variable: Any, other: Any) -> None:
    """Before PuLP 4, a hash is an address. A copy keeps it, and a later variable may be made at the same one."""
    if variable.name != other.name:
        raise InputError(
            f"{variable.name} and {other.name} have the same hash, as can happen after a deep copy or a pickle, so "
            "PuLP may have merged their terms; build the model without copying its variables, or use PuLP 4"
        )


def _matrix(expressions: list[Any], variables: list[Any]) -> sparse.csr_array:
    """PuLP tells variables apart by their hashes, where `==` would make a constraint."""
    column_of = {hash(variable): j for j, variable in enumerate(variables)}
    starts, columns, entries = [0], [], []
    for expression in expressions:
        for variable, coefficient in expression.items():
            columns.append(j := column_of[hash(variable)])
            if not _IS_IN_RUST and variable is not variables[j]:
                _refuse_unless_one(variable, variables[j])
            entries.append(coefficient)
        starts.append(len(columns))
    return sparse.csr_array((np.array(entries, dtype=float), columns, starts), shape=(len(expressions), len(variables)))


def clear_answer(model: Any, status: Status = Status.ERROR) -> None:
    """PuLP 4 cannot forget a dual or a slack, so there they become NaN."""
    nothing = np.nan if _IS_IN_RUST else None
    for variable in model.variables():
        variable.varValue, variable.dj = None, nothing
    for _, constraint in _constraints_by_name(model):
        constraint.pi = constraint.slack = nothing
    if not _IS_IN_RUST:
        statuses = {Status.INFEASIBLE: pulp.LpStatusInfeasible, Status.UNBOUNDED: pulp.LpStatusUnbounded}
        model.assignStatus(statuses.get(status, pulp.LpStatusNotSolved))


class PulpTranslation(Translation):
    def __init__(self, model: Any) -> None:
        if _has_sos(model):
            raise not_an_lp("it has special ordered sets")
        self.model, self.variables, named = model, _variables_in_use(model), _constraints_by_name(model)
        self.row_names, self.constraints = tuple(name for name, _ in named), [constraint for _, constraint in named]
        objective = model.objective
        costs = _matrix([{} if objective is None else objective], self.variables)
        senses = np.array([constraint.sense for constraint in self.constraints])
        sides = -np.array([constraint.constant for constraint in self.constraints], dtype=float)
        self.is_integer = np.array([variable.cat == pulp.LpInteger for variable in self.variables], dtype=bool)
        self.lp = LinearProgram(
            A=_matrix(self.constraints, self.variables),
            c=costs.toarray()[0],
            row_lower=np.where(senses == pulp.LpConstraintLE, -np.inf, sides),
            row_upper=np.where(senses == pulp.LpConstraintGE, np.inf, sides),
            lower=limits_from([variable.lowBound for variable in self.variables], -np.inf),
            upper=limits_from([variable.upBound for variable in self.variables], np.inf),
            constant=0.0 if objective is None else float(objective.constant),
            sense="max" if model.sense == pulp.LpMaximize else "min",
            name=model.name,
        )

    def names(self) -> Names:
        return Names(self.row_names, tuple(variable.name for variable in self.variables))

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        sums, lp = self.lp.A @ optimum.x, self.lp
        slacks = np.where(np.isinf(lp.row_lower), lp.row_upper - sums, sums - lp.row_lower).clip(min=0.0)
        if _IS_IN_RUST and len(self.model.variables()) > len(self.variables):
            clear_answer(self.model)
        for variable, value, cost in zip(
            self.variables, optimum.x.tolist(), optimum.reduced_costs.tolist(), strict=True
        ):
            variable.varValue, variable.dj = value, cost
        for constraint, dual, slack in zip(self.constraints, optimum.y.tolist(), slacks.tolist(), strict=True):
            constraint.pi, constraint.slack = dual, slack
        if not _IS_IN_RUST:
            self.model.assignStatus(pulp.LpStatusOptimal)

    def write_no_optimum(self, status: Status) -> None:
        clear_answer(self.model, status)
