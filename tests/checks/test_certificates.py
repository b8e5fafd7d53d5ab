"""Right answers pass and wrong ones do not, against figures worked out by hand and on LPs built around an answer."""

from dataclasses import replace

import numpy as np
import planted
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted import INF, lp_of
from scipy import sparse
from support import SAMPLES

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.checks.verdict import Claim, verdict
from netlib_lf.problems.forms import WithoutOptimum

RULES = pytest.mark.parametrize("rule", ["kkt", "strict"])
SENSES = pytest.mark.parametrize("sense", ["min", "max"])
seeds, senses, rules = st.integers(0, 10**6), st.sampled_from(["min", "max"]), st.sampled_from(["kkt", "strict"])


def small(sense):
    """Minimise 2x + 3z + 10 with 4 ≤ x + z ≤ 9, 0.5x − 0.5z ≤ 1, x ≥ 0 and z free; or maximise minus that.

    The optimum is 19, at (3, 1), with duals 2.5 and −1. Returns the LP and the sign of its own figures.
    """
    sign = -1 if sense == "max" else 1
    rows, bounds = [(4, 9), (-INF, 1)], [(0, INF), (-INF, INF)]
    names = {"row_names": ("sum", "apart"), "column_names": ("x", "z")}
    return lp_of(
        [[1, 1], [0.5, -0.5]], [2 * sign, 3 * sign], rows, bounds, constant=10 * sign, sense=sense, **names
    ), sign


def judged(lp, status, rule="strict", late=False, **vectors):
    claim = Claim(nl.Status(status), **{name: np.array(value, dtype=float) for name, value in vectors.items()})
    return verdict(claim, QualityMeter(WithoutOptimum(lp), 0.0), rule_named(rule), 1e-6, late)


@SENSES
def test_figures_are_those_worked_out_by_hand(sense):
    lp, sign = small(sense)
    # x = (3, 0) misses "sum" by 1 and "apart" by 0.5. y = (3, 0) leaves g = (−1, 0), and x has no upper bound.
    found = nl.check(lp, [3, 0], [3 * sign, 0])
    assert (found.objective, found.dual_objective) == (16 * sign, 22 * sign)
    assert found.primal_residual == pytest.approx(np.sqrt(1.25) / (1 + np.sqrt(82)))
    assert found.worst_row == pytest.approx(0.5 / (0.5 + 1))
    assert found.dual_residual == pytest.approx(1 / (1 + np.sqrt(13)))
    assert found.worst_column == pytest.approx(1 / (1 + 2))
    assert found.duality_gap == pytest.approx((22 - 16) / (1 + 22 + 16))
    assert [(row.name, row.violation, row.relative) for row in found.worst_rows] == [
        ("apart", 0.5, 1 / 3),
        ("sum", 1, 0.2),
    ]
    assert [column.name for column in found.worst_columns] == ["x"]


def test_reduced_costs_are_paid_by_the_bound_of_their_sign():
    lp = lp_of([[1, 1]], [1, -1], [(-INF, 100)], [(2, 5), (1, 7)])
    assert nl.check(lp, [2, 7], [0]).duality_gap == 0
    assert nl.check(lp, [5, 1], [0]).duality_gap == pytest.approx((4 + 5) / (1 + 4 + 5))


@RULES
@SENSES
@pytest.mark.parametrize(
    ("x", "y", "right"),
    [
        ([3, 1], [2.5, -1], True),
        ([3, 1], [-2.5, 1], False),
        ([3, 1], [2.5, 1], False),
        ([3, 1], [0, 0], False),
        ([3, 1], [np.nan, -1], False),
        ([3, 1], [2.5, INF], False),
        ([np.nan, 1], [2.5, -1], False),
        ([2, 2], [2.5, -1], False),  # feasible, but not optimal
        ([4.5, 0], [2.5, -1], False),  # the optimal value, but not feasible
    ],
)
def test_only_the_optimal_pair_passes(rule, sense, x, y, right):
    lp, sign = small(sense)
    found = judged(lp, "solved", rule, x=x, y=sign * np.array(y))
    assert (found.status, found.certified) == (("solved", True) if right else ("inaccurate", False))
    assert nl.check(lp, x, sign * np.array(y), rule).passed == right


def test_clipping_does_not_hide_a_nan_dual_on_a_row_without_bounds():
    lp = lp_of([[1]], [1], [(-INF, INF)], [(0, INF)])
    assert nl.check(lp, [0], [5]).passed and not nl.check(lp, [0], [np.nan]).passed


@given(seeds, senses, rules)
def test_planted_pair_passes_and_stops_passing_when_spoilt(seed, sense, rule):
    lp, x, y = planted.optimal(seed, sense)
    assert nl.check(lp, x, y, rule, 1e-12).proves == "optimal"
    assert not nl.check(replace(lp, sense="min" if sense == "max" else "max"), x, y, rule).passed
    for i in np.flatnonzero(y):  # with its tight bound loosened, x stays feasible but y no longer proves anything
        room = np.eye(len(y))[i]
        looser = replace(lp, row_lower=lp.row_lower - room, row_upper=lp.row_upper + room)
        assert nl.check(looser, x).passed and not nl.check(looser, x, y, rule).passed


@given(seeds, senses, rules)
def test_planted_rays_pass_at_any_length(seed, sense, rule):
    (without, farkas), (endless, x, ray) = planted.infeasible(seed, sense), planted.unbounded(seed, sense)
    for length in (1e-200, 1, 1e200):
        assert nl.check(without, None, length * farkas, rule).proves == "infeasible"
        assert nl.check(endless, x, rule=rule, ray=length * ray).proves == "unbounded"
    assert not nl.check(endless, x, rule=rule, ray=-ray).passed


@given(seeds, senses, st.sampled_from([1.0, 1e9]))
def test_no_ray_passes_on_an_lp_with_an_optimum(seed, sense, scale):
    lp, x, y = planted.optimal(seed, sense)
    sides = {name: scale * getattr(lp, name) for name in ("c", "row_lower", "row_upper", "lower", "upper")}
    lp, rng = replace(lp, **sides), np.random.default_rng(seed)
    for farkas in (y, -y, 0 * y, rng.normal(size=len(y)), *np.eye(len(y))):
        assert not nl.check(lp, None, farkas).passed
    for ray in (lp.c, -lp.c, 0 * x, rng.normal(size=len(x)), *np.eye(len(x))):
        assert not nl.check(lp, scale * x, ray=ray).passed


def test_farkas_ray_has_a_sign_and_a_tolerance():
    lp = lp_of([[1, 1], [1, 1]], [1, 1], [(3, INF), (-INF, 1)], [(0, INF)] * 2)
    passes = [
        nl.check(lp, None, y).passed for y in ([1, -1], [1, -1 + 1e-7], [1, -1 + 1e-5], [-1, 1], [1, np.nan], None)
    ]
    assert passes == [True, True, False, False, False, False]


def test_rounding_in_a_sum_proves_nothing():
    touching = lp_of([[1], [1]], [0], [(0.1 + 0.2, INF), (-INF, 0.3)], [(-INF, INF)])
    assert not nl.check(touching, None, [1, -1]).passed
    level = lp_of([[1, -1]], [-(0.1 + 0.2), 0.3], [(0, 0)], [(0, INF)] * 2)
    assert not nl.check(level, [0, 0], ray=[1, 1]).passed


def test_tiny_entries_excuse_no_ray():
    assert not nl.check(lp_of([[1e-9]], [1], [(2, INF)], [(0, INF)]), None, [1]).passed
    assert not nl.check(lp_of([[1e-9]], [-1], [(-INF, 2)], [(0, INF)]), [0], ray=[1]).passed


def test_unbounded_needs_a_feasible_point():
    lp = lp_of([[1, 0]], [0, -1], [(1, 2)], [(0, INF)] * 2)
    assert judged(lp, "unbounded", x=[1, 0], ray=[0, 1]).certified
    assert not judged(lp, "unbounded", x=[5, 0], ray=[0, 1]).certified
    assert not judged(lp, "unbounded", ray=[0, 1]).certified
    assert not judged(lp, "unbounded", x=[1, 0], ray=[0, 1], late=True).certified


@RULES
def test_crossed_bounds_certify_themselves_and_admit_no_point(rule):
    lp = lp_of([[1]], [0], [(0, 9)], [(3, 1)])
    assert judged(lp, "infeasible", rule).certified
    assert judged(lp, "solved", rule, x=[1], y=[0]).status == "inaccurate"


def test_strict_sees_what_the_norms_of_kkt_miss():
    hidden = lp_of([[1, 0], [0, 1]], [0, 0], [(1, INF), (-INF, 1e9)], [(0, INF)] * 2)
    tiny = nl.read_mps(SAMPLES / "cases/tiny_entry_optimum.mps")
    for lp, x, y in ((hidden, [0, 0], [0, 0]), (tiny, [0, 2], [5])):
        with pytest.warns(nl.ModelWarning, match="strict"):
            assert nl.check(lp, x, y, "kkt", 1e-8).passed and not nl.check(lp, x, y, "strict").passed


def test_without_duals_only_feasibility_is_judged():
    lp, _ = small("min")
    found = nl.check(lp, {"x": 2, "z": 2})
    assert (found.passed, found.proves, found.certified) == (True, "feasible", False) and "unproven" in found.message
    assert not nl.check(lp, [1, 1]).passed
    assert "no duals" in judged(lp, "solved", x=[3, 1]).cause


def test_given_point_must_lie_within_its_bounds():
    lp = lp_of([[1]], [1], [(-INF, 9)], [(0, INF)])
    outside = nl.check(lp, [-5], [0])
    assert not outside.passed and [column.violation for column in outside.worst_bounds] == [5]
    assert nl.check(lp, [-1e-9], [0]).passed


def test_a_check_costs_one_product_with_a_and_one_with_its_transpose(monkeypatch):
    lp, x, y = planted.optimal(0)
    products = []
    for kind in (sparse.csr_array, sparse.csc_array):
        original = kind.__matmul__
        monkeypatch.setattr(kind, "__matmul__", lambda A, v, real=original: products.append(A.shape) or real(A, v))
    assert judged(lp, "solved", x=x, y=y).certified and sorted(products) == [(8, 10), (10, 8)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2, 3],), "one entry for each column"),
        (([1, 2], [1]), "one entry for each row"),
        ((["a", "b"],), "real numbers"),
        (({"x": 1, "w": 2},), "no column 'w'"),
        (([3, 1], None, "accuracy"), "needs the optimal value"),
        (([3, 1], None, "kkt", 0), "tol must be"),
    ],
)
def test_answer_that_does_not_fit_is_bad_input(arguments, words):
    with pytest.raises(nl.InputError, match=words):
        nl.check(small("min")[0], *arguments)


@pytest.mark.parametrize("change", [{"c": [1, np.nan]}, {"lower": [0]}, {"sense": "maximise"}, {"upper": [1, -INF]}])
def test_malformed_lp_is_bad_input(change):
    with pytest.raises(nl.InputError, match=next(iter(change))):
        nl.check(replace(small("min")[0], **change), [3, 1])


@pytest.mark.parametrize(
    ("lp", "ray"),
    [
        (lp_of([[1, -1e7]], [-1, 0], [(-INF, 0)], [(0, INF), (0, 1)]), [1, 1e-7]),
        (lp_of([[1, -1e7], [0, 1]], [-1, 0], [(-INF, 0), (-INF, 1)], [(0, INF)] * 2), [1, 1e-7]),
        (lp_of([[1, -5e3, 0], [0, 1, -5e3]], [-1, 0, 0], [(-INF, 0)] * 2, [(0, INF)] * 2 + [(0, 1)]), [1, 2e-4, 4e-8]),
    ],
)
def test_big_m_does_not_make_a_bounded_lp_unbounded(lp, ray):
    found = nl.check(lp, np.zeros(len(ray)), ray=ray)
    assert not found.passed and "small breach" in found.message


def test_big_m_does_not_make_a_feasible_lp_infeasible():
    lp = lp_of([[1, 0], [-1e7, 1]], [0, 0], [(1, INF), (0, INF)], [(0, INF)] * 2)  # x ≥ 1 and z ≥ 1e7·x
    found = nl.check(lp, None, [1, 1e-7])
    assert not found.passed and "small breach" in found.message


def test_noise_beside_a_true_ray_does_no_harm():
    infeasible = lp_of([[1, 0], [0, 1]], [0, 0], [(2, INF), (0, INF)], [(0, 1), (0, INF)])
    unbounded = lp_of([[0, 1]], [-1, 0], [(-INF, 1)], [(0, INF)] * 2)
    assert nl.check(infeasible, None, [1, 1e-8]).passed and nl.check(unbounded, [0, 0], ray=[1, 1e-8]).passed


@RULES
def test_a_broken_row_with_a_negative_bound_fails(rule):
    found = nl.check(lp_of([[-1]], [1], [(-INF, -5)], [(0, INF)]), [0], [0], rule)
    assert not found.passed and found.worst_row == 5 / 6


@RULES
def test_crossed_row_bounds_certify_themselves_and_admit_no_point(rule):
    lp = lp_of([[1]], [0], [(3, 1)], [(0, 9)])
    assert judged(lp, "infeasible", rule).certified
    assert judged(lp, "solved", rule, x=[1], y=[0]).status == "inaccurate"


def test_a_ray_whose_whole_gain_is_in_its_noise_proves_nothing():
    """Without its small entry each ray has no breach, but no gain either."""
    feasible = lp_of([[1, 0], [0, 1]], [0, 0], [(0, INF), (1e8, INF)], [(0, 0), (0, INF)])
    bounded = lp_of([[0, 1]], [0, -1e8], [(-INF, 1)], [(0, INF)] * 2)
    assert "small breach" in nl.check(feasible, None, [1, 1e-7]).message
    assert "small breach" in nl.check(bounded, [0, 0], ray=[1, 1e-7]).message


@pytest.mark.parametrize(("breach", "passes"), [(1e-10, True), (1e-8, False)])
def test_a_ray_that_gains_little_may_breach_little(breach, passes):
    without = lp_of([[1], [1]], [0], [(1.001, INF), (-INF, 1)], [(0, INF)])
    endless = lp_of([[1, -1]], [-1.001, 1], [(-INF, 0)], [(0, INF)] * 2)
    assert nl.check(without, None, [1, -1 + breach]).passed == passes
    assert nl.check(endless, [0, 0], ray=[1, 1 - breach]).passed == passes


@pytest.mark.parametrize("length", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("noise", "passes"), [(1e-7, True), (1e-5, False)])
def test_a_breach_is_taken_on_its_own_rows_or_columns_scale_and_on_the_rays(noise, passes, length):
    without = lp_of([[1, 0], [0, 1e-3]], [0, 0], [(1e3, INF), (0, INF)], [(0, 1), (0, INF)])
    endless = lp_of([[0, 1e-3]], [-1e3, 0], [(-INF, 1)], [(0, INF)] * 2)
    assert nl.check(without, None, [length, length * noise]).passed == passes
    assert nl.check(endless, [0, 0], ray=[length, length * noise]).passed == passes
    assert nl.check(endless, [0, 0], ray=[length, -length * noise]).passed == passes


def test_only_a_maximisations_farkas_ray_may_have_either_sign():
    lp = lp_of([[1]], [1], [(3, INF)], [(0, 1)])
    assert [nl.check(replace(lp, sense=sense), None, [-1]).passed for sense in ("min", "max")] == [False, True]


def test_a_rays_small_entries_count_if_it_needs_them():
    lp = lp_of([[1e-18, -1]], [-1, 0], [(-INF, 0)], [(0, INF)] * 2)
    assert nl.check(lp, [0, 0], ray=[1, 1e-18]).passed


def test_a_ray_with_one_infinite_entry_is_refused_as_such():
    lp = lp_of(np.eye(2), [-1, 0], [(0, INF)] * 2, [(0, INF)] * 2)
    assert (
        "holds NaN" in nl.check(lp, None, [1, INF]).message
        and "holds NaN" in nl.check(lp, [0, 0], ray=[1, INF]).message
    )
