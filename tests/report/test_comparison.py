import csv
import io
import math
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from rich.console import Console
from support import SAMPLES, made_up_record
from support import made_up_results as results

from netlib_lf.bench.folders import read_results
from netlib_lf.bench.stats import Ranking
from netlib_lf.paper.table1 import tables as table1
from netlib_lf.report import comparison, text
from netlib_lf.report.folder import write_comparison

NAMES = ["<script>alert(1)</script>", "=cmd|' /C calc'!A0", "[red]a[/red] | *b* ![c](d) $x^$", "\x1b[2Jwipe\nline"]


def test_failures_are_charged_the_limit_and_set_up_counts():
    runs = [made_up_record("p", "a", 0.001, setup_seconds=0.002), made_up_record("q", "a", 1e-6, "diverged")]
    ranking = Ranking(results([*runs, made_up_record("p", "b", 0.006), made_up_record("q", "b", 1.0)]))
    assert ranking.shifted_mean("a") == pytest.approx(math.sqrt(0.004 * 10.001) - 0.001)
    assert (ranking.solvers, ranking.solved("a")) == (["b", "a"], 1)
    assert (ranking.profile("a").tolist(), ranking.profile("b").tolist()) == ([1, math.inf], [1, 2])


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
def test_headline_says_whether_the_lead_is_beyond_noise(a, b, title):
    runs = [made_up_record("p", name, t, seed=k) for name, ts in (("a", a), ("b", b)) for k, t in enumerate(ts)]
    assert comparison.headline(Ranking(results(runs)))[0] == title


def headline(**times):
    """Each solver has a list of times for each instance. None is a failure."""
    runs = [
        made_up_record(f"p{number}", solver, seconds, "solved" if seconds else "error", seed)
        for solver, instances in times.items()
        for number, repeats in enumerate(instances)
        for seed, seconds in enumerate(repeats)
    ]
    return comparison.headline(Ranking(results(runs)))


def test_headline_names_no_winner_without_a_contest():
    assert headline(a=[[1.0], []], b=[[], [2.0]]) == ("No instance could be compared", [])
    assert headline(a=[[None]], b=[[None]]) == ("No solver solved any instance", [])
    assert headline(a=[[1.0], [None]])[0] == "a solved 1 of 2"


def test_headline_sets_the_best_against_the_runner_up():
    title, sentences = headline(c=[[None]], b=[[2.999, 2.999]], a=[[0.999, 0.999]])
    assert (title, sentences[0]) == ("a wins", "a solved 1 of 1. b solved 1 and took 3.00× as long.")
    assert headline(c=[[9.0, 9.0]], b=[[1.1, 1.4]], a=[[1.0, 1.3]])[0] == "No clear winner between a and b"


def test_failing_fast_does_not_win():
    assert headline(a=[[None]], b=[[5.0, 5.1, 4.9]])[0] == "b wins"


@pytest.mark.parametrize(
    ("ratios", "sentence"),
    [  # The logarithms are 1, 2, 3 or 2, 3, 4 times log 1.2. Student's half width is 4.303 / √3 = 2.484 of those.
        ([1.2, 1.44, 1.728], "It may not hold on other instances like these (95% interval 0.916 to 2.26 over"),
        ([1.44, 1.728, 2.0736], "It should hold on other instances like these (95% interval 1.10 to 2.72 over"),
    ],
)
def test_headline_says_whether_the_lead_should_hold_on_other_instances(ratios, sentence):
    title, sentences = headline(a=[[0.999] * 2] * 3, b=[[ratio - 0.001] * 2 for ratio in ratios])
    assert title == "a wins" and sentences[-1].startswith(sentence)


def test_the_ranking_table_measures_each_solver_against_the_best():
    runs = [made_up_record(name, solver, t) for name in "pq" for solver, t in (("b", 1.999), ("a", 0.999))]
    found = results([*runs, made_up_record("p", "c", 9.999), made_up_record("q", "c", 0.1, "diverged")])
    assert comparison.ranking_table(found, Ranking(found)).flat_rows == [
        ["a", "2 / 2", "999 ms", "1.00×", "–"],
        ["b", "2 / 2", "2.00 s", "2.00×", "–"],
        ["c", "1 / 2", "10.0 s", "10.0×", "1 diverged"],
    ]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def test_names_stay_text_everywhere(tmp_path):
    quality = {"primal_residual": 0, "objective_gap": 0}
    hostile = results([made_up_record(name, s, 0.1, warnings=[name], **quality) for name in NAMES for s in NAMES[::2]])
    hostile.curves.extend(replace(run, curve={"seconds": [0.01, 0.1], "error": [1, 0]}) for run in hostile.runs)
    write_comparison(hostile, tmp_path).show(console := Console(file=io.StringIO(), width=200))
    shown = {text.printable(name) for name in NAMES}
    html = Page((tmp_path / "report.html").read_text())
    assert shown <= set(html.texts) and [tag for tag, _ in html.tags].count("script") == 1
    assert [a.get("src", a.get("href"))[:5] for _, a in html.tags if a.keys() & {"src", "href"}] == ["data:"] * 2
    assert shown <= set(Page(MarkdownIt().enable("table").render((tmp_path / "report.md").read_text())).texts)
    with (tmp_path / "summary.csv").open() as file:
        assert "'" + NAMES[1] in {row["instance"] for row in csv.DictReader(file)}
    assert all(name in console.file.getvalue() for name in shown) and "\x1b" not in console.file.getvalue()
    assert text.latex(r"\input{a}_50%") == r"\textbackslash{}input\{a\}\_50\%"


def test_table1_stars_unfinished_runs_and_keeps_them_out_of_the_mean():
    stored = read_results(SAMPLES / "formats/1/table1")
    stored.runs[:] = [run for run in stored.runs if run.solver not in ("askm", "skm")]
    stored.runs[:0] = [
        made_up_record("adlittle", "askm", t, s) for t, s in ((1, "solved"), (3, "solved"), (9, "time_limit"))
    ]
    stored.runs[:0] = [made_up_record("adlittle", "skm", 10.0, "time_limit")]
    table = table1.Table1(stored)
    assert table.main().flat_rows[0][2:4] == ["2.00* ±71% (2/3)", "10.0*"]
    assert table.ratios().flat_rows == [["adlittle", "0.40", "–", "–", "–"]]
    assert [table.csv_row("adlittle")[key] for key in ("askm_seconds", "skm_seconds")] == [2, None]


def test_a_winner_must_be_clear_of_every_rival_not_only_the_second():
    times = {"a": [1.0, 1.01, 0.99], "b": [1.1, 1.11, 1.09], "c": [0.5, 1.2, 2.5]}
    runs = [made_up_record("p", name, t, seed=k) for name, each in times.items() for k, t in enumerate(each)]
    assert comparison.headline(Ranking(results(runs)))[0] == "No clear winner between a and c"
