"""Our readers against highspy's: on the files in NETLIB_LF_MODELS, and on generated ones of growing size."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from netlib_lf.bench.instances import models_in
from netlib_lf.formats.source import Source
from netlib_lf.results.machine import peak_memory_mb

from .common import in_new_process, seconds, table


class Cost(NamedTuple):
    seconds: float
    peak_mb: float  # of the whole process


def write_model(path: Path, nonzeros: int) -> None:
    """Ten entries in each column and a bound on each, with two pairs on a line."""
    rng, n, m = np.random.default_rng(0), nonzeros // 10, nonzeros // 20
    with path.open("w") as file:
        file.writelines(["NAME          BIG\nROWS\n N  COST\n", *(f" L  R{i}\n" for i in range(m)), "COLUMNS\n"])
        rows, values = rng.integers(0, m // 10, (n, 10)) + np.arange(10) * (m // 10), rng.uniform(1, 9, (n, 10))
        for j in range(n):
            entries = [f"R{i:<7}  {value:12.6f}" for i, value in zip(rows[j].tolist(), values[j].tolist(), strict=True)]
            entries.append(f"COST      {1.0:12.6f}")
            file.writelines(f"    C{j:<7}  {'   '.join(entries[k : k + 2])}\n" for k in range(0, 11, 2))
        file.writelines(["RHS\n", *(f"    B         R{i:<7}  {9.0:12.6f}\n" for i in range(m)), "BOUNDS\n"])
        file.writelines([*(f" UP BND       C{j:<7}  {4.0:12.6f}\n" for j in range(n)), "ENDATA\n"])


def _read(ours: bool, path: Path) -> Cost:
    """Each side imports only its own reader, before the clock starts."""
    if ours:
        from netlib_lf.formats.lp import reader  # noqa: F401
        from netlib_lf.formats.reading import read_quietly

        work = partial(read_quietly, path)
    else:
        import highspy

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        work = partial(highs.readModel, str(path))
    return Cost(seconds(work), peak_memory_mb())


def _both(path: Path, rounds: int) -> list[Cost]:
    found = [[in_new_process(_read, ours, path) for ours in (True, False)] for _ in range(rounds)]
    return [Cost(*map(median, zip(*side, strict=True))) for side in zip(*found, strict=True)]


def row(what: str, paths: Sequence[Path], rounds: int) -> list[str]:
    costs = [_both(path, rounds) for path in paths]
    ours, theirs = (sum(pair[side].seconds for pair in costs) for side in (0, 1))
    ratios = [a.seconds / b.seconds for a, b in costs]
    time = f"{ours / theirs:.2f}×"
    if len(paths) > 1:
        time += f" (each from {min(ratios):.2f} to {max(ratios):.2f})"
    return [what, f"{ours:.2f} s", time, f"{max(a.peak_mb / b.peak_mb for a, b in costs):.2f}×"]


def as_lp(path: Path) -> Path:
    """As HiGHS writes it."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.writeModel(str(path.with_suffix(".lp")))
    return path.with_suffix(".lp")


def expanded(models: Path, folder: Path) -> list[Path]:
    copies = []
    for k, path in enumerate(models_in(models)):
        copies.append(folder / f"{k}.mps")
        with Source(path).opener(path, "rb") as packed, copies[-1].open("wb") as plain:
            shutil.copyfileobj(packed, plain)
    return copies


def run() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        if models := os.environ.get("NETLIB_LF_MODELS"):
            paths, name = expanded(Path(models), Path(folder)), Path(models).name
            rows.append(row(f"{name}, {len(paths)} MPS files", paths, 3))
            rows.append(row("the same as LP files", [as_lp(path) for path in paths], 3))
        for nonzeros, rounds in ((10**5, 3), (10**6, 3), (10**7, 1)):
            write_model(path := Path(folder, "generated.mps"), nonzeros)
            rows.append(row(f"generated MPS, {nonzeros:,} nonzeros", [path], rounds))
    return table(["files", "our time", "against highspy", "peak memory against highspy, at most"], rows)
