"""A model's units neither pass a wrong answer nor fail a right one."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import INF, lp_of

import netlib_lf as nl

from_arrays = nl.LinearProgram.from_arrays
FREE, POSITIVE = (-INF, INF), (0, INF)
seeds, powers = st.integers(0, 10**6), st.integers(-9, 9)
SIDES = ("least", "most", "lower", "upper")


@dataclass(frozen=True)
class Exact:
    """A minimisation and an optimal x and y of it, in arrays of fractions. Infinite bounds are floats."""

    A: np.ndarray
    c: np.ndarray
    least: np.ndarray
    most: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    x: np.ndarray
    y: np.ndarray

    def rescaled(self, costs=0, sides=0, rows=0, columns=0):
        """By these powers of ten: one for the costs, one for all right-hand sides, one for each row and column."""
        costs, sides = Fraction(10) ** costs, Fraction(10) ** sides
        rows = np.array([Fraction(10) ** int(k) for k in np.broadcast_to(rows, len(self.y))])
        columns = np.array([Fraction(10) ** int(k) for k in np.broadcast_to(columns, len(self.x))])
        factors = sides * rows, sides * rows, sides / columns, sides / columns
        limits = {name: getattr(self, name) * factor for name, factor in zip(SIDES, factors, strict=True)}
        answer = {"x": self.x * sides / columns, "y": self.y * costs / rows}
        return Exact(A=rows[:, None] * self.A * columns, c=costs * self.c * columns, **limits, **answer)

    @property
    def lp(self):
        return lp_of(
            self.A, self.c, np.column_stack([self.least, self.most]), np.column_stack([self.lower, self.upper])
        )

    def check(self, **other):
        answer = replace(self, **other)
        return nl.check(self.lp, answer.x.astype(float), answer.y.astype(float))


def _fractions(rng, size, zeros):
    """From 1/7 to 6 in magnitude, and few of them doubles."""
    numbers = [Fraction(int(rng.integers(1, 7)), int(rng.choice([1, 3, 7]))) for _ in range(np.prod(size))]
    return np.reshape(numbers, size) * rng.choice([-1, 1], size).astype(object) * (rng.random(size) >= zeros)


def _around(rng, values):
    """Bounds that hold at `values`, and multipliers of the signs that the tight ones allow."""
    signs = rng.choice([-1, 0, 1], len(values)).astype(object)
    is_fixed = (signs != 0) & (rng.random(len(values)) < 0.3)
    below, above = (np.where(rng.random(len(values)) < 0.6, INF, Fraction(2)) for _ in range(2))
    lower = values - np.where((signs > 0) | is_fixed, 0, below)
    upper = values + np.where((signs < 0) | is_fixed, 0, above)
    return lower, upper, signs * abs(_fractions(rng, len(values), zeros=0.1))


def exact(seed):
    """About half of its rows balance at 0, and half of its costs are 0: only rounding is left of those sums."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 6, 2)
    A, x = _fractions(rng, (m, n), zeros=0.3), _fractions(rng, n, zeros=0.2)
    x[0] = Fraction(5, 7)
    for i in np.flatnonzero(rng.random(m) < 0.5):
        A[i, 0] -= A[i] @ x / x[0]
    least, most, y = _around(rng, A @ x)
    lower, upper, reduced_costs = _around(rng, x)
    for j in 1 + np.flatnonzero(rng.random(n - 1) < 0.5):
        if x[j] == 0 and y[0] != 0:
            A[0, j] -= (A[:, j] @ y + reduced_costs[j]) / y[0]
    return Exact(A, A.T @ y + reduced_costs, least, most, lower, upper, x, y)


def is_within_the_finite(problem):
    sizes = np.abs(np.concatenate([getattr(problem, name) for name in SIDES]).astype(float))
    return not np.any((sizes >= 1e20) & (sizes < INF))


@settings(max_examples=250)
@given(seeds, powers, powers, st.lists(powers, min_size=10, max_size=10), st.sampled_from([0.0, 0.3, 1.0]))
def test_the_exact_answer_passes_in_any_units(seed, costs, sides, own, share):
    problem = exact(seed)
    own = np.where(np.random.default_rng(seed).random(10) < share, own, 0)
    rescaled = problem.rescaled(costs, sides, own[: len(problem.y)], own[5 : 5 + len(problem.x)])
    if is_within_the_finite(rescaled):
        assert rescaled.check().passed, rescaled.check().message


def wrong_points(problem, seed):
    """Each breaks a row or a bound, or misses the optimum, by at least a tenth."""
    rng = np.random.default_rng(seed)
    for x in (0 * problem.x, 2 * problem.x, *(problem.x + _fractions(rng, len(problem.x), 0.5) for _ in range(4))):
        x = np.minimum(np.maximum(x, problem.lower), problem.upper)
        rows = problem.A @ x
        if max(*(problem.least - rows), *(rows - problem.most), abs(problem.c @ (x - problem.x))) >= Fraction(1, 10):
            yield x


@given(seeds, powers, powers)
def test_a_grossly_wrong_answer_fails_whatever_the_costs_and_the_right_hand_sides(seed, costs, sides):
    problem = exact(seed)
    for x in wrong_points(problem, seed):
        for y in (problem.y, 0 * problem.y):
            assert not replace(problem, x=x, y=y).rescaled(costs, sides).check().passed


PRODUCTS = [[1, 1], [1, 3], [3, 1]], [4e9, 9e9, 9e9]
TINY_COSTS = from_arrays([3e-8, 2e-8], *PRODUCTS, sense="max")
MIXED_COSTS = from_arrays([3e-8, 2e-8, -1], np.pad(PRODUCTS[0], [(0, 0), (0, 1)]), PRODUCTS[1], sense="max")
ENDLESS = from_arrays([3e-8, 2e-8], [[1, -1], [1, -2]], [4, 1], sense="max")
MIXED_ENDLESS = from_arrays([3e-8, 2e-8, -1], [[1, -1, 0], [1, -2, 0]], [4, 1], sense="max")
TINY_DEMANDS = from_arrays([2, 3], [[-1, -1], [1, -2]], [-3e-12, 0], bounds=(0, 100))
MIXED_DEMANDS = from_arrays([1e9, 0], [[-1, 0], [0, 1]], [-3e-8, 1])


@pytest.mark.parametrize(
    ("lp", "status", "optimum"),
    [
        (TINY_COSTS, "solved", 105),
        (replace(TINY_COSTS, c=TINY_COSTS.c * 1e-6), "solved", 105e-6),
        (MIXED_COSTS, "solved", 105),
        (ENDLESS, "unbounded", None),
        (MIXED_ENDLESS, "unbounded", None),
        (TINY_DEMANDS, "solved", 7e-12),
        (MIXED_DEMANDS, "solved", 30),
    ],
)
def test_zero_does_not_pass_for_the_optimum_and_the_solvers_find_the_truth(lp, status, optimum):
    assert not nl.check(lp, np.zeros(len(lp.c)), np.zeros(lp.A.shape[0])).passed
    for run in nl.compare(lp, "highs-simplex,adr", rule="strict", tol=1e-6, repeats=1).itertuples():
        assert (run.status, run.certified) == (status, True), run
        assert optimum is None or run.objective == pytest.approx(optimum, rel=1e-5, abs=0)


def test_the_reference_solve_finds_the_optimum_of_tiny_costs():
    assert nl.compare(TINY_COSTS, "highs-simplex", rule="accuracy", repeats=1).optimum[0] == pytest.approx(105)


def beside_an_ordinary_cost(rows, sides, cost=3e-8):
    """Maximise cost·x − z under rows ≤ sides. The columns are x, others that cost nothing, and z."""
    c = [cost, *np.zeros(len(rows[0]) - 1), -1]
    return from_arrays(c, np.pad(rows, [(0, 0), (0, 1)]), sides, sense="max")


@pytest.mark.parametrize(
    ("rows", "sides", "loss"),
    [
        ([[1]], [1], 3e-8),
        ([[2]], [4e3], 6e-5),
        ([[1, -1e3, 0], [0, 1, -1e3], [0, 0, 1]], [0, 0, 2], 6e-2),  # through a chain of rows
        ([[1, -1], [0, 1], [1, 0]], [1, 4, 1e12], 15e-8),  # the tightest bound counts, and not the largest number
    ],
)
def test_an_overlooked_cost_counts_as_far_as_its_column_can_go(rows, sides, loss):
    lp = beside_an_ordinary_cost(rows, sides)
    found = nl.check(lp, np.zeros(len(lp.c)), np.zeros(len(rows)))
    assert found.strict_gap == pytest.approx(loss, rel=1e-6) and found.passed == (loss <= 1e-6)
    assert found.passed or f"column C0 could change the objective by {loss:g}" in found.message


def test_an_overlooked_cost_counts_downwards_and_from_where_the_column_is():
    lp = lp_of([[1, 0]], [3e-8, 1], [(-5e3, INF)], [FREE, POSITIVE])
    assert nl.check(lp, [-1e3, 0], [0]).strict_gap == pytest.approx((1e3 + 4e3) * 3e-8, rel=1e-3)


def test_a_cost_that_the_duals_pass_on_to_a_column_with_no_known_bound_counts_to_the_largest_number():
    rows = [[1, -1, -1, 0], [0, 1, -0.5, 0], [0, -0.5, 1, 0]]  # t = x + y, and the other rows bound them only together
    lp = lp_of(rows, [-3e-8, 0, 0, 1], [(0, 0), (-INF, 2e4), (-INF, 1e4)], [POSITIVE] * 4)
    assert nl.check(lp, [0, 0, 0, 0], [-3e-8, 0, 0]).strict_gap == pytest.approx(2 * 3e-8 * 2e4)


@pytest.mark.parametrize(("cost", "noise"), [(1, 1e-8), (1e-3, 1e-8), (1e-17, 1e-14)])
def test_noise_in_the_duals_is_not_multiplied_by_a_loose_bound(cost, noise):
    lp = lp_of([[1, 0, 0], [1, 0, 0]], [0, 1, cost], [(0, INF), (-INF, 1e15)], [POSITIVE] * 3)
    assert nl.check(lp, [0, 0, 0], [noise, 0]).passed


def test_a_violation_that_is_a_tiny_share_of_its_terms_is_no_overlooked_cost():
    lp = lp_of([[1, 0, 0], [1, -1, 0]], [0, 1, 1e-9], [(0, INF), (-INF, 0)], [POSITIVE, (0, 1e12), POSITIVE])
    assert nl.check(lp, [0, 0, 0], [1 + 1e-7, -1]).passed


def test_the_scales_are_those_worked_out_by_hand():
    lp = lp_of([[0.5, 0], [0, 4]], [1e-3, 4e-3], [(1e-4, INF), (-INF, 1e-4)], [POSITIVE] * 2, constant=7)
    found = nl.check(lp, [1e-4, 0], [3e-3, 0])  # β = 2e-4 and γ = 4e-3
    assert found.worst_row == pytest.approx(0.5e-4 / (0.5 * 2e-4 + 1e-4))
    assert found.worst_column == pytest.approx(0.5e-3 / (0.5 * 4e-3 + 1e-3))
    assert nl.check(lp, [4e-4, 0], [2e-3, 0]).strict_gap == pytest.approx(2e-7 / (8e-7 + 4e-7 + 2e-7))


def test_a_constant_does_not_widen_the_strict_gap_but_may_narrow_it():
    lp = lp_of([[1]], [1], [(1e7, INF)], [POSITIVE])
    assert nl.check(lp, [1e7 + 1], [1]).passed
    assert not nl.check(replace(lp, constant=-1e7), [1e7 + 1], [1]).passed
    assert not nl.check(replace(lp, constant=1e15), [2e7], [1]).passed
    assert not nl.check(replace(lp, c=-lp.c, constant=1e7, sense="max"), [1e7 + 1], [-1]).passed


def test_the_unit_of_x_comes_from_a_bound_only_if_x_is_at_it_or_there_is_nothing_else():
    noisy = lp_of([[1, 0], [1, 0]], [0, 0], [(-INF, 0), (-1e-17, INF)], [FREE, (0, 5)])
    assert nl.check(noisy, [1e-9, 5]).passed and not nl.check(noisy, [1e-9, 4]).passed
    for upper, passes in ((1, True), (1e-9, False), (INF, True)):
        assert nl.check(lp_of([[1]], [0], [(-INF, 0)], [(0, upper)]), [5e-10]).passed == passes
    assert nl.check(replace(noisy, lower=-noisy.upper), [1e-9, -5]).passed
    assert nl.check(lp_of([[1]], [0], [(-INF, 0)], [POSITIVE]), [3]).worst_row == 3
    assert not nl.check(TINY_DEMANDS, [-1e-12, 3e-12]).passed  # outside its bounds


def totals(prices, budgets):
    """Minimise t with a + b + c − t = 0, where each of those is a budget over a price."""
    rows = np.vstack([[1, 1, 1, -1], np.pad(np.diag(prices), [(0, 0), (0, 1)])])
    return from_arrays([0, 0, 0, 1], A_eq=rows, b_eq=[0, *budgets])


def test_highs_is_right_on_sums_of_billions():
    rng = np.random.default_rng(0)
    lps = [totals(rng.integers(50, 150, 3) / 100, rng.integers(10, 99, 3) * 1e9) for _ in range(20)]
    runs = nl.compare([totals([1.37, 1.35, 0.54], [11e9, 21e9, 81e9]), *lps], "highs-simplex", rule="strict", tol=1e-6)
    assert runs.certified.all() and set(runs.attempts) == {1}


@pytest.mark.parametrize(("error", "passes"), [(2**-12, True), (2**-10, False)])
def test_a_row_and_a_column_are_allowed_a_few_roundings_of_their_terms(error, passes):
    big = [2.0**36, 2.0**35, 2.0**35]  # with their total, the terms come to 2³⁸, of which ε is 2⁻¹⁴
    lp, point = totals([1, 1, 1], big), np.array([*big, 2.0**37 + error])
    assert nl.check(lp, point).passed == passes
    dual = lp_of(lp.A.T.toarray(), lp.row_lower, [(0, 0)] * 4, [FREE] * 4)
    assert nl.check(dual, np.zeros(4), point).passed == passes


def test_a_long_sum_is_allowed_more_roundings():
    n, total = 10_000, 10_000 * 2.0**30
    lp = lp_of([[*np.ones(n), -1]], np.zeros(n + 1), [(0, 0)], [(0, 2.0**30)] * n + [(1, INF)])
    passes = [nl.check(lp, [*np.full(n, 2.0**30), total * (1 + k * 2.0**-51)]).passed for k in (80, 130)]
    assert passes == [True, False]


def test_a_reduced_cost_that_is_only_rounding_is_not_charged_to_a_huge_bound():
    lp = lp_of([[3]], [0.3], [(3, INF)], [(0, 1e15)])
    assert nl.check(lp, [1], [0.1]).passed and not nl.check(lp, [1], [0.1 + 1e-12]).passed


APART = [[1, -1, 0], [1, -1, 0]], [(1, INF), (-INF, 0)]  # x − y ≥ 1 and x − y ≤ 0


@pytest.mark.parametrize("x", [[1e17, 1e17], [1e17 + 16, 1e17], [1e15, 1e15]])
@pytest.mark.parametrize(
    ("rows", "sides", "bound", "z"),
    [
        (*APART, INF, 0),
        (*APART, 1e19, 0),  # a bound that x is not at
        ([*APART[0], [0, 0, 1]], [*APART[1], (1e18, 1e18)], INF, 1e18),  # a huge number elsewhere
        ([*APART[0], [1, 0, 1]], [*APART[1], (1e12, INF)], INF, 0),  # a row that is not tight
        ([*APART[0], [1, -1, 0]], [*APART[1], (-INF, 1e10)], INF, 0),  # nor is this, though its terms cancel
        ([[1, -1, -1], [1, -1, 0], [0, 0, 1]], [(0, INF), (-INF, 0), (1, 1)], INF, 1),  # the 1 comes through z
        (np.multiply(APART[0], 1e9), [(1e9, INF), (-INF, 0)], INF, 0),
    ],
)
def test_a_huge_point_earns_no_allowance(rows, sides, bound, z, x):
    assert not nl.check(lp_of(rows, [0, 0, 0], sides, [(0, bound)] * 3), [*x, z]).passed


def test_huge_duals_earn_no_allowance():
    endless = lp_of([[1, -1], [-1, 1]], [-1, 0], [(0, INF)] * 2, [POSITIVE] * 2)
    assert not nl.check(endless, [0, 0], [1e17, 1e17]).passed


def test_the_allowance_reaches_along_any_chain_of_tight_rows_from_a_bound():
    n = 300
    rows = np.eye(n - 1, n) - np.eye(n - 1, n, 1)
    lp = lp_of(rows, np.zeros(n), [(0, 0)] * (n - 1), [(1, 1e13)] + [FREE] * (n - 1))
    x = 1e13 + np.arange(n) % 2 * 2.0**-9
    assert nl.check(lp, x).passed and not nl.check(replace(lp, upper=2 * lp.upper), x).passed


@given(powers, powers, powers)
def test_exact_rays_pass_in_any_units(costs, sides, own):
    costs, sides, own = 10.0**costs, 10.0**sides, 10.0**own
    rows = np.array([[0.1, 0.7], [0.3, 2.1]])
    without = lp_of(rows * own, [0, 0], [(sides * own, INF), (-INF, sides * own)], [FREE] * 2)
    endless = lp_of(rows * own, [-costs, 0], [(0, 0)] * 2, [FREE] * 2)
    assert nl.check(without, None, [1, -1 / 3]).passed and nl.check(endless, [0, 0], ray=[1, -1 / 7]).passed


@pytest.mark.parametrize(("breach", "passes"), [(1e-7, True), (1e-5, False)])
def test_a_rays_gain_is_taken_in_the_models_units(breach, passes):
    without = lp_of([[1], [1]], [0], [(3e-9, INF), (-INF, 1e-9)], [POSITIVE])
    endless = lp_of([[1, -1]], [-1e-9, 0], [(-INF, 0)], [POSITIVE] * 2)
    assert nl.check(without, None, [1, -1 + breach]).passed == passes
    assert nl.check(endless, [0, 0], ray=[1, 1 - breach]).passed == passes


@pytest.mark.parametrize(
    ("lp", "x", "y"),
    [
        (lp_of([[1, -1], [1, 0]], [1, -1 - 1e-7], [(0, INF), (-INF, 1e9)], [POSITIVE] * 2), [0, 0], [1, 0]),
        (lp_of([[1, 0], [0, 1]], [1, 1], [(3e-8, INF), (1, INF)], [(0, 0), POSITIVE]), [0, 1], [1, 1]),
        (
            lp_of([[1, -1, -1, 0], [0, 1, -1, 0]], [-3e-8, 0, 0, 1], [(0, 0), (-INF, 4)], [POSITIVE] * 4),
            [0] * 4,
            [-3e-8, 0],
        ),
        (lp_of([[1, 1, -1]], [0, 0, 0], [(-INF, 0)], [POSITIVE] * 3), [1e17, 1, 1e17], [0]),
        (lp_of([*APART[0], [1, 0, 0]], [0, 0, 0], [*APART[1], (1e17, 1e17)], [POSITIVE] * 3), [1e17, 1e17, 0], [0] * 3),
    ],
)
def test_what_the_docs_say_strict_can_miss_is_still_missed(lp, x, y):
    """If one of these comes to fail, take it out of the table in docs/reference/certificates.md."""
    assert nl.check(lp, x, y).passed


@pytest.mark.parametrize(
    ("lp", "x", "y", "loss"),
    [
        (from_arrays([1e9, 0], [[-1, 1], [1, 1]], [0, 100], bounds=[POSITIVE, (3e-8, INF)]), [0, 3e-8], [0, 0], 30),
        (from_arrays([1, 0], [[1, -3e-8], [0, 1]], [0, 4e9], sense="max"), [0, 0], [1, 0], 120),
        (from_arrays([1e9, 0], [[-1, 1e-8], [0, -1]], [0, -30]), [0, 30], [0, 0], 300),
    ],
    ids=["a bound", "a yield", "a need"],
)
def test_a_tiny_number_is_not_overlooked_among_the_bounds_or_the_entries_either(lp, x, y, loss):
    assert nl.check(lp, x, y).message.endswith(f"could change the objective by {loss}")


@pytest.mark.parametrize("more", [0, 1e-3])
def test_duals_as_large_as_an_unused_penalty_hide_no_cost(more):
    lp = from_arrays([1e-4, 1e-3, 1e12], [[-1, -1, -1], [1, 1, 0]], [-1e6, 1e6])
    assert not nl.check(lp, [0, 1e6, 0], [-1e12 - more, -1e12]).passed


def test_a_tiny_yield_with_no_bound_may_be_worth_any_amount():
    endless = from_arrays([1, 0, 0], [[1, -3e-8, 0], [0, 1, -1]], [0, 4], sense="max")
    found = nl.check(endless, [0, 0, 0], [1, 0])
    assert found.strict_gap == 1 and found.message.endswith("column C1 could change the objective by any amount")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("anchor", ["a bound", "an inequality"])
def test_a_tight_limit_of_either_sign_accounts_for_a_large_point(anchor, sign):
    limit = sorted([sign * 1e13, sign * INF])
    row, bound = (FREE, limit) if anchor == "a bound" else (limit, FREE)
    lp = lp_of([[1, -1, 0], [1, 0, 0], [0, 0, 1]], [0] * 3, [(0, 0), row, (1, 1)], [bound, FREE, FREE])
    assert nl.check(lp, [sign * 1e13, sign * 1e13 + 2**-9, 1]).passed
    assert not nl.check(lp, [sign * 2e13, sign * 2e13 + 2**-8, 1]).passed


def test_any_point_is_allowed_the_rounding_of_a_million_times_the_smallest_number():
    lp = lp_of([[1, -1], [1, 0]], [0, 0], [(0, 0), (1e6, INF)], [FREE] * 2)
    assert [nl.check(lp, [1e13, 1e13 + k * 2**-9]).passed for k in (1, 2)] == [True, False]


def test_a_number_that_is_lost_among_the_terms_of_a_tight_row_accounts_for_nothing():
    lp = lp_of([[1, -1], [1, -1]], [0, 0], [(32, INF), (-INF, 0)], [FREE] * 2)
    assert not nl.check(lp, [1e17 + 32, 1e17]).passed
