"""A network is filled as by PyPSA's own solve."""

import numpy as np
import pandas as pd
import pytest

import netlib_lf as nl

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning", "ignore::RuntimeWarning")


def network():
    n, random = pytest.importorskip("pypsa").Network(), np.random.default_rng(0)
    n.set_snapshots(range(6))
    n.add("Bus", ["north", "south"])
    n.add("Line", "line", bus0="north", bus1="south", x=0.1, r=0.01, s_nom=30)
    n.add("Generator", "wind", bus="north", p_nom=100, p_max_pu=random.random(6), marginal_cost=1 + random.random(6))
    n.add("Generator", "gas", bus="south", p_nom=5, p_nom_extendable=True, capital_cost=7, marginal_cost=50)
    n.add("Load", "town", bus="south", p_set=random.uniform(10, 60, 6))
    n.add("Carrier", "gas", co2_emissions=1)
    n.generators.loc["gas", "carrier"] = "gas"
    n.add("GlobalConstraint", "cap", sense="<=", constant=1000)
    return n


def dispatch_and_prices_are_those_of_its_own_solve_and_go_with_a_failure():
    own, ours = network(), network()
    own.optimize(log_to_console=False)
    assert nl.optimize(ours).status == "solved" and ours.objective == pytest.approx(own.objective)
    for table in (lambda n: n.generators_t.p, lambda n: n.buses_t.marginal_price, lambda n: n.lines_t.p1):
        pd.testing.assert_frame_equal(table(ours), table(own))
    assert ours.generators.p_nom_opt.tolist() == pytest.approx(own.generators.p_nom_opt.tolist())
    ours.generators.loc["gas", "p_nom_max"] = 1
    assert nl.optimize(ours).status == "infeasible"
    assert ours.generators_t.p.isna().all(axis=None) and ours.generators.p_nom_opt.isna().all()
    assert ours.global_constraints.mu.isna().all()


def a_users_own_constraint_is_never_dropped_in_silence():
    n = network()
    model = n.optimize.create_model()
    model.add_constraints(model["Generator-p"].sel(name="wind") <= 3, name="permit")
    nl.optimize(n)
    assert n.generators_t.p.wind.max() == pytest.approx(3)
    with pytest.raises(nl.InputError, match="permit"):
        nl.optimize(n)
    assert n.optimize.solve_model(remote=nl.Remote()) == ("ok", "optimal")
    assert n.generators_t.p.wind.max() == pytest.approx(3)


def its_own_loop_can_call_us():
    n, remote = network(), nl.Remote(time_limit=60)
    n.optimize.optimize_with_rolling_horizon(horizon=3, remote=remote)
    assert n.generators_t.p.sum(axis=1).tolist() == pytest.approx(n.loads_t.p_set.town.tolist())
    assert remote.result.details["chose"] == "highs-simplex from the start"
    n.generators.loc["gas", "p_nom_max"] = 1
    assert n.optimize(remote=remote) == ("warning", "infeasible")
    with pytest.raises(nl.InputError, match="time_limt"):
        nl.Remote(time_limt=1)


def investment_periods_are_never_taken_for_one():
    n = pytest.importorskip("pypsa").Network()
    n.investment_periods = [2030, 2040]
    with pytest.raises(nl.InputError, match="multi_investment_periods=True"):
        nl.optimize(n)


def test_networks():
    """In one test, as each of pytest's processes would take seconds to import PyPSA."""
    dispatch_and_prices_are_those_of_its_own_solve_and_go_with_a_failure()
    a_users_own_constraint_is_never_dropped_in_silence()
    its_own_loop_can_call_us()
    investment_periods_are_never_taken_for_one()
