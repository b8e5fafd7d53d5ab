"""Short labels: a solver's name, and only the options that tell it from its siblings. The key has the rest."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

from ..results.manifest import Manifest, Results
from ..solvers.identity import SolverInfo
from .tables.table import Table

_OPTION = re.compile(r":(\w+)=((?:[^:]|:[\\/])+)")
_AND_MORE = "…"  # further options differ from a sibling's


@dataclass(frozen=True)
class LabelParts:
    name: str  # with its version, if it has one
    options: dict[str, str]
    origin: str = ""  # which code or folder it is from, where namesakes differ in that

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
            own = [key for key in parts.options if key not in shared]
            telling = [key for key in own if key in keys] or own[:1]  # the bare name would pass for the defaults
            shown = {key: parts.options[key] for key in telling}
            short[label] = parts.name + _text_of(shown) + (_AND_MORE if len(own) > len(shown) else "")
    return short if len(set(short.values())) == len(short) else {label: label for label in labels}


def as_measured(manifest: Manifest, label: str) -> str:
    """Without what a merge has added to tell it from another."""
    measured = label if manifest.merged is None else manifest.merged.origins[label].label
    return measured if label.startswith(measured) else label


def _which_code(info: SolverInfo, namesakes: list[SolverInfo]) -> str:
    """Nothing, if all that bear its name are one solver."""
    differing = [
        f"{package} {version}"
        for package, version in info.versions.items()
        if any(other.versions.get(package, version) != version for other in namesakes)
    ]
    if differing:
        return f" ({', '.join(differing)})"
    return f" (code {info.code[:7]})" if any(other.code != info.code for other in namesakes) else ""


def _endings(manifest: Manifest) -> dict[str, str]:
    """By label: what tells it from a namesake that ran other code, so that no option gets the credit for that."""
    measured = {label: as_measured(manifest, label) for label in manifest.solvers}
    namesakes: defaultdict[str, dict[str, SolverInfo]] = defaultdict(dict)
    for label, info in manifest.solvers.items():
        parts = parts_of(measured[label])
        if info.options or not parts.options:  # an object's options are hashed with its code
            namesakes[parts.name][label] = info
    endings = {label: label.removeprefix(own) for label, own in measured.items()}
    for group in namesakes.values():
        endings |= {label: endings[label] or _which_code(info, list(group.values())) for label, info in group.items()}
    return endings


def short_labels(manifest: Manifest) -> dict[str, str]:
    measured, endings = {label: as_measured(manifest, label) for label in manifest.solvers}, _endings(manifest)
    short = _shortened(list(dict.fromkeys(measured.values())))
    return {label: short[own] + endings[label] for label, own in measured.items()}


def whole_parts(manifest: Manifest) -> dict[str, LabelParts]:
    """By short label, with every option that was set."""
    short, endings, found = short_labels(manifest), _endings(manifest), {}
    for label, info in manifest.solvers.items():
        parts = parts_of(as_measured(manifest, label))
        options = {key: str(value) for key, value in info.options.items()} | parts.options
        found[short[label]] = LabelParts(parts.name, options, endings[label].strip(" ()"))
    return found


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


def is_renamed(label: str, info: SolverInfo) -> bool:
    """Whether a user has chosen the label."""
    return bool(info.file) or (info.name is not None and not re.match(rf"{re.escape(info.name)}($|[:@#]| \()", label))


def in_full(label: str, info: SolverInfo) -> str:
    """What a label stands for. A user's own label says nothing of that, so it is put together from what ran."""
    parts, version = parts_of(label), info.revision.name if info.revision else info.version
    at_version = f"@{version}" if version else ""
    if not is_renamed(label, info) and parts.options.keys() >= info.options.keys() and at_version in label:
        return label
    name = info.name or info.file or parts.family
    return name + at_version + _text_of({key: str(value) for key, value in info.options.items()})


def key_to_labels(manifest: Manifest) -> dict[str, str]:
    """The short labels that leave something out, each with its full text."""
    short = short_labels(manifest)
    full = {short[label]: in_full(label, info) for label, info in manifest.solvers.items()}
    return {label: text for label, text in full.items() if text != label and not label.startswith(f"{text} (")}


def key_table(key: dict[str, str]) -> Table:
    return Table("Key to the labels", ["label", "in full"], list(key.items()), left=2)


def key_in_words(key: dict[str, str], labels: Iterable[str]) -> list[str]:
    return [f"{label} is {key[label]}." for label in labels if label in key]
