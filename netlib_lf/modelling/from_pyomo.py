"""Pyomo's ConcreteModel, or any constructed block, by the standard representation that its HiGHS interfaces use.

Its compiler to matrices would split ranges, drop rows, and refuse a row that fixed variables break.

The duals agree with both of those, appsi_highs and highs. A variable that appears nowhere keeps its value.
"""

from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, Constraint, Expression, Objective, Suffix, Var, is_fixed, maximize, value
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr import NegationExpression, SumExpression
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn
from pyomo.util.vars_from_expressions import get_vars_from_components
from scipy import sparse

from ..checks.status import Status
from ..errors import InputError
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names
from .translation import IF_QUADRATIC, CheckedOptimum, Translation, limits_from, not_an_lp

_STILL_CONTINUOUS = ("DerivativeVar", "Integral")  # discretising gives them other types
_LAST_DIGITS, _LARGEST_RESIDUE = 1e-14, 1e-2


def _refuse_other_components(model: Any) -> None:
    for kind in model.collect_ctypes(active=True) - {Block, Constraint, Objective, Suffix}:
        if issubclass(kind, ActiveComponent) or kind.__name__ in _STILL_CONTINUOUS:
            for component in model.component_data_objects(kind, active=True):
                raise not_an_lp(f"{component.name} is a {kind.__name__}")


def _only_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) > 1:
        raise not_an_lp(f"both {objectives[0].name} and {objectives[1].name} are active objectives")
    return objectives[0] if objectives else None


def _refuse_fixed_without_value(model: Any) -> None:
    for variable in get_vars_from_components(model, (Objective, Constraint), active=True):
        if variable.fixed and variable.value is None:
            raise InputError(f"{variable.name} is fixed, but has no value")


def _size_of_constants(expression: Any) -> float:
    """The sum of its fixed terms in magnitude."""
    if isinstance(expression, SumExpression | NegationExpression) or getattr(expression, "ctype", None) is Expression:
        return sum(map(_size_of_constants, expression.args))
    return abs(value(expression)) if is_fixed(expression) else 0.0


def _less(limits: Vector, constants: list[float], bodies: list[Any]) -> Vector:
    """A missing limit stays so, even beside an infinite constant. What only rounding leaves of a limit is 0."""
    left = limits - np.where(np.isinf(limits), 0.0, constants)
    for i in np.flatnonzero((left != limits) & (left != 0) & (np.abs(left) <= _LARGEST_RESIDUE)):
        if abs(left[i]) <= _LAST_DIGITS * _size_of_constants(bodies[i]):
            left[i] = 0.0
    return left


def _cleared_suffixes(model: Any) -> dict[str, Any]:
    """All that import, in any block. Returns the model's own."""
    suffixes = [each for each in model.component_objects(Suffix, active=True) if each.import_enabled()]
    for suffix in suffixes:
        suffix.clear()
    return {suffix.local_name: suffix for suffix in suffixes if suffix.parent_block() is model}


def _write_values(variables: list[Any], x: list[Any]) -> None:
    StaleFlagManager.mark_all_as_stale()
    for variable, number in zip(variables, x, strict=True):
        variable.set_value(number, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)


def clear_answer(model: Any) -> None:
    variables = list(get_vars_from_components(model, (Objective, Constraint), include_fixed=False, active=True))
    _write_values(variables, [None] * len(variables))
    _cleared_suffixes(model)


class _Rows:
    """A matrix in the making. A variable gets its column when it first appears; a fixed one is a constant."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self.column_of: dict[int, int] = {}
        self.starts, self.columns, self.entries = [0], list[int](), list[float]()

    def column(self, variable: Any) -> int:
        column = self.column_of.setdefault(id(variable), len(self.variables))
        if column == len(self.variables):
            self.variables.append(variable)
        return column

    def add_idle_variables(self, model: Any) -> None:
        """Those whose coefficients are all 0 still need a value within their bounds. Finding them is slow."""
        if any(not each.fixed and id(each) not in self.column_of for each in model.component_data_objects(Var)):
            for variable in get_vars_from_components(model, (Objective, Constraint), include_fixed=False, active=True):
                self.column(variable)

    def add(self, expression: Any, owner: Any) -> float:
        """Returns its constant."""
        form = generate_standard_repn(expression, quadratic=False)
        if form.nonlinear_expr is not None:
            raise not_an_lp(f"{owner.name} is not linear; {IF_QUADRATIC}")
        self.columns += map(self.column, form.linear_vars)
        self.entries += form.linear_coefs
        self.starts.append(len(self.columns))
        return float(form.constant)

    def matrix(self) -> sparse.csr_array:
        shape = len(self.starts) - 1, len(self.variables)
        return sparse.csr_array((np.array(self.entries, dtype=float), self.columns, self.starts), shape=shape)


class PyomoTranslation(Translation):
    def __init__(self, model: Any) -> None:
        if not model.parent_component().is_constructed():
            raise InputError("an AbstractModel has no numbers yet: give what its create_instance returns")
        _refuse_other_components(model)
        self.model, self.constraints = model, list(model.component_data_objects(Constraint, active=True))
        with PauseGC():
            self.lp = self._lp(_only_objective(model))
        self.is_integer = np.array([not variable.is_continuous() for variable in self.variables], dtype=bool)

    def _lp(self, objective: Any) -> LinearProgram:
        rows, row_lower, row_upper, bodies, constants, bounds = _Rows(), [], [], [], [], []
        owner = objective
        try:
            constant = rows.add(0 if objective is None else objective.expr, objective)
            for owner in self.constraints:
                if hasattr(owner, "template_expr"):  # under TEMPLATIZE_CONSTRAINTS
                    _ = owner.expr  # which makes it an ordinary constraint
                lower, body, upper = owner.to_bounded_expression(evaluate_bounds=True)
                constants.append(rows.add(body, owner))
                bodies.append(body)
                row_lower.append(lower)
                row_upper.append(upper)
            rows.add_idle_variables(self.model)
            for owner in rows.variables:
                bounds.append(owner.bounds)
        except InputError:
            raise
        except (ValueError, TypeError, ZeroDivisionError) as error:  # such as a parameter without a value
            _refuse_fixed_without_value(self.model)
            raise InputError(f"Pyomo cannot evaluate {owner.name}: {error}") from None
        if np.isnan([constant, *constants]).any() or np.isnan(rows.entries).any():
            _refuse_fixed_without_value(self.model)
        self.variables, matrix = rows.variables, rows.matrix()
        return LinearProgram(
            A=matrix[1:],
            c=matrix[:1].toarray()[0],
            row_lower=_less(limits_from(row_lower, -np.inf), constants, bodies),
            row_upper=_less(limits_from(row_upper, np.inf), constants, bodies),
            lower=limits_from([lower for lower, _ in bounds], -np.inf),
            upper=limits_from([upper for _, upper in bounds], np.inf),
            constant=constant,
            sense="max" if objective is not None and objective.sense == maximize else "min",
            name="" if self.model.name == "unknown" else self.model.name,
        )

    def names(self) -> Names:
        return Names(tuple(row.name for row in self.constraints), tuple(column.name for column in self.variables))

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        _write_values(self.variables, optimum.x.tolist())
        suffixes = _cleared_suffixes(self.model)
        if (duals := suffixes.get("dual")) is not None:
            duals.update(zip(self.constraints, optimum.y.tolist(), strict=True))
        if (reduced_costs := suffixes.get("rc")) is not None:
            reduced_costs.update(zip(self.variables, optimum.reduced_costs.tolist(), strict=True))

    def write_no_optimum(self, status: Status) -> None:
        _write_values(self.variables, [None] * len(self.variables))
        _cleared_suffixes(self.model)
