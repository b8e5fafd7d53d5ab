"""Runs first in each worker of the paired gate, and notes every module, library and program that the worker uses.

Its text is sent along, so that it also serves in the worker of an older commit. It may import nothing of ours.
"""

import os
import re
import shutil
import sys
from typing import Any


def _programs(words: Any, folder: Any) -> list[str]:
    """Any word of a command could be the program, or a script that it runs."""
    if isinstance(words, str | bytes | os.PathLike):
        words = [words]
    given = [os.fsdecode(word) for word in words]
    pieces = given + [piece.strip("'\";") for word in given for piece in (*word.split(), *re.findall('".*?"', word))]
    pieces += [f"{piece}.exe" for piece in pieces if sys.platform == "win32"]
    found = [shutil.which(piece) for piece in pieces if not os.path.dirname(piece)]
    return [*filter(None, found), *(os.path.join(os.fsdecode(folder or ""), piece) for piece in pieces)]


def start(notes: str, moves: dict[str, str], unset: list[str]) -> None:
    """Append each file's path to a file in `notes`, named as the worker's scratch folder. `moves` are for sys.path."""
    for variable in unset:
        os.environ.pop(variable, None)
    sys.path[:] = [moves.get(os.path.realpath(entry), entry) for entry in sys.path]
    life = os.path.basename(os.environ["NETLIB_LF_SCRATCH"])
    descriptor = os.open(os.path.join(notes, life), os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    seen: set[str] = set()

    def note(paths: list[Any]) -> None:
        for path in paths:
            if isinstance(path, str) and path not in seen:
                seen.add(path)
                os.write(descriptor, os.fsencode(os.path.abspath(path)) + b"\n")

    def listen(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "exec":
            note([getattr(arguments[0], "co_filename", None)])
        elif event == "import":  # it has a file name for compiled modules
            note([arguments[1]])
        elif event == "ctypes.dlopen" and arguments[0]:
            note([os.fsdecode(arguments[0])])
        elif event == "subprocess.Popen" and repr(arguments[:3]) not in seen:
            seen.add(repr(arguments[:3]))
            note(_programs(arguments[1], arguments[2]))
        elif event == "os.system":
            note(_programs(arguments[0], None))

    sys.addaudithook(listen)
