"""Whatever a solver starts is paused and killed with its worker, however it has tried to get away."""

import subprocess
import sys
import time

import pytest
from support import SLEEP, TINY, solver_file, wait_for

from netlib_lf.bench import asking_workers
from netlib_lf.bench.comparison import comparison
from netlib_lf.results.settings import Settings
from netlib_lf.workers.pool import WorkerPool

BEATING = "import time\nfor _ in range(9000): open({!r}, 'ab', 0).write(b'.'); time.sleep(0.005)"
CHILD = "subprocess.Popen([sys.executable, '-S', '-c', {beating!r}]{options})"


def started(beating, options="", by_a_parent_that_ends=False):
    code = CHILD.format(beating=beating, options=options)
    if by_a_parent_that_ends:
        return f"subprocess.run([sys.executable, '-S', '-c', {f'import subprocess, sys; {code}'!r}])"
    return code


WAYS = {
    "a thread": lambda code: f"import threading; threading.Thread(target=exec, args=[{code!r}, {{}}]).start()",
    "a child": started,
    "an orphan in a session of its own": lambda code: started(code, ", start_new_session=True", True),
    "another environment": lambda code: started(code, ", env={'SYSTEMROOT': 'C:/Windows'}", sys.platform != "win32"),
}


def stands_still(beats):
    time.sleep(0.05)
    before = beats.stat().st_size
    time.sleep(0.1)
    return beats.stat().st_size == before


@pytest.mark.parametrize("way", WAYS)
def test_what_a_quick_run_leaves_behind_is_paused_resumed_and_killed(tmp_path, way):
    beats = tmp_path / "beats"
    solver = solver_file(tmp_path, "mine", f"if request.seed == 0: {WAYS[way](BEATING.format(str(beats)))}")
    study, pool = comparison([TINY], [str(solver)], Settings()), WorkerPool()
    stranger = None
    try:
        asking_workers.run_once(pool, study, study.instances[0], study.solvers[0], 0)
        wait_for(beats.exists)
        stranger = subprocess.Popen(SLEEP)
        pool.pause()
        pool.pause()
        assert stands_still(beats)
        asking_workers.run_once(pool, study, study.instances[0], study.solvers[0], 1)
        wait_for(lambda: not stands_still(beats), 10)
        pool.close()
        assert stands_still(beats) and not pool.guard.folder.exists() and stranger.poll() is None
    finally:
        pool.close()
        if stranger:
            stranger.kill()
