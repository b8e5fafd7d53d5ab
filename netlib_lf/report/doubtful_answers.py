"""Where a comparison's answers deserve a second look."""

from collections import Counter, defaultdict

from ..checks.shortfall import FAR
from ..checks.status import RAY_CLAIMS, Status
from ..results.manifest import Results
from ..results.records import Record
from .tables import Table
from .text import brief


def is_far_off(run: Record) -> bool:
    return run.worst_row is not None and run.worst_row > FAR * run.tol


def where_it_breaks_rows(results: Results, solver: str) -> list[str]:
    """The instances on which its solved answer is far off, while some other is not."""
    solved = [run for run in results.runs if run.solved]
    sound = {run.instance for run in solved if run.solver != solver and not is_far_off(run)}
    return [run.instance for run in solved if run.solver == solver and is_far_off(run) and run.instance in sound]


def broken_rows(results: Results) -> tuple[int, str]:
    """How many solved answers break some row by far, and that in words. No words if the records cannot tell."""
    solved = [run for run in results.runs if run.solved and run.worst_row is not None]
    if not solved:
        return 0, ""
    far = [run for run in solved if is_far_off(run)]
    words = f"{len(far)} of {len(solved)} solved answers break some row by over {FAR} times the tolerance"
    if not far:
        return 0, f"{words}."
    by_solver = ", ".join(f"{number} by {solver}" for solver, number in Counter(r.solver for r in far).most_common())
    worst = max(far, key=lambda run: run.worst_row or 0.0)
    the_worst = f"The worst is {brief(worst.worst_row)}, by {worst.solver} on {worst.instance}."
    return len(far), f"{words}, on that row's own scale: {by_solver}. {the_worst}"


def _gap(low: Record, high: Record) -> float:
    """Between their objectives, as the rules measure gaps."""
    lowest, highest = low.objective or 0.0, high.objective or 0.0
    return (highest - lowest) / (1 + abs(lowest) + abs(highest))


def disagreements(results: Results) -> str:
    """In words, where certified answers are far apart, so that the rule has missed something. Empty if nowhere."""
    answers = defaultdict(list)
    for run in sorted(results.runs, key=lambda run: run.objective or 0.0):
        if run.solved and run.certified and run.objective is not None:
            answers[run.instance].append(run)
    apart = [(runs[0], runs[-1]) for runs in answers.values() if _gap(runs[0], runs[-1]) > FAR * runs[0].tol]
    if not apart:
        return ""
    low, high = max(apart, key=lambda pair: _gap(*pair))
    return (
        f"On {len(apart)} of {len(answers)} instances, solved answers disagree on the objective by over {FAR} times "
        f"the tolerance. The widest gap is on {low.instance}: {low.objective:.7g} by {low.solver}, and "
        f"{high.objective:.7g} by {high.solver}."
    )


def _doubt(run: Record, certified: list[Record]) -> str | None:
    """`certified` are the certified runs on the same instance."""
    against = [other for other in certified if other.status != run.status]
    is_bare_claim = run.status in RAY_CLAIMS and not run.certified
    is_confirmed = len(against) < len(certified)
    if is_bare_claim and against and not is_confirmed:
        return f"claims {run.status} with no certificate, but {against[0].solver} certified it as {against[0].status}"
    rays = [other for other in against if other.status != Status.SOLVED]
    if run.certified and run.solved and rays:
        return f"is solved within the tolerance, but {rays[0].solver} certified it as {rays[0].status}"
    return None


def contradictions(results: Results) -> Table:
    certified = defaultdict(list)
    for run in results.runs:
        if run.ran and run.certified:
            certified[run.instance].append(run)
    doubts = {
        (run.instance, run.solver): doubt for run in results.runs if (doubt := _doubt(run, certified[run.instance]))
    }
    rows = [[instance, solver, doubt] for (instance, solver), doubt in doubts.items()]
    return Table("Contradicted by a certificate", ["instance", "solver", "its answer"], rows, left=3)


def refuted_answers(results: Results) -> set[tuple[str, str]]:
    """The instance and solver wherever an LP counts as solved, though another's ray shows it to have no optimum."""
    without = {run.instance for run in results.runs if run.certified and not run.solved}
    return {(run.instance, run.solver) for run in results.runs if run.solved and run.instance in without}


def refuted_solvers(results: Results) -> set[str]:
    return {solver for _, solver in refuted_answers(results)}
