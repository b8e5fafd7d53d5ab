from support import made_up_record, made_up_results

from netlib_lf.report.tables.times import times_table
from netlib_lf.results.stats import Ranking


def shown(*runs):
    """By instance and solver, with the best in brackets."""
    results = made_up_results(runs)
    table = times_table(results, Ranking(results))
    return {
        row[0]: {table.headers[k]: f"[{row[k]}]" if (i, k) in table.best else row[k] for k in range(1, len(row))}
        for i, row in enumerate(table.flat_rows)
    }


def test_the_fastest_right_answer_is_marked_and_a_failure_has_no_time():
    assert shown(
        made_up_record("p", "a", 0.2, setup_seconds=0.2),
        made_up_record("p", "b", 0.3),
        made_up_record("p", "c", 0.001, "inaccurate"),
        made_up_record("q", "a", 0.001),
        made_up_record("q", "a", 0.001, "diverged", seed=1),
        made_up_record("q", "b", 0.001, "infeasible"),
        made_up_record("q", "c", 10.0, "time_limit"),
    ) == {
        "p": {"a": "400 ms", "b": "[300 ms]", "c": "inaccurate"},
        "q": {"a": "diverged (1/2 solved)", "b": "infeasible (uncertified)", "c": "time_limit"},
    }


def test_an_answer_that_a_ray_refutes_is_never_the_best():
    proof = made_up_record("p", "b", 1.0, "infeasible", certified=True)
    assert shown(made_up_record("p", "a", 0.1), proof) == {"p": {"a": "contradicted", "b": "[1.00 s (infeasible)]"}}


def test_ties_are_both_marked_and_a_lone_run_is_not():
    runs = [made_up_record(name, solver, 1.0) for name, solver in ("pa", "pb", "qa")]
    assert shown(*runs) == {"p": {"a": "[1.00 s]", "b": "[1.00 s]"}, "q": {"a": "1.00 s", "b": "–"}}
