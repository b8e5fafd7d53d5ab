"""Short labels: a solver's name, and only the options that tell it from its siblings. The key has the rest."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

from ..results.manifest import Manifest, Results
from ..solvers.identity import SolverInfo
from .tables.table import Table

_OPTION = re.compile(r":(\w+)=([^:]+)")
_AND_MORE = "…"  # further options differ from a sibling's


@dataclass(frozen=True)
class LabelParts:
    name: str  # with its version, if it has one
    options: dict[str, str]

    @property
    def family(self) -> str:
        return self.name.partition("@")[0]


def parts_of(label: str) -> LabelParts:
    """A label that does not end in options, such as one that a user chose, is all name."""
    name, colon, rest = label.partition(":")
    options = dict(_OPTION.findall(colon + rest))
    return LabelParts(name, options) if name + _text_of(options) == label else LabelParts(label, {})


def _text_of(options: dict[str, str]) -> str:
    return "".join(f":{key}={value}" for key, value in options.items())


def _telling_keys(siblings: list[dict[str, str]]) -> list[str]:
    """Few keys that tell all these apart: each in turn is the one that separates most pairs, and then the first."""
    pairs = [(one, other) for one, other in combinations(siblings, 2) if one != other]
    keys, chosen = list(dict.fromkeys(key for options in siblings for key in options)), []
    while pairs:
        best = max(keys, key=lambda key: sum(one.get(key) != other.get(key) for one, other in pairs))
        pairs = [(one, other) for one, other in pairs if one.get(best) == other.get(best)]
        chosen.append(best)
    return chosen


def _shortened(labels: list[str]) -> dict[str, str]:
    families: defaultdict[str, dict[str, LabelParts]] = defaultdict(dict)
    for label in labels:
        families[parts_of(label).family][label] = parts_of(label)
    short = {}
    for members in families.values():
        siblings = [parts.options for parts in members.values()]
        keys = _telling_keys(siblings)
        shared = {key for key, value in siblings[0].items() if all(other.get(key) == value for other in siblings)}
        for label, parts in members.items():
            shown = {key: value for key, value in parts.options.items() if key in keys}
            short[label] = parts.name + _text_of(shown) + (_AND_MORE if parts.options.keys() - shown - shared else "")
    return short if len(set(short.values())) == len(short) else {label: label for label in labels}


def as_measured(manifest: Manifest, label: str) -> str:
    """Without what a merge has added to tell it from another."""
    measured = label if manifest.merged is None else manifest.merged.origins[label].label
    return measured if label.startswith(measured) else label


def short_labels(manifest: Manifest) -> dict[str, str]:
    measured = {label: as_measured(manifest, label) for label in manifest.solvers}
    short = _shortened(list(dict.fromkeys(measured.values())))
    return {label: short[own] + label.removeprefix(own) for label, own in measured.items()}


def relabelled(results: Results, short: dict[str, str]) -> Results:
    manifest, merged = results.manifest, results.manifest.merged
    if all(label == new for label, new in short.items()):
        return results
    if merged is not None:
        origins = {}
        for label, origin in merged.origins.items():
            added = label.removeprefix(origin.label)
            origins[short[label]] = (
                origin if added == label else replace(origin, label=short[label].removesuffix(added))
            )
        merged = replace(merged, origins=origins)
    instances = [
        each if each.solvers is None else replace(each, solvers=tuple(short[label] for label in each.solvers))
        for each in manifest.instances
    ]
    solvers = {short[label]: info for label, info in manifest.solvers.items()}
    runs, curves = ([replace(run, solver=short[run.solver]) for run in own] for own in (results.runs, results.curves))
    return Results(replace(manifest, solvers=solvers, instances=instances, merged=merged), runs, curves)


def in_full(label: str, info: SolverInfo) -> str:
    """What a label stands for. A user's own label says nothing of that, so it is put together from what ran."""
    name = info.name or parts_of(label).name
    if parts_of(label).family.startswith(name) and parts_of(label).options.keys() >= info.options.keys():
        return label
    version = f"@{info.version}" if info.version else ""
    return name + version + _text_of({key: str(value) for key, value in info.options.items()})


def key_table(manifest: Manifest, short: dict[str, str]) -> Table:
    full = {short[label]: in_full(label, info) for label, info in manifest.solvers.items()}
    return Table(
        "Key to the labels", ["label", "in full"], [pair for pair in full.items() if pair[0] != pair[1]], left=2
    )
