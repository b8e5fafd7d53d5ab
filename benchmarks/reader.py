"""Our MPS reader against highspy's, on a million nonzeros and on a tenth of that."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from netlib_lf.bench.machine import peak_memory_mb
from netlib_lf.formats.reading import read_mps
from netlib_lf.problems.highs_model import quiet_highs

from .common import in_new_process, seconds, table


class Cost(NamedTuple):
    seconds: float
    peak_mb: float  # of the whole process
    added_mb: float  # the part of that peak which the reading added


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


def _read(ours: bool, path: Path) -> Cost:
    before = peak_memory_mb()
    taken = seconds(partial(read_mps, path) if ours else partial(quiet_highs().readModel, str(path)))
    return Cost(taken, peak_memory_mb(), peak_memory_mb() - before)


def _median_cost(costs: tuple[Cost, ...]) -> Cost:
    return Cost(*(median(values) for values in zip(*costs, strict=True)))


def run() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.mps"), Path(folder, "large.mps")
        for pairs in (1, 2):
            write_model(small, 10**5, pairs)
            write_model(large, 10**6, pairs)
            jobs = (True, large), (False, large), (True, small)
            rounds = [[in_new_process(_read, *job) for job in jobs] for _ in range(3)]
            ours, theirs, tenth = (_median_cost(costs) for costs in zip(*rounds, strict=True))
            time = ours.seconds / theirs.seconds
            peak = ours.peak_mb / theirs.peak_mb
            added = ours.added_mb / theirs.added_mb
            time_growth = ours.seconds / tenth.seconds
            memory_growth = ours.added_mb / tenth.added_mb
            rows.append(
                [
                    pairs,
                    f"{ours.seconds:.2f} s, {time:.1f}× highspy",
                    f"{ours.peak_mb:.0f} MB, {peak:.1f}× highspy ({added:.1f}× without imports)",
                    f"{time_growth:.1f}× the time, {memory_growth:.1f}× the memory",
                ]
            )
    return table(["entries a line", "time", "peak memory", "against a tenth the size"], rows)
