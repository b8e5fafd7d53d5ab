"""What only one tool has: its names, its masks and fixings, and its ways of being no LP."""

import subprocess
import sys
from importlib import metadata

import numpy as np
import pandas as pd
import pytest
from support import ROOT

import netlib_lf as nl
from benchmarks.tool_models import pulp_variable
from netlib_lf.modelling import tools
from netlib_lf.modelling.tools import translated
from netlib_lf.problems.algebra import lp_text


def refused(model, words):
    with pytest.raises(nl.InputError, match=words):
        nl.optimize(model, relax=True)


def assert_integer(model, name, value_of):
    """The relaxation's optimum has 0.5 there."""
    with pytest.raises(nl.InputError, match=rf"^{name} is an integer variable.*relax=True"):
        nl.optimize(model)
    with pytest.warns(nl.ModelWarning, match=f"{name} is an integer variable.*LP relaxation"):
        translated(model)
    assert nl.optimize(model, relax=True).status == "solved" and value_of() == pytest.approx(0.5)


def test_no_tool_is_imported_for_an_lp():
    program = "import sys, netlib_lf as nl; nl.optimize(nl.LinearProgram.from_arrays([1]), 'highs-simplex'); "
    program += "print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "netlib_lf.solving.optimize" in loaded and not {tool.package for tool in tools.TOOLS} & set(loaded)


def test_the_oldest_releases_are_those_of_the_extras_and_an_older_one_is_refused(monkeypatch):
    assert all(f'"{tool.package}>={tool.oldest}"' in (ROOT / "pyproject.toml").read_text() for tool in tools.TOOLS)
    monkeypatch.setattr(metadata, "version", lambda name: "0.1")
    with pytest.raises(nl.InputError, match=r"linopy 0\.1 is too old: pip install"):
        tools._translation_class.__wrapped__(tools.TOOLS[2])


class TestPulp:
    @pytest.fixture
    def model(self):
        pulp = pytest.importorskip("pulp")
        model = pulp.LpProblem("plan", pulp.LpMaximize)
        self.pulp, self.x = pulp, pulp_variable(model, "chairs", 0)
        model += 2 * self.x <= 1, "wood"
        return model

    def test_no_objective_and_an_unnamed_row(self, model):
        model += self.x >= 0.5
        assert nl.optimize(model).objective == 0 and self.x.value() == 0.5
        assert translated(model).row_names == ("wood", "_C1")

    def test_a_maximums_dual_is_what_a_unit_more_would_gain(self, model):
        model += 3 * self.x
        nl.optimize(model)
        rows = model.constraints() if callable(model.constraints) else list(model.constraints.values())
        assert rows[0].pi == 1.5

    def test_integers(self, model):
        settled = pulp_variable(model, "built", 1, 1, "Integer")
        model += self.x + settled
        assert nl.optimize(model).objective == 1.5
        self.x.cat = "Integer"
        assert_integer(model, "chairs", self.x.value)

    def test_special_ordered_sets(self, model):
        if hasattr(model, "add_sos_group"):
            model.add_sos_group(self.pulp._rustcore.SosKind.Sos1, "one", {self.x: 1})
        else:
            model.sos1["one"] = {self.x: 1}
        refused(model, "special ordered sets")


class TestPyomo:
    @pytest.fixture
    def model(self):
        self.pyo = pyo = pytest.importorskip("pyomo.environ")
        model = pyo.ConcreteModel("plan")
        model.site = pyo.Block()
        model.site.x = pyo.Var(["a", "b"], [1], within=pyo.NonNegativeReals)
        model.is_open, model.unused = pyo.Var(within=pyo.Binary), pyo.Var(initialize=9)
        model.is_open.fix(1)
        model.room = pyo.Param(initialize=1, mutable=True)
        self.a, self.b = model.site.x.values()
        model.limit = pyo.Constraint(expr=2 * self.a * model.is_open + self.b + model.is_open <= model.room + 1)
        model.gain = pyo.Objective(expr=3 * self.a + self.b + model.is_open, sense=pyo.maximize)
        return model

    def test_fixed_variables_are_constants_and_what_is_unused_or_inactive_is_left(self, model):
        model.off = self.pyo.Constraint(expr=self.a**2 <= 0)
        model.off.deactivate()
        assert lp_text(translated(model))[:3] == [
            "maximise 3 site.x[a,1] + site.x[b,1] + 1",
            "subject to",
            "  limit: 2 site.x[a,1] + site.x[b,1] <= 1",
        ]
        model.room = 4
        assert nl.optimize(model).objective == 7 == model.gain() and model.unused.value == 9

    def test_a_variable_whose_coefficients_are_all_0_is_kept_within_its_bounds(self, model):
        model.idle, model.price = self.pyo.Var(bounds=(1, 1), initialize=4), self.pyo.Param(initialize=0, mutable=True)
        model.gain.expr += model.price * model.idle
        assert nl.optimize(model).status == "solved" and model.idle.value == 1
        model.idle.setlb(2)
        assert nl.optimize(model).status == "infeasible"

    def test_a_row_that_fixed_variables_break_is_a_conflict(self, model):
        model.shut = self.pyo.Constraint(expr=model.is_open <= 0)
        assert nl.optimize(model).status == "infeasible" and nl.prove(model).conflict["rows"] == ["shut"]

    def test_integers(self, model):
        self.a.domain = self.pyo.Binary
        assert_integer(model, r"site\.x\[a,1\]", self.a)

    def test_what_is_no_lp(self, model):
        pyo = self.pyo
        for component, words in [
            (pyo.Constraint(expr=self.a * self.b <= 1), "extra is not linear"),
            (pyo.Objective(expr=self.a), "both gain and extra"),
            (pyo.SOSConstraint(var=model.site.x, sos=1), "extra is a SOSConstraint"),
        ]:
            model.extra = component
            refused(model, words)
            model.del_component("extra")
        model.unset = pyo.Param(mutable=True)
        model.extra = pyo.Constraint(expr=self.a <= model.unset)
        refused(model, "cannot evaluate extra")
        refused(pyo.AbstractModel(), "create_instance")
        refused(pyo.ConcreteModel(), "no variable")


@pytest.mark.filterwarnings("ignore:Variable .flow. has absent slots")
class TestLinopy:
    @pytest.fixture
    def model(self):
        model = pytest.importorskip("linopy").Model()
        sites, hours = pd.Index(["north", "south"], name="site"), pd.RangeIndex(2, name="hour")
        exists = pd.DataFrame([[False, True], [True, True]], sites, hours)
        self.x = model.add_variables(0, 9, [sites, hours], name="flow", mask=exists)
        model.add_constraints(self.x.sum("site") <= 4, name="cap", mask=pd.Series([False, True], hours))
        model.add_constraints(self.x.sum("hour") <= pd.Series([np.inf, 10], sites), name="site")
        model.add_objective((self.x * pd.DataFrame([[1, 3], [2, 4]], sites, hours)).sum(), sense="max")
        return model

    def test_masks_and_coordinates(self, model):
        lp = translated(model)
        assert lp.column_names == ("flow[north,1]", "flow[south,0]", "flow[south,1]")
        assert lp.row_names == ("cap[1]", "site[north]", "site[south]")
        assert nl.optimize(model).objective == 31 == model.objective.value
        np.testing.assert_allclose(model.solution["flow"], [[np.nan, 3], [9, 1]])
        np.testing.assert_allclose(model.constraints["cap"].dual, [np.nan, 3])

    def test_integers(self, model):
        count = model.add_variables(0, integer=True, name="count")
        model.add_constraints(2 * count == 1)
        assert_integer(model, "count", lambda: float(count.solution))

    def test_scalings_do_not_show_in_what_is_written_back(self, model):
        if not hasattr(model.objective, "scaling"):
            pytest.skip("this linopy has no scalings")
        y = model.add_variables(0, name="y", scaling=8)
        row = model.add_constraints(2 * y <= 3, name="half", scaling=4)
        model.add_objective(model.objective.expression + 5 * y, sense="max", overwrite=True, scaling=16)
        assert nl.optimize(model).objective == 38.5 == model.objective.value
        assert (float(y.solution), float(row.dual)) == (1.5, 2.5)
        with pytest.warns(nl.ModelWarning, match="y has a scaling"):
            translated(model)

    def test_what_is_no_lp(self, model):
        model.add_variables(1, 2, semi_continuous=True, name="furnace")
        refused(model, "furnace is semi-continuous")
        model.add_objective((self.x * self.x).sum(), overwrite=True)
        refused(model, "objective is quadratic")

    def test_a_gap_in_the_data_is_named(self, model):
        model.add_variables(pd.Series([0, np.nan], pd.Index(["a", "b"], name="plant")), name="size")
        refused(model, r"size\[b\] has NaN")


class TestCvxpy:
    @pytest.fixture
    def cp(self):
        return pytest.importorskip("cvxpy")

    def test_names_and_relations_are_as_written(self, cp):
        X = cp.Variable((2, 2), name="X")
        lp = translated(cp.Problem(cp.Maximize(X[0, 1] + 2), [X[1, 0] <= 5, X[0] >= [1, 2], X[1, 1] == 3]))
        assert lp_text(lp)[:6] == [
            "maximise X[0,1] + 2",
            "subject to",
            "  constraints[2]: X[1,1] = 3",
            "  constraints[0]: X[1,0] <= 5",
            "  constraints[1][0]: X[0,0] >= 1",
            "  constraints[1][1]: X[0,1] >= 2",
        ]

    def test_absolute_values_matrices_and_parameters(self, cp):
        X, target = cp.Variable((2, 3), nonneg=True), cp.Parameter((2, 3))
        cost = cp.sum(cp.multiply(np.arange(1, 7).reshape(2, 3), cp.abs(X - target)))
        problem = cp.Problem(cp.Minimize(cost), [cp.sum(X, axis=0) <= [3.5, 9, 6.5], X[:, 1] >= 4.25])
        refused(problem, "has no value")
        for value in (2, 4):
            target.value = np.full((2, 3), value)
            nl.optimize(problem)
            ours = [problem.value, *X.value.ravel(), *np.concatenate([row.dual_value for row in problem.constraints])]
            assert problem.solver_stats.solver_name == "NETLIB_LF"
            problem.solve("HIGHS")
            own = [problem.value, *X.value.ravel(), *np.concatenate([row.dual_value for row in problem.constraints])]
            assert ours == pytest.approx(own)

    @pytest.mark.parametrize("kind", ["boolean", "integer"])
    def test_integers(self, cp, kind):
        z, y = cp.Variable(2, name="z", **{kind: True}), cp.Variable(nonneg=True)
        problem = cp.Problem(cp.Maximize(cp.sum(z) - y), [2 * z[0] <= 1, z[1] <= (5 if kind == "boolean" else 1)])
        assert_integer(problem, r"z\[0\]", lambda: z.value[0])
        assert problem.value == 1.5

    def test_what_is_no_lp(self, cp):
        x = cp.Variable(2, name="x")
        refused(cp.Problem(cp.Minimize(cp.sum_squares(x))), "objective is not linear")
        refused(cp.Problem(cp.Minimize(x[0]), [x >= 0, cp.norm(x) <= 1]), r"constraints\[1\] is not linear")
        refused(cp.Problem(cp.Minimize(x[0]), [cp.abs(x) >= 1]), r"constraints\[0\] is not linear")
