"""Which variable to branch on, judged by what branching on each has gained so far."""

import numpy as np

from fuzzygen.model.tolerances import NOISE, WHOLE
from fuzzygen.support.arrays import Floats, Ints

_LEAST_GAIN = 1e-3  # of the typical, so that a branch with no gain on one side is still ranked by the other


class PseudoCosts:
    """Variables are laid out as in the master. What is learnt carries over from one level to the next."""

    def __init__(self, binaries: int, counts: int) -> None:
        self._binaries = binaries
        self._gains, self._distances = np.zeros((2, 2, binaries + 1 + counts))  # down, then up

    def record(self, variable: Ints, gain: Floats, distance: Floats) -> None:
        """`gain` and `distance` hold the down branches on these variables, then the up branches."""
        told = (distance > WHOLE) & np.isfinite(gain)
        where = np.repeat([0, 1], len(variable))[told], np.tile(variable, 2)[told]
        np.add.at(self._gains, where, gain[told])
        np.add.at(self._distances, where, distance[told])

    def scores(self, x: Floats, lower: Floats, upper: Floats) -> Floats:
        """Above 0 for a fractional variable, 0 for a binary that is whole but not fixed, and below 0 for the rest."""
        fraction, position = x - np.floor(x), np.arange(x.shape[1])
        typical = self._gains.sum() / max(self._distances.sum(), 1) or 1.0
        # What has never been tried is tried first, and counts before single binaries.
        hope = typical * np.where(position > self._binaries, 30, 3)
        down, up = np.where(self._distances > 0, self._gains / np.maximum(self._distances, NOISE), hope)
        score: Floats = (down * fraction + _LEAST_GAIN * typical) * (up * (1 - fraction) + _LEAST_GAIN * typical)
        score[(fraction <= WHOLE) | (fraction >= 1 - WHOLE)] = 0
        score[(lower == upper) | ((score == 0) & (position >= self._binaries))] = -1
        return score
