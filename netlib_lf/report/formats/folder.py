"""Writes a comparison's reports into its folder."""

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
from ..plots.shapes import Plot
from ..plots.style import as_pdf, as_png_and_pdf
from ..tables.instances import summary_rows
from ..tables.table import as_csv
from ..tables.times import times_table
from ..verdict import by_steps
from .html import as_html
from .latex import as_latex, in_pages
from .markdown import as_markdown, pictured


def write_plot(plot: Plot, folder: Path, with_png: bool) -> None:
    if with_png:
        png, pdf = as_png_and_pdf(drawn(plot))
        write_atomically(folder / f"{plot.name}.png", png)
    else:
        pdf = as_pdf(drawn(plot))
    write_atomically(folder / f"{plot.name}.pdf", pdf)
    write_atomically(folder / f"{plot.name}-data.csv", as_csv(plot.data))


def _write_for_a_paper(results: Results, page: Page, folder: Path) -> None:
    """These tables leave the page behind, so they take its caveats and its key along."""
    short, key = short_labels(results.manifest), key_to_labels(results.manifest)
    if page.picture is not None:
        ranking = page.tables[0]
        notes = [*ranking.notes, *filter(None, [page.sentence]), *page.caveats, *key_in_words(key, key)]
        write_atomically(folder / "ranking.tex", as_latex([replace(ranking, notes=notes)]))
    results = relabelled(results, short)
    rankings = {"times": Ranking(results)}
    if len(by_steps.without_a_count(results)) < len(short):
        rankings["iterations"] = Ranking(by_steps.counted(results), ITERATIONS)
    for name, each in rankings.items():
        if (table := times_table(results, each)).rows:
            write_atomically(folder / f"{name}.tex", in_pages(table, key))


def write_comparison(results: Results, folder: Path, measure: Measure = TIME) -> Page:
    page = comparison_page(results, measure)
    write_atomically(folder / "report.md", as_markdown(page))
    write_atomically(folder / "report.html", as_html(page))
    write_atomically(folder / "summary.csv", as_csv(summary_rows(results)))
    if results.manifest.commit_range is None:  # whose raw times, from different rounds, do not compare
        _write_for_a_paper(results, page, folder)
    for plot in page.plots:
        write_plot(plot, folder, with_png=any(plot is each for each in pictured(page)))
    return page
