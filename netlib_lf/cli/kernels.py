"""`compile`: build the kernels ahead."""

from ..errors import InputError
from ..report.text import printable
from .output import note


def compile_kernels() -> None:
    """Compile our solvers now, and not on first use: for a Docker image, or a CI cache."""
    from ..solvers.kernels_ahead import compile_all

    note("Compiling all that is not yet compiled. That can take a minute.")
    if (folder := compile_all()) is None:
        raise InputError("compiled solvers cannot be kept: set NUMBA_CACHE_DIR to a folder that can be written to")
    print(printable(f"The kernels are kept under {folder}. NUMBA_CACHE_DIR names another folder."))
    print("They are compiled again for another processor, Python, Numba or release of netlib-lf.")
