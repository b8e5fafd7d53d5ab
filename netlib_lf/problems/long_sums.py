"""Puts the long numbers of a file, as they are written, into the parts of the LP in which they count."""

from dataclasses import replace
from fractions import Fraction

from .arrays import PLAINLY_INFINITE
from .exact_entries import as_written, decimal_value
from .lp import LinearProgram, Part, Sum
from .rounding import LOWER, NOWHERE, UPPER, LongNumber, LongNumbers, double_of, is_rounded

_BOUNDS: tuple[tuple[int, Part], ...] = (LOWER, "lower"), (UPPER, "upper")
_ROW_LIMITS: tuple[tuple[int, Part], ...] = (LOWER, "row_lower"), (UPPER, "row_upper")


def _value(text: str) -> Fraction:
    """In a file that has rounded numbers. Beside those, a whole number is not taken for the print of a double."""
    if is_rounded(text) or text.lstrip("+-").isdecimal():
        return decimal_value(text.lower().replace("d", "e"))
    return as_written(double_of(text))


def _places(number: LongNumber, file: LongNumbers) -> list[tuple[Part, str, str]]:
    """Each with the names of its row and column."""
    column = "" if number.column == NOWHERE else file.columns[number.column]
    if number.sides and column:
        return [(part, "", column) for side, part in _BOUNDS if number.sides & side]
    if number.row == file.objective:
        return [("c" if column else "constant", "", column)]
    if column:
        return [("A", file.rows[number.row], column)]
    return [(part, file.rows[number.row], "") for side, part in _ROW_LIMITS if number.sides & side]


def sums_with_long_numbers(lp: LinearProgram) -> tuple[Sum, ...]:
    """The reader's own sums are of shortest decimals, so each gains what its long terms have beyond those."""
    if (file := lp.long_numbers) is None or file.rounding() is None:
        return lp.sums
    sums = {(total.part, total.row, total.column): total for total in lp.sums[: file.read_sums]}
    added_up = set(sums)
    for number in file.all():
        if (size := abs(double_of(number.text))) >= PLAINLY_INFINITE:
            continue
        for place in _places(number, file):
            part, row, column = place
            sign = (-1 if number.is_negative else 1) * (file.constant_sign if part == "constant" else 1)
            double, exact = sign * size, sign * abs(_value(number.text))
            if number.sides and number.column in file.binaries and 0 <= double <= 1:
                exact = min(max(exact, Fraction(0)), Fraction(1))
            if place in added_up:
                sums[place] = replace(sums[place], exact=sums[place].exact + exact - as_written(double))
            else:  # of two bounds, the later holds
                sums[place] = Sum(part=part, row=row, column=column, rounded=double, exact=exact)
    return (*sums.values(), *lp.sums[file.read_sums :])
