"""The speed and memory of SKM and ASKM."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean
from typing import Any

import kaczmarz
import numpy as np
from scipy import sparse

import netlib_lf as nl
from netlib_lf.datasets.published import PUBLISHED
from netlib_lf.problems.generated import random_system
from netlib_lf.results.machine import peak_memory_mb
from netlib_lf.solvers.outside.highs import HighsIpm, HighsPdlp, HighsSimplex

from .common import in_new_process, netlib_problems, seconds, side_by_side, table
from .numpy_loop import numpy_loop

Rows = Iterator[list[str]]
METHODS = {"SKM": nl.skm, "ASKM": nl.askm}
SAME_END = 1e-8  # the relative distance below which two runs have ended at the same point


def per_step(method: Any, A: Any, b: Any, **options: Any) -> float:
    """With the halting test on, but out of reach."""
    result = method(A, b, tol=1e-30, **options)
    return result.seconds / result.iterations


def against_numpy_loop(ratios: list[float]) -> str:
    return f"{geometric_mean(ratios):.0f}× the NumPy loop (from {min(ratios):.0f} to {max(ratios):.0f})"


def table1() -> Rows:
    problems = netlib_problems(PUBLISHED)
    for label, method in METHODS.items():
        long, short, ours = [], [], []
        for name, lf in problems.items():
            beta, tol = PUBLISHED[name].beta, PUBLISHED[name].tol
            zeta = method(lf.A, lf.b, beta=beta, max_iter=1).details.get("zeta")

            def plain(lf: Any = lf, beta: int = beta, zeta: float = zeta) -> float:
                return numpy_loop(lf.A, lf.b, beta, zeta, lambda r: r.max() <= 0, 400)[0] / 400

            def to_epsilon(lf: Any = lf, beta: int = beta, tol: float = tol, method: Any = method) -> float:
                runs = [method(lf.A, lf.b, beta=beta, tol=tol, seed=seed) for seed in range(10)]
                return sum(run.seconds for run in runs) / sum(run.iterations for run in runs)

            steady = partial(per_step, method, lf.A, lf.b, beta=beta, max_iter=20_000)
            slow, fast, brief = side_by_side(plain, steady, to_epsilon, rounds=3)
            long.append(slow / fast)
            short.append(slow / brief)
            ours.append(fast)
        work = f"{label} on the ten, per iteration"
        step = f"{geometric_mean(ours) * 1e9:.0f} ns a step"
        yield [f"{work}, over 20,000 iterations", f"{against_numpy_loop(long)}; {step}"]
        yield [f"{work}, over Table 1's own runs, some of 10 iterations", against_numpy_loop(short)]


def max_distance() -> Rows:
    problem, steps = random_system("gaussian", 2000, 1000), 10_000
    A, b, x0 = np.vstack([problem.A, -problem.A]), np.concatenate([problem.b, -problem.b]), np.zeros(1000)
    ours, theirs = [], []

    def run_ours() -> float:
        ours.append(nl.skm(A, b, x0, beta=len(b), tol=0, max_iter=steps))
        return ours[-1].seconds + ours[-1].setup_seconds

    def run_theirs() -> None:
        theirs.append(kaczmarz.MaxDistance.solve(problem.A, problem.b, x0=x0, tol=None, maxiter=steps))

    total, slow = side_by_side(run_ours, partial(seconds, run_theirs), rounds=3)
    apart = np.linalg.norm(ours[0].x - theirs[0]) / np.linalg.norm(theirs[0])
    if not apart < SAME_END:  # NaN fails too
        raise SystemExit(f"SKM and MaxDistance end {apart:.0e} apart, so their times cannot be compared")
    stepping = slow / float(np.median([result.seconds for result in ours]))
    found = f"{stepping:.0f}× MaxDistance on the steps, {slow / total:.0f}× with set-up; the ends differ by {apart:.0e}"
    yield [f"β = m on [A; −A], A 2,000 × 1,000, {steps:,} steps", found]


def sparse_system(m: int) -> tuple[Any, Any]:
    """m × m/5, with ten entries in each row."""
    rng, n = np.random.default_rng(0), m // 5
    columns = np.sort((rng.integers(0, n // 10, (m, 10)) + np.arange(10) * (n // 10)).astype(np.int32))
    A = sparse.csr_array(
        (rng.normal(size=10 * m), columns.ravel(), np.arange(0, 10 * m + 1, 10, dtype=np.int32)), (m, n)
    )
    return A, A @ rng.normal(size=n)


def sparse_askm() -> Rows:
    sizes = (2_000, 20_000, 200_000)
    options = {"beta": 50, "max_iter": 30_000}
    costs = side_by_side(*(partial(per_step, f, *sparse_system(m), **options) for m in sizes for f in METHODS.values()))
    skm, askm = costs[::2], costs[1::2]
    ratios = [a / s for a, s in zip(askm, skm, strict=True)]
    found = ", ".join(f"{ratio:.2f}× at m = {m:,}" for ratio, m in zip(ratios, sizes, strict=True))
    yield ["Sparse ASKM's cost per iteration over SKM's: n = m/5, rows of 10, β = 50", found]
    for k in (1, 2):
        growth = askm[k] / askm[k - 1]
        found = f"{growth:.2f}× (SKM: {skm[k] / skm[k - 1]:.2f}×)"
        yield [f"Growth of sparse ASKM's cost per iteration, m from {sizes[k - 1]:,} to {sizes[k]:,}", found]


def to_residual(solver: Any, problem: Any, limit: float) -> float:
    """Seconds at the loosest tolerance that gives ‖(Ax − b)⁺‖₂ ≤ 1e-5. Infinite if that takes longer than `limit`."""
    for attempt in range(7):
        model = solver.build(problem)
        request = nl.Request(rule="residual", tol=1e-5, tightening=10.0**-attempt, time_limit=limit)
        x = solver.solve(model, request).x
        taken = request.elapsed()
        if x is None or taken >= limit:
            break
        if np.linalg.norm((problem.A @ x - problem.b).clip(0)) <= 1e-5:
            return taken
    return np.inf


def gaussian() -> Rows:
    problem = random_system("gaussian", 5000, 1000)
    highs: dict[str, float] = {}
    for solver in (HighsPdlp(), HighsSimplex(), HighsIpm()):
        highs[solver.method] = to_residual(solver, problem, min([120.0, *highs.values()]))
    for label, method in METHODS.items():

        def run(threads: int, method: Any = method) -> float:
            result = method(problem.A, problem.b, beta=1000, tol=1e-5, rule="residual", threads=threads)
            assert result.status == "solved"
            return result.seconds + result.setup_seconds

        one, two = side_by_side(partial(run, 1), partial(run, 2), rounds=3)
        result = method(problem.A, problem.b, beta=1000, tol=1e-5, rule="residual")
        spent, taken = numpy_loop(
            problem.A, problem.b, 1000, result.details.get("zeta"), lambda r: np.linalg.norm(r.clip(0)) <= 1e-5, 1500
        )
        loop = spent / taken * result.iterations / one
        best = min(highs.values()) / one
        work = f"{label}, Gaussian 5,000 × 1,000, β = 1,000, set-up included"
        found = f"{one:.2f} s: {loop:.0f}× the loop, {best:.1f}× HiGHS's fastest ({min(highs, key=highs.__getitem__)})"
        yield [work, found]
        yield ["The same with `threads=2`", f"{one / two:.2f}× one thread"]


def _large_dense() -> list[list[str]]:
    problem = random_system("gaussian", 50_000, 4_000)
    A, b, x = problem.A, problem.b, np.ones(4000)
    rows = []
    for label, method in METHODS.items():
        options = {"beta": 1000, "max_iter": 300}
        if method is nl.askm:
            options["zeta"] = 1.8
        steps = (partial(per_step, method, A, b, threads=threads, **options) for threads in (1, 2))
        blas, one, two = side_by_side(partial(seconds, lambda: A @ x), *steps, rounds=3)
        share = (1000 / one) / (len(A) / blas)
        found = f"{share:.0%} of BLAS's {A.nbytes / blas / 1e9:.1f} GB/s"
        rows.append([f"{label}, dense 50,000 × 4,000, β = 1,000", found])
        rows.append(["The same with `threads=2`", f"{one / two:.2f}× one thread"])
    nl.askm(A, b, beta=1000, max_iter=10)
    peak = peak_memory_mb() * 2**20 / A.nbytes
    rows.append(["Peak memory of that whole process, ζ included", f"{peak:.2f}× the matrix"])
    return rows


def large_dense() -> Rows:
    yield from in_new_process(_large_dense)


def large_sparse() -> Rows:
    systems = [sparse_system(m) for m in (100_000, 1_000_000)]
    times = side_by_side(*(lambda s=s: nl.askm(*s, beta=50, max_iter=1).setup_seconds for s in systems), rounds=3)
    peaks = []
    for system in systems:
        tracemalloc.start()
        nl.askm(*system, beta=50, max_iter=1)
        peaks.append(tracemalloc.get_traced_memory()[1] / 2**20)
        tracemalloc.stop()
    time, memory = times[1] / times[0], peaks[1] / peaks[0]
    found = f"{times[1]:.2f} s and {peaks[1]:.0f} MB: {time:.1f}× and {memory:.1f}× those of a tenth the size"
    yield ["Sparse set-up with ζ, 10⁶ rows, 10⁷ nonzeros", found]


def run() -> str:
    parts = table1, max_distance, sparse_askm, gaussian, large_dense, large_sparse
    return table(["work", "measured"], (row for part in parts for row in part()))
