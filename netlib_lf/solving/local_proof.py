"""A proof in the caller's process, and the answer that it gives."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks.exact import flaw_in_proof
from ..checks.status import Status
from ..problems.exact import ExactClaim, exactly
from ..problems.lp import LinearProgram, Vector, part_of
from ..proofs.basis import Basis, basis_of
from ..proofs.deadline import ProofTimeout, limited_to
from ..proofs.equations import Singular
from ..proofs.margin import as_direction, as_doubles, margin_of
from ..proofs.search import find_proof
from ..solvers.base import Result
from .proved_status import ProvedStatus, status_of

_LARGEST = 1_000_000  # nonzeros: writing more as whole numbers would alone take seconds, and cannot be stopped


@dataclass(frozen=True)
class LocalProof:
    proved: ProvedStatus
    answer: Result | None = None  # rounded to doubles


def _answer(claim: ExactClaim) -> Result:
    x = None if claim.x is None else as_doubles(claim.x)
    if claim.ray is not None:
        return Result(x, Status.UNBOUNDED, ray=as_direction(claim.ray))
    assert claim.y is not None
    if claim.objective is None:
        return Result(None, Status.INFEASIBLE, y=as_direction(claim.y))
    return Result(x, y=as_doubles(claim.y), objective=float(claim.objective))


def _proof(lp: LinearProgram, start: Basis | None = None) -> LocalProof:
    if lp.A.nnz > _LARGEST:
        return LocalProof(ProvedStatus("none", caveat="the LP is too large for a quick proof; prove takes longer"))
    claim = find_proof(exact := exactly(lp), start=start)
    if flaw := flaw_in_proof(exact, claim):
        return LocalProof(ProvedStatus("none", caveat=f"the verifier refused the proof, which is a bug: {flaw}"))
    return LocalProof(status_of(claim, margin_of(lp, claim)), _answer(claim))


def _of_the_conflict(lp: LinearProgram, y: Vector) -> LocalProof | None:
    """A Farkas ray's own rows are often few, and then quick to prove infeasible in a model of any size."""
    rows = np.flatnonzero(y)
    columns = np.unique(lp.A[rows].indices)
    if 2 * len(rows) > len(y) or len(columns) == 0 or lp.sums:
        return None
    proof = _proof(part_of(replace(lp, c=np.zeros(len(lp.c)), sense="min"), rows, columns))
    if proof.answer is None or proof.proved.proof != "infeasible":
        return None
    ray = np.zeros(len(y))
    ray[rows] = proof.answer.y
    return replace(proof, answer=replace(proof.answer, y=ray))


def prove_here(lp: LinearProgram, seconds: float, latest: Result) -> LocalProof:
    """`latest` is a solver's answer, which may show where to begin."""
    try:
        with limited_to(seconds):
            has_ray = latest.status == Status.INFEASIBLE and np.shape(latest.y) == lp.row_lower.shape
            if has_ray and (proof := _of_the_conflict(lp, np.asarray(latest.y, dtype=float))):
                return proof
            return _proof(lp, None if latest.basis is None else basis_of(latest.basis))
    except ProofTimeout:
        return LocalProof(ProvedStatus("none", caveat=f"no proof was found in {max(seconds, 0):.2g} s"))
    except (Singular, OverflowError):
        return LocalProof(ProvedStatus("none", caveat="no proof was found: the LP is too ill-conditioned"))
