"""Each solver on each instance: summary.csv, and the page's long table."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import stdev

from ...results.manifest import Results
from ...results.stats import Cell, cells, cells_in_order
from ..text import brief, count, duration
from ..verdict.method import judged_by_reference, on_printed_times
from .table import CsvRow, Table

_MEDIANS = (
    *("setup_seconds", "iterations", "objective", "violation_ratio", "max_violation", "primal_residual"),
    *("objective_gap", "attempts", "peak_memory_mb"),
)
_LAST_MEDIANS = ("worst_row", "dual_residual", "worst_column", "duality_gap", "build_seconds", "cpu_seconds")
_HEADERS = ["spread", "of it set-up", "iterations"]
_NOTE = (
    "Medians over the runs. * marks a time at which some run had not solved the instance. The spread is the range "
    "of the times over their median. Peak memory is the whole worker's, Python and the solver's libraries included."
)


@dataclass(frozen=True)
class SortableTable:
    table: Table
    values: list[list[float | None]]  # for each row, what its columns of numbers are sorted by
    failed: list[bool]
    reasons: list[str]  # why it failed, where its record says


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
            last = {"certified": all(run.certified for run in cell.runs)} | {
                name: cell.median(name) for name in _LAST_MEDIANS
            }
            rows.append(
                {
                    "instance": instance.name,
                    "solver": solver,
                    "status": cell.status,
                    **figures,
                    "message": cell.message,
                    **last,
                    "solver_seconds": cell.solver_seconds,
                    "strict_gap": cell.median("strict_gap"),
                    "judged_by": cell.typical.judged_by,
                    "reference_gap": cell.median("reference_gap"),
                }
            )
    return rows


def _spread(cell: Cell) -> float | None:
    times = [run.total_seconds for run in cell.runs]
    return (max(times) - min(times)) / cell.seconds if len(times) > 1 and cell.seconds else None


def _figures(results: Results) -> dict[str, str]:
    """The headers of the columns on quality, and their fields. The gap is the one that the runs were judged by."""
    manifest, rule = results.manifest, results.manifest.settings.rule
    if rule.needs_optimum:
        gap = "reference_gap" if manifest.rule_edition > 1 else "objective_gap"
        return {"residual": "primal_residual", "gap": gap, "worst row": "worst_row"}
    figures = {
        "residual": "primal_residual",
        "dual residual": "dual_residual",
        "gap": rule.figure_names[-1] if rule.edition == manifest.rule_edition else "duality_gap",
        "worst row": "worst_row",
        "worst column": "worst_column",
    }
    return figures | ({"gap to the reference": "reference_gap"} if judged_by_reference(results) else {})


def _numbers(cell: Cell, fields: Iterable[str], with_own_time: bool) -> list[tuple[str, float | None]]:
    """Each as it is shown, and as it is sorted."""
    spread, setup, iterations = _spread(cell), cell.median("setup_seconds"), cell.median("iterations")
    peak = cell.median("peak_memory_mb")
    star = "" if cell.solved else "*"
    own = [(duration(cell.solver_seconds), cell.solver_seconds)] if with_own_time else []
    return [
        (duration(cell.seconds) + star, cell.seconds),
        *own,
        ("–" if spread is None else f"{spread:.0%}", spread),
        (duration(setup or None), setup),
        (count(iterations), iterations),
        *((brief(value), value) for value in map(cell.median, fields)),
        (count(peak), peak),
    ]


def status_in_words(cell: Cell) -> str:
    if cell.finished and not cell.solved:
        return f"{cell.typical.ending} ({len(cell.finished)}/{len(cell.runs)} solved)"
    return cell.typical.ending


def reason_for_failing(cell: Cell) -> str:
    return "" if cell.solved else cell.message


def instance_table(results: Results) -> SortableTable:
    figures = _figures(results)
    with_own_time = bool(on_printed_times(results))
    rows, values, failed, reasons = [], [], [], []
    for instance, solver, cell in cells_in_order(results):
        numbers = _numbers(cell, figures.values(), with_own_time)
        rows.append([instance, solver, status_in_words(cell), *(shown for shown, _ in numbers)])
        values.append([value for _, value in numbers])
        failed.append(not cell.solved)
        reasons.append(reason_for_failing(cell))
    times = ["time", "own time"] if with_own_time else ["time"]
    headers = ["instance", "solver", "status", *times, *_HEADERS, *figures, "peak MB"]
    return SortableTable(Table("Each instance", headers, rows, [_NOTE], left=3), values, failed, reasons)
