"""`prove` beside QSopt_ex, whose program `esolver` must be on the PATH. Each LP goes to all of them in turn."""

import gzip
import math
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter

import netlib_lf as nl
from netlib_lf.bench.instances import resolve
from netlib_lf.bench.proving import proofs_of
from netlib_lf.report.text import duration
from netlib_lf.results.settings import Instance, Settings
from netlib_lf.results.stats import SHIFT

from .common import table

LIMIT, MEMORY = 120.0, 4096.0
RIVALS = {"QSopt_ex, primal simplex": [], "QSopt_ex, dual simplex": ["-d", "7"]}


def plain_copy(instance: Instance, path: Path) -> None:
    """QSopt_ex reads no names with spaces."""
    lp = nl.read_mps(instance.path)
    if any(" " in name for name in lp.row_names + lp.column_names):
        nl.write_mps(lp, path)
    else:
        path.write_bytes(gzip.decompress(Path(instance.path).read_bytes()))


def qsopt_seconds(path: Path, options: list[str]) -> float | None:
    began = perf_counter()
    with suppress(subprocess.TimeoutExpired):
        done = subprocess.run(["esolver", *options, path], capture_output=True, text=True, timeout=LIMIT)
        if "Problem Solved Exactly" in done.stdout + done.stderr:
            return perf_counter() - began
    return None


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


def rows_for(lps: str, rivals: dict[str, list[str]]) -> list[list[object]]:
    instances = resolve([lps])
    times: dict[str, dict[str, float | None]] = {name: {} for name in ("`prove`", *rivals)}
    proofs = proofs_of([*resolve(["flugpl"]), *instances], Settings(time_limit=LIMIT, memory_limit=MEMORY))
    next(proofs)  # starts the worker
    with tempfile.TemporaryDirectory() as folder:
        for instance in instances:
            began = perf_counter()
            is_proved = next(proofs).is_proved
            times["`prove`"][instance.name] = perf_counter() - began if is_proved else None
            if rivals:
                plain_copy(instance, Path(folder, "model.mps"))
            for name, options in rivals.items():
                times[name][instance.name] = qsopt_seconds(Path(folder, "model.mps"), options)
    return [row(name, lps, own) for name, own in times.items()]


def run() -> str:
    rows = [*rows_for("netlib", RIVALS), *rows_for("netlib-infeasible", {}), *rows_for("kennington", {})]
    return table(["LPs", "by", "proved", "shifted geometric mean", "slowest", "missed"], rows)
