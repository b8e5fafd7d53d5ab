"""Writing models: round trips, other programs' readings, and `convert`."""

import re
import shutil
import subprocess
import warnings
from dataclasses import replace

import numpy as np
import planted
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted import INF, lp_of
from scipy import io, sparse
from support import ROOT, TINY, cli

import netlib_lf as nl
from netlib_lf.formats.reading import read_quietly
from netlib_lf.formats.writing import write_quietly
from netlib_lf.problems.highs_session import new_highs

SUFFIXES = pytest.mark.parametrize("suffix", [".mps", ".lp"])
KEYWORDS = ["st", "End", "free", "inf", "e1", "RHS", "NAME", "OBJ", "obj", "MARKER", "Constant", "BND1", "1", "R0"]
numbers = st.floats(-1e19, 1e19).map(lambda value: value + 0.0) | st.sampled_from([0.0, 1.0, -1.0, 0.1, -0.3, 0.4])
sides = st.tuples(numbers | st.just(-INF), numbers | st.just(INF)) | numbers.map(lambda value: (value, value))
names = (
    st.text(min_size=1, max_size=6) | st.text("ab1-+[]()$*:. '\\/", min_size=1, max_size=4) | st.sampled_from(KEYWORDS)
)


@st.composite
def lps(draw):
    m, n = draw(st.integers(0, 4)), draw(st.integers(1, 4))

    def several(strategy, count):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    return lp_of(
        several(numbers, m * n),
        several(numbers, n),
        several(sides, m),
        several(sides, n),
        constant=draw(numbers),
        sense=draw(st.sampled_from(["min", "max"])),
        row_names=tuple(several(names, m)),
        column_names=tuple(several(names, n)),
    )


def bits(lp):
    vectors = lp.A.toarray(), lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper, np.array(lp.constant)
    return lp.sense, lp.A.shape, [vector.astype(float).tobytes() for vector in vectors]


@SUFFIXES
@given(lps())
def test_any_lp_reads_back_bit_for_bit(tmp_path, suffix, lp):
    renamed = write_quietly(lp, path := tmp_path / f"model{suffix}")
    back = read_quietly(path)
    assert bits(back) == bits(lp)
    assert ((back.row_names, back.column_names) == (lp.row_names, lp.column_names)) == (not renamed)
    assert write_quietly(back, path) == []  # the new names can be held


@pytest.mark.parametrize("name", ["a.mps.gz", "a.lp.bz2", "a.MPS.xz"])
def test_compressed_file_keeps_its_names(tmp_path, name):
    lp = nl.read_mps(TINY)
    nl.write_mps(lp, tmp_path / name)
    back = nl.read_mps(tmp_path / name)
    assert b"CAP" not in (tmp_path / name).read_bytes() and bits(back) == bits(lp)
    assert (back.name, back.row_names, back.column_names) == (lp.name, lp.row_names, lp.column_names)


def oddly_named(seed, sense):
    lp, x, _ = planted.optimal(seed, sense)
    odd = ("x[0]", "New York", "NY-LA", "2nd", "st", "e1", "inf", "$a", "RHS", "NAME")
    return replace(lp, column_names=odd, row_names=odd[2:]), lp.objective(x)


@SUFFIXES
@pytest.mark.parametrize("sense", ["min", "max"])
def test_highspy_finds_the_same_optimum(tmp_path, suffix, sense):
    for seed in range(10):
        lp, optimum = oddly_named(seed, sense)
        write_quietly(lp, path := tmp_path / f"model{suffix}")
        highs = new_highs()
        highs.readModel(str(path))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(optimum), seed


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol")
@pytest.mark.parametrize(("name", "flag", "sense"), [("a.mps", "--freemps", "min"), ("a.lp", "--lp", "max")])
def test_glpsol_finds_the_same_optimum(tmp_path, name, flag, sense):
    for seed in range(10):
        lp, optimum = oddly_named(seed, sense)
        write_quietly(lp, tmp_path / name)
        subprocess.run(["glpsol", flag, name, "-o", "out"], cwd=tmp_path, check=True, capture_output=True)
        found = re.search(r"Objective: .* = (\S+)", (tmp_path / "out").read_text())
        assert float(found[1]) == pytest.approx(optimum, rel=1e-6), seed


@pytest.mark.parametrize(
    ("suffix", "kept"), [(".mps", ("x[0]", "a_b_1", "a_b", "größe")), (".lp", ("x(0)", "a_b_1", "a_b", "gr__e"))]
)
def test_only_what_the_format_cannot_hold_is_renamed(tmp_path, suffix, kept):
    lp = lp_of([], [1] * 4, [], [(0, 1)] * 4, column_names=("x[0]", "a b", "a_b", "größe"))
    with pytest.warns(nl.ModelWarning, match="column name"):
        nl.write_mps(lp, tmp_path / f"model{suffix}")
    assert nl.read_mps(tmp_path / f"model{suffix}").column_names == kept


def test_mark_is_not_believed_once_the_file_is_edited(tmp_path):
    nl.write_mps(lp_of([[2]], [1], [(1, 3)], [(0, 9)], constant=5), path := tmp_path / "model.lp")
    path.write_text(path.read_text().replace("Constant = 1.0", "Constant = 2").replace("_upper: + 2.0", "_upper: + 4"))
    lp = nl.read_mps(path)
    assert (lp.A.toarray().tolist(), lp.c.tolist(), lp.constant) == ([[2, 0], [4, 0]], [1, 5], 0)


@pytest.mark.parametrize(
    ("change", "name", "words"),
    [({}, "a.txt", "must end in"), ({"upper": [1e25] * 3}, "a.mps", "1e20"), ({"c": [1, 2, np.nan]}, "a.lp", "NaN")],
)
def test_what_cannot_be_written_leaves_the_old_file(tmp_path, change, name, words):
    (tmp_path / name).write_text("old")
    with pytest.raises(nl.InputError, match=words):
        nl.write_mps(replace(nl.read_mps(TINY), **change), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_convert_never_overwrites_its_input(tmp_path):
    model = shutil.copy(TINY, tmp_path / "a.mps")
    (tmp_path / "link.mps").symlink_to(model)
    assert "the model itself" in cli("convert", model, tmp_path / "link.mps", expect=2).stderr
    cli("convert", model, tmp_path / "a.lp")
    assert model.read_text() == TINY.read_text() and bits(nl.read_mps(tmp_path / "a.lp")) == bits(nl.read_mps(TINY))


def test_feasibility_form_for_matlab_and_numpy(tmp_path):
    model = ROOT / "data/examples/workshop.mps"
    form = nl.to_feasibility(nl.read_mps(model), 1800)
    cli("convert", model, tmp_path / "a.mat", "--feasibility")
    cli("convert", model, tmp_path / "a.npz", "--feasibility", "--optimum", 1800)
    with warnings.catch_warnings(action="ignore"):  # of a change in the type of sparse matrix that it returns
        mat = io.loadmat(tmp_path / "a.mat")
    assert (mat["A"] != form.A).nnz == (sparse.load_npz(tmp_path / "a.npz") != form.A).nnz == 0
    assert mat["b"][:, 0] == pytest.approx(form.b) and np.array_equal(np.load(tmp_path / "a.npz")["b"], form.b)
    assert ".mat or .npz" in cli("convert", model, tmp_path / "a.mps", "--feasibility", expect=2).stderr
