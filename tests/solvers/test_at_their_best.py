"""What the adapters owe a rival: one algorithm for a name, its last point, its true count, and a second chance."""

import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import planted
import pytest
from adapters import load, run
from planted import INF, lp_of
from support import TINY, planted_lp, solver_file

import netlib_lf as nl
from netlib_lf.checks.rules.kkt import RULE as KKT
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.results.settings import Terms
from netlib_lf.solvers import built_in, registry
from netlib_lf.solvers.identity import identify
from netlib_lf.solvers.outside import cylp
from netlib_lf.solvers.outside.clp import _logged_iterations
from netlib_lf.solvers.outside.library import seconds_left
from netlib_lf.workers.main import Session
from netlib_lf.workers.messages import InstanceSource, Run
from netlib_lf.workers.pool import _as_it_runs_here

MEDIUM = planted_lp(30, 60, 3)[0]


def versions(name):
    return identify(registry.parse(name), load(name)).versions


def test_a_name_means_one_algorithm_and_whatever_picks_it_is_recorded():
    def point(name):
        return run(f"{name}:run_crossover=off", MEDIUM).x.tolist()

    assert point("highs-ipm") == point("highs-ipm:solver=ipx") != point("highs-hipo") == point("highs-ipm:solver=ipm")
    names = ("highs-ipm", "highs-ipm:solver=ipm", "highs-hipo")
    assert ["highspy-extras" in versions(name) for name in names] == [False, True, True]
    assert "qdldl" in versions("scs:linear_solver=qdldl")["scs linear solver"]


def test_hipo_gets_the_highspy_that_it_pairs_with(monkeypatch):
    assert _as_it_runs_here(registry.parse("highs-hipo")).version == ""
    monkeypatch.setattr(
        built_in.Package, "version", lambda package: "1.16.1" if package.name == "highspy" else "1.16.0"
    )
    labels = ("highs-hipo", "highs-hipo@1.15.0", "highs-ipm")
    assert [_as_it_runs_here(registry.parse(label)).version for label in labels] == ["1.16.0", "1.15.0", ""]


@pytest.mark.parametrize(
    "name",
    [
        *("clarabel:max_iter=2", "scs:max_iters=30", "piqp:max_iter=2", "ortools-pdlp:iteration_limit=2"),
        *("glop:max_number_of_iterations=2", "cylp:maxIterations=2", "clp:maxIterations=2", "soplex:lpitlim=2"),
        *("swiglpk:it_lim=2:presolve=off", "highs-simplex:simplex_iteration_limit=2:presolve=off"),
    ],
)
def test_a_solver_at_its_limit_hands_back_its_last_point(name):
    result = run(name, MEDIUM)
    assert result.status == "iteration_limit" and nl.check(MEDIUM, result.x, result.y).duality_gap is not None


def test_piqp_is_given_the_iterations_that_its_time_allows_and_its_own_cap():
    solver = load("piqp")
    model = solver.build(WithoutOptimum(planted_lp(200, 1500, 4)[0]))
    assert model.converted.iteration_seconds > 0 and solver.settings(nl.Request())["max_iter"] == 250
    slow = replace(model, converted=replace(model.converted, iteration_seconds=500.0))
    result = solver.solve(slow, nl.Request(time_limit=1000))
    assert result.iterations == 3 and np.isfinite(result.x).all()


def test_a_solver_is_asked_to_stop_just_before_the_limit():
    assert 950 < seconds_left(nl.Request(time_limit=1000)) < 990


@pytest.mark.parametrize(("traits", "is_judged"), [("stops_late = True", True), ("", False)])
def test_a_solver_that_stops_late_is_waited_for(tmp_path, traits, is_judged):
    answer = nl.solve(TINY, solver_file(tmp_path, "late", "time.sleep(0.9)", traits), time_limit=0.05)
    assert answer.status == "time_limit" and (answer.objective == -22.5) == is_judged


@pytest.mark.parametrize(
    ("endings", "status", "attempts", "message"),
    [
        ("UUS", "solved", 3, ""),
        ("iIS", "solved", 3, ""),
        ("IIIIIII", "infeasible", 7, ""),
        ("UiUUUUU", "inaccurate", 2, "with a tighter tolerance: unbounded (refuted)"),
        ("UE", "unbounded", 1, "with a tighter tolerance: error"),
    ],
)
def test_an_uncertified_claim_is_tried_again(endings, status, attempts, message):
    class Wavering(nl.Solver):
        def solve(self, problem, request):
            ending = endings[round(-np.log10(request.tightening))]
            claims = {"U": "unbounded", "I": "infeasible", "E": "error"}
            return nl.Result([3, 3.5, 3.25] if ending == "S" else [0, 0, 0], claims.get(ending, "solved"))

    (found,) = nl.compare(TINY, Wavering, repeats=1, optima={"baseline": -22.5}).itertuples()
    assert (found.status, found.attempts) == (status, attempts) and found.message.endswith(message)


def test_a_certified_claim_is_not_tried_again():
    (found,) = nl.compare(planted.infeasible(0)[0], "clarabel", rule="kkt", repeats=1).itertuples()
    assert (found.certified, found.attempts) == (True, 1)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("clarabel", "tol_infeas_rel"),
        ("scs", "eps_infeas"),
        ("piqp", "eps_dual_inf"),
        ("ortools-pdlp", "eps_dual_infeasible"),
    ],
)
def test_the_tolerance_for_rays_is_tightened_too(name, option):
    first, third = (load(name).settings(nl.Request(tightening=share))[option] for share in (1, 0.01))
    assert third / first == pytest.approx(0.01)


def test_glops_loading_is_untimed(monkeypatch):
    solver = load("glop")
    model = solver.build(WithoutOptimum(MEDIUM))
    for loader in ("new", "solve"):
        monkeypatch.delattr(f"ortools.math_opt.core.python.solver.{loader}")
    assert solver.solve(model, nl.Request()).status == "solved"


def test_gurobis_first_order_method_counts_its_iterations():
    assert run("gurobi:Method=6:Crossover=0:Presolve=0", MEDIUM).iterations > 0


def test_clps_passes_are_added_up_where_its_summary_forgets_them():
    log = "".join(f"{count}  Obj 1.3\nOptimal\n" for count in (0, 900, 1748, 0, 0, 89, 169, 0))
    assert _logged_iterations(log) == 1748 + 169


@pytest.mark.parametrize(
    ("name", "entry"), [("gurobi", 1e-14), ("glpk", 1e-13), ("clp", 1e-15), ("cylp", 1e-21), ("glop", 1e-31)]
)
def test_an_entry_that_the_solver_drops_is_warned_of(name, entry):
    for size, warns in ((entry, True), (100 * entry, False)):
        result = run(name, lp_of([[1, size]], [1, 1], [(1, INF)], [(0, 1)] * 2))
        assert ("dropped 1 entries" in str(result.details.get("warnings"))) == warns


EDGES = {
    "no rows": (lp_of([], [1, -1], [], [(0, 2), (-1, 3)]), "solved"),
    "no rows, and no end": (lp_of([], [1, -1], [], [(0, 2), (0, INF)]), "unbounded"),
    "an empty row": (lp_of([[0, 0], [1, 1]], [1, 1], [(1, 2), (0, 5)], [(0, 9)] * 2), "infeasible"),
    "an empty column": (lp_of([[1, 0]], [1, -1], [(1, 2)], [(0, INF)] * 2), "unbounded"),
    "crossed bounds": (lp_of([[1, 1]], [1, 1], [(1, 2)], [(3, 1), (0, 1)]), "infeasible"),
    "a row against a bound": (lp_of([[1, 0]], [1, 1], [(5, INF)], [(0, 1)] * 2), "infeasible"),
}


@pytest.mark.parametrize("name", ["cylp", "swiglpk", "soplex", "highs-hipo", "glop"])
@pytest.mark.parametrize("case", EDGES)
def test_what_presolve_settles_is_certified_too(name, case):
    lp, status = EDGES[case]
    result = run(name, lp)
    is_infeasible = status == "infeasible"
    found = nl.check(
        lp, None if is_infeasible else result.x, result.y if status != "unbounded" else None, ray=result.ray
    )
    assert result.status == status and found.certified


def test_clp_is_not_held_to_its_presolves_claim_that_an_unbounded_lp_is_infeasible():
    lp = lp_of([[-1, 3, 0]], [-3, -1, -1], [(-INF, 6)], [(2, INF), (3, INF), (0, INF)])
    answer = nl.solve(lp, "cylp")
    assert (answer.status, answer.certified) == ("unbounded", True)


def test_a_solver_that_fails_is_quoted_and_its_leftovers_are_not_judged():
    class Failing:
        def __getattr__(self, name):
            return lambda *_: 0

        def solve(self, dual):
            raise Exception("SCIP: error in LP solver!")

    solver = load("soplex")
    result = solver.run(replace(solver.convert(MEDIUM), soplex=Failing()), nl.Request())
    assert (result.status, result.x, result.message) == ("error", None, "SoPlex: SCIP: error in LP solver!")


def test_loading_a_solvers_code_is_no_part_of_its_first_build(monkeypatch):
    builds, session = [], Session(SimpleNamespace(send_bytes=lambda _: None))
    monkeypatch.setattr(type(load("cylp")), "build", lambda self, problem: builds.append(1) or problem)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    model = InstanceSource(path=str(TINY), label="", sha256="", recipe=None, optimum=None, read_limits={})
    terms = Terms(rule=KKT, tol=1e-6, x0=0, unit_rows=False, time_limit=1, beta=None)
    for expected in (2, 3):
        session.run(Run(model, registry.parse("cylp"), terms))
        assert len(builds) == expected


@pytest.mark.parametrize("name", ["highs-ipm", "highs-hipo"])
def test_the_interior_points_of_highs_get_the_tolerance_of_the_others(name):
    for rule, wanted in (("strict", 1e-6), ("kkt", 1e-6), ("paper", 1e-8)):
        assert load(name).tolerances(nl.Request(rule=rule, tol=1e-6))["ipm_optimality_tolerance"] == wanted


@pytest.mark.parametrize(("secondary_status", "calls"), [(0, 0), (2, 1), (3, 1), (4, 1), (6, 0)])
def test_clp_goes_on_if_it_warns_that_only_the_scaled_lp_is_solved(monkeypatch, secondary_status, calls):
    solver, clp, made = load("cylp"), cylp._library(), []
    model, dual = solver.build(WithoutOptimum(MEDIUM)), clp.Clp_dual
    monkeypatch.setattr(clp, "Clp_secondaryStatus", lambda handle: secondary_status)
    monkeypatch.setattr(clp, "Clp_dual", lambda *given: made.append(dual(*given)))
    result = solver.solve(model, nl.Request())
    assert len(made) == calls and result.iterations >= 10 and nl.check(MEDIUM, result.x, result.y).passed
