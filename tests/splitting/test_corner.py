"""The walk across a large optimal face, and when the crossover takes over."""

import numpy as np
import pytest
from scipy import sparse

import netlib_lf as nl
from netlib_lf.solvers.adr.sharpening import SharpRays
from netlib_lf.solvers.adr.solver import model_of
from netlib_lf.splitting import settling
from netlib_lf.splitting.arrays import BETWEEN
from netlib_lf.splitting.caller import Monitor
from netlib_lf.splitting.corner import walk_to_a_corner
from netlib_lf.splitting.presolve.stages import Presolved
from netlib_lf.splitting.settings import SplittingSettings

SETTINGS = SplittingSettings()


def transport(size):
    """Half of the routes cost 1 and the others 2, so any plan on the cheap ones is optimal."""
    random, ones, each = np.random.default_rng(0), np.ones((1, size)), sparse.eye_array(size)
    amounts = random.uniform(1, 2, size)
    return nl.LinearProgram.from_arrays(
        random.integers(1, 3, size**2), sparse.kron(each, ones), amounts + 0.1, sparse.kron(ones, each), amounts
    )


def settled(lp):
    presolved = Presolved(model_of(lp), SETTINGS)
    return presolved, settling.settle(presolved, SharpRays(lp), Monitor(), settling.Wish(settling.SHARP)).point


def dimension(point):
    return np.count_nonzero(np.append(*point.sides) == BETWEEN) - len(point.y)


def test_the_walk_ends_at_a_corner_that_is_still_optimal():
    presolved, middle = settled(lp := transport(30))
    corner, _ = walk_to_a_corner(presolved.model, middle, SETTINGS, Monitor())
    assert dimension(middle) > 300 and dimension(corner) <= 0
    assert nl.check(lp, presolved.whole_x(corner.x), presolved.whole_y(corner.y)).passed


def test_a_walk_that_is_cut_short_leaves_the_point_as_it_was(monkeypatch):
    presolved, middle = settled(transport(30))
    monkeypatch.setattr(Monitor, "is_out_of_time", lambda self: True)
    assert walk_to_a_corner(presolved.model, middle, SETTINGS, Monitor())[0] is middle


@pytest.mark.parametrize(("limit", "value"), [("_LARGE_FACE", 10**9), ("_QUICK", 0)])
def test_a_large_face_that_was_found_quickly_costs_few_pivots(monkeypatch, limit, value):
    walked = nl.adr(lp := transport(160), vertex=True)
    monkeypatch.setattr(settling, limit, value)
    crossed = nl.adr(lp, vertex=True)
    assert walked.basis is not None and walked.objective == pytest.approx(crossed.objective, rel=1e-12)
    assert 10 * walked.details["pivots"] < crossed.details["pivots"]


def test_there_is_no_walk_with_a_costly_factor():
    model, rays = model_of(lp := transport(160)), SharpRays(lp)
    assert settling.settle(Presolved(model, SETTINGS), rays, Monitor()).is_worth_a_walk
    assert not settling.settle(Presolved(model, SplittingSettings(thins_above=0)), rays, Monitor()).is_worth_a_walk


def test_the_larger_an_lp_the_longer_a_stall_near_its_optimum_is_waited_out():
    small, large, larger, huge = (settling._patience(1e-10, size, SETTINGS) for size in (10**3, 10**5, 10**6, 10**9))
    assert small < large < larger == huge == SETTINGS.restart_epochs
    assert [settling._at_rounding(size) for size in (10**3, 10**5, 10**7)] == [1e-11, 1e-11, 1e-13]
