"""Attempts at one LP in this process, each with the answer that it gave."""

from collections.abc import Set
from contextlib import closing, nullcontext, redirect_stdout
from dataclasses import dataclass, field
from io import StringIO
from typing import Any

from ..checks.meter import QualityMeter
from ..checks.rules.strict import RULE as STRICT
from ..checks.shortfall import explained
from ..checks.status import Status
from ..checks.verdict import Claim, verdict
from ..interruptions import is_from_a_signal
from ..problems.forms import WithoutOptimum
from ..problems.lp import LinearProgram
from ..problems.names import Names, with_names
from ..solvers.base import Request, Result, Solver
from ..solvers.command import CommandSolver
from ..solvers.command_files import Scratch
from ..solvers.log import SolveLog
from .attempt import claim_of, explaining_what_is, failure, for_solver, outcome_of
from .outcome import Outcome


@dataclass
class Budget:
    """Seconds, for all the attempts and proofs of one solve."""

    limit: float
    spent: float = 0.0

    @property
    def left(self) -> float:
        return self.limit - self.spent


@dataclass
class LocalAttempts:
    lp: LinearProgram
    tol: float
    budget: Budget
    names: Names | None = None  # for a message, if the LP has none of its own
    duals_optional: bool = True
    log: SolveLog = field(default_factory=SolveLog)
    given: dict[str, Any] = field(default_factory=dict)  # for each Request: its threads and its start
    answers: list[tuple[Result, Claim]] = field(default_factory=list)  # one for each attempt

    def _run(self, solver: Solver, tightening: float) -> tuple[Result, set[str]]:
        # A program's output is echoed for a worker's log, which there is none of here.
        quiet = redirect_stdout(StringIO()) if isinstance(solver, CommandSolver) else nullcontext()
        with closing(Scratch()) as scratch, quiet:
            problem = for_solver(WithoutOptimum(self.lp), scratch, is_trusted=solver.only_reads)
            problem.has_start = self.given.get("start") is not None
            with explaining_what_is(problem.withheld):
                model = solver.build(problem)
                request = Request(
                    rule=STRICT.name,
                    tol=self.tol,
                    tightening=tightening,
                    time_limit=self.budget.left,
                    log=self.log,
                    **self.given,
                )
                self.log.phase = "solving"
                try:
                    return solver.solve(model, request), problem.withheld
                finally:
                    self.budget.spent += request.elapsed()

    def checked(self, result: Result, withheld: Set[str] = frozenset()) -> Outcome:
        self.log.begin("check")
        problem = WithoutOptimum(self.lp)
        claim = claim_of(result, problem)
        found = verdict(claim, QualityMeter(problem, 0.0), STRICT, self.tol, duals_optional=self.duals_optional)
        if found.status != Status.SOLVED:
            named = self.lp if self.names is None else with_names(self.lp, self.names)
            found = explained(found, claim, named, STRICT, self.tol)
        self.answers[-1] = result, claim
        return outcome_of(found, claim, result, self.lp, withheld)

    def attempt(self, solver: Solver, tightening: float = 1.0) -> Outcome:
        """The solver's exception is a status."""
        self.answers.append((Result(None), Claim(Status.ERROR)))
        if self.budget.left <= 0:
            return Outcome(status=Status.TIME_LIMIT)
        try:
            return self.checked(*self._run(solver, tightening))
        except Exception as error:
            if is_from_a_signal(error):
                raise
            return failure(error)
