"""From a file's names to the model's rows and columns.

The writer may have solved a copy of the model: one with other names, a column for the constant, or a range as two
rows. No choice here can make a wrong answer pass, since the vectors are then judged on the model itself.

- A column `Constant` at 1 that the model lacks is the objective's constant. So is a column that is fixed at 1, in no
  row, and not given.
- `ROWlo` and `ROWup`, or `ROW` and `ROW_upper`, are one row with a range.
- Gurobi's or CPLEX's slack column for a range is ignored, as is a row for the objective with a dual of 0.
- A name with its spaces dropped or made underscores, or as `convert` changed it, is the model's name. If it fits two,
  it is called ambiguous.
- A made-up name such as `C0(2)` or `R0000001` is the row or column at that position.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ...problems.lp import LinearProgram, Vector
from ...problems.names import names_of
from ..lp.writer import lp_name
from ..mps.writer import mps_name
from ..source import Refusal, quote
from .named import Values

_MADE_UP = re.compile(r"(?:HiGHS_R|[rcRC])(\d{1,18})(\(\d+\))?")  # by a solver, from the position
_CONSTANT = re.compile(r"constant_*", re.I)
_RANGE_SLACK = re.compile(r"MPS_Rg.*|Rg(.+)")  # Gurobi's and CPLEX's column for a ranged row
_RANGE_HALF = re.compile(r"(.+?)(lo|up|_upper_*)")  # HiGHS's two rows for a range, and `convert`'s second


def _misfit(cause: str) -> Refusal:
    return Refusal(f"it does not fit the model: {cause}")


def _without_spaces(name: str) -> set[str]:
    """Solvers write a space as an underscore, or drop it."""
    return {name.replace(" ", "_"), name.replace(" ", "")}


def _as_converted(name: str) -> set[str]:
    return {lp_name(name), name if name.isalnum() else mps_name(name)}


class Places:
    """Where each name stands among the model's rows, or among its columns."""

    def __init__(self, names: tuple[str, ...], what: str) -> None:
        self.names, self.what = names, what
        self.exact = {name: place for place, name in enumerate(names)}
        self.respelt: dict[str, list[int]] = defaultdict(list)
        for spellings in (_without_spaces, _as_converted):
            taken = set(self.respelt)
            for place, name in enumerate(names):
                for spelling in spellings(name):
                    if spelling != name and spelling not in taken:
                        self.respelt[spelling].append(place)

    def candidates(self, name: str) -> list[int]:
        """The exact name's place comes first."""
        exact = self.exact.get(name, self.exact.get(name.replace(" ", "_")))
        return ([] if exact is None else [exact]) + self.respelt.get(name, [])

    def __contains__(self, name: str) -> bool:
        return bool(self.candidates(name))

    def ambiguity(self, name: str) -> str:
        """Empty unless the name could stand for several."""
        if len(places := self.candidates(name)) < 2:
            return ""
        both = " or ".join(quote(self.names[place]) for place in places[:2])
        return f"{quote(name)} is ambiguous: once respelt, it could be {self.what} {both}"

    def made_up(self, name: str) -> int | None:
        """The position in a name that a solver made up, because the model's are missing or do not suit it."""
        found = _MADE_UP.fullmatch(name)
        if not found or (place := int(found[1])) >= len(self.names):
            return None
        own = _MADE_UP.fullmatch(self.names[place])
        return place if self.respelt or found[2] or (own and int(own[1]) == place) else None


class Fitting:
    """Turns values by name into vectors for one model. `warnings` gathers what the user should know of that."""

    def __init__(self, lp: LinearProgram) -> None:
        names = names_of(lp)
        self.lp, self.rows, self.columns = lp, Places(names.rows, "row"), Places(names.columns, "column")
        self.warnings: list[str] = []

    @cached_property
    def is_ranged(self) -> np.ndarray:
        return np.isfinite(self.lp.row_lower) & np.isfinite(self.lp.row_upper) & (self.lp.row_lower < self.lp.row_upper)

    @cached_property
    def is_constant(self) -> np.ndarray:
        """For each column: whether it is fixed at 1 and in no row, and so only adds to the objective."""
        return (self.lp.lower == 1) & (self.lp.upper == 1) & ~np.isin(np.arange(len(self.lp.c)), self.lp.A.indices)

    def _warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def _ranged_row(self, name: str) -> int | None:
        places = self.rows.candidates(name)
        place = places[0] if places else self.rows.made_up(name)
        return place if place is not None and self.is_ranged[place] else None

    def _place(self, name: str, places: Places, given: Mapping[str, float]) -> int:
        if candidates := places.candidates(name):
            rivals = [place for place in candidates[1:] if places.names[place] not in given]
            if rivals and name not in places.exact:
                raise Refusal(places.ambiguity(name))
            if rivals:
                self._warn(f"{places.ambiguity(name)}; it is taken as the first")
            return candidates[0]
        if (place := places.made_up(name)) is not None:
            if not _MADE_UP.fullmatch(places.names[place]):
                self._warn(f"the file has made-up names for the {places.what}s, so they are matched by position")
            return place
        other = self.rows if places is self.columns else self.columns
        hint = f", but a {other.what} of that name" if name in other else ""
        raise Refusal(f"it does not fit the model, which has no {places.what} {quote(name)}{hint}")

    def _spread(self, values: Mapping[str, float], places: Places) -> tuple[Vector, np.ndarray]:
        """The vector, and which of its entries are given."""
        found = [self._place(name, places, values) for name in values]
        if len(set(found)) < len(found):
            raise _misfit(f"two of its names stand for one {places.what}")
        vector, is_given = np.zeros(len(places.names)), np.zeros(len(places.names), dtype=bool)
        vector[found], is_given[found] = list(values.values()), True
        return vector, is_given

    def _fill_in(self, is_given: np.ndarray, places: Places, may_omit: bool) -> None:
        if is_given.all():
            return
        if not may_omit:
            raise _misfit(f"it has no value for {places.what} {quote(places.names[int(is_given.argmin())])}")
        count = f"{np.count_nonzero(~is_given)} of {len(is_given)} {places.what}s"
        self._warn(f"{count} are not in the solution file, and are taken as 0")

    def _was_added(self, name: str, value: float, constant: float) -> bool:
        """Whether this is a column that only the writer's copy has."""
        if name in self.columns:
            return False
        if slack := _RANGE_SLACK.fullmatch(name):
            return slack[1] is None or self._ranged_row(slack[1]) is not None
        return bool(_CONSTANT.fullmatch(name)) and abs(value - constant) <= 1e-6

    def point(self, values: Mapping[str, float], omits_zeros: bool = False, is_ray: bool = False) -> Vector:
        constant = 0.0 if is_ray else 1.0  # what the constant's column has
        own = {name: value for name, value in values.items() if not self._was_added(name, value, constant)}
        x, is_given = self._spread(own, self.columns)
        x[self.is_constant & ~is_given] = constant
        self._fill_in(is_given | self.is_constant, self.columns, omits_zeros)
        return x

    def _with_ranges_joined(self, values: Mapping[str, float]) -> Values:
        """A range's dual is the sum of those of its two halves."""
        joined = {name: value for name, value in values.items() if name in self.rows}
        for name, value in values.items():
            if name in self.rows:
                continue
            if (half := _RANGE_HALF.fullmatch(name)) and self._ranged_row(half[1]) is not None:
                joined[half[1]] = joined.get(half[1], 0.0) + value
            else:
                joined[name] = value
        return joined

    def duals(self, values: Mapping[str, float], omits_zeros: bool = False, lists_free_rows: bool = False) -> Vector:
        own = self._with_ranges_joined(values)
        if lists_free_rows:
            foreign = {name for name in own if name not in self.rows and self.rows.made_up(name) is None}
            own = {name: value for name, value in own.items() if name not in foreign or value != 0}
        y, is_given = self._spread(own, self.rows)
        is_free = np.isinf(self.lp.row_lower) & np.isinf(self.lp.row_upper)  # many writers drop those
        self._fill_in(is_given | is_free, self.rows, omits_zeros)
        return y
