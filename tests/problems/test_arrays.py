"""Arrays mean what they mean to linprog."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog
from support import highs_optimum

import netlib_lf as nl

INF, NAN = np.inf, np.nan
USUAL = {"c": [2, 3], "A_ub": [[-1, -1], [1, -2]], "b_ub": [-14, 20]}


@pytest.mark.parametrize(
    "change",
    [
        {"bounds": (NAN, 9)},
        {"bounds": [(0, NAN), (None, None)]},
        {"bounds": np.array([[1, 5], [NAN, NAN]])},
        {"bounds": pd.DataFrame({"lower": [1, None], "upper": [5, None]})},
        {"bounds": [[3], [12]]},
        {"bounds": [[3], [None]]},
        {"bounds": [(3, 12)]},
        {"bounds": [[]]},
        {"bounds": []},
        {"bounds": None},
        {"bounds": (-1e20, 1e30)},
        {"b_ub": [-14, 1e20]},
        {"b_ub": [[-14], [20]], "c": [[2, 3]]},
        {"A_ub": sparse.coo_matrix(USUAL["A_ub"])},
        {"A_eq": np.zeros((0, 2))},
        {"A_eq": sparse.csr_array((0, 2)), "b_eq": []},
        {"A_eq": [[1, -1]], "b_eq": 2},
    ],
)
def test_what_linprog_takes_gives_linprogs_optimum(change):
    assert highs_optimum(nl.LinearProgram.from_arrays(**USUAL | change)) == pytest.approx(linprog(**USUAL | change).fun)


def test_a_limit_from_1e20_is_infinite_and_one_below_1e30_is_remarked_on():
    lp = nl.LinearProgram.from_arrays(**USUAL | {"b_ub": [9e19, 1e20]}, bounds=[(-1e25, 1e30), (-9e19, 4)])
    assert [*lp.row_upper, *lp.lower, *lp.upper] == [9e19, INF, -INF, -9e19, INF, 4]
    assert lp.warnings == ("1e+20 is read as infinite, as is any limit of 1e20 or more",)
    assert nl.LinearProgram.from_arrays(**USUAL, bounds=(0, 1e30)).warnings == ()


@pytest.mark.parametrize("change", [{"b_ub": [-1e20, 0]}, {"A_eq": [[1, 1]], "b_eq": [1e20]}, {"bounds": (1e30, None)}])
def test_infinity_on_the_wrong_side_is_refused(change):
    with pytest.raises(nl.InputError, match="only on its own side"):
        nl.LinearProgram.from_arrays(**USUAL | change)


def test_an_lp_that_is_built_by_hand_has_its_infinities_too():
    lp = replace(nl.LinearProgram.from_arrays(**USUAL), row_upper=np.array([-14, 1e20]))
    assert not nl.check(lp, [0, 0], [0, 0], "kkt").passed
    runs = nl.compare(lp, "adr", rule="kkt", tol=1e-6, repeats=1)
    assert runs.objective[0] == pytest.approx(28, rel=1e-5) and "read as infinite" in runs.warnings[0][0]
