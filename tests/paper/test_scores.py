"""Wins, ties and losses go by the intervals, and an added method's seconds never stand bare beside compiled ones."""

from dataclasses import replace

import pytest
from support import ROOT, made_up_record, made_up_results

from netlib_lf.paper.claims.races import solve_seconds
from netlib_lf.paper.figures import DRAWINGS
from netlib_lf.paper.scores import Score, ratio_figures
from netlib_lf.paper.table1.picture import claim_in_words
from netlib_lf.paper.table1.readings import Readings, other_reading_in
from netlib_lf.paper.table1.tables import Table1
from netlib_lf.results.reading import read_results
from netlib_lf.results.settings import Extra, Instance, Kind, Recipe
from netlib_lf.results.stats import Cell


def cell(seconds, seeds=10, status="solved"):
    return Cell([made_up_record("p", "a", seconds * (1 + (-1) ** k / 50), status, seed=k) for k in range(seeds)])


@pytest.mark.parametrize(
    ("own", "result"),
    [
        (cell(0.97), "wins"),
        (cell(0.998), "ties"),
        (cell(1.002), "ties"),
        (cell(1.03), "losses"),
        (cell(0.97, seeds=3), "ties"),
        (cell(0.5, seeds=3), "wins"),
        (cell(0.5, seeds=2), "undecided"),
        (cell(0.1, status="diverged"), "losses"),
        (cell(2.0, status="time_limit"), "losses"),
        (cell(0.5, status="time_limit"), "undecided"),
        (cell(2.0, status="iteration_limit"), "losses"),
        (cell(0.5, status="iteration_limit"), "undecided"),
        (cell(2.0, status="error"), "undecided"),
        (None, "undecided"),
    ],
)
def test_only_a_lead_beyond_chance_wins(own, result):
    opposite = {"wins": "losses", "losses": "wins"}.get(result, result)
    assert Score.of([(own, cell(1.0))], solve_seconds) == Score(**{result: 1})
    assert Score.of([(cell(1.0), own)], solve_seconds) == Score(**{opposite: 1})


def test_an_interval_shows_on_which_side_of_1_it_ends():
    assert ratio_figures(cell(0.998), cell(1.0), solve_seconds) == ["0.998", "0.977", "1.02"]


def test_the_published_headline_counts_no_tie_as_a_win_and_gives_the_papers_count_too():
    results = read_results(folder := ROOT / "reports/table1")
    sentence, caveats = claim_in_words(Readings(Table1(results), other_reading_in(folder, results)))
    assert "on unit rows, ASKM wins on 7 of 10 LPs, ties on 2 and loses on 1" in sentence
    assert any("has 9 of 10" in text and "9 of 10 on unit rows" in text for text in caveats)
    assert sentence in (folder / "table1.md").read_text()


@pytest.mark.parametrize("kind", [Kind.RANDOM, Kind.CONVERGENCE, Kind.CLASSIFICATION])
@pytest.mark.parametrize(
    ("path", "warning", "ran"),
    [
        ("numpy", "mine ran in NumPy", "in NumPy"),
        (None, "mine may be interpreted", "unknown"),
        ("dots", "", "compiled"),
    ],
)
def test_every_figure_says_how_an_added_method_ran(kind, path, warning, ran):
    curve = {"iterations": [0, 9]} | {key: [0.5, 1.0] for key in ("seconds", "error", "satisfied", "within_tol")}
    runs = [
        made_up_record("p", label, 1.0, details={"beta": 5, "path": how}, curve=curve, residual_norm=1.0)
        for label, how in (("skm:beta=5", "dots"), ("mine", path))
    ]
    instances = [Instance(name="p", recipe=Recipe(kind="gaussian"))]
    results = made_up_results(runs, instances=instances, kind=kind, extra=Extra(added={"mine": "mine"}))
    results.manifest.solvers["mine"] = replace(results.manifest.solvers["mine"], beta=5)
    drawings = list(DRAWINGS[kind](results))
    assert drawings
    for drawing in drawings:
        title = " ".join(drawing.figure.get_suptitle().split())
        assert warning in title and ("ran compiled" in title) == bool(warning)
        assert ("Steps of unlike methods" in title) == (path is None)
        assert {row["ran"] for row in drawing.rows if row["method"] == "mine"} == {ran}
        assert (" mine, in NumPy" in [text.get_text() for text in drawing.figure.legends[0].texts]) == (path == "numpy")
