"""Solution files, as solvers and people write them."""

import json
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import SAMPLES

import netlib_lf as nl
from netlib_lf.formats.solutions.named import NamedSolution
from netlib_lf.formats.solutions.writing import write_solution
from netlib_lf.problems.highs_session import new_highs

CASES = SAMPLES / "solutions"
EXPECTED = json.loads((CASES / "expected.json").read_text())
PLAIN = CASES / "plain.mps"  # its optimum is 36, at (6, 8, 0), with the duals (2, 1, 0)
SAVED = {
    "as written": lambda text: text.encode(),
    "on Windows": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode(),
    "as UTF-16": lambda text: text.encode("utf-16"),
    "with blank rows": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "with a title": lambda text: f"Feed mix, second try\n\n{text}".encode(),
    "with tabs": lambda text: re.sub(r"(?<![A-Z]{2}) +| +(?![A-Z]{1,4}\")", "\t", text).encode(),
}


@pytest.fixture
def check(tmp_path):
    def check(content, model=PLAIN):
        (path := tmp_path / "answer").write_bytes(content.encode() if isinstance(content, str) else content)
        return nl.check(model, path)

    return check


def sample(name):
    return (CASES / name).read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gets_its_verdict_however_it_was_saved(check, name):
    expected = EXPECTED[name]
    for way, saved in SAVED.items():
        found = check(saved(sample(name)), CASES / expected["model"])
        assert found.passed == expected["passed"], way
        assert (found.dual_residual is not None) == expected["duals"], way
        assert found.objective == pytest.approx(expected.get("objective", found.objective)), way


@pytest.mark.parametrize(
    "text",
    [
        "OATS\t6,5\nCORN\t8\n",
        'name,value\nOATS,"6,5"\nCORN,"8,0"\n,\n',
        "Run of 3 May\nvariable;reduced cost;value;;\nOATS;0;6,5;;\nCORN;0;8;;\n",
        "value,name,\n6.5,OATS,1\n8,CORN,2\n",
        "6.5,OATS\n8,CORN\n",
        "# run 3\nObjective: 37\nOATS = 6.5\nCORN = 8\n",
        "OATS: 6.5\nCORN: 8\n",
        "```csv title=mix\nOATS,6.5\nCORN,8\n```\n",
        "Feed mix, second try\nRun of May 3\nOATS 6.5\nCORN 8\n",
        "Run of May,3\nname,value\nOATS,6.5\nCORN,8\n",
        "Objective = 37\nOATS=6.5\nCORN=8\n",
        "   name  value\n0  OATS    6.5\n1  CORN    8.0\n",
        ",OATS,CORN,HAY\n0,6.5,8,0\n",
        '{"status": "Optimal", "objective": 37, "OATS": 6.5, "CORN": 8}',
        "Value of objective function: 37\n\nActual values of the variables:\nOATS      6.5\nCORN   8\n",
    ],
)
def test_lists_are_read(check, text):
    found = check(text)
    assert (found.proves, found.objective) == ("feasible", 37) and "states" not in str(found.warnings)


@pytest.mark.parametrize(
    "text", ["x[1,2],3\ny=z,4\n", "x[1,2] = 3\ny=z = 4\n", '"x[1,2]",3\ny=z,4\n', "x[1,2] 3\ny=z 4\n"]
)
def test_a_name_may_hold_the_separator(check, text):
    lp = replace(nl.LinearProgram.from_arrays([1, 10]), column_names=("x[1,2]", "y=z"))
    assert check(text, lp).objective == 43


@pytest.mark.parametrize("name", ["```", "```csv", "#dual", "# ray", "{}", "<?xml", "s bas 1 1", ":r", ","])
def test_our_own_file_is_read_whatever_its_names_look_like(tmp_path, name):
    lp = nl.LinearProgram.from_arrays([-1, -10], [[1, 1]], [5], bounds=[(0, None), (0, 3)])
    written = NamedSolution(status="solved", rule="kkt", tol=1e-6, x={name: 2.0, "b": 3.0}, y={name: -1.0})
    write_solution(written, path := tmp_path / "answer.sol")
    found = nl.check(replace(lp, column_names=(name, "b"), row_names=(name,)), path)
    assert (found.proves, found.objective) == ("optimal", -32)


@pytest.mark.parametrize(
    ("text", "piece"),
    [
        ("OATS@6 x\nCORN 8\n", " "),
        ("CORN 8\nOATS@6 x\n", " (obj:"),
        ("objective@x\nOATS x\n", "=."),
        ("objective 1@x y\nOATS x\n", "."),
        ("# Held to kkt at 1@x\n", "."),
        ("Optimal - objective value 3\n0 OATS@6\n", " "),
        ("NAME a\nC OATS 6\nC CORN@x 8\nENDATA\n", " "),
        ("Rows: 3\nColumns: 3\nObjective:@\n", "x"),
        ("Model status\nOptimal\n# Primal solution values\n# Columns @\n", "1"),
    ],
)
def test_a_long_line_is_refused_like_a_short_one(check, text, piece):
    """A pattern that goes back over the line would not finish."""
    with pytest.raises(nl.InputError):
        check(text.replace("@", piece * (300_000 // len(piece))))


def test_flat_json_may_have_columns_called_x_and_y(check):
    lp = replace(nl.LinearProgram.from_arrays([1, 10], [[1, 1]], [9]), column_names=("x", "y"))
    assert check('{"x": 3, "y": 4}', lp).objective == 43


@pytest.mark.parametrize(
    "text",
    [
        "name,value,dual\nOATS,0,5\nCORN,0,1\nHAY,14,0\nENERGY,14,2\nFIBRE,56,0\nSTORE,14,0\n",
        "HAY 14\n# Dual ENERGY 2\n# dual: FIBRE 0\n# dual STORE = 0\n",
        "HAY;14,0\n#;dual;ENERGY;2,0\n#;dual;FIBRE;0\n#;dual;STORE;0\n",
        '{"x": {"OATS": 0, "CORN": 0, "HAY": 14}, "shadow_prices": {"ENERGY": 2, "FIBRE": 0, "STORE": 0}}',
    ],
)
def test_duals_are_read_and_so_a_suboptimal_point_fails(check, text):
    found = check(text)
    assert (found.passed, found.objective, found.dual_objective) == (False, 98, 28)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"x": {"OATS": 0, "CORN": 0, "HAY": 14}, "prices": {"ENERGY": 2}}', "'prices' is not read"),
        ("name,value,dual\nHAY,14,0\n", "'dual' is not read"),
        ("HAY 14\n# duals\n# ENERGY 2\n", "line 3 is a comment; write a dual as"),
        ("HAY 14\n# dual ENRGY 2\n", "line 2 looks like a dual"),
        (sample("clp.txt"), "printingOptions all"),
    ],
)
def test_duals_that_are_not_read_are_warned_of(check, text, words):
    found = check(text)
    assert found.proves == "feasible" and words in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Dear all,\nthe optimum is attached.\n", "no solution file that we can read. check reads .*Xpress"),
        ("<html><body/></html>", "no solution file that we can read"),
        ("INDEX NAME AT ACTIVITY LOWER\n0 OATS BS 6.0 0.0\n1 CORN BS 8.0 0.0 NONE\n", "no solution file that we"),
        (sample("plain.mps"), "this is a model, not a solution"),
        ("OATS,6,5\nCORN,8,0\n", "ambiguous which cell is the value"),
        ("OATS,6\nCORN,8,5\n", "perhaps from a decimal comma"),
        ("OATS;1,234\nCORN;8\n", "could mark decimals or thousands"),
        ("OATS;6,5\nCORN;8,5\nHAY;0.25\n", "another decimal mark"),
        ("OATS = None\nCORN = 8\n", "line 1: 'None' is not a number"),
        (",name,value\n0,OATS,six\n1,CORN,8\n", "line 2: 'six' is not a number"),
        (",name,value\n0,OATS,\n1,CORN,8\n", "line 2: '' is not a number"),
        ("OATS 6\nENERGY 2\n", "no column 'ENERGY', but a row of that name"),
        ("name,value\nWINTER WHEAT,6\nCORN,8\n", "does not fit .* no column 'WINTER WHEAT'"),
        ("Feed mix 2\nname value\nWINTER WHEAT 6\nRED BEANS 1\nCORN 8\n", "no column 'WINTER WHEAT'"),
        (",name,value\n0,WINTER WHEAT,6\n1,CORN,8\n", "no column 'WINTER WHEAT'"),
        ("Futter;Menge\nWINTER WHEAT;6\nCORN;8\n", "no column 'WINTER WHEAT'"),
        ("name,value\nWINTER WHEAT,6\n", "no column 'WINTER WHEAT'"),
        ("OATS 6\n```CORN 8\n", "no column '```CORN'"),
        (sample("gurobi_spaces.json").replace("VarName", "VTag"), '"VTag" in place of "VarName".* as .sol'),
        (sample("gurobi_spaces.json").replace("ConstrName", "CTag"), '"CTag" in place of "ConstrName"'),
        ("OATS 6\nConstant 2\n", "no column 'Constant'"),
        ("HAY 14\n# dual ENERGY 2\n", "no value for row 'FIBRE'"),
        ('{"x": {"HAY": 14}, "y": {}, "duals": {}}', "ambiguous whether 'y' or 'duals'"),
        (sample("xpress.slx").replace("ENDATA", ""), "truncated"),
        (sample("glpsol_simplex.txt").partition("j 3")[0], "truncated"),
        (sample("glpsol_report.txt").partition("     3 HAY")[0], "truncated"),
        (sample("cplex.sol").partition("</variables>")[0], r"line \d+: not valid XML"),
        (
            sample("cplex.sol").replace("?>", '?><!DOCTYPE a [<!ENTITY six "6">]>').replace('"6" r', '"&six;" r'),
            "entities",
        ),
        (sample("clp_all.txt").replace("CORN                   8", "CORN  8,0"), "line 6: '8,0' is not a number"),
        (sample("highs_split_range.sol"), "no row 'STORElo'"),  # STORE has no range here
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(check, text, words):
    with pytest.raises(nl.InputError, match=words):
        check(text)


def test_a_name_that_could_be_two_columns_is_called_ambiguous(check):
    lp = replace(nl.LinearProgram.from_arrays([1, 10, 100]), column_names=("A B_C", "A_B C", "D E"))
    assert check("D_E 1\n", lp).objective == check("DE 1\n", lp).objective == 100
    with pytest.raises(nl.InputError, match="'A_B_C' is ambiguous"):
        check("A_B_C 1\n", lp)
    lp = replace(lp, column_names=("A B", "A_B", "C"))
    assert check("A B 1\nA_B 2\nC 0", lp).warnings == [] and "ambiguous" in check("A_B 2\n", lp).warnings[0]
    with pytest.raises(nl.InputError, match="'A_B' is ambiguous"):
        check("A_B 1\nA_B 2\n", lp)


def test_only_the_constants_column_is_filled_in(check):
    lp = nl.LinearProgram.from_arrays([1, 1], [[1, 1]], [9], bounds=[(0, 1), (1, 1)])
    assert check("C0 0\n", lp).message == "x is outside its bounds, in column C1"


def test_a_spoilt_x_fails_also_where_the_objective_is_a_row(check):
    found = check(sample("highs_glpsol_raw.txt").replace("j 1 b 6", "j 1 b 5"))
    assert found.message == "x breaks some rows" and "another order" in found.warnings[-1]


TIGHT = replace(  # a maximisation with a constant, a long name, and a range that binds at each end
    nl.LinearProgram.from_arrays([3, -2, 1], [[1, 0, 1], [0, 1, -1], [1, 1, 1]], [6, 8, 30], sense="max"),
    constant=5.0,
    row_names=("a_range_with_a_long_name", "2nd[a]", "slack"),
    column_names=("a_column_with_a_long_name", "y", "z"),
    row_lower=np.array([1, 2, -np.inf]),
)
PROGRAMS = {
    "clp": "clp copy.lp solve printingOptions all solution answer",
    "glpsol -w": "glpsol --lp copy.lp -w answer",
    "glpsol -o": "glpsol --lp copy.lp -o answer",
}


@pytest.mark.filterwarnings("ignore::netlib_lf.ModelWarning")
@pytest.mark.parametrize("command", PROGRAMS.values(), ids=PROGRAMS)
def test_a_programs_answer_for_our_copy_of_a_model_passes(tmp_path, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the program is not installed")
    nl.write_mps(TIGHT, tmp_path / "copy.lp")
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    found = nl.check(TIGHT, tmp_path / "answer")
    assert (found.proves, found.objective, found.warnings) == ("optimal", 19, [])


@pytest.mark.parametrize("style", [0, 1, 3])
def test_highss_answer_for_its_own_copy_of_a_model_passes(tmp_path, style):
    nl.write_mps(TIGHT, tmp_path / "model.mps")
    highs = new_highs()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.writeModel(str(tmp_path / "copy.lp"))
    highs.readModel(str(tmp_path / "copy.lp"))
    highs.run()
    highs.writeSolution(str(tmp_path / "answer"), style)
    assert nl.check(TIGHT, tmp_path / "answer").proves == "optimal"


@pytest.mark.parametrize(
    "text", ["Infeasible - objective value 3\n** 0 OATS 6 0\n 1 CORN 8 0\n", "s bas 0 0 n i 0\ne o f\n"]
)
def test_a_claim_of_infeasible_with_no_ray_fails(check, text):
    assert check(text).message.startswith("the claim of infeasible does not pass")


def test_a_rounded_answer_that_fails_is_told_the_tolerance_at_which_it_passes(check):
    found = check(sample("clp_all.txt").replace("OATS                   6", "OATS 5.9995"))
    assert not found.passed and found.warnings[-1].endswith(
        "8 digits, which can make a right answer fail; this one passes at --tol 1e-4"
    )


NUMBERED = replace(nl.LinearProgram.from_arrays([3, 5], [[1, 1]], [3], sense="max"), column_names=("1", "2"))


@pytest.mark.parametrize(
    "text", ["1 2\n2 1\n", "name,value,reduced_cost\n1,2,0\n2,1,0\n", ",value,name\n0,2,1\n1,1,2\n"]
)
def test_names_that_are_numbers_are_told_from_values(check, text):
    assert check(text, NUMBERED).objective == nl.check(NUMBERED, pd.Series({2: 1.0, 1: 2.0})).objective == 11
    with pytest.raises(nl.InputError, match="ambiguous which cell is the name"):
        check("1,2,0\n2,1,0\n", NUMBERED)


def test_scips_files_with_no_point_or_a_column_called_objective(check):
    assert check("no solution available\n").message == "it holds no point"
    lp = replace(NUMBERED, column_names=("objective", "b"))
    assert check("objective value:   11\nobjective  2 \t(obj:3)\nb  1 \t(obj:5)\n", lp).objective == 11
