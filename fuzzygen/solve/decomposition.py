"""What a problem must tell Benders decomposition about its model."""

from collections.abc import Callable
from dataclasses import dataclass

from fuzzygen.model.linear import Model
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.support.arrays import Bools


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A model in two stages. The master chooses the binaries of the first, and such a choice is called a network.

    Attributes:
        is_first_stage: By column of the model.
        relaxation: It has variable upper bounds, and its only integers are the first stage, in the same order. It
            never costs more than the model. If there is no second stage it costs the same. None stands for the model.
        coarse: A much smaller relaxation of that, with the same binaries.
        compact: Restates the model at one level in the form in which the second stage is quickest to solve.
    """

    is_first_stage: Bools
    relaxation: Reformulation | None
    coarse: Model | None
    compact: Callable[[Model], Reformulation]
