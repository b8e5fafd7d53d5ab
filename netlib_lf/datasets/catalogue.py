"""Facts about the LPs of the named sets. The package carries no instance files."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Literal

from .published import PUBLISHED

TABLE1 = tuple(PUBLISHED)

# Each set's repository on GitHub, and the commit that its checksums belong to.
REPOSITORIES = {
    "netlib": "coin-or-tools/Data-Netlib/f1cc423067407d55d579c9c35fb01edf860dbc24",
    "kennington": "lpoo/PCx/9051cb87d17a87efa9c3dac7f71e7b9c5eb0442f",
    "netlib-infeasible": "coin-or-tools/Data-Infeas/3ca0be650e150a55c9551c1479610f44384e285b",
    "miplib3": "coin-or-tools/Data-miplib3/36c786b3274f75d9a0062471589813b92d3da91b",
    "large": "lpoo/PCx/9051cb87d17a87efa9c3dac7f71e7b9c5eb0442f",
    "mittelmann": "lpoo/PCx/9051cb87d17a87efa9c3dac7f71e7b9c5eb0442f",
    "energy": "jump-dev/open-energy-modeling-benchmarks/48713653e92e0eba483676d2b12ef50c684aefe0",
    "miplib2017": "bodono/solver_benchmarks/7730caa9354e5fd1bc87d9ffcc959f2b5b4f579c",
}
_KIN = ("air05-miplib2017", "fast0507-miplib2017", "dano3_3")  # of air05, fast0507 and dano3mip in MIPLIB 3


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str  # in lower case, and unique among all sets
    set_name: str
    rows: int  # without the objective
    columns: int
    nonzeros: int
    optimum: float | None  # constant included; None if the LP is infeasible
    proved_optimum: Fraction | None  # the same to 32 digits, if it is from `prove` and not from a checked solve
    path: str  # in the set's repository
    sha256: str  # of that file
    converted_sha256: str = ""  # of our conversion from SciPy's source release; empty if that lacks the LP
    objective_constant: float = 0.0  # for that conversion, so given for Netlib only

    def source_of(self, digest: str) -> Literal["repository", "index", "file"]:
        """Where a file with this SHA-256 comes from."""
        if digest == self.sha256:
            return "repository"
        return "index" if digest == self.converted_sha256 else "file"


def _entry(line: dict[str, str]) -> Entry:
    """Netlib's table names neither set nor path, and the other has nothing on conversions."""
    return Entry(
        name=line["name"],
        set_name=line.get("set", "netlib"),
        rows=int(line["rows"]),
        columns=int(line["columns"]),
        nonzeros=int(line["nonzeros"]),
        optimum=float(line["optimum"]) if line["optimum"] else None,
        proved_optimum=Fraction(line["optimum"]) if line["optimum"] and line.get("proved") != "no" else None,
        path=line.get("path", f"{line['name']}.mps.gz"),
        sha256=line["sha256"],
        converted_sha256=line.get("converted_sha256", ""),
        objective_constant=float(line.get("objective_constant", 0)),
    )


@cache
def all_entries() -> dict[str, Entry]:
    """Of every set, by name."""
    entries: list[Entry] = []
    for table in ("netlib.csv", "sets.csv"):
        with Path(__file__).with_name(table).open(encoding="utf-8") as file:
            entries += map(_entry, csv.DictReader(file))
    return {entry.name: entry for entry in entries}


def catalogue(set_name: str = "netlib") -> dict[str, Entry]:
    """The entries of one set, by name."""
    return {name: entry for name, entry in all_entries().items() if entry.set_name == set_name}


def entry_with(digest: str) -> Entry | None:
    """The entry of which a file with this SHA-256 is a known copy."""
    if not digest:
        return None
    return next((entry for entry in all_entries().values() if digest in (entry.sha256, entry.converted_sha256)), None)


def instance_set(name: str) -> tuple[str, ...]:
    """The instances that a word stands for: a set, one instance, or none."""
    name = name.lower()
    if name == "table1":
        return TABLE1
    if name in REPOSITORIES:
        return tuple(catalogue(name))
    return (name,) if name in all_entries() else ()


def tuning_half() -> list[str]:
    """Every second Netlib LP in alphabetical order. The settings of adr and of the field's rivals come from these."""
    return list(catalogue())[::2]


def tuned_on() -> set[str]:
    """The LPs that had a part in choosing the settings of our solvers, and their twins in miplib2017."""
    sets = ("miplib3", "kennington", "large", "mittelmann", "energy", "netlib-infeasible")
    return {*tuning_half(), "bnl2", "dfl001", *_KIN, *(name for members in sets for name in catalogue(members))}
