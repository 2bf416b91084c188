"""What a problem must tell Benders decomposition about its model."""

from collections.abc import Callable
from dataclasses import dataclass

from fuzzygen.model.linear import Model
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.support.arrays import Bools


@dataclass(frozen=True, eq=False)
class TwoStages:
    """A model with variable upper bounds, and what the second stage must know of it.

    Attributes:
        is_first_stage: By column of the model.
        compact: Restates the model at one level in the form in which the second stage is quickest to solve.
    """

    model: Model
    is_first_stage: Bools
    compact: Callable[[Model], Reformulation]


@dataclass(frozen=True, eq=False)
class Restriction:
    """A model with fewer choices than the original, whose second stage is much quicker. It has the whole first stage.

    Attributes:
        has_binary: By column of the original: whether it is one of this model's binaries. They keep their order.
    """

    stages: TwoStages
    has_binary: Bools


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A model in two stages. The master chooses the binaries of the first, and such a choice is called a network.

    Attributes:
        is_first_stage: By column of the model.
        relaxation: It has variable upper bounds, and its only integers are the first stage, in the same order. It
            never costs more than the model. If there is no second stage it costs the same.
        coarse: A much smaller relaxation of that, with the same binaries, if there is one.
        surrogate: Makes a surrogate, if there is one. That is a much smaller model with the same binaries, which costs
            about the same but is no bound.
        compact: Restates the model at one level in the form in which the second stage is quickest to solve.
        restriction: Makes a restriction of the model, if there is one.
    """

    is_first_stage: Bools
    relaxation: Reformulation
    coarse: Model | None
    surrogate: Callable[[], Model | None]
    compact: Callable[[Model], Reformulation]
    restriction: Callable[[], Restriction | None] = lambda: None

    @classmethod
    def plain(cls, model: Model) -> "Decomposition":
        """Return the decomposition of a model with variable upper bounds, all of whose integers the master chooses."""
        return cls(
            is_first_stage=model.integer,
            relaxation=Reformulation.unchanged(model),
            coarse=None,
            surrogate=lambda: None,
            compact=Reformulation.unchanged,
        )
