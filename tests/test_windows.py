"""What differs on Windows, as far as any system can show it."""

import ast
import ntpath
import os
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from support import ROOT, TINY, cli, solver_file

import netlib_lf as nl
from netlib_lf import files, shell
from netlib_lf.errors import how_it_ended
from netlib_lf.solvers import registry

ONLY_ON_UNIX = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}


def imported_at_the_top(source):
    """Outside any function, `if` and `try`."""
    nodes = ast.parse(source).body
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return {*names, *(node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level)}


def test_no_file_begins_by_importing_what_only_unix_has():
    assert imported_at_the_top("import os, fcntl\nfrom pwd import x\ndef f():\n import pty") == {"os", "fcntl", "pwd"}
    paths = [*ROOT.glob("netlib_lf/**/*.py"), *ROOT.glob("tests/**/*.py"), *ROOT.glob("examples/*.py")]
    assert [path for path in paths if imported_at_the_top(path.read_bytes()) & ONLY_ON_UNIX] == []


def test_pip_is_asked_for_nothing_that_it_would_compile():
    needed = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    (marker,) = [requirement.marker for requirement in needed if requirement.name == "pymetis"]
    assert not marker.evaluate({"sys_platform": "win32", "platform_machine": "AMD64"})
    assert marker.evaluate({"sys_platform": "linux", "platform_machine": "x86_64"})


@pytest.mark.parametrize("folder", ["C:\\My Modèles\\", "d:/mine/"])
def test_a_drives_colon_begins_no_option(folder):
    typed = f"adr,fast={folder}my.py@v1:data={folder}x.npz:steps=1|2"
    _, *mine = registry.parse_all(registry.split_list(typed))
    assert [spec.options for spec in mine] == [{"data": f"{folder}x.npz", "steps": steps} for steps in (1, 2)]
    assert [spec.label for spec in mine] == ["fast:steps=1", "fast:steps=2"]
    assert mine[0].given == os.path.abspath(f"{folder}my.py") and mine[0].revision.name == "v1"


def test_a_path_on_another_drive_stays_absolute(monkeypatch):
    assert files.relative(ROOT / "data/examples", ROOT / "docs") == "../data/examples"
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.commonpath(["C:\\a", "D:\\a"]))
    assert files.relative(ROOT, ROOT / "docs") == ROOT.as_posix()


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        ("C:\\models\\é.mps", "C:\\models\\é.mps"),
        ("my.py@v1:steps=3", "my.py@v1:steps=3"),
        ("my models\\", '"my models\\\\"'),
        ("a&b,c|d.mps", '"a&b,c|d.mps"'),
        ("@a", '"@a"'),
        ("", '""'),
        ("it's $(odd)", "'it''s $(odd)'"),
        ("%PATH%", "'%PATH%'"),
    ],
)
def test_a_word_is_quoted_for_powershell(word, quoted):
    assert shell.for_windows(word) == quoted


def test_double_quotes_are_those_of_pythons_own_command_lines():
    for word in ('say "a"', 'a \\"b', "a\\ b\\\\"):
        assert shell.in_double_quotes(word) == subprocess.list2cmdline([word])


def test_a_crash_is_told_from_an_exit():
    assert how_it_ended(0xC0000005) == "crashed with exception 0xc0000005" and how_it_ended(3) == "exited with status 3"


def test_a_pipe_that_is_not_utf8_fails_neither_us_nor_a_solver(tmp_path):
    solver = solver_file(tmp_path, "mine", "print('\\u0100 \\u03b2'); raise ValueError('\\u03b2 is 0')")
    done = cli("solve", TINY, "--solver", solver, expect=1, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "ValueError: \\u03b2 is 0" in done.stdout and "UnicodeEncodeError" not in done.stdout + done.stderr


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_open_elsewhere_is_waited_for_and_never_lost(tmp_path, monkeypatch, refusals):
    (path := tmp_path / "summary.csv").write_text("old")
    left, really_replace = list(range(refusals)), os.replace

    def replace(source, file):
        if not left:
            return really_replace(source, file)
        left.pop()
        (error := PermissionError(13, "Access is denied")).winerror = 5
        raise error

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    if refusals == 2:
        files.write_atomically(path, "new")
    else:
        with pytest.raises(nl.InputError, match="another program has it open"):
            files.write_atomically(path, "new")
    assert [Path(file).read_text() for file in tmp_path.iterdir()] == ["new" if refusals == 2 else "old"]
