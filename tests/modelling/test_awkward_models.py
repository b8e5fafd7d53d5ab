"""Models that are unusual in their own tool's terms, and solves that end badly."""

import math

import cvxpy as cp
import linopy
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.core.base import constraint

import netlib_lf as nl

SOLVER = "highs-simplex"


class Raises(nl.Solver):
    def __init__(self, error):
        self.error = error

    def solve(self, problem, request):
        raise self.error


def test_no_earlier_answer_outlasts_an_exception():
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    model += (x := model.add_variable("x", 0, 4))
    assert nl.optimize(model, SOLVER).objective == x.value() == 4
    with pytest.raises(KeyboardInterrupt):
        nl.optimize(model, Raises(KeyboardInterrupt))
    assert (pulp.LpStatus[model.status], x.value()) == ("Not Solved", None)
    nl.optimize(model, SOLVER)
    with pytest.warns(nl.ModelWarning, match="memory_limit"):
        nl.optimize(model, Raises(MemoryError))
    assert x.value() is None


def test_pulp_variables_of_one_hash_are_not_merged():
    model = pulp.LpProblem("plan", pulp.LpMaximize)
    base, extra = model.add_variable("base", 0, 1), model.add_variable("extra", 0, 1)
    extra.hash = base.hash
    model += 1 * base
    model += extra <= 0.25
    with pytest.raises(nl.InputError, match=r"extra and base|base and extra"):
        nl.optimize(model, SOLVER)


def staffing(need):
    model = pyo.ConcreteModel()
    model.own, model.hired = pyo.Var(bounds=(0, 7)), pyo.Var(bounds=(0, None))
    model.cost = pyo.Objective(expr=4 * model.own + 9 * model.hired)
    model.staff = pyo.Constraint(expr=model.own + model.hired >= need)
    return model


@pytest.mark.parametrize(("need", "status", "objective"), [(9, "solved", 46), (10, "infeasible", None)])
def test_a_model_with_no_free_variable_is_priced_and_checked(need, status, objective):
    (fixed := staffing(need)).own.fix(7)
    fixed.hired.fix(2)
    constant = pulp.LpProblem("plan")
    constant += pulp.LpAffineExpression(constant=46)
    constant += pulp.LpAffineExpression(constant=9) >= need
    staff = cp.Parameter(2, value=[7, 2])
    problem = cp.Problem(cp.Minimize(staff @ [4, 9]), [cp.sum(staff) >= need])
    for model in (fixed, constant, problem):
        result = nl.optimize(model, SOLVER)
        assert (result.status, result.objective) == (status, objective)
    assert problem.value == (objective or math.inf) and nl.optimize(fixed).status == status


def test_pyomo_names_a_variable_that_is_fixed_without_a_value():
    (model := staffing(9)).hired.fix()
    with pytest.raises(nl.InputError, match="hired is fixed, but has no value"):
        nl.optimize(model, SOLVER)


def test_pyomo_with_an_infinite_parameter_templates_and_other_suffixes(monkeypatch):
    monkeypatch.setattr(constraint, "TEMPLATIZE_CONSTRAINTS", True)
    model = pyo.ConcreteModel()
    model.cap = pyo.Param([0, 1], initialize={0: 3, 1: math.inf}, mutable=True)
    model.flow = pyo.Var([0, 1], bounds=(0, None))
    model.limit = pyo.Constraint([0, 1], rule=lambda m, k: m.flow[k] - m.cap[k] <= 0)
    model.need = pyo.Constraint(expr=model.flow[0] + model.flow[1] >= 8)
    model.cost = pyo.Objective(expr=model.flow[0] + 4 * model.flow[1])
    model.slack, model.scale = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.slack[model.need] = model.scale[model.need] = 9
    assert hasattr(model.limit[0], "template_expr") and nl.optimize(model, SOLVER).objective == 23
    assert (len(model.slack), len(model.scale)) == (0, 1)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("demand", [0, 5])
def test_linopy_row_without_terms_is_refused_if_it_does_not_hold(demand):
    units, towns = pd.Index(["u"], name="unit"), pd.Index(["east", "isle"], name="town")
    model = linopy.Model()
    out = model.add_variables(0, 10, coords=[units], name="out")
    supply = (1 * out).groupby(pd.Series(["east"], units, name="town").to_xarray()).sum().reindex(town=towns)
    model.add_constraints(supply == pd.Series([3, demand], towns), name="balance")
    model.add_objective(out.sum())
    if demand:
        with pytest.raises(nl.InputError, match=r"balance\[isle\] has no terms, and so reads 0 = 5"):
            nl.optimize(model, SOLVER)
    else:
        assert nl.optimize(model, SOLVER).objective == 3


def test_linopy_can_solve_the_model_itself_between_our_solves():
    hours, model = pd.RangeIndex(2, name="hour"), linopy.Model()
    buy = model.add_variables(1, coords=[hours], name="buy")
    model.add_constraints(buy <= pd.Series([math.inf, 6], hours))
    need = model.add_constraints(buy >= pd.Series([4, 2], hours))
    model.add_objective((buy * pd.Series([2, 5], hours)).sum())
    for solve in (nl.optimize, lambda *_: model.solve("highs", output_flag=False), nl.optimize):
        solve(model, SOLVER)
        assert model.objective.value == 18 and need.dual.values.tolist() == [2, 5]


@pytest.mark.parametrize("demand", [3e4, 7e8, 1.1e10])
def test_pyomo_variables_that_are_fixed_at_the_answer_stay_feasible(demand):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    model.demand = pyo.Constraint(expr=0.9 * model.x == demand)
    model.balance = pyo.Constraint(expr=0.7 * model.x - 0.93 * model.y == 0)
    model.cost = pyo.Objective(expr=model.x)
    assert nl.optimize(model, SOLVER).status == "solved"
    model.x.fix(math.nextafter(model.x.value, 0))
    model.y.fix()
    assert nl.optimize(model, SOLVER).status == "solved"
    model.y.fix(model.y.value + 1e-3)
    assert nl.optimize(model, SOLVER).status == "infeasible"
