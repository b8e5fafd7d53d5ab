"""The paired gate from a repository to its verdict, with a scripted clock."""

import os
import shutil

import pytest
from scripted import ScriptedClock, findings, script, silently, study_of
from support import RUN

from netlib_lf.gate.decide import Decision
from netlib_lf.gate.paired import gate_against
from netlib_lf.gate.study import gated_study
from netlib_lf.results.settings import Settings


def gate(repository, threshold=0.1, **changes):
    """Each keyword is a solver, with its script at the commit and in the working tree."""
    for name, (before, _) in changes.items():
        script(repository.path / f"{name}.py", **before)
    repository.commit()
    for name, (_, after) in changes.items():
        script(repository.path / f"{name}.py", **after)
    study = study_of(*(f"{name}.py" for name in changes))
    return gate_against(study, ["models"], "HEAD", threshold, silently, ScriptedClock())


def test_ratio_is_new_over_old_and_is_held_to_the_threshold(repository, no_restarts):
    gate_result = gate(
        repository,
        slower=({"ms": 10}, {"ms": 11.4}),
        barely=({"ms": 10}, {"ms": 10.6}),
        faster=({"ms": 10}, {"ms": 5}),
    )
    assert findings(gate_result) == {
        ("slower", "total time"): ("regression", 1.14),
        ("barely", "total time"): ("unchanged", 1.06),
        ("faster", "total time"): ("improvement", 0.5),
    }
    assert gate_result.failed


def test_faster_code_passes(repository):
    gate_result = gate(repository, mine=({"ms": 20}, {"ms": 10}))
    assert gate_result.judged and not gate_result.failed


def test_long_set_up_does_not_hide_a_slow_kernel(repository):
    gate_result = gate(repository, mine=({"ms": 1, "setup_ms": 99}, {"ms": 2, "setup_ms": 99}))
    assert findings(gate_result) == {
        ("mine", "total time"): ("unchanged", 1.01),
        ("mine", "solve time"): ("regression", 2.0),
    }


def test_seed_that_is_no_longer_solved_is_a_regression(repository, no_restarts):
    found = findings(gate(repository, broken=({}, {"failing": [4]}), mended=({"failing": [4]}, {})))
    assert (found["broken", "status"][0], found["mended", "status"][0]) == ("regression", "improvement")


def test_all_seeds_that_both_sides_solve_are_judged(repository, no_restarts):
    gate_result = gate(
        repository,
        most=({"ms": [5, 5, 5, 5, 30]}, {"ms": [100, 100, 100, 100, 6]}),
        short=({"ms": [1, 1, 1, 1, 100]}, {"ms": [2, 2, 2, 2, 100]}),
        long=({"ms": [1, 1, 1, 1, 96]}, {"ms": [1, 1, 1, 1, 126]}),
        partly=({"failing": [0]}, {"failing": [0], "ms": 20}),
        shifted=({"failing": [0]}, {"failing": [2, 3, 4]}),
        counts=({"iterations": [5, 5, 5, 5, 30]}, {"iterations": [100, 100, 100, 100, 6]}),
    )
    assert findings(gate_result) == {
        ("most", "total time"): ("regression", 8.12),
        ("short", "total time"): ("regression", 1.741),
        ("long", "total time"): ("regression", 1.3),
        ("partly", "total time"): ("regression", 2.0),
        ("shifted", "status"): ("regression", None),
        ("shifted", "total time"): ("unchanged", 1.0),
        ("counts", "iterations"): ("regression", 20.0),
        ("counts", "total time"): ("unchanged", 1.0),
    }


def judged(build=None):
    return gate_against(study_of("mine.py", repeats=1), ["models"], "HEAD", 0.1, silently, ScriptedClock(), build)


def test_submodules_and_export_ignored_paths_are_checked_out(repository, no_restarts, tmp_path):
    library = type(repository)(tmp_path / "library")
    (library.path / "inner.py").write_text("MS = 2\n")
    library.commit()
    repository.git("submodule", "add", library.path, "vendor")
    (repository.path / "hidden.py").write_text("MS = 5\n")
    (repository.path / ".gitattributes").write_text("hidden.py export-ignore\n")
    script(repository.path / "mine.py", ms="inner.MS * hidden.MS", imports="import hidden\nfrom vendor import inner")
    repository.commit()
    (repository.path / "vendor/inner.py").write_text("MS = 20\n")
    (repository.path / "hidden.py").write_text("MS = 15\n")
    assert findings(judged()) == {("mine", "total time"): ("regression", 30.0)}


def test_search_paths_into_the_working_tree_lead_the_old_side_to_its_own(repository, no_restarts, monkeypatch):
    (folder := repository.path / "python").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    (folder / "core.py").write_text("MS = 10\n")
    script(repository.path / "mine.py", ms="core.MS", imports="import core")
    repository.commit()
    (folder / "core.py").write_text("MS = 100\n")
    assert findings(judged()) == {("mine", "total time"): ("regression", 10.0)}


@pytest.mark.parametrize(
    ("imports", "words"),
    [
        ("import sys; sys.path.append('{root}/lib'); import core", "old side used lib/core.py"),
        ("import os; os.system('{run} ' + os.path.normpath('{root}/lib/core.cmd'))", "old side used lib/core.cmd"),
        ("import sys; sys.path.append('{root}/../site-packages'); import core", "both sides import an installed copy"),
        ("open('unbuilt')", "FileNotFoundError"),
    ],
)
def test_sides_that_could_not_be_told_apart_are_no_pass(repository, no_restarts, imports, words):
    for folder in (repository.path / "lib", repository.path / "../site-packages"):
        folder.mkdir()
        (folder / "core.py").write_text("")
        (folder / "core.cmd").write_text("")
    script(repository.path / "mine.py", imports=imports.format(root=repository.path.as_posix(), run=RUN))
    repository.commit()
    for name in ("lib/core.py", "unbuilt"):
        (repository.path / name).write_text("# changed\n")
    gate_result = judged()
    assert not gate_result.judged and words in gate_result.having("not compared")[0].note


def test_run_that_fails_only_while_timed_is_a_regression(repository):
    script(repository.path / "mine.py")
    repository.commit()
    script(
        repository.path / "mine.py",
        failing="([0] if next(calls) == 3 else [])",
        imports="import itertools; calls = itertools.count()",
    )
    assert findings(judged()) == {("mine", "status"): ("regression", None)}


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_each_side_is_built_in_its_own_tree_and_the_commits_build_is_kept(repository, no_restarts, tmp_path):
    source, log = repository.path / "solver.c", tmp_path / "builds"
    source.write_text('#include <stdio.h>\nint main(void) { printf("%d", 10); }\n')
    (repository.path / ".gitignore").write_text("solver\n")
    script(repository.path / "mine.py", ms="int(subprocess.check_output('./solver'))", imports="import subprocess")
    repository.commit()
    command = f"{'cd' if os.name == 'nt' else 'pwd'}>> {log} && cc -o solver solver.c"
    assert findings(judged(command)) == {("mine", "total time"): ("unchanged", 1.0)}
    source.write_text(source.read_text().replace("10", "30"))
    assert findings(judged(command)) == {("mine", "total time"): ("regression", 3.0)}
    assert [line == str(repository.path) for line in log.read_text().splitlines()] == [False, True, True]
    assert not judged().judged  # without its build, the old side has no program


def test_link_to_the_solver_leads_where_the_commit_had_it_lead(repository, no_restarts):
    script(repository.path / "quick.py")
    script(repository.path / "slow.py", ms=100)
    (link := repository.path / "mine.py").symlink_to("quick.py")
    repository.commit()
    link.unlink()
    link.symlink_to("slow.py")
    assert findings(judged()) == {("mine", "total time"): ("regression", 10.0)}


def test_module_beside_the_solver_is_not_hidden_by_one_in_the_root(repository, no_restarts):
    (folder := repository.path / "bench").mkdir()
    for place in (repository.path, folder):
        (place / "kernel.py").write_text("MS = 10\n")
    script(folder / "mine.py", ms="kernel.MS", imports="import kernel")
    repository.commit()
    (folder / "kernel.py").write_text("MS = 100\n")
    assert gate_against(study_of("bench/mine.py", repeats=1), [], "HEAD", 0.1, silently, ScriptedClock()).failed


@pytest.mark.parametrize("folder", ["models", "moved"])
def test_a_model_that_is_edited_into_infeasibility_does_not_drop_out(repository, no_restarts, folder):
    text = "Minimize\n obj: x\nSubject To\n low: x >= {}\n high: x <= 2\nEnd\n"
    for name, low in (("edited", 1), ("always", 3)):
        (repository.path / f"models/{name}.lp").write_text(text.format(low))
    script(repository.path / "mine.py")
    repository.commit()
    for name in ("edited", "always"):
        (repository.path / f"models/{name}.lp").write_text(text.format(4))
    os.rename("models", folder)
    study = gated_study([folder], ["mine.py"], Settings(repeats=1), "accuracy", None, {})
    gate_result = gate_against(study, [folder], "HEAD", 0.1, silently, ScriptedClock())
    (lost,) = gate_result.having(Decision.REGRESSION)
    assert lost.case == "edited" and "now it is infeasible" in lost.note and list(gate_result.left_out) == ["always"]
