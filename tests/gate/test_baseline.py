"""The baseline gate from a stored file to its verdict, with a scripted clock."""

import json
import math
from pathlib import Path

import pytest
from scripted import ScriptedClock, findings, script, silently, study_of
from support import TINY

import netlib_lf as nl
from netlib_lf.cli.gate_output import GateReport, as_markdown
from netlib_lf.gate.baseline import gate_on_baseline, update_baseline
from netlib_lf.gate.study import gated_study
from netlib_lf.results.settings import Settings

STORED = Path("baseline.json")


def store(**scripts):
    for name, how in scripts.items():
        script(Path(f"{name}.py"), **how)
    update_baseline(study_of(*(f"{name}.py" for name in scripts)), STORED, silently, ScriptedClock())


def gate(slowness=1.0, **scripts):
    for name, how in scripts.items():
        script(Path(f"{name}.py"), **how)
    study = study_of(*(f"{name}.py" for name in scripts))
    return gate_on_baseline(study, STORED, 0.75, silently, ScriptedClock(slowness))


def test_times_are_stored_in_units_of_the_calibration(repository):
    store(mine={"ms": [10, 10, 30, 10, 10], "setup_ms": 4, "iterations": [5, 5, 9, 5, 5]})
    (case,) = json.loads(STORED.read_text())["cases"]
    assert [time["units"] for time in case["times"]] == [7, 7, 17, 7, 7] and case["iterations"] == [5, 5, 9, 5, 5]


def test_slower_code_fails_but_a_slower_machine_does_not(repository, no_restarts):
    store(same={}, slower={}, barely={}, faster={})
    found = findings(gate(3.0, same={}, slower={"ms": 18}, barely={"ms": 17}, faster={"ms": 5}))
    assert {name: found[name, "total time"] for name in ("same", "slower", "barely", "faster")} == {
        "same": ("unchanged", 1.0),
        "slower": ("regression", 1.8),
        "barely": ("unchanged", 1.7),
        "faster": ("improvement", 0.5),
    }


def test_baselines_own_error_widens_the_interval(repository):
    store(mine={})
    stored = json.loads(STORED.read_text())
    stored["cases"][0]["times"] = [{"seed": 0, "units": 5, "error": 0.1}]
    STORED.write_text(json.dumps(stored))
    (timed,) = [found for found in gate(mine={}).findings if found.interval]
    error = math.hypot(0.1, 0.02 / math.sqrt(2))  # two looks do not reduce it
    below, above = 1.812, 2.764  # Student's 95% and 99% points, as trimming leaves each look 6 rounds of 10
    assert timed.interval == pytest.approx((math.exp(-below * error), math.exp(above * error)), rel=1e-3)


def test_statuses_and_iterations_are_held_to_the_stored_ones(repository):
    store(broken={}, longer={"iterations": 100}, shorter={"iterations": 100})
    found = findings(gate(broken={"failing": [3]}, longer={"iterations": 131}, shorter={"iterations": 50}))
    assert found["broken", "status"][0] == "regression"
    assert (found["longer", "iterations"], found["shorter", "iterations"]) == (
        ("regression", 1.31),
        ("improvement", 0.5),
    )


def test_update_names_a_damaged_case_that_it_drops(repository, no_restarts, caplog):
    store(mine={})
    STORED.write_text(STORED.read_text().replace('"units": 5.0', '"units": "x"'))
    store(mine={})
    assert "case 1 is damaged" in caplog.text and '"units": 5.0' in STORED.read_text()


def test_every_seed_is_timed_but_one_that_rounding_sent_another_way_is_no_regression(repository, no_restarts):
    swapped = {"ms": [10, 90, 10, 10, 10], "iterations": [100, 900, 100, 100, 100]}
    store(mine={"ms": [5, 5, 5, 5, 30]}, tied={"ms": [90, 10, 10, 10, 10], "iterations": [900, 100, 100, 100, 100]})
    found = findings(gate(mine={"ms": [100, 100, 100, 100, 6]}, tied=swapped))
    assert (found["mine", "total time"][0], found["tied", "total time"]) == ("regression", ("unchanged", 1.0))


def test_baseline_of_version_1_still_gates(repository, no_restarts):
    store(mine={})
    stored = json.loads(STORED.read_text()) | {"format_version": 1}
    (case,) = stored["cases"]
    case |= case.pop("times")[2]
    del case["certified"]
    STORED.write_text(json.dumps(stored))
    assert findings(gate(mine={"ms": 20}))["mine", "total time"] == ("regression", 2.0)


def test_seeds_that_grow_beyond_every_stored_run_are_timed_too(repository, no_restarts):
    store(mine={"ms": 5, "iterations": 100})
    assert gate(mine={"ms": [5, 250, 5, 250, 5], "iterations": [100, 5000, 100, 5000, 100]}).failed


def test_adr_is_gated_only_where_the_baseline_has_it(repository):
    store(mine={})
    for text, is_default in ((STORED.read_text(), False), (STORED.read_text().replace("/ mine", "/ adr"), True)):
        STORED.write_text(text)
        study = gated_study([str(TINY)], [], Settings(), None, None, {}, STORED)
        assert ("adr" in [spec.label for spec in study.solvers]) == is_default


def test_a_baseline_keeps_its_own_rule_and_says_where_the_default_would_differ(repository, no_restarts):
    """One large right-hand side hid any broken row from the first edition of accuracy."""
    Path("models/tiny.mps").write_text(TINY.read_text().replace(" 20 ", "2e9 "))
    script(Path("mine.py"), failing=[0])

    def study(rule=None, **options):
        return gated_study(["models"], ["mine.py"], Settings(repeats=1), rule, None, {"": 0.0}, STORED, **options)

    update_baseline(study("accuracy-1"), STORED, silently, ScriptedClock())
    STORED.write_text(STORED.read_text().replace("accuracy-1", "accuracy"))  # as 0.4.0 wrote it
    for rule in (None, "accuracy"):
        kept = gate_on_baseline(study(rule), STORED, 0.75, silently, ScriptedClock())
        assert kept.judged and not kept.failed and "would not count these as solved: tiny / mine" in kept.notes[1]
    with pytest.raises(nl.InputError, match="misses strict at 1e-6"):
        update_baseline(study(is_update=True), STORED, silently, ScriptedClock())


def test_a_solver_that_is_not_in_the_baseline_must_still_work(repository, no_restarts):
    store(mine={})
    (new,) = [found for found in gate(mine={}, new={"failing": [0]}).findings if found.case == "tiny / new"]
    assert new.is_unsolved


def test_a_baseline_of_another_edition_of_the_rule_is_not_held_against_an_inaccurate_answer(repository):
    store(mine={})
    assert findings(gate(mine={"failing": [0]}))["mine", "status"][0] == "regression"
    stored = json.loads(STORED.read_text())
    stored["cases"][0]["rule_edition"] = 7
    STORED.write_text(json.dumps(stored))
    assert findings(gate(mine={"failing": [0]}))["mine", "status"][0] == "not compared"


def test_a_model_with_no_optimum_is_listed_and_the_rest_are_gated_counted_and_shown_with_their_times(repository):
    Path("models/other.mps").write_text(TINY.read_text())
    Path("models/none.mps").write_text(TINY.read_text().replace(" 20 ", "-20 "))
    script(Path("mine.py"), ms=10)
    study = gated_study(["models"], ["mine.py"], Settings(repeats=1), "accuracy", None, {})
    update_baseline(study, STORED, silently, ScriptedClock())
    passed = gate_on_baseline(study, STORED, 0.75, silently, ScriptedClock())
    assert passed.judged and not passed.failed and "is infeasible" in passed.left_out["none"]
    script(Path("mine.py"), ms=30)
    study = gated_study(["models"], ["mine.py"], Settings(repeats=1), "accuracy", None, {})
    text = " ".join(
        as_markdown(GateReport(gate_on_baseline(study, STORED, 0.75, silently, ScriptedClock(2.0)))).split()
    )
    assert "Of 2 case(s), each a model with a solver: 2 regressed." in text
    assert "| 20.0 ms | 60.0 ms | 3.00 |" in text and "| none | it is infeasible" in text
