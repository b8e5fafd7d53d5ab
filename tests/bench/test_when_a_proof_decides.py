"""An exact proof settles claims of infeasible and unbounded, and gross disagreements."""

import json
import shutil
from fractions import Fraction

import chains
import pytest
from support import SAMPLES, TINY, cli, made_up_record, made_up_results, records, solver_file

import netlib_lf as nl
from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.checks.rules import rule_named
from netlib_lf.report.comparison import comparison_page
from netlib_lf.results.settings import Settings
from netlib_lf.results.store import Store
from netlib_lf.solving.outcome import Outcome
from netlib_lf.solving.proved_status import ProvedStatus, calls_for_proof, with_proof

WALK, OPTIMUM = SAMPLES / "hard/long_walk.lp", 129140128
STORED = SAMPLES / "formats/2"
SOLVE = """
import highspy
from netlib_lf.problems.highs_model import load_into
from netlib_lf.problems.highs_session import new_highs
highs = new_highs()
load_into(highs, problem.lp)
highs.run()
x, y = np.array(highs.getSolution().col_value), np.array(highs.getSolution().row_dual)
"""
HASTY = SOLVE + "return nl.Result(None, 'infeasible', y=y)"
SOUND = SOLVE + "return nl.Result(x, y=y)"
ZERO = "return nl.Result(np.zeros(2), y=[0, 0])"
WIDE = nl.LinearProgram.from_arrays([1, 1], [[-1, -1], [1, 2]], [-14, 1e15], name="wide")  # kkt passes ZERO
HAIR = nl.LinearProgram.from_arrays([1, 1], [[-1, 0], [1, 0], [0, -1]], [-1, 1 - 1e-9, -1], name="hair")


def words(done):
    return " ".join(done.stdout.split())


def test_a_ray_that_passes_is_a_failure_if_a_proof_refutes_it(tmp_path):
    solvers, out = f"{solver_file(tmp_path, 'hasty', HASTY)},highs-simplex", tmp_path / "out"
    text = words(cli("compare", WALK, "--rule", "strict", "--solvers", solvers, "--out", out))
    assert text.startswith("highs-simplex wins highs-simplex solved 1 of 1, and hasty solved 0")
    assert f"hasty: claims infeasible, but the LP is proved to have the optimum {OPTIMUM}" in text
    assert "Contradicted" not in text
    assert {(r["solver"], r["certified"], r["proof"], r["proved_optimum"]) for r in records(out)} == {
        ("hasty", False, "optimal", OPTIMUM),
        ("highs-simplex", True, "optimal", OPTIMUM),
    }


def test_solve_says_so_and_a_tighter_attempt_may_mend_it(tmp_path):
    hasty = solver_file(tmp_path, "hasty", HASTY)
    text = words(cli("solve", WALK, "--rule", "strict", "--solver", hasty, expect=1))
    assert "its claim of infeasible is refuted" in text and str(OPTIMUM) in text and "conflict" not in text
    with pytest.warns(nl.ModelWarning, match="the claim of infeasible is false"):
        answer = nl.solve(WALK, hasty)
    assert (answer.certified, answer.proof, answer.proved_optimum) == (False, "optimal", OPTIMUM)
    body = SOLVE + "return nl.Result(x, y=y) if request.tightening < 1 else nl.Result(None, 'infeasible', y=y)"
    assert nl.solve(WALK, solver_file(tmp_path, "learns", body)).status == "solved"


def test_no_false_claim_is_credited_on_chains_and_their_duals(tmp_path):
    lps = {f"{f.__name__}{e}": f(10.0**e, seed=e) for f in (chains.walk, chains.discounted) for e in (3, 6, 8, 10, 12)}
    lps |= {f"{name} dual": chains.dual(lp) for name, lp in lps.items()}
    body = SOLVE + "if problem.lp.sense == 'max':\n    return nl.Result(0 * x, 'unbounded', ray=x)"
    hasty = solver_file(tmp_path, "hasty", body + "\nreturn nl.Result(None, 'infeasible', y=y)", "tightens = False")
    unrefereed = nl.compare(lps, [hasty], rule="strict", repeats=1, proof_time_limit=0)
    assert set(unrefereed[unrefereed.certified].status) == {"infeasible", "unbounded"}
    runs = nl.compare(lps, [hasty, "highs-simplex"], rule="strict", repeats=1)
    assert set(runs[runs.certified].status) == {"solved"} and set(runs.proof) == {"optimal"}
    assert runs.proved_optimum.min() < 1e4 < 1e12 < 2 * runs.proved_optimum.max()


def test_without_a_proof_the_ray_stands_in_words_that_say_what_it_shows(tmp_path):
    hasty, ray = solver_file(tmp_path, "hasty", HASTY), tmp_path / "ray.json"
    options = ["--rule", "strict", "--proof-time-limit", 0]
    shows = "the ray shows only that a feasible x, if there is one, has an entry above about 1e8"
    text = words(cli("solve", WALK, "--solver", hasty, "--solution", ray, *options, expect=1))
    assert f"infeasible (unproved) rule strict, at 1e-6 message {shows}; no proof" in text
    assert f"passed {shows}; netlib-lf prove settles" in words(cli("check", WALK, ray))
    command = ["compare", WALK, "--solvers", f"{hasty},highs-simplex", "--out", tmp_path / "out"]
    text = words(cli(*command, *options))
    assert text.count("1 / 1") == 2 and "Credited on a ray alone" in text and "Contradicted" not in text
    assert "Refuted by a proof" in words(cli(*command, "--rule", "strict"))


def test_what_a_direction_shows():
    lp = chains.dual(chains.walk(1e9, seed=0))
    x = nl.solve(lp).x
    reach = nl.check(lp, 0 * x, ray=x).message.partition("an optimum, if there is one, has a dual above about ")[2]
    assert 1e6 < float(reach.partition(";")[0]) < 1.5 * abs(nl.solve(lp).y).max()


@pytest.mark.parametrize(("proof", "title"), [(None, "ray leads, but not on equal terms"), ("infeasible", "ray wins")])
def test_a_ray_without_a_proof_does_not_win_against_a_sound_answer(proof, title):
    runs = [made_up_record("p", "ray", 0.1, "infeasible", k, certified=True, proof=proof) for k in range(3)]
    runs += [made_up_record("p", "point", 1.0, seed=k, certified=True, worst_row=0.0, proof=proof) for k in range(3)]
    assert comparison_page(made_up_results(runs)).title == title


def test_an_answer_on_an_lp_that_is_infeasible_by_a_hair_is_noted_and_loses_nothing(tmp_path):
    point = solver_file(tmp_path, "point", "return nl.Result(np.ones(2), y=[-1, 0, -1])")
    ray = solver_file(tmp_path, "ray", "time.sleep(0.1); return nl.Result(None, 'infeasible', y=[-1, -1, 0])")
    runs = nl.compare(HAIR, [point, ray], rule="strict", repeats=5, out=tmp_path / "out")
    assert runs.certified.all() and set(runs.proof) == {"infeasible"}
    assert all("in exact arithmetic" in message for message in runs[runs.solver == "point"].message)
    page = (tmp_path / "out/report.md").read_text()
    assert page.startswith("# point wins") and "Right but for rounding" in page and "ontradicted" not in page


def test_answers_that_disagree_grossly_are_held_to_the_proved_optimum(tmp_path):
    zero = solver_file(tmp_path, "zero", ZERO)
    exact = [Outcome(status=nl.Status.SOLVED, certified=True, objective=value) for value in (14, 14.001, 0)]
    assert [calls_for_proof(exact[:count], 1e-6) for count in (1, 2, 3)] == [False, False, True]
    runs = nl.compare(WIDE, [zero, "highs-simplex"], rule="kkt", out=tmp_path / "out")
    assert {*zip(runs.solver, runs.status, runs.refuted, runs.attempts, runs.proved_optimum, strict=True)} == {
        ("zero", "inaccurate", True, 7, 14),
        ("highs-simplex", "solved", False, 1, 14),
    }
    page = " ".join((tmp_path / "out/report.md").read_text().split())
    assert "zero | meets the rule with the objective 0, but the LP is proved to have the optimum 14" in page
    assert page.startswith("# highs-simplex wins")


@pytest.mark.parametrize(
    ("proved_status", "figures", "is_refuted"),
    [
        (ProvedStatus("optimal", Fraction(999)), {"objective": 1008.0}, False),
        (ProvedStatus("optimal", Fraction(999)), {"objective": 1010.0}, True),
        (ProvedStatus("infeasible"), {"worst_row": 9e-5}, False),
        (ProvedStatus("infeasible"), {"worst_row": 2e-4}, True),
        (ProvedStatus("unbounded"), {"worst_row": 0.0, "worst_column": 9e-5}, False),
        (ProvedStatus("unbounded"), {"worst_row": 0.0, "worst_column": 2e-4}, True),
    ],
)
def test_only_a_gross_error_refutes_an_answer_that_meets_its_rule(proved_status, figures, is_refuted):
    run = with_proof(made_up_record("p", "a", 1.0, certified=True, **figures), proved_status, 1e-6)
    assert (run.refuted, run.is_right) == (is_refuted, not is_refuted)


def test_each_content_is_proved_once(tmp_path):
    shutil.copy(WALK, copy := tmp_path / "copy.lp")
    solver, shown = solver_file(tmp_path, "hasty", HASTY, "tightens = False"), []
    for _ in range(2):
        study = comparison([WALK, copy], [solver], Settings(rule=rule_named("strict")))
        results = run_study(study, Store(None), progress=lambda done, total, text: shown.append(text))
        assert all(run.refuted for run in results.runs)
    assert sum("proving" in text for text in shown) == 1


def test_a_false_verdict_of_the_reference_solve_gives_way_to_the_proof(tmp_path):
    nl.compare(WALK, "highs-simplex", rule="accuracy", repeats=1)
    (cached,) = (tmp_path / ".cache/optima").iterdir()
    cached.write_text(json.dumps(json.loads(cached.read_text()) | {"status": "infeasible", "optimum": None}))
    (run,) = nl.compare(WALK, "highs-simplex", rule="accuracy", repeats=1).itertuples()
    assert (run.status, run.reference, run.optimum) == ("solved", "proof", OPTIMUM)


def test_a_stored_claim_is_not_reused_as_if_it_had_been_refereed(tmp_path):
    out = tmp_path / "out"
    command = ["compare", WALK, "--rule", "strict", "--solvers", solver_file(tmp_path, "hasty", HASTY), "--out", out]
    cli(*command)
    stored = [run | {"certified": True, "proof": None, "refuted": False, "message": ""} for run in records(out)]
    (out / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in stored))
    shutil.rmtree(tmp_path / ".cache")
    assert "Reusing" not in cli(*command).stderr and not any(run["certified"] for run in records(out))
    assert "Reusing" in cli(*command).stderr


def test_a_released_folder_says_that_its_claim_has_no_proof_until_a_merge_brings_one(tmp_path):
    shutil.copytree(STORED / "unrefereed", old := tmp_path / "old")
    text = words(cli("report", old))
    assert "it was stored without a proof" in text and "Contradicted" not in text and "adr wins" not in text
    cli("prove", WALK)
    cli(
        "compare",
        WALK,
        "--rule",
        "strict",
        "--tol",
        1e-4,
        "--repeats",
        2,
        "--solvers",
        "highs-ipm",
        "--out",
        tmp_path / "new",
    )
    manifest = tmp_path / "new/manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"rule_edition": 2}))
    text = words(cli("merge", old, tmp_path / "new", "--out", tmp_path / "both"))
    assert f"adr: claims infeasible, but the LP is proved to have the optimum {OPTIMUM}" in text


def test_a_released_baseline_with_a_false_claim_gates_nothing_on_it(tmp_path):
    baseline = tmp_path / "b.json"
    baseline.write_text((STORED / "unrefereed-baseline.json").read_text().replace("/ adr", "/ mine"))
    command = ["regress", WALK, "--rule", "strict", "--repeats", 1, "--baseline", baseline, "--solvers"]
    text = words(cli(*command, solver_file(tmp_path, "mine", HASTY), expect=1))
    assert "fails on both sides" in text
    text = words(cli(*command, solver_file(tmp_path, "mine", SOUND)))
    assert "1 improved" in text and "total time" not in text


def test_the_gate_fails_when_an_answer_becomes_a_false_claim(repository):
    solver_file(repository.path, "mine", SOUND)
    repository.commit()
    solver_file(repository.path, "mine", HASTY)
    done = cli(
        "regress", WALK, "--rule", "strict", "--against", "HEAD", "--solvers", "mine.py", "--repeats", 1, expect=1
    )
    assert "now infeasible (refuted)" in words(done)


def test_the_gate_fails_when_an_answer_that_meets_the_rule_becomes_wrong(repository):
    nl.write_mps(WIDE, model := repository.path / "wide.mps")
    solver_file(repository.path, "mine", SOUND)
    repository.commit()
    solver_file(repository.path, "mine", ZERO)
    done = cli("regress", model, "--rule", "kkt", "--against", "HEAD", "--solvers", "mine.py", "--repeats", 1, expect=1)
    assert "now inaccurate (refuted)" in words(done)


def test_a_claim_is_refuted_by_the_numbers_as_they_are_written(tmp_path):
    (model := tmp_path / "m.lp").write_text("Maximize\n x\nSubject To\n r: 1e-400 x <= 1\nEnd\n")
    assert "the claim of unbounded is false" in words(cli("solve", model, expect=1))


def test_the_limit_is_checked():
    assert "proof time limit" in cli("solve", TINY, "--proof-time-limit", -1, expect=2).stderr


def test_an_optimum_that_hangs_on_the_last_digits_refutes_no_sound_answer(tmp_path):
    twice = [[1 / 3, 0.1, -1], [-(1 - 2 / 3), -0.1, 1], [1, 1, 1]]
    lp = nl.LinearProgram.from_arrays([10, 4, -5], A_eq=twice, b_eq=[0, 0, 1], sense="max")
    nl.write_mps(lp, model := tmp_path / "m.mps")
    assert "3.1818" in cli("prove", model).stdout
    for rule in ("strict", "accuracy"):
        (run,) = nl.compare(model, "highs-simplex", rule=rule, repeats=1).itertuples()
        assert (run.status, run.objective) == ("solved", pytest.approx(6.25))
        assert ("in exact arithmetic" in run.message) == (rule == "strict")


def test_a_conflict_beyond_the_tolerance_is_no_hair(tmp_path):
    lp = nl.LinearProgram.from_arrays([0, 0], [[-1, -1], [1, 1], [1, 0]], [-1009, 1000, 1e6])
    middle = solver_file(tmp_path, "middle", "return nl.Result([4.5, 1000], y=[0, 0, 0])")
    runs = nl.compare(lp, [middle, "highs-simplex"], rule="kkt", tol=1e-4, repeats=1)
    assert dict(zip(runs.solver, runs.refuted, strict=True)) == {"middle": True, "highs-simplex": False}


def test_a_claim_of_unbounded_on_an_lp_that_is_infeasible_by_a_hair_loses_nothing(tmp_path):
    lp = nl.LinearProgram.from_arrays([0, -1], [[-1, 0], [1, 0]], [-1, 1 - 1e-9])
    ray = solver_file(tmp_path, "ray", "return nl.Result(np.ones(2), 'unbounded', ray=[0, 1])")
    (run,) = nl.compare(lp, [ray], rule="strict", repeats=1).itertuples()
    assert (run.certified, run.refuted, run.proof) == (
        True,
        False,
        "infeasible",
    ) and "in exact arithmetic" in run.message


def test_a_refuted_claim_is_not_written_as_a_solution(tmp_path):
    hasty = solver_file(tmp_path, "hasty", HASTY)
    cli("solve", WALK, "--rule", "strict", "--solver", hasty, "--solution", tmp_path / "x.json", expect=1)
    assert json.loads((tmp_path / "x.json").read_text())["status"] == "inaccurate"
