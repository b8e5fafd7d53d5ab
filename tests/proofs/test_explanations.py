"""Why an LP has no optimum: the conflict in words, by how much it misses, the least repair, and the ray."""

import json
import pickle
from dataclasses import replace

import numpy as np
import planted
import pytest
from planted import INF, lp_of
from scipy import optimize, sparse
from support import cli

import netlib_lf as nl
from netlib_lf.problems.exact import exactly
from netlib_lf.proofs.explain_conflict import explain_conflict, least_repair
from netlib_lf.proofs.explain_ray import explain_ray
from netlib_lf.proofs.folding import ListEntry, folded
from netlib_lf.proofs.search import find_proof
from netlib_lf.workers import proving

FREE, POSITIVE = (-INF, INF), (0, INF)


def explained(lp):
    claim = find_proof(exact := exactly(lp))
    return explain_ray(lp, exact, claim.ray) if claim.ray else explain_conflict(lp, exact, claim, least_repair(exact))


def stock_plan(path):
    """Twenty weeks that each make 5 and need 5, but for the last, which needs 8. The rows are in alphabetical order."""
    rows = {0: "make_0 - stock_0 = 5", 19: "make_19 + stock_18 >= 8"}
    rows |= {t: f"make_{t} + stock_{t - 1} - stock_{t} = 5" for t in range(1, 19)}
    lines = [f" bal_{t}: {rows[t]}" for t in sorted(rows, key=str)] + ["bounds"] + [f" make_{t} <= 5" for t in rows]
    path.write_text("\n".join(["min", " make_0", "st", *lines, "end", ""]))
    return path


def test_a_conflict_is_shown_in_natural_order_with_its_families_folded(tmp_path):
    plan = stock_plan(tmp_path / "plan.lp")
    shown = [line[19:] for line in cli("prove", plan).stdout.splitlines()]
    assert shown[2:14] == [
        "20 row(s) and 20 bound(s) cannot all hold; without any one, the others can",
        "3, in the units of bal_0",
        "bal_0: make_0 - stock_0 = 5",
        "bal_1: stock_0 + make_1 - stock_1 = 5",
        "bal_2: stock_1 + make_2 - stock_2 = 5",
        "… 15 more like these, from bal_3 to bal_17",
        "bal_18: stock_17 + make_18 - stock_18 = 5",
        "bal_19: stock_18 + make_19 >= 8",
        "make_0 <= 5",
        "make_1 <= 5",
        "… 17 more like these, from make_2 to make_18",
        "make_19 <= 5",
    ]
    found = json.loads(cli("prove", plan, "--json").stdout)["explanation"]
    assert [text.partition(":")[0] for text in found["constraints"]] == [f"bal_{t}" for t in range(20)]
    assert (len(found["bounds"]), found["miss"], found["repair_total"], found["is_rounding"]) == (20, 3, 3, False)
    assert "… 15 more like these" in str(nl.prove(plan).explanation)


def test_a_list_of_many_families_is_cut_and_says_so():
    lines = folded([ListEntry(str(k), f"line {k}", k) for k in range(100)])
    assert lines[-2:] == ["line 39", "… and 60 others"]


@pytest.mark.parametrize("seed", range(8))
def test_the_repair_makes_the_whole_lp_feasible_and_none_is_smaller(seed):
    parts = [planted.infeasible(seed + k, "min")[0] for k in (0, 100)]
    joined = {name: np.append(*(getattr(part, name) for part in parts)) for name in ("row_lower", "row_upper")}
    joined |= {name: np.append(*(getattr(part, name) for part in parts)) for name in ("c", "lower", "upper")}
    lp = nl.LinearProgram(A=sparse.block_diag([part.A for part in parts], format="csr"), **joined)
    found, (m, n) = explained(lp), lp.A.shape
    changes = np.array([found.repair.get(f"R{i}", 0) for i in range(m)])
    mended = replace(lp, c=np.zeros(n), row_lower=lp.row_lower + changes, row_upper=lp.row_upper + changes)
    assert nl.optimize(mended, "highs-simplex").status == "solved"
    least = optimize.milp(
        np.append(np.zeros(n), np.ones(2 * m)),
        constraints=(sparse.hstack([lp.A, sparse.eye(m), -sparse.eye(m)]), lp.row_lower, lp.row_upper),
        bounds=(np.append(lp.lower, np.zeros(2 * m)), np.append(lp.upper, np.full(2 * m, INF))),
    )
    assert np.abs(changes).sum() == pytest.approx(least.fun) == found.repair_total and found.miss < least.fun


def short_by(miss, size=1.0):
    return lp_of([[1, 1]], [1, 1], [(2 * size + miss, INF)], [(0, size)] * 2)


@pytest.mark.parametrize(
    ("lp", "miss", "is_rounding"),
    [
        (short_by(3e-9), 3e-9, True),
        (short_by(3e-9, 0.0), 3e-9, True),
        (short_by(1e-4), 1e-4, False),
        (short_by(1, 1e9), 1, False),
        (short_by(2**-20, 1e9), 1e-6, True),
        (lp_of([[1e-9]], [1], [(2e-9, INF)], [(0, 1)]), 1e-9, False),
        (lp_of([[1, 1e-3], [0, 1]], [1, 1], [(1 + 3e-9, INF), (-INF, 0)], [(0, 1), FREE]), 3e-9, True),
        (lp_of([[1, -1e9], [0, 1]], [1, 1], [(-INF, 0), (-INF, 0)], [(5, INF), FREE]), 5e-9, False),
        (lp_of([[1]], [1], [FREE], [(1 + 3e-9, 1)]), 3e-9, True),
        (lp_of([[1]], [1], [(3, 1)], [FREE]), 2, False),
        (lp_of([[1, -1e8], [0, 1]], [1, 1], [(-INF, 1e6), (-INF, 0)], [(1e6 + 1, INF), FREE]), 1e-8, False),
        (short_by(1, 1e12), 1, False),
    ],
    ids=[
        "hair",
        "hair from 0",
        "slight",
        "one in 1e9",
        "last digits",
        "small units",
        "weak link",
        "big-M",
        "crossed by a hair",
        "crossed",
        "big-M and large limits",
        "one in 1e12",
    ],
)
def test_a_matter_of_rounding_is_called_one(lp, miss, is_rounding):
    found = explained(lp)
    assert found.miss == pytest.approx(miss, rel=0.1) and found.is_rounding == is_rounding
    assert ("a matter of rounding" in str(found)) == is_rounding


def test_a_slight_conflict_is_no_matter_of_rounding_if_the_lp_needs_a_real_repair():
    claim = find_proof(exact := exactly(lp := short_by(3e-9)))
    assert not explain_conflict(lp, exact, claim, {0: -1}).is_rounding


@pytest.mark.parametrize(("rows", "bounds"), [([(10, INF), (-INF, 5)], FREE), ([FREE, FREE], (10, 5))])
def test_limits_that_cross_by_a_hair_hide_no_worse_conflict(rows, bounds):
    found = explained(lp_of([[0, 1], [0, 1]], [1, 1], rows, [(0.1 + 0.2, 0.3), bounds]))
    assert not found.is_rounding and "accept" not in str(found)


def test_the_printed_repair_has_all_its_digits():
    assert "by 333233.3333333333" in str(explained(lp_of([[3], [1]], [1], [(1e6, INF), (-INF, 100)], [FREE])))


def test_the_conflict_is_kept_if_the_repair_is_cut_short(tmp_path):
    def kill():
        raise TimeoutError

    proving.prove_into(short_by(1), tmp_path / "proof", 10.0)
    with pytest.raises(TimeoutError):
        proving.explain_into(short_by(1), tmp_path / "proof", tmp_path / "why", kill)
    found = pickle.loads((tmp_path / "why").read_bytes())
    assert (found.miss, found.repair) == (1, None) and "not found within the limits" in str(found)


@pytest.mark.parametrize(("sense", "way"), [("max", "rises"), ("min", "falls")])
def test_a_ray_names_what_grows_and_the_gain_and_leaves_out_idle_columns(sense, way, tmp_path):
    costs = np.array([5, -4, 0, 7]) * (1 if sense == "max" else -1)
    names = ("sell", "buy", "idle", "capped")
    lp = lp_of([[1, -2, 0, 0]], costs, [(0, 0)], [POSITIVE, POSITIVE, FREE, (0, 1)], sense=sense, column_names=names)
    nl.write_mps(lp, path := tmp_path / "trade.mps")
    shown = " ".join(cli("prove", path).stdout.split())
    assert f"objective {way} by 3 at each" in shown and "gains as sell rises by 1 while buy rises by 0.5 time" in shown
    assert json.loads(cli("prove", path, "--json").stdout)["explanation"] == {
        "steps": {"sell": 1, "buy": 0.5},
        "gain": 3,
    }
