"""The report's tables of versions, and of the spread over orders."""

from dataclasses import replace

from support import made_up_record, made_up_results

from netlib_lf.report.tables.spread import spread_table
from netlib_lf.report.tables.versions import version_tables
from netlib_lf.results.stats import Ranking


def results_of(times, **settings):
    """By label and instance. None is a failure."""
    runs = [
        made_up_record(name, label, seconds, "solved" if seconds else "time_limit", seed, iterations=10 + 20 * seed)
        for label, own in times.items()
        for name, repeats in own.items()
        for seed, seconds in enumerate(repeats)
    ]
    return made_up_results(runs, **settings)


def test_versions_are_in_order_and_the_surest_changes_come_first():
    old = {"noisy": [1, 1.01], "slower": [1, 1.01], "lost": [1, 1.01], "faster": [1, 1.01]}
    new = {"noisy": [1, 16], "slower": [3, 3.03], "lost": [None], "faster": [0.5, 0.505]}
    results = results_of({"scs@3.10": new, "scs@3.9": old, "scs@3.9:alpha=1": old})
    for label, info in results.manifest.solvers.items():
        version = label[4:].partition(":")[0]
        results.manifest.solvers[label] = replace(info, name="scs", version=version, versions={"scs": version})
    overview, changed = version_tables(results, Ranking(results))
    assert [row[:2] for row in overview.rows] == [["3.9", "4 / 4"], ["3.10", "3 / 4"]]
    assert [(row[0], row[3]) for row in changed.rows] == [
        ("lost", "–"),
        ("slower", "3.00×"),
        ("faster", "0.500×"),
        ("noisy", "3.98×"),
    ]
    low, high = map(float, changed.rows[1][4].split(" to "))
    assert low < 1 and high > 9  # its own repeats agree, but those of another LP show the noise


def test_the_spread_is_shown_only_for_shuffled_runs():
    times = {"a": {"p": [1, 4], "q": [2, 2], "r": [3, 6], "s": [1, None]}}
    shuffled, plain = results_of(times, shuffle=True), results_of(times)
    assert spread_table(shuffled, Ranking(shuffled)).rows == [["a", "2.00×", "4.00× (p)", "3.00×", "3.00× (p)", "s"]]
    assert spread_table(plain, Ranking(plain)).rows == []
