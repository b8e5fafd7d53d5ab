"""The gate's outcome as text, Markdown and JUnit XML."""

import json
import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from xml.etree import ElementTree

from rich.console import Console
from rich.text import Text

from ..files import append_to, write_atomically
from ..gate.bisection import Bisection
from ..gate.decide import CaseResult, Decision, GateResult, Metric
from ..report.tables.table import Table
from ..report.text import duration, markdown, printable
from .bisection_output import bisection_table
from .output import try_writing


class _Section(Enum):
    """Each with its title, and the words for a case in it. What matters most comes first."""

    BROKEN = "Broken", "broken"
    REGRESSION = "Regressions", "regressed"
    NOISY = "Too noisy to judge", "too noisy"
    SKIPPED = "Not compared", "not compared"
    SLOWER = "Slower, but within the threshold", "slower but within the threshold"
    IMPROVEMENT = "Improvements", "improved"
    FASTER = "Faster, but within the threshold", "faster but within the threshold"
    UNCHANGED = "No change shown", "with no change shown"

    def __init__(self, title: str, words: str) -> None:
        self.title, self.words = title, words


_MOST_UNCHANGED = 12  # rows; beyond that, only each solver's mean is shown
_COLOURS = re.compile(r"\x1b\[[0-9;]*[mK]")
_TO_SHRINK = "To cut a model down to a few rows on which the answer is still lost:"


@dataclass(frozen=True)
class GateReport:
    gate_result: GateResult
    bisections: Sequence[Bisection] = ()
    shrink_commands: Sequence[str] = ()
    against: str = ""  # as it was typed, which stays the same from one run of CI to the next


def _section(finding: CaseResult) -> _Section:
    if finding.verdict == Decision.UNCHANGED and finding.interval:
        low, high = finding.interval
        if low > 1 or high < 1:
            return _Section.SLOWER if low > 1 else _Section.FASTER
    return _Section[finding.verdict.name]


def _what_happened(finding: CaseResult) -> str:
    if finding.headline:
        return finding.headline
    if finding.verdict == Decision.UNCHANGED and finding.metric == Metric.ITERATIONS:
        return "within the limit"
    if finding.verdict != Decision.REGRESSION:
        return _section(finding).words.removeprefix("with ")
    if finding.metric == Metric.STATUS:
        return "an answer is lost" if finding.lost_as else "a case has vanished"
    return "more iterations" if finding.metric == Metric.ITERATIONS else "slower by more than the threshold"


def _output_lines(finding: CaseResult) -> list[str]:
    return [printable(line.expandtabs()) for line in _COLOURS.sub("", finding.output).splitlines()]


def _cells(finding: CaseResult) -> list[str]:
    ratio = "–" if finding.ratio is None else f"{finding.ratio:.2f}"
    interval = "–" if finding.interval is None else "{:.2f} to {:.2f}".format(*finding.interval)
    return [finding.case, finding.metric, finding.note, ratio, interval]


def _row(finding: CaseResult) -> list[str]:
    case, metric, note, ratio, interval = _cells(finding)
    old, new = finding.old_seconds, None
    if old is not None and finding.ratio is not None:
        new = old * finding.ratio
    return [case, metric, note, duration(old), duration(new), ratio, interval]


def _table(title: str, findings: list[CaseResult]) -> Table:
    """Without the columns that no finding fills."""
    headers, rows = ["case", "what", "note", "old", "new", "new / old", "interval"], list(map(_row, findings))
    shown = [k for k in range(len(headers)) if any(row[k] not in ("", "–") for row in rows)]
    words = sum(k < 3 for k in shown)
    return Table(title, [headers[k] for k in shown], [[row[k] for k in shown] for row in rows], left=words)


def _tables(gate_result: GateResult) -> list[Table]:
    tables = []
    for section in _Section:
        title, findings = section.title, [finding for finding in gate_result.findings if _section(finding) == section]
        if section in (_Section.FASTER, _Section.UNCHANGED):
            findings = [finding for finding in findings if finding.interval]
            if sum(not finding.pooled for finding in findings) > _MOST_UNCHANGED:
                title, findings = f"{title}: each solver over all its cases", [each for each in findings if each.pooled]
        tables.append(_table(title, findings))
    tables.append(Table("Left out", ["model", "why"], list(gate_result.left_out.items()), left=2))
    return [table for table in tables if table.rows]


def _title(gate_result: GateResult) -> str:
    if gate_result.failed:
        word, sections = "failed", [_Section.BROKEN, _Section.REGRESSION]
    elif gate_result.judged:
        word, sections = "passed", [_Section.SLOWER]
    else:
        word, sections = "could not judge", [_Section.NOISY, _Section.SKIPPED]
    telling = [finding for finding in gate_result.findings if _section(finding) in sections]
    if not gate_result.failed:  # a commit that does not build is why its cases are not compared
        telling = [finding for finding in telling if finding.headline] or telling
    reasons = "; ".join(dict.fromkeys(map(_what_happened, telling)))
    return f"Gate {gate_result.title} {word}" + (f": {reasons}" if reasons else "")


def _tally(gate_result: GateResult) -> str:
    """Each case counts once, by the finding that matters most."""
    by_case: dict[str, _Section] = {}
    for section in _Section:
        for finding in gate_result.findings:
            if finding.is_of_one_case and _section(finding) == section:
                by_case.setdefault(finding.case, section)
    if not (sections := list(by_case.values())):
        return "No case was compared."
    counts = ", ".join(f"{sections.count(section)} {section.words}" for section in _Section if section in sections)
    text = f"Threshold {gate_result.threshold:.0%}. Of {len(sections)} case(s), each a model with a solver: {counts}."
    if gate_result.having(Decision.REGRESSION) and _Section.REGRESSION not in sections:
        text += " But taken together, one solver's cases have slowed."
    if ratios := [f.ratio for f in gate_result.having(Decision.UNCHANGED) if f.interval and f.ratio]:
        text += f" The times within the threshold range from {min(ratios):.2f} to {max(ratios):.2f} of the old."
    return text


def _outputs(gate_result: GateResult) -> list[tuple[str, list[str]]]:
    """The heading and the lines of each."""
    return [(f"Output of {each.case}", _output_lines(each)) for each in gate_result.findings if each.output.strip()]


def show(report: GateReport, console: Console) -> None:
    for heading, lines in _outputs(report.gate_result):
        console.print(Text(heading, "bold"), *(Text(f"  {line}") for line in lines), "", sep="\n", soft_wrap=True)
    for table in _tables(report.gate_result):
        table.show(console)
    console.print(Text(printable(_title(report.gate_result)), "bold"), soft_wrap=True)
    console.print(
        *(Text(printable(text)) for text in (_tally(report.gate_result), *report.gate_result.notes)), sep="\n"
    )
    for found in report.bisections:
        console.print()
        bisection_table(found).show(console)
    if report.shrink_commands:
        console.print(f"\n{_TO_SHRINK}")
    for command in report.shrink_commands:
        console.print(f"  {printable(command)}", soft_wrap=True)


def _titles(reports: Sequence[GateReport]) -> list[str]:
    """Of several gates, with the failures first, so that one that passed is not read as the verdict."""
    results = sorted((report.gate_result for report in reports), key=lambda each: (not each.failed, each.judged))
    return list(map(_title, results)) if len(reports) > 1 else []


def show_all(reports: Sequence[GateReport], console: Console) -> None:
    for report in reports:
        show(report, console)
        if len(reports) > 1:
            console.print()
    for title in _titles(reports):
        console.print(Text(printable(title), "bold"), soft_wrap=True)


def as_markdown(report: GateReport) -> str:
    title, text = _title(report.gate_result), _tally(report.gate_result)
    tables = _tables(report.gate_result) + [bisection_table(found) for found in report.bisections]
    parts = [f"## {markdown(title)}\n", f"{text}\n", *(f"{markdown(note)}\n" for note in report.gate_result.notes)]
    parts += [table.markdown(3) for table in tables]
    for heading, lines in _outputs(report.gate_result):
        parts += [f"### {markdown(heading)}\n", "".join(f"    {line}\n" for line in lines)]
    if report.shrink_commands:
        parts += [f"{_TO_SHRINK}\n", "".join(f"    {printable(command)}\n" for command in report.shrink_commands)]
    return "\n".join(parts)


def _add_suite(root: ElementTree.Element, gate_result: GateResult, name: str) -> None:
    tags = dict.fromkeys([Decision.BROKEN, Decision.REGRESSION], "failure")
    tags |= dict.fromkeys([Decision.NOISY, Decision.SKIPPED], "skipped")
    used = [tags.get(finding.verdict) for finding in gate_result.findings]
    counts = {"tests": len(used), "failures": used.count("failure"), "errors": 0, "skipped": used.count("skipped")}
    suite = ElementTree.SubElement(root, "testsuite", {key: str(n) for key, n in counts.items()}, name=printable(name))
    for finding, tag in zip(gate_result.findings, used, strict=True):
        case, metric, note, ratio, interval = map(printable, _cells(finding))
        element = ElementTree.SubElement(suite, "testcase", classname=case, name=metric)
        figures = "" if finding.ratio is None else f"new / old {ratio}, interval {interval}. "
        message = f"{_what_happened(finding)}: {figures}{note}".strip()
        if tag:
            ElementTree.SubElement(element, tag, message=message).text = "\n".join(_output_lines(finding)) or None
        else:
            ElementTree.SubElement(element, "system-out").text = message


def as_junit(*gate_results: GateResult) -> str:
    root = ElementTree.Element("testsuites")
    for each in gate_results:
        _add_suite(root, each, "netlib-lf regress" + (f" {each.title}" if len(gate_results) > 1 else ""))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def as_benchmark_json(reports: Sequence[GateReport]) -> str:
    """github-action-benchmark's `customSmallerIsBetter`."""
    entries: list[dict[str, object]] = [
        {
            "name": printable(f"{finding.case}: {finding.metric} against {report.against}"),
            "unit": "new / old",
            "value": round(finding.ratio, 4),
            **({"range": "{:.3f} to {:.3f}".format(*finding.interval)} if finding.interval else {}),
            "extra": printable(f"{_what_happened(finding)}, {report.gate_result.title}"),
        }
        for report in reports
        for finding in report.gate_result.findings
        if finding.ratio is not None and math.isfinite(finding.ratio)
    ]
    for report in reports:
        failures = [*report.gate_result.having(Decision.REGRESSION), *report.gate_result.having(Decision.BROKEN)]
        lost = sum(finding.ratio is None for finding in failures)
        entries.append({"name": printable(f"lost or broken against {report.against}"), "unit": "cases", "value": lost})
    return json.dumps(entries, indent=1) + "\n"


def write_files(reports: Sequence[GateReport], page: Path | None, junit: Path | None, export: Path | None) -> bool:
    """Returns whether all could be written. One that fails does not cost the others."""
    written, titles = [], "".join(f"- **{markdown(title)}**\n" for title in _titles(reports))
    text = "\n".join(filter(None, [titles, *map(as_markdown, reports)]))
    if page:
        written.append(try_writing(write_atomically, page, text))
    if junit:
        written.append(try_writing(write_atomically, junit, as_junit(*(report.gate_result for report in reports))))
    if export:
        written.append(try_writing(write_atomically, export, as_benchmark_json(reports)))
    if summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        written.append(try_writing(append_to, Path(summary), text))
    return all(written)
