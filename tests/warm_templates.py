"""Imported by the server that forks the tests' commands, so that the page's templates are compiled only once."""

from netlib_lf.report.formats.html import _template

for name in _template().environment.list_templates():
    _template().environment.get_template(name)
