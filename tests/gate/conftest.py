import subprocess

import pytest
from support import TINY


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
