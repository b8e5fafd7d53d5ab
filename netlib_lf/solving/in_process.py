"""One checked solve in the caller's process: what `optimize` and `linprog` rest on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext, redirect_stdout
from dataclasses import dataclass, replace
from io import StringIO
from time import perf_counter

import numpy as np

from ..bench.python_inputs import spec_of
from ..bench.single_run import as_instance
from ..checks.duality import has_crossed_bounds, row_units, sides_of
from ..checks.meter import QualityMeter
from ..checks.rays import flaw_in_infeasibility
from ..checks.rules.strict import RULE as STRICT
from ..checks.shortfall import explained
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import Claim, verdict
from ..errors import InputError, joined
from ..problems.forms import WithoutOptimum
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names, with_names
from ..proving import proofs_of
from ..results.settings import PROOF_TIME_LIMIT, TIGHTENINGS, Settings
from ..solvers import registry
from ..solvers.adr.sharpening import SharpRays
from ..solvers.base import Request, Result, Solver
from ..solvers.command import CommandSolver
from ..solvers.command_files import Scratch
from ..solvers.own_process import on_one_thread
from ..workers.measure import for_solver
from .attempt import claim_of
from .outcome import solver_warnings

DEFAULT_SOLVER = "adr-vertex"
_ROUNDING_TOLERANCES = (1e-12, 1e-8)  # what rounding in a model's data may leave a row missed by


def _from_spec(spec: registry.SolverSpec) -> Solver:
    if spec.version or spec.revision:
        raise InputError(f"solver {spec.label}: another version cannot run in this process; `solve` takes it")
    solver = registry.load(spec)
    if hasattr(solver, "heeds_ctrl_c"):
        solver.heeds_ctrl_c = True
    return solver


def loaded(solver: object) -> Solver:
    """From a name with options, a .py file, or a subclass or instance of Solver."""
    if isinstance(solver, type) and issubclass(solver, Solver):
        solver = solver()
    if not isinstance(solver, Solver):
        solver = _from_spec(spec_of(solver))
    if solver.needs_optimum:
        raise InputError(f"{type(solver).__name__} must be told the optimal value, so it cannot solve an LP")
    return solver


@contextmanager
def _leaving_highs_as_it_was() -> Iterator[None]:
    """Its pool of one thread would otherwise bind the caller's own solves."""
    try:
        yield
    finally:
        if (highspy := sys.modules.get("highspy")) is not None:
            highspy.Highs.resetGlobalScheduler(True)


def _is_exact_to_rounding(lp: LinearProgram, claim: Claim) -> bool:
    """Of a ray that has passed the check, which the duals of an LP with a huge optimum can do too."""
    if claim.ray is not None and claim.status == Status.UNBOUNDED:
        return SharpRays(lp).improving_ray(claim.ray) is not None
    return has_crossed_bounds(lp) or (claim.y is not None and SharpRays(lp).farkas_ray(claim.y) is not None)


def _uncrossed(lower: Vector, upper: Vector) -> Vector:
    """The upper limits, raised to the lower ones where they are below them by a hair."""
    return np.where(
        (lower > upper) & np.isclose(lower, upper, rtol=_ROUNDING_TOLERANCES[-1], atol=_ROUNDING_TOLERANCES[0]),
        lower,
        upper,
    )


def _without_residues(lp: LinearProgram) -> LinearProgram | None:
    """With right-hand sides such as 0.3 − 0.1 − 0.2 made 0, or None if it has none. The rule takes them as meant."""
    limits = np.array([lp.row_lower, lp.row_upper])
    is_residue = (limits != 0) & (np.abs(limits) <= _ROUNDING_TOLERANCES[0] * row_units(lp))
    lower, upper = np.where(is_residue, 0.0, limits)
    return replace(lp, row_lower=lower, row_upper=upper) if is_residue.any() else None


def _loosened(lp: LinearProgram, hair: float) -> LinearProgram:
    room = hair * row_units(lp)
    return replace(lp, row_lower=lp.row_lower - room, row_upper=lp.row_upper + room)


@dataclass
class CheckedSolve:
    lp: LinearProgram  # validated
    solver: Solver
    tol: float
    time_limit: float
    names: Callable[[], Names] | None = None  # for a message, if the LP has none of its own
    spent: float = 0.0  # by the solver, in all its attempts

    def result(self) -> Result:
        lp = self.lp
        self.lp = replace(lp, upper=_uncrossed(lp.lower, lp.upper), row_upper=_uncrossed(lp.row_lower, lp.row_upper))
        with on_one_thread(), _leaving_highs_as_it_was():
            found = self._with_tightening()
            if found.status == Status.INFEASIBLE and (cleaned := _without_residues(self.lp)) is not None:
                self.lp = cleaned
                found = self._with_tightening()
            if found.status == Status.INFEASIBLE:
                found = self._within_a_hair(found) or found
        return replace(found, seconds=max(self.spent - found.setup_seconds, 0.0))

    def _with_tightening(self) -> Result:
        """While the answer fails, the solver tries again with tolerances ten times tighter."""
        kept = latest = self._settled(*self._attempt(self.lp, 1.0))
        for tightening in range(1, TIGHTENINGS + 1):
            if latest.status != Status.INACCURATE or not self.solver.tightens or self.spent >= self.time_limit:
                break
            latest = self._settled(*self._attempt(self.lp, 10.0**-tightening))
            if latest.status in (Status.SOLVED, *RAY_CLAIMS):
                kept = latest
        return kept

    def _within_a_hair(self, infeasible: Result) -> Result | None:
        """An answer to the loosened LP that passes the check on the LP itself, as after fixing x at a last answer."""
        for hair in _ROUNDING_TOLERANCES:
            loosened = _loosened(self.lp, hair)
            is_refuted = infeasible.y is not None and flaw_in_infeasibility(loosened, infeasible.y) is None
            if not is_refuted and not has_crossed_bounds(loosened) and self.spent < self.time_limit:
                result, claim, _ = self._attempt(loosened, 1.0)
                if result.status == Status.SOLVED:
                    message = "the LP is infeasible only by a matter of rounding, and this answer meets the rule"
                    return replace(self._with_point(result, claim), message=message)
        return None

    def _attempt(self, given: LinearProgram, tightening: float) -> tuple[Result, Claim, bool]:
        """The solver gets `given`, and is judged on the LP itself. The last is whether its claim is certified."""
        problem = WithoutOptimum(self.lp)
        # A program's output is echoed for a worker's log, which there is none of here.
        quiet = redirect_stdout(StringIO()) if isinstance(self.solver, CommandSolver) else nullcontext()
        with closing(Scratch()) as scratch, quiet:
            model = self.solver.build(for_solver(WithoutOptimum(given), scratch))
            began, seconds_left = perf_counter(), self.time_limit - self.spent
            request = Request(rule=STRICT.name, tol=self.tol, tightening=tightening, time_limit=seconds_left)
            result = self.solver.solve(model, request)
            self.spent += perf_counter() - began
        claim = claim_of(result, problem)
        found = verdict(claim, QualityMeter(problem, 0.0), STRICT, self.tol)
        if found.status == Status.INACCURATE:
            named = self.lp if self.names is None else with_names(self.lp, self.names())
            found = explained(found, claim, named, STRICT, self.tol)
        message = joined(found.cause, str(result.message or ""), *solver_warnings(result.details or {}))
        result = replace(result, status=found.status, x=None, y=None, ray=None, objective=None, message=message)
        return result, claim, bool(found.certified)

    def _settled(self, result: Result, claim: Claim, is_certified: bool) -> Result:
        if result.status not in RAY_CLAIMS:
            return self._with_point(result, claim)
        if is_certified and _is_exact_to_rounding(self.lp, claim):
            return replace(result, x=claim.x, y=claim.y, ray=claim.ray)
        return self._put_to_proof(result)

    def _with_point(self, result: Result, claim: Claim) -> Result:
        """As the check saw it: x clipped to its bounds, and a dual of the wrong sign made 0."""
        if claim.x is None or not np.isfinite(claim.x).all():
            return result
        primal, dual = sides_of(self.lp, claim.x[: len(self.lp.c)], claim.y)
        y = None if dual is None else self.lp.sign * dual.point + 0.0
        return replace(result, x=primal.point + 0.0, y=y, objective=self.lp.objective(primal.point))

    def _put_to_proof(self, result: Result) -> Result:
        """Of a claim that no exact ray bears out. The proof runs in a worker, as it cannot be stopped otherwise."""
        with as_instance(self.lp, {}) as instance:
            (proof,) = proofs_of([instance], Settings(time_limit=PROOF_TIME_LIMIT), explains=False)
        if proof.status in RAY_CLAIMS:
            return replace(result, status=proof.status, message=f"the LP is proved {proof.status}")
        truth = "it is proved to have an optimum" if proof.is_proved else f"no proof was found ({proof.message})"
        return replace(result, status=Status.ERROR, message=f"the solver calls the LP {result.status}, but {truth}")


def reduced_costs(lp: LinearProgram, result: Result) -> Vector:
    """Of a solved answer. That of a basic column is 0, and not what rounding leaves."""
    costs: Vector = lp.c - lp.A.T @ result.y
    if result.basis is not None:
        costs[result.basis.columns == "basic"] = 0.0
    return costs
