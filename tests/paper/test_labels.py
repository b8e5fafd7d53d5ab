"""Names are for people: no verdict depends on what an instance, a table or a solver is called."""

import sys
from dataclasses import replace

import pytest
from paper.test_claims import CASES, ROLES, by_key, evidence_for, fill, generated, made_up_results
from support import TINY, made_up_record, solver_file
from typer.testing import CliRunner

from netlib_lf.bench.instances import resolve
from netlib_lf.cli import app
from netlib_lf.formats.labelled import labelled_system
from netlib_lf.paper import reproduce, studies
from netlib_lf.paper.claims.evidence import Evidence, load_evidence
from netlib_lf.results.manifest import Results
from netlib_lf.results.settings import Extra, Instance
from netlib_lf.solvers import registry
from netlib_lf.solvers.identity import identify

TABLE = "a,b,label\n1.5,2.5,yes\n3.5,0.5,no\n2.5,4.5,yes\n5.5,1.5,no\n"


def numbered(names):
    return {name: f"#{len(names) - k}" for k, name in enumerate(names)}


def rotated(names):
    """Each gets the name of another."""
    return dict(zip(names, names[1:] + names[:1], strict=True))


def renamed(results, rename):
    manifest = results.manifest
    names, labels = rename([instance.name for instance in manifest.instances]), rename(list(manifest.solvers))
    roles = manifest.extra.roles and {role: labels[label] for role, label in manifest.extra.roles.items()}
    manifest = replace(
        manifest,
        instances=[replace(instance, name=names[instance.name]) for instance in manifest.instances],
        solvers={labels[label]: info for label, info in manifest.solvers.items()},
        extra=replace(manifest.extra, roles=roles),
    )
    runs, curves = (
        [replace(run, instance=names[run.instance], solver=labels[run.solver]) for run in records]
        for records in (results.runs, results.curves)
    )
    return Results(manifest, runs, curves)


@pytest.mark.parametrize("rename", [numbered, rotated])
@pytest.mark.parametrize("true", [list(CASES)[::2], list(CASES)[1::2]])
def test_renaming_every_instance_and_solver_changes_no_verdict(rename, true):
    evidence = evidence_for(true)
    measured = {study: results for study, results in vars(evidence).items() if results}
    found = by_key(Evidence(**{study: renamed(results, rename) for study, results in measured.items()}))
    assert {key for key, claim in found.items() if claim.verdict == "holds"} == set(true)
    assert [claim.cases for claim in found.values()] == [claim.cases for claim in by_key(evidence).values()]


@pytest.mark.parametrize("name", ["breast cancer.csv", "breast cancer", "credit card, x.csv", "credit_card"])
@pytest.mark.parametrize("with_the_papers", [False, True])
def test_a_users_table_is_not_the_papers_data(name, with_the_papers, tmp_path, monkeypatch):
    """The runs are made up: every claim is true of the user's table, and false of the paper's data."""
    own, papers, out = tmp_path / name, tmp_path / "papers.csv", tmp_path / "out"
    own.write_text(TABLE)
    papers.write_text(TABLE)

    def made_up_run(instance, label):
        is_own = instance.path == str(own)
        if instance.recipe.margin:
            return made_up_record(instance.name, label, 1.0, "infeasible" if is_own else "solved")
        return made_up_record(instance.name, label, 1.0 if label.startswith("askm") == is_own else 2.0)

    def run_study(study, store, **options):
        runs = [made_up_run(instance, label) for instance in study.instances for label in instance.solvers]
        results = made_up_results(runs, instances=study.instances, kind=study.kind)
        fill(store, results)
        return results

    monkeypatch.setattr(reproduce, "run_study", run_study)
    monkeypatch.setattr(reproduce, "write_figures", lambda results, folder: [])
    monkeypatch.setattr(studies, "find_spec", lambda package: with_the_papers)
    monkeypatch.setattr(
        studies, "labelled_system", lambda path, label, **more: labelled_system(path or papers, label, **more)
    )
    arguments = ["experiment", "classification", "--csv", str(own), "--out", str(out)]
    if with_the_papers:
        arguments += ["--credit-card", str(papers)]
    assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0

    evidence = load_evidence(out)
    assert any(name in run.instance for run in evidence.classification.runs)
    for key in ("faster_breast_cancer", "inseparable_breast_cancer", "faster_credit_card", "inseparable_credit_card"):
        claim = by_key(evidence)[key]
        assert (claim.verdict, any(claim.cases)) == ("not reproduced" if with_the_papers else "not measured", False)


def test_a_users_model_called_adlittle_is_not_in_the_papers_table(tmp_path):
    (path := tmp_path / "adlittle.mps").write_bytes(TINY.read_bytes())
    runs = [made_up_record("adlittle", "askm", 1.0), made_up_record("adlittle", "skm", 2.0)] * 2
    results = made_up_results(runs, instances=resolve([path]), extra=Extra(roles=ROLES))
    assert by_key(Evidence(table1=results))["faster_netlib"].verdict == "not measured"


@pytest.mark.parametrize(("is_a_file", "verdict"), [(True, "not measured"), (False, "holds")])
def test_a_solver_file_called_askm_is_not_askm(is_a_file, verdict, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())  # loading a solver file adds its folder
    path = solver_file(tmp_path, "askm", "pass")
    solver = registry.load(registry.parse(str(path)))

    def results(options, rival, instance):
        spec = registry.parse(f"{path if is_a_file else 'askm'}{options}")
        assert spec.label == f"askm{options}"
        runs = [made_up_record(instance.name, spec.label, 1.0), made_up_record(instance.name, rival, 2.0)]
        made_up = made_up_results(runs, instances=[instance])
        made_up.manifest.solvers[spec.label] = identify(spec, solver)
        return made_up

    random = results(":beta=1", "skm:beta=1", generated("gaussian"))
    netlib = results("", "highs-simplex", Instance(name="afiro", known_as="afiro"))
    found = by_key(Evidence(random=random, netlib=netlib))
    assert [found[key].verdict for key in ("faster_gaussian", "any_beta", "equal_accuracy")] == [verdict] * 3
