"""The paper's claims, judged on made-up results in which the truth is known."""

import math
from dataclasses import replace

import pytest
import support
from support import made_up_record

from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.published import PUBLISHED
from netlib_lf.paper.claims import wording
from netlib_lf.paper.claims.basis import basis_table
from netlib_lf.paper.claims.evidence import Evidence, load_evidence
from netlib_lf.paper.claims.judging import _is_slowest_at_one
from netlib_lf.paper.claims.page import verdict_tables
from netlib_lf.paper.claims.races import (
    is_faster,
    is_faster_on_a_curve,
    is_surely_faster,
    race,
    solve_seconds,
    verdict_on,
)
from netlib_lf.paper.claims.wording import claims
from netlib_lf.paper.table1.tables import Table1
from netlib_lf.paper.theorem import Triangle
from netlib_lf.results.reading import Log
from netlib_lf.results.settings import Extra, Instance, Kind, Overrides, Recipe
from netlib_lf.results.stats import Cell, ratio_interval
from netlib_lf.results.store import Store

# Every claim, and how many cases the made-up evidence has for it.
CASES = {
    "faster_correlated": 2,
    "faster_gaussian": 3,
    "falls_sooner": 3,
    "satisfies_sooner": 2,
    "beta_one_slowest": 2,
    "any_beta": 4,
    "faster_breast_cancer": 2,
    "faster_breast_cancer_scaled": 1,
    "inseparable_breast_cancer": 1,
    "faster_credit_card": 1,
    "faster_credit_card_scaled": 1,
    "inseparable_credit_card": 1,
    "faster_netlib": 10,
    "faster_netlib_unit_rows": 10,
    "beats_nonlinear": 20,
    "beats_lp_solvers": 20,
    "equal_accuracy": 2,
}
THEOREM = Extra(start=1.0, radius=1e-9)
ROLES = {
    "askm": "askm",
    "skm": "skm",
    "interior_point": "highs-ipm",
    "simplex": "highs-simplex",
    "trust_constr": "scipy-trust-constr",
    "slsqp": "scipy-slsqp",
}


def made_up_results(runs, curves=(), *arguments, **options):
    """With ten seeds of each run."""
    return support.made_up_results(list(runs) * 10, list(curves) * 10, *arguments, **options)


def generated(kind):
    return Instance(name=kind, recipe=Recipe(kind=kind))


def duel(name, wins, beta=1, askm="askm"):
    """ASKM against SKM. Iterations, and time with set-up, would each name the other winner."""
    winner = {"seconds": 1.0, "setup_seconds": 5.0, "iterations": 200}
    loser = {"seconds": 2.0, "setup_seconds": 0.0, "iterations": 100}
    ours, theirs = (winner, loser) if wins else (loser, winner)
    return [made_up_record(name, f"{askm}:beta={beta}", **ours), made_up_record(name, f"skm:beta={beta}", **theirs)]


def random_results(true):
    runs = []
    for beta in (1, 10):  # here only λ_min can win, and on the Gaussian system only λ = 0
        runs += duel("correlated", "faster_correlated" in true, beta, "askm:lam=min")
        runs.append(made_up_record("correlated", f"askm:beta={beta}", 0.1, "diverged"))
    for beta in (1, 10, 100):
        runs += duel("gaussian", "faster_gaussian" in true, beta)
        runs.append(made_up_record("gaussian", f"askm:lam=min:beta={beta}", 9.0, "diverged"))
    runs.append(made_up_record("gaussian", "skm:beta=1000", None, "error"))  # so this β counts for any_beta alone
    runs.append(made_up_record("gaussian", "askm:beta=1000", 9.0, "diverged"))
    runs.append(
        made_up_record("gaussian", "askm:lam=min:beta=1000", 9.0, "solved" if "any_beta" in true else "diverged")
    )
    runs.append(made_up_record("gaussian", "askm-tuned", 0.01, "inaccurate"))
    return made_up_results(runs, instances=[generated("correlated"), generated("gaussian")], kind=Kind.RANDOM)


def convergence_results(true):
    curves = []
    for beta, satisfied in {1: 16.0 if "beta_one_slowest" in true else 4.0, 100: 5.0, 1000: 7.0}.items():
        sooner = ("satisfies_sooner" in true) == (beta >= 100)  # the claim says nothing of β = 1
        for method, setup, after, seconds in (
            ("skm", 0.0, satisfied, 20.0),
            ("askm", 4.0, satisfied * (0.9 if sooner else 1.1), 18.0 if "falls_sooner" in true else 22.0),
        ):
            curve = {"seconds": [setup + 0.5, setup + after, setup + seconds], "within_tol": [0.999, 1, 1]}
            curve["iterations"] = [1, int(1e4 / after), int(1e5 / seconds)]  # which name the other winner
            fields = {"iterations": curve["iterations"][-1], "setup_seconds": setup, "curve": curve}
            curves.append(made_up_record("gaussian", f"{method}:beta={beta}", seconds, **fields))
    return made_up_results([], curves, [generated("gaussian")], Kind.CONVERGENCE)


def classification_results(true):
    instances, runs = [], []
    for data in ("breast_cancer", "credit_card"):
        for tol in (0.1, 0.001):
            name, recipe = f"{data} to {tol}", Recipe(kind="labelled")
            instances.append(Instance(name=name, known_as=data, recipe=recipe, overrides=Overrides(tol=tol)))
            is_claimed = (data, tol) != ("credit_card", 0.1)
            runs += duel(name, (f"faster_{data}" in true) == is_claimed)
            runs.append(made_up_record(name, "askm:zeta=1:beta=1", 0.01))  # not the method as printed
        instances.append(Instance(name=data, known_as=data, recipe=Recipe(kind="labelled", margin=1.0)))
        status = "infeasible" if f"inseparable_{data}" in true else "solved"
        runs.append(made_up_record(data, "highs-simplex", 1.0, status))
        instances.append(Instance(name=f"{data} scaled", known_as=data, recipe=Recipe(kind="labelled", scaled=True)))
        runs += duel(f"{data} scaled", f"faster_{data}_scaled" in true)
    return made_up_results(runs, instances=instances, kind=Kind.CLASSIFICATION)


def table1_results(true, names=(*PUBLISHED, "afiro"), extra=None, **settings):
    """ASKM takes 2 s after 2 s of set-up, which counts against every rival but SKM. afiro is not in the paper."""
    runs = []
    for name in names:
        wins = "faster_netlib" in true
        runs += [made_up_record(name, "askm", 2.0, setup_seconds=2.0, iterations=200 if wins else 50)]
        runs += [made_up_record(name, "skm", 3.0 if wins else 1.0)]
        for claim, roles in (
            ("beats_nonlinear", ["trust_constr", "slsqp"]),
            ("beats_lp_solvers", ["interior_point", "simplex"]),
        ):
            runs += [made_up_record(name, ROLES[role], 5.0 if claim in true else 3.0) for role in roles]
    instances = [Instance(name=name, known_as=name) for name in names]
    return made_up_results(
        runs * 5, instances=instances, kind=Kind.TABLE1, extra=Extra(roles=ROLES, **extra or {}), **settings
    )


def netlib_results(true):
    runs, wins = [], "equal_accuracy" in true
    for name in ("afiro", "sc50a"):
        runs += [made_up_record(name, other, 9.0 if wins else 0.1) for other in ("askm:beta=5", "askm-tuned")]
        runs.append(made_up_record(name, "highs-ipm", 0.1 if wins else 9.0))
        runs.append(made_up_record(name, "askm", 2.0, setup_seconds=2.0))
        runs.append(made_up_record(name, "highs-simplex", 5.0 if wins else 3.0))
    return made_up_results(runs, instances=[Instance(name=name, known_as=name) for name in ("afiro", "sc50a")])


def theorem_run(beta, distance):
    """At λ = 0, with m = 10, ζ = 2 and a start of 1, the bound after 10 steps is 1 / β."""
    curve = {"iterations": [0, 10], "distance": [1.0, distance]}
    fields = {"curve": curve, "rows": 10, "details": {"beta": beta, "lam": 0.0, "zeta": 2.0}}
    return made_up_record("gaussian", f"askm:beta={beta}", 1.0, "iteration_limit", **fields)


def many_seeds(wins, unit_rows, suffix=""):
    """The instances and runs of the ten LPs under one reading. The iterations name the other winner."""
    instances, runs = [], []
    for lp in PUBLISHED:
        name = f"{lp}, unit rows: {unit_rows}"
        instances.append(Instance(name=name, known_as=lp, repeats=50, overrides=Overrides(unit_rows=unit_rows or None)))
        runs.append(made_up_record(name, f"askm{suffix}", 2.0, iterations=200 if wins else 50))
        runs.append(made_up_record(name, f"skm{suffix}", 3.0 if wins else 1.0))
    return instances, runs * 5


def sensitivity_results(true=()):
    """From x₀ = 0 ASKM wins on one LP of two, and left to run it diverges on one."""
    instances, runs = many_seeds("faster_netlib_unit_rows" in true, unit_rows=True)
    for lp, seconds, diverges_at in (("adlittle", 1.0, (1, 5)), ("blend", 3.0, ())):
        for x0 in (0.0, 10.0):
            instances.append(Instance(name=f"{lp} from {x0}", known_as=lp, overrides=Overrides(x0=x0)))
            for solver, cost in (("askm", seconds + x0), ("skm", 2.0)):
                runs.append(made_up_record(f"{lp} from {x0}", solver, cost, iterations=int(cost)))
        instances.append(Instance(name=lp, known_as=lp, overrides=Overrides(tol=0.0)))
        for beta in (1, 5, 20):
            status = "diverged" if beta in diverges_at else "iteration_limit"
            runs.append(made_up_record(lp, f"askm:beta={beta}", 1.0, status))
    return made_up_results(runs, instances=instances, kind=Kind.SENSITIVITY)


def evidence_for(true):
    """Results in which the claims named in `true` hold, and no others."""
    return Evidence(
        random=random_results(true),
        convergence=convergence_results(true),
        classification=classification_results(true),
        sensitivity=sensitivity_results(true),
        table1=table1_results(true),
        netlib=netlib_results(true),
    )


def by_key(evidence):
    """The finding in seconds, or the only one. The theorem needs no evidence, and is left out."""
    return {claim.key: claim.in_seconds or claim.outright for claim in claims(evidence) if claim.key != "theorem"}


def theorem(*curves, extra=THEOREM):
    evidence = Evidence(theorem=made_up_results([], curves, kind=Kind.THEOREM, extra=extra) if curves else None)
    return next(claim for claim in claims(evidence) if claim.key == "theorem")


@pytest.mark.parametrize("key", CASES)
@pytest.mark.parametrize("alone", ["true", "false"])
def test_each_claim_follows_its_own_evidence(key, alone):
    true = {key} if alone == "true" else CASES.keys() - {key}
    expected = {name: ("holds", n) if name in true else ("not reproduced", 0) for name, n in CASES.items()}
    if "any_beta" not in true:
        expected["any_beta"] = "holds in part", 3
    found = by_key(evidence_for(true))
    assert {name: len(claim.cases) for name, claim in found.items()} == CASES
    assert {name: (claim.verdict, sum(claim.cases)) for name, claim in found.items()} == expected


@pytest.mark.parametrize(("true", "verdict"), [(CASES, "not reproduced"), ((), "holds")])
def test_iterations_have_a_verdict_of_their_own(true, verdict):
    found = {claim.key: claim.in_iterations.verdict for claim in claims(evidence_for(true)) if claim.in_iterations}
    assert len(found) == 11 and set(found.values()) == {verdict}


@pytest.mark.parametrize("winning", [False, True])
def test_numpys_seconds_have_a_verdict_under_each_reading(winning):
    (as_it_is, runs), (unit, more) = (many_seeds(each == winning, each, "-numpy") for each in (False, True))
    found = {c.key: c for c in claims(Evidence(numpy_table1=made_up_results(runs + more, instances=as_it_is + unit)))}
    verdicts = [found[key].in_numpy.verdict for key in ("faster_netlib", "faster_netlib_unit_rows")]
    assert verdicts == (["not reproduced", "holds"] if winning else ["holds", "not reproduced"])


def test_only_what_the_paper_says_is_listed_as_its_claim():
    assert [claim.key for claim in claims(Evidence()) if not claim.is_the_papers] == [
        "beats_lp_solvers",
        "equal_accuracy",
    ]


def test_without_records_nothing_is_claimed(tmp_path):
    assert [found.verdict for found in by_key(load_evidence(tmp_path)).values()] == ["not measured"] * len(CASES)


@pytest.mark.parametrize(
    ("cases", "verdict"),
    [
        ([None], "inconclusive"),
        ([True, None, None], "inconclusive"),
        ([True, None], "holds in part"),
        ([True] * 9 + [None], "holds"),
        ([False, None], "inconclusive"),
        ([False, False, None], "inconclusive"),
        ([False, False, False, None], "not reproduced"),
    ],
)
def test_cases_that_settle_nothing_count_for_neither_side(cases, verdict):
    assert verdict_on(cases) == verdict


@pytest.mark.parametrize(
    ("supporting", "total", "universal", "verdict"),
    [
        (9, 10, False, "holds"),
        (89, 100, False, "holds in part"),
        (1, 3, False, "holds in part"),
        (33, 100, False, "not reproduced"),
        (100, 100, True, "holds"),
        (99, 100, True, "holds in part"),
        (3, 10, True, "not reproduced"),
        (0, 0, True, "not measured"),
    ],
)
def test_verdict_rule(supporting, total, universal, verdict):
    assert verdict_on([k < supporting for k in range(total)], universal) == verdict


def test_one_counterexample_in_twenty_is_too_many_for_a_guarantee_only():
    runs = [run for beta in range(1, 21) for run in duel("gaussian", True, beta)]
    runs[0] = made_up_record("gaussian", "askm:beta=1", 1.0, "diverged")
    evidence = Evidence(random=made_up_results(runs, instances=[generated("gaussian")]))
    found = [by_key(evidence)[key] for key in ("faster_gaussian", "any_beta")]
    assert [claim.cases for claim in found] == [[False] + [True] * 19] * 2
    assert [claim.verdict for claim in found] == ["holds", "holds in part"]


def test_the_triangle_refutes_the_theorem_whatever_was_measured():
    assert theorem().outright == wording.Tally([False], "refuted")
    assert theorem(*(theorem_run(beta, 0.0) for beta in range(1, 21))).outright.verdict == "refuted"


@pytest.mark.parametrize(("distance", "verdict", "words"), [(0.9, "holds", "0 of 2"), (1.1, "refuted", "1 of 2")])
def test_without_the_triangle_the_theorem_would_follow_the_runs(monkeypatch, distance, verdict, words):
    monkeypatch.setattr(wording, "triangle", lambda: Triangle("", "", obeys_the_bound=True))
    claim = theorem(theorem_run(1, distance), theorem_run(4, 0.1))
    assert claim.outright.verdict == verdict and f"beyond chance in {words}" in claim.measured


def cell(*seconds, status="solved"):
    """The last run has `status`."""
    solved = [made_up_record("p", "s", time) for time in seconds[:-1]]
    return Cell([*solved, made_up_record("p", "s", seconds[-1], status)])


@pytest.mark.parametrize(
    ("ours", "theirs", "wins"),
    [
        ([cell(0.94)], cell(1), [True]),
        ([cell(0.96)], cell(1), [False]),
        ([cell(1, 1, 7)], cell(2), [False]),  # by the mean
        ([cell(3), None, cell(1)], cell(2), [True]),
        ([cell(0.1, 0.1, status="diverged")], cell(2), [False]),
        ([cell(5)], cell(9, 9, status="time_limit"), [True]),
        ([cell(5)], cell(1, 1, status="time_limit"), [None]),
        ([cell(5)], cell(1, status="diverged"), [True]),
        ([cell(1, status="time_limit")], cell(5), [None]),
        ([cell(9, status="time_limit")], cell(5), [False]),
        ([cell(1, status="diverged")], cell(9, status="time_limit"), [None]),
        ([None], cell(1), []),
        ([cell(1)], None, []),
    ],
)
def test_a_win_needs_finished_runs_and_a_margin(ours, theirs, wins):
    assert race([(ours, theirs)], solve_seconds, is_faster).cases == wins


@pytest.mark.parametrize(
    ("ours", "theirs", "case"),
    [
        ((1, 2, 3), (4, 5, 6), True),
        ((1, 2, 5), (4, 5, 6), None),
        ((255, 112, 193), (117, 51, 324), None),
        ((5.8, 7, 8), (4, 5, 6), False),
        ((5.6, 7, 8), (4, 5, 6), None),
        ((0.97, 0.97, 0.97), (1, 1, 1), False),
        ((1, 1), (9, 9), None),
        ((9, 9), (1, 1), None),
        ((1, 1, 1, 1, 5, 1, 1, 1, 5), (4,) * 9, None),
        ((1, 1, 1, 1, 5) * 2, (4,) * 10, True),  # an interval, which more seeds narrow
    ],
)
def test_a_case_is_settled_only_where_the_seeds_agree(ours, theirs, case):
    assert race([([cell(*ours)], cell(*theirs))], solve_seconds).cases == [case]


def test_ratios_are_geometric_means_over_the_cases_that_both_finished():
    failed = cell(1, status="diverged")
    pairings = [([cell(1)], cell(8)), ([cell(2)], cell(1)), ([failed], cell(1)), ([failed], failed)]
    found = race(pairings, solve_seconds)
    assert found.ratio == pytest.approx(0.5)
    assert (found.askm_unfinished, found.rival_unfinished) == (2, 1)


def test_a_run_that_never_satisfies_every_row_is_not_sooner():
    results = convergence_results(CASES)
    for run in results.curves:
        if run.solver == "askm:beta=100":
            run.curve["within_tol"] = [0.999] * 3
    assert by_key(Evidence(convergence=results))["satisfies_sooner"].cases == [False, True]


@pytest.mark.parametrize("status", ["time_limit", "error", "inaccurate"])
def test_a_failed_search_for_a_separation_settles_nothing(status):
    results = classification_results(CASES)
    results.runs[:] = [replace(run, status=status) if run.status == "infeasible" else run for run in results.runs]
    assert by_key(Evidence(classification=results))["inseparable_breast_cancer"].verdict == "not measured"


def test_equal_accuracy_needs_plain_askm_and_simplex():
    for missing in ("askm", "highs-simplex"):
        full = netlib_results(CASES)
        results = made_up_results(
            [run for run in full.runs if run.solver != missing], instances=full.manifest.instances
        )
        assert by_key(Evidence(netlib=results))["equal_accuracy"].verdict == "not measured"


def test_the_sensitivity_study_is_quoted_beside_the_verdicts():
    found = {claim.key: claim.measured for claim in claims(evidence_for(CASES))}
    assert "over a few seeds, it wins on 1 of 2" in found["faster_netlib"]
    assert "diverges on 1 of 2, at β up to 5." in found["any_beta"]


@pytest.mark.parametrize(
    ("askm", "case"),
    [
        ([1.0, 1.1] * 25, True),
        ([0.1] * 49 + [45.0], None),
        ([3.0, 3.3] * 25, False),
        ([1.0] * 49, None),
        ([9.0] * 49, None),
    ],
)
def test_a_lead_on_table1_must_be_significant_over_the_many_seeds(askm, case):
    runs = [made_up_record("many", "askm", seconds) for seconds in askm] + [made_up_record("many", "skm", 2.0)] * 50
    many = support.made_up_results(runs, instances=[Instance(name="many", known_as="blend", repeats=50)])
    assert by_key(Evidence(sensitivity=many))["faster_netlib"].cases[0] is case


@pytest.mark.parametrize("true", [CASES, ()])
def test_a_few_lps_settle_no_claim_about_ten(true):
    evidence = Evidence(table1=table1_results(true, ["blend", "agg"]))
    assert {by_key(evidence)[key].verdict for key in ("faster_netlib", "beats_nonlinear")} == {"inconclusive"}
    assert any("Only blend, agg ran" in claim.measured for claim in claims(evidence))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"extra": {"delta": 0.01}}, "δ = 0.01"),
        ({"extra": {"lam": "50"}}, "λ = 50"),
        ({"x0": 0}, "x₀ = 0"),
        ({"unit_rows": True}, "the rule on unit rows"),
        ({"extra": {"lam": "min"}}, "λ = min"),
        ({"extra": {"lam": "0.0", "delta": 1.0}}, None),
    ],
)
def test_table1_with_other_settings_counts_in_no_verdict_and_says_so(changes, words):
    evidence = Evidence(table1=table1_results(CASES, **changes))
    verdicts = {by_key(evidence)[key].verdict for key in ("faster_netlib", "beats_nonlinear", "beats_lp_solvers")}
    assert verdicts == {"not measured" if words else "holds"}
    assert basis_table(evidence).notes[1:] == (
        [f"Table 1's records count in no verdict, as they have {words}."] if words else []
    )


@pytest.mark.parametrize("full", [False, True])
def test_reduced_sizes_are_declared_beside_the_verdicts(full):
    results = random_results(CASES)
    evidence = Evidence(random=replace(results, manifest=replace(results.manifest, extra=Extra(full=full))))
    says = verdict_tables(claims(evidence))[0].rows[0][0]
    assert says.endswith("(reduced sizes)") is not full
    assert basis_table(evidence).rows == [["Figures 1 and 2", "the paper's" if full else "reduced", "3", "10 s", "–"]]
    assert ("count before reduced ones" if full else "only a preview") in basis_table(evidence).notes[1]


def test_interval_of_a_ratio_against_a_hand_calculation():
    """The relative errors are 0.5 and 0, and Student's t for one degree of freedom is 12.706."""
    low, high = ratio_interval(cell(1, 3), cell(4, 4), solve_seconds)
    assert (low, high) == pytest.approx((0.5 / math.exp(6.353), 0.5 * math.exp(6.353)), rel=1e-3)


def test_a_run_that_diverged_at_beta_one_is_not_slow():
    results = convergence_results(CASES)
    results.curves[:] = [replace(r, status="diverged") if r.solver == "askm:beta=1" else r for r in results.curves]
    assert by_key(Evidence(convergence=results))["beta_one_slowest"].cases == [True, None]


def test_a_lone_solution_is_no_test_of_the_theorem():
    assert len(theorem(theorem_run(1, 9.0), extra=Extra(start=1.0)).outright.cases) == 1  # the triangle


def fill(opened, results):
    opened.begin(results.manifest, lambda which, run: False, fresh=True)
    for run in results.runs:
        opened.add(Log.RUNS, run)


def store(results, folder):
    with Store(folder) as opened:
        fill(opened, results)


def test_results_at_the_papers_sizes_count_first(tmp_path):
    store(random_results(CASES), tmp_path / "experiments/random")
    assert by_key(load_evidence(tmp_path))["faster_gaussian"].verdict == "holds"
    store(random_results(()), tmp_path / "experiments/random-full")
    assert by_key(load_evidence(tmp_path))["faster_gaussian"].verdict == "not reproduced"


def test_results_of_another_kind_are_no_evidence(tmp_path):
    store(netlib_results(CASES), tmp_path)
    store(random_results(CASES), tmp_path / "netlib")
    assert load_evidence(tmp_path) == Evidence()


def test_equal_accuracy_needs_the_accuracy_rule_and_netlibs_lps():
    full = netlib_results(CASES)
    own_models = made_up_results(full.runs)
    other_rule = made_up_results(full.runs, instances=full.manifest.instances, rule=rule_named("paper"))
    verdicts = [by_key(Evidence(netlib=found))["equal_accuracy"].verdict for found in (full, own_models, other_rule)]
    assert verdicts == ["holds", "not measured", "not measured"]


def test_a_crash_is_no_case():
    crashed = cell(1.0, status="error")
    assert race([([cell(1.0)], crashed), ([crashed], cell(1.0))], solve_seconds).cases == []


def test_table1_with_another_beta_is_not_the_papers():
    results = table1_results(CASES)
    results.manifest.instances[0] = replace(results.manifest.instances[0], overrides=Overrides(beta=3))
    assert by_key(Evidence(table1=results))["faster_netlib"].cases == [True] * 9 + [None]


@pytest.mark.parametrize(("ours", "case"), [(0.9, True), (1.0, None), (1.1, False)])
def test_a_near_tie_on_a_curve_settles_nothing(ours, case):
    assert is_faster_on_a_curve(cell(ours, ours, ours), cell(1, 1, 1), solve_seconds) is case


@pytest.mark.parametrize(("seeds", "cases"), [(2, [None, None]), (3, [True, False])])
def test_a_time_out_does_not_excuse_the_other_side_its_seeds(seeds, cases):
    finished, stopped = cell(*[1.0] * seeds), cell(9.0, status="time_limit")
    pairings = [([finished], stopped), ([stopped], finished)]
    assert race(pairings, solve_seconds).cases == cases
    assert race(pairings, solve_seconds, is_surely_faster).cases == [None, None]


def test_two_copies_of_an_lp_are_one_case():
    results = table1_results(CASES, list(PUBLISHED))
    results.manifest.instances[:] = [replace(each, known_as="blend") for each in results.manifest.instances]
    found = by_key(Evidence(table1=results))
    assert [found[key].cases.count(True) for key in ("faster_netlib", "beats_nonlinear")] == [1, 2]


def test_a_file_with_the_name_of_a_papers_lp_has_no_published_row():
    results = table1_results(CASES, ["blend", "agg"])
    results.manifest.instances[0] = Instance(name="blend")
    assert Table1(results).published("blend") is None and Table1(results).published("agg") == PUBLISHED["agg"]


def test_beta_one_must_be_slower_than_every_other_beta():
    found = _is_slowest_at_one({1: cell(5, 5, 5), 10: cell(1, 1, 1), 100: cell(20, 20, 20)}, solve_seconds)
    assert found is False


def test_a_run_that_never_finishes_is_not_faster_than_another_such():
    assert is_faster(cell(1, status="diverged"), cell(1, status="diverged"), solve_seconds) is not True
