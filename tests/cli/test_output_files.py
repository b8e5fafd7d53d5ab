"""Every output file: through links, into pipes, refused before the work, and written before the result is printed."""

import bz2
import gzip
import os
import stat
import subprocess
from pathlib import Path

import pytest
from command import COMMAND
from support import TINY, cli, not_on_windows, solver_file

import netlib_lf as nl
from netlib_lf import files

SOLVE = ("solve", TINY, "--rule", "kkt")
REGRESS = ("regress", TINY, "--rule", "kkt", "--solvers", "highs-simplex", "--repeats", 1, "--threshold", 4.9)
WRITERS = {  # the command without its file, that file's name, and what it then holds
    "solve": ((*SOLVE, "--solution"), "out.sol", "# Status = solved"),
    "prove": (("prove", TINY, "--proof"), "out.json", '"-45/2"'),
    "convert": (("convert", TINY), "out.mps", "ENDATA"),
    "baseline": ((*REGRESS, "--update", "--baseline"), "out.json", '"cases"'),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("writer", WRITERS)
@not_on_windows("named pipes among its files")
def test_a_link_is_followed_and_a_pipe_is_written_into(writer):
    command, name, content = WRITERS[writer]
    Path(name).symlink_to("elsewhere/real")
    cli(*command, name)
    assert Path(name).is_symlink() and content in Path("elsewhere/real").read_text()
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        cli(*command, "pipe")
        assert content in reader.read() and Path("pipe").is_fifo()


@not_on_windows("/dev/fd")
def test_an_open_file_is_written_where_it_stands():
    with open("log", "w") as log:
        Path("stdout").symlink_to(f"/dev/fd/{log.fileno()}")
        print("before", file=log, flush=True)
        nl.write_mps(nl.read_mps(TINY), "stdout")
        print("after", file=log)
    text = Path("log").read_text()
    assert text.startswith("before\n") and text.endswith("ENDATA\nafter\n")


@not_on_windows("such permissions, nor such long paths")
def test_a_file_keeps_its_permissions_and_may_have_the_longest_name():
    (path := Path("n" * 255)).touch(0o600)
    files.write_atomically(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode), os.listdir()) == ("new", 0o600, [path.name])


def test_a_download_never_reaches_through_a_link():
    Path("mine").write_text("mine")
    Path("cached").symlink_to("mine")
    files.replace_atomically(Path("cached"), "fetched")
    assert (Path("mine").read_text(), Path("cached").read_text()) == ("mine", "fetched")


@not_on_windows("/dev/fd")
def test_trying_a_path_finds_what_is_wrong_and_leaves_no_trace():
    Path("loop").symlink_to("loop")
    with open(TINY) as reading:
        causes = {"loop": "links", "n" * 256: "too long", ".": "is a folder", f"/dev/fd/{reading.fileno()}": "Bad file"}
        for name, cause in causes.items():
            with pytest.raises(nl.InputError, match=cause):
                files.refuse_unwritable(Path(name))
    files.refuse_unwritable(Path("new/folder/file"))
    assert os.listdir() == ["loop"]


def test_a_folder_that_takes_no_file_is_found_by_trying(monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    with pytest.raises(nl.InputError, match="cannot write new/file: No space"):
        files.refuse_unwritable(Path("new/file"))


@pytest.mark.parametrize(
    "command",
    [
        *(command for command, _, _ in WRITERS.values()),
        (*REGRESS, "--markdown"),
        (*REGRESS, "--junit"),
        ("experiment", "theorem", "--figures"),
    ],
    ids=lambda command: command[0] + str(command[-1]).removeprefix(str(TINY)),
)
def test_an_unwritable_path_is_refused_before_the_work(command):
    Path("file").touch()
    done = cli(*command, "file/out.mps" if command[0] == "convert" else "file/out.json", expect=2)
    assert (done.stdout, os.listdir()) == ("", ["file"]) and done.stderr.startswith("error: cannot write file/out")


def test_the_gates_reports_overwrite_neither_its_inputs_nor_each_other():
    Path("model.mps").write_text(TINY.read_text())
    assert "the model itself" in cli("regress", "model.mps", "--junit", "model.mps", expect=2).stderr
    for other in ("--baseline", "--junit"):
        assert "two purposes" in cli(*REGRESS, "--markdown", "same", other, "same", expect=2).stderr


@pytest.mark.parametrize(
    "command",
    [
        ("convert", TINY, "other.mps"),
        ("shrink", TINY, "--solver", "highs-simplex", "--out", "other.mps"),
        ("prove", TINY, "--proof", "other.mps"),
        (*SOLVE, "--solution", "link.sol"),
        (*REGRESS, "--junit", "other.mps"),
        (*REGRESS, "--markdown", "link.sol"),
        (*REGRESS, "--update", "--baseline", "other.mps"),
    ],
    ids=lambda command: command[0],
)
def test_no_command_replaces_another_model(command):
    Path("other.mps").write_text(model := TINY.read_text())
    Path("link.sol").symlink_to("other.mps")
    done = cli(*command, expect=2)
    assert Path("other.mps").read_text() == model and not done.stdout
    assert ("--overwrite" in done.stderr) == (command[0] in ("convert", "shrink", "prove"))


def test_a_model_is_known_by_its_content_under_any_name():
    mps, path = TINY.read_bytes(), Path("file")
    packed = b"a remark\nNAME  A\n 1 2 3 4 5 6 7 8\n 1 2 3\n"
    for model in (mps, mps.replace(b"\n", b"\r"), gzip.compress(mps), bz2.compress(mps), packed, b"\nMinimize\n x"):
        path.write_bytes(model)
        with pytest.raises(nl.InputError, match="looks like a model"):
            files.refuse_overwriting(path)
    for other in ("# Written by netlib-lf\nmin 1.0\nROWS 2.0\nNAME 3\n", '{"x": 1}', "<testsuite/>"):
        path.write_text(other)
        files.refuse_overwriting(path)
    Path("empty.mps").touch()
    files.refuse_overwriting(Path("empty.mps"))


@pytest.mark.parametrize("name", ["out.mps", "out.lp.gz", "out.mat", "out.npz"])
def test_convert_replaces_only_its_own_unedited_output_of_the_same_model(name):
    flags = ("--feasibility", "--optimum", -22.5) if name[4:] in ("mat", "npz") else ()
    for model in ("a.mps", "b.mps"):
        Path(model).write_text(TINY.read_text())
    cli("convert", "a.mps", name, *flags)
    Path("a.mps").write_text(TINY.read_text().replace("ROWS\n", "ROWS\n L  NEW\n"))
    cli("convert", Path("a.mps").absolute(), name, *flags)
    assert "--overwrite" in cli("convert", "b.mps", name, *flags, expect=2).stderr
    note = gzip.compress(b"\\ mine\n") if name.endswith(".gz") else b"* mine\n"
    Path(name).write_bytes(edited := Path(name).read_bytes() + note)
    cli("convert", "a.mps", name, *flags, expect=2)
    assert Path(name).read_bytes() == edited
    cli("convert", "a.mps", name, *flags, "--overwrite")
    assert not Path(name).read_bytes().endswith(note)
    assert "the model itself" in cli("convert", "a.mps", "a.mps", "--overwrite", expect=2).stderr


def with_stdout_closed(*arguments):
    reading, writing = os.pipe()
    os.close(reading)
    command, environment = [*COMMAND, *map(str, arguments)], os.environ | {"PYTHONUNBUFFERED": "1"}
    subprocess.run(command, stdout=writing, stderr=subprocess.DEVNULL, env=environment, timeout=100)
    os.close(writing)


@pytest.mark.parametrize("writer", ["solve", "prove"])
def test_a_closed_stdout_leaves_no_older_file(writer):
    command, name, content = WRITERS[writer]
    Path(name).write_text("older")
    with_stdout_closed(*command, name)
    assert content in Path(name).read_text()


def test_the_gates_files_outlast_a_closed_stdout_and_each_others_failure(monkeypatch):
    cli(*REGRESS, "--update")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary")
    with_stdout_closed(*REGRESS, "--markdown", "page", "--junit", "junit")
    assert Path("page").read_text() == Path("summary").read_text() and "<testsuite" in Path("junit").read_text()
    done = cli(*REGRESS, "--build", "mkdir taken", "--markdown", "taken", "--junit", "second", expect=2)
    assert "against the baseline" in done.stdout and "taken is a folder" in done.stderr and Path("second").exists()


def test_the_result_is_printed_though_its_file_fails_after_all():
    solver = solver_file(Path(), "mine", f"os.makedirs({str(Path('out.sol').absolute())!r}, exist_ok=True)")
    done = cli("solve", TINY, "--solver", solver, "--optimum", -22.5, "--solution", "out.sol", expect=2)
    assert "solved" in done.stdout and "out.sol is a folder" in done.stderr


def test_a_reports_link_outlasts_its_study_and_linked_records_are_left_alone():
    def compare(solver):
        nl.compare(TINY, solver, rule="kkt", repeats=1, out="out")

    Path("out").symlink_to("elsewhere")
    compare("highs-simplex")
    for name in ("report.md", "runs.jsonl"):
        Path("out", name).rename(name)
        Path("out", name).symlink_to(Path(name).absolute())
    compare("highs-ipm")
    assert "highs-ipm" in Path("report.md").read_text() and "highs-ipm" not in Path("runs.jsonl").read_text()
    assert "highs-simplex" in Path("out/earlier/1/report.md").read_text()
    Path("out/summary.csv").unlink()
    Path("out/summary.csv").mkdir()
    with pytest.raises(nl.InputError, match=r"summary\.csv is a folder"):
        compare("highs-pdlp")
    assert "highs-pdlp" not in Path("out/runs.jsonl").read_text()
