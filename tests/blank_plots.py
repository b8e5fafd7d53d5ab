"""Rendering a plot takes longer than the rest of a small comparison. Tests of other things get a blank picture.

Those marked `draws` get the real one.
"""

import os

from matplotlib.figure import Figure
from PIL import Image

from netlib_lf.report.formats import folder
from netlib_lf.report.plots.drawing import drawn

SWITCH = "TESTS_BLANK_PLOTS"  # in the environment, so that a forked command finds it too
_really_save = Figure.savefig


def _save(figure, file, **options):
    if SWITCH not in os.environ:
        return _really_save(figure, file, **options)
    return Image.new("RGB", (1, 1)).save(file, format=options["format"])


def _draw(plot):
    return Figure() if SWITCH in os.environ else drawn(plot)


def install():
    folder.drawn = _draw
    Figure.savefig = _save


def are_wanted(test):
    return not test.get_closest_marker("draws")
