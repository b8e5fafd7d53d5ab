"""askm-tuned beside its peers on the two halves of Netlib. It reads a stored comparison, and runs nothing."""

from dataclasses import replace
from pathlib import Path

from netlib_lf.bench.folders import read_results
from netlib_lf.bench.stats import Ranking
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.report.text import duration

from .common import table

SOLVERS = "askm-tuned", "highs-pdlp", "askm"


def run() -> str:
    names, rows, results = list(catalogue()), [], read_results(Path(__file__).parents[1] / "reports/netlib")
    for part, members in (("tuning half", names[::2]), ("other half", names[1::2]), ("all", names)):
        ranking = Ranking(replace(results, runs=[run for run in results.runs if run.instance in members]))
        found = [f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in SOLVERS]
        rows.append([f"{part} ({len(ranking.instances)})", *found])
    return table(["LPs", *(f"`{solver}`" for solver in SOLVERS)], rows)
