"""Solvers that are programs, and the files written for them."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from planted import INF, lp_of
from support import ROOT, SAMPLES, SLEEP, TINY, cli, wait_for

import netlib_lf as nl
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.solvers import registry
from netlib_lf.solvers.identity import identify

LP = lp_of(
    [[1, 1], [1, 0], [0, 1]], [1, 2], [(-INF, INF), (-0.7, 0.9), (1, 2)], [(0, 5)] * 2, constant=3.0, sense="max"
)


class Script(nl.CommandSolver):
    program = sys.executable

    def __init__(self, code="", *words, y=None):
        self.words, self.y = ["-S", "-c", code, *words], y

    def arguments(self, job, request):
        return self.words

    def read(self, job, output):
        return nl.Result([0, 0], message=output, y=self.y)


def run(solver):
    return solver.solve(solver.build(WithoutOptimum(LP)), nl.Request())


def test_the_file_is_a_plain_minimisation_and_duals_are_mapped_back():
    job = Script().build(WithoutOptimum(LP))
    written = nl.read_mps(job.path)
    assert (written.sense, written.constant, list(written.c)) == ("min", 0, [-1, -2])
    assert re.findall(r"^ [LGE]  (\S+)$", job.path.read_text(), re.MULTILINE) == ["R0", "R1", "R0_upper"]
    assert list(run(Script(y=[1, 10, 100])).y) == [0, -101, -10]
    with pytest.raises(nl.InputError, match="each of the file's 3 rows, not 2"):
        run(Script(y=[1, 10]))


def test_the_program_runs_in_a_folder_that_goes_with_the_run_and_no_shell_reads_its_words(capsys):
    result = run(Script("import os, sys; print(os.getcwd()); print(os.listdir(), sys.argv[1])", "$HOME; *"))
    folder, rest = result.message.splitlines()
    assert rest == "['model.mps'] $HOME; *" and not Path(folder).exists()
    assert capsys.readouterr().out == result.message


def test_a_failing_program_is_an_error_with_its_last_words():
    result = run(Script("raise SystemExit('out of ink')"))
    assert result.status == "error" and result.message.endswith("exited with status 1: out of ink")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"program": "no-such-program"}, "neither a program on the PATH"),
        ({"program": ""}, "program must be the name"),
        ({"words": "-c pass"}, "a list of words"),
        ({"read": lambda job, output: [0, 0]}, "must return a netlib_lf.Result, not list"),
    ],
)
def test_mistakes_in_a_subclass_are_named(change, words):
    solver = Script()
    vars(solver).update(change)
    with pytest.raises(nl.InputError, match=words):
        run(solver)


def test_a_changed_program_is_another_solver(tmp_path):
    solver, infos = Script(), []
    solver.program, solver.version_flag = tmp_path / ("mine.cmd" if os.name == "nt" else "mine"), "--version"
    for text in ("mine 1.2.3", "mine 1.2.3, patched"):
        solver.program.write_text(f"@echo {text}" if os.name == "nt" else f"#!/bin/sh\necho {text}\n")
        solver.program.chmod(0o755)
        infos.append(identify(registry.SolverSpec("mine", "mine"), solver))
    assert infos[0].versions == infos[1].versions == {solver.program.name: "1.2.3"} and infos[0].code != infos[1].code


def test_any_solver_can_ask_for_the_lps_file_during_a_run(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import netlib_lf as nl\n"
        "class Mine(nl.Solver):\n"
        "    def build(self, problem):\n"
        "        return problem.path\n"
        "    def solve(self, path, request):\n"
        "        return nl.Result([3, 3.5, 3.25], details={'path': str(path), 'c': list(nl.read_mps(path).c)})\n"
    )
    details = json.loads(cli("solve", TINY, "--solver", tmp_path / "mine.py", "--json").stdout)["details"]
    assert details["c"] == list(nl.read_mps(TINY).c) and not Path(details["path"]).parent.exists()
    with pytest.raises(nl.InputError, match="only during a run"):
        _ = WithoutOptimum(LP).path


def test_the_folder_of_a_killed_run_goes_too(tmp_path):
    (tmp_path / "hang.py").write_text(
        "import netlib_lf as nl\n"
        "class Hang(nl.CommandSolver):\n"
        f"    program = {SLEEP[0]!r}\n"
        "    def arguments(self, job, request):\n"
        f"        return {SLEEP[1:]!r}\n",
        encoding="utf-8",
    )
    (temporary := tmp_path / "temporary").mkdir()
    words = ["solve", TINY, "--solver", tmp_path / "hang.py", "--rule", "kkt", "--time-limit", 0.1]
    assert "killed" in cli(*words, expect=1, env=os.environ | {"TMPDIR": str(temporary)}).stdout
    wait_for(lambda: not any(temporary.iterdir()), seconds=20)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
def test_the_manuals_example_works_and_a_programs_own_time_is_shown(tmp_path):
    section = (ROOT / "docs/guides/own-solver.md").read_text().partition("## Adding a program")[2]
    (tmp_path / "mine.py").write_text(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1])
    model = SAMPLES / "mps/objsense_max_same_line.mps"
    assert "meets kkt" in cli("solve", model, "--solver", tmp_path / "mine.py", "--rule", "kkt").stdout
    assert "the solver itself reports" in cli("solve", model, "--solver", "glpk", "--rule", "kkt").stdout
