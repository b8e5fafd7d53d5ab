"""Reading a plain system Ax ≤ b from the .npz or .mat file of `convert --feasibility`, or from one with A and b."""

import math
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..problems.forms import Problem
from ..problems.generated import require_bytes
from ..problems.systems import checked_system

_SPARSE_KEYS = {"data", "indices", "indptr", "shape", "format"}  # as scipy.sparse.save_npz writes them
# As MATLAB, SciPy, SeDuMi, Gurobi, MOSEK, GLPK and the Netlib collections name them, without case or underscores.
_LP_PART = re.compile(
    r"[cfklu]|obj\w*|costs?|\w*sense|[cv]type|vartype|cones?|[ab](eq|ineq)|[lu]b|lo|hi|lower|upper|[lu]?bounds"
    r"|r[lu]|[lr]hs|b[lu][cx]?|x(l|u|min|max)"
)
_POINT = re.compile(r"x(\d*|true|star|opt|sol|feas\w*|init|start|hat|ref|exact)|sol(ution)?|start|\w*point")
_VECTORS = 10  # that a run needs, of each length

_Listing = dict[str, tuple[tuple[int, ...], bool]]  # by name, an array's shape and whether it is a struct


def _could_be_of_an_lp(name: str, shape: tuple[int, ...], is_struct: bool, sizes: tuple[int, ...]) -> bool:
    """Under any name, what has an entry for each row or column of A could be costs, bounds or more rows."""
    plain = name.lower().replace("_", "")
    fits = any(length > 1 and length in sizes for length in shape) and not _POINT.fullmatch(plain)
    return 0 not in shape and (is_struct or fits or _LP_PART.fullmatch(plain) is not None)


def _refuse_unless_a_system(listed: _Listing, sizes: tuple[int, ...] | None) -> None:
    """`sizes` is the shape of A, if the file has it."""
    others = [name for name in listed if name not in ("A", "b", *_SPARSE_KEYS)]
    if parts := [name for name in others if _could_be_of_an_lp(name, *listed[name], sizes or ())]:
        has = f"{'also has' if sizes else 'has'} {', '.join(parts)}"
        raise InputError(
            f"it seems to describe an LP: it {has}, which a system Ax ≤ b would ignore. Write the LP as an MPS file, "
            "by nl.LinearProgram.from_arrays and nl.write_mps; or, for Ax ≤ b, save only A and b"
        )
    names = [name for name, (shape, _) in listed.items() if 0 not in shape]
    if sizes is None or "b" not in names:
        found = ", ".join(names) or "none"
        raise InputError(f"a system needs the arrays A and b, but this file has {found}; or it is cut short")


def _require_vectors(shape: Any) -> None:
    """A few bytes of a sparse matrix can state any shape."""
    rows, columns = map(int, shape)
    require_bytes(8 * _VECTORS * (rows + columns), f"a system of {rows:,} × {columns:,}")


def _header(archive: zipfile.ZipFile, name: str) -> tuple[tuple[int, ...], np.dtype]:
    with archive.open(name) as file:
        is_first = np.lib.format.read_magic(file) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
        shape, _, kind = read_header(file)
    return shape, kind


def _from_npz(path: Path) -> tuple[Any, Any]:
    """NumPy allocates what an array's header says, before it reads any of it."""
    with zipfile.ZipFile(path) as archive:
        headers = {name[:-4]: _header(archive, name) for name in archive.namelist() if name.endswith(".npy")}
    require_bytes(sum(math.prod(shape) * max(kind.itemsize, 8) for shape, kind in headers.values()), "its content")
    listed = {name: (shape, kind.kind in "OV") for name, (shape, kind) in headers.items()}
    with np.load(path, allow_pickle=False) as arrays:
        if "A" in listed:
            _refuse_unless_a_system(listed, listed["A"][0])
            return arrays["A"], arrays["b"]
        _refuse_unless_a_system(listed, tuple(arrays["shape"]) if listed.keys() >= _SPARSE_KEYS else None)
        _require_vectors(arrays["shape"])
        return sparse.load_npz(path), arrays["b"]


def _from_mat(path: Path) -> tuple[Any, Any]:
    from scipy.io import loadmat, whosmat

    try:
        listed = {name: (shape, kind) for name, shape, kind in whosmat(path)}
    except NotImplementedError:
        raise InputError("MATLAB's format 7.3 cannot be read; save it with -v7") from None
    listing = {name: (shape, kind == "struct") for name, (shape, kind) in listed.items()}
    _refuse_unless_a_system(listing, listed["A"][0] if "A" in listed else None)
    for shape, kind in (listed["A"], listed["b"]):
        _require_vectors(shape[:2])
        require_bytes(0 if kind == "sparse" else 16 * math.prod(shape), "its content")  # it is copied, to go by rows
    arrays = loadmat(path, variable_names=["A", "b"])
    b = arrays["b"].toarray() if sparse.issparse(arrays["b"]) else arrays["b"]
    return arrays["A"], b.ravel() if 1 in b.shape else b


def read_system(path: Path, label: str) -> Problem:
    """`label` is what errors call the file, and its extension gives the format."""
    from scipy.io.matlab import MatReadError

    try:
        return checked_system(*(_from_mat(path) if label.lower().endswith(".mat") else _from_npz(path)))
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    except (
        OSError,
        EOFError,
        ValueError,
        TypeError,
        IndexError,
        zlib.error,
        zipfile.BadZipFile,
        MatReadError,
    ) as error:
        raise InputError(f"{label}: it cannot be read as arrays of numbers: {error}") from None
