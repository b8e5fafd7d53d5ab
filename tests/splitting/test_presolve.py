"""Each presolve rule against HiGHS: its answer to the reduced LP, carried back, must prove the same of the whole."""

from collections import Counter

import numpy as np
import pytest
from adapters import run
from planted import INF, lp_of, reducible_at_random
from scipy import sparse

import netlib_lf as nl
from netlib_lf.solvers.adr.solver import model_of
from netlib_lf.splitting.presolve.bounds import BoundReductions
from netlib_lf.splitting.presolve.parallel import ParallelRows
from netlib_lf.splitting.presolve.stages import Presolved
from netlib_lf.splitting.presolve.substitution import Substitution
from netlib_lf.splitting.settings import SplittingSettings


class AllRules:
    def __init__(self, model):
        self.presolved = Presolved(model, SplittingSettings(), too_few=0)
        self.found, self.earlier_x, self.earlier_y = (
            len(self.presolved.postsolves),
            self.presolved.whole_x,
            self.presolved.whole_y,
        )

    def reduced(self):
        return self.presolved.model, self


def as_lp(model):
    matrix, sides = model.by_rows, {name: getattr(model, name) for name in ("row_lower", "row_upper", "lower", "upper")}
    A = sparse.csr_array((matrix.values, matrix.indices, matrix.starts), shape=(len(model.row_lower), len(model.cost)))
    A = A.sorted_indices()
    return nl.LinearProgram(A=A, c=model.cost, constant=model.constant, **sides)


def padded(lp):
    """With a row and a column that change nothing, as HiGHS gives no ray for an empty matrix."""
    sides = [(lp.row_lower, 0), (lp.row_upper, 1), (lp.lower, 0), (lp.upper, 1)]
    named = {
        name: np.append(*side) for name, side in zip(("row_lower", "row_upper", "lower", "upper"), sides, strict=True)
    }
    A = sparse.csr_array(sparse.block_diag([lp.A, [[1.0]]]))
    return nl.LinearProgram(A=A, c=np.append(lp.c, 0), constant=lp.constant, **named)


@pytest.mark.parametrize("rule", [BoundReductions, Substitution, ParallelRows, AllRules])
def test_answers_and_rays_of_the_reduced_lp_prove_the_same_of_the_whole(rule):
    proved = Counter()
    for seed in range(200):
        lp = reducible_at_random(seed)
        stage = rule(model_of(lp))
        model, postsolve = stage.reduced()
        reduced = padded(as_lp(model))
        answer = run("highs-simplex:presolve=off", reduced)
        answer.x = None if answer.status == "infeasible" else answer.x
        claim = nl.check(reduced, answer.x, answer.y, ray=answer.ray).proves
        if not stage.found or claim is None:
            continue
        x = None if answer.x is None else postsolve.earlier_x(answer.x[:-1], False)
        y = None if answer.y is None else postsolve.earlier_y(answer.y[:-1], claim == "infeasible")
        ray = None if answer.ray is None else postsolve.earlier_x(answer.ray[:-1], True)
        assert nl.check(lp, x, y, ray=ray, tol=1e-9).proves == claim, seed
        assert claim != "optimal" or lp.objective(x) == pytest.approx(reduced.objective(answer.x)), seed
        proved[claim] += 1
    assert min(proved[claim] for claim in ("optimal", "infeasible", "unbounded")) >= 15, proved


POSITIVE, FREE = (0, INF), (-INF, INF)


@pytest.mark.parametrize(
    ("lp", "left"),
    [
        (lp_of([], [1, -1, 0], [], [(2, 5), (0, 3), FREE]), (0, 1)),
        (lp_of([[1, 1]], [1, 2], [(3, 3)], [(1, 1), (2, 2)]), (0, 0)),
        (lp_of([[1, 2]], [-3, -4], [(-INF, 0)], [POSITIVE] * 2), (0, 0)),
        (lp_of([[1, -2]], [3, -4], [(5, INF)], [(0, 5), (0, 1)]), (0, 0)),
        (
            lp_of([[1, 1, 0], [1, 2, 3], [3, 1, 1]], [1, 1, -1], [(3, 3), (2, 9), (1, 8)], [(0, 2), (0, 2), (0, 7)]),
            (2, 2),
        ),
        (lp_of([[1, 1, -1], [1, 2, 3]], [1, 1, 1], [(0, 0), (2, 9)], [POSITIVE] * 3), (1, 2)),
        (lp_of([[1, 2, 1]], [-1, -1, 0], [(4, 4)], [(0, 3), (0, 3), (0, 2)]), (1, 2)),
        (lp_of([[1, 2, 1]], [-1, -1, 1e6], [(4, 4)], [(0, 3), (0, 3), (0, 2)]), (1, 3)),
        (lp_of([[1, 2, 1e-3]], [-1, -1, 1], [(4, 4)], [(0, 3), (0, 1), FREE]), (1, 3)),
        (lp_of([[1, 2], [-2, -4]], [-1, 1], [(-INF, 4), (-INF, -1)], [(0, 9)] * 2), (1, 2)),
        (lp_of([[1, 2], [-2, -4 - 1e-11]], [-1, 1], [(-INF, 4), (-INF, -1)], [(0, 9)] * 2), (2, 2)),
    ],
    ids=[
        "no rows",
        "all fixed",
        "forced down",
        "forced up",
        "doubleton",
        "implied free",
        "slack",
        "penalty",
        "tiny pivot",
        "parallel",
        "nearly parallel",
    ],
)
def test_what_is_left(lp, left):
    assert as_lp(Presolved(model_of(lp), SplittingSettings(), too_few=0).model).A.shape == left


def test_two_columns_do_not_each_give_up_a_bound_that_only_the_other_implies():
    rows = [[1, 0, 1, -1, 0, 0], [0, 1, 0, 0, 1, -1], [1, -1, 0, 0, 0, 0], [-1, 1, 0, 0, 0, 0]]
    lp = lp_of(rows, [1, 1, 0, 0, 0, 0], [(0, 0), (0, 0), POSITIVE, POSITIVE], [POSITIVE] * 2 + [(0, 1)] * 4)
    reduced = as_lp(Substitution(model_of(lp)).reduced()[0])
    assert reduced.objective(run("highs-simplex", reduced).x) == pytest.approx(0)


@pytest.mark.parametrize(
    ("rule", "lp"),
    [
        ("bounds", lp_of([[1, 2]], [-3, -4], [(-INF, 0)], [POSITIVE] * 2)),
        ("substitution", lp_of([[1, 1, -1], [1, 2, 3]], [1, 1, 1], [(0, 0), (2, 9)], [POSITIVE] * 3)),
        ("parallel_rows", lp_of([[1, 2], [-2, -4]], [-1, 1], [(-INF, 4), (-INF, -1)], [(0, 9)] * 2)),
    ],
)
def test_each_rule_has_its_switch(rule, lp):
    on, off = (SplittingSettings(**{f"presolve_{rule}": is_on}) for is_on in (True, False))
    assert Presolved(model_of(lp), on, too_few=0).postsolves and not Presolved(model_of(lp), off, too_few=0).postsolves
