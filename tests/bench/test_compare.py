import json
import shutil

import psutil
import pytest
from support import CRASH, CRASHED, ROOT, SAMPLES, SHARED, SLEEP, TINY, cli, records, solver_file

import netlib_lf as nl
from netlib_lf.workers.process import Worker


@pytest.mark.draws
def test_misbehaving_solvers_become_records_and_spare_the_others(tmp_path):
    marker = tmp_path / "child"
    hang = f"open({str(marker)!r}, 'w').write(str(subprocess.Popen({SLEEP!r}).pid))\nsum(range(10**15))"
    cases = {
        "hangs": (hang, "time_limit", "killed"),
        "crashes": (CRASH, "error", CRASHED),
        "exits": ("os._exit(7)", "error", "status 7"),
        "raises": ("1 / 0", "error", "ZeroDivisionError"),
        "lies": ("x = x * 0", "inaccurate", ""),
        "cheats": ("problem.lp.row_lower[:] = -9; problem.lp.c[:] = 0; request.tol = 9; x = x * 0", "inaccurate", ""),
        "nan": ("x = x * np.nan", "inaccurate", ""),
        "short": ("x = x[:2]", "error", "shape"),
        "empty": ("x = None", "error", "no x"),
        "chatty": ("print('{}' * 10**5); print('!', file=sys.stderr)", "solved", ""),
    }
    files = [solver_file(tmp_path, name, case[0], "deterministic = True") for name, case in cases.items()]
    frame = nl.compare(TINY, files, repeats=2, time_limit=1, out=tmp_path / "out")
    for name, (_, status, words) in cases.items():
        runs = frame[frame.solver == name]
        assert runs.status.tolist() == [status] * (2 if status == "solved" else 1), name  # a failure is not repeated
        assert words in runs.message.iloc[0], name
    assert "ZeroDivisionError" in (tmp_path / "out/report.html").read_text()
    assert ":NaN" not in (tmp_path / "out/runs.jsonl").read_text()
    pid = int(marker.read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == "zombie"


def test_solver_that_eats_memory_is_killed_at_the_limit_and_not_run_again(tmp_path):
    eats = solver_file(tmp_path, "eats", "held = []\nwhile True: held.append(np.ones(10**7))", "deterministic = True")
    (run,) = nl.compare(TINY, [eats], repeats=2, time_limit=60, memory_limit=400).itertuples()
    assert run.status == "memory_limit" and "limit of 400 MB" in run.message and run.peak_memory_mb > 400


def test_an_answer_that_passes_but_took_too_much_memory_counts_for_nothing(monkeypatch):
    monkeypatch.setattr(Worker, "_is_over_the_limit", lambda *_: True)
    (run,) = nl.compare(TINY, "highs-simplex", repeats=1).itertuples()
    assert (run.status, run.certified) == ("memory_limit", False)


def test_tolerance_is_tightened_until_the_answer_passes(tmp_path):
    sloppy = solver_file(tmp_path, "sloppy", "x[2] += 500 * request.solver_tol", "deterministic = True")
    frame = nl.compare(TINY, [sloppy, "highs-pdlp", ROOT / "examples/clarabel_solver.py"], repeats=2)
    assert set(frame.status) == {"solved"} and len(frame) == 6
    assert frame[frame.solver == "sloppy"].attempts.tolist() == [3, 3]
    assert frame.solver.tolist()[:3] != frame.solver.tolist()[3:]  # interleaved, in rotation


def test_folder_with_good_bad_infeasible_and_unbounded_models(tmp_path):
    (models := tmp_path / "models/deeper").mkdir(parents=True)
    text = TINY.read_text()
    (models.parent / "good.mps").write_text(text)
    (models / "good.mps").write_text(text)
    (models / "no-extension").write_text(text)
    (models / "README.txt").write_text("notes")
    (models / "infeasible.mps").write_text(text.replace(" 20 ", "-20 "))
    (models / "unbounded.mps").write_text(text.replace("COST                 2", "COST                -2"))
    shutil.copy(SAMPLES / "mps/bad_nan.mps", models)
    out = tmp_path / "out"
    done = cli(
        "compare", models.parent, tmp_path / "gone.mps", "--solvers", "highs-simplex,askm", "--out", out, expect=2
    )
    statuses = {(run["instance"], run["status"]) for run in records(out)}
    solved = {(name, "solved") for name in ("models/good.mps", "deeper/good.mps", "no-extension")}
    assert statuses == solved | {("infeasible",) * 2, ("unbounded",) * 2, ("bad_nan", "error"), ("gone", "error")}
    assert "bad_nan.mps, line 7" in done.stderr and "3 / 3" in done.stdout and "unbounded" in done.stdout
    assert all("infeasible" in (out / name).read_text() for name in ("summary.csv", "report.md", "report.html"))
    assert str(tmp_path) not in (out / "manifest.json").read_text()


def test_optimum_comes_from_the_user_or_a_cached_reference_solve(tmp_path):
    def run(**options):
        return nl.compare(TINY, "highs-simplex", rule="accuracy", repeats=1, **options).iloc[0]

    late = run(reference_time_limit=1e-12)
    assert (late.status, late.ran) == ("time_limit", False) and "reference solve" in late.message
    assert (run().optimum, run(reference_time_limit=1e-12).status) == (-22.5, "solved")
    wrong = run(optima={"baseline": -30})
    assert (wrong.reference, wrong.status, wrong.objective) == ("user", "inaccurate", -22.5)
    assert [json.loads(path.read_text())["optimum"] for path in tmp_path.glob(".cache/optima/*")] == [-22.5]


@pytest.mark.skipif(not (SHARED / "infeasible").is_dir(), reason="needs Netlib's infeasible LPs")
def test_netlibs_infeasible_lps_are_reported_as_such():
    assert nl.compare(SHARED / "infeasible", ["highs-ipm"], rule="accuracy").status.tolist() == ["infeasible"] * 8
