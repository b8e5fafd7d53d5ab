import subprocess
import sys
from collections import defaultdict

import distributed
import pytest
from support import TINY, cli, records, solver_file

import netlib_lf as nl


@pytest.fixture
def models(tmp_path):
    (folder := tmp_path / "models").mkdir()
    for k in range(4):
        (folder / f"m{k}.mps").write_text(f"* {k}\n{TINY.read_text()}")
    return folder


def workers_by_instance(runs):
    found = defaultdict(set)
    for run in runs:
        found[run["instance"]].add(run["worker"])
    return found


def test_jobs_share_the_instances_and_the_report_says_so(models, tmp_path):
    slow = solver_file(tmp_path, "slow", "time.sleep(0.1)")
    done = cli("compare", models, "--solvers", f"highs-ipm,{slow}", "--jobs", 2, "--out", tmp_path / "out")
    found = workers_by_instance(records(tmp_path / "out"))
    assert all(len(workers) == 1 for workers in found.values()) and len(set.union(*found.values())) == 2
    assert "disturbs timings" in " ".join(done.stdout.split())


def test_cluster_survives_a_killed_worker_and_needs_no_shared_disk(models, tmp_path):
    """At its second seed the solver kills the Dask worker above it, once. At its first it deletes its own file."""
    once, own = tmp_path / "once", tmp_path / "killer.py"
    body = (
        f"if os.path.exists({str(own)!r}): os.remove({str(own)!r})\n"
        "if request.seed == 1:\n"
        f"    try: os.mkdir({str(once)!r}); os.kill(os.getppid(), 9); time.sleep(60)\n"
        "    except FileExistsError: pass"
    )
    killer, out = solver_file(tmp_path, "killer", body), tmp_path / "out"
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host=127.0.0.1"]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1"]
        workers = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=90)
            frame = nl.compare(models, ["highs-ipm", killer], scheduler=cluster.scheduler_address, out=out)
            assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert len(frame) == len(records(out)) == 4 * 2 * 3 and set(frame.status) == {"solved"} and frame.host.all()
    assert all(len(workers) == 1 for workers in workers_by_instance(records(out)).values())
    assert (out / "set-aside.jsonl").read_text().count("\n") >= 2


def test_absent_scheduler_is_bad_usage(monkeypatch):
    monkeypatch.setattr("netlib_lf.workers.dask_executor._WAIT", 0.6)
    with pytest.raises(nl.InputError, match="no Dask scheduler answers"):
        nl.compare(TINY, "highs-ipm", scheduler="tcp://127.0.0.1:1")
