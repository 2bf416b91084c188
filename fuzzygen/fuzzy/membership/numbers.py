"""Ranges, triangles and trapezoids, and the number that each stands for at a level.

Their last axis holds four corners, rising. A plain range has nan between its ends.
"""

import math

import numpy as np

from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import exact

HALF, PAST_HALF = 0.5, math.nextafter(0.5, 1)


def at(corners: Floats, level: float, measure: str, *, falling: bool = False) -> Floats:
    """From the favourable corner p to the unfavourable s. They fall where more is better, as for a capacity."""
    p, q, r, s = np.moveaxis(corners[..., ::-1] if falling else corners, -1, 0)
    if measure == "credibility":
        shaped = _between(p, q, 2 * level) if level <= HALF else _between(r, s, 2 * level - 1)
    else:
        start, end = {"expected": ((p + q) / 2, (r + s) / 2), "possibility": (p, q), "necessity": (r, s)}[measure]
        shaped = _between(start, end, level)
    return np.where(np.isnan(q), _between(p, s, level), shaped)


def _between(start: Floats, end: Floats, share: float) -> Floats:
    return end if share == 1 else start if share < 1e-15 else start + share * (end - start)


def filled(corners: Floats) -> Floats:
    """A range as the trapezoid p, p, s, s."""
    return np.where(np.isnan(corners), corners[..., [0, 0, 3, 3]], corners)


def expected(corners: Floats) -> Floats:
    return np.asarray(filled(corners).mean(axis=-1))


def is_shaped(corners: Floats) -> Bools:
    """A triangle or a trapezoid."""
    return ~np.isnan(corners[..., 1]) & (corners[..., 0] < corners[..., 3])


def drawn(corners: Floats, chance: Floats) -> Floats:
    """The value with that chance of a lower one, for a density that is shaped like the number."""
    p, q, r, s = np.moveaxis(filled(corners), -1, 0)
    area = chance * (s + r - q - p) / 2
    left = (s + r - q - p) / 2 - area
    on_top = np.where(left < (s - r) / 2, s - np.sqrt(2 * left * (s - r)), (p + q) / 2 + area)
    return np.asarray(np.where(area < (q - p) / 2, p + np.sqrt(2 * area * (q - p)), on_top))


def written(corners: Floats) -> str:
    p, q, r, s = corners.tolist()
    shown = [p] if p == s else [p, s] if math.isnan(q) else [p, q, s] if q == r else [p, q, r, s]
    return "..".join(exact(corner).replace(",", "") for corner in shown)
