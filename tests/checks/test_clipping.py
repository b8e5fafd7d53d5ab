"""What the check clips is the first suspect."""

import pytest
from support import SAMPLES, cli, solver_file

import netlib_lf as nl

MODEL = SAMPLES / "hard/wrong_sign.mps"


def test_a_dual_of_the_wrong_sign_is_named_and_its_consequence_is_not():
    text = cli("check", MODEL, SAMPLES / "hard/wrong_sign.sol", expect=1).stdout
    assert "the dual of row R1 has the wrong sign (1)" in text.splitlines()[0] and "C0" not in text


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_also_where_it_leaves_a_column_broken(sense, sign):
    lp = nl.LinearProgram.from_arrays([-sign, -2 * sign], [[1, 1], [-1, 0]], [4, 0], sense=sense)
    found = nl.check(lp, [0, 4], [-sign * 0.5, sign * 3])
    assert found.message.startswith(f"the dual of row {found.worst_duals[0].name} has the wrong sign ({3 * sign})")
    assert [offender.violation for offender in found.worst_duals] == [3]


def test_an_x_within_the_tolerance_of_its_bound_is_named_if_clipping_it_breaks_a_row():
    lp = nl.LinearProgram.from_arrays([0, 0], A_eq=[[1e9, 1]], b_eq=[0])
    found = nl.check(lp, [-1e-7, 100])
    assert found.message.startswith(f"column {found.worst_bounds[0].name} is outside its bounds by 1e-07")


def test_harmless_clipping_is_not_blamed():
    assert "wrong sign" not in nl.check(MODEL, [3, 1], [-2, 1e-12]).message


def test_a_run_names_it_too(tmp_path):
    mine = solver_file(tmp_path, "mine", "return nl.Result([3, 1], y=[-2, 1])")
    assert "the dual of row R1 has the wrong sign" in nl.solve(MODEL, mine).message


def test_a_small_clipped_entry_does_not_hide_a_broken_row(tmp_path):
    mine = solver_file(tmp_path, "mine", "return nl.Result([300, 1], y=[-2, 1e-4])")
    message = nl.solve(MODEL, mine, "kkt").message
    assert "the dual of row R1 has the wrong sign" in message and "row R0 is off" in message


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", 1), ("max", -1)])
def test_a_farkas_ray_with_an_entry_of_the_wrong_sign(sense, sign):
    lp = nl.LinearProgram.from_arrays([1], [[1], [-1], [0.1]], [1, -2, 9], bounds=(None, None), sense=sense)
    found = nl.check(lp, None, [-2 * sign, -1.9 * sign, sign])
    assert "entry for row R2 has the wrong sign" in found.message


def test_a_direction_that_runs_into_a_bound():
    lp = nl.LinearProgram.from_arrays([-1, 0], A_eq=[[1, 1]], b_eq=[1])
    assert "runs into a bound of column C1" in nl.check(lp, [1, 0], ray=[1, -1]).message
