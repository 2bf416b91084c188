"""Chooses the variable to branch on, by how much branching on each has raised the bound so far."""

import numpy as np

from fuzzygen.model.tolerances import INTEGRALITY, NOISE
from fuzzygen.support.arrays import Floats, Ints

# These are multiples of the typical gain.
_LEAST_GAIN = 1e-3  # so that a branch with no gain on one side is still ranked by the other
_GAIN_OF_UNTRIED_BINARY = 3  # so that what has never been tried is tried first
_GAIN_OF_UNTRIED_COUNT = 30  # and counts before single binaries

_DOWN, _UP = range(2)


class PseudoCosts:
    """The average rise in the bound for each unit that a branch has moved a variable, down and up.

    The variables are laid out as in the master: the binaries, the cost of the flows, and then the counts. What is
    learnt carries over from one level to the next.
    """

    def __init__(self, binaries: int, counts: int) -> None:
        self._binary_count = binaries
        shape = 2, binaries + 1 + counts  # by direction and variable
        self._gains = np.zeros(shape)
        self._distances = np.zeros(shape)

    def record(self, variable: Ints, gain: Floats, distance: Floats) -> None:
        """Learn from branches on these variables. `gain` and `distance` hold all the down branches, then the up."""
        is_informative = (distance > INTEGRALITY) & np.isfinite(gain)
        directions = np.repeat([_DOWN, _UP], len(variable))[is_informative]
        variables = np.tile(variable, 2)[is_informative]
        np.add.at(self._gains, (directions, variables), gain[is_informative])
        np.add.at(self._distances, (directions, variables), distance[is_informative])

    def scores(self, x: Floats, lower: Floats, upper: Floats) -> Floats:
        """Return how promising each variable is to branch on, with a row for each node.

        A fractional variable scores the product of its expected gains, which is above 0. A binary that is whole but
        not fixed scores 0, and any other variable scores -1.
        """
        position = np.arange(x.shape[1])
        is_binary = position < self._binary_count
        is_count = position > self._binary_count
        typical_gain = self._gains.sum() / max(self._distances.sum(), 1) or 1.0
        untried_gain = typical_gain * np.where(is_count, _GAIN_OF_UNTRIED_COUNT, _GAIN_OF_UNTRIED_BINARY)
        unit_gain = np.where(self._distances > 0, self._gains / np.maximum(self._distances, NOISE), untried_gain)

        fraction = x - np.floor(x)
        down_gain = unit_gain[_DOWN] * fraction + _LEAST_GAIN * typical_gain
        up_gain = unit_gain[_UP] * (1 - fraction) + _LEAST_GAIN * typical_gain
        score: Floats = down_gain * up_gain
        score[(fraction <= INTEGRALITY) | (fraction >= 1 - INTEGRALITY)] = 0
        score[(lower == upper) | ((score == 0) & ~is_binary)] = -1
        return score
