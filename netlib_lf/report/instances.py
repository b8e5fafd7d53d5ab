"""Each solver on each instance: summary.csv, and the page's long table."""

from dataclasses import dataclass
from statistics import stdev

from ..bench.manifest import Results
from ..bench.stats import Cell, cells, cells_in_order
from .tables import CsvRow, Table
from .text import brief, count, duration

_MEDIANS = (
    *("setup_seconds", "iterations", "objective", "violation_ratio", "max_violation", "primal_residual"),
    *("objective_gap", "attempts", "peak_memory_mb"),
)
_HEADERS = ["time", "spread", "of it set-up", "iterations", "residual", "gap", "peak MB"]
_NOTE = (
    "Medians over the runs. * marks a time at which some run had not solved the instance. The spread is the range "
    "of the times over their median. Peak memory is the whole worker's, Python and the loaded solvers included."
)


@dataclass(frozen=True)
class SortableTable:
    table: Table
    values: list[list[float | None]]  # for each row, what its columns of numbers are sorted by
    failed: list[bool]


def _csv_figures(cell: Cell) -> CsvRow:
    """Times and quality are medians over all runs, finished or not."""
    times = [run.total_seconds for run in cell.runs]
    return {
        "solved_runs": len(cell.finished),
        "runs": len(cell.runs),
        "total_seconds": cell.seconds,
        "total_seconds_min": min(times),
        "total_seconds_max": max(times),
        "total_seconds_sd": stdev(times) if len(times) > 1 else None,
        **{name: cell.median(name) for name in _MEDIANS},
    }


def summary_rows(results: Results) -> list[CsvRow]:
    """Where nothing could run, the figures are blank."""
    found = cells(results.runs)
    not_run = {(run.instance, run.solver): Cell([run]) for run in results.runs if not run.ran}
    rows = []
    for instance in results.manifest.instances:
        for solver in results.manifest.solvers:
            key = instance.name, solver
            if (cell := found.get(key) or not_run.get(key)) is None:
                continue
            figures = _csv_figures(cell) if key in found else dict.fromkeys(_csv_figures(cell))
            rows.append(
                {"instance": instance.name, "solver": solver, "status": cell.status, **figures, "message": cell.message}
            )
    return rows


def _spread(cell: Cell) -> float | None:
    times = [run.total_seconds for run in cell.runs]
    return (max(times) - min(times)) / cell.seconds if len(times) > 1 and cell.seconds else None


def _numbers(cell: Cell) -> list[tuple[str, float | None]]:
    """Each as it is shown, and as it is sorted."""
    spread, setup, iterations = _spread(cell), cell.median("setup_seconds"), cell.median("iterations")
    residual, gap, peak = cell.median("primal_residual"), cell.median("objective_gap"), cell.median("peak_memory_mb")
    star = "" if cell.solved else "*"
    return [
        (duration(cell.seconds) + star, cell.seconds),
        ("–" if spread is None else f"{spread:.0%}", spread),
        (duration(setup or None), setup),
        (count(iterations), iterations),
        (brief(residual), residual),
        (brief(gap), gap),
        (count(peak), peak),
    ]


def instance_table(results: Results) -> SortableTable:
    rows, values, failed = [], [], []
    for instance, solver, cell in cells_in_order(results):
        status = str(cell.status)
        if cell.finished and not cell.solved:
            status += f" ({len(cell.finished)}/{len(cell.runs)} solved)"
        numbers = _numbers(cell)
        rows.append([instance, solver, status, *(shown for shown, _ in numbers)])
        values.append([value for _, value in numbers])
        failed.append(not cell.solved)
    table = Table("Each instance", ["instance", "solver", "status", *_HEADERS], rows, [_NOTE], left=3)
    return SortableTable(table, values, failed)
