"""Copies of the catalogue's LPs are known by their text, and nothing else is taken for one."""

import bz2
import gzip
import lzma
import os
from fractions import Fraction

import pytest
from support import SHARED, TINY, made_up_record, made_up_results

from netlib_lf.bench.instances import resolve
from netlib_lf.datasets.catalogue import all_entries
from netlib_lf.datasets.local import find
from netlib_lf.datasets.recognition import entry_in, known_texts, text_hashes
from netlib_lf.files import sha256
from netlib_lf.formats.source import Source
from netlib_lf.report.verdict.method import on_our_own
from netlib_lf.results.settings import Instance, Settings
from netlib_lf.workers.ground_truths import GroundTruths

SHORT = TINY.read_bytes()
LONG = b"* a remark\n" * 30_000 + SHORT


def listed_as(name, text, folder, monkeypatch):
    (folder / "original").write_bytes(text)
    monkeypatch.setitem(known_texts(), name, text_hashes(folder / "original"))


def instance_of(content, folder):
    (path := folder / "mine.dat").write_bytes(content)
    return resolve([path])[0]


@pytest.mark.parametrize("text", [SHORT, LONG], ids=["short", "long"])
@pytest.mark.parametrize(
    "copied",
    [
        bytes,
        gzip.compress,
        lzma.compress,
        lambda text: bz2.compress(text.replace(b"\n", b"\r\n")),
        lambda text: text.replace(b"\n", b"\r\r\n"),
        lambda text: text.decode().encode("utf-16"),
        lambda text: text.removesuffix(b"\n"),
    ],
)
def test_a_copy_is_recognised_and_keeps_its_own_checksum(tmp_path, monkeypatch, text, copied):
    listed_as("adlittle", text, tmp_path, monkeypatch)
    instance, entry = instance_of(copied(text), tmp_path), all_entries()["adlittle"]
    assert (instance.known_as, instance.optimum, instance.source) == ("adlittle", entry.optimum, "file")
    assert instance.sha256 == sha256(tmp_path / "mine.dat")
    assert Fraction(GroundTruths(None, Settings()).of(instance).proved.optimum) == entry.proved_optimum


@pytest.mark.parametrize(
    "content",
    [LONG.replace(b"ENDATA", b" UP BND X 1\nENDATA"), b"*SENSE:Maximize\n" + LONG, gzip.compress(LONG)[:-9], b""],
    ids=["another end", "another comment", "truncated", "empty"],
)
def test_no_other_file_gets_the_optimum(tmp_path, monkeypatch, content):
    listed_as("adlittle", LONG, tmp_path, monkeypatch)
    instance = instance_of(content, tmp_path)
    assert (instance.known_as, instance.optimum) == ("", None)


@pytest.mark.parametrize("listed", [SHORT, LONG], ids=["it begins otherwise", "it is longer"])
def test_only_the_opening_of_a_strange_file_is_expanded(tmp_path, monkeypatch, listed):
    listed_as("adlittle", listed, tmp_path, monkeypatch)
    read, chunks = [], Source.chunks
    monkeypatch.setattr(Source, "chunks", lambda self: (read.append(1) or chunk for chunk in chunks(self)))
    monkeypatch.delattr(Source, "_check_size")
    assert instance_of(gzip.compress(LONG * 10, 1), tmp_path).known_as == "" and len(read) == 1


def test_a_copy_of_the_infeasible_greenbea_is_not_taken_for_the_other(tmp_path, monkeypatch):
    listed_as("greenbea-infeasible", SHORT, tmp_path, monkeypatch)
    (path := tmp_path / "greenbea.mps.gz").write_bytes(gzip.compress(SHORT))
    monkeypatch.setenv("NETLIB_LF_DATA", os.fspath(tmp_path))
    assert find("greenbea") is None and find("greenbea-infeasible").path == path


def test_every_entry_has_a_text_of_its_own():
    assert list(known_texts()) == list(all_entries()) and len(set(known_texts().values())) == len(all_entries())


@pytest.mark.skipif(not (SHARED / "sets").is_dir(), reason="the original files are not here")
def test_the_smallest_originals_of_each_set_are_known_by_their_text():
    for folder in [SHARED / "netlib", *(SHARED / "sets").iterdir()]:
        for path in sorted(folder.iterdir(), key=os.path.getsize)[:2]:
            assert entry_in(path, "").sha256 == sha256(path)


@pytest.mark.parametrize(
    ("known_as", "said", "unsaid"),
    [
        (["", "", ""], "do not recognise 3 of the 3", "include"),
        (["adlittle", "", "afiro"], "at least 1 of the 3", "include 1"),
        (["adlittle", "80bau3b", "afiro"], "include 1 of the 3", "recognise"),
    ],
)
def test_a_report_does_not_count_an_unrecognised_lp_as_unseen(known_as, said, unsaid):
    instances = [Instance(name=f"p{k}", known_as=name) for k, name in enumerate(known_as)]
    (note,) = on_our_own(made_up_results([made_up_record(i.name, "adr", 1.0) for i in instances], instances=instances))
    assert said in note and unsaid not in note
