"""What every registered solver must do, and how solvers are named."""

import pytest
from support import ROOT, SAMPLES, TINY, cli, solver_file

import netlib_lf as nl
from netlib_lf.checks.judge import Judge
from netlib_lf.checks.rules import rule_named
from netlib_lf.solvers import registry

CASES = {"baseline.mps": -22.5, "objsense_max_same_line.mps": 22.5, "objective_constant.mps": 77.5, "ranges_g.mps": -29}


@pytest.mark.parametrize("name", [*registry.BUILT_IN, str(ROOT / "examples/clarabel_solver.py")])
@pytest.mark.parametrize("file", CASES)
def test_solver_returns_a_point_that_meets_the_rule(name, file):
    problem, solver = (
        nl.to_feasibility(nl.read_mps(SAMPLES / "mps" / file), CASES[file]),
        registry.load(registry.parse(name)),
    )
    result = solver.solve(solver.build(problem), nl.Request(tightening=0.01, time_limit=60, x0=10.0))
    quality = Judge(problem, 10.0).quality(result.x)
    assert result.status == "solved" and rule_named("accuracy").error(quality) <= 1e-4
    assert quality.objective == pytest.approx(CASES[file], rel=2e-4)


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
        ("missing.py", "cannot read the solver file"),
        (str(ROOT / "tests/support.py"), "one subclass"),
    ],
)
def test_bad_solver_is_named(name, words):
    with pytest.raises(nl.InputError, match=words):
        registry.load(registry.parse(name))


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
