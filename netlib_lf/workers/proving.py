"""Finding a proof and verifying it. This happens inside a worker, which can be killed within a long calculation."""

import pickle
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter

from ..checks.exact import flaw_in_proof
from ..checks.status import Status
from ..files import write_atomically
from ..problems.exact import as_decimal, exactly
from ..problems.lp import LinearProgram
from ..problems.names import names_of
from ..proofs.basis import Basis, basis_of
from ..proofs.equations import Singular
from ..proofs.explain_conflict import explain_conflict, least_repair
from ..proofs.explain_ray import explain_ray
from ..proofs.margin import margin_of
from ..proofs.search import find_proof
from .messages import ProofOutcome

_ROOM_TO_COMPILE = 60.0  # seconds: a shorter limit could be spent on adr's first compilation alone


def _basis_by_adr(lp: LinearProgram, time_limit: float) -> Basis | None:
    from ..solvers.adr.api import adr  # loads Numba

    found = adr(lp, vertex=True, time_limit=time_limit / 2).basis
    return None if found is None else basis_of(found)


def prove_into(lp: LinearProgram, path: Path | None, time_limit: float) -> ProofOutcome:
    """If the outcome is certified, `path` has a pickle of the claim that the verifier passed, and of the LP's names."""
    began, exact = perf_counter(), exactly(lp)
    try:
        claim = find_proof(exact, partial(_basis_by_adr, lp, time_limit) if time_limit >= _ROOM_TO_COMPILE else None)
    except Singular:
        return ProofOutcome(
            status=Status.ERROR, message="a basis is too large and ill-conditioned to be solved exactly"
        )
    if flaw := flaw_in_proof(exact, claim):
        return ProofOutcome(status=Status.ERROR, message=f"the verifier refused what was found, which is a bug: {flaw}")
    seconds = perf_counter() - began
    if path is not None:
        path.write_bytes(pickle.dumps((claim, names_of(lp))))
    optimum = None if claim.objective is None else as_decimal(claim.objective)
    return ProofOutcome(
        status=Status(claim.status),
        certified=True,
        seconds=seconds,
        optimum=optimum,
        margin=margin_of(lp, claim),
    )


def explain_into(lp: LinearProgram, proof_at: Path, path: Path, before_the_repair: Callable[[], None]) -> None:
    """The least repair takes a proof of its own, so an explanation without it is written first."""
    (claim, _), exact = pickle.loads(proof_at.read_bytes()), exactly(lp)
    if claim.ray is not None:
        write_atomically(path, pickle.dumps(explain_ray(lp, exact, claim.ray)))
        return
    write_atomically(path, pickle.dumps(explain_conflict(lp, exact, claim, None)))
    before_the_repair()
    if (repair := least_repair(exact)) is not None:
        write_atomically(path, pickle.dumps(explain_conflict(lp, exact, claim, repair)))
