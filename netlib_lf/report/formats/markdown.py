"""A page in Markdown. Its pictures are the PNG files beside it."""

from ..page import Page
from ..plots.shapes import Plot
from ..text import markdown

_MOST_ROWS = 200  # of the table of each instance, which Markdown can neither fold nor filter


def pictured(page: Page) -> list[Plot]:
    return [plot for plot in (page.opening, page.picture, *page.trends, page.profile) if plot is not None]


def _picture(plot: Plot) -> str:
    return f"![{markdown(plot.title)}]({plot.name}.png)\n"


def as_markdown(page: Page, with_every_run: bool = True) -> str:
    parts = [f"# {markdown(page.title)}\n", f"{markdown(page.sentence)}\n"]
    parts += ["".join(f"- {markdown(caveat)}\n" for caveat in page.caveats)]
    first, *others = [_picture(plot) for plot in pictured(page)] or [""]
    parts += [first, *(table.markdown() for table in page.tables), *others]
    parts += [table.markdown() for table in page.details]
    parts += ["## Method, machine and versions\n", "".join(f"- {markdown(note)}\n" for note in page.method)]
    if page.to_repeat:
        parts += ["## To repeat it\n", "".join(f"    {line}\n" for line in page.to_repeat)]
    if with_every_run and len(page.instances.table.rows) > _MOST_ROWS:
        parts.append("The spread, iterations, quality and memory of each solver on each instance are in summary.csv.\n")
    elif with_every_run and page.instances.table.rows:
        parts.append(page.instances.table.markdown())
    return "\n".join(part for part in parts if part.strip())
