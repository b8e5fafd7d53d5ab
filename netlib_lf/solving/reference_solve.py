"""HiGHS's simplex, for the optimum of an LP that the catalogue does not know, or where another solver has stalled.

HiGHS is trusted no more here than in a timed run: its answer must pass the strict rule.
"""

from dataclasses import replace

from ..checks.status import RAY_CLAIMS, Status
from ..errors import joined
from ..problems.highs_limits import most_pivots
from ..problems.lp import LinearProgram
from ..solvers.outside.highs import HighsSimplex
from .attempt import solution_of
from .local_attempts import Budget, LocalAttempts
from .outcome import Outcome
from .reference import ReferenceOutcome

# Presolve, and the factor on HiGHS's tolerances, in the order in which they are tried.
_ATTEMPTS = (("choose", 1.0), ("choose", 1e-3), ("off", 1.0), ("off", 1e-3))


def by_simplex(attempts: LocalAttempts) -> Outcome:
    """The first answer that is certified, which is then the last of the `attempts`. Or else why there is none."""
    cause, pivots = "", most_pivots(*attempts.lp.A.shape)
    for presolve, tightening in _ATTEMPTS:
        found = attempts.attempt(HighsSimplex(presolve=presolve, simplex_iteration_limit=pivots), tightening)
        if found.certified or found.status in (Status.TIME_LIMIT, Status.MEMORY_LIMIT):
            return found
        cause = cause or joined(f"HiGHS ended as {found.status}", found.message)
    return Outcome(status=Status.ERROR, message=cause)


def solve_reference(lp: LinearProgram, time_limit: float, tol: float) -> ReferenceOutcome:
    """A certified optimum, infeasibility or unboundedness; or else a status and a message that say why not."""
    found = by_simplex(attempts := LocalAttempts(lp, tol, Budget(time_limit), duals_optional=False))
    if not found.certified:
        return ReferenceOutcome(status=found.status, message=found.message)
    reference = ReferenceOutcome(status=found.status, certified=True, tol=tol)
    if found.status in RAY_CLAIMS:
        return replace(reference, doubt=found.doubt, solution=solution_of(attempts.answers[-1][1], found, lp))
    return replace(reference, optimum=found.objective, is_inexact=found.is_inexact)
