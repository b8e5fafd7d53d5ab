"""An answer as a file holds it: values by name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...problems.lp import Vector
from ..source import Refusal, quote

Values = dict[str, float]

_GUROBI_SLACK = "MPS_Rg"  # it adds such a column for each ranged row
_MADE_UP_NAME = re.compile(r"(?:HiGHS_R|[rcRC])(\d+)")  # what solvers call a row or column that has no name


@dataclass
class NamedSolution:
    status: str = ""  # what the writer claims, such as infeasible or unbounded
    objective: float | None = None  # as the writer states it
    rule: str = ""  # and the tolerance, that we held it to
    tol: float | None = None
    x: Values | None = None
    y: Values | None = None
    ray: Values | None = None
    omits_zeros: bool = False  # of x
    warnings: list[str] = field(default_factory=list)


def put(values: Values, name: str, value: object) -> None:
    """Add a value that a file gives as text or as a JSON number. null is NaN."""
    if name in values:
        raise Refusal(f"{quote(name)} is given twice")
    values[name] = as_number(value)


def as_number(value: object) -> float:
    if value is None:
        return float("nan")
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        try:
            return float(value)
        except (ValueError, OverflowError):
            pass
    raise Refusal(f"{quote(str(value))} is not a number")


def _places(given: list[str], names: tuple[str, ...], what: str) -> list[int]:
    """Where each given name stands in the model. Solvers write the spaces in a name as underscores."""
    known = {name.replace(" ", "_"): k for k, name in enumerate(names)} | {name: k for k, name in enumerate(names)}
    places = []
    for position, name in enumerate(given):
        made_up = _MADE_UP_NAME.fullmatch(name)
        if name in known:
            places.append(known[name])
        elif name.replace(" ", "_") in known:
            places.append(known[name.replace(" ", "_")])
        elif made_up and len(given) == len(names) and _is_made_up_at(position, name, names[position]):
            places.append(position)
        else:
            hint = "; a solver may rename what has spaces in its name" if _were_renamed(given, names) else ""
            raise Refusal(f"it does not fit the model, which has no {what} {quote(name)}{hint}")
    if len(set(places)) < len(places):
        raise Refusal(f"it does not fit the model: two of its names stand for one {what}")
    return places


def _were_renamed(given: list[str], names: tuple[str, ...]) -> bool:
    return any(" " in name for name in [*given, *names])


def _is_made_up_at(position: int, *names: str) -> bool:
    return all((found := _MADE_UP_NAME.fullmatch(name)) and int(found[1]) == position for name in names)


def in_order(values: Mapping[str, float], names: tuple[str, ...], what: str, omits_zeros: bool = False) -> Vector:
    """As a vector over the model's rows or columns, which is what `what` says."""
    known = set(names)
    values = {name: value for name, value in values.items() if name in known or not name.startswith(_GUROBI_SLACK)}
    places = _places(list(values), names, what)
    if len(places) < len(names) and not omits_zeros:
        missing = names[min(set(range(len(names))) - set(places))]
        raise Refusal(f"it does not fit the model: it has no value for {what} {quote(missing)}")
    vector = np.zeros(len(names))
    vector[places] = list(values.values())
    return vector
