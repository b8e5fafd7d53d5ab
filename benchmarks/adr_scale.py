"""How the time grows with a model's horizon, and two hard LPs. It measures only if reports/scale holds no records."""

import gzip
import math
from typing import Any

import netlib_lf as nl
from netlib_lf.report.plots.style import MARKERS, as_png, line_style, panels
from netlib_lf.report.text import duration
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking

from .common import table
from .field import REPORTS

FOLDER = REPORTS / "scale"
BUSES, HOURS, LIMIT = 10, (876, 2920, 8760), 100
SOLVERS = "adr", "adr-vertex", "adr-vertex:threads=2", "highs-hipo", "highs-simplex"


def _name(hours: int) -> str:
    return f"energy-{hours}h"


def measure() -> None:
    from .energy_model import energy_model

    models: dict[str, Any] = {_name(hours): energy_model(BUSES, hours) for hours in HOURS}
    nl.compare(models | {name: name for name in ("pds-100", "qap15")}, SOLVERS, repeats=1, time_limit=LIMIT, out=FOLDER)


def _draw(ranking: Ranking) -> None:
    figure, (panel,) = panels(1, size=(7.0, 3.0))
    for k, solver in enumerate(SOLVERS):
        cells = [ranking.cells[_name(hours), solver] for hours in HOURS]
        seconds = [cell.seconds if cell.solved else math.nan for cell in cells]
        panel.plot(HOURS, seconds, marker=MARKERS[k], label=solver, **line_style(k))
        unsolved = [hours * 1.03 ** (2 * k - 7) for hours, cell in zip(HOURS, cells, strict=True) if not cell.solved]
        panel.plot(unsolved, [LIMIT] * len(unsolved), "x", color=line_style(k)["color"], markeredgewidth=2)
    panel.plot([], [], "kx", label=f"not solved in {LIMIT} s")
    panel.set(xscale="log", yscale="log", xlabel="hours in the model", ylabel="seconds")
    panel.set_title(f"A generated energy model of {BUSES} buses, on which ours were tuned", fontsize=10)
    panel.set_xticks(HOURS, [f"{hours:,}" for hours in HOURS])
    panel.yaxis.set_major_formatter("{x:g}")
    panel.minorticks_off()
    figure.legend(loc="outside right center", frameon=False, fontsize=9)
    (FOLDER / "growth.png").write_bytes(as_png(figure))


def in_a_table(ranking: Ranking) -> str:
    cells = {lp: [ranking.cells[lp, solver] for solver in SOLVERS] for lp in ranking.instances}
    rows = [[lp, *(duration(cell.seconds) if cell.solved else "–" for cell in row)] for lp, row in cells.items()]
    return table(["LP", *(f"`{solver}`" for solver in SOLVERS)], rows)


def run() -> str:
    if not (FOLDER / "manifest.json").exists():
        measure()
        records = FOLDER / "runs.jsonl"
        records.with_suffix(".jsonl.gz").write_bytes(gzip.compress(records.read_bytes(), mtime=0))
        records.unlink()
    _draw(ranking := Ranking(read_results(FOLDER)))
    return in_a_table(ranking)
