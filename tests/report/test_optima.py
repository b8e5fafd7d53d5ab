from support import TINY, made_up_record, made_up_results

import netlib_lf as nl
from netlib_lf.report.tables.optima import optima_table
from netlib_lf.results.settings import Instance


def test_the_page_shows_each_lps_sense_and_optimum(tmp_path):
    most = nl.LinearProgram.from_arrays([7], A_ub=[[1]], b_ub=[165], sense="max", name="most")
    none = nl.LinearProgram.from_arrays([1], A_ub=[[1]], b_ub=[-1], name="none")
    nl.compare([TINY, most, none], "highs-simplex", rule="kkt", repeats=1, out=tmp_path)
    text = " ".join((tmp_path / "report.md").read_text().split())
    assert "| baseline | min | highs-simplex | -22.5 | | most | max | highs-simplex | 1155 |" in text
    assert "| none | min | a proof | infeasible |" in text and ">1155<" in (tmp_path / "report.html").read_text()


def test_a_known_optimum_comes_first_and_then_the_most_accurate_answer():
    runs = [made_up_record("known", "a", 1.0, objective=2.1, optimum=2.0, reference="user")]
    for solver, status, objective, worst in (
        ("a", "solved", 5.1, 0.1),
        ("b", "solved", 5.0, 1e-9),
        ("c", "inaccurate", 9.0, 0.0),
    ):
        runs.append(made_up_record("new", solver, 1.0, status, objective=objective, worst_row=worst))
    assert optima_table(made_up_results(runs)).rows == [["known", "–", "you", "2"], ["new", "–", "b", "5"]]


def test_every_optimum_that_the_ranking_calls_proved_is_credited_to_a_proof():
    proved = {"objective": 2.0, "objective_error": 0.0, "proof": "optimal", "proved_optimum": 2.0}
    runs = [
        made_up_record("afiro", "a", 1.0, objective=-464.75, objective_error=1e-5),  # as older releases stored it
        made_up_record("old", "a", 1.0, objective=3.0, objective_error=1e-9),
        made_up_record("known", "a", 1.0, optimum=2.0, reference="catalogue", **proved),
        made_up_record("mistaken", "a", 1.0, optimum=2.5, reference="user", **proved),
    ]
    instances = [Instance(name="afiro", known_as="afiro", optimum_source="catalogue")]
    instances += [Instance(name=run.instance) for run in runs[1:]]
    assert [row[2:] for row in optima_table(made_up_results(runs, instances=instances)).rows] == [
        ["a proof", "-464.7531429"],
        ["a, with an error of 1.0e-9 against a proof", "3"],
        ["a proof", "2"],
        ["a proof; the runs were held to 2.5, from you", "2"],
    ]


def test_an_answer_that_breaks_a_row_gives_no_optimum():
    runs = [made_up_record("new", "a", 1.0, objective=0.0, worst_row=0.9)]
    assert optima_table(made_up_results(runs)).rows[0][-1] == "–"
