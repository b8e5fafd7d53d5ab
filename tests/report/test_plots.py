from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from support import made_up_record, made_up_results

from netlib_lf.report import line_styles, plots
from netlib_lf.report.style import as_png
from netlib_lf.report.ticks import log_ticks
from netlib_lf.results.stats import Ranking
from netlib_lf.solvers import registry


def results_of(*labels):
    return made_up_results([made_up_record("p", label, 1.0 + k / 10) for k, label in enumerate(labels)])


def drawn(*labels):
    """The colour, dashes and marker of each entry in the profile's legend."""
    results = results_of(*labels)
    (legend,) = plots.profile_figure(results, Ranking(results)).legends
    lines = [(line.get_color(), line.get_linestyle(), line.get_marker()) for line in legend.legend_handles]
    return dict(zip((text.get_text().strip() for text in legend.get_texts()), lines, strict=True))


def test_every_built_in_solver_has_a_colour_of_its_own():
    assert set(registry.BUILT_IN) <= set(line_styles.BUILT_IN)
    assert len({look.colour for look in line_styles.BUILT_IN.values()}) == len(line_styles.BUILT_IN)


def test_a_solver_keeps_its_look_whoever_else_takes_part():
    few, many = drawn("mine", "highs-ipm"), drawn("skm", "highs-ipm:presolve=off", "highs-ipm", "yours", "mine")
    assert few.items() <= many.items()
    assert many["highs-ipm:presolve=off"][0] == many["highs-ipm"][0]


def test_one_solver_under_many_labels_has_one_colour_and_many_looks():
    info = results_of("askm").manifest.solvers["askm"]
    merged = line_styles.looks({f"label {k}": info for k in range(12)}).values()
    assert {look.colour for look in merged} == {line_styles.BUILT_IN["askm"].colour}
    assert len({look.marker for look in merged}) == 12
    own = line_styles.looks(dict.fromkeys(["mine", "mine:depth=2", "mine@old"], replace(info, name=None))).values()
    assert len({look.colour for look in own}) == 1 and len({look.dashes for look in own}) == 3


def test_an_axis_of_any_length_has_two_to_six_ticks():
    for low in np.geomspace(1e-12, 10, 40):
        assert {len(log_ticks(low, low * span)) for span in np.geomspace(5, 1e40, 300)} <= {2, 3, 4, 5, 6}


@pytest.mark.parametrize("seconds", [[0.00011, 0.00012], [0.0002, 0.0019], [1e-6, 9.0]])
def test_labels_neither_overlap_nor_leave_the_figure(seconds):
    labels = ["a", "a:" + "option=1," * 12]
    runs = [
        made_up_record("p", label, each, primal_residual=1e-5, objective_gap=0)
        for label, each in zip(labels, seconds, strict=True)
    ]
    results = made_up_results(runs, [replace(runs[0], curve={"seconds": seconds, "error": [1, 1e-5]})])
    for draw in (plots.profile_figure, plots.convergence_figure):
        figure = draw(results, Ranking(results))
        figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in figure.axes[0].get_xticklabels(which="both") if text.get_text()]
        assert len(boxes) >= 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        assert figure.legends[0].get_window_extent().width <= figure.bbox.width


def test_a_curve_with_no_finite_error_still_has_its_panel():
    run = made_up_record("p", "a", 1.0, "diverged")
    results = made_up_results([run], [replace(run, curve={"seconds": [0.1, 1.0], "error": [None, None]})])
    assert as_png(plots.convergence_figure(results, Ranking(results))).startswith(b"\x89PNG")
