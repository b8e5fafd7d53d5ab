"""Writing the feasibility form Āx ≤ b̄ for other programs."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files import write_atomically
from ..problems.forms import Problem
from .own_output import BLANK_CHECKSUM, with_checksum

_MAT_HEADER = 116  # bytes of free text


def _as_mat(problem: Problem, file: io.BytesIO) -> None:
    from scipy.io import savemat

    savemat(
        file,
        {"A": problem.A.tocsc(), "b": problem.b, "optimum": problem.optimum},
        do_compression=True,
        oned_as="column",
    )
    file.seek(0)
    file.write(f"MATLAB 5.0 MAT-file, {BLANK_CHECKSUM}".ljust(_MAT_HEADER).encode())


def _as_npz(problem: Problem, file: io.BytesIO) -> None:
    """With the keys that `scipy.sparse.load_npz` looks for."""
    A = problem.A
    parts = {"data": A.data, "indices": A.indices, "indptr": A.indptr, "shape": A.shape, "format": b"csr"}
    np.savez_compressed(file, _is_array=True, b=problem.b, optimum=np.array(problem.optimum), **parts)
    with zipfile.ZipFile(file, "a") as archive:
        archive.comment = BLANK_CHECKSUM.encode()


def writer_for(path: Path, origin: str) -> Callable[[Problem], None]:
    """Asked for before the optimum is sought, so that a bad name wastes no solve."""
    encode = {".mat": _as_mat, ".npz": _as_npz}.get(path.suffix.lower())
    if encode is None:
        raise InputError(f"{path}: with --feasibility, the name must end in .mat or .npz")

    def write(problem: Problem) -> None:
        file = io.BytesIO()
        encode(problem, file)
        write_atomically(path, with_checksum(file.getvalue(), origin))

    return write
