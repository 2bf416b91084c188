"""What every chart has."""

from dataclasses import dataclass
from typing import ClassVar

# The styles of a series. Each also has its own dashes and marker, so that a chart can be read without colour.
# The page draws style n with the class `sn` of report.css.
DARK_BLUE = 0
ORANGE = 1
LIGHT_BLUE = 2


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A chart in a report.

    A subclass holds whatever is to be drawn, and supplies `kind`. The page adds the title and the caption.

    Attributes:
        kind: The name of the macro in `charts.html.j2` that draws this class of chart.
        wide: Whether the chart takes the whole width of the page.
    """

    kind: ClassVar[str]
    title: str
    caption: str = ""
    wide: bool = False
