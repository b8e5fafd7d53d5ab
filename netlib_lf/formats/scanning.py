"""Finds the words of many lines at once, and turns them into numbers and indices without a Python object for each."""

from collections.abc import Iterator
from itertools import compress, count, repeat

import numpy as np

from .source import numbered

SHORTEST_RUN = 24  # lines; below, NumPy's overhead is the larger
_LONGEST_WORD = 255
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], dtype=np.uint64)  # for the first bytes of eight
_NUMBER_BITS = 14  # of the table in which repeated numbers meet
_SPREAD = np.uint64(0x9E3779B97F4A7C15)  # for multiplicative hashing


class Words:
    """Of whole lines of plain text, each ending in a newline. Words and lines go by their indices."""

    def __init__(self, text: str, first_number: int) -> None:
        self.text, self.first_number = text, first_number
        padded = text.encode("ascii") + bytes(_LONGEST_WORD + 9)
        self.codes = np.frombuffer(padded, np.uint8, len(text))
        self._eight_from = np.ndarray((len(padded) - 7,), "<u8", padded, strides=(1,))  # each position
        edges = np.flatnonzero(np.diff(self.codes <= ord(" "), prepend=True))
        self.starts, self.lengths = edges[::2].copy(), edges[1::2] - edges[::2]
        self.line_starts = np.append(0, np.flatnonzero(self.codes < ord(" ")) + 1)  # and one past the last
        self.first = np.searchsorted(self.starts, self.line_starts)  # word of each line
        self.counts = np.diff(self.first)

    @classmethod
    def of(cls, text: str, first_number: int) -> "Words | None":
        """Only for ASCII with no tab or other control character: a position is then a column, and a space a gap."""
        if not text.isascii():
            return None
        words = cls(text, first_number)
        is_plain = np.all(words.codes[words.line_starts[1:] - 1] == ord("\n"))
        is_worth_it = len(words.counts) >= SHORTEST_RUN and words.lengths.max(initial=0) <= _LONGEST_WORD
        return words if is_plain and is_worth_it else None

    def lines(self, start: int, stop: int) -> Iterator[tuple[int, str]]:
        return numbered(self.text[self.line_starts[start] : self.line_starts[stop]], self.first_number + start)

    def lines_of(self, mask: np.ndarray) -> np.ndarray:
        """Those that hold the masked words."""
        return np.searchsorted(self.first, np.flatnonzero(mask), side="right") - 1

    def packed(self, which: np.ndarray) -> np.ndarray:
        """Each word's bytes, padded with zeros, as a row of 64-bit integers."""
        starts, lengths = self.starts[which], self.lengths[which]
        rows = np.empty((len(which), (int(lengths.max(initial=1)) + 7) // 8), dtype="<u8")
        np.bitwise_and(self._eight_from[starts], _MASKS[np.minimum(lengths, 8)], out=rows[:, 0])
        for k in range(1, rows.shape[1]):
            rows[:, k] = self._eight_from[starts + 8 * k] & _MASKS[np.clip(lengths - 8 * k, 0, 8)]
        return rows

    def are(self, which: np.ndarray, word: str) -> np.ndarray:
        return spell(self.packed(which), word)

    def numbers(self, which: np.ndarray, below: float) -> np.ndarray | None:
        """None unless each is a plain number of a magnitude `below` that. Short ones repeat, and are parsed once."""
        keys, table = self._eight_from[self.starts[which]], np.zeros(2**_NUMBER_BITS, np.uint64)
        keys &= _MASKS[np.minimum(self.lengths[which], 8)]
        is_short, slots = self.lengths[which] <= 8, _slots(keys, _NUMBER_BITS)
        table[slots[is_short]] = keys[is_short]
        others, used = np.flatnonzero(~is_short | (table[slots] != keys)), np.flatnonzero(table)
        common, rest = _parsed(table[used, None]), _parsed(self.packed(which[others]))
        if common is None or rest is None:
            return None
        by_slot = np.zeros(len(table))
        by_slot[used] = common
        values = by_slot[slots]
        values[others] = rest
        return values if np.all(np.abs(values) < below) else None


def _slots(keys: np.ndarray, bits: int) -> np.ndarray:
    return ((keys * _SPREAD) >> np.uint64(64 - bits)).view(np.int64)


def _spaced(rows: np.ndarray) -> str:
    codes = np.full((len(rows), 8 * rows.shape[1] + 1), ord(" "), np.uint8)
    np.maximum(np.ascontiguousarray(rows).view(np.uint8), ord(" "), out=codes[:, :-1])
    return codes.tobytes().decode("ascii")


def spell(rows: np.ndarray, word: str) -> np.ndarray:
    """Which of the packed words are `word`."""
    padded = word.encode(errors="replace").ljust(8 * rows.shape[1], b"\0")
    if len(padded) > 8 * rows.shape[1] or not word.isascii():
        return np.zeros(len(rows), dtype=bool)
    return np.all(rows == np.frombuffer(padded, "<u8"), axis=1)


def declare(names: list[str], known: dict[str, int]) -> np.ndarray:
    """The index of each name. Those that are new get the next ones."""
    before = len(known)
    indices = np.fromiter(map(known.setdefault, names, count(before)), np.intc, len(names))
    if len(known) < before + len(names):  # some were known, and have left gaps among the new
        is_new = indices == before + np.arange(len(names))
        ranks = before + np.cumsum(is_new, dtype=np.intc) - 1
        indices = np.where(indices < before, indices, ranks[np.maximum(indices - before, 0)])
        known.update(zip(compress(names, is_new.tolist()), ranks[is_new].tolist(), strict=True))
    return indices


def texts(rows: np.ndarray) -> list[str]:
    """Of packed words."""
    return _spaced(rows).split()


def _parsed(rows: np.ndarray) -> np.ndarray | None:
    text = _spaced(rows)
    try:
        return None if "_" in text else np.fromiter(map(float, text.split()), float, len(rows))
    except ValueError:
        return None


def runs(kinds: np.ndarray) -> Iterator[tuple[int, int]]:
    """The start and stop of each long run of lines of one kind. A negative kind makes no run."""
    cuts = np.concatenate([[0], np.flatnonzero(np.diff(kinds)) + 1, [len(kinds)]])
    for k in np.flatnonzero(np.diff(cuts) >= SHORTEST_RUN):
        if kinds[cuts[k]] >= 0:
            yield int(cuts[k]), int(cuts[k + 1])


class Index:
    """Looks packed names up in a dict that only grows. A cache in front of it holds names of up to eight bytes."""

    def __init__(self, known: dict[str, int]) -> None:
        self.known = known
        self._allocate(12)

    def _allocate(self, bits: int) -> None:
        self.bits, self.keys, self.values = bits, np.zeros(2**bits, np.uint64), np.zeros(2**bits, np.intc)

    def _store(self, keys: np.ndarray, values: np.ndarray) -> None:
        """Of names that fall on one slot, one stays; its value is written after its key has won."""
        slots = _slots(keys, self.bits)
        self.keys[slots] = keys
        has_won = self.keys[slots] == keys
        self.values[slots[has_won]] = values[has_won]

    def remember(self, rows: np.ndarray, values: np.ndarray) -> None:
        if 4 * len(self.known) > len(self.keys):
            keys, old = self.keys[self.keys != 0], self.values[self.keys != 0]
            self._allocate((6 * len(self.known)).bit_length())
            self._store(keys, old)
        is_short = ~rows[:, 1:].any(axis=1)
        self._store(rows[is_short, 0], values[is_short])

    def find(self, rows: np.ndarray) -> np.ndarray:
        """−1 for a name that is not known."""
        slots = _slots(rows[:, 0], self.bits)
        found = self.values[slots]
        missed = np.flatnonzero((self.keys[slots] != rows[:, 0]) | rows[:, 1:].any(axis=1))
        found[missed] = np.fromiter(map(self.known.get, texts(rows[missed]), repeat(-1)), np.intc, len(missed))
        learnt = missed[found[missed] >= 0]
        self.remember(rows[learnt], found[learnt])
        return found
