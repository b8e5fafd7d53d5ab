"""A range of commits: which are measured, and the story that is told of them."""

import json
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest
from support import made_up_record, made_up_results, records, solver_file

import netlib_lf as nl
from netlib_lf.bench.next_round import next_round
from netlib_lf.report.comparison import comparison_page
from netlib_lf.results.manifest import CommitRange, RangeCommit
from netlib_lf.results.reading import read_results
from netlib_lf.results.timeline import Timeline
from netlib_lf.verifying.folder import verify_folder


def measured(times, noise=0.0, seed=0, broken=(), losing=(), runs=(), seesaw=1):
    """On a machine whose speed changes threefold between rounds. Returns the page and the runs."""
    rng, runs = random.Random(seed), list(runs)
    commits = [
        RangeCommit(
            hash=f"{k}",
            name=f"c{k}",
            subject=f"No. {k}",
            date="",
            label=f"m@{k}",
            fault="does not build" * (k in broken),
        )
        for k in range(len(times))
    ]
    order = [commit.label for commit in commits]
    while labels := next_round(commits, Timeline(runs, order, lambda run: run.seed // 3)):
        first, machine = 1 + max((run.seed for run in runs), default=-1), rng.uniform(0.001, 0.003)
        for label in labels:
            k, luck = order.index(label), rng.gauss(0, noise / 2)
            for name in "pq":
                status = "inaccurate" if k in losing and name == "q" else "solved"
                tilt = seesaw ** (1 if name == "p" else -1) if k else 1
                seconds = [machine * times[k] * tilt * math.exp(luck + rng.gauss(0, noise)) for _ in range(3)]
                runs += [made_up_record(name, label, each, status, first + j) for j, each in enumerate(seconds)]
    results = made_up_results(runs)
    commit_range = CommitRange(solver="", commits=tuple(commits), is_finished=True)
    return comparison_page(replace(results, manifest=replace(results.manifest, commit_range=commit_range))), runs


@pytest.mark.parametrize(
    ("times", "options", "title"),
    [
        ([1.044**k for k in range(6)], {}, "24% slower since c0, built up over five commits"),
        ([1] * 21 + [0.92] * 19, {}, "8% faster since c21 (No. 21)"),
        ([1.005**k for k in range(41)], {}, "22% slower since c0, built up over 40 commits"),
        ([1] * 9 + [1.3] * 20 + [1] * 9, {}, "23% faster since c29 (No. 29), but no clear change since c0"),
        ([1] * 30, {}, "No clear change since c0"),
        ([1] * 17 + [2] * 13, {"broken": (15, 16)}, "100% slower since c17 (No. 17), or one of the 2 before it"),
        ([1] * 30, {"losing": range(13, 30)}, "An answer is lost since c13 (No. 13); no clear change since c0"),
        ([1, 1, 1, 2], {"losing": (1, 2)}, "100% slower since c3 (No. 3)"),
        ([1] * 3, {"seesaw": 4}, "No clear change since c0, but p is 300% slower"),
        ([1] * 5, {"broken": (4,)}, "The last commit does not build. Before it: No clear change since c0"),
    ],
)
def test_the_headline_tells_the_story(times, options, title):
    assert measured(times, **options)[0].title == title


@pytest.mark.parametrize("seed", range(6))
def test_in_noise_both_steps_are_named_and_no_other_from_under_half_of_the_commits(seed):
    steps = sorted(random.Random(seed).sample(range(1, 64), 2))
    page, runs = measured([1.003**k * 1.15 ** sum(k >= step for step in steps) for k in range(64)], 0.03, seed)
    assert [row[0] for row in page.tables[0].rows if row[3]] == [f"c{step}" for step in steps]
    assert len({run.solver for run in runs}) < 32


def test_answers_that_were_lost_one_by_one_date_from_the_first():
    _, runs = measured([1] * 4, losing=(1, 2, 3))
    runs = [replace(run, status=nl.Status.ERROR) if (run.solver, run.instance) == ("m@3", "p") else run for run in runs]
    assert measured([1] * 4, losing=(1, 2, 3), runs=runs)[0].title.startswith("2 answers are lost since c1 ")


def test_loud_noise_alone_tells_no_story():
    pages = [measured([1] * 20, 0.2, seed)[0] for seed in range(10)]
    assert {page.title for page in pages} == {"No clear change since c0"}
    assert not any("Clear steps" in page.sentence for page in pages)


def test_a_longer_range_measures_what_is_new_beside_few_of_the_old():
    _, before = measured([1] * 40)
    page, after = measured([1] * 41 + [1.2], runs=before)
    assert page.title == "20% slower since c41 (No. 41)"
    assert {run.solver for run in after[len(before) :]} <= {"m@0", "m@39", "m@40", "m@41"}


def test_versions_that_took_turns_get_the_same_headline_and_no_line_for_noise():
    times = {"1.0": 1.0, "1.1": 1.01, "1.2": 0.99, "1.3": 0.88}
    runs = [
        made_up_record(name, f"scs@{version}", seconds * (1 + seed / 100), seed=seed, study_started="now")
        for version, seconds in times.items()
        for name in "pq"
        for seed in range(3)
    ]
    results = made_up_results(runs)
    for label, info in results.manifest.solvers.items():
        results.manifest.solvers[label] = replace(info, name="scs", version=label[4:], versions={"scs": label[4:]})
    page = comparison_page(results)
    assert page.title == "11% faster since 1.3" and list(page.opening.legend) == ["mean of all"]


@pytest.mark.draws
def test_a_real_range_marks_what_is_broken_and_grows(repository, tmp_path):
    def commit(body, traits="deterministic = True"):
        solver_file(repository.path, "mine", f"{body}  # {len(list(repository.path.rglob('*')))}", traits)
        repository.commit()

    commit("pass")
    repository.git("tag", "v1")
    commit("pass", "import unheard_of")
    commit("x = x * 0")
    out, options = tmp_path / "out", {"repeats": 1, "optima": {"": -22.5}}
    nl.compare("models", "mine.py@v1..", out=out, **options)
    page, first = (out / "report.md").read_text(), records(out)
    assert page.startswith("# An answer is lost since") and "does not load" in page
    commit("pass")
    nl.compare("models", "mine.py@v1..HEAD", out=out, **options)
    assert records(out)[: len(first)] == first and not (out / "earlier").exists()
    assert "is lost" not in comparison_page(read_results(out)).title and (out / "versions.png").exists()
    found = verify_folder(out, [Path("models")], lambda *_: None)
    assert not found.disagreeing and "has no record" not in str(found.unchecked)
    (out / "runs.jsonl").write_text(
        "".join(json.dumps(run) + "\n" for run in records(out) if run["status"] == "solved")
    )
    assert "has no record" in str(verify_folder(out, [Path("models")], lambda *_: None).unchecked)
    with pytest.raises(nl.InputError, match="does not come after"):
        nl.compare("models", "mine.py@HEAD..v1")
