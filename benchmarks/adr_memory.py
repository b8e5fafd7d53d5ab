"""adr's peak memory beside that of HiGHS's interior point, on the ten LPs of large and energy with the most entries."""

from .adr_sets import measured
from .common import table

LARGEST = ["dbir1", "dbic1", "nw14", "nsct1", "bas1lp", "genx-1", "tulipa-1-672h", "t0331-4l", "rail507", "pds-30"]
RIVAL, LIMIT = "highs-ipm:run_crossover=choose", 12


def run() -> str:
    own, theirs = [], []
    for name in LARGEST:  # each in new workers, which hold nothing from the last
        peaks = {run.solver: run.peak_memory_mb or 0.0 for run in measured(name, "strict", 1e-6, LIMIT, RIVAL).runs}
        own.append(peaks["adr"])
        theirs.append(peaks[RIVAL])
    rows = [
        ["`adr`", *(f"{peak:.0f}" for peak in own)],
        ["`highs-ipm`", *(f"{peak:.0f}" for peak in theirs)],
        ["ratio", *(f"{one / other:.1f}" for one, other in zip(own, theirs, strict=True))],
    ]
    return table(["MB", *LARGEST], rows)
