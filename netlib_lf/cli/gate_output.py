"""The gate's outcome as text, Markdown and JUnit XML."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from rich.console import Console
from rich.text import Text

from ..files import append_to, write_atomically
from ..gate.bisection import Bisection
from ..gate.decide import Decision, Finding, Judgement
from ..report.tables.table import Table
from ..report.text import duration, markdown, printable
from .bisection_output import bisection_table
from .output import try_writing

_SECTIONS = {
    Decision.REGRESSION: "Regressions",
    Decision.IMPROVEMENT: "Improvements",
    Decision.NOISY: "Too noisy to judge",
    Decision.SKIPPED: "Not compared",
}
_COUNTED = {
    Decision.REGRESSION: "regressed",
    Decision.IMPROVEMENT: "improved",
    Decision.UNCHANGED: "unchanged",
    Decision.NOISY: "too noisy",
    Decision.SKIPPED: "not compared",
}
_MOST_UNCHANGED = 12  # rows; beyond that, only each solver's mean is shown
_TO_SHRINK = "To cut a model down to a few rows on which the answer is still lost:"


@dataclass(frozen=True)
class GateReport:
    judgement: Judgement
    bisections: Sequence[Bisection] = ()
    shrink_commands: Sequence[str] = ()


def _cells(finding: Finding) -> list[str]:
    ratio = "–" if finding.ratio is None else f"{finding.ratio:.2f}"
    interval = "–" if finding.interval is None else "{:.2f} to {:.2f}".format(*finding.interval)
    return [finding.case, finding.metric, finding.note, ratio, interval]


def _row(finding: Finding) -> list[str]:
    case, metric, note, ratio, interval = _cells(finding)
    old, new = finding.old_seconds, None
    if old is not None and finding.ratio is not None:
        new = old * finding.ratio
    return [case, metric, note, duration(old), duration(new), ratio, interval]


def _table(title: str, findings: list[Finding]) -> Table:
    """Without the columns that no finding fills."""
    headers, rows = ["case", "what", "note", "old", "new", "new / old", "interval"], list(map(_row, findings))
    shown = [k for k in range(len(headers)) if any(row[k] not in ("", "–") for row in rows)]
    words = sum(k < 3 for k in shown)
    return Table(title, [headers[k] for k in shown], [[row[k] for k in shown] for row in rows], left=words)


def _tables(judgement: Judgement) -> list[Table]:
    tables = [_table(title, judgement.having(verdict)) for verdict, title in _SECTIONS.items()]
    unchanged = [finding for finding in judgement.having(Decision.UNCHANGED) if finding.interval]
    if sum(not finding.pooled for finding in unchanged) > _MOST_UNCHANGED:
        tables.append(_table("Each solver over all its cases", [finding for finding in unchanged if finding.pooled]))
    else:
        tables.append(_table("Unchanged", unchanged))
    tables.append(Table("Left out", ["model", "why"], list(judgement.left_out.items()), left=2))
    return [table for table in tables if table.rows]


def _in_a_word(judgement: Judgement) -> str:
    if judgement.failed:
        return "failed"
    return "passed" if judgement.judged else "could not judge"


def _summary(judgement: Judgement) -> tuple[str, str]:
    verdicts = list(judgement.by_case().values())
    tally = ", ".join(
        f"{verdicts.count(verdict)} {words}" for verdict, words in _COUNTED.items() if verdict in verdicts
    )
    text = f"Threshold {judgement.threshold:.0%}. Of {len(verdicts)} case(s), each a model with a solver: {tally}."
    if judgement.failed and Decision.REGRESSION not in verdicts:
        text += " But taken together, one solver's cases have slowed."
    if ratios := [f.ratio for f in judgement.having(Decision.UNCHANGED) if f.interval and f.ratio]:
        text += f" Unchanged times range from {min(ratios):.2f} to {max(ratios):.2f} of the old."
    return f"Timing gate {judgement.title}: {_in_a_word(judgement)}", text


def show(report: GateReport, console: Console) -> None:
    for table in _tables(report.judgement):
        table.show(console)
    title, text = _summary(report.judgement)
    console.print(Text(printable(title), "bold"), Text(text), sep="\n")
    for found in report.bisections:
        console.print()
        bisection_table(found).show(console)
    if report.shrink_commands:
        console.print(f"\n{_TO_SHRINK}")
    for command in report.shrink_commands:
        console.print(f"  {printable(command)}", soft_wrap=True)


def as_markdown(report: GateReport) -> str:
    title, text = _summary(report.judgement)
    tables = _tables(report.judgement) + [bisection_table(found) for found in report.bisections]
    parts = [f"## {markdown(title)}\n", f"{text}\n", *(table.markdown(3) for table in tables)]
    if report.shrink_commands:
        parts += [f"{_TO_SHRINK}\n", "".join(f"    {printable(command)}\n" for command in report.shrink_commands)]
    return "\n".join(parts)


def as_junit(judgement: Judgement) -> str:
    tags = {Decision.REGRESSION: "failure", Decision.NOISY: "skipped", Decision.SKIPPED: "skipped"}
    used = [tags.get(finding.verdict) for finding in judgement.findings]
    counts = {"tests": len(used), "failures": used.count("failure"), "errors": 0, "skipped": used.count("skipped")}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root, "testsuite", {key: str(n) for key, n in counts.items()}, name="netlib-lf regress"
    )
    for finding, tag in zip(judgement.findings, used, strict=True):
        case, metric, note, ratio, interval = map(printable, _cells(finding))
        element = ElementTree.SubElement(suite, "testcase", classname=case, name=metric)
        message = f"{finding.verdict}: new / old {ratio}, interval {interval}. {note}".strip()
        if tag:
            ElementTree.SubElement(element, tag, message=message)
        else:
            ElementTree.SubElement(element, "system-out").text = message
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def write_files(report: GateReport, page: Path | None, junit: Path | None) -> bool:
    """Returns whether all could be written. One that fails does not cost the others."""
    written = []
    if page:
        written.append(try_writing(write_atomically, page, as_markdown(report)))
    if junit:
        written.append(try_writing(write_atomically, junit, as_junit(report.judgement)))
    if summary := os.environ.get("GITHUB_STEP_SUMMARY"):
        written.append(try_writing(append_to, Path(summary), as_markdown(report)))
    return all(written)
