"""Numbers as people and spreadsheets write them: with a decimal point or a comma, and thousands set apart."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .source import Refusal, quote

_POINT = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?", re.ASCII)
_TIDY = str.maketrans({"−": "-", "'": None, "’": None, "\u00a0": None, "\u202f": None})
_SWAP = str.maketrans(",.", ".,")


def _tidied(text: str) -> str:
    return re.sub(r"(?<=\d) (?=\d{3}\b)", "", text.translate(_TIDY))


def _reads_with_point(text: str) -> bool:
    """Whether this is a number when the point marks decimals and the comma thousands."""
    if not _POINT.fullmatch(text) or not re.match(r"[-+]?\.?\d", text):
        return False
    return not re.match(r"[-+]?0\d*,", text)


def could_be_number(text: str) -> bool:
    text = _tidied(text)
    return _reads_with_point(text) or _reads_with_point(text.translate(_SWAP))


@dataclass(frozen=True)
class Numbers:
    values: dict[str, float]  # by text
    unclear: set[str]

    def get(self, text: str, line: int) -> float | None:
        """None for what is no number."""
        if text in self.unclear:
            raise Refusal(f"the comma in {quote(text)} could mark decimals or thousands; save the file without", line)
        return self.values.get(text)


def numbers_among(cells: Iterable[str]) -> Numbers:
    """Of one file, whose decimal mark is the one that its values show. 1,234 alone shows neither."""
    texts = {text: _tidied(text) for text in set(cells)}
    point = {raw for raw, text in texts.items() if _reads_with_point(text)}
    comma = {raw for raw, text in texts.items() if _reads_with_point(text.translate(_SWAP))}
    unclear = {raw for raw in point if "," in raw} if point == comma else set()
    if len(comma) > len(point):
        with_point = {raw: texts[raw].translate(_SWAP) for raw in comma}
    else:
        with_point = {raw: texts[raw] for raw in point}
    return Numbers({raw: float(text.replace(",", "")) for raw, text in with_point.items()}, unclear)
