"""kkt and strict through the harness, and the certified reference solve of the other rules."""

import json

import pytest
from support import SAMPLES, SHARED, TINY, cli, made_up_record, made_up_results, records, solver_file

import netlib_lf as nl
from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.files import fingerprint, sha256
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.html import as_html
from netlib_lf.report.formats.markdown import as_markdown
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

CASES = SAMPLES / "cases"
INFEASIBLE = TINY.read_text().replace(" 20 ", "-20 ")


def test_no_solver_can_learn_the_optimum_and_no_reference_is_solved(netlib, tmp_path):
    body = "return nl.Result(None, details={'told': problem.optimum, 'last': str(problem.b[-1])})"
    frame = nl.compare(
        ["afiro", TINY], [solver_file(tmp_path, "spy", body)], rule="kkt", repeats=1, optima={"baseline": 1}
    )
    assert frame.details.tolist() == [{"told": None, "last": "inf"}] * 2
    assert frame.optimum.isna().all() and not (tmp_path / ".cache/optima").exists()


@pytest.mark.parametrize(("duals", "cause"), [("None", "no duals"), ("[np.nan] * 2", "NaN")])
def test_answer_without_usable_duals_is_inaccurate_and_not_retried(tmp_path, duals, cause):
    answer = json.loads(
        cli(
            "solve",
            TINY,
            "--solver",
            solver_file(tmp_path, "mine", f"return nl.Result(x, y={duals})"),
            "--rule",
            "kkt",
            "--json",
            expect=1,
        ).stdout
    )
    assert (answer["status"], answer["attempts"], answer["certified"]) == ("inaccurate", 1, False)
    assert cause in answer["message"] and answer["worst_row"] == 0


def test_tightening_applies_to_the_duals(tmp_path):
    y = nl.solve(TINY).y.tolist()
    sloppy = solver_file(tmp_path, "sloppy", f"return nl.Result(x, y=np.array({y}) * (1 + 50 * request.solver_tol))")
    (run,) = nl.compare(TINY, [sloppy], rule="strict", repeats=1).itertuples()
    assert (run.status, run.attempts, run.certified) == ("solved", 3, True)


def test_solver_that_needs_the_optimum_is_refused_and_is_no_default(tmp_path):
    mine = solver_file(tmp_path, "mine", "pass", "needs_optimum = True")
    for command in (
        ["compare", TINY, "--solvers", f"highs-ipm,{mine}"],
        ["regress", TINY, "--update", "--solvers", "askm"],
    ):
        assert "must be told the optimal value" in cli(*command, "--rule", "kkt", cwd=tmp_path, expect=2).stderr
    assert not (tmp_path / "results/manifest.json").exists()
    frame = nl.compare(TINY, rule="strict", repeats=1)
    assert set(frame.status) == {"solved"} and set(frame.solver) == {"auto", "highs-ipm", "highs-simplex"}


def test_only_a_ray_makes_infeasible_a_right_answer(tmp_path):
    (empty := tmp_path / "empty.mps").write_text(INFEASIBLE)
    bluff = solver_file(tmp_path, "bluff", "return nl.Result(None, nl.Status.INFEASIBLE, y=[1, 1])")
    out = tmp_path / "out"
    done = cli("compare", empty, TINY, "--solvers", f"highs-simplex,{bluff}", "--rule", "kkt", "--out", out)
    assert {(run["instance"], run["solver"], run["status"], run["certified"]) for run in records(out)} == {
        ("empty", "highs-simplex", "infeasible", True),
        ("baseline", "highs-simplex", "solved", True),
        ("empty", "bluff", "infeasible", False),
        ("baseline", "bluff", "infeasible", False),
    }
    text = " ".join(done.stdout.split())
    assert "highs-simplex solved 2 of 2" in text and "1 infeasible (uncertified)" in (out / "report.md").read_text()
    assert (
        "baseline, bluff: claims infeasible, but the LP is proved to have the optimum -22.5" in text
        and "empty, bluff: claims" not in text
    )


def test_gate_times_a_certified_ray_and_fails_when_it_is_lost(tmp_path):
    (empty := tmp_path / "empty.mps").write_text(INFEASIBLE)
    answer = "return nl.Result(None, nl.Status.INFEASIBLE, y={})"
    mine = solver_file(tmp_path, "mine", answer.format(nl.solve(empty).y.tolist()))
    command = ["regress", empty, "--solvers", mine, "--rule", "strict", "--baseline", tmp_path / "b.json"]
    cli(*command, "--update")
    assert json.loads((tmp_path / "b.json").read_text())["cases"][0]["times"][0]["units"] > 0
    solver_file(tmp_path, "mine", answer.format(None))
    assert "now infeasible (uncertified)" in " ".join(cli(*command, expect=1).stdout.split())


def test_ranking_charges_the_limit_for_an_uncertified_claim():
    runs = [made_up_record("p", "a", 0.5, "unbounded", certified=True), made_up_record("p", "b", 0.1, "unbounded")]
    ranking = Ranking(made_up_results(runs))
    assert [(ranking.solved(name), ranking.shifted_mean(name)) for name in "ab"] == [
        (1, pytest.approx(0.5)),
        (0, pytest.approx(10)),
    ]


def test_report_counts_solved_answers_that_break_a_row_by_far():
    rows = {"p": 0.0099, "q": 0.011, "r": 3.0}
    runs = [made_up_record(name, "a", 1.0, worst_row=worst) for name, worst in rows.items()]
    page = comparison_page(made_up_results([*runs, made_up_record("s", "a", 1.0, "inaccurate", worst_row=9.0)]))
    assert "2 of 3 solved answers break some row by over 100 times" in as_html(page)
    assert "3.0, by a on r" in as_markdown(page)


def test_reference_solve_gets_tiny_and_big_entries_right():
    optima = {"tiny_entry_optimum": 2, "tiny_entry_feasible": 2, "tiny_coefficient": 2e10, "small_rhs": 4e-8}
    optima |= {"big_coefficient": 6, "big_cost": 3, "big_entry": 2}
    frame = nl.compare(
        [path for name in optima for path in CASES.glob(f"{name}.*")],
        "highs-simplex,highs-ipm,scipy-simplex",
        rule="accuracy",
        tol=1e-8,
        repeats=1,
    )
    assert set(frame.status) == {"solved"} and len(frame) == 21 and frame.worst_row.notna().all()
    for run in frame.itertuples():
        assert (run.optimum, run.objective) == pytest.approx((optima[run.instance],) * 2, rel=1e-8, abs=0)


def test_optimum_cached_by_the_last_release_is_not_trusted(tmp_path):
    model = CASES / "tiny_entry_optimum.mps"
    (folder := tmp_path / ".cache/optima").mkdir(parents=True)
    for version in ("0.1.0", nl.__version__):
        (folder / f"{fingerprint([sha256(model), version])}.json").write_text('{"status": "solved", "optimum": 10.0}')
    assert nl.compare(model, "highs-simplex", rule="accuracy", repeats=1).optimum.tolist() == [pytest.approx(2)]


def test_optimum_cached_at_a_loose_tolerance_does_not_serve_a_tight_one():
    model = CASES / "small_rhs.mps"
    optima = [
        nl.compare(model, "highs-simplex", rule="accuracy", repeats=1, tol=tol).optimum[0] for tol in (1e-4, 1e-8)
    ]
    assert optima[1] == pytest.approx(4e-8, rel=1e-9, abs=0)


def test_reference_that_cannot_be_certified_runs_nothing_and_exits_3(tmp_path):
    (model := tmp_path / "tinier.mps").write_text((CASES / "tiny_entry_optimum.mps").read_text().replace("e-9", "e-13"))
    options = ["--rule", "accuracy", "--solvers", "highs-ipm", "--out", tmp_path / "out", "--proof-time-limit", 0]
    done = cli("compare", model, *options, expect=3)
    assert "could not be certified" in done.stderr and "--rule strict" in done.stderr
    cli("compare", model, TINY, *options)
    frame = nl.compare(model, "highs-ipm,scipy-ipm", rule="strict", repeats=1, out=tmp_path / "out")
    assert set(frame.status) == {"inaccurate"} and all("HiGHS altered the model" in text for text in frame.message)
    assert "HiGHS altered the model" in (tmp_path / "out/report.md").read_text()


def test_reference_that_proves_infeasibility_exits_0(tmp_path):
    (empty := tmp_path / "empty.mps").write_text(INFEASIBLE)
    cli("compare", empty, "--rule", "accuracy", "--solvers", "highs-ipm", "--out", tmp_path / "out")
    assert [(run["status"], run["certified"], run["ran"]) for run in records(tmp_path / "out")] == [
        ("infeasible", True, False)
    ]


def test_progress_says_when_the_reference_solve_is_running():
    shown = []
    for _ in range(2):
        study = comparison([TINY], ["highs-ipm"], Settings(repeats=1).under("accuracy", None))
        run_study(study, Store(None), progress=lambda done, total, text: shown.append(text))
    assert sum("reference solve" in text for text in shown) == 1  # the second time, it is cached


@pytest.mark.skipif(not (SHARED / "sets/netlib-infeasible").is_dir(), reason="needs Netlib's infeasible LPs")
def test_simplex_certifies_netlibs_infeasible_lps():
    frame = nl.compare(
        SHARED / "sets/netlib-infeasible", "highs-simplex", rule="strict", tol=1e-6, repeats=1, time_limit=60
    )
    assert len(frame) == 29 and (frame.certified & (frame.status == "infeasible")).sum() >= 28


def test_far_off_against_a_ray_cannot_win_and_contradicts_nobody():
    runs = [made_up_record("p", "loose", 0.1, seed=k, certified=True, worst_row=0.5) for k in range(3)]
    runs += [made_up_record("p", "proves", 1.0, "infeasible", seed=k, certified=True) for k in range(3)]
    page = comparison_page(made_up_results([*runs, made_up_record("p", "claims", 1.0, "infeasible")]))
    assert page.title == "loose leads, but not on equal terms"
    assert [row[1] for row in page.tables[1].rows] == ["loose"]


def test_farkas_ray_may_be_given_as_ray(tmp_path):
    (empty := tmp_path / "empty.mps").write_text(INFEASIBLE)
    body = f"return nl.Result(None, 'infeasible', ray={nl.solve(empty).y.tolist()})"
    assert nl.solve(empty, solver_file(tmp_path, "mine", body)).certified
