"""The paper's figures, from the records of `netlib-lf experiment`."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ...bench.manifest import Results
from ...bench.study import Kind
from ...files import write_atomically
from ...report.style import as_png
from ...report.tables import as_csv
from . import against_beta, curves, sensitivity, theorem
from .common import Drawing

DRAWINGS: dict[Kind, Callable[[Results], Iterator[Drawing]]] = {
    Kind.RANDOM: against_beta.random_systems,
    Kind.CLASSIFICATION: against_beta.classification,
    Kind.CONVERGENCE: curves.convergence,
    Kind.THEOREM: theorem.draw,
    Kind.SENSITIVITY: sensitivity.draw,
}


def write_figures(results: Results, folder: Path) -> list[Path]:
    """NAME.png and NAME.csv for each of the experiment's figures; NAME-full at the paper's sizes."""
    written = []
    for name, figure, rows in DRAWINGS[results.manifest.kind](results):
        path = folder / (f"{name}-full.png" if results.manifest.extra.full else f"{name}.png")
        write_atomically(path, as_png(figure))
        write_atomically(path.with_suffix(".csv"), as_csv(rows))
        written.append(path)
    return written
