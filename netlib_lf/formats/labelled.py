"""A labelled table as the system Ax ≤ 0, whose strict solutions separate its two classes through the origin."""

import csv
import logging
import math
import re
from collections import Counter
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..problems.forms import Problem
from .decimal_marks import numbers_among
from .source import Refusal, Source, quote

Rows = list[tuple[int, list[str]]]  # line number and fields

_NUMERIC = re.compile(r"[-+−]?[\d.,'’\s]*\d[\d.,]*([eE][-+]?\d+)?")
_ID = re.compile(r"(|#|index|idx|no\.?|nr\.?|row|unnamed: 0|(.*[\W_])?id|id[\W_].*)", re.I)
_LABEL = re.compile(r"(label|class|target|y|outcome|diagnosis|default.*)", re.I)


log = logging.getLogger(__name__)


def _split(lines: list[tuple[int, str]], separator: str) -> Rows:
    """Rows with something in them. A quoted field may span lines."""
    texts = (line.strip() if separator == " " else line + "\n" for _, line in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    rows = ((lines[reader.line_num - 1][0], [field.strip() for field in row]) for row in reader)
    return [(number, row) for number, row in rows if any(row)]


def _count_filled(row: list[str]) -> int:
    return sum(1 for field in row if field)


def _is_data(row: list[str]) -> bool:
    filled = _count_filled(row)
    numbers = sum(1 for field in row if _NUMERIC.fullmatch(field))
    return filled > 1 and numbers >= max(1, filled - 3, filled / 3)


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not _is_data(row)


def _separator(lines: list[tuple[int, str]]) -> str:
    """The separator that cuts the first lines into many rows of data of one width."""

    def regularity(separator: str) -> int:
        widths = Counter(len(row) for _, row in _split(lines[:200], separator) if _is_data(row))
        return max(widths.values(), default=0)

    # Decimal commas make the comma look like a separator too, so it comes after the others.
    scores = {separator: regularity(separator) for separator in "\t;|, "}
    best = max(scores.values())
    if not best:
        raise Refusal("found no rows of numbers and a label, separated by comma, semicolon, tab, bar or space")
    return next(separator for separator, score in scores.items() if score >= 0.8 * best)


def _table(lines: list[tuple[int, str]]) -> tuple[list[str], Rows]:
    """The header (empty if there is none) and the rows below it. Titles above the header are dropped."""
    rows = [(number, row) for number, row in _split(lines, _separator(lines)) if not _is_comment(row)]
    sample = [row for _, row in rows[:200] if _is_data(row)]
    width = Counter(map(len, sample)).most_common(1)[0][0]
    filled = Counter(map(_count_filled, sample)).most_common(1)[0][0]
    first = next(k for k, (_, row) in enumerate(rows) if _is_data(row) and 2 * _count_filled(row) > filled)
    above = [row for _, row in rows[:first] if _count_filled(row) >= max(2, filled - 1)]
    header = above[-1] if above else []
    rows = rows[first:]
    if len(header) == width - 1 == filled - 1:  # R writes no name over its row names
        header = ["", *header]
    for number, row in rows:
        if len(row) < filled or any(row[width:]):
            raise Refusal(f"expected {filled} fields, but found {len(row)}", number)
        row += [""] * (width - len(row))
    used = [j for j in range(width) if any(row[j] for _, row in rows)]
    if header:
        header += [""] * (width - len(header))
        header = [header[j] for j in used]
    return header, [(number, [row[j] for j in used]) for number, row in rows]


def _classes(rows: Rows, j: int) -> list[str]:
    return sorted({row[j].casefold() for _, row in rows})


def _likely_labels(names: list[str], rows: Rows) -> list[int]:
    """The columns that show the strongest sign of being the label."""
    binary = [j for j in range(len(names)) if len(_classes(rows, j)) == 2]
    named = [j for j, name in enumerate(names) if _LABEL.fullmatch(name)]
    named_and_binary = [j for j in named if j in binary]
    worded = [j for j in binary if not _NUMERIC.fullmatch(rows[0][1][j])]
    last = [j for j in binary if j == len(names) - 1]
    for choices in (named_and_binary, named, worded, last):
        if choices:
            return choices
    return binary


def _label_column(names: list[str], rows: Rows, wanted: str | None) -> int:
    if wanted is None:
        choices = _likely_labels(names, rows)
        if len(choices) != 1:
            raise Refusal("cannot tell which column is the label, which must have two values; name it with --label")
    else:
        choices = [j for j, name in enumerate(names) if wanted.casefold() in (name.casefold(), str(j + 1))]
        if not choices:
            raise Refusal(f"no column is called {quote(wanted)}; the columns are {quote(', '.join(names))}")
    label = choices[0]
    for number, row in rows:
        if not row[label]:
            raise Refusal("the label is missing", number)
    classes = _classes(rows, label)
    if len(classes) != 2:
        raise Refusal(f"the label {quote(names[label])} must have two values, but has {quote(', '.join(classes))}")
    return label


def _is_named_as_id(j: int, name: str) -> bool:
    """A blank name marks an ID in the first column only."""
    if not name:
        return j == 0
    return _ID.fullmatch(name) is not None or name.endswith(("ID", "Id"))


def _are_row_numbers(values: list[str]) -> bool:
    """Whether distinct whole numbers count up from 0 or 1 without a gap, in any order."""
    numbers = sorted(map(int, values))
    return numbers[0] <= 1 and numbers[-1] - numbers[0] == len(values) - 1


def _is_id_or_text(j: int, header: list[str], values: list[str], label: int) -> bool:
    if header and _is_named_as_id(j, header[j]):
        return True
    if not any(_NUMERIC.fullmatch(value) for value in values):
        return True
    if j > 0 or len(set(values)) < len(values) or not all(value.isdecimal() for value in values):
        return False
    return _are_row_numbers(values) or (not header and label == 1)


def _numbers(rows: Rows, columns: list[int], names: list[str]) -> np.ndarray:
    numbers = numbers_among(row[j] for _, row in rows for j in columns)
    for number, row in rows:
        for j in columns:
            value = numbers.get(row[j], number)
            if value is None or not math.isfinite(value):
                problem = f"{quote(row[j])} is not a number" if row[j] else "a value is missing"
                raise Refusal(f"in column {quote(names[j])}, {problem}", number)
    return np.array([[numbers.values[row[j]] for j in columns] for _, row in rows])


def read_labelled(path: Path, label: str | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Features (m, n) and signs (m,). The class that sorts last gets +1. `label` is a name or a position from 1."""
    try:
        header, rows = _table(list(Source(path).lines()))
        names = header or [str(j + 1) for j in range(len(rows[0][1]))]
        target = _label_column(names, rows, label)
        others = [j for j in range(len(names)) if j != target]
        ids = [j for j in others if _is_id_or_text(j, header, [row[j] for _, row in rows], target)]
        columns = [j for j in others if j not in ids]
        if not columns:
            raise Refusal("there is no column of features")
        features = _numbers(rows, columns, names)
        positive = _classes(rows, target)[1]
    except Refusal as refusal:
        raise InputError(refusal.explain(str(path))) from None
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from None
    dropped = "".join(f"; column {names[j]!r} is dropped, as an ID or text" for j in ids)
    log.info("%s: %d rows, %d features; the label is column %r%s", path.name, *features.shape, names[target], dropped)
    return features, np.array([1.0 if row[target].casefold() == positive else -1.0 for _, row in rows])


def labelled_system(path: Path | None, label: str | None = None, margin: float = 0.0, scaled: bool = False) -> Problem:
    """Ax ≤ −margin with aᵢ = −signᵢ·featuresᵢ. Without a path: the breast cancer data that scikit-learn ships."""
    if path is None:
        from sklearn.datasets import load_breast_cancer

        features, classes = load_breast_cancer(return_X_y=True)
        signs = 2.0 * classes - 1
    else:
        features, signs = read_labelled(path, label)
    if scaled:
        spreads = features.std(axis=0)
        features = (features - features.mean(axis=0)) / np.where(spreads > 0, spreads, 1.0)
    return Problem(np.ascontiguousarray(-signs[:, None] * features), np.full(len(signs), -float(margin)))
