import numpy as np
import pytest
from scipy import sparse

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.problems.generated import random_system

INF = np.inf
# Maximise x + 2y + 10 with x + y = 4, x ≤ 3, y ≥ 1 and −2 ≤ x − y ≤ 2: the optimum is 17, at (1, 3).
LP = nl.LinearProgram(
    A=sparse.csr_array([[1.0, 1], [1, 0], [0, 1], [1, -1]]),
    c=np.array([1.0, 2]),
    row_lower=np.array([4, -INF, 1, -2]),
    row_upper=np.array([4, 3, INF, 2]),
    lower=np.array([0, -INF]),
    upper=np.array([5, INF]),
    constant=10,
    sense="max",
)


def test_feasibility_form_has_every_block_in_order():
    lf = nl.to_feasibility(LP, 17)
    A = np.array([[1, 1, 0, 0, 0], [1, 0, 1, 0, 0], [0, 1, 0, -1, 0], [1, -1, 0, 0, 1]])
    assert np.array_equal(lf.A.toarray(), np.vstack([A, -A, np.eye(5), -np.eye(5), [-1, -2, 0, 0, 0]]))
    assert lf.b.tolist() == [4, 3, 1, 2, -4, -3, -1, -2, 5, INF, INF, INF, 4, 0, INF, 0, 0, 0, -7]


def test_quality_is_recomputed_from_x():
    meter = QualityMeter(nl.to_feasibility(LP, 17), 1000.0)
    best = meter.quality(np.array([1.0, 3]))
    assert (
        best.objective,
        best.max_violation,
        rule_named("accuracy").error(best),
        rule_named("paper").error(best),
    ) == (17, 0, 0, 0)
    off = meter.quality(np.array([7.0, 1]))  # clipped to (5, 1), which breaks three rows by 2 each
    assert off.primal_residual == pytest.approx(np.sqrt(12) / (1 + np.sqrt(16 + 9 + 1 + 4)))
    assert (off.objective_gap, off.max_violation) == (0, 4)
    assert off.violation_ratio == pytest.approx(4 / 1997)


@pytest.mark.parametrize("bad", [np.nan, INF])
def test_point_that_is_not_finite_meets_no_rule(bad):
    quality = QualityMeter(nl.to_feasibility(LP, 17), 1000.0).quality(np.array([bad, 3]))
    assert not any(rule_named(rule).error(quality) <= 1e9 for rule in ("accuracy", "paper", "residual"))


def test_table1_dimensions(netlib):
    shapes = {"brandy": (1047, 303), "blend": (377, 114), "agg": (2207, 615), "adlittle": (389, 138)}
    shapes |= {"bandm": (1555, 472), "degen2": (2403, 757), "finnis": (3123, 1064), "recipe": (591, 204)}
    shapes |= {"scorpion": (1709, 466), "stocfor1": (565, 165)}
    assert {name: netlib(name).A.shape for name in shapes} == shapes


def test_random_systems():
    problem = random_system("correlated", 300, 20)
    assert 0.9 <= problem.A.min() < 0.901 and 0.999 < problem.A.max() <= 1
    assert np.allclose(problem.A @ problem.solution, problem.b)
    with pytest.raises(nl.InputError, match="GB of memory"):
        random_system("gaussian", 10**7, 10**6)
