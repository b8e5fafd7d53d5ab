"""Writing an LP as MPS or CPLEX LP, to be read back to the same numbers here, and the same optimum elsewhere."""

import bz2
import gzip
import lzma
import os
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, ModelWarning
from ..files import is_stream, refuse_unwritable, write_atomically
from ..modelling.tools import translated
from ..problems.arrays import INFINITE_FROM
from ..problems.exact import corrections_of
from ..problems.lp import LinearProgram, rounding_of
from ..problems.names import distinct
from ..problems.validation import validated
from .added_rows_and_columns import spelt_out
from .lp.writer import lp_lines, lp_name, lp_splits
from .mps.writer import mps_lines, mps_name, mps_splits
from .own_output import BLANK_CHECKSUM, with_checksum
from .source import quote


@dataclass(frozen=True)
class _Format:
    held_name: Callable[[str], str]  # the name itself if the format can hold it, else the nearest that it can
    splits: Callable[[LinearProgram], np.ndarray]  # which ranges it needs as two rows
    lines: Callable[[LinearProgram, list[str]], Iterator[str]]


_FORMATS = {".mps": _Format(mps_name, mps_splits, mps_lines), ".lp": _Format(lp_name, lp_splits, lp_lines)}
_PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "": bytes,
    ".gz": partial(gzip.compress, compresslevel=6, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}


def _kind_of(path: Path) -> tuple[_Format, Callable[[bytes], bytes]]:
    if not path.suffix and is_stream(path):
        return _FORMATS[".mps"], _PACKERS[""]
    found = re.search(r"(\.mps|\.lp)(\.gz|\.bz2|\.xz|)$", path.name.lower())
    if found is None:
        raise InputError(f"{path}: the name must end in .mps or .lp, and may add .gz, .bz2 or .xz")
    return _FORMATS[found[1]], _PACKERS[found[2]]


def _renamed(
    given: tuple[str, ...], count: int, what: str, held: Callable[[str], str]
) -> tuple[tuple[str, ...], list[str]]:
    """Names that the format can hold stay as they are, whatever the others become. Returns them, and the warnings."""
    names = list(distinct(given, count, what[0].upper()))
    wanted = [held(name) for name in names]
    taken = {name for name, new in zip(names, wanted, strict=True) if name == new}
    for k, new in enumerate(wanted):
        if new != names[k]:
            while new in taken:
                new = f"{new}_{k}"
            names[k] = new
            taken.add(new)
    changes = [(old, new) for old, new in zip(given, names, strict=False) if old and old != new]
    if not changes:
        return tuple(names), []
    example = f"{quote(changes[0][0])} is now {quote(changes[0][1])}"
    return tuple(names), [f"{len(changes)} {what} name(s) were changed, as the format cannot hold them: {example}"]


def named_for(path: Path, lp: LinearProgram) -> tuple[LinearProgram, list[str]]:
    """With the names that such a file would give it, and the warnings of those that have changed."""
    held = _kind_of(path)[0].held_name
    rows, row_warnings = _renamed(lp.row_names, lp.A.shape[0], "row", held)
    columns, column_warnings = _renamed(lp.column_names, lp.A.shape[1], "column", held)
    return replace(lp, row_names=rows, column_names=columns), row_warnings + column_warnings


def _refuse_what_would_read_as_infinite(lp: LinearProgram) -> None:
    bounds = np.abs(np.concatenate([lp.lower, lp.upper, lp.row_lower, lp.row_upper]))
    if np.any(np.isfinite(bounds) & (bounds >= INFINITE_FROM)):
        raise InputError("a finite bound of 1e20 or more would be read as infinite; scale the model, or make it inf")
    if np.any(np.abs(np.concatenate([lp.A.data, lp.c, [lp.constant]])) >= 1e30):
        raise InputError("a coefficient of 1e30 or more would be read as infinite; scale the model")


def _on_lost_digits(lp: LinearProgram) -> list[str]:
    """The new file would not show that it is another LP to a proof. A reader's own sums are not remarked on."""
    texts = [f"{rounded}; so a proof of this file is of another LP"] if (rounded := rounding_of(lp)) else []
    given = tuple(total for total in lp.sums if isinstance(total.row, int) or isinstance(total.column, int))
    if corrections_of(replace(lp, sums=given, long_numbers=None)):
        texts.append("exact numbers of the arrays are rounded to doubles, so a proof of this file is of another LP")
    return texts


def write_quietly(lp: LinearProgram, path: Path, origin: str = "") -> list[str]:
    """`write_mps`, which returns its warnings. With an `origin`, the file gets the checksum of `is_own_output`."""
    form, pack = _kind_of(path)
    refuse_unwritable(path)
    lp = validated(lp)
    _refuse_what_would_read_as_infinite(lp)
    lp, renamings = named_for(path, replace(lp, name=" ".join(str(lp.name).split())))
    longer, marks = spelt_out(lp, form.splits(lp))
    lines = form.lines(longer, [BLANK_CHECKSUM, *marks] if origin else marks)
    content = "".join(f"{line}\n" for line in lines).encode(errors="replace")
    write_atomically(path, pack(with_checksum(content, origin) if origin else content))
    return renamings + _on_lost_digits(lp)


def write_mps(lp: Any, path: str | os.PathLike[str]) -> None:
    """Write free-format MPS or CPLEX LP, as the extension says: .mps or .lp, with .gz, .bz2 or .xz to compress.

    `lp` is a LinearProgram, or a model of PuLP, Pyomo, linopy or CVXPY. `read_mps` gives the same numbers back, bit for
    bit. A name that the format cannot hold is changed, with a ModelWarning. The file appears whole or not at all,
    and replaces any of that name.
    """
    lp = translated(lp)
    if not isinstance(lp, LinearProgram) or not isinstance(path, str | os.PathLike):
        raise InputError(
            f"write_mps takes a LinearProgram and a path, not {type(lp).__name__} and {type(path).__name__}"
        )
    for text in write_quietly(lp, Path(path)):
        warnings.warn(f"{path}: {text}", ModelWarning, stacklevel=2)
