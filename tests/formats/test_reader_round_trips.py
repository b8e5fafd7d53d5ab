"""Random LPs, written in random dialects and by other programs, must come back unchanged."""

import random
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from support import SAMPLES, highs_optimum, planted_lp, to_highs

import netlib_lf as nl
from netlib_lf.formats.cross_check import differences
from netlib_lf.formats.reading import read_quietly

INF = np.inf
AWKWARD = ["RHS", "ROWS", "BOUNDS", "ENDATA", "NAME", "RANGES", "MAX", "N", "UP", "MARKER", "OBJSENSE", "SOS"]
AWKWARD += ["1", "2", "1e3", "a", "A", "$a", "a$", "*b", "b*c", "#", "x[1,2]", "é", "inf"]
WITH_SPACES = ["a 1", "a 2", "1 2", "A a", "US$ 1", "a* b", "RHS 1", "A a 1"]
LONG = ["x" * 300, "x" * 300 + "y", "flow[north,south]"]


def random_lp(rng, pool):
    m, n = rng.randint(0, 5), rng.randint(1, 5)

    def values(size):
        return np.array([rng.choice([0, rng.randint(-99, 99) / 4]) for _ in range(size)], dtype=float)

    def intervals(size, free):
        shapes = [[(v, v), (-INF, v), (v, INF), (v, v + 2.5), *[(-INF, INF), (0, INF)] * free] for v in values(size)]
        return np.array([rng.choice(options) for options in shapes], dtype=float).reshape(size, 2).T

    (row_lower, row_upper), (lower, upper) = intervals(m, False), intervals(n, True)
    objective, spare, *rows = rng.sample(pool, m + 2)
    lp = nl.LinearProgram(
        A=sparse.csr_array(values(m * n).reshape(m, n)),
        c=values(n),
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        constant=values(1)[0],
        sense=rng.choice(["min", "max"]),
        row_names=tuple(rows),
        column_names=tuple(rng.sample(pool, n)),
    )
    return lp, objective, spare


def write(rng, lp, objective, spare, layout, pool):
    case = rng.choice([str.upper, str.lower, str.title])
    set_name, pairs_per_line, blanks = rng.choice(["", rng.choice(pool)]), rng.choice([1, 2]), rng.random() < 0.3
    lines = []

    def number(value):
        if abs(value) == INF:
            return "-" * int(value < 0) + rng.choice(["1e30", "1.0E+31", "Inf"])
        return rng.choice([f"{value:g}", f"{value:+.3f}", f"{value:.4e}".replace("e", rng.choice("eEdD"))])

    def data(code, *fields):
        code = case(code)
        if layout == "fixed":
            name, row, value, row2, value2 = (*fields, "", "", "", "")[:5]
            line = f" {code:<2} {name:<8}  {row:<8}  {value:>12}   {row2:<8}  {value2:>12}".rstrip()
            comment = line.ljust(14 if len(fields) == 1 else 39) + "$ a remark 7"
        else:
            gap = {"free": " ", "tabs": "\t", "wide": "   "}[layout]
            line = gap + gap.join(filter(None, [code, *fields]))
            comment = line + gap + "$ a remark 7"
        lines.append(comment if len(fields) in (1, 3) and code.upper() in "NELG" and rng.random() < 0.1 else line)
        if rng.random() < 0.1:
            lines.append(rng.choice(["", "* RHS 1 2", "   ", "*"]))

    def entries(name, pairs, may_continue=False):
        for k in range(0, len(pairs), pairs_per_line):
            shown = "" if k and may_continue else name
            data("", shown, *(text for row, value in pairs[k : k + pairs_per_line] for text in (row, number(value))))

    def sense():
        word = case(lp.sense + rng.choice(["", "imize", "imise"]))
        lines.extend(
            rng.choice([[f"{case('objsense')} {word}"], [case("objsense"), f"  {word}"], [case("objsense"), word]])
        )

    sense_at, named = rng.choice(["top", "rows", "end"]), rng.random() < 0.5
    lines += [case("name") + rng.choice(["", "          ROWS"])] * (rng.random() < 0.7)
    if sense_at == "top":
        sense()
    if named:
        lines += rng.choice([[f"{case('objname')}  {objective}"], [case("objname"), f"    {objective}"]])
    lines.append(case("rows"))
    for name in [spare, objective] if named else [objective, spare]:
        data("N", name)
    rhs, ranges = [(objective, -lp.constant)] * bool(lp.constant), []
    for name, low, high in zip(lp.row_names, lp.row_lower, lp.row_upper, strict=True):
        width = high - low
        if 0 < width < INF:
            sign = rng.choice([1, -1])
            kind, value = rng.choice([("L", high), ("G", low), ("E", low if sign > 0 else high)])
            ranges.append((name, sign * width))
        else:
            kind, value = ("E", low) if width == 0 else ("L", high) if low == -INF else ("G", low)
        data(kind, name)
        rhs += [(name, value)] * bool(value)
    if sense_at == "rows":
        sense()
    lines.append(case("columns"))
    later = []
    for name, cost, column in zip(lp.column_names, lp.c, lp.A.toarray().T, strict=True):
        pairs = [(objective, cost), (spare, 1.0), *((r, v) for r, v in zip(lp.row_names, column, strict=True) if v)]
        rng.shuffle(pairs)
        cut = rng.randint(1, len(pairs))
        entries(name, pairs[:cut], blanks and layout == "fixed")
        later.append((name, pairs[cut:]))
    for name, pairs in later:
        entries(name, pairs)
    for section, pairs in (("rhs", rhs), ("ranges", ranges)):
        lines += [case(section)] * bool(pairs)
        entries(set_name, pairs)
    lines.append(case("bounds"))
    for name, low, high in zip(lp.column_names, lp.lower, lp.upper, strict=True):
        if (low, high) == (-INF, INF):
            data("FR", set_name, name)
        elif low == high:
            data("FX", set_name, name, number(low))
        else:
            data(
                *(("MI", set_name, name) if low == -INF and rng.random() < 0.5 else ("LO", set_name, name, number(low)))
            )
            data(
                *(
                    ("PL", set_name, name)
                    if high == INF and rng.random() < 0.5
                    else ("UP", set_name, name, number(high))
                )
            )
    if sense_at == "end":
        sense()
    return "\n".join([*lines, case("endata")])


def round_trip(path, seed, layout):
    rng = random.Random(seed)
    pool = AWKWARD + WITH_SPACES * (layout != "free") + LONG * (layout != "fixed")
    lp, objective, spare = random_lp(rng, pool)
    text = write(rng, lp, objective, spare, layout, pool)
    path.write_text(text, encoding=rng.choice(["utf-8", "utf-16", "latin-1"]), newline=rng.choice(["\n", "\r\n"]))
    back = read_quietly(path)
    assert (differences(lp, back), back.warnings) == ([], ()), text
    assert (back.row_names, back.column_names) == (lp.row_names, lp.column_names), text


@settings(max_examples=300)
@given(seed=st.integers(0, 10**9), layout=st.sampled_from(["free", "fixed", "tabs", "wide"]))
def test_random_lp_in_a_random_dialect(tmp_path, seed, layout):
    round_trip(tmp_path / "model", seed, layout)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_file_written_by_highs(tmp_path, suffix):
    lp, optimum = planted_lp(15, 30, 4)
    lp = replace(lp, sense="max", c=-lp.c, constant=2.5)
    to_highs(lp).writeModel(str(tmp_path / f"a.{suffix}"))
    assert highs_optimum(nl.read_mps(tmp_path / f"a.{suffix}")) == pytest.approx(2.5 - optimum)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    ("method", "options"), [("writeMPS", {}), ("writeMPS", {"with_objsense": True}), ("writeLP", {})]
)
def test_file_written_by_pulp(tmp_path, method, options):
    model = pulp.LpProblem("shop", pulp.LpMaximize)
    x, y, z = pulp.LpVariable("a_rather_long_name", 0, 3), pulp.LpVariable("y", 0, cat="Integer"), pulp.LpVariable("z")
    model += 5 * x + 4 * y - 2 * z
    model += 2 * x + 4 * y <= 20
    model += 2 * z - y >= 3
    getattr(model, method)(str(tmp_path / "model"), **options)
    assert highs_optimum(read_quietly(tmp_path / "model")) == pytest.approx(22.5)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol")
@pytest.mark.parametrize("flag", ["--wmps", "--wfreemps", "--wlp"])
@pytest.mark.parametrize("name", ["ranges_e_positive", "bound_mi", "marker_integer", "empty_rows_and_columns"])
def test_file_written_by_glpsol(tmp_path, flag, name):
    source = SAMPLES / f"mps/{name}.mps"
    subprocess.run(["glpsol", "--mps", source, "--check", flag, tmp_path / "model"], check=True, capture_output=True)
    assert highs_optimum(read_quietly(tmp_path / "model")) == pytest.approx(highs_optimum(read_quietly(source)))


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol")
@pytest.mark.parametrize("flag", ["--wmps", "--wfreemps", "--wlp"])
def test_the_constant_is_the_one_that_glpsol_wrote(tmp_path, flag):
    command = ["glpsol", "--freemps", SAMPLES / "cases/glpk_constant.mps", flag, "model", "-w", "answer"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    found = nl.check(read_quietly(tmp_path / "model"), tmp_path / "answer") if flag != "--wlp" else None
    assert highs_optimum(read_quietly(tmp_path / "model")) == pytest.approx(-17)
    assert found is None or (found.passed and not any("states an objective" in text for text in found.warnings))
