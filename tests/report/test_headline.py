"""A headline states only what the data supports."""

from dataclasses import replace

import pytest
from support import made_up_record, made_up_results

from netlib_lf.datasets.catalogue import tuning_half
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.verdict.headline import headline
from netlib_lf.report.verdict.unequal_terms import advantages
from netlib_lf.results.settings import Instance
from netlib_lf.results.stats import Ranking

FAILS = [None]


def records(**times):
    """Each solver has a list of times for each instance. None is a failure, which is charged 10 s."""
    return [
        made_up_record(f"p{number}", solver, seconds, "solved" if seconds else "error", seed)
        for solver, instances in times.items()
        for number, repeats in enumerate(instances)
        for seed, seconds in enumerate(repeats)
    ]


def said_of(runs):
    results = made_up_results(runs)
    ranking = Ranking(results)
    found = headline(ranking, advantages(results, ranking))
    return found.title, " ".join([found.sentence, *found.caveats])


def said(**times):
    return said_of(records(**times))


def twice(*seconds):
    return [[each, each] for each in seconds]


@pytest.mark.parametrize(
    ("a", "b", "title"),
    [
        ([1.0, 1.01, 0.99], [2.0, 2.1, 1.9], "a wins"),
        ([1.0, 1.3, 0.7], [1.1, 1.4, 0.8], "No clear winner between a and b"),
        ([1.0], [2.0], "a leads, but noise was not measured"),
        ([2.0, 2.1, 1.9], [1.0, 1.01, 0.99], "b wins"),
        ([1.0, 1.0], [1.0, 1.0], "No clear winner between a and b"),
        # scipy.stats.ttest_ind(equal_var=False) on the logarithms gives p = 0.037, and then p = 0.053.
        ([1.0, 1.1, 0.9], [1.25, 1.4, 1.17], "a wins"),
        ([1.0, 1.1, 0.9], [1.25, 1.4, 1.13], "No clear winner between a and b"),
    ],
)
def test_it_says_whether_the_lead_is_beyond_noise(a, b, title):
    found, words = said(a=[a], b=[b])
    assert found == title and ("beyond timing noise" in words) == title.endswith("wins")


def test_no_winner_without_a_contest():
    assert said(a=[[1.0], []], b=[[], [2.0]]) == ("No instance could be compared", "")
    assert said(a=[FAILS], b=[FAILS]) == ("No solver solved any instance", "")
    assert said(a=[[1.0], FAILS])[0] == "a solved 1 of 2"


def test_the_best_is_set_against_the_runner_up():
    title, words = said(c=[FAILS], b=twice(3.0), a=twice(1.0))
    assert title == "a wins"
    assert words.startswith("b took 3.00× as long as a on the 1 that both solved, which is beyond")


def test_a_winner_must_be_clear_of_every_rival_not_only_the_second():
    title, words = said(a=[[1.0, 1.01, 0.99]], b=[[1.1, 1.11, 1.09]], c=[[0.5, 1.2, 2.5]])
    assert title == "No clear winner between a and c" and "lead over c in the ranking's mean is within" in words
    assert "c is the highest-placed solver that is not clearly behind." in words
    assert said(a=twice(1.0), b=twice(2.0), c=[[3.0]])[0] == "a leads, but noise was not measured"


def test_solving_more_must_be_beyond_noise_too():
    assert said(a=[[1.0, 1.0], [8.0, 9.9]], b=[[1.0, 1.0], FAILS])[0] == "No clear winner between a and b"


def test_a_solver_that_solved_nothing_has_no_time():
    title, words = said(hang=[FAILS], b=[[5.0, 5.1, 4.9]])
    assert title == "b wins" and "hang solved 0" in words and "×" not in words and "interval" not in words


def test_the_ratio_leaves_out_instances_on_which_either_failed():
    _, words = said(a=[*twice(0.1, 0.1), FAILS, FAILS], b=[*twice(0.2), FAILS, FAILS, *twice(9.0)])
    assert words.startswith("a solved 2 of 4, and b solved 2; b took 2.00× as long as a on the 1 that both solved")


def test_the_ratio_and_its_interval_have_no_shift():
    _, words = said(a=twice(0.00002), b=twice(0.00146))
    assert "73.0× as long" in words and "73.0 to 73.0 over repeats" in words


def test_the_shift_alone_makes_no_winner():
    title, words = said(a=twice(0.0001, 0.1), b=twice(0.00001, 0.2))
    assert title == "No clear winner between a and b" and "b took 0.447× as long" in words
    assert "b solved as many, and is not clearly slower" in words


def test_solving_other_instances_makes_no_winner():
    assert said(a=[*twice(0.1), FAILS], b=[FAILS, *twice(1.0)])[0] == "No clear winner between a and b"


def test_solving_fewer_is_in_the_title():
    title, words = said(a=[*twice(0.01), FAILS], b=[*twice(0.02), FAILS], c=twice(5.0, 5.0))
    assert title == "a has the lowest mean, but c solved more" and "c solved 2." in words


def test_a_lead_that_comes_from_solving_more_is_not_one_in_speed():
    assert said(a=twice(0.2, 0.2), b=[*twice(0.1), FAILS])[0] == "a leads by solving more, but not in speed"
    assert said(a=twice(0.2, 0.2), b=[*twice(0.3), FAILS])[0] == "a wins"


@pytest.mark.parametrize(
    ("powers", "sentence"),
    [  # The ratios are powers of 1.2. For five powers in a row, Student's half width is 2.776 / √2 = 1.963.
        ([0, 1, 2, 3, 4], "The 95% interval over instances is 1.01 to 2.06."),
        ([-1, 0, 1, 2, 3], "interval over instances is 0.839 to 1.72, which includes a tie."),
        ([2, 2, 2, 2], "There are too few instances to say whether it holds on others."),
        ([-3, 1, 5, 9, 13], "The ratio varies too much between instances to say what it would be on others."),
    ],
)
def test_it_gives_the_interval_over_instances_and_promises_nothing(powers, sentence):
    title, words = said(a=twice(*[0.5] * len(powers)), b=twice(*(0.5 * 1.2**power for power in powers)))
    assert title == "a wins" and sentence in words and ("over instances" in words) == ("interval" in sentence)


@pytest.mark.parametrize(
    ("first", "seen", "sentence"),
    [
        ("adr", 5, "adr was tuned on at least 5 of the 10, or their kin; on 5 others, b took 1.20× as long (the 95%"),
        ("adr-vertex", 10, "adr-vertex was tuned on 10 of the 10"),
        ("adr", 10, "adr was tuned on 10 of the 10, or their kin, so they do not show whether that holds on others."),
        ("adr", 0, "over repeats). The 95% interval"),
        ("piqp", 5, "over repeats). The 95% interval"),
    ],
)
def test_instances_that_our_solver_was_tuned_on_say_nothing_of_others(first, seen, sentence):
    powers = [4, 4, 4, 4, 4, -1, 0, 1, 2, 3]
    runs = records(**{first: twice(*[0.5] * 10)}, b=twice(*(0.5 * 1.2**power for power in powers)))
    instances = [Instance(name=f"p{k}", known_as=tuning_half()[k] if k < seen else "") for k in range(10)]
    page = comparison_page(made_up_results(runs, instances=instances))
    words = " ".join([page.sentence, *page.caveats])
    assert sentence in words and ("includes a tie" in words) == ("5 others" in sentence)


@pytest.mark.parametrize(("first", "rival"), [("adr", "piqp"), ("glop", "adr-vertex")])
def test_our_own_leader_is_set_against_the_best_that_is_not_ours(first, rival):
    runs = records(**{first: twice(1.0), "adr-vertex": twice(2.0), "piqp": twice(3.0)})
    sentence = comparison_page(made_up_results(runs)).sentence
    assert sentence.startswith(f"{rival} took")
    assert sentence.endswith("piqp is the highest-placed solver that is not ours.") == (rival == "piqp")


def test_a_difference_within_noise_is_not_said_to_hold_elsewhere():
    _, words = said(a=[[1.0, 2.0]] * 5, b=[[1.1, 2.2]] * 5)
    assert words.count("timing noise") == 1 and "within timing noise" in words and "hold" not in words


def test_a_wide_interval_over_repeats_is_not_given():
    _, words = said(a=[[0.001, 0.001]], b=[[1.0, 2.0]])
    assert "beyond timing noise, but the repeats vary too much" in words and "interval" not in words


def changed(runs, solver, **fields):
    return [replace(run, **fields) if run.solver == solver else run for run in runs]


def test_a_ratio_against_a_program_says_what_its_time_includes():
    runs = records(a=twice(1.0), b=twice(2.0))
    assert "includes starting it" in said_of(changed(runs, "b", details={"solver_seconds": 0.1}))[1]
    assert "includes starting it" not in said_of(runs)[1]


def test_a_lead_across_machines_is_no_win():
    runs = records(a=twice(1.0, 1.0), b=twice(2.0, 2.0))
    title, words = said_of(changed(runs, "b", host="other"))
    assert title == "a leads, but not on equal terms" and "different machines" in words and "interval" not in words
    assert said_of([replace(run, host=run.instance) for run in runs])[0] == "a wins"


def test_a_lead_without_interleaving_is_no_win(monkeypatch):
    monkeypatch.setattr("netlib_lf.report.verdict.unequal_terms.is_interleaved", lambda _: False)
    title, words = said(a=twice(1.0), b=twice(2.0))
    assert title == "a leads, but not on equal terms" and "not interleaved" in words


@pytest.mark.parametrize(
    ("a", "b", "limited", "title"),
    [
        ([*twice(1.0), FAILS], [*twice(2.0), FAILS], "a", "a leads, but not on equal terms"),
        ([*twice(0.1), FAILS], [*twice(2.0), FAILS], "b", "a wins"),
        (twice(0.1, 6.0), [*twice(2.0), FAILS], "b", "a leads, but not on equal terms"),
        (twice(0.1, 4.0), [*twice(2.0), FAILS], "b", "a wins"),
    ],
)
def test_a_lead_that_gains_from_different_time_limits_is_no_win(a, b, limited, title):
    assert said_of(changed(records(a=a, b=b), limited, time_limit=5.0))[0] == title


@pytest.mark.parametrize(
    ("order", "title", "remark"),
    [
        (["askm-tuned", "highs-ipm"], "askm-tuned leads, but not on equal terms", True),
        (["askm-tuned", "skm", "highs-ipm"], "askm-tuned leads, but not on equal terms", True),
        (["askm-tuned", "skm"], "askm-tuned wins", False),
        (["highs-ipm", "askm-tuned", "glop"], "highs-ipm wins", False),
    ],
)
def test_a_solver_that_is_told_the_optimum_does_not_win_over_one_that_is_not(order, title, remark):
    found, sentences = said(**{solver: twice(1.0 + place) for place, solver in enumerate(order)})
    assert found == title
    assert ("is told the optimal value, unlike highs-ipm." in sentences) == remark


def test_a_solver_whose_answers_alone_break_rows_does_not_win():
    def title(**worst):
        runs = records(a=twice(0.1, 0.1), b=twice(0.5, 0.5))
        return said_of([replace(run, worst_row=worst[run.solver]) for run in runs])[0]

    assert title(a=0.9, b=0.0) == "a leads, but not on equal terms"
    assert title(a=0.0, b=0.9) == title(a=0.9, b=0.9) == "a wins"


def test_a_lead_in_solving_does_not_make_a_difference_within_noise_hold_elsewhere():
    title, words = said(a=[[1.0, 2.0]] * 25, b=[[1.1, 2.2]] * 5 + [FAILS * 2] * 20)
    assert not title.startswith("No clear") and "within timing noise" in words and "hold" not in words
