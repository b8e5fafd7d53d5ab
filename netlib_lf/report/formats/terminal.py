"""A page in about twenty lines: the verdict, the caveats that could change it, the ranking, and what else there is."""

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from ..page import Page
from ..tables.table import Table
from ..text import printable

_MOST_TROUBLES = 3


def show_verdict(page: Page, console: Console) -> None:
    console.print(Text(printable(page.title), "bold"))
    if page.sentence:
        console.print(Text(printable(page.sentence)))
    for caveat in page.caveats:
        console.print(Text(f"! {printable(caveat)}"))
    console.print()


def _show_some(table: Table, console: Console) -> None:
    more = f" ({_MOST_TROUBLES} of {len(table.rows):,})" if len(table.rows) > _MOST_TROUBLES else ""
    console.print(Text(f"{table.title}{more}", "bold"))
    for row in table.flat_rows[:_MOST_TROUBLES]:
        console.print(Padding.indent(Text(printable(f"{', '.join(row[:-1])}: {row[-1]}")), 2))


def show(page: Page, console: Console) -> None:
    show_verdict(page, console)
    if page.brief is not None and page.brief.rows:
        page.brief.show(console)
    elif page.brief is not None:
        console.print(Text(printable(" ".join(page.brief.notes))))
    for table in page.troubles:
        _show_some(table, console)
    console.print("report.html has the plots, each instance, the other caveats and the method.")
