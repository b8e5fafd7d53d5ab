import csv
import io
import math
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt
from rich.console import Console
from support import SAMPLES, made_up_record, made_up_results
from support import made_up_results as results

from netlib_lf.checks.rules import rule_named
from netlib_lf.paper.table1 import tables as table1
from netlib_lf.report import text
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.folder import write_comparison
from netlib_lf.report.formats.latex import in_pages
from netlib_lf.report.formats.terminal import show
from netlib_lf.report.tables.ranking import ranking_table
from netlib_lf.report.tables.times import times_table
from netlib_lf.report.verdict.method import listed, method_notes
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking

NAMES = ["<script>alert(1)</script>", "=cmd|' /C calc'!A0", "[red]a[/red] | *b* ![c](d) $x^$", "\x1b[2Jwipe\nline"]


def test_failures_are_charged_the_limit_and_set_up_counts():
    runs = [made_up_record("p", "a", 0.001, setup_seconds=0.002), made_up_record("q", "a", 1e-6, "diverged")]
    ranking = Ranking(results([*runs, made_up_record("p", "b", 0.006), made_up_record("q", "b", 1.0)]))
    assert ranking.shifted_mean("a") == pytest.approx(math.sqrt(0.004 * 10.001) - 0.001)
    assert (ranking.solvers, ranking.solved("a")) == (["b", "a"], 1)
    assert (ranking.profile("a").tolist(), ranking.profile("b").tolist()) == ([1, math.inf], [1, 2])


def test_the_ranking_table_measures_each_solver_against_the_best():
    runs = [made_up_record(name, solver, t) for name in "pq" for solver, t in (("b", 1.999), ("a", 0.999))]
    found = results([*runs, made_up_record("p", "c", 9.999), made_up_record("q", "c", 0.1, "diverged")])
    assert ranking_table(found, Ranking(found)).flat_rows == [
        ["a", "2 / 2", "999 ms", "1.00×", "–"],
        ["b", "2 / 2", "2.00 s", "2.00×", "–"],
        ["c", "1 / 2", "10.0 s†", "10.0× on 1", "1 diverged"],
    ]


def test_the_ranking_table_gives_no_time_for_charges_and_no_ratio_for_the_shift():
    runs = [made_up_record("p", "a", 0.00002), made_up_record("p", "b", 0.00146)]
    found = results([*runs, made_up_record("p", "hang", 3.0, "time_limit", time_limit=3.0)])
    table = ranking_table(found, Ranking(found))
    assert table.flat_rows[1:] == [["b", "1 / 1", "1.46 ms", "73.0×", "–"], ["hang", "0 / 1", "–", "–", "1 time_limit"]]
    assert "charged its time limit (3 s)" in table.notes[1]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.draws
def test_names_stay_text_everywhere(tmp_path):
    quality = {"primal_residual": 0, "objective_gap": 0}
    hostile = results([made_up_record(name, s, 0.1, warnings=[name], **quality) for name in NAMES for s in NAMES[::2]])
    hostile.curves.extend(replace(run, curve={"seconds": [0.01, 0.1], "error": [1, 0]}) for run in hostile.runs)
    show(write_comparison(hostile, tmp_path), console := Console(file=io.StringIO(), width=200))
    shown = {text.printable(name) for name in NAMES}
    html = Page((tmp_path / "report.html").read_text())
    assert shown <= set(html.texts) and [tag for tag, _ in html.tags].count("script") == 2
    assert {a.get("src", a.get("href"))[0] for _, a in html.tags if a.keys() & {"src", "href"}} == {"#"}
    assert shown <= set(Page(MarkdownIt().enable("table").render((tmp_path / "report.md").read_text())).texts)
    with (tmp_path / "summary.csv").open() as file:
        assert "'" + NAMES[1] in {row["instance"] for row in csv.DictReader(file)}
    assert all(name in console.file.getvalue() for name in NAMES[::2]) and "\x1b" not in console.file.getvalue()
    assert text.latex(r"\input{a}_50%") == r"\textbackslash{}input\{a\}\_50\%"


def test_latex_spells_what_its_fonts_lack():
    assert text.latex("Müller--ç日β") == r"M\"{u}ller-{}-\c{c}{[}U+65E5{]}$\beta$"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Reports on solvers with awkward names, of which one prints its own time and one crashes."""
    runs = [made_up_record("p", name, 0.5, cpu_seconds=2.0) for name in ("my_solver 50% & #1", "[é]ą日本$^~\\{")]
    runs.append(made_up_record("p", "cli", 0.012, details={"solver_seconds": 0.002}))
    runs.append(made_up_record("p", "dies", 0.1, "error", message="it crashed", output="one\n<b>two</b>\x1b"))
    write_comparison(results(runs), out := tmp_path_factory.mktemp("page"))
    return out


def test_the_ranking_as_latex_keeps_its_cautions(folder):
    source = (folder / "ranking.tex").read_text()
    assert source.isascii() and r"my\_solver 50\% \& \#1 used several cores" in source


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_and_the_plots_go_into_a_paper(folder):
    body = r"\input{ranking}\input{times}\input{iterations}\includegraphics[width=\linewidth]{profile.pdf}"
    paper = rf"\documentclass{{article}}\usepackage{{graphicx}}\begin{{document}}{body}\end{{document}}"
    (folder / "paper.tex").write_text(paper)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("plot", ["ranking", "profile", "map", "pair"])
def test_each_plot_is_a_pdf_without_a_date_and_has_its_data(folder, plot):
    content = (folder / f"{plot}.pdf").read_bytes()
    assert content.startswith(b"%PDF") and b"CreationDate" not in content
    assert "cli" in (folder / f"{plot}-data.csv").read_text()


def test_a_long_table_for_a_paper_is_cut_into_pages_and_loses_no_cell():
    runs = [made_up_record(f"p{i}", f"s{k}", 1 + (i + k) % 8) for i in range(50) for k in range(8)]
    source = in_pages(times_table(found := results(runs), Ranking(found)), {})
    assert source.count(r"\caption") == 4 and source.count(".00 s") == 400
    assert source.count(r"\textbf") == source.count(r"\textbf{1.00 s}") == 50


def test_the_terminal_has_the_verdict_and_the_places_in_few_lines():
    runs = [made_up_record("p", f"s{k}", 1 + k + seed / 99, seed=seed) for k in range(10) for seed in range(3)]
    show(comparison_page(results(runs)), console := Console(file=io.StringIO(), width=100))
    lines = console.file.getvalue().splitlines()
    assert lines[0] == "s0 wins" and "report.html" in lines[-1] and len(lines) <= 22
    assert ["10", "s9", "1", "/", "1", "10.0", "s", "9.91×"] in [line.split() for line in lines]


def test_a_failed_runs_output_is_folded_and_stays_text(folder):
    html = Page((folder / "report.html").read_text())
    assert "one\n<b>two</b>\\x1b" in html.texts and ("details", {}) in html.tags


def test_a_solvers_own_time_stands_beside_the_harnesss_and_ranks_nothing(folder):
    page = (folder / "report.md").read_text()
    assert "**12.0 ms (own 2.00 ms)**" in page and "includes starting the program and reading the file" in page
    assert re.search(r"\| cli +\| +1 / 1 \| +12.0 ms \|", page) and re.search(r"12.0 ms \| +2.00 ms \|", page)
    with (folder / "summary.csv").open() as file:
        assert [row["solver_seconds"] for row in csv.DictReader(file)] == ["", "", "0.002", ""]


def test_the_times_come_before_the_long_table_with_the_best_marked(folder):
    for name in ("report.md", "report.html"):
        headings = re.findall(r"(?:## |<h2>)(Times|Each instance)", (folder / name).read_text())
        assert headings == ["Times", "Each instance"]
    classes = [attributes.get("class") for _, attributes in Page((folder / "report.html").read_text()).tags]
    assert (classes.count("n best"), classes.count("n failed")) == (1, 1)


def test_notes_name_only_the_solvers_that_took_part():
    def notes(*solvers):
        found = results([made_up_record("p", solver, 1.0) for solver in solvers])
        return " ".join([*ranking_table(found, Ranking(found)).notes, *method_notes(found)])

    assert not re.search("(?i)skm|scipy's|simplex|told|of their own", notes("highs-pdlp"))
    mixed = notes("askm:beta=5", "highs-ipm", "mine")
    assert "Told the optimal value: askm:beta=5." in mixed and "can read the optimal value: mine." in mixed
    assert "in every entry: askm:beta=5." in mixed and "Run to optimality: highs-ipm." in mixed


def test_a_note_names_a_solver_with_many_variants_once_if_it_means_them_all():
    labels = [*(f"askm:beta={k}" for k in range(1, 6)), "skm:beta=1", "skm:beta=2"]
    found = results([made_up_record("p", label, 1.0) for label in labels])
    assert "in every entry: all 5 variants of askm, skm:beta=1, skm:beta=2." in " ".join(method_notes(found))
    assert listed(found, labels[1:]) == ", ".join(labels[1:])


def test_the_caution_and_the_table_count_vertices_alike():
    runs = [made_up_record(name, "a", 1.0, vertex=vertex) for name, vertex in (("p", False), ("q", None))]
    page = comparison_page(results(runs + [made_up_record(name, "b", 2.0, vertex=True) for name in "pq"]))
    assert [row[page.tables[0].headers.index("at a vertex")] for row in page.tables[0].rows] == ["0 / 1", "2 / 2"]
    assert "a vertex on 0 of 1 instances tested, and b on 2 of 2." in " ".join(page.caveats)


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


@pytest.mark.parametrize(("rule", "title"), [("paper", "No winner under the paper's rule"), ("accuracy", "a wins")])
def test_the_papers_rule_has_no_winner(rule, title):
    runs = [made_up_record("p", solver, seconds, rule=rule) for solver, seconds in (("a", 1.0), ("b", 5.0))] * 3
    assert comparison_page(made_up_results(runs, rule=rule_named(rule))).title == title
