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
def opened(browser):
    """Opens a page, which may neither fail nor ask for anything."""
    contexts, faults = [], []

    def open_page(html=None, width=1280, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, offline=True, **options))
        tab = contexts[-1].new_page()
        tab.on("pageerror", lambda error: faults.append(error))
        tab.on("request", lambda request: faults.append(request.url))
        tab.set_content(html or with_awkward_names())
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


@pytest.fixture(scope="module")
def field():
    return as_html(comparison_page(read_results(ROOT / "reports/field-strict")))


@pytest.mark.parametrize(("width", "last_row"), [(1280, -2), (400, 5)])
def test_the_fields_verdict_and_picture_are_on_the_first_screen(opened, field, width, last_row):
    tab = opened(field, width)
    row = tab.locator("#ranking .row").all()[last_row].bounding_box()
    assert row["y"] + row["height"] <= 800 and len(field.encode()) < 3e6
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
