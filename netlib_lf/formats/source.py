"""Bytes to lines: compression, encodings, line ends and the size limits."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

MAX_BYTES = 2**30
MAX_LINE_LENGTH = 2**24
_CHUNK = 2**20  # bytes
_TEXT_CHUNK = 2**20  # characters
_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\x00": lzma.open}
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z", b"\x1f\x9d": ".Z"}


class Refusal(Exception):
    """Why a file cannot be read. `final` means that no other layout could read it either."""

    def __init__(self, cause: str, line: int = 0, text: str = "", *, final: bool = False) -> None:
        super().__init__(cause)
        self.cause, self.line, self.text, self.final = cause, line, text, final

    def explain(self, file: str) -> str:
        place = f"{file}, line {self.line}" if self.line else file
        if self.text:
            return f"{place}: {self.cause}; the line reads {quote(self.text)}"
        return f"{place}: {self.cause}"


def quote(text: str) -> str:
    """Text from a file, shortened and with control characters escaped."""
    text = text.strip()
    return repr(text if len(text) <= 120 else text[:117] + "...")


def numbered(text: str, first_number: int) -> Iterator[tuple[int, str]]:
    """The lines of a chunk."""
    return enumerate(text.split("\n")[:-1], first_number)


def _as_latin1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("netlib_lf.latin1", _as_latin1)


class Source:
    """A text file that can be read several times over, never held in memory whole."""

    def __init__(self, path: Path, max_bytes: int | None = MAX_BYTES, max_line_length: int = MAX_LINE_LENGTH) -> None:
        """With no `max_bytes` nothing is expanded beforehand, and the caller must bound what it reads."""
        self.path, self.max_line_length = path, max_line_length
        self.opener: Callable[..., Any] = open
        try:
            if path.exists() and not path.is_file():
                raise Refusal("this is a folder, not a file" if path.is_dir() else "not a regular file")
        except OSError as error:
            raise Refusal(error.strerror or str(error)) from None
        with self._bytes() as file:
            magic = file.read(6)
        self.opener = next((opener for start, opener in _OPENERS.items() if magic.startswith(start)), open)
        with self._bytes() as file:
            head = file.read(512)
        self._refuse_archives(head)
        self.encoding = json.detect_encoding(head)  # UTF-8, 16 or 32, by a byte-order mark or by the zeros in ASCII
        if re.search(r"[\x00-\x08]", head.decode(self.encoding, "ignore")):
            raise Refusal("this is a binary file, not text")
        if max_bytes is not None:
            self._check_size(max_bytes)

    @contextmanager
    def _bytes(self) -> Iterator[Any]:
        try:
            with self.opener(self.path, "rb") as file:
                yield file
        except EOFError:
            raise Refusal("the compressed file is truncated; get it again", final=True) from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            cause = getattr(error, "strerror", None) or f"the compressed file is damaged ({error})"
            raise Refusal(cause, final=True) from None

    @staticmethod
    def _refuse_archives(head: bytes) -> None:
        for start, kind in _OTHER_ARCHIVES.items():
            if head.startswith(start):
                raise Refusal(f"this is a {kind} archive; unpack it first")
        if head[257:262] == b"ustar":
            raise Refusal("this is a tar archive; unpack it first")
        if head.startswith(tuple(_OPENERS)):
            raise Refusal("the file is compressed twice; expand it once first")

    def _check_size(self, max_bytes: int) -> None:
        """Expand once without keeping anything, so that a huge or damaged file is refused before parsing."""
        size = self.path.stat().st_size
        if self.opener is not open:
            size = unbroken = 0
            with self._bytes() as file:
                while size <= max_bytes and (chunk := file.read(_CHUNK)):
                    size += len(chunk)
                    unbroken = 0 if b"\n" in chunk or b"\r" in chunk else unbroken + len(chunk)
                    if unbroken > 4 * self.max_line_length:  # a character takes up to four bytes
                        raise self._too_long(0, "")
        if size > max_bytes:
            raise Refusal(
                f"the expanded size is over the limit of {max_bytes:,} bytes; raise it with --max-bytes "
                "(max_bytes in Python)"
            )

    def _too_long(self, line: int, text: str) -> Refusal:
        cause = (
            f"a line is longer than the limit of {self.max_line_length:,} characters; raise it with "
            "--max-line-length (max_line_length in Python)"
        )
        return Refusal(cause, line, text[:40], final=True)

    def _checked(self, text: str, first_number: int) -> str:
        if len(text) > self.max_line_length:
            lines = text.split("\n")
            if len(longest := max(lines, key=len)) > self.max_line_length:
                raise self._too_long(first_number + lines.index(longest), longest)
        return text

    def chunks(self) -> Iterator[tuple[int, str]]:
        """Whole lines, each ending in a newline, and the number of the first."""
        number, rest = 1, ""
        with self._bytes() as file, io.TextIOWrapper(file, self.encoding, "netlib_lf.latin1") as stream:
            while more := stream.read(_TEXT_CHUNK):
                # Byte-order marks survive inside joined files; DOS editors end a file with Ctrl-Z.
                text = self._checked(rest + more.replace("\ufeff", "").replace("\x1a", ""), number)
                whole = text.rfind("\n") + 1
                text, rest = text[:whole], text[whole:]
                if text:
                    yield number, text
                    number += text.count("\n")
        if rest:
            yield number, rest + "\n"

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines, without their ends."""
        return chain.from_iterable(numbered(text, number) for number, text in self.chunks())

    def opening(self) -> Iterator[tuple[int, str]]:
        """`lines`, for a caller that wants only a few: it does not cut up a whole chunk."""
        for first_number, text in self.chunks():
            yield from enumerate((found[1] for found in re.finditer(r"(.*)\n", text)), first_number)

    def line(self, number: int) -> str:
        return next(islice(self.lines(), number - 1, None))[1]

    def head(self) -> list[tuple[int, str]]:
        """The first lines that are neither blank nor MPS comments."""
        return list(islice(((n, line) for n, line in self.opening() if line.strip() and line[0] != "*"), 30))
