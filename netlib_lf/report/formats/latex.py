"""Tables for a paper."""

from collections.abc import Iterable
from dataclasses import replace

from ..tables.table import Table

_ROWS_A_PAGE, _SOLVERS_A_PAGE = 36, 6


def as_latex(tables: Iterable[Table], between: str = "") -> str:
    return "% Needs \\usepackage{graphicx}.\n" + between.join(table.latex() for table in tables)


def _in_stacks(label: str) -> tuple[str, ...]:
    """A line for each option, so that no column is as wide as a whole label."""
    return tuple(label.split(":"))


def in_pages(table: Table) -> str:
    """A table of instances against solvers, in as many parts as it takes for each to fit a page."""
    table = replace(table, headers=[_in_stacks(header) for header in table.headers])  # type: ignore[misc]
    count, solvers = len(table.rows), list(range(1, len(table.headers)))
    places = [
        (range(row, min(row + _ROWS_A_PAGE, count)), [0, *solvers[first : first + _SOLVERS_A_PAGE]])
        for first in range(0, len(solvers), _SOLVERS_A_PAGE)
        for row in range(0, count, _ROWS_A_PAGE)
    ]
    titles = [f"{table.title} ({k} of {len(places)})" for k in range(1, len(places) + 1)]
    parts = [
        table.part(*place, title if len(places) > 1 else table.title)
        for place, title in zip(places, titles, strict=True)
    ]
    return as_latex(parts, "\\clearpage\n")
