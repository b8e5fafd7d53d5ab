"""The look that all plots share."""

import io
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

from ..text import printable

# Okabe and Ito's colour-blind-safe set, without its yellow. Dashes and markers repeat what colour says.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#000000", "#E69F00", "#CC79A7", "#56B4E9"]
DASHES = ["-", "--", "-.", ":"]
MARKERS = "osD^vP*"

Style = dict[str, Any]  # options of Matplotlib's drawing calls


def line_style(k: int) -> Style:
    return {"color": COLOURS[k % len(COLOURS)], "linestyle": DASHES[k % len(DASHES)], "linewidth": 1.7}


def plain(text: str, width: int = 60) -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    text = printable(text)
    return (text if len(text) <= width else text[: width - 1] + "…").replace("$", r"\$")


def panels(number: int, across: int = 3, size: tuple[float, float] = (4.2, 3.3)) -> tuple[Figure, list[Any]]:
    across = min(across, number)
    down = math.ceil(number / across)
    figure = Figure(figsize=(max(size[0] * across, 7.0), size[1] * down + 0.7), layout="constrained")
    axes = [figure.add_subplot(down, across, k + 1) for k in range(number)]
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def plain_ticks(panel: Any) -> None:
    """Label a logarithmic y axis of under two decades 0.5, 1, 2, 5, in place of 2 × 10⁰, 3 × 10⁰ and so on."""
    low, high = panel.get_ylim()
    if low > 1e-4 and high < min(1e4, 100 * low):
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_formatter(NullFormatter())


@dataclass
class Legend:
    """What a figure's lines and marks mean, by their words. The marks are listed after the lines."""

    lines: dict[str, object] = field(default_factory=dict)
    marks: dict[str, object] = field(default_factory=dict)

    def add_to(self, figure: Figure, across: int = 4, shown: Callable[[str], str] = str, **options: Any) -> None:
        """`shown` turns the words into what is printed, and `options` go to Matplotlib."""
        entries = [*self.lines.items(), *self.marks.items()]
        handles: list[Any] = [handle for _, handle in entries]
        labels = [f" {plain(shown(label))}" for label, _ in entries]  # the space keeps a label that starts with _ in
        figure.legend(handles, labels, loc="outside lower center", ncols=across, frameon=False, fontsize=9, **options)


def as_png(figure: Figure) -> bytes:
    """With a palette, which a plot's few colours fit, and which makes the file a third of the size."""
    pixels, out = io.BytesIO(), io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # such as a name's letter that the font lacks
        figure.savefig(pixels, format="png", dpi=110, pil_kwargs={"compress_level": 0})
    picture = Image.open(pixels).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(out, format="png", optimize=True)
    return out.getvalue()


def as_pdf(figure: Figure) -> bytes:
    """For a paper: its fonts are TrueType, as publishers refuse Type 3, and its title and note are left to a caption.

    It has no date, so the same records give the same bytes.
    """
    out, metadata = io.BytesIO(), {"Creator": None, "Producer": None, "CreationDate": None}
    for words in figure.texts:
        words.set_visible(False)
    with warnings.catch_warnings(action="ignore"), rc_context({"pdf.fonttype": 42}):
        figure.savefig(out, format="pdf", metadata=metadata, bbox_inches="tight" if figure.texts else None)
    for words in figure.texts:
        words.set_visible(True)
    return out.getvalue()


def as_png_and_pdf(figure: Figure) -> tuple[bytes, bytes]:
    png = as_png(figure)
    figure.set_layout_engine("none")  # the PNG's layout serves again, which saves most of the time
    return png, as_pdf(figure)
