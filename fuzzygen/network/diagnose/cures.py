"""The smallest changes that make an infeasible network feasible. Each is found by solving, so each is known to work."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Family, Model, spans
from fuzzygen.model.tolerances import AUDIT, NOISE
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.formulation import Formulation
from fuzzygen.network.kinds import CLOSED, FREE, OPEN
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats, Ints, tidy
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import amount, exact, listing, short

_VAST = 1e30


@dataclass(frozen=True)
class Cure:
    text: str
    cured: Network


@dataclass(frozen=True)
class Unmet:
    units: Floats  # customer × product × period
    least: bool  # proved to be the least


def least_unmet(data: Network, control: SolveControl) -> Unmet | None:
    model = Formulation(data, "paper", exact=True).model
    _, rows = _rows(model, "demand")
    values, proved = solve_model(with_slack(model, rows, np.arange(len(rows))), control)
    if values is None:
        return None
    units = np.zeros(data.high.shape)
    units[data.high > 0] = values[model.matrix.width :]
    units[units <= NOISE * data.high] = 0
    return Unmet(units, proved) if units.any() else None


def find(data: Network, control: SolveControl) -> list[Cure]:
    searches = (_more_sites, _freed_status, _split_customers, _more_storage, _more_capacity)
    # If the tables alone have a plan, the fault is a template's, and there is nothing here to cure.
    if _fewest(data, {}, control.share(0.2)):
        return []
    return [cure for search in searches for cure in search(data, control.share(0.5))]


def less_demand(data: Network, unmet: Unmet) -> Cure:
    lowered = np.maximum(data.high - _rounded_up(unmet.units), 0)
    customers = [short(data.customers.labels[k]) for k in np.flatnonzero(unmet.units.any(axis=(1, 2)))]
    text = f"add lanes to {listing(customers)}, or lower that demand by the {amount(unmet.units.sum())} units unmet."
    return Cure(text, data.with_values(data.nodes["customer"], low=lowered, high=lowered))


def _rows(model: Model, name: str) -> tuple[Family | None, Ints]:
    found = [
        (family, np.arange(span.start, span.stop)) for family, span in spans(model.row_families) if family.name == name
    ]
    return found[0] if found else (None, np.zeros(0, np.int64))


def _rounded_up(values: Floats) -> Floats:
    """To four digits, and upward, so that the figure as printed is enough."""
    places = 10.0 ** (3 - np.floor(np.log10(np.where(values > 0, values, 1))))
    return tidy(np.ceil(values * places - AUDIT) / places + 0.0)


def _fewest(relaxed: Network, counted: dict[str, Floats], control: SolveControl) -> dict[str, Floats] | None:
    """The facilities that a plan opens when `counted` is all that opening them costs."""
    formulation = Formulation(relaxed, "tight", exact=True)
    model, columns = formulation.model, formulation.columns
    objective = np.zeros(model.matrix.width)
    for kind, weights in counted.items():
        objective[columns[f"open_{kind}"]] = weights
    values, _ = solve_model(replace(model, objective=objective), control)
    return None if values is None else {kind: np.round(values[columns[f"open_{kind}"]]) for kind in relaxed.facilities}


def _more_sites(data: Network, control: SolveControl) -> Iterator[Cure]:
    limited = [sites for sites in data.echelons if data.most_open(sites) < len(sites.axis)]
    groups = [[sites] for sites in limited]
    found = False
    for group in groups + ([limited] if len(limited) == 2 else []):
        if len(group) == 2 and found:
            break
        free = replace(data, settings={**data.settings, **{f"max_{sites.kind}s": math.inf for sites in group}})
        if opened := _fewest(free, {sites.kind: np.ones(len(sites)) for sites in group}, control):
            limits = {f"max_{s.kind}s": float(max(opened[s.kind].sum(), data.most_open(s))) for s in group}
            options = " ".join(f"--set {name}={limit:.0f}" for name, limit in limits.items())
            found = True
            yield Cure(f"allow more sites: {options}", replace(data, settings={**data.settings, **limits}))


def _freed_status(data: Network, control: SolveControl) -> Iterator[Cure]:
    if not any(sites["status"].any() for sites in data.echelons):
        return
    free = data
    for sites in data.echelons:
        free = free.with_values(sites, status=np.zeros(len(sites)))
    if opened := _fewest(free, {sites.kind: -sites["status"] for sites in data.echelons}, control):
        cured, names = data, []
        for sites in data.echelons:
            chosen = opened[sites.kind] > 0
            kept = np.isin(sites.node, sites.node[chosen & (sites["status"] == OPEN)])
            broken = (chosen & (sites["status"] == CLOSED)) | (~kept & (sites["status"] == OPEN))
            names += [f"{sites.kind} {sites.describe(facility)}" for facility in np.flatnonzero(broken).tolist()]
            cured = cured.with_values(sites, status=np.where(broken, FREE, sites["status"]))
        yield Cure(f"clear the status of {listing(names)}.", cured)


def _split_customers(data: Network, control: SolveControl) -> Iterator[Cure]:
    if not (data.nodes["customer"]["single_source"] > 0).any():
        return
    model = Formulation(data, "paper", exact=True).model
    family, rows = _rows(model, "single_source")
    if family and (slack := _least_slack(model, rows, np.arange(len(rows)), control)) is not None:
        split = family.keys[0][slack > 0.5]
        still_single = (data.nodes["customer"]["single_source"] > 0) & ~np.isin(np.arange(len(data.customers)), split)
        names = listing([short(data.customers.labels[customer]) for customer in split])
        yield Cure(
            f"set single_source to no for {names}.",
            data.with_values(data.nodes["customer"], single_source=still_single),
        )


def _more_storage(data: Network, control: SolveControl) -> Iterator[Cure]:
    formulation = Formulation(data, "paper", exact=True)
    model, columns = formulation.model, formulation.columns
    family, rows = _rows(model, "storage")
    values = solve_model(with_slack(model, rows, family.keys[0]), control)[0] if family else None
    if values is not None:
        sites = data.warehouses
        held = values[columns["stock"]].sum(axis=1).max(axis=1)[sites.node] * (values[columns["open_warehouse"]] > 0.5)
        raised = np.where(held > sites["storage"] * (1 + NOISE), _rounded_up(held), sites["storage"])
        changes = [
            f"{sites.describe(facility)} from {exact(sites['storage'][facility])} to {exact(raised[facility])}"
            for facility in np.flatnonzero(raised > sites["storage"]).tolist()
        ]
        yield Cure(f"raise the storage of {listing(changes)}.", data.with_values(sites, storage=raised))


def _more_capacity(data: Network, control: SolveControl) -> Iterator[Cure]:
    """With a vast stretch, the stretch rows alone hold capacity; each facility gets one slack on them."""
    stretched = data
    for sites in data.echelons:
        stretched = stretched.with_values(sites, stretch=np.full(len(sites), _VAST))
    model = Formulation(stretched, "paper", exact=True).model
    model = replace(model, loose=model.strict)
    (plant_rows, plant), (warehouse_rows, warehouse) = (_stretch_rows(model, sites) for sites in data.echelons)
    rows, facility = np.append(plant_rows, warehouse_rows), np.append(plant, len(data.plants) + warehouse)
    slack = _least_slack(model, rows, facility, control) if len(rows) else None
    if slack is None:
        return
    extra = np.zeros(len(data.plants) + len(data.warehouses))
    extra[: len(slack)] = _rounded_up(np.where(slack > NOISE * slack.max(), slack, 0))
    cured, changes = data, []
    for sites, hours in zip(data.echelons, np.split(extra, [len(data.plants)]), strict=True):
        cured = cured.with_values(sites, period_capacity=sites.capacity + hours[:, None])
        changes += [f"{sites.kind} {sites.describe(o)} by {exact(hours[o])}" for o in np.flatnonzero(hours).tolist()]
    yield Cure(f"raise the capacity{' in each period' if data.periods.named else ''} of {listing(changes)}.", cured)


def _stretch_rows(model: Model, sites: Facilities) -> tuple[Ints, Ints]:
    """The rows, and the facility of each."""
    family, rows = _rows(model, f"{sites.kind}_stretch")
    if family is None:
        return rows, rows
    technology = family.keys[1] if sites.technologies.named else 0
    stride = len(sites.technologies)
    return rows, np.searchsorted(sites.node * stride + sites.technology, family.keys[0] * stride + technology)


def _least_slack(model: Model, rows: Ints, slack: Ints, control: SolveControl) -> Floats | None:
    values, _ = solve_model(with_slack(model, rows, slack), control)
    return None if values is None else values[model.matrix.width :]
