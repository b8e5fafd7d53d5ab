"""A generated model in linopy: what to build of wind, sun, gas, batteries and lines, and how to run it each hour."""

from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

_YEARLY_COSTS = {"wind": 110_000.0, "sun": 45_000.0, "gas": 60_000.0}  # for each MW
_FUEL_COSTS = {"wind": 0.0, "sun": 0.0, "gas": 110.0}  # for each MWh
_BATTERY_COST, _LINE_COST, _EFFICIENCY, _HOURS_STORED = 50_000.0, 15_000.0, 0.95, 4


def _weather(buses: pd.Index, hours: pd.Index, seed: int) -> tuple[xr.DataArray, xr.DataArray]:
    """The demand, and the share of each plant's capacity that is available."""
    random, shape = np.random.default_rng(seed), (len(buses), len(hours))
    day = np.sin(2 * np.pi * (hours.to_numpy() - 6) / 24)
    gusts = pd.DataFrame(random.normal(size=shape).T).ewm(halflife=12).mean().to_numpy().T
    demand = random.uniform(200, 1000, (len(buses), 1)) * (1 + 0.25 * day + 0.03 * random.normal(size=shape))
    available = [
        np.clip(0.35 + 1.5 * gusts, 0, 1),
        np.maximum(day, 0) * random.uniform(0.3, 0.9, shape),
        np.ones(shape),
    ]
    plants = pd.Index(list(_YEARLY_COSTS), name="plant")
    return xr.DataArray(demand.round(1), [buses, hours]), xr.DataArray(np.round(available, 3), [plants, buses, hours])


def energy_model(bus_count: int, hour_count: int, seed: int = 0) -> Any:
    """The buses form a ring. It has ten rows for each bus and hour."""
    buses, hours = pd.RangeIndex(bus_count, name="bus"), pd.RangeIndex(hour_count, name="hour")
    demand, available = _weather(buses, hours, seed)
    model, plants = linopy.Model(), available.indexes["plant"]
    capacity = model.add_variables(0, coords=[plants, buses], name="capacity")
    battery, line = (model.add_variables(0, coords=[buses], name=name) for name in ("battery", "line"))
    output = model.add_variables(0, coords=[plants, buses, hours], name="output")
    charge, discharge, stored = (
        model.add_variables(0, coords=[buses, hours], name=name) for name in ("charge", "discharge", "stored")
    )
    flow = model.add_variables(coords=[buses, hours], name="flow")
    constraints = {
        "balance": output.sum("plant") + discharge - charge + flow.roll(bus=1) - flow == demand,
        "weather": output - available * capacity <= 0,
        "storing": stored - stored.roll(hour=1) - _EFFICIENCY * charge + discharge / _EFFICIENCY == 0,
        "charging": charge - battery <= 0,
        "discharging": discharge - battery <= 0,
        "full": stored - _HOURS_STORED * battery <= 0,
        "forward": flow - line <= 0,
        "backward": flow + line >= 0,
    }
    for name, constraint in constraints.items():
        model.add_constraints(constraint, name=name)
    yearly, fuel = (xr.DataArray(list(costs.values()), [plants]) for costs in (_YEARLY_COSTS, _FUEL_COSTS))
    investment = (yearly * capacity).sum() + _BATTERY_COST * battery.sum() + _LINE_COST * line.sum()
    model.add_objective(hour_count / 8760 * investment + (fuel * output).sum())
    return model
