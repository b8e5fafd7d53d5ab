"""The sections of an MPS file.

Nothing in a file says which layout it has, so each is tried in turn on the whole file. Rows must be declared
and numbers must parse, so a wrong layout fails. If all fail, the one that got furthest names the cause.

Free format is tried first. Where a line parses both as free and with spaces in a name, the stricter reading wins if
the whole file fits it. docs/reference/mps.md says how ambiguities of meaning are settled. These are accepted:
- Names of any length, which may look like keywords, numbers or row names, and hold `$` or `*`. Names are
  case-sensitive; keywords are not. Names with spaces stand in fixed columns, between tabs, or between wide gaps.
- Comments: `*` in column 1; `$` or `*` from the third field on, unless it begins a declared name; indented `*`, `$`
  or `#` lines that are not data.
- The omission of NAME, of the RHS section, of set names, and of a column's name on its further lines. A column's
  entries may be split up.
- OBJSENSE and its spellings, with the sense on the same or the next line, anywhere in the file; and OBJNAME.
- E and D exponents; Inf, Infinity and 1e30 in bounds and right-hand sides.
"""

import re
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ...problems.lp import LinearProgram
from ..long_numbers import SHORTEST
from ..scanning import Words
from ..source import Refusal, Source, numbered, quote
from . import bulk
from .draft import PLAIN_BOUNDS, VALUED_BOUNDS, Draft
from .layouts import (
    Layout,
    coefficient,
    comment_looks_like_entry,
    fixed,
    free,
    indent,
    is_number,
    number,
    spaced,
    starts_with_spaced_name,
    tabbed,
)

_DATA_SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
_MORE_ROWS = {"LAZYCONS", "USERCUTS"}  # ordinary rows, to an LP
_SENSE_KEYWORDS = {"OBJSENSE", "OBJSENS", "OBJSENCE", "OBJSEN"}
_NOT_LP = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS", "HESSIAN"], "quadratic terms"),
    **dict.fromkeys(["SOS", "SETS"], "special ordered sets (SOS)"),
    **dict.fromkeys(["INDICATORS", "INDICATOR"], "indicator constraints"),
    **dict.fromkeys(["GENCONS", "PWLOBJ"], "nonlinear terms"),
    "CSECTION": "cones",
}
_KEYWORDS = {"NAME", "OBJNAME", "ENDATA", *_DATA_SECTIONS, *_MORE_ROWS, *_SENSE_KEYWORDS, *_NOT_LP}
_SENSE = re.compile(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", re.I)


def parse_mps(source: Source, for_proof: bool) -> LinearProgram:
    refusals: list[Refusal] = []
    for layout in (free, fixed, tabbed, spaced):
        parser = _Parser(layout, for_proof)
        try:
            parser.read(source)
            for rival in (fixed, tabbed, spaced):
                if rival in parser.rivals:
                    with suppress(Refusal):
                        return _Parser(rival, for_proof).read(source).finish()
            return parser.draft.finish()
        except Refusal as refusal:
            refusals.append(refusal.with_traceback(None))
            if refusal.final or parser.section == "ENDATA":  # the layout was not at fault
                refusals = [refusal]
                break
    furthest = max(refusals, key=lambda refusal: refusal.line)
    if furthest.line and not furthest.text:
        furthest.text = source.line(furthest.line)
    raise furthest


class MpsLine(NamedTuple):
    """A line of MPS text; or, from a format that stands for MPS, the fields of a data line."""

    number: int
    text: str
    fields: list[str] | None = None


def parse_statements(statements: Iterable[MpsLine], for_proof: bool) -> LinearProgram:
    parser = _Parser(free, for_proof)
    for statement in statements:
        parser.take(statement)
    return parser.draft.finish()


def _not_an_lp(what: str) -> Refusal:
    return Refusal(f"{what}, so this is not a linear program", final=True)


def _expected(shape: str, fields: list[str]) -> Refusal:
    noun = "field" if len(fields) == 1 else "fields"
    return Refusal(f"expected {shape}, but found {len(fields)} {noun}")


class _Parser:
    def __init__(self, layout: Layout, for_proof: bool) -> None:
        self.layout = layout
        self.draft = Draft(for_proof)
        self.taker = bulk.Taker(self.draft)
        self.section = ""
        self.number = 0  # of the current line
        self.column_line = ""  # the last line that named a column
        self.in_marker = False
        self.spaced_rows = False
        self.sets: dict[str, list[str]] = {}  # section → its first set and its current one
        self.rivals: set[Layout] = set()  # stricter layouts that cut some line differently from free

    def read(self, source: Source) -> Draft:
        lines = self._lines(source)
        while True:
            plain = self.section == "COLUMNS" and not self.spaced_rows
            item = self._plain_entries(lines) if plain else next(lines, None)
            if item is None:
                break
            self.number, line = item
            try:
                self._line(line)
            except Refusal as refusal:
                refusal.line, refusal.text = self.number, line
                if not refusal.final and self.section not in ("", "ENDATA") and next(lines, None) is None:
                    refusal.cause += ", and the file ends here without ENDATA: it looks truncated"
                raise
        if self.section != "ENDATA":
            raise Refusal("the file ends without ENDATA: it looks truncated", self.number, final=True)
        return self.draft

    def take(self, statement: MpsLine) -> None:
        self.number = statement.number
        try:
            if statement.fields is None:
                self._line(statement.text)
            else:
                self._fields("", statement.fields)
        except Refusal as refusal:
            raise Refusal(refusal.cause, statement.number, statement.text) from None

    def _lines(self, source: Source) -> Iterator[tuple[int, str]]:
        """Those that cannot be taken in bulk. A run's first and last line are among them, to set the state."""
        for first_number, text in source.chunks():
            words = Words.of(text, first_number) if self.layout is free else None
            if words is None:
                yield from numbered(text, first_number)
                continue
            done = 0
            for start, stop in bulk.ordinary_runs(words):
                yield from words.lines(done, start + 1)
                done = stop - 1 if self._take_in_bulk(bulk.Stretch(words, start + 1, stop - 1)) else start + 1
            yield from words.lines(done, len(words.counts))

    def _take_in_bulk(self, run: bulk.Stretch) -> bool:
        if self.section == "COLUMNS":
            return self.taker.take_entries(run, self.in_marker)
        if self.section == "ROWS":
            is_taken = self.taker.take_rows(run)
        elif self.section in ("RHS", "BOUNDS") and self.section in self.sets:
            first_set, current_set = self.sets[self.section]
            take = self.taker.take_right_sides if self.section == "RHS" else self.taker.take_bounds
            is_taken = first_set == current_set and take(run, first_set)
        else:
            return False
        for line in run.could_be_fixed() if is_taken and fixed not in self.rivals else ():
            self._note_rivals(line, line.split(), line.split(), coded=self.section != "RHS")
            if fixed in self.rivals:
                break
        return is_taken

    def _plain_entries(self, lines: Iterator[tuple[int, str]]) -> tuple[int, str] | None:
        """The hot loop: take `column row value [row value]` lines, and hand back the first that is not one."""
        draft = self.draft
        rows, columns = draft.rows, draft.columns
        add_row, add_column = draft.entry_rows.append, draft.entry_columns.append
        add_value, add_line = draft.entry_values.append, draft.entry_lines.append
        for_proof, note = draft.long_numbers.is_on, draft.long_numbers.note
        name, column, at = "", 0, self.number
        for at, line in lines:
            fields = line.split()
            double = len(fields) == 5
            try:
                row, value = rows[fields[1]], float(fields[2])
                row2, value2 = (rows[fields[3]], float(fields[4])) if double else (0, 0.0)
            except (LookupError, ValueError):
                return at, line
            # Written out in place: a call on every line would slow the loop.
            is_entry = (double or len(fields) == 3) and line[0] != "*"
            is_finite = -1e30 < value < 1e30 and -1e30 < value2 < 1e30
            if not is_entry or not is_finite or "_" in fields[2]:
                return at, line
            if double and ("_" in fields[4] or starts_with_spaced_name(line, fields)):
                return at, line
            if fields[0] != name:
                name = fields[0]
                column = columns.setdefault(name, len(columns))
                self.column_line = line
                if self.in_marker:
                    draft.marked.add(column)
            add_row(row)
            add_column(column)
            add_value(value)
            add_line(at)
            if double:
                add_row(row2)
                add_column(column)
                add_value(value2)
                add_line(at)
            if for_proof and len(fields[2]) >= SHORTEST:
                note(fields[2], value, at, row, column)
            if for_proof and double:
                note(fields[4], value2, at, row2, column)
        self.number = at
        return None

    def _line(self, line: str) -> None:
        words = line.split()
        if not words:
            return
        keyword = words[0].upper().rstrip(":")
        if self._is_comment(line, words):
            if not self.draft.rows:
                self.draft.comments.append(line)
            if sense := re.fullmatch(r"\*\s*SENSE\s*:\s*(MAX|MIN)\w*", line.strip(), re.I):
                self.draft.comment_sense = "max" if sense[1].lower() == "max" else "min"
        elif self.section == "ENDATA" and keyword not in _NOT_LP:
            self.draft.remarks.warn("after", f"line {self.number}: text after ENDATA is ignored")
        elif keyword in _KEYWORDS and self._is_header(line, keyword, words):
            self._header(keyword, line.strip()[len(words[0]) :].strip())
        elif self.section in _DATA_SECTIONS:
            if len(words) == 1 and line[0] != " ":
                raise Refusal(f"{quote(words[0])} is not a section of an LP in MPS format")
            self._data(line, words)
        elif self.section in ("OBJSENSE", "OBJNAME"):
            self._objective(line.strip())
        else:
            raise Refusal("expected an MPS section such as NAME or ROWS")

    def _is_comment(self, line: str, words: list[str]) -> bool:
        if line[0] == "*":
            return True
        return words[0][0] in "*$#" and not self._could_be_data(line, words)

    def _could_be_data(self, line: str, words: list[str]) -> bool:
        """Whether a line that starts like a comment could start with a name instead."""
        if self.section == "OBJNAME":
            return (len(words) == 1 or len(words[0]) > 1) and self.draft.objective is None
        if self.section not in ("COLUMNS", "RHS", "RANGES"):
            return False
        names = [*words[:2], *spaced(line, False, ())[:2], line[14:22].strip()]
        if any(name in self.draft.rows or name.upper() == "'MARKER'" for name in names):
            return True
        return len(words) >= 3 and is_number(words[-1]) and len(words[0]) > 1

    def _is_header(self, line: str, keyword: str, words: list[str]) -> bool:
        """A row, column or set may be named like a section. Its lines then end in a number."""
        rest = words[1:]
        if self.section == "OBJNAME" and self.draft.objective is None:
            return False
        if not rest or self.section not in _DATA_SECTIONS:
            return True
        if keyword in _MORE_ROWS and self.section == "ROWS":  # Gurobi adds a level
            return True
        if keyword in _SENSE_KEYWORDS and _SENSE.fullmatch(rest[0]) and len(rest) == 1:
            return True
        if line[0].isspace() or keyword in (self.section, "NAME"):
            return False
        if rest[0][0] in "$*" and rest[0] not in self.draft.rows:
            return True
        if keyword == "CSECTION" and rest[0] not in self.draft.rows:
            return True
        return not any(map(is_number, rest)) and (len(rest) == 1 or keyword == "OBJNAME")

    def _header(self, keyword: str, rest: str) -> None:
        if keyword in _NOT_LP:
            raise _not_an_lp(f"the {keyword} section holds {_NOT_LP[keyword]}")
        if self.section == "OBJSENSE" and self.draft.sense is None:
            raise Refusal("OBJSENSE must be followed by MAX or MIN", final=True)
        self.section = "OBJSENSE" if keyword in _SENSE_KEYWORDS else keyword
        if keyword in _MORE_ROWS:
            self.section = "ROWS"
        if keyword == "NAME":
            self.draft.name = re.split(r"\s{2,}|\t", rest)[0]
        elif self.section in ("OBJSENSE", "OBJNAME") and rest and rest.split()[0] not in ("$", "*"):
            self._objective(rest)

    def _objective(self, text: str) -> None:
        text = re.split(r"\s+\$\s|\s\s+\*\s", text)[0]
        if self.section == "OBJNAME":
            if self.draft.objective is not None:
                raise Refusal("OBJNAME takes one name", final=True)
            self.draft.objective = text, self.number
            return
        sense = _SENSE.fullmatch(text)
        if not sense:
            raise Refusal(f"the objective's sense must be MAX or MIN, not {quote(text)}", final=True)
        if self.draft.sense not in (None, sense[1].lower()):
            raise Refusal("OBJSENSE is given as both MAX and MIN", final=True)
        self.draft.sense = "max" if sense[1].lower() == "max" else "min"

    def _data(self, line: str, words: list[str]) -> None:
        draft, section = self.draft, self.section
        if section == "COLUMNS" and self._marker(words):
            return
        coded = section in ("ROWS", "BOUNDS")
        names = self._declared_names()
        fields = self.layout(line, coded, names)
        if self.layout is free:
            self._note_rivals(line, words, fields, coded)
        if not coded and comment_looks_like_entry(words, fields):
            draft.remarks.warn("dollar", f"line {self.number}: {quote(words[3])} is no row, so it starts a comment")
        if section == "ROWS" and len(words) == 6 and words[0].upper() == "N" and all(map(is_number, words[2:])):
            raise Refusal("the file has multiple objectives, but an LP has one; keep one, or blend them", final=True)
        self._fields(line, fields)

    def _fields(self, line: str, fields: list[str]) -> None:
        draft, section = self.draft, self.section
        if section == "ROWS":
            if len(fields) != 2:
                raise _expected("a row type and a name", fields)
            draft.add_row(*fields)
            if len(fields[1].split()) > 1:
                self.spaced_rows = True
        elif section == "COLUMNS":
            self._entries(line, fields)
        elif section == "BOUNDS":
            self._bound(fields)
        else:
            self._row_values(fields)

    def _declared_names(self) -> Container[str]:
        """The names that a line of the current section may refer to."""
        if self.section == "ROWS":
            return ()
        if self.section == "BOUNDS":
            return self.draft.columns
        return self.draft.rows

    def _note_rivals(self, line: str, words: list[str], fields: list[str], coded: bool) -> None:
        """Remember the stricter layouts that would not cut this line into `fields`, as free format has."""
        if fixed not in self.rivals and " " in line[4:12].strip():
            with suppress(Refusal):
                if [field for field in fixed(line, coded, self._declared_names()) if field] != fields:
                    self.rivals.add(fixed)
        if not coded and len(words) >= 5 and starts_with_spaced_name(line, words):
            self.rivals |= {tabbed, spaced}

    def _marker(self, words: list[str]) -> bool:
        bare = [word.strip("'\"").upper() for word in words]
        for i in range(len(bare) - 1):
            if bare[i] == "MARKER" and bare[i + 1] in ("SOSORG", "SOSEND"):
                raise _not_an_lp("this marker starts a special ordered set (SOS)")
            if bare[i] == "MARKER" and bare[i + 1] in ("INTORG", "INTEND") and words[i + 1] not in self.draft.rows:
                self.in_marker = bare[i + 1] == "INTORG"
                return True
        return False

    def _entries(self, line: str, fields: list[str]) -> None:
        draft = self.draft
        indented_further = self.column_line != "" and indent(line) > indent(self.column_line)
        if self.layout is not fixed and len(fields) in (2, 4) and indented_further:
            fields = ["", *fields]
        if len(fields) not in (3, 5):
            raise _expected("a column and one or two pairs of row and value", fields)
        if fields[0]:
            column = draft.columns.setdefault(fields[0], len(draft.columns))
            self.column_line = line
        elif draft.entry_columns:
            column = draft.entry_columns[-1]
        else:
            raise Refusal("the first line of COLUMNS names no column")
        if self.in_marker:
            draft.marked.add(column)
        for name, text in zip(fields[1::2], fields[2::2], strict=True):
            row, value = draft.row(name), coefficient(text)
            draft.long_numbers.note(text, value, self.number, row, column)
            draft.entry_rows.append(row)
            draft.entry_values.append(value)
            draft.entry_columns.append(column)
            draft.entry_lines.append(self.number)

    def _in_first_set(self, name: str) -> bool:
        """Only a section's first set applies. A line without a set name continues the set before it."""
        sets = self.sets.setdefault(self.section, [name, name])
        if name and name != sets[1]:
            sets[1] = name
            if name != sets[0]:
                text = f"{self.section} set {quote(name)} is ignored: only the first set applies"
                self.draft.remarks.warn(self.section, f"line {self.number}: {text}")
        return sets[0] == sets[1]

    def _row_values(self, fields: list[str]) -> None:
        if self.layout is not fixed and len(fields) % 2 == 0:
            fields = ["", *fields]
        if len(fields) not in (3, 5):
            raise _expected("a set name and one or two pairs of row and value", fields)
        applies = self._in_first_set(fields[0])
        for name, text in zip(fields[1::2], fields[2::2], strict=True):
            self.draft.row(name)  # it must be declared, in any set
            value = number(text)
            if applies:
                self.draft.set_row_value(self.section, name, text, value, self.number)

    def _bound(self, fields: list[str]) -> None:
        kind = fields[0].upper() if fields else ""
        rest = fields[1:]
        if kind in ("SC", "SI"):
            raise _not_an_lp(f"the {kind} bound makes a column semi-continuous")
        if kind not in VALUED_BOUNDS and kind not in PLAIN_BOUNDS:
            raise Refusal(f"{quote(kind)} is not a bound type")
        if self.layout is not fixed and self._omits_set(kind, rest):
            rest = ["", *rest]
        lengths = (3,) if kind in VALUED_BOUNDS else (2, 3)
        if len(rest) not in lengths:
            raise _expected("a bound type, a set name, a column and a value", fields)
        if self.layout in (tabbed, spaced) and " " in rest[1] and rest[1] not in self.draft.columns:
            raise Refusal(f"column {quote(rest[1])} is not declared in COLUMNS")  # more likely a garbled line
        value = number(rest[2]) if len(rest) == 3 else 0.0
        if self._in_first_set(rest[0]):
            self.draft.set_bound(kind, rest[1], rest[-1], value if kind in VALUED_BOUNDS else 0.0, self.number)

    def _omits_set(self, kind: str, rest: list[str]) -> bool:
        if len(rest) != 2:
            return len(rest) == 1
        columns = self.draft.columns
        current = self.sets.get("BOUNDS", [None, None])[1]
        if rest[0] == current and (kind in PLAIN_BOUNDS or rest[0] not in columns):
            return False
        if kind in VALUED_BOUNDS:
            return rest[0] in columns or rest[1] not in columns
        if rest[0] not in columns or not is_number(rest[1]):
            return False
        # `BV X 1` has a needless value, and `BV BND 1` is on a column named 1.
        return rest[1] not in columns or current == ""
