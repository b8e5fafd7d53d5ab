"""What the benchmarks share."""

import multiprocessing
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from time import perf_counter
from typing import Any

import netlib_lf as nl
from netlib_lf.bench.instances import resolve
from netlib_lf.problems.forms import Problem


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines) + "\n"


def seconds(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def side_by_side(*measures: Callable[[], float], rounds: int = 5) -> list[float]:
    """The median of each measure, taken in turn so that all meet the same noise."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [median(column) for column in zip(*results, strict=True)]


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """For peak memory, which a process never gives back."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def netlib_problems(names: Iterable[str]) -> dict[str, Problem]:
    """Those of the instances that can be obtained, in feasibility form."""
    return {i.name: nl.to_feasibility(nl.read_mps(i.path), i.optimum) for i in resolve(names) if i.optimum is not None}
