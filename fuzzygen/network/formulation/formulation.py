"""The network as a linear model: every rule in the registry has its turn."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.reformulation import Reformulation, in_families, keep_rows
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import LANE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Group
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rules import RULES
from fuzzygen.network.formulation.rules.emissions import emitters
from fuzzygen.network.formulation.shares.deliveries import SERVES_ROWS, Deliveries
from fuzzygen.network.formulation.shares.relaxation import relaxation
from fuzzygen.support.arrays import Bools, Floats, tidy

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
    """Derived figures are rounded to 12 digits for the files, unless `exact`."""

    def __init__(self, network: Network, name: str, *, exact: bool = False, span: tuple[float, float] = (0, 1)) -> None:
        self.has_lost_digits = False
        self._draft = draft = ModelBuilder(network, np.asarray if exact else self._rounded, _contributions, span)
        # The compact formulation is made from the tight one, as each file is written.
        self._rules = [rule for rule in RULES if ("tight" if name == "compact" else name) in rule.formulations]
        for rule in self._rules:
            rule.columns(draft)
        for rule in self._rules:
            rule.charges(draft)
            rule.rows(draft)
        self.model, self.columns = draft.builder.model([_ABOUT[name], _SOURCE]), draft.columns
        draft.builder.clear()

    def _rounded(self, figures: Floats) -> Floats:
        rounded = tidy(figures)
        self.has_lost_digits |= not np.array_equal(rounded, figures, equal_nan=True)
        return rounded

    def goal_terms(self, name: str) -> Floats:
        d, terms = self._draft, np.zeros(self.model.matrix.width + 1)  # the last is for absent columns
        last = ((d.flow(lanes), lane_km(d.network, lanes)[:, None]) for lanes in d.network.arriving("customer"))
        for columns, figures in emitters(d) if name == "co2" else last:
            terms[columns] = tidy(figures)
        return terms[:-1]

    def upper_bounds(self) -> VariableUpperBounds:
        limits = Limits(self._draft, self.model.matrix.width)
        for rule in self._rules:
            rule.limits(self._draft, limits)
        return limits.collected()

    @cached_property
    def deliveries(self) -> Deliveries:
        return Deliveries.of(self._draft, self.model.matrix.width)

    def relaxation(self, model: Model, is_first_stage: Bools) -> Reformulation:
        """The relaxation of this model, or of one with other digits or more rows."""
        network = self._draft.network
        is_left_out = model.integer & ~is_first_stage
        if is_left_out.any() or network.forbids_dumping or network.initial_stock.any():
            return relaxation(self.deliveries, model, is_left_out)
        # The bounds on the columns say all that these rows do, and the rows are most of the model.
        return Reformulation.unchanged(keep_rows(model, ~in_families(model.row_families, SERVES_ROWS)))

    def first_stage(self, *, with_lanes: bool) -> Bools:
        """The binaries that open and shut sites, and if asked those that open lanes."""
        names = [f"{verb}_{kind}" for verb in ("open", "shut") for kind in SITE_KINDS]
        if with_lanes:
            names += [f"open_{kind}" for kind in LANE_KINDS]
        return in_families(self.model.column_families, names)

    def bounded_model(self) -> Model:
        return replace(self.model, upper_bounds=self.upper_bounds())


def _contributions(draft: ModelBuilder, family: str, group: Group) -> Iterator[Terms]:
    for rule in RULES:
        yield from rule.terms(draft, family, group)
