"""What a solver is given and what it returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any, ClassVar

from ..checks.status import Status
from .log import SolveLog

if TYPE_CHECKING:
    from ..problems.forms import Problem

DEFAULT_X0 = 1000.0


def own_code(*paths: str) -> tuple[Path, ...]:
    """For the `depends_on` of a built-in solver: files and folders, by their paths from this package's."""
    return tuple(Path(__file__).parent / path for path in paths)


class OutOfTime(Exception):
    """Ends our own solvers' long work once the request has expired."""


@dataclass(frozen=True)
class OptimalBasis:
    """Arrays of "basic", "lower", "upper", or "zero" for a free one that is not basic. m in all are basic."""

    columns: Any
    rows: Any


@dataclass
class Result:
    """A solver's answer. `x` has an entry for each column of the LP, or of the feasibility form."""

    x: Any
    status: Status = Status.SOLVED
    iterations: int | None = None
    seconds: float = 0.0  # without set-up; the harness ignores it and reads its own clock
    setup_seconds: float = 0.0  # the part of the run spent on scaling, spectra and the like
    message: str = ""
    details: dict[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    y: Any = None  # for each row of the LP: its dual, signed as by HiGHS; or, with INFEASIBLE, a Farkas ray
    ray: Any = None  # with UNBOUNDED, for each column of the LP: a direction in which the objective improves for ever
    objective: float | None = None  # at x, of an LP that has an optimum. The harness computes its own.
    basis: OptimalBasis | None = None  # of a solved answer from auto or adr-vertex
    column_names: tuple[str, ...] = field(default=(), repr=False)  # from `optimize`, if the model has any
    row_names: tuple[str, ...] = field(default=(), repr=False)

    @property
    def values(self) -> dict[str, float]:
        """x by name, also at a limit. A column with no name is C0, C1, …"""
        from ..problems.names import distinct  # which imports SciPy

        if self.x is None:
            return {}
        return dict(zip(distinct(self.column_names, len(self.x), "C"), map(float, self.x), strict=True))


@dataclass(kw_only=True)
class Request:
    """One run's settings, and its clock."""

    rule: str = "accuracy"  # the rule's name; docs/background/method.md has the inequalities
    tol: float = 1e-4  # what the answer is held to
    tightening: float = 1.0  # 0.1, 0.01, … on the attempts that follow an inaccurate answer
    time_limit: float = math.inf
    iteration_limit: int | None = None  # a run that reports more iterations is a failure
    seed: int = 0
    x0: Any = DEFAULT_X0  # every entry of the starting point
    unit_rows: bool = False  # the paper rule is taken on rows scaled to unit length
    beta: int | None = None  # the instance's sample size, where it has one
    threads: int = 1  # that the solver may use, unless its own options say otherwise
    start: OptimalBasis | None = None  # from an earlier answer. It may have any number of basic entries.
    log: SolveLog = field(default_factory=SolveLog, repr=False)
    observer: Callable[[int, float, Any], None] | None = None  # set on runs that record a curve
    _start: float = field(default_factory=perf_counter, init=False, repr=False)

    @property
    def solver_tol(self) -> float:
        """The value to give the solver's own tolerance."""
        return self.tol * self.tightening

    def elapsed(self) -> float:
        """Seconds since the run began, less those spent in `observe`."""
        return perf_counter() - self._start

    def expired(self) -> bool:
        return self.elapsed() >= self.time_limit

    def observe(self, iterations: int, x: Any) -> None:
        """Offer a point for the convergence curve. The clock stands still meanwhile."""
        if self.observer is not None:
            with self.clock_stopped() as seconds:
                self.observer(iterations, seconds, x)

    @contextmanager
    def clock_stopped(self) -> Iterator[float]:
        """For the time limit only: the harness times a run by its own clock."""
        seconds = self.elapsed()
        yield seconds
        self._start = perf_counter() - seconds


class Solver:
    """Subclass this and write `solve`. The arguments of `__init__` are the solver's options."""

    packages: ClassVar[tuple[str, ...]] = ()  # their versions are recorded, and a new one makes records stale
    depends_on: Sequence[str | PathLike[str]] = ()  # programs and other files; a change in one makes records stale
    deterministic: ClassVar[bool] = False  # ignores the seed, so a run that hit a limit is not repeated
    tightens: ClassVar[bool] = True  # uses `solver_tol`, so an answer that fails is worth another attempt
    traces: ClassVar[bool] = False  # calls `request.observe`
    needs_optimum: ClassVar[bool] = False  # uses p*, so it is refused under the rules that withhold it
    stops_late: ClassVar[bool] = False  # it stops by itself, but may overrun, so it gets longer before it is killed
    only_reads: ClassVar[bool] = False  # it changes no array of the problem, so `optimize` need not copy them

    def versions(self) -> dict[str, str]:
        """Of a built-in solver or a program: whatever decides which code runs, beyond its `packages`."""
        return {}

    def build(self, problem: Problem) -> Any:
        """Untimed: turn the problem into the solver's own model. Called afresh for every run."""
        return problem

    def solve(self, model: Any, request: Request) -> Result:
        """Timed: solve what `build` returned."""
        raise NotImplementedError(f"{type(self).__name__} has no solve method")
