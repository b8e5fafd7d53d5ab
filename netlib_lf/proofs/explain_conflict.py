"""From the proof that an LP is infeasible to its conflict in words, how far that misses, and the least repair."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..checks.duality import has_crossed_bounds, row_units
from ..checks.exact import flaw_in_proof
from ..problems.algebra import number, row_terms, row_text, within_text
from ..problems.exact import ExactClaim, ExactLp, Limits
from ..problems.lp import LinearProgram, Vector
from ..problems.names import Names, names_of
from .auxiliary import elastic
from .explanation import Pairs, WhyInfeasible, under
from .folding import ListEntry, folded, natural, stem
from .search import find_proof

Repair = dict[int, Fraction]  # by row: the change of its right-hand side

_MOST_TERMS = 10
_TOLERANCE = 1e-7  # by which most solvers let a row be missed
_LAST_DIGITS = 1e-15  # a share of large limits
_SMALL_UNITS = 1e-6  # a miss of this share of its conflict's limits is no small one beside them


def _uncrossed(lower: Limits, upper: Limits) -> Limits:
    return [high if low is None or high is None else max(low, high) for low, high in zip(lower, upper, strict=True)]


def least_repair(lp: ExactLp) -> Repair | None:
    """Proved to be the least, once limits that cross are made to meet."""
    lp = replace(lp, upper=_uncrossed(lp.lower, lp.upper), row_upper=_uncrossed(lp.row_lower, lp.row_upper))
    m, n, loose = len(lp.row_lower), len(lp.c), elastic(lp)
    claim = find_proof(loose)
    if claim.x is None or flaw_in_proof(loose, claim):
        return None
    falls, rises = claim.x.numerators[n : n + m], claim.x.numerators[n + m :]
    return {i: Fraction(rises[i] - falls[i], claim.x.denominator) for i in range(m) if rises[i] != falls[i]}


@dataclass(frozen=True)
class _Miss:
    """In the units of the row with the largest multiplier in the proof."""

    amount: float
    name: str
    limits: float  # the sum of the sizes of the conflict's limits, each times its multiplier
    in_rows: dict[int, float]  # what it comes to in the units of each row


def _of_crossed_limits(lp: ExactLp, claim: ExactClaim, names: Names) -> _Miss:
    if claim.rows:
        (i,) = claim.rows
        name, lower, upper = names.rows[i], lp.row_lower[i], lp.row_upper[i]
    else:
        (j,) = claim.lower
        name, lower, upper = names.columns[j], lp.lower[j], lp.upper[j]
    assert lower is not None and upper is not None
    return _Miss((lower - upper) / lp.scale, name, (abs(lower) + abs(upper)) / lp.scale, {})


def _as_float(value: Fraction) -> float:
    return float(value) if abs(value) < 1e308 else math.inf


def _miss(lp: ExactLp, claim: ExactClaim, names: Names) -> _Miss:
    """The rows, each times its multiplier, add up to a sum that the bounds keep from the limits by this much."""
    assert claim.y is not None
    y = {i: claim.y.numerators[i] for i in sorted(claim.rows, key=lambda i: natural(names.rows[i]))}
    if not any(y.values()):
        return _of_crossed_limits(lp, claim, names)
    of_columns: defaultdict[int, int] = defaultdict(int)
    for i, j, entry in zip(lp.rows, lp.columns, lp.entries, strict=True):
        if i in y:
            of_columns[j] -= entry * y[i]
    terms = [lp.scale * factor * ((lp.row_lower if factor > 0 else lp.row_upper)[i] or 0) for i, factor in y.items()]
    terms += [factor * ((lp.lower if factor > 0 else lp.upper)[j] or 0) for j, factor in of_columns.items()]
    gap, size = Fraction(sum(terms), lp.scale**2), Fraction(sum(map(abs, terms)), lp.scale**2)
    largest = max(y, key=lambda i: abs(y[i]))
    in_rows = {i: _as_float(gap / abs(factor)) for i, factor in y.items()}
    return _Miss(in_rows[largest], names.rows[largest], _as_float(size / abs(y[largest])), in_rows)


def _tolerances(lp: LinearProgram, miss: _Miss) -> Vector:
    """By row. The allowance for large limits is that of this conflict."""
    return _TOLERANCE * row_units(lp) + _LAST_DIGITS * miss.limits


def _is_slight(lp: LinearProgram, miss: _Miss) -> bool:
    """A big-M makes a real conflict tiny in one row, so it must also be so beside the limits, or in every row."""
    tolerances = _tolerances(lp, miss)
    within = [amount <= tolerances[i] for i, amount in miss.in_rows.items()]
    within = within or [miss.amount <= _TOLERANCE + _LAST_DIGITS * miss.limits]
    return all(within) or (any(within) and miss.amount <= _TOLERANCE * miss.limits)


def _has_no_worse_conflict(lp: LinearProgram, miss: _Miss, repair: Repair | None) -> bool:
    crossings = np.append(lp.lower - lp.upper, lp.row_lower - lp.row_upper)
    if repair is None or np.any(crossings > _TOLERANCE + _LAST_DIGITS * miss.limits):
        return False
    tolerances = _tolerances(lp, miss)
    return all(abs(change) <= tolerances[i] for i, change in repair.items())


def _row(lp: LinearProgram, names: Names, i: int) -> ListEntry:
    terms = frozenset((stem(name), factor > 0) for factor, name in row_terms(lp, names, i))
    family = stem(names.rows[i]), terms, math.isinf(lp.row_lower[i]), math.isinf(lp.row_upper[i])
    return ListEntry(names.rows[i], row_text(lp, names, i, _MOST_TERMS), family)


def _bounds(lp: LinearProgram, names: Names, claim: ExactClaim) -> list[ListEntry]:
    limits = [(names.columns[j], lp.lower[j], math.inf) for j in claim.lower]
    limits += [(names.columns[j], -math.inf, lp.upper[j]) for j in claim.upper]
    limits.sort(key=lambda limit: natural(limit[0]))
    return [ListEntry(name, within_text(low, name, high), (stem(name), math.isinf(low))) for name, low, high in limits]


def _change(lp: LinearProgram, name: str, i: int, change: float) -> ListEntry:
    old = lp.row_upper[i] if change > 0 else lp.row_lower[i]
    line = f"{name}: {'raise' if change > 0 else 'lower'} {number(old)} by {number(abs(change))}"
    return ListEntry(name, line, (stem(name), change > 0))


def _miss_in_words(miss: _Miss, is_slight: bool, is_rounding: bool) -> Pairs:
    lines = [f"{miss.amount:.6g}, in the units of {miss.name}"]
    if is_rounding:
        lines.append("That is a matter of rounding: solvers, which have tolerances, may well accept the model.")
        if miss.amount > _SMALL_UNITS * miss.limits:
            lines.append("The conflict's limits are as small. If they are meant so, write the model in smaller units.")
    elif is_slight:
        lines.append("This conflict is a matter of rounding, but the model may have a worse one.")
    return under("it misses by", lines)


def _repair_in_words(changes: list[ListEntry], total: float | None, limits_cross: bool) -> Pairs:
    if total is None:
        return [("least repair", "mend the limits that cross" if limits_cross else "not found within the limits")]
    heading = f"changing {len(changes):,} right-hand side(s), by {total:.10g} in all, makes the whole model feasible"
    return under("least repair", [heading, *folded(changes)])


def explain_conflict(lp: LinearProgram, exact: ExactLp, claim: ExactClaim, repair: Repair | None) -> WhyInfeasible:
    names = names_of(lp)
    rows, bounds = sorted(claim.rows, key=lambda i: natural(names.rows[i])), _bounds(lp, names, claim)
    miss = _miss(exact, claim, names)
    is_slight, limits_cross = _is_slight(lp, miss), has_crossed_bounds(lp) or not miss.in_rows
    is_rounding = is_slight and _has_no_worse_conflict(lp, miss, repair)
    repair = None if limits_cross else repair
    changes = {i: float(repair[i]) for i in sorted(repair, key=lambda i: natural(names.rows[i]))} if repair else {}
    total = float(sum(map(abs, repair.values()))) if repair else None
    heading = f"{len(rows):,} row(s) and {len(bounds):,} bound(s) cannot all hold; without any one, the others can"
    return WhyInfeasible(
        constraints=[row_text(lp, names, i) for i in rows],
        bounds=[bound.line for bound in bounds],
        miss=miss.amount,
        miss_in=miss.name,
        is_rounding=is_rounding,
        repair={names.rows[i]: change for i, change in changes.items()} or None,
        repair_total=total,
        pairs=[
            ("conflict", heading),
            *_miss_in_words(miss, is_slight, is_rounding),
            *under("rows", folded([_row(lp, names, i) for i in rows])),
            *under("bounds", folded(bounds)),
            *_repair_in_words([_change(lp, names.rows[i], i, by) for i, by in changes.items()], total, limits_cross),
        ],
    )
