"""Takes long runs of ordinary free-format MPS lines in one go.

Nothing here refuses or warns. Whatever is unusual, or wrong, is left untouched for mps.py to read line by line, so
the model and the errors are the same either way.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, filterfalse, repeat

import numpy as np

from .draft import PLAIN_BOUNDS, Draft
from .remarks import INFINITE_FROM
from .source import numbered

SHORTEST_RUN = 24  # lines; below, NumPy's overhead is the larger
_UNUSUAL_START = np.isin(np.arange(256), list(b"*$#'\""))  # of a word: a comment, or a marker
_FIXED_GAPS = np.cumsum(np.isin(np.arange(-1, 72), [0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48]))  # before each column


@dataclass(frozen=True)
class Run:
    """Ordinary lines."""

    words: np.ndarray  # of the whole chunk, as objects
    first: np.ndarray  # the index of each line's first word
    counts: np.ndarray  # of each line's words
    numbers: np.ndarray  # of the lines

    def field(self, position: int, lines: np.ndarray | slice = slice(None)) -> list[str]:
        return self.words[self.first[lines] + position].tolist()

    def pairs(self) -> tuple[np.ndarray, list[str], list[str]] | None:
        """For lines of a name and one or two pairs: each pair's line, row and value."""
        if not np.all((self.counts == 3) | (self.counts == 5)):
            return None
        lines = np.repeat(np.arange(len(self.counts)), self.counts // 2)
        is_second = np.append(False, lines[1:] == lines[:-1])
        places = self.first[lines] + 1 + 2 * is_second
        return lines, self.words[places].tolist(), self.words[places + 1].tolist()


class Chunk:
    """Whole lines of text, each ending in a newline, and where their words are."""

    def __init__(self, text: str, first_number: int) -> None:
        self.text, self.first_number = text, first_number
        codes = np.frombuffer(text.encode("ascii"), np.uint8)
        is_blank = codes <= ord(" ")
        edges = np.flatnonzero(np.diff(is_blank, prepend=True))
        self.starts, self.ends = edges[::2], edges[1::2]  # of the words
        self.line_starts = np.append(0, np.flatnonzero(codes < ord(" ")) + 1)  # and one past the last
        self.first = np.searchsorted(self.starts, self.line_starts)
        self.counts = np.diff(self.first)
        self.is_ordinary = (codes[self.line_starts[:-1]] == ord(" ")) & (self.counts >= 2) & (self.counts <= 5)
        self.is_ordinary[self._lines_of(_UNUSUAL_START[codes[self.starts]])] = False
        self.is_ordinary[self._with_spaced_names()] = False
        self.words = np.array(text.split(), dtype=object)

    @staticmethod
    def suits(text: str) -> bool:
        """Only ASCII with no tab or other control character: a position is then a column, and a space a separator."""
        if not text.isascii() or text.count("\n") < SHORTEST_RUN:
            return False
        return np.count_nonzero(np.frombuffer(text.encode("ascii"), np.uint8) < ord(" ")) == text.count("\n")

    def _lines_of(self, words: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.first, np.flatnonzero(words), side="right") - 1

    def _with_spaced_names(self) -> np.ndarray:
        """Lines of five words, of which the first three stand together and apart from the rest."""
        lines = np.flatnonzero(self.counts == 5)
        gaps = [self.starts[self.first[lines] + k + 1] - self.ends[self.first[lines] + k] for k in range(3)]
        return lines[(gaps[0] == 1) & (gaps[1] == 1) & (gaps[2] > 1)]

    def runs(self) -> Iterator[tuple[int, int]]:
        """The start and stop of each long run of ordinary lines that are indented alike."""
        lines = np.flatnonzero(self.is_ordinary)
        indents = np.full(len(self.counts), -1)
        indents[lines] = self.starts[self.first[lines]] - self.line_starts[lines]
        cuts = np.concatenate([[0], np.flatnonzero(np.diff(indents)) + 1, [len(indents)]])
        for k in np.flatnonzero(np.diff(cuts) >= SHORTEST_RUN):
            if indents[cuts[k]] >= 0:
                yield int(cuts[k]), int(cuts[k + 1])

    def lines(self, start: int, stop: int) -> Iterator[tuple[int, str]]:
        return numbered(self.text[self.line_starts[start] : self.line_starts[stop]], self.first_number + start)

    def run(self, start: int, stop: int) -> Run:
        numbers = np.arange(start, stop, dtype=np.intc) + self.first_number
        return Run(self.words, self.first[start:stop], self.counts[start:stop], numbers)

    def could_be_fixed(self, start: int, stop: int) -> Iterator[str]:
        """The lines that fit fixed format's columns, with two words in its first name."""
        words = slice(self.first[start], self.first[stop])
        offsets = np.repeat(self.line_starts[start:stop], self.counts[start:stop])
        begins, ends = self.starts[words] - offsets, self.ends[words] - offsets
        firsts = self.first[start:stop] - self.first[start]
        in_name = np.add.reduceat((begins < 12) & (ends > 4), firsts, dtype=int)
        in_gaps = np.add.reduceat(_FIXED_GAPS[np.minimum(ends, 72)] - _FIXED_GAPS[np.minimum(begins, 72)], firsts)
        for line in np.flatnonzero((in_name > 1) & (in_gaps == 0)) + start:
            yield self.text[self.line_starts[line] : self.line_starts[line + 1] - 1]


def _looked_up(names: list[str], known: dict[str, int]) -> np.ndarray | None:
    try:
        return np.fromiter(map(known.__getitem__, names), np.intc, len(names))
    except KeyError:
        return None


def _numbers(texts: list[str], below: float) -> np.ndarray | None:
    try:
        values = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return values if np.all(np.abs(values) < below) and "_" not in "".join(texts) else None


def _are_new(keys: list[int] | list[str], known: dict[int, float] | dict[str, int]) -> bool:
    return len(set(keys)) == len(keys) and known.keys().isdisjoint(keys)


def take_rows(run: Run, draft: Draft) -> bool:
    """This and the others return whether they took the run. If not, they have changed nothing."""
    kinds, names = run.field(0), run.field(1)
    if np.any(run.counts != 2) or not set(kinds) <= set("NELG") or not _are_new(names, draft.rows):
        return False
    draft.rows.update(zip(names, count(len(draft.rows))))
    draft.row_types += kinds
    return True


def take_entries(run: Run, draft: Draft, are_integer: bool) -> bool:
    if (pairs := run.pairs()) is None:
        return False
    lines, row_names, texts = pairs
    rows, values = _looked_up(row_names, draft.rows), _numbers(texts, 1e30)
    if rows is None or values is None:
        return False
    names = run.words[run.first]
    begins_column = np.append(True, names[1:] != names[:-1])
    heads = names[begins_column].tolist()
    new = dict.fromkeys(filterfalse(draft.columns.__contains__, heads))
    draft.columns.update(zip(new, count(len(draft.columns))))
    columns = np.fromiter(map(draft.columns.__getitem__, heads), np.intc, len(heads))
    if are_integer:
        draft.marked.update(columns.tolist())
    draft.entry_rows.frombytes(rows.tobytes())
    draft.entry_values.frombytes(values.tobytes())
    draft.entry_columns.frombytes(columns[np.cumsum(begins_column) - 1][lines].tobytes())
    draft.entry_lines.frombytes(run.numbers[lines].tobytes())
    return True


def take_right_sides(run: Run, draft: Draft, set_name: str) -> bool:
    if (pairs := run.pairs()) is None or set(run.field(0)) != {set_name}:
        return False
    rows, values = _looked_up(pairs[1], draft.rows), _numbers(pairs[2], INFINITE_FROM)
    if rows is None or values is None or not _are_new(rows.tolist(), draft.row_values["RHS"]):
        return False
    draft.row_values["RHS"].update(zip(rows.tolist(), values.tolist(), strict=True))
    return True


def take_bounds(run: Run, draft: Draft, set_name: str) -> bool:
    """Only where no column gets a second bound on the same side."""
    if np.any(run.counts < 3) or set(run.field(1)) != {set_name}:
        return False
    kinds, columns = run.words[run.first], _looked_up(run.field(2), draft.columns)
    if columns is None:
        return False
    lower: list[tuple[list[int], list[float]]] = []
    upper: list[tuple[list[int], list[float]]] = []
    by_kind = {}
    for kind in set(kinds.tolist()):
        lines = np.flatnonzero(kinds == kind)
        by_kind[kind] = own = columns[lines].tolist()
        if kind in PLAIN_BOUNDS and np.all(run.counts[lines] == 3):
            for side, value in zip((lower, upper), PLAIN_BOUNDS[kind], strict=True):
                if value is not None:
                    side.append((own, list(repeat(value, len(own)))))
        elif kind in ("UP", "LO", "FX") and np.all(run.counts[lines] == 4):
            if (values := _numbers(run.field(3, lines), INFINITE_FROM)) is None:
                return False
            for side in {"LO": [lower], "UP": [upper], "FX": [lower, upper]}[kind]:
                side.append((own, values.tolist()))
        else:
            return False
    sides = (lower, draft.lower), (upper, draft.upper)
    if not all(_are_new([column for own, _ in given for column in own], known) for given, known in sides):
        return False
    for given, known in sides:
        for own, numbers in given:
            known.update(zip(own, numbers, strict=True))
    for kind, own in by_kind.items():
        draft.note_bounds(kind, own)
    return True
