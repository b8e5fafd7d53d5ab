"""Under `--shuffle`: how far each solver's time and iterations move with the order of rows and columns."""

from statistics import median

from ...results.manifest import Results
from ...results.stats import TICK, Cell, Ranking
from ..text import figure
from .table import Table

_NOTE = (
    "Each seed gave all solvers one other order of rows and columns. A spread is the largest over the smallest, among "
    "the runs on one LP that were all solved. That in time includes noise; that in iterations does not."
)
_HEADERS = [
    "solver",
    "time: median spread",
    "largest",
    "iterations: median spread",
    "largest",
    "solved in some orders only",
]


def _median_and_largest(values: dict[str, list[float]]) -> list[str]:
    spreads = {name: max(own) / min(own) for name, own in values.items() if len(own) > 1 and min(own) > 0}
    if not spreads:
        return ["–", "–"]
    worst = max(spreads, key=spreads.__getitem__)
    return [f"{figure(median(spreads.values()))}×", f"{figure(spreads[worst])}× ({worst})"]


def _row(solver: str, cells: dict[str, Cell]) -> list[str]:
    solved = {name: cell.runs for name, cell in cells.items() if cell.solved}
    times = {name: [max(run.total_seconds, TICK) for run in runs] for name, runs in solved.items()}
    steps = {name: [float(run.iterations or 0) for run in runs] for name, runs in solved.items()}
    partly = [name for name, cell in cells.items() if cell.finished and not cell.solved]
    return [solver, *_median_and_largest(times), *_median_and_largest(steps), ", ".join(partly) or "–"]


def spread_table(results: Results, ranking: Ranking) -> Table:
    solvers = ranking.solvers if results.manifest.settings.shuffle and ranking.instances else []
    rows = [_row(solver, dict(zip(ranking.instances, ranking.column(solver), strict=True))) for solver in solvers]
    return Table("Spread over orders", _HEADERS, rows, [_NOTE])
