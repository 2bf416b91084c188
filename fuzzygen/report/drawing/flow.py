"""A Sankey diagram, with a column for each kind of place."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from fuzzygen.report.drawing.figure import Figure

_BAND, _SLOT, _GAP = 280, 15, 4  # pixels: for the busiest column's goods, the least for a label, between places
_Place = tuple[str, str, int]  # its kind, its label, and what tells it from others with that label


@dataclass(frozen=True)
class Box:
    kind: str
    label: str
    x: float  # percent
    top: float
    height: float
    units: float


@dataclass(frozen=True, kw_only=True)
class Flow(Figure):
    kind = "flow"
    boxes: list[Box]
    ribbons: list[tuple[str, str, float, str]]  # the kind of origin, a path, units, and its ends in words
    height: float

    @classmethod
    def of(cls, title: str, kinds: list[str], links: Mapping[tuple[_Place, _Place], float]) -> "Flow":
        sent, got = defaultdict[_Place, float](float), defaultdict[_Place, float](float)
        for (start, end), units in links.items():
            sent[start], got[end] = sent[start] + units, got[end] + units
        size = {place: max(sent[place], got[place]) for place in [*sent, *got]}
        columns = [own for kind in kinds if (own := [place for place in size if place[0] == kind])]
        scale = _BAND / max(sum(map(size.__getitem__, column)) for column in columns)
        heights = [sum(max(size[place] * scale, _SLOT) + _GAP for place in column) for column in columns]
        boxes: dict[_Place, Box] = {}

        def pull(place: _Place) -> float:
            """Places stand level with where their goods come from, so that few ribbons cross."""
            known = [
                (boxes[start].top, units) for (start, end), units in links.items() if end == place and start in boxes
            ]
            return sum(top * units for top, units in known) / (sum(units for _, units in known) or 1)

        for number, column in enumerate(columns):
            top, spare = 0.0, (max(heights) - heights[number]) / (len(column) + 1)
            for place in sorted(column, key=pull):
                height, slot = size[place] * scale, max(size[place] * scale, _SLOT)
                x = 100 * number / max(len(columns) - 1, 1)
                boxes[place] = Box(
                    *place[:2], x, round(top + spare + (slot - height) / 2, 1), round(height, 1), size[place]
                )
                top += slot + _GAP + spare
        return cls(
            title=title, wide=True, boxes=[*boxes.values()], ribbons=_ribbons(boxes, links, scale), height=max(heights)
        )


def _ribbons(
    boxes: Mapping[_Place, Box], links: Mapping[tuple[_Place, _Place], float], scale: float
) -> list[tuple[str, str, float, str]]:
    leaves, arrives = ({place: box.top for place, box in boxes.items()} for _ in range(2))
    ribbons = []
    for start, end in sorted(links, key=lambda link: boxes[link[0]].top + boxes[link[1]].top):
        a, b, top, bottom, width = boxes[start].x, boxes[end].x, leaves[start], arrives[end], links[start, end] * scale
        leaves[start], arrives[end] = top + width, bottom + width
        # Between places of one kind, it loops out to the side.
        bend, inner = ((a + b) / 2,) * 2 if a != b else (a + 12, a + 12 - min(width / 8, 10))
        upper, lower = (
            (top, bottom + width) if a == b and top < bottom else (top + width, bottom) if a == b else (top, bottom)
        )
        other = 2 * top + width - upper, 2 * bottom + width - lower
        path = (
            f"M{a:.1f} {upper:.1f}C{bend:.1f} {upper:.1f} {bend:.1f} {lower:.1f} {b:.1f} {lower:.1f}V{other[1]:.1f}"
            f"C{inner:.1f} {other[1]:.1f} {inner:.1f} {other[0]:.1f} {a:.1f} {other[0]:.1f}Z"
        )
        ribbons.append((start[0], path, links[start, end], f"{start[1]} → {end[1]}"))
    return ribbons
