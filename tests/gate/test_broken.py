"""Our recipe for CI lets exit status 3 pass, so a broken working tree must never end with it."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scripted import ScriptedClock, script, silently, study_of
from support import PYTHON, ROOT, RUN, TINY, cli

from netlib_lf.gate.breakage import stopped_by, with_unsolved_cases_judged
from netlib_lf.gate.decide import CaseResult, Decision, GateResult, Metric
from netlib_lf.gate.paired import gate_against
from netlib_lf.gate.study import gated_study
from netlib_lf.results.settings import Settings
from netlib_lf.revisions.checkout import built_checkout, commit_of

COMPLAINT = "solver.c:1: <b>no</b> ```"
FAILING_BUILD = f"print('\\033[31m' + {COMPLAINT!r}); raise SystemExit(7)"
CRASH = "import os; os._exit(9)"
INFEASIBLE = TINY.read_text().replace(" 20 ", "-20 ")


@pytest.fixture
def regress(repository, tmp_path, monkeypatch):
    """Returns what the terminal, the Markdown and the JUnit file say."""
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(summary := tmp_path / "summary"))

    def run(*arguments, expect, rule="accuracy"):
        page, junit = tmp_path / "page.md", tmp_path / "junit.xml"
        options = "--solvers", "mine.py", "--rule", rule, "--repeats", 1, "--markdown", page, "--junit", junit
        done = cli("regress", "models", *options, *arguments, expect=expect)
        assert summary.read_text() == page.read_text()
        (suite,) = ElementTree.parse(junit).getroot()
        assert bool(suite.findall("*/failure")) == (expect != 3) == (suite.get("failures") != "0")
        told = " ".join(f"{each.get('message')} {each.text}" for each in suite.findall("*/*"))
        return " ".join((done.stdout + done.stderr).split()), page.read_text(), told

    return run


@pytest.mark.parametrize(("old", "side"), [("", "--against"), ("raise SystemExit(1)", "--against"), ("", "--baseline")])
def test_a_working_tree_that_does_not_build_fails(repository, regress, old, side):
    script(Path("mine.py"))
    Path("build.py").write_text(old)
    repository.commit()
    Path("build.py").write_text(FAILING_BUILD)
    for text in regress(side, "HEAD", "--build", f"{PYTHON} build.py", expect=1):
        assert "the working tree does not build" in text and COMPLAINT in text and "[31m" not in text


@pytest.mark.parametrize(("failing", "status", "words"), [([], 3, "does not build"), ([0], 1, "a model is not solved")])
def test_if_the_commit_does_not_build_the_working_tree_must_still_solve(repository, regress, failing, status, words):
    script(Path("mine.py"), failing=failing)
    Path("build.py").write_text(FAILING_BUILD)
    repository.commit()
    Path("build.py").write_text("")
    for text in regress("--against", "HEAD", "--build", f"{PYTHON} build.py", expect=status):
        assert words in text and COMPLAINT in text


@pytest.mark.parametrize(
    ("old", "new", "status", "words"),
    [
        ({}, {"imports": "import nowhere"}, 1, "a solver does not load"),
        ({}, {"imports": CRASH}, 1, "a solver does not load"),
        ({"imports": CRASH}, {"imports": CRASH}, 1, "a solver does not load"),
        ({"imports": CRASH}, {}, 3, "the old side does not load"),
        ({"ms": "1 / 0"}, {"ms": "1 / 0"}, 1, "a model is not solved"),
        ({"ms": "1 / 0"}, {"failing": [0]}, 1, "a model is not solved"),
        (None, {"failing": [0]}, 1, "a model is not solved"),
        (None, {}, 3, "does not have this solver"),
    ],
)
def test_a_broken_solver_fails_whatever_the_old_side_does(repository, regress, old, new, status, words):
    if old is not None:
        script(Path("mine.py"), **old)
    repository.commit()
    script(Path("mine.py"), **new)
    assert all(words in text for text in regress("--against", "HEAD", expect=status))


@pytest.mark.parametrize(
    ("model", "rule", "status", "words"),
    [
        (INFEASIBLE, "accuracy", 1, "an edited model is no longer solved"),
        (INFEASIBLE, "strict", 1, "an edited model is no longer solved"),
        ("ROWS\n what\n", "strict", 2, "cannot be gated"),
    ],
    ids=["left out", "certified", "unreadable"],
)
def test_the_only_model_is_spoilt(repository, regress, model, rule, status, words):
    Path("mine.py").write_text((ROOT / "examples/my_solver.py").read_text())
    repository.commit()
    Path("models/tiny.mps").write_text(model)
    assert all(words in text for text in regress("--against", "HEAD", rule=rule, expect=status))


def test_an_unforeseen_error_fails_the_gate():
    try:
        {}["key"]
    except KeyError as error:
        finding = stopped_by(error)
    assert GateResult("", 0.1, [finding]).failed and "KeyError" in finding.note


@pytest.mark.parametrize(
    ("case", "metric", "fails"),
    [
        ("other / mine", Metric.TOTAL_TIME, False),
        ("other / mine", Metric.ITERATIONS, True),  # which are counted even if the sides are mixed up
        ("other / yours", Metric.TOTAL_TIME, True),
    ],
)
def test_an_old_failure_is_let_off_only_if_that_solver_is_compared_elsewhere(repository, case, metric, fails):
    Path("models/other.mps").write_text(TINY.read_text())
    script(Path("mine.py")), script(Path("yours.py"))
    study = gated_study(["models"], ["mine.py", "yours.py"], Settings(), None, None, {})
    unsolved = CaseResult("tiny / mine", Metric.STATUS, Decision.SKIPPED, is_unsolved=True)
    gate_result = GateResult("", 0.1, [unsolved, CaseResult(case, metric, Decision.UNCHANGED)])
    assert with_unsolved_cases_judged(study, gate_result).failed == fails


def test_a_hooks_variables_reach_neither_builds_nor_workers(repository, no_restarts, monkeypatch):
    ask = "int(subprocess.check_output(['git', 'show', 'HEAD:ms']))"
    script(Path("mine.py"), ms="MS * int(open('built').read())", imports=f"import subprocess; MS = {ask}")
    for ms in "23":
        Path("ms").write_text(ms)
        repository.commit()
    monkeypatch.setenv("GIT_DIR", str(repository.path / ".git"))
    monkeypatch.setenv("GIT_OBJECT_DIRECTORY", str(repository.path / "nowhere"))
    study, build = study_of("mine.py", repeats=1), "git show HEAD:ms > built"
    (slower,) = gate_against(study, [], "HEAD^", 0.1, silently, ScriptedClock(), build).having(Decision.REGRESSION)
    assert slower.ratio == pytest.approx(9 / 4)


def test_checkout_needs_no_bare_repository(repository, tmp_path, monkeypatch):
    library = type(repository)(tmp_path / "library")
    library.commit()
    repository.git("submodule", "add", library.path, "vendor")
    repository.commit()
    repository.git("tag", "v1")
    (tmp_path / "config").write_text("[safe]\nbareRepository = explicit\n")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "config"))
    tree = built_checkout(repository.path, commit_of(repository.path, "HEAD"), "git describe --tags > version")
    assert (tree / "vendor/models/tiny.mps").is_file() and (tree / "version").read_text() == "v1\n"


@pytest.mark.parametrize("how", ["by the build", "by pip"])
def test_a_program_that_is_installed_for_both_sides_is_no_pass(repository, no_restarts, tmp_path, monkeypatch, how):
    (about := tmp_path / "installed/mine-1.dist-info").mkdir(parents=True)
    (program := about.parent / "program.cmd").write_text("echo 10")
    script(
        Path("mine.py"),
        ms="MS",
        imports=f"import subprocess; MS = int(subprocess.getoutput(r'{RUN} {program}').split()[-1])",
    )
    Path("program.cmd").write_text("echo 10")
    repository.commit()
    Path("program.cmd").write_text("echo 100")
    if how == "by pip":
        (about / "METADATA").write_text("Name: mine\nVersion: 1\n")
        (about / "RECORD").write_text("program.cmd,,\n")
        (about / "direct_url.json").write_text(json.dumps({"url": repository.path.as_uri(), "dir_info": {}}))
        monkeypatch.syspath_prepend(about.parent)
    build = (
        f'{PYTHON} -c "import time; time.sleep(0.05)" && echo echo 100 > {program}' if how == "by the build" else None
    )
    gate_result = gate_against(study_of("mine.py", repeats=1), [], "HEAD", 0.1, silently, ScriptedClock(), build)
    assert f"both sides use {program}" in gate_result.having(Decision.SKIPPED)[0].note


def test_a_slowdown_that_shows_though_the_sides_share_code_fails(repository, no_restarts):
    imports = f"import os; os.system(r'{RUN} {repository.path / 'shared.cmd'}')"
    Path("shared.cmd").touch()
    script(Path("mine.py"), imports=imports)
    repository.commit()
    script(Path("mine.py"), ms=20, imports=imports)
    gate_result = gate_against(study_of("mine.py", repeats=1), [], "HEAD", 0.1, silently, ScriptedClock())
    assert gate_result.failed and "old side used shared.cmd" in gate_result.having(Decision.SKIPPED)[0].note


@pytest.mark.parametrize("file", ["docs/guides/regress.md", ".github/workflows/ci.yml"])
def test_workflows_compare_with_the_base_of_the_merge_that_is_checked_out(repository, file):
    (ref,) = re.findall(r"regress .*?--against (\S+).*status=", (ROOT / file).read_text())
    repository.commit()
    repository.git("branch", "change")
    repository.git("commit", "--allow-empty", "-m", "the base moves on")
    base = commit_of(repository.path, "HEAD")
    repository.git("checkout", "change")
    repository.git("commit", "--allow-empty", "-m", "the change")
    repository.git("checkout", "--detach", base)
    repository.git("merge", "change", "-m", "the merge")
    assert commit_of(repository.path, ref) == base


def test_a_second_commit_fails_what_the_first_lets_through_and_both_are_exported(repository):
    for iterations in (100, 120, 140):
        script(Path("mine.py"), iterations=iterations)
        repository.commit()
    files = "--export", "ratios.json", "--markdown", "gate.md", "--junit", "gate.xml"
    arguments = "regress", "models", "--solvers", "mine.py", "--optimum", -22.5, "--repeats", 1, "--threshold", 4
    done = cli(*arguments, "--against", "HEAD~2", "--against", "HEAD~1", *files, expect=1)
    *_, failed, passed = done.stdout.splitlines()
    assert "HEAD~2" in failed and "failed" in failed and "HEAD~1" in passed and "failed" not in passed
    assert (
        "failed" in Path("gate.md").read_text().splitlines()[0]
        and Path("gate.xml").read_text().count("<testsuite ") == 2
    )
    values = {entry["name"]: (entry["value"], entry["unit"]) for entry in json.loads(Path("ratios.json").read_text())}
    assert values["tiny / mine: iterations against HEAD~2"] == (1.4, "new / old")
    assert values["lost or broken against HEAD~2"] == (0, "cases")
    assert cli(*arguments, "--against", "HEAD~2", "--against", "v9", expect=2).stdout == ""
