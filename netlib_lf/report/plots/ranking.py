"""The picture of a ranking: each solver's mean with its interval, how many it solved, and the ties."""

from ...results.measures import TIME
from ...results.stats import Ranking
from ..tables.ranking import mean_in_words
from ..tables.table import CsvRow
from ..text import amount
from ..verdict.places import place_in_words, ties
from .line_styles import Look
from .shapes import Dot, DotPlot, DotRow, amount_axis


def _dots(ranking: Ranking, solver: str, look: Look) -> list[Dot]:
    """With nothing solved, the mean would only repeat the time limit."""
    if not (solved := ranking.solved(solver)):
        return []
    interval, tip = ranking.interval_of_mean(solver), f"{solver}: {mean_in_words(ranking, solver)}"
    if interval is not None:
        tip += f" (95% interval {' to '.join(amount(end, ranking.measure) for end in interval)})"
    tip += f"; solved {solved} of {len(ranking.instances)}"
    return [Dot(ranking.shifted_mean(solver), look, tip, interval, is_open=solved < len(ranking.instances))]


def _note(rows: list[DotRow], ranking: Ranking) -> str:
    dots, parts = [dot for row in rows for dot in row.dots], []
    if any(dot.interval for dot in dots):
        parts.append("A bar is the 95% interval over repeats.")
    if any(row.tie is not None for row in rows):
        parts.append(f"In a shaded group, each is within {ranking.measure.noise} of a neighbour.")
    if any(dot.is_open for dot in dots):
        charge = "its time limit" if ranking.measure is TIME else "ten times the most steps"
        parts.append(f"† and an open mark: each failure is charged {charge}.")
    return " ".join(parts)


def ranking_plot(ranking: Ranking, looks: dict[str, Look], is_ranked: bool, remarks: list[str]) -> DotPlot:
    tie_of, rows, data = ties(ranking) if is_ranked else {}, [], list[CsvRow]()
    for solver in ranking.solvers:
        dots, solved = _dots(ranking, solver, looks[solver]), ranking.solved(solver)
        place = place_in_words(ranking, solver) if is_ranked else ""
        figures = [mean_in_words(ranking, solver), f"{solved} / {len(ranking.instances)}"]
        rows.append(DotRow(place, solver, dots, figures, tie_of.get(solver)))
        low, high = dots[0].interval if dots and dots[0].interval else (None, None)
        mean = {"mean": dots[0].value if dots else None, "low": low, "high": high}
        data.append({"place": place, "solver": solver, **mean, "solved": solved, "instances": len(ranking.instances)})
    shown = [dot for row in rows for dot in row.dots]
    ends = [min(max(end, dot.value / 10), dot.value * 10) for dot in shown for end in dot.interval or [dot.value]]
    what = "shifted geometric mean of the time" if ranking.measure is TIME else "geometric mean of the iterations"
    return DotPlot(
        name="ranking",
        title="Ranking" if is_ranked else "Means, which are no ranking",
        note=" ".join([_note(rows, ranking), *remarks]).strip(),
        data=data,
        axis=amount_axis(f"{what}; left is better", ends, ranking.measure),
        rows=rows,
        headers=["solver", "mean", "solved"],
    )
