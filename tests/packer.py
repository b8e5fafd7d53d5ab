"""Writes Netlib's packed text, from its description in netlib_lf/formats/packed.py."""

from decimal import Decimal

DIGITS = [chr(code) for code in range(33, 127) if chr(code) not in ":\\"]
BOUND_TYPES = ["UP", "LO", "FX", "FR", "MI", "PL"]


def in_base(value, base):
    return [*in_base(value // base, base), value % base] if value >= base else [value]


def chain(value, largest_first):
    """The first digit, and the text of the others."""
    digits = in_base(value, 46)
    if len(digits) == 1 or digits[0] > largest_first:
        digits.insert(0, 0)
    digits[-1] += 46
    return digits[0], "".join(DIGITS[digit] for digit in digits[1:])


def index(value):
    if value < 23:
        return DIGITS[value + 23]
    first, rest = chain(value, 22)
    return DIGITS[first] + rest


def mantissa(decimals):
    """In base 92. A long one is in two parts: the first reaches 1e8 with its last digit, and 1 heads the second."""
    if len(decimals) <= 9:
        return in_base(int(decimals), 92)
    return in_base(int(decimals[:9]), 92) + in_base(int(f"1{decimals[9:]}"), 92)


def number(value):
    sign = 46 + 23 * (value < 0)
    if value == int(value) and abs(value) < 6:
        return DIGITS[sign + 17 + int(abs(value))]
    if value == int(value) and abs(value) < 10**6:
        first, rest = chain(int(abs(value)), 5)
        return DIGITS[sign + 11 + first] + rest
    _, decimals, exponent = Decimal(repr(abs(value))).normalize().as_tuple()
    digits = mantissa("".join(map(str, decimals)))
    return DIGITS[sign + len(digits) - 1] + DIGITS[exponent + 50] + "".join(DIGITS[digit] for digit in digits)


def checksum(line):
    total = 0
    for character in line:
        total = total // 2 + (DIGITS.index(character) if character in DIGITS else 92) + (16384 if total % 2 else 0)
    return DIGITS[total % 92]


def with_checksums(lines):
    blocks = [lines[start : start + 71] for start in range(0, len(lines), 71)]
    return [line for block in blocks for line in [*block, " " + "".join(map(checksum, block))]]


def in_lines(tokens):
    """A token that begins with the index 0 has a name, and ends its line."""
    lines = [""]
    for token in tokens:
        if len(lines[-1]) + len(token) > 72:
            lines.append("")
        lines[-1] += token
        if isinstance(token, Name):
            lines.append("")
    return [line for line in lines if line]


class Name(str):
    pass


def body(rows, columns, right_sides, ranges, bounds, table=()):
    """The counts, and the lines that follow them. `columns` and the sets map names to values by row."""
    places = {row[1:]: place for place, row in enumerate(rows, 1)}

    def value(v):
        return index(table.index(v) + 1) if v in table else number(v)

    def entries(groups):
        for name, group in groups.items():
            yield Name(index(0) + name)
            for row, v in group.items():
                yield from (index(places[row]), value(v))

    def bound_tokens():
        if bounds:
            yield Name(index(0) + "BND")
        for kind, column, *v in bounds:
            yield from (index(BOUND_TYPES.index(kind) + 1), index(list(columns).index(column) + 1), *map(value, v))

    def total(groups):
        return sum(map(len, groups.values()))

    counts = [len(rows), len(columns), max(map(len, columns.values())), total(columns)]
    counts += [
        len(right_sides),
        total(right_sides),
        len(ranges),
        total(ranges),
        int(bool(bounds)),
        len(bounds),
        len(table),
    ]
    parts = [entries(columns), entries(right_sides), entries(ranges), bound_tokens()]
    return counts, [*in_lines(map(number, table)), *rows, *(line for part in parts for line in in_lines(part))]


def packed(counts, lines, name="PACKED"):
    heading = [
        f"NAME          {name}",
        *("".join(f" {count:8d}" for count in part) for part in (counts[:8], counts[8:])),
    ]
    return "\n".join([*heading, *with_checksums(lines)]) + "\n"
