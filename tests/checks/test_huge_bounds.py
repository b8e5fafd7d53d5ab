"""Out at a bound that stands for infinity, rounding excuses a row's miss, but not what that does to the objective."""

import pytest

import netlib_lf as nl


@pytest.mark.parametrize(("price", "passes"), [(1e3, False), (1e-4, True)])
def test_a_miss_within_rounding_counts_at_its_price(price, passes):
    """Two angles set a flow, and what the flow leaves of a demand of 1 is bought. The answer buys 1e-3 too little."""
    lp = nl.LinearProgram.from_arrays(
        [0, 0, price, 1],
        A_ub=[[1, -1, 0, 0]],
        b_ub=[0],
        A_eq=[[1e3, -1e3, 1, 0]],
        b_eq=[1],
        bounds=[(-1e9, 1e9), (-1e9, 1e9), (0, None), (1, 2)],
    )
    duals = [-1e3 * price, price]
    assert nl.check(lp, [1e9, 1e9, 1, 1], duals).passed
    assert nl.check(lp, [1e9, 1e9, 0.999, 1], duals).passed == passes
