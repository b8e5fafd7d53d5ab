"""`solve --keep DIR`: the files of the attempt that the record is about, moved to the user's folder."""

import json
import shutil
from pathlib import Path

from ..errors import InputError
from ..files import refuse_unwritable, write_atomically
from ..results.records import Record, record_to_plain
from ..workers.keeping import TRACEBACK, attempt_folder

RECORD = "record.json"


def refuse_unless_empty(folder: Path) -> None:
    """Before the run. Files of an earlier run could be taken for this one's, and the user's own must stay."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"--keep needs a new or empty folder, but {folder} is neither")
    refuse_unwritable(folder / RECORD)


def move_kept(run: Record, staged: str, folder: Path) -> None:
    write_atomically(folder / RECORD, json.dumps(record_to_plain(run), indent=1) + "\n")
    attempt = attempt_folder(staged, run.attempts or 1)
    for path in attempt.iterdir() if attempt.is_dir() else ():
        if path.name != TRACEBACK or path.stat().st_size:
            shutil.move(path, folder)
