"""How long a report takes to open in Chromium, and its size."""

import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.html import as_html
from netlib_lf.report.text import count, duration
from netlib_lf.results.manifest import Results
from netlib_lf.results.reading import read_results

from .common import seconds, side_by_side, table
from .field import REPORTS

MANY = 2000


def with_many_lps(results: Results, solvers: int) -> Results:
    """Its LPs over and over, under new names."""
    manifest, kept = results.manifest, dict(list(results.manifest.solvers.items())[:solvers])
    copies = [(f"{each.name}-{k}", each) for k in range(MANY) for each in manifest.instances][:MANY]
    runs_on = {each.name: [run for run in results.runs if run.instance == each.name] for each in manifest.instances}
    runs = [replace(run, instance=name) for name, each in copies for run in runs_on[each.name] if run.solver in kept]
    instances = [replace(each, name=name) for name, each in copies]
    return Results(replace(manifest, solvers=kept, instances=instances), runs, [])


def open_and_paint(browser: Browser, path: Path) -> None:
    with browser.new_page() as tab:
        tab.goto(path.as_uri())
        tab.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def run() -> str:
    field = read_results(REPORTS / "field-strict")
    cases = [field, with_many_lps(field, 2), with_many_lps(field, 6), with_many_lps(field, len(field.manifest.solvers))]
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        paths = [Path(folder, f"{k}.html") for k in range(len(cases))]
        sizes = [
            path.write_bytes(as_html(comparison_page(case)).encode()) for path, case in zip(paths, cases, strict=True)
        ]
        times = side_by_side(*(partial(seconds, partial(open_and_paint, browser, path)) for path in paths), rounds=3)
    rows = [
        [count(len(case.manifest.instances)), len(case.manifest.solvers), f"{size / 1e6:.1f} MB", duration(time)]
        for case, size, time in zip(cases, sizes, times, strict=True)
    ]
    return table(["LPs", "solvers", "size", "opens in"], rows)
