"""The network as a linear model: every rule in the registry has its turn."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.network.data import Network
from fuzzygen.network.distance import lane_km
from fuzzygen.network.draft import Draft, Limits
from fuzzygen.network.members import Group
from fuzzygen.network.rules import RULES
from fuzzygen.network.rules.emissions import emitters
from fuzzygen.support.arrays import Floats, tidy

_ABOUT = {
    "paper": "Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.",
    "tight": "Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up "
    "solvers without moving the optimum.",
}
_SOURCE = (
    "Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria 18(2), 2013. "
    "names.csv gives the label behind each part of a name."
)


class Formulation:
    """Derived figures are rounded to 12 digits for the files, unless `exact`."""

    def __init__(self, network: Network, name: str, *, exact: bool = False, span: tuple[float, float] = (0, 1)) -> None:
        self._draft = draft = Draft(network, np.asarray if exact else tidy, _contributions, span)
        self._rules = [rule for rule in RULES if name in rule.formulations]
        for rule in self._rules:
            rule.columns(draft)
        for rule in self._rules:
            rule.charges(draft)
            rule.rows(draft)
        self.model, self.columns = draft.builder.model([_ABOUT[name], _SOURCE]), draft.columns
        draft.builder.clear()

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

    def bounded_model(self) -> Model:
        return replace(self.model, upper_bounds=self.upper_bounds())


def _contributions(draft: Draft, family: str, group: Group) -> Iterator[Terms]:
    for rule in RULES:
        yield from rule.terms(draft, family, group)
