"""`shrink`, and `solve --keep`."""

import json
import os
import subprocess
from dataclasses import replace
from fractions import Fraction

import command
import numpy as np
import pytest
from planted import INF, lp_of
from support import CRASHED, ROOT, TINY, cli, solver_file, words_of

import netlib_lf as nl
from netlib_lf.checks.rules import rule_named
from netlib_lf.errors import how_it_ended
from netlib_lf.problems.algebra import lp_text
from netlib_lf.problems.exact import Rationals
from netlib_lf.shrinking.cuts import PLAINER, SMALLER
from netlib_lf.shrinking.failure import Failure
from netlib_lf.shrinking.trials import Trial
from netlib_lf.solvers.command_files import COMMAND
from netlib_lf.solving.outcome import Outcome

FAULTY = ROOT / "benchmarks/faulty_solver.py"
STRICT = ("--rule", "strict", "--tol", "1e-6")
PROGRAM = """\
import sys
import netlib_lf as nl

class Program(nl.CommandSolver):
    program = sys.executable

    def arguments(self, job, request):
        code = "import faulthandler, sys; print('reading', flush=True); open(sys.argv[1]); faulthandler._read_null()"
        return ["-S", "-c", code, job.path]
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    """It has long numbers, and one range, whose lower side binds."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    A = rng.random((12, 16)) * (rng.random((12, 16)) < 0.4)
    sides = [(-INF, 50 + value) for value in rng.random(12)]
    sides[7] = (1.2345, 9.8765)
    lp = lp_of(A, 1 + rng.random(16), sides, [(0, 20.125)] * 16)
    names = {"row_names": tuple(f"row{i}" for i in range(12)), "column_names": tuple(f"use{j}" for j in range(16))}
    nl.write_mps(replace(lp, **names), "model.mps")
    return "model.mps"


def printed_command(text, name):
    return next(words_of(line)[1:] for line in text.splitlines() if line.startswith(f"  netlib-lf {name}"))


def test_from_a_lost_answer_to_one_row_by_the_commands_that_are_printed(model):
    lost = cli("solve", model, "--solver", f"{FAULTY}:fault=range", *STRICT, expect=1).stdout
    text = cli(*printed_command(lost, "shrink")).stdout
    small = nl.read_mps("small.mps")
    assert small.row_names == ("row7",) and small.column_names[0].startswith("use") and small.A.shape == (1, 1)
    assert small.A.data.tolist() == [1] and small.row_lower.tolist() == [1] and small.row_upper.tolist() == [10]
    (column,) = small.column_names
    assert f"row7: 1 <= {column} <= 10" in text and "Proved exactly: the optimum is" in text
    assert f"x: {column} = 0" in text.partition("faulty_solver:fault=range: inaccurate")[2]
    assert "row row7 is off by 1" in cli(*printed_command(text, "solve"), expect=1).stdout


def test_a_false_claim_stays_false_and_a_crash_stays_the_same_crash(model, tmp_path):
    liar = solver_file(tmp_path, "liar", "return nl.Result(None, 'infeasible')", "tightens = False")
    text = cli("shrink", model, "--solver", liar, *STRICT, "--out", "a.lp").stdout
    assert "infeasible (refuted)" in text and nl.prove("a.lp").status == "solved"
    body = "assert len(problem.lp.c) > 2, 'too few'\nraise ValueError(f'{len(problem.lp.c)} are too many')"
    text = cli("shrink", model, "--solver", solver_file(tmp_path, "picky", body), "--out", "b.mps").stdout
    assert "3 are too many" in text and nl.read_mps("b.mps").A.shape == (1, 3)


def test_the_small_lp_has_an_optimum_if_the_whole_one_has(tmp_path):
    nl.write_mps(lp_of([[1], [1]], [-1], [(-INF, 5), (2, INF)], [(0, INF)]), model := tmp_path / "model.mps")
    solver = solver_file(tmp_path, "costly", "assert not problem.lp.c.any()")
    cli("shrink", model, "--solver", solver, *STRICT, "--out", tmp_path / "small.mps")
    assert nl.prove(tmp_path / "small.mps").status == "solved"


def test_an_answer_of_the_wrong_length_is_kept_and_shrunk(model, tmp_path):
    short = solver_file(tmp_path, "short", "x = np.zeros(len(problem.lp.c) - (len(problem.lp.c) > 3))")
    assert "its length must be" in cli("solve", model, "--solver", short, "--keep", "kept", expect=2).stderr
    assert (tmp_path / "kept/model.mps").exists()
    assert "to 1 × 4" in cli("shrink", model, "--solver", short, "--out", "small.mps").stdout


def test_the_printed_commands_build_the_solver_and_replace_no_file(model, tmp_path):
    solver = solver_file(tmp_path, "built", "raise ValueError(open('word').read())")
    (tmp_path / "small.mps").write_text("mine")
    lost = cli("solve", model, "--solver", solver, "--build", "echo boom > word", expect=1).stdout
    shrunk = cli(*printed_command(lost, "shrink"))
    os.remove("word")
    assert "ValueError: boom" in cli(*printed_command(shrunk.stdout, "solve"), expect=1).stdout
    assert (tmp_path / "small.mps").read_text() == "mine" and "comes and goes" not in shrunk.stderr


def test_a_failure_that_comes_and_goes_is_called_so(model, tmp_path):
    body = "os.environ['CALLS'] = os.environ.get('CALLS', '') + '.'\nassert len(os.environ['CALLS']) % 3 == 0"
    solver = solver_file(tmp_path, "flaky", body)
    assert "comes and goes" in cli("shrink", model, "--solver", solver, "--out", "small.mps").stderr


def test_names_are_printed_as_the_file_has_them(model, tmp_path):
    nl.write_mps(replace(nl.read_mps(model), column_names=tuple(f"{j}x" for j in range(16))), model)
    text = cli("shrink", model, "--solver", f"{FAULTY}:fault=range", *STRICT, "--out", "small.lp").stdout
    (column,) = nl.read_mps("small.lp").column_names
    assert not column[0].isdigit() and f"<= {column} <=" in text and text.count(f"x: {column} =") == 2


def test_nothing_is_written_unless_the_failure_repeats(model, tmp_path):
    text = cli("shrink", model, "--solver", "highs-simplex", "--out", "small.mps", expect=1).stderr
    assert "does not fail on this LP" in text
    body = "if not os.path.exists('seen'):\n    open('seen', 'w')\n    raise ValueError"
    text = cli("shrink", TINY, "--solver", solver_file(tmp_path, "once", body), "--out", "small.mps", expect=1).stderr
    assert "does not repeat" in text and not (tmp_path / "small.mps").exists()
    assert "model itself" in cli("shrink", model, "--solver", "adr", "--out", model, expect=2).stderr
    assert "beta" in cli("shrink", model, "--solver", "skm:beta=100000", "--out", "small.mps", expect=2).stderr
    assert "must end in" in cli("shrink", model, "--solver", "adr", "--out", "small.txt", expect=2).stderr


def test_the_time_limit_and_ctrl_c_keep_the_best_so_far(model, tmp_path):
    body = "if len(problem.lp.c) < 5:\n    open('waiting', 'w').close()\n    time.sleep(60)\nraise ValueError"
    arguments = ["shrink", model, "--solver", str(solver_file(tmp_path, "slow", body)), "--time-limit", "60", "--out"]
    assert "limit ended the search" in cli(*arguments, "late.mps", "--total-time-limit", "1e-3").stderr
    assert nl.read_mps("late.mps").A.shape == (12, 16)
    with subprocess.Popen(
        [*command.interrupted_by("waiting"), *arguments, "cut.mps"], stdout=subprocess.PIPE, text=True
    ) as process:
        assert "Wrote cut.mps" in process.stdout.read() and process.wait() == 130
    assert 5 <= nl.read_mps("cut.mps").A.shape[1] < 16


def trial(status="error", message="", names=(), **fields):
    lp = replace(lp_of([[1]], [1], [(0, 1)], [(0, 1)]), column_names=names)
    return Trial(lp, None, None, None, Outcome(status=nl.Status(status), message=message, **fields))


def missing(amount):
    return trial("inaccurate", worst_row=amount, worst_column=0.0, strict_gap=0.0)


@pytest.mark.parametrize(
    ("first", "later", "is_same"),
    [
        (trial(message="p was ended by signal 11: step 3"), trial(message="p was ended by signal 11: reading"), True),
        (trial(message="p crashed with exception 0xc0000005: a"), trial(message="exception 0xc0000005: b"), True),
        (trial(message="p crashed with exception 0xc0000005: a"), trial(message="exception 0xc00000fd: a"), False),
        (trial(message="p was ended by signal 11: a"), trial(message="p was ended by signal 8: a"), False),
        (trial(message="ended by signal 6: assert rank"), trial(message="ended by signal 6: assert size"), False),
        (trial(message="status 1: bad 'up' at 7", names=("up",)), trial(message="status 1: bad 'x1' at 2"), True),
        (trial(message="status 1: bad pivot"), trial(message="status 1: empty model"), False),
        (trial("infeasible", refuted=True), trial("infeasible"), False),
        (trial("infeasible"), trial("infeasible", certified=True), False),
        (trial("time_limit"), trial("time_limit"), True),
        (trial("time_limit"), trial("memory_limit"), False),
        (missing(1.0), missing(2e-4), True),
        (missing(1.0), missing(2e-6), False),
        (missing(3e-6), missing(2e-6), True),
        (missing(1.0), trial("inaccurate"), False),
        (trial("inaccurate", worst_row=0.0, worst_column=1.0, strict_gap=1.0), missing(1.0), False),
    ],
)
def test_what_counts_as_the_same_failure(first, later, is_same):
    assert Failure(first, rule_named("strict"), 1e-6).recurs_in(later) == is_same


def test_a_column_is_fixed_at_the_proved_point_in_exact_arithmetic():
    lp = lp_of([[0.1, 1], [3, 0], [0, 1]], [1, 1], [(0.3, 0.3), (9, INF), (-INF, 4)], [(0, INF)] * 2)
    smaller = SMALLER[1].apply(lp, np.array([0]), Rationals([3, 0], 1))
    assert lp_text(smaller)[2:4] == ["  R0: C0 = 0", "  R1: C0 <= 4"] and Fraction(smaller.row_lower[0]) == 0


@pytest.mark.parametrize("cut", [*SMALLER[2:], *PLAINER])
def test_a_cut_leaves_no_place_for_itself_so_that_the_search_ends(cut):
    lp = lp_of([[0.123456789012, -7], [2, 0]], [1 / 3, 5], [(1 / 7, 1 / 7), (-2, 9)], [(-3, 4.5), (-INF, INF)])
    lp = replace(lp, constant=2.0)
    assert len(cut.places(lp)) and not len(cut.places(cut.apply(lp, cut.places(lp), None)))


def test_a_crashed_programs_file_command_and_output_are_kept(model, tmp_path):
    (tmp_path / "crashing.py").write_text(PROGRAM)
    arguments = ["solve", model, "--solver", "crashing.py", *STRICT]
    assert "add --keep DIR" in cli(*arguments, expect=1).stdout
    assert f"program/{COMMAND}" in cli(*arguments, "--keep", "kept", expect=1).stderr
    kept = (tmp_path / "kept").rename(tmp_path / "moved")
    assert (kept / "output.txt").read_text() == "reading\n"
    assert CRASHED in json.loads((kept / "record.json").read_text())["message"]
    assert nl.read_mps(kept / "program/model.mps").A.shape[1] == 16
    assert CRASHED in how_it_ended(subprocess.run([kept / "program" / COMMAND], capture_output=True).returncode)
    assert "new or empty folder" in cli(*arguments, "--keep", "moved", expect=2).stderr


def test_the_answer_is_kept_as_given_and_a_crash_with_its_python_stack(tmp_path):
    wrong = solver_file(tmp_path, "wrong", "print('y' * 9000); x = x * -100 * request.tightening")
    cli("solve", TINY, "--solver", wrong, "--keep", tmp_path / "a", expect=1)
    assert sorted(os.listdir(tmp_path / "a")) == ["answer.json", "model.mps", "output.txt", "record.json"]
    attempts = json.loads((tmp_path / "a/record.json").read_text())["attempts"]
    first = next(iter(json.loads((tmp_path / "a/answer.json").read_text())["x"].values()))
    assert attempts > 1 and first == pytest.approx(-300 * 10.0 ** (1 - attempts))
    assert len((tmp_path / "a/output.txt").read_text()) == 9001
    for name, body in (("b", "import ctypes; ctypes.string_at(0)"), ("c", "1 / 0")):
        cli("solve", TINY, "--solver", solver_file(tmp_path, name, body), "--keep", tmp_path / name, expect=1)
        assert f'{name}.py", line 8' in (tmp_path / name / "traceback.txt").read_text()
