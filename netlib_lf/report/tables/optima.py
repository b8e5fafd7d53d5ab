"""The table of each LP's sense and optimal value."""

from collections import defaultdict

from ...checks.rule import FAR
from ...results.manifest import Results
from ...results.records import Record
from ...results.settings import Instance
from .table import Table

_GIVEN_BY = {"catalogue": "the catalogue", "user": "you", "highs": "a reference solve", "proof": "a proof"}
_NOTE = (
    "Where no optimal value is known or proved, this is the objective of the most accurate answer that met the rule."
)


def _sense(instance: Instance, runs: list[Record]) -> str:
    """Older records do not say, but every LP of the catalogue is a minimisation."""
    return runs[0].sense or ("min" if instance.source in ("repository", "index") else "–")


def _error(run: Record) -> float:
    """By strict's figures, which see the most."""
    return max(figure or 0.0 for figure in (run.worst_row, run.worst_column, run.duality_gap, run.strict_gap))


def _optimum(runs: list[Record]) -> list[str]:
    """Where it comes from, and its value."""
    if held := next((run for run in runs if run.optimum is not None), None):
        return [_GIVEN_BY.get(held.reference or "", "its construction"), f"{held.optimum:.10g}"]
    if proved := next((run for run in runs if run.is_proved), None):
        return [
            _GIVEN_BY["proof"],
            str(proved.proof) if proved.proved_optimum is None else f"{proved.proved_optimum:.10g}",
        ]
    if rays := [run for run in runs if run.certified and not run.solved]:
        return [
            f"the ray of {rays[0].solver}" if rays[0].ran and rays[0].judged_by != "reference" else _GIVEN_BY["highs"],
            rays[0].ending,
        ]
    if solved := [run for run in runs if run.solved and run.objective is not None]:
        best = min(solved, key=_error)
        if _error(best) > FAR * best.tol:
            return ["every answer is far off by strict's figures", "–"]
        return [best.solver, f"{best.objective:.10g}"]
    return ["–", "–"]


def optima_table(results: Results) -> Table:
    runs = defaultdict(list)
    for run in results.runs:
        runs[run.instance].append(run)
    begun = [instance for instance in results.manifest.instances if runs[instance.name] and not instance.recipe]
    rows = [[each.name, _sense(each, runs[each.name]), *_optimum(runs[each.name])] for each in begun]
    notes = [] if results.manifest.settings.rule.needs_optimum else [_NOTE]
    return Table("Optima", ["instance", "sense", "from", "optimum"], rows, notes, left=3)
