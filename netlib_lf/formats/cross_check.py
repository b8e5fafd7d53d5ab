"""Read a file with highspy and pysmps too, and say where they would see another model."""

import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from scipy import sparse

from ..errors import how_it_ended
from ..problems.lp import LinearProgram
from .reading import is_cplex_lp
from .source import Source

_SECONDS = 60
_PYSMPS_CELLS = 20_000_000  # pysmps builds a dense matrix, and copies it for each new column


@dataclass(frozen=True)
class Reading:
    """What one other reader made of a file."""

    verdict: Literal["same", "differs", "failed", "skipped"]
    findings: list[str]


def read_with_highspy(path: str) -> LinearProgram:
    import highspy

    from ..problems.highs_model import from_highs
    from ..problems.highs_session import new_highs

    highs = new_highs()
    if highs.readModel(path) == highspy.HighsStatus.kError:
        raise ValueError("readModel returned an error")
    return from_highs(highs.getLp())


def read_with_pysmps(path: str) -> LinearProgram:
    from pysmps.smps_loader import load_mps

    _, _, rows, columns, _, kinds, c, A, rhs_sets, rhs, bound_sets, bounds = load_mps(path)
    b = rhs[rhs_sets[0]] if rhs_sets else np.zeros(len(rows))
    default = {"LO": np.zeros(len(columns)), "UP": np.full(len(columns), np.inf)}
    box = bounds[bound_sets[0]] if bound_sets else default
    kinds = np.array(kinds, dtype=str)
    return LinearProgram(
        A=sparse.csr_array(np.asarray(A)),
        c=c,
        row_lower=np.where(kinds == "L", -np.inf, b),
        row_upper=np.where(kinds == "G", np.inf, b),
        lower=box["LO"],
        upper=box["UP"],
    )


READERS = {"highspy": read_with_highspy, "pysmps": read_with_pysmps}


def differences(ours: LinearProgram, theirs: LinearProgram) -> list[str]:
    """Where two models differ, compared by position. Empty if they are equal."""
    if ours.A.shape != theirs.A.shape:
        return ["rows × columns: {} × {}, not {} × {}".format(*theirs.A.shape, *ours.A.shape)]
    found = [
        f"{what}: {getattr(theirs, what)}, not {getattr(ours, what)}"
        for what in ("sense", "constant")
        if getattr(theirs, what) != getattr(ours, what)
    ]

    def name(names: tuple[str, ...], i: int) -> str:
        return repr(names[i]) if names else f"number {i + 1}"

    def note(what: str, other: float, own: float, count: int) -> None:
        more = f" (and {count - 1} more)" if count > 1 else ""
        found.append(f"{what}: {other:.15g}, not {own:.15g}{more}")

    for field, what, names in (
        ("c", "cost of column", ours.column_names),
        ("lower", "lower bound of column", ours.column_names),
        ("upper", "upper bound of column", ours.column_names),
        ("row_lower", "lower bound of row", ours.row_names),
        ("row_upper", "upper bound of row", ours.row_names),
    ):
        own, other = getattr(ours, field), getattr(theirs, field)
        at = np.flatnonzero(own != other)
        if len(at):
            note(f"{what} {name(names, at[0])}", other[at[0]], own[at[0]], len(at))
    rows, columns = (ours.A != theirs.A).nonzero()
    if len(rows):
        i, j = rows[0], columns[0]
        place = f"entry in row {name(ours.row_names, i)}, column {name(ours.column_names, j)}"
        note(place, theirs.A[i, j], ours.A[i, j], len(rows))
    return found


def _read_apart(reader: str, path: Path) -> LinearProgram | str:
    """The other reader's model, or why there is none. It runs in a process of its own: it may crash or hang."""
    answer = path.with_name(f"{reader}.pickle")
    command = [sys.executable, "-m", __name__, reader, str(path), str(answer)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        return f"no answer within {_SECONDS} s"
    if done.returncode:  # an exception in Python gives 1
        return done.stderr.strip().rpartition("\n")[2] if done.returncode == 1 else how_it_ended(done.returncode)
    return pickle.loads(answer.read_bytes())


def _check_with(reader: str, path: Path, ours: LinearProgram) -> Reading:
    if reader == "pysmps" and path.suffix == ".lp":
        return Reading(verdict="skipped", findings=["it reads MPS only"])
    if reader == "pysmps" and ours.A.shape[0] * ours.A.shape[1] > _PYSMPS_CELLS:
        return Reading(verdict="skipped", findings=["the model is too large for its dense matrix"])
    theirs = _read_apart(reader, path)
    if isinstance(theirs, str):
        return Reading(verdict="failed", findings=[theirs])
    findings = differences(ours, theirs)
    return Reading(verdict="differs" if findings else "same", findings=findings)


def cross_check(source: Source, ours: LinearProgram) -> dict[str, Reading]:
    """For each reader a `verdict` (same, differs, failed or skipped) and its `findings`.

    Both get the file's own bytes, expanded and under the extension that they expect.
    """
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.lp" if is_cplex_lp(source) else "model.mps")
        with source.opener(source.path, "rb") as file:
            plain.write_bytes(file.read())
        return {reader: _check_with(reader, plain, ours) for reader in READERS}


if __name__ == "__main__":
    os.chdir(os.path.dirname(sys.argv[2]))  # on Windows, HiGHS opens no path that has accents
    Path(sys.argv[3]).write_bytes(pickle.dumps(READERS[sys.argv[1]](os.path.basename(sys.argv[2]))))
