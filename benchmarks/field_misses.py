"""Did the choice of its settings cost a rival any LP? Each runs at its defaults on those that it missed under kkt."""

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.checks.rules.kkt import RULE as KKT
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .common import table
from .field import REPORTS


def run() -> str:
    field = Ranking(read_results(REPORTS / "field"))
    rows = []
    for solver in field.solvers:
        name, _, options = solver.partition(":")
        missed = [cell.runs[0].instance for cell in field.column(solver) if not cell.solved]
        if options and missed:
            again = run_study(comparison(missed, [name], Settings(rule=KKT, tol=1e-6, repeats=1)), Store(None))
            solved = [run.instance for run in again.runs if run.solved]
            rows.append([f"`{name}`", len(missed), ", ".join(solved) or "none"])
    return table(["solver", "LPs missed with the field's settings", "of those, solved at its defaults"], rows)
