"""The harness's own test of whether x is a vertex."""

import numpy as np
import pytest
from planted import INF, lp_of
from support import TINY, made_up_record, made_up_results, solver_file

import netlib_lf as nl
from netlib_lf.checks.vertex import is_vertex
from netlib_lf.report.tables.ranking import ranking_table
from netlib_lf.results.stats import Ranking
from netlib_lf.workers import process

POSITIVE, FREE = (0, INF), (-INF, INF)
TRIANGLE = lp_of([[1, 1]], [1, 1], [(-INF, 1)], [POSITIVE] * 2)
ASSIGNMENT = lp_of([[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]], [0] * 4, [(1, 1)] * 4, [POSITIVE] * 4)
WEDGE = lp_of([[1, 1], [1, -1], [2, 2]], [1, 0], [(2, INF), (0, INF), (4, INF)], [FREE] * 2)


def crossing(angle):
    return lp_of([[1, 1], [1, 1 + angle]], [1, 1], [(2, 2), (2 + angle, 2 + angle)], [POSITIVE] * 2)


@pytest.mark.parametrize(
    ("lp", "x", "expected"),
    [
        (TRIANGLE, [0, 0], True),
        (TRIANGLE, [1, 0], True),
        (TRIANGLE, [1 - 1e-16, 1e-17], True),
        (TRIANGLE, [1, -1e-10], True),  # as Clp leaves it
        (TRIANGLE, [0.5, 0.5], False),
        (TRIANGLE, [0.5, 0], False),
        (TRIANGLE, [1 - 1e-9, 1e-9], False),
        (TRIANGLE, [1 + 1e-6, 0], False),
        (ASSIGNMENT, [1, 0, 0, 1], True),
        (ASSIGNMENT, [0.5] * 4, False),  # four tight rows for four columns, but of rank three
        (WEDGE, [1, 1], True),
        (WEDGE, [3, -1], False),  # two tight rows, which are parallel
        (crossing(1e-9), [1, 1], True),
        (crossing(0), [1, 1], False),
        (lp_of([], [0, 1], [], [FREE, POSITIVE]), [0, 0], True),
        (lp_of([], [0, 1], [], [FREE, POSITIVE]), [1, 0], False),
    ],
)
def test_points(lp, x, expected):
    assert is_vertex(lp, np.array(x, dtype=float)) is expected


def test_it_agrees_with_the_rank_of_a_dense_matrix():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(60):
        A = rng.integers(-1, 2, (7, 6)) * (rng.random((7, 6)) < 0.5)
        A[:, 5] = A[:, 0] - A[:, 1] if rng.random() < 0.4 else A[:, 5]
        lp = lp_of(A.tolist(), [0] * 6, [(total, total) for total in A.sum(axis=1)], [POSITIVE] * 6)
        verdicts.append(is_vertex(lp, np.ones(6)))
        assert verdicts[-1] == (np.linalg.matrix_rank(A) == 6)
    assert 15 < sum(verdicts) < 45


def test_a_comparison_records_it_of_solved_answers():
    solvers = ["highs-simplex", "adr-vertex", "adr", "highs-simplex:simplex_iteration_limit=0:presolve=off"]
    runs = nl.compare(ASSIGNMENT, solvers, rule="strict", repeats=1).set_index("solver")
    assert [runs.vertex[solver] for solver in solvers] == [True, True, False, None]


@pytest.mark.parametrize("mishap", ["time.sleep(60)", "os.abort()", "1 / 0"])
def test_a_mishap_in_the_test_changes_no_verdict(mishap, tmp_path, monkeypatch):
    monkeypatch.setattr(process, "_VERTEX_TEST", 0.0)
    solver = solver_file(tmp_path, "mine", f"sys.modules['netlib_lf.workers.main'].is_vertex = lambda lp, x: {mishap}")
    runs = nl.compare(TINY, [str(solver)], repeats=1, time_limit=0.5)
    assert (runs.status[0], runs.iterations[0], runs.vertex[0]) == ("solved", 7, None)


def test_the_ranking_counts_the_instances_on_which_every_run_gave_one():
    verdicts = {"a": [(True, True), (True, False), (None, None)], "b": [(None, None)] * 3}
    runs = [
        made_up_record(f"p{k}", solver, 1.0, seed=seed, vertex=vertex)
        for solver, pairs in verdicts.items()
        for k, pair in enumerate(pairs)
        for seed, vertex in enumerate(pair)
    ]
    results = made_up_results(runs)
    table = ranking_table(results, Ranking(results))
    assert {row[0]: row[table.headers.index("at a vertex")] for row in table.rows} == {"a": "1 / 2", "b": "–"}
