"""What a page holds, whatever it is written as."""

from dataclasses import dataclass, field

from .plots.shapes import DotPlot, LinePlot, TimeMap
from .tables.instances import SortableTable
from .tables.table import Table


@dataclass(frozen=True, kw_only=True)
class Page:
    """From the title to the picture is its first screen."""

    title: str
    sentence: str  # by how much, and how sure that is
    caveats: list[str]  # those that could change the verdict. Each begins with a sentence that can stand alone.
    picture: DotPlot | None
    opening: LinePlot | None = None  # of a page about versions; it comes before the picture
    trends: list[LinePlot] = field(default_factory=list)  # against a swept number, or against the version
    profile: LinePlot | None = None
    time_map: TimeMap | None = None
    pair: LinePlot | None = None
    convergence: LinePlot | None = None
    brief: Table | None = None  # the picture, for the terminal
    tables: list[Table]  # the main one first
    troubles: list[Table] = field(default_factory=list)  # those among them that the terminal shows too
    details: list[Table] = field(default_factory=list)  # for looking something up
    method: list[str]
    to_repeat: list[str] = field(default_factory=list)  # lines for a shell
    instances: SortableTable

    @property
    def plots(self) -> list[DotPlot | LinePlot | TimeMap]:
        plots = [self.opening, self.picture, *self.trends, self.profile, self.time_map, self.pair, self.convergence]
        return [plot for plot in plots if plot is not None]
