"""Threads change no bit of an answer. The sizes from which work is cut into blocks are lowered here."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

import netlib_lf as nl
from netlib_lf.solvers.adr.solver import solve_lp
from netlib_lf.splitting import projection
from netlib_lf.splitting.cholesky import pattern, schedule
from netlib_lf.splitting.settings import SplittingSettings
from netlib_lf.splitting.team import Team


def planning(regions=24, rows=25):
    """Regions with a tree each, rows that link them, columns too long for the scatter map, and two that are kept."""
    random = np.random.default_rng(0)
    A = sparse.block_diag([sparse.random_array((rows, 2 * rows), density=0.15, rng=random) for _ in range(regions)])
    A = sparse.vstack([A, sparse.random_array((70, A.shape[1]), density=0.02, rng=random)])
    longer = np.zeros((A.shape[0], 5))
    longer[:, :2], longer[:rows, 2:], longer[-5:, 2:] = random.random((A.shape[0], 2)), 0.5, 1.0
    A = sparse.hstack([A, longer])
    return nl.LinearProgram.from_arrays(-random.random(A.shape[1]), A, 1 + random.random(A.shape[0]), bounds=(0, 1))


@pytest.fixture
def shared(monkeypatch):
    """The names of the work that was shared, on LPs that are all cut."""
    names, share = set(), Team.share
    for module, name in (pattern, "CUT_FROM"), (projection, "CUT_FROM"), (schedule, "WORTH_SHARING"):
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(Team, "share", lambda self, work, blocks: names.add(work.__name__) or share(self, work, blocks))
    return names


def answer(threads, **settings):
    result = solve_lp(planning(), SplittingSettings(threads=threads, **settings), nl.Request(rule="strict", tol=1e-6))
    assert result.status == "solved" and result.details["threads"] == threads
    return result


@pytest.mark.parametrize("settings", [{}, {"thins_above": 0}, {"costly_factor": 0}], ids=["whole", "thin", "iterative"])
def test_any_number_of_threads_gives_the_same_bits(request, settings):
    uncut = answer(1, **settings)
    names = request.getfixturevalue("shared")
    one, *others = (answer(threads, **settings) for threads in (1, 2, 5))
    assert {"of_a_block", "ahead_of_its_wave", "run"} <= names
    assert all(np.array_equal(one.x, other.x) and np.array_equal(one.y, other.y) for other in others)
    assert one.iterations == uncut.iterations and one.x == pytest.approx(uncut.x, abs=1e-6)


def test_several_callers_at_once_get_the_same_and_leave_no_thread(shared):
    before = threading.active_count()
    with ThreadPoolExecutor(3) as pool:
        assert len({result.x.tobytes() for result in pool.map(answer, (1, 2, 3))}) == 1
    assert threading.active_count() <= before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_use_threads_after_its_parent(shared):
    first = answer(2)
    if not (child := os.fork()):
        try:
            os._exit(int(not np.array_equal(answer(2).x, first.x)))
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_small_lp_starts_no_thread(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", None)
    assert answer(8).status == "solved"


def test_a_helpers_exception_reaches_the_caller_and_ends_the_work():
    done, has_failed = [], threading.Event()

    def work(block, member):
        if member:
            has_failed.set()
            raise TimeoutError
        has_failed.wait()
        threading.Event().wait(0.01)
        done.append(block)

    with pytest.raises(TimeoutError), Team(2) as team:
        team.share(work, range(1000))
    assert len(done) < 999


def test_optimize_takes_all_cores_and_the_others_one(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 1, 2}, raising=False)
    lp = nl.LinearProgram.from_arrays([1, 1], [[-1, -2], [-2, -1]], [-1, -1])
    results = [
        *(nl.optimize(lp, "adr"), nl.optimize(lp, "adr-vertex"), nl.optimize(lp, "adr", threads=2)),
        *(nl.optimize(lp, "adr:threads=5"), nl.adr(lp), nl.adr(lp, vertex=True, threads=4)),
    ]
    assert [result.details["threads"] for result in results] == [3, 3, 2, 5, 1, 4]
    with pytest.raises(nl.InputError, match="threads"):
        nl.optimize(lp, threads=0)
