"""The part of the world, or of a plane, that a map shows; and the land in it."""

import gzip
import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from fuzzygen.support.arrays import Floats

WIDTH = 2000
_MARGIN = 0.14
_SHAPES = 0.5, 0.72  # the least and the most height, over the width


@dataclass(frozen=True)
class Frame:
    """Points are (east, north). On the globe the projection is equirectangular, about the frame's own middle."""

    middle: tuple[float, float]
    units: tuple[float, float]  # of the drawing, for a degree or a km
    height: int
    is_globe: bool

    @classmethod
    def around(cls, points: Floats, *, is_globe: bool) -> "Frame":
        east, north = np.sort(points[:, 0]), points[:, 1]
        if is_globe:  # it is cut at the widest gap in longitude, wherever the date line is
            east = np.sort(east % 360)
            start = int(np.argmax(np.diff(east, append=east[0] + 360))) + 1
            east = np.append(east[start:], east[:start] + 360)
        middle = float(east[0] + east[-1]) / 2, float(north.min() + north.max()) / 2
        squeeze = max(math.cos(math.radians(middle[1])), 0.2) if is_globe else 1.0
        across, up = float(east[-1] - east[0]) * squeeze, float(np.ptp(north))
        across, up = (max(side, 0.0 if across or up else 1.0) * (1 + 2 * _MARGIN) for side in (across, up))
        width = max(across, up / _SHAPES[1])
        return cls(
            middle, (WIDTH * squeeze / width, WIDTH / width), round(WIDTH * max(up / width, _SHAPES[0])), is_globe
        )

    def placed(self, points: Floats, *, wrap: bool = True) -> Floats:
        east = points[:, 0] - self.middle[0]
        east = (east + 180) % 360 - 180 if self.is_globe and wrap else east
        return np.column_stack(
            [WIDTH / 2 + east * self.units[0], self.height / 2 - (points[:, 1] - self.middle[1]) * self.units[1]]
        )

    def land(self) -> str:
        """The countries' outlines, as a path."""
        if not self.is_globe:
            return ""
        rings = _rings()
        turns = np.array([[-360, 0], [0, 0], [360, 0], [720, 0]])
        boxes = np.array([[least, most] for _, least, most in rings])[:, None] + turns[:, None]
        left, bottom, right, top = self.placed(boxes.reshape(-1, 2), wrap=False).reshape(len(rings), -1, 4).T
        is_in_view = (right > 0) & (left < WIDTH) & (bottom > 0) & (top < self.height)
        is_large = right - left + bottom - top > 6
        parts = []
        for ring, turn in np.argwhere((is_in_view & is_large).T).tolist():
            placed = self.placed(rings[ring][0] + turns[turn], wrap=False)
            points = np.round(np.clip(placed, -10, [WIDTH + 10, self.height + 10]) / 2).astype(int) * 2
            steps = np.diff(points, axis=0)
            moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist()))
            parts.append(f"M{points[0, 0]} {points[0, 1]}l{moves}z" if moves else "")
        return "".join(parts).replace(" -", "-")

    def ruler(self) -> tuple[float, float]:
        """A round number of km, at the frame's middle, and its share of the width."""
        km = WIDTH / self.units[1] * (111.2 if self.is_globe else 1)
        power = 10.0 ** math.floor(math.log10(km / 6))
        length = max(size * power for size in (1, 2, 5) if size * power <= km / 6)
        return length, length / km


@cache
def _rings() -> list[tuple[Floats, Floats, Floats]]:
    """Each with the corners of its box. The file is TopoJSON's: rings are lists of shared arcs, which are steps."""
    world = json.loads(gzip.decompress(Path(__file__).with_name("countries.json.gz").read_bytes()))
    scale, origin = (np.array(world["transform"][name]) for name in ("scale", "translate"))
    arcs = [np.cumsum(np.reshape(arc, (-1, 2)), axis=0) * scale + origin for arc in world["arcs"]]
    rings = [np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]) for ring in world["rings"]]
    for ring in (ring for ring in rings if np.ptp(ring[:, 0]) > 180):
        ring[:, 0] = np.unwrap(ring[:, 0], period=360)
    return [(ring, ring.min(axis=0), ring.max(axis=0)) for ring in rings]
