"""The part of a fuzzy goal that a strategy needs, so that this layer need not import the layer above it."""

from typing import Protocol


class CostGoal(Protocol):
    """A limit on the cost that falls linearly as the level rises from 0 to 1."""

    @property
    def band(self) -> float:
        """The amount by which the limit falls between level 0 and level 1."""

    def at(self, level: float) -> float:
        """Return the most that a plan may cost at this level."""

    def affords(self, cost: float, level: float) -> bool:
        """Return whether a cost is within the limit at this level, allowing for rounding."""
