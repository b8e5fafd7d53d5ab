"""A comparison's ranking: in full, and in brief for the terminal."""

from collections import Counter
from collections.abc import Callable

from ...results.manifest import Results
from ...results.measures import TIME
from ...results.stats import SHIFT, Ranking
from ..text import amount, brief, figure
from ..verdict.by_steps import CHARGE
from ..verdict.method import (
    judged_by_reference,
    listed,
    on_our_own,
    on_printed_times,
    on_whose_they_are,
    who_is_told_the_optimum,
)
from ..verdict.places import place_in_words
from ..verdict.setting import rule_in_words
from ..verdict.vertices import vertex_count
from .table import Table

_FEW = 8  # solvers. With more, the terminal leaves the kinds of failure to the page, so that rows stay on one line.


def mean_in_words(ranking: Ranking, solver: str) -> str:
    """With nothing solved, the mean would only repeat the time limit."""
    if not ranking.solved(solver):
        return "–"
    is_charged = ranking.solved(solver) < len(ranking.instances)
    return amount(ranking.shifted_mean(solver), ranking.measure) + ("†" if is_charged else "")


def _solved(ranking: Ranking, solver: str) -> str:
    return f"{ranking.solved(solver)} / {len(ranking.instances)}"


def _against_the_first(ranking: Ranking, solver: str) -> str:
    lead = ranking.measured_lead(ranking.solvers[0], solver)
    if lead is None:
        return "–"
    if lead.instances < len(ranking.instances):
        return f"{figure(lead.ratio)}× on {lead.instances}"
    return f"{figure(lead.ratio)}×"


def _failures(ranking: Ranking, solver: str) -> str:
    failures = Counter(cell.typical.ending for cell in ranking.column(solver) if not cell.solved)
    return ", ".join(f"{number} {status}" for status, number in failures.most_common()) or "–"


def _on_times(ranking: Ranking) -> str:
    times = f"Times are set-up plus solve. The mean, with a shift of {SHIFT * 1e3:g} ms, sets the order."
    runs = [run for solver in ranking.solvers for cell in ranking.column(solver) for run in cell.runs]
    if limits := sorted({run.time_limit for run in runs if not run.is_right}):
        charged = " or ".join(f"{limit:g}" for limit in limits)
        times += f" A mean with † is no measured time: each failure is charged its time limit ({charged} s)."
    return f"{times} Time against the first is a geometric mean with no shift, on the instances that both solved."


def _on_steps(ranking: Ranking) -> str:
    steps = "The mean of the iterations sets the order; a run with none counts as one."
    if any(ranking.solved(solver) < len(ranking.instances) for solver in ranking.solvers):
        steps += (
            f" A mean with † holds failures, each charged {CHARGE} times the most steps of any run on its instance."
        )
    return f"{steps} Iterations against the first are a geometric mean on the instances that both solved."


def _ranking_notes(results: Results, ranking: Ranking) -> list[str]:
    solved = f"Solved: in every run, {rule_in_words(results)}, recomputed from x"
    if not results.manifest.settings.rule.needs_optimum:
        solved += " and y; or a ray passes the check for an infeasible or unbounded LP, and no proof refutes it"
    if bare := judged_by_reference(results):
        solved += (
            f". Without duals or a ray, an answer is held to the reference optimum instead: {listed(results, bare)}"
        )
    times = _on_times(ranking) if ranking.measure is TIME else _on_steps(ranking)
    notes = [f"{solved}. {who_is_told_the_optimum(results)}".strip(), times]
    notes += [*on_our_own(results), *(on_printed_times(results) if ranking.measure is TIME else [])]
    notes += on_whose_they_are(results)[1:]
    return notes


def _worst_error(ranking: Ranking, solver: str) -> str:
    solved = [run for cell in ranking.column(solver) for run in cell.runs if run.solved]
    worst = max(solved, key=lambda run: -1.0 if run.objective_error is None else run.objective_error, default=None)
    return (
        "–" if worst is None or worst.objective_error is None else f"{brief(worst.objective_error)} ({worst.instance})"
    )


def _vertices(ranking: Ranking, solver: str) -> str:
    vertices, tested = vertex_count(ranking, solver)
    return f"{vertices} / {tested}" if tested else "–"


def ranking_table(results: Results, ranking: Ranking) -> Table:
    solvers, notes = ranking.solvers if ranking.instances else [], _ranking_notes(results, ranking)
    columns: dict[str, Callable[[Ranking, str], str]] = {
        "solved": _solved,
        "shifted geometric mean" if ranking.measure is TIME else "geometric mean of iterations": mean_in_words,
        f"{ranking.measure.name} against the first": _against_the_first,
    }
    if proved := {run.instance for run in results.runs if run.solved and run.objective_error is not None}:
        columns["worst objective error"] = _worst_error
        notes.append(
            f"The objective error is |objective − p*| / (1 + |p*|), of solved answers on the {len(proved)} instance(s) "
            "whose optimum p* is proved exactly."
        )
    if any(run.vertex is not None for run in results.runs):
        columns["at a vertex"] = _vertices
        notes.append(
            "At a vertex: the instances on which every x was one, of the solved ones on which our own test could tell. "
            "To stop at the tolerance is an easier job."
        )
    columns["failures"] = _failures
    rows = [[solver, *(cell(ranking, solver) for cell in columns.values())] for solver in solvers]
    return Table("Ranking", ["solver", *columns], rows, notes, kind="ranking")


def brief_ranking(ranking: Ranking, is_ranked: bool, remarks: list[str]) -> Table:
    columns = {"solved": _solved, "mean": mean_in_words, "ratio to first": _against_the_first}
    if any(ranking.solved(solver) < len(ranking.instances) for solver in ranking.solvers):
        columns |= {"failures": _failures} if len(ranking.solvers) <= _FEW else {}
    if any(0 < ranking.solved(solver) < len(ranking.instances) for solver in ranking.solvers):
        remarks = ["† holds a charge for each failure.", *remarks]
    rows = [
        [
            place_in_words(ranking, solver) if is_ranked else "",
            solver,
            *(cell(ranking, solver) for cell in columns.values()),
        ]
        for solver in (ranking.solvers if ranking.instances else [])
    ]
    return Table("", ["place", "solver", *columns], rows, [" ".join(remarks)] if remarks else [], left=2)
