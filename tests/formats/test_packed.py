"""Netlib's packed text."""

import bz2
import gzip
import random
import tracemalloc
import warnings
from contextlib import suppress

import numpy as np
import pytest
from packer import DIGITS, body, packed
from support import SHARED

import netlib_lf as nl
from netlib_lf.formats.cross_check import differences

INF = np.inf
COUNTS, LINES = body(
    rows=["LCAP A", "NCOST", "GNEED", "EEXACT"],
    columns={
        "X 1": {"COST": 2, "CAP A": 1.25, "NEED": 1},
        "Y": {"COST": -300, "CAP A": 0.1, "EXACT": 1.25},
        "Z": {"NEED": -1234.5678901234},
        "W": {"NEED": 1e-11},
    },
    right_sides={"B": {"CAP A": 20, "NEED": 4, "EXACT": 2.5, "COST": -7}},
    ranges={"R": {"NEED": 3}},
    bounds=[("UP", "X 1", 40), ("LO", "X 1", -0.1), ("FR", "Y"), ("FX", "Z", 0), ("MI", "W"), ("PL", "W")],
    table=[1.25, 0.1],
)
TEXT = packed(COUNTS, LINES)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (path := tmp_path / "model").write_bytes(content.encode() if isinstance(content, str) else content)
        return nl.read_mps(path)

    return read


def test_every_part_is_read(read):
    lp = read(TEXT)
    assert (lp.name, lp.row_names, lp.column_names) == ("PACKED", ("CAP A", "NEED", "EXACT"), ("X 1", "Y", "Z", "W"))
    assert lp.A.toarray().tolist() == [[1.25, 0.1, 0, 0], [1, 0, -1234.5678901234, 1e-11], [0, 1.25, 0, 0]]
    assert (lp.c.tolist(), lp.constant) == ([2, -300, 0, 0], 7)
    assert (lp.row_lower.tolist(), lp.row_upper.tolist()) == ([-INF, 4, 2.5], [20, 7, 2.5])
    assert (lp.lower.tolist(), lp.upper.tolist()) == ([-0.1, -INF, 0, -INF], [40, INF, 0, INF])


def test_a_long_file_keeps_every_number(read):
    rng = random.Random(1)
    values = [float(f"{rng.uniform(-1, 1) * 10 ** rng.randint(-9, 12):.{rng.randint(1, 15)}g}") for _ in range(3000)]
    rows = ["NCOST", *(f"LR{i}" for i in range(len(values)))]
    column = {f"R{i}": value for i, value in enumerate(values)}
    lp = read(packed(*body(rows, {"X": column}, {}, {}, [], table=values[:100])))
    assert lp.A.toarray()[:, 0].tolist() == values


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: bz2.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: "\ufeff" + text.replace("\n", " \r\n\r\n"),
        lambda text: "From the archive\nmin of a cost\n" * 40 + text,
    ],
)
def test_it_reads_however_it_was_saved(read, saved):
    assert differences(read(saved(TEXT)), read(TEXT)) == []


def test_extensions_are_mps_text(read):
    assert read(packed(COUNTS, [":OBJSENSE", ":    MAX", *LINES])).sense == "max"
    start = LINES.index("EEXACT") + 1
    with pytest.warns(nl.ModelWarning, match=r"integer columns \(4\)"), warnings.catch_warnings(action="always"):
        read(packed(COUNTS, [*LINES[:start], ":    M  'MARKER'  'INTORG'", *LINES[start:]]))
    with pytest.raises(nl.InputError, match="quadratic"):
        read(packed(COUNTS, [*LINES, ":QUADOBJ"]))


def test_of_several_lps_the_first_is_read_with_a_warning(read):
    with pytest.warns(nl.ModelWarning, match="first LP is read; 'SECOND' is another"):
        assert read(TEXT + packed(COUNTS, LINES, "SECOND")).name == "PACKED"


def test_a_changed_line_is_named_by_its_checksum(read):
    with pytest.raises(nl.InputError, match=r"line 7: this line does not match its checksum.*'GNEAD'"):
        read(TEXT.replace("GNEED", "GNEAD"))


def test_a_file_cut_anywhere_is_refused_with_a_line(read):
    for length in range(TEXT.index("\n", 20), len(TEXT) - 1):
        with pytest.raises(nl.InputError, match=r"line \d+"):
            read(TEXT[:length])


@pytest.mark.parametrize("position", [0, 1, 3, 5, 7, 9, 10])
@pytest.mark.parametrize("change", [-1, 10**15])
def test_wrong_counts_are_refused_and_allocate_nothing(read, position, change):
    counts = [count + change * (k == position) for k, count in enumerate(COUNTS)]
    read(TEXT)
    tracemalloc.start()
    with pytest.raises(nl.InputError, match=r"line \d+"):
        read(packed(counts, LINES))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


def test_damage_under_right_checksums_gives_a_model_or_a_refusal(read):
    rng, models = random.Random(0), 0
    for _ in range(400):
        lines = [list(line) for line in LINES]
        line = rng.choice(lines)
        start = rng.randrange(len(line))
        line[start : start + rng.randint(0, 2)] = rng.choices([*DIGITS, ":", "\\", "é"], k=rng.randint(1, 2))
        with warnings.catch_warnings(action="ignore"), suppress(nl.InputError):
            models += np.isfinite(read(packed(COUNTS, ["".join(line) for line in lines])).A.data).all()
    assert 0 < models < 400


def test_a_folder_of_packed_files_is_compared(tmp_path):
    (tmp_path / "first").write_text(TEXT)
    (tmp_path / "second.gz").write_bytes(gzip.compress(TEXT.encode()))
    (tmp_path / "readme").write_text("NAME is the first line of each\n")
    runs = nl.compare(tmp_path, "highs-simplex", rule="kkt", repeats=1)
    assert runs.instance.tolist() == ["first", "second.gz"] and runs.certified.all()


@pytest.mark.skipif(not (SHARED / "packed").is_dir(), reason="needs Netlib's own files")
@pytest.mark.parametrize("name", ["adlittle", "afiro", "sc205", "share2b", "itest2"])
def test_netlibs_own_files_equal_their_mps_twins(name):
    (twin, *_) = [*SHARED.glob(f"netlib/{name}.mps*"), *SHARED.glob(f"sets/netlib-infeasible/{name}.*")]
    ours, theirs = nl.read_mps(SHARED / "packed" / name), nl.read_mps(twin)
    assert differences(ours, theirs) == [] and (ours.row_names, ours.column_names) == (
        theirs.row_names,
        theirs.column_names,
    )
