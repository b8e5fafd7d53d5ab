"""The plain file of `glpsol -w`, and HiGHS's copy of it. It has no names, so all goes by position.

A line `s` gives the kind of solution, the sizes and the status. Then each row has a line `i`, and each column a line
`j`: its number, a status if the kind is `bas`, the value, and the dual unless the kind is `mip`.
"""

import numpy as np

from ...problems.lp import Vector
from ..source import Refusal
from .fitting import Fitting
from .named import Line, NamedSolution, as_number, read_each

_FIELDS = {"bas": 5, "ipt": 4, "mip": 3}
_BY_POSITION = (
    "this file has no names, and its rows' values are not those that its x gives: it may be of a copy of the model "
    "with another order of rows or columns"
)


class _Reader:
    def __init__(self) -> None:
        self.solution, self.kind, self.has_ended = NamedSolution(), "", False
        self.promised: dict[str, int] = {}
        self.values: dict[str, list[float]] = {"i": [], "j": []}
        self.duals: list[float] = []

    def read(self, line: str) -> None:
        fields = line.split()
        if fields[0] == "c" or self.has_ended:
            return
        if not self.kind:
            self._summary(fields)
        elif fields == ["e", "o", "f"]:
            self.has_ended = True
        elif fields[0] in self.values and len(fields) == _FIELDS[self.kind]:
            self._entry(fields)
        else:
            raise Refusal("this is not a line of glpsol's solution format")

    def _summary(self, fields: list[str]) -> None:
        _, self.kind, rows, columns, *statuses = fields
        if len(statuses) < 2 or max(len(rows), len(columns)) > 18:
            raise Refusal("this is not a line of glpsol's solution format")
        self.promised, self.solution.objective = {"i": int(rows), "j": int(columns)}, as_number(statuses.pop())
        if statuses[0] == "n":
            self.solution.status = "infeasible"
        elif statuses == ["f", "n"]:
            self.solution.status = "unbounded"

    def _entry(self, fields: list[str]) -> None:
        values = self.values[fields[0]]
        if fields[1] != str(len(values) + 1):
            raise Refusal(f"expected the line `{fields[0]} {len(values) + 1}`")
        values.append(as_number(fields[-1 if self.kind == "mip" else -2]))
        if fields[0] == "i" and self.kind != "mip":
            self.duals.append(as_number(fields[-1]))


def _point(values: list[float], model: Fitting) -> Vector:
    """A copy of the model may have a last column for the constant, or lack the model's."""
    n = len(model.lp.c)
    if len(values) == n + 1 and model.lp.constant != 0 and abs(values[-1] - 1) <= 1e-6:
        values = values[:-1]
    elif len(values) == n - 1 and np.count_nonzero(model.is_constant) == 1:
        return np.insert(values, int(model.is_constant.argmax()), 1.0)
    if len(values) != n:
        raise Refusal(f"it does not fit the model: it has {len(values)} columns, and the model has {n}")
    return np.array(values)


class _Rows:
    """Finds the model's rows among the file's, by their values at x."""

    def __init__(self, stated: Vector, duals: Vector, x: Vector, model: Fitting) -> None:
        self.stated, self.duals, self.model = stated, duals, model
        self.sums, self.room = model.lp.A @ x, 1e-6 * (1 + abs(model.lp.A) @ np.abs(x))

    def _differ(self, stated: Vector, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        return ~(np.abs(stated - self.sums[rows]) <= self.room[rows])

    def _without_the_objective(self, objective: float) -> tuple[int, Vector]:
        """HiGHS lists the objective as a row, at its place in the model's file. Its dual is 0."""
        stated, constant = self.stated, self.model.lp.constant
        before = np.append(0, np.cumsum(self._differ(stated[:-1])))
        after = np.append(np.cumsum(self._differ(stated[1:])[::-1])[::-1], 0)
        is_objective = np.isclose(stated, objective) | np.isclose(stated, objective - constant)
        doubts = np.where(self.duals == 0, before + after + ~is_objective, len(stated) + 1)
        best = np.flatnonzero(doubts == doubts.min())
        if self.duals[best[0] : best[-1] + 1].any():
            raise Refusal(
                "it has one row more than the model, and it is ambiguous which of them is the objective; "
                "write a format with names"
            )
        return int(before[best[0]] + after[best[0]]), np.delete(self.duals, best[0])

    def fitted(self, objective: float) -> tuple[int, Vector]:
        """How many rows have another value than x gives, and the duals."""
        m, ranged = len(self.sums), np.flatnonzero(self.model.is_ranged)
        if len(self.stated) == m + len(ranged):  # `convert` writes the upper halves of ranges last
            differing = int(self._differ(self.stated, np.append(np.arange(m), ranged)).sum())
            if not differing or len(ranged) != 1:
                y = self.duals[:m].copy()
                y[ranged] += self.duals[m:]
                return differing, y
        if len(self.stated) == m:
            return int(self._differ(self.stated).sum()), self.duals
        if len(self.stated) == m + 1:
            return self._without_the_objective(objective)
        raise Refusal(
            f"it has {len(self.stated)} rows and the model {m}, and with no names they cannot be matched; "
            "glpsol's -o writes names"
        )


@np.errstate(all="ignore")
def read_glpk_raw(lines: list[Line], model: Fitting) -> NamedSolution:
    reader = _Reader()
    read_each(lines, reader.read)
    solution, values = reader.solution, reader.values
    if not values["i"] and not values["j"] and lines[0][1].split()[4] in "un":  # HiGHS has no point
        return solution
    if any(len(values[letter]) != count for letter, count in reader.promised.items()):
        raise Refusal("it has other numbers of rows and columns than it states: it looks truncated", lines[-1][0])
    x = _point(values["j"], model)
    solution.x = dict(zip(model.columns.names, x.tolist(), strict=True))
    if reader.kind != "mip":
        differing, y = _Rows(np.array(values["i"]), np.array(reader.duals), x, model).fitted(solution.objective or 0.0)
        solution.y = dict(zip(model.rows.names, y.tolist(), strict=True))
        solution.hints += [_BY_POSITION] if differing else []
    return solution
