"""What changed between two networks, in a planner's words."""

import math
from collections.abc import Iterator

import numpy as np

from fuzzygen.fuzzy.membership.numbers import is_shaped, written
from fuzzygen.network.data import levels
from fuzzygen.network.data.members import Group
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.rule import Parameter
from fuzzygen.network.formulation.rules import PARAMETERS, RULES
from fuzzygen.support import changes
from fuzzygen.support.arrays import Bools
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.support.wording import folded

# What a planner looks for first. Other parameters follow, in the order of the rules.
_FIRST = (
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


def network_changes(old: Network, new: Network) -> list[changes.Group]:
    pairs = zip(_facts(old, new), _facts(new, old), strict=True)
    return [group for before, after in pairs for group in changes.compare(before, after, ignore_case=True)]


def _facts(network: Network, other: Network) -> Iterator[Facts]:
    yield Facts("setting", {(name,): _value(value) for name, value in network.settings.items()})
    yield Facts("order of periods", {(): ", ".join(map(folded, network.periods.labels))})
    for sites in network.facilities.values():
        yield Facts(sites.kind, dict.fromkeys(_labels(network, sites)))
        yield from _parameters(network, other, sites)
        yield from _parameters(network, other, network.nodes[sites.kind], by_product=False)
    for axis in network.customers, network.products:
        yield Facts(axis.name, {(label,): None for label in axis.labels if label})
    yield from _parameters(network, other, network.nodes["customer"])
    for kind in network.facilities:
        yield from _parameters(network, other, network.nodes[kind], by_product=True)
    for group in *network.lanes.values(), *network.pairs.values(), network.nodes["group"]:
        yield from _parameters(network, other, group)
    yield from _fuzzy_facts(network)
    for lanes in network.lanes.values():
        routes = Routes.of(network, lanes)
        shared = [routes.labels(route) for route in range(len(routes))]
        named = {tuple(filter(None, labels.values())): None for labels in shared}
        yield Facts(f"{lanes.kind} lane with limits of its own", named)


def _parameters(network: Network, other: Network, group: Group, *, by_product: bool | None = None) -> Iterator[Facts]:
    declared = [
        (rule, parameter)
        for rule in RULES
        for parameter in rule.parameters
        if parameter.owner == group.owner and parameter.is_read_for(group.kind)
        if by_product in (None, bool(parameter.by))
    ]
    for rule, parameter in sorted(declared, key=lambda pair: (*_FIRST, pair[1].name).index(pair[1].name)):
        yield rule.facts(parameter, network, other, group.kind) or _usual_facts(network, group, parameter)


def _fuzzy_facts(network: Network) -> Iterator[Facts]:
    corners = dict[Labels, Value]()
    for group, name, own in levels.fuzzy_figures(network):
        listed = ~np.isnan(own[..., 0])
        by = next(one.by for one in PARAMETERS if (one.owner, one.name) == (group.owner, name))
        for labels, figure in zip(_labels(network, group, by, listed), own[listed], strict=True):
            corners[(f"{group.kind} {name.replace('_', ' ')}", *labels)] = written(figure)
    yield Facts("fuzzy figure", corners, "crisp")
    customers, cells = network.nodes["customer"], ("product", "period")
    shaped = is_shaped(network.demand_corners)
    texts = map(written, network.demand_corners[shaped])
    yield Facts(
        "shape of demand", dict(zip(_labels(network, customers, cells, shaped), texts, strict=True)), "a plain range"
    )
    for end, name in zip(("low", "high"), levels.HOPEFUL, strict=True):
        least = customers.values.get(name, customers[end])
        disputed = least != customers[end]
        yield Facts(
            f"smallest {end} demand",
            dict(zip(_labels(network, customers, cells, disputed), least[disputed].tolist(), strict=True)),
            "the same",
        )
    goals = (
        f"rank {at}, best {_value(row.best)}, worst {_value(row.worst)}, weight {row.weight}"
        for at, row in enumerate(network.goals, 1)
    )
    yield Facts("goal", {(row.name,): text for row, text in zip(network.goals, goals, strict=True)})


def _usual_facts(network: Network, group: Group, parameter: Parameter) -> Facts:
    """A table of its own is sparse, so that only its entries are listed. A lane's cost also tells that it exists."""
    usual = f"{group.kind}{' lane' if group.owner == 'lane' else ''} {parameter.name.replace('_', ' ')}"
    family, figures = parameter.wording.format(kind=group.kind) or usual, group[parameter.name]
    is_sparse = bool(parameter.wording)
    listed = parameter.differs(figures) if is_sparse else np.ones(figures.shape, bool)
    words = {value: word for word, value in reversed(list(parameter.field.choices.items()))}
    values = [words.get(figure) or _value(figure) for figure in figures[listed].tolist()]
    default = (words.get(parameter.default) or _value(parameter.default)) if is_sparse else None
    labels = _labels(network, group, parameter.by, listed)
    return Facts(
        family,
        dict(zip(labels, values, strict=True)),
        default,
        of_shared=(group.owner, parameter.name) != ("lane", "cost"),
    )


def _labels(network: Network, group: Group, by: tuple[str, ...] = (), listed: Bools | None = None) -> list[Labels]:
    listed = np.ones(len(group), bool) if listed is None else listed
    columns = [
        np.array(axis.labels, object)[np.broadcast_to(keys, listed.shape)[listed]]
        for axis, keys in network.index(group, by)
    ]
    return [tuple(filter(None, labels)) for labels in zip(*columns, strict=True)]


def _value(number: float) -> Value:
    return "not set" if math.isnan(number) else number
