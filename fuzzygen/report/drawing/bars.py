"""Charts that have a labelled row for each thing: horizontal bars, and small columns by period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzygen.report.drawing.chart import Chart
from fuzzygen.report.drawing.scale import AxisScale


class Bar(NamedTuple):
    """A horizontal bar between two values of its chart's scale. The label is shown after its end."""

    start: float
    end: float
    label: str = ""


class BarRow(NamedTuple):
    """A row of a bar chart. It has a bar, or None, for each of the chart's series."""

    label: str
    bars: Sequence[Bar | None]


@dataclass(frozen=True, kw_only=True)
class BarChart(Chart):
    """A chart of horizontal bars. `series` gives the style of each series, by its name."""

    kind = "bars"
    series: Mapping[str, int]
    rows: Sequence[BarRow]
    scale: AxisScale


class UtilisationRow(NamedTuple):
    """The share of a facility's capacity that is used in each period. It is None where there is no such share."""

    label: str
    shares: Sequence[float | None]


@dataclass(frozen=True, kw_only=True)
class UtilisationChart(Chart):
    """A chart with a row for each facility, and in it a small column for each period."""

    kind = "utilisation"
    rows: Sequence[UtilisationRow]
    periods: Sequence[str]

    @property
    def scale(self) -> AxisScale:
        """The axis of periods under the rows."""
        return AxisScale.of_labels(self.periods)
