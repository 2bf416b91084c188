"""Fuzzy numbers (ranges, triangles and trapezoids), and the crisp number that each stands for at a level.

A fuzzy number is held as its four *corners* p ≤ q ≤ r ≤ s, on the last axis of an array. Its membership rises from 0
at p to 1 at q, stays there until r, and falls to 0 at s. A triangle has q = r, and a crisp number has p = s. A plain
range has nan for q and r.

As the level goes from 0 to 1, a range moves evenly from p to s. For any other number, the *measure* says how it moves:

    credibility    from p to q up to level ½, and after that from r to s
    expected       from (p + q)/2 to (r + s)/2, which is Jiménez's expected interval
    possibility    from p to q
    necessity      from r to s
"""

import math

import numpy as np

from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import format_exact

HALF = 0.5
"""The level at which a number bends or jumps under the credibility measure. It belongs to the part below."""

_NEGLIGIBLE_SHARE = 1e-15  # so that the very next double after ½ gives exactly the corner r


def crisp_value_at(corners: Floats, level: float, measure: str, *, falling: bool = False) -> Floats:
    """Return the crisp number that each fuzzy number stands for at a level.

    Level 0 is the favourable end, which for a demand is the smallest corner. Where more is better, as for a capacity,
    give `falling`: the numbers then start from the largest corner.
    """
    if falling:
        corners = corners[..., ::-1]
    p, q, r, s = np.moveaxis(corners, -1, 0)
    if measure == "credibility" and level <= HALF:
        shaped = _interpolate(p, q, 2 * level)
    elif measure == "credibility":
        shaped = _interpolate(r, s, 2 * level - 1)
    else:
        ends = {"expected": ((p + q) / 2, (r + s) / 2), "possibility": (p, q), "necessity": (r, s)}
        start, end = ends[measure]
        shaped = _interpolate(start, end, level)
    is_range = np.isnan(q)
    return np.where(is_range, _interpolate(p, s, level), shaped)


def _interpolate(start: Floats, end: Floats, share: float) -> Floats:
    """Return the values that are this share of the way from the start to the end. Both ends are exact."""
    if share == 1:
        return end
    if share < _NEGLIGIBLE_SHARE:
        return start
    return start + share * (end - start)


def as_trapezoids(corners: Floats) -> Floats:
    """Return the corners with no nan among them: a range becomes the trapezoid p, p, s, s."""
    return np.where(np.isnan(corners), corners[..., [0, 0, 3, 3]], corners)


def expected_value(corners: Floats) -> Floats:
    """Return each number's expected value, (p + q + r + s)/4. A fuzzy cost counts at this, whatever the level."""
    return np.asarray(as_trapezoids(corners).mean(axis=-1))


def is_shaped(corners: Floats) -> Bools:
    """Return which numbers are triangles or trapezoids, and neither crisp nor plain ranges."""
    return ~np.isnan(corners[..., 1]) & (corners[..., 0] < corners[..., 3])


def quantile_at(corners: Floats, chance: Floats) -> Floats:
    """Return the quantile at `chance` of the probability distribution whose density is shaped like the number.

    It is the value that has that share of the area under the membership function on its left.
    """
    p, q, r, s = np.moveaxis(as_trapezoids(corners), -1, 0)
    total_area = (s + r - q - p) / 2
    area_left = chance * total_area
    area_right = total_area - area_left
    on_rising_side = p + np.sqrt(2 * area_left * (q - p))
    on_top = (p + q) / 2 + area_left
    on_falling_side = s - np.sqrt(2 * area_right * (s - r))
    past_rising_side = np.where(area_right < (s - r) / 2, on_falling_side, on_top)
    return np.asarray(np.where(area_left < (q - p) / 2, on_rising_side, past_rising_side))


def format_fuzzy_number(corners: Floats) -> str:
    """Return one fuzzy number as a user writes it in a cell, such as `80..90..120`."""
    p, q, r, s = corners.tolist()
    if p == s:
        shown = [p]
    elif math.isnan(q):
        shown = [p, s]
    elif q == r:
        shown = [p, q, s]
    else:
        shown = [p, q, r, s]
    return "..".join(format_exact(corner).replace(",", "") for corner in shown)
