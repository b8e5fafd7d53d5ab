"""The lines of a CPLEX LP file, in the part of the format that all its readers share."""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from ...problems.lp import LinearProgram
from ..mps.writer import is_plain_zero
from .headings import KEYWORDS

_WIDTH = 100
_LONGEST_NAME = 255
_FORBIDDEN = re.compile(r"""[^A-Za-z0-9!"#$%&()/,.;?@_`'{}|~]""")
_BRACKETS = str.maketrans("[]", "()")
_RESERVED = {*KEYWORDS, "free", "inf", "infinity", "nan"}


def lp_name(name: str) -> str:
    name = _FORBIDDEN.sub("_", name.translate(_BRACKETS))
    if name[0] in "0123456789.;(" or name.lower() in _RESERVED:
        name = f"_{name}"
    return name if len(name) <= _LONGEST_NAME else name[:200]


def lp_splits(lp: LinearProgram) -> np.ndarray:
    """Most readers know no ranges."""
    return np.isfinite(lp.row_lower) & np.isfinite(lp.row_upper) & (lp.row_lower != lp.row_upper)


def _term(value: float, name: str) -> str:
    sign = "-" if value < 0 else "+"
    return f"{sign} {name}" if abs(value) == 1 else f"{sign} {abs(value)!r} {name}"


def _wrapped(label: str, pieces: Iterable[str]) -> Iterator[str]:
    line = f" {label}:"
    for piece in pieces:
        if len(line) + len(piece) > _WIDTH and not line.endswith(":"):
            yield line
            line = "  "
        line += f" {piece}"
    yield line


def _comparison(lower: float, upper: float) -> str:
    if lower == upper:
        return f"= {lower!r}"
    if upper == math.inf:
        return f">= {max(lower, -1e30)!r}"
    return f"<= {upper!r}"


def _bound(name: str, lower: float, upper: float) -> str | None:
    if lower == upper:
        return f"{name} = {lower!r}"
    if upper < math.inf:
        return f"{lower!r} <= {name} <= {upper!r}"
    if lower == -math.inf:
        return f"{name} free"
    return None if is_plain_zero(lower) else f"{name} >= {lower!r}"


def lp_lines(lp: LinearProgram, marks: list[str]) -> Iterator[str]:
    """`lp` has no constant and no ranges. The objective names every column, which keeps their order."""
    names, objective = lp.column_names, "obj"
    while objective in lp.row_names:
        objective += "_"
    yield from ("\\ Written by netlib-lf", f"\\Problem name: {lp.name}".rstrip())
    yield from (f"\\ {text}" for text in marks)
    yield "Maximize" if lp.sense == "max" else "Minimize"
    yield from _wrapped(objective, map(_term, lp.c.tolist(), names))
    yield "Subject To"
    starts, columns, values = lp.A.indptr.tolist(), lp.A.indices.tolist(), lp.A.data.tolist()
    for i, (lower, upper) in enumerate(zip(lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True)):
        terms = [_term(values[k], names[columns[k]]) for k in range(starts[i], starts[i + 1])]
        yield from _wrapped(lp.row_names[i], [*(terms or [_term(0.0, names[0])]), _comparison(lower, upper)])
    yield "Bounds"
    yield from (f" {bound}" for bound in map(_bound, names, lp.lower.tolist(), lp.upper.tolist()) if bound)
    yield "End"
