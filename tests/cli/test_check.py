"""`solve --solution` and `check`, on our own files and on those of other programs."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import planted
import pytest
from support import ROOT, SAMPLES, TINY, cli

import netlib_lf as nl
from netlib_lf.problems.highs_session import new_highs

WORKSHOP = ROOT / "data/examples/workshop.mps"  # a maximisation, whose optimum is 1800
POINT = "CHAIRS 40\nTABLES 10\nSHELVES 20\n"
SUFFIXES = pytest.mark.parametrize("suffix", [".json", ".sol"])


def checked(tmp_path, text, model=WORKSHOP):
    (path := tmp_path / "answer").write_text(text)
    return nl.check(model, path)


@SUFFIXES
def test_our_answer_reads_back_and_is_proven_optimal(tmp_path, suffix):
    path, model = tmp_path / f"answer{suffix}", SAMPLES / "mps/fixed_spaces_in_names.mps"
    record = json.loads(cli("solve", model, "--rule", "strict", "--solution", path, "--json").stdout)
    found = json.loads(cli("check", model, path, "--json").stdout)
    assert (found["passed"], found["proves"], found["objective"]) == (True, "optimal", record["objective"])
    assert "does not fit the model" in cli("check", WORKSHOP, path, expect=2).stderr


@SUFFIXES
@pytest.mark.parametrize(
    ("old", "new", "claim"),
    [(" 20 ", "-20 ", "infeasible"), ("COST                 2", "COST                -2", "unbounded")],
)
def test_our_rays_read_back_and_prove_nothing_of_another_lp(tmp_path, suffix, old, new, claim):
    (model := tmp_path / "model.mps").write_text(TINY.read_text().replace(old, new))
    path = tmp_path / f"answer{suffix}"
    assert f"{claim} (certified)" in cli("solve", model, "--rule", "kkt", "--solution", path, expect=1).stdout
    assert nl.check(model, path).proves == claim and not nl.check(TINY, path).passed


def test_failure_names_the_worst_rows_and_exits_with_1(tmp_path):
    (path := tmp_path / "answer.sol").write_text(POINT.replace("TABLES 10", "TABLES 11"))
    text = cli("check", WORKSHOP, path, expect=1).stdout
    assert "failed" in text and "WOOD" in text and "LABOUR" in text
    path.write_text(POINT)
    assert "optimality is unproven" in cli("check", WORKSHOP, path).stdout


def test_run_without_a_point_replaces_an_older_answer(tmp_path):
    (path := tmp_path / "answer.sol").write_text(POINT)
    cli("solve", WORKSHOP, "--solver", "askm", "--reference-time-limit", 1e-12, "--solution", path, expect=1)
    assert nl.check(WORKSHOP, path).message == "it holds no point"


def test_solution_never_overwrites_the_model_or_takes_an_unknown_format(tmp_path):
    (model := tmp_path / "model.sol").write_text(TINY.read_text())
    assert "the model itself" in cli("solve", model, "--solution", model, expect=2).stderr
    assert ".json or .sol" in cli("solve", model, "--solution", tmp_path / "a.txt", expect=2).stderr
    assert model.read_text() == TINY.read_text()


@pytest.mark.parametrize(
    "text",
    [
        f"# Solution for model WORKSHOP\n# Objective value = 1.8e+03\n{POINT}",
        f"=obj= 1800\n{POINT}",
        "solution status: optimal solution found\nobjective value: 1800\n" + POINT.replace("\n", " \t(obj:20)\n"),
        '{"x": {"SHELVES": 20, "TABLES": 10, "CHAIRS": 40}}',
    ],
)
def test_points_of_other_programs_are_read(tmp_path, text):
    found = checked(tmp_path, text)
    assert (found.proves, found.objective, found.warnings) == ("feasible", 1800, [])


def test_omitted_columns_are_zero_and_a_misstated_objective_is_called_out(tmp_path):
    found = checked(tmp_path, "=obj= 1800\nCHAIRS 1\n")
    assert (
        found.objective == 20 - 200
        and "2 of 3 columns" in found.warnings[0]
        and "states an objective" in found.warnings[1]
    )
    assert not checked(tmp_path, "=infeas=\n").passed
    assert not checked(tmp_path, POINT.replace("40", "nan")).passed


def test_gurobis_json_brings_its_duals(tmp_path):
    answer = nl.solve(WORKSHOP)
    content = {
        "SolutionInfo": {"Status": 2, "ObjVal": 1800},
        "Vars": [{"VarName": name, "X": x} for name, x in zip(answer.column_names, answer.x, strict=True)],
        "Constrs": [{"ConstrName": name, "Pi": y} for name, y in zip(answer.row_names, answer.y, strict=True)],
    }
    assert checked(tmp_path, json.dumps(content)).proves == "optimal"


@pytest.mark.parametrize(
    ("style", "tol", "proves"), [(0, 1e-9, "optimal"), (1, 1e-5, "optimal"), (4, 1e-9, "feasible")]
)
def test_highss_own_files_are_read(tmp_path, style, tol, proves):
    highs = new_highs()
    highs.readModel(str(WORKSHOP))
    highs.run()
    highs.writeSolution(str(path := tmp_path / "highs.sol"), style)
    assert nl.check(WORKSHOP, path, tol=tol).proves == proves


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("# nothing\n", "no values"),
        (POINT + "STOOLS 1\n", "no column 'STOOLS'"),
        (POINT + "CHAIRS 1\n", "line 4: 'CHAIRS' is given twice"),
        ("CHAIRS 4,500\n", "line 1: the comma in .4,500. could mark"),
        ("40\n10\n20\n", "line 1: expected a column's name"),
        ('{"x": {"CHAIRS": 40}}', "no value for column 'TABLES'"),
        ('{"x": [40, 10, 20]}', "names and values"),
        ('{"x": {"CHAIRS": 4', "not valid JSON"),
        ("Model status\nOptimal\n# Primal solution values\n# Columns 3\nCHAIRS 40\n", "truncated"),
    ],
)
def test_file_that_does_not_fit_is_bad_input(tmp_path, text, words):
    with pytest.raises(nl.InputError, match=words):
        checked(tmp_path, text)


def test_solve_takes_an_lp_in_memory_and_returns_x_and_y():
    lp, x, _ = planted.optimal(3, "max")
    answer = nl.solve(replace(lp, A=lp.A.toarray(), c=lp.c.tolist()))
    assert (answer.status, answer.certified, answer.objective) == ("solved", True, pytest.approx(lp.objective(x)))
    assert nl.check(lp, answer.x, answer.y).proves == "optimal"
    with pytest.raises(nl.InputError, match="not ndarray"):
        nl.solve(np.eye(2))


def test_projection_solvers_x_comes_without_slacks_and_within_its_bounds():
    lp = nl.read_mps(WORKSHOP)
    answer = nl.solve(lp, "askm", "accuracy")
    assert (answer.status, answer.certified, answer.y) == ("solved", False, None)
    assert np.all((lp.lower <= answer.x) & (answer.x <= lp.upper)) and lp.objective(answer.x) == answer.objective


@pytest.mark.parametrize("style", [0, 1, 4])
def test_highss_files_for_a_mip_are_read(tmp_path, style):
    model, highs = SAMPLES / "mps/marker_integer.mps", new_highs()
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(str(path := tmp_path / "highs.sol"), style)
    found = nl.check(model, path)
    assert (found.proves, found.objective) == ("feasible", highs.getObjectiveValue())


def test_gurobis_slacks_for_ranged_rows_are_passed_over(tmp_path):
    assert checked(tmp_path, POINT + "MPS_RgWOOD 3\n").objective == 1800


def test_series_goes_by_its_labels():
    assert nl.check(WORKSHOP, pd.Series({"SHELVES": 20, "TABLES": 10, "CHAIRS": 40})).objective == 1800
    assert nl.check(WORKSHOP, pd.Series([40, 10, 20])).objective == 1800


@SUFFIXES
def test_failure_says_if_the_answer_was_solved_to_another_tolerance(tmp_path, suffix):
    cli("solve", WORKSHOP, "--solver", "askm", "--tol", 1e-2, "--solution", path := tmp_path / f"answer{suffix}")
    assert "solved under accuracy at 0.01" in cli("check", WORKSHOP, path, "--tol", 1e-12, expect=1).stderr
