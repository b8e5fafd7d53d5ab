"""Writes a results folder's reports, and shows their summary in the terminal."""

import base64
from pathlib import Path

import jinja2
from rich.console import Console
from rich.text import Text

from ..bench.stats import Ranking
from ..bench.store import Results
from ..files import write_atomically
from . import comparison, context, plots, table1
from .tables import as_csv
from .text import markdown, printable


def _html(**parts: object) -> str:
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    environment.filters["printable"] = printable
    return environment.get_template("report.html").render(**parts)


def _embedded(png: bytes | None) -> str:
    return base64.b64encode(png or b"").decode()


def write_reports(results: Results, folder: Path, console: Console) -> None:
    ranking = Ranking(results)
    title, sentences = comparison.headline(ranking)
    rows, cautions = comparison.summary_rows(results, ranking), context.cautions(results)
    tables = [comparison.ranking_table(results, ranking), context.not_compared(results), comparison.failure_table(rows)]
    tables = [table for table in [*tables, context.reading_warnings(results)] if table.rows]
    instances, keys = comparison.instance_table(rows)
    notes = comparison.method_notes(results)
    profile = plots.profile_plot(results, ranking) if ranking.instances else None

    pages = [f"# {markdown(title)}\n", *(markdown(line) + "\n" for line in [" ".join(sentences), *cautions])]
    pages += [table.markdown() for table in tables]
    if profile:
        write_atomically(folder / "profile.png", profile)
        pages.append("![Performance profile](profile.png)\n")
    pages += ["## Method, machine and versions\n", "".join(f"- {markdown(note)}\n" for note in notes)]
    write_atomically(folder / "report.md", "\n".join(pages + [instances.markdown()] * bool(instances.rows)))
    write_atomically(folder / "summary.csv", as_csv(rows))
    images = {"profile": _embedded(profile), "convergence": _embedded(plots.convergence_plot(results, ranking))}
    words = {"title": title, "sentences": sentences, "cautions": cautions, "notes": notes}
    write_atomically(folder / "report.html", _html(tables=tables, instances=instances, keys=keys, **words, **images))

    if results.manifest["kind"] == "table1":
        table1.write(results, folder, console)
        return
    console.print(Text(printable(title), "bold"))
    console.print(Text("\n".join(map(printable, [" ".join(sentences), *cautions])) + "\n"))
    for table in tables:
        table.show(console)
