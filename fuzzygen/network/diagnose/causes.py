"""Why a network cannot serve its demand, in a planner's words."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from fuzzygen.files.names import names_of
from fuzzygen.model.naming import named_text, with_names
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.cover import cover, covered
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.levels import crisp_at
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose import cures
from fuzzygen.network.diagnose.reach import Reach
from fuzzygen.network.diagnose.trials import Cure, least_slack, rows_of
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.verify.breach import in_period, of_product
from fuzzygen.support.arrays import Floats, max_by
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import amount, count, listing, short

_MOST_LINES = 8
_SECONDS = 15


@dataclass(frozen=True)
class Diagnosis:
    causes: list[str]
    cures: list[Cure]

    def lines(self) -> list[str]:
        if not self.causes and not self.cures:
            return ["A short search found no cause in the tables."]
        return [*self.causes, *(f"{'Or' if i else 'Cure'}: {cure.text}" for i, cure in enumerate(self.cures))]


def diagnose(instance: Network, level: float, control: SolveControl) -> Diagnosis:
    """Find the causes and the cures. A cause uses names, but a cure keeps the labels, as it is typed into a table."""
    data, control = crisp_at(instance, level), control.within(_SECONDS)
    causes = _in_names(data, _unreached)
    lacks_lanes = bool(causes)
    if not causes:
        causes = _in_names(data, _beyond_counts)
        causes += [cause for sites in covered(data) for cause in _too_small(data, sites)]
    found = cures.find(data, control.share(0.6))
    causes = causes or [cure.cause for cure in found if cure.cause]
    unmet = None if causes and found else cures.least_unmet(data, control)
    if unmet is not None:
        causes = causes or _in_names(data, lambda network: _unmet(network, unmet))
        return Diagnosis(causes, found or [cures.less_demand(data, unmet, lacks_lanes=lacks_lanes)])
    return Diagnosis(causes or list(_several(data, control)), found)


def _in_names(data: Network, explain: Callable[[Network], Iterable[str]]) -> list[str]:
    """Return the lines of an explanation with people's names in them. Each remembers its labels, for the JSON."""
    labelled = list(explain(data))
    if not labelled or not data.has_names:
        return labelled
    return list(map(named_text, explain(with_names(data)), labelled))


def _unreached(data: Network) -> Iterator[str]:
    return _capped(list(Reach(data).causes()), "with no route")


def _beyond_counts(data: Network) -> Iterator[str]:
    for sites in data.echelons:
        yield from _too_many_kept(data, sites)


def _capped(lines: list[str], more: str) -> Iterator[str]:
    yield from lines[:_MOST_LINES]
    if len(lines) > _MOST_LINES:
        yield f"And {len(lines) - _MOST_LINES:,} more {more}."


def _too_many_kept(data: Network, sites: Facilities) -> Iterator[str]:
    kept = [short(sites.axis.labels[site]) for site in np.unique(sites.node[sites["status"] == OPEN])]
    if len(kept) > data.most_open(sites):
        limit = f"max_{sites.kind}s is {data.most_open(sites):.0f}"
        yield f"Status open keeps {count(len(kept), sites.kind)} ({listing(kept)}), but {limit}."


def _too_small(data: Network, sites: Facilities) -> Iterator[str]:
    """The period in which even the largest sites allowed fall furthest short."""
    work = cover(data, sites, 1.0)
    # Over time, more plants may have a turn than are allowed at once.
    limit = np.inf if data.is_phased and work.is_cumulative else data.most_open(sites)
    need = work.need(1)
    kept = np.isin(sites.node, sites.node[sites["status"] == OPEN])
    allowed = np.where(kept, sites["status"] == OPEN, sites["status"] != CLOSED)
    stock = max_by(data.warehouses.node, work.stock, len(data.warehouses.axis)).sum()
    by_site = np.column_stack(
        [max_by(sites.node[allowed], column[allowed], len(sites.axis)) for column in work.supply.T]
    )
    ranked = -np.sort(-by_site, axis=0)
    with_all, with_limit = ranked.sum(axis=0) + stock, ranked[: int(min(limit, len(ranked)))].sum(axis=0) + stock
    short_of = np.flatnonzero(with_limit < need * (1 - NOISE))
    if not len(short_of):
        return
    period = short_of[np.argmax((need - with_limit)[short_of])]
    units = work.units[1, :, period].sum()
    most, most_of_all = (units * supply[period] / need[period] for supply in (with_limit, with_all))
    when, verb = in_period(data, period), "ship"
    if sites.kind == "plant":
        when, verb = when.replace(" in period", " up to period"), "make, with the initial stock," if stock else "make"
    limited = most < most_of_all
    who = f"the {count(int(limit), sites.kind)} that max_{sites.kind}s allows" if limited else f"all the {sites.kind}s"
    yield (
        f"Demand{when} is {amount(units)} units, but with {who} there is capacity to {verb} at most "
        f"{amount(most)}: {amount(units - most)} short."
        + (
            f" {count(len(short_of) - 1, 'other period falls', 'other periods fall')} short too."
            if len(short_of) > 1
            else ""
        )
    )
    if limited:
        binds = (with_all >= need * (1 - NOISE)).all()
        yield f"max_{sites.kind}s is what binds." if binds else f"Even with no max_{sites.kind}s, capacity falls short."


def _unmet(data: Network, units: Floats) -> Iterator[str]:
    yield f"At best {amount(units.sum())} of {amount(data.high.sum())} units go unmet, for instance:"
    worst = sorted(np.argwhere(units > 0).tolist(), key=lambda cell: -units[tuple(cell)])
    lines = [
        f"  {short(data.customers.labels[k])}{in_period(data, t)}: {amount(units[k, p, t])} units{of_product(data, p)} "
        f"out of {amount(data.high[k, p, t])}"
        for k, p, t in worst
    ]
    yield from _capped(lines, "shortfalls")


def _several(data: Network, control: SolveControl) -> Iterator[str]:
    """Where no one change is enough: the rules that the nearest plan breaks."""
    model = Formulation(data, "paper", exact=True).model
    eased = ("_minimum", "_capacity", "group_min", "group_max", "service", "max_co2", "demand", "most_left")
    rows = np.concatenate(
        [np.zeros(0, int), *(rows_of(model, f.name)[1] for f in model.row_families if f.name.endswith(eased))]
    )
    if len(rows) and (slack := least_slack(model, rows, np.arange(len(rows)), control)) is not None and slack.any():
        names = names_of(model.row_families).whole
        broken = [names[row] for row in rows[slack > NOISE * slack.max()]]
        yield "No one change that was tried is enough."
        yield f"The nearest plan found breaks these rows of the model: {listing(broken)}."
