"""The page in Chromium, as a reader uses it."""

import shutil
from dataclasses import replace

import pytest
from support import ROOT, made_up_record, made_up_results

from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.html import as_html
from netlib_lf.results.reading import read_results

sync_api = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium")

SCRIPT, BOLD = "</script><script>document.title='run'</script>", "<b>bold</b>"
TIMES = {BOLD: [0.1, 0.2], SCRIPT: [0.3, 0.4], "slow": [0.9, None]}
INSTANCES = ["<!--<script>", "<img src=x>"]


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a page, which may neither fail nor ask for anything."""
    contexts, faults, file = [], [], tmp_path / "report.html"

    def open_page(html=None, width=1280, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, offline=True, **options))
        tab = contexts[-1].new_page()
        tab.set_default_timeout(15_000)
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))
        file.write_text(html or with_awkward_names(), encoding="utf-8")
        tab.goto(file.as_uri())
        return tab

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def with_awkward_names():
    runs = [
        made_up_record(name, solver, seconds, "solved" if seconds else "time_limit", seed)
        for solver, own in TIMES.items()
        for name, seconds in zip(INSTANCES, own, strict=True)
        for seed in range(2)
    ]
    curves = [replace(runs[0], curve={"seconds": [0.01, 0.1], "error": [1, 0]})]
    return as_html(comparison_page(made_up_results(runs, curves)))


def tip(tab):
    return tab.locator("#tip").inner_text()


def test_names_stay_text_and_pointing_gives_figures(opened):
    tab = opened()
    assert tab.locator("h1").inner_text() == f"{BOLD} wins" and tab.title() != "run"
    tab.locator("#ranking .track use").nth(1).hover(force=True)
    assert tip(tab).startswith(f"{SCRIPT}: 346 ms")
    tab.locator("#map .cells svg").hover(position={"x": 3, "y": 30})
    assert tip(tab) == f"{INSTANCES[0]}, {SCRIPT}: 300 ms, 3.00× the best"
    assert tab.locator("b, img").count() == 0


def test_the_keyboard_hides_a_line_walks_the_map_and_chooses_a_pair(opened):
    tab = opened()
    tab.locator("#profile .legend input").first.focus()
    assert tab.locator("#profile .series.faint").count() == 2
    tab.keyboard.press("Space")
    assert tab.locator("#profile .series:visible").count() == 2
    for key in ["Tab"] * 3 + ["ArrowRight", "ArrowDown", "ArrowDown"]:
        tab.keyboard.press(key)
    assert tip(tab) == f"{INSTANCES[1]}, slow: time_limit"
    for key in ["Tab", "ArrowDown", "ArrowDown"]:
        tab.keyboard.press(key)
    assert tab.locator(".tally").inner_text().startswith(f"slow is ahead on 0 of 2, and {SCRIPT} on 2")


def test_it_reads_without_a_script_and_prints(opened):
    tab = opened(java_script_enabled=False)
    assert all(tab.locator(f"#{plot} svg").first.is_visible() for plot in ("ranking", "profile", "map", "pair"))
    assert tab.locator("select:visible, input:visible").count() == 0
    method = tab.get_by_text("Threads for each solver")
    assert not method.is_visible()
    tab.emulate_media(media="print")
    assert method.is_visible()


def with_many_solvers():
    """On pilot4, piqp is just beyond twice the best. It fails on pilot, and in one of two runs on afiro."""
    times = {"fast": [1.0, 1.0, 1.0, 3.0], "piqp": [None, 2.0003, 0.5, 1.0], "slow": [900.0] * 4}
    times |= {f"solver_with_a_long_name:number_of_its_variant={k}": [5.0 + k] * 4 for k in range(14)}
    runs = [
        made_up_record(name, solver, seconds, "solved" if seconds else "inaccurate", message="row <b>R1 is off")
        for solver, own in times.items()
        for name, seconds in zip(["pilot", "pilot4", "afiro", "blend"], own, strict=True)
    ]
    runs += [
        made_up_record("afiro", "piqp", 0.5, "inaccurate", 1),
        made_up_record("blend", "slow", 9.0, "time_limit", 1),
    ]
    return as_html(comparison_page(made_up_results(runs)))


@pytest.fixture(scope="module")
def shared_tab(browser, tmp_path_factory):
    (file := tmp_path_factory.mktemp("page") / "report.html").write_text(with_many_solvers(), encoding="utf-8")
    context = browser.new_context(viewport={"width": 768, "height": 800}, offline=True, has_touch=True)
    context.set_default_timeout(15_000)
    yield context.new_page(), file.as_uri()
    context.close()


@pytest.fixture
def tablet(shared_tab):
    """Seventeen solvers, freshly opened on a touch screen."""
    (tab, address), faults = shared_tab, []
    tab.on("pageerror", lambda error: faults.append(error))
    tab.goto("about:blank")
    tab.goto(address)
    yield tab
    tab.emulate_media(media="null")
    assert faults == []


def filtered(tab, words):
    tab.locator("#filter").fill(words)
    return tab.locator("#sortable tbody tr:visible").evaluate_all(
        "rows => rows.map(row => `${row.cells[0].textContent} ${row.cells[1].textContent}`)"
    )


def test_the_long_table_filters_by_words_sorts_failures_together_and_keeps_its_edges(tablet):
    tablet.get_by_role("heading", name="Each instance").click()
    assert filtered(tablet, "PIQP inaccurate ") == ["pilot piqp", "afiro piqp"]
    assert tablet.locator("#filtered").inner_text() == "2 of 68 rows match “PIQP inaccurate”."
    assert filtered(tablet, "pilot fast") == ["pilot fast"]
    assert filtered(tablet, "pilot* fas") == ["pilot fast", "pilot4 fast"]
    assert filtered(tablet, "piqp solved") == ["pilot4 piqp", "blend piqp"]
    failed = filtered(tablet, "failed")
    tablet.get_by_role("button", name="status").click()
    assert filtered(tablet, "")[:3] == failed == ["pilot piqp", "afiro piqp", "blend slow"]
    assert "row <b>R1 is off" in tablet.locator("#sortable .reason").first.text_content()
    corner = tablet.locator("#sortable").evaluate(
        """table => {
            const box = table.parentNode, place = part => part.getBoundingClientRect();
            box.scrollTo(1e4, 1e4);
            return [box.scrollLeft > 0 && box.scrollTop > 0, place(table.rows[0].cells[5]).top - place(box).top,
                    place(table.rows[60].cells[0]).left - place(box).left];
        }"""
    )
    assert corner == [True, pytest.approx(0, abs=1), pytest.approx(0, abs=1)]


def test_the_profile_is_read_at_a_factor_and_fits_the_lines_shown(tablet):
    def ticks():
        return sorted(float(text.replace(",", "")) for text in tablet.locator("#profile .x-tick").all_text_contents())

    piqp = tablet.locator("#profile .legend label", has_text="piqp")
    assert piqp.locator("output").inner_text() == "1 of 4" and ticks()[-1] == 1000
    assert tablet.evaluate("document.documentElement.scrollWidth") <= 768
    tablet.get_by_role("button", name="Hide all").click()
    piqp.click()
    assert tablet.locator("#profile .series:not(.off)").count() == 1 and ticks()[-1] == 3
    tablet.locator("#profile .plot").press("ArrowRight")
    assert tip(tablet) == "piqp: 2 of 4 within 2.001× the best"
    tablet.locator("#profile input[type=number]").fill("2.01")
    tablet.locator("#profile select").select_option("10")
    assert piqp.locator("output").inner_text() == "2 of 4" and ticks()[-1] == 10


def test_after_back_the_plots_and_the_table_show_what_their_controls_say(tablet):
    tablet.locator("#pair select").last.select_option("slow")
    tablet.locator("#profile .legend input").first.uncheck()
    tablet.get_by_role("heading", name="Each instance").click()
    filtered(tablet, "slow")
    tablet.goto("about:blank")
    tablet.go_back()
    sync_api.expect(tablet.locator("#pair .y-title span")).to_have_text("slow")
    sync_api.expect(tablet.locator("#profile .series.off")).to_have_count(1)
    sync_api.expect(tablet.locator("#sortable tbody tr:not([hidden])")).to_have_count(4)
    assert tablet.locator("#pair select").last.input_value() == "slow"


def test_a_pair_has_its_ratio_the_instances_furthest_apart_and_the_reasons_for_failures(tablet):
    assert "fast took 1.22× as long as piqp on the 2 that both solved" in tablet.locator(".tally").inner_text()  # √1.5
    assert tablet.locator(".apart li").all_inner_texts() == [
        "pilot4: 2.00× (1.00 s against 2.00 s)",
        "pilot: inaccurate (row <b>R1 is off)",
        "afiro: inaccurate (1/2 solved)",
        "blend: 3.00× (1.00 s against 3.00 s)",
    ]


def test_the_first_tap_on_each_plot_gives_figures_and_one_elsewhere_hides_them(tablet):
    for mark, words in (
        ("#ranking .track use", "fast: "),
        ("#map .cells svg", "× the best"),
        ("#pair use", "row <b>R1"),
    ):
        tablet.locator(mark).first.tap(force=True)
        assert tablet.locator("#tip").is_visible() and words in tip(tablet)
    tablet.locator("h1").tap()
    assert not tablet.locator("#tip").is_visible()


def test_every_solvers_times_are_printed_within_the_paper(tablet):
    tablet.pdf(page_ranges="1")
    tablet.emulate_media(media="print")
    assert tablet.locator(".times th.n:visible").count() == 17 and tablet.locator(".times td.n:visible").count() == 68
    edges = tablet.locator("table:visible").evaluate_all("all => all.map(each => each.getBoundingClientRect().right)")
    assert max(edges) <= 768


@pytest.fixture(scope="module")
def field():
    return as_html(comparison_page(read_results(ROOT / "reports/field-strict")))


@pytest.mark.parametrize(("width", "last_row"), [(1280, -2), (400, 5)])
def test_the_fields_verdict_and_picture_are_on_the_first_screen(opened, field, width, last_row):
    tab = opened(field, width)
    row = tab.locator("#ranking .row").all()[last_row].bounding_box()
    assert row["y"] + row["height"] <= 800 and len(field.encode()) < 3e6
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
