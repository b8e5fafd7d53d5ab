"""Tables for a paper."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from ..labels import key_in_words
from ..tables.table import Table

_ROWS_A_PAGE, _SOLVERS_A_PAGE = 36, 6


def as_latex(tables: Iterable[Table], between: str = "") -> str:
    return "% Needs \\usepackage{graphicx}.\n" + between.join(table.latex() for table in tables)


def _in_stacks(label: str) -> tuple[str, ...]:
    """A line for each option, so that no column is as wide as a whole label."""
    return tuple(re.split(r":(?![\\/])", label))


def _with_key(part: Table, key: dict[str, str]) -> Table:
    meanings = " ".join(key_in_words(key, part.headers[1:]))
    headers = [_in_stacks(header) for header in part.headers]
    return replace(part, headers=headers, notes=[*part.notes, *filter(None, [meanings])])  # type: ignore[arg-type]


def in_pages(table: Table, key: dict[str, str]) -> str:
    """A table of instances against solvers, in as many parts as it takes for each to fit a page."""
    count, solvers = len(table.rows), list(range(1, len(table.headers)))
    across = math.ceil(len(solvers) / math.ceil(len(solvers) / _SOLVERS_A_PAGE))  # so that no part has just one
    places = [
        (range(row, min(row + _ROWS_A_PAGE, count)), [0, *solvers[first : first + across]])
        for first in range(0, len(solvers), across)
        for row in range(0, count, _ROWS_A_PAGE)
    ]
    titles = [f"{table.title} ({k} of {len(places)})" for k in range(1, len(places) + 1)]
    parts = [
        _with_key(table.part(*place, title if len(places) > 1 else table.title), key)
        for place, title in zip(places, titles, strict=True)
    ]
    return as_latex(parts, "\\clearpage\n")
