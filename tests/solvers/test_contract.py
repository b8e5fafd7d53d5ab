"""What every registered solver must do, and how solvers are named."""

import os

import numpy as np
import planted
import pytest
from adapters import ADAPTERS, WITH_RAYS, load, run
from imports import imports_by_module
from planted import INF, lp_of
from support import ROOT, SAMPLES, TINY, cli, planted_lp, solver_file

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.solvers import built_in, registry
from netlib_lf.solvers.identity import identify

CASES = {"baseline.mps": -22.5, "objsense_max_same_line.mps": 22.5, "objective_constant.mps": 77.5, "ranges_g.mps": -29}
SENSES = pytest.mark.parametrize("sense", ["min", "max"])


@pytest.mark.parametrize("name", [*registry.BUILT_IN, str(ROOT / "examples/clarabel_solver.py")])
@pytest.mark.parametrize("file", CASES)
def test_solver_returns_a_point_that_meets_the_rule(name, file):
    problem, solver = (
        nl.to_feasibility(nl.read_mps(SAMPLES / "mps" / file), CASES[file]),
        load(name),
    )
    result = solver.solve(solver.build(problem), nl.Request(tightening=0.01, time_limit=60, x0=10.0))
    quality = QualityMeter(problem, 10.0).quality(result.x)
    assert result.status == "solved" and rule_named("accuracy").error(quality) <= 1e-4
    assert quality.objective == pytest.approx(CASES[file], rel=2e-4)


@SENSES
@pytest.mark.parametrize("name", ADAPTERS)
def test_duals_prove_the_optimum_with_every_kind_of_row_and_column(name, sense):
    for seed in range(4):
        lp, x, _ = planted.optimal(seed, sense)
        result = run(name, lp)
        found = nl.check(lp, result.x, result.y)
        assert result.status == "solved" and found.proves == "optimal", seed
        assert found.objective == pytest.approx(lp.objective(x), abs=1e-5)


@SENSES
@pytest.mark.parametrize("name", ADAPTERS)
def test_duals_of_ranged_and_free_rows_have_their_sign_and_place(name, sense):
    """MPS cannot state the first and last range exactly, so a program gets each as two rows."""
    rows = [(-INF, INF), (-0.7, 0.9), (1, 2), (-0.7, 0.9)]
    lp = lp_of([[1, 1, 1], *np.eye(3)], [1, 2, -3], rows, [(-INF, INF)] * 3, constant=5.0, sense=sense)
    result = run(name, lp)
    assert result.x == pytest.approx([-0.7, 1, 0.9] if sense == "min" else [0.9, 2, -0.7], abs=1e-6)
    assert result.y == pytest.approx([0, 1, 2, -3], abs=1e-6)


@SENSES
@pytest.mark.parametrize("name", ADAPTERS)
def test_infeasible_lp(name, sense):
    for seed in range(3):
        lp = planted.infeasible(seed, sense)[0]
        result = run(name, lp)
        assert result.status == "infeasible"
        assert nl.check(lp, None, result.y).passed if name in WITH_RAYS else result.y is None


@SENSES
@pytest.mark.parametrize("name", ADAPTERS)
def test_unbounded_lp(name, sense):
    for seed in range(3):
        lp = planted.unbounded(seed, sense)[0]
        result = run(name, lp)
        assert result.status == "unbounded"
        assert nl.check(lp, result.x, ray=result.ray).passed if name in WITH_RAYS else result.ray is None


@pytest.mark.parametrize("name", [*ADAPTERS, "ortools-pdlp:use_glop=true"])
def test_infeasible_lp_with_a_ray_of_descent_is_not_called_unbounded(name):
    lp = lp_of([[1, -1], [-1, 1]], [-1, -1], [(1, INF)] * 2, [(0, INF)] * 2)
    result = run(name, lp)
    assert result.status == "infeasible" and nl.check(lp, None, result.y).passed == (name in WITH_RAYS)


@pytest.mark.parametrize("name", ["clarabel", "scs", "piqp", "ortools-pdlp"])
def test_a_tighter_tolerance_gets_more_iterations(name):
    lp = planted_lp(30, 60, 3)[0]
    loose, tight = run(name, lp, tol=1e-2), run(name, lp, tol=1e-2, tightening=1e-6)
    assert loose.iterations < tight.iterations and nl.check(lp, tight.x, tight.y, rule="kkt").passed


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("clarabel", "tol_feas"),
        ("scs", "eps_rel"),
        ("piqp", "eps_abs"),
        ("glop", "primal_feasibility_tolerance"),
        ("ortools-pdlp", "eps_optimal_relative"),
        ("gurobi", "feasibilitytol"),
        ("cylp", "primalTolerance"),
        ("swiglpk", "tol_bnd"),
        ("soplex", "feastol"),
    ],
)
def test_the_tolerance_is_tightened_unless_the_user_gave_it(name, option):
    lp = planted.optimal(0)[0]
    assert run(name, lp, tightening=0.1).details["tolerance"] == pytest.approx(1e-9, abs=0)
    assert run(f"{name}:{option}=1e-5", lp, tightening=0.1).details["tolerance"] == 1e-5


def test_clps_tolerance_is_tightened_unless_the_user_gave_it():
    solver = load("clp:dualTolerance=1e-5")
    words = solver.arguments(solver.build(WithoutOptimum(planted.optimal(0)[0])), nl.Request(tightening=0.01))
    assert words[words.index("-primalTolerance") + 1] == pytest.approx(1e-9, abs=0)
    assert words[words.index("-dualTolerance") + 1] == 1e-5


@pytest.mark.parametrize(
    "name",
    ["clarabel", "scs", "glop", "ortools-pdlp", "gurobi", "glpk", "clp", "cylp", "swiglpk", "soplex", "highs-hipo"],
)
def test_a_solver_with_no_time_left_stops(name):
    """Clp's clock moves in ticks of several milliseconds, so the solve must last for many of them."""
    assert run(name, planted_lp(600, 1200, 6)[0], time_limit=0).status == "time_limit"


@pytest.mark.parametrize(
    "name",
    [
        "clarabel:max_iter=1",
        "scs:max_iters=2",
        "piqp:max_iter=1",
        "glop:max_number_of_iterations=1",
        "ortools-pdlp:iteration_limit=1",
        "gurobi:IterationLimit=1",
        "clp:maxIterations=1",
        "cylp:maxIterations=1",
        "swiglpk:it_lim=1",
        "soplex:lpitlim=1",
    ],
)
def test_the_users_iteration_cap_holds(name):
    assert run(name, planted_lp(30, 60, 3)[0]).status == "iteration_limit"


@pytest.mark.parametrize(
    "name", ["glpk:interior=true", "clp:method=barrier", "gurobi:Method=2", "piqp:kkt_solver=sparse_ldlt_cond"]
)
def test_other_methods_give_the_same_duals(name):
    lp = planted.optimal(1, "max")[0]
    result = run(name, lp)
    assert nl.check(lp, result.x, result.y).proves == "optimal"


@pytest.mark.parametrize("name", ["clarabel", "piqp", "glop", "ortools-pdlp", "gurobi"])
def test_one_thread_is_asked_for(name):
    assert run(name, planted.optimal(0)[0]).details["threads"] == 1


@pytest.mark.parametrize(("name", "error"), [("glpk", 2e-15), ("clp", 2e-16)])
def test_programs_files_keep_their_digits(name, error):
    result = run(name, lp_of([[3]], [1], [(1, INF)], [(0, INF)]))
    assert abs(result.x[0] - 1 / 3) < error and abs(result.y[0] - 1 / 3) < error
    assert result.details["solver_seconds"] == round(result.details["solver_seconds"], 2)


@pytest.mark.parametrize("name", ADAPTERS)
def test_the_version_is_recorded(name):
    solver, needs = load(name), registry.BUILT_IN[name].needs
    assert identify(registry.parse(name), solver).versions[needs.name] == needs.version()
    assert needs.version()[0].isdigit()


def test_gurobis_size_limit_is_said_in_words():
    lp = lp_of([[1] * 2001], [1] * 2001, [(1, INF)], [(0, 1)] * 2001)
    result = run("gurobi", lp)
    if result.status == "solved":
        pytest.skip("this machine has a full licence")
    assert result.status == "error" and "licence takes 2,000 rows" in result.message and "1 and 2,001" in result.message


@pytest.mark.parametrize(
    ("name", "words"),
    [("scs", "scs is not installed. To get it: pip install scs"), ("clp", "apt install coinor-clp")],
)
def test_a_missing_solver_says_how_to_get_it(name, words, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(built_in.Package, "version", lambda package: None)
    with pytest.raises(nl.InputError, match=words):
        registry.load(registry.parse(name))


def test_ortools_is_refused_beside_the_highspy_that_it_clashes_with(monkeypatch):
    monkeypatch.setattr(built_in.Package, "version", lambda package: "1.15.1")
    with pytest.raises(nl.InputError, match=r"cannot share a process with highspy 1\.15"):
        registry.load(registry.parse("glop"))


def test_solvers_are_listed_without_importing_them():
    done = cli("solvers", env=os.environ | {"PATH": "", "PYTHONPROFILEIMPORTTIME": "1", "COLUMNS": "200"})
    assert f"scs {built_in.Package('scs').version()}" in done.stdout
    assert "To get glpk: apt install glpk-utils" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & {"clarabel", "scs", "piqp", "ortools", "gurobipy", "highspy"}


def test_options_are_parsed():
    names = registry.split_list("askm:beta=50,lam=min, skm:delta=1.5:beta=2,highs-ipm:presolve=off")
    options = [registry.parse(name).options for name in names]
    assert options == [{"beta": 50, "lam": "min"}, {"delta": 1.5, "beta": 2}, {"presolve": "off"}]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("askmm", "Did you mean 'askm'"),
        ("askm:beta", "name=value"),
        ("askm:delta=1", "its options are: beta"),
        ("skm:beta=many", "beta must be a whole number"),
        ("highs-ipm:colour=red", "HiGHS refuses the option colour"),
        ("clarabel:colour=red", "no setting colour"),
        ("clarabel:max_iter=many", "max_iter takes a value like 200"),
        ("scs:alpha=5", "SCS refuses alpha=5"),
        ("piqp:tau=5", "PIQP refuses tau=5"),
        ("glop:initial_basis=red", "Glop refuses initial_basis=red"),
        ("ortools-pdlp:colour=red", "no parameter colour"),
        ("gurobi:Method=99", "Method takes a value of type int"),
        ("glpk:colour=true", "Invalid option '--colour'"),
        ("glpk:check=true", "solves nothing"),
        ("clp:presolve=red", "Possible options for presolve"),
        ("clp:primalTolerance=-1", "valid range"),
        ("cylp:colour=red", "no setting colour"),
        ("cylp:method=red", "method must be solve, dualSimplex"),
        ("cylp:perturbation=0.5", "whole number"),
        ("swiglpk:meth=red", "meth must be primal or dual"),
        ("swiglpk:tol_bnd=2", "below 1"),
        ("soplex:scaling=7", "from 0 to 2"),
        ("missing.py", "cannot read the solver file"),
        (str(ROOT / "tests/support.py"), "one subclass"),
    ],
)
def test_bad_solver_is_named(name, words):
    with pytest.raises(nl.InputError, match=words):
        load(name)


def test_entry_point_registers_a_solver(tmp_path, monkeypatch):
    solver_file(tmp_path, "plugged", "pass")
    (info := tmp_path / "plugged-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: plugged\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[netlib_lf.solvers]\nplugged-in = plugged:Mine\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert "plugged-in" in cli("solvers").stdout
    assert "solved" in cli("solve", TINY, "--solver", "plugged-in").stdout


def test_observing_does_not_count_as_time(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("netlib_lf.solvers.base.perf_counter", lambda: clock[0])
    request = nl.Request(observer=lambda *_: clock.__setitem__(0, clock[0] + 100))
    before = request.elapsed()
    request.observe(1, None)
    assert clock == [100] and request.elapsed() == pytest.approx(before)


@pytest.mark.parametrize("name", registry.BUILT_IN)
def test_a_built_in_solver_declares_the_solver_code_that_it_imports(name):
    solver, folder = load(name), ROOT / "netlib_lf/solvers"
    declared = {file.resolve() for path in solver.depends_on for file in [path, *path.rglob("*.py")]}
    protocol = {"base", "log", "built_in", "programs", "kernel_cache", "compiling"}
    own, found = type(solver).__module__, imports_by_module()
    waiting, reached = [own], set()
    while waiting:
        new = {module for module in found[waiting.pop()] if module.startswith("netlib_lf.solvers.")} - reached
        reached |= new
        waiting += new
    paths = {module.removeprefix("netlib_lf.solvers.").replace(".", "/") for module in reached} - protocol
    assert [path for path in paths if (folder / f"{path}.py").resolve() not in declared] == []
