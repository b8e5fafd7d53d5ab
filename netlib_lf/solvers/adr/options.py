"""What can be said of adr without importing Numba: its options, and what its records depend on."""

from importlib.util import find_spec
from typing import Any

from ...errors import InputError
from ...splitting.settings import OPTIONS, SplittingSettings
from ..base import own_code

PACKAGES = ("numba", "numpy", "scipy", *(["pymetis"] if find_spec("pymetis") else []))
CODE = own_code("adr", "../splitting", "../compiling", "../checks")
VERTEX_CODE = own_code("adr_vertex", "../crossover", "../problems/highs_limits.py", "../problems/highs_session.py")
_DEFAULTS = SplittingSettings()


def settings_of(options: dict[str, Any]) -> SplittingSettings:
    if unknown := [name for name in options if name not in OPTIONS]:
        raise InputError(f"adr has no option {unknown[0]!r}; its options are: {', '.join(OPTIONS)}")
    try:
        return SplittingSettings(**options) if options else _DEFAULTS
    except ValueError as error:
        raise InputError(str(error)) from None
