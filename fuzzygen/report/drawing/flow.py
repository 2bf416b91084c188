"""A Sankey diagram, with a column for each kind of place.

A place is a box whose height shows the units that pass through it. A flow is a ribbon between two boxes. Horizontal
positions are in percent of the chart's width, and vertical ones are in pixels.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzygen.report.drawing.chart import Chart

_BUSIEST_COLUMN_PIXELS = 280  # the boxes of the column with the most units add up to this
_LABEL_PIXELS = 15  # a box that is lower than this still takes this much room, for its label
_GAP_PIXELS = 4  # between the boxes of a column
# A ribbon between two places of one column loops out to the right. These are in percent of the chart's width.
_LOOP_REACH = 12
_THICKEST_LOOP = 10
_PIXELS_A_PERCENT = 8  # on a chart of the usual width


class FlowPlace(NamedTuple):
    """One end of a flow. The number tells it from other places that have the same kind and label."""

    kind: str
    label: str
    number: int


FlowUnits = Mapping[tuple[FlowPlace, FlowPlace], float]
"""The units that go from an origin to a destination."""


class FlowBox(NamedTuple):
    """A place as it is drawn."""

    kind: str
    label: str
    x: float
    top: float
    height: float
    units: float


class Ribbon(NamedTuple):
    """A flow as it is drawn. `path` is its outline in SVG, and `label` names its two ends."""

    origin_kind: str
    path: str
    units: float
    label: str


@dataclass(frozen=True, kw_only=True)
class FlowDiagram(Chart):
    """A Sankey diagram that has been laid out."""

    kind = "flow"
    boxes: list[FlowBox]
    ribbons: list[Ribbon]
    height: float

    @classmethod
    def of(cls, title: str, kinds: Sequence[str], flows: FlowUnits) -> "FlowDiagram":
        """Lay out the flows. `kinds` has each kind of place that they touch, in order from left to right."""
        layout = _FlowLayout(kinds, flows)
        boxes = layout.boxes()
        return cls(
            title=title, wide=True, boxes=list(boxes.values()), ribbons=layout.ribbons(boxes), height=layout.height
        )


class _FlowLayout:
    """Works out the boxes of a diagram, and then the ribbons between them."""

    def __init__(self, kinds: Sequence[str], flows: FlowUnits) -> None:
        self._flows = flows
        self._throughput = _throughputs(flows)
        self._columns = [self._places_of(kind) for kind in kinds]
        self._pixels_a_unit = _BUSIEST_COLUMN_PIXELS / max(map(self._column_units, self._columns))
        self.height = max(map(self._column_height, self._columns))

    def _places_of(self, kind: str) -> list[FlowPlace]:
        return [place for place in self._throughput if place.kind == kind]

    def _column_units(self, column: Sequence[FlowPlace]) -> float:
        return sum(self._throughput[place] for place in column)

    def _column_height(self, column: Sequence[FlowPlace]) -> float:
        return sum(max(self._box_height(place), _LABEL_PIXELS) + _GAP_PIXELS for place in column)

    def _box_height(self, place: FlowPlace) -> float:
        return self._throughput[place] * self._pixels_a_unit

    def boxes(self) -> dict[FlowPlace, FlowBox]:
        """Return each place's box. A column that is shorter than the diagram is spread evenly over its height."""
        boxes: dict[FlowPlace, FlowBox] = {}
        for position, column in enumerate(self._columns):
            x = 100 * position / max(len(self._columns) - 1, 1)
            padding = (self.height - self._column_height(column)) / (len(column) + 1)
            filled = 0.0
            # Few ribbons cross if each place stands level with the places that its goods come from.
            for place in sorted(column, key=lambda place: self._mean_top_of_origins(place, boxes)):
                height = self._box_height(place)
                room = max(height, _LABEL_PIXELS)
                top = filled + padding + (room - height) / 2
                units = self._throughput[place]
                boxes[place] = FlowBox(place.kind, place.label, x, round(top, 1), round(height, 1), units)
                filled += room + _GAP_PIXELS + padding
        return boxes

    def _mean_top_of_origins(self, place: FlowPlace, boxes: Mapping[FlowPlace, FlowBox]) -> float:
        """Return the mean top of those of the place's origins that have a box so far, weighted by their units."""
        arriving = {
            origin: units
            for (origin, destination), units in self._flows.items()
            if destination == place and origin in boxes
        }
        weighted_tops = sum(boxes[origin].top * units for origin, units in arriving.items())
        return weighted_tops / (sum(arriving.values()) or 1)

    def ribbons(self, boxes: Mapping[FlowPlace, FlowBox]) -> list[Ribbon]:
        """Return the ribbons. They are stacked from the top down, on the side of each box that they touch."""
        next_exit = {place: box.top for place, box in boxes.items()}
        next_entry = dict(next_exit)
        ribbons = []
        for origin, destination in sorted(self._flows, key=lambda ends: sum(boxes[place].top for place in ends)):
            units = self._flows[origin, destination]
            thickness = units * self._pixels_a_unit
            start = _RibbonEnd(boxes[origin].x, next_exit[origin])
            end = _RibbonEnd(boxes[destination].x, next_entry[destination])
            next_exit[origin] += thickness
            next_entry[destination] += thickness
            path = _ribbon_path(start, end, thickness)
            ribbons.append(Ribbon(origin.kind, path, units, f"{origin.label} → {destination.label}"))
        return ribbons


def _throughputs(flows: FlowUnits) -> dict[FlowPlace, float]:
    """Return, for each place, the larger of what it sends and what it receives."""
    sent = defaultdict[FlowPlace, float](float)
    received = defaultdict[FlowPlace, float](float)
    for (origin, destination), units in flows.items():
        sent[origin] += units
        received[destination] += units
    places = [*sent, *received]
    return {place: max(sent[place], received[place]) for place in places}


class _RibbonEnd(NamedTuple):
    """The upper corner of a ribbon, where it touches a box."""

    x: float
    top: float


def _ribbon_path(start: _RibbonEnd, end: _RibbonEnd, thickness: float) -> str:
    """Return a ribbon's outline, which goes out along one edge and comes back along the other.

    Each edge is a Bézier curve with both of its control points at one x. The way out is the upper edge of a ribbon
    between two columns, and the outer edge of a loop.
    """
    out_start = start.top
    out_end = end.top
    if start.x != end.x:
        out_control = back_control = (start.x + end.x) / 2
    else:
        out_control = start.x + _LOOP_REACH
        back_control = out_control - min(thickness / _PIXELS_A_PERCENT, _THICKEST_LOOP)
        # The outer edge joins the top of the upper end to the bottom of the lower end.
        if start.top < end.top:
            out_end += thickness
        else:
            out_start += thickness
    # At each end, the way back has the other corner.
    back_start = 2 * start.top + thickness - out_start
    back_end = 2 * end.top + thickness - out_end
    return (
        f"M{start.x:.1f} {out_start:.1f}"
        f"C{out_control:.1f} {out_start:.1f} {out_control:.1f} {out_end:.1f} {end.x:.1f} {out_end:.1f}"
        f"V{back_end:.1f}"
        f"C{back_control:.1f} {back_end:.1f} {back_control:.1f} {back_start:.1f} {start.x:.1f} {back_start:.1f}Z"
    )
