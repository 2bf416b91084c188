"""Cuts that hold at every level, and the one pool that keeps them."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import between
from fuzzygen.model.tolerances import MIP_FEASIBILITY, NOISE, TWELVE_DIGITS
from fuzzygen.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Cut:
    """With z = (y, 1), the flows cost at least `((1 − α) · loose + α · strict) · z`.

    A feasibility cut says instead that this figure is at most 0 wherever the flows exist.
    """

    loose: Floats
    strict: Floats
    feasibility: bool = False

    def value(self, binaries: Floats, level: float) -> float:
        """The cut's figure for these binaries."""
        return float((between(self.loose, self.strict, level) * np.append(binaries, 1.0)).sum())


class Pool:
    """All the cuts that have been found, each as its two ends."""

    def __init__(self, binaries: int) -> None:
        self._ends = np.zeros((2, 64, binaries + 1))
        self._prices = np.zeros(64)
        self.size = 0

    def add(self, cut: Cut) -> None:
        if self.size == len(self._prices):
            self._ends = np.concatenate([self._ends, np.zeros_like(self._ends)], axis=1)
            self._prices = np.tile(self._prices, 2)
        self._ends[:, self.size], self._prices[self.size] = (cut.loose, cut.strict), not cut.feasibility
        self.size += 1

    def at(self, level: float, first: int = 0) -> Floats:
        """A row for each cut, over (y, cost of the flows, 1), whose product with that vector must not exceed 0."""
        loose, strict = self._ends[:, first : self.size]
        rows: Floats = np.insert((1 - level) * loose + level * strict, -1, -self._prices[first : self.size], axis=1)
        return rows

    def floors(self, networks: Floats, level: float, first: int = 0) -> Floats:
        """The least that the cuts allow the flows of each network to cost: infinite if they allow no flows."""
        loose, strict = self._ends[:, first : self.size]
        cuts, priced = between(loose, strict, level), self._prices[first : self.size] > 0
        values = networks @ cuts[:, :-1].T + cuts[:, -1]
        ruled_out = (values[:, ~priced] > MIP_FEASIBILITY * np.abs(cuts[~priced]).max(axis=1, initial=0)).any(axis=1)
        return np.where(ruled_out, np.inf, values[:, priced].max(axis=1, initial=0))

    def highest_level(self, binaries: Floats, allowed: tuple[float, float]) -> float:
        """The level beyond which some cut rules the binaries out, when the flows may cost `allowed` at 0 and at 1."""
        excess = self._ends[:, : self.size] @ np.append(binaries, 1.0)
        # A cut that is tight at every level, but for rounding, would otherwise cross 0 anywhere.
        rounding = TWELVE_DIGITS * np.abs(self._ends[1, : self.size]) @ np.append(binaries, 1.0) + NOISE
        priced = self._prices[: self.size] > 0
        excess[:, priced] -= np.array(allowed)[:, None]
        at_0, at_1 = excess[:, (excess[1] > rounding) & (excess[1] > excess[0])]
        return float(np.min(at_0 / (at_0 - at_1), initial=1.0))
