"""Table 1's files and its summary in the terminal. They name no winner: the solvers do not stop at one quality."""

from dataclasses import replace
from pathlib import Path

from rich.console import Console

from ...files import write_atomically
from ...report.formats.folder import write_plot
from ...report.formats.html import as_html
from ...report.formats.latex import as_latex, labelled
from ...report.formats.markdown import as_markdown
from ...report.formats.terminal import show_verdict
from ...report.page import Page
from ...report.plots.by_instance import profile_plot
from ...report.plots.line_styles import looks
from ...report.plots.shapes import LinePlot
from ...report.plots.style import as_png
from ...report.repeating import to_repeat
from ...report.tables.instances import instance_table, summary_rows
from ...report.tables.table import Table, as_csv
from ...report.tables.troubles import failure_table, not_compared
from ...report.verdict import cautions
from ...report.verdict.by_steps import on_compiled_rivals
from ...report.verdict.starvation import on_starvation
from ...results.manifest import Results
from ...results.stats import Ranking
from ..figures.table1 import draw_ratios
from .added import AddedMethods
from .picture import claim_in_words, ratios_plot
from .readings import WHAT_THEY_ARE, Readings, other_reading_in
from .tables import Table1

_TITLE = "Table 1: {} on {}, under the paper's halting rule"
_NO_WINNER = (
    "The solvers need not stop at the same quality, so none is ranked first. "
    "Read each time beside the quality that it bought."
)


def _as_run(results: Results) -> Results:
    """Without the stand-ins, where a table with added solvers has left them out."""
    manifest, ran = results.manifest, {run.solver for run in results.runs}
    unrun = {(manifest.extra.roles or {}).get(role) for role in ("trust_constr", "slsqp")} - ran
    if not manifest.extra.added or not unrun:
        return results
    solvers = {label: info for label, info in manifest.solvers.items() if label not in unrun}
    return replace(results, manifest=replace(manifest, solvers=solvers))


def _cautions(readings: Readings) -> list[str]:
    """But for that on added solvers' seconds, which the table words itself."""
    results = readings.table.results
    found = [*cautions.on_the_whole(results), *cautions.on_fairness(results)]
    found = [words for words in found if words != on_compiled_rivals(results)]
    others = [on_starvation(each.results) for each in readings.tables.values() if not on_starvation(results)]
    return found + readings.table.on_the_budget() + [words for words in others if words]


def _leading(readings: Readings, added: AddedMethods) -> dict[str, list[Table]]:
    """The tables for the terminal and for a paper, by the name of their LaTeX file."""
    violation, gap = readings.table.quality()
    own = {"seconds": readings.table.main(), "violation": violation, "gap": gap}
    own |= {"paper": readings.seconds(), "askm": readings.ratios()}
    found = {"added": added.tables()} | {name: [each] for name, each in own.items() if each.rows}
    return {name: tables for name, tables in found.items() if tables}


def _page(readings: Readings, added: AddedMethods, leading: list[Table]) -> Page:
    """It opens on the added methods, if there are any."""
    table, results = readings.table, readings.table.results
    sentence, caveats = (added.sentence(), added.caveats()) if added.contests else claim_in_words(readings)
    tables = [*leading, not_compared(results), failure_table(results)]
    tables += [table.iterations(), table.ratios(), table.lambdas(), table.set_up()]
    is_netlib = all(instance.known_as for instance in results.manifest.instances)
    who = f"{', '.join(added.contests)} against SKM" if added.contests else "ASKM and SKM"
    return Page(
        title=_TITLE.format(who, "Netlib LPs" if is_netlib else "the given LPs"),
        sentence=sentence,
        caveats=[*caveats, *([] if added.contests else table.on_added_times()), *_cautions(readings), _NO_WINNER],
        picture=added.plot() if added.contests else ratios_plot(readings),
        tables=[each for each in tables if each.rows],
        method=table.notes(),
        to_repeat=to_repeat(results.manifest),
        instances=instance_table(results),
    )


def _write_latex(readings: Readings, leading: dict[str, list[Table]], folder: Path) -> None:
    """Each has a file of its own, and so all the notes that it needs. table1.tex holds them all."""
    ending, everything = _cautions(readings), []
    if left_out := not_compared(readings.table.results).rows:
        ending.append(f"Not compared: {', '.join(f'{name} ({status})' for name, status, _ in left_out)}.")
    for name, tables in leading.items():
        rule = _rule_of_both(readings) if name in ("added", "paper", "askm") else [readings.table.rule_note()]
        whole = labelled([replace(each, notes=[*rule, *each.notes, *ending]) for each in tables], f"table1-{name}")
        write_atomically(folder / f"table1-{name}.tex", as_latex(whole))
        everything += whole
    write_atomically(folder / "table1.tex", as_latex(everything))


def _rule_of_both(readings: Readings) -> list[str]:
    return [next(iter(readings.tables.values())).rule_note(), WHAT_THEY_ARE]


def _profile(table: Table1, ranking: Ranking) -> LinePlot:
    plot = profile_plot(ranking, looks(table.results.manifest.solvers), is_ranked=False)
    names, (panel,) = {label: table.timed(role) for role, label in table.added.items()}, plot.panels
    series = [replace(each, label=names.get(each.label, each.label)) for each in panel.series]
    return replace(plot, panels=[replace(panel, series=series)])


def write_table1(results: Results, folder: Path, console: Console) -> None:
    """The other reading is taken from its own folder within `folder`, if it is there."""
    table = Table1(results := _as_run(results))
    readings = Readings(table, other_reading_in(folder, results))
    added = AddedMethods(readings)
    by_file = _leading(readings, added)
    leading = [each for tables in by_file.values() for each in tables]
    page = _page(readings, added, leading)
    write_atomically(folder / "table1.md", as_markdown(page, with_every_run=False))
    write_atomically(folder / "table1.csv", as_csv(map(table.csv_row, table.instances)))
    _write_latex(readings, by_file, folder)
    write_atomically(folder / "table1-readings.csv", as_csv(readings.csv_rows()))
    if any((pairs := readings.pairs()).values()):
        write_atomically(folder / "table1-readings.png", as_png(draw_ratios(pairs, readings.published_ratios()).figure))
    for plot, notes in ((ratios_plot(readings), []), (added.plot(), added.daggers())):
        if plot is not None:
            write_plot(plot, folder, with_png=True, remarks=[*notes, *_rule_of_both(readings), *_cautions(readings)])
    write_atomically(folder / "report.md", as_markdown(page))
    write_atomically(folder / "report.html", as_html(page))
    write_atomically(folder / "summary.csv", as_csv(summary_rows(results)))
    if (ranking := Ranking(results)).instances:
        remarks = [table.rule_note(), *table.on_added_times(), *_cautions(readings)]
        write_plot(_profile(table, ranking), folder, with_png=True, remarks=remarks)
    show_verdict(page, console)
    for each in [*leading, not_compared(results)]:
        if each.rows:
            each.show(console)
    console.print(
        "The picture of these ratios, the iterations, set-up and the method are in table1.md and report.html."
    )
