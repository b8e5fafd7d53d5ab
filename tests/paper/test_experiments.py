import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from support import cli, records

import netlib_lf as nl
from netlib_lf.bench.runner import run_study
from netlib_lf.paper import studies
from netlib_lf.paper.claims.evidence import load_evidence
from netlib_lf.paper.claims.wording import claims
from netlib_lf.paper.figures import write_figures
from netlib_lf.report.plots import style
from netlib_lf.results.store import Store


@pytest.mark.draws
def test_table1_writes_its_files_and_always_measures_afresh(netlib, tmp_path):
    arguments = ["table1", "--instances", "adlittle", "--repeats", 2, "--time-limit", 0.5, "--out", tmp_path]
    done, first = cli(*arguments), records(tmp_path)
    assert max(map(len, done.stdout.splitlines())) <= 100 and "389×138" in done.stdout
    verified = [run for run in first if run["solver"] in ("skm", "askm", "highs-ipm", "highs-simplex")]
    assert len(verified) == 8 and all(r["status"] == "solved" and r["violation_ratio"] <= 0.01 for r in verified)
    assert {run["threads"] for run in first} == {1} and {run["details"].get("beta") for run in verified} == {10, None}
    assert all("adlittle" in (tmp_path / f"table1.{kind}").read_text() for kind in ("md", "csv", "tex"))
    latex = (tmp_path / "table1.tex").read_text()
    assert latex.isascii() and "Table 1" not in latex and "Quality: largest violation" in latex
    for page in ((tmp_path / name).read_text() for name in ("report.html", "report.md")):
        page = re.sub(r"(?s)<script.*?</script>", "", page)
        assert not re.search("(skm|simplex|ipm) wins|leads|Ranking", page) and "0.5 s for ASKM, SKM" in page
        assert page.index("Seconds to the halting rule") < page.index("Quality") < page.index("Iterations")
    assert "Quality" in done.stdout and "table1.md" in done.stdout and "Method and" not in done.stdout
    cli(*arguments, "--x0", 500, "--lam", 0.5, "--delta", 1.5, "--beta", 12, "--epsilon", 0.02, "--unit-rows")
    assert records(tmp_path / "earlier/1") == first
    runs = {run["solver"]: run for run in records(tmp_path)}
    assert (runs["askm:lam=0.5"]["details"]["lam"], runs["skm:delta=1.5"]["details"]["beta"]) == (0.5, 12)
    page = (tmp_path / "table1.md").read_text()
    assert "this one has δ = 1.5 and λ = 0.5 and x₀ = 500 and the rule on unit rows" in page
    assert re.search(r"\| adlittle +\| +– \|", page.partition("## ASKM / SKM")[2])  # no published ratio beside ours


def thinned(study):
    """With at most one β, since each solver needs a process."""
    beta = next((spec.options["beta"] for spec in study.solvers if spec.options.get("beta", 1) > 1), None)
    specs = [spec for spec in study.solvers if spec.options.get("beta", beta) == beta]
    specs = [spec for spec in specs if spec.options.get("lam") not in (0.001, 0.01) and spec.target != "highs-ipm"]
    return replace(study, solvers=specs)


@pytest.mark.draws
def test_every_experiment_draws_its_figures_and_feeds_the_claims(netlib, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(studies, "_REDUCED", [("correlated", 200, 10, (1, 10)), ("gaussian", 1000, 10, (1, 10))])
    as_pdf = [style.as_pdf]  # for the first figure alone, as it is slow and only repeats what a PNG has drawn
    monkeypatch.setattr(style, "as_pdf", lambda figure: as_pdf.pop()(figure) if as_pdf else b"")
    rng = np.random.default_rng(0)
    (table := tmp_path / "own.csv").write_text(
        "".join(f"{a:.3f};{b:.3f};{int(a > 3 * b)}\n" for a, b in rng.normal(size=(50, 2)))
    )
    choices = studies.Choices(repeats=2, time_limit=0.02, tables=[table])
    for name, declare in studies.STUDIES.items():
        study = declare(choices if name == "classification" else replace(choices, time_limit=5))
        if name in ("sensitivity", "numpy-table1"):
            study = replace(
                study, instances=[i for i in study.instances if i.name.startswith("adlittle") and i.overrides.x0 != 0]
            )
        study = thinned(study)
        with Store(tmp_path / "experiments" / name) as store:
            results = run_study(study, store)
        assert "error" not in {run.status for run in results.runs + results.curves}
        write_figures(results, tmp_path)
    names = {
        "figure1",
        "figure2",
        "figure1-numpy",
        "figure2-numpy",
        "ratios-numpy",
        "figure3",
        "figure5",
        "figure7",
        "figure7-scaled",
        "ratios",
        "sensitivity",
        "divergence",
        "theorem1",
    }
    assert {path.stem for path in tmp_path.glob("*.png")} == {path.stem for path in tmp_path.glob("*.pdf")} == names
    assert b"/FontFile2" in (pdf := (tmp_path / "figure1.pdf").read_bytes()) and b"/Type3" not in pdf
    for name in names:
        caption = (tmp_path / f"{name}-caption.tex").read_text()
        assert re.search(rf"\\caption{{.{{30,}}}}\\label{{fig:{name}}}", caption) and not re.search(
            r"U\+|Figure \d", caption
        )
        with (tmp_path / f"{name}.csv").open() as file:
            assert len(list(csv.DictReader(file))) > (0 if name.startswith(("divergence", "ratios")) else 2)
    assert "credit card data is skipped" in caplog.text and "own.csv" in (tmp_path / "figure7.csv").read_text()
    verdicts = {claim.says: claim.findings[-1].verdict for claim in claims(load_evidence(tmp_path))}
    assert verdicts["The breast cancer data is not separable"] == "not reproduced"
    assert verdicts["The credit card data is not separable"] == "not measured"
    cli("experiment", "claims", "--out", tmp_path)
    page = (tmp_path / "claims.md").read_text()
    assert "Gaussian 1,000 × 10" in page and "![figure2](figure2.png)" in page and "counterexample" in page
    assert "bear in mind" in page and "What is not tested" in page
    assert "(reduced sizes)" in page and "What the verdicts rest on" in page


def test_full_size_is_refused_early_when_memory_is_short(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: type("Memory", (), {"available": 4e9, "total": 8e9}))
    with pytest.raises(nl.InputError, match=r"100,000 × 10,000 system needs 10\.4 GB"):
        studies.random(studies.Choices(full=True))
