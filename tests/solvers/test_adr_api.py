"""`nl.adr`."""

import os
import re
import subprocess
import sys
from pathlib import Path

import planted
import pytest
from imports import imports_by_module
from planted import INF, lp_of
from support import ROOT, TINY, cli, planted_lp

import netlib_lf as nl
from netlib_lf.solvers.adr.solver import Adr
from netlib_lf.solvers.registry import parse_options
from netlib_lf.splitting.settings import OPTIONS, SplittingSettings

# Every rule of presolve finds something here.
DOUBLED = lp_of([[1, 1, -1], [1, 2, 3], [2, 4, 6]], [1, 2, 1], [(0, 0), (2, 9), (5, 30)], [(0, INF)] * 3)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_each_kind_of_answer_passes_the_check(sense):
    for status, make in (
        ("optimal", planted.optimal),
        ("infeasible", planted.infeasible),
        ("unbounded", planted.unbounded),
    ):
        lp = make(1, sense)[0]
        result = nl.adr(lp, time_limit=60)
        assert nl.check(lp, result.x, result.y, ray=result.ray).proves == status and result.seconds > 0


def test_it_is_silent_unless_asked_and_stops_at_its_limit(caplog):
    assert nl.adr(TINY, time_limit=1e-9).status == "time_limit" and caplog.text == ""
    assert nl.adr(TINY, rule="kkt", progress=True).status == "solved" and "after presolve" in caplog.text


@pytest.mark.parametrize("arguments", [{"rule": "paper"}, {"tol": 0}, {"time_limit": -1}, {"lp": [[1]]}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(nl.InputError):
        nl.adr(**{"lp": TINY} | arguments)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"relaxation": 2}, "relaxation must be a number above 0 and below 2, not 2"),
        ({"mu_factor": float("nan")}, "mu_factor"),
        ({"max_weight_change": float("inf")}, "max_weight_change"),
        ({"epoch_steps": 2.5}, "whole number"),
        ({"presolve_bounds": "off"}, "true or false"),
        ({"pivots": True}, "no option 'pivots'; its options are: presolve_bounds"),
    ],
)
def test_a_bad_option_is_refused_by_name(options, words):
    with pytest.raises(nl.InputError, match=words):
        nl.adr(TINY, **options)


CHANGES = {
    **dict.fromkeys(["presolve_bounds", "presolve_substitution", "presolve_parallel_rows"], False),
    **{"scaling_passes": 0, "relaxation": 1, "barrier_share": 0, "mu_factor": 5, "mu_decrease": 0.5},
    **{"epoch_steps": 9, "max_weight_change": 10, "regularisation": 1e-10, "restart_epochs": 1},
}


def test_every_option_is_documented_and_changes_the_run_but_not_the_optimum():
    lp = planted.side_by_side([planted.optimal(0)[0], *[DOUBLED] * 40])
    usual = nl.adr(lp, tol=1e-9)
    table = re.findall(r"^\| `(\w+)` \| (\S+) \|", (ROOT / "docs/background/adr.md").read_text(), re.M)
    documented = {name: parse_options("", [f"x={default}"])["x"] for name, default in table if name in OPTIONS}
    assert documented == {name: getattr(SplittingSettings(), name) for name in OPTIONS}
    for name in OPTIONS.keys() - {
        "restart_epochs",
        "presolve_nearly_parallel",
        "threads",
    }:  # these need LPs of their own
        result = nl.adr(lp, tol=1e-9, time_limit=60, **{name: CHANGES[name]})
        assert result.status == "solved" and lp.objective(result.x) == pytest.approx(lp.objective(usual.x)), name
        assert (result.x != usual.x).any(), name


def test_a_sweep_works_on_it():
    runs = nl.compare(planted_lp(30, 60, 4)[0], ["adr:relaxation=0.5|1.55"], rule="strict", repeats=1)
    assert runs.certified.all() and runs.iterations.nunique() == 2


def test_its_code_hash_covers_the_checks_that_it_stops_by():
    folders = [Path(path).resolve() for path in Adr.depends_on]
    used = {name for module, names in imports_by_module().items() if ".solvers.adr" in module for name in names}
    judging = [ROOT / name.replace(".", "/") for name in used if name.split(".")[1] in ("checks", "splitting")]
    assert judging and all(any(path.is_relative_to(folder) for folder in folders) for path in judging)


def test_it_runs_as_plain_python_and_without_metis(netlib):
    """Its pointers are then views, so this also shows that the factor reads nothing out of bounds."""
    program = """
import sys
sys.modules["pymetis"] = None
sys.path.insert(0, sys.argv[1])
import netlib_lf as nl, planted
lps = "adlittle", planted.optimal(1, m=43, n=50)[0], planted.optimal(1, m=90, n=8)[0], planted.infeasible(0)[0]
print(*(nl.adr(lp, tol=1e-3).status for lp in lps))
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", program, ROOT / "tests"], env=environment, text=True)
    assert printed.split() == ["solved"] * 3 + ["infeasible"]


def test_times_without_the_compiler_carry_a_warning_and_are_not_reused(tmp_path, monkeypatch):
    arguments = (
        "compare",
        TINY,
        "--solvers",
        "adr",
        "--rule",
        "strict",
        "--repeats",
        1,
        "--curves",
        0,
        "--out",
        tmp_path,
    )
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_DISABLE_JIT", "1")
        cli(*arguments)
    assert "is set, which slows this solver down" in (tmp_path / "report.md").read_text()
    assert "Reusing" not in cli(*arguments).stderr and "DISABLE" not in (tmp_path / "report.md").read_text()
    assert "Reusing" in cli(*arguments).stderr
