"""A table of plain text, and its forms for the terminal, Markdown, LaTeX and CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rich import box
from rich import table as rich_table
from rich.console import Console
from rich.text import Text

from .. import text

CsvRow = dict[str, object]  # by column
Place = tuple[int, int]  # a row and a column

_WIDEST = 200
_MOST_ALIGNED = 40  # rows, in Markdown. Padding would double the size of a longer table.


def _latex_cell(cell: str | tuple[str, ...]) -> str:
    parts = [text.latex(part) for part in ([cell] if isinstance(cell, str) else cell) if part]
    if len(parts) < 2:
        return "".join(parts)
    return r"\begin{tabular}[t]{@{}r@{}}" + r"\\{}".join(parts) + r"\end{tabular}"


@dataclass
class Table:
    """A cell may be a tuple: its parts are stacked in the terminal and LaTeX, and side by side elsewhere."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str | tuple[str, ...]]]
    notes: list[str] = field(default_factory=list)
    left: int = 1  # how many columns hold words, and are aligned left
    kind: str = ""  # its class in HTML
    best: set[Place] = field(default_factory=set)  # bold, but in the terminal
    failed: set[Place] = field(default_factory=set)  # tinted in HTML
    outputs: dict[int, str] = field(default_factory=dict)  # by row; folded into its last cell in HTML
    label: str = ""  # what LaTeX refers to it by, after tab:

    @property
    def flat_rows(self) -> list[list[str]]:
        return [[cell if isinstance(cell, str) else " ".join(filter(None, cell)) for cell in row] for row in self.rows]

    def _tabulate(self, style: str, rows: list[list[str]]) -> str:
        from tabulate import tabulate

        align = ["left" if k < self.left else "right" for k in range(len(self.headers))]
        return tabulate(rows[1:], rows[0], style, disable_numparse=True, colalign=align if self.rows else None)

    def _unaligned(self, rows: list[list[str]]) -> str:
        rule = [":--" if k < self.left else "--:" for k in range(len(self.headers))]
        return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], rule, *rows[1:]])

    def markdown(self, level: int = 2) -> str:
        rows = [[text.markdown(cell) for cell in row] for row in [self.headers, *self.flat_rows]]
        for row, column in self.best:
            rows[row + 1][column] = f"**{rows[row + 1][column]}**"
        heading = f"{'#' * level} {text.markdown(self.title)}"
        grid = self._tabulate("pipe", rows) if len(rows) <= _MOST_ALIGNED else self._unaligned(rows)
        return "\n\n".join([heading, grid, *map(text.markdown, self.notes)]) + "\n"

    def part(self, rows: range, columns: list[int], title: str) -> "Table":
        best = {
            (row - rows.start, columns.index(column)) for row, column in self.best if row in rows and column in columns
        }
        cells = [[self.rows[row][column] for column in columns] for row in rows]
        return replace(
            self, title=title, headers=[self.headers[k] for k in columns], rows=cells, best=best, failed=set()
        )

    def latex(self) -> str:
        rows = [[_latex_cell(cell) for cell in row] for row in [self.headers, *self.rows]]
        for row, column in self.best:
            rows[row + 1][column] = rf"\textbf{{{rows[row + 1][column]}}}"
        return "\n".join(
            [
                r"\begin{table}[htp]\centering\setlength{\tabcolsep}{4pt}",
                rf"\caption{{{text.latex(self.title)}}}" + (rf"\label{{tab:{self.label}}}" if self.label else ""),
                r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                self._tabulate("latex_raw", rows) + "}",
                r"\par\smallskip\raggedright\footnotesize",
                *(text.latex(note) + r"\par" for note in self.notes),
                "\\end{table}\n",
            ]
        )

    def show(self, console: Console) -> None:
        grid = rich_table.Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 0, 0, 1))
        for k, header in enumerate(self.headers):
            grid.add_column(Text(text.printable(header)), justify="left" if k < self.left else "right", overflow="fold")
        for row in self.rows:
            parts = [[cell] if isinstance(cell, str) else cell for cell in row]
            grid.add_row(*(Text("\n".join(map(text.printable, filter(None, cell)))) for cell in parts))
        if self.title:
            console.print(Text(text.printable(self.title), "bold"))
        if not console.is_terminal:  # where a long line is better than a broken word
            least = console.measure(grid, options=console.options.update_width(_WIDEST)).minimum
            grid.width = least + len(self.headers) if least > console.width else None
        console.print(grid, crop=False)
        for note in self.notes:
            console.print(Text(text.printable(note)))
        console.print()


def as_csv(rows: Iterable[Mapping[str, object]]) -> str:
    """The columns are the rows' keys, in order of first appearance."""
    rows, out = list(rows), io.StringIO()
    writer = csv.DictWriter(out, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n")
    writer.writeheader()
    for row in rows:
        short = {key: float(f"{v:.10g}") if isinstance(v, float) else v for key, v in row.items()}
        writer.writerow({key: text.spreadsheet(value) for key, value in short.items()})
    return out.getvalue()
