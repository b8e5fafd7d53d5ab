import pytest
from support import made_up_record, made_up_results

from netlib_lf.report.context import cautions
from netlib_lf.report.places import place_of
from netlib_lf.report.summary_tables import ranking_table
from netlib_lf.results.settings import Instance
from netlib_lf.results.stats import Ranking


@pytest.mark.parametrize(("other", "count"), [(0.0, 1), (-1.9999, 0)])
def test_certified_objectives_that_disagree_are_called_out(other, count):
    runs = [
        made_up_record("lp", solver, 1.0, rule="strict", tol=1e-6, certified=True, objective=objective)
        for solver, objective in (("a", other), ("b", -2.0))
    ]
    assert sum("-2 by b" in text for text in cautions(made_up_results(runs))) == count


def test_the_worst_broken_row_is_laid_at_its_solvers_door():
    runs = [made_up_record("agg", solver, 1.0, tol=1e-6, worst_row=row) for solver, row in (("a", 0.1), ("b", 3.6))]
    assert any("The worst is 3.6, by b on agg" in text for text in cautions(made_up_results(runs)))


@pytest.mark.parametrize(("solver", "is_ours"), [("adr", True), ("askm-tuned", True), ("piqp", False)])
def test_a_report_says_which_solver_is_ours_and_what_it_was_tuned_on(solver, is_ours):
    instances = [Instance(name=name, known_as=name) for name in ("25fv47", "80bau3b", "air03", "")]
    results = made_up_results([made_up_record(i.name, solver, 1.0) for i in instances], instances=instances)
    notes = " ".join(ranking_table(results, Ranking(results)).notes)
    assert (f"authors of this harness: {solver}." in notes and "include 2 of the 4 instances" in notes) == is_ours


def test_places_within_timing_noise_are_shared():
    means = {"a": 1.0, "b": 1.01, "c": 2.0}
    runs = [made_up_record("lp", s, means[s] * (1 + seed / 50), seed=seed) for s in means for seed in range(3)]
    results = made_up_results(runs)
    ranking = Ranking(results)
    assert [place_of(ranking, solver) for solver in means] == [(1, 2), (1, 2), (3, 3)]
    assert "Means that are within timing noise of each other: a and b." in ranking_table(results, ranking).notes
