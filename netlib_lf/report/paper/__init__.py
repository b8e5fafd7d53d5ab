"""The paper's figures and the verdicts on its claims, from the records of `netlib-lf experiment`."""

from collections.abc import Callable, Iterator
from pathlib import Path

from ...bench.store import Results
from ...files import write_atomically
from ..style import as_png
from ..tables import as_csv
from . import against_beta, curves, sensitivity
from .common import Drawing

DRAWINGS: dict[str, Callable[[Results], Iterator[Drawing]]] = {
    "random": against_beta.random_systems,
    "classification": against_beta.classification,
    "convergence": curves.convergence,
    "theorem": curves.theorem,
    "sensitivity": sensitivity.draw,
}


def write_figures(results: Results, folder: Path) -> list[Path]:
    """NAME.png and NAME.csv for each of the experiment's figures; NAME-full at the paper's sizes."""
    written = []
    for name, figure, rows in DRAWINGS[results.manifest["kind"]](results):
        path = folder / f"{name}{'-full' * results.manifest['extra'].get('full', False)}.png"
        write_atomically(path, as_png(figure))
        write_atomically(path.with_suffix(".csv"), as_csv(rows))
        written.append(path)
    return written
