"""Takes long runs of ordinary lines of an LP file in one go: those with a space between all their tokens.

Nothing here refuses or warns. Whatever is unusual, or wrong, is left untouched for reader.py to read word by word.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum

import numpy as np

from ...problems.arrays import INFINITE_FROM
from ...problems.rounding import LOWER, UPPER
from ..scanning import Index, Words, declare, runs, texts
from .draft import Draft


class Role(IntEnum):
    OTHER = 0
    LABEL = 1
    SIGN = 2
    SIGNED = 3  # a coefficient with its sign
    UNSIGNED = 4
    NAME = 5
    SENSE = 6
    RIGHT_SIDE = 7


_SUCCESSORS = {
    Role.LABEL: (Role.SIGN, Role.SIGNED, Role.UNSIGNED, Role.NAME, Role.SENSE),
    Role.SIGN: (Role.UNSIGNED, Role.NAME),
    Role.SIGNED: (Role.NAME,),
    Role.UNSIGNED: (Role.NAME,),
    Role.NAME: (Role.SIGN, Role.SIGNED, Role.SENSE),
    Role.SENSE: (Role.RIGHT_SIDE,),
    Role.RIGHT_SIDE: (Role.LABEL,),
}
_MAY_FOLLOW = np.array([[after in _SUCCESSORS.get(before, ()) for after in Role] for before in Role])
_BY_FIRST_BYTE = np.zeros(256, np.uint8)
_BY_FIRST_BYTE[[code for code in range(128) if chr(code).isalpha() or chr(code) == "_"]] = Role.NAME
_BY_FIRST_BYTE[list(b"0123456789.")] = Role.UNSIGNED
_BY_FIRST_BYTE[list(b"+-")] = Role.SIGNED
_BY_FIRST_BYTE[list(b"<>=")] = Role.SENSE


class Passage:
    """A chunk's words, with the role that each would have in a row."""

    def __init__(self, words: Words) -> None:
        self.words, self.initials = words, words.codes[words.starts]
        finals, roles = words.codes[words.starts + words.lengths - 1], _BY_FIRST_BYTE[self.initials]
        roles[(roles == Role.SIGNED) & (words.lengths == 1)] = Role.SIGN
        is_sense = (finals == ord("=")) & (words.lengths == 1 + (self.initials != ord("=")))
        roles[(roles == Role.SENSE) & ~is_sense] = Role.OTHER
        roles[(roles == Role.NAME) & (finals == ord(":"))] = Role.LABEL
        self.is_number = (roles == Role.SIGNED) | (roles == Role.UNSIGNED)
        roles[1:][self.is_number[1:] & (roles[:-1] == Role.SENSE)] = Role.RIGHT_SIDE
        self.roles = roles

    def runs(self) -> Iterator[tuple[int, int]]:
        """Of lines that could be part of rows (kind 0), or each be a bound (kind 1)."""
        words, roles = self.words, self.roles
        kinds = np.zeros(len(words.counts), dtype=int)
        kinds[words.lines_of(np.append(True, ~_MAY_FOLLOW[roles[:-1], roles[1:]]))] = -1
        lines = np.flatnonzero((words.counts == 3) | (words.counts == 5))
        last = words.first[lines + 1] - 1
        is_bound = (roles[last] == Role.RIGHT_SIDE) & (roles[last - 2] == Role.NAME)
        has_lower = self.is_number[words.first[lines]] & (roles[words.first[lines] + 1] == Role.SENSE)
        kinds[lines[is_bound & ((words.counts[lines] == 3) | has_lower)]] = 1
        kinds[words.counts == 0] = -1
        alone = np.flatnonzero(words.counts == 1)
        kinds[alone[roles[words.first[alone]] == Role.NAME]] = -1  # such as a heading
        return runs(kinds)


class Taker:
    """Each method returns the line at which it stopped. If that is `start`, it has changed nothing."""

    def __init__(self, draft: Draft, plain: dict[str, int], is_plain: Callable[[list[str]], bool]) -> None:
        """`plain` has the columns whose names can mean nothing else, and `is_plain` says if new names are such."""
        self.draft, self.plain, self.is_plain, self.index = draft, plain, is_plain, Index(plain)
        self.has_spaced_signs = False

    def _columns(self, packed: np.ndarray) -> np.ndarray | None:
        """Those that are new are declared."""
        columns = self.index.find(packed)
        is_new = columns < 0
        names = texts(packed[is_new])
        if not self.is_plain(names):
            return None
        columns[is_new] = declare(names, self.draft.columns)
        self.plain.update(zip(names, columns[is_new].tolist(), strict=True))
        self.index.remember(packed[is_new], columns[is_new])
        return columns

    def _terms(self, passage: Passage, begin: int, end: int, sides: np.ndarray) -> np.ndarray | None:
        """Put the terms among these words, whose rows end at `sides`, into the draft. Returns where their names are."""
        roles, words = passage.roles, passage.words
        names = begin + np.flatnonzero(roles[begin:end] == Role.NAME)
        has_number = passage.is_number[names - 1]
        if (numbers := words.numbers(names[has_number] - 1, 1e30)) is None:
            return None
        values, signs = np.ones(len(names)), names - 1 - has_number
        values[has_number] = numbers
        has_sign = roles[signs] == Role.SIGN
        values[has_sign & (passage.initials[signs] == ord("-"))] *= -1
        if (columns := self._columns(words.packed(names))) is None:
            return None
        self.has_spaced_signs |= bool(has_sign.any())
        if self.draft.long_numbers.is_on:
            places = names[has_number] - 1
            rows = self.draft.row + np.searchsorted(sides, places)
            self.draft.long_numbers.note_words(words, places, values[has_number], rows, columns[has_number])
        self.draft.entry_columns.frombytes(columns.tobytes())
        self.draft.entry_values.frombytes(values.tobytes())
        return names

    def take_terms(self, passage: Passage, start: int, stop: int) -> int:
        """Lines that go on with a sum, up to its end."""
        first, roles = passage.words.first, passage.roles
        if roles[first[start]] not in (Role.SIGN, Role.SIGNED):
            return start
        senses = first[start] + np.flatnonzero(roles[first[start] : first[stop]] == Role.SENSE)
        ends = first[start + 1 : stop + 1]
        lines = np.flatnonzero((roles[ends - 1] == Role.NAME) & (ends <= senses.min(initial=first[stop])))
        if len(lines) == 0 or self._terms(passage, first[start], ends[lines[-1]], senses) is None:
            return start
        return start + int(lines[-1]) + 1

    def take_rows(self, passage: Passage, start: int, stop: int) -> int:
        """Whole rows, each with a label."""
        words, roles, draft = passage.words, passage.roles, self.draft
        ends = np.flatnonzero(roles[words.first[start + 1 : stop + 1] - 1] == Role.RIGHT_SIDE)
        if roles[words.first[start]] != Role.LABEL or len(ends) == 0:
            return start
        stop = start + int(ends[-1]) + 1
        begin, end, entries = words.first[start], words.first[stop], len(draft.entry_values)
        labels = " ".join(texts(words.packed(begin + np.flatnonzero(roles[begin:end] == Role.LABEL)))) + " "
        sides = begin + np.flatnonzero(roles[begin:end] == Role.RIGHT_SIDE)
        values = words.numbers(sides, INFINITE_FROM)
        is_unusual = labels.count(":") != len(sides) or any(char in labels for char in "<>=\\")
        if values is None or is_unusual or (names := self._terms(passage, begin, end, sides)) is None:
            return start
        senses = passage.initials[sides - 1]
        draft.long_numbers.note_words(words, sides, values, draft.row + np.arange(len(sides)), sides=LOWER | UPPER)
        draft.starts.frombytes((entries + np.searchsorted(names, sides)).astype(np.int64).tobytes())
        draft.row_names += labels.split(": ")[:-1]
        draft.row_lower.frombytes(np.where(senses == ord("<"), -np.inf, values).tobytes())
        draft.row_upper.frombytes(np.where(senses == ord(">"), np.inf, values).tobytes())
        return stop

    def take_bounds(self, passage: Passage, start: int, stop: int) -> int:
        """Lines of `x <= 3` or `1 <= x <= 3`, on columns that have no bound yet."""
        words, draft = passage.words, self.draft
        last, counts = words.first[start + 1 : stop + 1] - 1, words.counts[start:stop]
        if not np.all((passage.roles[last] == Role.RIGHT_SIDE) & ((counts == 3) | (counts == 5))):
            return start
        senses, has_lower = passage.initials[last - 1], counts == 5
        columns = self.index.find(words.packed(last - 2))
        values, lows = words.numbers(last, INFINITE_FROM), words.numbers(last[has_lower] - 4, INFINITE_FROM)
        if values is None or lows is None or columns.min() < 0:
            return start
        listed = set(columns.tolist())
        rises = words.are(last[has_lower] - 3, "<=").all() and np.all(senses[has_lower] == ord("<"))
        is_first = draft.lower.keys().isdisjoint(listed) and draft.upper.keys().isdisjoint(listed)
        if not rises or not is_first or len(listed) < len(columns):
            return start
        draft.long_numbers.note_words(words, last[has_lower] - 4, lows, columns=columns[has_lower], sides=LOWER)
        sides = LOWER * (senses != ord("<")) | UPPER * (senses != ord(">"))
        draft.long_numbers.note_words(words, last, values, columns=columns, sides=sides)
        draft.lower.update(zip(columns[has_lower].tolist(), lows.tolist(), strict=True))
        for side, applies in ((draft.lower, senses != ord("<")), (draft.upper, senses != ord(">"))):
            side.update(zip(columns[applies].tolist(), values[applies].tolist(), strict=True))
        return stop
