"""What the adapters of Python packages share: options, the warm-up, the objective's sense, and unbounded LPs."""

import signal
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...checks.duality import has_crossed_bounds
from ...checks.status import RAY_CLAIMS
from ...errors import InputError, either
from ...problems.forms import Problem, minimisation
from ...problems.generated import warm_up_lp
from ...problems.lp import LinearProgram
from ..base import Request, Result, Solver, Status, own_code
from .trivial_rays import add_trivial_ray

Options = dict[str, Any]

NO_CAP = 2**31 - 1  # iterations
_TRIAL_SECONDS = 2.0
_OWN_SHARE = 0.97  # of the time limit is the solver's, so that the point at which it stops arrives in time to count


@dataclass(frozen=True)
class LibraryInput:
    lp: LinearProgram  # as a minimisation
    sign: float  # −1 if it was a maximisation
    converted: Any
    is_crossed: bool  # its bounds cross, which some libraries take for a caller's mistake
    warnings: list[str]


class LibrarySolver(Solver):
    """A subclass sees only minimisations. Its options are the solver's own, and they win over the adapter's."""

    title: ClassVar[str]
    smallest_entry: ClassVar[float] = 0.0  # it takes the entries of A below this size as 0
    deterministic = True
    stops_late = True
    depends_on = own_code("outside/library.py", "outside/trivial_rays.py")

    def __init__(self, **options: Any) -> None:
        self.options, self.is_warm = options, False
        if options:
            self._try_options()

    def convert(self, lp: LinearProgram) -> Any:
        """Untimed: the LP in the solver's format. Scaling, presolve and factorising belong in `run`."""
        raise NotImplementedError

    def run(self, converted: Any, request: Request) -> Result:
        raise NotImplementedError

    def _trial(self) -> Result:
        return self.run(self.convert(warm_up_lp()), Request(time_limit=_TRIAL_SECONDS))

    def _try_options(self) -> None:
        """Some values are only checked by a solve."""
        try:
            result = self._trial()
        except Exception as error:
            result = Result(None, Status.ERROR, message=str(error).strip().partition("\n")[0])
        if result.status == Status.ERROR:
            given = ", ".join(f"{name}={value}" for name, value in self.options.items())
            raise InputError(f"{self.title} refuses {given}: {result.message.removeprefix(f'{self.title}: ')}")

    def build(self, problem: Problem) -> LibraryInput:
        if not self.is_warm:  # a process's first solve pages in the solver's code
            self._trial()
            self.is_warm = True
        lp = minimisation(problem.lp)
        warnings = dropped_entries(lp, self.title, self.smallest_entry)
        return LibraryInput(lp, problem.lp.sign, self.convert(lp), has_crossed_bounds(lp), warnings)

    def solve(self, model: LibraryInput, request: Request) -> Result:
        if model.is_crossed:
            return Result(None, Status.INFEASIBLE, iterations=0)
        result = self.run(model.converted, request)
        if result.status == Status.UNBOUNDED:
            result = self._with_a_point(model.lp, result, request)
        elif result.y is not None and result.status != Status.INFEASIBLE:
            result.y = model.sign * result.y
        if result.status in RAY_CLAIMS and result.y is None and result.ray is None:
            add_trivial_ray(model.lp, result)
        if model.warnings:
            result.details["warnings"] = model.warnings
        return result

    def _with_a_point(self, lp: LinearProgram, result: Result, request: Request) -> Result:
        """A ray shows only that the dual is infeasible. A solve without the objective says whether the LP is too."""
        found = self.run(self.convert(without_objective(lp)), request)
        iterations = (result.iterations or 0) + (found.iterations or 0)
        if found.status in RAY_CLAIMS:  # with no objective, "infeasible or unbounded" can only mean the first
            return replace(found, status=Status.INFEASIBLE, ray=None, iterations=iterations)
        return replace(result, x=found.x, iterations=iterations)

    def words(self, status: Status, own_words: object) -> str:
        """The record's message."""
        return "" if status == Status.SOLVED else f"{self.title}: {own_words}"


def pass_on_ctrl_c() -> None:
    """Some libraries catch it with a handler of their own, and then only report that they have stopped."""
    signal.raise_signal(signal.SIGINT)


def without_objective(lp: LinearProgram) -> LinearProgram:
    return replace(lp, c=np.zeros(len(lp.c)))


def dropped_entries(lp: LinearProgram, title: str, smallest: float) -> list[str]:
    """A warning for the record, if the LP has entries that the solver takes as 0."""
    dropped = np.count_nonzero(np.abs(lp.A.data) < smallest)
    return [f"{title} altered the model: it dropped {dropped} entries below {smallest:g}"] if dropped else []


def with_known_names(options: Options, known: Collection[str]) -> Options:
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"it has no setting {unknown[0]}; try {either(known)}")
    return options


def seconds_left(request: Request) -> float:
    """Above zero, which some solvers take for no limit, and finite."""
    return min(max(_OWN_SHARE * request.time_limit - request.elapsed(), 1e-6), 1e9)


def simplex_tolerance(request: Request, default: float, least: float) -> float:
    """Simplex gains nothing from a loose tolerance, so it starts at its own default unless the rule asks for more."""
    return max(min(default, request.tol) * request.tightening, least)


def set_fields(settings: Any, options: Options) -> None:
    """For a solver whose settings are the attributes of an object."""
    for name, value in options.items():
        if name.startswith("_") or not hasattr(settings, name):
            raise InputError(f"it has no setting {name}")
        try:
            setattr(settings, name, value)
        except (TypeError, OverflowError):
            raise InputError(f"{name} takes a value like {getattr(settings, name)}") from None
