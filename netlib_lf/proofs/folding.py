"""Long lists made short: names in natural order, and each family shown by a few of its members."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

_UNFOLDED = 12  # a list of up to so many lines is shown whole
_SHOWN = 2  # of a family, before its last
_MOST_LINES = 40


@dataclass(frozen=True)
class ListEntry:
    name: str
    line: str
    family: Hashable  # members that share it differ only in their indices and numbers


def natural(name: str) -> list[tuple[str, int, str]]:
    """A key that puts x2 before x10."""
    pieces = re.findall(r"([^0-9]*)([0-9]*)", name)
    return [(letters, len(digits.lstrip("0")), digits.lstrip("0")) for letters, digits in pieces]


def stem(name: str) -> str:
    """Without its indices: flow[north,3] and flow[south,4] have the same, as have bal_1_2 and bal_10_0."""
    return re.sub(r"[0-9]+", "#", re.sub(r"(?<=.)[\[(].*", "[]", name))


def _family_lines(members: list[ListEntry]) -> list[str]:
    if len(members) <= _SHOWN + 2:
        return [member.line for member in members]
    hidden = members[_SHOWN:-1]
    fold = f"… {len(hidden):,} more like these, from {hidden[0].name} to {hidden[-1].name}"
    return [*(member.line for member in members[:_SHOWN]), fold, members[-1].line]


def folded(members: list[ListEntry]) -> list[str]:
    """Families come in the order of their first members."""
    if len(members) <= _UNFOLDED:
        return [member.line for member in members]
    families: dict[Hashable, list[ListEntry]] = {}
    for member in members:
        families.setdefault(member.family, []).append(member)
    lines: list[str] = []
    left = len(members)
    for family in families.values():
        if len(lines) >= _MOST_LINES:
            return [*lines, f"… and {left:,} others"]
        lines += _family_lines(family)
        left -= len(family)
    return lines
