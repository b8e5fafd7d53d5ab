"""The LP that a proof is about, in whole numbers, and what a proof claims of it.

Each of the LP's numbers is the shortest decimal that reads back as the same double: 0.1 is 1/10. Where the reader added
numbers up, as for a range, it is the sum of their decimals. A Fraction, Decimal or int from a program is itself,
and so is a number in a file that says more than its double does.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction

import numpy as np

from .exact_entries import as_written
from .long_sums import sums_with_long_numbers
from .lp import LinearProgram, Part, Sum
from .names import names_of

Limits = list[int | None]  # None is infinite


@dataclass(frozen=True, kw_only=True)
class ExactLp:
    """Each number is held as `scale` times its value. A's entries are in no order, and two in one place add up."""

    scale: int
    rows: list[int]  # of each entry of A
    columns: list[int]
    entries: list[int]
    c: list[int]
    constant: int
    sign: int  # −1 for a maximisation
    row_lower: Limits
    row_upper: Limits
    lower: Limits
    upper: Limits


@dataclass(frozen=True)
class Rationals:
    numerators: list[int]
    denominator: int


@dataclass(frozen=True, kw_only=True)
class ExactClaim:
    status: str  # solved, infeasible or unbounded
    objective: Fraction | None = None
    x: Rationals | None = None
    y: Rationals | None = None  # the duals, signed as by HiGHS; or a Farkas ray
    ray: Rationals | None = None
    rows: frozenset[int] = frozenset()  # of an infeasible LP: the rows and the bounds that alone are so
    lower: frozenset[int] = frozenset()
    upper: frozenset[int] = frozenset()
    is_of_doubles: bool = False  # as in version 1 of the proof file: a file's long numbers are rounded


def sum_as_written(numbers: Iterable[float]) -> Fraction:
    return sum(map(as_written, numbers), Fraction())


def as_decimal(number: Fraction) -> str:
    """To 32 digits; fewer if they are exact."""
    from flint import fmpz  # Decimal takes quadratic time over the digits of an int

    numerator, denominator = (Decimal(str(fmpz(part))) for part in number.as_integer_ratio())
    with localcontext(prec=32, Emax=MAX_EMAX, Emin=MIN_EMIN):
        return f"{numerator / denominator:g}"


def _position(given: str | int, names: dict[str, int]) -> int | None:
    """−1 where none is given, and None if the LP no longer has it."""
    if isinstance(given, int):
        return given if given < len(names) else None
    return names.get(given) if given else -1


def _placed_sums(lp: LinearProgram, sums: Iterable[Sum]) -> list[tuple[Sum, int, int]]:
    names = names_of(lp)
    rows, columns = ({name: k for k, name in enumerate(each)} for each in (names.rows, names.columns))
    placed = ((total, _position(total.row, rows), _position(total.column, columns)) for total in sums)
    return [(total, i, j) for total, i, j in placed if i is not None and j is not None]


def corrections_of(lp: LinearProgram) -> dict[tuple[Part, int, int], Fraction]:
    """By part, row and column: what a double's decimal lacks of the exact number. Of two sums, the last counts."""
    if not (sums := sums_with_long_numbers(lp)):
        return {}
    placed, lacks = _placed_sums(lp, sums), {}
    cells = [(i, j) for total, i, j in placed if total.part == "A"]
    entries = dict(zip(cells, lp.A[tuple(np.array(cells).T)].tolist(), strict=True)) if cells else {}
    for total, i, j in placed:
        if total.part == "A":
            held = entries[i, j]
        else:
            held = lp.constant if total.part == "constant" else getattr(lp, total.part)[max(i, j)]
        if held == total.rounded:
            lacks[total.part, i, j] = total.exact - as_written(held)
    return {place: lack for place, lack in lacks.items() if lack}


def exactly(lp: LinearProgram) -> ExactLp:
    A, corrections = lp.A.tocoo(), corrections_of(lp)
    vectors = {"A": A.data, "constant": np.array([lp.constant])}
    vectors |= {name: getattr(lp, name) for name in ("c", "row_lower", "row_upper", "lower", "upper")}
    distinct = np.unique(np.concatenate(list(vectors.values())))
    ratios = [Decimal(repr(v)).as_integer_ratio() if math.isfinite(v) else None for v in distinct.tolist()]
    scale = math.lcm(*{ratio[1] for ratio in ratios if ratio}, *{lack.denominator for lack in corrections.values()})
    scaled = np.array([ratio and ratio[0] * (scale // ratio[1]) for ratio in ratios], dtype=object)
    parts = {name: scaled[np.searchsorted(distinct, vector)].tolist() for name, vector in vectors.items()}
    rows, columns = A.row.tolist(), A.col.tolist()
    for (part, i, j), lack in corrections.items():
        if part == "A":
            rows.append(i)
            columns.append(j)
            parts["A"].append(int(lack * scale))
        else:
            parts[part][max(i, j, 0)] += int(lack * scale)
    entries, (constant,) = parts.pop("A"), parts.pop("constant")
    return ExactLp(
        scale=scale, rows=rows, columns=columns, entries=entries, constant=constant, sign=int(lp.sign), **parts
    )
