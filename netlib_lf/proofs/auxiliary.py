"""LPs that always have an optimum, which tells whether another LP is infeasible or unbounded, and by how much."""

from dataclasses import replace

from ..problems.exact import ExactLp, Limits


def loosened(lp: ExactLp) -> ExactLp:
    """Minimises a last column t, by which each row may be missed in proportion to its size.

    Of its 2m rows, the first m hold the lower limits and the others the upper ones. If t stays above 0, the duals of
    an optimal basis show the LP infeasible. The rows and bounds that they use are independent together with t's
    column, so any fewer of them are independent without it, and can all be met. The conflict is thus irreducible
    (Gleeson and Ryan, 1990). The proportions favour one with few and short rows.
    """
    m, n = len(lp.row_lower), len(lp.c)
    sizes = [0] * m
    for i, entry in zip(lp.rows, lp.entries, strict=True):
        sizes[i] += abs(entry)
    sizes = [size or lp.scale for size in sizes]
    infinite: Limits = [None] * m
    return ExactLp(
        scale=lp.scale,
        rows=[*lp.rows, *(m + i for i in lp.rows), *range(2 * m)],
        columns=[*lp.columns, *lp.columns, *[n] * (2 * m)],
        entries=[*lp.entries, *lp.entries, *sizes, *(-size for size in sizes)],
        c=[*[0] * n, lp.scale],
        constant=0,
        sign=1,
        row_lower=lp.row_lower + infinite,
        row_upper=infinite + lp.row_upper,
        lower=[*lp.lower, 0],
        upper=[*lp.upper, None],
    )


def elastic(lp: ExactLp) -> ExactLp:
    """Minimises the sum of the changes in the right-hand sides, where no limits cross.

    m more columns give by how much each one falls, and m more by how much it rises.
    """
    m, n = len(lp.row_lower), len(lp.c)
    return replace(
        lp,
        rows=[*lp.rows, *range(m), *range(m)],
        columns=[*lp.columns, *range(n, n + 2 * m)],
        entries=[*lp.entries, *[lp.scale] * m, *[-lp.scale] * m],
        c=[*[0] * n, *[lp.scale] * (2 * m)],
        constant=0,
        sign=1,
        lower=[*lp.lower, *[0] * (2 * m)],
        upper=[*lp.upper, *[None] * (2 * m)],
    )


def directions(lp: ExactLp) -> ExactLp:
    """Over the directions in which no limit comes nearer, with each entry from −1 to 1."""

    def cone(limits: Limits, otherwise: int | None) -> Limits:
        return [otherwise if limit is None else 0 for limit in limits]

    return replace(
        lp,
        row_lower=cone(lp.row_lower, None),
        row_upper=cone(lp.row_upper, None),
        lower=cone(lp.lower, -lp.scale),
        upper=cone(lp.upper, lp.scale),
    )
