"""Compiles every kernel before it is needed, as for a Docker image or a CI cache."""

import logging
import subprocess
import sys
from pathlib import Path

from ..errors import MeasurementError, how_it_ended


def of_adr() -> None:
    from .adr.solver import compile_engine

    compile_engine()


def of_the_others() -> None:
    from ..crossover.phases import compile_crossover
    from ..problems.generated import random_system
    from .askm_tuned.sampled import warm_up
    from .row_action.solver import SkmNumpy

    compile_crossover()
    warm_up()
    SkmNumpy().build(random_system("gaussian", 4, 2))
    _of_row_actions(1)


def _of_row_actions(threads: int) -> None:
    import numpy as np
    from scipy import sparse

    from .row_action.driver import compile_for
    from .row_action.methods import AskmMethod, SkmMethod

    for method in SkmMethod(threads=threads), AskmMethod(threads=threads):
        for A in sparse.eye_array(2, format="csr"), np.eye(2), np.broadcast_to(0.0, (10**6, 10**3)):
            compile_for(method, A)


def _in_a_process(is_adr: bool) -> None:
    logging.getLogger("netlib_lf.compiling.kernel_cache").addFilter(lambda record: not hasattr(record, "is_notice"))
    if is_adr:
        of_adr()
    else:
        of_the_others()
        _of_row_actions(2)


def compile_all() -> Path | None:
    """On two cores. Returns the folder in and below which they are kept, or None if none can be written to."""
    from ..compiling.jit import cache_folder_of
    from ..crossover.pushes import push

    if (folder := cache_folder_of(push)) is not None:
        start = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _in_a_process; _in_a_process"
        halves = [subprocess.Popen([sys.executable, "-c", f"{start}({is_adr})"]) for is_adr in (True, False)]
        if status := max((half.wait() for half in halves), key=abs):
            raise MeasurementError(f"the process that compiles {how_it_ended(status)}")
    return folder
