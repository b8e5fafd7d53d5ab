"""From a point to a status. Every expected figure is worked out by hand."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse
from support import TINY, records

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.quality import Quality
from netlib_lf.checks.rules import all_rules, rule_named
from netlib_lf.checks.verdict import Claim, verdict
from netlib_lf.problems.forms import Problem

INF, NAN = math.inf, math.nan
FIGURES = {
    "accuracy": ["worst_row", "reference_gap"],
    "accuracy-1": ["primal_residual", "objective_gap"],
    "paper": ["violation_ratio"],
    "residual": ["residual_norm"],
}
EACH_FIGURE = [(rule, figure) for rule, figures in FIGURES.items() for figure in figures]


def small_lp(sign=1):
    """Minimise x + 2y − 10 over x + y = 3, −4 ≤ x − y ≤ 1, 0 ≤ x ≤ 5, y ≥ 0. The optimum is −6, at (2, 1).

    With `sign` −1, maximise the negative. ‖b‖ is ‖(3, 4)‖ = 5.
    """
    lp = nl.LinearProgram(
        A=sparse.csr_array([[1.0, 1.0], [1.0, -1.0]]),
        c=sign * np.array([1.0, 2.0]),
        constant=sign * -10.0,
        sense="min" if sign == 1 else "max",
        row_lower=np.array([3.0, -4.0]),
        row_upper=np.array([3.0, 1.0]),
        lower=np.zeros(2),
        upper=np.array([5.0, INF]),
    )
    return nl.to_feasibility(lp, sign * -6.0)


def small_system():
    """3x + 4y ≤ 3, 2y ≤ 4, −x ≤ 0, and two rows that nothing violates. ‖b‖ is 5 over the finite entries."""
    A = np.array([[3.0, 4.0], [0.0, 2.0], [-1.0, 0.0], [0.0, 0.0], [1.0, 1.0]])
    return Problem(A, np.array([3.0, 4.0, 0.0, 0.0, INF]))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("x", "objective", "residual", "gap"),
    [
        ([2, 1], -6, 0, 0),
        ([0, 3], -4, 0, 2 / 7),  # feasible, but not optimal
        ([4, 0], -6, math.hypot(1, 3) / 6, 0),  # the optimal value, above both rows
        ([0, 0], -10, 3 / 6, 4 / 7),  # better than the optimum, below the equality
        ([0, 7], 4, math.hypot(4, 3) / 6, 10 / 7),  # below the range
        ([9, -2], -5, math.hypot(2, 4) / 6, 1 / 7),  # counts as (5, 0)
    ],
)
def test_accuracy_is_taken_on_the_lp_as_written(x, objective, residual, gap, sign):
    found = QualityMeter(small_lp(sign), 10.0).quality(x)
    assert (found.objective, found.primal_residual, found.objective_gap) == pytest.approx(
        (sign * objective, residual, gap)
    )


def test_violations_are_taken_on_the_feasibility_form_without_clipping():
    meter = QualityMeter(small_lp(), 10.0)  # at x₀ the objective's row is the worst: 30 − 4
    found = meter.quality([9, -2, 0])  # the rows are off by 4 and 10, the bounds by 4 and 2, the objective by 1
    assert (found.max_violation, found.violation_ratio) == pytest.approx((10, 10 / 26))
    assert found.residual_norm == pytest.approx(math.sqrt(16 + 100 + 16 + 4 + 1))


def test_a_point_of_the_lp_gets_its_best_slacks_but_given_slacks_count():
    meter = QualityMeter(small_lp(), 10.0)
    assert meter.quality([1.5, 1.5]).residual_norm == pytest.approx(0.5)  # only the objective's row: 4.5 − 4
    assert meter.quality([2, 1, 3]).max_violation == 3


@pytest.mark.parametrize("x", [[], [1], [1, 2, 3, 4], [[2, 1]]])
def test_a_point_of_another_shape_is_refused(x):
    with pytest.raises(nl.InputError, match=r"2 \(the LP\) or 3"):
        QualityMeter(small_lp(), 10.0).quality(x)


def test_figures_of_a_plain_system():
    found = QualityMeter(small_system(), 10.0).quality([-3, 4])  # Ax − b is (4, 4, 3, 0, −∞), and was (67, 16, …) at x₀
    assert vars(found) == pytest.approx(
        {
            "objective": 0,
            "primal_residual": math.sqrt(41) / 6,
            "objective_gap": 0,
            "max_violation": 4,
            "violation_ratio": 4 / 67,
            "residual_norm": math.sqrt(41),
            "satisfied": 2 / 5,
            "strictly_satisfied": 1 / 5,
            "x_norm": 5,
            "worst_row": 3,
            "reference_gap": 0,
            "objective_unit": None,
            "worst_bound": None,
            "objective_constant": 0,
            **dict.fromkeys(["dual_objective", "dual_residual", "worst_column", "duality_gap", "strict_gap"]),
        }
    )


def test_unit_rows_change_the_ratio_only():
    found = QualityMeter(small_system(), 10.0, unit_rows=True).quality([-3, 4])  # (4/5, 4/2, 3/1), and 67/5 at x₀
    assert (found.violation_ratio, found.max_violation, found.residual_norm) == pytest.approx(
        (3 / 13.4, 4, math.sqrt(41))
    )


def test_from_a_feasible_start_only_a_feasible_point_meets_the_paper_rule():
    meter = QualityMeter(Problem(np.eye(2), np.ones(2)), 0.0)
    assert [meter.quality(x).violation_ratio for x in ([1, 0], [1.001, 0])] == [0, INF]


@pytest.mark.parametrize("rule", FIGURES)
@pytest.mark.parametrize("bad", [NAN, INF, -INF])
def test_a_point_that_is_not_finite_meets_no_rule(rule, bad):
    empty_column = Problem(sparse.csr_array([[1.0, 0.0]]), np.ones(1))
    for problem, x in ((small_lp(), [bad, 1]), (small_lp(), [2, 1, bad]), (empty_column, [0, bad])):
        assert not rule_named(rule).is_met(QualityMeter(problem, 10.0).quality(x), 1e300)


@pytest.mark.parametrize(("rule", "figure"), EACH_FIGURE)
@pytest.mark.parametrize(
    ("value", "met"), [(0.0, True), (0.25, True), (0.2500001, False), (INF, False), (NAN, False), (None, False)]
)
def test_each_figure_of_a_rule_must_be_at_most_the_tolerance(rule, figure, value, met):
    others_are_bad = dict.fromkeys(vars(Quality()), 9.0) | dict.fromkeys(FIGURES[rule], 0.2)
    assert rule_named(rule).is_met(Quality(**others_are_bad | {figure: value}), 0.25) is met


def test_the_error_is_the_largest_figure():
    error = rule_named("accuracy").error
    assert [error(Quality(primal_residual=r, objective_gap=g)) for r, g in ((0.1, 0.3), (0.4, 0.3))] == [0.3, 0.4]
    assert math.isnan(error(Quality(primal_residual=0.1)))


@pytest.mark.parametrize("name", ["acuracy", "Paper", "", None, 1])
def test_an_unknown_rule_is_bad_input(name):
    with pytest.raises(nl.InputError, match=r"the rule must be .*accuracy.*paper.*residual.*, not "):
        rule_named(name)


GOOD, BAD = Quality(residual_norm=0.5), Quality(residual_norm=2.0)


def status(claimed, quality, late=False):
    claim = Claim(nl.Status(claimed), x=None if quality is None else np.zeros(1))
    meter = SimpleNamespace(quality=lambda x, y: quality)
    return verdict(claim, meter, rule_named("residual"), 1.0, late).status


@pytest.mark.parametrize("claimed", nl.Status)
def test_a_good_answer_is_solved_whatever_the_solver_says_unless_it_is_late(claimed):
    assert status(claimed, GOOD) == "solved"
    assert {status(claimed, quality, late=True) for quality in (GOOD, BAD, None)} == {"time_limit"}


def test_a_claim_of_success_is_not_believed():
    assert [status("solved", quality) for quality in (BAD, Quality(), None)] == ["inaccurate", "inaccurate", "error"]


@pytest.mark.parametrize("claimed", [claimed for claimed in nl.Status if claimed != "solved"])
def test_a_claim_of_failure_stands_without_a_good_answer(claimed):
    assert status(claimed, BAD) == status(claimed, None) == claimed


NEW_RULE = """
from ..rule import Rule


class New(Rule):
    name = "new"
    error_name = "largest violation"

    def figures(self, quality):
        return [quality.max_violation]

    def in_words(self, tol, unit_rows):
        return f"no row is off by more than {tol}"


RULE = New()
"""
# One process for all the commands, which saves their imports.
COMMANDS = """
import json, sys
from netlib_lf.cli import app

for arguments in json.loads(sys.argv[1]):
    assert not app(arguments, standalone_mode=False), arguments
"""


def test_a_new_rule_needs_one_new_file(tmp_path):
    shutil.copytree(Path(nl.__file__).parent, tmp_path / "netlib_lf")  # with its compiled kernels
    (tmp_path / "netlib_lf/checks/rules/new.py").write_text(NEW_RULE)
    options = [str(TINY), "--rule", "new", "--tol", "1e-5", "--time-limit", "100"]
    commands = [
        ["solve", *options, "--solver", "askm", "--json"],
        ["solve", *options, "--solver", "highs-simplex", "--json"],
        ["compare", *options, "--solvers", "askm,highs-simplex", "--repeats", "1", "--out", "out"],
    ]
    command = [sys.executable, "-c", COMMANDS, json.dumps(commands)]  # -c imports from the working directory first
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    solved = [json.loads(line) for line in done.stdout.splitlines()[:2]]
    for runs in (solved, records(tmp_path / "out")):
        assert [run["solver"] for run in runs] == ["askm", "highs-simplex"]
        assert all((run["rule"], run["status"]) == ("new", "solved") and run["max_violation"] <= 1e-5 for run in runs)
    for report in ("report.md", "report.html"):
        assert "no row is off by more than" in (tmp_path / "out" / report).read_text()


def test_each_rules_traits():
    def having(trait):
        return {rule.name for rule in all_rules() if getattr(rule, trait)}

    assert having("needs_optimum") == {"accuracy", "paper", "residual"}
    assert (having("on_plain_systems"), having("stops_early")) == ({"paper", "residual"}, {"paper"})
    assert {rule.name: rule.edition for rule in all_rules() if rule.edition != 1} == {"accuracy": 2, "strict": 3}
    assert ["unit rows" in rule_named("paper").in_words("1", unit) for unit in (False, True)] == [False, True]


@pytest.mark.parametrize("x", [[-5.0, 9.0], [0.0, 0.0], [9.0, 9.0]])
def test_the_short_way_to_an_error_agrees_with_the_full_figures(x):
    lp = nl.LinearProgram.from_arrays([0, 0], A_eq=[[1, 1]], b_eq=[3], bounds=(0, 4))
    meter, rule = QualityMeter(nl.to_feasibility(lp, 0.0), 1000.0), rule_named("accuracy")
    assert meter.error(rule, np.array(x)) == pytest.approx(rule.error(meter.quality(np.array(x))))
