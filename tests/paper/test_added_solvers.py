"""Table 1's two readings, and `--solvers` of `table1` and `experiment`."""

import csv

from support import ROOT, cli, records

from netlib_lf.bench.runner import run_study
from netlib_lf.paper import studies
from netlib_lf.paper.claims.evidence import load_evidence
from netlib_lf.paper.figures import write_figures
from netlib_lf.results.store import Store
from netlib_lf.solvers import registry

HEAVY_BALL = ROOT / "examples/heavy_ball.py"


def test_a_column_is_added_under_both_readings_without_the_stand_ins(netlib, tmp_path):
    done = cli("table1", "--instances", "scorpion", "--repeats", 2, "--solvers", HEAVY_BALL, "--out", tmp_path)
    runs = records(tmp_path)
    assert not {"scipy-slsqp", "scipy-trust-constr"} & {run["solver"] for run in runs}
    mine = [run for run in runs if run["solver"] == "heavy_ball"]
    assert {(run["tol"], run["details"]["beta"], run["status"]) for run in mine} == {(0.005, 200, "solved")}
    as_it_is, unit = (
        [r["iterations"] for r in records(tmp_path / f) if r["solver"] == "skm"] for f in ("", "other-reading")
    )
    assert "In seconds, against SKM in NumPy" in " ".join(done.stdout.split())
    assert max(as_it_is) < 100 < 5000 < min(unit)
    pages = [(tmp_path / name).read_text() for name in ("table1.md", "table1.tex", "report.html")]
    assert all("11.86" in page and "unit rows" in page and "heavy" in page for page in [done.stdout, *pages])
    assert all("ran compiled" in " ".join(page.split()) and "ball, in NumPy" in page for page in pages)
    assert all("heavy_ball" in (tmp_path / name).read_text() for name in ("table1.csv", "table1-readings.csv"))


def test_a_line_is_added_at_every_beta_and_changes_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(studies, "_REDUCED", [("gaussian", 100, 5, (5, 20))])
    monkeypatch.setattr(studies, "_HIGHS_UP_TO", 0)
    found = []
    for choices in (studies.Choices(repeats=2), studies.Choices(repeats=1, solvers=[registry.parse(str(HEAVY_BALL))])):
        with Store(tmp_path / "experiments/random") as store:
            results = run_study(studies.random(choices), store)
        found.append(load_evidence(tmp_path).random.runs)
    assert found[0] == found[1]
    assert {run.details["beta"] for run in results.runs if "heavy_ball" in run.solver} == {5, 20}
    write_figures(results, tmp_path)
    with (tmp_path / "figure2.csv").open() as file:
        assert sum("heavy_ball" in row.values() for row in csv.DictReader(file)) >= 2


def test_a_column_of_unlike_steps_is_marked_and_a_failure_is_shown(netlib, tmp_path):
    solvers = f"{HEAVY_BALL}:beta=400,{HEAVY_BALL}:momentum=0.1,{HEAVY_BALL}:momentum=3"
    cli("table1", "--instances", "scorpion", "--repeats", 1, "--solvers", solvers, "--out", tmp_path)
    table = (tmp_path / "table1.md").read_text()
    wide, plain, wild = [part for part in table.split("## ") if part.startswith("heavy_ball")]
    assert "steps†" in wide and "steps†" not in plain and "diverged" in wild
