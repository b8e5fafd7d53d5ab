"""adr beside HiGHS on the test sets. The first rows come from reports/field; the others are measured now."""

from dataclasses import replace
from pathlib import Path

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.report.text import duration
from netlib_lf.results.manifest import Results
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table

SOLVERS = "adr", "highs-ipm", "highs-simplex", "cylp:method=dualSimplex"


def measured(name: str, rule: str, tol: float, limit: float, *rivals: str) -> Results:
    settings = Settings(rule=rule_named(rule), tol=tol, repeats=1, time_limit=limit)
    return run_study(comparison([name], ["adr", *rivals], settings), Store(None))


def row(work: str, results: Results) -> list[str]:
    ranking = Ranking(results)
    found = {s: f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in ranking.solvers}
    missed = [name for name in ranking.instances if not ranking.cells[name, "adr"].solved]
    return [f"{work} ({len(ranking.instances)})", *(found.get(s, "–") for s in SOLVERS), ", ".join(missed) or "–"]


def run() -> str:
    field, names, rows = read_results(Path(__file__).parents[1] / "reports/field"), list(catalogue()), []
    for part, members in (("Netlib's tuning half", names[::2]), ("its other half", names[1::2])):
        runs = [run for run in field.runs if run.instance in members]
        rows.append(row(f"{part}, `kkt` at 1e-6", replace(field, runs=runs)))
    rows += [
        row("Netlib, `kkt` at 1e-8", measured("netlib", "kkt", 1e-8, 10, "highs-ipm")),
        row("Kennington, `strict` at 1e-6, 60 s", measured("kennington", "strict", 1e-6, 60, *SOLVERS[1:])),
        row("netlib-infeasible, `kkt` at 1e-6", measured("netlib-infeasible", "kkt", 1e-6, 10, "highs-simplex")),
    ]
    return table(["LPs", *(f"`{solver}`" for solver in SOLVERS), "`adr` misses"], rows)
