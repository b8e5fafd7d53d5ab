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
from .source import Refusal, Source, quote

Rows = list[tuple[int, list[str]]]  # line number and fields

_NUMERIC = re.compile(r"[-+−]?[\d.,'’\s]*\d[\d.,]*([eE][-+]?\d+)?")
_ID = re.compile(r"(|#|index|idx|no\.?|nr\.?|row|unnamed: 0|(.*[\W_])?id|id[\W_].*)", re.I)
_LABEL = re.compile(r"(label|class|target|y|outcome|diagnosis|default.*)", re.I)
_POINT = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?", re.ASCII)

log = logging.getLogger(__name__)


def _split(lines: list[tuple[int, str]], separator: str) -> Rows:
    """Rows with something in them. A quoted field may span lines."""
    texts = (line.strip() if separator == " " else line + "\n" for _, line in lines)
    reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
    rows = ((lines[reader.line_num - 1][0], [field.strip() for field in row]) for row in reader)
    return [(number, row) for number, row in rows if any(row)]


def _is_data(row: list[str]) -> bool:
    numbers = sum(bool(_NUMERIC.fullmatch(field)) for field in row)
    return numbers >= max(1, sum(map(bool, row)) - 3, sum(map(bool, row)) / 3) and sum(map(bool, row)) > 1


def _table(lines: list[tuple[int, str]]) -> tuple[list[str], Rows]:
    """The header (empty if there is none) and the rows below it. Titles above the header are dropped."""

    def regularity(separator: str) -> int:
        widths = Counter(len(row) for _, row in _split(lines[:200], separator) if _is_data(row))
        return max(widths.values(), default=0)

    scores = {separator: regularity(separator) for separator in "\t;|, "}
    if not max(scores.values()):
        raise Refusal("found no rows of numbers and a label, separated by comma, semicolon, tab, bar or space")
    # Decimal commas make the comma look like a separator too, so it comes after the others.
    rows = _split(lines, next(s for s, score in scores.items() if score >= 0.8 * max(scores.values())))
    rows = [(number, row) for number, row in rows if not (row[0].startswith("# ") and not _is_data(row))]
    width = Counter(len(row) for _, row in rows[:200] if _is_data(row)).most_common(1)[0][0]
    filled = Counter(sum(map(bool, row)) for _, row in rows[:200] if _is_data(row)).most_common(1)[0][0]
    first = next(k for k, (_, row) in enumerate(rows) if _is_data(row) and 2 * sum(map(bool, row)) > filled)
    above = [row for _, row in rows[:first] if len(row) >= filled - 1 and sum(map(bool, row)) >= max(2, filled - 1)]
    header, rows = above[-1] if above else [], rows[first:]
    if len(header) == width - 1 == filled - 1:  # R writes no name over its row names
        header = ["", *header]
    for number, row in rows:
        if len(row) < filled or any(row[width:]):
            raise Refusal(f"expected {filled} fields, but found {len(row)}", number)
        row += [""] * (width - len(row))
    used = [j for j in range(width) if any(row[j] for _, row in rows)]
    header += [""] * (width - len(header)) * bool(header)
    return [header[j] for j in used] if header else [], [(n, [row[j] for j in used]) for n, row in rows]


def _classes(rows: Rows, j: int) -> list[str]:
    return sorted({row[j].casefold() for _, row in rows})


def _label_column(names: list[str], rows: Rows, wanted: str | None) -> int:
    if wanted is None:
        binary = [j for j in range(len(names)) if len(_classes(rows, j)) == 2]
        named = [j for j, name in enumerate(names) if _LABEL.fullmatch(name)]
        worded = [j for j in binary if not _NUMERIC.fullmatch(rows[0][1][j])]
        choices = (
            [j for j in named if j in binary] or named or worded or [j for j in binary if j == len(names) - 1] or binary
        )
        if len(choices) != 1:
            raise Refusal("cannot tell which column is the label, which must have two values; name it with --label")
    elif not (choices := [j for j, name in enumerate(names) if wanted.casefold() in (name.casefold(), str(j + 1))]):
        raise Refusal(f"no column is called {quote(wanted)}; the columns are {quote(', '.join(names))}")
    if blank := next((number for number, row in rows if not row[choices[0]]), 0):
        raise Refusal("the label is missing", blank)
    if len(classes := _classes(rows, choices[0])) != 2:
        raise Refusal(f"the label {quote(names[choices[0]])} must have two values, but has {quote(', '.join(classes))}")
    return choices[0]


def _is_id_or_text(j: int, header: list[str], values: list[str], label: int) -> bool:
    if header and (_ID.fullmatch(header[j]) or header[j].endswith(("ID", "Id"))) and (header[j] or j == 0):
        return True
    if not any(_NUMERIC.fullmatch(value) for value in values):
        return True
    if j > 0 or len(set(values)) < len(values) or not all(value.isdecimal() for value in values):
        return False
    numbers = sorted(map(int, values))
    return (numbers[0] <= 1 and numbers[-1] - numbers[0] == len(values) - 1) or (not header and label == 1)


def _numbers(rows: Rows, columns: list[int], names: list[str]) -> np.ndarray:
    """The decimal mark is the one that the values prove. 1,234 alone proves neither, and is refused."""
    tidy = str.maketrans({"−": "-", "'": None, "’": None, "\u00a0": None, "\u202f": None})
    swap = str.maketrans(",.", ".,")
    texts = {
        text: re.sub(r"(?<=\d) (?=\d{3}\b)", "", text.translate(tidy))
        for text in {r[j] for _, r in rows for j in columns}
    }

    def reads(text: str) -> bool:
        return bool(_POINT.fullmatch(text) and re.match(r"[-+]?\.?\d", text) and not re.match(r"[-+]?0\d*,", text))

    point, comma = ({raw for raw, text in texts.items() if reads(text.translate(t))} for t in ({}, swap))
    by_comma = len(comma) > len(point)
    unclear = {raw for raw in point if "," in raw} if point == comma else set()
    values = {
        raw: float(texts[raw].translate(swap if by_comma else {}).replace(",", ""))
        for raw in (comma if by_comma else point)
    }
    for number, row in rows:
        for j in columns:
            if row[j] in unclear:
                raise Refusal(
                    f"the comma in {quote(row[j])} could mark decimals or thousands; save the file without", number
                )
            if not math.isfinite(values.get(row[j], math.nan)):
                problem = f"{quote(row[j])} is not a number" if row[j] else "a value is missing"
                raise Refusal(f"in column {quote(names[j])}, {problem}", number)
    return np.array([[values[row[j]] for j in columns] for _, row in rows])


def read_labelled(path: Path, label: str | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Features (m, n) and signs (m,). The class that sorts last gets +1. `label` is a name or a position from 1."""
    try:
        header, rows = _table(list(Source(path).lines()))
        names = header or [str(j + 1) for j in range(len(rows[0][1]))]
        target = _label_column(names, rows, label)
        others = [j for j in range(len(names)) if j != target]
        ids = [j for j in others if _is_id_or_text(j, header, [row[j] for _, row in rows], target)]
        if not (columns := [j for j in others if j not in ids]):
            raise Refusal("there is no column of features")
        features, positive = _numbers(rows, columns, names), _classes(rows, target)[1]
    except Refusal as refusal:
        raise InputError(refusal.explain(str(path))) from None
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from None
    dropped = "".join(f"; column {names[j]!r} is dropped, as an ID or text" for j in ids)
    log.info("%s: %d rows, %d features; the label is column %r%s", path.name, *features.shape, names[target], dropped)
    return features, np.array([1.0 if row[target].casefold() == positive else -1.0 for _, row in rows])


def labelled_system(path: Path | None, label: str | None = None, margin: float = 0.0) -> Problem:
    """Ax ≤ −margin with aᵢ = −signᵢ·featuresᵢ. Without a path: the breast cancer data that scikit-learn ships."""
    if path is None:
        from sklearn.datasets import load_breast_cancer

        features, classes = load_breast_cancer(return_X_y=True)
        signs = 2.0 * classes - 1
    else:
        features, signs = read_labelled(path, label)
    return Problem(np.ascontiguousarray(-signs[:, None] * features), np.full(len(signs), -float(margin)))
