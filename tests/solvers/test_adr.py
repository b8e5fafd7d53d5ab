"""adr: its compiled loop against plain NumPy, and its answers on LPs that were built around one."""

import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import planted
import pytest
from planted import INF, lp_of
from scipy import sparse
from support import SHARED, TINY, planted_lp

import netlib_lf as nl
from netlib_lf.checks.duality import certificate_quality
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.catalogue import TABLE1
from netlib_lf.solvers.adr import sharpening
from netlib_lf.solvers.adr import solver as adr_solver
from netlib_lf.solvers.adr.solver import model_of, solve_lp
from netlib_lf.solvers.adr.stopping import StoppingTest
from netlib_lf.splitting import thinning
from netlib_lf.splitting.engine import Engine
from netlib_lf.splitting.presolve.stages import Presolved
from netlib_lf.splitting.projection import Projection, ThinProjection
from netlib_lf.splitting.rays import hopeless_rows
from netlib_lf.splitting.restarts import Restarts
from netlib_lf.splitting.settings import SplittingSettings
from netlib_lf.splitting.steps import MU
from netlib_lf.splitting.team import Team
from netlib_lf.splitting.thinning import Thinning

SEEDS = range(25)
NO_PRESOLVE = {"presolve_bounds": False, "presolve_substitution": False, "presolve_parallel_rows": False}


class Countdown(nl.Request):
    """Expires after it has been asked some number of times, whatever the clock says."""

    left = 3000

    def expired(self):
        self.left -= 1
        return self.left < 0


def solve(lp, tol=1e-8, looks=3000, observer=None, **changes):
    request = Countdown(rule="strict", tol=tol, observer=observer)
    request.left = looks
    return solve_lp(lp, SplittingSettings(**changes), request)


def assert_optimal(lp, optimum, **changes):
    result = solve(lp, **changes)
    assert result.status == "solved" and nl.check(lp, result.x, result.y, tol=1.1e-8).proves == "optimal"
    assert lp.objective(result.x) == pytest.approx(optimum, rel=1e-5, abs=1e-5)
    return result


def soft_clip(z, lower, upper, smoothing):
    """p, and its derivative by z."""
    below, above = np.minimum(z - lower, 1e6), np.minimum(upper - z, 1e6)
    of_lower, of_upper = np.sqrt(below**2 + 4 * smoothing), np.sqrt(above**2 + 4 * smoothing)
    pushes = (of_lower - below) * np.isfinite(lower) - (of_upper - above) * np.isfinite(upper)
    return z + pushes / 2, (below / (of_lower + 1e-300) + above / (of_upper + 1e-300)) / 2


def reference_epoch(A, state, z, weights, mu, settings):
    """The steps of one epoch and the reweighing after it, as docs/background/adr.md states them. mu starts at 0."""
    K, lower, upper, is_first = np.hstack([A, -np.eye(len(A))]), state.lower, state.upper, mu == 0
    for step in range(settings.epoch_steps):
        p = soft_clip(z, lower, upper, settings.barrier_share * mu * weights)[0]
        v = 2 * p - z - weights * state.cost
        nu = np.linalg.solve(K * weights @ K.T, K @ v)
        q = v - weights * (K.T @ nu)
        z = z + settings.relaxation * (q - p)
        target_mu = settings.mu_factor * np.sum(((q - p) ** 2 / weights)[lower < upper]) / len(z)
        if is_first and step < 2:
            mu = target_mu
        elif step < settings.epoch_steps - 1:
            mu = np.clip(target_mu, settings.mu_decrease * mu, mu)
    p, slope = soft_clip(z, lower, upper, mu * weights)
    with np.errstate(divide="ignore"):
        change = np.clip(
            (slope / np.maximum(1 - slope, 0)) ** 0.75, 1 / settings.max_weight_change, settings.max_weight_change
        )
    return q, nu, mu, p, z, change


@pytest.mark.parametrize(("m", "n"), [(8, 10), (70, 90), (90, 8)], ids=["narrow panels", "wide panels", "kept columns"])
def test_compiled_loop_follows_the_reference(m, n):
    lp = planted.optimal(1, m=m, n=n)[0]
    lp = replace(lp, row_upper=lp.row_upper + 0.5, upper=lp.upper + 0.5)
    settings = SplittingSettings(epoch_steps=5, steps_per_factor=0)
    engine = Engine(model_of(lp), settings, lambda: False, Team())
    A, state = lp.A.toarray() * engine.row_scales[:, None] * engine.column_scales, engine.state
    z, weights, mu, trend = state.z.copy(), state.weights.copy(), 0.0, 1.0
    assert len(engine.projection.graph.kept) == (n if m > n else 0)
    for _ in range(3):
        engine.run_epoch()
        assert state.weights == pytest.approx(weights, rel=1e-5) and not engine.stalls
        q, nu, mu, p, z, change = reference_epoch(A, state, z, weights, mu, settings)
        trend = np.where((change - 1) * (trend - 1) < 0, change**0.75, change)
        z, weights = p + (z - p) * trend, weights * trend
        assert engine.x() == pytest.approx(q[:n] * engine.column_scales, abs=1e-6)
        assert engine.y() == pytest.approx(-nu * engine.row_scales / engine.cost_scale, abs=1e-6)


def checked_error(lp, x, y, rule):
    found = certificate_quality(lp, x, lp.sign * y)
    return max(rule_named(rule).error(found), rule_named("strict").error(found) / 100)


def screen_of(lp, x, y, rule):
    """With x and y brought within their bounds."""
    model = model_of(lp)
    screen, presolved = (
        StoppingTest(lp, model, nl.Request(rule=rule)).screen,
        Presolved(model, SplittingSettings(**NO_PRESOLVE)),
    )
    screen.look_at(presolved.whole_x(x), presolved.whole_y(y))
    return screen


@pytest.mark.parametrize("rule", ["kkt", "strict"])
def test_its_estimate_is_the_harnesss_error(rule):
    for seed in SEEDS:
        rng, (lp, x, y) = np.random.default_rng(seed), planted.optimal(seed, "max")
        lp = rescaled(lp, seed, 1)
        screen = screen_of(lp, rng.normal(size=len(x)), rng.normal(size=len(y)), rule)
        found = replace(certificate_quality(lp, screen.x, -screen.y), strict_gap=None)
        wanted = max(rule_named(rule).error(found), found.worst_row / 100, found.worst_column / 100)
        assert screen.estimate() == pytest.approx(wanted)


@pytest.mark.parametrize("rule", ["kkt", "strict"])
def test_its_ceiling_is_never_below_the_harnesss_error_in_any_units(rule):
    passes = losses = 0
    for seed in range(600):
        rng, (lp, x, y) = np.random.default_rng(seed), planted.optimal(seed, m=3, n=4)
        of_x, of_cost = 10.0 ** rng.choice([-9, -4, 0, 0, 0, 5, 12], 2)
        sides = {name: getattr(lp, name) * of_x for name in ("row_lower", "row_upper", "lower", "upper")}
        lp = replace(lp, c=lp.c * of_cost, constant=rng.choice([0, 1e9, -lp.c @ x * of_x * of_cost]), **sides)
        x, y = (exact * (1 + 10 ** rng.uniform(-17, -5) * rng.normal(size=len(exact))) for exact in (x, y))
        if seed % 3 == 0:  # a column whose tiny cost the answer overlooks
            A = sparse.hstack([lp.A, sparse.csr_array((3, 1))], format="csr")
            lp = replace(
                lp,
                A=A,
                c=np.append(lp.c, -1e-9 * of_cost),
                lower=np.append(lp.lower, 0),
                upper=np.append(lp.upper, INF),
            )
            x = np.append(x, 0)
        screen = screen_of(lp, x * of_x, y * of_cost, rule)
        error = checked_error(lp, screen.x, screen.y, rule)
        assert screen.ceiling() >= error * (1 - 1e-9), seed
        passes, losses = passes + (screen.ceiling() < 1e-6), losses + (screen.estimate() < 1e-6 < error)
    assert passes > 150 and losses > 100


def test_a_stalled_search_asks_the_check_which_allows_for_rounding():
    lp = nl.LinearProgram.from_arrays([0, 0], A_eq=[[1, -1], [1, 0]], b_eq=[0, 1e13])
    halting, zeros = StoppingTest(lp, model_of(lp), nl.Request(rule="strict", tol=1e-6)), np.zeros(2)
    errors = [halting.error(np.array([1e13, 1e13 + 2**-9]), zeros, waited) for waited in (0, 9, 10)]
    assert errors == [2**-9, 2**-9, 0]


def test_under_kkt_a_point_that_strict_finds_far_off_is_no_place_to_stop():
    lp = nl.LinearProgram.from_arrays([3e-8], A_ub=[[1]], b_ub=[4e9], sense="max")
    halting, zero = StoppingTest(lp, model_of(lp), nl.Request(rule="kkt", tol=1e-6)), np.zeros(1)
    assert halting.error(zero, zero, 0) == 1 / 100


def rescaled(lp, seed, decades=3):
    rows, columns = (10 ** np.random.default_rng(seed).uniform(-decades, decades, size) for size in lp.A.shape)
    A = sparse.csr_array(lp.A.toarray() * rows[:, None] * columns)
    sides = {"row_lower": lp.row_lower * rows, "row_upper": lp.row_upper * rows}
    return replace(lp, A=A, c=lp.c * columns, lower=lp.lower / columns, upper=lp.upper / columns, **sides)


def with_rows(lp, A, lower, upper):
    rows = {"row_lower": np.append(lp.row_lower, lower), "row_upper": np.append(lp.row_upper, upper)}
    return replace(lp, A=sparse.vstack([lp.A, sparse.csr_array(A)], format="csr"), **rows)


def degenerate(lp, x, rng):
    """With many more rows through the optimum."""
    A = rng.normal(size=(20, len(x)))
    return with_rows(lp, A, A @ x, np.full(20, INF))


def rank_deficient(lp, x, rng):
    A = rng.normal(size=(12, 3)) @ rng.normal(size=(3, len(x)))
    return with_rows(lp, A, A @ x, A @ x)


def reducible(lp, x, rng):
    """With the columns' bounds as rows, an empty and a free row, and a row that forces some columns to their bounds."""
    factors, forcing = rng.choice([-2.0, 0.5], len(x)), (x == lp.lower) * 1.0 - (x == lp.upper)
    sides = np.sort([lp.lower * factors, lp.upper * factors], axis=0)
    lp = with_rows(lp, np.diag(factors), *sides)
    lp = with_rows(lp, [0 * x, 1 + 0 * x], [-1, -INF], [0, INF])
    lp = with_rows(lp, [forcing], -INF, forcing @ x)
    return replace(lp, lower=lp.lower - rng.choice([0, INF], len(x)), upper=lp.upper + rng.choice([0, 1], len(x)))


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    "spoil",
    [lambda lp, x, rng: lp, degenerate, rank_deficient, reducible, lambda lp, x, rng: rescaled(lp, rng.integers(99))],
    ids=["plain", "degenerate", "rank-deficient", "reducible", "badly scaled"],
)
def test_finds_planted_optima(spoil, sense):
    for seed in SEEDS:
        lp, x, _ = planted.optimal(seed, sense)
        assert_optimal(spoil(lp, x, np.random.default_rng(seed)), lp.objective(x))


def test_proves_every_kind_of_answer_through_presolve():
    proved = Counter()
    for seed in range(150):
        lp = planted.side_by_side([planted.reducible_at_random(seed)] * 12)
        result = solve(lp)
        found = nl.check(lp, result.x, result.y, ray=result.ray, tol=1e-8).proves
        assert found == {"solved": "optimal"}.get(result.status, result.status), seed
        proved[found] += 1
    assert min(proved[claim] for claim in ("optimal", "infeasible", "unbounded")) > 20


def test_a_thinned_factor_is_smaller_and_reaches_the_same_optimum(monkeypatch):
    lp, optimum = planted_lp(150, 400, 5)
    slack = np.random.default_rng(0).random((200, 400)) * (np.random.default_rng(1).random((200, 400)) < 0.03)
    lp, sizes, factorise = with_rows(lp, slack, np.full(200, -INF), np.full(200, 200.0)), [], ThinProjection.factorise

    def noting(projection, *arguments):
        sizes.append((len(projection.graph.heavy), projection.is_heavy_column.sum()))
        factorise(projection, *arguments)

    monkeypatch.setattr(ThinProjection, "factorise", noting)
    assert_optimal(lp, optimum, thins_above=INF)
    assert not sizes
    assert assert_optimal(lp, optimum, thins_above=0).details["restarts"] == 0
    assert sizes[-1][0] <= 150 and sizes[-1][1] < 350


def test_when_a_light_column_must_come_back_no_other_leaves(monkeypatch):
    choosing = Thinning(model_of(lp_of([[1, 1, 1, 1]], [0] * 4, [(1, 1)], [(0, 1)] * 4)).by_rows, 5)
    monkeypatch.setattr(Thinning, "_lightness", lambda self, state, middle: np.array(state))
    assert not choosing.chooses_again([2, 0, 0, 0, 0], 1, 100)  # too few for a beginning
    assert choosing.chooses_again([2, 2, 0, 0, 0], 1, 100) and list(choosing.is_heavy) == [0, 0, 1, 1, 1]
    assert not choosing.chooses_again([0.5, 2, 2, 0, 0], 1, 100)
    assert choosing.chooses_again([0, 2, 2, 0, 0], 1, 100) and list(choosing.is_heavy) == [1, 0, 1, 1, 1]


def test_mu_falls_slowly_for_some_epochs_once_the_barriers_gap_is_within_the_tolerance(monkeypatch):
    run_epoch, epochs = Engine.run_epoch, []

    def noting(engine, is_centring):
        before, gap = engine.mu_state[MU], engine.barrier_gap() / (1 + abs(engine.objective()))
        run_epoch(engine, is_centring)
        if before:
            epochs.append((gap < 1e-4, is_centring, engine.mu_state[MU] / before))

    monkeypatch.setattr(Engine, "run_epoch", noting)
    monkeypatch.setattr(StoppingTest, "error", lambda *arguments: float(len(epochs) < 12))
    solve(planted_lp(150, 400, 5)[0], tol=1e-4, centring_epochs=3, **NO_PRESOLVE)
    is_within, is_centring, falls = zip(*epochs, strict=True)
    first = is_within.index(True)
    assert list(np.flatnonzero(is_centring)) == [first, first + 1, first + 2]
    assert min(falls[first : first + 3]) > 0.1 > falls[first + 3]


def test_a_positive_dual_objective_is_not_taken_for_a_sign_of_infeasibility(monkeypatch):
    monkeypatch.setattr(sharpening, "flaw_in_infeasibility", lambda lp, y: pytest.fail("that check is costly"))
    covering = lp_of([[1, 1, 0], [0, 1, 1], [1, 0, 1]], [2, 3, 4], [(1, INF)] * 3, [(0, INF)] * 3)
    assert_optimal(covering, 4.5)


def test_an_lps_own_entries_are_never_written_to():
    lp, optimum = planted_lp(150, 400, 5)
    before = lp.A.copy()
    assert_optimal(lp, optimum, **NO_PRESOLVE)
    assert (before != lp.A).nnz == 0
    lp.A.data.flags.writeable = lp.A.indices.flags.writeable = False
    assert_optimal(lp, optimum)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_finds_rays(sense):
    for seed in SEEDS:
        lp = planted.infeasible(seed, sense)[0]
        assert nl.check(lp, None, solve(lp).y).proves == "infeasible"
        lp = planted.unbounded(seed, sense)[0]
        result = solve(lp)
        assert nl.check(lp, result.x, ray=result.ray).proves == "unbounded"


def test_a_ray_without_a_feasible_point_in_time_keeps_the_lps_own_objective(monkeypatch):
    endings = iter([nl.Result(np.zeros(1), "unbounded"), nl.Result(np.array([4.0]), "time_limit", objective=0.0)])
    monkeypatch.setattr("netlib_lf.solvers.adr.solver._searched", lambda *_: next(endings))
    result = solve_lp(lp_of([[1]], [-3], [(1, INF)], [(0, INF)]), SplittingSettings(), nl.Request())
    assert (result.status, result.objective) == ("time_limit", -12)


@pytest.mark.parametrize(
    "lp",
    [
        lp_of([[0]], [1], [(1, 2)], [(0, 1)]),
        lp_of([[1], [1]], [1], [(2, INF), (-INF, 1)], [(-INF, INF)]),
        lp_of([[1, -1, 0], [1, -1, 0]], [0, 0, -1], [(1, 1), (2, 2)], [(0, INF)] * 3),
        lp_of([[1]], [1], [(0, 1)], [(3, 2)]),
    ],
    ids=["empty row", "rows as crossed bounds", "also dual infeasible", "crossed bounds"],
)
def test_plainly_infeasible(lp):
    result = solve(lp)
    assert result.status == "infeasible" and nl.check(lp, None, np.zeros(1) if result.y is None else result.y).passed


@pytest.mark.parametrize(("hours", "kept"), [(8760, 0.5), (8760, 0.99), (1000, 0.1), (3000, 0.8)])
def test_a_stock_that_leaks_is_solved_with_a_point_of_ordinary_size(hours, kept):
    A = sparse.eye_array(hours, hours + 1, k=1) - kept * sparse.eye_array(hours, hours + 1)
    stock = (1 - kept ** np.arange(hours + 1)) / (1 - kept)
    for cost in np.ones(hours + 1), np.append(np.zeros(hours), 1):
        lp = nl.LinearProgram.from_arrays(cost, A_eq=A, b_eq=np.ones(hours))
        assert np.abs(A @ assert_optimal(lp, cost @ stock).x - 1).max() < 1e-6


def test_a_column_in_no_row_is_a_ray_whatever_noise_the_others_have():
    rows, sides = [[0, -1, 4, 0, -1], [0, -3, 12, 0, -3], [0, 1, 0, 2, 0]], [(-INF, 6), (-INF, 20), (3, 3)]
    lp = lp_of(rows, [-1, 2, 0, 0, 1], sides, [(0, INF), (-INF, INF), (0, 5), (1, 3), (-INF, 0)])
    result = solve(lp)
    assert result.status == "unbounded" and result.iterations < 500


def test_big_m_is_solved_and_not_called_unbounded():
    assert_optimal(lp_of([[1, -1e7]], [-1, 0], [(-INF, 0)], [(0, INF), (0, 1)]), -1e7)


def test_conjugate_gradients_stand_in_for_a_factor_that_does_not_fit_in_the_memory(monkeypatch):
    monkeypatch.setattr(adr_solver, "_ALWAYS_FITS", 0)
    lp, optimum = planted_lp(150, 400, 5)
    assert solve(lp).details["path"] == "factored"
    monkeypatch.setattr(adr_solver, "available_bytes", lambda: 1000)
    with pytest.warns(nl.ModelWarning, match="no factor of this LP fits"):
        result = solve(lp, tol=1e-4, looks=10**5)
    assert result.details["path"] == "iterative" and lp.objective(result.x) == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize(("cheap_pass", "is_iterative"), [(1e9, True), (1e-9, False)])
def test_conjugate_gradients_open_only_where_their_passes_cost_less_than_the_factor(
    monkeypatch, cheap_pass, is_iterative
):
    monkeypatch.setattr("netlib_lf.splitting.engine._CHEAP_PASS", cheap_pass)
    engine = Engine(model_of(planted_lp(150, 400, 5)[0]), SplittingSettings(costly_factor=1.0), lambda: False, Team())
    assert engine.is_iterative == is_iterative


def test_conjugate_gradients_give_way_to_a_costly_factor():
    assert assert_optimal(*planted_lp(150, 400, 5), costly_factor=0).details["path"] == "factored"


@pytest.mark.parametrize(
    ("errors", "restarts"),
    [
        ([1, 0.9, 0.8], 0),
        ([1, 0.9, 0.8, 0.7], 1),
        ([1, 0.9, 0.4, 0.4, 0.4], 0),
        ([1] * 8, 1),
        ([1] * 9, 2),
        ([1, INF], 1),
    ],
)
def test_safeguard_restarts_after_a_stall_and_then_waits_longer(errors, restarts):
    engine = Engine(model_of(planted.optimal(0)[0]), SplittingSettings(restart_epochs=2), lambda: False, Team())
    safeguard = Restarts(engine)
    for error in errors:
        safeguard.note(error)
    assert engine.restarts == restarts


def test_recovers_from_a_spoilt_factor(monkeypatch):
    run_epoch = Engine.run_epoch

    def spoilt(engine, is_centring):
        if engine.epochs == 1:
            engine.state.reduced_costs[:] = np.nan
        run_epoch(engine, is_centring)

    monkeypatch.setattr(Engine, "run_epoch", spoilt)
    lp, x, _ = planted.optimal(0)
    assert assert_optimal(lp, lp.objective(x)).details["restarts"] == 1


def test_an_epoch_that_explodes_is_taken_again_with_a_larger_diagonal(monkeypatch):
    factorise, shares = Projection.factorise, []

    def spoilt(projection, state, rounding, pause, team):
        factorise(projection, state, rounding, pause, team)
        shares.append(rounding)
        if len(shares) == 2:
            projection.equations.factor.pivots[0] /= 1e4

    monkeypatch.setattr(Projection, "factorise", spoilt)
    lp, x, _ = planted.optimal(0)
    details = assert_optimal(lp, lp.objective(x)).details
    assert (details["restarts"], details["epochs"]) == (0, len(shares) - 1) and shares[2] > shares[1]


def test_thinning_that_misleads_is_undone(monkeypatch):
    (lp, optimum), whole, misled = planted_lp(150, 400, 5), [], []
    solve(lp, thins_above=INF, observer=lambda k, seconds, x: whole.append(x))
    monkeypatch.setattr(Thinning, "_lightness", lambda self, state, middle: np.arange(len(state.z)) % 2 * 2.0)
    monkeypatch.setattr(thinning, "REBUILDING", 0)
    assert_optimal(lp, optimum, thins_above=0, observer=lambda k, seconds, x: misled.append(x))
    assert misled[1] != pytest.approx(whole[1], abs=1e-3)
    assert any(x == pytest.approx(whole[1], abs=1e-9) for x in misled[2:])


def test_a_row_that_the_bounds_cannot_meet_is_its_own_ray():
    model = model_of(lp_of([[1, 1], [1, -1], [0, 1]], [0, 0], [(1, INF), (-INF, -4), (4, INF)], [(0, INF), (0, 2)]))
    assert np.array_equal(hopeless_rows(model), [[0, -1, 1]])
    assert hopeless_rows(model._replace(upper=np.array([INF, 4]))) == []


def test_build_compiles_every_kernel_so_that_no_run_is_timed_with_that():
    """Types are looked at in every call here, so this also shows that `repeated` may skip that."""
    program = """
import gc, sys
from netlib_lf.compiling import jit
jit.repeated = lambda kernel: kernel
from netlib_lf.solvers.adr.solver import compile_engine
compile_engine()
kernels = [f for f in gc.get_objects() if type(f).__name__ == "CPUDispatcher" and "netlib_lf" in f.__module__]
print(*(len(f.signatures) for f in kernels if not f.targetoptions.get("forceinline")))
sys.path[:0] = sys.argv[1:]
from test_adr import planted, planted_lp, solve
for seed in range(40):
    solve(planted.side_by_side([planted.reducible_at_random(seed)] * (1 + seed % 2 * 11)))
for shape in (150, 400, 5), (1, 3, 1), (60, 100, 40):
    solve(planted_lp(*shape)[0], thins_above=0, costly_factor=0)
print(*(len(f.signatures) for f in kernels if not f.targetoptions.get("forceinline")))
"""
    folders = Path(__file__).parents[:2]
    counts = subprocess.check_output([sys.executable, "-c", program, *folders], text=True).split()
    assert len(counts) > 15 and set(counts) == {"1"}


@pytest.mark.parametrize("looks", [0, 3, 30])
def test_returns_its_best_point_when_time_is_up(looks):
    lp = planted_lp(150, 400, 5)[0]
    result = solve(lp, tol=1e-30, looks=looks)
    error = rule_named("strict").error(certificate_quality(lp, result.x, result.y))
    assert result.status == "time_limit" and error < (1e-3 if looks == 30 else INF)


def test_a_curve_gets_a_point_from_every_epoch_and_changes_nothing():
    lp, seen = planted_lp(150, 400, 5)[0], []
    result = solve(lp, observer=lambda k, seconds, x: seen.append(x))
    assert len(seen) == result.details["epochs"] and np.array_equal(seen[-1], solve(lp).x)


@pytest.mark.parametrize("name", TABLE1)
def test_certifies_table1(netlib, name):
    problem = netlib(name)
    assert_optimal(problem.lp, problem.optimum)


@pytest.mark.skipif(not (SHARED / "infeasible").is_dir(), reason="needs Netlib's infeasible LPs")
def test_certifies_netlibs_small_infeasible_lps():
    for lp in map(nl.read_mps, (SHARED / "infeasible").iterdir()):
        assert nl.check(lp, None, solve(lp).y).proves == "infeasible", lp.name


@pytest.mark.parametrize("rule", ["accuracy", "paper"])
def test_works_under_the_rules_that_have_an_optimum(rule):
    assert nl.solve(TINY, "adr", rule).status == "solved"


def test_a_restart_ends_a_stall():
    rows, sides = [[-1e3, -3e5, -5e3], [0, 3, 5e5], [-5e5, -3, 1e3]], [(27e4, INF), (2499997, INF), (-2494997, INF)]
    lp = lp_of(rows, [0, 2, -3], sides, [(4, 5), (-INF, INF), (-INF, 5)])
    assert solve(lp, restart_epochs=10**9).status == "time_limit"
    assert assert_optimal(lp, -17).details["restarts"] > 0


def test_duals_that_have_far_to_go_get_there():
    rows, sides = [[2000, -1000, 3], [-4, 5000, -4], [5000, -3000, -5000]], [(14997, INF), (-25016, INF), (44998, INF)]
    creeping_duals = lp_of(rows, [-3, -3, 2], sides, [(4, 5), (-INF, INF), (-INF, 1)])
    assert_optimal(creeping_duals, -2)


def test_huge_bounds_do_not_keep_the_gap_open():
    rows, sides = [[0, 4, 2, -2], [-5, -3, -3, 5]], [(-INF, 24), (-INF, -29)]
    assert_optimal(lp_of(rows, [2, -1, 4, 2], sides, [(-1e10, 1e10)] + [(0, 1e10)] * 3), -1.6)
