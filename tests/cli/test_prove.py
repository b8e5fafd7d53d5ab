"""`prove`, its proof files, and what a proved optimum adds to a comparison."""

import csv
import json
from dataclasses import replace
from fractions import Fraction as Q

import numpy as np
import planted
import pytest
from support import SHARED, TINY, cli, solver_file

import netlib_lf as nl
from netlib_lf.checks.exact import flaw_in_proof
from netlib_lf.datasets.catalogue import all_entries
from netlib_lf.formats.solutions.proof import proof_as_json
from netlib_lf.problems.exact import ExactClaim, Rationals, exactly
from netlib_lf.problems.names import names_of
from netlib_lf.proofs import search
from netlib_lf.proofs.basis import Equations, Vertex
from netlib_lf.proofs.search import find_proof
from netlib_lf.proving import Proof
from netlib_lf.workers import proving

THIRD = "Maximize\n obj: x + 0.1\nSubject To\n cap: 3 x <= 1\nEnd\n"
CLASH = "Minimize\n obj: x\nSubject To\n need: x + y >= 3\n idle: x <= 9\n cap: x - y <= 0\nBounds\n y <= 1\nEnd\n"
ENDLESS = "Maximize\n obj: 1e-11 x\nSubject To\n r: x - y <= 1\nEnd\n"


@pytest.fixture
def model(tmp_path):
    def model(text, name="model.lp"):
        (path := tmp_path / name).write_text(text)
        return path

    return model


def test_each_model_gets_a_line_of_json_and_a_bad_file_spares_the_others(model, tmp_path):
    for name, text in {"a": THIRD, "b": CLASH, "c": "nonsense", "d": ENDLESS}.items():
        model(text, f"{name}.lp")
    lines = [json.loads(line) for line in cli("prove", tmp_path, "--json", expect=2).stdout.splitlines()]
    assert [line["status"] for line in lines] == ["solved", "infeasible", "error", "unbounded"]
    assert lines[0]["objective"] == "0.4" + "3" * 31 and lines[0]["seconds"] > 0
    assert lines[1]["conflict"] == {"rows": ["need", "cap"], "lower": [], "upper": ["y"]}
    assert "one model" in cli("prove", tmp_path, "--proof", tmp_path / "p", expect=2).stderr


def test_a_proof_is_written_and_checked_and_solve_points_to_it(model, tmp_path):
    clash, file = model(CLASH), tmp_path / "proof.json"
    assert f"netlib-lf prove {clash}" in cli("solve", clash, "--rule", "kkt", expect=1).stdout
    assert "by the harness: askm was not run" in cli("solve", clash, "--solver", "askm", expect=1).stdout
    assert "cap: x - y <= 0 need: x + y >= 3 bounds y <= 1" in " ".join(
        cli("prove", clash, "--proof", file).stdout.split()
    )
    assert "proves in exact arithmetic that the LP is infeasible" in cli("check", clash, file).stdout
    assert "no proof" in cli("check", model(CLASH.replace(">= 3", ">= 2")), file, expect=1).stdout


def test_the_time_limit_leaves_no_proof_and_no_older_file(tmp_path, model):
    rng, file = np.random.default_rng(0), model("an older proof", "proof.json")
    lp = nl.LinearProgram.from_arrays(-rng.random(400), A_eq=(A := rng.random((400, 400))), b_eq=A @ rng.random(400))
    nl.write_mps(lp, tmp_path / "hard.mps")
    found = json.loads(
        cli("prove", tmp_path / "hard.mps", "--time-limit", 0.01, "--json", "--proof", file, expect=1).stdout
    )
    assert (found["status"], found["objective"]) == ("time_limit", None) and not nl.check(lp, file).passed


def test_nothing_that_the_verifier_refuses_comes_back(monkeypatch, tmp_path):
    monkeypatch.setattr(proving, "find_proof", lambda lp, _: replace(find_proof(lp), objective=Q(0)))
    outcome = proving.prove_into(nl.read_mps(TINY), tmp_path / "proof", 10.0)
    assert (outcome.status, outcome.certified, (tmp_path / "proof").exists()) == ("error", False, False)


@pytest.mark.parametrize(
    ("seconds", "time_limit", "is_asked"), [(1e-9, 600, True), (1e-9, 10, False), (60, 600, False)]
)
def test_adr_vertex_gives_the_basis_where_simplex_is_slow_and_there_is_time(monkeypatch, seconds, time_limit, is_asked):
    lp, guesses, first_guess = planted.optimal(0, "max", 20, 30)[0], [], search.first_guess
    monkeypatch.setattr(search, "_SIMPLEX_SECONDS", seconds)
    monkeypatch.setattr(search, "first_guess", lambda *given: guesses.append(first_guess(*given)) or guesses[-1])
    assert proving.prove_into(lp, None, time_limit).certified
    assert [guess.is_cut_short for guess in guesses] == [is_asked]


def test_the_basis_of_adr_vertex_is_handed_over_as_it_is():
    lp = nl.LinearProgram.from_arrays([3, 5], [[1, 1], [3, 2]], [10, 18], bounds=[(1, 9), (0, 6)], sense="max")
    vertex = Vertex(Equations(exactly(lp)), proving._basis_by_adr(lp, 60))
    assert [Q(value, vertex.point.denominator) for value in vertex.point.numerators] == [2, 6, 8, 18]


def test_python_gets_fractions(model):
    proof = nl.prove(nl.read_mps(model(THIRD)))
    assert (proof.status, proof.objective, proof.conflict) == ("solved", Q(13, 30), None)
    assert (proof.x, proof.y) == ({"x": Q(1, 3)}, {"cap": Q(1, 3)})


def test_numbers_of_many_thousand_digits_pass_through_a_file_and_a_repr(model):
    lp, big = nl.read_mps(model(THIRD)), 7**9000
    claim = ExactClaim(status="solved", objective=Q(13, 30), x=Rationals([big], 3 * big), y=Rationals([1], 3))
    assert nl.check(lp, model(proof_as_json(claim, names_of(lp)), "proof.json")).proves == "optimal"
    assert "e+7605" in repr(Proof(instance="a", status=nl.Status.SOLVED, claim=replace(claim, objective=Q(big, 2))))


def test_an_objective_of_a_million_digits_is_judged_exactly(model):
    lp, zeros = nl.read_mps(model(THIRD)), "0" * 10**6
    text = proof_as_json(find_proof(exactly(lp)), names_of(lp))
    for objective, passes in {f"-13{zeros}/-30{zeros}": True, f"13{zeros}1/30{zeros}0": False}.items():
        assert nl.check(lp, model(text.replace("13/30", objective), "proof.json")).passed == passes


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"cap"', '"hat"', "no row 'hat'"),
        ('"3"', "3.0", "whole number"),
        ("/30", "/0", "denominator 0"),
        (": 2,", ": 3,", "version 3, and we read 2; upgrade"),
        (": 2,", ': "2",', 'in quotes, but must be a number; write "version": 2'),
        ('"version": 2,', "", 'no "version"; write "version": 2'),
        ('"format": "netlib-lf proof",', "", 'no "format"; write "format": "netlib-lf proof"'),
        ("netlib-lf proof", "proof", "its \"format\" is 'proof'"),
        ('"solved"', '"optimal"', "is 'optimal'; write \"solved\" for an optimum"),
        ('"status": "solved",', "", 'no "status"'),
    ],
)
def test_a_malformed_proof_is_bad_input(model, old, new, words):
    lp = nl.read_mps(model(THIRD))
    with pytest.raises(nl.InputError, match=words):
        nl.check(lp, model(proof_as_json(find_proof(exactly(lp)), names_of(lp)).replace(old, new), "proof.json"))


RANGED = "NAME\nROWS\n N c\n {} r\nCOLUMNS\n x c {} r 1\nRHS\n b r {}\nRANGES\n g r {}\nBOUNDS\n FR b x\nENDATA\n"


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (RANGED.format("G", -1, 0.1, 0.2), Q(-3, 10)),
        (RANGED.format("L", 1, 1e15, 1e-5), 10**15 - Q(1, 10**5)),
        ("Maximize\n x\nSubject To\n x - 0.1 <= 0.2\nEnd", Q(3, 10)),
        ("Minimize\n x\nSubject To\n x >= 0.1 + 0.2\nEnd", Q(3, 10)),
        ("Minimize\n x\nSubject To\n r: 0.1 x + 0.2 x >= 3\nEnd", 10),
        ("Minimize\n 0.1 x + 0.2 x + 0.1 + 0.7\nSubject To\n x >= 1\nEnd", Q(11, 10)),
        ("Minimize\n x\nSubject To\n 0.1 x + 0.2 x - 0.3 x >= 1\nEnd", None),
        ("Minimize\n x\nSubject To\n x + 1e-20 x - x >= 1\nEnd", 10**20),
    ],
)
def test_sums_that_a_reader_forms_are_of_the_files_decimals(model, text, optimum):
    lp = exactly(nl.read_mps(model(text)))
    assert (claim := find_proof(lp)).objective == optimum and flaw_in_proof(lp, claim) is None


def test_a_sum_that_a_program_has_replaced_no_longer_counts(model):
    lp = nl.read_mps(model(RANGED.format("G", -1, 0.1, 0.2)))
    assert find_proof(exactly(replace(lp, row_upper=np.array([5.0])))).objective == -5


def test_records_gain_their_error_once_the_optimum_is_proved(tmp_path):
    solvers, out = [solver_file(tmp_path, "near", "x = [v * (1 - 1e-5) for v in x]"), "highs-simplex"], tmp_path / "out"
    before = nl.compare(TINY, solvers, rule="accuracy", repeats=1, out=out)
    assert before.objective_error.isna().all() and "objective error" not in (out / "report.md").read_text()
    assert nl.prove(TINY).objective == Q(-45, 2)
    after = nl.compare(TINY, solvers, rule="accuracy", repeats=1, out=out)
    assert after.started.tolist() == before.started.tolist() and "9.6e-6 (baseline)" in (out / "report.md").read_text()
    assert after.objective_error.tolist() == pytest.approx([22.5e-5 / 23.5, 0])


def test_the_catalogues_optima_count_as_proved_under_any_rule(netlib):
    (error,) = nl.compare("afiro", "highs-simplex", rule="kkt", repeats=1).objective_error
    assert error < 1e-14 and abs(all_entries()["afiro"].proved_optimum - Q(-406659, 875)) < Q(1, 10**29)


@pytest.mark.skipif(not (SHARED / "exact-optima.csv").exists(), reason="needs Koch's optima")
def test_the_catalogue_agrees_with_koch_to_30_digits():
    with (SHARED / "exact-optima.csv").open() as file:
        published = {line["name"]: Q(line["optimum"]) for line in csv.DictReader(file)}
    published["e226"] += Q("7.113")
    ours = {name: entry.proved_optimum for name, entry in all_entries().items() if name in published}
    assert len(ours) >= 90 and [name for name, value in ours.items() if abs(value / published[name] - 1) > 1e-30] == []
