"""A comparison's page, and its forms: HTML, Markdown and a summary in the terminal."""

import base64
from dataclasses import dataclass
from pathlib import Path

import jinja2
from rich.console import Console
from rich.text import Text

from ..bench.manifest import Results
from ..bench.stats import Ranking
from ..files import write_atomically
from . import comparison, context, fairness, plots
from .doubts import contradictions, refuted_solvers
from .instances import SortableTable, instance_table, summary_rows
from .tables import Table, as_csv
from .text import markdown, printable


@dataclass(frozen=True, kw_only=True)
class Page:
    title: str
    sentences: list[str]
    cautions: list[str]
    tables: list[Table]
    notes: list[str]
    instances: SortableTable
    profile: bytes | None  # PNG
    convergence: bytes | None

    def html(self) -> str:
        environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
        environment.filters["printable"] = printable
        environment.filters["base64"] = lambda png: base64.b64encode(png).decode()
        return environment.get_template("report.html").render(vars(self))

    def markdown(self) -> str:
        parts = [f"# {markdown(self.title)}\n"]
        parts += [markdown(line) + "\n" for line in [" ".join(self.sentences), *self.cautions]]
        parts += [table.markdown() for table in self.tables]
        if self.profile:
            parts.append("![Performance profile](profile.png)\n")
        parts += ["## Method, machine and versions\n", "".join(f"- {markdown(note)}\n" for note in self.notes)]
        if self.instances.table.rows:
            parts.append(self.instances.table.markdown())
        return "\n".join(parts)

    def show(self, console: Console) -> None:
        console.print(Text(printable(self.title), "bold"))
        console.print(Text("\n".join(map(printable, [" ".join(self.sentences), *self.cautions])) + "\n"))
        for table in self.tables:
            table.show(console)


def comparison_page(results: Results) -> Page:
    ranking = Ranking(results)
    favoured = {*fairness.by_build(results), *fairness.by_cores(results), *refuted_solvers(results)}
    title, sentences = comparison.headline(ranking, favoured)
    tables = [
        comparison.ranking_table(results, ranking),
        contradictions(results),
        context.not_compared(results),
        comparison.failure_table(results),
        context.warnings_from_solvers(results),
        context.reading_warnings(results),
    ]
    return Page(
        title=title,
        sentences=sentences,
        cautions=context.cautions(results),
        tables=[table for table in tables if table.rows],
        notes=comparison.method_notes(results),
        instances=instance_table(results),
        profile=plots.profile_plot(results, ranking) if ranking.instances else None,
        convergence=plots.convergence_plot(results, ranking),
    )


def write_comparison(results: Results, folder: Path) -> Page:
    page = comparison_page(results)
    if page.profile:
        write_atomically(folder / "profile.png", page.profile)
    write_atomically(folder / "report.md", page.markdown())
    write_atomically(folder / "report.html", page.html())
    write_atomically(folder / "summary.csv", as_csv(summary_rows(results)))
    return page
