"""Table 1's files and its summary in the terminal. They name no winner: the solvers do not stop at one quality."""

from dataclasses import replace
from pathlib import Path

from rich.console import Console

from ...files import write_atomically
from ...report import context, plots, summary_tables
from ...report.instances import instance_table, summary_rows
from ...report.page import Page
from ...report.style import as_png
from ...report.tables import Table, as_csv
from ...results.manifest import Results
from ...results.stats import Ranking
from .tables import Table1

_TITLE = "Table 1: ASKM and SKM on {}, under the paper's halting rule"
_LEAD = (
    "Read each time beside the quality that it bought. "
    "The solvers need not stop at the same one, so none is ranked first."
)


def _page(table: Table1) -> Page:
    results = table.results
    tables = [table.main(), *table.quality(), context.not_compared(results), summary_tables.failure_table(results)]
    tables += [table.iterations(), table.ratios(), table.lambdas(), table.set_up()]
    is_netlib = all(instance.known_as for instance in results.manifest.instances)
    return Page(
        title=_TITLE.format("Netlib LPs" if is_netlib else "the given LPs"),
        sentences=[_LEAD],
        cautions=context.cautions(results, is_ranked=False),
        tables=[each for each in tables if each.rows],
        notes=table.notes(),
        times=Table("", [], []),
        instances=instance_table(results),
    )


def write_table1(results: Results, folder: Path, console: Console) -> None:
    table = Table1(results)
    page, leading = _page(table), [table.main(), *table.quality()]
    notes = [table.rule_note(), *leading[0].notes, *page.cautions]
    if left_out := context.not_compared(results).rows:
        notes.append(f"Not compared: {', '.join(f'{name} ({status})' for name, status, _ in left_out)}.")
    with_notes = [replace(leading[0], notes=notes), *leading[1:]]
    latex = ["% Needs \\usepackage{graphicx}.\n", *(each.latex() for each in with_notes)]
    write_atomically(folder / "table1.md", page.markdown(with_every_run=False))
    write_atomically(folder / "table1.csv", as_csv(map(table.csv_row, table.instances)))
    write_atomically(folder / "table1.tex", "".join(latex))
    write_atomically(folder / "report.md", page.markdown())
    write_atomically(folder / "report.html", page.html())
    write_atomically(folder / "summary.csv", as_csv(summary_rows(results)))
    if (ranking := Ranking(results)).instances:
        write_atomically(folder / "profile.png", as_png(plots.profile_figure(results, ranking)))
    replace(page, tables=[each for each in [*leading, context.not_compared(results)] if each.rows]).show(console)
    console.print("The iterations, the ratios with their intervals, set-up and the method are in table1.md.")
