"""Reads an LP file line by line, and tells its headings from columns that are named like them.

These are accepted:
- Headings in their usual spellings, in any case, alone or with text after them. Sections may be empty. Lazy
  constraints and user cuts are ordinary rows. Integers are relaxed, and a binary's bounds narrowed to [0, 1].
- Rows, named or not, over any number of lines: constants on either side, ranges as `2 <= x + y <= 6`, `<` and `=<`
  for `<=`, `==` for `=`, and `3*x` for `3 x`. A repeated column is summed.
- Bounds such as `x <= 3`, `1 <= x <= 3`, `x = 2` and `x free`, either way round, with `inf` or `infinity`.
- Names with brackets or parentheses that hold anything but spaces, such as `x[0,1]` and `p(NY-LA)`.
- Comments from a backslash to the end of the line, between backslashes with stars, and in `/* */`.

These could be read in two ways:
- `NY-LA` or `2nd` is one name where the header shows a writer that spaces its operators. It gets a warning if its
  parts are columns too.
- Elsewhere `x-y` is a difference, with a warning if other signs stand apart, and `2x` is a product.
- Elsewhere `a,b`, `a/2`, `|a` or `a.` is one name, with a warning. It is refused if its parts are columns.
- `2a` beside `3a`, in a file that begins like PuLP's, are names if some sum holds both or has `4 2a`, and otherwise
  products. Either gets a warning.
- GLPK's `constant term` comment is the objective's constant, with a warning, unless the objective has one.

Refused, with the line: garbled numbers such as `2,5x`, parentheses around terms, products of columns, columns on both
sides of a row, a missing right-hand side, a misspelt heading, multiple objectives and general constraints.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from ...problems.lp import LinearProgram
from ...problems.rounding import SIDES
from ..added_rows_and_columns import restored
from ..long_numbers import SHORTEST
from ..mps.layouts import coefficient
from ..scanning import Words
from ..source import Refusal, Source, numbered, quote
from . import bulk
from .dialects import (
    Spacing,
    could_be_from_pulp,
    could_be_products,
    doubt_marks_in_names,
    refuse_lp_solve,
    slips,
    spacing_of,
)
from .draft import Draft
from .heading_or_name import Place
from .headings import (
    CONSTRAINTS,
    FIRST_WORDS,
    LISTS,
    OBJECTIVES,
    Heading,
    Section,
    heading_at,
    is_misspelt_heading,
    style_of,
)
from .statements import INFINITY, Bounds, Statement
from .words import NUMBER, SIMPLE_NAME, Token, WordKind, tokens_of, uncommented, words_of

_RESERVED = {*FIRST_WORDS, *INFINITY, "nan", "free"}
_SIMPLE_NAMES = re.compile(rf"(?:{SIMPLE_NAME.pattern} )*+")
_ATTEMPTS = 12  # lines of a run that are read singly, before the rest is too
_SIGNS = {"+": 1.0, "-": -1.0}
_SENSES = {"<=": "<", ">=": ">", "=": "="}
_GLPK_CONSTANT = re.compile(r"\\\* constant term = (\S+) \*\\")
_SEVERAL_OBJECTIVES = "the file has multiple objectives, but an LP has one; keep one, or blend them"


def parse_lp(source: Source, for_proof: bool) -> LinearProgram:
    head = "\n".join(line for _, line in islice(source.opening(), 40))
    refuse_lp_solve(source, head)
    spacing = spacing_of(head)
    if spacing is Spacing.LIKELY and (lp := _as_from_pulp(source, for_proof)):
        return lp
    return _Reader(spacing, for_proof).read(source)


def _as_from_pulp(source: Source, for_proof: bool) -> LinearProgram | None:
    """With every word as one token, unless the names that result look like a person's formulas."""
    reader = _Reader(Spacing.CERTAIN, for_proof)
    try:
        lp = reader.read(source)
    except Refusal:
        return None
    if reader.slips() or not could_be_from_pulp(lp.column_names):
        return None
    if not could_be_products(lp.column_names):
        return lp
    example = quote(next(name for name in lp.column_names if name[0].isdecimal()))
    with suppress(Refusal):
        typed = _Reader(Spacing.UNKNOWN, for_proof).read(source)
        if (typed.A.nnz, np.count_nonzero(typed.c)) == (lp.A.nnz, np.count_nonzero(lp.c)):  # no sum has x twice
            doubt = f"{example} is read as a product, though in a file from PuLP it would be a name"
            return replace(typed, warnings=(*typed.warnings, doubt))
    return replace(lp, warnings=(*lp.warnings, f"{example} is read as one name, as the file begins like PuLP's"))


def _are_plain(names: list[str]) -> bool:
    text = " ".join([*names, ""])
    return _SIMPLE_NAMES.fullmatch(text) is not None and _RESERVED.isdisjoint(text.lower().split())


def _has_end(source: Source) -> bool:
    return any(re.search(r"\bend\b", text, re.I) for _, text in source.chunks())


class _Reader:
    def __init__(self, spacing: Spacing, for_proof: bool) -> None:
        self.is_spaced = spacing is Spacing.CERTAIN
        self.draft = Draft(for_proof)
        self.plain: dict[str, int] = {}  # the columns whose names can mean nothing else
        self.singly_read: dict[str, int] = {}  # with their first lines. Only these can have unusual names.
        self.taker = bulk.Taker(self.draft, self.plain, _are_plain)
        self.section, self.section_line = Section.START, 0
        self.seen: set[Section] = set()
        self.has_terms = False  # whether the section is the objective or holds rows
        self.style: object = None  # of the last heading
        self.statement = Statement(self.draft, self._column)
        self.bounds = Bounds(self.draft, self._listed_column)
        self.number, self.line = 0, ""
        self.hyphenated: tuple[int, str] | None = None  # the first word such as NY-LA that was read as a difference
        self.has_spaced_signs = False

    def read(self, source: Source) -> LinearProgram:
        comments: list[str] = []
        try:
            for number, line in uncommented(self._lines(source), comments):
                self.number, self.line = number, line
                if words := words_of(line):
                    self._read_line(words)
            if self.section is not Section.END:
                raise Refusal("this CPLEX LP file ends without End: it looks truncated")
            if not self.is_spaced:
                doubt_marks_in_names(self.singly_read, self.draft)
            self._warn_of_doubts()
            self._take_glpks_constant(comments)
            names = [found[1] for text in comments if (found := re.match(r"\\Problem name: ?(.*)", text))]
            return restored(self.draft.finish(names[0].strip() if names else ""), comments)
        except Refusal as refusal:
            if not refusal.final:
                refusal.line = refusal.line or self.number
                refusal.text = source.line(refusal.line)
                if self.section is not Section.END and not _has_end(source) and "truncated" not in refusal.cause:
                    refusal.cause += "; and the file has no End, so it looks truncated"
            raise

    def _lines(self, source: Source) -> Iterator[tuple[int, str]]:
        """Those that cannot be taken in bulk."""
        may_be_in_comment = False
        for first_number, text in source.chunks():
            may_be_in_comment |= "/*" in text
            words = None if may_be_in_comment else Words.of(text, first_number)
            if words is None or len(words.starts) == 0:
                yield from numbered(text, first_number)
                continue
            passage, done = bulk.Passage(words), 0
            for start, stop in passage.runs():
                yield from words.lines(done, start)
                done, failures = start, 0
                while done < stop and failures < _ATTEMPTS:
                    after = self._take_in_bulk(passage, done, stop)
                    if after == done:
                        yield from words.lines(done, done + 1)
                        after, failures = done + 1, failures + 1
                    else:
                        self.number = first_number + after - 1
                    done = after
            yield from words.lines(done, len(words.counts))

    def _take_in_bulk(self, passage: bulk.Passage, start: int, stop: int) -> int:
        statement = self.statement
        if self.section is Section.BOUNDS and not self.bounds.tokens:
            return self.taker.take_bounds(passage, start, stop)
        if statement.with_columns == 0 and statement.takes_columns:
            return self.taker.take_terms(passage, start, stop)
        if self.section in CONSTRAINTS and not statement.has_begun and not statement.label:
            return self.taker.take_rows(passage, start, stop)
        return start

    def _column(self, name: str) -> int:
        column = self.draft.column(name)
        self.singly_read.setdefault(name, self.number)
        if name.lower() not in _RESERVED:
            self.plain[name] = column
        return column

    def _listed_column(self, name: str) -> int:
        """Programs list their unused columns, but a person has more likely misspelt one."""
        if name not in self.draft.columns and not self.is_spaced:
            text = f"line {self.number}: {quote(name)} is in no row and not in the objective"
            self.draft.remarks.warn("column", text)
        return self._column(name)

    def _read_line(self, words: list[str]) -> None:
        if self.section in CONSTRAINTS and self.statement.could_end and not self._goes_on(words[0]):
            self._end_statement()
        position = 0
        while position < len(words):
            if self.has_terms and self.statement.takes_columns:
                position = self._plain_terms(words, position)
                if position == len(words) or self._plain_ending(words, position):
                    break
            elif self.section is Section.BOUNDS and position == 0 and self._plain_bound(words):
                break
            if heading := self._heading(words, position):
                position = self._begin(heading, words, position)
            else:
                self._word(words, position)
                position += 1
        if self.section is Section.BOUNDS:
            self.bounds.end_line(self.number)
        elif self.section in CONSTRAINTS and self.statement.could_end and self.statement.is_past_its_columns:
            self._end_statement()

    def _goes_on(self, first_word: str) -> bool:
        """Whether a row with its constant on the left continues in this line, or ended with the last."""
        statement = self.statement
        if not statement.could_be_a_range:
            return False
        if statement.number is not None and first_word in self.plain:  # its coefficient ended the last line
            return True
        if first_word[0] in "+-" and not statement.label:
            raise Refusal("this line could go on the row above, or begin another; give the rows names")
        return first_word[0] in "+-<>="

    def _plain_terms(self, words: list[str], position: int) -> int:
        """The hot loop: take terms such as `+ x`, `+ 2 x` and `+2 x`. Returns the position of the first other word."""
        plain, is_number = self.plain, NUMBER.fullmatch
        add_column, add_value = self.draft.entry_columns.append, self.draft.entry_values.append
        for_proof, begin, last = self.draft.long_numbers.is_on, position, len(words) - 1
        while position < last:
            first, second, length = words[position], words[position + 1], 2
            if first in _SIGNS:
                value, name, self.has_spaced_signs = _SIGNS[first], second, True
                if second not in plain and position + 1 < last and is_number(second):
                    value, name, length = value * float(second), words[position + 2], 3
            elif first[0] in "+-" and is_number(first):
                value, name = float(first), second
            else:
                break
            column = plain.get(name)
            if not -1e30 < value < 1e30:
                break
            if column is None:
                if not SIMPLE_NAME.fullmatch(name) or name.lower() in _RESERVED:
                    break
                column = self._column(name)
            add_column(column)
            add_value(value)
            position += length
            if for_proof and len(words[position - 2]) >= SHORTEST:  # before the name is a number, or just a sign
                self.draft.long_numbers.note(words[position - 2], value, self.number, self.draft.row, column)
        if position > begin:
            self.statement.note_term()
        return position

    def _plain_ending(self, words: list[str], position: int) -> bool:
        """A short cut for a row that has only columns on its left, and ends this line with a sense and a number."""
        statement, sense = self.statement, _SENSES.get(words[position])
        if sense is None or position + 2 != len(words) or not NUMBER.fullmatch(words[-1]):
            return False
        if self.section in OBJECTIVES or statement.senses or statement.constants != [None]:
            return False
        value = self.draft.remarks.limit(float(words[-1]), self.number)
        self.draft.long_numbers.note(words[-1], value, self.number, self.draft.row, sides=SIDES[sense])
        self.draft.end_row(statement.label, -math.inf if sense == "<" else value, math.inf if sense == ">" else value)
        self.statement = Statement(self.draft, self._column)
        return True

    def _plain_bound(self, words: list[str]) -> bool:
        """A short cut for a line that is just `x <= 3` or `1 <= x <= 3`."""
        if len(words) not in (3, 5) or self.bounds.tokens:
            return False
        *lower, name, sense, value = words
        if name not in self.plain or sense not in _SENSES or not NUMBER.fullmatch(value):
            return False
        if lower:
            if not (lower[1] == sense == "<=" and NUMBER.fullmatch(lower[0])):
                return False
            self.draft.set_bound(self.plain[name], ">", lower[0], self.number)
        self.draft.set_bound(self.plain[name], _SENSES[sense], value, self.number)
        return True

    def _heading(self, words: list[str], position: int) -> Heading | None:
        word = words[position]
        if word.lower().removesuffix(":") not in FIRST_WORDS or self.section is Section.END:
            return None
        heading = heading_at(words, position)
        if heading is None or self.section is Section.START:
            return heading
        if heading.length == 2:
            is_two_names = self.section in LISTS and word in self.draft.columns
            return None if is_two_names else heading
        place = Place(
            section=self.section,
            statement=self.statement,
            is_in_bound=bool(self.bounds.tokens) and self.bounds.tokens[-1].kind is WordKind.SENSE,
            is_column=word in self.draft.columns,
            is_styled=position == 0 and style_of(self.line) == self.style,
            is_first=position == 0,
            following=words[position + 1] if position + 1 < len(words) else "",
        )
        if word.endswith(":"):  # `Bounds:` alone, or a row's name
            is_capitalised = place.is_styled and word[0].isupper()
            return heading if is_capitalised and place.is_alone and heading.section not in self.seen else None
        return heading if place.holds_heading(heading.section) else None

    def _begin(self, heading: Heading, words: list[str], position: int) -> int:
        """Returns the position after the heading."""
        self._end_section()
        section, after = heading.section, position + heading.length
        if section in OBJECTIVES and self.section is not Section.START:
            raise Refusal(_SEVERAL_OBJECTIVES if self.seen & set(OBJECTIVES) else "the objective must come first")
        could_be_a_column = section is Section.ROWS and heading.length == 1
        if could_be_a_column and self.section not in (Section.START, *OBJECTIVES):
            raise Refusal(f"this heading must follow the objective, but follows {self.section.value}")
        if self.section is Section.START and section not in OBJECTIVES:
            self.draft.end_objective(0.0, [])
        if section is Section.MAXIMISE:
            self.draft.sense = "max"
        self.section, self.section_line = section, self.number
        self.has_terms = section in OBJECTIVES or section in CONSTRAINTS
        self.seen.add(section)
        if position == 0:
            self.style = style_of(self.line)
        rest = " ".join(words[after:]).lower()
        if section in OBJECTIVES and rest.startswith("multi-objective"):
            raise Refusal(_SEVERAL_OBJECTIVES)
        return len(words) if section is Section.MORE_ROWS and rest.isdecimal() else after  # Gurobi adds a level

    def _end_statement(self) -> None:
        if self.section in OBJECTIVES:
            self.statement.end_as_objective()
        elif self.statement.has_begun or self.statement.label:
            self.statement.end_as_row(self.number)
        self.statement = Statement(self.draft, self._column)

    def _end_section(self) -> None:
        self._end_statement()
        self.bounds.end_section(self.number)

    def _word(self, words: list[str], position: int) -> None:
        word = words[position]
        if self.has_terms:
            tokens = self._tokens(word)
            for k, token in enumerate(tokens):
                following = tokens[k + 1].text if k + 1 < len(tokens) else "".join(words[position + 1 : position + 2])
                self._take(token, following)
        elif self.section is Section.BOUNDS:
            self.bounds.tokens += self._tokens(word)
        elif self.section in LISTS:
            self._list(word, is_alone=len(words) == 1)
        elif self.section is Section.START:
            raise Refusal("expected Minimize or Maximize")
        elif self.section is not Section.END:
            raise Refusal(f"found {self.section.value}: this is not a linear program", self.section_line)
        elif any(name.lower() == "end" for name in self.draft.columns):
            raise Refusal("a column is called like the heading End, and text follows that heading")
        elif position == 0 or words[position - 1].lower() == "end":
            self.draft.remarks.warn("after", f"line {self.number}: text after End is ignored")

    def _tokens(self, word: str) -> list[Token]:
        if word in self.plain:
            return [Token(WordKind.NAME, word)]
        tokens = tokens_of(word, self.is_spaced)
        if word in _SIGNS:
            self.has_spaced_signs = True
        elif len(tokens) > 2 and self.hyphenated is None and re.fullmatch(r"[^\W\d][^-+<>=:]*(-[^-+<>=:]+)+", word):
            self.hyphenated = self.number, word
        return tokens

    def _take(self, token: Token, following: str) -> None:
        statement = self.statement
        if token.kind is WordKind.LABEL:
            if statement.has_begun or statement.label:
                if self.section in OBJECTIVES:
                    raise Refusal(f"{_SEVERAL_OBJECTIVES}. Or is the heading Subject To missing or misspelt?")
                self._end_statement()
            self.statement.label = token.text
            return
        if token.kind is WordKind.NAME and token.text.lower() in INFINITY and statement.number is None:
            opens_range = following[:1] in ("<", ">") and not statement.after_term and not statement.senses
            if statement.is_past_its_columns or (opens_range and token.text not in self.draft.columns):
                token = Token(WordKind.NUMBER, str(math.inf))
        statement.take(token, self.number)

    def _list(self, word: str, is_alone: bool) -> None:
        if word not in self.draft.columns:
            if is_alone and (word.lower() == "free" or is_misspelt_heading(word)):
                raise Refusal(f"{quote(word)} is no column; is it a misspelt heading?")
            if [token.kind for token in tokens_of(word, self.is_spaced)] != [WordKind.NAME]:
                raise Refusal(f"expected the names of {self.section.value}, but found {quote(word)}")
        listed = self.draft.binary if self.section is Section.BINARY else self.draft.integer
        listed.add(self._listed_column(word))

    def slips(self) -> list[str]:
        return slips(self.singly_read, self.draft.columns)

    def _warn_of_doubts(self) -> None:
        warn = self.draft.remarks.warn
        for name in self.slips() if self.is_spaced else []:
            warn("slip", f"{quote(name)} is read as one name, as the header shows a writer that spaces its operators")
        if self.hyphenated and (self.has_spaced_signs or self.taker.has_spaced_signs):
            number, word = self.hyphenated
            warn("hyphen", f"line {number}: {quote(word)} is read as a difference, though other signs stand apart")

    def _take_glpks_constant(self, comments: list[str]) -> None:
        """GLPK puts it in a comment. If the objective has a constant too, someone has written it in since."""
        found = next(filter(None, map(_GLPK_CONSTANT.match, comments)), None)
        if found and not self.draft.constant_terms:
            self.draft.constant = coefficient(found[1])
            text = f"the objective's constant, {found[1]}, is taken from GLPK's comment; other solvers leave it out"
            self.draft.remarks.warn("constant", text)
