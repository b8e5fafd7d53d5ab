"""`regress --bisect`. The search is tested on made-up measurements, and once from end to end."""

import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from scripted import ScriptedClock, script, study_of
from support import cli

from netlib_lf import MeasurementError, Status
from netlib_lf.cli.gate_output import GateReport, as_markdown
from netlib_lf.gate.bisection import bisect
from netlib_lf.gate.decide import CaseResult, Decision, GateResult, Metric
from netlib_lf.gate.paired import gate_between
from netlib_lf.revisions.checkout import built_checkout, commit_of

CASE = "tiny / mine"
SLOWER = GateResult("", 0.1, [CaseResult(CASE, Metric.TOTAL_TIME, Decision.REGRESSION)])
LOST = {
    word: CaseResult(CASE, Metric.STATUS, Decision.REGRESSION, lost_as=status)
    for word, status in (("crash", Status.ERROR), ("wrong", Status.INACCURATE))
}
LOST |= {name: replace(LOST["crash"], note=f"was solved, now error: {name}: x") for name in ("KeyError", "NameError")}


def commit(repository, state):
    repository.git("commit", "--allow-empty", "-m", state)
    return repository.git("rev-parse", "HEAD").decode().strip()


def finding(case, before, after):
    """A state is a time, or says how the commit is broken."""
    if after == "unbuilt":
        raise MeasurementError("the build failed")
    if before in LOST:
        return CaseResult(case, Metric.STATUS, Decision.SKIPPED if after in LOST else Decision.IMPROVEMENT)
    if after in LOST:
        return replace(LOST[after], case=case)
    if after == "noisy":
        return CaseResult(case, Metric.TOTAL_TIME, Decision.NOISY)
    return CaseResult(
        case, Metric.TOTAL_TIME, Decision.REGRESSION if int(after) > 1.1 * int(before) else Decision.UNCHANGED
    )


def searches(repository, start, gate_result=SLOWER):
    """A commit's subject has a state for `mine`, and perhaps one for `other`."""

    def measure(study, old, new):
        states = [repository.git("log", "-1", "--format=%s", each).decode().split() for each in (old, new)]
        return GateResult("", 0.1, list(map(finding, (CASE, "tiny / other"), *states)))

    for name in ("mine.py", "other.py"):
        script(Path(name))
    found = bisect(repository.path, start, study_of("mine.py", "other.py"), gate_result, measure)
    return found, as_markdown(GateReport(SLOWER, found))


def search(repository, start, gate_result=SLOWER):
    (found,), text = searches(repository, start, gate_result)
    return found, text


@pytest.mark.parametrize(
    ("history", "suspects", "words"),
    [
        ("100 " * 12 + "125 " * 21, [12], "That is confirmed"),
        ("100 125 125", [1], "That is confirmed"),
        ("100 100 crash unbuilt noisy 100 125", [6], "That is confirmed"),
        ("100 100 unbuilt crash 125 125", [2, 3, 4], "one of 3 commits"),
        ("100 100 100 100 400 400 100 125", [7], "That is confirmed"),
        ("100 104 108 112 116", [3], "not confirmed"),
        ("100 100 100", [], "uncommitted changes"),
        ("100", [], "uncommitted changes"),
        ("100 100 unbuilt", [2], "No commit was shown to have"),
    ],
)
def test_the_first_slow_commit_is_found_or_a_range_is_given(repository, history, suspects, words):
    commits = [commit(repository, state) for state in history.split()]
    found, text = search(repository, commits[0])
    assert found.suspects == [commits[k] for k in suspects] and words in text and len(found.steps) <= 9


def test_it_follows_a_merge_into_its_branch(repository):
    start = commit(repository, "100")
    repository.git("checkout", "-b", "side")
    _, culprit, _ = (commit(repository, state) for state in ("101", "125", "126"))
    repository.git("checkout", "-")
    commit(repository, "102")
    repository.git("merge", "--no-ff", "side", "-m", "127")
    assert search(repository, start)[0].suspects == [culprit]


def test_only_the_cases_that_regressed_are_measured_and_the_checkout_is_left_alone(repository, no_restarts):
    script(Path("steady.py"))
    for number, ms in enumerate([10, 13]):
        script(Path("mine.py"), ms=ms, imports=f"# {number}")
        repository.commit()
    head, study, cases = repository.git("rev-parse", "HEAD"), study_of("mine.py", "steady.py", repeats=1), set()

    def note(done, total, text):
        cases.add(text.rpartition(" / ")[2])

    measure = partial(gate_between, threshold=0.1, progress=note, clock=ScriptedClock(), build_command=None)
    (found,) = bisect(repository.path, "HEAD~1", study, SLOWER, measure)
    assert found.suspects == [head.decode().strip()] and found.confirmation.ratio == pytest.approx(1.3)
    assert "mine" in cases and "steady" not in cases
    assert (repository.git("rev-parse", "HEAD"), repository.git("status", "--porcelain")) == (head, b"")
    assert "--bisect needs --against" in cli("regress", "--bisect", expect=2).stderr


def test_a_crash_that_was_mended_is_not_blamed_for_a_wrong_answer(repository):
    commits = [commit(repository, state) for state in ("100", "100", "crash", "150", "wrong")]
    assert search(repository, commits[0], GateResult("", 0.1, [LOST["wrong"]]))[0].suspects == commits[4:]


def test_another_exception_is_another_fault(repository):
    commits = [commit(repository, state) for state in ("100", *["NameError"] * 7, "100", "KeyError")]
    assert search(repository, commits[0], GateResult("", 0.1, [LOST["KeyError"]]))[0].suspects == commits[9:]


@pytest.mark.parametrize("lines", [("a", "a\nb"), ("a\nb", "a")])
def test_a_fault_that_was_reverted_long_after_is_not_blamed(repository, lines):
    commits = []
    for state in ("100", *["wrong"] * 9, "100", "wrong"):
        Path("code.txt").write_text(lines[0 < len(commits) < 10] + "\n")
        repository.git("add", "code.txt")
        commits.append(commit(repository, state))
    assert search(repository, commits[0], GateResult("", 0.1, [LOST["wrong"]]))[0].suspects == commits[-1:]


def test_a_branch_that_has_picked_the_fix_does_not_lack_it(repository):
    commit(repository, "300")
    repository.git("branch", "side")
    Path("fix.txt").write_text("fix\n")
    repository.git("add", "fix.txt")
    fixed = commit(repository, "100")
    repository.git("checkout", "side")
    for state in range(301, 306):
        commit(repository, str(state))
    repository.git("cherry-pick", fixed)
    culprit = commit(repository, "290")
    found, text = search(repository, fixed)
    assert found.suspects == [culprit] and "lacks" not in text


def test_a_merge_is_called_one(repository):
    start = commit(repository, "100")
    repository.git("checkout", "-b", "side")
    commit(repository, "101")
    repository.git("checkout", "-")
    repository.git("merge", "--no-ff", "side", "-m", "150")
    assert "It is a merge" in search(repository, start)[1]


def test_each_fault_gets_its_own_first_commit(repository):
    states = ["100 100", "100 100", "130 100", "130 100", "130 wrong", "200 wrong", "200 wrong"]
    commits = [commit(repository, state) for state in states]
    both = GateResult("", 0.1, [*SLOWER.findings, replace(LOST["wrong"], case="tiny / other")])
    found, text = searches(repository, commits[0], both)
    assert [(each.faults[0].case, each.suspects) for each in found] == [
        (CASE, [commits[2]]),
        (CASE, [commits[5]]),
        ("tiny / other", [commits[4]]),
    ]
    assert "lost answer in tiny / other" in text and "built up" not in text


def test_cases_that_one_commit_slowed_are_told_together(repository):
    commits = [commit(repository, state) for state in ("100 100", "100 100", "130 140")]
    both = GateResult("", 0.1, [*SLOWER.findings, replace(SLOWER.findings[0], case="tiny / other")])
    assert "slowdown in tiny / mine, tiny / other" in search(repository, commits[0], both)[1]


@pytest.mark.parametrize(("broken", "gate_result"), [("130", SLOWER), ("wrong", GateResult("", 0.1, [LOST["wrong"]]))])
def test_a_branch_is_not_blamed_for_lacking_a_later_fix(repository, broken, gate_result):
    commit(repository, broken)
    repository.git("branch", "side")
    fixed = commit(repository, "100")
    repository.git("checkout", "side")
    commit(repository, f"{broken} "), commit(repository, broken)
    found, text = search(repository, fixed, gate_result)
    assert not found.suspects and "The branch lacks an improvement" in text and "first commit" not in text


def test_a_branch_that_lacks_a_fix_is_still_blamed_for_its_own_slowdown(repository):
    commit(repository, "130")
    repository.git("branch", "side")
    fixed = commit(repository, "100")
    repository.git("checkout", "side")
    _, culprit, _ = (commit(repository, state) for state in ("131", "200", "201"))
    lacking, own = searches(repository, fixed)[0]
    assert lacking.lacks == fixed and own.suspects == [culprit] and own.is_confirmed


def test_a_merged_branch_from_before_an_improvement_is_innocent(repository):
    commit(repository, "130")
    repository.git("branch", "side")
    start = commit(repository, "100")
    repository.git("checkout", "side")
    for state in range(131, 138):
        commit(repository, str(state))
    repository.git("checkout", "-")
    repository.git("merge", "--no-ff", "side", "-m", "101")
    culprit = commit(repository, "150")
    repository.git("checkout", "--detach")
    assert search(repository, start)[0].suspects == [culprit]


@pytest.mark.parametrize(("depth", "is_cut"), [(1, True), (3, True), (5, True), (7, False)])
def test_a_shallow_clone_names_a_commit_only_if_it_has_all_since_the_base(repository, tmp_path, depth, is_cut):
    commit(repository, "99")
    commits = [commit(repository, state) for state in ("100", "101", "102", "130", "131", "132", "133")]
    repository.git("tag", "base", commits[0])
    repository.git("clone", f"--depth={depth}", repository.path.as_uri(), tmp_path / "clone")
    repository.path = tmp_path / "clone"
    repository.git("fetch", "--depth=1", "origin", "tag", "base")
    found, text = search(repository, "base")
    assert ("git fetch --unshallow" in text, "The first commit" in text) == (is_cut, not is_cut)
    assert is_cut or found.suspects == [commits[3]]


def test_a_worktree_of_a_repository_with_sha256_names_is_checked_out(repository, tmp_path):
    shutil.rmtree(".git")
    repository.git("init", "--object-format=sha256")
    repository.commit()
    repository.git("worktree", "add", "--detach", tmp_path / "linked")
    head = commit_of(tmp_path / "linked", "HEAD")
    assert len(head) == 64 and (built_checkout(tmp_path / "linked", head, None) / "models/tiny.mps").is_file()
