"""What the harness itself costs."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.results.settings import Settings
from netlib_lf.results.store import Store

from .common import seconds, side_by_side, table


def overhead(instance: str) -> float:
    """Seconds a run beyond the solver's own: messages, copying, model building, checking and storing."""
    study = comparison([instance], ["highs-simplex", "askm-tuned"], Settings(repeats=30).under(None, None))
    starts = []
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        runs = run_study(study, store, progress=lambda *_: starts.append(perf_counter())).runs
    return (starts[-1] - starts[4] - sum(run.total_seconds for run in runs[4:-1])) / len(runs[4:-1])


def run() -> str:
    rows = []
    for instance in ("afiro", "degen2"):
        cost = overhead(instance)
        rows.append([f"Added to each run once warm, on {instance}", f"{cost * 1e3:.1f} ms"])
    for arguments in (["solve", "afiro"], ["--help"]):
        command = partial(
            subprocess.run, [sys.executable, "-m", "netlib_lf", *arguments], check=True, capture_output=True
        )
        command()  # warms the caches
        (taken,) = side_by_side(partial(seconds, command), rounds=7)
        work = f"`netlib-lf {' '.join(arguments)}`, the whole process"
        rows.append([work, f"{taken:.2f} s"])
    return table(["work", "measured"], rows)
