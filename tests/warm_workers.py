"""Forks the tests' workers from a server that has imported what they need, which saves each a second or two.

A worker that would import anything else, or that belongs to a test marked `real_start`, starts as a user's does.
"""

import atexit
import gc
import os
import pickle
import pkgutil
import select
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata
from multiprocessing.connection import Connection
from pathlib import Path

from netlib_lf.workers.launch import Launch

ADDRESS = "TESTS_WARM_SERVER"  # in the environment, so that a forked command finds it too
_READ_AT_START = ("PYTHON", "LD_", "DYLD_", "NUMBA_")
_PRELOADED = (
    "workers.main",
    "workers.proving",
    "solving.reference_solve",
    "solvers.outside.highs",
    "solvers.outside.linprog",
    "solvers.askm_tuned.solver",
)
_really_start = Launch.start


def _start_up_settings(environment):
    return {name: value for name, value in environment.items() if name.startswith(_READ_AT_START)}


_USUAL = _start_up_settings(os.environ)


class Forked:
    """As much of Popen as a Worker uses."""

    def __init__(self, connection):
        self.connection, self.pid, self.returncode = connection, connection.recv(), None

    def poll(self, seconds=0):
        if self.returncode is None and self.connection.poll(seconds):
            self.returncode = self.connection.recv()
            self.connection.close()
        return self.returncode

    def wait(self, timeout=None):
        if self.poll(timeout) is None:
            raise subprocess.TimeoutExpired("worker", timeout)
        return self.returncode


def _hides_a_package(folder):
    return any(module.name in _installed() for module in pkgutil.iter_modules([str(folder)]))


@cache
def _installed():
    return {"netlib_lf", *(each.name.lower().replace("-", "_") for each in metadata.distributions())}


def _start(launch, descriptor, output, variables):
    environment = launch.environment() | variables
    is_usual = _start_up_settings(environment) == _USUAL and not any(map(_hides_a_package, launch.paths))
    if ADDRESS not in os.environ or not is_usual:
        return _really_start(launch, descriptor, output, variables)
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(os.environ[ADDRESS])
        socket.send_fds(client, [b"."], [descriptor, output])
        connection = Connection(client.detach())
    command = launch.command()
    connection.send((command[command.index("-c") + 1 :], launch.folder or Path.cwd(), environment, _cores()))
    return Forked(connection)


def _cores():
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None


def install():
    Launch.start = _start


def start_server():
    """Returns its address. Only Linux is known to fork safely after those imports."""
    if sys.platform != "linux":
        return None
    folder = tempfile.TemporaryDirectory(prefix="warm")
    atexit.register(folder.cleanup)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := os.path.join(folder.name, "socket"))
        listener.listen(64)
        command = [sys.executable, "-P", "-u", __file__, str(listener.fileno())]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=Launch().environment()
        )
    atexit.register(lambda: (process.kill(), process.wait()))
    return address


def _become_worker(connection, descriptor, output):
    (program, *roots), folder, environment, cores = pickle.loads(connection.recv_bytes())
    os.setsid()
    os.sched_setaffinity(0, cores)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(descriptor, 0)
    os.close(descriptor)
    os.dup2(output, 1)
    os.dup2(output, 2)
    tempfile.tempdir, sys.argv = None, ["-c", *roots]
    sys.modules["numpy.random"].seed()
    connection.send(os.getpid())
    connection.close()
    return program


def _serve(listener):
    """Returns only in a worker. Its parent waits for it, and sends its exit status."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        if sys.stdin in select.select([listener, sys.stdin], [], [])[0]:  # it is closed: the tests were killed
            sys.exit()
        client, _ = listener.accept()
        if os.fork() == 0:
            break
        client.close()
    listener.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    descriptor, output = socket.recv_fds(client, 1, 2)[1]
    connection = Connection(client.detach())
    if (pid := os.fork()) == 0:
        return _become_worker(connection, descriptor, output)
    os.close(descriptor)
    with suppress(OSError):
        connection.send(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    os._exit(0)


def _warm_up():
    for name in _PRELOADED:
        import_module(f"netlib_lf.{name}")
    import_module("numpy.random")
    from netlib_lf.solvers import kernels_ahead

    if not os.environ.get("NUMBA_DISABLE_JIT"):
        kernels_ahead.of_adr()
        kernels_ahead.of_the_others()


if __name__ == "__main__":
    gc.disable()  # a worker enables it
    _warm_up()
    del __file__  # or it would count among a solver's own files
    exec(_serve(socket.socket(fileno=int(sys.argv[1]))), {"__name__": "__main__"})
