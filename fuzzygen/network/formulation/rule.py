"""What a rule declares. The rules themselves are in `rules/`, a module each."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from typing import ClassVar, Literal

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Group
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.changes import Facts
from fuzzygen.tables.spec import Field, TableSpec


class Structure(Flag):
    """What a strategy may rely on."""

    NONE = 0
    MERGED_PERIODS = auto()
    """Any plan, added up over time, is a plan for the network with one period, at no more cost."""


@dataclass(frozen=True, eq=False)
class Parameter:
    """A column of data. Declaring it is all that reading, `diff`, `compare`, `init` and the docs need."""

    field: Field
    owner: Literal["node", "facility", "lane", "pair"]
    kinds: tuple[str, ...] = ()  # whose tables have the column; all sites' or all lanes' if none is given
    by: tuple[str, ...] = ()  # product, period or both
    table: str = ""  # if not the group's own. It may hold {kind} or {work}
    key: str = ""  # its name among the group's values, if not the column's
    wording: str = ""  # what `diff` calls it, if not the kind and the name. It may hold {kind}
    per_period: bool = False  # an amount for each period, so that it adds up when periods are merged
    replaces: str = ""  # the parameter that stands wherever this one is nan

    @property
    def name(self) -> str:
        return self.key or self.field.name

    @property
    def default(self) -> float:
        return np.nan if self.replaces else self.field.default

    def is_read_for(self, kind: str) -> bool:
        return kind in (self.kinds or (LANE_KINDS if self.owner == "lane" else SITE_KINDS))

    def groups(self, network: Network) -> Iterator[Group]:
        return (group for group in network.groups() if group.owner == self.owner and self.is_read_for(group.kind))

    def table_for(self, kind: str) -> str:
        work = NODE_KINDS[kind].work_table if kind in NODE_KINDS else ""
        return self.table.format(kind=kind, work=work) or (kind if self.owner == "lane" else f"{kind}s")

    def in_force(self, group: Group) -> Floats:
        values = group[self.name]
        if not self.replaces:
            return values
        return np.where(np.isnan(values), group[self.replaces].reshape(-1, *(1 for _ in self.by)), values)

    def differs(self, values: Floats) -> Bools:
        """Where the values are not the default."""
        return ~np.isnan(values) if np.isnan(self.default) else np.not_equal(values, self.default)


class Rule:
    """One thing that a network can say. Its class's docstring is its entry on the page of mathematics.

    The hooks are called for every rule in the order of the registry, and must leave no trace where the data do not use
    the rule: that is what keeps the bytes of a model file the same from release to release.
    """

    title: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    settings: ClassVar[tuple[Field, ...]] = ()
    tables: ClassVar[tuple[TableSpec, ...]] = ()
    cost_titles: Mapping[str, str] = {}
    preserves: ClassVar[Structure] = Structure.MERGED_PERIODS
    formulations: ClassVar[tuple[str, ...]] = ("paper", "tight")

    @property
    def name(self) -> str:
        return type(self).__module__.rpartition(".")[2]

    def is_used(self, network: Network) -> bool:
        given = [(one, group[one.name]) for one in self.parameters for group in one.groups(network)]
        given += [(Parameter(one, "node"), np.array(network.settings[one.name])) for one in self.settings]
        return any(values.size and one.differs(values).any() for one, values in given)

    def columns(self, d: ModelBuilder) -> None:
        """Add its families of columns."""

    def charges(self, d: ModelBuilder) -> None:
        """Add its costs to other rules' columns."""

    def terms(self, d: ModelBuilder, family: str, group: Group) -> Iterable[Terms]:
        """Its terms in another rule's rows."""
        return ()

    def rows(self, d: ModelBuilder) -> None:
        """Add its families of rows."""

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        """Bound each of its continuous columns, for decomposition."""

    def costs(self, plan: NetworkSolution) -> Iterable[tuple[str, float]]:
        """What a plan pays for it, by kind of cost, worked out from the data and not from the model."""
        return ()

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts | None:
        """For `diff`, where the usual listing of a parameter will not do."""
        return None
