"""A solve leaves its caller's process as it was. Each of these could crash, so they run in a process of their own."""

import subprocess
import sys
import textwrap

from support import ROOT

START = """
import os, signal, time
from concurrent.futures import ThreadPoolExecutor
import highspy, numpy as np
import netlib_lf as nl
"""


def printed_by(program):
    done = subprocess.run(
        [sys.executable, "-c", START + textwrap.dedent(program)], capture_output=True, text=True, cwd=ROOT / "tests"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_callers_own_highs_survives_with_its_threads_its_callbacks_and_a_fork():
    printed_by("""
        rng, own, found = np.random.default_rng(0), highspy.Highs(), []
        own.silent()
        own.setOptionValue("threads", 4)
        x = own.addBinaries(20)
        for _ in range(3):
            own.addConstr((rng.integers(10, 99, 20) * x).sum() <= 500)
        solve = lambda method: nl.linprog([-3, -5], [[3, 2]], [18], bounds=[(0, 4), (0, 6)], method=method).fun
        own.cbMipImprovingSolution.subscribe(lambda _: found.append(solve("adr-vertex")))
        own.maximize((rng.integers(10, 99, 20) * x).sum())
        assert found and set(found) == {-36} and own.run() == highspy.HighsStatus.kOk
        if not hasattr(os, "fork"):
            raise SystemExit
        if (child := os.fork()) == 0:
            os._exit(0 if solve("highs-ds") == solve("adr-vertex") == -36 else 1)
        assert os.waitpid(child, 0)[1] == 0
    """)


def test_a_handler_that_raises_stops_highs_and_reaches_the_caller():
    printed_by("""
        import threading
        from support import planted_lp
        def stop(*_):
            raise TimeoutError
        lp, _ = planted_lp(6000, 12000, 8)  # minutes for either
        signal.signal(signal.SIGINT, stop)
        for solver in ("highs-simplex:presolve=off", "highs-ipm:presolve=off"):
            nl.optimize(nl.LinearProgram.from_arrays([1]), solver)
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            try:
                raise SystemExit(nl.optimize(lp, solver, time_limit=60).status)
            except TimeoutError:
                for thread in threading.enumerate()[1:]:
                    thread.join(20)
                    assert not thread.is_alive()
    """)


def test_nothing_is_printed_and_blas_keeps_its_threads():
    printed = printed_by("""
        from threadpoolctl import threadpool_info, threadpool_limits
        lp = nl.LinearProgram.from_arrays([-3, -5], [[1, 0], [3, 2]], [4, 18])
        nl.optimize(lp, "highs-ipm")
        threadpool_limits(2)
        with ThreadPoolExecutor(8) as threads:
            assert set(threads.map(lambda _: nl.optimize(lp, "highs-simplex").objective, range(100))) == {-45}
        assert {pool["num_threads"] for pool in threadpool_info()} == {2}
    """)
    assert printed == ""


def test_highs_logs_no_error_when_asked_for_its_output():
    log = printed_by('nl.optimize(nl.LinearProgram.from_arrays([1], [[-1]], [-1]), "highs-simplex:output_flag=true")')
    assert "Optimal" in log and "ERROR" not in log
