"""Uses the network's other places as evidence of which of several towns with one name is meant."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data.distance import great_circle_km
from fuzzygen.network.input.places.towns import Town
from fuzzygen.support.arrays import Floats

# A town this close to a fifth of the network is at home in it, however close a namesake is.
_AT_HOME_KM = 300
_AT_HOME_SHARE = 0.2
_TIMES_CLOSER = 3
_WITHIN_REACH_KM = 1_000
_OVERSEAS_KM = 3_000
# Fewer places than this do not show where a network ends.
_FEWEST_PLACES = 3


@dataclass(frozen=True)
class Surroundings:
    """The surroundings are the positions that are sure, as rows of latitude and longitude. There may be none."""

    positions: Floats

    def without(self, position: tuple[float, float]) -> "Surroundings":
        """Leave a position out, so that a first guess is not taken as evidence for itself."""
        return Surroundings(self.positions[(self.positions != position).any(axis=1)])

    def favours(self, town: Town, over: Town) -> bool:
        """Return whether most of the network is much closer to this town than to the other."""
        if not len(self.positions):
            return False
        other_km = float(np.quantile(self._km_from(over), _AT_HOME_SHARE))
        if other_km <= _AT_HOME_KM:
            return False
        return _TIMES_CLOSER * float(np.median(self._km_from(town))) < other_km

    def is_within_reach(self, town: Town) -> bool:
        """Return whether the town is close to some place of the network."""
        return bool((self._km_from(town) < _WITHIN_REACH_KM).any())

    def is_overseas(self, town: Town) -> bool:
        """Return whether the network has several places, and the town is very far from all of them."""
        if len(self.positions) < _FEWEST_PLACES:
            return False
        return bool((self._km_from(town) > _OVERSEAS_KM).all())

    def _km_from(self, town: Town) -> Floats:
        return great_circle_km(np.array(town.position), self.positions)
