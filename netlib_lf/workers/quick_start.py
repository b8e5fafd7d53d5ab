"""Spares a worker a fifth of its start."""

_UNUSED = "f2py", "testing"


def import_scipy_sparse() -> None:
    """That loads every part of NumPy that is not yet there. These are kept from it, and still load if asked for."""
    import numpy

    names = vars(numpy)
    for name in _UNUSED:
        names.setdefault(name, None)
    import scipy.sparse  # noqa: F401

    for name in _UNUSED:
        if names[name] is None:
            del names[name]
