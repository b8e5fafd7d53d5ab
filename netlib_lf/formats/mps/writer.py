"""The lines of a free-format MPS file."""

import math
import re
from collections.abc import Container, Iterator

import numpy as np

from ...problems.arrays import INFINITE_FROM
from ...problems.lp import LinearProgram

_LONGEST_NAME = 255  # GLPK's limit, in bytes
_MISREAD = re.compile(r"[$*].*|['\"]?MARKER['\"]?|NAME|OBJSENSE.*|Q(SECTION|CMATRIX)|CSECTION", re.I)  # by some reader


def mps_name(name: str) -> str:
    name = "".join(char if char.isprintable() and not char.isspace() else "_" for char in name)
    if _MISREAD.fullmatch(name):
        name = f"_{name}"
    return name if len(name.encode()) <= _LONGEST_NAME else name.encode()[:200].decode(errors="ignore")


def _ranged(lower: float, upper: float) -> tuple[str, float, float] | None:
    """A row type, a right-hand side and a range from which a reader computes exactly these bounds, if there are any."""
    width = upper - lower
    for candidate in (width, math.nextafter(width, math.inf), math.nextafter(width, 0)):
        if not 0 < candidate < INFINITE_FROM:
            break
        if (lower + candidate).hex() == upper.hex():
            return "G", lower, candidate
        if (upper - candidate).hex() == lower.hex():
            return "L", upper, candidate
    return None


def _row(lower: float, upper: float) -> tuple[str, float, float] | None:
    """The range is 0 for none. An N row would be dropped, so a free row has an infinite right-hand side."""
    if lower == upper:
        return "E", lower, 0.0
    if lower == -math.inf:
        return "L", min(upper, 1e30), 0.0
    if upper == math.inf:
        return "G", lower, 0.0
    return _ranged(lower, upper)


def mps_splits(lp: LinearProgram) -> np.ndarray:
    bounds = zip(lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True)
    return np.array([_row(lower, upper) is None for lower, upper in bounds], dtype=bool)


def _unused(name: str, *taken: Container[str]) -> str:
    """Some readers take a set's name for a row or column if there is one of that name."""
    while any(name in names for names in taken):
        name += "_"
    return name


def is_plain_zero(value: float) -> bool:
    """Not −0, which must be written to come back."""
    return value == 0 and math.copysign(1, value) > 0


def _bounds(lower: float, upper: float) -> Iterator[tuple[str, str]]:
    if lower == upper:
        yield "FX", repr(lower)
    elif lower == -math.inf and upper == math.inf:
        yield "FR", ""
    else:
        if lower == -math.inf:
            yield "MI", ""
        elif not is_plain_zero(lower) or upper < 0:  # a negative UP alone would free the lower bound
            yield "LO", repr(lower)
        if upper < math.inf:
            yield "UP", repr(upper)


def _columns(lp: LinearProgram, objective: str) -> Iterator[str]:
    A = lp.A.tocsc()
    starts, rows, values = A.indptr.tolist(), A.indices.tolist(), A.data.tolist()
    for j, (name, cost) in enumerate(zip(lp.column_names, lp.c.tolist(), strict=True)):
        if cost != 0 or starts[j] == starts[j + 1]:  # an empty column must appear too
            yield f"    {name:<8}  {objective:<8}  {cost!r}"
        for k in range(starts[j], starts[j + 1]):
            yield f"    {name:<8}  {lp.row_names[rows[k]]:<8}  {values[k]!r}"


def mps_lines(lp: LinearProgram, marks: list[str]) -> Iterator[str]:
    """`lp` has no constant, and no range that `mps_splits`."""
    taken = set(lp.row_names), set(lp.column_names)
    objective, rhs, ranges, bounds = (_unused(name, *taken) for name in ("OBJ", "RHS1", "RNG1", "BND1"))
    rows = {}
    for name, lower, upper in zip(lp.row_names, lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True):
        row = _row(lower, upper)
        assert row is not None
        rows[name] = row
    yield from (f"* {text}" for text in marks)
    yield f"NAME          {lp.name}".rstrip()
    if lp.sense == "max":
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {kind}  {name}" for name, (kind, _, _) in rows.items())
    yield "COLUMNS"
    yield from _columns(lp, objective)
    yield "RHS"
    yield from (
        f"    {rhs:<8}  {name:<8}  {value!r}" for name, (_, value, _) in rows.items() if not is_plain_zero(value)
    )
    if widths := [f"    {ranges:<8}  {name:<8}  {width!r}" for name, (_, _, width) in rows.items() if width]:
        yield from ("RANGES", *widths)
    yield "BOUNDS"
    for name, lower, upper in zip(lp.column_names, lp.lower.tolist(), lp.upper.tolist(), strict=True):
        yield from (f" {kind} {bounds:<8}  {name:<8}  {value}".rstrip() for kind, value in _bounds(lower, upper))
    yield "ENDATA"
