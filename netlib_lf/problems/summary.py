"""The facts about a model that `inspect` shows."""

from dataclasses import dataclass

import numpy as np

from .advice import Advice, MatrixScaling, advice_on, scaling_of
from .forms import feasibility_shape
from .lp import LinearProgram, Vector


@dataclass(frozen=True, kw_only=True)
class Summary:
    name: str
    rows: int
    columns: int
    nonzeros: int
    sense: str
    objective_constant: float
    lf_rows: int  # of the feasibility form
    lf_columns: int
    coefficient_ranges: dict[str, list[float] | None]
    warnings: list[str]
    advice: list[Advice]
    scaling: MatrixScaling | None


def _magnitudes(*parts: Vector) -> list[float] | None:
    """The smallest and largest magnitude that is neither zero nor infinite."""
    values = np.abs(np.concatenate(parts))
    values = values[(values > 0) & np.isfinite(values)]
    return [float(values.min()), float(values.max())] if len(values) else None


def summarise(lp: LinearProgram) -> Summary:
    lf_rows, lf_columns = feasibility_shape(lp)
    return Summary(
        name=lp.name,
        rows=lp.A.shape[0],
        columns=lp.A.shape[1],
        nonzeros=int(lp.A.nnz),
        sense=lp.sense,
        objective_constant=lp.constant,
        lf_rows=lf_rows,
        lf_columns=lf_columns,
        coefficient_ranges={
            "matrix": _magnitudes(lp.A.data),
            "costs": _magnitudes(lp.c),
            "rhs": _magnitudes(lp.row_lower, lp.row_upper),
            "bounds": _magnitudes(lp.lower, lp.upper),
        },
        warnings=list(lp.warnings),
        advice=advice_on(lp),
        scaling=scaling_of(lp),
    )
