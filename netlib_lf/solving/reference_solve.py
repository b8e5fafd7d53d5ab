"""The untimed HiGHS solve that gives p* for an LP which the catalogue does not know. It happens inside a worker.

HiGHS is trusted no more here than in a timed run: its answer must pass the strict rule.
"""

from time import perf_counter

from ..checks.meter import QualityMeter
from ..checks.rules.strict import RULE as STRICT
from ..checks.shortfall import explained
from ..checks.status import RAY_CLAIMS, Status
from ..checks.verdict import verdict
from ..errors import joined
from ..problems.forms import WithoutOptimum
from ..problems.lp import LinearProgram
from ..solvers.base import Request
from ..solvers.outside.highs import HighsSimplex
from ..workers.messages import ReferenceOutcome
from .attempt import claim_of, solution_of

# Presolve, and the factor on HiGHS's tolerances, in the order in which they are tried.
_ATTEMPTS = (("choose", 1.0), ("choose", 1e-3), ("off", 1.0), ("off", 1e-3))


def solve_reference(lp: LinearProgram, time_limit: float, tol: float) -> ReferenceOutcome:
    """A certified optimum, infeasibility or unboundedness; or else a status and a message that say why not."""
    problem, deadline, failure = WithoutOptimum(lp), perf_counter() + time_limit, ""
    meter = QualityMeter(problem, 0.0)
    for presolve, tightening in _ATTEMPTS:
        if (remaining := deadline - perf_counter()) <= 0:
            return ReferenceOutcome(status=Status.TIME_LIMIT)
        solver = HighsSimplex(presolve=presolve)
        request = Request(rule=STRICT.name, tol=tol, tightening=tightening, time_limit=remaining)
        result = solver.solve(solver.build(problem), request)
        claim = claim_of(result, problem)
        found = explained(verdict(claim, meter, STRICT, tol), claim, lp, STRICT, tol)
        if found.certified and found.status in RAY_CLAIMS:
            solution = solution_of(claim, found, lp)
            return ReferenceOutcome(status=found.status, certified=True, tol=tol, doubt=found.doubt, solution=solution)
        if found.certified:
            return ReferenceOutcome(status=Status.SOLVED, certified=True, tol=tol, optimum=found.quality.objective)
        if found.status in (Status.TIME_LIMIT, Status.MEMORY_LIMIT):
            return ReferenceOutcome(status=found.status, message=result.message)
        failure = failure or joined(f"HiGHS ended as {found.status}", found.cause, result.message)
    return ReferenceOutcome(status=Status.ERROR, message=failure)
