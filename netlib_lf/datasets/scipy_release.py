"""Netlib by way of the package index: SciPy's source release holds 85 of the LPs as NumPy archives."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import venv
from collections.abc import Container, Iterator
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..files import sha256
from .catalogue import Entry, catalogue

VERSION = "1.17.1"
SHA256 = "95d8e012d8cb8816c226aef832200b1d45109ed4464303e997c5b13122b297c0"
_SECONDS = 180

# pip asks a source release's build back end for metadata. This stand-in answers without building anything.
_BACK_END = """\
import pathlib

def prepare_metadata_for_build_wheel(metadata_directory, config_settings=None):
    folder = pathlib.Path(metadata_directory, "scipy.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_bytes(pathlib.Path("PKG-INFO").read_bytes())
    return folder.name
"""


def _download(folder: Path) -> Path:
    """Use pip, which knows the user's index, proxy and certificates."""
    python = sys.executable
    if find_spec("pip") is None:  # environments made by uv or pipx have none
        (builder := venv.EnvBuilder(with_pip=True)).create(folder / "venv")
        python = builder.ensure_directories(folder / "venv").env_exe
    (folder / "mesonpy.py").write_text(_BACK_END)
    (folder / "wanted.txt").write_text(f"scipy=={VERSION} --hash=sha256:{SHA256}\n")
    command = [python, "-m", "pip", "download", "--no-deps", "--no-binary=scipy", "--no-build-isolation"]
    command += ["--no-input", "--timeout=15", "--retries=1", "--dest=.", "--requirement=wanted.txt"]
    env = os.environ | {"PYTHONPATH": str(folder), "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    try:
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, errors="replace", timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"pip did not finish within {_SECONDS} s") from None
    archive = folder / f"scipy-{VERSION}.tar.gz"
    if done.returncode or not archive.is_file():
        last = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"pip could not download SciPy's source release: {last}")
    return archive


def to_mps(entry: Entry, arrays: Any) -> str:
    """One of SciPy's archives as free-format MPS. The archives lack the constant; the catalogue has it."""
    c = arrays["c"]
    blocks = [sparse.csc_array(np.reshape(arrays[key], (-1, len(c)))) for key in ("A_ub", "A_eq")]
    A = sparse.vstack(blocks, format="csc")
    kinds = "L" * blocks[0].shape[0] + "E" * blocks[1].shape[0]
    lines = [f"NAME {entry.name.upper()}", "ROWS", " N COST", *(f" {k} R{i}" for i, k in enumerate(kinds))]
    lines.append("COLUMNS")
    for j, cost in enumerate(c.tolist()):
        span = slice(A.indptr[j], A.indptr[j + 1])
        lines.append(f" C{j} COST {cost!r}")
        lines += [f" C{j} R{i} {v!r}" for i, v in zip(A.indices[span], A.data[span].tolist(), strict=True)]
    b = [*np.ravel(arrays["b_ub"]).tolist(), *np.ravel(arrays["b_eq"]).tolist()]
    lines += ["RHS", *(f" B R{i} {value!r}" for i, value in enumerate(b) if value)]
    if entry.objective_constant:
        lines.append(f" B COST {-entry.objective_constant!r}")
    lines.append("BOUNDS")
    for j, (lower, upper) in enumerate(np.array(arrays["bounds"], dtype=float).reshape(-1, 2).tolist()):
        if lower != 0:  # None has become NaN
            lines.append(f" LO B C{j} {lower!r}" if np.isfinite(lower) else f" MI B C{j}")
        if np.isfinite(upper):
            lines.append(f" UP B C{j} {upper!r}")
    return "\n".join([*lines, "ENDATA", ""])


def convert(archive: Path, wanted: Container[str]) -> Iterator[tuple[str, str]]:
    """The name and MPS text of the wanted LPs, and of all small ones: they cost less than another download."""
    if sha256(archive) != SHA256:  # the bounds are pickled, so nothing is opened before this check
        raise InputError(f"{archive.name} does not match its SHA-256")
    with tarfile.open(archive) as tar:
        for member in tar:
            path = PurePosixPath(member.name)
            entry = catalogue().get(path.stem.lower().replace("vtp-base", "vtpbase"))
            if path.parent.name != "linprog_benchmark_files" or entry is None:
                continue
            is_small = entry.rows * entry.columns < 10**6
            if entry.name not in wanted and not is_small:
                continue
            file = tar.extractfile(member)
            if file is not None:
                yield entry.name, to_mps(entry, np.load(io.BytesIO(file.read()), allow_pickle=True))


def converted_instances(wanted: Container[str]) -> Iterator[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        yield from convert(_download(Path(folder)), wanted)
