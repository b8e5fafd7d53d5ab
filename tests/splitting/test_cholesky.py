"""The factorisation, against dense linear algebra."""

from importlib.util import find_spec

import numba
import numpy as np
import pytest
from scipy import sparse

from netlib_lf.splitting.cholesky import choice, substitution
from netlib_lf.splitting.cholesky.choice import cheapest_analysis
from netlib_lf.splitting.cholesky.entries import INDEX, grouped, part_of, transposed
from netlib_lf.splitting.cholesky.normal import NormalEquations
from netlib_lf.splitting.team import Team


@numba.njit
def solve(factor, x):
    substitution.forward(factor, x, 0)
    substitution.backward(factor, x, 0)


def equations_of(A, pause=lambda: None, searches=False):
    entries = sparse.coo_array(A)
    by_rows = grouped(entries.row.astype(INDEX), entries.col.astype(INDEX), entries.data, A.shape[0])
    return NormalEquations(
        by_rows, A.shape[1], cheapest_analysis(by_rows, transposed(by_rows, A.shape[1]), 1e8, pause, searches)
    )


def product_of(factor):
    """LDLᵀ, dense."""
    pattern, L = factor.pattern, np.zeros((len(factor.pivots),) * 2)
    for node in range(len(pattern.first) - 1):
        rows = pattern.rows[pattern.row_start[node] : pattern.row_start[node + 1]]
        width, start = pattern.first[node + 1] - pattern.first[node], pattern.value_start[node]
        strips = factor.values[start : start + width * len(rows)].reshape(-1, len(rows), min(width, 4))
        L[rows, pattern.first[node] : pattern.first[node + 1]] = np.hstack(strips)
    L = np.tril(L, -1) + np.eye(len(L))
    return L * factor.pivots @ L.T


@pytest.mark.parametrize(
    ("m", "n", "density", "long_columns", "keeps"),
    [
        (1, 1, 1, 0, 0),
        (40, 60, 0.02, 0, 0),
        (300, 500, 0.015, 0, 0),
        (150, 200, 1, 0, 0),
        (120, 200, 0.2, 0, 0),  # columns on both sides of the longest in the scatter map
        (200, 300, 0.01, 3, 3),
        (300, 20, 0.3, 0, 20),
    ],
)
def test_factor_multiplies_back_to_the_matrix(m, n, density, long_columns, keeps):
    rng = np.random.default_rng(m)
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < density)
    A[:, :long_columns] = 1.0
    equations, of_columns, of_rows = equations_of(A), 0.5 + rng.random(n), 0.5 + rng.random(m)
    equations.factorise(of_columns, of_rows, 0.0, lambda: None, Team())
    kept = equations.kept
    rest = np.setdiff1d(np.arange(n), kept)
    normal = A[:, rest] * of_columns[rest] @ A[:, rest].T + np.diag(of_rows)
    wanted = np.block([[normal, A[:, kept]], [A[:, kept].T, np.diag(-1 / of_columns[kept])]])
    assert len(kept) == keeps
    assert product_of(equations.factor)[np.ix_(equations.place, equations.place)] == pytest.approx(wanted, abs=1e-9)
    x, right = np.zeros(equations.size), rng.normal(size=len(wanted))
    x[equations.place] = right
    solve(equations.factor, x)
    assert wanted @ x[equations.place] == pytest.approx(right, abs=1e-8) and not np.delete(x, equations.place).any()


def test_small_systems_of_every_shape_multiply_back():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        shape = rng.integers(1, 90, 2)
        A = sparse.random_array(tuple(shape), density=rng.choice([0.02, 0.06, 0.15, 0.5]), rng=rng, format="csr")
        assert solves_right(A, equations_of(A)), seed


def test_ordering_keeps_a_shuffled_grids_factor_sparse():
    side = 40
    path = sparse.eye_array(side, side - 1) - sparse.eye_array(side, side - 1, k=-1)
    incidence = sparse.hstack([sparse.kron(path, sparse.eye_array(side)), sparse.kron(sparse.eye_array(side), path)])
    shuffled = incidence.tocsr()[np.random.default_rng(0).permutation(side**2)]
    shuffled.eliminate_zeros()
    assert len(equations_of(shuffled).factor.values) < side**3 / 2  # a band would take side³


def test_long_factorisation_pauses_often_and_can_be_stopped():
    A = sparse.random_array((2500, 5000), density=0.003, rng=np.random.default_rng(0))
    equations, pauses = equations_of(A), []

    def pause():
        pauses.append(None)
        if len(pauses) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        equations.factorise(np.ones(5000), np.ones(2500), 0.0, pause, Team())


def solves_right(A, equations):
    equations.factorise(np.ones(A.shape[1]), np.ones(A.shape[0]), 0.0, lambda: None, Team())
    kept, rest = A[:, equations.kept], A[:, np.setdiff1d(np.arange(A.shape[1]), equations.kept)]
    wanted = sparse.block_array(
        [[rest @ rest.T + sparse.eye_array(A.shape[0]), kept], [kept.T, -sparse.eye_array(kept.shape[1])]]
    )
    return np.allclose(product_of(equations.factor)[np.ix_(equations.place, equations.place)], wanted.toarray())


def test_columns_that_fill_the_normal_equations_are_kept_though_none_stands_out():
    rng = np.random.default_rng(0)
    rows = np.concatenate([rng.permutation(1500)[:30] for _ in range(250)])
    A = sparse.csr_array((np.ones(len(rows)), (rows, np.repeat(np.arange(250), 30))), shape=(1500, 250))
    A = sparse.hstack([A, sparse.eye_array(1500)], format="csr")
    A = sparse.vstack(
        [A, sparse.csr_array(np.ones((1, A.shape[1])))], format="csr"
    )  # so that it does not count as tall
    usual, found = equations_of(A), equations_of(A, searches=True)
    assert (len(usual.kept), len(found.kept)) == (0, 250) and found.factor_cost < usual.factor_cost / 3
    assert solves_right(A, found)


@pytest.mark.skipif(not find_spec("pymetis"), reason="pymetis has no wheel here")
def test_dissection_is_taken_where_it_is_cheaper_and_repeats_exactly():
    path, one = sparse.eye_array(40, 39) - sparse.eye_array(40, 39, k=-1), sparse.eye_array(40)
    sides = [(path, one, one), (one, path, one), (one, one, path)]
    cube = sparse.hstack([sparse.kron(a, sparse.kron(b, c)) for a, b, c in sides], format="csr")
    cube.eliminate_zeros()
    usual, found, again = (equations_of(cube, searches=searches) for searches in (False, True, True))
    assert found.factor_cost < usual.factor_cost and np.array_equal(found.place, again.place)


def test_a_part_skips_the_wholes_order_only_when_told_to(monkeypatch):
    entries = sparse.random_array((300, 500), density=0.01, rng=np.random.default_rng(0))
    by_rows = grouped(entries.row.astype(INDEX), entries.col.astype(INDEX), entries.data, 300)
    whole = cheapest_analysis(by_rows, transposed(by_rows, 500), 1e8, lambda: None, False)
    part, orders, order = part_of(by_rows, np.arange(300), np.arange(500) < 250), [], choice.elimination_order
    monkeypatch.setattr(choice, "elimination_order", lambda *given: orders.append(None) or order(*given))
    assert not choice.analysis_within(whole, part, np.arange(300), 500, False, lambda: None)[1] and not orders
    assert not choice.analysis_within(whole, part, np.arange(300), 500, True, lambda: None)[1] and len(orders) == 1
