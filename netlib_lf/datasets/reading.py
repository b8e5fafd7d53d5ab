"""`nl.read_mps`: an LP from a file, or by its name in the catalogue."""

import os
import warnings
from pathlib import Path

from ..errors import InputError, ModelWarning
from ..formats.reading import read_quietly
from ..formats.source import MAX_BYTES, MAX_LINE_LENGTH
from ..problems.lp import LinearProgram
from .catalogue import instance_set
from .fetch import obtain


def read_mps(
    path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES, max_line_length: int = MAX_LINE_LENGTH
) -> LinearProgram:
    """Read an MPS or CPLEX LP file, whatever its layout, compression, encoding or extension.

    If there is no such file, `path` may be a name in the catalogue, such as "afiro", which is fetched if need be.

    Raises InputError for a file that cannot be read as an LP, or that exceeds `max_bytes` once expanded or
    `max_line_length` characters on a line. Each entry of `.warnings` is also issued as a ModelWarning.
    """
    lp = read_quietly(_file(path), max_bytes=max_bytes, max_line_length=max_line_length)
    for text in lp.warnings:
        warnings.warn(f"{path}: {text}", ModelWarning, stacklevel=2)
    return lp


def _file(given: object) -> Path:
    word = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(word, str):
        raise InputError(f"read_mps takes a path or a name such as 'afiro', not {type(given).__name__}")
    names = instance_set(word)
    if not names or (os.path.exists(word) and not os.path.isdir(word)):
        return Path(word)
    if len(names) > 1:
        raise InputError(f"{word} is a set of {len(names)} LPs, but read_mps reads one, such as {names[0]!r}")
    found, advice = obtain(names)
    if advice:
        raise InputError(advice)
    return found[names[0]].path


def wrong_model(model: object) -> InputError:
    return InputError(
        f"a model is a LinearProgram, a path or a Netlib name, not {type(model).__name__}; "
        "LinearProgram.from_arrays makes one from arrays, and a model of PuLP, Pyomo, linopy or CVXPY will do too"
    )


def one_model_file(given: object) -> Path:
    """For whatever takes a single model, by its path or its name."""
    if not isinstance(given, str | os.PathLike):
        raise wrong_model(given)
    word = os.fspath(given)
    if os.path.isdir(word) or (len(instance_set(word)) > 1 and not os.path.exists(word)):
        raise InputError(f"{word} is a folder or a set, but one model is needed here; `compare` takes several")
    path = _file(word)
    if not path.exists() and not path.suffix and not os.path.dirname(word):
        raise InputError(f"{word}: No such file or directory, and no Netlib instance has that name")
    return path
