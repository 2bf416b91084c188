"""Says what changed between two networks, in a planner's words.

Each network is listed as families of facts, such as the fixed cost of each plant. Both lists have the same families in
the same order, so they can be compared family by family. Most families come from the parameters that the rules declare.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from fuzzygen.fuzzy.membership.numbers import format_fuzzy_number, is_shaped
from fuzzygen.network.data import levels
from fuzzygen.network.data.members import MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.formulation.rules import PARAMETERS, RULES
from fuzzygen.support import changes
from fuzzygen.support.arrays import Bools
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.support.wording import fold_label

# What a planner looks for first. Other parameters follow, in the order of the rules.
_LEADING_PARAMETERS = (
    "fixed_cost",
    "unit_cost",
    "stretch",
    "storage",
    "status",
    "capacity",
    "hours",
    "single_source",
    "latitude",
    "longitude",
    "low",
    "high",
)
_DEMAND_AXES = ("product", "period")


def network_changes(old: Network, new: Network) -> list[changes.ChangeGroup]:
    """Return what was changed, added and removed, by family of facts. Labels match whatever their case."""
    groups: list[changes.ChangeGroup] = []
    for before, after in zip(_all_facts(old, new), _all_facts(new, old), strict=True):
        groups += changes.compare_facts(before, after, ignore_case=True)
    return groups


def _all_facts(network: Network, other: Network) -> Iterator[Facts]:
    """Yield every family of facts about `network`. A rule may look at `other` to decide how much detail to give."""
    yield Facts("setting", {(name,): _shown(value) for name, value in network.settings.items()})
    yield Facts("order of periods", {(): ", ".join(map(fold_label, network.periods.labels))})
    for sites in network.facilities.values():
        yield Facts(sites.kind, dict.fromkeys(_labels(network, sites)))
        yield from _parameter_facts(network, other, sites)
        yield from _parameter_facts(network, other, network.nodes[sites.kind], with_axes=False)
    for axis in network.customers, network.products:
        yield Facts(axis.name, {(label,): None for label in axis.labels if label})
    yield from _parameter_facts(network, other, network.nodes["customer"])
    for kind in network.facilities:
        yield from _parameter_facts(network, other, network.nodes[kind], with_axes=True)
    for group in *network.lanes.values(), *network.pairs.values(), network.nodes["group"]:
        yield from _parameter_facts(network, other, group)
    yield _fuzzy_figure_facts(network)
    yield from _fuzzy_demand_facts(network)
    yield _goal_facts(network)
    for lanes in network.lanes.values():
        routes = Routes.of(network, lanes)
        route_labels = [_without_blanks(routes.labels(route).values()) for route in range(len(routes))]
        yield Facts(f"{lanes.kind} lane with limits of its own", dict.fromkeys(route_labels))


def _parameter_facts(
    network: Network, other: Network, group: MemberGroup, *, with_axes: bool | None = None
) -> Iterator[Facts]:
    """Yield a family for each parameter of a group.

    `with_axes` keeps only the parameters that go by product or period if True, and only the others if False.
    """
    for rule, parameter in _declared_parameters(group):
        if with_axes is None or with_axes == bool(parameter.by):
            special = rule.facts(parameter, network, other, group.kind)
            yield special or _plain_facts(network, group, parameter)


def _declared_parameters(group: MemberGroup) -> list[tuple[Rule, Parameter]]:
    """Return each parameter of a group with the rule that declares it, in the order in which changes are listed."""
    declared = []
    for rule in RULES:
        for parameter in rule.parameters:
            if parameter.owner == group.owner and parameter.is_read_for(group.kind):
                declared.append((rule, parameter))

    def rank(declaration: tuple[Rule, Parameter]) -> int:
        _, parameter = declaration
        if parameter.name in _LEADING_PARAMETERS:
            return _LEADING_PARAMETERS.index(parameter.name)
        return len(_LEADING_PARAMETERS)

    return sorted(declared, key=rank)


def _plain_facts(network: Network, group: MemberGroup, parameter: Parameter) -> Facts:
    """Return a parameter's value for each member. One with its own wording is listed only where not the default."""
    figures = group[parameter.name]
    word_for: dict[float, str] = {}
    for word, figure in parameter.field.choices.items():
        word_for.setdefault(figure, word)

    def in_words(figure: float) -> Value:
        return word_for.get(figure) or _shown(figure)

    if parameter.wording:
        family = parameter.wording.format(kind=group.kind)
        is_listed = parameter.differs(figures)
        default = in_words(parameter.default)
    else:
        member = f"{group.kind} lane" if group.owner == "lane" else group.kind
        family = f"{member} {parameter.name.replace('_', ' ')}"
        is_listed = np.ones(figures.shape, bool)
        default = None
    labels = _labels(network, group, parameter.by, is_listed)
    values = map(in_words, figures[is_listed].tolist())
    # Lanes have no family of their own, so it is their costs that report which of them were added or removed.
    is_lane_cost = group.owner == "lane" and parameter.name == "cost"
    return Facts(family, dict(zip(labels, values, strict=True)), default, only_shared=not is_lane_cost)


def _fuzzy_figure_facts(network: Network) -> Facts:
    """Return each fuzzy cost, capacity and figure of hours, as a user would write it."""
    texts: dict[Labels, Value] = {}
    for group, name, corners in levels.fuzzy_figures(network):
        is_fuzzy = ~np.isnan(corners[..., 0])
        parameter = next(other for other in PARAMETERS if other.owner == group.owner and other.name == name)
        title = f"{group.kind} {name.replace('_', ' ')}"
        for labels, figure in zip(_labels(network, group, parameter.by, is_fuzzy), corners[is_fuzzy], strict=True):
            texts[(title, *labels)] = format_fuzzy_number(figure)
    return Facts("fuzzy figure", texts, "crisp")


def _fuzzy_demand_facts(network: Network) -> Iterator[Facts]:
    """Yield the triangles and trapezoids of the demand, and then the smallest low and high of type-2 demand."""
    customers = network.nodes["customer"]
    has_shape = is_shaped(network.demand_corners)
    labels = _labels(network, customers, _DEMAND_AXES, has_shape)
    texts = map(format_fuzzy_number, network.demand_corners[has_shape])
    yield Facts("shape of demand", dict(zip(labels, texts, strict=True)), "a plain range")

    for end, name in zip(("low", "high"), levels.HOPEFUL_DEMAND_FIGURES, strict=True):
        smallest = customers.values.get(name, customers[end])
        differs = smallest != customers[end]
        labels = _labels(network, customers, _DEMAND_AXES, differs)
        yield Facts(f"smallest {end} demand", dict(zip(labels, smallest[differs].tolist(), strict=True)), "the same")


def _goal_facts(network: Network) -> Facts:
    texts: dict[Labels, Value] = {}
    for rank, goal in enumerate(network.goals, 1):
        texts[(goal.name,)] = f"rank {rank}, best {_shown(goal.best)}, worst {_shown(goal.worst)}, weight {goal.weight}"
    return Facts("goal", texts)


def _labels(
    network: Network, group: MemberGroup, by: tuple[str, ...] = (), is_listed: Bools | None = None
) -> list[Labels]:
    """Return the labels of each listed entry of an array that goes by member and then `by`, or of every member."""
    if is_listed is None:
        is_listed = np.ones(len(group), bool)
    labels_by_axis = []
    for axis, keys in network.index(group, by):
        listed_keys = np.broadcast_to(keys, is_listed.shape)[is_listed]
        labels_by_axis.append(np.array(axis.labels, object)[listed_keys])
    return [_without_blanks(labels) for labels in zip(*labels_by_axis, strict=True)]


def _without_blanks(labels: Iterable[str | None]) -> Labels:
    return tuple(filter(None, labels))


def _shown(number: float) -> Value:
    """Return a number as a fact. A nan becomes text, since it would not equal itself."""
    return "not set" if math.isnan(number) else number
