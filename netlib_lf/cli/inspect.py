"""`inspect`."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ..report.text import brief, count
from . import options as opt
from .output import note, print_pairs

if TYPE_CHECKING:
    from ..problems.summary import Summary


def _advice_in_words(summary: Summary) -> list[tuple[str, str]]:
    pairs = []
    for advice in summary.advice:
        worst = f"; the worst {len(advice.worst)}" if advice.count > len(advice.worst) else ""
        pairs.append(("advice", f"{advice.symptom} ({count(advice.count)}{worst}):"))
        pairs += [*(("", f"  {spot.text}") for spot in advice.worst), ("", advice.cure)]
    if (scaling := summary.scaling) is not None:
        verdict = "would cure" if scaling.cures else "would not cure"
        ranges = f"from {brief(scaling.range)} to {brief(scaling.scaled_range)}"
        pairs.append(("scaling", f"alone it {verdict} the matrix's range: largest over smallest entry goes {ranges}"))
        if scaling.cures and scaling.moves_range:
            pairs.append(("", "But that only moves the range into the costs or the bounds, so mend the model too."))
    return pairs or [("advice", "none")]


def inspect(
    file: opt.ModelArgument,
    as_json: opt.Json = False,
    cross_check: Annotated[
        bool, Option("--cross-check", help="Say where highspy or pysmps would read another model.")
    ] = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Show a model's sizes, coefficient ranges and warnings, and name what may trouble a solver."""
    from ..bench.instances import one_instance, only_lps
    from ..formats import cross_check as others
    from ..formats.reading import read_quietly
    from ..formats.source import Source
    from ..problems.summary import summarise
    from ..results.codec import to_plain

    (instance,), limits = only_lps([one_instance(file)]), opt.read_limits(max_bytes, max_line_length)
    lp = read_quietly(Path(instance.path), label=instance.path, for_proof=False, **limits)
    summary = replace(summarise(lp), name=lp.name or instance.name)
    readers = others.cross_check(Source(Path(instance.path), **limits), lp) if cross_check else {}
    if as_json:
        for warning in lp.warnings:
            note(f"warning: {warning}")
        facts = to_plain(summary)
        if cross_check:
            facts["cross_check"] = to_plain(readers)
        print(json.dumps(facts))
        return
    pairs = [
        ("name", summary.name),
        ("rows", count(summary.rows)),
        ("columns", count(summary.columns)),
        ("nonzeros", count(summary.nonzeros)),
        ("sense", lp.sense),
        ("constant", f"{lp.constant:.10g}"),
        ("feasibility form", f"{count(summary.lf_rows)} × {count(summary.lf_columns)}"),
    ]
    for part, span in summary.coefficient_ranges.items():
        pairs.append((f"|{part}|", "{:g} to {:g}".format(*span) if span else "all zero or infinite"))
    pairs += [("warning", warning) for warning in lp.warnings] or [("warnings", "none")]
    pairs += _advice_in_words(summary)
    for reader, found in readers.items():
        pairs += [(reader, f"{found.verdict}: {text}") for text in found.findings] or [(reader, "the same model")]
    print_pairs(pairs)
