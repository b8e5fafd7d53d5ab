"""Where a proof, or another solver, says something else of an LP than a run does.

A proof overrules every tolerance. Without one, a ray does not overrule an answer that nearly meets every row and
column, since an LP with a huge optimum has both.
"""

from collections import defaultdict
from collections.abc import Callable

from ...checks.status import RAY_CLAIMS
from ...results.manifest import Results
from ...results.records import Record
from ...solving.proved_status import differs, is_sound, truth
from ..tables.table import Table

Remarks = dict[tuple[str, str], str]  # by instance and solver
Remark = Callable[[Record, list[Record]], str | None]  # on a run, given the certified runs on its instance


def _remarks(results: Results, remark: Remark) -> Remarks:
    runs, certified = [run for run in results.runs if run.ran], defaultdict(list)
    for run in runs:
        if run.certified:
            certified[run.instance].append(run)
    return {(run.instance, run.solver): words for run in runs if (words := remark(run, certified[run.instance]))}


def _against_a_proof(run: Record, certified: list[Record]) -> str | None:
    if not run.refuted:
        return None
    if run.status in RAY_CLAIMS:
        return f"claims {run.status}, but {truth(run)}"
    return f"meets the rule with the objective {run.objective:.10g}, but {truth(run)}"


def _against_a_certificate(run: Record, certified: list[Record]) -> str | None:
    against = [other for other in certified if other.status != run.status]
    if run.is_proved or not against:
        return None
    if run.status in RAY_CLAIMS and not run.certified and len(against) == len(certified):
        return f"claims {run.status} with no certificate, but {against[0].solver} certified it as {against[0].status}"
    if run.solved and not is_sound(run, run.tol):
        return f"is solved within the tolerance, but the ray of {against[0].solver} says {against[0].status}"
    return None


def _within_rounding(run: Record, certified: list[Record]) -> str | None:
    if run.certified and run.is_proved and run.status != run.proof and differs(run, run.tol):
        return f"counts as {run.status}, as it meets the rule; in exact arithmetic {truth(run)}"
    return None


def _without_a_proof(run: Record, certified: list[Record]) -> str | None:
    if not run.rests_on_a_ray:
        return None
    if run.proof is None:
        return f"claims {run.status}; it was stored without a proof: measure again to have one"
    return f"claims {run.status}; {run.message}"


def _against_an_answer(run: Record, certified: list[Record]) -> str | None:
    solvers = (
        [other.solver for other in certified if other.solved and is_sound(other, other.tol)]
        if run.rests_on_a_ray
        else []
    )
    if not solvers:
        return None
    return f"On {run.instance}, {run.solver} is credited with a ray that no proof confirms, and {solvers[0]} solved it."


def dispute_tables(results: Results) -> list[Table]:
    kinds: dict[str, Remark] = {
        "Refuted by a proof": _against_a_proof,
        "Contradicted by a certificate": _against_a_certificate,
        "Credited on a ray alone": _without_a_proof,
        "Right but for rounding": _within_rounding,
    }
    tables = []
    for title, remark in kinds.items():
        rows = [[instance, solver, words] for (instance, solver), words in _remarks(results, remark).items()]
        tables.append(Table(title, ["instance", "solver", "its answer"], rows, left=3))
    return tables


def contradicted_answers(results: Results) -> Remarks:
    """Those that count as solved, though they are far off and a ray says that there is no optimum."""
    return _remarks(results, lambda run, certified: _against_a_certificate(run, certified) if run.solved else None)


def disputed_rays(results: Results) -> Remarks:
    """Those without a proof, on an LP that another solver has solved. Each remark is a sentence."""
    return _remarks(results, _against_an_answer)


def on_unproved_rays(results: Results) -> str:
    """A caution, or nothing."""
    if not (instances := {run.instance for run in results.runs if run.ran and run.rests_on_a_ray}):
        return ""
    return (
        f"On {len(instances)} instance(s), a claim of infeasible or unbounded counts without a proof. Its ray shows "
        "only that a solution, if there is one, is huge; netlib-lf prove settles it."
    )
