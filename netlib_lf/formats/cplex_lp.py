"""CPLEX LP files, parsed by HiGHS after a scan for what HiGHS would drop or misread in silence."""

import math
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import highspy

from ..problems.highs_limits import SMALLEST_ENTRY
from ..problems.highs_model import complaints_of, from_highs, quiet_highs
from ..problems.lp import LinearProgram
from .draft import relaxation_warning
from .source import Refusal, Source

_REFUSED = [
    (r"(?:^|[\s+:-])\[[^\]]*(?:\^|\*|$)|\^\s*2", "quadratic terms: this is not a linear program"),
    (r"^\s*sos\d?\s*$|\bS[12]\s*::", "special ordered sets (SOS): this is not a linear program"),
    (r"=\s*[01]\s*<?->", "an indicator constraint: this is not a linear program"),
    (r"(?:^|[\s<>=:])[-+]?nan(?:\s|$)", "NaN, where a number is needed"),
    (r"(?:^|[\s<>=:+-])\d+(?:,\d+|\.\d*\.\d+)(?:\s|$)", "a garbled number (write one decimal point, no comma)"),
]


def _checked_text(source: Source) -> str:
    lines, ended, number = [], False, 0
    patterns = [(re.compile(pattern, re.I), cause) for pattern, cause in _REFUSED]
    for number, line in source.lines():
        code = re.sub(r"\\\*.*?\*\\|\\.*", " ", line)
        for pattern, cause in patterns:
            if pattern.search(code):
                raise Refusal(f"found {cause}", number, line)
        ended |= code.lower().split()[-1:] == ["end"]
        lines.append(re.sub(r"^\s*(max|min)imise\b", r"\1imize", code, flags=re.I))
    if not ended:
        raise Refusal("this CPLEX LP file ends without End: it looks truncated", number, source.line(number))
    return "\n".join(lines) + "\n"


def parse_lp(source: Source) -> LinearProgram:
    highs = quiet_highs()
    highs.setOptionValue("small_matrix_value", SMALLEST_ENTRY)
    highs.setOptionValue("large_matrix_value", math.inf)
    highs.setOptionValue("infinite_cost", math.inf)
    with tempfile.TemporaryDirectory() as folder, complaints_of(highs) as complaints:
        plain = Path(folder, "model.lp")  # HiGHS goes by the extension
        plain.write_text(_checked_text(source), encoding="utf-8")
        if highs.readModel(str(plain)) == highspy.HighsStatus.kError:
            raise Refusal("HiGHS cannot parse this as a CPLEX LP file, and does not say where it stopped")
    if any(re.search(r"\|value.*\[(?!0, 0\]).*ignored", text) for text in complaints):
        raise Refusal(f"HiGHS would drop its coefficients of at most {SMALLEST_ENTRY:g}; write the model as MPS")
    model = highs.getLp()
    kinds = list(model.integrality_)
    if highs.getHessianNumNz():
        raise Refusal("the objective is quadratic: this is not a linear program")
    if {highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger} & set(kinds):
        place = next(((n, line) for n, line in source.lines() if line.lower().lstrip()[:4] == "semi"), (0, ""))
        raise Refusal("found semi-continuous columns: this is not a linear program", *place)
    if not model.num_col_:
        raise Refusal("the model has no columns")
    integers = kinds.count(highspy.HighsVarType.kInteger)
    return replace(from_highs(model), name="", warnings=(relaxation_warning(integers),) if integers else ())
