"""All that solving needs to know of a fuzzy goal."""

from typing import Protocol


class Goal(Protocol):
    """A limit on the cost that falls as the level rises."""

    @property
    def band(self) -> float:
        """How far it falls in all."""

    def at(self, level: float) -> float: ...

    def affords(self, cost: float, level: float) -> bool: ...
