"""Merging results folders, and what a report says about runs that did not take turns."""

import gzip
import json
import shutil
from dataclasses import replace

import pytest
from support import SAMPLES, TINY, cli, made_up_record, made_up_results, records

import netlib_lf as nl
from netlib_lf.checks.rules import rule_named
from netlib_lf.report.verdict.cautions import on_fairness, on_the_whole
from netlib_lf.report.verdict.interleaving import interleaving, is_interleaved
from netlib_lf.report.verdict.setting import setting_notes
from netlib_lf.results.merging import merged, refuse_touching
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Instance, Kind, Overrides
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

MONDAY, TUESDAY = "2026-03-02T10:00:00.000+00:00", "2026-03-03T10:00:00.000+00:00"


def runs(solver, instances="pq", seconds=1.0, seeds=(0, 1, 2), day=None, **fields):
    dated = {"started": day, "study_started": day}
    return [
        made_up_record(name, solver, seconds, seed=seed, key=name + solver, **dated, **fields)
        for name in instances
        for seed in seeds
    ]


def stored(path, results):
    with Store(path) as store:
        store.fill(results)
    (path / ".lock").unlink(missing_ok=True)
    return path


@pytest.fixture
def folder(tmp_path):
    def make(name, records, info=None, machine=None, manifest=None, **arguments):
        results = made_up_results(records, **arguments)
        old = results.manifest
        solvers = {label: replace(about, **info or {}) for label, about in old.solvers.items()}
        new = replace(old, solvers=solvers, machines=[replace(old.machines[0], **machine or {})], **manifest or {})
        return stored(tmp_path / name, replace(results, manifest=new))

    return make


def cautions(results):
    return [*on_the_whole(results), *on_fairness(results)]


def said(results):
    return " ".join(cautions(results))


def contents(path):
    return {file: file.read_bytes() for file in path.rglob("*") if file.is_file()}


@pytest.mark.parametrize(
    ("records", "clause"),
    [
        (runs("a", day=MONDAY) + runs("b", day=MONDAY), "interleaved"),
        (runs("a") + runs("b"), "interleaved"),
        (runs("a", "p", day=MONDAY) + runs("b", "p", day=MONDAY) + runs("a", "q") + runs("b", "q"), "interleaved"),
        ([run for s in "ab" for run in runs(s, seeds=[0]) + runs(s, seeds=[1], day=MONDAY)], "interleaved"),
        (runs("a", day=MONDAY) + runs("b", day=TUESDAY), "not interleaved"),
        (runs("a") + runs("b", day=TUESDAY), "not interleaved"),
        (runs("a") + runs("b") + runs("c", "p", day=TUESDAY), "not interleaved"),
        (runs("a", seeds=[0]) + runs("b", seeds=[1], day=TUESDAY), "not interleaved"),
        (
            runs("a") + runs("b", "p") + runs("b", "q", seeds=[0]) + runs("b", "q", seeds=[1, 2], day=MONDAY),
            "not interleaved on 1 of 2 instances",
        ),
    ],
)
def test_resuming_is_interleaved_only_if_the_solvers_took_turns(records, clause):
    results = made_up_results(records)
    assert interleaving(results) == f"with the solvers {clause}"
    assert is_interleaved(results) == (clause == "interleaved") == ("not interleaved" not in said(results))


@pytest.mark.parametrize(
    ("days", "note"),
    [
        ([MONDAY, MONDAY], "Measured on 2026-03-02 (UTC)."),
        ([TUESDAY, MONDAY], "Measured from 2026-03-02 to 2026-03-03 (UTC)."),
        ([None, MONDAY], "6 older record(s) carry no date"),
        ([None, None], "The records carry no dates"),
    ],
)
def test_notes_give_the_dates(days, note):
    assert note in " ".join(setting_notes(made_up_results(runs("a", day=days[0]) + runs("b", day=days[1]))))


def test_added_solver_is_ranked_and_said_not_to_be_interleaved_even_without_dates(folder, tmp_path):
    first = folder("first", runs("a", seconds=2.0))
    results = merged([first, folder("second", runs("b"))])
    assert Ranking(results).solvers == ["b", "a"]
    assert cautions(results) == [said(results)] and "not interleaved" in said(results)
    again = merged([stored(tmp_path / "both", results), first])
    assert again.runs == results.runs and not is_interleaved(again)


def test_instances_split_between_machines_join_and_stay_interleaved(folder):
    here = folder("here", runs("a", "p") + runs("b", "p"))
    results = merged([here, folder("there", runs("a", "q") + runs("b", "q"), machine={"host": "far"})])
    assert (Ranking(results).solvers, Ranking(results).instances) == (["a", "b"], ["p", "q"])
    assert is_interleaved(results) and "within an instance" in said(results)


def test_solvers_on_different_machines_are_said_to_be(folder):
    results = merged(
        [folder("x", runs("a"), machine={"host": "near"}), folder("y", runs("b"), machine={"host": "far"})]
    )
    assert all(words in said(results) for words in ("compare machines as well", "a on near", "b on far"))
    assert "within an instance" not in said(results)


def test_solver_neither_fails_nor_wins_where_it_never_ran(folder):
    results = merged([folder("x", runs("a", "p") + runs("a", "q", 9.0)), folder("y", runs("b", "p", 2.0))])
    ranking = Ranking(results)
    assert (ranking.instances, ranking.solvers) == (["p"], ["a", "b"])
    assert "only the 1 of 2" in said(results) and "Incomplete" not in said(results)


def test_identical_records_count_once(folder):
    results = merged([folder("x", runs("a")), folder("y", runs("a") + runs("b"))])
    assert results.runs == runs("a") + runs("b")
    assert cautions(results) == []


def test_further_seeds_join_their_solver(folder):
    results = merged([folder("x", runs("a")), folder("y", runs("a", seeds=[3]), first_seed=3, repeats=1)])
    assert (list(results.manifest.solvers), len(results.runs), results.manifest.settings.repeats) == (["a"], 8, 4)
    assert "different seeds" in said(results)


def test_file_that_one_folder_could_not_read_is_taken_from_the_other(folder):
    unread = runs("a", "p", None, [0], status="error", ran=False, reference="unread")
    read = folder("y", runs("a", "p", seeds=[1]), instances=[Instance(name="p", sha256="1")])
    results = merged([folder("x", unread), read])
    assert ([run.ran for run in results.runs], results.manifest.instances[0].sha256) == ([True], "1")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"info": {"versions": {"s": "1", "t": "5"}}}, {"info": {"versions": {"s": "2", "t": "5"}}}, ["s 1", "s 2"]),
        ({"machine": {"host": "near"}}, {"machine": {"host": "far"}}, ["on near", "on far"]),
        ({"info": {"code": "1234567890"}}, {"info": {"code": "abcdefabcd"}}, ["code 1234567", "code abcdefa"]),
        ({}, {}, ["from x", "from y"]),
    ],
)
def test_namesakes_are_told_apart_and_merge_again(folder, tmp_path, first, second, expected):
    x, y = folder("x", runs("a"), **first), folder("y", runs("a", seconds=2.0), **second)
    results = merged([x, y])
    assert Ranking(results).solvers == [f"a ({tag})" for tag in expected]
    both = stored(tmp_path / "both", results)
    assert merged([both, y, x]).runs == results.runs
    assert str(tmp_path) not in (both / "manifest.json").read_text()


def test_other_code_on_other_instances_is_another_solver(folder):
    x, y = (folder(name, runs("a", name, imports={"part.py": name})) for name in "pq")
    z = folder("z", runs("a", "r"), info={"code": "new"})
    assert len(merged([x, y, z]).manifest.solvers) == 3


def test_folders_of_one_name_are_numbered(folder):
    results = merged([folder("x/results", runs("a")), folder("y/results", runs("a", seconds=2.0))])
    assert Ranking(results).solvers == ["a (folder 1)", "a (folder 2)"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rule": rule_named("kkt")}, r"rules differ \(accuracy and kkt\)"),
        ({"tol": 1e-6}, "tolerances differ"),
        ({"time_limit": 5}, "time limits differ"),
        ({"memory_limit": 500}, "memory limits differ"),
        ({"x0": 7}, "x0 differ"),
        ({"unit_rows": True}, "unit rows differ"),
        ({"give_up": True}, "give-up differ"),
        ({"manifest": {"workers_per_host": 2}}, "parallel jobs differ"),
        ({"kind": Kind.RANDOM}, "kind random"),
        ({"instances": [Instance(name="p", sha256="2")]}, "p is a different file"),
        ({"instances": [Instance(name="p", sha256="1", overrides=Overrides(tol=0.1))]}, "settings of its own"),
        ({"instances": [Instance(name="q", sha256="1")]}, "called p in one and q in the other"),
        ({"instances": [Instance(name="q", sha256="2", known_as="afiro")]}, "called p in one and q in the other"),
    ],
)
def test_unlike_folders_are_refused(folder, change, cause):
    first = folder("x", runs("a", "p"), instances=[Instance(name="p", sha256="1", known_as="afiro")])
    name = change["instances"][0].name if "instances" in change else "p"
    with pytest.raises(nl.InputError, match=cause):
        merged([first, folder("y", runs("b", name), **change)])


def test_optima_may_differ_by_rounding_only(folder):
    first = folder("x", runs("a", optimum=100.0))
    assert len(merged([first, folder("y", runs("b", optimum=100.0 + 1e-11))]).runs) == 12
    with pytest.raises(nl.InputError, match="optima of p differ"):
        merged([first, folder("z", runs("b", optimum=100.001))])


def test_records_that_would_be_doubled_or_dropped_are_refused(folder):
    first = folder("x", runs("a"))
    with pytest.raises(nl.InputError, match="count twice"):
        merged([first, folder("y", runs("a", "p") + runs("a", "q", 2.0))])
    with pytest.raises(nl.InputError, match="two different records"):
        merged([first, folder("z", runs("b", status="error") + runs("b"))])


def test_out_may_not_change_an_input(folder, tmp_path):
    x, kept = folder("x", runs("a")), folder("y/earlier/1", runs("b"))
    (tmp_path / "link").symlink_to(x)
    (linked := tmp_path / "linked").mkdir()
    (linked / "runs.jsonl").symlink_to(x / "runs.jsonl")
    for given, out in [(x, x), (x, x / "sub"), (x, tmp_path / "link"), (x, tmp_path / "no/../x"), (linked, x)]:
        with pytest.raises(nl.InputError, match="choose another --out"):
            refuse_touching([kept, given], out)
    refuse_touching([x, kept], tmp_path / "y")
    (tmp_path / "y/report.md").symlink_to(x / "report.md")
    with pytest.raises(nl.InputError, match="choose another --out"):
        refuse_touching([x, kept], tmp_path / "y")


def test_manifest_whose_origins_do_not_fit_is_damaged(folder, tmp_path):
    both = stored(tmp_path / "both", merged([folder("x", runs("a")), folder("y", runs("b"))]))
    manifest = json.loads((both / "manifest.json").read_text())
    manifest["merged"]["origins"]["a"]["machines"] = [5]
    (both / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(nl.InputError, match="origins"):
        read_results(both)


def test_users_own_ranking_is_moved_aside_and_does_not_bar_the_folder(folder, tmp_path, caplog):
    (out := tmp_path / "paper").mkdir()
    (out / "ranking.tex").write_text("mine")
    results = read_results(folder("paper", runs("a")))
    with Store(out) as store:
        store.begin(results.manifest, lambda which, run: True, fresh=False)
    assert (out / "earlier/1/ranking.tex").read_text() == "mine"
    assert "not reused" not in caplog.text


def test_command_joins_both_formats_and_leaves_its_inputs_alone(tmp_path):
    inputs, out = tmp_path / "inputs", tmp_path / "out"
    old = shutil.copytree(SAMPLES / "formats/1/compare", inputs / "old")
    results = read_results(old)
    new = stored(inputs / "new", replace(results, runs=[replace(run, seconds=1.0) for run in results.runs]))
    (old / "runs.jsonl.gz").write_bytes(gzip.compress((old / "runs.jsonl").read_bytes()))
    (old / "runs.jsonl").unlink()
    before = contents(inputs)
    assert "choose another --out" in cli("merge", old, new, "--out", new, expect=2).stderr
    assert "not interleaved" in cli("merge", old, new, "--out", out).stdout
    assert contents(inputs) == before
    assert len(read_results(out).runs) == len(read_results(old).runs) + len(read_results(new).runs)
    assert "not interleaved" in (out / "report.html").read_text()


def test_compare_into_a_merged_folder_loses_nothing(tmp_path):
    first, out = tmp_path / "first", tmp_path / "out"
    nl.compare([TINY], solvers=["highs-simplex"], rule="kkt", repeats=1, out=first)
    results = read_results(first)
    second = stored(tmp_path / "second", replace(results, runs=[replace(run, seconds=1.0) for run in results.runs]))
    before = records(stored(out, merged([first, second])))
    nl.compare([TINY], solvers=["highs-simplex"], rule="kkt", repeats=1, out=out)
    assert records(out / "earlier/1") == before and len(before) == 2
    assert [run["solver"] for run in records(out)] == ["highs-simplex"]


def test_verdicts_of_an_earlier_edition_of_the_rule_open_but_are_neither_merged_nor_reused(tmp_path, monkeypatch):
    def compare(name):
        return nl.compare(TINY, "highs-simplex", rule="strict", repeats=1, out=tmp_path / name)

    with monkeypatch.context() as patch:
        patch.setattr(rule_named("strict"), "edition", 1)
        old = compare("old")
    compare("new")
    assert "rule_edition" not in (tmp_path / "old/manifest.json").read_text()
    for name, is_earlier in (("old", True), ("new", False)):
        assert any("earlier edition" in text for text in cautions(read_results(tmp_path / name))) == is_earlier
    assert (
        "earlier edition" in cli("merge", tmp_path / "old", tmp_path / "new", "--out", tmp_path / "m", expect=2).stderr
    )
    assert compare("old").started[0] != old.started[0]
