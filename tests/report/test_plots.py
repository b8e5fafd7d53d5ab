import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from support import made_up_record, made_up_results

from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.plots import line_styles
from netlib_lf.report.plots.drawing import drawn
from netlib_lf.report.plots.style import as_pdf, as_png
from netlib_lf.report.plots.ticks import NARROWEST, log_ticks
from netlib_lf.results.measures import ITERATIONS
from netlib_lf.solvers import registry

pytestmark = pytest.mark.draws


def results_of(*labels):
    return made_up_results([made_up_record("p", label, 1.0 + k / 10) for k, label in enumerate(labels)])


def page_of(**times):
    """Each solver has a time for each instance. None is a failure."""
    runs = [
        made_up_record(f"p{k}", solver, seconds, "solved" if seconds else "time_limit")
        for solver, own in times.items()
        for k, seconds in enumerate(own)
    ]
    return comparison_page(made_up_results(runs))


def looks(*labels):
    return line_styles.looks(results_of(*labels).manifest.solvers)


def test_every_built_in_solver_has_a_colour_of_its_own():
    assert set(registry.BUILT_IN) <= set(line_styles.BUILT_IN)
    assert len({look.colour for look in line_styles.BUILT_IN.values()}) == len(line_styles.BUILT_IN)


def test_a_solver_keeps_its_look_whoever_else_takes_part():
    few, many = looks("mine", "highs-ipm"), looks("skm", "highs-ipm:presolve=off", "highs-ipm", "yours", "mine")
    assert few.items() <= many.items()


def test_variants_of_one_solver_differ_in_colour_and_in_marker():
    variants = looks(*(f"askm:beta={k}" for k in range(1, 13))).values()
    assert len({look.colour for look in variants}) == len({look.marker for look in variants}) == 12


def test_the_picture_has_each_mean_within_its_interval_and_opens_a_mark_that_holds_a_charge():
    runs = [
        made_up_record(name, "a", 0.999 * 2**seed + 0.001 * (2**seed - 1), seed=seed)
        for name in "pq"
        for seed in (0, 1)
    ]
    runs += [made_up_record("p", "b", 4.0, seed=seed) for seed in (0, 1)] + [made_up_record("q", "b", 1.0, "error")]
    (a,), (b,) = (row.dots for row in comparison_page(made_up_results(runs)).picture.rows)
    # Two cells with a standard error of ln 2 / 2 each, and two degrees of freedom, for which t is 4.303.
    factor = math.exp(4.3027 * math.log(2) / 2 * math.sqrt(2) / 2)
    assert a.value == pytest.approx(math.sqrt(2) - 0.001)
    assert a.interval == pytest.approx((math.sqrt(2) / factor - 0.001, math.sqrt(2) * factor - 0.001), rel=1e-4)
    assert (a.is_open, b.is_open) == (False, True)


def test_the_map_shades_by_time_against_the_best_and_marks_failures():
    time_map = page_of(a=[2.0, 0.1, None], b=[2.5, 0.7, None], c=[None, 0.2, None]).time_map
    assert time_map.instances == ["p1", "p0", "p2"]
    assert [[time_map.legend[shade].words for shade in row] for row in time_map.shades] == [
        ["the best", "the best", "failed"],
        ["up to 10×", "up to 1.5×", "failed"],
        ["up to 2×", "failed", "failed"],
    ]


def test_a_pair_puts_a_failure_on_the_edge():
    (panel,) = page_of(a=[1.0, 2.0], b=[3.0, None]).pair.panels
    assert (panel.x.title, panel.y.title) == ("a", "b")
    assert [(m.x, m.y, m.is_open) for m in panel.series[0].marks] == [(1, 3, False), (2, panel.y.high, True)]


def test_an_axis_of_any_length_has_two_to_six_ticks():
    for low in np.geomspace(1e-12, 10, 40):
        assert {len(log_ticks(low, low * span)) for span in np.geomspace(NARROWEST, 1e40, 300)} <= {2, 3, 4, 5, 6}


@pytest.mark.parametrize("seconds", [[0.00011, 0.00012], [1e-6, 9.0]])
def test_labels_neither_overlap_nor_leave_the_figure(seconds):
    labels = ["a", "a " + "long " * 20]
    runs = [
        made_up_record("p", label, each, primal_residual=1e-5, objective_gap=0)
        for label, each in zip(labels, seconds, strict=True)
    ]
    page = comparison_page(made_up_results(runs, [replace(runs[0], curve={"seconds": seconds, "error": [1, 1e-5]})]))
    for figure in map(drawn, (page.profile, page.convergence)):
        figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in figure.axes[0].get_xticklabels(which="both") if text.get_text()]
        assert len(boxes) >= 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        assert figure.legends[0].get_window_extent().width <= figure.bbox.width


def test_a_curve_with_no_finite_error_still_has_its_panel():
    run = made_up_record("p", "a", 1.0, "diverged")
    results = made_up_results([run], [replace(run, curve={"seconds": [0.1, 1.0], "error": [None, None]})])
    assert as_png(drawn(comparison_page(results).convergence)).startswith(b"\x89PNG")


def converging(solver, steps, status="solved"):
    """For each seed, a run whose error falls from 1 to 1e-4 at a linear rate, in that many steps."""
    return [
        made_up_record(
            *("p", solver, 1.0, status, seed),
            **{"iterations": last, "primal_residual": 1e-4, "objective_gap": 0},
            curve={"iterations": list(range(0, last + 1, 100)), "error": np.logspace(0, -4, last // 100 + 1).tolist()},
        )
        for seed, last in enumerate(steps)
    ]


def convergence_of(runs):
    return comparison_page(made_up_results(runs, runs), ITERATIONS).convergence


def test_convergence_has_the_median_and_the_range_of_all_seeds_on_a_linear_axis():
    plot = convergence_of(converging("a", [400, 1600, 800]))
    (panel,) = plot.panels
    (at_200,) = [mark for mark in panel.series[0].marks if mark.x == 200]
    assert (at_200.y, *at_200.interval) == pytest.approx((0.1, 0.01, 0.1**0.5))
    assert (panel.x.low, panel.x.is_log, panel.series[0].markers[-1].x) == (0, False, 800)
    assert "median of 3 seeds" in plot.note and len(drawn(plot).axes[0].collections) == 1
    assert "one seed alone" in convergence_of(converging("a", [400])).note


def test_lines_that_coincide_have_markers_apart_and_a_long_failure_squashes_nothing():
    plot = convergence_of(converging("a", [2000]) + converging("b", [2000]) + converging("c", [50_000], "time_limit"))
    a, b, c = plot.panels[0].series
    assert len(a.markers) > 2 and {mark.x for mark in a.markers} & {mark.x for mark in b.markers} == {2000}
    assert c.markers[-1].is_open and c.markers[-1].x <= plot.panels[0].x.high < 7000
    assert max(row["x"] for row in plot.data) == 50_000


def test_a_pdf_has_no_type_3_font_and_no_caption():
    figure = drawn(page_of(a=[1.0]).picture)
    pdf = as_pdf(figure)
    assert b"/Type3" not in pdf and b"/FontFile2" in pdf
    figure.texts[0].set_text("Another note")
    assert as_pdf(figure) == pdf


def test_the_first_screen_says_that_an_instance_is_left_out():
    runs = [made_up_record("p", "a", 1.0), made_up_record("q", "a", 0.0, "error", ran=False)]
    assert comparison_page(made_up_results(runs)).caveats == [
        "1 of the 2 instances could not be compared, and no figure includes it."
    ]
    assert comparison_page(made_up_results(runs[:1])).caveats == []


def test_a_dagger_is_explained_only_where_one_is_shown():
    assert "†" not in page_of(a=[1.0, 1.0], b=[None, None]).brief.notes[0]
    assert page_of(a=[1.0, 1.0], b=[1.0, None]).brief.notes[0].startswith("† holds a charge for each failure.")


def test_long_names_in_the_map_keep_their_ends():
    names = [f"production_plan_of_the_north_week_0{k}" for k in (1, 2)]
    page = comparison_page(made_up_results([made_up_record(name, "a", 1.0) for name in names]))
    assert [label.get_text()[-7:] for label in drawn(page.time_map).axes[0].get_xticklabels()] == ["week_01", "week_02"]
