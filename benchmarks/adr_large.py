"""adr beside its strongest rivals on the sets large and energy."""

import sys

from netlib_lf.report.text import duration, figure
from netlib_lf.results.manifest import Results
from netlib_lf.results.stats import Ranking

from .adr_sets import measured
from .common import table

RIVALS = "cylp", "highs-simplex", "highs-ipm:run_crossover=choose", "highs-hipo:run_crossover=choose", "piqp"
LIMIT, FAR_BEHIND = 15, 5


def row(name: str, results: Results) -> list[str]:
    ranking, behind = Ranking(results), []
    for lp in ranking.instances:
        own, times = ranking.cells[lp, "adr"], [cell.seconds for s in RIVALS if (cell := ranking.cells[lp, s]).solved]
        if times and not own.solved:
            behind.append(f"{lp} (unsolved)")
        elif times and min(times) > 0.1 and own.seconds > FAR_BEHIND * min(times):
            behind.append(f"{lp} ({figure(own.seconds / min(times), 2)}×)")
    means = [f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in ("adr", *RIVALS)]
    for run in results.runs:
        print(run.instance, run.solver, run.status, f"{run.total_seconds:.2f}", run.peak_memory_mb, file=sys.stderr)
    return [f"`{name}` ({len(ranking.instances)})", *means, ", ".join(behind) or "–"]


def run() -> str:
    rows = [row(name, measured(name, "strict", 1e-6, LIMIT, *RIVALS)) for name in ("energy", "large")]
    names = [f"`{label.partition(':')[0]}`" for label in ("adr", *RIVALS)]
    return table(["LPs", *names, f"`adr` over {FAR_BEHIND}× behind the fastest"], rows)
