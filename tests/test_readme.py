"""The README's examples, as a new user runs them: from an installed wheel, in an empty folder."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from support import ROOT

from benchmarks import adr_unseen, field, field_lead
from netlib_lf.paper.claims.evidence import load_evidence
from netlib_lf.paper.claims.wording import claims
from netlib_lf.report.text import markdown
from netlib_lf.results.reading import read_results
from netlib_lf.results.stats import Ranking


def published():
    """Whatever `make table1` has left in reports/ is no part of it."""
    return replace(load_evidence(ROOT / "reports"), table1=read_results(ROOT / "reports/table1"))


@pytest.mark.parametrize("name", ["README.md", "docs/guides/table1.md"])
def test_the_readme_shows_the_published_table1(name):
    shown = re.findall(r"^\| \w+ \| \d+×\d+ \|.*", (ROOT / name).read_text(), re.M)
    page = " ".join((ROOT / "reports/table1/table1.md").read_text().split())
    assert len(shown) == 10 and all(row in page for row in shown)


def test_examples_work_from_a_wheel_in_an_empty_folder(netlib, tmp_path):
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, ROOT], check=True)
    installed = os.environ | {"PYTHONPATH": str(site), "PATH": f"{site / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def run(*command):
        done = subprocess.run(command, cwd=empty, env=installed, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run(sys.executable, "-c", "import netlib_lf; print(netlib_lf.__file__)").startswith(str(site))
    shutil.copytree(ROOT / "data/examples", empty / "models")
    section = (ROOT / "README.md").read_text().partition("## 2. ")[2].partition("## 3. ")[0]
    (commands,), (program,) = (re.findall(rf"```{kind}\n(.*?)```", section, re.S) for kind in ("sh", "python"))
    run("sh", "-ec", "\n".join([*re.findall(r"^\$ (.*)", section, re.M), commands]))
    assert "2 / 2" in (empty / "results/report.md").read_text()
    run(sys.executable, "-c", program)


def test_headline_figures_are_those_of_the_reports():
    text = " ".join((ROOT / "README.md").read_text().split())
    assert " ".join(field.run().split()) in text and " ".join(adr_unseen.run().split()) in text
    found = {claim.key: claim for claim in claims(published())}

    def tally(finding):
        return f"{finding.cases.count(True)} of {len(finding.cases)}"

    for key, where in (
        ("faster_netlib", "LPs"),
        ("faster_netlib_unit_rows", "LPs"),
        ("faster_gaussian", "Gaussian cases"),
        ("faster_correlated", "correlated cases"),
    ):
        assert f"{tally(found[key].in_iterations)} {where} in iterations, and {tally(found[key].in_seconds)} in" in text
    unit_rows, as_they_are = found["faster_netlib_unit_rows"], found["faster_netlib"]
    assert f"unit rows the claim {unit_rows.in_seconds.verdict}:" in text
    assert f"table above, it {as_they_are.in_seconds.verdict}:" in text
    assert f"{tally(unit_rows.in_numpy)} on unit rows and {tally(as_they_are.in_numpy)} on the rows as" in text
    assert f"Theorem 1 is {found['theorem'].outright.verdict}" in text
    assert f"HiGHS simplex on {tally(found['equal_accuracy'].in_seconds)} Netlib LPs" in text


def test_the_lead_of_adr_is_that_of_the_published_field():
    shown = field_lead.row("the field", Ranking(read_results(ROOT / "reports/field-strict")), field_lead.CLP)
    assert " | ".join(shown) in (ROOT / "docs/background/field.md").read_text()


def test_the_field_runs_each_rival_with_the_settings_that_did_best():
    winners = re.findall(r"^\| `([^`]+)`: \d+, ", (ROOT / "docs/background/field.md").read_text(), re.M)
    best = {label.partition(":")[0]: label for label in winners}  # a second round overrules the first
    at_defaults = {"adr", "adr-vertex", "highs-simplex", "highs-hipo", "clarabel"}
    for folder in ("field", "field-strict"):
        assert set(read_results(ROOT / "reports" / folder).manifest.solvers) == {*at_defaults, *best.values()}
    assert all(label in (ROOT / "Makefile").read_text().split() for label in best.values())


def test_the_published_claims_say_what_changes_each_verdicts_meaning():
    found, page = claims(published()), (ROOT / "reports/paper/claims.md").read_text()
    assert all(claim.caveat and markdown(claim.caveat) in page for claim in found)
    caveats = {claim.key: claim.caveat for claim in found}
    assert "278 steps against 16,691 at β = 1" in caveats["faster_correlated"]
    assert "diverges at β = 1 on 2 of the 2 systems" in caveats["any_beta"]
