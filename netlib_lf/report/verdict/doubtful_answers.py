"""Where a comparison's answers deserve a second look."""

from collections import Counter, defaultdict

from ...checks.rule import FAR
from ...results.manifest import Results
from ...results.records import Record
from ...solving.proved_status import objective_gap, truth
from ..text import brief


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
    return objective_gap(low.objective or 0.0, high.objective or 0.0)


def _extremes(results: Results) -> list[tuple[Record, Record]]:
    """For each instance, the certified answers with the least and the largest objective."""
    answers = defaultdict(list)
    for run in sorted(results.runs, key=lambda run: run.objective or 0.0):
        if run.is_shown_optimal and run.objective is not None:
            answers[run.instance].append(run)
    return [(runs[0], runs[-1]) for runs in answers.values()]


def _are_apart(low: Record, high: Record) -> bool:
    return _gap(low, high) > FAR * low.tol


def is_off_the_optimum(results: Results, solver: str) -> bool:
    """Whether it may be: on some instance where answers disagree, no proof shows that its own is near."""
    disputed = {low.instance for low, high in _extremes(results) if _are_apart(low, high)}
    own = [run for run in results.runs if run.solver == solver and run.solved and run.instance in disputed]
    return any(run.objective_error is None or run.objective_error > FAR * run.tol for run in own)


def disagreements(results: Results) -> str:
    """In words, where certified answers are far apart, so that the rule has missed something. Empty if nowhere."""
    answers = _extremes(results)
    if not (apart := [pair for pair in answers if _are_apart(*pair)]):
        return ""
    low, high = max(apart, key=lambda pair: _gap(*pair))
    settled = f" On it, {truth(low)}." if low.is_proved else ""
    return (
        f"On {len(apart)} of {len(answers)} instances, solved answers disagree on the objective by over {FAR} times "
        f"the tolerance. The widest gap is on {low.instance}: {low.objective:.7g} by {low.solver}, and "
        f"{high.objective:.7g} by {high.solver}.{settled}"
    )
