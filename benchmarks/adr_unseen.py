"""The README's table of miplib2017, from the folder that `make miplib2017` writes. Nothing is measured here."""

from netlib_lf.report.text import duration
from netlib_lf.report.verdict.vertices import vertex_count
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking

from .adr_sets import short
from .common import table
from .field import REPORTS


def row(ranking: Ranking, solver: str) -> list[object]:
    lead, against = ranking.measured_lead(solver, "adr-vertex"), "1"
    if solver != "adr-vertex" and lead is not None and lead.over_instances is not None:
        low, high = lead.over_instances
        against = f"{1 / lead.ratio:.2f} ({1 / high:.2f} to {1 / low:.2f})"
    solved = ranking.solved(solver)
    return [short(solver), solved, vertex_count(ranking, solver)[0], duration(ranking.shifted_mean(solver)), against]


def run() -> str:
    ranking = Ranking(read_results(REPORTS / "miplib2017"))
    headers = ["solver", f"solved, of {len(ranking.instances)}", "at a vertex", "mean", "time / that of `adr-vertex`"]
    return table(headers, [row(ranking, solver) for solver in ranking.solvers])
