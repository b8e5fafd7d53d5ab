"""Facts about the 91 Netlib LPs. The package carries no instance files."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .published import PUBLISHED

TABLE1 = tuple(PUBLISHED)


@dataclass(frozen=True)
class Entry:
    name: str
    rows: int  # without the objective
    columns: int
    nonzeros: int
    objective_constant: float
    optimum: float  # from HiGHS 1.16.1, constant included; Netlib's own figures are off by up to 1e-3
    sha256: str  # of NAME.mps.gz in the pinned repository
    converted_sha256: str  # of our conversion from SciPy's source release; empty if that lacks the LP


@cache
def catalogue() -> dict[str, Entry]:
    with Path(__file__).with_name("netlib.csv").open(encoding="utf-8") as file:
        _, *lines = csv.reader(file)
    return {
        name: Entry(name, int(rows), int(columns), int(nonzeros), float(constant), float(optimum), *hashes)
        for name, rows, columns, nonzeros, constant, optimum, *hashes in lines
    }


def instance_set(name: str) -> tuple[str, ...]:
    """The instances that a word stands for: a set, one Netlib name, or none."""
    name = name.lower()
    sets = {"table1": TABLE1, "netlib": tuple(catalogue())}
    if name in sets:
        return sets[name]
    return (name,) if name in catalogue() else ()
