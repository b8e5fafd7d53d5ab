"""Times that other work has stretched name no winner."""

import pytest
from support import TINY, made_up_record, made_up_results, solver_file

import netlib_lf as nl
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.verdict.cautions import on_the_whole
from netlib_lf.workers import starvation


@pytest.mark.parametrize(
    ("solver", "figures", "is_starved"),
    [
        ("askm", {"seconds": 1.0, "cpu_seconds": 0.2}, True),
        ("askm", {"seconds": 1.0, "cpu_seconds": 0.7}, False),
        ("askm", {"seconds": 0.005, "cpu_seconds": 0.001}, False),
        ("remote", {"seconds": 1.0, "cpu_seconds": 0.2, "starved_seconds": 0.01}, False),
        ("remote", {"seconds": 1.0, "cpu_seconds": 0.2}, False),
        ("remote", {"seconds": 1.0, "cpu_seconds": 0.2, "starved_seconds": 0.7}, True),
    ],
)
def test_who_counts_as_starved(solver, figures, is_starved):
    runs = [made_up_record("p", "skm", 1e-4, seed=k, cpu_seconds=1e-4) for k in range(3)]
    results = made_up_results(runs + [made_up_record("p", solver, seed=k, **figures) for k in range(3)])
    assert comparison_page(results).title.startswith("No winner") == is_starved
    assert any("was starved" in words for words in comparison_page(results).caveats) == is_starved


def test_one_long_run_does_not_hide_the_short_ones():
    runs = [made_up_record(name, "skm", 0.1, cpu_seconds=0.02) for name in "pqr"]
    results = made_up_results([*runs, made_up_record("long", "skm", 10.0, cpu_seconds=10.0)])
    assert "was starved" in on_the_whole(results)[0]


@pytest.mark.parametrize(
    ("queued", "slowdown", "starved"),
    [(0.0, 1.0, 0.0), (0.8, 1.0, 0.8), (0.0, 3.0, 0.2), (0.0, 30.0, 0.9), (2.0, 1.0, 0.9)],
)
def test_waiting_counts_only_as_far_as_the_queue_or_a_probe_explains_it(monkeypatch, queued, slowdown, starved):
    monkeypatch.setattr(starvation, "_probe", lambda: slowdown)
    assert starvation.starved_seconds(1.0, 0.1, queued) == pytest.approx(starved)


def test_a_solver_that_sleeps_is_not_starved(tmp_path):
    (run,) = nl.compare(TINY, [solver_file(tmp_path, "sleeps", "time.sleep(0.5)")], repeats=1).itertuples()
    assert run.starved_seconds < 0.2 < run.seconds - run.cpu_seconds
