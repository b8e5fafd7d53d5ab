"""Imported by the server that forks the tests' commands. It does once what each of them would do on its first use."""

import gc
from contextlib import suppress

from PIL import Image

from netlib_lf.report.formats.html import _template

with suppress(ImportError):
    import typer._adapters  # noqa: F401  (it loads pydantic, and older releases lack it)

Image.init()
for name in _template().environment.list_templates():
    _template().environment.get_template(name)
gc.freeze()
