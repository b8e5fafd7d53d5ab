"""The decorator of this package's kernels. An edit to any of its files compiles them all again."""

from pathlib import Path

from ..compiling.jit import kernels_of

kernel = kernels_of(Path(__file__).parent)
