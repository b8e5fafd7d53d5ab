"""Short labels on the page, whole ones in the records, and labels that the user sets."""

from dataclasses import replace

import pytest
from support import ROOT, TINY, made_up_record, made_up_results

import netlib_lf as nl
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.markdown import as_markdown
from netlib_lf.report.labels import key_to_labels, short_labels
from netlib_lf.solvers import registry


def results_of(*labels):
    return made_up_results([made_up_record("p", label, 1.0 + k) for k, label in enumerate(labels)])


@pytest.mark.parametrize(
    "short",
    [
        {"cylp:method=dualSimplex": "cylp", "piqp": "piqp"},
        {"a:x=1:y=2": "a:y=2", "a:x=1:y=3": "a:y=3"},
        {"a:x=1:y=2": "a:x=1…", "a": "a"},
        {"a:x=1:y=1": "a:x=1:y=1", "a:x=1:y=2": "a:x=1:y=2", "a:x=2:y=1": "a:x=2:y=1"},
        {"a@1:x=1": "a@1", "a@2:x=1": "a@2"},
        {"a:x=1:y=2": "a:x=1:y=2", "a:y=2:x=1": "a:y=2:x=1"},
        {"a:x=1": "a:x=1", "a:x=4": "a:x=4", "a:y=0": "a:y=0"},
        {"note: mine": "note: mine"},
    ],
)
def test_a_label_keeps_only_what_tells_it_from_its_siblings(short):
    assert short_labels(results_of(*short).manifest) == short


def test_the_full_text_stands_once():
    page = as_markdown(comparison_page(results_of("cylp:method=dualSimplex", "piqp")))
    assert page.startswith("# cylp leads") and page.count("dualSimplex") == 1


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("fast=highs-simplex:presolve=off,adr", ["fast", "adr"]),
        ("askm:beta=5,lam=min,old one=skm,new=skm:beta=2", ["askm:beta=5:lam=min", "old one", "new"]),
        ("mine=askm:lam=0:beta=5|9", ["mine:beta=5", "mine:beta=9"]),
        ("askm,beta=20=askm:beta=20,w/o presolve=highs-ipm:presolve=off", ["askm", "beta=20", "w/o presolve"]),
    ],
)
def test_a_label_is_set_in_front(text, labels):
    assert [spec.label for spec in registry.parse_all(registry.split_list(text))] == labels


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x=highs-simplex:time_limit=1|2,x=highs-ipm:time_limit=3|4", "two solvers are labelled 'x'"),
        (f"{ROOT}/a=b.py", "cannot read the solver file .*/a=b.py"),
        ("IPM: no presolve=highs-ipm", "A label can hold no colon"),
    ],
)
def test_a_label_that_cannot_serve_is_refused(text, cause):
    with pytest.raises(nl.InputError, match=cause):
        registry.parse_all(registry.split_list(text))


def test_labelled_revisions_keep_their_table_and_their_key():
    results = results_of("old", "new", "adr-new")
    old, new, adr = results.manifest.solvers.values()
    solvers = {
        "old": replace(old, file="s.py", revision=registry.Revision("HEAD", "6c21959", 1)),
        "new": replace(new, file="s.py"),
        "adr-new": replace(adr, name="adr"),
    }
    results = replace(results, manifest=replace(results.manifest, solvers=solvers))
    assert key_to_labels(results.manifest) == {"old": "s.py@HEAD", "new": "s.py", "adr-new": "adr"}
    (table,) = [table for table in comparison_page(results).tables if table.title == "s, by version"]
    assert [row[0] for row in table.rows] == ["HEAD (6c21959)", "working tree"]


def test_the_terminal_gives_the_winner_in_full():
    page = comparison_page(results_of("cylp:method=dualSimplex", "piqp"))
    assert page.brief.notes[0].startswith("cylp is cylp:method=dualSimplex.")


def test_the_key_says_what_a_users_label_stands_for_and_the_records_keep_whole_labels(tmp_path):
    solvers = ["fast=highs-simplex:presolve=off", "highs-ipm:presolve=off", f"mine={ROOT / 'examples/my_solver.py'}"]
    runs = nl.compare(TINY, solvers, repeats=1, out=tmp_path)
    assert list(runs.solver) == ["fast", "highs-ipm:presolve=off", "mine"]
    for meaning in ("highs-ipm is highs-ipm:presolve=off.", r"mine is my\_solver.py."):
        assert all(meaning in (tmp_path / f"{name}.tex").read_text() for name in ("ranking", "times", "iterations"))
    assert "fast | highs-simplex:presolve=off" in " ".join((tmp_path / "report.md").read_text().split())
    assert "highs-ipm:presolve=off" in (tmp_path / "summary.csv").read_text()
