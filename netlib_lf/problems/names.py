"""A name for every row and column, also where the model gives none or gives one twice."""

from dataclasses import dataclass, replace

from .lp import LinearProgram


@dataclass(frozen=True)
class Names:
    rows: tuple[str, ...]
    columns: tuple[str, ...]


def distinct(given: tuple[str, ...], count: int, prefix: str) -> tuple[str, ...]:
    """A missing name is the prefix and the position from 0. A repeated one gains that after an underscore."""
    if len(given) == count == len(set(given)) and all(given):
        return given
    taken, seen, names = set(given), set(), []
    for k in range(count):
        name = given[k] if k < len(given) else ""
        if not name or name in seen:
            name = f"{name}_{prefix}{k}" if name else f"{prefix}{k}"
            while name in taken:
                name += "_"
        taken.add(name)
        seen.add(name)
        names.append(name)
    return tuple(names)


def names_of(lp: LinearProgram) -> Names:
    m, n = lp.A.shape
    return Names(distinct(lp.row_names, m, "R"), distinct(lp.column_names, n, "C"))


def with_names(lp: LinearProgram, names: Names) -> LinearProgram:
    return replace(lp, row_names=names.rows, column_names=names.columns)
