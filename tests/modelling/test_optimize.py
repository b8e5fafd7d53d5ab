"""`optimize` and `linprog`: which solvers they take, and what they do not believe."""

import numpy as np
import pytest
from planted import INF, lp_of
from scipy import optimize, sparse
from support import TINY

import netlib_lf as nl
from netlib_lf.solvers.built_in import BUILT_IN

SMALL = lp_of([[1, 1], [1, -1]], [1, 2], [(2, INF), (-INF, 1)], [(0, INF)] * 2)
CLASH = lp_of([[1, 1]], [1, 1], [(5, INF)], [(0, 2)] * 2)


def claiming(*results):
    """A solver that gives these in turn, and then the last again."""

    class Scripted(nl.Solver):
        def solve(self, problem, request):
            problem.lp.c[:] = 0  # which must not reach the check
            return results[min(round(-np.log10(request.tightening)), len(results) - 1)]

    return Scripted


@pytest.mark.parametrize("name", ["adr", "adr-vertex", "highs-ipm:presolve=off", "scipy-simplex", "clarabel", "clp"])
def test_any_installed_solver_runs_here(name, capfd):
    if (needs := BUILT_IN[name.partition(":")[0]].needs) and not needs.is_installed():
        pytest.skip(f"{name} is not installed")
    result = nl.optimize(SMALL, name)
    assert result.status == "solved" and [*result.x, *result.y] == pytest.approx([1.5, 0.5, 1.5, -0.5], abs=1e-5)
    assert (result.basis is not None) == (name == "adr-vertex") and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((SMALL, "askm"), "must be told the optimal value"),
        ((SMALL, "highs-simplex@1.9.0"), "cannot run in this process"),
        ((SMALL, "higs-ipm"), "Did you mean"),
        ((SMALL, 3), "a solver is a name"),
        (([1, 2],), "a model is a"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(nl.InputError, match=words):
        nl.optimize(*arguments)


def test_a_file_is_solved_and_its_integers_need_the_keyword(tmp_path):
    assert nl.optimize(TINY).objective == pytest.approx(nl.adr(TINY).objective)
    (path := tmp_path / "whole.lp").write_text("max\n x\nst\n c: 2 x <= 1\ngeneral\n x\nend\n")
    with pytest.raises(nl.InputError, match="relax=True"):
        nl.optimize(path)
    assert nl.optimize(path, relax=True).objective == 0.5


def test_a_solver_may_try_again_and_its_answer_is_returned_as_it_was_checked():
    wrong = nl.Result([0, 2], y=[0, 0])
    assert nl.optimize(SMALL, claiming(wrong, nl.Result([1.5, 0.5], y=[1.5, -0.5]))).objective == 2.5
    with pytest.warns(nl.ModelWarning, match="misses strict"):
        assert nl.optimize(SMALL, claiming(wrong)).status == "inaccurate"
    loose = lp_of([[1]], [1], [(-INF, 9)], [(0, INF)])
    result = nl.optimize(loose, claiming(nl.Result([-1e-5], y=[7])))
    assert (result.status, result.x[0], result.y[0]) == ("solved", 0, 0)


def test_a_claim_without_an_exact_ray_is_put_to_a_proof():
    no_ray = claiming(nl.Result(None, "unbounded"))
    assert nl.optimize(CLASH, no_ray).status == "infeasible"
    far_off = lp_of([[1, -1], [-1, 1 + 1e-9]], [0, 0], [(1, INF), (0, INF)], [(0, INF)] * 2)
    assert nl.check(far_off, None, [1, 1]).passed
    result = nl.optimize(far_off, claiming(nl.Result(None, "infeasible", y=[1, 1])))
    assert result.status == "solved" and result.x[1] == pytest.approx(1e9) and "(refuted)" in result.message


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", ["adr-vertex", "highs-simplex"])
@pytest.mark.parametrize(("hair", "status"), [(0.1 + 0.2 - 0.3, "solved"), (3e-9, "solved"), (1e-5, "infeasible")])
def test_what_rounding_leaves_does_not_make_a_model_infeasible(solver, hair, status):
    in_a_row = lp_of([[1, 0]], [1, 1], [(-INF, -hair)], [(0, INF), (1, 2)])
    in_an_empty_row = lp_of([[0, 0], [1, 1]], [1, 2], [(hair, hair), (1, INF)], [(0, INF)] * 2)
    in_bounds = lp_of([[1, 1]], [1, 1], [(1, INF)], [(0.3 + hair, 0.3), (0, INF)])
    for lp in (in_a_row, in_an_empty_row, in_bounds):
        result = nl.optimize(lp, solver)
        assert result.status == status and result.objective in (None, pytest.approx(1))


def test_a_conflict_in_small_units_stands_but_not_one_with_what_is_left_of_0():
    assert nl.linprog([-1], A_ub=[[1]], b_ub=[0.3 - 0.1 - 0.2]).fun == 0
    assert nl.optimize(lp_of([[1e-9]], [1], [(2e-9, INF)], [(0, 1)])).status == "infeasible"


def random_arguments(seed):
    random = np.random.default_rng(seed)
    x, A_ub, A_eq = random.random(7), random.normal(size=(6, 7)), random.normal(size=(2, 7))
    bounds = [(0, None), (None, None), (x[2], x[2]), (-1, 1), (None, 2), (0, 1), (0, 3)]
    return random.normal(size=7), sparse.csr_matrix(A_ub), A_ub @ x + random.random(6), A_eq, A_eq @ x, bounds


def assert_like(ours, scipys):
    assert type(ours) is type(scipys) and ours.keys() >= scipys.keys()
    for name, value in scipys.items():
        if isinstance(value, dict):
            assert_like(ours[name], value)
        elif name not in ("message", "nit", "crossover_nit"):
            assert ours[name] == pytest.approx(value, abs=1e-9), name


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", ["highs", "highs-ds", "HiGHS-IPM"])
def test_linprog_returns_what_scipys_does(method):
    cases = [random_arguments(seed) for seed in range(10)]
    cases += [
        ([1, 1], [[-1, -1]], [-5], None, None, (0, 2)),
        ([-1, 0],),
        ([1, 2],),
        ([1], None, None, [[2]], [3], None),
    ]
    cases += [([1], None, None, None, None, [(2, 1)]), ([-1, -1], [[1, 0]], [1])]
    statuses = set()
    for arguments in cases:
        assert_like(ours := nl.linprog(*arguments, method=method), optimize.linprog(*arguments))
        statuses.add(ours.status)
    assert statuses == {0, 2, 3}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"options": {"maxiter": 5, "presolve": False}}, "ignores the option maxiter, the option presolve$"),
        ({"x0": [0]}, "ignores x0"),
        ({"callback": print}, "ignores callback"),
        ({"method": "revised simplex"}, "runs auto, and ignores the method"),
    ],
)
def test_linprog_warns_of_what_it_cannot_honour(keywords, words):
    with pytest.warns(optimize.OptimizeWarning, match=words):
        assert nl.linprog([1], **keywords).success


@pytest.mark.filterwarnings("error")
def test_linprog_honours_limits_and_refuses_integers(capsys):
    stopped = nl.linprog(*random_arguments(1), options={"time_limit": 1e-9, "disp": True, "presolve": True})
    assert (stopped.status, stopped.success, stopped.x) == (1, False, None) and "Time limit" in capsys.readouterr().out
    assert nl.linprog([1, 1], integrality=[0, 0]).success
    with pytest.raises(ValueError, match=r"x\[1\]"):
        nl.linprog([1, 1], integrality=[0, 1])
