"""Our LinearProgram to and from highspy's."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from .highs_session import complaints_of
from .lp import LinearProgram


def pass_model(highs: Any, lp: LinearProgram) -> Any:
    """Returns HiGHS's status."""
    A, sense = lp.A, highspy.ObjSense.kMaximize if lp.sense == "max" else highspy.ObjSense.kMinimize
    return highs.passModel(
        *(A.shape[1], A.shape[0], A.nnz, int(highspy.MatrixFormat.kRowwise), int(sense), lp.constant),
        *(lp.c, lp.lower, lp.upper, lp.row_lower, lp.row_upper),
        *(A.indptr, A.indices, A.data, np.zeros(A.shape[1], dtype=np.int32)),
    )


def load_into(highs: Any, lp: LinearProgram) -> list[str]:
    """Hand `lp` to a HiGHS object whose options are set. Returns its warnings, which say where it altered the LP."""
    with complaints_of(highs) as complaints:
        status = pass_model(highs, lp)
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refuses the model: {'; '.join(complaints)}")
    warnings = [f"HiGHS warns: {text}" for text in complaints[:5]]
    if dropped := np.count_nonzero(lp.A.data) - highs.getNumNz():
        smallest = highs.getOptionValue("small_matrix_value")[1]
        warnings.insert(0, f"HiGHS altered the model: it dropped {dropped} entries of at most {smallest:g}")
    return warnings


def from_highs(model: Any) -> LinearProgram:
    """From a HighsLp as `readModel` leaves it, column by column."""
    matrix = model.a_matrix_
    parts = np.array(matrix.value_, dtype=float), np.array(matrix.index_, dtype=np.int32), matrix.start_
    return LinearProgram(
        A=sparse.csc_array(parts, shape=(model.num_row_, model.num_col_)).tocsr(),
        c=np.array(model.col_cost_, dtype=float),
        row_lower=np.array(model.row_lower_, dtype=float),
        row_upper=np.array(model.row_upper_, dtype=float),
        lower=np.array(model.col_lower_, dtype=float),
        upper=np.array(model.col_upper_, dtype=float),
        constant=float(model.offset_),
        sense="max" if model.sense_ == highspy.ObjSense.kMaximize else "min",
        name=model.model_name_,
        row_names=tuple(model.row_names_),
        column_names=tuple(model.col_names_),
    )
