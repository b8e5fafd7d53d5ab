import numpy as np
import pytest
from support import made_up_record

from netlib_lf.bench.stats import Cell
from netlib_lf.paper.claims.evidence import load_evidence
from netlib_lf.paper.claims.races import race, solve_seconds, verdict_on
from netlib_lf.paper.claims.wording import claims
from netlib_lf.paper.theorem import theorem_bound


@pytest.mark.parametrize(
    ("supporting", "universal", "verdict"),
    [(9, False, "holds"), (9, True, "holds in part"), (4, False, "holds in part"), (3, False, "not reproduced")],
)
def test_verdict_rule(supporting, universal, verdict):
    assert verdict_on([k < supporting for k in range(10)], universal) == verdict


def test_a_case_needs_a_finished_run_and_a_margin():
    def cell(seconds, status="solved"):
        return Cell([made_up_record("p", "s", seconds, status)])

    pairs = [([cell(3), cell(1)], cell(2)), ([cell(1.96)], cell(2)), ([cell(0.1, "diverged")], cell(2))]
    found = race([*pairs, ([cell(5)], cell(1, "time_limit"))], solve_seconds)
    assert found.wins == [True, False, False, True] and found.cost_ratio == pytest.approx(0.7)


def test_without_records_nothing_is_claimed(tmp_path):
    assert {claim.verdict for claim in claims(load_evidence(tmp_path))} == {"not measured"}


def test_bound_is_equation_11_and_has_its_limit_at_lambda_zero():
    k = np.array([1, 2, 50])
    assert theorem_bound(k, 10, 4, 1.0, 4.0, 3.0)[1] == pytest.approx(4 * 3 / (4 * (1.2**2 - 0.8**2) ** 2))
    assert theorem_bound(k, 10, 4, 0, 4.0, 3.0) == pytest.approx(theorem_bound(k, 10, 4, 1e-9, 4.0, 3.0), rel=1e-5)
