"""A folder keeps its answers, and whatever is edited in it afterwards shows."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import SAMPLES, TINY, cli, records, solver_file

import netlib_lf as nl
from netlib_lf.bench import forecast
from netlib_lf.privacy import redacted
from netlib_lf.report.comparison import comparison_page
from netlib_lf.results.reading import read_results
from netlib_lf.verifying.folder import verify_folder

STORED, MODELS = SAMPLES / "formats/3/compare", SAMPLES / "formats/3/models"


@pytest.fixture
def folder(tmp_path):
    """highs-simplex solves all. `bare` has no duals, and `wrong` is inaccurate."""
    return shutil.copytree(STORED, tmp_path / "out")


def verified(folder, *models):
    return verify_folder(folder, models or [MODELS], lambda *_: None)


def edit(folder, solver, instance="tiny", **fields):
    """Its first run. A field may be given as a function of the record."""
    runs = records(folder)
    run = next(run for run in runs if (run["solver"], run["instance"]) == (solver, instance))
    run |= {name: value(run) if callable(value) else value for name, value in fields.items()}
    (folder / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in runs))
    return run


def test_an_untouched_folder_verifies_and_says_that_times_cannot(folder):
    text = cli("verify", folder, "--models", MODELS).stdout
    assert "Verified: 10 run(s) agree" in text and "Times cannot be verified" in text


def test_a_forged_status_fails_verify_and_gets_no_credit_in_the_report(folder):
    edit(folder, "wrong", status="solved")
    assert "wrong on tiny, seed 0: its record says solved" in cli("verify", folder, "--models", MODELS, expect=1).stdout
    page = comparison_page(results := read_results(folder))
    assert "Do not trust this folder" in " ".join(page.caveats)
    assert not any(run.solved for run in results.runs if run.solver == "wrong")


@pytest.mark.parametrize(
    ("solver", "instance", "fields", "words"),
    [
        ("wrong", "tiny", {"status": "solved", "worst_row": 0.0, "reference_gap": 0.0}, "its answer is inaccurate"),
        ("wrong", "tiny", {"status": "solved", "tol": 1e9}, "its record says solved"),
        ("wrong", "none", {"status": "infeasible", "certified": True}, "it is infeasible (certified) in the record"),
        ("highs-simplex", "tiny", {"status": "inaccurate", "certified": False}, "its answer is solved"),
        ("highs-simplex", "tiny", {"objective": -22.6}, "its objective is -22.6"),
        ("highs-simplex", "tiny", {"strict_gap": 5e-7}, "its strict_gap"),
        ("highs-simplex", "tiny", {"vertex": False}, "its vertex"),
        ("highs-simplex", "tiny", {"tol": 0.1}, "its tolerance"),
        ("highs-simplex", "tiny", {"seconds": 99.0}, "over its limit"),
        ("wrong", "tiny", {"ran": False}, "it ran, but is recorded as not"),
        ("wrong", "tiny", {"status": "solved", "answer": None, "worst_row": None, "judged_by": None}, "lacks a figure"),
        ("bare", "none", {"proof": "optimal"}, "a proof refutes it"),
        ("bare", "tiny", {"optimum": -30.0}, "its answer is inaccurate"),
    ],
)
def test_each_edit_is_found(folder, solver, instance, fields, words):
    edit(folder, solver, instance, **fields)
    (fault,) = verified(folder).disagreeing
    assert fault.startswith(f"{solver} on {instance}, seed 0") and words in fault


def test_an_optimum_that_was_moved_to_fit_an_answer_is_found(tmp_path):
    folder = tmp_path / "out"
    feasible = solver_file(folder.parent, "feasible", "x[1] = 3")
    nl.compare(TINY, [feasible, "highs-simplex"], repeats=1, optima={"": -20.5}, proof_time_limit=0, out=folder)
    assert ["held to the optimum" in fault for fault in verified(folder, TINY).disagreeing] == [True]


def test_a_changed_or_damaged_answer_disagrees(folder):
    path = folder / f"answers/{edit(folder, 'highs-simplex')['answer']}.npz"
    np.savez(path, **{**np.load(path), "x": np.zeros(3)})
    assert "has been changed" in verified(folder).disagreeing[0]
    np.savez(path, status="solved", x=np.array([print], dtype=object))
    assert "is damaged" in verified(folder).disagreeing[0]


def test_what_cannot_be_checked_is_counted_and_is_no_pass(folder):
    assert "--models" in cli("verify", folder, expect=3).stdout
    edit(folder, "highs-simplex", status="inaccurate", certified=False, answer=None, objective=None)
    assert verified(folder).unchecked == {"its answer was not kept": 1}
    kept = [run for run in records(folder) if run["solver"] != "highs-simplex"]
    (folder / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in kept))
    reasons = " ".join(verified(folder).unchecked)
    assert "has no record" in reasons and "neither the catalogue nor a stored answer" in reasons
    shutil.rmtree(folder / "answers")
    found = verified(folder)
    assert (found.agreeing, found.disagreeing) == (0, [])
    assert verified(shutil.copytree(SAMPLES / "formats/2/compare", folder / "old")).agreeing == 0


def test_a_strangers_folder_leads_nowhere_else(folder, tmp_path):
    manifest = json.loads((folder / "manifest.json").read_text())
    for instance in manifest["instances"]:
        instance |= {"path": str(MODELS / f"{instance['name']}.mps"), "pickled": True}
    manifest["provenance"][0] |= {"command": ["a; rm -r ~\nrm"], "packages": {"--index-url": "x", "numpy": "2.0"}}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert verified(folder, tmp_path / "out/answers").agreeing == 0 and verified(folder).agreeing == 10
    *_, install, command = comparison_page(read_results(folder)).to_repeat
    assert install == "pip install numpy==2.0" and command[10:].strip("'\"") == "a; rm -r ~\\nrm"
    edit(folder, "bare", answer="../../secret")
    with pytest.raises(nl.InputError, match="not the name of one"):
        verified(folder)
    (tmp_path / "mine").write_text("mine")
    (folder / "report.md").symlink_to(tmp_path / "mine")
    assert "leads out of the folder" in cli("report", folder, expect=2).stderr
    assert (tmp_path / "mine").read_text() == "mine"


def test_answers_are_kept_once_and_follow_their_records(tmp_path):
    def answers(folder):
        return {path.stem for path in folder.glob("answers/*")}

    def is_whole(folder):
        return answers(folder) == {run["answer"] for run in records(folder)} and not verified(folder, TINY).unchecked

    out, other = tmp_path / "out", tmp_path / "other"
    nl.compare(TINY, "highs-simplex", out=out, rule="kkt")
    first = records(out)
    assert len(first) == 3 and len(answers(out)) == 1
    nl.compare(TINY, [solver_file(tmp_path, "mine", "pass")], out=out, rule="kkt")
    assert is_whole(out) and is_whole(out / "earlier/1")
    shutil.copytree(out, other)
    nl.compare(TINY, "highs-simplex", out=out, rule="kkt")
    assert records(out) == first and is_whole(out)
    cli("merge", out, other, "--out", tmp_path / "both")
    assert is_whole(tmp_path / "both") and len(answers(tmp_path / "both")) == 2


def test_table1_verifies_under_both_readings(netlib, tmp_path):
    arguments = "--instances", "adlittle", "--repeats", 1, "--solvers", "askm-numpy", "--out", tmp_path / "out"
    cli("table1", *arguments)
    found = verified(tmp_path / "out")
    runs = records(tmp_path / "out") + records(tmp_path / "out/other-reading")
    assert (found.agreeing, found.disagreeing, found.unchecked) == (len(runs), [], {})


def test_large_answers_are_announced_and_may_be_left_out(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(forecast, "_MUCH", 10)
    nl.compare(TINY, "highs-simplex", repeats=1, out=tmp_path / "without", answers=False)
    assert "--no-answers" not in caplog.text and not (tmp_path / "without/answers").exists()
    nl.compare(TINY, "highs-simplex", repeats=1, out=tmp_path / "with")
    assert "--no-answers" in caplog.text


def test_the_manifest_says_how_to_repeat_it_and_nothing_private(repository, monkeypatch):
    home = repository.path.parent
    for name, value in {"HOME": home, "USERPROFILE": home, "MY_TOKEN": "s3cr3t-value"}.items():
        monkeypatch.setenv(name, str(value))
    body = "return nl.Result(x, details={'warnings': [os.environ['MY_TOKEN'] + ' ' + os.path.expanduser('~/rc')]})"
    solver = solver_file(repository.path, "mine", body, "def __init__(self, key='', data=''): pass")
    repository.commit()
    solver.write_text(solver.read_text() + "# edited\n")
    typed = f"{solver}:key=s3cr3t-value:data={home / 'data'}"
    cli("compare", Path("models").absolute(), "--solvers", typed, "--repeats", 1, "--out", home / "out", "--fresh")
    page, everything = (home / "out/report.md").read_text(), [*home.glob("out/*.json*"), *home.glob("out/report.*")]
    assert not any(word in path.read_text() for path in everything for word in ("s3cr3t", home.name))
    commit = repository.git("rev-parse", "HEAD").decode().strip()
    assert f"mine.py at commit {commit}, with changes" in page and f"numpy=={np.__version__}" in page
    assert f"netlib-lf compare models --solvers 'mine.py:key=$MY_TOKEN:data=~{os.sep}data' --repeats 1\n" in page


def test_a_user_and_a_password_are_taken_out_of_a_text(monkeypatch):
    monkeypatch.setenv("LOGNAME", "ada")
    assert redacted("/scratch/ada/adam https://me:pw@host/x") == "/scratch/$USER/adam https://host/x"
