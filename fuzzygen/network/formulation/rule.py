"""What a rule declares and what it may do. The rules themselves are in `rules/`, one in each module."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Flag, auto
from typing import ClassVar, Literal

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.changes import Facts, Labels
from fuzzygen.tables.spec import Field, TableSpec


class Structure(Flag):
    """The facts about a model that its shortcuts rely on. A shortcut is taken only if every rule in use preserves them.

    The zones and the restriction of Benders decomposition need no flag. They only suggest plans, which are then costed
    on the real model.
    """

    NONE = 0

    FLOW_BOUNDS = auto()
    """Some optimum moves no more than `data/bounds.py` allows, and every plan needs the capacity in `data/cover.py`.

    No model can be built without these figures. So for a rule that does not claim this, `footprint.py` tries to prove
    it from the rule's rows, and the network is refused if it cannot.
    """

    SHARES = auto()
    """The flows of a single-source customer may be written as its demand times a share, as `shares/` does.

    That is so unless the rule gives a reason to deliver more than the demand, where dumping is not forbidden.
    """

    DECOMPOSITION = auto()
    """Each continuous column that the rule adds has a finite bound from `add_upper_bounds`.

    The rule must also keep true the bounds that other rules give, such as that a closed site sends nothing. Benders
    decomposition leaves any binaries of the rule to its second stage. The Lagrangian search needs this flag too, but it
    turns itself off when it sees a row, a column or a term that it does not know.
    """

    MERGED_PERIODS = auto()
    """Any plan, added up over time, is a plan of the network with its periods merged, and costs no more there.

    In that network each parameter that goes by period, or is `per_period`, is added up. The others stay as they are.
    """

    ALL = FLOW_BOUNDS | SHARES | DECOMPOSITION | MERGED_PERIODS
    ALL_BUT_MERGED_PERIODS = FLOW_BOUNDS | SHARES | DECOMPOSITION


@dataclass(frozen=True, eq=False)
class Parameter:
    """A column of the user's tables. To declare it is all that reading, `diff`, `compare`, `init` and the docs need.

    Attributes:
        field: Its heading, meaning and default.
        owner: The kind of group whose members each have a value.
        kinds: The kinds of group that have it. If empty, all kinds of site do, or all kinds of lane.
        by: The further axes of its values: product, period or both.
        table: The table that holds it, if not the group's own. The name may hold {kind} or {product_table}.
        key: Its name among the group's values, if not its heading.
        wording: What `diff` calls it, if not the kind and the name. It may hold {kind}.
        per_period: Whether it is an amount for each period, which adds up when periods are merged.
        replaces: The name of the parameter whose value stands wherever this one is nan.
    """

    field: Field
    owner: Literal["node", "facility", "lane", "pair"]
    kinds: tuple[str, ...] = ()
    by: tuple[str, ...] = ()
    table: str = ""
    key: str = ""
    wording: str = ""
    per_period: bool = False
    replaces: str = ""

    @property
    def name(self) -> str:
        """Its name among the values of a group."""
        return self.key or self.field.name

    @property
    def default(self) -> float:
        """Its value where no table gives one."""
        return np.nan if self.replaces else self.field.default

    def is_read_for(self, kind: str) -> bool:
        """Return whether groups of this kind have the parameter."""
        if self.kinds:
            return kind in self.kinds
        return kind in (LANE_KINDS if self.owner == "lane" else SITE_KINDS)

    def groups(self, network: Network) -> Iterator[MemberGroup]:
        """Yield the groups of a network that have the parameter."""
        for group in network.groups():
            if group.owner == self.owner and self.is_read_for(group.kind):
                yield group

    def table_for(self, kind: str) -> str:
        """Return the name of the table that holds the parameter for groups of this kind."""
        product_table = NODE_KINDS[kind].product_table if kind in NODE_KINDS else ""
        table_of_group = kind if self.owner == "lane" else f"{kind}s"
        return self.table.format(kind=kind, product_table=product_table) or table_of_group

    def in_force(self, group: MemberGroup) -> Floats:
        """Return a group's values, with each nan filled in from the parameter that this one replaces."""
        values = group[self.name]
        if not self.replaces:
            return values
        further_axes = (1,) * len(self.by)
        return np.where(np.isnan(values), group[self.replaces].reshape(-1, *further_axes), values)

    def differs(self, values: Floats) -> Bools:
        """Return where the values are not the default."""
        return _differ_from(self.default, values)


class Rule:
    """One thing that a network can say, such as that storage is limited. `docs/adding-a-rule.md` shows how to add one.

    A subclass must supply a `title`, and a docstring that gives its mathematics, which goes into the manual. It
    declares the data that it reads, and overrides only the hooks that it needs. Where the data do not use the rule, the
    hooks must add nothing: that keeps the bytes of a model file the same from release to release.

    A rule may rely on the order of the calls. First every rule adds its columns, so all the columns exist when any rule
    adds costs or rows. Within each step, the rules take their turns in the order of the registry.

    Attributes:
        title: Its heading in the manual.
        parameters: The columns of data that it reads.
        settings: The rows of the settings table that it reads.
        tables: The tables that exist for its sake.
        cost_titles: The title in reports of each kind of cost that `costs_paid` yields.
        preserves: The structure that still holds when the rule is in use. By default that is none, so a network that
            uses the rule is solved directly, with no shortcut.
        formulations: The formulations that have it. The compact one is made from the tight one.
    """

    title: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    settings: ClassVar[tuple[Field, ...]] = ()
    tables: ClassVar[tuple[TableSpec, ...]] = ()
    cost_titles: Mapping[str, str] = {}
    preserves: ClassVar[Structure] = Structure.NONE
    formulations: ClassVar[tuple[str, ...]] = ("paper", "tight")

    @property
    def name(self) -> str:
        """The name of its module, which is also the name of its test case."""
        return type(self).__module__.rpartition(".")[2]

    def is_used(self, network: Network) -> bool:
        """Return whether any of its parameters or settings is not the default. A rule with none is always in use."""
        if not self.parameters and not self.settings:
            return True
        for parameter in self.parameters:
            if any(parameter.differs(group[parameter.name]).any() for group in parameter.groups(network)):
                return True
        return any(_differ_from(setting.default, network.settings[setting.name]) for setting in self.settings)

    def add_columns(self, model: ModelBuilder) -> None:
        """Add the rule's families of columns, with their costs."""

    def add_costs(self, model: ModelBuilder) -> None:
        """Add the rule's costs to the columns of other rules."""

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rule's families of rows."""

    def terms_in(self, model: ModelBuilder, family: str, group: MemberGroup) -> Iterable[Term]:
        """Return the rule's terms in the "balance", "capacity" or "demand" rows of a group."""
        return ()

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound each continuous column of the rule, for decomposition."""

    def costs_paid(self, plan: NetworkSolution) -> Iterable[tuple[str, float]]:
        """Return what a plan pays for the rule, by kind of cost, worked out from the data and not from the model.

        A plan is not shown unless these costs add up to its cost in the model.
        """
        return ()

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts | None:
        """Return what `diff` compares for one of the rule's parameters, or None if the usual listing will do."""
        return None


def facility_labels(sites: Facilities, facility: int) -> Labels:
    """Return the labels by which `Rule.facts` lists a facility: its site, and its technology if it has one."""
    return tuple(label for label in sites.labels(facility) if label)


def _differ_from(default: float, values: Floats | float) -> Bools:
    if np.isnan(default):
        return np.logical_not(np.isnan(values))
    return np.not_equal(values, default)
