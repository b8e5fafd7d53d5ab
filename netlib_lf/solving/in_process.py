"""The checked solve as `optimize` and `linprog` need it: where a solver fails, they still want the answer.

The harness stops at the solver's verdict, since it measures that solver. Here simplex follows, and then the proof.

- The solver stalls, or is built in and stays inaccurate: HiGHS's simplex follows, and then a proof of at most 10 s.
- It claims infeasible or unbounded: the proof's answer replaces a false claim. If no proof is found in time, the
  claim stands only on a ray that is exact to rounding. Otherwise the status is `error`.
- It passes, but is inexact: the proof's answer replaces one that is off by more than the tolerance.
- It raises an exception: the status is `error`, or `memory_limit`.

HiGHS's simplex can cycle, so as a second opinion, in auto and in adr-vertex it gets about 100 pivots for each row and
column. The solver highs-simplex has only the time limit.
"""

import math
import os
from contextlib import nullcontext
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from ..checks.duality import has_crossed_bounds
from ..checks.rays import flaw_in_infeasibility
from ..checks.rule import FAR
from ..checks.rules.strict import RULE as STRICT
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import Claim
from ..errors import InputError, joined
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names
from ..solvers import registry
from ..solvers.base import Result, Solver
from ..solvers.log import logged
from ..solvers.own_process import on_one_thread
from . import data_rounding
from .checked_solve import PROOF_TIME_LIMIT, GroundTruth, checked_solve, tightening_of
from .local_attempts import Budget, LocalAttempts
from .outcome import Outcome
from .proved_status import ProvedStatus, hangs_on_rounding
from .reference import needed_tolerance

DEFAULT_SOLVER = "auto"
_NO_BLAS_THREADS = 200  # rows or columns: up to here BLAS uses none by itself, and limiting them would be felt
_SECOND_OPINION = 1.0  # seconds for the proof of an inexact vertex, or twice the solve's time if that is more


def loaded(solver: object) -> Solver:
    """From a name with options, a .py file, or a subclass or instance of Solver."""
    # A tiny LP would feel the registry.
    if isinstance(solver, str) and solver == DEFAULT_SOLVER and registry.is_built_in(DEFAULT_SOLVER):
        from ..solvers.auto.solver import Auto

        return Auto()
    if isinstance(solver, type) and issubclass(solver, Solver):
        solver = solver()
    if isinstance(solver, str | os.PathLike):
        spec = registry.parse(os.fspath(solver))
        if spec.version or spec.revision:
            raise InputError(f"solver {spec.label}: another version cannot run in this process; `solve` takes it")
        solver = registry.load(spec)
    if not isinstance(solver, Solver):
        raise registry.not_a_solver(type(solver))
    if solver.needs_optimum:
        raise InputError(f"{type(solver).__name__} must be told the optimal value, so it cannot solve an LP")
    return solver


def _is_built_in(solver: Solver) -> bool:
    return type(solver).__module__.startswith(f"{registry.__package__}.")


def _is_exact_to_rounding(lp: LinearProgram, claim: Claim) -> bool:
    """Of a ray that has passed the check, which the duals of an LP with a huge optimum can do too."""
    from ..solvers.adr.sharpening import SharpRays

    if claim.ray is not None and claim.status == Status.UNBOUNDED:
        return SharpRays(lp).improving_ray(claim.ray) is not None
    return has_crossed_bounds(lp) or (claim.y is not None and SharpRays(lp).farkas_ray(claim.y) is not None)


class _Solve:
    """Of one LP. Simplex and the proof are imported late, as most solves need neither."""

    def __init__(self, attempts: LocalAttempts, solver: Solver) -> None:
        self.attempts, self.solver, self.lp, self.tol = attempts, solver, attempts.lp, attempts.tol
        self.truth = GroundTruth(self._prove, self._solve_reference, self.tol)
        self.proved_answer: Result | None = None

    def _prove(self) -> ProvedStatus:
        from .local_proof import prove_here

        self.attempts.log.begin("exact proof")
        budget, began = self.attempts.budget, perf_counter()
        latest, claim = self.attempts.answers[-1]
        is_second_opinion = claim.status == Status.SOLVED and latest.basis is not None
        seconds = max(_SECOND_OPINION, 2 * budget.spent) if is_second_opinion else PROOF_TIME_LIMIT
        proof = prove_here(self.lp, min(seconds, PROOF_TIME_LIMIT, budget.left), latest)
        budget.spent += perf_counter() - began
        self.proved_answer = proof.answer
        return proof.proved

    def _solve_reference(self) -> Outcome:
        from .reference_solve import solve_reference

        return solve_reference(self.lp, self.attempts.budget.left, needed_tolerance(self.tol))

    def _by_simplex(self) -> Outcome:
        from .reference_solve import by_simplex

        return replace(by_simplex(self.attempts), attempts=len(self.attempts.answers))

    def _is_beyond_the_solver(self, outcome: Outcome) -> bool:
        """A user's solver that is inaccurate should be seen to be."""
        is_wrong = not outcome.is_right and outcome.status in (Status.INACCURATE, *RAY_CLAIMS)
        return outcome.status == Status.STALLED or (is_wrong and _is_built_in(self.solver))

    def _is_off(self, outcome: Outcome) -> bool:
        """Whether an answer that counts is further from a proved optimum than the tolerance."""
        proved = self.truth.proved
        if not outcome.solved or proved is None or outcome.proved_optimum is None or hangs_on_rounding(proved):
            return False
        return (outcome.gap_to(outcome.proved_optimum) or 0.0) > self.tol

    def _as_result(self, outcome: Outcome) -> Result:
        """As the check saw it: x clipped to its bounds, and a dual of the wrong sign made 0."""
        lp, (result, claim) = self.lp, self.attempts.answers[(outcome.attempts or 1) - 1]
        result = replace(result, status=outcome.status, x=None, y=None, ray=None, objective=None)
        result.message = outcome.message
        if outcome.status in RAY_CLAIMS:
            if outcome.is_right and (outcome.is_proved or _is_exact_to_rounding(lp, claim)):
                return replace(result, x=claim.x, y=claim.y, ray=claim.ray)
            cause = joined(f"the solver calls the LP {outcome.status}, but nothing bears that out", outcome.message)
            return replace(result, status=Status.ERROR, message=cause)
        if claim.x is None or not np.isfinite(claim.x).all():
            return result
        x, y = np.clip(claim.x[: len(lp.c)], lp.lower, lp.upper) + 0.0, claim.y
        if y is not None:
            y = np.where(np.isinf(np.where(lp.sign * y > 0, lp.row_lower, lp.row_upper)), 0.0, y) + 0.0
        return replace(result, x=x, y=y, objective=lp.objective(x))

    def result(self) -> Result:
        def attempt(number: int) -> Outcome:
            return self.attempts.attempt(self.solver, tightening_of(number))

        outcome = own = checked_solve(attempt, self.truth, STRICT, self.tol, self.solver.tightens)
        if self._is_beyond_the_solver(own) and not own.is_proved:
            second = self.truth.reviewed(self._by_simplex(), self.tol)
            if second.is_right:
                outcome = replace(
                    second, message=f"the solver ended as {own.ending}, so this is HiGHS's simplex's answer"
                )
            self.truth.proof(is_needed=not second.is_right)
        is_overruled = outcome.refuted or outcome.status in RAY_CLAIMS or self._is_beyond_the_solver(outcome)
        if self.proved_answer is not None and ((is_overruled and not outcome.is_right) or self._is_off(outcome)):
            fault = "was off the optimum" if own.solved else f"ended as {own.ending}"
            message = f"the solver {fault}, so this is the answer of an exact proof"
            return replace(self.proved_answer, message=message, iterations=own.iterations)
        return self._as_result(outcome)

    def with_rows_loosened(self, first: Result) -> Result | None:
        """An answer to the loosened LP that passes the check on the LP itself, as after fixing x at a last answer."""
        if self.truth.proved is not None and (self.truth.proved.margin or 0.0) > FAR * STRICT.default_tol:
            return None
        for loosened in data_rounding.loosened(self.lp):
            if flaw_in_infeasibility(loosened, first.y) is None:  # that one is infeasible too
                continue
            found = _Solve(replace(self.attempts, lp=loosened, answers=[]), self.solver).result()
            if found.status == Status.SOLVED and self.attempts.checked(found).solved:
                return replace(found, message="the LP is infeasible only by rounding, and this answer meets the rule")
        return None


def solve_in_process(
    lp: LinearProgram,
    solver: Solver,
    tol: float,
    time_limit: float,
    log: bool,
    names: Names | None = None,
    **given: Any,
) -> Result:
    """`lp` must be validated. What is `given` goes into each Request."""
    budget, lp = Budget(time_limit), data_rounding.uncrossed(lp)
    with on_one_thread() if max(lp.A.shape) > _NO_BLAS_THREADS else nullcontext(), logged(log) as shown:
        shown.sizes("the LP", lp.A.shape, lp.A.nnz)
        attempts = LocalAttempts(lp, tol, budget, names, log=shown, given=given)
        found = (solve := _Solve(attempts, solver)).result()
        if found.status == Status.INFEASIBLE and (cleaned := data_rounding.without_residues(lp)) is not None:
            found = (solve := _Solve(replace(attempts, lp=cleaned, answers=[]), solver)).result()
        is_infeasible = solve.truth.proved is not None and solve.truth.proved.proof == "infeasible"
        if found.status == Status.INFEASIBLE or (is_infeasible and found.basis is None):  # or its point may be far off
            found = solve.with_rows_loosened(found) or found
        objective = "" if found.objective is None else f", objective {found.objective:.10g}"
        shown.say(joined(f"{found.status}{objective}", found.message))
    return replace(found, seconds=max(budget.spent - found.setup_seconds, 0.0))


def duals_of(lp: LinearProgram, result: Result) -> tuple[Vector, Vector]:
    """y and the reduced costs of a solved answer, or NaN if it has no duals. Those of basic columns are exactly 0."""
    if result.y is None:
        return np.full(len(lp.row_lower), math.nan), np.full(len(lp.c), math.nan)
    costs: Vector = lp.c - np.bincount(lp.A.indices, lp.A.data * np.repeat(result.y, np.diff(lp.A.indptr)), len(lp.c))
    if result.basis is not None:
        costs[result.basis.columns == "basic"] = 0.0
    return result.y, costs
