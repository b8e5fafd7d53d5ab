"""A generated energy model in linopy, from its first variable to its solution, beside linopy's own HiGHS."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

import netlib_lf as nl
from netlib_lf.report.text import count, duration

from .common import seconds, side_by_side, table
from .energy_model import energy_model

BUSES, HOURS, LIMIT = 15, 672, 120.0
OWN_METHODS = {
    "its defaults": {},
    "`solver=ipx`": {"solver": "ipx"},
    "`solver=ipx`, with no crossover and so no vertex": {"solver": "ipx", "run_crossover": "off"},
    "`solver=hipo`": {"solver": "hipo"},
}


def by_own_highs(model: Any, **options: Any) -> None:
    model.solve("highs", io_api="direct", threads=1, output_flag=False, time_limit=LIMIT, **options)


def run() -> str:
    logging.getLogger("linopy").setLevel(logging.ERROR)
    ways: dict[str, Callable[[Any], object]] = {"`nl.optimize`": nl.optimize}
    ways |= {f"linopy's HiGHS, {name}": partial(by_own_highs, **options) for name, options in OWN_METHODS.items()}
    endings = {}

    def from_end_to_end(way: str, buses: int = BUSES, hours: int = HOURS) -> None:
        model = energy_model(buses, hours)
        ways[way](model)
        is_optimal = model.termination_condition == "optimal"
        endings[way] = f"{model.objective.value:.9g}" if is_optimal else model.termination_condition

    for way in ways:
        from_end_to_end(way, 2, 24)
    times = side_by_side(*(partial(seconds, partial(from_end_to_end, way)) for way in ways), rounds=1)
    rows = [
        [way, duration(time), f"{'over ' * (endings[way] == 'time_limit')}{time / times[0]:.1f}", endings[way]]
        for way, time in zip(ways, times, strict=True)
    ]
    m, n = energy_model(BUSES, HOURS).shape
    return table([f"{count(m)} rows, {count(n)} columns", "time", "ratio", "objective"], rows)
