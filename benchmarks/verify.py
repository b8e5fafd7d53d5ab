"""What the answers of all Netlib take on disk, and how long `verify` takes for them."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from .common import seconds, table


def run() -> str:
    def command(*words: str) -> None:
        subprocess.run([sys.executable, "-m", "netlib_lf", *words], check=True, capture_output=True)

    with tempfile.TemporaryDirectory() as folder:
        command("compare", "netlib", "--out", folder)
        runs = len(Path(folder, "runs.jsonl").read_text().splitlines())
        sizes = [path.stat().st_size for path in Path(folder, "answers").iterdir()]
        taken = seconds(partial(command, "verify", folder))
    row = [runs, len(sizes), f"{sum(sizes) / 1e6:.1f} MB", f"{taken:.1f} s"]
    return table(["runs", "distinct answers", "their size", "`verify`, the whole process"], [row])
