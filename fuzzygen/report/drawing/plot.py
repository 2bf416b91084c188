"""A chart of lines and markers on two axes."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from fuzzygen.report.drawing.chart import DARK_BLUE, Chart
from fuzzygen.report.drawing.scale import AxisScale


@dataclass(frozen=True)
class Series:
    """A named list of points.

    Attributes:
        style: One of the styles in `chart.py`.
        joined: Whether a line is drawn through the points.
        marked: Whether each point has a marker.
        notes: If given, a tooltip for each marker.
    """

    name: str
    x: Sequence[float]
    y: Sequence[float]
    _: KW_ONLY
    style: int = DARK_BLUE
    joined: bool = True
    marked: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Plot(Chart):
    """A chart of one or more series on the same two axes.

    Attributes:
        x_labels: If given, the x values are positions in this list, such as those of the periods.
        y_percent: Whether the y values are fractions, to be shown as percentages.
    """

    kind = "plot"
    series: Sequence[Series]
    x_title: str
    y_title: str
    x_labels: Sequence[str] = ()
    y_percent: bool = False

    @cached_property
    def x_scale(self) -> AxisScale:
        """The scale of the horizontal axis."""
        if self.x_labels:
            return AxisScale.of_labels(self.x_labels)
        return AxisScale.over([x for series in self.series for x in series.x])

    @cached_property
    def y_scale(self) -> AxisScale:
        """The scale of the vertical axis."""
        return AxisScale.over([y for series in self.series for y in series.y], percent=self.y_percent)

    def points(self, series: Series) -> list[tuple[float, float]]:
        """Return where the series' points are drawn, in percent of the chart, from its left and from its top."""
        return [
            (self.x_scale.percent(x), round(100 - self.y_scale.percent(y), 2))
            for x, y in zip(series.x, series.y, strict=True)
        ]
