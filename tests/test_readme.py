"""The README's examples, as a new user runs them: from an installed wheel, in an empty folder."""

import os
import re
import subprocess
import sys

from support import ROOT


def test_examples_work_from_a_wheel_in_an_empty_folder(netlib, tmp_path):
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, ROOT], check=True)
    installed = os.environ | {"PYTHONPATH": str(site), "PATH": f"{site / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def run(*command):
        done = subprocess.run(command, cwd=empty, env=installed, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run(sys.executable, "-c", "import netlib_lf; print(netlib_lf.__file__)").startswith(str(site))
    section = (ROOT / "README.md").read_text().partition("## Use")[2]
    (commands,), (program,) = (re.findall(rf"```{kind}\n(.*?)```", section, re.S) for kind in ("sh", "python"))
    run("sh", "-ec", commands)
    assert "2 / 2" in (empty / "results/report.md").read_text()
    run(sys.executable, "-c", program)
