"""The docs' picture of a report: the first screen of the field's page. Nothing is measured here."""

import shutil

from playwright.sync_api import sync_playwright

from .field import REPORTS

PICTURE = REPORTS.parent / "docs/report.png"


def run() -> str:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1200, "height": 800})
        tab.goto((REPORTS / "field-strict/report.html").as_uri())
        height = tab.locator("main").evaluate("main => main.offsetTop") - 10
        tab.screenshot(path=PICTURE, clip={"x": 0, "y": 0, "width": 1200, "height": height})
    return f"Wrote {PICTURE.name}."
