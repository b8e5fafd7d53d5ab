"""Netlib's packed text, which David M. Gay's program emps expands to MPS.

Here it is expanded to the fields of MPS lines, and the MPS reader says what those mean. Nothing is allocated by the
file's counts: each item is read as it comes.

Its parts, in order:
- The heading: a NAME line, after any comment; then two lines with 8 and 3 counts.
- A table of the numbers that are used often.
- The rows: a line for each, with its type's letter and its name.
- Columns, right-hand sides and ranges: pairs of a row's index and a number. After the index 0, the rest of the line
  names a new column or set.
- Bounds: likewise, with a type from 1 to 6, a column's index, and a number for the first three types.

Indices and numbers are written in 92 printable characters. A line that begins with `:` is MPS text. Every 71 lines
are followed by their checksums. A wrong checksum is refused, and so is more or less than the counts promise.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ..problems.lp import LinearProgram
from .mps.reader import MpsLine, parse_statements
from .source import Refusal, Source, quote

_DIGITS = "".join(chr(code) for code in range(33, 127) if chr(code) not in ":\\")
_VALUES = {digit: value for value, digit in enumerate(_DIGITS)}
_BASE, _HALF, _QUARTER = 92, 46, 23
_BLOCK = 71  # lines to a checksum
_LONGEST_PREAMBLE = 2000  # lines
_BOUND_TYPES = ("UP", "LO", "FX", "FR", "MI", "PL")
_FIRST_COUNTS = re.compile(r"\s*(\d{1,18}\s+){7}\d{1,18}\s*", re.ASCII)
_SECOND_COUNTS = re.compile(r"\s*(\d{1,18}\s+){2}\d{1,18}\s*", re.ASCII)
_GET_IT_AGAIN = "; get the file again, and let no editor save it"

Line = tuple[int, str]


@dataclass(frozen=True)
class _Counts:
    rows: int
    columns: int
    longest_column: int
    entries: int
    right_side_sets: int
    right_sides: int
    range_sets: int
    ranges: int
    bound_sets: int
    bounds: int
    table: int


def _filled(lines: Iterator[Line]) -> Iterator[Line]:
    return ((number, line.rstrip()) for number, line in lines if line.strip())


def _next_opening(lines: Iterator[Line]) -> tuple[Line, Line] | None:
    """A NAME line, and the first line of counts after it. Whatever comes before is a comment."""
    before = (0, "")
    for line in lines:
        if before[1].startswith("NAME") and _FIRST_COUNTS.fullmatch(line[1]):
            return before, line
        if before[1].startswith("NAME") and line[1].strip().upper() == "ROWS":
            return None
        before = line
    return None


def is_packed(source: Source) -> bool:
    return _next_opening(_filled(islice(source.opening(), _LONGEST_PREAMBLE))) is not None


def _checksum(line: str) -> str:
    total = 0
    for character in line:
        total = total // 2 + _VALUES.get(character, _BASE) + 16384 * (total % 2)
    return _DIGITS[total % _BASE]


def _checked_block(lines: Iterator[Line], last_number: int) -> list[Line]:
    """The lines up to the next line of checksums, which is the only kind that begins with a blank."""
    block: list[Line] = []
    while (line := next(lines, None)) is not None and not line[1][0].isspace():
        if len(block) == _BLOCK:
            raise Refusal(f"a line of checksums must stand here{_GET_IT_AGAIN}", *line)
        block.append(line)
    if line is None:
        cause = "this packed file ends before all that its counts promise: it looks truncated"
        raise Refusal(cause, block[-1][0] if block else last_number)
    sums = line[1].strip()
    for (number, text), digit in zip(block, sums, strict=False):
        if _checksum(text) != digit:
            raise Refusal(f"this line does not match its checksum on line {line[0]}{_GET_IT_AGAIN}", number, text)
    if len(sums) != len(block):
        raise Refusal(f"there are {len(sums)} checksums for {len(block)} lines{_GET_IT_AGAIN}", *line)
    return block


class _Text:
    """Hands out the indices, numbers and names of lines that have passed their checksums."""

    def __init__(self, lines: Iterator[Line], number: int) -> None:
        self.lines, self.number = lines, number
        self.waiting: list[Line] = []  # the rest of a block, last line first
        self.line, self.at = "", 0
        self.table: list[str] = []
        self.extensions: list[MpsLine] = []  # MPS text that has been passed, and is yet to be handed on

    def refusal(self, cause: str) -> Refusal:
        return Refusal(cause, self.number, self.line)

    def pass_extensions(self) -> None:
        while self.waiting and self.waiting[-1][1].startswith(":"):
            number, line = self.waiting.pop()
            self.extensions.append(MpsLine(number, line[1:]))

    def end_part(self) -> None:
        if self.at < len(self.line):
            raise self.refusal("this line holds more than the file's counts promise")

    def begin_item(self) -> None:
        """No item is split over two lines."""
        if self.at < len(self.line):
            return
        self.pass_extensions()
        while not self.waiting:
            self.waiting = _checked_block(self.lines, self.number)[::-1]
            self.pass_extensions()
        (self.number, self.line), self.at = self.waiting.pop(), 0

    def rest_of_line(self) -> str:
        rest, self.at = self.line[self.at :], len(self.line)
        return rest

    def _digit(self) -> int:
        value = _VALUES.get(self.line[self.at : self.at + 1])
        if value is None:
            raise self.refusal(f"expected a packed digit at character {self.at + 1}")
        self.at += 1
        return value

    def _chain(self, value: int) -> int:
        for _ in range(20):
            digit = self._digit()
            value = _HALF * value + digit % _HALF
            if digit >= _HALF:
                return value
        raise self.refusal("a packed integer has too many digits")

    def _index_from(self, first: int) -> int:
        return first - _QUARTER if first >= _QUARTER else self._chain(first)

    def index(self) -> int:
        self.begin_item()
        return self._index_from(self._digit())

    def one_of(self, items: list[str] | tuple[str, ...], index: int, what: str) -> str:
        if not 1 <= index <= len(items):
            raise self.refusal(f"it refers to {what} {index}, but there are {len(items)}")
        return items[index - 1]

    def _decimal(self, more_digits: int) -> str:
        exponent, leading, mantissa = self._digit() - 50, 0, self._digit()
        for _ in range(more_digits):
            if mantissa >= 10**8 and not leading:
                leading, mantissa = mantissa, self._digit()
            else:
                mantissa = _BASE * mantissa + self._digit()
        digits = f"{leading}{str(mantissa)[1:]}" if leading else str(mantissa)
        return f"{digits}e{exponent}"

    def value(self) -> str:
        """As decimal text, so that it reads as the same double as in the expanded file."""
        self.begin_item()
        first = self._digit()
        if first < _HALF:
            return self.one_of(self.table, self._index_from(first), "the table's number")
        is_negative, kind = divmod(first - _HALF, _QUARTER)
        sign = "-" if is_negative else ""
        if kind >= 17:
            return f"{sign}{kind - 17}"
        return f"{sign}{self._chain(kind - 11) if kind >= 11 else self._decimal(kind)}"


class _Expansion:
    def __init__(self, lines: Iterator[Line]) -> None:
        opening = _next_opening(lines)
        assert opening is not None
        self.name_line, (number, first_counts) = opening
        number, second_counts = next(lines, (number, ""))
        if not _SECOND_COUNTS.fullmatch(second_counts):
            raise Refusal("expected the second line of counts of a packed file, which has three", number, second_counts)
        self.counts = _Counts(*map(int, f"{first_counts} {second_counts}".split()))
        self.text = _Text(lines, number)
        self.rows: list[str] = []
        self.columns: list[str] = []
        self.warnings: list[str] = []

    def _rows(self) -> Iterator[list[str]]:
        for _ in range(self.counts.rows):
            self.text.begin_item()
            line = self.text.rest_of_line()
            self.rows.append(line[1:].strip())
            yield [line[0], self.rows[-1]]

    def _first_index(self, names: list[str]) -> int:
        """Of an entry. An index of 0 before it says that the rest of the line names a new column or set."""
        while (index := self.text.index()) == 0:
            names.append(self.text.rest_of_line().strip())
        if not names:
            raise self.text.refusal("an entry comes before the name of its column or set")
        return index

    def _entries(self, count: int, names: list[str]) -> Iterator[list[str]]:
        for _ in range(count):
            row = self.text.one_of(self.rows, self._first_index(names), "row")
            yield [names[-1], row, self.text.value()]

    def _bounds(self) -> Iterator[list[str]]:
        text, sets = self.text, list[str]()
        for _ in range(self.counts.bounds):
            kind = text.one_of(_BOUND_TYPES, self._first_index(sets), "the type of bound")
            column = text.one_of(self.columns, text.index(), "column")
            yield [kind, sets[-1], column, text.value() if kind in _BOUND_TYPES[:3] else "0"]

    def _extensions(self) -> list[MpsLine]:
        passed, self.text.extensions = self.text.extensions, []
        return passed

    def _section(self, heading: str, all_fields: Iterator[list[str]]) -> Iterator[MpsLine]:
        """Extensions before its first line may be sections of their own, such as OBJSENSE. Markers come later."""
        for position, fields in enumerate(all_fields):
            passed = self._extensions()
            if position == 0:
                is_marker = ["'MARKER'" in statement.text.upper() for statement in passed]
                passed.insert([*is_marker, True].index(True), MpsLine(self.text.number, heading))
            yield from passed
            yield MpsLine(self.text.number, self.text.line, fields)
        self.text.end_part()

    def statements(self) -> Iterator[MpsLine]:
        text, counts = self.text, self.counts
        yield MpsLine(*self.name_line)
        for _ in range(counts.table):
            text.table.append(text.value())
        text.end_part()
        yield from self._section("ROWS", self._rows())
        yield from self._section("COLUMNS", self._entries(counts.entries, self.columns))
        yield from self._section("RHS", self._entries(counts.right_sides, []))
        yield from self._section("RANGES", self._entries(counts.ranges, []))
        yield from self._section("BOUNDS", self._bounds())
        text.pass_extensions()
        if text.waiting:
            raise Refusal("the file holds more than its counts promise", *text.waiting[-1])
        if len(self.columns) != counts.columns:
            raise Refusal(f"its counts promise {counts.columns} columns, but it holds {len(self.columns)}", text.number)
        yield from self._extensions()
        yield from self._after_the_end()

    def _after_the_end(self) -> Iterator[MpsLine]:
        for number, line in self.text.lines:
            if line.startswith(":"):  # in a block of its own, as the last one was full
                yield MpsLine(number, line[1:])
            elif line.startswith("NAME"):
                self.warnings.append(f"line {number}: only the file's first LP is read; {quote(line[4:])} is another")
                return


def parse_packed(source: Source, for_proof: bool) -> LinearProgram:
    expansion = _Expansion(_filled(source.lines()))
    lp = parse_statements(expansion.statements(), for_proof)
    return replace(lp, warnings=(*lp.warnings, *expansion.warnings))
