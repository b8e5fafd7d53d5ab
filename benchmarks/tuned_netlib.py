"""askm-tuned beside HiGHS simplex on the two halves of Netlib."""

from dataclasses import replace

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.report.text import duration
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table

SOLVERS = "askm-tuned", "highs-simplex"


def run() -> str:
    names, rows = list(catalogue()), []
    for tol in ("1e-4", "1e-6"):
        results = run_study(
            comparison(["netlib"], SOLVERS, Settings(repeats=1).under("accuracy", float(tol))), Store(None)
        )
        for part, members in (("tuning half", names[::2]), ("other half", names[1::2])):
            ranking = Ranking(replace(results, runs=[run for run in results.runs if run.instance in members]))
            found = [f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in SOLVERS]
            missed = [name for name in ranking.instances if not ranking.cells[name, "askm-tuned"].solved]
            rows.append([tol, f"{part} ({len(ranking.instances)})", *found, ", ".join(missed) or "–"])
    return table(["accuracy", "LPs", *(f"`{solver}`" for solver in SOLVERS), "`askm-tuned` misses"], rows)
