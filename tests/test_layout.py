"""Data flows one way through the package."""

import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from imports import imports_by_module
from support import ROOT

LAYERS = [
    "compiling",
    "splitting",
    "crossover",
    "errors",
    "shell",
    "privacy",
    "files",
    "interruptions",
    "memory",
    "progress",
    "problems",
    "checks",
    "modelling",
]
LAYERS += ["formats", "datasets", "checking", "solvers", "proofs", "solving"]
HARNESS = ["results", "report", "workers", "revisions", "bench", "proving", "shrinking", "gate", "paper"]
HARNESS += ["verifying", "api", "cli"]
LAYERS += [*HARNESS, "__main__"]


def test_packages_import_only_from_those_above_them():
    def layer(module):
        return LAYERS.index(module.split(".")[1])

    found = imports_by_module()
    assert [(module, other) for module in found for other in found[module] if layer(other) > layer(module)] == []


def test_a_class_name_means_one_thing():
    sources = "\n".join(path.read_text() for path in (ROOT / "netlib_lf").rglob("*.py"))
    counts = Counter(re.findall(r"^class ([A-Z]\w*)", sources, re.M))
    assert {name for name, count in counts.items() if count > 1} == {"Draft", "Taker"}  # each reader's, for one job


def test_no_files_import_each_other():
    found = imports_by_module()
    assert "netlib_lf.workers.dask_executor" in found["netlib_lf.bench.runner"]
    assert set(TopologicalSorter(found).static_order()) == found.keys()


@pytest.mark.parametrize(
    ("use", "unwanted"),
    [
        ("import netlib_lf.report.formats.folder", ("workers", "bench", "gate")),
        ("assert netlib_lf.linprog([1], [[1]], [-1], method='highs-ds').status == 2; netlib_lf.optimize", HARNESS),
        ("netlib_lf.check", ("solvers", "workers", "bench")),
    ],
)
def test_reports_checks_and_solves_load_only_what_they_need(use, unwanted):
    program = f"import sys, netlib_lf; {use}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in unwanted if f"netlib_lf.{name}" in loaded] == []
