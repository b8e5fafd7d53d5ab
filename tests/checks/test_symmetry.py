"""No figure depends on which way round a row, a column or the objective is written, or on where a fault is."""

from dataclasses import asdict, replace

import numpy as np
import planted
import pytest
from planted import INF, lp_of
from scipy import sparse

import netlib_lf as nl
from netlib_lf.checks.constraints import constraints_of
from netlib_lf.checks.duality import certificate_quality
from netlib_lf.checks.losses import implied_bounds
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.problems.forms import Problem

FREE, POSITIVE = (-INF, INF), (0, INF)


def mirrored(lp, x, y, rows, columns):
    """With these signs on the rows and the columns, and as a maximisation of the negated objective."""
    row_sides, sides = (
        np.sort([rows * lp.row_lower, rows * lp.row_upper], 0),
        np.sort([columns * lp.lower, columns * lp.upper], 0),
    )
    A = rows[:, None] * lp.A.toarray() * columns
    return lp_of(A, -columns * lp.c, row_sides.T, sides.T, constant=-lp.constant, sense="max"), columns * x, -rows * y


def answers():
    """Wrong ones, on LPs in ordinary units and on LPs with some tiny costs and right-hand sides."""
    for seed in range(6):
        rng, (lp, x, y) = np.random.default_rng(seed), planted.optimal(seed)
        yield replace(lp, A=lp.A / 4), x + rng.normal(size=len(x)), y + rng.normal(size=len(y))
    yield lp_of([[2, 1, 0]], [-3e-8, 0, 1], [(-INF, 4e3)], [POSITIVE, (5, 9), POSITIVE]), [70, 5, 0], [0]
    yield lp_of([[1, -1, 0], [0, 0, 1]], [0, 0, 1], [(0, 0), (1e-8, INF)], [POSITIVE] * 3), [3e4, 3e4, 0], [3e-8, 0]
    yield lp_of([[1, 0], [0, 1]], [500, 0], [(3e-8, INF), (-INF, 1)], [POSITIVE] * 2), [0, 0], [100, 0]


@pytest.mark.parametrize(("lp", "x", "y"), list(answers()))
def test_figures_are_the_same_in_a_mirror(lp, x, y):
    x, y = np.array(x, dtype=float), np.array(y, dtype=float)
    found, wanted = certificate_quality(lp, x, y), nl.check(lp, x, y)
    for row, column in ((1, -1), (-1, 1), (-1, -1)):
        other = mirrored(lp, x, y, np.full(len(y), row), np.full(len(x), column))
        assert asdict(certificate_quality(*other)) == pytest.approx(
            asdict(replace(found, objective=-found.objective, dual_objective=-found.dual_objective))
        )
        assert nl.check(*other).worst_bound == pytest.approx(wanted.worst_bound)


def test_implied_bounds_are_those_worked_out_by_hand():
    rows, sides = [[2, 3, -4, 0], [0, 0, 2, 0], [0, -2, 0, 4]], [(2, 10), (-6, 8), (-INF, 6)]
    lp = lp_of(rows, [0] * 4, sides, [FREE, (1, 2), FREE, FREE])
    lower, upper = implied_bounds(constraints_of(lp, lp.c)[0])
    assert (lower.tolist(), upper.tolist()) == ([-8, 1, -3, -INF], [11.5, 2, 4, 2.5])


@pytest.mark.parametrize(
    ("lp", "x", "y", "words"),
    [
        (lp_of([[2, 0]], [-3e-6, 1], [(-INF, 4e3)], [POSITIVE] * 2), [500, 0], [0], "column C0"),
        (lp_of([[1, 0], [0, 1]], [4e3, 0], [(3e-6, INF), (-INF, 1)], [POSITIVE] * 2), [0, 0], [1e3, 0], "row R0"),
    ],
)
def test_a_loss_is_the_violation_times_the_way_that_is_left(lp, x, y, words):
    loss = 3e-6 * (1500 if words == "column C0" else 3000)
    assert nl.check(lp, x, y, tol=1e-5).message.endswith(f"{words} could change the objective by {loss:g}")


def test_gaps_of_a_negative_objective():
    found = nl.check(lp_of([[1]], [-1], [(-INF, 5)], [POSITIVE], constant=-1), [3], [-1])
    assert (found.duality_gap, found.strict_gap) == (2 / (1 + 4 + 6), 2 / (1 + 3 + 5))
    found = nl.check(lp_of([[1]], [-1], [(-INF, 5)], [POSITIVE], constant=2), [3], [-1])
    assert found.strict_gap == 2 / (1 + 1 + 3)


def test_a_row_with_no_bound_adds_nothing_to_the_norm():
    assert nl.check(lp_of([[1], [1]], [0], [(3, INF), FREE], [FREE]), [1]).primal_residual == 2 / (1 + 3)


@pytest.mark.parametrize(("rows", "bounds"), [([FREE, (3, 1)], [FREE, FREE]), ([FREE, FREE], [FREE, (3, 1)])])
def test_one_crossed_pair_of_bounds_among_others_is_enough(rows, bounds):
    assert nl.check(lp_of(np.eye(2), [0, 0], rows, bounds), None).proves == "infeasible"


def test_one_infinite_entry_among_others_is_not_clipped_away():
    lp = lp_of(np.eye(2), [0, 0], [FREE] * 2, [(0, 1)] * 2)
    assert certificate_quality(lp, np.array([0, INF]), np.zeros(2)).worst_row is None
    assert certificate_quality(lp, np.zeros(2), np.array([0, INF])).worst_column is None
    outside = nl.check(lp, [0, INF])
    assert "x holds NaN or infinity" in outside.message and outside.worst_bounds == []
    assert "duals hold NaN or infinity" in nl.check(lp, [0, 0], [0, INF]).message


def test_a_check_says_what_it_found():
    lp = lp_of([[1, 0]], [1, 0], [(1, INF)], [(0, 4), (-9, -3)])
    right, negated, outside = nl.check(lp, [1, -3], [1]), nl.check(lp, [1, -3], [-1]), nl.check(lp, [5, -1], [1])
    assert (right.certified, right.worst_bound, right.warnings) == (True, 0, [])
    assert not negated.certified and "wrong sign" in negated.message and negated.warnings == []
    assert outside.worst_bound == 2 / (1 + 3) and [bound.relative for bound in outside.worst_bounds] == [0.5, 0.2]
    assert nl.check(lp, [1, -1], [1], tol=0.5).passed
    assert nl.check(lp, None, [1]).worst_bound is None
    assert nl.check(lp, [0, -3], tol=0.5).passed and nl.check(lp, [0, -3]).warnings == []


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    ("row", "b", "worst"),
    [
        ([0.5, 0.25], -1, 1.75 / 1.5),
        ([-0.5, 0.25], -1, 0.75 / 1.5),
        ([4, 0], 1, 3 / 2),
        ([0, 0], -3, 3 / 4),
        ([0, 0], 3, 0),
    ],
)
def test_worst_row_of_a_plain_system(kind, row, b, worst):
    assert (
        QualityMeter(Problem(kind([row], dtype=float), np.array([b], dtype=float)), 0.0).quality([1, 1]).worst_row
        == worst
    )


def test_a_solver_that_asks_as_it_goes_gets_the_judges_error():
    lp, x, _ = planted.optimal(0)
    meter = QualityMeter(nl.to_feasibility(replace(lp, c=0 * lp.c), lp.constant), 10.0)
    quality = meter.quality(x + 1)
    assert quality.primal_residual > quality.objective_gap == 0
    assert meter.error(rule_named("accuracy"), x + 1) == pytest.approx(quality.worst_row)
    assert meter.error(rule_named("accuracy-1"), x + 1) == pytest.approx(quality.primal_residual)


def test_rows_are_weighed_by_their_lengths_and_an_empty_one_by_1():
    system = Problem(np.array([[0.5, 0], [0, 0], [0, 1]]), np.array([0, -1, 0.5]))
    meter = QualityMeter(system, 8.0, unit_rows=True)
    assert (meter.start_violation, meter.quality([0, 0]).violation_ratio) == (8, 1 / 8)
    assert meter.quality([0, 1]).satisfied == 1 / 3 and QualityMeter(system, 8.0).start_violation == 7.5
