"""Helpers that tests share."""

import json
import os
import re
import shlex
import sys
import textwrap
import time
from pathlib import Path

import command
import numpy as np
import psutil
import pytest
from scipy import sparse

import netlib_lf as nl
from netlib_lf.checks.rules import rule_named
from netlib_lf.problems.highs_model import load_into
from netlib_lf.problems.highs_session import new_highs
from netlib_lf.results.machine import describe_machine
from netlib_lf.results.manifest import Manifest, Results
from netlib_lf.results.records import Record
from netlib_lf.results.settings import Extra, Instance, Kind, Settings
from netlib_lf.solvers import registry
from netlib_lf.solvers.identity import SolverInfo

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared/data"
SAMPLES = ROOT / "tests/samples"
TINY = SAMPLES / "mps/baseline.mps"  # its optimum is -22.5

CRASH = "import faulthandler; faulthandler._read_null()"  # on Windows, ctypes would catch its own
CRASHED = "exception 0xc0000005" if os.name == "nt" else "signal 11"
PYTHON = f'"{sys.executable}" -S'  # for the system's shell
RUN, COPY = ("call", "copy") if os.name == "nt" else ("sh", "cp")  # the first is for a script named .cmd
SLEEP = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]


def not_on_windows(lacking):
    return pytest.mark.skipif(os.name == "nt", reason=f"Windows has no {lacking}")


def cli(*arguments, expect=0, **options):
    done = command.run([str(argument) for argument in arguments], **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def records(folder):
    return [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def words_of(line):
    """Of a command that we print."""
    if os.name != "nt":
        return shlex.split(line)
    words = re.findall(r"(?:'[^']*')+|\"[^\"]*\"|\S+", line)
    return [word[1:-1].replace(2 * word[0], word[0]) if word[0] in "'\"" else word for word in words]


def to_highs(lp):
    highs = new_highs()
    load_into(highs, lp)
    return highs


def highs_optimum(lp):
    highs = to_highs(lp)
    highs.run()
    assert highs.modelStatusToString(highs.getModelStatus()) == "Optimal"
    return highs.getObjectiveValue()


def solver_file(folder, name, body, traits=""):
    """A solver for TINY. `body` runs first, and may change the right answer `x`."""
    path = folder / f"{name}.py"
    path.write_text(
        "import os, subprocess, sys, time\nimport numpy as np\nimport netlib_lf as nl\n"
        f"class Mine(nl.Solver):\n    {traits or 'pass'}\n    def solve(self, problem, request):\n"
        f"        x = np.array([3, 3.5, 3.25])\n{textwrap.indent(body, ' ' * 8)}\n"
        "        return nl.Result(x, iterations=7)\n",
        encoding="utf-8",
    )
    return path


def planted_lp(m, n, per_column, seed=0):
    """A random sparse LP with equalities, and its optimum, known from complementary x and duals."""
    rng = np.random.default_rng(seed)
    A = sparse.random_array((m, n), density=per_column / m, rng=rng, data_sampler=rng.normal, format="csr")
    x = rng.random(n) * (rng.random(n) < 0.4)
    b, c = A @ x, A.T @ rng.normal(size=m) + rng.random(n) * (x == 0)
    return nl.LinearProgram(A=A, c=c, row_lower=b, row_upper=b, lower=np.zeros(n), upper=np.full(n, np.inf)), c @ x


def made_up_record(instance, solver, seconds, status="solved", seed=0, rule="accuracy", **fields):
    usual = {"setup_seconds": 0.0, "time_limit": 10.0, "ran": True, "iterations": 100, "tol": 1e-4, "key": ""}
    own = {"instance": instance, "solver": solver, "seconds": seconds, "status": nl.Status(status), "seed": seed}
    return Record(**usual | own | fields, rule=rule_named(rule))


def _made_up_info(label):
    name, *pairs = label.split(":")
    known = {"name": name, "options": registry.parse_options(label, pairs)} if name in registry.BUILT_IN else {}
    return SolverInfo(**known, versions={}, code="", deterministic=False, tightens=True, traces=False)


def made_up_results(runs, curves=(), instances=None, kind=Kind.COMPARE, extra=None, **settings):
    """With a manifest that lists the solvers of the records, and their instances unless those are given."""
    everything = [*runs, *curves]
    settings = Settings(**{"rule": rule_named("accuracy"), "tol": 1e-4} | settings)
    manifest = Manifest(
        kind=kind,
        extra=extra or Extra(),
        settings=settings,
        rule_edition=settings.rule.edition,
        machines=[describe_machine()],
        workers_per_host=1,
        solvers={run.solver: _made_up_info(run.solver) for run in everything},
        instances=instances or [Instance(name=name) for name in dict.fromkeys(run.instance for run in everything)],
    )
    return Results(manifest, list(runs), list(curves))
