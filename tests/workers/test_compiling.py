"""Compiling is announced, untimed, and never a solver's failure."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from support import TINY, cli, not_on_windows

from netlib_lf.compiling import numba_internals
from netlib_lf.compiling.jit import repeated
from netlib_lf.workers import process

KERNEL = """
import sys
from pathlib import Path
from netlib_lf.compiling.jit import kernels_of

@kernels_of(Path(__file__).parent)
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()), "numba.np.linalg" in sys.modules)
"""


def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)

    def outcome():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(
            [sys.executable, "kernel.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout, "Compiling" in done.stderr

    assert outcome() == ("42 0 True\n", True)
    (index,), (code,) = tmp_path.rglob("*.nbi"), tmp_path.rglob("*.nbc")
    content = code.read_bytes()
    for file, damaged in ((index, b""), (code, content[:900] + bytes(200) + content[1100:])):
        file.write_bytes(damaged)
        assert outcome() == ("42 0 True\n", True)
    assert outcome() == ("42 1 False\n", False)  # loading needs none of the compiler's modules


FULL_DISK = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))  # room for the index, but not for the code
"""


@not_on_windows("limit on a file's size")
def test_on_a_full_disk_a_kernel_runs_uncached(tmp_path):
    (tmp_path / "kernel.py").write_text(FULL_DISK + KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-B", "kernel.py"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout == "42 0 True\n" and "cannot be cached (File too large)" in done.stderr
    assert list(tmp_path.rglob("*.nb*")) == []


SLOW_TO_COMPILE = """
import time
import numba
from numba.extending import overload
import netlib_lf as nl

def stub(): ...

@overload(stub)
def _():
    time.sleep(1.5)
    return lambda: 3.0

first = numba.njit(lambda: stub())

class Mine(nl.Solver):
    def solve(self, problem, request):
        return nl.Result([first(), 3.5, 3.25])
"""


def test_compiling_within_the_solve_is_announced_and_not_held_against_the_limit(tmp_path):
    (solver := tmp_path / "mine.py").write_text(SLOW_TO_COMPILE)
    done = cli("solve", TINY, "--solver", solver, "--time-limit", 0.5, "--optimum", -22.5)
    assert "solved" in done.stdout and done.stderr.count("Compiling mine.") == 1 and "warning" not in done.stderr


def test_the_clock_of_the_untimed_build_stands_still_too(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(process, "monotonic", lambda: now[0])
    watch = process._Watch(None, time_limit=1.0)
    watch.note_compiling(True)
    now[0] = 500.0
    assert not watch.is_overdue()
    watch.note_compiling(False)
    now[0] = 560.0
    assert not watch.is_overdue()
    now[0] = 562.0
    assert watch.is_overdue()


USES_A_PART = """
from pathlib import Path
from netlib_lf.compiling.jit import kernels_of
from part import Box

@kernels_of(Path(__file__).parent)
def width(box):
    return box.upper - box.lower

print(width(Box(1.0, 3.0)), sum(width.stats.cache_hits.values()))
"""


def output_of(program, folder):
    (folder / "kernel.py").write_text(program)
    return subprocess.check_output([sys.executable, "-B", "kernel.py"], cwd=folder, text=True).strip()


def test_an_edit_anywhere_in_the_package_compiles_its_kernels_again(tmp_path):
    found = []
    for fields in ("lower upper", "upper lower"):
        (tmp_path / "part.py").write_text(f"import collections\nBox = collections.namedtuple('Box', {fields!r})")
        found.append(output_of(USES_A_PART, tmp_path))
    assert found == ["2.0 0", "-2.0 0"]


def test_with_a_numba_whose_private_parts_have_changed_its_own_cache_serves(tmp_path):
    renamed = """
from numba.core.caching import IndexDataCacheFile as Files
load = Files._load_data
Files._load_data = lambda self, renamed: load(self, renamed)
"""
    program = renamed + KERNEL + "print(type(double._cache).__name__)"
    assert numba_internals.ARE_KNOWN
    assert [output_of(program, tmp_path) for _ in range(2)] == [f"42 {hits} True\nFunctionCache" for hits in (0, 1)]


@pytest.mark.parametrize("other", [np.arange(4), np.ones(8)[::2]], ids=["integers", "strided"])
def test_in_the_tests_a_repeated_kernel_refuses_other_types(other):
    last = repeated(numba.njit(lambda x: x[3]))
    assert last(np.ones(4)) == 1
    with pytest.raises(TypeError):
        last(other)
