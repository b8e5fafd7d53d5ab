"""Where a worker's process starts.

`regress --against` starts the worker of another commit by this name, whichever of the two is the newer.
"""

from ..workers.quick_start import import_scipy_sparse

import_scipy_sparse()

from ..workers.main import main  # noqa: E402

__all__ = ["main"]
