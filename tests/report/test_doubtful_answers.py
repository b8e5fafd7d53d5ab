import pytest
from support import made_up_record, made_up_results

from netlib_lf.problems.lp import RELAXED
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.tables.ranking import ranking_table
from netlib_lf.report.verdict.places import place_in_words, ties
from netlib_lf.results.settings import Instance
from netlib_lf.results.stats import Ranking


@pytest.mark.parametrize(("other", "count"), [(0.0, 1), (-1.9999, 0)])
def test_certified_objectives_that_disagree_are_called_out(other, count):
    runs = [
        made_up_record("lp", solver, 1.0, rule="strict", tol=1e-6, certified=True, objective=objective)
        for solver, objective in (("a", other), ("b", -2.0))
    ]
    assert sum("-2 by b" in text for text in comparison_page(made_up_results(runs)).caveats) == count


def test_the_worst_broken_row_is_laid_at_its_solvers_door():
    runs = [made_up_record("agg", solver, 1.0, tol=1e-6, worst_row=row) for solver, row in (("a", 0.1), ("b", 3.6))]
    assert any(
        "The worst is 3.6, by b on agg" in text for text in comparison_page(made_up_results(runs)).tables[0].notes
    )


@pytest.mark.parametrize(("solver", "is_ours"), [("adr", True), ("askm-tuned", True), ("piqp", False)])
def test_a_report_says_which_solver_is_ours_and_what_it_was_tuned_on(solver, is_ours):
    instances = [Instance(name=name, known_as=name) for name in ("25fv47", "80bau3b", "air03", "")]
    results = made_up_results([made_up_record(i.name, solver, 1.0) for i in instances], instances=instances)
    notes = " ".join(ranking_table(results, Ranking(results)).notes)
    assert (f"authors of this harness: {solver}." in notes and "at least 2 of the 4 instances" in notes) == is_ours


@pytest.mark.parametrize(("warning", "is_said"), [(f"integer columns: {RELAXED}", True), ("text after ENDATA", False)])
def test_relaxed_models_are_a_caveat_on_the_first_screen(warning, is_said):
    runs = [made_up_record("p", "a", 1.0, warnings=[warning]), made_up_record("q", "a", 1.0)]
    caveats = comparison_page(made_up_results(runs)).caveats
    assert any(text.startswith("Integer") and "1 of the 2" in text for text in caveats) == is_said


def test_places_within_timing_noise_are_shared():
    means = {"a": 1.0, "b": 1.01, "c": 2.0}
    runs = [made_up_record("lp", s, means[s] * (1 + seed / 50), seed=seed) for s in means for seed in range(3)]
    ranking = Ranking(made_up_results(runs))
    assert [place_in_words(ranking, solver) for solver in means] == ["1–2", "1–2", "3"]
    assert ties(ranking) == {"a": 0, "b": 0}
    once = Ranking(made_up_results(runs[::3]))
    assert [place_in_words(once, solver) for solver in means] == ["1?", "2?", "3?"] and ties(once) == {}


@pytest.mark.parametrize(("own", "rivals", "is_said"), [(False, True, True), (True, False, False), (None, True, False)])
def test_a_leader_that_stops_short_of_a_vertex_is_said_to(own, rivals, is_said):
    runs = [made_up_record("p", "a", 1.0, vertex=own), made_up_record("p", "b", 2.0, vertex=rivals)]
    assert any("a does an easier job" in text for text in comparison_page(made_up_results(runs)).caveats) == is_said
