"""adr beside its strongest rivals on the sets large and energy. Each run's time goes to stderr."""

import sys

from netlib_lf.report.text import duration, figure
from netlib_lf.results.manifest import Results
from netlib_lf.results.stats import Ranking

from .adr_sets import measured, short
from .common import table

RIVALS = "cylp", "highs-simplex", "highs-ipm:run_crossover=choose", "highs-hipo:run_crossover=choose", "piqp"
LIMIT, FAR_BEHIND = 60, 5
TWINS = "tulipa-1-168h", "tulipa-1-672h"


def row(name: str, results: Results) -> list[object]:
    ranking, behind, fastest = Ranking(results), [], 0
    for lp in ranking.instances:
        own, times = ranking.cells[lp, "adr"], [cell.seconds for s in RIVALS if (cell := ranking.cells[lp, s]).solved]
        fastest += own.solved and all(own.seconds < seconds for seconds in times)
        if times and not own.solved:
            behind.append(f"{lp} (unsolved)")
        elif times and own.seconds > FAR_BEHIND * min(times):
            behind.append(f"{lp} ({figure(own.seconds / min(times), 2)}×)")
    means = [f"{ranking.solved(s)}; {duration(ranking.shifted_mean(s))}" for s in ("adr", *RIVALS)]
    ratio = ranking.shifted_mean("adr") / min(ranking.shifted_mean(s) for s in RIVALS)
    for run in results.runs:
        print(run.instance, run.solver, run.status, f"{run.total_seconds:.3f}", file=sys.stderr, flush=True)
    return [f"`{name}` ({len(ranking.instances)})", *means, f"{ratio:.2f}", fastest, ", ".join(behind) or "–"]


def growth_in_words(results: Results) -> str:
    cells = Ranking(results).cells
    factors = [
        f"{figure(cells[TWINS[1], s].seconds / cells[TWINS[0], s].seconds, 2)}× for {short(s)}"
        for s in ("adr", *RIVALS)
        if all(cells[lp, s].solved for lp in TWINS)
    ]
    return f"From {TWINS[0]} to {TWINS[1]}, four times the size, the time grows {', '.join(factors)}.\n"


def run() -> str:
    found = {name: measured(name, "strict", 1e-6, LIMIT, *RIVALS) for name in ("energy", "large")}
    headers = [
        "LPs",
        *map(short, ("adr", *RIVALS)),
        "`adr` / best rival",
        "`adr` fastest on",
        f"over {FAR_BEHIND}× behind",
    ]
    return table(headers, [row(*pair) for pair in found.items()]) + growth_in_words(found["energy"])
