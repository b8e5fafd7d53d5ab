"""Writes a comparison's reports into its folder."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...files import write_atomically
from ...results.manifest import Results
from ...results.measures import ITERATIONS, TIME, Measure
from ...results.stats import Ranking
from ..comparison import comparison_page
from ..labels import key_in_words, key_to_labels, relabelled, short_labels
from ..page import Page
from ..plots.drawing import drawn
from ..plots.shapes import DotPlot, LinePlot, Plot, TimeMap
from ..plots.style import as_pdf, as_png_and_pdf
from ..tables.instances import summary_rows
from ..tables.table import as_csv
from ..tables.times import times_table
from ..verdict import by_steps, cautions
from ..verdict.setting import rule_in_brief
from .html import as_html
from .latex import as_latex, caption, caption_file, in_pages
from .markdown import as_markdown, pictured


def write_plot(plot: Plot, folder: Path, with_png: bool, remarks: Sequence[str] = ()) -> None:
    """The `remarks` end its caption."""
    if with_png:
        png, pdf = as_png_and_pdf(drawn(plot))
        write_atomically(folder / f"{plot.name}.png", png)
    else:
        pdf = as_pdf(drawn(plot))
    write_atomically(folder / f"{plot.name}.pdf", pdf)
    write_atomically(folder / caption_file(plot.name), caption(plot.name, [plot.title, plot.note, *remarks]))
    write_atomically(folder / f"{plot.name}-data.csv", as_csv(plot.data))


def _names_in(plot: DotPlot | LinePlot | TimeMap) -> list[str]:
    """All that may be a solver's label."""
    if isinstance(plot, LinePlot):
        return [*plot.legend, *(axis.title for panel in plot.panels for axis in (panel.x, panel.y))]
    return [row.label for row in plot.rows] if isinstance(plot, DotPlot) else plot.solvers


def _on_any_plot(results: Results, measure: Measure) -> list[str]:
    """What holds for every figure, and so must leave the page with each."""
    if results.manifest.commit_range is not None:
        return []
    results = relabelled(results, short_labels(results.manifest))
    unequal = cautions.on_fairness(results) if measure is TIME else [by_steps.on_unlike_steps(results)]
    return [rule_in_brief(results), *cautions.on_the_whole(results, measure), *unequal]


def _write_for_a_paper(results: Results, page: Page, folder: Path) -> None:
    """These tables leave the page behind, so they take its caveats and its key along."""
    short, key = short_labels(results.manifest), key_to_labels(results.manifest)
    if page.picture is not None:
        ranking = page.tables[0]
        notes = [*ranking.notes, *filter(None, [page.sentence]), *page.caveats, *key_in_words(key, key)]
        write_atomically(folder / "ranking.tex", as_latex([replace(ranking, notes=notes, label="ranking")]))
    results = relabelled(results, short)
    rankings = {"times": Ranking(results)}
    if len(by_steps.without_a_count(results)) < len(short):
        rankings["iterations"] = Ranking(by_steps.counted(results), ITERATIONS)
    for name, each in rankings.items():
        if (table := times_table(results, each)).rows:
            write_atomically(
                folder / f"{name}.tex",
                in_pages(replace(table, label=name, notes=[*table.notes, rule_in_brief(results)]), key),
            )


def write_comparison(results: Results, folder: Path, measure: Measure = TIME) -> Page:
    page = comparison_page(results, measure)
    write_atomically(folder / "report.md", as_markdown(page))
    write_atomically(folder / "report.html", as_html(page))
    write_atomically(folder / "summary.csv", as_csv(summary_rows(results)))
    if results.manifest.commit_range is None:  # whose raw times, from different rounds, do not compare
        _write_for_a_paper(results, page, folder)
    key, on_any = key_to_labels(results.manifest), _on_any_plot(results, measure)
    for plot in page.plots:
        cautioned = [page.sentence, *page.caveats] if plot is (page.opening or page.picture) else on_any
        remarks = [*cautioned, *key_in_words(key, _names_in(plot))]
        write_plot(plot, folder, with_png=any(plot is each for each in pictured(page)), remarks=remarks)
    return page
