"""What the method needs from the thing it is applied to, be that a network or any linear model."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference_method import ReferenceModel


@dataclass(frozen=True, eq=False)
class Plan:
    """A checked solution at one level. No plan at that level is better than `bound`."""

    level: float
    cost: float
    bound: float

    @property
    def doubts(self) -> tuple[str, ...]:
        """What it does that the rules allow, but that may not be meant. Each ends a sentence about the plan."""
        return ()

    @property
    def gap(self) -> float:
        """How much better than this the best plan could be, as a fraction. Infinite if nothing was proved."""
        return 0.0 if self.cost == self.bound else abs(self.cost - self.bound) / (abs(self.cost) or abs(self.bound))


class Problem(ABC):
    name: str
    model: Model
    warnings: tuple[str, ...]
    end_names: tuple[str, str]
    """What levels 0 and 1 are called in a sentence."""
    needs_second_phase = False
    """Whether its compromise should also leave no soft row looser than it need be."""

    @abstractmethod
    def plan(self, values: Floats, level: float, bound: float) -> Plan:
        """The solution as a plan, costed from the user's data. Raises CheckError if it breaks them."""

    @abstractmethod
    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Why no plan reaches the level, and what would cure that."""

    @abstractmethod
    def reference_model(self) -> "ReferenceModel":
        """The same problem, stated again in CVXPY."""

    def unrounded(self) -> Model:
        """The model, with all the digits of the figures that its files round."""
        return self.model

    def upper_bounds(self) -> VariableUpperBounds | None:
        """The bounds that decomposition needs, if the model has that structure."""
        return None

    def why_no_upper_bounds(self) -> str:
        return "it is for networks"

    def coarse(self) -> Model | None:
        """A much smaller model with upper bounds and the same binaries, which never costs more than this one."""
        return None

    def screen(self) -> Model | None:
        """Another such model, which says nothing of cost but is seldom feasible where this one is not."""
        return None
