import json
import re
import subprocess
import sys

import pytest
from support import ROOT, SAMPLES, TINY, cli

import netlib_lf as nl
from netlib_lf.results.records import FIELDS


def test_help_imports_nothing_heavy():
    code = "import sys, netlib_lf.cli; print(*{'numpy', 'scipy', 'numba', 'pandas', 'matplotlib'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
    assert "table1" in cli("--help").stdout


def test_solve_prints_its_record_and_exits_by_status(netlib):
    record = json.loads(cli("solve", "afiro", "--json").stdout)
    assert tuple(record) == FIELDS and record["objective"] == pytest.approx(-464.753, rel=2e-4)
    assert "iteration_limit" in cli("solve", TINY, "--solver", "skm:max_iter=1", expect=1).stdout


def test_inspect_and_its_cross_check():
    facts = json.loads(cli("inspect", SAMPLES / "mps/ranges_l.mps", "--json", "--cross-check").stdout)
    lf = nl.to_feasibility(nl.read_mps(SAMPLES / "mps/ranges_l.mps"), 0)
    assert (facts["lf_rows"], facts["lf_columns"], facts["sense"], facts["warnings"]) == (*lf.A.shape, "min", [])
    assert [found["verdict"] for found in facts["cross_check"].values()] == ["same", "differs"]
    assert re.search("pysmps +failed", cli("inspect", SAMPLES / "mps/utf16.mps", "--cross-check").stdout)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["inspect", SAMPLES / "mps/bad_unknown_row.mps"], "bad_unknown_row.mps, line 9: row 'NEDE'"),
        (["inspect", TINY, "--max-bytes", 100], "limit of 100 bytes"),
        (["solve", SAMPLES / "mps/bad_html.mps"], "HTML"),
        (["solve", "afiroo"], "no Netlib instance has that name"),
        (["solve", SAMPLES], "folder"),
        (["solve", TINY, "--solver", "askm:beta=999"], "rows can be sampled"),
        (["solve", TINY, "--tol", "nan"], "tol must be"),
        (["compare", TINY, "--repeats", 0], "repeats must be"),
        (["compare", TINY, "--solvers", "skm,skm"], "two solvers"),
        (["compare", TINY, "--optimum", "other=3"], "optimum must name"),
        (["compare", TINY, "--out", TINY], "results folder"),
        (["table1", "--instances", TINY], "give both --epsilon and --beta"),
        (["report", "nowhere"], "not a results folder"),
        (["regress", "--against", "HEAD", "--update"], "cannot be combined"),
        (["regress", "--threshold", 10], "write 0.1"),
        (["data", "fetch", "nothing"], "not in the catalogue"),
        (["data", "fetch", "afiro", "--source", "repository"], "afiro.mps.gz"),
        (["experiment", "classification", "--csv", "none.csv"], "none.csv"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(tmp_path, arguments, words):
    done = cli(*arguments, expect=2, cwd=tmp_path)
    assert words in done.stderr and done.stdout == ""
    assert [path.name for path in tmp_path.iterdir() if path.name != ".cache"] == []


@pytest.mark.parametrize(
    "page",
    [
        "guides/python",
        "guides/modelling",
        "reference/python",
        "guides/check",
        "guides/prove",
        "background/adr",
        "guides/own-solver",
        "reference/solvers",
    ],
)
def test_python_in_the_docs_runs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)
    assert blocks
    for block in blocks:
        exec(block, {"__name__": "example"})


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_first_example_of_a_solver_passes_with_its_duals():
    example = ROOT / "examples/my_solver.py"
    assert example.read_text() in (ROOT / "docs/guides/own-solver.md").read_text()
    runs = nl.compare([ROOT / "data/examples", SAMPLES / "mps/ranges_g.mps"], example, rule="strict", repeats=1)
    assert runs.certified.tolist() == [True] * 3


def test_links_in_the_docs_lead_somewhere_and_every_field_is_documented():
    pages = [*ROOT.glob("docs/*/*.md"), *ROOT.glob("reports/benchmarks/*.md")]
    for page in [ROOT / "README.md", ROOT / "reports/README.md", ROOT / "data/README.md", *pages]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / (target or page.name)
            assert path.exists() and (not anchor or anchor in anchors_of(path)), f"{page.name}: {target}#{anchor}"
    assert [field for field in FIELDS if f"`{field}`" not in (ROOT / "docs/reference/results.md").read_text()] == []


def test_solve_says_what_was_met_and_shows_both_objectives():
    text = " ".join(cli("solve", TINY, "--rule", "kkt").stdout.split())
    assert "solved: meets kkt at 1e-4 objective -22.5 dual objective -22.5" in text and "paper's method" not in text
