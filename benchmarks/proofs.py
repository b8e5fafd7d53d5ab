"""`prove` beside QSopt_ex, whose program `esolver` must be on the PATH. Each LP goes to all of them in turn."""

import gzip
import math
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import netlib_lf as nl
from netlib_lf.bench.instances import resolve
from netlib_lf.proving import proofs_of
from netlib_lf.report.text import duration
from netlib_lf.results.settings import Instance, Settings
from netlib_lf.results.stats import SHIFT

from .common import table

LIMIT, MEMORY = 120.0, 4096.0
METHODS = (["-d", "7"], [])  # its dual and its primal simplex, each with steepest edge


def plain_copy(instance: Instance, path: Path) -> None:
    """QSopt_ex reads no names with spaces."""
    lp = nl.read_mps(instance.path)
    if any(" " in name for name in lp.row_names + lp.column_names):
        nl.write_mps(lp, path)
    else:
        path.write_bytes(gzip.decompress(Path(instance.path).read_bytes()))


def qsopt_seconds(path: Path) -> float | None:
    """By whichever of its methods is the faster on this LP."""
    best = LIMIT
    for options in METHODS:
        began = perf_counter()
        with suppress(subprocess.TimeoutExpired):
            done = subprocess.run(["esolver", *options, path], capture_output=True, text=True, timeout=best)
            if "Problem Solved Exactly" in done.stdout + done.stderr:
                best = min(best, perf_counter() - began)
    return best if best < LIMIT else None


def row(name: str, lps: str, times: dict[str, float | None]) -> list[object]:
    charged = {lp: LIMIT if seconds is None else seconds for lp, seconds in times.items()}
    mean = math.exp(sum(math.log(seconds + SHIFT) for seconds in charged.values()) / len(times)) - SHIFT
    proved = {lp: seconds for lp, seconds in times.items() if seconds is not None}
    slowest = max(proved, key=proved.__getitem__)
    missed = ", ".join(sorted(times.keys() - proved.keys())) or "–"
    return [
        lps,
        name,
        f"{len(proved)} of {len(times)}",
        duration(mean),
        f"{duration(proved[slowest])} ({slowest})",
        missed,
    ]


def rows_for(lps: str, with_rival: bool = False) -> list[list[object]]:
    instances = resolve([lps])
    ours: dict[str, float | None] = {}
    theirs: dict[str, float | None] = {}
    proofs = proofs_of(
        [*resolve(["flugpl"]), *instances], Settings(time_limit=LIMIT, memory_limit=MEMORY), explains=False
    )
    next(proofs)  # starts the worker
    with tempfile.TemporaryDirectory() as folder:
        for instance in instances:
            began = perf_counter()
            is_proved = next(proofs).is_proved
            ours[instance.name] = perf_counter() - began if is_proved else None
            if with_rival:
                plain_copy(instance, Path(folder, "model.mps"))
                theirs[instance.name] = qsopt_seconds(Path(folder, "model.mps"))
            print(instance.name, ours[instance.name], theirs.get(instance.name), file=sys.stderr)
    return [row(name, lps, times) for name, times in (("`prove`", ours), ("QSopt_ex", theirs)) if times]


def run() -> str:
    rows = [*rows_for("netlib", with_rival=True), *rows_for("netlib-infeasible"), *rows_for("kennington")]
    return table(["LPs", "by", "proved", "shifted geometric mean", "slowest", "missed"], rows)
