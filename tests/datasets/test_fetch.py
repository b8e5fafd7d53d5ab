import gzip
import hashlib
import socket
from dataclasses import replace

import pytest
from support import TINY, highs_optimum

import netlib_lf as nl
from netlib_lf.bench.instances import resolve
from netlib_lf.datasets import fetch, scipy_release
from netlib_lf.datasets.catalogue import TABLE1, all_entries, catalogue

CONTENT = gzip.compress(TINY.read_bytes())


@pytest.fixture
def served(mirror, monkeypatch):
    """The one file of a loopback repository. The catalogue's `seba`, which the index lacks, expects CONTENT."""
    entry = replace(catalogue()["seba"], sha256=hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setitem(all_entries(), "seba", entry)
    return mirror / "seba.mps.gz"


def test_download_is_cached_and_mended_if_the_cache_rots(served):
    served.write_bytes(CONTENT)
    found = fetch.obtain(["seba"])[0]["seba"]
    assert (found.source, found.path.read_bytes()) == ("repository", CONTENT)
    found.path.write_bytes(b"rot")
    assert fetch.obtain(["seba"])[0]["seba"].path.read_bytes() == CONTENT
    served.unlink()
    assert fetch.obtain(["seba"]) == ({"seba": found}, "")


@pytest.mark.parametrize(("content", "cause"), [(CONTENT[:-1], "SHA-256"), (None, "HTTP 404")])
def test_bad_download_leaves_nothing_and_says_what_to_put_where(served, tmp_path, content, cause):
    if content:
        served.write_bytes(content)
    found, advice = fetch.obtain(["seba"])
    assert found == {} and not list(tmp_path.glob(".cache/*"))
    assert all(words in advice for words in (cause, "seba.mps.gz", str(tmp_path / ".cache"), "NETLIB_LF_DATA"))


def test_silent_repository_times_out(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("NETLIB_LF_REPOSITORY", f"http://127.0.0.1:{silent.getsockname()[1]}")
        monkeypatch.setattr(fetch, "_TIMEOUT", 0.1)
        assert "Timeout" in fetch.obtain(TABLE1, "repository")[1]


def test_data_folder_comes_first_but_an_unknown_file_is_not_given_the_catalogues_optimum(tmp_path, monkeypatch):
    (tmp_path / "AFIRO.MPS").write_bytes(TINY.read_bytes())
    monkeypatch.setenv("NETLIB_LF_DATA", str(tmp_path))
    (instance,) = resolve(["afiro"])
    assert (instance.name, instance.source, instance.optimum) == ("afiro", "file", None)


@pytest.mark.parametrize("name", [*TABLE1, "e226", "capri"])
def test_conversion_from_the_index_has_the_catalogues_size_and_optimum(from_index, name):
    lp, entry = nl.read_mps(from_index / f"{name}.from-index.mps"), catalogue()[name]
    assert lp.A.shape == (entry.rows, entry.columns)
    assert highs_optimum(lp) == pytest.approx(entry.optimum, rel=1e-9)


def test_source_release_is_not_opened_unless_its_checksum_matches():
    with pytest.raises(nl.InputError, match="SHA-256"):
        next(scipy_release.convert(TINY, TABLE1))
