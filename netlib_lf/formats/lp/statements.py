"""The objective, the rows and the bounds of an LP file, token by token."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ...problems.rounding import SIDES
from ..mps.layouts import coefficient
from ..source import Refusal, quote
from .draft import Draft, Limit
from .words import Token, WordKind

INFINITY = ("inf", "infinity")
_PRODUCT = "found a product that is not a number times a name: the format is linear, and does no arithmetic"
_REVERSED = {"<": ">", ">": "<", "=": "="}


class _Constant(NamedTuple):
    value: float
    text: str
    line: int


class Statement:
    """The objective or one row: up to three sums with a sense between them, of which one may hold columns.

    Its entries go straight into the draft.
    """

    def __init__(self, draft: Draft, column: Callable[[str], int]) -> None:
        self.draft, self.column = draft, column
        self.label = ""
        self.constants: list[float | None] = [None]  # of each sum so far
        self.terms: list[list[_Constant]] = [[]]  # that each of those is added up from
        self.senses: list[str] = []
        self.with_columns: int | None = None  # which sum has them
        self.sign: float | None = None  # of a term that has begun
        self.number: str | None = None  # a coefficient, or else a constant
        self.number_line = 0
        self.after_times = False  # so that a name must come next
        self.after_term = False  # so that the next one needs its sign

    @property
    def has_begun(self) -> bool:
        return self.after_term or bool(self.senses) or self.awaits_name

    @property
    def awaits_name(self) -> bool:
        return self.sign is not None or self.number is not None

    @property
    def is_past_its_columns(self) -> bool:
        """Whether only constants may follow."""
        if self.with_columns is None:
            return bool(self.senses) and self.constants[0] is None  # an empty row
        return self.with_columns < len(self.senses)

    @property
    def could_end(self) -> bool:
        ends_in_term = self.after_term and self.sign is None
        return bool(self.senses) and (self.number is not None or ends_in_term)

    @property
    def could_be_a_range(self) -> bool:
        return self.with_columns == 1 == len(self.senses)

    @property
    def takes_columns(self) -> bool:
        """Whether a term with a column could come next."""
        return not self.awaits_name and (not self.senses or self.with_columns == len(self.senses))

    def note_term(self) -> None:
        """That a term with a column has gone into the draft."""
        self.with_columns, self.sign, self.number, self.after_term = len(self.senses), None, None, True

    def take(self, token: Token, line: int) -> None:
        kind, text = token
        if self.after_times and kind is not WordKind.NAME:
            raise Refusal(_PRODUCT)
        self.after_times = kind is WordKind.TIMES
        if kind is WordKind.TIMES:
            if self.number is None or self.is_past_its_columns:
                raise Refusal(_PRODUCT)
        elif kind is WordKind.NAME:
            self._name(text)
        elif kind is WordKind.NUMBER:
            if self.number is not None or (self.after_term and self.sign is None):
                raise Refusal(f"expected +, - or a name, but found the number {quote(text)}")
            self.number, self.number_line = text, line
        elif kind is WordKind.SIGN:
            self._end_constant()
            self.sign = (self.sign or 1.0) * (-1.0 if text == "-" else 1.0)
        else:
            self._end_sum()
            self.senses.append(text)
            self.constants.append(None)
            self.terms.append([])
            self.after_term = False

    def _name(self, name: str) -> None:
        if name.lower() == "nan":
            raise Refusal(f"{quote(name)} is NaN, where a number is needed")
        if self.is_past_its_columns:
            raise Refusal(f"expected a number on the right-hand side, but found {quote(name)}; columns go on the left")
        if self.after_term and not self.awaits_name:
            raise Refusal(f"expected + or - before {quote(name)}; or is a heading misspelt?")
        value = (self.sign or 1.0) * (1.0 if self.number is None else coefficient(self.number))
        column = self.column(name)
        if self.number is not None:
            self.draft.long_numbers.note(self.number, value, self.number_line, self.draft.row, column)
        self.draft.entry_columns.append(column)
        self.draft.entry_values.append(value)
        self.note_term()

    def _end_constant(self) -> None:
        if self.number is not None:
            value, so_far = (self.sign or 1.0) * float(self.number), self.constants[-1]
            self.constants[-1] = value if so_far is None else so_far + value
            self.terms[-1].append(_Constant(value, self.number, self.number_line))
            self.sign, self.number, self.after_term = None, None, True

    def _end_sum(self) -> None:
        if self.after_times:
            raise Refusal(_PRODUCT)
        self._end_constant()
        if self.sign is not None:
            raise Refusal("a sign is followed by no number and no name")
        if self.senses and not self.after_term:
            raise Refusal("a right-hand side is missing")

    def _inner_constant(self, side: int) -> float:
        value = self.constants[side] or 0.0
        if not abs(value) < 1e30:
            raise Refusal("a constant beside the columns is infinite")
        return value

    def _noted(self, side: int, factor: int, sides: int) -> list[float]:
        """The constants of that sum, as they count in those `sides` of the row."""
        for value, text, line in self.terms[side]:
            self.draft.long_numbers.note(text, factor * value, line, self.draft.row, sides=sides)
        return [factor * term.value for term in self.terms[side]]

    def end_as_objective(self) -> None:
        self._end_sum()
        if self.senses:
            raise Refusal("the objective holds a comparison; is the heading Subject To missing or misspelt?")
        self.draft.end_objective(self._inner_constant(0), self._noted(0, 1, 0))

    def end_as_row(self, line: int) -> None:
        self._end_sum()
        if not self.senses:
            raise Refusal("a row ends without <=, >= or =; or is a heading misspelt?")
        is_range = len(self.senses) == 2
        middle = self.with_columns if self.with_columns is not None else len(self.senses) - 1
        if len(self.senses) > 2 or (is_range and not self._is_range_around(middle)):
            raise Refusal("a range is written as 2 <= x + y <= 6; or is a right-hand side missing?")
        lower, upper, inner = -math.inf, math.inf, self._inner_constant(middle)
        inner_terms = self._noted(middle, -1, SIDES["="])
        for position, sense in enumerate(self.senses):
            is_left = position < middle
            side = position if is_left else position + 1
            outer = self.constants[side]
            if outer is None or math.isnan(outer):
                raise Refusal("a side of the comparison is missing, or is no number")
            value = self.draft.remarks.limit(outer, line) - inner
            sense = _REVERSED[sense] if is_left else sense
            terms = self._noted(side, 1, SIDES[sense]) + inner_terms
            if sense != "<":
                lower = self._limit("row_lower", value, terms)
            if sense != ">":
                upper = self._limit("row_upper", value, terms)
        self.draft.end_row(self.label, lower, upper)

    def _limit(self, part: Limit, value: float, terms: list[float]) -> float:
        if len(terms) > 1 and math.isfinite(value):
            self.draft.limit_terms[part, len(self.draft.row_names)] = terms
        return value

    def _is_range_around(self, middle: int) -> bool:
        return middle == 1 and self.senses[0] == self.senses[1] != "="


class Bounds:
    """Each bound is `x free`, `x <= 3`, `1 <= x` or `1 <= x <= 3`, with any sense."""

    def __init__(self, draft: Draft, column: Callable[[str], int]) -> None:
        self.draft, self.column = draft, column
        self.tokens: list[Token] = []  # that are not yet a whole bound

    def end_line(self, line: int) -> None:
        while self.tokens and (used := self._read_one(line)):
            del self.tokens[:used]

    def end_section(self, line: int) -> None:
        self.end_line(line)
        if self.tokens:
            raise Refusal(f"the bound that begins with {quote(self.tokens[0].text)} is not complete")

    def _kind(self, position: int) -> WordKind | None:
        return self.tokens[position].kind if position < len(self.tokens) else None

    def _value(self, position: int) -> tuple[str, int] | None:
        """The number there with its sign, and the position after it. None if it is still to come."""
        is_negative = False
        while self._kind(position) is WordKind.SIGN:
            is_negative ^= self.tokens[position].text == "-"
            position += 1
        if self._kind(position) is None:
            return None
        kind, text = self.tokens[position]
        if kind is not WordKind.NUMBER and text.lower() not in INFINITY:
            what = "is NaN" if text.lower() == "nan" else "is not a number"
            raise Refusal(f"{quote(text)} {what}, but a bound must be one")
        return f"-{text}" if is_negative else text, position + 1

    def _begins_with_value(self) -> bool:
        first = self.tokens[0]
        if first.kind is WordKind.NAME and first.text.lower() in INFINITY:  # inf >= x, unless that is a column
            return first.text not in self.draft.columns
        return first.kind in (WordKind.SIGN, WordKind.NUMBER)

    def _expect(self, position: int, kind: WordKind) -> str:
        if self._kind(position) is not kind:
            found = quote(self.tokens[position].text)
            raise Refusal(f"expected a bound such as x <= 3, 1 <= x <= 3 or x free, but found {found}")
        return self.tokens[position].text

    def _read_one(self, line: int) -> int:
        """How many tokens the first bound takes; 0 if it is not complete."""
        limits, position = [], 0
        if self._begins_with_value():
            found = self._value(0)
            if found is None or found[1] + 1 >= len(self.tokens):
                return 0
            limits.append((_REVERSED[self._expect(found[1], WordKind.SENSE)], found[0]))
            position = found[1] + 1
        name = self._expect(position, WordKind.NAME)
        position += 1
        if self._kind(position) is WordKind.SENSE:
            if (found := self._value(position + 1)) is None:
                return 0
            limits.append((self.tokens[position].text, found[0]))
            position = found[1]
        elif not limits:
            if self._kind(position) is None:
                return 0
            if self.tokens[position].text.lower() != "free":
                self._expect(position, WordKind.SENSE)
            limits, position = [(">", "-inf"), ("<", "inf")], position + 1
        if len(limits) == 2 and {sense for sense, _ in limits} != {"<", ">"}:
            raise Refusal("the two senses of a bound must point the same way")
        column = self.column(name)
        for sense, text in limits:
            self.draft.set_bound(column, sense, text, line)
        return position
