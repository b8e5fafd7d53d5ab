"""From the proof that an LP is unbounded to the variables that can grow, and what the objective gains by it."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..problems.exact import ExactLp, Rationals
from ..problems.lp import LinearProgram
from ..problems.names import names_of
from .explanation import WhyUnbounded, under
from .folding import ListEntry, folded, natural, stem


def _gainful_columns(lp: LinearProgram, gains: dict[int, int]) -> list[int]:
    """Moving columns that share no row with the others are a ray by themselves. One that gains nothing is left out."""
    moving = list(gains)
    part = lp.A[:, moving]
    _, groups = connected_components(sparse.block_array([[None, part.T], [part, None]]), directed=False)
    group_of = dict(zip(moving, groups.tolist(), strict=False))
    totals: defaultdict[int, int] = defaultdict(int)
    for j, gain in gains.items():
        totals[group_of[j]] += gain
    return [j for j in moving if totals[group_of[j]] > 0]


def _move(name: str, step: float) -> ListEntry:
    return ListEntry(name, f"{name} {'rises' if step > 0 else 'falls'} by {abs(step):.6g}", (stem(name), np.sign(step)))


def explain_ray(lp: LinearProgram, exact: ExactLp, ray: Rationals) -> WhyUnbounded:
    """The largest step is 1."""
    names = names_of(lp).columns
    gains = {j: -exact.sign * exact.c[j] * step for j, step in enumerate(ray.numerators) if step}
    columns = sorted(_gainful_columns(lp, gains), key=lambda j: natural(names[j]))
    largest = max(abs(ray.numerators[j]) for j in columns)
    steps = {j: ray.numerators[j] / largest for j in columns}
    gain = float(Fraction(sum(gains[j] for j in columns), exact.scale * largest))
    way = "rises" if lp.sense == "max" else "falls"
    return WhyUnbounded(
        steps={names[j]: step for j, step in steps.items()},
        gain=gain,
        pairs=[
            ("without limit", f"the objective {way} by {gain:.6g} at each of these steps, which no row or bound stops"),
            *under("it gains as", folded([_move(names[j], steps[j]) for j in columns if gains[j] > 0])),
            *under("while", folded([_move(names[j], steps[j]) for j in columns if gains[j] <= 0])),
        ],
    )
