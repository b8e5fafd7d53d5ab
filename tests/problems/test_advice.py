"""What `inspect` says of a shaky model, and that it leaves a sound one alone."""

import json
from dataclasses import replace

import numpy as np
import pytest
from planted import INF, lp_of
from scipy import sparse
from support import TINY, cli, planted_lp

import netlib_lf as nl
from netlib_lf.problems.advice import advice_on, scaling_of

AT_MOST, AT_LEAST, POSITIVE = (-INF, 4), (1, INF), (0, INF)


def small(A, c=None, rows=None, bounds=None):
    m, n = np.shape(A)
    return lp_of(A, c or list(range(1, n + 1)), rows or [AT_MOST] * m, bounds or [POSITIVE] * n)


def found(lp):
    return {advice.kind: [spot.rows + spot.columns for spot in advice.worst] for advice in advice_on(lp)}


@pytest.mark.parametrize(
    ("lp", "expected"),
    [
        (small([[1, -1e6], [1, 2e6]]), {"big_entries": [["R1", "C1"], ["R0", "C1"]]}),
        (small([[1, 0], [0, 1e-9]]), {"tiny_entries": [["R1", "C1"]]}),
        (small([[1, 1], [1e-5, 1e5]]), {"wide_rows": [["R1"]]}),
        (small([[1, 1e-5], [1, 1e5]]), {"wide_columns": [["C1"]]}),
        (small([[1, 1]], rows=[(-1e15, 1)], bounds=[POSITIVE, (0, 999999999)]), {"huge_bounds": [["R0"], ["C1"]]}),
        (small([[1, 1]], c=[1, -1e12]), {"huge_costs": [["C1"]]}),
        (small([[0.1, 0.7, 0], [1, 2, 3], [0.3, 2.1, 0]]), {"duplicate_rows": [["R0", "R2"]]}),
        (small([[1, 3], [-1, -3]], rows=[AT_MOST, AT_LEAST]), {"duplicate_rows": [["R0", "R1"]]}),
        (small([[1, 5, 2], [2, 1, 4]], c=[3, 1, 6]), {"duplicate_columns": [["C0", "C2"]]}),
        (small([[1, 2, 3], [1, 1, 0], [-2, -4, -6.0000001]]), {"nearly_parallel_rows": [["R0", "R2"]]}),
        (small([[1, 1, 1], [2, 2 + 1e-9, 0], [0, 0, 1]]), {"nearly_parallel_columns": [["C0", "C1"]]}),
    ],
)
def test_each_kind_is_named_with_its_worst_first(lp, expected):
    assert found(lp) == expected


@pytest.mark.parametrize(
    "lp",
    [
        small([[1, 3], [1, 3]], rows=[AT_MOST, AT_LEAST]),
        small([[1, 3], [-1, -3]]),
        small([[1, 2], [1, -2]]),
        small([[1, 1], [2, 2]], c=[3, 4], rows=[AT_MOST, AT_LEAST]),
        small([[1, -1], [2, -2]], c=[3, -3], rows=[AT_MOST, AT_LEAST]),
        small([[1, 1]], c=[3, 3]),
        small([[0, 0]]),
        lp_of([], [1], [], [POSITIVE]),
    ],
    ids=[
        "a range",
        "a negated range",
        "other signs",
        "a tariff",
        "a split free variable",
        "slacks",
        "no entry",
        "no row",
    ],
)
def test_a_sound_model_gets_no_advice(lp):
    assert found(lp) == {} and scaling_of(lp) is None


def test_planted_rows_are_found_among_thousands():
    lp = planted_lp(3000, 5000, 6)[0]
    near = lp.A[[7]].copy()
    near.data[0] *= 1 + 1e-9
    sides = np.append(lp.row_upper, [1, 1])
    lp = replace(lp, A=sparse.vstack([lp.A, -3 * lp.A[[5]], near], format="csr"), row_lower=sides, row_upper=sides)
    assert found(lp) == {"duplicate_rows": [["R5", "R3000"]], "nearly_parallel_rows": [["R7", "R3001"]]}


def test_scaling_cures_units_but_not_a_cycle():
    units, cycle = scaling_of(small([[1, 2e11], [3, 1e11]])), scaling_of(small([[1, 1], [1, 1e11]]))
    assert units.cures and units.scaled_range == pytest.approx(6**0.5) and units.range == pytest.approx(2e11)
    assert not cycle.cures and cycle.scaled_range == pytest.approx(1e11**0.5)


def test_inspect_prints_it_and_adds_it_to_the_json(tmp_path):
    nl.write_mps(small([[1, 1], [1, 1e11]]), path := tmp_path / "shaky.mps")
    shown, facts = cli("inspect", path).stdout, json.loads(cli("inspect", path, "--json").stdout)
    assert "1e+11 on C1 in R1" in shown and "Take the least M" in shown and "would not cure" in shown
    assert facts["advice"][0]["worst"][0]["value"] == 1e11 and facts["scaling"]["cures"] is False
    assert cli("inspect", TINY).stdout.split()[-2:] == ["advice", "none"]


def test_the_table1_lps_get_little_advice(netlib):
    counts = [len(advice_on(nl.read_mps(name))) for name in ("adlittle", "blend", "brandy", "bandm", "stocfor1")]
    assert max(counts) <= 1 and counts.count(0) >= 3


def test_scaling_only_moves_the_range_of_a_big_m():
    big_m = small([[1, 0], [1, -1e11]], rows=[AT_LEAST, (-INF, 0)], bounds=[POSITIVE, (0, 1)])
    in_other_units = small([[1, 2], [3e11, 1e11]], rows=[AT_MOST, (-INF, 5e11)])
    assert [(each.cures, each.moves_range) for each in map(scaling_of, (big_m, in_other_units))] == [
        (True, True),
        (True, False),
    ]
