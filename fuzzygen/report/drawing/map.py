"""A map of places and lanes, and the placing of its labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzygen.report.drawing.chart import Chart
from fuzzygen.report.drawing.frame import MapFrame

# About what a pin and its label take, in map units, when the map is 700 pixels wide.
_PIN_RADIUS = 20
_LETTER_WIDTH = 20
_LABEL_PADDING = 30
_LABEL_HEIGHT = 46
_NARROW_SCREEN = 2  # there a label takes this many times its share of the map's width
_OFF_THE_MAP_PENALTY = 1e6  # far more than the area of a label
_SAME_PLACE = 2  # percent of the map, across plus down
_SIDES = {"right": (0, -0.5), "left": (-1, -0.5), "above": (-0.5, -1.4), "below": (-0.5, 0.4)}
"""How far a label's top left corner is from its pin, in the label's own widths and heights. Earlier sides win ties."""


class MapPin(NamedTuple):
    """A site on a map.

    Attributes:
        x: Its distance from the left, in percent of the map's width.
        y: Its distance from the top, in percent of the map's height.
        state: `open` or `shut`.
        side: The side on which its label is shown. If this is empty, the label is only a tooltip.
    """

    kind: str
    label: str
    x: float
    y: float
    state: str = "shut"
    side: str = ""


class LanePath(NamedTuple):
    """All the lanes of one look, as one SVG path. `style` is a class in report.css, and `thickness` is in pixels."""

    style: str
    thickness: float
    path: str


@dataclass(frozen=True, kw_only=True)
class MapLayer:
    """What the map shows for one plan and one period.

    Attributes:
        period: The period's number, from 1. The layer for all periods together has 0.
        customers: An SVG path of dots for each style.
    """

    plan: str
    period: int
    lanes: list[LanePath]
    customers: Mapping[str, str]
    sites: list[MapPin]


@dataclass(frozen=True, kw_only=True)
class NetworkMap(Chart):
    """A map on which the reader chooses a plan and a period.

    Attributes:
        candidates: Every site, open or not. These are drawn under every layer.
        layers: The layers, of which the first is shown at the start.
        plans: The title of each plan, by its name.
        periods: The labels of the periods, or an empty list if they have no layers of their own.
    """

    kind = "map"
    frame: MapFrame
    candidates: list[MapPin]
    layers: list[MapLayer]
    plans: Mapping[str, str]
    periods: list[str]


class _Rectangle(NamedTuple):
    """The room that a pin or a label takes, in map units."""

    left: float
    top: float
    right: float
    bottom: float

    def overlap(self, other: "_Rectangle") -> float:
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(width, 0) * max(height, 0)


def with_labels_placed(pins: Sequence[MapPin], frame: MapFrame) -> list[MapPin]:
    """Return the pins, each with the side for its label.

    In turn, each label goes where it covers least of the pins and of the earlier labels. Two sites that have the same
    name and the same place share one label.
    """
    taken = [_pin_rectangle(pin, frame) for pin in pins]
    placed: list[MapPin] = []
    for pin in pins:
        if any(_share_a_label(pin, earlier) for earlier in placed):
            placed.append(pin)
            continue
        side = _best_side(pin, frame, taken)
        taken.append(_label_rectangle(pin, frame, side))
        placed.append(pin._replace(side=side))
    return placed


def _share_a_label(pin: MapPin, other: MapPin) -> bool:
    return pin.label == other.label and abs(other.x - pin.x) + abs(other.y - pin.y) < _SAME_PLACE


def _best_side(pin: MapPin, frame: MapFrame, taken: Sequence[_Rectangle]) -> str:
    def penalty(side: str) -> float:
        label = _label_rectangle(pin, frame, side)
        covered = sum(map(label.overlap, taken))
        narrow = _label_rectangle(pin, frame, side, widening=_NARROW_SCREEN)
        is_cut_off = narrow.left < 0 or narrow.right > frame.width or narrow.top < 0 or narrow.bottom > frame.height
        return covered + _OFF_THE_MAP_PENALTY if is_cut_off else covered

    return min(_SIDES, key=penalty)


def _in_map_units(pin: MapPin, frame: MapFrame) -> tuple[float, float]:
    return pin.x * frame.width / 100, pin.y * frame.height / 100


def _pin_rectangle(pin: MapPin, frame: MapFrame) -> _Rectangle:
    x, y = _in_map_units(pin, frame)
    return _Rectangle(x - _PIN_RADIUS, y - _PIN_RADIUS, x + _PIN_RADIUS, y + _PIN_RADIUS)


def _label_rectangle(pin: MapPin, frame: MapFrame, side: str, widening: int = 1) -> _Rectangle:
    x, y = _in_map_units(pin, frame)
    across, down = _SIDES[side]
    width = widening * (_LETTER_WIDTH * len(pin.label) + _LABEL_PADDING)
    return _Rectangle(
        left=x + across * width,
        top=y + down * _LABEL_HEIGHT,
        right=x + (across + 1) * width,
        bottom=y + (down + 1) * _LABEL_HEIGHT,
    )
