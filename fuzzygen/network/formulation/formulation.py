"""Builds the linear model of a network, by giving every rule in the registry its turn."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.reformulation import Reformulation, in_families, keep_rows
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import LANE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.footprint import Footprint
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.network.formulation.rules import RULES
from fuzzygen.network.formulation.rules.emissions import emission_rates
from fuzzygen.network.formulation.shares.deliveries import SERVES_ROWS, Deliveries
from fuzzygen.network.formulation.shares.relaxation import share_relaxation
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits
from fuzzygen.support.errors import CheckError

_ABOUT = {
    "paper": "Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.",
    "tight": "Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up "
    "solvers without moving the optimum.",
    "compact": "Formulation: compact. It is tight, with a share for each facility and single-source customer in "
    "place of the flows between them. Those flows are the customer's demand times the share.",
}
_SOURCE = (
    "Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria 18(2), 2013. "
    "names.csv gives the label behind each part of a name."
)


class Formulation:
    """The model of a network in one formulation: "paper", "tight" or "compact".

    Figures that are derived from the data are rounded to 12 digits for the files, unless `exact` is set. `span` gives
    the levels of the data that become the model's levels 0 and 1.

    Attributes:
        model: The model. For "compact" it is the tight one, which is restated as each file is written.
        columns: The numbers of each family's columns, shaped like the data that they stand for.
        footprints: What each rule of this formulation has put into the model.
        has_lost_digits: Whether rounding changed any figure.
    """

    def __init__(self, network: Network, name: str, *, exact: bool = False, span: tuple[float, float] = (0, 1)) -> None:
        built_as = "tight" if name == "compact" else name
        self.footprints = {rule: Footprint() for rule in RULES if built_as in rule.formulations}
        self.has_lost_digits = False
        self._network = network
        self._model_builder = ModelBuilder(network, np.asarray if exact else self._rounded, self._collect_terms, span)
        self.model = self._build(about=[_ABOUT[name], _SOURCE])
        self.columns = self._model_builder.columns
        self._require_flow_bounds()

    def _build(self, about: list[str]) -> Model:
        builder = self._model_builder.builder
        for rule, footprint in self.footprints.items():
            with footprint.recording(builder):
                rule.add_columns(self._model_builder)
        for rule, footprint in self.footprints.items():
            with footprint.recording(builder):
                rule.add_costs(self._model_builder)
                rule.add_rows(self._model_builder)
        model = builder.model(about)
        builder.clear()
        return model

    def _collect_terms(self, family: str, group: MemberGroup) -> Iterator[Term]:
        for rule, footprint in self.footprints.items():
            for term in rule.terms_in(self._model_builder, family, group):
                footprint.adds_terms |= not term.is_empty
                yield term

    def _rounded(self, figures: Floats) -> Floats:
        rounded = round_to_12_digits(figures)
        self.has_lost_digits |= not np.array_equal(rounded, figures, equal_nan=True)
        return rounded

    def _require_flow_bounds(self) -> None:
        """Raise CheckError if a rule may have made the model's caps wrong, since no strategy could then be trusted."""
        for rule in self.rules_that_may_break(Structure.FLOW_BOUNDS):
            reason = self.footprints[rule].why_bounds_may_fail(self.model)
            if reason:
                raise CheckError(
                    f"The rule {rule.name} {reason}, so the model's bounds on the flows may cut off the best plan. "
                    "The rule must keep them true, and say that it preserves Structure.FLOW_BOUNDS. "
                    "docs/adding-a-rule.md says how."
                )

    def rules_that_may_break(self, structure: Structure) -> list[Rule]:
        """Return the rules in use that do not claim to preserve all of this structure.

        A rule that has changed the model counts as in use, whatever its `is_used` says.
        """
        return [
            rule
            for rule, footprint in self.footprints.items()
            if structure not in rule.preserves and (not footprint.is_empty or rule.is_used(self._network))
        ]

    def goal_terms(self, name: str) -> Floats:
        """Return each column's coefficient in the goal "co2" or "distance"."""
        rates = emission_rates(self._model_builder) if name == "co2" else self._delivery_distances()
        coefficients = np.zeros(self.model.matrix.width + 1)  # the last is for absent columns
        for columns, rate in rates:
            coefficients[columns] = round_to_12_digits(rate)
        return coefficients[:-1]

    def _delivery_distances(self) -> Iterator[tuple[Ints, Floats]]:
        for lanes in self._network.lanes_to("customer"):
            yield self._model_builder.flow(lanes), lane_km(self._network, lanes)[:, None]

    def upper_bounds(self) -> VariableUpperBounds:
        """Return the variable upper bounds that the rules give for their continuous columns."""
        upper_bounds = UpperBoundsBuilder(self._model_builder, self.model.matrix.width)
        for rule in self.footprints:
            rule.add_upper_bounds(self._model_builder, upper_bounds)
        return upper_bounds.build()

    def bounded_model(self) -> Model:
        """Return the model with its variable upper bounds."""
        return replace(self.model, upper_bounds=self.upper_bounds())

    @cached_property
    def deliveries(self) -> Deliveries:
        """The columns that bring goods to customers."""
        return Deliveries.of(self._model_builder, self.model.matrix.width)

    def first_stage(self, *, with_lanes: bool) -> Bools:
        """Return which columns open or shut a site, and if asked, which open a lane."""
        names = [f"{verb}_{kind}" for verb in ("open", "shut") for kind in SITE_KINDS]
        if with_lanes:
            names += [f"open_{kind}" for kind in LANE_KINDS]
        return in_families(self.model.column_families, names)

    def relaxation(self, model: Model, is_first_stage: Bools) -> Reformulation:
        """Return the relaxation that Benders decomposition bounds, whose only binaries are those of the first stage.

        `model` is this one with its upper bounds, but it may have other digits or more rows.
        """
        is_left_out = model.integer & ~is_first_stage
        may_exceed_demand = self._network.forbids_dumping or self._network.initial_stock.any()
        if is_left_out.any() or may_exceed_demand:
            return share_relaxation(self.deliveries, model, is_left_out)
        # The bounds on the columns say all that these rows do, and the rows are most of the model.
        return Reformulation.unchanged(keep_rows(model, ~in_families(model.row_families, SERVES_ROWS)))
