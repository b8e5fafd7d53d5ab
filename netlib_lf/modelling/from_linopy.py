"""linopy's Model, by its `matrices`. Those leave out what is masked, while its labels count that too."""

from itertools import product
from typing import Any

import numpy as np
from linopy import Constraint, constants
from scipy import sparse

from ..checks.status import Status
from ..errors import InputError
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names
from .translation import BY_THE_TOOL, CheckedOptimum, Translation, not_an_lp

_RESIDUE = 1e-12  # a right-hand side up to this may be 0 but for rounding
_CONDITIONS = {
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.TIME_LIMIT: "time_limit",
    Status.ITERATION_LIMIT: "iteration_limit",
}


def _refuse_what_is_no_lp(model: Any) -> None:
    if model.is_quadratic:
        raise not_an_lp(f"its objective is quadratic; if that is convex, {BY_THE_TOOL}")
    others = {
        "a special ordered set": model.variables.sos,
        "semi-continuous": model.variables.semi_continuous,
        "an indicator constraint": model.constraints.indicator,
    }
    for kind, named in others.items():
        for name in named:
            raise not_an_lp(f"{name} is {kind}")


def _refuse_broken_empty_rows(model: Any) -> None:
    """linopy drops a row with no terms. That may be meant, as for a masked variable, or hide an unmet demand."""
    for name, family in model.constraints.items():
        if not isinstance(family, Constraint):  # a frozen one has dropped them already
            continue
        is_empty = (family.labels.values >= 0) & (family.vars.values < 0).all(axis=-1)
        if not is_empty.any():
            continue
        sign, side = (part.broadcast_like(family.labels).values for part in (family.sign, family.rhs))
        is_broken = is_empty & (((sign != "<=") & (side > _RESIDUE)) | ((sign != ">=") & (side < -_RESIDUE)))
        for place in map(tuple, np.argwhere(is_broken)):
            (row,) = _names({name: family}, model.shape[0], np.array([family.labels.values[place]]))
            raise InputError(
                f"{row} has no terms, and so reads 0 {sign[place]} {side[place]:g}; "
                "if it is not meant to hold, give its constraint a mask"
            )


def _matrices(model: Any) -> Any:
    """linopy caches which rows are in use, and does not notice when its own solve then drops some."""
    model.constraints.label_index.invalidate()
    try:
        return model.matrices
    finally:
        model.constraints.label_index.invalidate()


def _coordinate(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _names(families: Any, count: int, wanted: np.ndarray) -> tuple[str, ...]:
    """Such as flow[north,3], for the `wanted` labels."""
    by_label = np.empty(count, dtype=object)
    for name, family in families.items():
        labels = family.labels
        axes = [[_coordinate(value) for value in labels.get_index(dimension)] for dimension in labels.dims]
        names = [f"{name}[{','.join(place)}]" if place else str(name) for place in product(*axes)]
        flat = labels.values.ravel()
        by_label[flat[flat >= 0]] = np.array(names, dtype=object)[flat >= 0]
    return tuple(by_label[wanted])


def _by_label(values: Vector, labels: np.ndarray, count: int) -> Vector:
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread


def _assign(model: Any, status: Any, solution: Any) -> None:
    model.reset_solution()
    model.solver = None  # an earlier solve's
    model.assign_result(constants.Result(status, solution, solver_name="netlib-lf"))


def clear_answer(model: Any, status: Status = Status.ERROR) -> None:
    _assign(model, constants.Status.process("warning", _CONDITIONS.get(status, "other")), constants.Solution())


class LinopyTranslation(Translation):
    def __init__(self, model: Any) -> None:
        _refuse_what_is_no_lp(model)
        _refuse_broken_empty_rows(model)
        self.model, matrices = model, _matrices(model)
        self.row_labels, self.column_labels = matrices.clabels, matrices.vlabels
        self.objective_scale = getattr(model.objective, "scaling", 1.0)
        self.is_integer = matrices.vtypes != "C"
        self.lp = LinearProgram(
            A=sparse.csr_array((0, len(matrices.lb)) if matrices.A is None else matrices.A),
            c=matrices.c / self.objective_scale,
            row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
            row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
            lower=matrices.lb,
            upper=matrices.ub,
            sense=model.sense,
        )

    def names(self) -> Names:
        rows, columns = self.model.shape
        return Names(
            _names(self.model.constraints, rows, self.row_labels),
            _names(self.model.variables, columns, self.column_labels),
        )

    def remarks(self) -> list[str]:
        families = [*self.model.variables.items(), *self.model.constraints.items()]
        scaled = [name for name, family in families if np.any(getattr(family, "scaling", 1) != 1)]
        return [f"{scaled[0]} has a scaling, so values and duals are in the solver's units"] if scaled else []

    def write_optimum(self, optimum: CheckedOptimum) -> None:
        rows, columns = self.model.shape
        solution = constants.Solution(
            primal=_by_label(optimum.x, self.column_labels, columns),
            dual=_by_label(optimum.y * self.objective_scale, self.row_labels, rows),
            objective=optimum.objective * self.objective_scale,
        )
        _assign(self.model, constants.Status.process("ok", "optimal"), solution)

    def write_no_optimum(self, status: Status) -> None:
        clear_answer(self.model, status)
