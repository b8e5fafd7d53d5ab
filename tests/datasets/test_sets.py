"""The sets beside Netlib, several data folders, and reading by name."""

import csv
import hashlib
import os
from dataclasses import replace

import pytest
from support import SHARED, TINY, cli

import netlib_lf as nl
from netlib_lf.bench.instances import resolve
from netlib_lf.datasets import fetch
from netlib_lf.datasets.catalogue import REPOSITORIES, all_entries, instance_set, tuned_on
from netlib_lf.datasets.local import find
from netlib_lf.datasets.reading import read_mps

CONTENT = TINY.read_bytes()


@pytest.fixture
def expect(monkeypatch):
    """Makes the catalogue expect other bytes for an instance."""

    def change(name, content):
        entry = replace(all_entries()[name], sha256=hashlib.sha256(content).hexdigest())
        monkeypatch.setitem(all_entries(), name, entry)
        return entry

    return change


def put(path, content):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    return path


def test_sets_have_their_sizes_and_share_no_name():
    sizes = {name: len(instance_set(name)) for name in REPOSITORIES}
    assert list(sizes.values()) == [91, 15, 29, 65, 28, 2, 12, 36]
    assert list(sizes) == [
        "netlib",
        "kennington",
        "netlib-infeasible",
        "miplib3",
        "large",
        "mittelmann",
        "energy",
        "miplib2017",
    ]
    assert all(instance_set(name.upper()) == (name,) for name in all_entries())
    without_optimum = {name for name, e in all_entries().items() if e.optimum is None}
    assert without_optimum == set(instance_set("netlib-infeasible"))


def test_only_three_of_miplib2017_count_as_seen_in_tuning_and_all_infeasible_lps_do():
    assert tuned_on() & {*instance_set("miplib2017")} == {"air05-miplib2017", "fast0507-miplib2017", "dano3_3"}
    assert tuned_on() > set(instance_set("netlib-infeasible"))


@pytest.mark.skipif(not (SHARED / "sets.csv").is_file(), reason="the original table is not here")
def test_addresses_and_checksums_are_those_of_the_original_table():
    with (SHARED / "sets.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] in REPOSITORIES]
    wanted = {f"{r['repository']}/{r['commit']}/{r['path']}": r["sha256"] for r in rows}
    others = [entry for entry in all_entries().values() if entry.set_name not in ("netlib", "mittelmann")]
    assert {f"{REPOSITORIES[entry.set_name]}/{entry.path}": entry.sha256 for entry in others} == wanted


@pytest.mark.parametrize("name", ["cre-a", "greenbea-infeasible", "pp08acuts"])
def test_download_is_checked_and_then_needs_no_network(mirror, expect, tmp_path, name):
    entry = expect(name, CONTENT)
    served = put(mirror / entry.path, CONTENT + b" ")
    with pytest.raises(nl.InputError, match="does not match its SHA-256"):
        resolve([name])
    assert not list(tmp_path.glob(".cache/*"))
    served.write_bytes(CONTENT)
    (instance,) = resolve([name])
    assert (instance.name, instance.source, instance.optimum) == (name, "repository", entry.optimum)
    assert instance.optimum_source == ("" if name == "greenbea-infeasible" else "catalogue")
    served.unlink()
    assert resolve([name]) == [instance]


def test_without_a_mirror_each_set_is_asked_of_its_own_repository(mirror, expect, monkeypatch):
    monkeypatch.setattr(fetch, "_HOST", os.environ["NETLIB_LF_REPOSITORY"])
    monkeypatch.delenv("NETLIB_LF_REPOSITORY")
    served = mirror / REPOSITORIES["kennington"] / expect("cre-a", CONTENT).path
    served.parent.mkdir(parents=True)
    served.write_bytes(CONTENT)
    assert fetch.obtain(["cre-a"])[0]["cre-a"].path.read_bytes() == CONTENT


def test_offline_advice_can_be_followed(expect, tmp_path, monkeypatch):
    expect("cre-a", CONTENT)
    found, advice = fetch.obtain(["cre-a", "p0033"])
    assert found == {} and "no answer" in advice and "SciPy" not in advice and "Data-Netlib" not in advice
    assert "kennington-cre-a.mps.bz2" in advice and f"{REPOSITORIES['miplib3']}/ into" in advice
    assert f"{REPOSITORIES['kennington']}/ into {tmp_path / '.cache/kennington'}" in advice
    assert "lacks the set kennington" in fetch.obtain(["cre-a"], "index")[1]
    (tmp_path / ".cache").mkdir()
    cached = put(tmp_path / ".cache/kennington/kennington-cre-a.mps.bz2", CONTENT)
    assert find("cre-a").path == cached
    own = put(tmp_path / "own" / cached.name, CONTENT)
    monkeypatch.setenv("NETLIB_LF_DATA", str(own.parent))
    assert find("cre-a").path == own


def test_data_folders_are_searched_in_order(tmp_path, monkeypatch):
    first, second = put(tmp_path / "a/afiro.sif", CONTENT), put(tmp_path / "b/afiro.mps", CONTENT)
    only = put(tmp_path / "b/pp08aCUTS.gz", CONTENT)
    monkeypatch.setenv("NETLIB_LF_DATA", os.pathsep.join([str(first.parent), "", str(second.parent)]))
    assert (find("afiro").path, find("pp08acuts").path) == (first, only)
    monkeypatch.setenv("NETLIB_LF_DATA", os.pathsep.join([str(first.parent), str(tmp_path / "typo")]))
    with pytest.raises(nl.InputError, match="typo, which is not a folder"):
        find("afiro")


def test_one_data_folder_may_have_the_separator_in_its_name(tmp_path, monkeypatch):
    file = put(tmp_path / f"a{os.pathsep}b/afiro.mps", CONTENT)
    monkeypatch.setenv("NETLIB_LF_DATA", str(file.parent))
    assert find("afiro").path == file


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_the_two_greenbeas_are_never_confused(expect, tmp_path, monkeypatch, order):
    expect("greenbea-infeasible", b"infeasible")
    infeasible, other = put(tmp_path / "a/greenbea.mps", b"infeasible"), put(tmp_path / "b/greenbea.mps", CONTENT)
    monkeypatch.setenv("NETLIB_LF_DATA", os.pathsep.join(str(tmp_path / name) for name in order))
    assert (find("greenbea").path, find("greenbea-infeasible").path) == (other, infeasible)
    infeasible.unlink()
    assert find("greenbea-infeasible") is None


def test_read_mps_takes_a_name_unless_a_file_has_it(tmp_path, monkeypatch):
    monkeypatch.setenv("NETLIB_LF_DATA", str(put(tmp_path / "data/p0033.mps", CONTENT).parent))
    monkeypatch.chdir(tmp_path)
    assert read_mps("P0033").c.tolist() == read_mps(TINY).c.tolist()
    (tmp_path / "p0033").write_text("min\n 7 x\nst\n x >= 1\nend\n")
    assert read_mps("p0033").c.tolist() == [7]


@pytest.mark.parametrize(
    ("given", "cause"),
    [("miplib3", "set of 65"), (3, "not int"), (b"afiro", "not bytes"), ("p0033", "could not obtain p0033.gz")],
)
def test_read_mps_refuses(given, cause):
    with pytest.raises(nl.InputError, match=cause):
        read_mps(given)


def test_data_list_shows_every_set_or_the_one_named():
    everything, one = cli("data", "list").stdout, cli("data", "list", "netlib-infeasible").stdout
    assert set(all_entries()) <= set(everything.split())
    assert one.split().count("infeasible") == 29 and "afiro" not in one
