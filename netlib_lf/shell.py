"""Commands as text, for a user to paste into the system's shell."""

import os
import re
import shlex
from collections.abc import Iterable

_PLAIN = re.compile(r"[\w./\\:=+-][\w./\\:=+@-]*")
_EXPANDED = re.compile('[$`%!"“”„]')  # even between double quotes, by PowerShell or by cmd


def in_double_quotes(word: str) -> str:
    """As a program on Windows takes its command line apart."""
    return '"' + re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + found[2].replace('"', '\\"'), word) + '"'


def for_windows(word: str) -> str:
    """For PowerShell. cmd reads it alike, unless it needs single quotes."""
    if _EXPANDED.search(word):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    return word if _PLAIN.fullmatch(word) else in_double_quotes(word)


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(for_windows if os.name == "nt" else shlex.quote, words))
