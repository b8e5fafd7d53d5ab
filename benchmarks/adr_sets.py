"""adr beside its strongest rivals on Netlib, Kennington and the infeasible LPs."""

from dataclasses import replace

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.report.text import duration
from netlib_lf.results.manifest import Results
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table

RIVALS = (  # with the settings that did best on Netlib
    "cylp:method=dualSimplex",
    "highs-simplex:presolve=off:simplex_dual_edge_weight_strategy=1",
    "highs-ipm:run_crossover=choose",
    "highs-hipo:run_crossover=choose:hipo_system=normaleq:hipo_ordering=amd",
    "piqp",
)


def measured(name: str, rule: str, tol: float, limit: float, *rivals: str) -> Results:
    settings = Settings(rule=rule_named(rule), tol=tol, repeats=1, time_limit=limit)
    return run_study(comparison([name], ["adr", *rivals], settings), Store(None))


def short(label: str) -> str:
    return f"`{label.partition(':')[0]}`"


def row(work: str, results: Results) -> list[str]:
    ranking = Ranking(results)
    found = {s: f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in ranking.solvers}
    ratio = ranking.shifted_mean("adr") / min(ranking.shifted_mean(s) for s in ranking.solvers if s != "adr")
    return [f"{work} ({len(ranking.instances)})", *(found.get(s, "–") for s in ("adr", *RIVALS)), f"{ratio:.2f}"]


def run() -> str:
    netlib, names = measured("netlib", "strict", 1e-6, 10, *RIVALS), list(catalogue())
    rows = [row("Netlib", netlib)]
    for part, members in (("its tuning half", names[::2]), ("its other half", names[1::2])):
        rows.append(row(part, replace(netlib, runs=[run for run in netlib.runs if run.instance in members])))
    rows += [row(name, measured(name, "strict", 1e-6, 10, *RIVALS[:3])) for name in ("kennington", "netlib-infeasible")]
    return table(["LPs", *map(short, ("adr", *RIVALS)), "`adr` / best rival"], rows)
