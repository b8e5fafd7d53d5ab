"""askm-tuned beside its peers on the two halves of Netlib. It reads stored comparisons, and runs nothing."""

from dataclasses import replace
from pathlib import Path

from netlib_lf.bench.folders import read_results
from netlib_lf.bench.stats import Ranking
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.report.text import duration

from .common import table

SOLVERS = "askm-tuned", "highs-pdlp", "askm"


def run() -> str:
    names = list(catalogue())
    rows = []
    losses = ""
    for folder in ("netlib", "netlib-1e-6"):
        results = read_results(Path(__file__).parents[1] / "reports" / folder)
        tol = f"{results.manifest.settings.tol:.0e}".replace("e-0", "e-")
        for part, members in (("tuning half", names[::2]), ("other half", names[1::2]), ("all", names)):
            ranking = Ranking(replace(results, runs=[run for run in results.runs if run.instance in members]))
            found = [f"{ranking.solved(s)}, {duration(ranking.shifted_mean(s))}" for s in SOLVERS]
            rows.append([tol, f"{part} ({len(ranking.instances)})", *found])
        missed = [name for name in ranking.instances if not ranking.cells[name, "askm-tuned"].solved]
        peer = [name for name in missed if ranking.cells[name, "highs-pdlp"].solved]
        losses += (
            f"At {tol} it misses {', '.join(missed) or 'none'}; of those, PDLP solves {', '.join(peer) or 'none'}.\n"
        )
    return table(["accuracy", "LPs", *(f"`{solver}`" for solver in SOLVERS)], rows) + losses
