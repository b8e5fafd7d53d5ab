"""Table 1 with `--solvers` is about the added methods, and counts no win on unequal terms. The records are made up."""

import io
import re

import pytest
from rich.console import Console
from support import made_up_record, made_up_results

from netlib_lf.paper.table1.added import AddedMethods
from netlib_lf.paper.table1.page import write_table1
from netlib_lf.paper.table1.readings import Readings
from netlib_lf.paper.table1.study import table1_study
from netlib_lf.paper.table1.tables import Table1
from netlib_lf.results.settings import Extra, Instance, Kind, Overrides, Settings
from netlib_lf.results.store import Store

ROLES = {"askm": "askm", "skm": "skm", "simplex": "highs-simplex", "slsqp": "scipy-slsqp"}
WINS, LOSES = "mine wins on 1 of 1 LPs", "mine wins on 0 of 1 LPs, ties on 0 and loses on 1"


def runs_of(solver, seconds, iterations, path="numpy", beta=10, **fields):
    fields = {"details": {"path": path, "beta": beta} if path else {}, "rule": "paper"} | fields
    return [made_up_record("p", solver, seconds, seed=k, iterations=iterations, **fields) for k in range(3)]


TWIN = runs_of("skm-numpy", 1.0, 100)


def table_with(runs, **settings):
    added = {run.solver: run.solver for run in runs if run.solver not in ROLES.values()}
    runs = runs_of("askm", 0.01, 90, "dots") + runs_of("skm", 0.01, 100, "dots") + runs
    instances = [Instance(name="p", overrides=Overrides(tol=0.01, beta=10))]
    extra = Extra(roles=ROLES, lam="0", delta=1.0, added=added or None)
    return made_up_results(runs, instances=instances, kind=Kind.TABLE1, extra=extra, **settings)


@pytest.mark.parametrize(
    ("runs", "steps", "seconds"),
    [
        (runs_of("mine", 0.5, 200) + TWIN, LOSES, WINS),
        (runs_of("mine", 2.0, 50) + TWIN, WINS, LOSES),
        (runs_of("mine", 0.5, 50, setup_seconds=1.0) + TWIN, WINS, LOSES),
        (runs_of("mine", 0.5, 50, "dots") + TWIN, WINS, LOSES),
        (runs_of("mine", 0.5, 50, beta=500) + TWIN, None, WINS),
        (runs_of("mine", 0.5, 50), WINS, None),
        (runs_of("mine", 0.5, 50, study_started="later") + TWIN, WINS, None),
        (runs_of("mine", 0.5, 50, cpu_seconds=1.0) + TWIN, WINS, None),
        (runs_of("mine", 0.5, 50, build_seconds=5.0) + TWIN, WINS, None),
        (runs_of("mine", 0.5, 50) + runs_of("skm-numpy", 1.0, 100, cpu_seconds=0.1), WINS, None),
    ],
)
def test_wins_are_counted_only_like_against_like(runs, steps, seconds):
    added = AddedMethods(Readings(Table1(table_with(runs)), None))
    (table,), said = added.tables(), added.sentence().split("In seconds")
    (wins,) = [row[1:] for row in table.rows if row[0] == "wins"]
    for k, expected in enumerate((steps, seconds)):
        assert (expected or "no wins are counted") in said[k]
        assert wins[k] == {WINS: "1", LOSES: "0", None: "–"}[expected]
        assert table.headers[k + 1].endswith("†") == added.plot().rows[0].dots[k].is_open == (expected is None)


def test_the_page_opens_on_the_added_method_and_each_latex_table_stands_alone(tmp_path):
    results = table_with(runs_of("mine", 0.5, 50) + TWIN)
    with Store(tmp_path) as store:
        store.fill(results)
        write_table1(results, tmp_path, Console(file=io.StringIO()))
        page, together = (tmp_path / "table1.md").read_text(), (tmp_path / "table1.tex").read_text()
        assert page.startswith("# Table 1: mine against SKM") and "(table1-added.png)" in page
        assert "## Seconds to the halting rule, on Ā as it is" in page and "--solvers" in page
        names = re.findall(r"\\label{tab:(.*)}", together)
        assert names == [f"table1-{name}" for name in ("added", "seconds", "violation", "gap", "askm")]
        for alone in ((tmp_path / f"{name}.tex").read_text() for name in names):
            assert alone.count(r"\label") == 1 and "The rule: " in alone and alone.partition("\n")[2] in together
        assert not re.search(r"SLSQP|simplex &|paper: seconds|-solvers|netlib-lf|U\+", together)
        store.fill(table_with([]))
    assert not list(tmp_path.glob("*.tex")) and not list(tmp_path.glob("table1-added*"))


def test_the_table_names_its_reading():
    assert Table1(table_with([], unit_rows=True)).main().title.endswith("on unit rows")


def test_a_budget_is_a_departure_from_the_paper_and_no_test_of_a_simplex():
    over = runs_of("highs-simplex", 0.001, 300, None, status="iteration_limit")
    stopped = runs_of("mine", 0.5, 200, status="iteration_limit")
    table = Table1(table_with(over + stopped, iteration_limit=200))
    assert table.departures() == ["a budget of 200 iterations"] and "at most 200 iterations" in table.rule_note()
    assert "no fair test of simplex, whose" in table.on_the_budget()[0]
    assert Table1(table_with(stopped, iteration_limit=200)).on_the_budget() == []


@pytest.mark.parametrize(
    ("added", "delta", "columns"),
    [
        (["askm-numpy"], 1.5, ["askm-numpy", "skm-numpy:delta=1.5"]),
        (["skm-numpy", "askm-numpy"], 1.0, ["skm-numpy", "askm-numpy"]),
        (["askm-tuned"], 1.0, ["askm-tuned"]),
    ],
)
def test_a_method_in_numpy_brings_its_rival(netlib, added, delta, columns):
    assert list(table1_study(Settings(), ["adlittle"], delta=delta, added=added).extra.added) == columns
