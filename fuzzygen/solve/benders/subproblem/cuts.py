"""Cuts that hold at every level, and the one pool that keeps them."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import interpolate
from fuzzygen.model.tolerances import MIP_FEASIBILITY, NOISE, TWELVE_DIGITS
from fuzzygen.support.arrays import Floats

_FIRST_ROOM = 64  # cuts. The pool doubles its room when it is full.


@dataclass(frozen=True, eq=False)
class Cut:
    """A Benders cut, which holds for every network y and every level α.

    With z = (y, 1), an optimality cut says that the flows cost at least `((1 − α) · loose + α · strict) · z`. A
    feasibility cut says instead that this figure is at most 0 wherever the flows exist.
    """

    loose: Floats
    strict: Floats
    feasibility: bool = False

    def value(self, binaries: Floats, level: float) -> float:
        """Return the cut's figure for these binaries at a level."""
        return float((interpolate(self.loose, self.strict, level) * np.append(binaries, 1.0)).sum())


class CutPool:
    """All the cuts that have been found. None is ever dropped, so a cut's position says how new it is.

    Attributes:
        size: How many cuts there are.
    """

    def __init__(self, binaries: int) -> None:
        self._ends = np.zeros((2, _FIRST_ROOM, binaries + 1))  # `loose` and `strict`, each by cut
        self._is_optimality_cut = np.zeros(_FIRST_ROOM, bool)
        self.size = 0

    def add(self, cut: Cut) -> None:
        """Keep a cut."""
        if self.size == len(self._is_optimality_cut):
            self._ends = np.concatenate([self._ends, np.zeros_like(self._ends)], axis=1)
            self._is_optimality_cut = np.pad(self._is_optimality_cut, (0, self.size))
        self._ends[:, self.size] = cut.loose, cut.strict
        self._is_optimality_cut[self.size] = not cut.feasibility
        self.size += 1

    def rows_at(self, level: float, first: int = 0) -> tuple[Floats, Floats]:
        """Return the cuts from `first` on, at a level, as the rows and limits of `rows · (y, flow cost) ≤ limits`."""
        loose, strict = self._ends[:, first : self.size]
        cuts = (1 - level) * loose + level * strict
        on_flow_cost = np.where(self._is_optimality_cut[first : self.size], -1.0, 0.0)
        return np.column_stack([cuts[:, :-1], on_flow_cost]), -cuts[:, -1]

    def least_costs(self, networks: Floats, level: float, first: int = 0) -> Floats:
        """Return the least that the cuts from `first` on let each network's flows cost, or infinity if it has none."""
        loose, strict = self._ends[:, first : self.size]
        cuts = interpolate(loose, strict, level)
        is_optimality_cut = self._is_optimality_cut[first : self.size]
        values = networks @ cuts[:, :-1].T + cuts[:, -1]  # by network and cut
        tolerance = MIP_FEASIBILITY * np.abs(cuts[~is_optimality_cut]).max(axis=1, initial=0)
        has_no_flows = (values[:, ~is_optimality_cut] > tolerance).any(axis=1)
        return np.where(has_no_flows, np.inf, values[:, is_optimality_cut].max(axis=1, initial=0))

    def highest_level(self, binaries: Floats, flow_budgets: tuple[float, float]) -> float:
        """Return the level beyond which some cut rules a network out, and 1 at most.

        `flow_budgets` are what its flows may cost at levels 0 and 1.
        """
        point = np.append(binaries, 1.0)
        excess = self._ends[:, : self.size] @ point
        excess[:, self._is_optimality_cut[: self.size]] -= np.array(flow_budgets)[:, None]
        excess_at_0, excess_at_1 = excess
        # A cut that is tight at every level, but for rounding, would otherwise cross 0 anywhere.
        rounding = TWELVE_DIGITS * np.abs(self._ends[1, : self.size]) @ point + NOISE
        breaks = (excess_at_1 > rounding) & (excess_at_1 > excess_at_0)
        return float(np.min(excess_at_0[breaks] / (excess_at_0[breaks] - excess_at_1[breaks]), initial=1.0))
