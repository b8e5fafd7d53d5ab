import json
import shutil
import subprocess

import psutil
import pytest
from command import interrupted_by
from support import SAMPLES, TINY, cli, is_alive, records, solver_file, wait_for

import netlib_lf as nl
from netlib_lf.gate import baseline_file as baseline
from netlib_lf.results import manifest
from netlib_lf.results.reading import read_results
from netlib_lf.results.records import record_to_plain


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_same_command_resumes_after_a_kill(tmp_path, how):
    log, block, out = tmp_path / "log", tmp_path / "block", tmp_path / "out"
    body = f"open({str(log)!r}, 'a').write(str(request.seed))\n"
    body += f"if request.seed == 2 and os.path.exists({str(block)!r}): sum(range(10**15))"
    arguments = ["compare", TINY, "--solvers", solver_file(tmp_path, "mine", body), "--repeats", "4"]
    arguments += ["--time-limit", "150", "--out", out]
    block.touch()
    with subprocess.Popen([*interrupted_by(tmp_path / "Ctrl-C"), *arguments], stderr=subprocess.PIPE) as command:
        try:
            wait_for(lambda: log.exists() and log.read_text() == "012")
            family = psutil.Process(command.pid).children(recursive=True)
            assert "in use" in cli(*arguments, expect=2).stderr
        finally:
            command.kill() if how == "kill" else (tmp_path / how).touch()
        assert b"Traceback" not in command.communicate()[1]
    assert family and (command.returncode == 130) == (how == "Ctrl-C")
    wait_for(lambda: not any(map(is_alive, family)))
    first = records(out)
    with (out / "runs.jsonl").open("a") as file:
        file.write('{"instance": "baseline", "sol')
    block.unlink()
    cli(*arguments)
    assert log.read_text() == "01223"
    assert records(out)[:2] == first and [run["seed"] for run in records(out)] == [0, 1, 2, 3]


def test_record_is_reused_only_if_everything_matches_and_old_ones_are_kept(tmp_path):
    model, out, helper = shutil.copy(TINY, tmp_path / "a.mps"), tmp_path / "out", tmp_path / "helper.py"
    helper.write_text("x = 1")
    solver, seen = solver_file(tmp_path, "mine", "pass", "import helper"), []

    def measured_anew(**options):
        (seconds,) = nl.compare(model, [solver], repeats=1, out=out, **options).seconds
        seen.append(seconds)
        return seen.count(seconds) == 1

    assert measured_anew() and not measured_anew(time_limit=10)
    assert measured_anew(tol=1e-5) and not measured_anew()
    for changed, more in ((model, "* edited\n"), (solver, "# edited\n"), (helper, "\ny = 2")):
        changed.write_text(changed.read_text() + more)
        assert measured_anew()
    assert measured_anew(fresh=True)
    assert {run["seconds"] for path in out.rglob("runs.jsonl") for run in records(path.parent)} == set(seen)


def test_record_from_another_machine_is_not_reused(tmp_path, monkeypatch):
    nl.compare(TINY, "highs-ipm", repeats=1, out=tmp_path / "out")
    (tmp_path / "sitecustomize.py").write_text("import platform; platform.node = lambda: 'elsewhere'")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert nl.compare(TINY, "highs-ipm", repeats=1, out=tmp_path / "out").host.tolist() == ["elsewhere"]


def test_foreign_files_are_not_overwritten(tmp_path):
    (tmp_path / "report.md").write_text("mine")
    with pytest.raises(nl.InputError, match="not a results folder"):
        nl.compare(TINY, "highs-ipm", out=tmp_path)
    assert (tmp_path / "report.md").read_text() == "mine"


@pytest.mark.parametrize("version", range(1, manifest.FORMAT_VERSION + 1))
@pytest.mark.parametrize(("kind", "page"), [("compare", "report.md"), ("table1", "table1.md")])
def test_results_of_every_format_version_open(tmp_path, version, kind, page):
    folder = shutil.copytree(SAMPLES / f"formats/{version}/{kind}", tmp_path / kind)
    opened = [record_to_plain(run) for run in read_results(folder).runs]
    assert opened and all(old.items() <= new.items() for old, new in zip(records(folder), opened, strict=True))
    cli("report", folder)
    assert all(run["instance"] in (folder / page).read_text() for run in records(folder))


@pytest.mark.parametrize("version", range(1, baseline.FORMAT_VERSION + 1))
def test_baseline_of_every_format_version_opens(version):
    cases = baseline.read_baseline(SAMPLES / f"formats/{version}/baseline.json").cases
    assert [case.case for case in cases] == ["workshop / askm", "workshop / highs-simplex"]


def test_newer_format_is_refused(tmp_path):
    (tmp_path / "manifest.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(nl.InputError, match=r"format version 99.*upgrade"):
        read_results(tmp_path)


@pytest.fixture
def stored(tmp_path):
    """A results folder with two records, and the arguments of the command that wrote it."""
    arguments = ["compare", TINY, "--solvers", "highs-ipm", "--repeats", 2, "--curves", 0, "--out", tmp_path / "out"]
    cli(*arguments)
    return tmp_path / "out", arguments


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seconds": "x"}, "got `str` in `seconds`"),
        ({"seconds": None}, "solved, but has no `seconds`"),
        ({"seconds": -1}, "`seconds` is negative"),
        ({"seconds": float("nan")}, "NaN is not a finite number"),
        ({"status": "fine"}, "'fine'"),
        ({"rule": "lenient"}, "'lenient'"),
        ({"warnings": [3]}, "warnings[0]"),
        ({"solver": "stranger"}, "does not list 'stranger'"),
        ({"curve": {"seconds": [1]}}, "`curve` needs"),
        ("garbage", "not valid JSON"),
        ("[1, 2]", "not a JSON object"),
        ('{"instance": "transport"}', "no `solver`"),
    ],
)
def test_malformed_record_is_named_with_its_file_and_line(tmp_path, change, words):
    folder = shutil.copytree(SAMPLES / "formats/1/compare", tmp_path / "out")
    lines = (folder / "runs.jsonl").read_text().splitlines()
    lines[2] = change if isinstance(change, str) else json.dumps(json.loads(lines[2]) | change)
    (folder / "runs.jsonl").write_text("\n".join(lines) + "\n")
    with pytest.raises(nl.InputError, match=r"runs\.jsonl, line 3: malformed record") as refusal:
        read_results(folder)
    assert words in str(refusal.value)


def test_resuming_names_a_malformed_record_keeps_it_and_measures_it_again(stored):
    out, arguments = stored
    first = (out / "runs.jsonl").read_text().splitlines()[0]
    (out / "runs.jsonl").write_text(f"{first}\ngarbage\n")
    assert "runs.jsonl, line 2" in cli("report", out, expect=2).stderr
    assert "runs.jsonl, line 2" in cli(*arguments).stderr
    assert records(out)[0] == json.loads(first) and len(records(out)) == 2
    assert "garbage" in (out / "earlier/1/runs.jsonl").read_text()
    assert "earlier/1/runs.jsonl, line 2" in cli(*arguments).stderr


def test_fresh_gets_past_a_corrupt_manifest_and_loses_nothing(stored):
    out, arguments = stored
    before = records(out)
    (out / "manifest.json").write_text('{"format_version": 2, "kind"')
    assert "--fresh" in cli(*arguments, expect=2).stderr
    cli(*arguments, "--fresh")
    assert records(out / "earlier/1") == before != records(out)
    assert "Reusing 2" in cli(*arguments).stderr


def test_fresh_leaves_someone_elses_manifest_alone(tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "a web app"}')
    with pytest.raises(nl.InputError, match="choose another --out"):
        nl.compare(TINY, "highs-ipm", out=tmp_path, fresh=True)
    assert "web app" in (tmp_path / "manifest.json").read_text()


def test_gzipped_records_open_and_resume(stored):
    out, arguments = stored
    before = records(out)
    subprocess.run(["gzip", out / "runs.jsonl"], check=True)
    assert len(read_results(out).runs) == 2
    cli(*arguments)
    assert records(out) == before and not (out / "runs.jsonl.gz").exists()


def test_version_1_gains_identifiers_and_keeps_what_it_stored_unchecked(tmp_path):
    folder = shutil.copytree(SAMPLES / "formats/1/table1", tmp_path / "out")
    odd = records(folder)[0] | {"threads": "auto", "details": {"threads": "auto"}, "message": 7}
    (folder / "runs.jsonl").write_text(json.dumps(odd) + "\n")
    results = read_results(folder)
    assert [(run.threads, run.details, run.message) for run in results.runs] == [(None, {"threads": "auto"}, "7")]
    info = results.manifest.solvers["askm:lam=min"]
    assert (info.name, info.options, results.manifest.instances[0].known_as) == ("askm", {"lam": "min"}, "adlittle")


def test_version_1_does_not_take_a_files_name_for_a_netlib_lp(tmp_path):
    folder = shutil.copytree(SAMPLES / "formats/1/table1", tmp_path / "out")
    stored = json.loads((folder / "manifest.json").read_text())
    stored["instances"][0]["sha256"] = "0" * 64
    (folder / "manifest.json").write_text(json.dumps(stored))
    assert read_results(folder).manifest.instances[0].known_as == ""


def test_odd_values_from_a_solver_are_stored_so_that_they_open(tmp_path):
    body = "return nl.Result(x, iterations='7', message=['a'], details={'threads': 2.0, 'set': {1}})"
    cli("compare", TINY, "--solvers", solver_file(tmp_path, "odd", body, "traces = True"), "--out", tmp_path / "out")
    results = read_results(tmp_path / "out")
    assert {(run.status, run.iterations, run.threads) for run in results.runs + results.curves} == {("solved", 7, 2)}


def test_resuming_runs_errors_again_and_keeps_other_failures(tmp_path):
    licence = tmp_path / "licence"
    solvers = [
        solver_file(tmp_path, "licensed", f"open({str(licence)!r}).close()"),
        solver_file(tmp_path, "killed", f"import os; os.path.exists({str(licence)!r}) or os.kill(os.getpid(), 9)"),
        solver_file(tmp_path, "wrong", "x = [0, 0, 0]", "tightens = False"),
    ]
    before = nl.compare(TINY, solvers, repeats=1, out=tmp_path / "out").set_index("solver")
    licence.touch()
    after = nl.compare(TINY, solvers, repeats=1, out=tmp_path / "out").set_index("solver").loc[before.index]
    assert before.status.tolist() == ["error", "error", "inaccurate"]
    assert after.status.tolist() == ["solved", "solved", "inaccurate"] and after.started.wrong == before.started.wrong
