"""The tables of what went wrong: errors, warnings, and instances on which nothing ran."""

import math

from ...checks.status import Status
from ...results.manifest import Results
from ...results.records import Record
from ...results.stats import cells_in_order
from ...solving.outcome import solver_warnings
from .table import Table


def _is_error(run: Record) -> bool:
    """A crash, or an answer that could not even be judged, such as one without duals."""
    if run.status == Status.INACCURATE:
        return math.isnan(run.error(run.rule)) and bool(run.message)
    return run.status in (Status.ERROR, Status.MEMORY_LIMIT)


def failure_table(results: Results) -> Table:
    errors = [cell.typical for _, _, cell in cells_in_order(results) if _is_error(cell.typical)]
    rows = [[run.instance, run.solver, run.message] for run in errors]
    outputs = {row: run.output for row, run in enumerate(errors) if run.output}
    return Table("Solver errors", ["instance", "solver", "message"], rows, left=3, kind="errors", outputs=outputs)


def not_compared(results: Results) -> Table:
    reasons = {run.instance: [run.status, run.message] for run in results.runs if not run.ran}
    rows = [[name, *reason] for name, reason in reasons.items()]
    return Table("Not compared", ["instance", "status", "why"], rows, left=3)


def reading_warnings(results: Results) -> Table:
    rows = dict.fromkeys((run.instance, warning) for run in results.runs for warning in run.warnings)
    return Table("Warnings from reading", ["instance", "warning"], list(rows), left=2)


def warnings_from_solvers(results: Results) -> Table:
    rows = dict.fromkeys(
        (run.instance, run.solver, text) for run in results.runs for text in solver_warnings(run.details)
    )
    return Table("Warnings from solvers", ["instance", "solver", "warning"], list(rows), left=3)
