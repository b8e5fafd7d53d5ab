"""Read a model file exactly, or refuse it with the cause. The readers in mps/ and lp/ list the dialects."""

from pathlib import Path

from ..errors import InputError, whole
from ..files import LP_START
from ..problems.lp import LinearProgram
from .mps.reader import parse_mps
from .packed import is_packed, parse_packed
from .source import MAX_BYTES, MAX_LINE_LENGTH, Refusal, Source


def read_quietly(
    path: Path,
    *,
    max_bytes: int = MAX_BYTES,
    max_line_length: int = MAX_LINE_LENGTH,
    label: str = "",
    for_proof: bool = True,
) -> LinearProgram:
    """Its warnings are only kept in the LP. Errors call the file `label`, if given.

    Unless it is read `for_proof`, the LP cannot tell which of its numbers were rounded.
    """
    limits = whole("max_bytes", max_bytes, 1), whole("max_line_length", max_line_length, 1)
    try:
        source = Source(path, *limits)
        if is_packed(source):
            return parse_packed(source, for_proof)
        if is_cplex_lp(source):
            from .lp.reader import parse_lp

            return parse_lp(source, for_proof)
        return parse_mps(source, for_proof)
    except Refusal as refusal:
        raise InputError(refusal.explain(label or str(path))) from None


def is_cplex_lp(source: Source) -> bool:
    """Tell the two formats apart by the first line of text, and refuse what is neither."""
    head = source.head()
    if not head:
        raise Refusal("the file is empty")
    number, first = head[0]
    if first.lstrip().startswith("<"):
        raise Refusal("this is an HTML or XML page, not a model; download the file again", number, first)
    if first.startswith("version https://git-lfs"):
        raise Refusal("this is a Git LFS pointer, not a model; run `git lfs pull`", number, first)
    return bool(LP_START.match(first))
