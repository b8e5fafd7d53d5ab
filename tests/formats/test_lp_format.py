"""The CPLEX LP reader, and the traits of MPS that programs write."""

import json
import re

import numpy as np
import pytest
from support import SAMPLES, TINY

import netlib_lf as nl
from netlib_lf.formats.reading import read_quietly
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.solvers.outside.highs import HighsSimplex

EXPECTED = json.loads((SAMPLES / "cases/expected.json").read_text())
INF = np.inf
GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "model").write_text(text)
        return read_quietly(tmp_path / "model")

    return read


def model(rows, rest="", objective="x + y"):
    return f"Minimize\n obj: {objective}\nSubject To\n{rows}\n{rest}\nEnd\n"


@pytest.mark.parametrize("name", EXPECTED)
def test_case_has_its_optimum_or_is_refused_with_its_cause(name):
    case = EXPECTED[name]
    try:
        lp = read_quietly(SAMPLES / "cases" / name)
    except nl.InputError as error:
        cause = str(error).partition(name)[2].lower()
        assert "error_names" in case or case.get("or_refused"), cause
        assert cause.startswith(", line ") and all(word in cause for word in case.get("error_names", []))
        return
    solver = HighsSimplex()
    x = solver.solve(solver.build(WithoutOptimum(lp)), nl.Request(tightening=1e-3)).x
    assert lp.objective(x) == pytest.approx(case["optimum"], rel=1e-9)
    assert bool(lp.warnings) == case.get("warns", False) or all("relaxed" in text for text in lp.warnings)
    assert lp.warnings or not case.get("warns")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("c: x + 2 y - 2 >= 5", [([1, 2], 7, INF)]),
        ("c: 3*x - 2 * y <= 4", [([3, -2], -INF, 4)]),
        ("c: x <= 1\nBounds\n y <= 3\nSubject To\n d: y <= 2", [([1, 0], -INF, 1), ([0, 1], -INF, 2)]),
        ("c: 3 + x <= 4 + 1", [([1, 0], -INF, 2)]),
        ("c: 5 >= x - y", [([1, -1], -INF, 5)]),
        ("c: 6 >= x + y + 1 >= 2", [([1, 1], 1, 5)]),
        ("c: -inf <= x <= 3", [([1, 0], -INF, 3)]),
        ("c: 2 <= x\n + 3\n y\n <= 6", [([1, 3], 2, 6)]),
        ("c: 2 <= x\n d: y <= 6", [([1, 0], 2, INF), ([0, 1], -INF, 6)]),
        ("x >= 1\n - y >= -2\n 3 x = 4", [([1, 0], 1, INF), ([0, -1], -2, INF), ([3, 0], 4, 4)]),
        ("c : x - - y =< 1e1 d:-2x+.5y>=-1E+1", [([1, 1], -INF, 10), ([-2, 0.5], -10, INF)]),
        ("c:\n+1 x\n-2.5 y\n<=\n4", [([1, -2.5], -INF, 4)]),
        ("c: x >= -infinity\n d: <= 3\n e: 0 >= -1", [([1, 0], -INF, INF), ([0, 0], -INF, 3), ([0, 0], -1, INF)]),
        ("1: x <= 1\n a-b: y <= 2\n end: x <= 3", [([1, 0], -INF, 1), ([0, 1], -INF, 2), ([1, 0], -INF, 3)]),
        ("c: x /* two\n lines */ + \\* inline *\\ y <= 1 \\ + z", [([1, 1], -INF, 1)]),
        ("Lazy Constraints 2\n c: x <= 1\nUser Cuts\n d: y <= 2", [([1, 0], -INF, 1), ([0, 1], -INF, 2)]),
    ],
)
def test_rows(read, text, rows):
    lp = read(model(text))
    assert list(zip(lp.A.toarray().tolist(), lp.row_lower, lp.row_upper, strict=True)) == rows and not lp.warnings


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("Bounds\n x FREE", (-INF, INF)),
        ("Bounds\n x free\n x <= 5", (-INF, 5)),
        ("Bounds\n - 2 <= x", (-2, INF)),
        ("Bounds\n inf >= x >= -Infinity", (-INF, INF)),
        ("Bounds\n 3 = x y <= 1", (3, 3)),
        ("Bounds\n x <=\n 4", (0, 4)),
        ("Bounds\n x <= -1", (0, -1)),
        ("Bounds\n -5 <= x <= 0.5\nBinaries\n x", (0, 0.5)),
        ("Binary Variables\n x", (0, 1)),
        ("Binary x\nBounds x >= 1", (1, 1)),
    ],
)
def test_bounds(read, text, bounds):
    lp = read(model(" c: x + y >= 1", text))
    assert (lp.lower[0], lp.upper[0]) == bounds


@pytest.mark.parametrize("name", ["st", "end", "gen", "bin", "bounds", "free", "min", "inf", "sos", "subject", "e1"])
@pytest.mark.parametrize("indent", ["", " "])
def test_column_may_be_named_like_a_keyword(read, name, indent):
    lines = ["Maximize", f"_obj: {name} + 2 y", "Subject To", f"_{name} + y <= 4", f"_c: y - 3 {name} >= 0"]
    lines += ["Bounds", f"_{name} <= 3", "Generals", f"_{name}", "_y", "End"]
    lp = read("\n".join(lines).replace("_", indent))
    assert (lp.column_names, lp.A.toarray().tolist(), lp.upper[0]) == ((name, "y"), [[1, 1], [-3, 1]], 3)
    assert lp.warnings == ("integer columns (2) are relaxed to continuous ones: results are for the LP relaxation",)


def test_whole_model_on_one_line(read):
    lp = read("max 3x + 2y st c: x + y <= 4 bounds x <= 3 end")
    assert (lp.sense, lp.c.tolist(), lp.row_upper.tolist(), lp.upper.tolist()) == ("max", [3, 2], [4], [3, INF])


@pytest.mark.parametrize(
    ("header", "objective", "names", "warning"),
    [
        (GUROBI, "2 NY-LA + 2nd + a+b", ("NY-LA", "2nd", "a+b"), None),
        (GUROBI, "x-y + x + y", ("x-y", "x", "y"), "one name"),
        ("", "x-y+z", ("x", "y", "z"), None),
        ("", "2 NY-LA + z", ("NY", "LA", "z"), "difference"),
        ("", "p(a-1)#2+q[b:c,d]", ("p(a-1)#2", "q[b:c,d]"), None),
        ("", "x/2", ("x/2",), "division"),
        ("", "a,b + c", ("a,b", "c"), "one name"),
        ("", "y + 2y#profit", ("y", "y#profit"), "comment"),
        ("", "x + x' + [ ] / 2", ("x", "x'"), None),
        ("\\* plan *\\\n", "2024_prod + 2025_prod", ("2024_prod", "2025_prod"), None),
        ("\\* plan *\\\n", "3 1a + 2a", ("1a", "2a"), "one name"),
        ("\\* plan *\\\n", "1a + 2a", ("1a", "2a"), "one name"),
        ("\\* plan *\\\n", "2nd + y", ("2nd", "y"), None),
        ("\\* plan *\\\n", "2x + y + x", ("x", "y"), None),
    ],
)
def test_where_a_name_ends(read, header, objective, names, warning):
    lp = read(f"{header}Minimize\nOBJ: {objective}\nSubject To\nEnd\n")
    assert lp.column_names == names and [warning in text for text in lp.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" c: 2,5x <= 1", "garbled"),
        (" c: 1.2.3 x <= 1", "garbled"),
        (" c: 2 (x + y) <= 4", "brackets"),
        (" c: 2(x+y) <= 4", "parentheses"),
        (" c: 2 3 x <= 4", "number '3'"),
        (" c: x y <= 4", "before 'y'"),
        (" c: x*3 <= 4", "product"),
        (" c: 2 * 3 x <= 4", "product"),
        (" c: x * y <= 4", "product"),
        (" c: x <= 4 *", "product"),
        (" x,y >= 1", "new column"),
        ("Bounds x,y <= 3", "new column"),
        (" c: x + y!= 3", "new column"),
        (" c: |x-y| <= 3", "new column"),
        (" c: x/y <= 3", "new column"),
        (" c: x + y. <= 3", "new column"),
        (" c: {x+y} <= 3", "brackets"),
        (" c: 1_000x <= 3", "garbled"),
        (" c: 1'000x <= 3", "garbled"),
        (" c: 5%y <= 3", "garbled"),
        (" c: x <= 1O", "right-hand side"),
        (" c: x <= 1 000", "number '000'"),
        (" c: x <= 1_000", "garbled"),
        (" c: x + <= 4", "sign"),
        (" c: x − y <= 4", "plain ASCII"),
        (" c: x + y ≤ 4", "plain ASCII"),
        (" c: x <= 4;", "lp_solve"),
        (" c: x <> 4", "missing"),
        (" c: 1 <= x >= 4", "range"),
        (" c: 1e30 x <= 4", "infinite"),
        (" c: x >= inf", "infinite"),
        (" c: x + y d: x <= 1", "without <="),
        ("Bounds x + y <= 3", "expected a bound"),
        ("Bounds x <= y", "not a number"),
        ("Bounds 1 <= x >= 3", "same way"),
        ("Maximize", "multiple objectives"),
        ("General Constraints\n g: x = MAX ( y , z )", "general constraints"),
        ("/* never closed", "never closed"),
    ],
)
def test_slip_is_refused_at_its_line(read, text, words):
    with pytest.raises(nl.InputError, match=f"line 4: .*{re.escape(words)}"):
        read(model(text))


def test_misspelt_heading_in_a_list_is_no_new_column(read):
    with pytest.raises(nl.InputError, match=r"line 7.*misspelt heading"):
        read(model(" c: x <= 1", "General\n x\nBinarys\n y"))


def test_products_typed_under_pulps_header_are_called_out(read):
    lp = read("\\* plan *\\\nMinimize\nOBJ: 2x + 3y\nSubject To\nc: 4x + 5y >= 1\nEnd\n")
    assert lp.column_names == ("x", "y") and "read as a product" in lp.warnings[0]


def test_free_is_no_heading_and_no_new_column(read):
    with pytest.raises(nl.InputError, match=r"line 7.*misspelt heading"):
        read(model(" c: x <= 1", "General\n x\nFree\n y"))


def test_gurobis_multiple_objectives_are_named(read):
    with pytest.raises(nl.InputError, match=r"line 1.*multiple objectives"):
        read("Maximize multi-objectives\n OBJ0: Priority=2 Weight=1\n x\nSubject To\nEnd\n")


def test_glpks_constant_in_a_comment_counts_once(read):
    text = "\\* Problem: p *\\\nMaximize\n obj: + x\n\\* constant term = -7 *\\\nSubject To\n c: + x <= 1\nEnd\n"
    lp = read(text)
    assert lp.constant == -7 and "constant, -7" in lp.warnings[0]
    assert read(text.replace("obj: + x", "obj: + x - 7")).constant == -7


def test_only_glpks_header_turns_the_sign_of_the_constant(read):
    glpk = (SAMPLES / "cases/glpk_constant.mps").read_text()
    pyomo = "* Source:     Pyomo MPS Writer\n" + glpk[glpk.index("* Format") :]
    assert (read(glpk).constant, read(glpk.replace("Free", "Fixed")).constant) == (-7, -7)
    assert (read(pyomo).constant, read(pyomo).warnings) == (7, ())


@pytest.mark.parametrize(
    ("lines", "bounds"), [(["FX X 1", "BV X"], (1, 1)), (["UP X 0", "BV X"], (0, 0)), (["FR X", "BV X"], (0, 1))]
)
def test_bv_narrows_earlier_bounds_in_mps(read, lines, bounds):
    lp = read(TINY.read_text().partition(" UP")[0] + "".join(f" {line}\n" for line in lines) + "ENDATA")
    assert (lp.lower[0], lp.upper[0]) == bounds
