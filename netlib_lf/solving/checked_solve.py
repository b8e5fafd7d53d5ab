"""Solve, check, tighten, prove. How an attempt and a proof are made is passed in."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..checks.rule import Rule
from ..checks.status import RAY_CLAIMS, Status
from ..errors import joined
from .outcome import Outcome
from .proved_status import ProvedStatus, calls_for_proof, with_proof
from .reference import KnownOptimum, awaits_reference, held_to, known_optimum

ATTEMPTS = 7  # each with tolerances ten times tighter than the last
PROOF_TIME_LIMIT = 10.0


def tightening_of(attempt: int) -> float:
    return 10.0 ** (1 - attempt)


@dataclass
class GroundTruth:
    """What is known of one LP apart from its solvers. A proof and a reference solve are each made at most once."""

    prove: Callable[[], ProvedStatus]
    solve_reference: Callable[[], Outcome]
    tol: float  # that answers are held to the optimum by
    proved: ProvedStatus | None = None
    given: KnownOptimum | None = None  # by the user or the catalogue
    reference: Outcome | None = None

    def proof(self, is_needed: bool) -> ProvedStatus | None:
        """One that is at hand always applies."""
        if is_needed and self.proved is None:
            self.proved = self.prove()
        return self.proved

    def proof_for(self, runs: Iterable[Outcome], tol: float) -> ProvedStatus | None:
        return self.proof(calls_for_proof(runs, tol))

    def optimum(self, is_in_doubt: bool = False) -> KnownOptimum:
        if self.given is not None:
            return self.given
        if self.reference is None:
            self.reference = self.solve_reference()
        is_in_doubt |= self.reference.status in (*RAY_CLAIMS, Status.ERROR) or self.reference.is_inexact
        return known_optimum(self.reference, self.proof(is_in_doubt), self.tol)

    def reviewed(self, run: Outcome, tol: float) -> Outcome:
        if awaits_reference(run, tol):
            held = held_to(self.optimum(), run, tol)
            is_faulted = held.status == Status.INACCURATE  # a solver is not failed on HiGHS's word alone
            run = held_to(self.optimum(is_in_doubt=True), run, tol) if is_faulted else held
        return with_proof(run, self.proof_for([run], tol), tol)


def _could_improve(outcome: Outcome, rule: Rule) -> bool:
    """No tolerance mends an answer that lacks its duals, holds NaN, or was cut short by the solver's own clock."""
    if outcome.status in RAY_CLAIMS:
        return not outcome.certified
    return outcome.status == Status.INACCURATE and not outcome.stopped_early and math.isfinite(outcome.error(rule))


def checked_solve(
    attempt: Callable[[int], Outcome], truth: GroundTruth, rule: Rule, tol: float, tightens: bool, first: int = 1
) -> Outcome:
    """Make attempts by their numbers, for as long as the answer is inaccurate, or is a claim that fails.

    The outcome is the right answer if there is one, else the last inaccurate one, else the last of the first claim.
    """

    def reviewed(number: int) -> Outcome:
        return truth.reviewed(replace(attempt(number), attempts=number), tol)

    kept = latest = reviewed(first)
    for number in range(first + 1, ATTEMPTS + 1):
        if not tightens or not _could_improve(latest, rule):
            break
        latest = reviewed(number)
        if latest.is_right or latest.status in (Status.INACCURATE, kept.status):
            kept = latest
    if kept is latest:
        return kept
    return replace(kept, message=joined(kept.message, f"with a tighter tolerance: {latest.ending}"))
