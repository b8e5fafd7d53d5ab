"""Takes long runs of ordinary free-format MPS lines in one go.

Nothing here refuses or warns. Whatever is unusual, or wrong, is left for reader.py to read line by line, so
the model and the errors are the same either way.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ...problems.arrays import INFINITE_FROM
from ...problems.rounding import LOWER, UPPER
from ..scanning import Index, Words, declare, runs, spell, texts
from .draft import PLAIN_BOUNDS, VALUED_BOUNDS, Draft

_UNUSUAL_START = np.isin(np.arange(256), list(b"*$#'\""))  # of a word: a comment, or a marker
_FIXED_GAPS = np.cumsum(np.isin(np.arange(-1, 72), [0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48]))  # before each column
_SIDES = {"LO": (True, False), "UP": (False, True), "FX": (True, True)}  # whether it sets the lower and the upper


@dataclass(frozen=True)
class Stretch:
    """Ordinary lines that are indented alike."""

    words: Words
    start: int
    stop: int

    @property
    def first(self) -> np.ndarray:
        return self.words.first[self.start : self.stop]

    @property
    def counts(self) -> np.ndarray:
        return self.words.counts[self.start : self.stop]

    def pairs(self) -> tuple[np.ndarray, np.ndarray] | None:
        """For lines of a name and one or two pairs: each pair's line in the run, and its first word."""
        if not np.all((self.counts == 3) | (self.counts == 5)):
            return None
        lines = np.repeat(np.arange(len(self.counts)), self.counts // 2)
        is_second = np.append(False, lines[1:] == lines[:-1])
        return lines, self.first[lines] + 1 + 2 * is_second

    def could_be_fixed(self) -> Iterator[str]:
        """The lines that fit fixed format's columns, with two words in its first name."""
        words, own = self.words, slice(self.first[0], self.words.first[self.stop])
        begins = words.starts[own] - np.repeat(words.line_starts[self.start : self.stop], self.counts)
        ends, firsts = begins + words.lengths[own], self.first - self.first[0]
        in_name = np.add.reduceat((begins < 12) & (ends > 4), firsts, dtype=int)
        in_gaps = np.add.reduceat(_FIXED_GAPS[np.minimum(ends, 72)] - _FIXED_GAPS[np.minimum(begins, 72)], firsts)
        for line in np.flatnonzero((in_name > 1) & (in_gaps == 0)) + self.start:
            yield words.text[words.line_starts[line] : words.line_starts[line + 1] - 1]


def _with_spaced_names(words: Words) -> np.ndarray:
    """Lines of five words, of which the first three stand together and apart from the rest."""
    lines = np.flatnonzero(words.counts == 5)
    for position, is_close in enumerate((True, True, False)):
        at = words.first[lines] + position
        lines = lines[(words.starts[at + 1] - words.starts[at] - words.lengths[at] == 1) == is_close]
    return lines


def ordinary_runs(words: Words) -> Iterator[tuple[int, int]]:
    is_ordinary = (words.codes[words.line_starts[:-1]] == ord(" ")) & (words.counts >= 2) & (words.counts <= 5)
    is_ordinary[words.lines_of(_UNUSUAL_START[words.codes[words.starts]])] = False
    is_ordinary[_with_spaced_names(words)] = False
    lines, indents = np.flatnonzero(is_ordinary), np.full(len(words.counts), -1)
    indents[lines] = words.starts[words.first[lines]] - words.line_starts[lines]
    return runs(indents)


def _are_new(keys: list[int] | list[str], known: dict[int, float] | dict[str, int]) -> bool:
    return len(set(keys)) == len(keys) and known.keys().isdisjoint(keys)


class Taker:
    """Each method returns whether it took the run into the draft. If not, it has changed nothing."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.rows, self.columns = draft, Index(draft.rows), Index(draft.columns)

    def take_rows(self, run: Stretch) -> bool:
        packed, known = run.words.packed(run.first + 1), self.draft.rows
        kinds, names = texts(run.words.packed(run.first)), texts(packed)
        if np.any(run.counts != 2) or not set(kinds) <= set("NELG") or not _are_new(names, known):
            return False
        indices = np.arange(len(known), len(known) + len(names))
        known.update(zip(names, count(len(known))))
        self.rows.remember(packed, indices)
        self.draft.row_types += kinds
        return True

    def _columns_of(self, heads: np.ndarray) -> np.ndarray:
        """Those that are new are declared."""
        columns = declare(texts(heads), self.draft.columns)
        self.columns.remember(heads, columns)
        return columns

    def take_entries(self, run: Stretch, are_integer: bool) -> bool:
        if (pairs := run.pairs()) is None:
            return False
        (lines, places), words, draft = pairs, run.words, self.draft
        rows, values = self.rows.find(words.packed(places)), words.numbers(places + 1, 1e30)
        if rows.min() < 0 or values is None:
            return False
        names = words.packed(run.first)
        begins_column = np.append(True, np.any(names[1:] != names[:-1], axis=1))
        columns = self._columns_of(names[begins_column])
        if are_integer:
            draft.marked.update(columns.tolist())
        entry_columns = columns[np.cumsum(begins_column) - 1][lines]
        draft.long_numbers.note_words(words, places + 1, values, rows, entry_columns)
        draft.entry_rows.frombytes(rows.tobytes())
        draft.entry_values.frombytes(values.tobytes())
        draft.entry_columns.frombytes(entry_columns.tobytes())
        draft.entry_lines.frombytes((lines + words.first_number + run.start).astype(np.intc).tobytes())
        return True

    def take_right_sides(self, run: Stretch, set_name: str) -> bool:
        words, known = run.words, self.draft.row_values["RHS"]
        if (pairs := run.pairs()) is None or not words.are(run.first, set_name).all():
            return False
        rows, values = self.rows.find(words.packed(pairs[1])), words.numbers(pairs[1] + 1, INFINITE_FROM)
        if rows.min() < 0 or values is None or not _are_new(rows.tolist(), known):
            return False
        known.update(zip(rows.tolist(), values.tolist(), strict=True))
        self.draft.long_numbers.note_words(words, pairs[1] + 1, values, rows, sides=LOWER | UPPER)
        return True

    def take_bounds(self, run: Stretch, set_name: str) -> bool:
        """Only where no column gets a second bound on the same side."""
        words, draft = run.words, self.draft
        if np.any(run.counts < 3) or not words.are(run.first + 1, set_name).all():
            return False
        columns = self.columns.find(words.packed(run.first + 2))
        sides = np.full((2, len(columns)), np.nan)  # each line's lower and upper bound, if it sets them
        types = words.packed(run.first)
        kinds = {kind: lines for kind in (*_SIDES, *PLAIN_BOUNDS) if (lines := spell(types, kind)).any()}
        for kind, lines in kinds.items():
            if np.any(run.counts[lines] != (4 if kind in _SIDES else 3)):
                return False
            if kind in PLAIN_BOUNDS:
                sides[:, lines] = np.array(PLAIN_BOUNDS[kind], dtype=float)[:, None]
            elif (values := words.numbers(run.first[lines] + 3, INFINITE_FROM)) is None:
                return False
            else:
                sides[np.ix_(np.array(_SIDES[kind]), lines)] = values
        is_set = ~np.isnan(sides)
        if columns.min() < 0 or not is_set.any(axis=0).all():
            return False
        lower, upper = columns[is_set[0]].tolist(), columns[is_set[1]].tolist()
        if not _are_new(lower, draft.lower) or not _are_new(upper, draft.upper):
            return False
        draft.lower.update(zip(lower, sides[0, is_set[0]].tolist(), strict=True))
        draft.upper.update(zip(upper, sides[1, is_set[1]].tolist(), strict=True))
        for kind, lines in kinds.items():
            draft.note_bounds(kind, columns[lines].tolist())
            if kind in _SIDES:
                given = sides[_SIDES[kind].index(True), lines]
                draft.long_numbers.note_words(
                    words, run.first[lines] + 3, given, columns=columns[lines], sides=VALUED_BOUNDS[kind]
                )
        return True
