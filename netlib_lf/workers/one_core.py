"""For timing two versions of one solver."""

from collections.abc import Iterator
from contextlib import contextmanager

import psutil


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep this process, and the workers it starts, on the idlest core, where the system allows.

    Left alone, each side settles on a core of its own. On a shared host one core can be slower than another by
    a tenth and more for minutes on end, which no amount of repeating would average out.
    """
    if not hasattr(process := psutil.Process(), "cpu_affinity"):
        yield
        return
    allowed, load = process.cpu_affinity(), dict(enumerate(psutil.cpu_percent(0.2, percpu=True)))
    process.cpu_affinity([min(allowed, key=lambda core: load.get(core, 0.0))])
    try:
        yield
    finally:
        process.cpu_affinity(allowed)
