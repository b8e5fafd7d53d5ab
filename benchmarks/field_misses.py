"""Did the choice of its settings cost a rival any LP? Each runs at its defaults on those that it missed under kkt."""

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table
from .field import REPORTS


def run() -> str:
    results = read_results(REPORTS / "field")
    field, settings = Ranking(results), results.manifest.settings
    rows = []
    for solver in field.solvers:
        name, _, options = solver.partition(":")
        missed = [cell.runs[0].instance for cell in field.column(solver) if not cell.solved]
        if options and missed:
            again = field
            if name not in field.solvers:
                again = Ranking(run_study(comparison(missed, [name], settings), Store(None)))
            solved = [instance for instance in missed if again.cells[instance, name].solved]
            rows.append([f"`{name}`", len(missed), ", ".join(solved) or "none"])
    return table(["solver", "LPs missed with the field's settings", "of those, solved at its defaults"], rows)
