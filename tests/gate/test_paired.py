"""The paired gate from a repository to its verdict, with a scripted clock."""

from scripted import ScriptedClock, findings, script, silently, study_of

from netlib_lf.gate.paired import gate_against


def gate(repository, threshold=0.1, **changes):
    """Each keyword is a solver, with its script at the commit and in the working tree."""
    for name, (before, _) in changes.items():
        script(repository.path / f"{name}.py", **before)
    repository.commit()
    for name, (_, after) in changes.items():
        script(repository.path / f"{name}.py", **after)
    study = study_of(*(f"{name}.py" for name in changes))
    return gate_against(study, ["models"], "HEAD", threshold, silently, ScriptedClock())


def test_ratio_is_new_over_old_and_is_held_to_the_threshold(repository):
    judgement = gate(
        repository,
        slower=({"ms": 10}, {"ms": 11.2}),
        barely=({"ms": 10}, {"ms": 10.8}),
        faster=({"ms": 10}, {"ms": 5}),
    )
    assert findings(judgement) == {
        ("slower", "total time"): ("regression", 1.12),
        ("barely", "total time"): ("unchanged", 1.08),
        ("faster", "total time"): ("improvement", 0.5),
    }
    assert judgement.failed


def test_faster_code_passes(repository):
    judgement = gate(repository, mine=({"ms": 20}, {"ms": 10}))
    assert judgement.judged and not judgement.failed


def test_long_set_up_does_not_hide_a_slow_kernel(repository):
    judgement = gate(repository, mine=({"ms": 1, "setup_ms": 99}, {"ms": 2, "setup_ms": 99}))
    assert findings(judgement) == {
        ("mine", "total time"): ("unchanged", 1.01),
        ("mine", "solve time"): ("regression", 2.0),
    }


def test_seed_that_is_no_longer_solved_is_a_regression(repository):
    found = findings(gate(repository, broken=({}, {"failing": [4]}), mended=({"failing": [4]}, {})))
    assert (found["broken", "status"][0], found["mended", "status"][0]) == ("regression", "improvement")
