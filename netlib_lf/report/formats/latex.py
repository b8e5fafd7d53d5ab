"""Tables, and the captions of plots, for a paper."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from .. import text
from ..labels import key_in_words
from ..tables.table import Table

_ROWS_A_PAGE, _SOLVERS_A_PAGE = 36, 6
_OUR_COMMANDS = re.compile(r" --(?:solvers|rule|repeats|fresh|time-limit|by|out)\b|\bnetlib-lf experiment\b")


def _without_advice(note: str) -> str:
    """A paper's reader has no use for our commands. What a sentence says before "…: give --this" stays."""
    kept = []
    for sentence in re.split(r"(?<=\.) ", note):
        if (advice := _OUR_COMMANDS.search(sentence)) is None:
            kept.append(sentence)
        elif finding := sentence[: advice.start()].rpartition(": ")[0]:
            kept.append(f"{finding}.")
    return " ".join(kept)


def _for_readers(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(_without_advice, notes))))


def as_latex(tables: Iterable[Table], between: str = "") -> str:
    sources = [replace(table, notes=_for_readers(table.notes)).latex() for table in tables]
    return "% Needs \\usepackage{graphicx}.\n" + between.join(sources)


def labelled(tables: Iterable[Table], label: str) -> list[Table]:
    """Those of one file: NAME, NAME-2, NAME-3 and so on."""
    return [replace(table, label=f"{label}-{k + 1}" if k and label else label) for k, table in enumerate(tables)]


def caption_file(name: str) -> str:
    return f"{name}-caption.tex"


def caption(name: str, sentences: Iterable[str]) -> str:
    """For the plot NAME.pdf, which holds none."""
    words = " ".join(f"{each.removesuffix('.')}." for each in _for_readers(sentences))
    return f"% To \\input in the figure that holds {name}.pdf.\n\\caption{{{text.latex(words)}}}\\label{{fig:{name}}}\n"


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
    return as_latex(labelled(parts, table.label), "\\clearpage\n")
