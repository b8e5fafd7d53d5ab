"""The two-way pipe to a worker. Its end travels as its standard input, which every system can hand on."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection

if sys.platform == "win32":  # where a connection has a handle, and no descriptor
    import msvcrt
    from multiprocessing.connection import PipeConnection
    from multiprocessing.reduction import duplicate

    def _descriptor_of(end: Connection) -> int:
        return msvcrt.open_osfhandle(duplicate(end.fileno()), 0)

    def _connection_on(descriptor: int) -> Connection:
        return PipeConnection(msvcrt.get_osfhandle(descriptor))

else:

    def _descriptor_of(end: Connection) -> int:
        return os.dup(end.fileno())

    _connection_on = Connection


@contextmanager
def handing_over(end: Connection) -> Iterator[int]:
    """Gives what to start the worker with. Afterwards only the worker has that end, so its death shows."""
    with end, open(_descriptor_of(end), "rb", buffering=0) as file:
        yield file.fileno()


def taken_over() -> Connection:
    """In the worker. A solver reads nothing from standard input, and its children do not inherit the pipe."""
    descriptor = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return _connection_on(descriptor)
