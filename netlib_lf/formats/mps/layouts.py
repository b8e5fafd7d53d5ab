"""Cut a data line into fields. A file is read with one layout throughout."""

import math
import re
from collections.abc import Callable, Container

from ..source import Refusal, quote

Layout = Callable[[str, bool, Container[str]], list[str]]  # line, begins with a type code, declared names

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([ed][+-]?\d+)?|inf|infinity)", re.I | re.ASCII)
_FIELDS = [slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61)]
_GAPS = [slice(0, 1), slice(3, 4), slice(12, 14), slice(22, 24), slice(36, 39), slice(47, 49), slice(61, 72)]


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def number(text: str) -> float:
    """A number as MPS writes it. Stricter than float(), which also takes 'nan' and '1_0'."""
    if is_number(text):
        return float(text.lower().replace("d", "e"))
    if text.lstrip("+-").lower() == "nan":
        raise Refusal(f"{quote(text)} is NaN, where a number is needed")
    hint = " (write a decimal point and no thousands separator)" if re.fullmatch(r"[-+\d.,]+", text) else ""
    raise Refusal(f"{quote(text)} is not a number{hint}")


def coefficient(text: str) -> float:
    value = number(text)
    if not math.fabs(value) < 1e30:
        raise Refusal(f"{quote(text)} is infinite, where a finite number is needed")
    return value


def _uncommented(fields: list[str], names: Container[str]) -> list[str]:
    """From the third field on, `$` or `*` starts a comment, unless it is a declared name."""
    for i, field in enumerate(fields[2:], 2):
        if field.startswith(("$", "*")) and field not in names:
            return fields[:i]
    return fields


def free(line: str, coded: bool, names: Container[str]) -> list[str]:
    """Any white space separates fields."""
    return _uncommented(line.split(), names)


def fixed(line: str, coded: bool, names: Container[str]) -> list[str]:
    """Fields lie in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. A blank first name is kept, as ''."""
    line = line.expandtabs()
    for mark in re.finditer(r"(?<=\s)[$*]", line):
        inside = (f for f in (_FIELDS[2], _FIELDS[4]) if f.start <= mark.start() < f.stop)
        if mark.start() >= 12 and not any(line[f].strip() in names for f in inside):
            line = line[: mark.start()]
            break
    fields = [line[field].strip() for field in _FIELDS]
    if any(line[gap].strip() for gap in _GAPS) or (fields[0] and not coded):
        raise Refusal("the line does not fit the columns of fixed format")
    while fields and not fields[-1]:
        fields.pop()
    return fields if coded else fields[1:]


def _separated_by(gap: str) -> Layout:
    pattern = re.compile(gap)

    def layout(line: str, coded: bool, names: Container[str]) -> list[str]:
        *code, rest = line.strip().split(None, 1 if coded else 0)
        return _uncommented(code + pattern.split(rest), names)

    return layout


# Names with spaces that also break the fixed columns: between tabs, or between gaps of two or more spaces.
tabbed, spaced = _separated_by(r"\s*\t\s*"), _separated_by(r"\s{2,}|\t")


def comment_looks_like_entry(words: list[str], fields: list[str]) -> bool:
    """Whether the last two of five words were cut off as a comment, though they look like a `$name` and a value."""
    if len(words) != 5 or fields != words[:3]:
        return False
    return len(words[3]) > 1 and is_number(words[4])


def starts_with_spaced_name(line: str, words: list[str]) -> bool:
    """Whether the first three words stand together and the next two apart, like a name, a row and a value."""
    rest = line.partition(f"{words[0]} {words[1]} {words[2]}")[2]
    return rest.startswith(("  ", "\t")) and f"{words[3]} {words[4]}" not in rest


def indent(line: str) -> int:
    line = line.expandtabs()
    return len(line) - len(line.lstrip())
