"""The same LPs in each tool, where `optimize` must leave what the tool's own HiGHS leaves."""

from dataclasses import replace

import numpy as np
import pytest
from planted import INF, lp_of

import netlib_lf as nl
from benchmarks import tool_models
from netlib_lf.modelling.translation import Translation

FREE, POSITIVE = (-INF, INF), (0, INF)
# Rows of each relation, two of them ranges. The columns: positive, free, fixed, boxed, negative, boxed and unused.
PLAN = lp_of(
    [
        [1, 2, 1, 1, 0, 0, 0],
        [3, -1, 0, 1, 1, 0, 0],
        [1, 1, 0, -2, 0, 1, 0],
        [0, 1, 2, 0, -1, 3, 0],
        [2, 0, 0, 1, 1, 1, 0],
    ],
    [2.1, -1.3, 0.7, 1.9, 0.4, -0.6, 0],
    [(-INF, 14.3), (1.7, INF), (2.9, 2.9), (4.1, 9.7), (0.3, 8.9)],
    [POSITIVE, FREE, (1.5, 1.5), (-1, 2.3), (-INF, 0), (0, 1.1), (0, 0)],
)
INFEASIBLE = lp_of([[1, 1], [1, -1]], [1, 1], [(5, INF), (-INF, 9)], [(0, 2), (0, 2)])
UNBOUNDED = lp_of([[1, -1], [1, 1]], [-1, -1], [(-INF, 1), (1, INF)], [POSITIVE] * 2)


def numbers(values):
    return np.array([np.nan if value is None else value for value in values], dtype=float)


class Pulp:
    make = staticmethod(tool_models.in_pulp)

    def own_solve(self, model):
        pulp = pytest.importorskip("pulp", "3.0", "its HiGHS gave no duals before")
        model.solve(pulp.HiGHS(msg=False))
        if model.sense == pulp.LpMaximize and hasattr(model, "status"):
            # Before PuLP 4, its HiGHS leaves the duals of the negated objective, where its other solvers do not.
            for variable in model.variables():
                variable.dj = -variable.dj
            for row in self.rows(model):
                row.pi = -row.pi

    def rows(self, model):
        return model.constraints() if callable(model.constraints) else list(model.constraints.values())

    def status(self, model):
        return getattr(model, "status", None), getattr(model, "sol_status", None)

    def answer(self, model):
        columns, rows = model.variables(), self.rows(model)
        duals = [*(row.pi for row in rows), *(row.slack for row in rows), *(column.dj for column in columns)]
        return numbers([model.objective.value(), *(column.value() for column in columns), *duals])


class Pyomo:
    make = staticmethod(tool_models.in_pyomo)
    interface = "highs"

    def own_solve(self, model):
        import pyomo.environ as pyo

        if self.interface not in pyo.SolverFactory:
            pytest.skip("this Pyomo has only its older interface to HiGHS")
        solver = pyo.SolverFactory(self.interface)
        if pyo.check_optimal_termination(solver.solve(model.clone(), load_solutions=False)):
            pyo.SolverFactory(self.interface).solve(model)

    def status(self, model):
        return [variable.stale for variable in model.x.values()]

    def answer(self, model):
        columns, objective = list(model.x.values()), model.cost(exception=False)
        duals = [*(model.dual.get(row) for row in model.row.values()), *(model.rc.get(column) for column in columns)]
        return numbers([objective, *(column.value for column in columns), *duals])


class PyomoAppsi(Pyomo):
    interface = "appsi_highs"


class Linopy:
    make = staticmethod(tool_models.in_linopy)

    def own_solve(self, model):
        model.solve("highs", io_api="direct", output_flag=False, presolve="off")

    def status(self, model):
        return model.status, model.termination_condition

    def answer(self, model):
        if not hasattr(model, "solution"):
            return numbers([model.objective.value])
        return numbers([model.objective.value, *model.solution["x"].values, *map(float, model.dual.values())])


class Cvxpy:
    make = staticmethod(tool_models.in_cvxpy)

    def own_solve(self, model):
        model.solve("HIGHS", presolve="off")

    def status(self, model):
        return model.status, model.value if model.status != "optimal" else None

    def answer(self, model):
        parts = [model.objective.value, model.variables()[0].value, *(row.dual_value for row in model.constraints)]
        return numbers(value for part in parts for value in np.ravel(part))


TOOLS = [Pulp(), Pyomo(), Linopy(), Cvxpy()]


def each(tools):
    return pytest.mark.parametrize("tool", tools, ids=lambda tool: type(tool).__name__)


@pytest.fixture(autouse=True)
def installed(tool):
    pytest.importorskip(type(tool).__name__.lower().removesuffix("appsi"))


@each([*TOOLS, PyomoAppsi()])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_values_duals_and_status_are_those_of_the_tools_own_highs(tool, sense):
    lp = replace(PLAN, sense=sense, constant=0.0 if isinstance(tool, Linopy) else 7.5)
    ours, theirs = tool.make(lp), tool.make(lp)
    tool.own_solve(theirs)
    own_status = tool.status(theirs)  # in Pyomo, any later solve makes its values stale
    result = nl.optimize(ours)
    assert result.status == "solved" and result.objective == pytest.approx(tool.answer(theirs)[0])
    assert tool.answer(ours) == pytest.approx(tool.answer(theirs), abs=1e-9, nan_ok=True)
    assert tool.status(ours) == own_status


@each(TOOLS)
@pytest.mark.parametrize(("lp", "status"), [(INFEASIBLE, "infeasible"), (UNBOUNDED, "unbounded")])
def test_a_model_with_no_optimum_gets_the_tools_own_status_and_no_values(tool, lp, status):
    ours, theirs = tool.make(lp), tool.make(lp)
    tool.own_solve(theirs)
    assert nl.optimize(ours).status == status
    assert tool.status(ours) == tool.status(theirs) and np.isnan(tool.answer(ours)).all()


class Boaster(nl.Solver):
    """Claims that a feasible point which is not optimal is."""

    def solve(self, problem, request):
        return replace(nl.adr(replace(problem.lp, c=-problem.lp.c)), status="solved")


@each(TOOLS)
def test_an_answer_that_fails_is_not_written_and_the_last_one_is_cleared(tool):
    model = tool.make(PLAN)
    nl.optimize(model)
    when_optimal = tool.status(model)
    with pytest.warns(nl.ModelWarning, match=r"ended as inaccurate.*(row|column) (x|row|constraints)[_\[]") as caught:
        result = nl.optimize(model, Boaster)
    assert result.status == "inaccurate" and np.isnan(tool.answer(model)).all()
    assert tool.status(model) != when_optimal or when_optimal == (None, None)
    assert [warning.filename for warning in caught if warning.category is nl.ModelWarning] == [__file__]


@each(TOOLS)
def test_a_model_goes_wherever_an_lp_goes(tool, tmp_path):
    model, optimum = tool.make(PLAN), pytest.approx(nl.adr(PLAN, vertex=True).objective)
    nl.write_mps(model, tmp_path / "plan.mps")
    written, answer = nl.read_mps(tmp_path / "plan.mps"), nl.solve(model)
    assert answer.objective == optimum and nl.adr(written).objective == optimum and nl.adr(model).objective == optimum
    assert written.column_names == answer.column_names and {"x_3", "x[3]"} & set(answer.column_names)
    assert nl.prove(model).objective == optimum and nl.check(model, answer.x, answer.y).passed
    for given, count in ((model, 1), ((model, model), 2), ({"mine": model}, 1)):
        assert nl.compare(given, "highs-simplex", rule="strict", repeats=1).objective.tolist() == [optimum] * count


@each(TOOLS)
def test_a_refusal_clears_our_own_answer_and_not_that_of_another_solver(tool, monkeypatch):
    def refuse(translation):
        raise nl.InputError("a number is missing")

    ours, theirs = tool.make(PLAN), tool.make(PLAN)
    nl.optimize(ours)
    tool.own_solve(theirs)
    monkeypatch.setattr(Translation, "refuse_missing_numbers", refuse)
    for model in (ours, theirs):
        with pytest.raises(nl.InputError):
            nl.optimize(model)
    assert np.isnan(tool.answer(ours)).all() and np.isfinite(tool.answer(theirs)[0])
