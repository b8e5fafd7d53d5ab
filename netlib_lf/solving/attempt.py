"""One attempt: what a solver is given, and from whatever it returns to a checked outcome."""

import pickle
from collections.abc import Iterator, Set
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ..checks.duality import with_objective_unit
from ..checks.inexact import is_inexact
from ..checks.status import Status
from ..checks.verdict import Claim, Verdict
from ..errors import InputError, either, joined, with_its_place
from ..problems.arrays import as_vector
from ..problems.forms import Problem
from ..problems.lp import LinearProgram, Vector
from ..problems.names import names_of
from ..solvers.base import Result
from ..solvers.command_files import Scratch
from .outcome import Outcome, Solution, solver_warnings

# Nonzeros. A proof of the first size takes hundredths of a second, and one of the second takes seconds.
_WORTH_A_PROOF, _WORTH_A_PROOF_OF_A_VERTEX = 2_000, 100_000


def own_copy(problem: Problem) -> Problem:
    """What a solver gets, so that it cannot change the problem it is judged on, or reuse work cached there."""
    if problem.origin is None and isinstance(problem.A, np.ndarray):
        A = problem.A.view()  # may be gigabytes
        A.flags.writeable = False
        return Problem(A, problem.b.copy())
    fresh = pickle.loads(pickle.dumps(problem))  # several times faster than deepcopy
    vars(fresh).pop("row_norms", None)
    return fresh


def for_solver(problem: Problem, scratch: Scratch, is_trusted: bool = False) -> Problem:
    problem = problem if is_trusted else own_copy(problem)
    problem.writer, problem.withheld = scratch.write, set()
    return problem


def _on_reading(withheld: Set[str]) -> str:
    return (
        f"the solver read {' and '.join(sorted(withheld))}, but was not told the optimal value; "
        "if it needs that, add `needs_optimum = True` to its class"
    )


@contextmanager
def explaining_what_is(withheld: Set[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not withheld or isinstance(error, MemoryError):
            raise
        raise InputError(f"{_on_reading(withheld)}. It failed with {with_its_place(error)}") from None


def failure(error: BaseException) -> Outcome:
    if isinstance(error, InputError):
        return Outcome(status=Status.ERROR, message=str(error), details={"refused": True})
    if isinstance(error, MemoryError):
        return Outcome(status=Status.MEMORY_LIMIT, message="an allocation failed")
    return Outcome(status=Status.ERROR, message=with_its_place(error))


def claim_of(result: object, problem: Problem) -> Claim:
    if not isinstance(result, Result):
        raise TypeError(f"solve must return a netlib_lf.Result, not {type(result).__name__}")
    if result.status not in list(Status):
        raise InputError(f"the solver's status must be {either(Status)}, not {result.status!r}")
    m, n = (problem.origin or problem).A.shape
    if result.status == Status.INFEASIBLE and result.y is None:  # a Farkas ray is a ray too
        result = replace(result, y=result.ray, ray=None)
    return Claim(
        Status(result.status),
        x=None if result.x is None else np.asarray(result.x, dtype=float),
        y=None if result.y is None else as_vector("y", result.y, m, "row of the LP"),
        ray=None if result.ray is None else as_vector("ray", result.ray, n, "column of the LP"),
    )


def _calls_for_a_proof(found: Verdict, claim: Claim, result: Result, lp: LinearProgram) -> bool:
    if not (found.certified and found.status == Status.SOLVED and claim.x is not None):
        return False
    if lp.A.nnz > (_WORTH_A_PROOF if result.basis is None else _WORTH_A_PROOF_OF_A_VERTEX):
        return False
    is_violated = bool(found.quality.worst_row or found.quality.worst_column)
    return is_violated and is_inexact(lp, claim.x[: len(lp.c)], claim.y)


def outcome_of(found: Verdict, claim: Claim, result: Result, lp: LinearProgram | None, withheld: Set[str]) -> Outcome:
    """Without its times. `lp` is None for a plain system."""
    details, quality = dict(result.details or {}), found.quality
    is_right = found.status == Status.SOLVED or found.certified
    hint = _on_reading(withheld) if withheld and not is_right else ""
    if inexact := lp is not None and _calls_for_a_proof(found, claim, result, lp):
        assert lp is not None and claim.x is not None
        quality = with_objective_unit(quality, lp, claim.x[: len(lp.c)])
    return Outcome(
        **vars(quality),
        status=found.status,
        certified=found.certified,
        judged_by=found.judged_by,
        is_inexact=inexact,
        iterations=None if result.iterations is None else int(result.iterations),
        message=joined(found.cause, hint, str(result.message or ""), *solver_warnings(details)),
        doubt=found.doubt,
        details=details,
    )


def _listed(vector: Vector | None) -> list[float | None] | None:
    return None if vector is None else vector.tolist()


def solution_of(claim: Claim, found: Outcome, lp: LinearProgram) -> Solution:
    """x as it was judged: without slacks, and clipped to its bounds."""
    names, x = names_of(lp), None
    if found.status == Status.INFEASIBLE:
        return Solution(rows=names.rows, columns=names.columns, y=_listed(claim.y))
    if claim.x is not None:
        x = claim.x[: len(lp.c)]
        x = np.where(np.isfinite(x), np.clip(x, lp.lower, lp.upper), np.nan)
    ray = claim.ray if found.status == Status.UNBOUNDED else None
    return Solution(rows=names.rows, columns=names.columns, x=_listed(x), y=_listed(claim.duals), ray=_listed(ray))
