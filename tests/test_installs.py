"""Places and versions other than the developer's."""

import json
import os
import shutil

from lowest import lowest_versions
from packaging.requirements import Requirement
from packaging.version import Version
from support import ROOT, TINY, cli


def pins(**platform):
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    applying = [pin for pin in map(Requirement, lines) if pin.marker is None or pin.marker.evaluate(platform)]
    return {pin.name.lower(): Version(next(iter(pin.specifier)).version) for pin in applying}


def test_solvers_load_where_nothing_can_be_cached(tmp_path):
    package = shutil.copytree(ROOT / "netlib_lf", tmp_path / "netlib_lf", ignore=shutil.ignore_patterns("__pycache__"))
    (package / "solvers/row_action/__pycache__").touch()  # even root can make no folder where a file is
    homeless = os.environ | {"HOME": os.devnull, "XDG_CACHE_HOME": os.devnull, "PYTHONPATH": str(tmp_path)}
    homeless["NUMBA_OPT"] = "0"  # which compiles sooner
    for name in ("NETLIB_LF_CACHE", "NUMBA_CACHE_DIR"):
        homeless.pop(name, None)
    assert (
        json.loads(cli("solve", TINY, "--solver", "skm", "--json", env=homeless, cwd=tmp_path).stdout)["status"]
        == "solved"
    )


def test_every_dependency_has_a_pin_at_or_above_its_lower_bound():
    for platform in ({"sys_platform": "linux"}, {"sys_platform": "darwin", "platform_machine": "x86_64"}):
        pinned = pins(**platform)
        assert [name for name, least in lowest_versions().items() if pinned[name] < Version(least)] == []


def test_intel_macs_get_versions_that_have_wheels_for_them():
    intel, other = (
        pins(sys_platform="darwin", platform_machine="x86_64"),
        pins(sys_platform="darwin", platform_machine="arm64"),
    )
    assert intel["llvmlite"] < Version("0.46") <= other["llvmlite"]
    assert intel["numba"] < Version("0.63") and intel["numpy"] < Version("2.4")
