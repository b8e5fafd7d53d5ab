import pytest
from support import made_up_record, made_up_results

from netlib_lf.report.context import cautions


@pytest.mark.parametrize(("other", "count"), [(0.0, 1), (-1.9999, 0)])
def test_certified_objectives_that_disagree_are_called_out(other, count):
    runs = [
        made_up_record("lp", solver, 1.0, rule="strict", tol=1e-6, certified=True, objective=objective)
        for solver, objective in (("a", other), ("b", -2.0))
    ]
    assert sum("-2 by b" in text for text in cautions(made_up_results(runs))) == count
