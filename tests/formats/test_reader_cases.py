import bz2
import gzip
import json
import lzma
import tracemalloc
import warnings
import zipfile

import numpy as np
import pytest
from support import SAMPLES, SHARED, TINY, highs_optimum

import netlib_lf as nl
from netlib_lf.datasets.catalogue import catalogue
from netlib_lf.formats.cross_check import differences, read_with_highspy, read_with_pysmps
from netlib_lf.formats.reading import read_quietly
from netlib_lf.formats.source import Source

EXPECTED = json.loads((SAMPLES / "mps/expected.json").read_text())
TEXT = TINY.read_text()
INF = np.inf


@pytest.fixture
def read(tmp_path):
    def read(content, **limits):
        path = tmp_path / "model"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_quietly(path, **limits)

    return read


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "optimum" in case])
def test_sample_has_its_optimum_and_warns_only_if_it_should(name):
    with warnings.catch_warnings(record=True, action="always") as issued:
        lp = nl.read_mps(SAMPLES / "mps" / name)
    assert highs_optimum(lp) == pytest.approx(EXPECTED[name]["optimum"])
    assert any("relaxed" not in text for text in lp.warnings) == EXPECTED[name].get("warns", False)
    assert [warning.category for warning in issued] == [nl.ModelWarning] * len(lp.warnings)


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "error_names" in case])
def test_bad_sample_is_refused_with_its_cause(name):
    with pytest.raises(nl.InputError) as error:
        nl.read_mps(SAMPLES / "mps" / name)
    cause = str(error.value).partition(name)[2].lower()
    assert all(word.lower() in cause for word in EXPECTED[name]["error_names"])
    assert name == "bad_empty.mps" or cause.startswith(", line ")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_saved_another_way_it_is_the_same_model(read, encoding, end, pack):
    lp = read(pack(TEXT.lower().replace("cap", "càp").replace("\n", end).encode(encoding)))
    assert differences(nl.read_mps(TINY), lp) == []
    assert lp.row_names == ("càp", "need")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("-5", "1_0", "line 7.*'1_0' is not a number"),
        ("-5", "5x", "line 7.*'5x'"),
        ("  -5", "1e30", "line 7.*infinite"),
        ("  20", " nan", "line 12.*NaN"),
        ("  20", "2 0 ", "line 12"),
        ("X                    3", "X                  1.2.3", "line 14.*'1.2.3'"),
        ("X                    3", "X", "line 14"),
        ("X                    3", "X 1  000", "line 14"),
        ("CAP                  2", "CAP", "line 7.*found 4"),
        (" G  NEED", " G  CAP", "line 5.*duplicate row 'CAP'"),
        (" G  NEED", " Q  NEED", "line 5.*'Q' is not a row type"),
        ("NEED                 3", "CAP                  3", "line 12.*duplicate RHS"),
        ("NEED                 3", "NOPE                 3", "line 12.*'NOPE' is not declared"),
        ("RHS\n", "    X         COST                 0\nRHS\n", "line 11.*duplicate.*line 7"),
        ("ENDATA", " UP BND       X                    4\nENDATA", "line 15.*duplicate UP"),
        (" UP ", " SC ", "line 14.*semi-continuous"),
        (" UP ", " XX ", "line 14.*bound type"),
        ("ENDATA", "INDICATORS\n IF CAP X 1\nENDATA", "line 15.*indicator"),
        ("ENDATA", "QCMATRIX CAP\n    X X 1\nENDATA", "line 15.*quadratic"),
        ("ENDATA", "ENDATA\nqmatrix\n    X X 1\nENDATA", "line 16.*quadratic"),
        ("RHS\n", "    S1 M 'MARKER' 'SOSORG'\nRHS\n", "line 11.*SOS"),
        ("BOUNDS", "BUONDS", "line 13.*'BUONDS' is not a section"),
        ("ROWS", "OBJSENSE\n    BEST\nROWS", "line 3.*MAX or MIN"),
        ("ROWS", "OBJNAME CAP\nROWS", "line 2.*not an N row"),
        (TEXT[TEXT.index("COST                 2") :], "CO", "line 10.*truncated"),
    ],
)
def test_fault_is_refused_at_its_line(read, old, new, words):
    with pytest.raises(nl.InputError, match=words):
        read(TEXT.replace(old, new, 1))


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_cut_or_damaged_archive_is_refused(read, pack):
    packed = pack(TEXT.encode())
    with pytest.raises(nl.InputError, match="truncated"):
        read(packed[:-3])
    with pytest.raises(nl.InputError, match=r"damaged|truncated"):
        read(packed[:60] + bytes(20) + packed[80:])


def test_what_is_no_model_file_is_named(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.mps", TEXT)
    for path, words in [(tmp_path / "a.zip", "zip archive"), (tmp_path, "folder"), (tmp_path / "no", "No such file")]:
        with pytest.raises(nl.InputError, match=words):
            nl.read_mps(path)
    with pytest.raises(nl.InputError, match="binary"):
        read(bytes(range(256)))


@pytest.mark.parametrize(("filler", "limit"), [(b"\n", "max_bytes"), (b"x", "max_line_length")])
def test_limits_refuse_without_filling_memory(read, filler, limit):
    bomb = gzip.compress(filler * 10**7) * 20
    tracemalloc.start()
    with pytest.raises(nl.InputError, match=limit):
        read(bomb, **{limit: 10**6})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 10**7


def test_limits_are_exact(read):
    assert read(TEXT, max_bytes=len(TEXT), max_line_length=61).A.nnz == 4
    with pytest.raises(nl.InputError, match=r"line 7.*longer"):
        read(TEXT, max_line_length=60)


@pytest.mark.parametrize(
    ("lines", "bounds", "warns"),
    [
        (["UP X -2", "LO X -5"], (-5, -2), False),
        (["UP X 0"], (0, 0), False),
        (["UP X 4", "MI X"], (-INF, 4), False),
        (["LI X 1", "UI X 6"], (1, 6), True),
        (["BV X 1"], (0, 1), True),
        (["FR X", "UP X 3"], (-INF, 3), True),
        (["LO X -Infinity", "UP X 1D+30"], (-INF, INF), False),
        (["UP ONE X 3", "UP TWO X 9"], (0, 3), True),
    ],
)
def test_bounds(read, lines, bounds, warns):
    lp = read(TEXT[: TEXT.index(" UP")] + "".join(f" {line}\n" for line in lines) + "ENDATA")
    assert (lp.lower[0], lp.upper[0], bool(lp.warnings)) == (*bounds, warns)


def test_fixed_format_wins_where_free_would_parse_differently(read):
    lp = read(TEXT.replace("    Y         NEED ", "    Y CAP 9   NEED "))
    assert lp.column_names == ("X", "Y", "Y CAP 9", "Z")


LP_TEXT = (
    "\\ a comment\nMaximise\n gain: 5 x + 4 y - 2 z + 10\nSubject To\n cap: 2 x + 4 y <= 20\n need: - y + 2 z >= 3\n"
)


def test_cplex_lp_is_known_by_content(read):
    lp = read(gzip.compress((LP_TEXT + "Bounds\n x <= 3\nGeneral\n y\nEnd\n").encode("utf-16")))
    assert highs_optimum(lp) == pytest.approx(32.5)
    assert "relaxed" in lp.warnings[0]


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("", "truncated"),
        (" q: [ x ^ 2 ] <= 4\nEnd", "line 7.*quadratic"),
        (" i: x = 1 -> y <= 2\nEnd", "line 7.*indicator"),
        ("SOS\n s: S1:: x:1 y:2\nEnd", "line 7.*SOS"),
        ("Bounds\n x <= 3\nSemi-continuous\n x\nEnd", "line 9.*semi-continuous"),
        (" r: 1,5 x <= 4\nEnd", "line 7.*garbled"),
        (" r: nan x <= 4\nEnd", "line 7.*NaN"),
    ],
)
def test_cplex_lp_that_is_no_lp_is_refused(read, rest, words):
    with pytest.raises(nl.InputError, match=words):
        read(LP_TEXT + rest)


@pytest.mark.skipif(not (SHARED / "netlib").is_dir(), reason="needs the original Netlib files")
def test_all_netlib_files_equal_highspy_and_the_catalogue(
    tmp_path,
):
    for entry in catalogue().values():
        path = SHARED / f"netlib/{entry.name}.mps.gz"
        lp = nl.read_mps(path)
        plain = tmp_path / "plain.mps"  # older versions of highspy expand nothing
        plain.write_text("".join(text for _, text in Source(path).chunks()))
        assert differences(lp, read_with_highspy(str(plain))) == [], entry.name
        assert (*lp.A.shape, lp.A.nnz, lp.warnings) == (entry.rows, entry.columns, entry.nonzeros, ())
    assert len(catalogue()) == 91


@pytest.mark.skipif(not (SHARED / "netlib").is_dir(), reason="needs the original Netlib files")
def test_netlib_files_that_pysmps_supports_equal_it(tmp_path):
    compared = 0
    for entry in (entry for entry in catalogue().values() if entry.rows * entry.columns < 150_000):
        text = gzip.decompress((SHARED / f"netlib/{entry.name}.mps.gz").read_bytes()).decode()
        # pysmps ignores ranges, and fails on blank set names and on a right-hand side for the objective.
        if "\nRANGES" not in text and entry.name not in ("blend", "gfrd-pnc", "e226", "grow7"):
            (path := tmp_path / "plain.mps").write_text(text)
            assert differences(nl.read_mps(path), read_with_pysmps(str(path))) == [], entry.name
            compared += 1
    assert compared >= 20
