"""`nl.RowAction`: the author brings the step, and the harness does the rest."""

import numpy as np
import pytest
from scipy import sparse
from support import ROOT, TINY, cli

import netlib_lf as nl
from netlib_lf.problems.forms import Problem
from netlib_lf.solvers.row_action.solver import Askm, AskmNumpy, Skm, SkmNumpy

RNG = np.random.default_rng(0)
A = RNG.normal(size=(60, 5)) * RNG.uniform(0.01, 100, size=(60, 1))
B = A @ RNG.normal(size=5) + 0.1


class Plain(nl.RowAction):
    def __init__(self, length=1.0):
        self.length = length

    def iterates(self, A, b, x, samples):
        for sample in samples:
            a, b_i = self.most_violated(A, b, x, sample)
            x -= self.length * max(a @ x - b_i, 0) * a
            yield x


def run(method, matrix=A, **options):
    """In this process."""
    problem = Problem(matrix, B)
    return method.solve(method.build(problem), nl.Request(rule="residual", tol=1e-5, **options))


@pytest.mark.parametrize("matrix", [A, sparse.csr_array(A)], ids=["dense", "sparse"])
@pytest.mark.parametrize("seed", [0, 1])
def test_it_gets_unit_rows_and_the_samples_of_the_compiled_method(matrix, seed):
    mine = run(Plain(), matrix, seed=seed, beta=7)
    compiled = nl.skm(matrix, B, rule="residual", tol=1e-5, beta=7, seed=seed)
    assert (mine.status, mine.iterations) == ("solved", compiled.iterations) and mine.x == pytest.approx(compiled.x)
    assert np.linalg.norm(np.maximum(A @ mine.x - B, 0)) <= 1e-5


def test_the_numpy_solvers_take_the_steps_of_the_compiled_ones():
    runs = nl.compare(TINY, ["skm", "skm-numpy", "askm", "askm-numpy"], rule="paper", tol=1e-3, repeats=2)
    steps = runs.pivot(index="seed", columns="solver", values="iterations")
    assert set(runs.status) == {"solved"} and not steps["skm"].equals(steps["askm"])
    assert steps["skm"].equals(steps["skm-numpy"]) and steps["askm"].equals(steps["askm-numpy"])


@pytest.mark.parametrize(("compiled", "in_numpy"), [(Skm, SkmNumpy), (Askm, AskmNumpy)])
def test_twins_end_alike_under_a_budget_of_steps(compiled, in_numpy):
    needed = run(compiled(beta=7)).iterations
    for budget, status in ((1, "iteration_limit"), (needed - 1, "iteration_limit"), (needed, "solved")):
        one, other = (run(kind(beta=7), iteration_limit=budget) for kind in (compiled, in_numpy))
        assert (one.status, one.iterations) == (other.status, other.iterations) == (status, budget)
        assert one.x == pytest.approx(other.x)


def test_the_lower_of_the_budget_and_a_methods_own_limit_holds():
    assert [run(Skm(max_iter=3), iteration_limit=budget).iterations for budget in (2, 4)] == [2, 3]


def test_divergence_is_caught():
    assert run(Plain(length=5)).status == "diverged"


def test_a_method_that_stops_yielding_has_not_solved_it():
    class Tired(nl.RowAction):
        def iterates(self, A, b, x, samples):
            yield x

    assert (run(Tired()).status, run(Tired()).iterations) == ("iteration_limit", 1)


def test_a_method_may_choose_its_own_rows():
    class Motzkin(Plain):
        def iterates(self, A, b, x, samples):
            return super().iterates(A, b, x, iter(lambda: list(range(len(b))), None))

    result = run(Motzkin())
    assert result.status == "solved" and result.details["samples_per_step"] == 0


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (lambda A, b, x: x, "not return one"),
        (lambda A, b, x: [x[:2]], "shape"),
        (lambda A, b, x: b.fill(9), "read-only"),
    ],
)
def test_a_mistake_is_named(step, words):
    class Wrong(nl.RowAction):
        def iterates(self, A, b, x, samples):
            return step(A, b, x)

    with pytest.raises(ValueError, match=words):
        run(Wrong())


def test_the_example_is_ranked_by_its_steps_and_warned_of_by_time(tmp_path):
    solvers = f"{ROOT / 'examples/heavy_ball.py'}:beta=10,skm:beta=10"
    command = ["compare", "gaussian-200x40", "--solvers", solvers, "--rule", "residual", "--repeats", 5]
    by_steps = " ".join(cli(*command, "--out", tmp_path, "--by", "iterations").stdout.split())
    assert by_steps.startswith("heavy_ball wins") and "as many steps" in by_steps and "unlike" not in by_steps
    by_time = " ".join(cli("report", tmp_path).stdout.split())
    assert "ran in NumPy, and skm compiled" in by_time and "as many steps" not in by_time


GREEDY = """
import numpy as np
import netlib_lf as nl

class Greedy(nl.RowAction):
    def iterates(self, A, b, x, samples):
        for _ in samples:
            a, b_i = {choice}
            x = x - max(a @ x - b_i, 0) * a
            yield x
"""


@pytest.mark.parametrize(
    ("choice", "repeats"),
    [("self.most_violated(A, b, x, np.arange(len(b)))", 1), ("A[i := np.argmax(A @ x - b)], b[i]", 3)],
)
def test_drawing_a_sample_and_then_searching_all_rows_is_an_unlike_step(tmp_path, choice, repeats):
    (greedy := tmp_path / "greedy.py").write_text(GREEDY.format(choice=choice))
    options = ["--rule", "residual", "--by", "iterations", "--repeats", repeats, "--out", tmp_path / "out"]
    printed = " ".join(cli("compare", "gaussian-200x20", "--solvers", f"{greedy},skm", *options).stdout.split())
    assert "Steps of unlike methods" in printed and "wins" not in printed
