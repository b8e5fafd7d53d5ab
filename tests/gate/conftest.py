import subprocess

import pytest
from support import TINY

from netlib_lf.gate import baseline, paired, timing


class Repository:
    """A user's git repository with one model. It is the working directory."""

    def __init__(self, path):
        self.path = path
        (path / "models").mkdir(parents=True)
        (path / "models/tiny.mps").write_text(TINY.read_text())
        self.git("init")

    def git(self, *arguments):
        settings = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "protocol.file.allow=always"]
        return subprocess.run(["git", *settings, *arguments], cwd=self.path, check=True, capture_output=True).stdout

    def commit(self):
        self.git("add", ".")
        self.git("commit", "-m", "a commit")


@pytest.fixture
def repository(tmp_path, monkeypatch):
    made = Repository(tmp_path / "repo")
    monkeypatch.chdir(made.path)
    return made


@pytest.fixture
def no_restarts(monkeypatch):
    """A scripted clock reads the same in every process, so a second look need not wait for new ones."""

    def look(timings, threshold, new, _restart, progress):
        return timing.look_until_settled(timings, threshold, new, lambda: None, progress)

    for gate in (baseline, paired):
        monkeypatch.setattr(gate, "look_until_settled", look)
