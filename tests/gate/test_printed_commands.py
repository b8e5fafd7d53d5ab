"""A command that we print must run the solver that failed."""

import os
from dataclasses import replace
from importlib import metadata

import pytest
from support import TINY, words_of

from netlib_lf.bench.instances import one_instance
from netlib_lf.bench.study import Study
from netlib_lf.cli import commands
from netlib_lf.results.settings import Settings
from netlib_lf.solvers import registry


@pytest.mark.parametrize(
    "typed",
    [
        "bad.py",
        "mine=bad.py",
        "badly=bad.py:steps=3",
        "my solver=sub/bad.py:tol=1e-9:scale=2.0:fast=true:mode=a=b",
        "mine=bad.py:steps=1|2:mode=a\\|b",
        "mine=bad.py@v1.0|origin/main:steps=3",
        "./gone=since.py@HEAD~2",
        "mine=a=b.py",
        "./-x.py",
        "./ it's $(odd) ü.py",
        "mine=../above.py",
        "highs-ipm",
        "fast=highs-ipm:presolve=off",
        "highs-simplex=highs-ipm",
        "old=highs-simplex@1.9.0|1.10.0:presolve=on|off",
        "mine=plugged:steps=3",
    ],
)
def test_printed_command_parses_back_to_the_same_solver(typed, tmp_path, monkeypatch):
    folder = tmp_path / ("a,b" if os.name == "nt" else "a:b,c") / "work"
    (folder / "sub").mkdir(parents=True)
    for name in ("bad.py", "sub/bad.py", "a=b.py", "b.py", "-x.py", " it's $(odd) ü.py", "../above.py"):
        (folder / name).write_text(f"# {name}\n", encoding="utf-8")
    monkeypatch.chdir(folder)
    plugin = metadata.EntryPoint("plugged", "package:Solver", registry.ENTRY_POINTS)
    monkeypatch.setattr(registry, "_plugins", lambda: metadata.EntryPoints([plugin]))
    instance = one_instance(str(TINY))
    for spec in registry.parse_all([typed]):
        study = Study([instance], [spec], Settings())
        for command in (commands.to_solve(str(TINY), spec, study), commands.to_shrink(instance, spec, study)):
            words = words_of(command)
            parsed = registry.parse(words[words.index("--solver") + 1])
            assert repr(replace(parsed, label=spec.label)) == repr(spec)  # which tells 2.0 from 2, and True from 1
