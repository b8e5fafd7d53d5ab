"""The README's examples, as a new user runs them: from an installed wheel, in an empty folder."""

import ast
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from support import ROOT

import netlib_lf as nl
from benchmarks import adr_unseen, field, field_lead
from netlib_lf.paper.claims.evidence import load_evidence
from netlib_lf.paper.claims.races import iterations, solve_seconds
from netlib_lf.paper.claims.wording import claims
from netlib_lf.paper.scores import Score
from netlib_lf.paper.series import over_many_seeds
from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.markdown import as_markdown
from netlib_lf.report.text import markdown
from netlib_lf.report.verdict.method import seen_in_tuning
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking


def published():
    """Whatever `make table1` has left in reports/ is no part of it."""
    return replace(load_evidence(ROOT / "reports"), table1=read_results(ROOT / "reports/table1"))


def test_the_guide_shows_the_published_table1():
    shown = re.findall(r"^\| \w+ \| \d+×\d+ \|.*", (ROOT / "docs/guides/table1.md").read_text(), re.M)
    page = " ".join((ROOT / "reports/table1/table1.md").read_text().split())
    assert len(shown) == 10 and all(row in page for row in shown)


def test_examples_work_from_a_wheel_in_an_empty_folder(netlib, tmp_path):
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, ROOT], check=True)
    installed = os.environ | {"PYTHONPATH": str(site)}
    installed["NUMBA_DISABLE_JIT"] = "1"  # or this copy would compile for half a minute

    def run(*command):
        done = subprocess.run(command, cwd=empty, env=installed, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run(sys.executable, "-c", "import netlib_lf; print(netlib_lf.__file__)").startswith(str(site))
    shutil.copytree(ROOT / "data/examples", empty / "models")
    section = (ROOT / "README.md").read_text().partition("## 2. ")[2].partition("## 3. ")[0]
    (commands,), (script,) = (re.findall(rf"```{kind}\n(.*?)```", section, re.S) for kind in ("sh", "python"))
    for line in commands.splitlines():
        program, *words = shlex.split(line, comments=True)
        run(shutil.which(program, path=site / "bin"), *words)
    assert "2 / 2" in (empty / "results/report.md").read_text()
    run(sys.executable, "-c", script)


def test_headline_figures_are_those_of_the_reports():
    text = " ".join((ROOT / "README.md").read_text().split())
    assert " ".join(adr_unseen.run().split()) in text
    evidence = published()
    found = {claim.key: claim for claim in claims(evidence)}
    columns = (
        (evidence.sensitivity, iterations),
        (evidence.sensitivity, solve_seconds),
        (evidence.numpy_table1, solve_seconds),
    )
    for unit_rows, key, words in (
        (True, "faster_netlib_unit_rows", "unit rows the claim"),
        (False, "faster_netlib", "rows as they are, it"),
    ):
        scores = [Score.of(over_many_seeds(results, unit_rows).values(), cost) for results, cost in columns]
        cells = " | ".join(f"{score.wins}, {score.ties}, {score.losses}" for score in scores)
        assert f"{words} {found[key].in_seconds.verdict}** | {cells} |" in text
    assert f"Theorem 1 is {found['theorem'].outright.verdict}" in text


def test_the_lead_of_adr_is_that_of_the_published_field():
    ranking, page = (
        Ranking(read_results(ROOT / "reports/field-strict")),
        (ROOT / "reports/benchmarks/field.md").read_text(),
    )
    assert field_lead.run().strip() in page and field.run().strip() in page
    low, high = ranking.measured_lead("adr-vertex", field_lead.CLP).over_instances
    assert low < 1 < high and "`adr-vertex` ties with Clp" in (ROOT / "README.md").read_text()


@pytest.mark.parametrize("folder", ["field-strict", "miplib2017"])
def test_the_reports_that_the_readme_pictures_are_drawn_from_their_records(folder):
    results = read_results(ROOT / "reports" / folder)
    assert as_markdown(comparison_page(results)) == (ROOT / "reports" / folder / "report.md").read_text()
    kin = f"{len(seen_in_tuning(results, 'adr'))} of the {len(results.manifest.instances)} have kin"
    assert (kin in (ROOT / "README.md").read_text()) == (folder == "miplib2017")


def test_the_reference_has_every_public_name_with_its_own_defaults():
    page = (ROOT / "docs/reference/python.md").read_text()
    assert [name for name in nl.__all__ if not re.search(rf"`{name}\b", page)] == []
    for name, arguments in re.findall(r"`(?!help)([a-z_]+)\((.*?)\)`", page):
        parameters = inspect.signature(getattr(nl, name)).parameters
        for key, default in re.findall(r"(\w+)=([^,]+)", arguments):
            assert parameters[key].default == ast.literal_eval(default), f"{name}: {key}"


def test_the_field_runs_each_rival_with_the_settings_that_did_best():
    winners = re.findall(r"^\| `([^`]+)`: \d+, ", (ROOT / "reports/benchmarks/field.md").read_text(), re.M)
    best = {label.partition(":")[0]: label for label in winners}  # a second round overrules the first
    at_defaults = {"adr", "adr-vertex", "highs-simplex", "highs-hipo", "clarabel"}
    for folder in ("field", "field-strict"):
        solvers = read_results(ROOT / "reports" / folder).manifest.solvers
        assert solvers.keys() - {"auto"} == {*at_defaults, *best.values()}
    assert all(label in (ROOT / "Makefile").read_text().split() for label in best.values())


def test_the_published_claims_say_what_changes_each_verdicts_meaning():
    found, page = claims(published()), (ROOT / "reports/paper/claims.md").read_text()
    assert all(claim.caveat and markdown(claim.caveat) in page for claim in found)
    caveats = {claim.key: claim.caveat for claim in found}
    assert "278 steps against 16,691 at β = 1" in caveats["faster_correlated"]
    assert "diverges at β = 1 on 2 of the 2 systems" in caveats["any_beta"]
