"""The table of reports/benchmarks/field.md, from the two folders that `make field` writes. Nothing is measured here."""

from pathlib import Path

from netlib_lf.report.text import duration
from netlib_lf.report.verdict.doubtful_answers import is_far_off
from netlib_lf.report.verdict.places import place_of
from netlib_lf.report.verdict.vertices import vertex_count
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking

from .common import table

REPORTS = Path(__file__).parents[1] / "reports"


def standing(ranking: Ranking, solver: str) -> list[object]:
    best, worst = place_of(ranking, solver)
    return [
        ranking.solved(solver),
        duration(ranking.shifted_mean(solver)),
        best if best == worst else f"{best}–{worst}",
    ]


def with_a_broken_row(ranking: Ranking, solver: str) -> int:
    return sum(any(map(is_far_off, cell.runs)) for cell in ranking.column(solver) if cell.solved)


def run() -> str:
    kkt, strict = (Ranking(read_results(REPORTS / folder)) for folder in ("field", "field-strict"))
    rows = []
    for solver in strict.solvers:
        name, *options = solver.split(":")
        settings = ", ".join(f"`{option}`" for option in options) or "its defaults"
        by_kkt = [*standing(kkt, solver), with_a_broken_row(kkt, solver)] if solver in kkt.solvers else ["–"] * 4
        rows.append([f"`{name}`", *standing(strict, solver), vertex_count(strict, solver)[0], *by_kkt, settings])
    headers = ["solver", "`strict`: solved", "mean", "place", "at a vertex", "`kkt`: solved", "mean", "place"]
    return table([*headers, "with a broken row", "settings"], rows)
