"""The plot of a sweep credits an option with its own effect alone."""

from dataclasses import replace

import numpy as np
import pytest
from support import made_up_record, made_up_results

from netlib_lf.report.comparison import comparison_page


def page_of(times, **infos):
    """Each of `infos` is a field of SolverInfo, with its values in the solvers' order."""
    results = made_up_results([made_up_record("p", solver, seconds) for solver, seconds in times.items()])
    solvers = {
        label: replace(info, **{name: values[k] for name, values in infos.items()})
        for k, (label, info) in enumerate(results.manifest.solvers.items())
    }
    return comparison_page(replace(results, manifest=replace(results.manifest, solvers=solvers)))


def lines_of(page):
    (sweep,) = page.trends
    return [(row["line"], row["x"]) for row in sweep.data]


def test_a_sweep_is_plotted_against_its_number():
    times = {f"askm:beta={beta}:lam={lam}": beta / 100 for beta in (100, 5, 20) for lam in ("min", "0")}
    (sweep,) = page_of(times | {"other": 1.0}).trends
    (panel,) = sweep.panels
    assert (panel.title, panel.x.title, list(sweep.legend)) == ("askm", "beta", ["lam=0", "lam=min"])
    assert np.allclose([(mark.x, mark.y) for mark in panel.series[0].marks], [(5, 0.05), (20, 0.2), (100, 1)])
    assert {row["option"] for row in sweep.data} == {"beta"}


@pytest.mark.parametrize("labels", [("askm:beta=5", "skm:beta=9", "askm"), ("s:k=1:ms=80", "s:k=2:ms=0")])
def test_variants_that_differ_in_more_than_the_number_are_no_sweep(labels):
    assert page_of(dict.fromkeys(labels, 1.0)).trends == []


def test_an_odd_variant_stays_off_the_line():
    assert lines_of(page_of({"s:k=1": 1.0, "s:k=2": 2.0, "s:k=3:ms=100": 9.0})) == [("", 1), ("", 2)]


def test_options_that_a_users_label_hides_keep_lines_apart():
    options = [{"k": 1, "ms": 80}, {"k": 2, "ms": 80}, {"k": 3}, {"k": 4}]
    page = page_of({f"x:k={k}": 1.0 for k in (1, 2, 3, 4)}, options=options)
    assert lines_of(page) == [("otherwise plain", 3), ("otherwise plain", 4), ("ms=80", 1), ("ms=80", 2)]


@pytest.mark.parametrize(
    ("difference", "old", "new"),
    [
        ({"code": ["a", "b", "a", "b"]}, "code a", "code b"),
        ({"versions": [{"numba": "1"}, {"numba": "2"}] * 2}, "numba 1", "numba 2"),
    ],
)
def test_namesakes_of_other_code_are_told_apart_in_the_verdict_and_the_plot(difference, old, new):
    page = page_of({"skm:beta=1": 5.0, "skm:beta=2": 1.0, "skm:beta=3": 6.0, "skm:beta=4": 2.0}, **difference)
    assert page.title.startswith(f"skm:beta=2 ({new}) leads")
    assert lines_of(page) == [(old, 1), (old, 3), (new, 2), (new, 4)]


def test_objects_of_one_class_are_one_sweep_though_each_has_its_own_hash():
    assert lines_of(page_of({"Mine:k=1": 1.0, "Mine:k=2": 2.0}, code=["a", "b"])) == [("", 1), ("", 2)]


def test_a_wide_sweep_from_zero_does_not_pile_up():
    page = page_of({f"s:k={k}": 1.0 for k in (0, 1e-6, 1e-3, 1)})
    (panel,) = page.trends[0].panels
    assert np.diff([panel.x.share(mark.x) for mark in panel.series[0].marks]).min() > 0.2
    assert list(panel.x.ticks.values()) == ["0", "1e-06", "0.001", "1"] and "not to scale" in panel.x.title
    assert [x for _, x in lines_of(page)] == [0, 1e-6, 1e-3, 1]
