"""adr and adr-vertex on everyday LPs whose numbers span many decades, with the exact optimum as the judge."""

import numpy as np
import pytest
from support import SAMPLES

import netlib_lf as nl
from benchmarks.lp_families import FAMILIES, decision_process, exact_optimum, sample

BOTH = pytest.mark.parametrize("vertex", [False, True])
FEW_EPOCHS = 40  # a stall lasts so long before the first restart


@BOTH
@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_of_each_family(family, vertex):
    for lp in sample(family, range(0, 7, 2) if family is decision_process else range(1, 10, 2)):
        result = nl.adr(lp, vertex=vertex, time_limit=30)
        assert result.status == "solved" and result.objective == pytest.approx(exact_optimum(lp), rel=1e-5, abs=1e-5)


@BOTH
@pytest.mark.parametrize(("name", "optimum"), [("timestamps", 37.074714285714), ("tiny_masses", 6.000599102564)])
def test_two_that_stalled_it(name, optimum, vertex):
    result = nl.adr(SAMPLES / f"hard/{name}.lp", vertex=vertex, time_limit=30)
    assert result.objective == pytest.approx(optimum, rel=1e-5) and result.details["epochs"] < FEW_EPOCHS


def fit(times, is_dual=False):
    """A line by least absolute deviations."""
    size = len(times)
    observed = (np.arange(size) / size + np.random.default_rng(0).laplace(size=size)).round(3)
    X, slacks = np.column_stack([np.ones(size), times]), np.hstack([np.eye(size), -np.eye(size)])
    if is_dual:
        return nl.LinearProgram.from_arrays(observed, A_eq=X.T, b_eq=[0, 0], bounds=(-1, 1), sense="max")
    c, bounds = [0, 0] + [1] * (2 * size), [(None, None)] * 2 + [(0, None)] * (2 * size)
    return nl.LinearProgram.from_arrays(c, A_eq=np.hstack([X, slacks]), b_eq=observed, bounds=bounds)


@BOTH
@pytest.mark.parametrize("is_dual", [False, True])
@pytest.mark.parametrize(("offset", "size"), [(1.65e9, 5), (1.65e9, 100), (1e11, 100)])
def test_an_offset_in_a_feature_does_not_change_the_optimum_and_needs_no_restart(offset, size, is_dual, vertex):
    result = nl.adr(fit(offset + np.arange(size), is_dual), vertex=vertex, time_limit=30)
    assert result.objective == pytest.approx(exact_optimum(fit(np.arange(size))), rel=1e-5)
    assert result.status == "solved" and result.details["epochs"] < FEW_EPOCHS


def test_a_vertex_that_meets_strict_far_from_the_optimum_is_not_returned():
    """The intercept is 1e10, so rounding alone breaks the rows. A flat line breaks nothing that strict can see."""
    lp, optimum = fit(1.65e12 + np.arange(100)), exact_optimum(fit(np.arange(100)))
    result = nl.adr(lp, vertex=True, time_limit=0.3)
    assert result.status == "time_limit" or result.objective == pytest.approx(optimum, rel=1e-5)


def test_it_is_presolve_that_spares_the_restarts():
    lp = SAMPLES / "hard/timestamps.lp"
    assert nl.adr(lp, presolve_nearly_parallel=False, time_limit=30).details["restarts"] > 0
