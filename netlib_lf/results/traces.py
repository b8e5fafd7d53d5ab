"""The curves of several seeds, on one grid."""

import numpy as np

from ..checks.status import Status
from .stats import Cell

_BLOWN_UP = 1e150  # stands for a value that overflowed


def is_traced(cell: Cell) -> bool:
    return any(run.curve for run in cell.runs)


def aligned(cell: Cell, column: str, along: str = "iterations") -> tuple[np.ndarray, np.ndarray]:
    """Where `along` their way the runs were observed, and `column` there (runs × places).

    A run that has ended keeps its last value. One that ran out of time had not ended, so the grid stops with it.
    """
    curves = [run.curve for run in cell.runs if run.curve]
    observed = [np.array(curve[along], dtype=int if along == "iterations" else float) for curve in curves]
    ends = [places[-1] for places in observed]
    statuses = [run.status for run in cell.runs if run.curve]
    cut_short = [end for end, status in zip(ends, statuses, strict=True) if status == Status.TIME_LIMIT]
    last = min(cut_short, default=max(ends))
    grid = np.setdiff1d(np.concatenate(observed), [end for end in ends if end != last])
    grid = grid[grid <= last]
    values = [
        np.interp(grid, places, np.nan_to_num(np.array(curve[column], dtype=float), nan=_BLOWN_UP))
        for places, curve in zip(observed, curves, strict=True)
    ]
    return grid, np.array(values)
