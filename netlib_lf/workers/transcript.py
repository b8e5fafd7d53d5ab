"""What a worker prints, with all that it starts, while it answers one question."""

import os
from pathlib import Path

KEPT_CHARACTERS = 4000
_KEPT_BYTES = 4 * KEPT_CHARACTERS
_LARGEST_FILE = 2**24


class Transcript:
    """A file that the worker appends to, and that we may empty at any time."""

    def __init__(self, path: Path) -> None:
        self.file, self.reading = path.open("ab", buffering=0), path.open("rb", buffering=0)
        self.descriptor = self.file.fileno()
        self.earlier = b""  # the end of what the file held when it was last too large

    def _size(self) -> int:
        return os.fstat(self.descriptor).st_size

    def _from(self, start: int) -> bytes:
        self.reading.seek(start)
        return self.earlier + self.reading.read(max(self._size() - start, 0))

    def _last_bytes(self) -> bytes:
        return self._from(max(0, self._size() - _KEPT_BYTES))[-_KEPT_BYTES:]

    def _empty(self) -> None:
        self.file.seek(0)  # on Windows the worker does not append, but writes at this place
        self.file.truncate(0)

    def clear(self) -> None:
        self.earlier = b""
        if self._size():
            self._empty()

    def trim(self) -> None:
        """So that a solver that prints without end fills no disk."""
        if self._size() > _LARGEST_FILE:
            self.earlier = self._last_bytes()
            self._empty()

    def whole(self) -> bytes:
        """Unless it was trimmed."""
        return self._from(0)

    def ending(self) -> str:
        text = self._last_bytes().decode(errors="replace").replace("\r\n", "\n").strip()
        return text if len(text) <= KEPT_CHARACTERS else "…" + text[1 - KEPT_CHARACTERS :]

    def close(self) -> None:
        self.file.close()
        self.reading.close()
