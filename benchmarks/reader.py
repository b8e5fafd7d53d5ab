"""Our MPS reader against highspy's, on a million nonzeros and on a tenth of that."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from netlib_lf.bench.machine import peak_memory_mb
from netlib_lf.formats.reading import read_mps
from netlib_lf.problems.highs_model import quiet_highs

from .common import in_new_process, seconds, table, verdict


def write_model(path: Path, nonzeros: int, pairs: int) -> None:
    """Ten entries in each column and a bound on each, with one or two pairs on a line."""
    rng, n, m = np.random.default_rng(0), nonzeros // 10, nonzeros // 20
    lines = ["NAME          BIG", "ROWS", " N  COST", *(f" L  R{i}" for i in range(m)), "COLUMNS"]
    for j in range(n):
        rows = rng.integers(0, m // 10, 10) + np.arange(10) * (m // 10)
        entries = [f"R{i:<7}  {value:12.6f}" for i, value in zip(rows, rng.uniform(1, 9, 10), strict=True)]
        entries.append(f"COST      {1.0:12.6f}")
        lines += [f"    C{j:<7}  {'   '.join(entries[k : k + pairs])}" for k in range(0, 11, pairs)]
    lines += ["RHS", *(f"    B         R{i:<7}  {9.0:12.6f}" for i in range(m))]
    lines += ["BOUNDS", *(f" UP BND       C{j:<7}  {4.0:12.6f}" for j in range(n)), "ENDATA\n"]
    path.write_text("\n".join(lines))


def _read(ours: bool, path: Path) -> tuple[float, float, float]:
    """Seconds, the process's peak MB, and how much of that the reading added."""
    before = peak_memory_mb()
    taken = seconds(partial(read_mps, path) if ours else partial(quiet_highs().readModel, str(path)))
    return taken, peak_memory_mb(), peak_memory_mb() - before


def run() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.mps"), Path(folder, "large.mps")
        for pairs in (1, 2):
            write_model(small, 10**5, pairs)
            write_model(large, 10**6, pairs)
            jobs = (True, large), (False, large), (True, small)
            rounds = [[in_new_process(_read, *job) for job in jobs] for _ in range(3)]
            ours, theirs, tenth = (
                [median(values) for values in zip(*job, strict=True)] for job in zip(*rounds, strict=True)
            )
            time, peak, added = (a / b for a, b in zip(ours, theirs, strict=True))
            growth = ours[0] / tenth[0], ours[2] / tenth[2]
            rows.append(
                [
                    pairs,
                    f"{ours[0]:.2f} s, {time:.1f}× highspy",
                    f"{ours[1]:.0f} MB, {peak:.1f}× highspy ({added:.1f}× without imports)",
                    "{:.1f}× the time, {:.1f}× the memory".format(*growth),
                    verdict(time <= 4 and max(peak, added) <= 3 and max(growth) <= 15),
                ]
            )
    return table(
        ["entries a line", "time (target ≤ 4×)", "peak memory (target ≤ 3×)", "against a tenth the size", ""], rows
    )
