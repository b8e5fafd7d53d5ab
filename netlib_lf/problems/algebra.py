"""An LP's rows and bounds as a person would write them."""

import math
from collections.abc import Iterable

from .lp import LinearProgram
from .names import Names, names_of


def number(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    pieces = []
    for factor, name in terms:
        pieces.append("-" if factor < 0 else "+")
        pieces.append(name if abs(factor) == 1 and name else f"{number(abs(factor))} {name}".rstrip())
    return " ".join(pieces).removeprefix("+ ") or "0"


def within_text(lower: float, middle: str, upper: float) -> str:
    if lower == upper:
        return f"{middle} = {number(lower)}"
    if math.isinf(lower):
        return f"{middle} free" if math.isinf(upper) else f"{middle} <= {number(upper)}"
    return f"{middle} >= {number(lower)}" if math.isinf(upper) else f"{number(lower)} <= {middle} <= {number(upper)}"


def row_terms(lp: LinearProgram, names: Names, i: int) -> list[tuple[float, str]]:
    span = slice(lp.A.indptr[i], lp.A.indptr[i + 1])
    return list(zip(lp.A.data[span], (names.columns[j] for j in lp.A.indices[span]), strict=True))


def row_text(lp: LinearProgram, names: Names, i: int, most_terms: int | None = None) -> str:
    terms = row_terms(lp, names, i)
    text = _sum(terms)
    if most_terms is not None and len(terms) > most_terms:
        text = f"{_sum(terms[: most_terms - 2])} + … ({len(terms):,} terms in all)"
    return f"{names.rows[i]}: {within_text(lp.row_lower[i], text, lp.row_upper[i])}"


def lp_text(lp: LinearProgram) -> list[str]:
    """The whole LP, in lines. Every column's bounds are written out."""
    names = names_of(lp)
    costs = [(cost, name) for cost, name in zip([*lp.c, lp.constant], [*names.columns, ""], strict=True) if cost]
    bounds = map(within_text, lp.lower, names.columns, lp.upper)
    return [
        f"{'maximise' if lp.sense == 'max' else 'minimise'} {_sum(costs)}",
        "subject to",
        *(f"  {row_text(lp, names, i)}" for i in range(lp.A.shape[0])),
        *(f"  {bound}" for bound in bounds),
    ]
