"""The audit's checks of what opens, and of what is made and held there."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify.breach import differs, exceeds, first, in_period, of_product
from fuzzygen.support.arrays import sum_by
from fuzzygen.support.wording import amount, short


def faults(plan: NetworkSolution, level: float, unit: float) -> Iterator[str]:
    yield from _stock(plan, unit)
    for sites in plan.instance.echelons:
        yield from _work(plan, sites, level, unit)
        yield from _choice(plan, sites)
    yield from _parts(plan, unit)
    yield from _groups(plan)


def _work(plan: NetworkSolution, sites: Facilities, level: float, unit: float) -> Iterator[str]:
    data, running, kind = plan.instance, plan.running[sites.kind], sites.kind
    units, hours, extra = plan.worked(sites), plan.hours_worked(sites), plan.extra[kind]
    capacity, an_hour = (
        sites.capacity + (1 - level) * sites["stretch"][:, None],
        unit * sites.hours.max(axis=1, keepdims=True),
    )

    def works(o: int, t: int) -> str:
        return f"{kind} {sites.describe(o)} works {amount(hours[o, t])} hours{in_period(data, t)}"

    yield from first(
        ~running & exceeds(units.sum(axis=1), 0, unit),
        lambda o, _: f"{kind} {sites.describe(o)} is closed but sends goods",
    )
    yield from first(
        exceeds(hours, capacity + extra, an_hour),
        lambda o, t: f"{works(o, t)}, over its capacity of {amount(capacity[o, t])}",
    )
    yield from first(
        exceeds(extra, np.where(running, sites["extra_capacity"][:, None], 0), an_hour),
        lambda o, t: f"{kind} {sites.describe(o)} buys more extra hours than it can{in_period(data, t)}",
    )
    yield from first(
        running & exceeds(sites["minimum"][:, None], (sites.least_hours[:, :, None] * units).sum(axis=1), an_hour),
        lambda *at: f"{works(*at)}, under its minimum",
    )
    for broken, fact in (
        (exceeds(units, np.where(sites.carries, sites["product_capacity"], 0)[:, :, None], unit), "more than it can"),
        (running[:, None] & exceeds(sites["product_minimum"][:, :, None], units, unit), "under its minimum"),
    ):
        for o, p, t in np.argwhere(broken)[:1].tolist():
            done = f"{amount(units[o, p, t])}{of_product(data, p)}{in_period(data, t)}"
            yield f"{kind} {sites.describe(o)} does {done}, {fact}"


def _choice(plan: NetworkSolution, sites: Facilities) -> Iterator[str]:
    data, running, kind, names = plan.instance, plan.running[sites.kind], sites.kind, sites.axis.labels
    technologies = sum_by(sites.node, running.any(axis=1), len(names))
    yield from first(technologies > 1, lambda s: f"{kind} {short(names[s])} opens with two technologies")
    if (most := running.sum(axis=0).max()) > data.most_open(sites):
        yield f"{most} {kind}s open, more than max_{kind}s"
    closed, marked = (sites["status"][:, None] == status for status in (CLOSED, OPEN))
    yield from first(running & closed, lambda o, _: f"{kind} {sites.describe(o)} opens against its status")
    kept = sum_by(sites.node, running & marked, len(names))[sites.node]
    yield from first(marked & (kept != 1), lambda o, _: f"{kind} {sites.describe(o)} has status open but shuts")
    change = np.diff(running.astype(int), axis=1)
    allowed = np.where(data.exists_today(sites), -1, 1)[sites.node, None] * data.settings["phased"]
    yield from first(
        (change != 0) & (change != allowed),
        lambda o, t: (
            f"{kind} {sites.describe(o)} may not {'open' if change[o, t] > 0 else 'close'}{in_period(data, t + 1)}"
        ),
    )


def _stock(plan: NetworkSolution, unit: float) -> Iterator[str]:
    data, sites = plan.instance, plan.instance.warehouses
    if sites.role == "source":
        yield from first(exceeds(plan.stock, 0, unit), lambda *_: "a warehouse that is a source holds stock")
        return
    names, running = sites.axis.labels, plan.running["warehouse"]
    handled = sum_by(sites.node, sites.carries[:, :, None] & running[:, None], len(names)) > 0
    before = np.concatenate([(data.initial_stock * handled[:, :, 0])[:, :, None], plan.stock[:, :, :-1]], axis=2)
    taken_in = before + plan.arriving("warehouse")
    yield from first(
        differs(taken_in, plan.stock + sum_by(sites.node, plan.sent(sites), len(names)), unit),
        lambda j, p, t: f"the stock{of_product(data, p)} at {short(names[j])} does not add up{in_period(data, t)}",
    )
    is_open = plan.sites_open(sites) > 0
    yield from first(
        ~handled & exceeds(taken_in, 0, unit),
        lambda j, p, t: (
            f"warehouse {short(names[j])} "
            + (
                f"takes goods{of_product(data, p)} that it does not handle"
                if is_open[j, t]
                else "is closed but receives goods"
            )
        ),
    )
    held = plan.stock.sum(axis=1)[sites.node]
    yield from first(
        running & exceeds(held, sites["storage"][:, None], unit),
        lambda o, t: f"warehouse {sites.describe(o)} holds {amount(held[o, t])}{in_period(data, t)}, over its storage",
    )
    yield from first(
        data.forbids_dumping & exceeds(plan.stock[:, :, -1], data.initial_stock, unit),
        lambda j, p: f"warehouse {short(names[j])} ends with more{of_product(data, p)} than its initial stock",
    )


def _parts(plan: NetworkSolution, unit: float) -> Iterator[str]:
    data, plants, recipes = plan.instance, plan.instance.plants, plan.instance.recipes
    made, own = (sum_by(plants.node, units, len(plants.axis)) for units in (plan.worked(plants), plan.own))
    used = np.zeros(made.shape)
    for product, part, quantity in zip(recipes.first, recipes.second, recipes["quantity"], strict=True):
        used[:, part] += quantity * made[:, product]
    yield from first(
        differs(used, own + plan.arriving("plant"), unit * recipes["quantity"].max(initial=1)),
        lambda i, p, t: (
            f"the supply{of_product(data, p)} at {short(plants.axis.labels[i])} is not what is used{in_period(data, t)}"
        ),
    )


def _groups(plan: NetworkSolution) -> Iterator[str]:
    data, groups = plan.instance, plan.instance.nodes["group"]
    for group, name in enumerate(groups.axis.labels):
        opened = np.sum([plan.running[s.kind][s["group"] == group].sum(axis=0) for s in data.echelons], axis=0)
        for t in np.flatnonzero((opened < groups["min"][group]) | (opened > groups["max"][group]))[:1]:
            yield f"group {short(name)} has {opened[t]} open{in_period(data, t)}, outside its min and max"
