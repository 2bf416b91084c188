"""The part of the world, or of a plane, that a map shows, and the land in it."""

import gzip
import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from fuzzygen.support.arrays import Floats

_MARGIN = 0.14  # on each side, as a share of the extent of the points
# The least and the most height of a map, as a share of its width.
_LEAST_ASPECT = 0.5
_MOST_ASPECT = 0.72
_LEAST_EAST_FACTOR = 0.2  # near a pole, a degree of longitude would otherwise shrink to nothing
_KM_A_DEGREE = 111.2  # of latitude
_RULERS_ACROSS = 6  # at least this many of the ruler fit in the map's width
_TURNS = (-360, 0, 360, 720)  # a frame's middle may be up to two turns east, so land is sought at each of these shifts
# These keep the outlines, and so the page, small. They are in map units.
_SMALLEST_ISLAND = 6  # its width plus its height
_OUTLINE_GRID = 2
_OVERHANG = 10  # outlines are cut this far outside the frame, where the cut cannot be seen


class Ruler(NamedTuple):
    """A map's scale bar: a round distance, and the share of the map's width that it takes."""

    km: float
    share: float


@dataclass(frozen=True)
class MapFrame:
    """A projection from points to map units, which are those of the SVG drawing.

    Points are rows of (east, north), in degrees on the globe and in km on a plane. On the globe the projection is
    equirectangular, and true to scale at the frame's own middle.

    Attributes:
        width: The width of every map, in map units.
        middle: The point at the middle of the map.
        east_scale: The map units for a degree or a km to the east.
        north_scale: The map units for a degree or a km to the north.
        height: The height of this map, in map units.
    """

    width: ClassVar[int] = 2000
    middle: tuple[float, float]
    east_scale: float
    north_scale: float
    height: int
    is_globe: bool

    @classmethod
    def around(cls, points: Floats, *, is_globe: bool) -> "MapFrame":
        """Return the frame that shows all the points with a margin around them."""
        east = _longitudes_in_order(points[:, 0]) if is_globe else np.sort(points[:, 0])
        north = points[:, 1]
        middle_east = float(east[0] + east[-1]) / 2
        middle_north = float(north.min() + north.max()) / 2
        # Away from the equator, a degree of longitude is shorter than a degree of latitude.
        east_factor = max(math.cos(math.radians(middle_north)), _LEAST_EAST_FACTOR) if is_globe else 1.0
        east_extent = float(east[-1] - east[0]) * east_factor
        north_extent = float(np.ptp(north))
        if east_extent == 0 and north_extent == 0:
            east_extent = north_extent = 1.0
        east_extent *= 1 + 2 * _MARGIN
        north_extent *= 1 + 2 * _MARGIN
        shown_extent = max(east_extent, north_extent / _MOST_ASPECT)
        return cls(
            middle=(middle_east, middle_north),
            east_scale=cls.width * east_factor / shown_extent,
            north_scale=cls.width / shown_extent,
            height=round(cls.width * max(north_extent / shown_extent, _LEAST_ASPECT)),
            is_globe=is_globe,
        )

    def project(self, points: Floats, *, wrap: bool = True) -> Floats:
        """Return the points as rows of (x, y). With `wrap`, a longitude is taken the short way round the globe."""
        middle_east, middle_north = self.middle
        east = points[:, 0] - middle_east
        north = points[:, 1] - middle_north
        if self.is_globe and wrap:
            east = (east + 180) % 360 - 180
        return np.column_stack([self.width / 2 + east * self.east_scale, self.height / 2 - north * self.north_scale])

    def land(self) -> str:
        """Return the outlines of the countries in view, as an SVG path. On a plane it is empty."""
        if not self.is_globe:
            return ""
        outlines, bounds = _countries()
        shifts = np.array([[turn, 0] for turn in _TURNS])
        corners = bounds[:, None] + shifts[:, None]  # outline × shift × corner × (east, north)
        projected = self.project(corners.reshape(-1, 2), wrap=False).reshape(len(outlines), len(shifts), 4)
        left, bottom, right, top = np.moveaxis(projected, -1, 0)
        is_in_view = (right > 0) & (left < self.width) & (bottom > 0) & (top < self.height)
        is_large = right - left + bottom - top > _SMALLEST_ISLAND
        drawn = np.argwhere(is_in_view & is_large).tolist()
        path = "".join(self._outline_path(outlines[outline] + shifts[shift]) for outline, shift in drawn)
        return path.replace(" -", "-")  # SVG needs no space before a minus sign

    def _outline_path(self, outline: Floats) -> str:
        """Return one outline as a closed path of relative steps, or nothing if it shrinks to a point."""
        far_corner = [self.width + _OVERHANG, self.height + _OVERHANG]
        clipped = np.clip(self.project(outline, wrap=False), -_OVERHANG, far_corner)
        points = np.round(clipped / _OUTLINE_GRID).astype(int) * _OUTLINE_GRID
        steps = np.diff(points, axis=0)
        moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist()))
        x, y = points[0]
        return f"M{x} {y}l{moves}z" if moves else ""

    def ruler(self) -> Ruler:
        """Return the scale bar, which is true at the frame's middle."""
        km_across = self.width / self.north_scale
        if self.is_globe:
            km_across *= _KM_A_DEGREE
        longest = km_across / _RULERS_ACROSS
        power = 10.0 ** math.floor(math.log10(longest))
        km = max(size * power for size in (1, 2, 5) if size * power <= longest)
        return Ruler(km, km / km_across)


def _longitudes_in_order(longitudes: Floats) -> Floats:
    """Return the longitudes from west to east, with the globe cut at their widest gap and not at the date line.

    They rise all the way, so some may be above 360.
    """
    ordered = np.sort(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    first = int(np.argmax(gaps)) + 1
    return np.append(ordered[first:], ordered[:first] + 360)


class _Countries(NamedTuple):
    """The closed outlines of the world's countries, and the south-west and north-east corners of each outline."""

    outlines: list[Floats]
    bounds: Floats


@cache
def _countries() -> _Countries:
    """Read the bundled outlines.

    The file follows TopoJSON. An arc is a list of steps on a grid, and a ring is a list of the numbers of its arcs,
    which neighbours share. The number `~n` stands for arc n backwards.
    """
    world = json.loads(gzip.decompress(Path(__file__).with_name("countries.json.gz").read_bytes()))
    scale = np.array(world["transform"]["scale"])
    origin = np.array(world["transform"]["translate"])
    arcs = [np.cumsum(np.reshape(steps, (-1, 2)), axis=0) * scale + origin for steps in world["arcs"]]
    outlines = []
    for ring in world["rings"]:
        outline = np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])
        if np.ptp(outline[:, 0]) > 180:  # it may jump across the date line
            outline[:, 0] = np.unwrap(outline[:, 0], period=360)
        outlines.append(outline)
    bounds = np.array([[outline.min(axis=0), outline.max(axis=0)] for outline in outlines])
    return _Countries(outlines, bounds)
