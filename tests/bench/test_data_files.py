"""A stored run is reused only while the files that its solver read are unchanged."""

import gzip
import json

import numpy as np
import pytest
from support import TINY, records, solver_file

import netlib_lf as nl


@pytest.fixture
def is_measured(tmp_path, monkeypatch):
    """Runs a comparison into one folder, and says whether it measured anything."""
    monkeypatch.chdir(tmp_path)
    seen = set()

    def compare(solver, repeats=1, **options):
        nl.compare(TINY, [solver], repeats=repeats, out=tmp_path / "out", **options)
        before = len(seen)
        seen.update(run["started"] for run in records(tmp_path / "out"))
        return len(seen) > before

    return compare


def test_a_change_in_a_file_that_was_read_at_any_stage_makes_runs_stale(tmp_path, is_measured):
    names = ["import.txt", "init.txt", "build.txt", "solve.txt"]
    for name in names:
        (tmp_path / name).write_text("1")
    traits = (
        "open('import.txt').close()\n    def __init__(self): np.loadtxt('init.txt')\n"
        "    def build(self, problem): os.close(os.open('build.txt', os.O_RDONLY))"
    )
    body = "import contextlib, pathlib\npathlib.Path('solve.txt').read_text()\n"
    solver = solver_file(tmp_path, "mine", body + "with contextlib.suppress(OSError): open('optional.txt')", traits)
    assert is_measured(solver)
    assert set(records(tmp_path / "out")[0]["imports"]) == {*names, "optional.txt"}
    (tmp_path / "solve.txt").write_text("1")
    assert not is_measured(solver)
    for name in ("import.txt", "solve.txt", "optional.txt"):
        (tmp_path / name).write_text("2")
        assert is_measured(solver)


def test_files_are_heard_however_python_reads_them(tmp_path, is_measured):
    np.save(tmp_path / "a.npy", [1.0])
    (tmp_path / "b.gz").write_bytes(gzip.compress(b"1"))
    for name in ("c.bz2", "d.bin", "e.bin", "f.so"):
        (tmp_path / name).write_bytes(bytes(8))
    body = (
        "import bz2, contextlib, ctypes, gzip, pickle\n"
        "np.load('a.npy'), gzip.open('b.gz'), bz2.open('c.bz2'), np.fromfile('d.bin'), np.memmap('e.bin')\n"
        "with contextlib.suppress(OSError): ctypes.CDLL('./f.so')\n"
        "assert os.open in os.supports_dir_fd and pickle.loads(pickle.dumps(open)) is open"
    )
    is_measured(solver_file(tmp_path, "mine", body))
    (run,) = records(tmp_path / "out")
    assert run["status"] == "solved" and set(run["imports"]) == {"a.npy", "b.gz", "c.bz2", "d.bin", "e.bin", "f.so"}


def test_what_the_solver_writes_itself_makes_nothing_stale(tmp_path, is_measured):
    for name in ("count", "cache", "state", "answer"):
        (tmp_path / name).write_text("0")
    body = """import tempfile
now = str(time.time_ns())
with open('log', 'a+') as file: file.write(now)
open('count').read(); open('count', 'w').write(now)
open('cache').read(); open('draft', 'w').write(now); os.replace('draft', 'cache')
with open('state', 'r+') as file: file.write(now)
subprocess.run(f'echo {now} > answer', shell=True); open('answer').read()
with tempfile.NamedTemporaryFile(dir='.', delete=False) as file: open(file.name).read()
open(self.folder + '/made').read(); subprocess.run(f'echo {now} > {self.folder}/made', shell=True)
open(problem.path).read(); open(os.devnull, 'rb').read(8)
if sys.platform == 'linux': open('/proc/uptime').read()"""
    traits = (
        "def __init__(self): import tempfile; self.folder = tempfile.mkdtemp(dir='.'); "
        "subprocess.run(f'echo > {self.folder}/made', shell=True); time.sleep(0.03)"
    )
    solver = solver_file(tmp_path, "mine", body, traits)
    assert is_measured(solver, repeats=2) and not is_measured(solver, repeats=2)
    assert [(run["status"], run.get("imports")) for run in records(tmp_path / "out")] == [("solved", None)] * 2


def test_a_run_that_was_killed_is_measured_again_once_its_file_is_mended(tmp_path, is_measured):
    (tmp_path / "pause").write_text("600")
    solver = solver_file(tmp_path, "mine", "time.sleep(float(open('pause').read()))")
    assert is_measured(solver, time_limit=0.2) and not is_measured(solver, time_limit=0.2)
    (tmp_path / "pause").write_text("0")
    assert is_measured(solver, time_limit=0.2) and records(tmp_path / "out")[0]["status"] == "solved"


def test_a_run_during_which_its_file_was_edited_is_not_reused(tmp_path, is_measured):
    (tmp_path / "data").write_text("1\n")
    solver = solver_file(tmp_path, "mine", "if open('data').read() == '1\\n': os.system('echo 2 > data')")
    assert [is_measured(solver) for _ in range(3)] == [True, True, False]


def test_records_do_not_spell_out_the_home_folder(tmp_path, is_measured, monkeypatch):
    (home := tmp_path / "alice").mkdir()
    (home / "data").write_text("1")
    monkeypatch.setenv("HOME", str(home))
    solver = solver_file(tmp_path, "mine", "open(os.path.expanduser('~/data')).close()")
    assert is_measured(solver) and not is_measured(solver)
    assert "alice" not in json.dumps(records(tmp_path / "out"))
    (home / "data").write_text("2")
    assert is_measured(solver)


def test_a_file_that_cannot_be_opened_is_blamed_on_the_solvers_line(tmp_path):
    (message,) = nl.compare(TINY, [solver_file(tmp_path, "mine", "open('absent')")], repeats=1).message
    assert "FileNotFoundError" in message and "(mine.py, line" in message
