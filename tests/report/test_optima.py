from support import TINY, made_up_record, made_up_results

import netlib_lf as nl
from netlib_lf.report.tables.optima import optima_table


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


def test_an_answer_that_breaks_a_row_gives_no_optimum():
    runs = [made_up_record("new", "a", 1.0, objective=0.0, worst_row=0.9)]
    assert optima_table(made_up_results(runs)).rows[0][-1] == "–"
