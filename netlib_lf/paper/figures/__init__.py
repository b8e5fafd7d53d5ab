"""The paper's figures, from the records of `netlib-lf experiment`."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ...files import write_atomically
from ...report.formats.latex import caption, caption_file
from ...report.plots.style import as_png_and_pdf
from ...report.tables.table import as_csv
from ...results.manifest import Results
from ...results.settings import Kind
from ..studies import is_reduced
from . import against_beta, curves, sensitivity, theorem
from .common import Drawing

DRAWINGS: dict[Kind, Callable[[Results], Iterator[Drawing]]] = {
    Kind.RANDOM: against_beta.random_systems,
    Kind.CLASSIFICATION: against_beta.classification,
    Kind.CONVERGENCE: curves.convergence,
    Kind.THEOREM: theorem.draw,
    Kind.SENSITIVITY: sensitivity.draw,
    Kind.NUMPY_TABLE1: sensitivity.in_numpy,
    Kind.NUMPY_RANDOM: against_beta.in_numpy,
}


def _in_words(drawing: Drawing) -> str:
    """Its title on one line, less its number in the paper: the paper that takes it has numbers of its own."""
    title = " ".join(drawing.figure.get_suptitle().replace(r"\$", "$").split())
    return re.sub(r"(?:Figure|Table) \d: (.)", lambda found: found[1].upper(), title, count=1)


def write_drawing(drawing: Drawing, path: Path, with_csv: bool = True) -> None:
    """As PNG at `path`, and as PDF with its caption, and CSV, beside it."""
    png, pdf = as_png_and_pdf(drawing.figure)
    write_atomically(path, png)
    write_atomically(path.with_suffix(".pdf"), pdf)
    write_atomically(path.with_name(caption_file(path.stem)), caption(path.stem, [_in_words(drawing)]))
    if with_csv:
        write_atomically(path.with_suffix(".csv"), as_csv(drawing.rows))


def write_figures(results: Results, folder: Path) -> list[Path]:
    """NAME.png for each of the experiment's figures, with its PDF, caption and CSV; NAME-full at the paper's sizes."""
    written = []
    for drawing in DRAWINGS[results.manifest.kind](results):
        if is_reduced(results.manifest):
            drawing.figure.suptitle(f"At reduced sizes. {drawing.figure.get_suptitle()}", fontsize=11)
        written.append(folder / (f"{drawing.name}-full.png" if results.manifest.extra.full else f"{drawing.name}.png"))
        write_drawing(drawing, written[-1])
    return written
