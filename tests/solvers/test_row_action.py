import _thread
import math
import threading
import tracemalloc
from collections import deque
from itertools import islice

import numpy as np
import pytest
from scipy import sparse

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.published import PUBLISHED
from netlib_lf.problems.forms import Problem
from netlib_lf.problems.generated import random_system
from netlib_lf.solvers.row_action import driver, kept_residuals, reference, spectrum
from netlib_lf.solvers.row_action.kernels import add_normal_product, fill_samples, next_coefficients
from netlib_lf.solvers.row_action.methods import AskmMethod, SkmMethod
from netlib_lf.solvers.row_action.sampling import new_sampler
from netlib_lf.solvers.row_action.seeding import first_state
from netlib_lf.solvers.row_action.solver import Askm, Skm

METHODS = [("skm", {"delta": 1.0}), ("skm", {"delta": 1.7}), ("askm", {"lam": 0.0}), ("askm", {"lam": "min", "d": 90})]


def samples(m, beta, seed, count):
    out = np.empty((count, beta), np.uint32)
    fill_samples(new_sampler(np.arange(m), beta, seed), out)
    return out


def follow(A, b, x0, result, seed, steps):
    """The reference's iterates on the samples and parameters of `result`."""
    norms = np.sqrt((A * A).sum(axis=1))
    live = (norms > 0) & np.isfinite(b)
    unit = A.toarray() if sparse.issparse(A) else A
    used = result.details
    system = unit[live] / norms[live, None], b[live] / norms[live], x0, samples(live.sum(), used["beta"], seed, steps)
    if "delta" in used:
        return reference.skm(*system, used["delta"])
    return reference.askm(*system, used["beta"], used["lam"], used["zeta"], used["d"])


def system(storage, m=80, n=30):
    """Consistent, with rows of very different lengths, a zero row and an infinite b."""
    rng = np.random.default_rng(1)
    if storage == "form":  # [B; −B; I; −I; cᵀ], in which 78 rows are sampled too
        B, x = rng.normal(size=(19, 20)) * (rng.random((19, 20)) < 0.4), rng.normal(size=20)
        A = np.vstack([B, -B, np.eye(20), -np.eye(20), rng.normal(size=20)])
        b = A @ x + np.concatenate([np.zeros(38), [np.inf], rng.random(40)])
        return sparse.csr_array(A), b, rng.normal(size=20) * 100
    A = rng.normal(size=(m, n)) * 10.0 ** rng.integers(-2, 3, (m, 1)) * (rng.random((m, n)) < 0.4)
    if storage == "mirrored":
        A[m // 2 :] = -A[: m // 2]
    b = A @ rng.normal(size=n)
    if storage != "mirrored":
        A[3], b[3], b[5] = 0, 1, np.inf
    return sparse.csr_array(A) if storage == "sparse" else A, b, rng.normal(size=n) * 100


def force(monkeypatch, path, **more):
    plan = kept_residuals.plan
    keep_from = 7 if path == "kept" else kept_residuals.NEVER
    monkeypatch.setattr(
        kept_residuals, "plan", lambda *arguments: plan(*arguments)._replace(keep_from=keep_from, **more)
    )


@pytest.mark.parametrize(("name", "options"), METHODS)
@pytest.mark.parametrize("storage", ["dense", "sparse", "mirrored", "form"])
@pytest.mark.parametrize("path", ["dots", "kept"])
@pytest.mark.parametrize("beta", [1, 11, "all"])
def test_every_path_follows_the_reference(monkeypatch, name, options, storage, path, beta):
    force(monkeypatch, path, refresh_every=100)
    A, b, x0 = system(storage)
    beta = beta if beta != "all" else 80 if storage == "mirrored" else 78
    result = getattr(nl, name)(A, b, x0, beta=beta, tol=0, max_iter=250, seed=4, **options)
    assert (result.status, result.iterations, result.details["path"]) == ("iteration_limit", 250, path)
    expected = deque(follow(A, b, x0, result, 4, 250), 1)[0]
    assert np.linalg.norm(result.x - expected) <= 1e-9 * np.linalg.norm(expected)
    assert np.linalg.norm(result.x - x0) > 10


@pytest.mark.parametrize(("name", "options"), [("skm", {}), ("askm", {"lam": 1e-6, "zeta": 1.0})])
def test_no_path_drifts_in_a_long_run(monkeypatch, name, options):
    """The system has no solution, so the iterates keep moving and errors would keep adding up."""
    rng = np.random.default_rng(2)
    A, b, x0, steps = rng.normal(size=(24, 4)), -rng.random(24), rng.normal(size=4), 100_000
    results = []
    for path in ("dots", "kept"):
        for matrix in (A, sparse.csr_array(A)):
            with monkeypatch.context() as patch:
                force(patch, path)
                results.append(getattr(nl, name)(matrix, b, x0, beta=12, tol=0, max_iter=steps, **options))
    before, expected = deque(follow(A, b, x0, results[0], 0, steps), 2)
    assert np.linalg.norm(before - expected) > 1e-3
    for result in results:
        assert result.iterations == steps
        assert np.linalg.norm(result.x - expected) <= 1e-7 * np.linalg.norm(expected)


@pytest.mark.parametrize("name", ["skm", "askm"])
@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize("path", ["dots", "kept"])
@pytest.mark.parametrize(("rule", "unit_rows"), [("paper", False), ("paper", True), ("residual", False)])
def test_stops_at_the_first_iterate_that_meets_the_rule(monkeypatch, name, storage, path, rule, unit_rows):
    force(monkeypatch, path)
    A, b, x0 = system(storage, 200, 20)
    weights = 1 / np.maximum(np.sqrt((A * A).sum(axis=1)), 1e-300) if unit_rows else 1

    def error(x):
        violations = np.maximum(A @ x - b, 0)
        return np.linalg.norm(violations) if rule == "residual" else np.max(violations * weights)

    result = getattr(nl, name)(A, b, x0, beta=8, tol=1e-4, rule=rule, unit_rows=unit_rows)
    threshold = 1e-4 * (1 if rule == "residual" else error(x0))
    first = next(k for k, x in enumerate(follow(A, b, x0, result, 0, 20_000), 1) if error(x) <= threshold)
    assert (result.status, result.iterations) == ("solved", first)


def test_with_kept_residuals_stops_where_the_reference_first_meets_the_accuracy_rule(netlib):
    problem, solver = netlib("afiro"), Askm(beta=10)
    x0 = np.random.default_rng(2).random(problem.A.shape[1]) * 100  # ASKM meets no tie, with afiro from either source
    result, meter = solver.solve(solver.build(problem), nl.Request(tol=1e-2, x0=x0)), QualityMeter(problem, x0)
    assert result.details["path"] == "kept"
    iterates = follow(problem.A, problem.b, x0, result, 0, result.iterations)
    assert [k for k, x in enumerate(iterates, 1) if rule_named("accuracy").error(meter.quality(x)) <= 1e-2] == [
        result.iterations
    ]


@pytest.mark.parametrize("rule", ["accuracy", "accuracy-1"])
@pytest.mark.parametrize("kind", [Skm, Askm])
def test_stops_at_the_first_iterate_that_meets_the_accuracy_rule(netlib, kind, rule):
    problem, solver = netlib("afiro"), kind(beta=10, memory_mb=0)
    x0 = np.random.default_rng(0).random(problem.A.shape[1]) * 100
    result, meter = (
        solver.solve(solver.build(problem), nl.Request(rule=rule, tol=1e-2, x0=x0)),
        QualityMeter(problem, x0),
    )
    # The kernel's own iterates, with no rule: rows of an LP can tie, and the reference may then round the other way.
    method, request = {Skm: SkmMethod, Askm: AskmMethod}[kind](), nl.Request(tol=0)
    run, iterates = driver._new_run(problem, driver.survey(problem, x0), 10, request), []
    method.start(problem.A, run, x0.copy(), request)
    for _ in range(result.iterations):
        method.advance(run, run.system.A, 1, None)
        iterates.append(method.point())
    errors = np.array([meter.error(rule_named(rule), x) for x in iterates])
    assert list(np.flatnonzero(errors <= 1e-2) + 1) == [result.iterations]
    assert rule_named(rule).error(meter.quality(iterates[-1])) == pytest.approx(errors[-1])


@pytest.mark.parametrize("name", PUBLISHED)
def test_table1_instance_is_solved_and_its_spectrum_is_right(netlib, name):
    lf, row = netlib(name), PUBLISHED[name]
    results = [method(lf.A, lf.b, beta=row.beta, tol=row.tol) for method in (nl.skm, nl.askm)]
    start = np.max(lf.A @ np.full(lf.A.shape[1], 1000.0) - lf.b)
    assert all(r.status == "solved" and np.max(lf.A @ r.x - lf.b) <= row.tol * start for r in results)
    live = (lf.row_norms > 0) & np.isfinite(lf.b)
    unit = sparse.diags_array(1 / lf.row_norms[live]) @ lf.A[live]
    values = np.linalg.eigvalsh((unit.T @ unit).toarray())
    details = results[1].details
    assert details["spectrum"] == ("exact" if lf.A.shape[1] <= 200 else "estimated")
    assert (details["zeta"], details["lam_min"]) == pytest.approx(
        (math.sqrt(values[-1] / values[0]), values[0]), rel=0.02
    )


def test_spectrum_of_a_wide_sparse_system_is_right_and_compiles_nothing_on_the_clock(monkeypatch):
    n, estimate = 60_000, spectrum.estimate
    A = sparse.vstack([sparse.eye_array(n), *[sparse.eye_array(n // 2, n)] * 3])  # singular values 1 and 2

    def watched(matrix, *arguments):
        before = len(add_normal_product.signatures)
        found = estimate(matrix, *arguments)
        assert matrix.shape[1] < n or len(add_normal_product.signatures) == before
        return found

    monkeypatch.setattr(spectrum, "estimate", watched)
    assert spectrum.interleaves(A)
    assert nl.askm(A, np.zeros(A.shape[0]), max_iter=1).details["zeta"] == pytest.approx(2)


@pytest.mark.parametrize("n", [40, 240])
def test_zero_singular_values_do_not_count(n):
    half = np.random.default_rng(0).normal(size=(1500, n // 2))
    A = np.hstack([half, half])
    values = np.linalg.svd(A / np.linalg.norm(A, axis=1)[:, None], compute_uv=False)[: n // 2]
    assert nl.askm(A, np.zeros(1500), max_iter=1).details["zeta"] == pytest.approx(values[0] / values[-1], rel=0.02)


@pytest.mark.parametrize(
    ("m", "beta", "lam", "zeta", "d"), [(50, 5, 0.3, 3, 5), (1000, 200, 1, 4.7, 200), (40, 1, 2, 9, 1), (9, 9, 0, 2, 9)]
)
def test_lemmas_5_and_6(m, beta, lam, zeta, d):
    previous, up = 0.0, 1 + 1e-12
    for expected in islice(reference.coefficients(m, beta, lam, zeta, d), 3000):
        gamma, alpha, beta_k = next_coefficients(previous, *map(float, (m, beta, lam, zeta, d)))
        assert (gamma, alpha, beta_k) == pytest.approx(expected, rel=1e-9)
        assert gamma**2 - zeta / m * gamma == pytest.approx(d / beta * beta_k * previous**2, rel=1e-9, abs=1e-15)
        assert 0 <= alpha <= up and 0 <= beta_k <= 1
        assert zeta / m <= gamma * up and gamma * lam * beta <= m  # Lemma 5
        assert previous <= gamma * up and gamma**2 * lam * d <= zeta * up  # Lemma 6
        previous = gamma


def test_lemma_6_fails_for_d_above_beta():
    """The paper states it for any d ≥ β. Lemma 5's range still holds."""
    m, beta, lam, zeta, d = 40, 1, 2, 9, 7
    gammas = [gamma for gamma, _, _ in islice(reference.coefficients(m, beta, lam, zeta, d), 100)]
    assert gammas[0] < math.sqrt(zeta / (lam * d)) < gammas[-1] <= m / (lam * beta)


def test_samples_are_uniform_and_without_replacement():
    drawn = samples(10, 4, 0, 50_000)
    assert all(len(set(sample)) == 4 for sample in drawn[:2000].tolist())
    chosen = np.zeros((len(drawn), 10))
    np.put_along_axis(chosen, drawn.astype(int), 1, axis=1)
    assert np.allclose(chosen.T @ chosen / len(drawn), np.where(np.eye(10), 0.4, 0.4 * 3 / 9), atol=0.01)
    assert np.mean(chosen[1:] * chosen[:-1]) == pytest.approx(0.16, abs=0.003)  # independent of the last one


def test_result_depends_on_the_seed_but_not_on_threads_or_slices(monkeypatch):
    problem = random_system("gaussian", 2100, 500)

    def run(**options):
        return [
            nl.askm(problem.A, problem.b, beta=1001, tol=0, max_iter=400, memory_mb=mb, **options) for mb in (0, 512)
        ]

    alone, shared, other = run(), run(threads=2), run(seed=1)
    monkeypatch.setattr(driver, "_SLICE", 1e-5)
    assert [result.details["path"] for result in alone] == ["dots", "kept"]
    for first, *same, different in zip(alone, shared, run(), other, strict=True):
        assert all(np.array_equal(first.x, result.x) for result in same)
        assert not np.array_equal(first.x, different.x)


def test_dense_matrix_is_not_copied_or_changed():
    problem = random_system("gaussian", 20_000, 250)
    nl.askm(problem.A[:9], problem.b[:9])
    problem.A.flags.writeable = False
    tracemalloc.start()
    nl.askm(problem.A, problem.b, max_iter=50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.1 * problem.A.nbytes


def test_divergence_is_detected(netlib):
    lf = netlib("adlittle")
    result = nl.askm(lf.A, lf.b, beta=1, tol=1e-9)
    assert result.status == "diverged" and np.isfinite(result.x).all()


def test_time_limit_and_ctrl_c_end_an_endless_run():
    A, b = np.array([[1.0], [-1]]), np.array([-1.0, -1])
    assert nl.skm(A, b, tol=1e-9, max_iter=10**15, time_limit=0.05).status == "time_limit"
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        nl.skm(A, b, tol=1e-9, max_iter=10**15)


@pytest.mark.parametrize("method", [nl.skm, nl.askm])
def test_trivial_systems(method):
    assert method([[1, 0], [0, 0]], [1, -1]).status == "infeasible"
    assert method([[0, 0]], [0]).status == "solved"
    feasible = method([[1, 0], [0, 1]], [1, 1], [0, 0])
    assert (feasible.status, feasible.iterations) == ("solved", 0)
    assert method([[1, 0], [0, 1]], [1, 1], [0, 0], tol=0, max_iter=9).iterations == 9


@pytest.mark.parametrize(
    ("method", "changes", "words"),
    [
        (nl.skm, {"beta": 0}, "beta"),
        (nl.skm, {"beta": 4}, "only 3 rows"),
        (nl.skm, {"beta": 1.5}, "beta"),
        (nl.skm, {"delta": 2.1}, "delta"),
        (nl.skm, {"tol": -1}, "tol"),
        (nl.skm, {"seed": -1}, "seed"),
        (nl.skm, {"rule": "best"}, "rule"),
        (nl.skm, {"b": [1, 2]}, "b has shape"),
        (nl.skm, {"x0": [1, 2]}, "x0 has shape"),
        (nl.skm, {"A": [1, 2, 3]}, "must be a matrix"),
        (nl.skm, {"A": np.eye(3) * 1j}, "real numbers"),
        (nl.skm, {"b": [1, np.nan, 1]}, r"b\[1\] is NaN"),
        (nl.skm, {"x0": np.inf}, "x0 holds"),
        (nl.askm, {"A": sparse.diags_array([1, 1, np.nan])}, "row 2 of A holds NaN"),
        (nl.askm, {"lam": -1}, "lam"),
        (nl.askm, {"lam": 3, "zeta": 1, "beta": 3}, "m² > λζβ"),
        (nl.askm, {"zeta": 0.5}, "zeta"),
        (nl.askm, {"d": 1, "beta": 2}, "d must be at least beta"),
    ],
)
def test_bad_input_is_named(method, changes, words):
    with pytest.raises(nl.InputError, match=words):
        method(**{"A": np.eye(3), "b": np.ones(3)} | changes)


@pytest.mark.parametrize("name", PUBLISHED)
def test_compiled_set_up_finds_what_numpy_and_scipy_do(netlib, name):
    lf = netlib(name)
    found = driver.survey(lf, np.ones(lf.A.shape[1]))
    system, is_exact = found.system, spectrum.exact_is_cheap(lf.A)
    plain = (
        spectrum.exact(lf.A, system.scale) if is_exact else spectrum.estimate(lf.A, system, found.rows, 1, nl.Request())
    )
    assert spectrum.of_folded(system, lf.A.shape[1], is_exact) == pytest.approx(plain, rel=1e-9)
    gram = kept_residuals.gram_matrix(lf.A, system, kept_residuals.plan(found, 10, 512), 1, nl.Request())
    ours = sparse.csr_array((gram.data, gram.indices.astype(int), gram.indptr.astype(int)), (len(lf.b),) * 2)
    sampled = sparse.diags_array(np.sign(system.scale)) @ lf.A
    expected, m = (sampled @ sampled.T).toarray(), lf.origin.A.shape[0]
    expected[m : 2 * m] = 0
    assert system.mirrored == m and np.allclose(ours.toarray(), expected)
    assert found.products == np.sum(np.bincount(lf.A.indices) ** 2)


@pytest.mark.parametrize("spoil", ["value", "column", "bound"])
def test_rows_that_only_nearly_mirror_each_other_are_not_folded(spoil):
    A, b, x0 = system("form")
    assert driver.survey(Problem(A, b), x0).system.mirrored == 19
    last = A.indptr[38] - 1
    if spoil == "bound":
        b[20] = np.inf
    elif spoil == "value":
        A.data[last] += 1
    else:
        A.indices[last] = (A.indices[last] + 1) % len(x0)
    assert driver.survey(Problem(A, b), x0).system.mirrored == 0


def test_the_first_state_is_that_of_numpys_seed_sequence():
    for seed in [*range(300), 2**31, 2**32 - 1, 2**32, 2**70]:
        assert first_state(seed) == np.random.SeedSequence(seed).generate_state(1, np.uint64)


def test_a_system_with_a_null_space_or_an_unknown_least_value_is_left_to_the_general_path():
    for A in ([[1.0, 1.0]], [[1.0, 0], [0, 1], [0, 2], [1, 1]]):
        system = driver.survey(Problem(sparse.csr_array(A), np.ones(len(A))), np.ones(2)).system
        assert spectrum.of_folded(system, 2, is_exact=True) is None
