"""Cures that let more sites open, or make them larger."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Model
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose.trials import Cure, Search, cheapest, least_slack, loosened, rounded_up, rows_of
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Ints, starts_of
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import exact, listing, short

_VAST = 1e30


def _more_sites(data: Network, control: SolveControl) -> Iterator[Cure]:
    """One kind of site at a time; or, if that will not do, all of them."""
    limited = [sites for sites in data.echelons if data.most_open(sites) < len(sites.axis)]
    found = False
    for group in [[sites] for sites in limited] + ([limited] if len(limited) > 1 else []):
        if len(group) > 1 and found:
            break
        free = data.with_settings(**{f"max_{sites.kind}s": math.inf for sites in group})
        if plan := cheapest(free, {f"open_{sites.kind}": np.ones(1) for sites in group}, control):
            counts = {f"max_{s.kind}s": float(plan.running[s.kind].sum(axis=0).max()) for s in group}
            limits = {name: most for name, most in counts.items() if most > data.settings[name]}
            found = True
            options = " ".join(f"--set {name}={limit:.0f}" for name, limit in limits.items())
            yield Cure(f"allow more sites: {options}", data.with_settings(**limits))


def _other_groups(data: Network, control: SolveControl) -> Iterator[Cure]:
    groups = data.nodes["group"]
    if len(groups) and (plan := loosened(data, ["group_min", "group_max"], control)):
        counts = np.array(
            [sum(plan.running[s.kind][s["group"] == g].sum(axis=0) for s in data.echelons) for g in range(len(groups))]
        )
        new = {
            "min": np.minimum(groups["min"], counts.min(axis=1)),
            "max": np.maximum(groups["max"], counts.max(axis=1)),
        }
        changes = [
            f"the {name} of group {short(groups.axis.labels[group])} to {limits[group]:.0f}"
            for name, limits in new.items()
            for group in np.flatnonzero(limits != groups[name])
        ]
        cause = "The groups table allows no choice of sites that will do."
        yield Cure(f"set {listing(changes)}.", data.with_values(groups, **new), cause)


def _freed_status(data: Network, control: SolveControl) -> Iterator[Cure]:
    if not any(sites["status"].any() for sites in data.echelons):
        return
    free = data
    for sites in data.echelons:
        free = free.with_values(sites, status=np.zeros(len(sites)))
    if plan := cheapest(free, {f"open_{sites.kind}": -sites["status"][:, None] for sites in data.echelons}, control):
        cured, names = data, []
        for sites in data.echelons:
            running, marked = plan.running[sites.kind], sites["status"] == OPEN
            kept = sites.at_any(running.all(axis=1) & marked)[sites.node]
            broken = (running.any(axis=1) & (sites["status"] == CLOSED)) | (~kept & marked)
            names += [f"{sites.kind} {sites.describe(facility)}" for facility in np.flatnonzero(broken).tolist()]
            cured = cured.with_values(sites, status=np.where(broken, FREE, sites["status"]))
        yield Cure(f"clear the status of {listing(names)}.", cured)


def _split_customers(data: Network, control: SolveControl) -> Iterator[Cure]:
    customers = data.nodes["customer"]
    if not customers["single_source"].any():
        return
    model = Formulation(data, "paper", exact=True).model
    family, rows = rows_of(model, "single_source")
    if family and (slack := least_slack(model, rows, np.arange(len(rows)), control)) is not None:
        split = family.keys[0][slack > 0.5]
        still_single = (customers["single_source"] > 0) & ~np.isin(np.arange(len(customers)), split)
        names = listing([short(data.customers.labels[customer]) for customer in split])
        yield Cure(f"set single_source to no for {names}.", data.with_values(customers, single_source=still_single))


def _more_storage(data: Network, control: SolveControl) -> Iterator[Cure]:
    formulation = Formulation(data, "paper", exact=True)
    family, rows = rows_of(formulation.model, "storage")
    values = solve_model(with_slack(formulation.model, rows, family.keys[0]), control)[0] if family else None
    if values is not None:
        sites, plan = data.warehouses, NetworkSolution.of(data, formulation.columns, values, 1)
        held = plan.stock.sum(axis=1).max(axis=1)[sites.node] * plan.opened["warehouse"]
        raised = np.where(held > sites["storage"] * (1 + NOISE), rounded_up(held), sites["storage"])
        changes = [
            f"{sites.describe(facility)} from {exact(sites['storage'][facility])} to {exact(raised[facility])}"
            for facility in np.flatnonzero(raised > sites["storage"]).tolist()
        ]
        yield Cure(f"raise the storage of {listing(changes)}.", data.with_values(sites, storage=raised))


def _more_capacity(data: Network, control: SolveControl) -> Iterator[Cure]:
    """With a vast stretch, the stretch rows alone hold capacity; each facility gets one slack on them."""
    stretched, starts = data, starts_of([len(sites) for sites in data.echelons])
    for sites in data.echelons:
        stretched = stretched.with_values(sites, stretch=np.full(len(sites), _VAST))
    model = Formulation(stretched, "paper", exact=True).model
    model = replace(model, loose=model.strict)
    parts = [_stretch_rows(model, sites, start) for sites, start in zip(data.echelons, starts, strict=False)]
    rows, facility = map(np.concatenate, zip(*parts, strict=True))
    slack = least_slack(model, rows, facility, control) if len(rows) else None
    if slack is None:
        return
    extra = np.zeros(starts[-1])
    extra[: len(slack)] = rounded_up(np.where(slack > NOISE * slack.max(), slack, 0))
    cured, changes = data, []
    for sites, hours in zip(data.echelons, np.split(extra, starts[1:-1]), strict=True):
        cured = cured.with_values(sites, period_capacity=sites.capacity + hours[:, None])
        changes += [f"{sites.kind} {sites.describe(o)} by {exact(hours[o])}" for o in np.flatnonzero(hours).tolist()]
    yield Cure(f"raise the capacity{' in each period' if data.periods.named else ''} of {listing(changes)}.", cured)


def _stretch_rows(model: Model, sites: Facilities, first: int) -> tuple[Ints, Ints]:
    """The rows, and the facility of each, counting from `first`."""
    family, rows = rows_of(model, f"{sites.kind}_stretch")
    if family is None:
        return rows, rows
    technology = family.keys[1] if sites.technologies.named else 0
    stride = len(sites.technologies)
    return rows, first + np.searchsorted(sites.node * stride + sites.technology, family.keys[0] * stride + technology)


SEARCHES: tuple[Search, ...] = (
    _more_sites,
    _other_groups,
    _freed_status,
    _split_customers,
    _more_storage,
    _more_capacity,
)
