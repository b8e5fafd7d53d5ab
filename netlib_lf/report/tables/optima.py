"""The table of each LP's sense and optimal value."""

from collections import defaultdict

from ...checks.rule import FAR
from ...datasets.catalogue import all_entries
from ...results.manifest import Results
from ...results.records import Record
from ...results.settings import Instance
from ..text import brief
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


def _proved(instance: Instance, runs: list[Record]) -> list[str] | None:
    """Older records hold no proof, but only their distance from the proved optimum."""
    if proved := next((run for run in runs if run.is_proved), None):
        value = proved.proved_optimum
        return [_GIVEN_BY["proof"], str(proved.proof) if value is None else f"{value:.10g}"]
    if not (measured := [run for run in runs if run.objective_error is not None and run.objective is not None]):
        return None
    entry = all_entries().get(instance.known_as) if instance.optimum_source == "catalogue" else None
    if entry is not None and entry.proved_optimum is not None:
        return [_GIVEN_BY["proof"], f"{float(entry.proved_optimum):.10g}"]
    best = min(measured, key=lambda run: run.objective_error or 0.0)
    return [f"{best.solver}, with an error of {brief(best.objective_error)} against a proof", f"{best.objective:.10g}"]


def _held_to(runs: list[Record]) -> list[str] | None:
    held = next((run for run in runs if run.optimum is not None), None)
    return None if held is None else [_GIVEN_BY.get(held.reference or "", "its construction"), f"{held.optimum:.10g}"]


def _optimum(instance: Instance, runs: list[Record]) -> list[str]:
    """Where it comes from, and its value."""
    proved, held = _proved(instance, runs), _held_to(runs)
    if proved and held and proved[1] != held[1]:
        return [f"{proved[0]}; the runs were held to {held[1]}, from {held[0]}", proved[1]]
    if known := proved or held:
        return known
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
    rows = [[each.name, _sense(each, runs[each.name]), *_optimum(each, runs[each.name])] for each in begun]
    notes = [] if results.manifest.settings.rule.needs_optimum else [_NOTE]
    return Table("Optima", ["instance", "sense", "from", "optimum"], rows, notes, left=3)
