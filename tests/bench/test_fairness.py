"""No solver gains or loses by how it is measured."""

import logging
import math
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from command import COMMAND
from support import SAMPLES, TINY, cli, made_up_record, made_up_results, records, solver_file

import netlib_lf as nl
from netlib_lf import memory
from netlib_lf.bench import asking_workers
from netlib_lf.bench.comparison import comparison
from netlib_lf.cli import main
from netlib_lf.report.comparison import comparison_page
from netlib_lf.results.settings import Settings
from netlib_lf.solvers.outside.highs import HighsIpm, HighsPdlp, HighsSimplex
from netlib_lf.solving.outcome import Outcome
from netlib_lf.workers.pool import WorkerPool

HOARD = "hoard = np.ones(150 * 2**17)"  # MB


@pytest.mark.real_start
def test_each_solver_has_its_own_process_and_the_file_is_parsed_once(tmp_path):
    (model := tmp_path / "model.mps").write_text(TINY.read_text())
    body = f"open({str(model)!r}, 'w').close()\nreturn nl.Result(x, details={{'pid': os.getpid()}})"
    files = [solver_file(tmp_path, "heavy", body, HOARD), solver_file(tmp_path, "light", body)]
    frame = nl.compare(model, files, repeats=2, optima={"": -22.5})
    assert frame.solver.tolist() == ["heavy", "light", "light", "heavy"] and set(frame.status) == {"solved"}
    assert len({details["pid"] for details in frame.details}) == 2
    peaks = frame.groupby("solver").peak_memory_mb
    assert peaks.min()["heavy"] - peaks.max()["light"] > 140


@pytest.mark.real_start
def test_idle_workers_are_paused_and_their_memory_is_bounded(tmp_path):
    files = [solver_file(tmp_path, "heavy", "pass", HOARD), *(solver_file(tmp_path, name, "pass") for name in "ab")]
    study, pool = comparison([TINY], files, Settings().under("accuracy", None), {"": -22.5}), WorkerPool()
    pool.idle_limit = 200
    try:
        for spec in study.solvers:
            assert asking_workers.run_once(pool, study, study.instances[0], spec, 0).solved
        assert pool.workers["heavy"].process is None
        assert pool.workers["a"].family.paused and not pool.workers["b"].family.paused
        assert asking_workers.run_once(pool, study, study.instances[0], study.solvers[0], 0).solved
    finally:
        pool.close()


def test_threads_of_one_solvers_highs_do_not_break_anothers(tmp_path):
    start = "milp([1.0], integrality=[1], constraints=([[1.0]], 0.5, 2), options={'threads': 3})"
    greedy = solver_file(tmp_path, "greedy", f"from scipy.optimize import milp\n{start}")
    assert set(nl.compare(TINY, [greedy, "scipy-simplex"], repeats=2).status) == {"solved"}


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/a/b\n", {"a/b/memory.max": "max", "a/memory.max": 2**30}),
        ("4:memory:/docker/1\n0::/\n", {"memory/memory.limit_in_bytes": 2**30}),
    ],
)
def test_containers_memory_limit_is_respected(tmp_path, monkeypatch, groups, files):
    for name, content in (files | {"groups": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    monkeypatch.setattr(memory, "_GROUPS", tmp_path / "groups")
    monkeypatch.setattr(memory, "_MOUNT", tmp_path)
    pool = WorkerPool(jobs=2)
    pool.close()
    assert pool.memory_limit == 0.8 * 512 and memory.available_bytes() <= 2**30


def test_only_the_harnesss_clock_calls_a_time_limit(tmp_path):
    early = solver_file(tmp_path, "early", "return nl.Result(x * 0, nl.Status.TIME_LIMIT)")
    (run,) = nl.compare(TINY, [early], repeats=1, time_limit=100).itertuples()
    assert (run.status, run.attempts) == ("inaccurate", 1) and "claimed a time limit" in run.message


def test_pdlp_gets_the_second_that_it_may_lose_and_a_users_limit_holds(monkeypatch):
    request = nl.Request(time_limit=1.0)
    monkeypatch.setattr(request, "elapsed", lambda: 0.0)
    solvers = (
        HighsPdlp(),
        HighsSimplex(solver="pdlp"),
        HighsSimplex(),
        HighsSimplex(time_limit=0.5),
        HighsIpm(time_limit=9),
    )
    assert [solver.time_limit(request) for solver in solvers] == [2, 2, 0.97, 0.5, 0.97]


def test_tightening_reaches_simplex():
    answer = nl.solve(SAMPLES / "cases/small_rhs.mps", rule="accuracy", tol=1e-8, optimum=4e-8)
    assert (answer.status, answer.objective) == ("solved", pytest.approx(4e-8, abs=1e-15))


@pytest.mark.parametrize(
    "name", ["primal_feasibility_tolerance", "ipm_optimality_tolerance", "pdlp_optimality_tolerance"]
)
def test_users_own_tolerance_is_what_highs_gets(name):
    solver = HighsPdlp(**{name: 1e-3})
    for tightening in (1, 0.1):
        model = solver.build(nl.to_feasibility(nl.read_mps(TINY), 0))
        solver.solve(model, nl.Request(tol=1e-5, tightening=tightening))
        assert model.highs.getOptionValue(name)[1] == pytest.approx(1e-3 * tightening)
        assert model.highs.getOptionValue("kkt_tolerance")[1] == 1e-7  # any other value would override it


def test_build_and_childrens_processor_time_are_recorded(tmp_path):
    spin = "import time\nwhile time.process_time() < 0.2: pass"
    ended = solver_file(tmp_path, "ended", f"subprocess.run([sys.executable, '-c', {spin!r}])")
    lasting = f"subprocess.Popen([sys.executable, '-uc', {spin + chr(10) + 'print(); input()'!r}], stdin=-1, stdout=-1)"
    alive = solver_file(tmp_path, "alive", f"self.child = {lasting}; self.child.stdout.readline()")
    builds = solver_file(tmp_path, "builds", "pass", "def build(self, problem): time.sleep(0.2); return problem")
    frame = nl.compare(TINY, [ended, alive, builds], repeats=1).set_index("solver")
    assert (frame.cpu_seconds >= 0.17).to_dict() == {"ended": True, "alive": True, "builds": False}
    assert frame.build_seconds["builds"] >= 0.2


@pytest.mark.parametrize(
    ("fields", "title", "caution"),
    [
        ({"build_seconds": 0.9, "cpu_seconds": 1.05}, "a wins", None),
        ({"build_seconds": 1.1}, "a leads, but not on equal terms", "untimed build of a could change the ranking"),
        ({"cpu_seconds": 1.9}, "a leads, but not on equal terms", "a used several cores"),
    ],
)
def test_report_flags_a_lead_that_rests_on_a_build_or_on_more_cores(fields, title, caution):
    runs = [made_up_record("p", "a", 1.0, seed=k, **fields) for k in range(2)]
    page = comparison_page(made_up_results(runs + [made_up_record("p", "b", 2.0, seed=k) for k in range(2)]))
    assert page.title == title and any(str(caution) in text for text in page.tables[0].notes) == bool(caution)


def test_record_counts_the_cores_that_were_used(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    outcome = Outcome(status=nl.Status.SOLVED, seconds=1.0, cpu_seconds=3.8, details={"threads": 1})
    monkeypatch.setattr(asking_workers, "run_until_accurate", lambda *_: outcome)
    assert nl.compare(TINY, "highs-ipm", repeats=1).threads.tolist() == [4]


def test_late_imports_and_declared_files_make_records_stale(tmp_path):
    late, program, out, seen = tmp_path / "late.py", tmp_path / "program", tmp_path / "out", []
    for path in (late, program):
        path.write_text("# first\n")
    solver = solver_file(tmp_path, "mine", "import late", "depends_on = ['program', 'git']")

    def measured_anew():
        seen.extend(nl.compare(TINY, [solver], repeats=1, out=out).seconds)
        return seen.count(seen[-1]) == 1

    assert measured_anew() and not measured_anew()
    for path in (late, program):
        path.write_text("# second\n")
        assert measured_anew()
    assert list(records(out)[0]["imports"]) == ["late.py"]
    program.unlink()
    with pytest.raises(nl.InputError, match="depends on program"):
        measured_anew()


def test_mistakes_of_plug_in_authors_get_clear_records(tmp_path):
    bodies = {
        "auto": ("return nl.Result(x, details={'threads': 'auto'})", "solved", ""),
        "nan": ("x = x * np.nan", "inaccurate", "NaN"),
        "optimal": ("return nl.Result(x, 'optimal')", "error", "must be solved, inaccurate, infeasible"),
    }
    files = [str(solver_file(tmp_path, name, body)) for name, (body, _, _) in bodies.items()]
    cli("compare", TINY, "--solvers", ",".join([*files, "highs-ipm"]), "--repeats", 1, "--out", tmp_path / "out")
    for run in records(tmp_path / "out")[:3]:
        _, status, words = bodies[run["solver"]]
        assert (run["status"], run["attempts"]) == (status, 1) and words in run["message"]


@pytest.mark.real_start
def test_script_that_names_itself_as_the_solver_is_stopped(tmp_path):
    path = solver_file(tmp_path, "script", "pass")
    path.write_text(path.read_text() + f"nl.compare({str(TINY)!r}, [__file__], out={str(tmp_path / 'out')!r})\n")
    done = subprocess.run([sys.executable, path], capture_output=True, text=True, timeout=100)
    assert 'if __name__ == "__main__"' in done.stderr.splitlines()[-1]


def test_no_internal_error_exits_with_1(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["netlib-lf", "solvers"])
    monkeypatch.setattr("netlib_lf.solvers.registry.available", lambda: math.log(0))
    monkeypatch.setattr("netlib_lf.cli.logging", SimpleNamespace(getLogger=logging.Logger, INFO=logging.INFO))
    with pytest.raises(SystemExit) as leaving:
        main()
    assert leaving.value.code == 3 and "ValueError" in capsys.readouterr().err


def test_closed_output_does_not_exit_with_1():
    reading, writing = os.pipe()
    os.close(reading)
    assert subprocess.run([*COMMAND, "solvers"], stdout=writing, stderr=subprocess.DEVNULL).returncode != 1
    os.close(writing)


@pytest.mark.parametrize("fault", ["import time; time.sleep(600)", "not Python", None])
def test_failure_is_not_reused_once_the_late_import_is_mended(tmp_path, fault):
    solver, statuses = solver_file(tmp_path, "mine", "import late"), []
    for text in (fault, "pass"):
        if text is not None:
            (tmp_path / "late.py").write_text(f"{text} !" if text == "not Python" else text)
        statuses += nl.compare(TINY, [solver], repeats=1, time_limit=0.5, out=tmp_path / "out").status.tolist()
    assert statuses[0] != "solved" == statuses[1]


def test_attribute_of_the_wrong_type_is_named(tmp_path):
    with pytest.raises(nl.InputError, match="solver mine: `depends_on` must be"):
        nl.compare(TINY, [solver_file(tmp_path, "mine", "pass", "depends_on = None")])
