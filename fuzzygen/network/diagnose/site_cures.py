"""Searches for cures that let other sites open or serve, or that make sites larger.

Each search lifts one kind of limit, finds a solution that goes beyond it as little as it can, and proposes what that
solution came to.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Model
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose.trials import (
    Cure,
    CureSearch,
    least_slack,
    minimise,
    minimise_violation,
    plain_formulation,
    rounded_up,
    row_family,
    rows_of,
)
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats, Ints, segment_starts
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import format_exact, format_list, shortened_label

_VAST_STRETCH = 1e30  # more hours than any demand could use, but finite, so that none of it is left at level 1


def _allow_more_sites(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Raise the limit on one kind of site at a time, or on all kinds together if no single one is enough."""
    limited = [sites for sites in network.echelons if network.max_open_sites(sites) < len(sites.axis)]
    is_cured = False
    for sites in limited:
        cure = _with_fewest_more_sites(network, [sites], control)
        if cure:
            is_cured = True
            yield cure
    if len(limited) > 1 and not is_cured:
        cure = _with_fewest_more_sites(network, limited, control)
        if cure:
            yield cure


def _with_fewest_more_sites(network: Network, echelons: Sequence[Facilities], control: SolveControl) -> Cure | None:
    unlimited = network.with_settings(**{f"max_{sites.kind}s": math.inf for sites in echelons})
    solution = minimise(unlimited, {f"open_{sites.kind}": np.ones(1) for sites in echelons}, control)
    if solution is None:
        return None
    raised = {}
    for sites in echelons:
        most_at_once = float(solution.running[sites.kind].sum(axis=0).max())
        if most_at_once > network.max_open_sites(sites):
            raised[f"max_{sites.kind}s"] = most_at_once
    flags = " ".join(f"--set {setting}={limit:.0f}" for setting, limit in raised.items())
    return Cure(f"allow more sites: {flags}", network.with_settings(**raised))


def _widen_groups(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Lower the least, or raise the most, sites that the named groups may have open."""
    groups = network.nodes["group"]
    if not len(groups):
        return
    solution = minimise_violation(network, ["group_min", "group_max"], control)
    if solution is None:
        return
    open_count = np.array([_open_in_group(solution, group) for group in range(len(groups))])  # group × period
    widened = {
        "min": np.minimum(groups["min"], open_count.min(axis=1)),
        "max": np.maximum(groups["max"], open_count.max(axis=1)),
    }
    changes = []
    for name, limits in widened.items():
        for group in np.flatnonzero(limits != groups[name]):
            changes.append(f"the {name} of group {shortened_label(groups.axis.labels[group])} to {limits[group]:.0f}")
    cause = "The groups table allows no choice of sites that will do."
    yield Cure(f"set {format_list(changes)}.", network.with_values(groups, **widened), cause)


def _open_in_group(solution: NetworkSolution, group: int) -> Floats:
    """Return how many sites of a named group are open in each period."""
    open_count = np.zeros(len(solution.instance.periods))
    for sites in solution.instance.echelons:
        open_count += solution.running[sites.kind][sites["group"] == group].sum(axis=0)
    return open_count


def _clear_statuses(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Clear the status of as few facilities as will do."""
    if not any(sites["status"].any() for sites in network.echelons):
        return
    free = network
    for sites in network.echelons:
        free = free.with_values(sites, status=np.full(len(sites), FREE))
    # Opening a facility costs 1 if its status is closed, and earns 1 if that is open.
    weights = {f"open_{sites.kind}": -sites["status"][:, None] for sites in network.echelons}
    solution = minimise(free, weights, control)
    if solution is None:
        return
    cured = network
    names = []
    for sites in network.echelons:
        running = solution.running[sites.kind]
        is_marked_open = sites["status"] == OPEN
        # Several technologies of a site may be marked open. It is enough that one of them runs throughout.
        is_site_kept = sites.any_by_node(running.all(axis=1) & is_marked_open)[sites.node]
        runs_though_closed = running.any(axis=1) & (sites["status"] == CLOSED)
        is_broken = runs_though_closed | (is_marked_open & ~is_site_kept)
        names += [f"{sites.kind} {sites.describe(facility)}" for facility in np.flatnonzero(is_broken).tolist()]
        cured = cured.with_values(sites, status=np.where(is_broken, FREE, sites["status"]))
    yield Cure(f"clear the status of {format_list(names)}.", cured)


def _split_customers(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Let some single-source customers have several sources."""
    customers = network.nodes["customer"]
    if not customers["single_source"].any():
        return
    model = plain_formulation(network).model
    family = row_family(model, "single_source")
    if family is None:
        return
    extra_sources = least_slack(model, rows_of(model, [family.name]), np.arange(family.size), control)
    if extra_sources is None:
        return
    split = family.keys[0][extra_sources > 0.5]  # they are whole numbers
    stays_single = (customers["single_source"] > 0) & ~np.isin(np.arange(len(customers)), split)
    names = format_list([shortened_label(network.customers.labels[customer]) for customer in split])
    yield Cure(f"set single_source to no for {names}.", network.with_values(customers, single_source=stays_single))


def _raise_storage(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Raise the storage of some warehouses. The rows of all a warehouse's periods share one slack."""
    formulation = plain_formulation(network)
    model = formulation.model
    family = row_family(model, "storage")
    if family is None:
        return
    values, _ = solve_model(with_slack(model, rows_of(model, [family.name]), family.keys[0]), control)
    if values is None:
        return
    solution = NetworkSolution.from_values(network, formulation.columns, values, 1)
    warehouses = network.warehouses
    storage = warehouses["storage"]
    peak_by_node = solution.stock.sum(axis=1).max(axis=1)
    peak = np.where(solution.opened["warehouse"], peak_by_node[warehouses.node], 0.0)
    raised = np.where(peak > storage * (1 + NOISE), rounded_up(peak), storage)
    changes = [
        f"{warehouses.describe(facility)} from {format_exact(storage[facility])} to {format_exact(raised[facility])}"
        for facility in np.flatnonzero(raised > storage).tolist()
    ]
    yield Cure(f"raise the storage of {format_list(changes)}.", network.with_values(warehouses, storage=raised))


def _raise_capacities(network: Network, control: SolveControl) -> Iterator[Cure]:
    """Raise the capacity of some facilities, each by the same hours in every period."""
    extra_hours = _least_extra_hours(network, control)
    if extra_hours is None:
        return
    cured = network
    changes = []
    for sites, hours in zip(network.echelons, extra_hours, strict=True):
        cured = cured.with_values(sites, period_capacity=sites.capacity + hours[:, None])
        for facility in np.flatnonzero(hours).tolist():
            changes.append(f"{sites.kind} {sites.describe(facility)} by {format_exact(hours[facility])}")
    when = " in each period" if network.periods.has_labels else ""
    yield Cure(f"raise the capacity{when} of {format_list(changes)}.", cured)


def _least_extra_hours(network: Network, control: SolveControl) -> list[Floats] | None:
    """Return for each echelon the hours that each facility must add, with the least sum. None if no hours would do.

    Slack on a capacity row would let a closed facility work. So every facility is given a vast stretch. Its capacity
    rows then only keep it idle while closed, and its stretch rows at level 1 hold the capacity and can take the slack.
    """
    stretched = network
    for sites in network.echelons:
        stretched = stretched.with_values(sites, stretch=np.full(len(sites), _VAST_STRETCH))
    model = plain_formulation(stretched).model
    model = replace(model, loose=model.strict)

    rows = rows_of(model, [f"{sites.kind}_stretch" for sites in network.echelons])
    if not len(rows):
        return None
    starts = segment_starts(
        [len(sites) for sites in network.echelons]
    )  # facilities are numbered through all the echelons
    facilities = [
        start + _facility_of_stretch_rows(model, sites)
        for sites, start in zip(network.echelons, starts[:-1], strict=True)
    ]
    slack = least_slack(model, rows, np.concatenate(facilities), control)
    if slack is None:
        return None
    hours = np.zeros(starts[-1])
    hours[: len(slack)] = rounded_up(np.where(slack > NOISE * slack.max(), slack, 0))
    return np.split(hours, starts[1:-1])


def _facility_of_stretch_rows(model: Model, sites: Facilities) -> Ints:
    """Return the facility of each stretch row of these sites, from the site and the technology that label the row."""
    family = row_family(model, f"{sites.kind}_stretch")
    if family is None:
        return np.zeros(0, np.int64)
    node = family.keys[0]
    technology = family.keys[1] if sites.technologies.has_labels else 0
    technology_count = len(sites.technologies)
    return np.searchsorted(sites.node * technology_count + sites.technology, node * technology_count + technology)


SEARCHES: tuple[CureSearch, ...] = (
    _allow_more_sites,
    _widen_groups,
    _clear_statuses,
    _split_customers,
    _raise_storage,
    _raise_capacities,
)
"""The searches, in the order in which their cures are offered."""
