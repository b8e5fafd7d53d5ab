"""The table of times: a row for each instance, a column for each solver."""

from ...checks.status import RAY_CLAIMS
from ...results.manifest import Results
from ...results.measures import TIME, Measure
from ...results.stats import Cell, Ranking
from ..text import amount, duration
from ..verdict.disputes import contradicted_answers
from .instances import status_in_words
from .table import Table

_NOTE = (
    "The lowest in each row is bold, though it may be within noise of the next. A figure "
    "is given only if every run gave a right answer. A dash means that it did not run."
)


def _median(cell: Cell, measure: Measure) -> float:
    """A ranking counts a run of no iterations as one, but this is what was measured."""
    return cell.seconds if measure is TIME else cell.median("iterations") or 0


def _entry(cell: Cell | None, is_refuted: bool, measure: Measure) -> str:
    if cell is None:
        return "–"
    if not cell.solved:
        return status_in_words(cell)
    if is_refuted:
        return "contradicted"
    remarks = [str(cell.status)] if cell.status in RAY_CLAIMS else []
    if cell.solver_seconds is not None and measure is TIME:
        remarks.append(f"own {duration(cell.solver_seconds)}")
    return amount(_median(cell, measure), measure) + (f" ({', '.join(remarks)})" if remarks else "")


def times_table(results: Results, ranking: Ranking) -> Table:
    """The solvers are in the ranking's order. Where only one ran, none is the best."""
    refuted = contradicted_answers(results)
    rows: list[list[str]] = []
    best, failed = set(), set()
    for name in (instance.name for instance in results.manifest.instances):
        ran = {solver: ranking.cells[name, solver] for solver in ranking.solvers if (name, solver) in ranking.cells}
        if not ran:
            continue
        right = {solver: cell for solver, cell in ran.items() if cell.solved and (name, solver) not in refuted}
        times = {solver: _median(cell, ranking.measure) for solver, cell in right.items()}
        for column, solver in enumerate(ranking.solvers, start=1):
            if solver in ran and solver not in times:
                failed.add((len(rows), column))
            elif solver in times and len(ran) > 1 and times[solver] == min(times.values()):
                best.add((len(rows), column))
        rows.append(
            [name, *(_entry(ran.get(solver), (name, solver) in refuted, ranking.measure) for solver in ranking.solvers)]
        )
    title, what = ("Times", "set-up plus solve") if ranking.measure is TIME else ("Iterations", "the iterations")
    return Table(
        title,
        ["instance", *ranking.solvers],
        rows,
        [f"Medians of {what}. {_NOTE}"],
        kind="times",
        best=best,
        failed=failed,
    )
