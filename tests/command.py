"""Runs the `netlib-lf` command for a test, in a process of its own."""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

COMMAND = [sys.executable, "-m", "netlib_lf"]
_SECONDS = 170
_CTRL_C = """
import os, signal, sys, threading, time
def press(path):
    while not os.path.exists(path):
        time.sleep(0.02)
    os.remove(path)
    signal.raise_signal(signal.SIGINT)
threading.Thread(target=press, args=[sys.argv.pop(1)], daemon=True).start()
from netlib_lf.cli import main
main()
"""
_IMPORT_PATH = os.environ.get("PYTHONPATH")

# Most of a short command's time goes into importing these. A server imports them once, and forks for each command.
# Windows cannot fork, so there each is a new interpreter.
_SERVER = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
multiprocessing.set_forkserver_preload(
    [
        "netlib_lf.bench.runner",
        "netlib_lf.proving",
        "netlib_lf.checking",
        "netlib_lf.cli",
        "netlib_lf.gate.paired",
        "netlib_lf.paper.table1.page",
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_pdf",
        "fontTools.subset",
        "highspy",
        "rich.table",
        "tabulate",
        "netlib_lf.bench.comparison",
        "tests.warm_commands",
    ]
)


def interrupted_by(path):
    """COMMAND, with Ctrl-C once that file appears. As on Windows, it comes on another thread and ends no wait."""
    return [sys.executable, "-c", _CTRL_C, path]


def _command(arguments, folder, environment, outputs):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for descriptor, path in enumerate(outputs, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0)), descriptor)
    sys.argv = ["netlib-lf", *arguments]
    import blank_plots
    import warm_workers

    from netlib_lf.cli import main

    gc.freeze()
    warm_workers.install()
    blank_plots.install()
    main()


def _forked(arguments, folder):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        outputs = [Path(scratch, "out"), Path(scratch, "errors")]
        process = _SERVER.Process(target=_command, args=(arguments, folder, dict(os.environ), outputs))
        process.start()
        process.join(_SECONDS)
        process.kill()
        return subprocess.CompletedProcess(arguments, process.exitcode, *(path.read_text("utf-8") for path in outputs))


def run(arguments, cwd=None, env=None):
    """With `env` or another import path, in a new interpreter, as they change how it starts."""
    if env is None and os.environ.get("PYTHONPATH") == _IMPORT_PATH:
        return _forked(arguments, cwd or Path.cwd())
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=_SECONDS, cwd=cwd, env=env)
