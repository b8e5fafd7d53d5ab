"""A solver at a version or a revision, and sweeps."""

import json
import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import filelock
import pytest
from support import COPY, TINY

import netlib_lf as nl
from netlib_lf.revisions.checkout import built_checkout, commit_of
from netlib_lf.solvers import registry
from netlib_lf.workers import packages, version_trial


def test_a_sweep_stands_for_its_combinations():
    specs = registry.parse_all(["highs-simplex@1.9.0|1.12.0:presolve=on|off", r"highs-ipm:log_file=a\|b"])
    assert [(spec.version, *spec.options.values()) for spec in specs] == [
        *(("1.9.0", "on"), ("1.9.0", "off"), ("1.12.0", "on"), ("1.12.0", "off")),
        ("", "a|b"),
    ]
    assert specs[1].label == "highs-simplex@1.9.0:presolve=off"


def test_a_huge_sweep_is_refused_with_its_count():
    def sweep(options):
        return ":".join(["askm", *(f"{name}={'|'.join('0123456789')}" for name in options)])

    assert len(registry.swept(sweep("abcd"))) == 10_000
    with pytest.raises(nl.InputError, match="sweep of askm has 100,000 combinations"):
        registry.swept(sweep("abcde"))


@pytest.mark.parametrize("version", ["", "latest", "--pre", "1.9;ls", "1.9 x", "../1", "1.*", "1.9.0\n1", "١"])
def test_only_a_releases_number_is_a_version(version):
    with pytest.raises(nl.InputError, match="is no version"):
        registry.parse(f"highs-simplex@{version}")


@pytest.mark.parametrize("name", ["adr@0.2.0", "clp@1.17"])
def test_only_a_package_has_versions(name):
    with pytest.raises(nl.InputError, match="takes no version"):
        registry.parse(name)


@pytest.mark.parametrize("name", ["a@b/mine.py", "mine@2.py", "old.py@home/mine.py"])
def test_a_path_may_hold_an_at_sign(tmp_path, name):
    (path := tmp_path / name).parent.mkdir(exist_ok=True)
    path.write_text("text")
    assert (registry.parse(str(path)).source, registry.parse(str(path)).revision) == ("text", None)


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="that release has no wheel for this Python")
@pytest.mark.draws
def test_the_oldest_highspy_runs_beside_the_installed_one_and_is_installed_once(tmp_path, monkeypatch):
    out, installed = tmp_path / "out", metadata.version("highspy")
    runs = nl.compare(TINY, "highs-ipm@1.7.2,highs-ipm", rule="strict", repeats=2, out=out)
    manifest = json.loads((out / "manifest.json").read_text())
    assert runs.certified.all() and runs.details[0]["version"] == "highspy 1.7.2"
    assert [info["versions"]["highspy"] for info in manifest["solvers"].values()] == ["1.7.2", installed]
    assert manifest["machines"][0]["packages"]["highspy"] == installed
    assert f"1.7.2 → {installed} (installed)" in (out / "report.md").read_text() and (out / "versions.png").exists()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    assert nl.solve(TINY, "highs-simplex@1.7.2").certified
    with pytest.raises(nl.InputError, match=r"cannot install highspy==0\.0\.7: either the package index"):
        nl.solve(TINY, "highs-simplex@0.0.7")


@pytest.fixture
def local_wheel(tmp_path, monkeypatch):
    """Of a release 0.0.1 of scs, with no index to look in."""
    with zipfile.ZipFile(tmp_path / "scs-0.0.1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("scs.py", "")
        wheel.writestr("scs-0.0.1.dist-info/METADATA", "Metadata-Version: 2.1\nName: scs\nVersion: 0.0.1\n")
        wheel.writestr("scs-0.0.1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr("scs-0.0.1.dist-info/RECORD", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    return registry.parse("scs@0.0.1")


@pytest.mark.parametrize("source", ["variables", "file"])
def test_pips_settings_on_where_to_install_do_not_apply(local_wheel, tmp_path, monkeypatch, source):
    settings = dict.fromkeys(["user", "require-virtualenv", "dry-run"], "1")
    settings |= dict.fromkeys(["target", "prefix", "root"], str(tmp_path / "elsewhere"))
    if source == "file":
        (tmp_path / "pip.conf").write_text("\n".join(["[install]", *map("=".join, settings.items())]))
        settings = {"config-file": str(tmp_path / "pip.conf")}
    for name, value in settings.items():
        monkeypatch.setenv(f"PIP_{name.upper().replace('-', '_')}", value)
    assert (packages.folder_for(local_wheel) / "scs.py").exists() and not (tmp_path / "elsewhere").exists()


def test_the_index_is_not_blamed_for_a_setting(local_wheel, monkeypatch):
    monkeypatch.setenv("PIP_REQUIRE_HASHES", "1")
    with pytest.raises(nl.InputError, match=r"(?s)0\.0\.1: the installer failed; look at its settings.*hash"):
        packages.folder_for(local_wheel)


def pretend_to_install(monkeypatch, needs, calls):
    def install(requirements, folder):
        calls.append(requirements)
        for name, _, version in (text.partition("==") for text in requirements):
            (info := folder / f"{name}-{version}.dist-info").mkdir(parents=True)
            lines = [f"Name: {name}", f"Version: {version}", *(f"Requires-Dist: {n}" for n in needs.get(name, []))]
            (info / "METADATA").write_text("\n".join(lines))

    monkeypatch.setattr(packages, "_install", install)


def test_installs_at_once_make_one_folder_with_only_what_the_environment_lacks(monkeypatch):
    needs = {"scs": ["numpy", "rich==1.0", "absent==2; extra == 'x'"]}
    pretend_to_install(monkeypatch, needs, calls := [])
    with ThreadPoolExecutor(4) as pool:
        folders = set(pool.map(packages.folder_for, [registry.parse("scs@3.0")] * 4))
    assert len(folders) == 1 and calls == [["scs==3.0"], ["rich==1.0"]]


def test_an_install_that_ends_halfway_leaves_nothing_to_be_used(monkeypatch):
    pretend_to_install(monkeypatch, {"scs": ["numpy<1"]}, calls := [])
    with pytest.raises(nl.InputError, match="it needs numpy<1"):
        packages.folder_for(registry.parse("scs@3.0"))
    pretend_to_install(monkeypatch, {}, calls)
    assert packages.folder_for(registry.parse("scs@3.0")).is_dir() and len(calls) == 2
    shutil.rmtree(next(packages.folder_for(registry.parse("scs@3.0")).iterdir()))
    assert any(packages.folder_for(registry.parse("scs@3.0")).iterdir())


def test_a_version_that_cannot_be_driven_or_was_not_imported_is_refused():
    solver = registry.load(registry.parse("highs-simplex"))

    class Negated(type(solver)):
        def solve(self, model, request):
            result = super().solve(model, request)
            return nl.Result(result.x, y=-result.y)

    spec = registry.parse(f"highs-simplex@{metadata.version('highspy')}")
    version_trial.refuse_if_it_cannot_be_driven(spec, solver)
    with pytest.raises(nl.InputError, match=r"cannot drive highspy .*other sign"):
        version_trial.refuse_if_it_cannot_be_driven(spec, Negated())
    with pytest.raises(nl.InputError, match="imported another highspy"):
        version_trial.refuse_if_it_cannot_be_driven(registry.parse("highs-simplex@1.7.2"), solver)


SOLVER = """\
import sys
import netlib_lf as nl

class Mine(nl.Solver):
    def solve(self, problem, request):
        {first}
        import built
        return nl.Result([3, 3.5, 3.25], iterations=built.NUMBER)
"""


def test_a_file_at_a_revision_runs_that_commits_build(repository, tmp_path):
    Path("mine.py").write_text(SOLVER.format(first="pass"))
    Path("src").mkdir()
    Path("src/empty.txt").touch()
    Path(".gitignore").write_text("built.py\n")
    Path("netlib_lf").mkdir()
    Path("netlib_lf/__init__.py").write_text("raise SystemExit('this would judge the answers')")
    for number in (1, 2, 3):
        Path("source.txt").write_text(f"NUMBER = {number}\n")
        if number < 3:
            repository.commit()
            repository.git("tag", f"v{3 - number}")
    solvers, out = "mine.py,mine.py@v1,mine.py@v2", tmp_path / "out"
    runs = nl.compare("models", solvers, repeats=1, build=f"{COPY} source.txt {Path('src/built.py')}", out=out)
    assert dict(zip(runs.solver, runs.iterations, strict=True)) == {"mine@v2": 1, "mine@v1": 2, "mine": 3}
    versions = (out / "report.md").read_text().partition("mine, by version")[2]
    assert versions.index("| v2 (") < versions.index("| v1 (") < versions.index("| working tree")
    with pytest.raises(nl.InputError, match="knows no commit 'v9'"):
        nl.compare("models", "mine.py@v9")


def test_a_read_only_cache_serves_the_checkouts_it_has_and_is_blamed_for_others(repository, monkeypatch):
    def read_only(*_):
        raise OSError(30, "Read-only file system")

    repository.commit()
    commit = commit_of(repository.path, "HEAD")
    tree = built_checkout(repository.path, commit, None)
    monkeypatch.setattr(filelock, "FileLock", read_only)
    assert built_checkout(repository.path, commit, None) == tree
    with pytest.raises(nl.InputError, match=r"into the cache .*: Read-only file system; set NETLIB_LF_CACHE"):
        built_checkout(repository.path, commit, "true")


def test_a_revision_that_reaches_into_the_working_tree_is_refused(repository):
    Path("lib").mkdir()
    Path("lib/built.py").write_text("NUMBER = 1\n")
    Path("mine.py").write_text(SOLVER.format(first=f"sys.path.append({str(repository.path / 'lib')!r})"))
    repository.commit()
    with pytest.raises(nl.InputError, match=r"it used lib/built\.py of the working tree"):
        nl.compare("models", "mine.py@HEAD", repeats=1)
